//! Reads the JSON that the library writes. Members that a later release adds are passed over.

use crate::arguments::INPUTS;
use crate::error::Result;
use crate::read::{decode, located, quoted};
use serde::Deserialize;
use tracefit::{ChannelReport, Curve, Input, InventedCorner, Report, SparseGap, Unit};

/// The newest format that this release reads.
const FORMAT: u64 = 1;

#[derive(Deserialize)]
#[serde(expecting = "an object with a \"format\"")]
struct Version {
    format: Option<u64>,
}

#[derive(Deserialize)]
struct Document {
    unit: Option<String>,
    curves: Vec<SavedCurve>,
}

#[derive(Deserialize)]
struct SavedCurve {
    name: Option<String>,
    degree: usize,
    knots: Vec<f64>,
    control_points: Vec<Vec<f64>>,
    seam: Option<usize>,
    #[serde(default)]
    channels: Vec<SavedChannel>,
    report: Option<SavedReport>,
}

#[derive(Deserialize)]
struct SavedChannel {
    control_points: Vec<Vec<f64>>,
}

/// A measure that is not finite is saved as null.
#[derive(Default, Deserialize)]
#[serde(default)]
struct SavedReport {
    sample_count: usize,
    deviation: Option<f64>,
    channels: Vec<SavedChannelReport>,
    refiner_calls: usize,
    stray_samples: usize,
    reordered_samples: usize,
    max_distance: Option<f64>,
    max_distance_sample: usize,
    max_angle: Option<f64>,
    sparse_gaps: Vec<SavedGap>,
    repeated_points: usize,
    flipped_tangents: usize,
    replaced_tangents: usize,
    contradicted_tangents: usize,
    missing_tangents: usize,
    invented_corners: Vec<SavedCorner>,
    suggested_input: String,
    has_grown: bool,
    suggests_polyline: bool,
    parameters: Vec<f64>,
    acceptance_ratio: Option<f64>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct SavedChannelReport {
    deviation: Option<f64>,
    sparse_gaps: Vec<SavedGap>,
}

#[derive(Deserialize)]
struct SavedGap {
    first_sample: usize,
    last_sample: usize,
    error: Option<f64>,
}

#[derive(Deserialize)]
struct SavedCorner {
    sample: usize,
    point: [f64; 3],
}

/// The file's unit, and its curves with their names.
pub fn read(bytes: &[u8]) -> Result<(Unit, Vec<(Curve, String)>)> {
    const NOT_OURS: &str = "convert takes the JSON that `tracefit fit` writes";
    let (text, _) = decode(bytes, None)?;
    let version: Version =
        serde_json::from_str(&text).map_err(|error| format!("{}; {NOT_OURS}", located(&error, 1)))?;
    match version.format {
        Some(FORMAT) => {}
        Some(0) | None => return Err(format!("there is no \"format\": {FORMAT}; {NOT_OURS}").into()),
        Some(newer) => {
            return Err(format!(
                "this is format {newer}, from a newer tracefit; this one reads format {FORMAT}, so upgrade it"
            )
            .into());
        }
    }
    let document: Document = serde_json::from_str(&text).map_err(|error| located(&error, 1))?;
    let unit = document.unit.map(|symbol| {
        Unit::from_symbol(&symbol).ok_or_else(|| format!("{} is not a known unit", quoted(&symbol)))
    });
    let rebuilt = |(index, saved): (usize, SavedCurve)| {
        saved.rebuild().map_err(|error| format!("curve {index}: {error}").into())
    };
    Ok((
        unit.transpose()?.unwrap_or_default(),
        document.curves.into_iter().enumerate().map(rebuilt).collect::<Result<_>>()?,
    ))
}

impl SavedCurve {
    fn rebuild(self) -> Result<(Curve, String)> {
        let (dimension, control_points) = packed(&self.control_points)?;
        let mut curve = Curve::new(self.degree, dimension, self.knots, control_points)?;
        for channel in &self.channels {
            let (dimension, control_points) = packed(&channel.control_points)?;
            curve.add_channel(dimension, control_points)?;
        }
        curve.set_seam(self.seam)?;
        if let Some(saved) = self.report {
            curve.restore_report(saved.rebuild());
        }
        Ok((curve, self.name.unwrap_or_default()))
    }
}

impl SavedReport {
    /// An older file has no deviation, which is then as unknown as one that the samples cannot tell.
    fn rebuild(self) -> Report {
        let gap = |gap: &SavedGap| {
            SparseGap::restored(gap.first_sample, gap.last_sample, gap.error.unwrap_or(f64::INFINITY))
        };
        let channel = |saved: &SavedChannelReport| {
            let mut channel = ChannelReport::default();
            channel.deviation = saved.deviation.unwrap_or(f64::INFINITY);
            channel.sparse_gaps = saved.sparse_gaps.iter().map(gap).collect();
            channel
        };
        let mut report = Report::default();
        report.sample_count = self.sample_count;
        report.max_distance = self.max_distance.unwrap_or(f64::NAN);
        report.max_distance_sample = self.max_distance_sample;
        report.max_angle = self.max_angle.unwrap_or(f64::NAN);
        report.repeated_points = self.repeated_points;
        report.flipped_tangents = self.flipped_tangents;
        report.replaced_tangents = self.replaced_tangents;
        report.contradicted_tangents = self.contradicted_tangents;
        report.missing_tangents = self.missing_tangents;
        report.invented_corners = self
            .invented_corners
            .iter()
            .map(|corner| InventedCorner::restored(corner.sample, corner.point))
            .collect();
        let implied = if self.suggests_polyline { Input::Polyline } else { Input::Smooth };
        report.suggested_input = INPUTS
            .iter()
            .find(|(name, _)| *name == self.suggested_input)
            .map_or(implied, |&(_, input)| input);
        report.has_grown = self.has_grown;
        report.suggests_polyline = self.suggests_polyline;
        report.parameters = self.parameters;
        report.acceptance_ratio = self.acceptance_ratio;
        report.deviation = self.deviation.unwrap_or(f64::INFINITY);
        report.refiner_calls = self.refiner_calls;
        report.stray_samples = self.stray_samples;
        report.reordered_samples = self.reordered_samples;
        report.sparse_gaps = self.sparse_gaps.iter().map(gap).collect();
        report.channels = self.channels.iter().map(channel).collect();
        report
    }
}

/// The points' dimension, and their coordinates one after another.
fn packed(points: &[Vec<f64>]) -> Result<(usize, Vec<f64>)> {
    let dimension = points.first().ok_or("there are no control points")?.len();
    match points.iter().position(|point| point.len() != dimension) {
        Some(index) => {
            Err(format!("control point {index} does not have the {dimension} values of the first").into())
        }
        None => Ok((dimension, points.concat())),
    }
}
