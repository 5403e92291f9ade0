//! One cell as a number.

use crate::read::hints::Decimal;
use crate::read::message::{Result, quoted};
use crate::read::unit::Measure;

/// The decimal mark, and the mark that may then group thousands.
fn marks(decimal: Decimal) -> (char, char) {
    match decimal {
        Decimal::Point => ('.', ','),
        Decimal::Comma => (',', '.'),
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    pub value: f64,
    /// The decimal mark that it is spelt with, if any.
    pub decimal: Option<Decimal>,
    /// The unit written after it, as SolidWorks curve files have.
    pub unit: Option<Measure>,
}

/// Spaces that only ever group thousands.
const GROUPING_SPACES: [char; 3] = ['\u{a0}', '\u{202f}', '\u{2009}'];

/// A finite number, with either decimal mark unless one is `chosen`; only then may the other group thousands.
pub fn parse(cell: &str, chosen: Option<Decimal>) -> Option<Number> {
    let finite = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
    if chosen != Some(Decimal::Comma)
        && let Some(value) = finite(cell)
    {
        return Some(Number { value, decimal: cell.contains('.').then_some(Decimal::Point), unit: None });
    }
    let bare = cell.trim_end_matches(|c: char| c.is_alphabetic());
    let unit = match &cell[bare.len()..] {
        "" => None,
        symbol => Some(Measure::named(symbol)?),
    };
    let decimal = chosen.unwrap_or(if bare.contains(',') { Decimal::Comma } else { Decimal::Point });
    let (mark, grouping) = marks(decimal);
    let text = bare.trim_end().replace('\u{2212}', "-");
    let (whole, fraction) = text.split_at(text.find(mark).unwrap_or(text.len()));
    let is_grouping = |c| GROUPING_SPACES.contains(&c) || (chosen.is_some() && c == grouping);
    // "1," is a number and a separator.
    if fraction == "," || (whole.contains(is_grouping) && !is_grouped(whole, is_grouping)) {
        return None;
    }
    let plain = whole.replace(is_grouping, "") + &fraction.replacen(mark, ".", 1);
    let has_stray_point = decimal == Decimal::Comma && chosen.is_none() && whole.contains('.');
    let value = finite(&with_plain_exponent(plain)).filter(|_| !has_stray_point)?;
    Some(Number { value, decimal: (!fraction.is_empty()).then_some(decimal), unit })
}

/// Fortran writes D or Q for E, and no letter at all before an exponent of three digits.
fn with_plain_exponent(text: String) -> String {
    match text.as_bytes() {
        [.., b'0'..=b'9', b'+' | b'-', b'1'..=b'3', b'0'..=b'9', b'0'..=b'9'] if text.contains('.') => {
            let (digits, exponent) = text.split_at(text.len() - 4);
            format!("{digits}e{exponent}")
        }
        _ => text.replace(['D', 'd', 'Q', 'q'], "e"),
    }
}

/// Whether `text` is a whole number in groups of three digits.
fn is_grouped(text: &str, is_grouping: impl Fn(char) -> bool) -> bool {
    (text.trim_start_matches(['+', '-']).split(is_grouping).enumerate()).all(|(index, group)| {
        let fits = if index == 0 {
            (1..=3).contains(&group.len()) && !group.starts_with('0')
        } else {
            group.len() == 3
        };
        fits && group.bytes().all(|byte| byte.is_ascii_digit())
    })
}

/// Reads a file's numbers, and sees that they agree on their decimal mark and unit.
#[derive(Default)]
pub struct Spelling {
    chosen: Option<Decimal>,
    /// The first mark seen, and its line.
    decimal: Option<(Decimal, usize)>,
    /// The first number with a comma, while all such could be whole thousands.
    doubtful: Option<String>,
    /// The unit after the first coordinate that has one or is not zero, and its line.
    unit: Option<(Option<Measure>, usize)>,
}

impl Spelling {
    pub fn new(chosen: Option<Decimal>) -> Self {
        Self { chosen, ..Self::default() }
    }

    /// Records a number of an accepted row.
    pub fn check(&mut self, number: Number, cell: &str, line: usize, is_coordinate: bool) -> Result<()> {
        if is_coordinate && (number.value != 0.0 || number.unit.is_some()) {
            let (unit, first) = *self.unit.get_or_insert((number.unit, line));
            if unit != number.unit {
                return Err(format!(
                    "line {line}: {} is not in the unit that line {first} starts with",
                    quoted(cell)
                ));
            }
        }
        let Some(decimal) = number.decimal.filter(|_| self.chosen.is_none()) else {
            return Ok(());
        };
        if decimal == Decimal::Comma && !is_grouped(cell, |c| c == ',') {
            self.doubtful = None;
        } else if decimal == Decimal::Comma && self.decimal.is_none() {
            self.doubtful = Some(format!("line {line}: the comma in {}", quoted(cell)));
        }
        let (usual, first) = *self.decimal.get_or_insert((decimal, line));
        if usual != decimal {
            let (mark, other) = marks(decimal);
            return Err(format!(
                "line {line}: {} has '{mark}' where line {first} has '{other}'; if one of them groups thousands, name the decimal mark with --decimal",
                quoted(cell)
            ));
        }
        Ok(())
    }

    /// Fails if no number shows whether the commas mark decimals or thousands.
    pub fn check_commas(&self) -> Result<()> {
        self.doubtful.as_ref().map_or(Ok(()), |place| {
            Err(format!("{place} may mark decimals or thousands; say --decimal comma or --decimal point"))
        })
    }
}
