//! Turns a guide into a first draft: a knot at each vertex, three at a kink, points on the guide.

use super::guide::{KINK, Leg, SHARPEST_ROUNDED, level_with};
use crate::Result;
use crate::fit::draft::Draft;
use crate::fit::draft::Lock;
use crate::fit::ends::End;
use crate::geometry::vector::{Vector, angle, lerp, norm, padded};
use crate::memory::try_with_capacity;
use crate::path::{Place, Stretch};

/// Tolerances times radians: how far from a kink its outer knots go. The curve then passes a sixth of this inside it.
const ROUNDING: f64 = 2.4;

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
            .max(last.knot * (1.0 + 64.0 * f64::EPSILON));
        vertices.push(Vertex { node: leg.end, point, knot });
    }
    let length = |leg: usize| vertices[leg + 1].knot - vertices[leg].knot;
    let slope = |leg: usize| (vertices[leg + 1].point - vertices[leg].point) * (1.0 / length(leg));
    let mut knots: Vec<(f64, Place)> = try_with_capacity(3 * legs.len() + 6)?;
    let add = |knots: &mut Vec<(f64, Place)>, leg: usize, offset: f64| {
        let from = knots.last().map_or(path.start(), |knot| knot.1);
        let nodes = [vertices[leg].node, vertices[leg + 1].node];
        knots.push((vertices[leg].knot + offset, level_with::<N>(path, nodes, from, offset / length(leg))));
    };
    // Where an end leaves off its rigid leg, a short span for each point that it fixes brings the curve back to it.
    let turning_room = |side: usize, leg: usize| {
        let turn = norm(ends[side].derivatives[0]? - slope(leg));
        (legs[leg].rigid && turn * length(leg) > 0.1 * frame.tolerance)
            .then(|| (0.5 * frame.tolerance / turn).min(length(leg) / 8.0))
    };
    // The control points that must not move.
    let (mut fixed, mut moves) = (try_with_capacity(2 * legs.len())?, try_with_capacity(legs.len())?);
    if let Some(room) = turning_room(0, 0) {
        (1..=ends[0].fixed_points()).for_each(|step| add(&mut knots, 0, step as f64 * room));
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
            moves.push([path.along(vertices[leg].node), vertex.1.along]);
        }
        if next == legs.len() {
            if let Some(room) = turning_room(1, leg) {
                (1..=ends[1].fixed_points())
                    .rev()
                    .for_each(|step| add(&mut knots, leg, length(leg) - step as f64 * room));
            }
            knots.push(vertex);
            break;
        }
        let change = slope(next) - slope(leg);
        let (shorter, bend) = (length(leg).min(length(next)), norm(change));
        let turn = angle(frame.geometry(slope(leg)), frame.geometry(slope(next)));
        let is_kink = shorter * bend > KINK * frame.tolerance || (legs[leg].is_move && legs[next].is_move);
        if legs[leg].corner.is_some() {
            fixed.push(knots.len() + 3..knots.len() + 4);
            if !legs[leg].is_move {
                moves.push([vertex.1.along - frame.tolerance, vertex.1.along + frame.tolerance]);
            }
            knots.extend([vertex; 3]);
        } else if turn > frame.corner_angle && (is_kink || turn > SHARPEST_ROUNDED) {
            knots.extend([vertex; 3]);
        } else if is_kink || legs[leg].rigid || legs[next].rigid {
            let room = (ROUNDING * frame.tolerance / bend).min(shorter / 3.0);
            add(&mut knots, leg, length(leg) - room);
            knots.push(vertex);
            add(&mut knots, next, room);
        } else if change.dot(&last_change) > 0.0 && turned + turn < SMOOTH_TURN && skipped < SMOOTH_VERTICES {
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
    Ok((draft, moves))
}

/// Frees the fixed control points that serve none of the straight `moves`, nor an end.
pub(super) fn keep_only<const N: usize>(draft: &mut Draft<N>, moves: &[[f64; 2]]) {
    for index in 2..draft.len() - 2 {
        let next = moves.partition_point(|stretch| stretch[1] < draft.place(index + 1).along);
        if draft.controls[index].lock == Lock::Fixed
            && moves.get(next).is_none_or(|stretch| draft.place(index + 3).along < stretch[0])
        {
            draft.controls[index].lock = Lock::Free;
        }
    }
}
