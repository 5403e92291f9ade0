//! Closes a loop's nodes: it ends on its first point, with the same tangent unless the seam is a corner.

use super::frame::{Frame, WIDE};
use super::intake::{Intake, REPEAT, is_same};
use super::nodes::{Flag, Kind, Nodes, OUTGOING, POINT, SAMPLE, SPREAD, TANGENT};
use super::stretch::after_sample;
use crate::Result;
use crate::geometry::vector::{Vector, line_angle, norm, unit};

/// Ends a loop with a node on the first of its `opening` nodes, which both then show as a pin or a
/// corner. Returns how far the channels have moved by then.
pub(super) fn close(intake: &mut Intake, opening: &mut Nodes, frame: &Frame) -> Result<Vector<WIDE>> {
    let (first, last) = (opening.sample(0), intake.nodes.len() - 1);
    let nodes = &intake.nodes;
    let mut end = frame.unwrapped(intake.ends[0].as_slice(), &intake.ends[1]);
    let at = |end: Vector<WIDE>| first.moved_to(frame.scaled(&end));
    let (gap, step) =
        (norm(opening.point(0) - nodes.point(last)), norm(nodes.point(last) - nodes.point(last - 1)));
    let is_repeated = is_same(frame, first.values, nodes.values(last))
        || (REPEAT.holds(frame, gap, step) && nodes.can_move(last));
    if is_repeated {
        if !REPEAT.holds(frame, nodes.offset(frame, last, &at(end)), f64::INFINITY) {
            // A channel that does not come back, such as a u with no period set, ends where it was left.
            end = frame.with_direction(intake.ends[1], frame.geometry(end));
        }
        let spread = nodes.table.get(SPREAD, last) + nodes.offset(frame, last, &at(end));
        intake.nodes.widen(last, spread);
        intake.nodes.table.set_vector(POINT, last, &at(end).values.as_slice()[..frame.width]);
    } else {
        intake.append(&at(end), 0)?;
        intake.nodes.table.set(SAMPLE, last + 1, after_sample((intake.samples - 1) as f64));
    }
    intake.ends[1] = end;
    share_tangents(opening, &mut intake.nodes, frame);
    Ok(at(end).values - first.values)
}

/// Gives the first and the last node, which are one point, each other's tangent and mark.
fn share_tangents(opening: &mut Nodes, closing: &mut Nodes, frame: &Frame) {
    let last = closing.len() - 1;
    let given = |nodes: &Nodes, column, node| nodes.given(column, node).map(|_| nodes.tangent(column, node));
    let leaving =
        |nodes: &Nodes, node| given(nodes, if nodes.is_corner(node) { OUTGOING } else { TANGENT }, node);
    let incoming = given(closing, TANGENT, last).or(given(opening, TANGENT, 0));
    let outgoing = leaving(opening, 0).or(leaving(closing, last));
    let [from, to] = [incoming, outgoing].map(|tangent| unit(frame.geometry(tangent?)));
    let turns = from.zip(to).is_some_and(|(from, to)| line_angle(from, to) > frame.corner_angle);
    let is_corner = turns || opening.is_corner(0) || closing.is_corner(last);
    let binds = [opening.has(0, Flag::Binds), closing.has(last, Flag::Binds)];
    let tangent = if is_corner || binds == [false, true] { incoming } else { outgoing };
    for (nodes, node) in [(opening, 0), (closing, last)] {
        nodes.set_tangent(TANGENT, node, tangent.unwrap_or_default());
        if binds != [false; 2] {
            nodes.flag(node, Flag::Binds);
        }
        nodes.raise_kind(node, Kind::Pinned);
        if is_corner {
            nodes.mark_corner(node, outgoing.unwrap_or_default());
        }
    }
}
