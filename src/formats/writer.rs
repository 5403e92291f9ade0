//! The public face of the file formats.

use super::text::Text;
use super::{dxf, gcode, iges, json, step, svg};
use crate::options::bad_value;
use crate::{Curve, Error, ErrorKind, Result, Unit};

/// A file format. Only JSON holds channels and reports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// tracefit's own: every bit of each curve, its channels and its report.
    #[default]
    Json,
    /// ISO 10303-21, an AP214 wireframe.
    Step,
    /// IGES 5.3, entity 126.
    Iges,
    /// DXF 2007, `SPLINE` entities.
    Dxf,
    /// A path for each curve. A 3D curve is seen from above, without its z.
    Svg,
    /// LinuxCNC's `G5` moves, for curves that lie in an XY plane.
    Gcode,
}

impl Format {
    /// The format that a file name's extension stands for, given without its dot, in any case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "json" => Self::Json,
            "step" | "stp" => Self::Step,
            "iges" | "igs" => Self::Iges,
            "dxf" => Self::Dxf,
            "svg" => Self::Svg,
            "gcode" | "ngc" | "nc" => Self::Gcode,
            _ => return None,
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub curve: Curve,
    pub name: String,
}

/// Collects curves and writes them as the text of one file. Numbers keep every digit, and the same
/// curves always give the same bytes.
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
    pub(super) entries: Vec<Entry>,
    pub(super) unit: Unit,
    pub(super) feed_rate: Option<f64>,
    pub(super) safe_height: Option<f64>,
}

impl Writer {
    /// A writer with no curves and no unit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a curve. Its `name` may be empty, and may hold any character: a format that cannot
    /// carry one as plain text replaces it.
    pub fn add_curve(&mut self, curve: Curve, name: &str) -> &mut Self {
        self.entries.push(Entry { curve, name: name.to_owned() });
        self
    }

    /// Says what unit the coordinates are in.
    pub fn set_unit(&mut self, unit: Unit) -> &mut Self {
        self.unit = unit;
        self
    }

    /// G-code only: the cutting speed, in the coordinates' unit a minute. 100 mm a minute by default.
    pub fn set_feed_rate(&mut self, rate: f64) -> Result<&mut Self> {
        if !(rate > 0.0 && rate.is_finite()) {
            return Err(bad_value("the feed rate", rate, "positive and finite"));
        }
        self.feed_rate = Some(rate);
        Ok(self)
    }

    /// G-code only: the z to which the tool rises before each rapid move, which must be above every
    /// curve (a 2D curve is cut at z = 0). By default the tool does not rise, as on a laser cutter.
    pub fn set_safe_height(&mut self, z: f64) -> Result<&mut Self> {
        if !z.is_finite() {
            return Err(bad_value("the safe height", z, "finite"));
        }
        self.safe_height = Some(z);
        Ok(self)
    }

    /// The file's text, to be saved as UTF-8. Every format but JSON needs at least one curve, and
    /// curves of 2 or 3 dimensions.
    pub fn write(&self, format: Format) -> Result<String> {
        if format != Format::Json {
            self.check_geometry()?;
        }
        let mut out = Text::default();
        match format {
            Format::Json => json::write(self, &mut out),
            Format::Step => step::write(self, &mut out),
            Format::Iges => iges::write(self, &mut out),
            Format::Dxf => dxf::write(self, &mut out),
            Format::Svg => svg::write(self, &mut out),
            Format::Gcode => gcode::write(self, &mut out),
        }?;
        Ok(out.0)
    }

    fn check_geometry(&self) -> Result<()> {
        let refuse = |message| Err(Error::new(ErrorKind::Unsupported, message));
        if self.entries.is_empty() {
            return refuse("there is no curve to write".to_owned());
        }
        for (index, curve) in self.curves().enumerate() {
            if !(2..=3).contains(&curve.dimension()) {
                let dimension = curve.dimension();
                return refuse(format!(
                    "curve {index} has dimension {dimension}; only JSON holds other than 2 or 3"
                ));
            }
            // Formats subtract coordinates and convert their units.
            if curve.control_points().iter().any(|value| value.abs() > f64::MAX / 1e6) {
                return refuse(format!("curve {index} has coordinates too large for any format but JSON"));
            }
        }
        Ok(())
    }

    pub(super) fn curves(&self) -> impl Iterator<Item = &Curve> {
        self.entries.iter().map(|entry| &entry.curve)
    }
}
