//! G-code as LinuxCNC reads it. In `G5 I J P Q X Y`, (I, J) runs from the start of a cubic Bézier
//! piece to its first inner control point, and (P, Q) from its end (X, Y) to the second.

use super::extent::{Extent, points};
use super::text::{Text, one_line};
use crate::{Curve, Error, ErrorKind, Result, Unit, Writer};

/// Millimetres a minute: slow enough to do no harm to a user who gave none.
const DEFAULT_FEED_RATE: f64 = 100.0;

/// Characters. LinuxCNC's line buffer holds 255, with the line end.
const MAX_LINE: usize = 252;

/// Characters of a name, so that its comment fits the 80 of a small controller's line.
const MAX_NAME: usize = 60;

struct Program<'a> {
    out: &'a mut Text,
    /// From the curves' unit to the program's, which is the inch or the millimetre.
    scale: f64,
    /// Decimal places that keep all 17 digits of the largest coordinate.
    decimals: usize,
}

pub(super) fn write(writer: &Writer, out: &mut Text) -> Result<()> {
    let (scale, unit_code) = match writer.unit {
        Unit::Inch => (1.0, "G20"),
        Unit::Foot => (12.0, "G20"),
        unit => (unit.millimetres(), "G21"),
    };
    let largest = Extent::of(writer.curves()).largest_coordinate() * scale;
    let decimals = (17.0 - libm::floor(libm::log10(largest))).clamp(0.0, MAX_LINE as f64) as usize;
    let mut program = Program { out, scale, decimals };

    writeln!(program.out, "G17 {unit_code} G40 G90")?;
    program
        .line("G94", &[('F', writer.feed_rate.unwrap_or(DEFAULT_FEED_RATE / writer.unit.millimetres()))])?;
    let rise = |program: &mut Program| writer.safe_height.map_or(Ok(()), |z| program.line("G0", &[('Z', z)]));
    for (index, entry) in writer.entries.iter().enumerate() {
        let [x, y, z] = start_of_cut(&entry.curve, index, writer.safe_height)?;
        writeln!(program.out, "({})", comment(index, &entry.name))?;
        rise(&mut program)?;
        program.line("G0", &[('X', x), ('Y', y)])?;
        if entry.curve.dimension() == 3 || writer.safe_height.is_some() {
            program.line("G1", &[('Z', z)])?;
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
        let message = format!(
            "curve {index} does not lie in an XY plane (its control points' z runs from {low} to {high}), and G-code's G5 moves only in one"
        );
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    if let Some(safe) = safe_height.filter(|&safe| safe <= high) {
        let message =
            format!("the safe height is {safe}; it must be above curve {index}, which is at z = {high}");
        return Err(Error::new(ErrorKind::OptionValue, message));
    }
    Ok(points(curve).next().unwrap_or_default())
}

/// A comment that starts with `MSG,` or `PROBEOPEN` is a command, a bracket ends one, and some
/// controllers act on `!`, `?` or `~` wherever they stand. So the number comes first, and only plain
/// characters follow.
fn comment(index: usize, name: &str) -> String {
    let name =
        one_line(name, MAX_NAME).replace(|c: char| !c.is_ascii_alphanumeric() && !" +-./_".contains(c), "_");
    format!("curve {index} {name}").trim_end().to_owned()
}

impl Program<'_> {
    fn cut(&mut self, curve: &Curve) -> Result<()> {
        let (pieces, degree) = (curve.to_bezier()?, curve.degree());
        for first in (0..pieces.control_point_count() - 1).step_by(degree) {
            let at = |index| pieces.control_point(first + index);
            let (start, end) = (at(0), at(degree));
            if degree == 1 {
                self.line("G1", &[('X', end[0]), ('Y', end[1])])?;
                continue;
            }
            // Raised to a cubic, a parabola's arms are two thirds as long.
            let share = degree as f64 / 3.0;
            let [i, j] = [0, 1].map(|axis| share * (at(1)[axis] - start[axis]));
            let [p, q] = [0, 1].map(|axis| share * (at(degree - 1)[axis] - end[axis]));
            self.line("G5", &[('I', i), ('J', j), ('P', p), ('Q', q), ('X', end[0]), ('Y', end[1])])?;
        }
        Ok(())
    }

    fn line(&mut self, code: &str, words: &[(char, f64)]) -> Result<()> {
        let mut line = code.to_owned();
        for &(letter, value) in words {
            // G-code has no exponents. Adding zero turns -0 into 0.
            let value = value * self.scale + 0.0;
            let (shortest, rounded) = (format!("{value}"), format!("{value:.*}", self.decimals));
            line += &format!(" {letter}{}", if rounded.len() < shortest.len() { rounded } else { shortest });
        }
        if line.len() > MAX_LINE || line.contains("inf") {
            let message =
                format!("the numbers are too large or too small for a G-code line of {MAX_LINE} characters");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        writeln!(self.out, "{line}")
    }
}
