//! Finds the corners, cusps and junctions that the caller did not mark.
//!
//! In smooth input a corner is a turn that exceeds the corner angle and that nothing beside it leads one to
//! expect. That keeps a sparsely sampled circle smooth, and a finely sampled polygon sharp. In an outline
//! it is any such turn that lies inside no arc.

use super::arcs::{Arcs, STEP_RATIO};
use super::frame::{Frame, WIDE};
use super::nodes::{Flag, Kind, Nodes, SAMPLE, TANGENT};
use super::straights::{COLLINEAR, Evidence, LEAST_KINK};
use super::stretch::after_sample;
use super::tangents::{AGAINST, REACH, Side};
use crate::Result;
use crate::geometry::vector::{Vector, angle, lerp, line_angle, norm, padded};
use std::f64::consts::FRAC_PI_2;

/// A corner turns this many times more than its neighbours' curvature accounts for.
const ISOLATION: f64 = 8.0;

/// The same beside even steps along a curve, which leave no doubt of where it is heading.
const EVEN_ISOLATION: f64 = 2.0;

/// Radians. A turn this sharp is a cusp whatever its neighbours do, unless its tangent says otherwise.
const CUSP_ANGLE: f64 = 2.3;

/// A gap this many times longer than both of its neighbours is a hole in the sampling, and may hide anything.
const HOLE_RATIO: f64 = 3.0;

/// Where tangents show that samples step over a corner, the way round it is at most this many of the longest
/// step beside it. A crossing further out would be a spike that nothing in the samples vouches for.
const LONGEST_DETOUR: f64 = 1.5;

/// With no tangents, the way round must be one step to within this share. A gap that cuts both sides alike
/// is more likely a land or a chamfer, and must come closer still.
const STEP_MATCH: f64 = 0.05;
const EVEN_STEP_MATCH: f64 = 0.004;

/// The least sine between two sides whose crossing can be trusted.
const LEAST_CROSSING: f64 = 0.05;

/// Shares of the gap by which two sides may miss each other in space and still make a corner.
const LARGEST_MISS: f64 = 0.05;

/// Gauss-Newton steps for the crossing of two nearly straight sides.
const CROSSING_STEPS: usize = 5;

struct Detector<'a> {
    nodes: &'a Nodes,
    frame: &'a Frame,
}

#[derive(Clone, Copy, PartialEq)]
enum Found {
    Corner,
    Junction,
}

/// Marks a corner or a junction at the inner `node`, or inserts a corner in the gap after it.
pub(super) fn find(nodes: &mut Nodes, frame: &Frame, node: usize) -> Result<()> {
    if nodes.divides(node) {
        return Ok(());
    }
    // The turn of a corner in a gap is shared between the gap's two nodes.
    let next = if node + 2 < nodes.len() { nodes.turn(node + 1) } else { 0.0 };
    let (detector, turns) =
        (Detector { nodes, frame }, 2.0 * (nodes.turn(node) + next) >= frame.corner_angle);
    let isolated_gap = turns && !frame.is_outline && detector.is_isolated_gap(node);
    let mut found = [None; 2];
    if let Some(corner) = isolated_gap.then(|| detector.crossing(node)).flatten() {
        let sample = nodes.sample(node).moved_to(corner);
        nodes.insert(node + 1, &sample, 0)?;
        nodes.table.set(SAMPLE, node + 1, after_sample(nodes.table.get(SAMPLE, node)));
        nodes.measure(frame, node);
        found[1] = Some(Found::Corner);
    } else if isolated_gap && [node, node + 1].iter().all(|&end| nodes.given(TANGENT, end).is_none()) {
        // A side with no sample between its ends.
        found = [node, node + 1].map(|end| detector.at_end_of_run(end));
    } else if frame.is_outline {
        found[0] = detector.in_outline(node);
    } else {
        found[0] = detector.in_smooth_input(node, turns);
    }
    for (node, found) in (node..).zip(found) {
        match found {
            Some(Found::Corner) => nodes.set_kind(node, Kind::FoundCorner),
            Some(Found::Junction) => nodes.flag(node, Flag::Junction),
            None => {}
        }
    }
    Ok(())
}

/// Whether a turn is far more than its neighbours lead one to expect, if they show anything.
fn stands_out(turn: f64, expected: [Option<f64>; 2]) -> bool {
    expected.into_iter().flatten().reduce(f64::max).is_some_and(|most| turn > ISOLATION * most)
}

impl Detector<'_> {
    fn arcs(&self) -> Arcs<'_> {
        Arcs { nodes: self.nodes, frame: self.frame }
    }

    fn turn(&self, node: usize) -> f64 {
        angle(self.nodes.direction(node - 1), self.nodes.direction(node))
    }

    /// The turn that `witness` leads one to expect at its neighbour `node`, if it shows anything.
    fn expected(&self, node: usize, witness: usize) -> Option<f64> {
        if self.nodes.is_corner(witness) {
            return Some(0.0);
        }
        let length = |node: usize| self.nodes.chord(node - 1) + self.nodes.chord(node);
        let by_chords = self
            .nodes
            .is_inner(witness)
            .then(|| self.turn(witness) * (length(node) / length(witness)).max(1.0));
        let shared = self.nodes.direction(node.min(witness));
        let by_tangent = self.nodes.given(TANGENT, witness).map(|tangent| 2.0 * line_angle(tangent, shared));
        by_chords.into_iter().chain(by_tangent).reduce(f64::max)
    }

    fn is_corner(&self, node: usize) -> bool {
        let turn = self.turn(node);
        let rounds_it = |tangent: Vector<3>| {
            let sides = [node - 1, node].map(|gap| tangent.dot(&self.nodes.direction(gap)));
            sides[0] * sides[1] > 0.0
        };
        let is_cusp = turn > CUSP_ANGLE.max(self.frame.corner_angle)
            && !self.nodes.given(TANGENT, node).is_some_and(rounds_it);
        is_cusp || (turn > self.frame.corner_angle && self.is_isolated(node) && self.may_be_sharp(node))
    }

    fn is_isolated(&self, node: usize) -> bool {
        stands_out(self.turn(node), [self.expected(node, node - 1), self.expected(node, node + 1)])
            && !self.arcs().is_tabulated(node)
    }

    /// Whether a corner at a node would be larger than the tolerance, and no tangent that binds rounds it.
    fn may_be_sharp(&self, node: usize) -> bool {
        let (nodes, turn) = (self.nodes, self.turn(node));
        let cosine = nodes.direction(node - 1).dot(&nodes.direction(node));
        let is_rounded = nodes.has(node, Flag::Binds)
            && Side::new(nodes, node, true, true).oriented(TANGENT).is_some_and(|(tangent, _)| {
                [node - 1, node].map(|gap| nodes.direction(gap)).iter().all(|chord| {
                    tangent.dot(chord) >= AGAINST
                        && 2.0 * line_angle(tangent, *chord) > self.frame.corner_angle
                })
            });
        // No tangent can lead on into both gaps of a fold, and leave the longer one straight.
        let arcs = self.arcs();
        let is_fold = cosine < -LEAST_CROSSING && !(arcs.is_short(node - 1) && arcs.is_short(node));
        let reach = self.frame.tolerance * (1.0 + LARGEST_MISS) / libm::sin(turn.min(FRAC_PI_2));
        !is_rounded && (is_fold || (self.runs_on(node, 0, reach) && self.runs_on(node, 1, reach)))
    }

    /// Whether the path behind (0) or ahead (1) of a node covers this `reach` before it ends or turns sharply again,
    /// as far as can be seen. A pixel's step does not, nor an end that was snapped to a vertex.
    fn runs_on(&self, node: usize, side: usize, reach: f64) -> bool {
        let mut length = 0.0;
        for count in 1..=REACH {
            let far = if side == 0 { node - count } else { node + count };
            length += self.nodes.chord(far - side);
            if length > reach {
                break;
            }
            if !self.nodes.is_inner(far)
                || self.turn(far) > self.frame.corner_angle.min(self.turn(node) / 2.0)
            {
                return false;
            }
        }
        true
    }

    /// What an inner node is, if nothing smooth runs through it.
    fn at_end_of_run(&self, node: usize) -> Option<Found> {
        let arcs = self.arcs();
        let kink = angle(arcs.heading(node, 0), arcs.heading(node, 1));
        if kink > self.frame.corner_angle && self.may_be_sharp(node) {
            return Some(Found::Corner);
        }
        let [shorter, longer] = arcs.chords(node);
        let bends = kink.max(self.turn(node)) * longer > COLLINEAR * self.frame.tolerance
            || (longer > STEP_RATIO * shorter
                && [node - 1, node + 1].iter().any(|&far| arcs.holds(far) && self.turn(far) > 0.0));
        (bends && !(arcs.is_short(node - 1) && arcs.is_short(node))).then_some(Found::Junction)
    }

    fn in_outline(&self, node: usize) -> Option<Found> {
        let arcs = self.arcs();
        if arcs.is_short(node - 1) && arcs.is_short(node) {
            return self.is_corner(node).then_some(Found::Corner);
        }
        if arcs.holds(node) {
            return (arcs.ends_row(node, 0) || arcs.ends_row(node, 1)).then_some(Found::Junction);
        }
        let found = self.at_end_of_run(node)?;
        let kink = norm(arcs.heading(node, 0) - arcs.heading(node, 1));
        let has_straight = |side: usize| arcs.is_lone(node + side - 1) || arcs.is_flat(node, side);
        let matters = kink * arcs.chords(node)[1] > LEAST_KINK * self.frame.tolerance;
        (found == Found::Corner || matters || has_straight(0) || has_straight(1)).then_some(found)
    }

    /// Whether two arcs meet at an inner node in a corner, however their steps differ.
    fn parts_arcs(&self, node: usize) -> bool {
        let (nodes, arcs) = (self.nodes, self.arcs());
        if node < 2
            || nodes.turn(node) <= self.frame.corner_angle / 2.0
            || arcs.is_regular(node)
            || arcs.is_tabulated(node)
        {
            return false;
        }
        let kink = angle(arcs.heading(node, 0), arcs.heading(node, 1));
        let vouches = |&(far, gap): &(usize, usize)| {
            arcs.holds(far)
                && kink > nodes.turn(far) * if arcs.is_even(gap) { EVEN_ISOLATION } else { ISOLATION }
        };
        kink > self.frame.corner_angle && [(node - 1, node - 2), (node + 1, node + 1)].iter().all(vouches)
    }

    /// What an inner node of smooth input is, given whether it `turns` enough to be a corner.
    fn in_smooth_input(&self, node: usize, turns: bool) -> Option<Found> {
        if turns && self.is_corner(node) {
            return Some(Found::Corner);
        }
        let (nodes, arcs) = (self.nodes, self.arcs());
        let ([shorter, longer], turn) = (arcs.chords(node), nodes.turn(node));
        let is_sudden = [node - 1, node + 1]
            .iter()
            .any(|&far| !nodes.is_inner(far) || nodes.divides(far) || turn > ISOLATION * nodes.turn(far));
        if !(turns || is_sudden || longer > STEP_RATIO * shorter) || nodes.given(TANGENT, node).is_some() {
            return None;
        }
        if (turns && self.parts_arcs(node))
            || [node - 1, node].iter().any(|&gap| arcs.evidence_of_straight(gap) == Evidence::EndsArc)
        {
            return self.at_end_of_run(node);
        }
        let is_kink = turn * longer > LEAST_KINK * self.frame.tolerance && self.is_isolated(node);
        // An arc that starts between two samples is better left to the fit, which can put a knot there.
        let starts_arc = (arcs.ends_row(node, 0) || arcs.ends_row(node, 1))
            && ISOLATION * norm(arcs.heading(node, 0) - arcs.heading(node, 1)) < turn;
        (is_kink || starts_arc).then_some(Found::Junction)
    }

    /// How far from both ends of a gap a corner must lie to be in it, and not at one of them.
    fn least_offset(&self, gap: usize) -> f64 {
        (self.frame.tolerance / ISOLATION).min(LARGEST_MISS * self.nodes.chord(gap))
    }

    /// Whether the path turns suddenly across a gap, and not merely at one of its ends.
    fn is_isolated_gap(&self, gap: usize) -> bool {
        let nodes = self.nodes;
        if !nodes.is_inner(gap + 1) || nodes.is_corner(gap + 1) {
            return false;
        }
        let expected = [self.expected(gap, gap - 1), self.expected(gap + 1, gap + 2)];
        let turns = [self.turn(gap), self.turn(gap + 1)];
        let unseen = self.least_offset(gap) / nodes.chord(gap);
        let unexpected = |end: usize| expected[end].is_some_and(|turn| turns[end] > 2.0 * turn + unseen);
        nodes.chord(gap) <= HOLE_RATIO * nodes.chord(gap - 1).max(nodes.chord(gap + 1))
            && unexpected(0)
            && unexpected(1)
            && turns[0] + turns[1] > self.frame.corner_angle
            && stands_out(turns[0] + turns[1], expected)
            && !self.arcs().is_tabulated(gap)
    }

    /// Whether a tracer that took its usual step would have gone round a corner so far `along` from a gap's ends.
    fn is_stepped_over(&self, gap: usize, along: [f64; 2]) -> bool {
        let (nodes, detour) = (self.nodes, along[0] + along[1]);
        let is_unseen = detour * detour - nodes.chord(gap).powi(2) <= (2.0 * self.frame.tolerance).powi(2);
        if is_unseen || [gap, gap + 1].iter().all(|&end| nodes.given(TANGENT, end).is_some()) {
            return detour
                <= LONGEST_DETOUR * nodes.chord(gap - 1).max(nodes.chord(gap + 1)).max(nodes.chord(gap));
        }
        // Each side's next step, if its steps go on changing as they have.
        let step = |near: usize, shared: usize, far: usize| {
            let is_known =
                nodes.is_inner(shared) && !nodes.divides(shared) && nodes.turn(shared) < nodes.turn(gap);
            nodes.chord(near) * if is_known { nodes.chord(near) / nodes.chord(far) } else { 1.0 }
        };
        let steps = along[0] / step(gap - 1, gap - 1, gap.wrapping_sub(2))
            + along[1] / step(gap + 1, gap + 2, gap + 2);
        let is_even = (along[0] - along[1]).abs() <= STEP_MATCH * detour;
        (steps - 1.0).abs() <= if is_even { EVEN_STEP_MATCH } else { STEP_MATCH }
    }

    /// Where the two sides of a gap, each carried on as a parabola, cross.
    fn crossing(&self, gap: usize) -> Option<Vector<WIDE>> {
        let (nodes, frame) = (self.nodes, self.frame);
        let sides = [(gap, gap - 1, 1.0), (gap + 1, gap + 1, -1.0)].map(|(node, outer, sign)| {
            let side = Side::new(nodes, node, sign > 0.0, sign < 0.0);
            let mut slope = side.estimate(frame);
            let tangent = side.own_tangent(frame);
            slope.as_mut_slice()[..frame.dimension].copy_from_slice(&tangent.as_slice()[..frame.dimension]);
            let bend =
                padded::<WIDE>(((tangent - nodes.direction(outer)) * (sign / nodes.chord(outer))).as_slice());
            (nodes.values(node) - nodes.values(gap), slope * sign, bend)
        });
        let at = |side: usize, along: f64| sides[side].0 + (sides[side].1 + sides[side].2 * along) * along;
        let mut along = [0.0; 2];
        for _ in 0..CROSSING_STEPS {
            let [u, v] =
                [0, 1].map(|side| frame.geometry(sides[side].1 + sides[side].2 * (2.0 * along[side])));
            let miss = frame.geometry(at(1, along[1]) - at(0, along[0]));
            let determinant = u.norm_squared() * v.norm_squared() - u.dot(&v) * u.dot(&v);
            if determinant < LEAST_CROSSING * LEAST_CROSSING {
                return None;
            }
            along[0] += (miss.dot(&u) * v.norm_squared() - miss.dot(&v) * u.dot(&v)) / determinant;
            along[1] += (miss.dot(&u) * u.dot(&v) - miss.dot(&v) * u.norm_squared()) / determinant;
        }
        let ends = [at(0, along[0]), at(1, along[1])];
        let near = along[0].min(along[1]) >= self.least_offset(gap) && self.is_stepped_over(gap, along);
        let meets = norm(frame.geometry(ends[0] - ends[1])) <= LARGEST_MISS * nodes.chord(gap);
        let sharp = angle(frame.geometry(sides[0].1), -frame.geometry(sides[1].1)) > frame.corner_angle;
        (near && meets && sharp).then(|| nodes.values(gap) + lerp(ends[0], ends[1], 0.5))
    }
}
