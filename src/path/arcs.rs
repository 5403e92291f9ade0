//! Tells the nodes that lie inside a curve, given by many points, from those where something ends.
//!
//! One turn cannot tell: a facet of a circle and a shallow kink look alike. A node is on an *arc* if it and
//! its neighbours turn as one curve would, or if it turns too little for the tolerance to see.

use super::frame::Frame;
use super::nodes::{Nodes, TANGENT};
use crate::geometry::vector::{Vector, norm, unit};

/// The distance between unit chords, 42°, beyond which a turn is no facet of a curve. An octagon is a polygon.
const SHARPEST_FACET: f64 = 0.72;

/// Steps along one curve differ by at most this many times. Halving by flatness makes them differ twice.
pub(super) const STEP_RATIO: f64 = 3.0;

/// Tolerances. A gap this short is too small to be a straight of its own.
const SHORTEST_STRAIGHT: f64 = 4.0;

/// Three chords are even steps along a parabola if their second difference is within this share of their turn,
/// and four along a cubic if their third difference is.
const EVEN: f64 = 0.25;

/// They are even turns along a circle or a spiral if their turns agree, and their lengths change evenly, to within this share.
const SPIRAL: f64 = 0.05;

/// In a table of a smooth function the chords' third difference is within this share of the middling one of their
/// changes. That takes in a wave of seven rows.
const TABULATED: f64 = 0.9;

/// Three curvatures are one curve's if their second difference is within this share of the largest. Where
/// a straight of one step's length leaves a circle, it is a half.
const STEADY: f64 = 0.4;

/// Tolerances times radians per gap's length beyond which a facet is coarse: four tolerances off its curve, where
/// flattening to the tolerance leaves one. The curvature must then be steady about so many nodes in a row,
/// or three steps so many times more even.
const COARSE: f64 = 32.0;
const COARSE_RUN: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Arcs<'a> {
    pub nodes: &'a Nodes,
    pub frame: &'a Frame,
}

impl Arcs<'_> {
    pub fn is_short(&self, gap: usize) -> bool {
        self.nodes.chord(gap) <= SHORTEST_STRAIGHT * self.frame.tolerance
    }

    /// The shorter and the longer of the chords at an inner node.
    pub fn chords(&self, node: usize) -> [f64; 2] {
        let [before, after] = [node - 1, node].map(|gap| self.nodes.chord(gap));
        [before.min(after), before.max(after)]
    }

    fn is_facet(&self, node: usize) -> bool {
        self.nodes.is_inner(node) && !self.nodes.is_corner(node) && self.nodes.turn(node) <= SHARPEST_FACET
    }

    /// Whether a node, which need not exist, lies inside an arc.
    #[inline(never)]
    pub fn holds(&self, node: usize) -> bool {
        if !self.is_facet(node) {
            return false;
        }
        let ([shorter, longer], turn) = (self.chords(node), self.nodes.turn(node));
        let is_unseen = turn * longer <= self.frame.tolerance && longer <= STEP_RATIO * shorter;
        is_unseen
            || longer <= SHORTEST_STRAIGHT * self.frame.tolerance
            || self.is_regular(node)
            || self.is_rounded(node)
    }

    /// Whether an inner node and its neighbours turn as one curve would.
    #[inline(never)]
    pub fn is_regular(&self, node: usize) -> bool {
        // A few vertices of a polygon can turn steadily by chance, so coarse facets need more of them.
        let needed = if self.is_coarse(node) { COARSE_RUN } else { 1 };
        let steady_from = |middle: usize, step: isize| {
            let beyond = (1..needed).map(|count| middle.wrapping_add_signed(step * count as isize));
            beyond.take_while(|&other| self.is_steady(other)).count()
        };
        [node - 1, node].into_iter().any(|gap| self.is_even(gap))
            || (node - 1..=node + 1).any(|middle| self.is_cubic(middle))
            || (node - 1..=node + 1).any(|middle| {
                self.is_steady(middle) && 1 + steady_from(middle, -1) + steady_from(middle, 1) >= needed
            })
    }

    fn is_coarse(&self, node: usize) -> bool {
        self.nodes.turn(node) * self.chords(node)[1] > COARSE * self.frame.tolerance
    }

    /// Whether a given tangent lies well between the chords.
    fn is_rounded(&self, node: usize) -> bool {
        let nodes = self.nodes;
        nodes.given(TANGENT, node).is_some_and(|tangent| {
            let tangent = tangent * tangent.dot(&nodes.direction(node)).signum();
            let [before, after] = [node - 1, node].map(|gap| norm(tangent - nodes.direction(gap)));
            before.max(after) < nodes.turn(node) * STEP_RATIO / (1.0 + STEP_RATIO)
        })
    }

    /// Whether a gap and its two neighbours are even steps along one curve.
    pub fn is_even(&self, gap: usize) -> bool {
        if !(self.is_facet(gap) && self.is_facet(gap + 1)) {
            return false;
        }
        let [a, b, c] = [gap - 1, gap, gap + 1].map(|gap| self.nodes.direction(gap) * self.nodes.chord(gap));
        let (turns, lengths) = ([gap, gap + 1].map(|node| self.nodes.bend(node)), [a, b, c].map(norm));
        let is_spiral = (lengths[0] + lengths[2] - 2.0 * lengths[1]).abs()
            <= SPIRAL * lengths[0].min(lengths[2])
            && (norm(turns[0]) - norm(turns[1])).abs() <= SPIRAL * norm(turns[0]).min(norm(turns[1]))
            && turns[0].dot(&turns[1]) > 0.0;
        let share = if self.is_coarse(gap) { EVEN / COARSE_RUN as f64 } else { EVEN };
        is_spiral || norm(a + c - b * 2.0) <= share * norm(self.nodes.direction(gap).cross(&(c - a)))
    }

    /// Whether the four gaps around a node are even steps along one cubic.
    fn is_cubic(&self, middle: usize) -> bool {
        self.has_facets_around(middle) && {
            let ([before, own, after], turn) =
                (self.changes(middle), self.nodes.turn(middle - 1).max(self.nodes.turn(middle + 1)));
            norm(before + after - own * 2.0) <= EVEN * turn * self.chords(middle)[0]
        }
    }

    /// Whether an inner node may be a row in a coarse table of a smooth function, however sharply it turns.
    #[inline(never)]
    pub fn is_tabulated(&self, node: usize) -> bool {
        let exists = |middle: &usize| *middle >= 2 && self.nodes.is_inner(middle + 1);
        let is_smooth = |middle: usize| {
            let [before, own, after] = self.changes(middle);
            let [a, b, c] = [before, own, after].map(norm);
            norm(before + after - own * 2.0) <= TABULATED * a.min(b).max(a.max(b).min(c))
        };
        // The two turns at a corner in a gap can grow evenly by chance, but those beside them do not.
        (node.saturating_sub(1)..=node + 1).filter(exists).filter(|&middle| is_smooth(middle)).any(|middle| {
            let mut beside = [middle - 1, middle + 1].into_iter().filter(exists).peekable();
            beside.peek().is_none() || beside.any(is_smooth)
        })
    }

    /// How the chord changes at a node and at its two neighbours.
    fn changes(&self, middle: usize) -> [Vector<3>; 3] {
        let step = |gap: usize| self.nodes.direction(gap) * self.nodes.chord(gap);
        [middle - 1, middle, middle + 1].map(|node| step(node) - step(node - 1))
    }

    fn has_facets_around(&self, middle: usize) -> bool {
        self.is_facet(middle) && self.is_facet(middle - 1) && self.is_facet(middle + 1)
    }

    /// Whether the curvature changes steadily through a node and its two neighbours, on steps of like length.
    pub fn is_steady(&self, middle: usize) -> bool {
        if !self.has_facets_around(middle) {
            return false;
        }
        let ([a, b], [c, d]) = (self.chords(middle - 1), self.chords(middle + 1));
        let second_shortest = b.min(d).min(a.max(c));
        // Turned into the middle node's plane, so that a circle's are all the same.
        let along = unit(self.nodes.direction(middle - 1) + self.nodes.direction(middle)).unwrap_or_default();
        let [before, own, after] = [middle - 1, middle, middle + 1].map(|node| {
            let bend = self.nodes.bend(node);
            unit(bend - along * bend.dot(&along)).unwrap_or_default()
                * (self.nodes.turn(node) / (self.nodes.chord(node - 1) + self.nodes.chord(node)))
        });
        b.max(d) <= STEP_RATIO * second_shortest
            && norm(before + after - own * 2.0) <= STEADY * norm(own).max(norm(before)).max(norm(after))
    }

    /// The tangent at an inner node as the gap behind it (0) or ahead (1) has it: the chord, turned as far as
    /// its arc turns if it is part of one.
    pub fn heading(&self, node: usize, side: usize) -> Vector<3> {
        let (gap, far) = (node + side - 1, node + 2 * side - 1);
        let chord = self.nodes.direction(gap);
        if !self.holds(far) {
            return chord;
        }
        let share = self.nodes.chord(gap) / (self.nodes.chord(far - 1) + self.nodes.chord(far));
        let outer = self.nodes.direction(far + side - 1);
        unit(chord - (outer - chord * outer.dot(&chord)) * share).unwrap_or(chord)
    }
}
