//! Keeps each knot's place on the path level with the curve's point there.

use crate::fit::draft::Draft;
use crate::geometry::vector::norm;
use crate::path::{Place, Stretch};
use std::ops::Range;

/// Newton steps for one joint, at most. Three settle a smooth path; a polyline keeps the best of all.
const NEWTON_STEPS: usize = 6;

/// Tolerances. A place this near its foot adds nothing to a distance.
const SETTLED: f64 = 0.01;

/// Moves the places of the knots inside `spans`, but for corners, which keep their vertex.
pub(in crate::fit) fn follow<const N: usize>(path: &Stretch, draft: &mut Draft<N>, spans: Range<usize>) {
    let (first, last) = (draft.place(spans.start), draft.place(spans.end));
    let (mut knot, mut previous) = (spans.start, first);
    // Knots that coincide with the region's start stay with it.
    while knot < spans.end && draft.interval(knot) == 0.0 {
        knot += 1;
    }
    knot += 1;
    let inner = knot;
    while let Some(span) = (knot..spans.end).find(|&span| draft.interval(span) > 0.0) {
        if span - knot < 2 {
            let place = foot(path, draft, span, previous, last);
            draft.controls[knot..=span].iter_mut().for_each(|control| control.place = place);
        }
        (knot, previous) = (span + 1, draft.place(span));
    }
    for knot in (inner..spans.end).rev() {
        if draft.place(knot).along > draft.place(knot + 1).along {
            draft.controls[knot].place = draft.place(knot + 1);
        }
    }
}

/// Where the path, between two places, crosses the curve's normal plane at the start of a span.
fn foot<const N: usize>(path: &Stretch, draft: &Draft<N>, span: usize, low: Place, high: Place) -> Place {
    let cubic = draft.cubic(span);
    let (joint, rate) = cubic.at(0.0);
    let speed = norm(path.frame.geometry(rate));
    let onto = |along: f64, near: Place| path.locate(along.max(low.along).min(high.along), near.gap);
    // A noisy polyline is longer than the curve that follows it.
    let stretch = ((draft.place(span + 1).along - draft.place(span).along) / (2.0 * speed)).max(1.0);
    let mut place = onto(draft.place(span).along, draft.place(span));
    let mut best = (f64::INFINITY, place);
    for _ in 0..NEWTON_STEPS {
        let (point, slope) = path.at::<N>(place);
        let miss = joint - (point - cubic.origin);
        if miss.norm_squared() < best.0 {
            best = (miss.norm_squared(), place);
        }
        let step = miss.dot(&rate) / slope.dot(&rate).max(0.7 * rate.norm_squared() / speed);
        if (step * norm(slope)).abs() <= SETTLED * path.frame.tolerance || step.is_nan() {
            break;
        }
        place = onto(place.along + if path.frame.polyline { step * stretch } else { step }, place);
    }
    best.1
}
