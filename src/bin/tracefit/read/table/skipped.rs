//! Watches the columns that are not read, lest a coordinate or the start of another curve hide in one.

use super::dialect::Cells;
use super::number;
use super::prose::is_moment;
use crate::read::message::{Result, quoted};
use std::collections::HashSet;

/// Different cells in a column, beyond which they are surely labels and no keywords.
const MAX_KEYWORDS: usize = 1000;

#[derive(Default)]
struct Column {
    index: usize,
    /// Rows in which it is not empty.
    filled: usize,
    seen: HashSet<String>,
    last: String,
    /// The whole number in the last cell, as in `Point 12`, and its step from the one before.
    serial: Option<(i64, Option<i64>)>,
    /// Its first change between rows that touch, and its first across a gap.
    changes: [Option<String>; 2],
}

impl Column {
    /// Whether a whole number that stands apart in the cell goes on as a label's does, and no coordinate's:
    /// by an even step, or not at all.
    fn counts_on(&mut self, cell: &str, follows_gap: bool) -> bool {
        let bare = |word: &str| word.trim_end_matches(|c: char| !c.is_ascii_digit()).parse::<i64>().ok();
        let value = cell
            .split_whitespace()
            .filter(|_| number::parse(cell, None).is_none())
            .filter_map(bare)
            .next_back();
        let before = self.serial.take().filter(|_| !follows_gap);
        let step =
            value.zip(before).map(|(value, (last, _))| value.wrapping_sub(last)).filter(|&step| step != 0);
        let usual = before.and_then(|(_, usual)| usual).or(step);
        self.serial = value.map(|value| (value, usual));
        step.is_none() || step == usual
    }
}

#[derive(Default)]
pub struct Skipped {
    columns: Vec<Column>,
    /// A header has named x and y, so these columns hold no coordinate.
    is_named: bool,
}

impl Skipped {
    pub fn new(columns: impl Iterator<Item = usize>, is_named: bool) -> Self {
        Self { columns: columns.map(|index| Column { index, ..Column::default() }).collect(), is_named }
    }

    pub fn check(&mut self, cells: &Cells, line: usize, follows_gap: bool) -> Result<()> {
        for column in &mut self.columns {
            let Some(cell) = cells.get(column.index).filter(|cell| !cell.is_empty()) else { continue };
            let number = column.index + 1;
            let place = || format!("line {line}: column {number}");
            if !self.is_named
                && !is_moment(cell)
                && (hides_number(cell) || !column.counts_on(cell, follows_gap))
            {
                return Err(format!(
                    "{}, {}, holds a number that would be skipped; part the number from the text round it, or choose the columns with --columns",
                    place(),
                    quoted(cell)
                ));
            }
            column.filled += 1;
            if *cell != column.last && column.seen.len() <= MAX_KEYWORDS {
                if column.filled > 1 {
                    let change =
                        || format!("{} changes from {} to {}", place(), quoted(&column.last), quoted(cell));
                    column.changes[usize::from(follows_gap)].get_or_insert_with(change);
                }
                column.last = cell.to_string();
                column.seen.insert(cell.to_string());
            }
        }
        Ok(())
    }

    /// Labels differ from row to row. A column that repeats itself holds keywords, which say what a row is.
    pub fn finish(self, notes: &mut Vec<String>) -> Result<()> {
        let has_keywords = |column: &Column| column.seen.len() <= MAX_KEYWORDS.min(column.filled / 2);
        for Column { changes: [touching, across_gap], .. } in self.columns.into_iter().filter(has_keywords) {
            if let Some(change) = touching {
                let doubt = format!(
                    "{change}, so the rows may not be one curve; in --columns, call it curve to part them there, or _ to join them"
                );
                if !self.is_named {
                    return Err(doubt);
                }
                notes.push(doubt);
            } else if let Some(change) = across_gap.filter(|_| !self.is_named) {
                notes.push(format!("{change}; the rows on both sides are read as points"));
            }
        }
        Ok(())
    }
}

/// Whether a cell such as `X=12.5`, `GOTO/45` or `(3` is a number with something stuck to it. `P12` and `pt_3`
/// are not.
fn hides_number(cell: &str) -> bool {
    let is_fraction =
        |three: &[u8]| three[0].is_ascii_digit() && b".,".contains(&three[1]) && three[2].is_ascii_digit();
    let follows_mark = cell
        .split(['=', ':', '/', '(', '[', '{', '<', ')', ']', '}', '>'])
        .any(|part| part.split_whitespace().next().is_some_and(|word| number::parse(word, None).is_some()));
    let follows_axis = cell
        .strip_prefix(['X', 'Y', 'Z', 'x', 'y', 'z'])
        .is_some_and(|rest| number::parse(rest, None).is_some());
    number::parse(cell, None).is_none()
        && (cell.as_bytes().windows(3).any(is_fraction) || follows_mark || follows_axis)
}
