//! Douglas and Peucker's simplification: split each side at the sample furthest from it.

use super::draft::{Draft, Spline};
use super::samples::Samples;
use crate::Result;
use crate::geometry::douglas_peucker::{furthest, simplify};
use crate::geometry::segment::{distance_to_segment, lerp};
use crate::geometry::vector::{direction, length};
use crate::memory::{try_copy, try_with_capacity};
use crate::monitor::Monitor;

pub(super) fn fit(samples: &Samples, monitor: &mut Monitor) -> Result<Draft> {
    let mut spline = Spline::start(1, samples[0].point)?;
    let mut parameters = try_with_capacity(samples.len())?;
    parameters.push(0.0);
    for side in vertices(samples, monitor)?.windows(2) {
        let (first, last, start) = (side[0], side[1], spline.end());
        let end = samples.advance(start, length(samples[last].point - samples[first].point));
        parameters.extend(earliest_shares(samples, first, last).map(|(share, _)| lerp(start, end, share)));
        parameters.push(end);
        spline.append(&[samples[last].point], end, false)?;
    }
    Ok(Draft::new(spline, parameters))
}

/// The samples that are kept, in order.
pub(super) fn vertices(samples: &Samples, monitor: &mut Monitor) -> Result<Vec<usize>> {
    let mut kept = try_copy(&[0])?;
    let mut split = |first: usize, last: usize| {
        monitor.report(samples[first].source)?;
        Ok(split(samples, first, last))
    };
    for stops in samples.stops()?.windows(2) {
        // As published, however lopsided the splits.
        simplify([stops[0], stops[1]], usize::MAX, &mut split, &mut kept)?;
    }
    Ok(kept)
}

/// Where the side from `first` to `last` must be split, if anywhere.
fn split(samples: &Samples, first: usize, last: usize) -> Option<usize> {
    let (from, to) = (samples[first].point, samples[last].point);
    let (vertex, distance) =
        furthest(first, last, |index| distance_to_segment(samples[index].point, from, to))?;
    if distance > samples.tolerance {
        return Some(vertex);
    }
    // The published test misses a path that folds back along the side. Split at the fold's tip.
    let stranded = first + 1 + earliest_shares(samples, first, last).position(|(_, reached)| !reached)?;
    furthest(first, stranded, |index| (samples[index].point - from).dot(&(to - from))).map(|(tip, _)| tip)
}

/// Walks along a side as little as each inner sample demands: the share of the side walked, and
/// whether the sample is then within the tolerance.
fn earliest_shares(samples: &Samples, first: usize, last: usize) -> impl Iterator<Item = (f64, bool)> + '_ {
    let (from, chord) = (samples[first].point, samples[last].point - samples[first].point);
    let (ahead, side) = (direction(chord), length(chord));
    samples[first + 1..last].iter().scan(0.0_f64, move |walked, sample| {
        let along = (sample.point - from).dot(&ahead);
        let aside = length((sample.point - from).cross(&ahead));
        let slack = ((samples.tolerance - aside) * (samples.tolerance + aside)).max(0.0).sqrt();
        *walked = walked.max(along - slack).min(side);
        Some((if side > 0.0 { *walked / side } else { 0.0 }, *walked == 0.0 || *walked <= along + slack))
    })
}
