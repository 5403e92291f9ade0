//! JSON, format 1. Members may be added; none is ever removed or changes its meaning.

use super::drawing::Drawing;
use super::text::{Text, shortest};
use crate::{Curve, Input, InventedCorner, Report, Result, SparseGap};
use std::fmt::{self, Display};

pub(super) fn write(drawing: &Drawing, out: &mut Text) -> Result<()> {
    let unit = OrNull(drawing.unit.symbol().map(Quoted));
    write!(out, "{{\n  \"format\": 1,\n  \"unit\": {unit},\n  \"curves\": [")?;
    for (index, entry) in drawing.entries.iter().enumerate() {
        write!(
            out,
            "{}\n    {{\n      \"name\": {}",
            if index == 0 { "" } else { "," },
            Quoted(&entry.name)
        )?;
        write_curve(&entry.curve, out)?;
        write!(out, "\n    }}")?;
    }
    write!(out, "\n  ]\n}}\n")
}

fn write_curve(curve: &Curve, out: &mut Text) -> Result<()> {
    let mut member = |name: &str, value: &dyn Display| write!(out, ",\n      \"{name}\": {value}");
    member("degree", &curve.degree())?;
    member("dimension", &curve.dimension())?;
    member("knots", &Numbers(curve.knots()))?;
    member("control_points", &Points(curve))?;
    member("seam", &OrNull(curve.seam()))?;
    member("channels", &"[")?;
    for (index, channel) in curve.channels().iter().enumerate() {
        let (comma, points) = (if index == 0 { "" } else { ", " }, Points(channel));
        write!(out, "{comma}{{\"dimension\": {}, \"control_points\": {points}}}", channel.dimension())?;
    }
    write!(out, "],\n      \"report\": ")?;
    match curve.report() {
        Some(report) => write_report(report, out),
        None => write!(out, "null"),
    }
}

fn write_report(report: &Report, out: &mut Text) -> Result<()> {
    write!(out, "{{\n        \"sample_count\": {}", report.sample_count)?;
    let mut member = |name: &str, value: &dyn Display| write!(out, ",\n        \"{name}\": {value}");
    member("max_distance", &Number(report.max_distance))?;
    member("max_distance_sample", &report.max_distance_sample)?;
    member("max_angle", &Number(report.max_angle))?;
    member("deviation", &Number(report.deviation))?;
    member("refiner_calls", &report.refiner_calls)?;
    member("stray_samples", &report.stray_samples)?;
    member("reordered_samples", &report.reordered_samples)?;
    member("repeated_points", &report.repeated_points)?;
    member("flipped_tangents", &report.flipped_tangents)?;
    member("replaced_tangents", &report.replaced_tangents)?;
    member("contradicted_tangents", &report.contradicted_tangents)?;
    member("missing_tangents", &report.missing_tangents)?;
    member("invented_corners", &Corners(&report.invented_corners))?;
    member("suggested_input", &Quoted(input_name(report.suggested_input)))?;
    member("has_grown", &report.has_grown)?;
    member("suggests_polyline", &report.suggests_polyline)?;
    member("acceptance_ratio", &OrNull(report.acceptance_ratio.map(Number)))?;
    member("parameters", &Numbers(&report.parameters))?;
    member("sparse_gaps", &Gaps(&report.sparse_gaps))?;
    member("channels", &"[")?;
    for (index, channel) in report.channels.iter().enumerate() {
        let (deviation, gaps) = (Number(channel.deviation), Gaps(&channel.sparse_gaps));
        write!(
            out,
            "{}{{\"deviation\": {deviation}, \"sparse_gaps\": {gaps}}}",
            if index == 0 { "" } else { ", " }
        )?;
    }
    write!(out, "]\n      }}")
}

fn input_name(input: Input) -> &'static str {
    match input {
        Input::Smooth => "smooth",
        Input::Polyline => "polyline",
        Input::Outline => "outline",
    }
}

// These three serve the command's JSON reader, and are not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
impl Curve {
    pub fn restore_report(&mut self, report: Report) {
        self.report = Some(report);
    }
}

#[cfg(feature = "cli")]
#[doc(hidden)]
impl SparseGap {
    pub fn restored(first_sample: usize, last_sample: usize, error: f64) -> Self {
        Self { first_sample, last_sample, error }
    }
}

#[cfg(feature = "cli")]
#[doc(hidden)]
impl InventedCorner {
    pub fn restored(sample: usize, point: [f64; 3]) -> Self {
        Self { sample, point }
    }
}

/// Invented corners, one a line.
struct Corners<'a>(&'a [InventedCorner]);

impl Display for Corners<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("[")?;
        for (index, corner) in self.0.iter().enumerate() {
            write!(f, "{}\n          ", if index == 0 { "" } else { "," })?;
            write!(f, "{{\"sample\": {}, \"point\": {}}}", corner.sample, Numbers(&corner.point))?;
        }
        f.write_str("]")
    }
}

/// Sparse gaps, one a line.
struct Gaps<'a>(&'a [SparseGap]);

impl Display for Gaps<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("[")?;
        for (index, gap) in self.0.iter().enumerate() {
            let (first, last, error) = (gap.first_sample, gap.last_sample, Number(gap.error));
            write!(f, "{}\n          ", if index == 0 { "" } else { "," })?;
            write!(f, "{{\"first_sample\": {first}, \"last_sample\": {last}, \"error\": {error}}}")?;
        }
        f.write_str("]")
    }
}

struct Number(f64);

impl Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.0.is_finite() { f.write_str(&shortest(self.0)) } else { f.write_str("null") }
    }
}

struct Numbers<'a>(&'a [f64]);

impl Display for Numbers<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("[")?;
        for (index, &value) in self.0.iter().enumerate() {
            write!(f, "{}{}", if index == 0 { "" } else { ", " }, Number(value))?;
        }
        f.write_str("]")
    }
}

/// A curve's control points, one a line.
struct Points<'a>(&'a Curve);

impl Display for Points<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (index, point) in self.0.control_points().chunks_exact(self.0.dimension()).enumerate() {
            write!(f, "{}\n        {}", if index == 0 { "[" } else { "," }, Numbers(point))?;
        }
        f.write_str("\n      ]")
    }
}

struct OrNull<T>(Option<T>);

impl<T: Display> Display for OrNull<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Some(value) => value.fmt(f),
            None => f.write_str("null"),
        }
    }
}

/// A string in ASCII, so that it survives a reader that assumes the wrong encoding.
struct Quoted<'a>(&'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("\"")?;
        for unit in self.0.encode_utf16() {
            match u8::try_from(unit) {
                Ok(byte @ (b'"' | b'\\')) => write!(f, "\\{}", char::from(byte)),
                Ok(byte @ b' '..=b'~') => write!(f, "{}", char::from(byte)),
                _ => write!(f, "\\u{unit:04x}"),
            }?;
        }
        f.write_str("\"")
    }
}
