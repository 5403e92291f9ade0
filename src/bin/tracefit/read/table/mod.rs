//! A point table, line by line.

mod airfoil;
mod blocks;
mod columns;
mod counts;
mod dialect;
mod header;
mod number;
mod parting;
mod prose;
mod skipped;
mod units;

use super::contents::Contents;
use super::hints::Hints;
use super::message::Result;
use super::name::Name;
use super::role::Role;
use super::sample::Sample;
use super::unit::Measure;
use super::{decode, numbering};
use blocks::{Block, Gap};
use columns::{Layout, Source};
use dialect::{Cells, Survey};
use header::{Header, names_x_and_y};
use number::{Number, Spelling};
use prose::{Place, Verdict};
use skipped::Skipped;
use std::collections::HashSet;
use units::Units;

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
    skipped: Skipped,
    units: Units,
    /// No x has had a decimal mark.
    is_x_spelt_whole: bool,
    notes: Vec<String>,
}

pub fn read(text: &str, hints: &Hints) -> Result<Contents> {
    let lines = decode::lines(text)?;
    let mut survey = dialect::survey(&lines, hints.decimal).ok_or_else(|| dialect::no_points(&lines))?;
    if survey.has_doubtful_commas {
        let line = survey.first_row + 1;
        return Err(format!(
            "line {line}: commas with no space after them may mark decimals; say --decimal comma or --decimal point"
        ));
    }
    let header = header::find(&lines, &mut survey);
    let mut notes = Vec::new();
    let layout = Layout::new(&survey, header.as_ref(), hints.columns.as_deref(), &mut notes)?;
    let units = units::at_top(&layout, header.as_ref(), &survey)?;
    let is_watched = |&column: &usize| {
        layout.source != Source::Flag && layout.roles.used.iter().all(|used| used.1 != column)
    };
    let skipped = Skipped::new((0..survey.width).filter(is_watched), layout.source == Source::Names);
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
        skipped,
        units,
        is_x_spelt_whole: true,
        notes,
    };
    for (line, text) in (1..).zip(&lines) {
        table.take(line, text, lines.get(line).unwrap_or(&""))?;
    }
    if table.blocks.is_empty() {
        return Err(dialect::no_points(&lines));
    }
    table.finish()
}

impl Table<'_> {
    fn take(&mut self, line: usize, text: &str, next: &str) -> Result<()> {
        if self.header.as_ref().is_some_and(|header| header.line == line) {
            return Ok(());
        }
        if line <= self.survey.first_row {
            self.units.remark(text, line);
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
            if let (Role::Point(_), Some(unit)) = (role, number.unit) {
                self.units.declare(unit, sample.line)?;
            }
            self.is_x_spelt_whole &= role != Role::Point(0) || number.decimal.is_none();
        }
        self.skipped.check(cells, sample.line, self.gap.line > 0)?;
        if let Some(label) = self.layout.roles.column(Role::Curve).and_then(|column| cells.get(column))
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
        if self.layout.roles.dimension == 2 && self.gap.is_titled && airfoil::is_domain(cells) {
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
                let advice = if follows_gap && word.starts_with(char::is_alphabetic) {
                    "; if the line is a title, put # before it"
                } else if self.survey.has_fractions && cells.iter().all(|cell| cell.parse::<usize>().is_ok())
                {
                    "; if the line holds counts, replace it with a blank one"
                } else {
                    ""
                };
                return Err(fault + advice);
            }
            Verdict::Doubtful if self.gap.doubt.is_none() => self.gap.doubt = Some(fault),
            _ => {}
        }
        let units = self.layout.roles.coordinates().map(|column| Measure::named(cells.get(column)?));
        let units: Option<Vec<_>> = units.collect();
        units.iter().flatten().try_for_each(|&unit| self.units.declare(unit, line))?;
        let is_name = units.is_none()
            && !prose::is_marker(text)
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
        let is_same =
            |&(role, column): &(Role, usize)| names.get(column).is_some_and(|name| name.role() == Some(role));
        if self.layout.roles.used.iter().all(is_same) {
            let mut units = self.layout.roles.coordinates().filter_map(|column| names[column].unit);
            units.try_for_each(|unit| self.units.declare(unit, line))?;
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
        self.skipped.finish(&mut self.notes)?;
        let is_bare = self.header.is_none();
        let blocks =
            if is_bare { counts::take_count_rows(self.blocks, &mut self.notes) } else { self.blocks };
        let traces = parting::into_traces(blocks, self.layout.roles.dimension, self.hints, &mut self.notes)?;
        if is_bare && self.survey.has_fractions {
            counts::check_first_point(&traces, &mut self.notes)?;
            counts::check_indices(&traces)?;
        }
        let x = self.layout.roles.used[0].1;
        let names_x = self
            .header
            .is_some_and(|header| header.names.get(x).and_then(Name::role) == Some(Role::Point(0)));
        if self.layout.source == Source::Position && !names_x {
            numbering::check(&traces, self.is_x_spelt_whole, &mut self.notes)?;
        }
        let unit = self.units.finish(&mut self.notes);
        Ok(Contents { traces, channels: self.layout.roles.channels(), unit, notes: self.notes })
    }
}
