//! A planar curve as arcs that turn through at most 45°, with a tree of boxes over them.

use crate::Result;
use crate::geometry::bezier::Bezier;
use crate::geometry::chebyshev::monotone_cuts;
use crate::geometry::minima::{distance_at, distance_minima};
use crate::geometry::segment::lerp;
use crate::geometry::vector::{Vector, direction, length, magnitude, padded};
use crate::memory::{try_push, try_with_capacity};
use crate::spline::curve::Curve;
use crate::spline::nearest::ROUNDING;
use std::iter::successors;

/// The chord below which an arc is a point, in units of the largest coordinate.
pub(super) const SPECK: f64 = ROUNDING / 4.0;

/// The length of a derivative, as a share of the arc's chord, below which its direction is mostly rounding.
const AT_REST: f64 = 1e-9;

/// The same for the speed that a curvature is divided by, twice.
const TOO_SLOW_FOR_CURVATURE: f64 = 10.0 * AT_REST;

/// A stretch whose direction stays between an axis and a diagonal, in units of the largest
/// coordinate. Its ends are the corners of its box, and it is a graph over its chord.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub piece: Bezier<Vector<2>>,
    /// The curve's parameter at each end.
    pub ends: [f64; 2],
    /// Whether an overlap can stop at each end: the polynomial changes there, or the curve turns back.
    pub joints: [bool; 2],
    /// The length of the chords before it.
    pub travelled: f64,
}

impl Arc {
    pub fn point(&self, u: f64) -> Vector<2> {
        self.piece.point(u)
    }

    pub fn parameter(&self, u: f64) -> f64 {
        lerp(self.ends[0], self.ends[1], u)
    }

    pub fn chord(&self) -> Vector<2> {
        self.piece.end() - self.piece.start()
    }

    pub fn size(&self) -> f64 {
        length(self.chord())
    }

    /// Roughly the curve's length up to `u`.
    pub fn position(&self, u: f64) -> f64 {
        self.travelled + length(self.point(u) - self.piece.start())
    }

    /// A unit vector along the tangent, of either sign; zero for a speck. Where the arc is at rest,
    /// that is along the first derivative that does not vanish.
    pub fn tangent(&self, u: f64) -> Vector<2> {
        let derivatives = successors(Some(self.piece), |piece| Some(piece.derivative()));
        let mut values = derivatives.skip(1).take(self.piece.degree()).map(|derivative| derivative.point(u));
        direction(values.find(|&value| length(value) > AT_REST * self.size()).unwrap_or(self.chord()))
    }

    /// The highest power of the parameter with which the arc can leave its point at `u` and still
    /// turn: 1 unless it is at rest there.
    pub fn order_of_rest(&self, u: f64) -> usize {
        let is_moving = length(self.piece.derivative().point(u)) > AT_REST * self.size();
        if is_moving { 1 } else { self.piece.degree() - 1 }
    }

    /// Unsigned; 0 where the arc stands still.
    pub fn curvature(&self, u: f64) -> f64 {
        let [velocity, acceleration] = self.piece.derivative().derivatives().map(|piece| piece.point(u));
        let (speed, sideways) = (length(velocity), direction(velocity).perp(&acceleration).abs());
        if speed > TOO_SLOW_FOR_CURVATURE * self.size() { sideways / speed / speed } else { 0.0 }
    }

    /// The `u` of the nearest point, and its distance.
    pub fn nearest(&self, point: Vector<2>) -> (f64, f64) {
        let axes = [0, 1].map(|axis| self.piece.map(|own| own[axis] - point[axis]));
        let mut best = (1.0, distance_at(&axes, 1.0));
        distance_minima(&axes, &axes.map(|axis| axis.derivative()), true, &mut |u| {
            let distance = distance_at(&axes, u);
            if distance < best.1 {
                best = (u, distance);
            }
        });
        best
    }

    /// A lower bound on the distance to `point`.
    pub fn gap_to(&self, point: Vector<2>) -> f64 {
        self.bounds().gap(Bounds { low: point, high: point })
    }

    fn bounds(&self) -> Bounds {
        let (first, last) = (self.piece.start(), self.piece.end());
        Bounds { low: first, high: first }.union(Bounds { low: last, high: last })
    }
}

#[derive(Clone, Copy)]
struct Bounds {
    low: Vector<2>,
    high: Vector<2>,
}

impl Bounds {
    const EMPTY: Self = Self {
        low: Vector::<2>::new(f64::INFINITY, f64::INFINITY),
        high: Vector::<2>::new(f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    fn union(self, other: Self) -> Self {
        Self { low: self.low.zip_map(&other.low, f64::min), high: self.high.zip_map(&other.high, f64::max) }
    }

    /// The wider of the gaps along the axes.
    fn gap(self, other: Self) -> f64 {
        let along = |axis: usize| (self.low[axis] - other.high[axis]).max(other.low[axis] - self.high[axis]);
        along(0).max(along(1))
    }
}

/// The curve's arcs, in order, with coordinates divided by `unit`. Specks are left out, but a curve
/// that is one keeps it.
pub(super) fn arcs(curve: &Curve, unit: f64) -> Result<Vec<Arc>> {
    let (mut arcs, mut cuts) = (Vec::<Arc>::new(), Vec::new());
    let start = padded(curve.control_point(0)) / unit;
    let (mut reached, mut travelled, mut joint) = (start, 0.0, true);
    for span in curve.spans() {
        let (origin, piece) = (padded(curve.span_origin(span)), curve.piece(span, curve.span_origin(span)));
        let [x, y] = [0, 1].map(|axis| piece.axes[axis].points());
        let planar = Bezier::from_fn(curve.degree, |index| Vector::from([x[index], y[index]]));
        cuts.clear();
        for across in [[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, -1.0]].map(Vector::from) {
            let turns = monotone_cuts(&planar.map(|point| point.dot(&across)));
            turns.iter().try_for_each(|&cut| try_push(&mut cuts, cut))?;
        }
        cuts.sort_unstable_by(f64::total_cmp);
        cuts.dedup();
        for pair in cuts.windows(2) {
            let part = planar.part(pair[0], pair[1]).map(|point| (origin + point * piece.unit) / unit);
            let ends = [piece.parameter(pair[0]), piece.parameter(pair[1])];
            let mut arc = Arc { piece: part, ends, joints: [joint, true], travelled };
            if magnitude((part.end() - reached).as_slice()) <= SPECK {
                continue;
            }
            if let Some(before) = arcs.last_mut() {
                arc.joints[0] |= before.chord().dot(&arc.chord()) < 0.0;
                before.joints[1] = arc.joints[0];
            }
            (reached, travelled, joint) = (part.end(), travelled + arc.size(), false);
            try_push(&mut arcs, arc)?;
        }
        joint = true;
    }
    if arcs.is_empty() {
        let piece = Bezier::new(&[start; 2]);
        try_push(&mut arcs, Arc { piece, ends: [curve.domain().0; 2], joints: [true; 2], travelled })?;
    }
    Ok(arcs)
}

/// Boxes around runs of arcs, halving from the whole curve at node 1 down to single arcs.
pub(super) struct Tree {
    nodes: Vec<Bounds>,
}

impl Tree {
    pub fn new<'a>(arcs: impl ExactSizeIterator<Item = &'a Arc>) -> Result<Self> {
        let leaves = arcs.len().next_power_of_two();
        let mut nodes = try_with_capacity(2 * leaves)?;
        nodes.resize(leaves, Bounds::EMPTY);
        nodes.extend(arcs.map(Arc::bounds));
        nodes.resize(2 * leaves, Bounds::EMPTY);
        for node in (1..leaves).rev() {
            nodes[node] = nodes[2 * node].union(nodes[2 * node + 1]);
        }
        Ok(Self { nodes })
    }

    /// The arcs whose boxes come within the finite `reach` of `arc`'s, in order.
    pub fn near(&self, arc: &Arc, reach: f64) -> impl Iterator<Item = usize> {
        let (bounds, leaves, mut node) = (arc.bounds(), self.nodes.len() / 2, 1_usize);
        std::iter::from_fn(move || {
            while node > 0 {
                let (visited, is_near) = (node, self.nodes[node].gap(bounds) <= reach);
                if is_near && node < leaves {
                    node *= 2;
                    continue;
                }
                // Climb while on a second child, then step to the sibling. Past the root, that is 0.
                node >>= node.trailing_ones();
                node += usize::from(node > 0);
                if is_near {
                    return Some(visited - leaves);
                }
            }
            None
        })
    }
}
