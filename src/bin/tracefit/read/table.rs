//! A point table, line by line.

use super::blocks::{self, Block, Gap};
use super::columns::{Layout, Role};
use super::dialect::{self, Cells, Survey};
use super::header::{self, Header, names_x_and_y, unit_in};
use super::number::{Number, Spelling};
use super::prose::{self, Place, Verdict};
use super::{Contents, Hints, Result, Sample, airfoil, decode, quoted};
use std::collections::HashSet;
use tracefit::Unit;

/// Runs of lines that a note lists before it only counts them.
const MAX_LISTED: usize = 8;

struct Table<'a> {
    hints: &'a Hints,
    survey: Survey,
    header: Option<Header>,
    layout: Layout,
    spelling: Spelling,
    /// The current row's.
    numbers: Vec<(Role, usize, Number)>,
    blocks: Vec<Block>,
    /// What has come since the last row.
    gap: Gap,
    /// The last row's cell in the `curve` column.
    label: String,
    /// The first word of every title so far.
    title_words: HashSet<String>,
    /// The first and last line of each run of text.
    text_lines: Vec<(usize, usize)>,
    unit: Option<Unit>,
    notes: Vec<String>,
}

pub fn read(text: &str, hints: &Hints) -> Result<Contents> {
    let lines = decode::lines(text)?;
    let mut survey = dialect::survey(&lines, hints.decimal).ok_or_else(|| no_points(&lines))?;
    if survey.has_doubtful_commas {
        let line = survey.first_row + 1;
        return Err(format!(
            "line {line}: commas with no space after them may mark decimals; say --decimal comma or --decimal point"
        ));
    }
    let header = header::find(&lines, &mut survey);
    let mut notes = Vec::new();
    let layout = Layout::new(&survey, header.as_ref(), hints.columns.as_deref(), &mut notes)?;
    let unit =
        header.as_ref().and_then(|header| shared_unit(&layout, |column| header.names.get(column)?.unit));
    let mut table = Table {
        hints,
        survey,
        header,
        layout,
        spelling: Spelling::new(hints.decimal),
        numbers: Vec::new(),
        blocks: Vec::new(),
        gap: Gap::default(),
        label: String::new(),
        title_words: HashSet::new(),
        text_lines: Vec::new(),
        unit,
        notes,
    };
    for (line, text) in (1..).zip(&lines) {
        table.take(line, text, lines.get(line).unwrap_or(&""))?;
    }
    if table.blocks.is_empty() {
        return Err(no_points(&lines));
    }
    table.finish()
}

fn no_points(lines: &[&str]) -> String {
    let filled = || (1..).zip(lines).filter(|(_, text)| !text.trim().is_empty());
    let has_digit = |text: &str| text.contains(char::is_numeric) && dialect::comment(text).is_none();
    match filled().filter(|(_, text)| has_digit(text)).last().or_else(|| filled().last()) {
        Some((line, text)) => format!(
            "line {line}: {} is not a row of two or more numbers, and no other line is",
            quoted(text.trim())
        ),
        None => "the file is empty".to_owned(),
    }
}

/// The unit of the coordinates' columns, if they all have the same.
fn shared_unit(layout: &Layout, unit_of: impl Fn(usize) -> Option<Unit>) -> Option<Unit> {
    let mut units = layout.used[..layout.dimension].iter().map(|&(_, column)| unit_of(column));
    let first = units.next()??;
    units.all(|unit| unit == Some(first)).then_some(first)
}

impl Table<'_> {
    fn take(&mut self, line: usize, text: &str, next: &str) -> Result<()> {
        if self.header.as_ref().is_some_and(|header| header.line == line) {
            return Ok(());
        }
        let after_semicolon =
            text.trim_start().strip_prefix(';').filter(|_| self.survey.splitter.separator != b';');
        if let Some(comment) = dialect::comment(text).or(after_semicolon.map(str::trim)) {
            self.gap.add_comment(line, comment);
            return Ok(());
        }
        let cells = self.survey.splitter.split(text);
        if cells.is_empty() {
            self.gap.add_blank(line);
            return Ok(());
        }
        match self.layout.sample(&cells, self.hints.decimal, &mut self.numbers) {
            Ok(_) if self.survey.splitter.leaves_quote_open(text) => {
                Err(format!("line {line}: a quoted cell runs past the end of the line"))
            }
            Ok(sample) => self.take_row(Sample { line, ..sample }, &cells),
            Err(cause) => self.take_other(line, text, next, &cells, format!("line {line}: {cause}")),
        }
    }

    fn take_row(&mut self, sample: Sample, cells: &Cells) -> Result<()> {
        for &(role, column, number) in &self.numbers {
            self.spelling.check(number, &cells[column], sample.line, matches!(role, Role::Point(_)))?;
        }
        if let Some(label) = self.layout.column(Role::Curve).and_then(|column| cells.get(column))
            && !label.is_empty()
            && *label != self.label
        {
            self.label = label.to_string();
            self.gap.add_label(sample.line, label);
        }
        let gap = std::mem::take(&mut self.gap);
        match self.blocks.last_mut() {
            Some(block) if gap.line == 0 => block.samples.push(sample),
            _ => self.blocks.push(Block { gap, samples: vec![sample] }),
        }
        Ok(())
    }

    /// A line that is no point, for the reason in `fault`.
    fn take_other(
        &mut self,
        line: usize,
        text: &str,
        next: &str,
        cells: &Cells,
        fault: String,
    ) -> Result<()> {
        let is_above_header = self.header.as_ref().is_some_and(|header| line < header.line);
        let is_first =
            self.blocks.is_empty() && !self.gap.is_titled && (self.header.is_none() || is_above_header);
        if self.repeats_header(line, text)? {
            self.gap.add_title(line, "");
            return Ok(());
        }
        if self.layout.dimension == 2 && self.gap.is_titled && airfoil::is_domain(cells) {
            self.notes.push(format!("line {line} holds the bounds of a flow domain, not a point"));
            return Ok(());
        }
        if let [only] = &cells[..]
            && let Ok(count) = only.parse()
            && !is_above_header
            && self.gap.count.is_none()
        {
            // Alone on the first line, 2412 may be a name.
            self.gap.add_count(line, count, (!is_first || only.len() < 3).then_some(fault));
            self.note_text(line);
            return Ok(());
        }

        let word = cells[0].split_whitespace().next().unwrap_or_default().to_lowercase();
        let follows_gap = self.gap.line > 0;
        let next_cells = self.survey.splitter.split(next);
        let touches_row = !(follows_gap || is_first)
            || self.layout.sample(&next_cells, self.hints.decimal, &mut self.numbers).is_ok();
        let place =
            Place { is_first, is_familiar: self.title_words.contains(&word), touches_row, follows_gap };
        let verdict = prose::judge(cells, &self.survey, &place);
        match verdict {
            Verdict::Damaged if !is_above_header => {
                let may_be_title = follows_gap && word.starts_with(char::is_alphabetic);
                return Err(
                    fault + if may_be_title { "; if the line is a title, put # before it" } else { "" }
                );
            }
            Verdict::Doubtful if self.gap.doubt.is_none() => self.gap.doubt = Some(fault),
            _ => {}
        }
        let unit = shared_unit(&self.layout, |column| unit_in(cells.get(column)?));
        self.unit = self.unit.or(unit);
        let is_name = unit.is_none()
            && text.contains(char::is_alphanumeric)
            && !text.starts_with("```")
            && !text.starts_with("sep=");
        if is_name && word.starts_with(char::is_alphabetic) {
            self.title_words.insert(word);
        }
        // A spreadsheet pads a title with separators, and may quote it.
        let title =
            text.trim_matches(|c: char| c.is_whitespace() || c == char::from(self.survey.splitter.separator));
        let title = if title.starts_with('"') && cells.len() == 1 { &cells[0] } else { title };
        self.gap.add_title(line, if is_name { title } else { "" });
        // A plain title at the top needs no remark.
        if !is_first || verdict != Verdict::Text {
            self.note_text(line);
        }
        Ok(())
    }

    /// Whether a line among the rows names the columns again. Other names would change what they mean.
    fn repeats_header(&mut self, line: usize, text: &str) -> Result<bool> {
        let Some(names) = header::names(text, &mut self.survey.splitter).filter(|_| !self.blocks.is_empty())
        else {
            return Ok(false);
        };
        if self.header.as_ref().is_some_and(|header| header.names == names) {
            return Ok(true);
        }
        if self.hints.columns.is_some() || names.len() != self.survey.width || !names_x_and_y(&names) {
            return Ok(false);
        }
        let is_same = |&(role, column): &(Role, usize)| {
            names.get(column).is_some_and(|name| {
                name.role() == Some(role) && (name.unit.is_none() || name.unit == self.unit)
            })
        };
        if self.layout.used.iter().all(is_same) {
            return Ok(true);
        }
        Err(format!("line {line}: these columns differ from those above; give each table a file of its own"))
    }

    fn note_text(&mut self, line: usize) {
        match self.text_lines.last_mut() {
            Some((_, last)) if *last + 1 == line => *last = line,
            _ => self.text_lines.push((line, line)),
        }
    }

    fn finish(mut self) -> Result<Contents> {
        // Semicolons separate cells just where commas mark decimals.
        if self.survey.splitter.separator != b';' {
            self.spelling.check_commas()?;
        }
        if let Some((_, _, Some(fault))) = self.gap.count {
            return Err(fault);
        }
        if !self.text_lines.is_empty() {
            let run = |&(first, last): &(usize, usize)| {
                if first == last { first.to_string() } else { format!("{first}-{last}") }
            };
            let listed: Vec<_> = self.text_lines.iter().take(MAX_LISTED).map(run).collect();
            let more =
                self.text_lines.iter().skip(MAX_LISTED).map(|(first, last)| last - first + 1).sum::<usize>();
            let more = if more > 0 { format!(" and {more} more") } else { String::new() };
            self.notes.push(format!("lines read as text, not points: {}{more}", listed.join(", ")));
        }
        let traces = blocks::into_traces(self.blocks, self.layout.dimension, self.hints, &mut self.notes)?;
        if self.header.is_none() && self.survey.has_fractions {
            blocks::check_first_point(&traces[0], &mut self.notes)?;
        }
        let unit = self.spelling.unit().or(self.unit).unwrap_or_default();
        Ok(Contents { traces, channels: self.layout.channels(), unit, polyline: false, notes: self.notes })
    }
}
