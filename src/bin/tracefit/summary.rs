//! What the user is told of a fit.

use crate::read::Trace;
use tracefit::{Curve, Report, SparseGap};

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn line(curves: &[Curve], traces: &[Trace], tolerance: f64) -> String {
    let reports = || curves.iter().zip(traces).filter_map(|(curve, trace)| Some((curve.report()?, trace)));
    let distance = reports().map(|(report, _)| report.max_distance).fold(0.0, f64::max);
    let deviation = reports().map(|(report, trace)| report.deviation + trace.deviation).fold(0.0, f64::max);
    let between = match deviation {
        f64::INFINITY => ", unknown between samples".to_owned(),
        _ => format!(", up to {deviation:.2e} between samples"),
    };
    format!(
        "{}, {} -> {}, largest distance {distance:.2e}{between} (tolerance {tolerance:e})",
        counted(curves.len(), "curve"),
        counted(reports().map(|(report, _)| report.sample_count).sum(), "sample"),
        counted(curves.iter().map(Curve::control_point_count).sum(), "control point"),
    )
}

/// The worst of the sparse gaps of `what`, if it has any.
fn sparseness<'a>(
    what: &str,
    gaps: impl Iterator<Item = (&'a SparseGap, &'a Trace)> + Clone,
) -> Option<String> {
    let (worst, trace) = gaps.clone().max_by(|a, b| a.0.error.total_cmp(&b.0.error))?;
    let line = trace.samples.get(worst.first_sample).map_or(0, |sample| sample.line);
    Some(format!(
        "samples are too sparse for the tolerance in {}; between them {what} is {}{}",
        counted(gaps.count(), "place"),
        if worst.error.is_finite() {
            format!("uncertain by up to {:.1e}", worst.error)
        } else {
            "unknown".to_owned()
        },
        if line > 0 { format!(" (from line {line})") } else { String::new() },
    ))
}

/// What the reports say that the user may want to act on.
pub fn notes(curves: &[Curve], traces: &[Trace]) -> Vec<String> {
    let reports = || curves.iter().zip(traces).filter_map(|(curve, trace)| Some((curve.report()?, trace)));
    let total = |count: fn(&Report) -> usize| reports().map(|(report, _)| count(report)).sum::<usize>();
    let mut notes = Vec::new();
    let gaps = reports().flat_map(|(report, trace)| report.sparse_gaps.iter().map(move |gap| (gap, trace)));
    notes.extend(sparseness("the path", gaps));
    for index in 0..reports().map(|(report, _)| report.channels.len()).max().unwrap_or(0) {
        let channels = reports().filter_map(|(report, trace)| Some((report.channels.get(index)?, trace)));
        let gaps =
            channels.flat_map(|(channel, trace)| channel.sparse_gaps.iter().map(move |gap| (gap, trace)));
        notes.extend(sparseness(&format!("channel {index}"), gaps));
    }
    let reordered = total(|report| report.reordered_samples);
    if reordered > 0 {
        notes.push(format!("samples that stepped back, and were put in order: {reordered}"));
    }
    let (flipped, replaced) =
        (total(|report| report.flipped_tangents), total(|report| report.replaced_tangents));
    if flipped + replaced > 0 {
        notes.push(format!("tangents turned round: {flipped}; replaced by an estimate: {replaced}"));
    }
    if total(|report| report.suggests_polyline.into()) > 0 {
        notes.push("the points look noisy; --input polyline may give a smaller curve".to_owned());
    }
    notes
}
