//! G-code as LinuxCNC and Marlin read it. In `G5 I J P Q X Y`, (I, J) runs from the start of a cubic Bézier
//! piece to its first inner control point, and (P, Q) from its end (X, Y) to the second.

use super::drawing::Drawing;
use super::extent::{Extent, points};
use super::text::{Name, Short, Text, short};
use super::unit::Unit;
use crate::{Curve, Error, ErrorKind, Result};
use std::f64::consts::SQRT_2;

/// Millimetres a minute: slow enough to do no harm to a user who gave none.
const DEFAULT_FEED_RATE: f64 = 100.0;

/// Characters. Marlin keeps this many of a line and drops the rest.
const MAX_LINE: usize = 95;

/// Digits of the largest coordinate, by default. Six such numbers fit a line, with their signs and points
/// and with arms a digit longer.
const DEFAULT_DIGITS: f64 = 10.0;

/// Decimal places of a feed rate or a height, which has a line to itself.
const SETTING_DECIMALS: usize = 12;

/// Characters of a name, so that its comment fits the 80 of a small controller's line.
const MAX_NAME: usize = 60;

/// All in the curves' unit.
#[derive(Clone, Debug, Default)]
pub(super) struct Settings {
    pub feed_rate: Option<f64>,
    pub safe_height: Option<f64>,
    /// How far rounding may move a curve.
    pub max_rounding: Option<f64>,
}

struct Program<'a> {
    out: &'a mut Text,
    /// From the curves' unit to the program's, which is the inch or the millimetre.
    scale: f64,
    /// Decimal places of a move in the plane.
    decimals: usize,
}

pub(super) fn write(drawing: &Drawing, settings: &Settings, out: &mut Text) -> Result<()> {
    drawing.check_cubic("G-code")?;
    let (scale, unit_code) = match drawing.unit {
        Unit::Inch => (1.0, "G20"),
        Unit::Foot => (12.0, "G20"),
        unit => (unit.millimetres(), "G21"),
    };
    let decimals = match settings.max_rounding {
        // On each axis an inner control point is off by half a step in its end, and half in its arm.
        Some(distance) => libm::ceil(libm::log10(SQRT_2 / (distance * scale))),
        None => {
            let largest = Extent::of(drawing.curves()).largest_coordinate() * scale;
            DEFAULT_DIGITS - 1.0 - libm::floor(libm::log10(largest.max(1.0)))
        }
    };
    let mut program = Program { out, scale, decimals: decimals.clamp(0.0, MAX_LINE as f64) as usize };

    // Marlin obeys only the first code of a line.
    writeln!(program.out, "G17\n{unit_code}\nG40\nG90\nG94")?;
    let feed_rate = settings.feed_rate.unwrap_or(DEFAULT_FEED_RATE / drawing.unit.millimetres());
    let rise = |program: &mut Program| settings.safe_height.map_or(Ok(()), |z| program.set("G0", 'Z', z));
    for (index, entry) in drawing.entries.iter().enumerate() {
        let [x, y, z] = start_of_cut(&entry.curve, index, settings.safe_height)?;
        writeln!(program.out, "({})", comment(index, &entry.name).trim_end())?;
        rise(&mut program)?;
        program.travel("G0", &[('X', x), ('Y', y)])?;
        // Marlin takes a feed rate only from a move.
        program.set("G1", 'F', feed_rate)?;
        if entry.curve.dimension() == 3 || settings.safe_height.is_some() {
            program.set("G1", 'Z', z)?;
        }
        program.cut(&entry.curve)?;
    }
    rise(&mut program)?;
    writeln!(program.out, "M2")
}

/// The curve's first point, if the curve can be cut.
fn start_of_cut(curve: &Curve, index: usize, safe_height: Option<f64>) -> Result<[f64; 3]> {
    let extent = Extent::of([curve]);
    let (low, high) = (extent.low[2], extent.high[2]);
    if !extent.is_flat() {
        let message = format_args!(
            "curve {index} does not lie in an XY plane (its control points' z runs from {low} to {high}), and G-code's G5 moves only in one"
        );
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    if let Some(safe) = safe_height.filter(|&safe| safe <= high) {
        let message =
            format_args!("the safe height is {safe}; it must be above curve {index}, which is at z = {high}");
        return Err(Error::new(ErrorKind::OptionValue, message));
    }
    Ok(points(curve).next().unwrap_or_default())
}

/// A comment that starts with `MSG,` or `PROBEOPEN` is a command, a bracket ends one, and some
/// controllers act on `!`, `?` or `~` wherever they stand. So the number comes first, and only plain
/// characters follow.
fn comment(index: usize, name: &str) -> Short {
    let escape = |c: char| Short::of(if c.is_ascii_alphanumeric() || " +-./_".contains(c) { c } else { '_' });
    short!("curve {index} {}", Name { text: name, max_bytes: MAX_NAME, escape })
}

impl Program<'_> {
    fn cut(&mut self, curve: &Curve) -> Result<()> {
        let (pieces, degree) = (curve.to_bezier()?, curve.degree());
        for first in (0..pieces.control_point_count() - 1).step_by(degree) {
            let at = |index| pieces.control_point(first + index);
            let (start, end) = (at(0), at(degree));
            if degree == 1 {
                self.travel("G1", &[('X', end[0]), ('Y', end[1])])?;
                continue;
            }
            // Raised to a cubic, a parabola's arms are two thirds as long.
            let share = degree as f64 / 3.0;
            let [i, j] = [0, 1].map(|axis| share * (at(1)[axis] - start[axis]));
            let [p, q] = [0, 1].map(|axis| share * (at(degree - 1)[axis] - end[axis]));
            self.travel("G5", &[('I', i), ('J', j), ('P', p), ('Q', q), ('X', end[0]), ('Y', end[1])])?;
        }
        Ok(())
    }

    fn travel(&mut self, code: &str, words: &[(char, f64)]) -> Result<()> {
        self.line(code, words, self.decimals)
    }

    fn set(&mut self, code: &str, letter: char, value: f64) -> Result<()> {
        self.line(code, &[(letter, value)], SETTING_DECIMALS.max(self.decimals))
    }

    fn line(&mut self, code: &str, words: &[(char, f64)], decimals: usize) -> Result<()> {
        let mut line = Short::of(code);
        for &(letter, value) in words {
            line.push(format_args!(" {letter}{}", rounded(value * self.scale, decimals)));
        }
        if line.len() > MAX_LINE || line.contains("inf") {
            let message = format_args!(
                "the numbers need more digits than fit a G-code line of {MAX_LINE} characters; use a wider tolerance, or move the part nearer the origin"
            );
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        writeln!(self.out, "{line}")
    }
}

/// With no exponent, which G-code lacks, no needless zero, and no sign on 0.
fn rounded(value: f64, decimals: usize) -> Short {
    let text = short!("{value:.decimals$}");
    let text = if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    Short::of(if text == "-0" { "0" } else { text })
}
