//! Judges which input kind suits the samples, from their chords alone and whatever kind they were given as.

use super::arcs::{Arcs, STEP_RATIO};
use super::frame::Frame;
use super::nodes::TANGENT;
use super::straights::Evidence;
use crate::Input;
use std::ops::Range;

/// Radians. A smaller turn that no curve accounts for may be the rounding of a table's digits.
const ERRATIC_TURN: f64 = 0.03;

/// Tolerances times radians per gap's length below which such a turn costs a smooth fit nothing.
const FELT: f64 = 1.0 / 16.0;

/// The same above which a polyline's facet shows: its middle is then half a tolerance off the curve.
const FACET: f64 = 4.0;

/// Tolerances. A corner between gaps this long may be a drawing's. Up to so many for each erratic node count as rough.
const DRAWN_SIDE: f64 = 16.0;
const CORNERS_AN_ERRATIC: usize = 4;

/// The samples are rough if this share of the nodes, and so many more, are erratic; or erratic or sharp; or zigzag, as noise
/// makes two in three do, and a smooth curve only one at each inflection.
const ERRATIC: (f64, usize) = (0.2, 4);
const JAGGED: (f64, usize) = (0.2, 12);
const ZIGZAGS: (f64, usize) = (0.3, 8);

/// The share of erratic nodes, and so many more, beyond which no doubt is left.
const PLAINLY_ERRATIC: (f64, usize) = (0.3, 32);

/// Zigzags for each facet, at least, before a polyline would gain more than it spoils.
const ZIGZAGS_A_FACET: usize = 6;

/// The share of the length that the straights of an outline make up, at least. A wing's blunt trailing edge is less.
const STRAIGHT_SHARE: f64 = 0.04;

/// With this share the samples are a drawing, even if the digits of its small curves are rough.
const MOSTLY_STRAIGHT: f64 = 0.75;

#[derive(Default)]
pub(super) struct Survey {
    /// Nodes with a tangent. The other counts leave them out.
    pub with_tangents: usize,
    /// Inner nodes with none, and those of them at which the path turns.
    bare: usize,
    turning: usize,
    /// Nodes that turn as no curve or drawing would, and those that turn as only a drawing might.
    erratic: usize,
    sharp: usize,
    /// Those of them beside a turn the other way, or none. A coarse table of a smooth curve has few.
    reversals: usize,
    /// Nodes that turn the path back, however slightly.
    zigzags: usize,
    /// Nodes that turn as a curve would, and those of them whose chords would spoil it.
    curved: usize,
    facets: usize,
    /// Of all gaps; of those that are likely straights; and of those on no arc that may yet be curves.
    length: f64,
    straight: f64,
    doubtful: f64,
}

impl Survey {
    /// Counts a run of nodes, each with the gap after it.
    #[inline(never)]
    pub fn add(&mut self, arcs: Arcs, run: Range<usize>) {
        let nodes = arcs.nodes;
        for node in run {
            if nodes.given(TANGENT, node).is_some() {
                self.with_tangents += 1;
            } else if nodes.is_inner(node) {
                self.add_node(arcs, node);
            } else {
                self.add_gap(arcs, node);
            }
            self.length += nodes.chord(node);
        }
    }

    fn add_node(&mut self, arcs: Arcs, node: usize) {
        let (nodes, tolerance) = (arcs.nodes, arcs.frame.tolerance);
        let ([shorter, longer], turn) = (arcs.chords(node), nodes.turn(node));
        // The straight sides of a pixel outline say nothing against its steps.
        let turns = |node: usize| nodes.is_inner(node) && nodes.turn(node) > f64::EPSILON.sqrt();
        let turns_back = |other: usize| turns(other) && nodes.bend(node).dot(&nodes.bend(other)) < 0.0;
        let (lever, is_slight) =
            (turn * longer / tolerance, turn <= ERRATIC_TURN && longer <= STEP_RATIO * shorter);
        if !is_slight && self.is_plainly_rough() {
            // Its neighbours' evidence is dear, and would change nothing.
            self.length -= nodes.chord(node);
            return;
        }
        // A heading is estimated in bulk only where a polynomial comes far nearer the nodes than the tolerance.
        let is_regular =
            (lever > FACET && nodes.agrees(node)) || ((!is_slight || lever > FACET) && arcs.is_regular(node));
        self.bare += 1;
        self.turning += usize::from(turns(node));
        self.facets += usize::from(is_regular && lever > FACET);
        self.curved += usize::from(turns(node) && (is_slight || is_regular));
        if !(is_slight || is_regular) {
            if self.add_gap(arcs, node) || arcs.evidence_of_straight(node - 1) != Evidence::Doubtful {
                return;
            }
            if (node - 1..=node + 1).any(|middle| arcs.is_steady(middle)) || arcs.is_tabulated(node) {
                // Too few points to be sure of a curve, but no sign of noise.
                self.curved += 1;
                return;
            }
            // A lone corner among collinear samples is a polygon's.
            let is_reversal = turns_back(node - 1) || turns_back(node + 1);
            let is_pixel = arcs.is_short(node) && !(turns(node - 1) && turns(node + 1));
            let has_company = is_reversal || (turns(node - 1) && turns(node + 1));
            self.reversals += usize::from(is_reversal || is_pixel);
            if turn > arcs.frame.corner_angle && shorter > DRAWN_SIDE * tolerance {
                self.sharp += usize::from(has_company);
            } else {
                self.erratic += usize::from(turn > ERRATIC_TURN && (has_company || is_pixel));
            }
        }
        self.zigzags += usize::from(lever > FELT && turns_back(node - 1));
    }

    /// Whether the nodes so far are rough by a wide margin. Only slight turns are then counted, until it has gone.
    fn is_plainly_rough(&self) -> bool {
        self.erratic as f64 >= PLAINLY_ERRATIC.1 as f64 + PLAINLY_ERRATIC.0 * self.turning as f64
            && 2 * self.reversals > self.erratic + self.sharp
            && 2.0 * self.straight <= self.length
    }

    /// Counts a gap that starts on no arc, and tells whether it is plainly a straight.
    fn add_gap(&mut self, arcs: Arcs, gap: usize) -> bool {
        let is_straight = arcs.evidence_of_straight(gap) != Evidence::Doubtful;
        let is_likely =
            || arcs.is_lone(gap) && (0..2).any(|end| arcs.evidence(gap, end) == Evidence::EndsArc);
        if is_straight || is_likely() {
            self.straight += arcs.nodes.chord(gap);
        } else if !arcs.holds(gap + 1) && !arcs.is_cornered(gap) {
            self.doubtful += arcs.nodes.chord(gap);
        }
        is_straight
    }

    /// The kind that suits the samples. Those with tangents are smooth, unless the path through them `wiggles`.
    pub fn suggestion(&self, frame: &Frame, wiggles: bool) -> Input {
        if self.with_tangents > self.bare {
            return match (wiggles, frame.is_outline) {
                (true, _) => Input::Polyline,
                (_, true) => Input::Outline,
                _ => Input::Smooth,
            };
        }
        let is_common = |count: usize, (share, least): (f64, usize)| {
            count as f64 >= least as f64 + share * self.turning as f64
        };
        let is_jagged = is_common(self.erratic, ERRATIC)
            || is_common(self.erratic + self.sharp.min(CORNERS_AN_ERRATIC * self.erratic), JAGGED);
        let is_rough = (is_jagged && 3 * self.reversals > self.erratic + self.sharp)
            || (is_common(self.zigzags, ZIGZAGS) && self.zigzags > ZIGZAGS_A_FACET * self.facets);
        // A ring of a few points turns one way, and may be a circle.
        let is_drawn = self.straight > (self.doubtful / 2.0).max(STRAIGHT_SHARE * self.length)
            || (is_common(self.sharp, ERRATIC) && self.zigzags > 0);
        // With no curve among them, polyline input reads straights as well as an outline does.
        if (is_rough && self.straight <= MOSTLY_STRAIGHT * self.length)
            || (frame.polyline && self.curved == 0)
        {
            Input::Polyline
        } else if is_drawn && self.turning > 0 {
            Input::Outline
        } else if self.curved as f64 <= ERRATIC.0 * self.turning as f64 {
            frame.input()
        } else {
            Input::Smooth
        }
    }
}
