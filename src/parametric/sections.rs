//! Sections as targets on one parameter, from 0 to 1.
//!
//! Each is first fitted alone, by a close quintic whose parameter is length along the path. That curve is
//! then stretched evenly between its corners, so that corners which correspond fall on the same knot.

use super::polynomial::{Values, part};
use super::target::{Anchor, Target, frame_of};
use crate::geometry::segment::lerp;
use crate::geometry::vector::{angle_between, padded};
use crate::held::Held;
use crate::memory::{try_collect, try_push, try_with_capacity};
use crate::samples::{Mark, Rows};
use crate::{Continuity, Curve, Effort, Error, ErrorKind, Input, Options, Report, Result};
use std::iter::once;

/// The share of the tolerance for the first fit. It costs a cubic 3% more spans. A polyline's is larger, to
/// smooth its noise.
const SHARE: f64 = 1.0 / 8.0;
const POLYLINE_SHARE: f64 = 1.0 / 2.0;

/// The most of the tolerance that is left for how far the first fit may be from the truth.
const ROOM: f64 = 0.75;

/// Where the sections have different numbers of corners, those within this share of their lengths correspond.
const CORNER_DRIFT: f64 = 1.0 / 64.0;

fn share(options: &Options) -> f64 {
    if options.input == Input::Polyline { POLYLINE_SHARE } else { SHARE }
}

/// The options of a section's first fit.
pub(crate) fn first_options(options: &Options) -> Options {
    let mut first = Options { degree: 5, strict: false, keep_parameters: true, ..options.clone() };
    first.set_effort(Effort::Fast).set_continuity(Continuity::C1).scale_tolerances(share(options));
    Options { max_control_points: usize::MAX, ..first }
}

/// Refuses a first fit that leaves a strict one no room.
pub(crate) fn check_section(options: &Options, curve: &Curve) -> Result<()> {
    let Some(report) = curve.report().filter(|_| options.strict) else { return Ok(()) };
    let channels = report.channels.iter().zip(options.channels.iter());
    let mut groups = once((report.deviation, &report.sparse_gaps, options.tolerance))
        .chain(channels.map(|(found, channel)| (found.deviation, &found.sparse_gaps, channel.tolerance)));
    groups.find(|&(deviation, _, tolerance)| deviation > ROOM * tolerance).map_or(Ok(()), |(_, gaps, _)| {
        let worst = gaps.iter().max_by(|a, b| a.error.total_cmp(&b.error)).map_or(0, |gap| gap.first_sample);
        Err(Error::at(ErrorKind::CannotFit, worst, "a strict fit needs closer samples after it"))
    })
}

/// A target for each section: its options, its samples and its first fit.
pub(crate) fn section_targets<'a>(sections: Vec<(Options, &'a Held, Curve)>) -> Result<Vec<Target<'a>>> {
    let mut stops = try_with_capacity(sections.len())?;
    for (_, _, curve) in &sections {
        stops.push(stops_of(curve, curve.domain().1)?);
    }
    align(&mut stops)?;
    let mut targets = try_with_capacity(sections.len())?;
    for ((options, samples, curve), stops) in sections.into_iter().zip(&stops) {
        targets.push(target(&options, samples, curve, stops)?);
    }
    Ok(targets)
}

/// The target of one section by itself, on its first fit's parameter. If it `rounds_corners`, only the marked ones stay.
pub(crate) fn length_target<'a>(
    options: &Options,
    samples: &'a Held,
    curve: Curve,
    rounds_corners: bool,
) -> Result<Target<'a>> {
    let (mut stops, (start, end)) = (stops_of(&curve, 1.0)?, curve.domain());
    if let Some(report) = curve.report().filter(|_| rounds_corners) {
        let is_marked = |t: f64| samples.marks_at(&report.parameters, t).any(|own| own.mark != Mark::Pinned);
        stops.retain(|&[t, _]| t == start || t == end || is_marked(t));
    }
    let mut target = target(options, samples, curve, &stops)?;
    for pin in samples.marks.iter().filter(|marked| marked.mark == Mark::Pinned) {
        let t = target.parameters[pin.sample];
        let (piece, place) = (target.piece_at(t), target.anchors.partition_point(|anchor| anchor.t < t));
        if target.anchors[place].t != t {
            // Where the first fit has a corner, the pin's tangent holds on one side only.
            let sides = [target.piece_at(t.next_down()), piece].map(|piece| target.slopes(piece, t));
            let tangent = padded(&samples.tangent(pin.sample).unwrap_or(&[0.0; 3])[..options.dimension]);
            let sines = sides.map(|slopes| libm::sin(angle_between(target.frame.geometry(slopes), tangent)));
            let (values, slopes) =
                (target.values(piece, t), [Some(sides[usize::from(sines[1] < sines[0])]); 2]);
            target.anchors.try_reserve(1)?;
            target.anchors.insert(place, Anchor { t, values, is_corner: false, slopes });
        }
    }
    Ok(target)
}

/// For a first fit's ends and corners, its own parameter and the target's, which counts in this `unit`.
fn stops_of(curve: &Curve, unit: f64) -> Result<Vec<[f64; 2]>> {
    let corners = curve.distinct_knots().filter(|&(_, times)| times >= curve.degree);
    try_collect(corners.map(|(knot, _)| [knot, knot / unit]))
}

/// Moves the corners that correspond to their mean place.
fn align(stops: &mut [Vec<[f64; 2]>]) -> Result<()> {
    let are_alike = stops.iter().all(|own| own.len() == stops[0].len());
    // For each section, its next corner; and what that is matched by, if it has one.
    let mut next = try_collect(stops.iter().map(|_| 1))?;
    let key = |own: &[[f64; 2]], stop: usize| match stop + 1 < own.len() {
        true if are_alike => stop as f64,
        true => own[stop][1],
        false => f64::INFINITY,
    };
    // Each round takes at least one corner.
    loop {
        let first = stops.iter().zip(&next).map(|(own, &stop)| key(own, stop)).fold(f64::INFINITY, f64::min);
        if first.is_infinite() {
            return Ok(());
        }
        let is_matched = |own: &[[f64; 2]], stop: usize| key(own, stop) <= first + CORNER_DRIFT;
        let matched = stops.iter().zip(&next).filter(|&(own, &stop)| is_matched(own, stop));
        let (sum, count) =
            matched.fold((0.0, 0.0), |(sum, count), (own, &stop)| (sum + own[stop][1], count + 1.0));
        for (own, stop) in stops.iter_mut().zip(&mut next) {
            if is_matched(own, *stop) {
                // Corners that are matched by their places could pass a close neighbour.
                let mean: f64 = sum / count;
                if are_alike || (own[*stop - 1][1] < mean && mean < own[*stop + 1][1]) {
                    own[*stop][1] = mean;
                }
                *stop += 1;
            }
        }
    }
}

fn target<'a>(
    options: &Options,
    samples: &'a Held,
    mut curve: Curve,
    stops: &[[f64; 2]],
) -> Result<Target<'a>> {
    let (frame, mut report) = (frame_of(options), curve.report.take().unwrap_or_default());
    let shared = |t: f64| {
        let stop = stops[1..stops.len() - 1].partition_point(|stop| stop[0] <= t);
        let (from, to) = (stops[stop], stops[stop + 1]);
        lerp(from[1], to[1], (t - from[0]) / (to[0] - from[0])).clamp(from[1], to[1])
    };
    let axes = || {
        once(&curve).chain(&curve.channels).flat_map(|part| (0..part.dimension).map(move |axis| (part, axis)))
    };
    let control_point = |index: usize| {
        let mut values = Values::zeros();
        values
            .iter_mut()
            .zip(axes())
            .for_each(|(value, (part, axis))| *value = part.control_point(index)[axis]);
        values
    };
    let doubts = take_doubts(options, &mut report);
    let mut target = Target {
        samples,
        parameters: try_collect(report.parameters.iter().map(|&t| shared(t)))?,
        breaks: try_collect(once(0.0))?,
        pieces: Vec::new(),
        doubts: Vec::new(),
        room: 1.0,
        anchors: Vec::new(),
        ends: [0, curve.control_point_count() - 1].map(control_point),
        report,
        frame,
    };
    // A surface's derivatives are known at the samples, so each of those then ends a piece too.
    let mut next_cut = if target.frame.has_surfaces() { 0 } else { target.parameters.len() };
    for span in curve.spans() {
        let (start, end) = (target.breaks[target.piece_count()], shared(curve.knots[span + 1]));
        let mut from = start;
        while from < end {
            next_cut += target.parameters[next_cut..].iter().take_while(|&&t| t <= from).count();
            let to = target.parameters.get(next_cut).map_or(end, |t| t.min(end));
            try_push(&mut target.breaks, to)?;
            for ((values, axis), scale) in axes().zip(target.frame.scales) {
                let whole = values.span_powers(span, axis);
                let mut powers = part(whole, (from - start) / (end - start), (to - from) / (end - start));
                powers[0] += whole[0];
                try_push(&mut target.pieces, powers.map(|power| power * scale))?;
            }
            for group in 0..target.groups() {
                try_push(&mut target.doubts, doubts[group] * target.frame.error_scale(group))?;
            }
            from = to;
        }
    }
    // Corners stretch the two sides of a seam unequally. Its direction stays smooth, but not its speed.
    let is_smooth_loop = stops.len() == 2 && curve.seam > Some(0);
    for &[own, t] in stops {
        let (after, index) =
            (target.piece_at(t), curve.knots.partition_point(|&knot| knot < own).saturating_sub(1));
        let before = if own == curve.domain().1 { after } else { after.saturating_sub(1) };
        let sides = if is_smooth_loop {
            [(0, 0.0); 2]
        } else {
            [(before, target.breaks[before + 1]), (after, target.breaks[after])]
        };
        let slopes = sides.map(|(piece, t)| target.slopes(piece, t));
        let values = target.frame.scaled(&control_point(index));
        try_push(
            &mut target.anchors,
            Anchor { t, values, is_corner: !is_smooth_loop, slopes: slopes.map(Some) },
        )?;
    }
    Ok(target)
}

/// Moves as much of each group's deviation out of a first fit's report as the second can leave room for. Gaps
/// that are sparse only for the first fit's tolerance go too.
fn take_doubts(options: &Options, report: &mut Report) -> Values {
    let mut doubts = Values::zeros();
    let channels =
        report.channels.iter_mut().map(|channel| (&mut channel.deviation, &mut channel.sparse_gaps));
    let groups = once((&mut report.deviation, &mut report.sparse_gaps)).chain(channels);
    let tolerances = once(options.tolerance).chain(options.channels.iter().map(|channel| channel.tolerance));
    for ((doubt, (deviation, gaps)), tolerance) in doubts.iter_mut().zip(groups).zip(tolerances) {
        let has_room = *deviation <= ROOM * tolerance;
        *doubt = if has_room { *deviation } else { share(options) * tolerance };
        *deviation -= *doubt;
        gaps.retain(|gap| gap.error > tolerance);
    }
    doubts
}
