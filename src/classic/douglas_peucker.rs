//! Douglas and Peucker's simplification: split each side at the sample farthest from it.

use super::draft::{Draft, Spline};
use super::samples::Samples;
use crate::Result;
use crate::monitor::Monitor;
use crate::spline::basis::lerp;
use crate::spline::{try_push, try_with_capacity};

pub(super) fn fit(samples: &Samples, monitor: &mut Monitor) -> Result<Draft> {
    let mut spline = Spline::start(1, samples[0].point);
    let mut parameters = try_with_capacity(samples.len())?;
    parameters.push(0.0);
    for side in vertices(samples, monitor)?.windows(2) {
        let (first, last, start) = (side[0], side[1], spline.end());
        let end = samples.advance(start, samples[first].point.distance(samples[last].point));
        parameters.extend(earliest_shares(samples, first, last).map(|(share, _)| lerp(start, end, share)));
        parameters.push(end);
        spline.append(&[samples[last].point], end, false)?;
    }
    Ok(Draft::new(spline, parameters))
}

/// The samples that are kept, in order.
pub(super) fn vertices(samples: &Samples, monitor: &mut Monitor) -> Result<Vec<usize>> {
    let mut ahead = samples.stops()?;
    ahead.reverse();
    let mut kept = Vec::from_iter(ahead.pop());
    while let (Some(&first), Some(&last)) = (kept.last(), ahead.last()) {
        monitor.report(samples[first].source)?;
        match split(samples, first, last) {
            Some(middle) => try_push(&mut ahead, middle)?,
            None => {
                ahead.pop();
                try_push(&mut kept, last)?;
            }
        }
    }
    Ok(kept)
}

/// Where the side from `first` to `last` must be split, if anywhere.
fn split(samples: &Samples, first: usize, last: usize) -> Option<usize> {
    let (from, to) = (samples[first].point, samples[last].point);
    let (farthest, distance) =
        farthest(first, last, |index| samples[index].point.distance_to_segment(from, to))?;
    if distance > samples.tolerance {
        return Some(farthest);
    }
    // The published test misses a path that folds back along the side. Split at the fold's tip.
    let stranded = first + 1 + earliest_shares(samples, first, last).position(|(_, reached)| !reached)?;
    self::farthest(first, stranded, |index| (samples[index].point - from).dot(to - from)).map(|(tip, _)| tip)
}

/// The sample between `first` and `last` with the largest `measure`, and that measure. Of equals it
/// is the most central, so that a regular zigzag is halved and not peeled.
pub(super) fn farthest(
    first: usize,
    last: usize,
    mut measure: impl FnMut(usize) -> f64,
) -> Option<(usize, f64)> {
    let centrality = |index: usize| (index - first).min(last - index);
    (first + 1..last)
        .map(|index| (index, measure(index)))
        .max_by(|a, b| a.1.total_cmp(&b.1).then(centrality(a.0).cmp(&centrality(b.0))))
}

/// Walks along a side as little as each inner sample demands: the share of the side walked, and
/// whether the sample is then within the tolerance.
fn earliest_shares(samples: &Samples, first: usize, last: usize) -> impl Iterator<Item = (f64, bool)> + '_ {
    let (from, chord) = (samples[first].point, samples[last].point - samples[first].point);
    let (direction, length) = (chord.unit(), chord.length());
    samples[first + 1..last].iter().scan(0.0_f64, move |walked, sample| {
        let along = (sample.point - from).dot(direction);
        let aside = (sample.point - from).cross(direction).length();
        let slack = ((samples.tolerance - aside) * (samples.tolerance + aside)).max(0.0).sqrt();
        *walked = walked.max(along - slack).min(length);
        Some((if length > 0.0 { *walked / length } else { 0.0 }, *walked == 0.0 || *walked <= along + slack))
    })
}
