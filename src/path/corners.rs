//! Finds the corners and cusps of smooth input that the caller did not mark.
//!
//! A corner is a turn that exceeds the corner angle and that nothing beside it leads one to expect.
//! That keeps a sparsely sampled circle smooth, and a finely sampled polygon sharp.

use super::frame::{Frame, WIDE};
use super::nodes::{Kind, Nodes, SAMPLE, TANGENT};
use super::stretch::after_sample;
use super::tangents::Side;
use crate::Result;
use crate::geometry::vector::{Vector, angle, lerp, line_angle, norm, padded};

/// A corner turns this many times more than its neighbours' curvature accounts for.
const ISOLATION: f64 = 8.0;

/// Radians. A turn this sharp is a cusp whatever its neighbours do, unless its tangent says otherwise.
const CUSP_ANGLE: f64 = 2.3;

/// A gap this many times longer than both of its neighbours is a hole in the sampling, and may hide anything.
const HOLE_RATIO: f64 = 3.0;

/// The way round a corner is one step of the tracer, so at most this many of the longest step nearby.
/// A crossing further out would be a spike that nothing in the samples vouches for.
const LONGEST_DETOUR: f64 = 1.5;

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

/// Marks a corner at the inner `node`, or inserts one in the gap after it.
pub(super) fn find(nodes: &mut Nodes, frame: &Frame, node: usize) -> Result<()> {
    // The turn of a corner in a gap is shared between the gap's two nodes.
    let next = if node + 2 < nodes.len() { nodes.turn(node + 1) } else { 0.0 };
    if nodes.is_corner(node) || 2.0 * (nodes.turn(node) + next) < frame.corner_angle {
        return Ok(());
    }
    let detector = Detector { nodes, frame };
    let isolated_gap = detector.is_isolated_gap(node);
    if let Some(corner) = isolated_gap.then(|| detector.crossing(node)).flatten() {
        let sample = nodes.sample(node).moved_to(corner);
        nodes.insert(node + 1, &sample, 0)?;
        nodes.table.set(SAMPLE, node + 1, after_sample(nodes.table.get(SAMPLE, node)));
        nodes.set_kind(node + 1, Kind::FoundCorner);
        nodes.measure(frame, node);
    } else if isolated_gap && [node, node + 1].iter().all(|&end| detector.turns_alone(end)) {
        // A side with no sample between its corners.
        nodes.set_kind(node, Kind::FoundCorner);
        nodes.set_kind(node + 1, Kind::FoundCorner);
    } else if detector.is_corner(node) {
        nodes.set_kind(node, Kind::FoundCorner);
    }
    Ok(())
}

impl Detector<'_> {
    fn is_inner(&self, node: usize) -> bool {
        node > 0 && node + 1 < self.nodes.len()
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
        let by_chords =
            self.is_inner(witness).then(|| self.turn(witness) * (length(node) / length(witness)).max(1.0));
        let shared = self.nodes.direction(node.min(witness));
        let by_tangent = self.nodes.given(TANGENT, witness).map(|tangent| 2.0 * line_angle(tangent, shared));
        by_chords.into_iter().chain(by_tangent).reduce(f64::max)
    }

    fn stands_out(&self, turn: f64, expected: [Option<f64>; 2]) -> bool {
        let most = expected.into_iter().flatten().reduce(f64::max);
        turn > self.frame.corner_angle && most.is_some_and(|most| turn > ISOLATION * most)
    }

    /// Whether a node turns by a corner's angle, with no tangent to say that it does so smoothly.
    fn turns_alone(&self, node: usize) -> bool {
        self.turn(node) > self.frame.corner_angle && self.nodes.given(TANGENT, node).is_none()
    }

    fn is_corner(&self, node: usize) -> bool {
        let turn = self.turn(node);
        let rounds_it = |tangent: Vector<3>| {
            let sides = [node - 1, node].map(|gap| tangent.dot(&self.nodes.direction(gap)));
            sides[0] * sides[1] > 0.0
        };
        let is_cusp = turn > CUSP_ANGLE.max(self.frame.corner_angle)
            && !self.nodes.given(TANGENT, node).is_some_and(rounds_it);
        // An end that was snapped to a vertex turns its own gap, but by less than the tolerance.
        let is_snap = [(node - 1, node - 1), (node + 1, node)]
            .into_iter()
            .any(|(end, gap)| !self.is_inner(end) && turn * self.nodes.chord(gap) <= self.frame.tolerance);
        let expected = [self.expected(node, node - 1), self.expected(node, node + 1)];
        is_cusp || (!is_snap && self.stands_out(turn, expected))
    }

    /// How far from both ends of a gap a corner must lie to be in it, and not at one of them.
    fn least_offset(&self, gap: usize) -> f64 {
        (self.frame.tolerance / ISOLATION).min(LARGEST_MISS * self.nodes.chord(gap))
    }

    /// Whether the path turns suddenly across a gap, and not merely at one of its ends.
    fn is_isolated_gap(&self, gap: usize) -> bool {
        let nodes = self.nodes;
        if !self.is_inner(gap + 1) || nodes.is_corner(gap + 1) {
            return false;
        }
        let expected = [self.expected(gap, gap - 1), self.expected(gap + 1, gap + 2)];
        let turns = [self.turn(gap), self.turn(gap + 1)];
        let unseen = self.least_offset(gap) / nodes.chord(gap);
        let unexpected = |end: usize| expected[end].is_some_and(|turn| turns[end] > 2.0 * turn + unseen);
        nodes.chord(gap) <= HOLE_RATIO * nodes.chord(gap - 1).max(nodes.chord(gap + 1))
            && unexpected(0)
            && unexpected(1)
            && self.stands_out(turns[0] + turns[1], expected)
    }

    /// Where the two sides of a gap, each carried on as a parabola, cross.
    fn crossing(&self, gap: usize) -> Option<Vector<WIDE>> {
        let (nodes, frame) = (self.nodes, self.frame);
        let sides = [(gap, gap - 1, 1.0), (gap + 1, gap + 1, -1.0)].map(|(node, outer, sign)| {
            let side = Side::new(nodes, node, sign > 0.0, sign < 0.0);
            let mut slope = side.estimate(frame);
            let tangent = side.at_found_corner(frame);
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
        let step = (gap - 1..=gap + 1).map(|gap| nodes.chord(gap)).fold(0.0, f64::max);
        let near =
            along[0].min(along[1]) >= self.least_offset(gap) && along[0] + along[1] <= LONGEST_DETOUR * step;
        let meets = norm(frame.geometry(ends[0] - ends[1])) <= LARGEST_MISS * nodes.chord(gap);
        let sharp = angle(frame.geometry(sides[0].1), -frame.geometry(sides[1].1)) > frame.corner_angle;
        (near && meets && sharp).then(|| nodes.values(gap) + lerp(ends[0], ends[1], 0.5))
    }
}
