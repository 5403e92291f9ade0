//! Finds the straights, and the corners and junctions at their ends.
//!
//! In an outline every gap that is not part of an arc is a straight. In smooth input a gap is part of
//! the curve unless the samples plainly show a straight.

use super::arcs::{Arcs, STEP_RATIO};
use super::nodes::{Flag, Kind, TANGENT};
use crate::geometry::vector::{angle, norm};

/// The distance between unit chords, 65°, from which a turn between two lone gaps is plainly a corner.
/// Sparse samples of a curve seldom turn so far, and a hexagon does not.
const PLAIN_CORNER: f64 = 1.075;

/// A gap leaves an arc along its tangent if it is off by less than this share of the arc's own turns, or this
/// share of what a gap of its length would turn on the arc.
const TANGENT_SHARES: [f64; 2] = [0.25, 0.125];

/// Turns this many times smaller than the next are those of a straight.
const FLATNESS: f64 = 32.0;

/// Tolerances times radians per gap's length. A smaller kink leaves collinear gaps collinear.
pub(super) const COLLINEAR: f64 = 1.0 / 256.0;

/// The same between two curves, whose tangents are only estimates: a smaller kink moves the path by less than
/// a third of the tolerance.
pub(super) const LEAST_KINK: f64 = 4.0;

/// What an end of a gap says of it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Evidence {
    /// It may be part of a curve.
    Doubtful,
    /// Nothing against a straight: the trace ends, or turns sharply into another lone gap.
    Sharp,
    /// An arc ends here: at a corner, or on far shorter steps along the gap.
    EndsArc,
}

impl Arcs<'_> {
    /// What the start (0) or end (1) of a gap says of it.
    pub fn evidence(&self, gap: usize, end: usize) -> Evidence {
        let (nodes, node) = (self.nodes, gap + end);
        if !nodes.is_inner(node) {
            return Evidence::Sharp;
        }
        if self.is_tabulated(node) {
            return Evidence::Doubtful;
        }
        let (other, far) = (node + end - 1, node + 2 * end - 1);
        if self.holds(far) {
            let (kink, turn) = (angle(self.heading(node, end), nodes.direction(gap)), nodes.turn(far));
            let is_corner = kink > self.frame.corner_angle.max(STEP_RATIO * turn);
            let ends_arc = if nodes.chord(gap) > STEP_RATIO * self.chords(far)[1] {
                let on_arc = turn * nodes.chord(gap) / (2.0 * nodes.chord(other));
                is_corner || kink <= (TANGENT_SHARES[0] * turn).max(TANGENT_SHARES[1] * on_arc)
            } else {
                is_corner && self.is_even(far + end - 1)
            };
            if ends_arc {
                return Evidence::EndsArc;
            }
        }
        // An outline's corners are found more readily, and the evidence must not depend on the input kind.
        let least = if self.frame.is_outline { Kind::MarkedCorner } else { Kind::FoundCorner };
        if nodes.kind(node) >= least || nodes.turn(node) > PLAIN_CORNER {
            Evidence::Sharp
        } else {
            Evidence::Doubtful
        }
    }

    /// The better evidence at a gap's two ends that it is a straight, unless either leaves it in doubt.
    #[inline(never)]
    pub fn evidence_of_straight(&self, gap: usize) -> Evidence {
        let is_bare = |node: usize| self.nodes.given(TANGENT, node).is_none();
        if self.is_short(gap) || !is_bare(gap) || !is_bare(gap + 1) {
            return Evidence::Doubtful;
        }
        match [0, 1].map(|end| self.evidence(gap, end)) {
            [Evidence::Doubtful, _] | [_, Evidence::Doubtful] => Evidence::Doubtful,
            [Evidence::Sharp, Evidence::Sharp] => Evidence::Sharp,
            _ => Evidence::EndsArc,
        }
    }

    /// Whether a gap has a plain corner at one end, or turns by the corner angle at both.
    pub fn is_cornered(&self, gap: usize) -> bool {
        let turns =
            [gap, gap + 1].map(|node| if self.nodes.is_inner(node) { self.nodes.turn(node) } else { 0.0 });
        turns[0].max(turns[1]) > PLAIN_CORNER || turns[0].min(turns[1]) > self.frame.corner_angle
    }

    /// Whether a gap is a straight of an outline: long enough, on no arc, and with no tangent against it.
    pub fn is_lone(&self, gap: usize) -> bool {
        let nodes = self.nodes;
        let is_across = |node: usize| {
            nodes.given(TANGENT, node).is_some_and(|tangent| {
                norm(tangent.cross(&nodes.direction(gap))) * nodes.chord(gap) > self.frame.tolerance
            })
        };
        let binds_across = |node: usize| nodes.has(node, Flag::Binds) && is_across(node);
        !(self.is_short(gap)
            || self.holds(gap)
            || self.holds(gap + 1)
            || binds_across(gap)
            || binds_across(gap + 1))
    }

    /// Whether an inner node ends a row of collinear nodes behind it (0) or ahead (1), and an arc goes on from there.
    pub fn ends_row(&self, node: usize, side: usize) -> bool {
        let (nodes, step) = (self.nodes, 2 * side as isize - 1);
        let at = |count: isize| {
            Some(node.wrapping_add_signed(count * step)).filter(|&other| nodes.is_inner(other))
        };
        let is_flat = |other: usize| FLATNESS * nodes.turn(other) < nodes.turn(node);
        // A step in rounded coordinates turns one way and then back.
        let bends_on = |other: usize| {
            2.0 * nodes.bend(other).dot(&nodes.bend(node)) > nodes.turn(node) * nodes.turn(node)
        };
        at(1).is_some_and(is_flat)
            && at(2).is_none_or(|other| nodes.divides(other) || is_flat(other))
            && !self.is_short(node + side - 1)
            && [at(-1), at(-2)].into_iter().all(|other| other.is_some_and(bends_on))
    }

    /// Whether the side behind (0) or ahead (1) of a junction is straight.
    pub fn is_flat(&self, node: usize, side: usize) -> bool {
        let (nodes, far) = (self.nodes, node + 2 * side - 1);
        let is_collinear = || {
            let turn = nodes.turn(far);
            FLATNESS * turn < nodes.turn(node)
                || turn * self.chords(far)[0] <= COLLINEAR * COLLINEAR * self.frame.tolerance
        };
        !self.is_short(node + side - 1) && (!nodes.is_inner(far) || nodes.divides(far) || is_collinear())
    }
}
