//! IGES 5.3 in fixed 80-column form: entity 126 for a curve, and property 406 form 15 for its name.

use super::extent::{Extent, ends_meet, points};
use super::text::{Text, one_line, real};
use crate::{Curve, Error, ErrorKind, Result, Unit, Writer};
use std::iter;

/// Sequence numbers have seven columns.
const MAX_LINES: usize = 9_999_999;

/// Characters of a name: with its count and delimiter it fills one parameter line.
const MAX_NAME: usize = 60;

/// The date that the global section must give; fixed, so that the same curves give the same bytes.
const DATE: &str = "19700101.000000";

/// One of the file's sections, whose lines are numbered from 1.
struct Section {
    letter: char,
    text: Text,
    lines: usize,
}

impl Section {
    fn new(letter: char) -> Self {
        Self { letter, text: Text::default(), lines: 0 }
    }

    fn line(&mut self, content: &str) -> Result<()> {
        if self.lines == MAX_LINES {
            let message = format!("the curves need more than the {MAX_LINES} lines that IGES can number");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        self.lines += 1;
        writeln!(self.text, "{content:<72}{}{:>7}", self.letter, self.lines)
    }

    /// A record of free-format values, each line filled out with `suffix`.
    fn record(&mut self, values: impl Iterator<Item = String>, suffix: &str) -> Result<()> {
        let width = 72 - suffix.len();
        let (mut values, mut line) = (values.peekable(), String::new());
        while let Some(value) = values.next() {
            if line.len() + value.len() >= width {
                self.line(&format!("{line:<width$}{suffix}"))?;
                line.clear();
            }
            line += &value;
            line.push(if values.peek().is_some() { ',' } else { ';' });
        }
        self.line(&format!("{line:<width$}{suffix}"))
    }
}

struct Entities {
    directory: Section,
    parameters: Section,
}

impl Entities {
    fn add(
        &mut self,
        kind: usize,
        form: usize,
        status: &str,
        values: impl Iterator<Item = String>,
    ) -> Result<()> {
        let (entry, first) = (self.directory.lines + 1, self.parameters.lines + 1);
        self.parameters.record(iter::once(kind.to_string()).chain(values), &format!("{entry:>8}"))?;
        let (count, zero) = (self.parameters.lines + 1 - first, "       0");
        self.directory.line(&format!("{kind:>8}{first:>8}{}{status}", zero.repeat(6)))?;
        self.directory.line(&format!("{kind:>8}{zero}{zero}{count:>8}{form:>8}{:24}{zero}", ""))
    }
}

pub(super) fn write(writer: &Writer, out: &mut Text) -> Result<()> {
    let mut start = Section::new('S');
    start.line("B-spline curves written by tracefit")?;
    let mut global = Section::new('G');
    global.record(global_values(writer).into_iter(), "")?;

    let mut entities = Entities { directory: Section::new('D'), parameters: Section::new('P') };
    for entry in &writer.entries {
        let name = one_line(&entry.name, MAX_NAME).replace(|c: char| !c.is_ascii(), "_");
        // No associativities and one property, the directory entry after this one.
        let pointers = [0, 1, entities.directory.lines + 3].map(|value| value.to_string());
        let pointers = pointers.into_iter().filter(|_| !name.is_empty());
        entities.add(126, 0, "00000000", curve_values(&entry.curve).chain(pointers))?;
        if !name.is_empty() {
            entities.add(406, 15, "00010000", ["1".to_owned(), string(&name)].into_iter())?;
        }
    }

    let mut counts = String::new();
    for section in [start, global, entities.directory, entities.parameters] {
        write!(out, "{}", section.text.0)?;
        counts += &format!("{}{:>7}", section.letter, section.lines);
    }
    writeln!(out, "{counts:<72}T      1")
}

fn global_values(writer: &Writer) -> Vec<String> {
    let (unit_flag, unit_name) = match writer.unit {
        Unit::Inch => (1, "INCH"),
        Unit::Unspecified | Unit::Millimetre => (2, "MM"),
        Unit::Foot => (4, "FT"),
        Unit::Metre => (6, "M"),
        Unit::Micrometre => (9, "UM"),
        Unit::Centimetre => (10, "CM"),
    };
    let extent = Extent::of(writer.curves());
    // Delimiters; product, file, system and preprocessor.
    let mut values = [",", ";", "curves", "curves.igs", "tracefit", "tracefit"].map(string).to_vec();
    // Bits in an integer; range and digits of single, then double precision.
    values.extend([32, 38, 6, 308, 15].map(|value| value.to_string()));
    values.extend([string("curves"), "1.0".to_owned(), unit_flag.to_string(), string(unit_name)]);
    // One line weight, and its width.
    values.extend(["1".to_owned(), real(extent.size() / 1000.0, 'D'), string(DATE)]);
    values.extend([extent.resolution(), extent.largest_coordinate()].map(|value| real(value, 'D')));
    // No author or organisation; version 5.3; no drafting standard; the model's date.
    values.extend(["", "", "11", "0", &string(DATE)].map(str::to_owned));
    values
}

fn curve_values(curve: &Curve) -> impl Iterator<Item = String> {
    let (knots, count) = (curve.knots(), curve.control_point_count());
    let planar = Extent::of([curve]).is_flat();
    // The last two say polynomial, and not periodic.
    let integers = [count - 1, curve.degree(), planar.into(), ends_meet(curve).into(), 1, 0];
    let reals = (knots.iter().copied())
        .chain(iter::repeat_n(1.0, count))
        .chain(points(curve).flatten())
        .chain([knots[0], knots[knots.len() - 1], 0.0, 0.0, f64::from(u8::from(planar))]);
    integers.into_iter().map(|value| value.to_string()).chain(reals.map(|value| real(value, 'D')))
}

/// A Hollerith string: its length goes first, so no character in it is a delimiter.
fn string(text: &str) -> String {
    format!("{}H{text}", text.len())
}
