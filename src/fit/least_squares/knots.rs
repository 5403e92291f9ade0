//! Knots that even out the error. A span's *need* is how many spans should take its place.

use crate::Result;
use crate::memory::{try_collect, try_with_capacity};

/// A span becomes at most this many in one round, and at least the inverse.
const LARGEST_NEED: f64 = 6.0;

/// The least need in a repair: spans that hold give way only so far, or they would fail next.
const LEAST_NEED_IN_REPAIR: f64 = 0.8;

/// A span in a repair is *overbearing* if it is so many times longer than the shortest that fails there. It is allowed a
/// large error, and pulls their shared control points off the path however often the short one is divided.
const OVERBEARING: f64 = 1e6;

/// Roundings (ε times the knot) that a span must exceed.
const LEAST_SPAN_ROUNDINGS: f64 = 8.0;

/// Whether two knots are far enough apart to bound a span.
pub(crate) fn are_apart(low: f64, high: f64) -> bool {
    high - low > LEAST_SPAN_ROUNDINGS * f64::EPSILON * high.max(-low)
}

/// The needs of spans with these error `ratios`, if all are to have the ratio `aim`. An error grows as the span's
/// length to the power of the degree plus one.
pub(crate) fn needs(degree: usize, ratios: &[f64], aim: f64) -> Result<Vec<f64>> {
    debug_assert!(degree == 3 || degree == 5);
    let root = |value: f64| if degree == 3 { value.sqrt().sqrt() } else { libm::cbrt(value.sqrt()) };
    try_collect(ratios.iter().map(|ratio| root(ratio / aim).clamp(1.0 / LARGEST_NEED, LARGEST_NEED)))
}

/// The same in a repair, where a span that fails needs at least `least`. Once that is 2, and halves it, the others
/// are halved too, since one of them may be what holds it off the path.
pub(crate) fn repair_needs(degree: usize, ratios: &[f64], aim: f64, least: f64) -> Result<Vec<f64>> {
    let mut needs = needs(degree, ratios, aim)?;
    for (need, &ratio) in needs.iter_mut().zip(ratios) {
        *need = need.max(if ratio > 1.0 || least >= 2.0 { least } else { LEAST_NEED_IN_REPAIR });
    }
    Ok(needs)
}

/// The needs in a repair of the spans between these `knots`, if some are overbearing: only those are divided.
pub(super) fn overbearing_needs(knots: &[f64], ratios: &[f64]) -> Result<Option<Vec<f64>>> {
    let intervals = || knots.windows(2).map(|span| span[1] - span[0]);
    let failing = intervals().zip(ratios).filter(|&(_, &ratio)| ratio > 1.0);
    let longest = OVERBEARING * failing.map(|(interval, _)| interval).fold(f64::INFINITY, f64::min);
    let needs = intervals().map(|interval| if interval > longest { LARGEST_NEED } else { 1.0 });
    intervals().any(|interval| interval > longest).then(|| try_collect(needs)).transpose()
}

/// Needs blended with their neighbours'. A span's error depends on their lengths too, and without this
/// long and short spans would change places from round to round.
pub(crate) fn smoothed(needs: &[f64]) -> Result<Vec<f64>> {
    let beside = |span: usize| needs[span.saturating_sub(1)] + needs[(span + 1).min(needs.len() - 1)];
    try_collect((0..needs.len()).map(|span| 0.5 * needs[span] + 0.25 * beside(span)))
}

/// The inner knots of spans that share equally in the `needs` of those that start at `knots`; at least `fewest` spans.
pub(crate) fn equidistributed(knots: &[f64], needs: &[f64], fewest: usize) -> Result<Vec<f64>> {
    let total: f64 = needs.iter().sum();
    let count = (total.ceil() as usize).max(fewest);
    let (mut inner, mut passed) = (try_with_capacity(count)?, 0.0);
    for (span, need) in knots.windows(2).zip(needs) {
        while inner.len() + 1 < count {
            let share = (total * (inner.len() + 1) as f64 / count as f64 - passed) / need;
            if share >= 1.0 {
                break;
            }
            inner.push(span[0] + (span[1] - span[0]) * share);
        }
        passed += need;
    }
    Ok(inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_with_81_times_a_cubics_error_becomes_three() {
        let needs = needs(3, &[0.5, 40.5], 0.5).unwrap();
        assert_eq!(equidistributed(&[0.0, 2.0, 5.0], &needs, 1).unwrap(), [2.0, 3.0, 4.0]);
    }
}
