//! Keeps each knot's place on the path opposite the curve's point there.
//!
//! The place is in the curve's normal plane, not the nearest on the path, which on a noisy polyline would jump about.

use crate::fit::draft::Draft;
use crate::geometry::vector::norm;
use crate::path::{Place, Stretch};
use std::ops::Range;

/// Places tried for one knot by Newton's method, at most, of which the best is kept. Three are enough on a smooth path.
const NEWTON_STEPS: usize = 6;

/// Tolerances. A step this short would add nothing to a distance.
const NEGLIGIBLE_STEP: f64 = 0.01;

/// The cosine between path and curve is taken to be at least this, so that a segment across the curve cannot send a step far.
const LEAST_COSINE: f64 = 0.7;

/// A span's path may be this many times its own length before the steps are lengthened to match.
const USUAL_LENGTHENING: f64 = 2.0;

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
        let multiplicity = span + 1 - knot;
        if multiplicity < 3 {
            let place = place_opposite(path, draft, span, previous, last);
            draft.controls[knot..=span].iter_mut().for_each(|control| control.place = place);
        }
        (knot, previous) = (span + 1, draft.place(span));
    }
    // A corner did not move, so places before it may have passed it.
    for knot in (inner..spans.end).rev() {
        if draft.place(knot).along > draft.place(knot + 1).along {
            draft.controls[knot].place = draft.place(knot + 1);
        }
    }
}

/// The place, between two others, opposite the start of a span: the nearest of Newton's steps towards its normal plane.
fn place_opposite<const N: usize>(
    path: &Stretch,
    draft: &Draft<N>,
    span: usize,
    low: Place,
    high: Place,
) -> Place {
    let cubic = draft.cubic(span);
    let (knot_point, derivative) = cubic.at(0.0);
    let speed = norm(path.frame.geometry(derivative));
    let onto = |along: f64, near: Place| path.locate(along.max(low.along).min(high.along), near.gap);
    // A noisy polyline is longer than the curve that follows it.
    let lengthening =
        ((draft.place(span + 1).along - draft.place(span).along) / (USUAL_LENGTHENING * speed)).max(1.0);
    let mut place = onto(draft.place(span).along, draft.place(span));
    let mut best = (f64::INFINITY, place);
    for _ in 0..NEWTON_STEPS {
        let (point, slope) = path.at::<N>(place);
        let residual = knot_point - (point - cubic.origin);
        if residual.norm_squared() < best.0 {
            best = (residual.norm_squared(), place);
        }
        let step = residual.dot(&derivative)
            / slope.dot(&derivative).max(LEAST_COSINE * derivative.norm_squared() / speed);
        if (step * norm(slope)).abs() <= NEGLIGIBLE_STEP * path.frame.tolerance || step.is_nan() {
            break;
        }
        place = onto(place.along + if path.frame.polyline { step * lengthening } else { step }, place);
    }
    best.1
}
