//! Takes the path smoothly through a junction, and leaves a straight on either side exactly straight.
//!
//! Each side arrives with a slope of its own. A side whose slope is not the one that they share turns
//! to it in a *blend*: a last short gap, over which the path moves by a fraction of the tolerance.

use super::arcs::Arcs;
use super::backlog::PART_TURN;
use super::frame::{Frame, WIDE};
use super::nodes::{Flag, Nodes, SAMPLE, TANGENT};
use super::sections::{Path, Window};
use super::straights::COLLINEAR;
use super::tangents::Side;
use super::vertex::Vertex;
use crate::Result;
use crate::geometry::vector::{Vector, norm};

/// Tolerances times radians: a blend's length. The path bulges by a seventh of this, and one span
/// that cuts the kink passes half of it inside the sample.
const BLEND: f64 = 1.25;

/// The share of its gap that a blend may take.
const LONGEST_BLEND: f64 = 1.0 / 3.0;

/// The distance between unit tangents, 30°, beyond which a curve is not turned all the way to a straight's.
const WIDEST_BLEND: f64 = 0.52;

/// Parts into which a check cuts a blend, at least.
const BLEND_PARTS: f64 = 4.0;

pub(super) struct Junction {
    pub slope: Vector<WIDE>,
    /// Whether the side behind and the side ahead are straight.
    pub is_flat: [bool; 2],
    /// Each side's own slope, and the share of its gap that its blend takes; 0 if it needs none.
    own: [Vector<WIDE>; 2],
    shares: [f64; 2],
}

impl Junction {
    /// The junction at an inner node. Its slope is the `required` one, if there is one.
    pub fn new(nodes: &Nodes, frame: &Frame, node: usize, required: Option<Vector<WIDE>>) -> Self {
        let is_flat = [0, 1].map(|side| Arcs { nodes, frame }.is_flat(node, side));
        let (mut own, chords) = ([Vector::<WIDE>::zeros(); 2], [node - 1, node].map(|gap| nodes.chord(gap)));
        for (index, own) in own.iter_mut().enumerate() {
            let side = Side::new(nodes, node, index == 0, index == 1);
            let tangent = if is_flat[index] { side.bisector(node) } else { side.own_tangent(frame) };
            *own = frame.with_direction(side.estimate(frame), tangent);
        }
        let (both, is_wide) =
            (Side::new(nodes, node, true, true), norm(frame.geometry(own[0] - own[1])) > WIDEST_BLEND);
        let mut slope = match is_flat {
            _ if is_wide => frame.with_direction((own[0] + own[1]) * 0.5, both.bisector(node)),
            [true, false] => own[0],
            [false, true] => own[1],
            _ => frame.at_unit_speed(own[0] + own[1]).unwrap_or(own[0]),
        };
        if let Some((given, _)) = both.oriented(TANGENT).filter(|_| nodes.has(node, Flag::Binds)) {
            slope = frame.with_direction(slope, given);
        }
        let slope = required.unwrap_or(slope);
        let shares = [0, 1].map(|side| {
            let lever = frame.errors(&(slope - own[side]), &nodes.attributes(node)).max() * chords[side]
                / frame.tolerance;
            let unseen = if is_flat[side] { COLLINEAR / 2.0 } else { BLEND };
            if lever > unseen { (BLEND / lever).min(LONGEST_BLEND) } else { 0.0 }
        });
        Self { slope, is_flat, own, shares }
    }

    /// Whether a straight runs right up to it, and so must end a section there.
    pub fn is_joint(&self) -> bool {
        (0..2).any(|side| self.is_flat[side] && !self.blends(side))
    }

    pub fn blends(&self, side: usize) -> bool {
        self.shares[side] > 0.0
    }

    /// The far end of the blend behind (0) or ahead (1) of the junction's `vertex`, at this `node`. It lies on
    /// the parabola that has that side's own slope and reaches the next node.
    pub fn blend(
        &self,
        nodes: &Nodes,
        frame: &Frame,
        (node, vertex): (usize, &Vertex<WIDE>),
        side: usize,
    ) -> Vertex<WIDE> {
        let (gap, share, sign) = (node + side - 1, self.shares[side], 2.0 * side as f64 - 1.0);
        let arm = self.own[side] * (sign * nodes.chord(gap));
        let bend = nodes.values(node + 2 * side - 1) - vertex.values - arm;
        let slope = frame.at_unit_speed((arm + bend * (2.0 * share)) * sign).unwrap_or(self.own[side]);
        vertex.moved_into(nodes.table.get(SAMPLE, gap), [vertex.values + (arm + bend * share) * share, slope])
    }
}

impl Path {
    pub(super) fn newest(&mut self) -> &mut Window {
        let last = self.windows.len() - 1;
        &mut self.windows[last]
    }

    /// Cuts the section where a straight starts or ends.
    pub(super) fn cut_at_straight(&mut self, frame: &Frame) -> Result<()> {
        self.newest().is_flat[1] = true;
        self.cut(frame)?;
        self.newest().is_flat[0] = true;
        Ok(())
    }

    /// Adds a blend or a hook, from the last node to `to`.
    pub(super) fn add_blend(&mut self, frame: &Frame, to: &Vertex<WIDE>) -> Result<()> {
        let from = Vertex::read(&self.table, frame, self.len() - 1);
        let (_, turns) = from.chord_to(frame, to);
        let parts = BLEND_PARTS.max(2.0 * (norm(turns[0]) + norm(turns[1])) / PART_TURN);
        self.add_cubic(frame, to, [from.length_to(frame, to), parts], &Vector::zeros())
    }
}
