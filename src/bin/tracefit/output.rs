//! Curves as the text that the output flags ask for.

use crate::arguments::Output;
use crate::error::Result;
use std::path::Path;
use tracefit::{Curve, Format, Unit, Writer};

/// Share of the tolerance that G-code's rounding gets. Lines are then about half as long as they may be.
const GCODE_ROUNDING: f64 = 0.01;

/// The output flags, checked before any long work.
pub struct Printer<'a> {
    flags: &'a Output,
    pub format: Format,
    writer: Writer,
}

impl<'a> Printer<'a> {
    pub fn new(flags: &'a Output) -> Result<Self> {
        let mut writer = Writer::new();
        flags.feed_rate.map(|rate| writer.set_feed_rate(rate)).transpose()?;
        flags.safe_height.map(|z| writer.set_safe_height(z)).transpose()?;
        Ok(Self { flags, format: format(flags)?, writer })
    }

    /// Takes the format's rounding out of `tolerance`, and returns what is left for the fit.
    pub fn share(&mut self, tolerance: f64) -> f64 {
        if self.format != Format::Gcode {
            return tolerance;
        }
        self.writer.limit_rounding(GCODE_ROUNDING * tolerance);
        (1.0 - GCODE_ROUNDING) * tolerance
    }

    pub fn text(
        mut self,
        named: Vec<(Curve, String)>,
        file_unit: Unit,
        notes: &mut Vec<String>,
    ) -> Result<String> {
        let (flags, format) = (self.flags, self.format);
        let unit = flags.unit.unwrap_or(file_unit);
        let has_depth = |curve: &Curve| {
            curve.dimension() == 3
                && curve.control_points().chunks(3).any(|point| point[2] != curve.control_points()[2])
        };
        let remarks = [
            (
                file_unit != Unit::Unspecified && unit != file_unit,
                "--unit overrides the file's own unit; the numbers are not rescaled",
            ),
            (
                unit == Unit::Unspecified && [Format::Step, Format::Iges, Format::Gcode].contains(&format),
                "the coordinates are taken to be millimetres; --unit says otherwise",
            ),
            (
                format == Format::Svg && named.iter().any(|(curve, _)| has_depth(curve)),
                "SVG is flat: it shows the curves from above, without z",
            ),
            (
                format == Format::Gcode && named.len() > 1 && flags.safe_height.is_none(),
                "the tool does not rise between curves; --safe-height lifts it",
            ),
            (
                format != Format::Json && named.iter().any(|(curve, _)| !curve.channels().is_empty()),
                "channels are left out; only JSON holds them",
            ),
        ];
        notes
            .extend(remarks.into_iter().filter(|(applies, _)| *applies).map(|(_, remark)| remark.to_owned()));
        for (curve, name) in named {
            let parts = if flags.split_at_corners { curve.split_at_corners()? } else { vec![curve] };
            for part in parts {
                self.writer.add_curve(part, &name);
            }
        }
        let text = self.writer.set_unit(unit).write(format)?;
        if format == Format::Svg {
            // An SVG describes how it departs from the model's size and numbers.
            let described =
                text.lines().filter_map(|line| line.strip_prefix("<desc>")?.strip_suffix("</desc>"));
            notes.extend(described.map(str::to_owned));
        }
        Ok(text)
    }
}

fn format(flags: &Output) -> Result<Format> {
    match (flags.format, flags.path.as_deref().and_then(Path::extension)) {
        (Some(format), _) => Ok(format),
        (None, None) => Ok(Format::Json),
        (None, Some(extension)) => extension.to_str().and_then(Format::from_extension).ok_or_else(|| {
            let known = ".json, .step, .iges, .dxf, .svg or .gcode";
            format!("no format has the extension .{}; use {known}, or give --format", extension.display())
                .into()
        }),
    }
}
