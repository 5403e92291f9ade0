//! Settles each node's tangent: the given one if its neighbours bear it out, else an estimate.

use super::frame::{Frame, WIDE};
use super::intake::line_angle;
use super::nodes::{Nodes, POINT, TANGENT};
use crate::vector::{self, dot, moved, norm, scaled, sub, unit};

/// Nodes on each side that an estimate may look at.
pub(super) const REACH: usize = 8;

/// Nodes used on each side, for an error of sixth order in the step.
const SIDE_NODES: usize = 3;

/// Nodes used in all where one side has none: more would amplify noise more than they gain.
const ONE_SIDED_NODES: usize = 5;

/// Nodes closer together than this share of the node's longer gap are skipped, since a cluster
/// amplifies rounding without bound.
const LEAST_SPACING: f64 = 0.125;

/// A tangent contradicts the chords if it is this many times their largest turn away from them. On
/// a smooth curve it is at most half.
const CONTRADICTION: f64 = 1.5;

/// ...and this many times further from them than a neighbour's tangent is.
const OUTLIER: f64 = 4.0;

/// Radians. A contradiction this large is repaired even at an end, or where it would not move the
/// path by a tolerance.
const GROSS_DEVIATION: f64 = 0.35;

/// A node, and the nodes around it with no corner in between.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub nodes: &'a Nodes,
    pub node: usize,
    pub low: usize,
    pub high: usize,
}

impl<'a> Side<'a> {
    /// Looks back, ahead or both ways from `node`, as far as a corner or an end.
    pub fn new(nodes: &'a Nodes, node: usize, back: bool, ahead: bool) -> Self {
        let (first, last) = (node.saturating_sub(REACH), (node + REACH).min(nodes.len() - 1));
        let low =
            if back { (first..node).rfind(|&other| nodes.is_corner(other)).unwrap_or(first) } else { node };
        let high = if ahead {
            (node + 1..=last).find(|&other| nodes.is_corner(other)).unwrap_or(last)
        } else {
            node
        };
        Self { nodes, node, low, high }
    }

    fn is_inner(&self, node: usize) -> bool {
        self.low < node && node < self.high
    }

    /// The gaps before and after a node; at an end, the one gap twice.
    fn gaps(&self, node: usize) -> [usize; 2] {
        [node.max(self.low + 1) - 1, node.min(self.high - 1)]
    }

    /// The direction halfway between a node's chords.
    pub fn bisector(&self, node: usize) -> [f64; 3] {
        let [before, after] = self.gaps(node).map(|gap| self.nodes.direction(gap));
        let sum = moved(before, 1.0, after);
        // Where the path folds straight back, any direction across it will do.
        if norm(sum) > f64::EPSILON.sqrt() { scaled(sum, 1.0 / norm(sum)) } else { vector::normals(after)[0] }
    }

    /// The largest turn at the node and beside it.
    fn bend(&self) -> f64 {
        let near = self.node.saturating_sub(1)..=self.node + 1;
        near.filter(|&node| self.is_inner(node)).map(|node| self.nodes.turn(node)).fold(0.0, f64::max)
    }

    fn longer_gap(&self) -> f64 {
        let [before, after] = self.gaps(self.node).map(|gap| self.nodes.chord(gap));
        before.max(after)
    }

    /// Whether the path, leaving along `tangent`, makes headway on both chords: then it cannot loop.
    fn leads_on(&self, tangent: [f64; 3]) -> bool {
        self.gaps(self.node)
            .iter()
            .all(|&gap| dot(tangent, self.nodes.direction(gap)) >= -f64::EPSILON.sqrt())
    }

    /// Whether the neighbours contradict a unit tangent that points forwards.
    pub fn contradicts(&self, frame: &Frame, tangent: [f64; 3]) -> bool {
        let deviation = norm(sub(tangent, self.bisector(self.node)));
        let deviation_of = |node: usize| {
            let usable = (self.low..=self.high).contains(&node) && !self.nodes.is_corner(node);
            usable
                .then(|| self.nodes.given(TANGENT, node))
                .flatten()
                .map(|given| line_angle(given, self.bisector(node)))
        };
        let beside =
            [self.node.wrapping_sub(1), self.node + 1].into_iter().filter_map(deviation_of).reduce(f64::min);
        let moves_path = self.is_inner(self.node) && deviation * self.longer_gap() > frame.tolerance;
        let stands_out = self.high - self.low > 1
            && deviation > CONTRADICTION * self.bend()
            && deviation > OUTLIER * beside.unwrap_or(0.0);
        !self.leads_on(tangent) || (stands_out && (moves_path || deviation > GROSS_DEVIATION))
    }

    /// A gap's arc length, from its chord and the curvature at its ends.
    fn arc(&self, gap: usize) -> f64 {
        let (mut curvature, mut count) = (0.0, 0.0);
        for node in [gap, gap + 1].into_iter().filter(|&node| self.is_inner(node)) {
            curvature += 2.0 * self.nodes.turn(node) / (self.nodes.chord(node - 1) + self.nodes.chord(node));
            count += 1.0;
        }
        let turn = self.nodes.chord(gap) * curvature / f64::max(count, 1.0);
        self.nodes.chord(gap) * (1.0 + turn * turn / 24.0)
    }

    /// Up to `most` well-spaced nodes in one direction, each with its signed arc length from the node.
    fn walk(&self, ahead: bool, most: usize, stencil: &mut [(usize, f64)]) -> usize {
        let (steps, sign) = if ahead { (self.high - self.node, 1.0) } else { (self.node - self.low, -1.0) };
        let spacing = LEAST_SPACING * self.longer_gap();
        let (mut count, mut along, mut taken) = (0, 0.0, 0.0);
        for step in 1..=steps {
            let node = if ahead { self.node + step } else { self.node - step };
            along += self.arc(if ahead { node - 1 } else { node });
            // One near node is safe, and better than none.
            if along - taken >= spacing || (step == steps && count < 2) {
                stencil[count] = (node, sign * along);
                (count, taken) = (count + 1, along);
            }
            if count == most {
                break;
            }
        }
        count
    }

    /// Every value's rate of change with length, from the polynomial through the nodes around.
    pub fn estimate(&self, frame: &Frame) -> [f64; WIDE] {
        let (behind, ahead) = (self.node - self.low, self.high - self.node);
        let share = |other: usize| if other >= SIDE_NODES { SIDE_NODES } else { ONE_SIDED_NODES - other };
        for (back, forth) in [(share(ahead), share(behind)), (1, 1)] {
            let mut stencil = [(0, 0.0); 2 * ONE_SIDED_NODES];
            let count = self.walk(false, back, &mut stencil);
            let count = count + self.walk(true, forth, &mut stencil[count..]);
            let slope = self.derivative(frame, &stencil[..count]);
            let speed = norm(frame.geometry(slope));
            let tangent = scaled(frame.geometry(slope), 1.0 / speed);
            let deviation = norm(sub(tangent, self.bisector(self.node)));
            if speed > 0.5 && self.leads_on(tangent) && deviation <= CONTRADICTION * self.bend() {
                return scaled(slope, 1.0 / speed);
            }
        }
        // The samples are too rough for a polynomial.
        let [before, after] = self.gaps(self.node);
        let change = sub(self.nodes.values(after + 1), self.nodes.values(before));
        let mut slope = scaled(change, 1.0 / (before..=after).map(|gap| self.nodes.chord(gap)).sum::<f64>());
        slope[..frame.dimension].copy_from_slice(&self.bisector(self.node)[..frame.dimension]);
        slope
    }

    /// Lagrange's formula for the derivative at the node.
    fn derivative(&self, frame: &Frame, stencil: &[(usize, f64)]) -> [f64; WIDE] {
        let (table, mut slope) = (&self.nodes.table, [0.0; WIDE]);
        for &(node, along) in stencil {
            let others = stencil.iter().filter(|other| other.0 != node);
            let weight = others.fold(1.0 / along, |weight, other| weight * (other.1 / (other.1 - along)));
            for (axis, slope) in slope[..frame.width].iter_mut().enumerate() {
                *slope += weight * (table.get(POINT + axis, node) - table.get(POINT + axis, self.node));
            }
        }
        slope
    }

    /// The given tangent in `column`, turned to point forwards, and whether it had to be turned.
    pub fn oriented(&self, column: usize) -> Option<([f64; 3], bool)> {
        let given = self.nodes.given(column, self.node)?;
        let flipped = dot(given, self.bisector(self.node)) < 0.0;
        Some((if flipped { scaled(given, -1.0) } else { given }, flipped))
    }

    /// The tangent at a corner that was not marked. The given one belongs to one side at most.
    pub fn at_found_corner(&self, frame: &Frame) -> [f64; 3] {
        let estimate = unit(frame.geometry(self.estimate(frame))).unwrap_or_default();
        let belongs =
            |given: &[f64; 3]| norm(sub(*given, estimate)) <= norm(sub(estimate, self.bisector(self.node)));
        self.oriented(TANGENT).map(|found| found.0).filter(belongs).unwrap_or(estimate)
    }
}
