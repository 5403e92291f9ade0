//! IGES 5.3 in fixed 80-column form: entity 126 for a smooth curve, 102 for several in a row, and
//! property 406 form 15 for a name.

use super::drawing::{Drawing, Entry, edges};
use super::extent::{Extent, ends_meet, points};
use super::text::{Name, Short, Text, real, short};
use super::unit::Unit;
use crate::{Curve, Error, ErrorKind, Result};
use std::iter;

/// Sequence numbers have seven columns.
const MAX_LINES: usize = 9_999_999;

/// Characters of a name: with its count and delimiter it fills one parameter line.
const MAX_NAME: usize = 60;

/// The date that the global section must give; fixed, so that the same curves give the same bytes.
const DATE: &str = "19700101.000000";

/// An entity's status: it stands by itself, or is part of another.
const INDEPENDENT: &str = "00000000";
const DEPENDENT: &str = "00010000";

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

    #[inline(never)]
    fn line(&mut self, content: &str) -> Result<()> {
        if self.lines == MAX_LINES {
            let message =
                format_args!("the curves need more than the {MAX_LINES} lines that IGES can number");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        self.lines += 1;
        writeln!(self.text, "{content:<72}{}{:>7}", self.letter, self.lines)
    }

    /// A record of free-format values, each line filled out with `suffix`.
    #[inline(never)]
    fn record(&mut self, values: impl Iterator<Item = Short>, suffix: &str) -> Result<()> {
        let width = 72 - suffix.len();
        let (mut values, mut line) = (values.peekable(), Short::of(""));
        while let Some(value) = values.next() {
            if line.len() + value.len() >= width {
                self.line(&short!("{line:<width$}{suffix}"))?;
                line = Short::of("");
            }
            line.push(value);
            line.push(if values.peek().is_some() { ',' } else { ';' });
        }
        self.line(&short!("{line:<width$}{suffix}"))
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
        values: impl Iterator<Item = Short>,
    ) -> Result<()> {
        let (entry, first) = (self.directory.lines + 1, self.parameters.lines + 1);
        self.parameters.record(iter::once(Short::of(kind)).chain(values), &short!("{entry:>8}"))?;
        let (count, zero) = (self.parameters.lines + 1 - first, "       0");
        self.directory.line(&short!("{kind:>8}{first:>8}{zero}{zero}{zero}{zero}{zero}{zero}{status}"))?;
        self.directory.line(&short!("{kind:>8}{zero}{zero}{count:>8}{form:>8}{:24}{zero}", ""))
    }

    fn add_entry(&mut self, entry: &Entry) -> Result<()> {
        let (parts, first_part) = (edges(&entry.curve)?, self.directory.lines + 1);
        if parts.len() < 2 {
            return self.add_named(126, curve_values(parts.first().unwrap_or(&entry.curve)), &entry.name);
        }
        parts.iter().try_for_each(|part| self.add(126, 0, DEPENDENT, curve_values(part)))?;
        let pointers = (first_part..).step_by(2).take(parts.len());
        self.add_named(102, iter::once(parts.len()).chain(pointers).map(Short::of), &entry.name)
    }

    fn add_named(&mut self, kind: usize, values: impl Iterator<Item = Short>, name: &str) -> Result<()> {
        if name.is_empty() {
            return self.add(kind, 0, INDEPENDENT, values);
        }
        // No associativities and one property, the directory entry after this one.
        self.add(kind, 0, INDEPENDENT, values.chain([0, 1, self.directory.lines + 3].map(Short::of)))?;
        let escape = |c: char| Short::of(if c.is_ascii() { c } else { '_' });
        let name = Short::of(Name { text: name, max_bytes: MAX_NAME, escape });
        self.add(406, 15, DEPENDENT, [Short::of(1), string(&name)].into_iter())
    }
}

pub(super) fn write(drawing: &Drawing, out: &mut Text) -> Result<()> {
    let mut start = Section::new('S');
    start.line("B-spline curves written by tracefit")?;
    let mut global = Section::new('G');
    global.record(global_values(drawing), "")?;

    let mut entities = Entities { directory: Section::new('D'), parameters: Section::new('P') };
    drawing.entries.iter().try_for_each(|entry| entities.add_entry(entry))?;

    let mut counts = Short::of("");
    for section in [start, global, entities.directory, entities.parameters] {
        write!(out, "{}", section.text.0)?;
        counts.push(format_args!("{}{:>7}", section.letter, section.lines));
    }
    writeln!(out, "{counts:<72}T      1")
}

fn global_values(drawing: &Drawing) -> impl Iterator<Item = Short> {
    let (unit_flag, unit_name) = match drawing.unit {
        Unit::Inch => (1, "INCH"),
        Unit::Unspecified | Unit::Millimetre => (2, "MM"),
        Unit::Foot => (4, "FT"),
        Unit::Metre => (6, "M"),
        Unit::Micrometre => (9, "UM"),
        Unit::Centimetre => (10, "CM"),
    };
    let extent = Extent::of(drawing.curves());
    // Delimiters; product, file, system and preprocessor.
    ([",", ";", "curves", "curves.igs", "tracefit", "tracefit"].map(string).into_iter())
        // Bits in an integer; range and digits of single, then double precision.
        .chain([32, 38, 6, 308, 15].map(Short::of))
        .chain([string("curves"), Short::of("1.0"), Short::of(unit_flag), string(unit_name)])
        // One line weight, and its width.
        .chain([Short::of(1), real(extent.size() / 1000.0, 'D'), string(DATE)])
        .chain([extent.resolution(), extent.largest_coordinate()].map(|value| real(value, 'D')))
        // No author or organisation; version 5.3; no drafting standard; the model's date.
        .chain(["", "", "11", "0", &string(DATE)].map(Short::of))
}

fn curve_values(curve: &Curve) -> impl Iterator<Item = Short> {
    let (knots, count) = (curve.knots(), curve.control_point_count());
    let planar = Extent::of([curve]).is_flat();
    // The last two say polynomial, and not periodic.
    let integers = [count - 1, curve.degree(), planar.into(), ends_meet(curve).into(), 1, 0];
    let reals = (knots.iter().copied())
        .chain(iter::repeat_n(1.0, count))
        .chain(points(curve).flatten())
        .chain([knots[0], knots[knots.len() - 1], 0.0, 0.0, f64::from(u8::from(planar))]);
    integers.into_iter().map(Short::of).chain(reals.map(|value| real(value, 'D')))
}

/// A Hollerith string: its length goes first, so no character in it is a delimiter.
fn string(text: &str) -> Short {
    short!("{}H{text}", text.len())
}
