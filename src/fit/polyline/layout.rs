//! Turns a guide into a first draft, with control points on the guide. A kink or fold that turns by more than the
//! corner angle is a corner, and gets a triple knot. Another kink, or a rigid leg's vertex, gets three knots close
//! together that make a fillet, and any other vertex one knot or none.
//! *Turning room* is a few short spans in which the curve turns from an end's tangent onto a rigid leg.

use super::guide::{KINK, Leg, SHARPEST_ROUNDED, place_opposite};
use crate::Result;
use crate::fit::draft::{Draft, Lock};
use crate::fit::ends::End;
use crate::geometry::vector::{Vector, angle, lerp, norm, padded};
use crate::memory::try_with_capacity;
use crate::path::{Place, Stretch};

/// Tolerances times radians: how far from a kink its outer knots go. The curve then passes a sixth of this inside it.
const FILLET: f64 = 2.4;

/// The share of a leg that a fillet takes, at most, so that those at its two ends stay apart.
const LARGEST_FILLET: f64 = 1.0 / 3.0;

/// Roundings (ε times the knot) that a leg's parameter grows by, at least.
const LEAST_LEG_ROUNDINGS: f64 = 64.0;

/// Tolerances by which an end's tangent may stray from a rigid leg, over its length, and need no room to turn.
const NEGLIGIBLE_STRAY: f64 = 0.1;

/// A span of turning room strays by so many tolerances, and takes at most this share of its leg.
const TURNING_STRAY: f64 = 0.5;
const LARGEST_TURNING_SHARE: f64 = 1.0 / 8.0;

/// Where the guide keeps turning one way, a span can cover this many radians and vertices of it.
const SMOOTH_TURN: f64 = 1.1;
const SMOOTH_VERTICES: usize = 5;

/// A vertex of the guide.
#[derive(Clone, Copy)]
struct Vertex<const N: usize> {
    node: usize,
    point: Vector<N>,
    /// The guide's length up to here, which is the first draft's parameter.
    knot: f64,
}

/// The draft, and the stretches of path on which it must stay straight or sharp.
pub(super) fn lay_out<const N: usize>(
    path: &Stretch,
    legs: &[Leg],
    ends: &[End<N>; 2],
) -> Result<(Draft<N>, Vec<[f64; 2]>)> {
    let (frame, first) = (path.frame, path.section.first);
    let mut vertices = try_with_capacity(legs.len() + 1)?;
    vertices.push(Vertex { node: first, point: path.point::<N>(first), knot: 0.0 });
    for leg in legs {
        let (last, point) = (
            vertices[vertices.len() - 1],
            leg.corner.map_or(path.point(leg.end), |corner| padded(corner.point.as_slice())),
        );
        let knot = (last.knot + norm(frame.geometry(point - last.point)))
            .max(last.knot * (1.0 + LEAST_LEG_ROUNDINGS * f64::EPSILON));
        vertices.push(Vertex { node: leg.end, point, knot });
    }
    let length = |leg: usize| vertices[leg + 1].knot - vertices[leg].knot;
    let slope = |leg: usize| (vertices[leg + 1].point - vertices[leg].point) * (1.0 / length(leg));
    let mut knots: Vec<(f64, Place)> = try_with_capacity(3 * legs.len() + 6)?;
    let add = |knots: &mut Vec<(f64, Place)>, leg: usize, offset: f64| {
        let from = knots.last().map_or(path.start(), |knot| knot.1);
        let nodes = [vertices[leg].node, vertices[leg + 1].node];
        knots.push((
            vertices[leg].knot + offset,
            place_opposite::<N>(path, nodes, from, offset / length(leg)),
        ));
    };
    // Where an end's tangent strays from its rigid leg, a short span for each point that it fixes turns the curve back.
    let turning_room = |side: usize, leg: usize| {
        let turn = norm(ends[side].derivatives[0]? - slope(leg));
        (legs[leg].rigid && turn * length(leg) > NEGLIGIBLE_STRAY * frame.tolerance)
            .then(|| (TURNING_STRAY * frame.tolerance / turn).min(length(leg) * LARGEST_TURNING_SHARE))
    };
    // The control points that must not move. With n knots laid, the span that starts next has points n to n + 3.
    let (mut fixed, mut protected) = (try_with_capacity(2 * legs.len())?, try_with_capacity(legs.len())?);
    if let Some(room) = turning_room(0, 0) {
        (1..=ends[0].constrained_points()).for_each(|step| add(&mut knots, 0, step as f64 * room));
    }
    let (mut turned, mut skipped, mut last_change) = (0.0, 0, Vector::<N>::zeros());
    for (leg, next) in (0..legs.len()).zip(1..) {
        let vertex = (
            vertices[next].knot,
            legs[leg].corner.map_or(path.place(vertices[next].node), |corner| corner.place),
        );
        if legs[leg].rigid {
            fixed.push(knots.len()..knots.len() + 4);
        }
        if legs[leg].is_move {
            protected.push([path.along(vertices[leg].node), vertex.1.along]);
        }
        if next == legs.len() {
            if let Some(room) = turning_room(1, leg) {
                (1..=ends[1].constrained_points())
                    .rev()
                    .for_each(|step| add(&mut knots, leg, length(leg) - step as f64 * room));
            }
            knots.push(vertex);
            break;
        }
        let change = slope(next) - slope(leg);
        let (shorter, jump) = (length(leg).min(length(next)), norm(change));
        let turn = angle(frame.geometry(slope(leg)), frame.geometry(slope(next)));
        // Two moves always meet in a kink.
        let is_kink = shorter * jump > KINK * frame.tolerance || (legs[leg].is_move && legs[next].is_move);
        if legs[leg].corner.is_some() {
            // A pixel outline's corner, with the control point on it.
            fixed.push(knots.len() + 3..knots.len() + 4);
            if !legs[leg].is_move {
                protected.push([vertex.1.along - frame.tolerance, vertex.1.along + frame.tolerance]);
            }
            knots.extend([vertex; 3]);
        } else if turn > frame.corner_angle && (is_kink || turn > SHARPEST_ROUNDED) {
            // A corner.
            knots.extend([vertex; 3]);
        } else if is_kink || legs[leg].rigid || legs[next].rigid {
            // A fillet.
            let room = (FILLET * frame.tolerance / jump).min(shorter * LARGEST_FILLET);
            add(&mut knots, leg, length(leg) - room);
            knots.push(vertex);
            add(&mut knots, next, room);
        } else if change.dot(&last_change) > 0.0 && turned + turn < SMOOTH_TURN && skipped < SMOOTH_VERTICES {
            // A smooth bend goes on.
            (turned, skipped, last_change) = (turned + turn, skipped + 1, change);
            continue;
        } else {
            knots.push(vertex);
        }
        (turned, skipped, last_change) = (0.0, 0, change);
    }
    let mut leg = 0;
    let mut draft = Draft::through(path, &knots, |knot| {
        leg += vertices[leg + 1..legs.len()].iter().take_while(|vertex| vertex.knot <= knot).count();
        lerp(vertices[leg].point, vertices[leg + 1].point, (knot - vertices[leg].knot) / length(leg))
    })?;
    for points in fixed {
        draft.controls[points].iter_mut().for_each(|control| control.lock = Lock::Fixed);
    }
    draft.impose(path, ends)?;
    Ok((draft, protected))
}

/// Frees the fixed control points that serve neither a `protected` stretch of path nor an end, so that `prune`
/// can move them. Point `i` is the blossom of knots `i + 1` to `i + 3`.
pub(super) fn unlock_outside<const N: usize>(draft: &mut Draft<N>, protected: &[[f64; 2]]) {
    for index in 2..draft.len() - 2 {
        let next = protected.partition_point(|stretch| stretch[1] < draft.place(index + 1).along);
        if draft.controls[index].lock == Lock::Fixed
            && protected.get(next).is_none_or(|stretch| draft.place(index + 3).along < stretch[0])
        {
            draft.controls[index].lock = Lock::Free;
        }
    }
}
