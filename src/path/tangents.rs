//! Settles each node's tangent: the given one if its neighbours bear it out, else an estimate.

use super::convexity;
use super::frame::{Frame, WIDE};
use super::nodes::{Flag, Nodes, POINT, TANGENT};
use super::slopes::{self, Neighbours};
use crate::geometry::vector::{Vector, line_angle, norm, normals, padded, unit};

/// Nodes on each side that an estimate may look at.
pub(super) const REACH: usize = 8;

/// Nodes closer together than this share of the node's longer gap are skipped, since a cluster
/// amplifies rounding without bound.
pub(super) const LEAST_SPACING: f64 = 0.125;

/// A tangent contradicts the chords if it is this many times their largest turn away from them. On
/// a smooth curve it is at most half.
const CONTRADICTION: f64 = 1.5;

/// It must also be this many times further from them than a neighbour's tangent is.
const OUTLIER: f64 = 4.0;

/// Radians. A contradiction this large is repaired even at an end, or where it would not move the
/// path by a tolerance.
const GROSS_DEVIATION: f64 = 0.35;

/// A rate this many times the steepest secant nearby would swing its value far outside the samples'.
pub(super) const WILD_RATE: f64 = 8.0;

/// The cosine, of 120°, beyond which a tangent that binds runs against a chord: no cubic could turn it round soundly.
pub(super) const AGAINST: f64 = -0.5;

/// A node, and the nodes around it with no corner or junction in between.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub nodes: &'a Nodes,
    pub node: usize,
    pub low: usize,
    pub high: usize,
}

impl<'a> Side<'a> {
    /// Looks back, ahead or both ways from `node`, as far as a corner, a junction or an end.
    pub fn new(nodes: &'a Nodes, node: usize, back: bool, ahead: bool) -> Self {
        let (first, last) = (node.saturating_sub(REACH), (node + REACH).min(nodes.len() - 1));
        let low =
            if back { (first..node).rfind(|&other| nodes.divides(other)).unwrap_or(first) } else { node };
        let high =
            if ahead { (node + 1..=last).find(|&other| nodes.divides(other)).unwrap_or(last) } else { node };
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
    pub fn bisector(&self, node: usize) -> Vector<3> {
        let [before, after] = self.gaps(node).map(|gap| self.nodes.direction(gap));
        let sum = before + after;
        // Where the path folds straight back, any direction across it will do.
        if norm(sum) > f64::EPSILON.sqrt() { sum * (1.0 / norm(sum)) } else { normals(after)[0] }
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
    fn leads_on(&self, tangent: Vector<3>) -> bool {
        self.gaps(self.node)
            .iter()
            .all(|&gap| tangent.dot(&self.nodes.direction(gap)) >= -f64::EPSILON.sqrt())
    }

    /// Whether the neighbours contradict a unit tangent that points forwards.
    pub fn contradicts(&self, frame: &Frame, tangent: Vector<3>) -> bool {
        let deviation = norm(tangent - self.bisector(self.node));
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

    /// Whether an end's gap is far shorter than the next. Such an end may have been snapped to a
    /// vertex, and its gap's direction is then worth nothing.
    fn is_crowded_end(&self, node: usize) -> bool {
        let gaps = if node == self.low { [node, node + 1] } else { [node - 1, node.wrapping_sub(2)] };
        !self.is_inner(node)
            && self.high - self.low > 2
            && self.nodes.chord(gaps[0]) < LEAST_SPACING * self.nodes.chord(gaps[1])
    }

    /// The well-spaced nodes in one direction.
    fn neighbours<const N: usize>(&self, frame: &Frame, ahead: bool) -> Neighbours<N> {
        let values = |node: usize| self.nodes.table.vector::<N>(POINT, frame.width, node);
        let (steps, sign) = if ahead { (self.high - self.node, 1.0) } else { (self.node - self.low, -1.0) };
        let (spacing, origin) = (LEAST_SPACING * self.longer_gap(), values(self.node));
        let (mut neighbours, mut along, mut taken) = (Neighbours::new(), 0.0, 0.0);
        for step in 1..=steps {
            let node = if ahead { self.node + step } else { self.node - step };
            along += self.arc(if ahead { node - 1 } else { node });
            // One near node is safe, and better than none.
            let is_spaced = along - taken >= spacing || (step == steps && neighbours.len() < 2);
            if is_spaced
                && !(step == 1 && self.is_crowded_end(self.node))
                && !(step < REACH && self.is_crowded_end(node))
            {
                taken = along;
                if !neighbours.add(sign * along, values(node) - origin) {
                    break;
                }
            }
        }
        neighbours
    }

    /// Every value's rate of change with length, from the nodes around.
    pub fn estimate(&self, frame: &Frame) -> Vector<WIDE> {
        let slope = if frame.is_wide() {
            self.estimate_of::<WIDE>(frame)
        } else {
            padded(self.estimate_of::<3>(frame).as_slice())
        };
        let limited =
            convexity::limit(self.nodes, frame, [self.low, self.node, self.high], frame.geometry(slope));
        limited
            .filter(|&tangent| self.leads_on(tangent))
            .map_or(slope, |tangent| frame.with_direction(slope, tangent))
    }

    fn estimate_of<const N: usize>(&self, frame: &Frame) -> Vector<N> {
        let sides = [self.neighbours::<N>(frame, false), self.neighbours(frame, true)];
        let is_plausible = |slope: &Vector<N>| {
            let tangent = frame.geometry(*slope);
            self.leads_on(tangent) && norm(tangent - self.bisector(self.node)) <= CONTRADICTION * self.bend()
        };
        let of_high_order = slopes::estimate(frame, &sides, &self.nodes.attributes(self.node));
        (of_high_order.filter(is_plausible))
            .or_else(|| slopes::from_nearest(frame, &sides).filter(is_plausible))
            .unwrap_or_else(|| {
                // The samples are too rough for a polynomial.
                let [before, after] = self.gaps(self.node);
                let length: f64 = (before..=after).map(|gap| self.nodes.chord(gap)).sum();
                let slope = (self.nodes.values(after + 1) - self.nodes.values(before)) / length;
                frame.with_direction(padded(slope.as_slice()), self.bisector(self.node))
            })
    }

    /// Whether a value's rate is out of all proportion to how it changes in the gaps beside the node,
    /// as a longitude's is at a pole.
    pub fn is_wild(&self, axis: usize, rate: f64) -> bool {
        let table = &self.nodes.table;
        let secant = |gap: usize| {
            (table.get(POINT + axis, gap + 1) - table.get(POINT + axis, gap)) / self.nodes.chord(gap)
        };
        let gaps = self.node.saturating_sub(2).max(self.low)..(self.node + 2).min(self.high);
        // A value that stands still has a rate and secants of rounding alone.
        let steepest = gaps.map(|gap| secant(gap).abs()).fold(0.0, f64::max);
        let is_felt =
            rate.abs() * self.longer_gap() > f64::EPSILON.sqrt() * table.get(POINT + axis, self.node).abs();
        !rate.is_finite() || (is_felt && rate.abs() > WILD_RATE * steepest)
    }

    /// The given tangent in `column`, turned to point forwards, and whether it had to be turned.
    /// One that binds may leave an end at a wide angle, as at the nose of a wing.
    pub fn oriented(&self, column: usize) -> Option<(Vector<3>, bool)> {
        let given = self.nodes.given(column, self.node)?;
        let least = match self.nodes.has(self.node, Flag::Binds) {
            true if self.nodes.has(self.node, Flag::EndTangent) => f64::NEG_INFINITY,
            true if !self.nodes.is_inner(self.node) && !self.nodes.is_corner(self.node) => AGAINST,
            _ => 0.0,
        };
        let flipped = given.dot(&self.bisector(self.node)) < least;
        Some((if flipped { -given } else { given }, flipped))
    }

    /// The tangent on this side of a junction, or of a corner that was not marked. The given one belongs
    /// to one side at most; if it binds at a corner, to the side that it is nearer to.
    pub fn own_tangent(&self, frame: &Frame) -> Vector<3> {
        let (nodes, node) = (self.nodes, self.node);
        let (estimate, chord) =
            (unit(frame.geometry(self.estimate(frame))).unwrap_or_default(), self.bisector(node));
        if nodes.has(node, Flag::Binds)
            && nodes.is_corner(node)
            && let Some(given) = nodes.given(TANGENT, node)
        {
            let other = nodes.direction(if self.low == node { node - 1 } else { node });
            let is_nearer = given.dot(&chord).abs() >= given.dot(&other).abs();
            return if is_nearer { given * given.dot(&chord).signum() } else { estimate };
        }
        let belongs = |given: &Vector<3>| norm(*given - estimate) <= norm(estimate - chord);
        self.oriented(TANGENT).map(|found| found.0).filter(belongs).unwrap_or(estimate)
    }
}
