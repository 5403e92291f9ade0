//! What the user is told of a fit.

use crate::read::Trace;
use tracefit::{Curve, Report};

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn line(curves: &[Curve], tolerance: f64) -> String {
    let reports = || curves.iter().filter_map(Curve::report);
    format!(
        "{}, {} -> {}, largest distance {:.2e} (tolerance {tolerance:e})",
        counted(curves.len(), "curve"),
        counted(reports().map(|report| report.sample_count).sum(), "sample"),
        counted(curves.iter().map(Curve::control_point_count).sum(), "control point"),
        reports().map(|report| report.max_distance).fold(0.0, f64::max),
    )
}

/// What the reports say that the user may want to act on.
pub fn notes(curves: &[Curve], traces: &[Trace]) -> Vec<String> {
    let reports = || curves.iter().zip(traces).filter_map(|(curve, trace)| Some((curve.report()?, trace)));
    let total = |count: fn(&Report) -> usize| reports().map(|(report, _)| count(report)).sum::<usize>();
    let mut notes = Vec::new();
    let gaps = reports().flat_map(|(report, trace)| report.sparse_gaps.iter().map(move |gap| (gap, trace)));
    if let Some((worst, trace)) = gaps.max_by(|a, b| a.0.error.total_cmp(&b.0.error)) {
        let line = trace.samples.get(worst.first_sample).map_or(0, |sample| sample.line);
        notes.push(format!(
            "samples are too sparse for the tolerance in {}; between them the path is uncertain by up to {:.1e}{}",
            counted(total(|report| report.sparse_gaps.len()), "place"),
            worst.error,
            if line > 0 { format!(" (from line {line})") } else { String::new() },
        ));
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
