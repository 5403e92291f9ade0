//! Tells a crease or a jump in a gap that refinement has narrowed down from a mere tight bend.

use super::frame::{Frame, WIDE};
use super::vertex;
use crate::geometry::vector::{Vector, norm};

type Vertex = vertex::Vertex<WIDE>;

/// A crease turns this many times more than the gaps beside it would over the same length.
const ISOLATION: f64 = 8.0;

/// Halvings after which a sudden turn is a crease. One that passes sooner costs a smooth curve little.
const LEAST_DEPTH: u8 = 3;

/// Tolerances by which a corner may move the path, when it is put at the end of its gap.
const CORNER_ERROR: f64 = 1.0 / 32.0;

/// Tolerances. A gap this short is not halved: whatever it holds, it is within the tolerance.
pub(super) const SHORTEST_GAP: f64 = 1.0 / 8.0;

/// A value jumps if it changes this many times more than its slopes account for, or swings if a
/// slope would change it so many times more than it does.
const DISPROPORTION: f64 = 8.0;

/// The share of a value, or of the tolerance, below which a change may be a solver's noise: half the digits.
const LEAST_JUMP: f64 = 1e-8;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Break {
    None,
    /// The slope jumps.
    Crease,
    /// A value jumps, as a longitude does at a pole, or no cubic can cross the gap soundly.
    Jump,
    /// The gap is shorter than the tolerance, and runs against the path.
    Backwards,
}

/// The largest change of slope from one vertex to another, in the point or a channel.
#[inline(never)]
fn turn(frame: &Frame, from: &Vertex, to: &Vertex) -> f64 {
    frame.errors(&(to.slope - from.slope), from.attributes()).max()
}

/// Whether the slope changes suddenly between `ends`, as the vertices `beside` them show.
fn turns_suddenly(frame: &Frame, [from, to]: [&Vertex; 2], beside: [Option<&Vertex>; 2], depth: u8) -> bool {
    let length = |from: &Vertex, to: &Vertex| norm(frame.geometry(to.values - from.values));
    let gaps = [beside[0].map(|before| (before, from)), beside[1].map(|after| (to, after))];
    let curvature = gaps
        .into_iter()
        .flatten()
        .map(|(from, to)| turn(frame, from, to) / length(from, to))
        .fold(0.0, f64::max);
    let is_sharp = norm(frame.geometry(to.slope - from.slope)) > frame.corner_angle
        && length(from, to) <= SHORTEST_GAP * frame.tolerance;
    let is_isolated =
        depth >= LEAST_DEPTH && turn(frame, from, to) > ISOLATION * curvature * length(from, to);
    frame.corner_angle < std::f64::consts::PI && (is_sharp || is_isolated)
}

/// Whether a gap holds no crease, or is so short that the corner can go at its end.
pub(super) fn is_pinned_down(
    frame: &Frame,
    ends: [&Vertex; 2],
    beside: [Option<&Vertex>; 2],
    depth: u8,
) -> bool {
    is_narrow(frame, ends) || !turns_suddenly(frame, ends, beside, depth)
}

fn is_narrow(frame: &Frame, [from, to]: [&Vertex; 2]) -> bool {
    let length = norm(frame.geometry(to.values - from.values)) / frame.tolerance;
    length <= SHORTEST_GAP || turn(frame, from, to) * length <= CORNER_ERROR
}

/// What lies in a gap that is halved no further, whether or not it `has_passed`.
pub(super) fn classify(
    frame: &Frame,
    ends: [&Vertex; 2],
    beside: [Option<&Vertex>; 2],
    depth: u8,
    has_passed: bool,
) -> Break {
    let (from, change) = (ends[0], ends[1].values - ends[0].values);
    let (chord, length) = (frame.geometry(change), norm(frame.geometry(change)));
    let changes = |axis: usize| {
        let [leaving, arriving] = ends.map(|end| length * end.slope[axis].abs());
        (change[axis].abs(), leaving.min(arriving), leaving.max(arriving))
    };
    let jumps = |axis: usize| {
        let (actual, _, most) = changes(axis);
        actual > DISPROPORTION * most + LEAST_JUMP * from.values[axis].abs()
    };
    let swings = |axis: usize| {
        let (actual, least, most) = changes(axis);
        most > DISPROPORTION * actual.max(least) + LEAST_JUMP * from.values[axis].abs()
    };
    // A value that stands still changes by rounding alone, in any proportion.
    let is_felt = |&axis: &usize| {
        let (actual, _, most) = changes(axis);
        let miss = Vector::<WIDE>::ith(axis, actual.max(most));
        ends.iter().any(|end| frame.errors(&miss, end.attributes()).max() > LEAST_JUMP * frame.tolerance)
    };
    let mut channels = (frame.dimension..frame.width).filter(is_felt);
    let is_tiny = length <= frame.tolerance;
    let headways = ends.map(|end| chord.dot(&frame.geometry(end.slope)));
    if is_tiny && headways[0].max(headways[1]) <= 0.0 {
        Break::Backwards
    } else if is_tiny && depth >= LEAST_DEPTH && channels.clone().any(jumps) {
        Break::Jump
    } else if headways[0].max(headways[1]) > 0.0
        && is_narrow(frame, ends)
        && turns_suddenly(frame, ends, beside, depth)
    {
        Break::Crease
    } else if headways[0].min(headways[1]) < 0.0
        || ((is_tiny || !has_passed) && depth > 0 && channels.any(swings))
    {
        Break::Jump
    } else {
        Break::None
    }
}
