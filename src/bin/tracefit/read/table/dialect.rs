//! How a table's lines divide into cells.

use super::number;
use crate::read::hints::Decimal;
use crate::read::message::quoted;
use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{Cursor, SeekFrom};

/// In order of preference; a space stands for any run of white space.
pub const SEPARATORS: [u8; 5] = *b";\t,| ";

/// Lines from the top, and as many again from all through a file, that decide its dialect.
const SURVEYED: usize = 200;

pub type Cells<'a> = Vec<Cow<'a, str>>;

/// The text of a line that is a comment.
pub fn comment(line: &str) -> Option<&str> {
    let line = line.trim();
    let rest = ["#", "!", "%", "//"].into_iter().find_map(|mark| line.strip_prefix(mark))?;
    // A spreadsheet writes #N/A, #DIV/0! or ##### in place of a number.
    let first = line.split(|c: char| c.is_whitespace() || ",;|".contains(c)).next().unwrap_or(line);
    let is_error_name =
        first == "#N/A" || (first.ends_with(['!', '?']) && first.to_uppercase() == first && first.len() > 3);
    let is_overflow = first.len() > 2
        && first.bytes().all(|byte| byte == b'#')
        && line.contains(|c: char| c.is_ascii_digit())
        && !line.contains(|c: char| c.is_alphabetic() && !"eE".contains(c));
    let is_cell = line.starts_with('#') && (is_error_name || is_overflow);
    (!is_cell).then(|| rest.trim_matches(|c: char| c.is_whitespace() || "#!%/*=-".contains(c)))
}

pub struct Splitter {
    pub separator: u8,
    /// Fed one line at a time, so that a stray quote in a title cannot swallow the rows after it.
    quoted: Option<csv::Reader<Cursor<Vec<u8>>>>,
}

impl Splitter {
    pub fn new(separator: u8) -> Self {
        Self { separator, quoted: None }
    }

    /// Whether an empty cell keeps its place, so that the cells after it keep theirs.
    pub fn is_delimited(&self) -> bool {
        self.separator != b' '
    }

    /// The line's cells, trimmed and unquoted, without a trailing comment or empty cells at the end.
    pub fn split<'a>(&mut self, line: &'a str) -> Cells<'a> {
        let mut cells = self.split_all(line);
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }

    fn split_all<'a>(&mut self, line: &'a str) -> Cells<'a> {
        let has_quotes = line.contains('"');
        let line = if has_quotes { line } else { without_comment(line) };
        let line = without_brackets(line);
        let trimmed = |cell: &'a str| Cow::Borrowed(cell.trim().trim_matches('"'));
        if !self.is_delimited() {
            return line
                .split_whitespace()
                .map(|cell| trimmed(cell.strip_suffix(',').unwrap_or(cell)))
                .collect();
        }
        if has_quotes && let Ok(record) = self.record(line) {
            return record
                .iter()
                .map(|cell| cell.trim().trim_matches('"').trim().to_owned().into())
                .collect();
        }
        line.split(char::from(self.separator)).map(trimmed).collect()
    }

    fn record(&mut self, line: &str) -> csv::Result<csv::StringRecord> {
        let reader = self.quoted.get_or_insert_with(|| {
            let mut builder = csv::ReaderBuilder::new();
            builder.delimiter(self.separator).has_headers(false).flexible(true).from_reader(Cursor::default())
        });
        line.as_bytes().clone_into(reader.get_mut().get_mut());
        reader.seek_raw(SeekFrom::Start(0), csv::Position::new())?;
        let mut record = csv::StringRecord::new();
        reader.read_record(&mut record)?;
        Ok(record)
    }

    /// Whether a quoted cell runs on past the end of the line.
    pub fn leaves_quote_open(&self, line: &str) -> bool {
        line.matches('"').count() % 2 == 1
            && line
                .split(char::from(self.separator))
                .any(|cell| cell.starts_with('"') && cell.matches('"').count() % 2 == 1)
    }
}

fn without_comment(line: &str) -> &str {
    let starts_comment =
        |&(at, _): &(usize, &str)| line[..at].ends_with([' ', '\t']) && comment(&line[at..]).is_some();
    let is_after_number =
        |&(at, _): &(usize, &str)| line[..at].trim_end().ends_with(|c: char| c.is_ascii_digit() || c == '.');
    (line.match_indices(['#', '!', '/']).take(8).filter(starts_comment).find(is_after_number))
        .map_or(line, |(at, _)| &line[..at])
}

/// A row may stand in one pair of brackets, with a separator after them.
fn without_brackets(line: &str) -> &str {
    let row = line.trim().trim_end_matches([',', ';']);
    let inner = ["()", "[]", "{}", "<>"]
        .iter()
        .find_map(|pair| row.strip_prefix(&pair[..1])?.strip_suffix(&pair[1..]));
    inner.filter(|inner| !inner.contains(['(', '[', '{', '<'])).unwrap_or(line)
}

/// What the rows of a table look like.
pub struct Survey {
    pub splitter: Splitter,
    /// Cells in the usual row.
    pub width: usize,
    /// The columns that hold numbers.
    pub numeric: Vec<usize>,
    /// The index of the first line that looks like the usual row.
    pub first_row: usize,
    /// That line's cells.
    pub first_cells: Vec<String>,
    /// The first column holds whole numbers that go in even steps.
    pub is_numbered: bool,
    /// Whether any number has a decimal mark.
    pub has_fractions: bool,
    /// Rows such as `0,5, 1` may hold two numbers or three.
    pub has_doubtful_commas: bool,
}

/// Picks the separator under which most lines hold two numbers, and then the one with the fewest
/// oddities. `None` if no line does.
pub fn survey(lines: &[&str], decimal: Option<Decimal>) -> Option<Survey> {
    let candidates: Vec<usize> = (0..lines.len())
        .filter(|&index| {
            lines[index].contains(|c: char| c.is_ascii_digit()) && comment(lines[index]).is_none()
        })
        .collect();
    let (top, rest) = candidates.split_at(candidates.len().min(SURVEYED));
    let chosen: Vec<usize> =
        top.iter().chain(rest.iter().step_by(rest.len() / SURVEYED + 1)).copied().collect();
    let parse = |cell: &str| number::parse(cell, decimal);
    let count_numbers = |cells: &Cells| cells.iter().filter_map(|cell| parse(cell)).count();

    let score = |splitter: &mut Splitter| {
        let split = chosen.iter().map(|&index| splitter.split_all(lines[index]));
        let rows: Vec<_> = split.filter(|cells| count_numbers(cells) >= 2).collect();
        let width = commonest(rows.iter().map(Vec::len))?;
        let filled = |cells: &Cells| cells.iter().filter(|cell| !cell.is_empty()).count();
        let oddities =
            |cells: &Cells| filled(cells) - count_numbers(cells) + usize::from(cells.len() != width);
        Some((Reverse(rows.len()), rows.iter().map(oddities).sum::<usize>()))
    };
    let mixed_rows = chosen.iter().filter(|&&index| mixes_commas(lines[index])).count();
    let has_two_kinds_of_comma = 2 * mixed_rows > chosen.len();
    let commas_are_decimal = has_two_kinds_of_comma && decimal == Some(Decimal::Comma);
    let splitters = SEPARATORS
        .into_iter()
        .filter(|&separator| separator != b',' || !commas_are_decimal)
        .map(Splitter::new);
    let scored = splitters.filter_map(|mut splitter| Some((score(&mut splitter)?, splitter)));
    let (_, mut splitter) = scored.min_by_key(|(score, _)| *score)?;

    let mut rows: Vec<_> = chosen.iter().map(|&index| (index, splitter.split(lines[index]))).collect();
    rows.retain(|(_, cells)| count_numbers(cells) >= 2);
    let end_of_numbers =
        |cells: &Cells| cells.iter().rposition(|cell| parse(cell).is_some()).map_or(0, |last| last + 1);
    let end = commonest(rows.iter().map(|(_, cells)| end_of_numbers(cells)))?;
    let start = |cells: &Cells| cells.iter().position(|cell| parse(cell).is_some()).unwrap_or(0);
    let usual_start = commonest(rows.iter().map(|(_, cells)| start(cells)))?;
    let first_row = rows
        .iter()
        .find(|(_, cells)| start(cells) == usual_start && cells.len() >= end.min(usual_start + 2))?
        .0;
    rows.retain(|(_, cells)| end_of_numbers(cells) == end);

    let first_column = rows.iter().take_while(|(index, _)| top.last() >= Some(index));
    let first_column: Option<Vec<i32>> = first_column.map(|(_, cells)| cells[0].parse().ok()).collect();
    let is_even = |values: Vec<i32>| {
        let mut steps = values.windows(2).map(|pair| pair[1].wrapping_sub(pair[0]));
        steps.next().is_none_or(|first| first != 0 && steps.all(|step| step == first))
    };
    Some(Survey {
        width: commonest(rows.iter().map(|(_, cells)| cells.len()))?,
        numeric: (0..end)
            .filter(|&column| rows.iter().any(|(_, cells)| parse(&cells[column]).is_some()))
            .collect(),
        first_row,
        first_cells: splitter.split(lines[first_row]).into_iter().map(Cow::into_owned).collect(),
        is_numbered: first_column.is_some_and(is_even),
        has_fractions: rows
            .iter()
            .flat_map(|(_, cells)| cells)
            .any(|cell| parse(cell).is_some_and(|number| number.decimal.is_some())),
        has_doubtful_commas: has_two_kinds_of_comma && splitter.separator == b',' && decimal.is_none(),
        splitter,
    })
}

/// The error for a file with no row.
pub fn no_points(lines: &[&str]) -> String {
    let filled = || (1..).zip(lines).filter(|(_, text)| !text.trim().is_empty());
    let has_digit = |text: &str| text.contains(char::is_numeric) && comment(text).is_none();
    // The middle line is likelier to be a row than the first or the last.
    let likely: Vec<_> = filled().filter(|(_, text)| has_digit(text)).collect();
    let shape =
        |text: &str| text.split(|c: char| !c.is_numeric()).filter(|digits| !digits.is_empty()).count();
    let usual = likely.get(likely.len() / 2).map(|(_, text)| shape(text));
    match likely.into_iter().find(|(_, text)| Some(shape(text)) == usual).or_else(|| filled().last()) {
        Some((line, text)) => format!(
            "line {line}: {} is not a row of two or more numbers, and no other line is; write a point a line, as in 1.5,2.5",
            quoted(text.trim())
        ),
        None => "the file is empty".to_owned(),
    }
}

/// Whether a line of whole numbers has a space after some of its commas and none after others.
fn mixes_commas(line: &str) -> bool {
    let between_digits =
        |three: &[u8]| three[0].is_ascii_digit() && three[1] == b',' && three[2].is_ascii_digit();
    line.contains(", ") && !line.contains(['.', '"']) && line.as_bytes().windows(3).any(between_digits)
}

/// The commonest value, or the largest of several.
fn commonest(values: impl Iterator<Item = usize>) -> Option<usize> {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0_usize) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(value, _)| value)
}
