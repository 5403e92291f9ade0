//! Turns the path round at an end whose tangent binds, but points away from the next node. No cubic could.
//!
//! The *hook* is an arc far smaller than the tolerance, after which the path runs square to the chord. A refiner
//! would replace the slope at the end, so with one there is always a hook, if only a straight one.

use super::frame::{Frame, WIDE};
use super::nodes::{Nodes, SAMPLE};
use super::vertex::Vertex;
use crate::geometry::vector::{angle_between, norm, normals, unit};
use std::f64::consts::FRAC_PI_2;

/// Radians beyond square to the chord from which a tangent needs a hook: half of what a cubic can take.
const BACKWARDS: f64 = 0.05;

/// Tolerances: a hook's length, at most. The point parts from the channels, which go straight on, by less than that.
const LENGTH: f64 = 1.0 / 256.0;

/// The same as a share of the gap, so that a hook at each end turns the chord by less than `BACKWARDS`.
const GAP_SHARE: f64 = 1.0 / 64.0;

/// The far end of the hook behind (0) or ahead (1) of the `vertex` at this `node`, if it needs one or `is_refined`.
pub(super) fn far_end(
    nodes: &Nodes,
    frame: &Frame,
    (node, vertex): (usize, &Vertex<WIDE>),
    side: usize,
    is_refined: bool,
) -> Option<Vertex<WIDE>> {
    let (gap, sign) = (node + side - 1, 2.0 * side as f64 - 1.0);
    let (tangent, chord) = (frame.geometry(vertex.slope), nodes.direction(gap));
    let turn = (angle_between(tangent, chord) - FRAC_PI_2).max(0.0);
    if turn <= BACKWARDS && !is_refined {
        return None;
    }
    let on_surfaces =
        (1..frame.group_count::<WIDE>()).filter(|&group| frame.derivatives::<WIDE>(group).is_some());
    let weight = on_surfaces.map(|group| frame.point_weight(group)).fold(1.0, f64::max);
    let length = sign * (LENGTH * frame.tolerance / weight).min(GAP_SHARE * nodes.chord(gap));
    // Where the tangent points straight back, any side will do.
    let across = chord - tangent * tangent.dot(&chord);
    let aside = unit(across).filter(|_| norm(across) > f64::EPSILON.sqrt()).unwrap_or(normals(tangent)[0]);
    let heading = |turn: f64| tangent * libm::cos(turn) + aside * libm::sin(turn);
    let point = frame.geometry(vertex.values) + heading(0.5 * turn) * length;
    let values = frame.with_direction(vertex.values + vertex.slope * length, point);
    let slope = frame.with_direction(vertex.slope, heading(turn));
    Some(vertex.moved_into(nodes.table.get(SAMPLE, gap), [values, slope]))
}
