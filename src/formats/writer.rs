//! The public face of the file formats.

use super::drawing::{Drawing, Entry};
use super::text::Text;
use super::unit::Unit;
use super::{dxf, gcode, iges, json, step, svg};
use crate::options::bad_value;
use crate::{Curve, Error, ErrorKind, Result};

/// A file format. Only JSON holds channels and reports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// tracefit's own: every bit of each curve, its channels and its report.
    #[default]
    Json,
    /// ISO 10303-21, an AP214 wireframe. A loop, or a curve with corners, is a composite of smooth parts.
    Step,
    /// IGES 5.3, entity 126. A loop, or a curve with corners, is a composite of smooth parts.
    Iges,
    /// DXF 2007, `SPLINE` entities.
    Dxf,
    /// A path for each curve, up to degree 3. A 3D curve is seen from above, without its z.
    Svg,
    /// `G5` moves, for curves up to degree 3 that lie in an XY plane. Coordinates are rounded to the tenth
    /// digit of the largest, so that a line fits Marlin's 95 characters.
    Gcode,
}

impl Format {
    /// The format that a file name's extension stands for, given without its dot, in any case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        let known = [
            ("json", Self::Json),
            ("step", Self::Step),
            ("stp", Self::Step),
            ("iges", Self::Iges),
            ("igs", Self::Iges),
            ("dxf", Self::Dxf),
            ("svg", Self::Svg),
            ("gcode", Self::Gcode),
            ("ngc", Self::Gcode),
            ("nc", Self::Gcode),
        ];
        known.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(extension)).map(|(_, format)| format)
    }
}

/// Collects curves and writes them as the text of one file. Numbers keep every digit, except in
/// G-code, and the same curves always give the same bytes.
///
/// ```
/// use tracefit::{Curve, Format, Unit, Writer};
///
/// let line = Curve::new(1, 2, vec![0.0, 0.0, 1.0, 1.0], vec![0.0, 0.0, 3.0, 4.0])?;
/// let step = Writer::new().set_unit(Unit::Inch).add_curve(line, "edge").write(Format::Step)?;
/// assert!(step.contains("B_SPLINE_CURVE_WITH_KNOTS('edge'"));
/// # Ok::<(), tracefit::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Writer {
    drawing: Drawing,
    gcode: gcode::Settings,
}

impl Writer {
    /// A writer with no curves and no unit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a curve. Its `name` may be empty, and may hold any character: a format that cannot
    /// carry one as plain text replaces it.
    pub fn add_curve(&mut self, curve: Curve, name: &str) -> &mut Self {
        self.drawing.entries.push(Entry { curve, name: name.to_owned() });
        self
    }

    /// As `add_curve`, with a name that may not be UTF-8. It fails where that would abort for want of memory.
    pub(crate) fn try_add_curve(&mut self, curve: Curve, name: &[u8]) -> Result<()> {
        let mut text = Text::default();
        for chunk in name.utf8_chunks() {
            write!(text, "{}{}", chunk.valid(), if chunk.invalid().is_empty() { "" } else { "\u{fffd}" })?;
        }
        self.drawing.entries.try_reserve(1)?;
        self.drawing.entries.push(Entry { curve, name: text.0 });
        Ok(())
    }

    /// Says what unit the coordinates are in.
    pub fn set_unit(&mut self, unit: Unit) -> &mut Self {
        self.drawing.unit = unit;
        self
    }

    /// G-code only: the cutting speed, in the coordinates' unit a minute. 100 mm a minute by default.
    pub fn set_feed_rate(&mut self, rate: f64) -> Result<&mut Self> {
        if !(rate > 0.0 && rate.is_finite()) {
            return Err(bad_value("the feed rate", rate, "positive and finite"));
        }
        self.gcode.feed_rate = Some(rate);
        Ok(self)
    }

    /// G-code only: the z to which the tool rises before each rapid move, which must be above every
    /// curve (a 2D curve is cut at z = 0). By default the tool does not rise, as on a laser cutter.
    pub fn set_safe_height(&mut self, z: f64) -> Result<&mut Self> {
        if !z.is_finite() {
            return Err(bad_value("the safe height", z, "finite"));
        }
        self.gcode.safe_height = Some(z);
        Ok(self)
    }

    /// G-code only: writes the fewest digits that move no curve by more than `distance`. This serves the
    /// command, which knows the fit's tolerance, and is not part of the library's interface.
    #[cfg(feature = "cli")]
    #[doc(hidden)]
    pub fn limit_rounding(&mut self, distance: f64) {
        self.gcode.max_rounding = Some(distance);
    }

    /// The file's text, to be saved as UTF-8. Every format but JSON needs at least one curve, and
    /// curves of 2 or 3 dimensions.
    pub fn write(&self, format: Format) -> Result<String> {
        if format != Format::Json {
            self.check_geometry()?;
        }
        let mut out = Text::default();
        match format {
            Format::Json => json::write(&self.drawing, &mut out),
            Format::Step => step::write(&self.drawing, &mut out),
            Format::Iges => iges::write(&self.drawing, &mut out),
            Format::Dxf => dxf::write(&self.drawing, &mut out),
            Format::Svg => svg::write(&self.drawing, &mut out),
            Format::Gcode => gcode::write(&self.drawing, &self.gcode, &mut out),
        }?;
        Ok(out.0)
    }

    fn check_geometry(&self) -> Result<()> {
        let refuse = |message: std::fmt::Arguments| Err(Error::new(ErrorKind::Unsupported, message));
        if self.drawing.entries.is_empty() {
            return refuse(format_args!("there is no curve to write"));
        }
        for (index, curve) in self.drawing.curves().enumerate() {
            if !(2..=3).contains(&curve.dimension()) {
                let dimension = curve.dimension();
                return refuse(format_args!(
                    "curve {index} has dimension {dimension}; only JSON holds other than 2 or 3"
                ));
            }
            // Formats subtract coordinates and convert their units.
            if curve.control_points().iter().any(|value| value.abs() > f64::MAX / 1e6) {
                return refuse(format_args!(
                    "curve {index} has coordinates too large for any format but JSON"
                ));
            }
        }
        Ok(())
    }
}
