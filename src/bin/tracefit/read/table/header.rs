//! The names above a table's columns.

use super::dialect::{self, SEPARATORS, Splitter, Survey};
use super::number;
use crate::read::name::Name;
use crate::read::role::Role;
use crate::read::unit::Measure;

/// Lines with text, counting up from the first row, among which a header is sought. Units, rules and
/// remarks may stand between the two.
const SOUGHT: usize = 8;

pub struct Header {
    /// Counting from 1.
    pub line: usize,
    pub names: Vec<Name>,
}

pub fn names_x_and_y(names: &[Name]) -> bool {
    [0, 1].iter().all(|&axis| names.iter().any(|name| name.role() == Some(Role::Point(axis))))
}

/// The names on a line, which may be a comment, as NumPy writes a header. `None` if a number is among them.
pub fn names(line: &str, splitter: &mut Splitter) -> Option<Vec<Name>> {
    let qualifies = |word: &str| word.starts_with(['(', '[']) || word.to_lowercase().starts_with("coord");
    let mut texts: Vec<String> = Vec::new();
    for cell in splitter.split(dialect::comment(line).unwrap_or(line)) {
        match texts.last_mut() {
            _ if number::parse(&cell, None).is_some() => return None,
            Some(name) if !splitter.is_delimited() && qualifies(&cell) => *name += &cell,
            _ => texts.push(cell.into_owned()),
        }
    }
    Some(texts.iter().map(|text| Name::new(text)).collect())
}

/// The nearest line above the rows that names x and y or, failing that, names every column.
pub fn find(lines: &[&str], survey: &mut Survey) -> Option<Header> {
    let above = || (0..survey.first_row).rev().filter(|&index| !lines[index].trim().is_empty()).take(SOUGHT);
    let (width, separator) = (survey.width, survey.splitter.separator);
    let mut splitters = SEPARATORS.map(Splitter::new);
    splitters.sort_by_key(|splitter| splitter.separator != separator);
    for index in above() {
        for splitter in &mut splitters {
            let Some(names) = names(lines[index], splitter).filter(|names| names_x_and_y(names)) else {
                continue;
            };
            // A sentence may mention x and y too.
            let is_own_dialect = splitter.separator == separator && splitter.is_delimited();
            let is_prose = dialect::comment(lines[index]).is_some() && names.len() != width;
            if names.len() == width
                || (is_own_dialect && !is_prose)
                || names.iter().all(|name| name.role().is_some())
            {
                return Some(Header { line: index + 1, names });
            }
        }
    }
    above().find_map(|index| {
        let names = names(lines[index], &mut splitters[0]).filter(|names| names.len() == width)?;
        // A title has as many words as the table has columns often enough.
        let is_header = (splitters[0].is_delimited() && dialect::comment(lines[index]).is_none())
            || names.iter().any(|name| name.role() == Some(Role::Point(0)))
            || (names[0].is_index() && survey.is_numbered);
        let is_units = names.iter().all(|name| name.key.is_empty() || Measure::named(&name.text).is_some());
        (is_header && !is_units).then_some(Header { line: index + 1, names })
    })
}
