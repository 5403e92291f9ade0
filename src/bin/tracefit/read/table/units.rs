//! The one unit of a table's coordinates, wherever the file gives it.

use super::columns::Layout;
use super::dialect::Survey;
use super::header::Header;
use crate::read::message::Result;
use crate::read::unit::Measure;
use tracefit::Unit;

#[derive(Default)]
pub struct Units {
    /// The first that a coordinate was given, and its line.
    given: Option<(Measure, usize)>,
    /// The note, if a length was mixed with what is none.
    mixture: Option<String>,
    /// Those that remarks above the rows name, which may be about anything.
    remarked: Vec<(Measure, usize)>,
}

impl Units {
    /// Records a coordinate's unit: from its header, a row of units, or beside its value.
    pub fn declare(&mut self, measure: Measure, line: usize) -> Result<()> {
        let (first, first_line) = *self.given.get_or_insert((measure, line));
        if first == measure || self.mixture.is_some() {
            return Ok(());
        }
        let place = if first_line == line { String::new() } else { format!(" on line {first_line}") };
        let mixture = format!(
            "line {line}: the coordinates' units differ, {}{place} and {}",
            first.symbol(),
            measure.symbol()
        );
        if ![first, measure].iter().any(|measure| matches!(measure, Measure::NoLength(_))) {
            return Err(format!("{mixture}; convert them to one"));
        }
        self.mixture = Some(format!("{mixture}; the tolerance applies to both as they stand"));
        Ok(())
    }

    pub fn remark(&mut self, text: &str, line: usize) {
        self.remarked.extend(Measure::declared(text).map(|measure| (measure, line)));
    }

    pub fn finish(self, notes: &mut Vec<String>) -> Unit {
        match (self.mixture, self.given, &self.remarked[..]) {
            (Some(mixture), ..) => notes.push(mixture),
            (None, Some((measure, _)), _) => return measure.recorded(notes),
            (None, None, &[(measure, line), ref rest @ ..])
                if rest.iter().all(|other| other.0 == measure) =>
            {
                notes.push(format!("the unit is {}, as line {line} says", measure.symbol()));
                return measure.recorded(notes);
            }
            _ => {}
        }
        Unit::Unspecified
    }
}

/// The units in the coordinates' names, and in cells of their own after the first row's values.
pub fn at_top(layout: &Layout, header: Option<&Header>, survey: &Survey) -> Result<Units> {
    let mut units = Units::default();
    for column in layout.roles.coordinates() {
        let named = header.and_then(|header| Some((header.names.get(column)?.unit?, header.line)));
        let beside = survey.first_cells.get(column + 1).and_then(|cell| Measure::named(cell));
        // Under a header, "m" or "in" may be a value of some other column.
        let is_unit =
            |header: &Header| header.names.get(column + 1).is_none_or(|name| name.key.contains("unit"));
        let beside = beside.filter(|_| header.is_none_or(is_unit)).map(|unit| (unit, survey.first_row + 1));
        named.into_iter().chain(beside).try_for_each(|(unit, line)| units.declare(unit, line))?;
    }
    Ok(units)
}
