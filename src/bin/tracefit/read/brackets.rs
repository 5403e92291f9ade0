//! Nested lists of numbers, as JSON, Python, NumPy and Mathematica print them. The innermost lists are points,
//! and each list of points is a curve.

use super::contents::Contents;
use super::hints::Hints;
use super::message::{Result, at, quoted};
use super::numbering;
use super::rows::{self, Rows};

/// Lists inside one another. A set of polygons with holes needs four.
const MAX_DEPTH: usize = 32;

const PAIRS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

enum Item {
    Number(f64),
    Point(Vec<f64>),
    /// Its curves have been taken.
    List,
}

struct Parser<'a> {
    rest: &'a str,
    line: usize,
    curves: Vec<Rows>,
    /// No point's first number has had a decimal mark.
    is_spelt_whole: bool,
}

pub fn read(text: &str, hints: &Hints) -> Result<Contents> {
    let mut parser = Parser { rest: text, line: 1, curves: Vec::new(), is_spelt_whole: true };
    parser.skip_space();
    // As in "points = np.array(".
    let is_prefix = |c: char| c.is_alphanumeric() || " \t_.=".contains(c);
    parser.rest = parser.rest.trim_start_matches(is_prefix);
    parser.list(None, 0)?;
    let mut contents = rows::into_contents(parser.curves, hints)?;
    if contents.traces.is_empty() {
        return Err("the brackets hold no list of points".to_owned());
    }
    if hints.columns.is_none() {
        numbering::check(&contents.traces, parser.is_spelt_whole, &mut contents.notes)?;
    }
    Ok(contents)
}

impl Parser<'_> {
    /// Passes white space and comments.
    fn skip_space(&mut self) {
        let mut in_comment = false;
        while let Some(c) = self.rest.chars().next() {
            let ends_line = c == '\n' || (c == '\r' && !self.rest.starts_with("\r\n"));
            in_comment = !ends_line && (in_comment || c == '#' || self.rest.starts_with("//"));
            if !(in_comment || c.is_whitespace() || "\u{feff}\u{1a}".contains(c)) {
                return;
            }
            self.line += usize::from(ends_line);
            self.rest = &self.rest[c.len_utf8()..];
        }
    }

    fn take(&mut self, mark: char) -> bool {
        self.skip_space();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn fault(&self, cause: &str) -> String {
        at(self.line)(cause.to_owned())
    }

    /// The items up to `closing`, or up to the end of the file.
    fn list(&mut self, closing: Option<char>, depth: usize) -> Result<Item> {
        let (mut numbers, mut points, mut lists) = (Vec::new(), Rows::default(), 0);
        let (mut count, mut commas, mut first_line) = (0, 0, None);
        while !self.closes(closing) {
            let line = self.line;
            match self.item(depth, count == 0)? {
                Item::Number(value) => numbers.push(value),
                // Such lines could be segments, curves, or points with their tangents.
                Item::Point(_) if closing.is_none() && *first_line.get_or_insert(line) != line => {
                    return Err(
                        self.fault("lines hold several points each; put brackets round each curve's points")
                    );
                }
                Item::Point(values) => points.push(line, &values)?,
                Item::List => lists += 1,
            }
            count += 1;
            commas += usize::from(self.take(','));
        }
        if ![0, count].contains(&numbers.len()) || ![0, count].contains(&lists) {
            return Err(self.fault("the list that ends here mixes numbers, points and lists of points"));
        }
        if numbers.is_empty() {
            self.curves.extend((points.width > 0).then_some(points));
            return Ok(Item::List);
        }
        if commas > 0 && commas + 1 < count {
            return Err(self
                .fault("only some of these numbers have a comma between them; write decimals with a point"));
        }
        Ok(Item::Point(numbers))
    }

    fn closes(&mut self, closing: Option<char>) -> bool {
        if let Some(mark) = closing {
            return self.take(mark);
        }
        self.take(';');
        self.skip_space();
        self.rest.is_empty()
    }

    fn item(&mut self, depth: usize, is_first: bool) -> Result<Item> {
        if let Some((_, closing)) = PAIRS.into_iter().find(|(opening, _)| self.take(*opening)) {
            if depth == MAX_DEPTH {
                return Err(self.fault(&format!("brackets are nested more than {MAX_DEPTH} deep")));
            }
            return self.list(Some(closing), depth + 1);
        }
        let first =
            self.rest.chars().next().ok_or_else(|| self.fault("the file ends before its brackets close"))?;
        let end = self.rest.find(|c: char| c.is_whitespace() || ",()[]{}".contains(c));
        let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()).max(first.len_utf8()));
        let value = word.trim_matches('"').parse().ok().filter(|value: &f64| value.is_finite());
        let value = value.ok_or_else(|| self.fault(&format!("{} is not a finite number", quoted(word))))?;
        self.is_spelt_whole &= !(is_first && word.contains('.'));
        self.rest = rest;
        Ok(Item::Number(value))
    }
}
