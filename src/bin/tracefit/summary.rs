//! What the user is told of a fit.

use crate::arguments::{Fit, INPUTS};
use crate::options;
use crate::read::Trace;
use tracefit::{Curve, Effort, Input, Method, Report, SparseGap};

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn line(curves: &[Curve], traces: &[Trace], tolerance: f64, budget: Option<usize>) -> String {
    let reports = || curves.iter().zip(traces).filter_map(|(curve, trace)| Some((curve.report()?, trace)));
    let distance = reports().map(|(report, _)| report.max_distance).fold(0.0, f64::max);
    let deviation = reports().map(|(report, trace)| report.deviation + trace.deviation).fold(0.0, f64::max);
    let between = match deviation {
        f64::INFINITY => ", unknown between samples".to_owned(),
        _ => format!(", up to {deviation:.2e} between samples"),
    };
    let goal = match budget {
        Some(count) if distance > tolerance => {
            format!("the closest found with {count} control points a curve")
        }
        _ => format!("tolerance {tolerance:e}"),
    };
    format!(
        "{}, {} -> {}, largest distance {distance:.2e}{between} ({goal})",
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
        (total(|report| report.flipped_tangents), total(|report| report.contradicted_tangents));
    if flipped + replaced > 0 {
        notes.push(format!("tangents turned round: {flipped}; replaced by an estimate: {replaced}"));
    }
    let invented = reports()
        .flat_map(|(report, trace)| report.invented_corners.iter().map(move |corner| (corner, trace)));
    if let Some((first, trace)) = invented.clone().next() {
        let line = trace.samples.get(first.sample).map_or(0, |sample| sample.line);
        let place = if line > 0 { format!(" (the first after line {line})") } else { String::new() };
        notes.push(format!("corners put between two samples: {}{place}", invented.count()));
    }
    notes
}

/// Which input kind was chosen or would suit better, and what to try for a curve that grew. `inputs` are the kinds used.
pub fn advice(flags: &Fit, curves: &[Curve], traces: &[Trace], inputs: &[Input]) -> Vec<String> {
    let reports = || curves.iter().enumerate().filter_map(|(index, curve)| Some((index, curve.report()?)));
    let which = |count: usize| {
        if curves.len() == 1 { String::new() } else { format!(" of {}", counted(count, "curve")) }
    };
    let was_chosen = |index: usize| inputs[index] != options::input(flags, &traces[index]);
    let mut notes = Vec::new();
    for (name, input) in INPUTS {
        let looks = match input {
            Input::Polyline => "noisy or angular",
            Input::Outline => "like a drawing's lines and curves",
            _ => "smooth",
        };
        let chosen = (0..curves.len()).filter(|&index| was_chosen(index) && inputs[index] == input).count();
        if chosen > 0 {
            let which = which(chosen);
            notes.push(format!("the points{which} look {looks}, so they were fitted as --input {name}; --input smooth overrides that"));
        }
        let suits = |(index, report): &(usize, &Report)| {
            let suggested = if report.suggests_polyline { Input::Polyline } else { report.suggested_input };
            suggested == input && inputs[*index] != input && !was_chosen(*index)
        };
        let suited = reports().filter(suits).count();
        if suited > 0 {
            let gain = if input == Input::Outline {
                "keep its straights and corners"
            } else {
                "give a smaller curve"
            };
            notes.push(format!("the points{} look {looks}; --input {name} may {gain}", which(suited)));
        }
    }
    let is_widened = |(_, report): (usize, &Report)| {
        flags.tolerance.is_none_or(|tolerance| report.max_distance > tolerance)
    };
    if flags.control.control_points.is_some() && flags.fitting.effort.is_none() && reports().any(is_widened) {
        notes.push("--effort compact may come closer with as many control points".to_owned());
    }
    let grown = || reports().filter(|(_, report)| report.has_grown);
    let is_chosen_size = flags.control.control_points.is_some() || flags.control.shared_knots;
    if grown().next().is_some()
        && !is_chosen_size
        && flags.classic.method.unwrap_or_default() == Method::Default
    {
        let samples = counted(grown().map(|(_, report)| report.sample_count).sum(), "sample");
        let size: usize = grown().map(|(index, _)| curves[index].control_point_count()).sum();
        let compact = if flags.fitting.effort == Some(Effort::Compact) { "" } else { " or --effort compact" };
        let has_polyline = grown().any(|(index, _)| inputs[index] == Input::Polyline);
        let lines = if has_polyline { ", or --method douglas-peucker if straight lines will do" } else { "" };
        notes.push(format!(
            "the fit{} holds more than went in: {samples} became {size} control points; try a wider --tolerance{compact}{lines}",
            which(grown().count())
        ));
    }
    notes
}
