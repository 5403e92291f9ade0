//! A planar curve as arcs that turn through at most 45°, with a tree of boxes over them.

use crate::Result;
use crate::spline::basis::lerp;
use crate::spline::curve::{Curve, try_push, try_with_capacity};
use crate::spline::nearest::{ROUNDING, cross, direction};
use crate::spline::piece::{Cubic, distance_at, distance_minima, norm};
use crate::vector::dot;

/// The chord below which an arc is a point, in units of the largest coordinate.
pub(super) const SPECK: f64 = ROUNDING / 4.0;

/// How far inside an arc its direction is read where it stands still, as a share of its parameter.
const INSET: f64 = 1e-8;

type Vector = [f64; 2];

/// A stretch whose direction stays between an axis and a diagonal, in units of the largest
/// coordinate. Its ends are the corners of its box, and it is a graph over its chord.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub axes: [Cubic; 2],
    /// The curve's parameter at each end.
    pub ends: [f64; 2],
    /// Whether an overlap can stop at each end: the polynomial changes there, or the curve turns back.
    pub joints: [bool; 2],
    /// The length of the chords before it.
    pub travelled: f64,
}

impl Arc {
    pub fn point(&self, u: f64) -> Vector {
        self.axes.map(|axis| axis.value(u))
    }

    pub fn parameter(&self, u: f64) -> f64 {
        lerp(self.ends[0], self.ends[1], u)
    }

    pub fn chord(&self) -> Vector {
        self.axes.map(|axis| axis.0[3] - axis.0[0])
    }

    pub fn size(&self) -> f64 {
        norm(self.chord().into_iter())
    }

    /// Roughly the curve's length up to `u`.
    pub fn position(&self, u: f64) -> f64 {
        self.travelled + norm(self.axes.iter().map(|axis| axis.value(u) - axis.0[0]))
    }

    /// The unit tangent; zero for a speck.
    pub fn heading(&self, u: f64) -> Vector {
        let velocity = |u: f64| self.axes.map(|axis| axis.slope(u));
        let moving = |velocity: &Vector| norm(velocity.iter().copied()) > 0.1 * INSET * self.size();
        // An arc that is still at rest inside its end has three equal control points, and is straight.
        let found = [u, u.clamp(INSET, 1.0 - INSET)].into_iter().map(velocity).find(moving);
        direction([0.0; 2], found.unwrap_or(self.chord()))
    }

    /// Unsigned; 0 where the arc stands still.
    pub fn curvature(&self, u: f64) -> f64 {
        let speed = norm(self.axes.iter().map(|axis| axis.slope(u)));
        let sideways = cross(self.heading(u), self.axes.map(|axis| axis.bend(u))).abs();
        if speed > INSET * self.size() { sideways / speed / speed } else { 0.0 }
    }

    /// The `u` of the nearest point, and its distance.
    pub fn nearest(&self, point: Vector) -> (f64, f64) {
        let axes = [self.axes[0].minus(point[0]), self.axes[1].minus(point[1])];
        let mut best = (1.0, distance_at(&axes, 1.0));
        distance_minima(&axes, true, |u| {
            let distance = distance_at(&axes, u);
            if distance < best.1 {
                best = (u, distance);
            }
        });
        best
    }

    /// A lower bound on the distance to `point`.
    pub fn gap_to(&self, point: Vector) -> f64 {
        self.bounds().gap(Bounds { low: point, high: point })
    }

    fn bounds(&self) -> Bounds {
        let (first, last) = (self.point(0.0), self.point(1.0));
        Bounds { low: first, high: first }.union(Bounds { low: last, high: last })
    }
}

#[derive(Clone, Copy)]
struct Bounds {
    low: Vector,
    high: Vector,
}

impl Bounds {
    const EMPTY: Self = Self { low: [f64::INFINITY; 2], high: [f64::NEG_INFINITY; 2] };

    fn union(self, other: Self) -> Self {
        Self {
            low: [0, 1].map(|axis| self.low[axis].min(other.low[axis])),
            high: [0, 1].map(|axis| self.high[axis].max(other.high[axis])),
        }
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
    let start = [0, 1].map(|axis| curve.control_point(0)[axis] / unit);
    let (mut reached, mut travelled, mut joint) = (start, 0.0, true);
    for span in curve.spans() {
        let (origin, piece) = (curve.span_origin(span), curve.piece(span, curve.span_origin(span)));
        let (x, y) = (piece.axes()[0], piece.axes()[1]);
        cuts.clear();
        for cubic in [x, y, x.mix(1.0, y, 1.0), x.mix(1.0, y, -1.0)] {
            cuts.extend_from_slice(&cubic.slopes().sign_cuts());
        }
        cuts.sort_unstable_by(f64::total_cmp);
        cuts.dedup();
        for pair in cuts.windows(2) {
            let axes = [0, 1].map(|axis| {
                let part = piece.axes()[axis].part(pair[0], pair[1]);
                Cubic(part.0.map(|value| (origin[axis] + value * piece.unit) / unit))
            });
            let ends = [piece.parameter(pair[0]), piece.parameter(pair[1])];
            let mut arc = Arc { axes, ends, joints: [joint, true], travelled };
            if arc.point(1.0).iter().zip(reached).all(|(a, b)| (a - b).abs() <= SPECK) {
                continue;
            }
            if let Some(before) = arcs.last_mut() {
                let (a, b) = (before.chord(), arc.chord());
                arc.joints[0] |= dot(a, b) < 0.0;
                before.joints[1] = arc.joints[0];
            }
            (reached, travelled, joint) = (arc.point(1.0), travelled + arc.size(), false);
            try_push(&mut arcs, arc)?;
        }
        joint = true;
    }
    if arcs.is_empty() {
        let axes = start.map(|value| Cubic([value; 4]));
        arcs.push(Arc { axes, ends: [curve.domain().0; 2], joints: [true; 2], travelled });
    }
    Ok(arcs)
}

/// Boxes around runs of arcs, halving from the whole curve at node 1 down to single arcs.
pub(super) struct Tree {
    nodes: Vec<Bounds>,
}

impl Tree {
    pub fn new(arcs: &[Arc]) -> Result<Self> {
        let leaves = arcs.len().next_power_of_two();
        let mut nodes = try_with_capacity(2 * leaves)?;
        nodes.resize(leaves, Bounds::EMPTY);
        nodes.extend(arcs.iter().map(Arc::bounds));
        nodes.resize(2 * leaves, Bounds::EMPTY);
        for node in (1..leaves).rev() {
            nodes[node] = nodes[2 * node].union(nodes[2 * node + 1]);
        }
        Ok(Self { nodes })
    }

    /// The arcs whose boxes come within the finite `reach` of `arc`'s, in order.
    pub fn near(&self, arc: &Arc, reach: f64) -> impl Iterator<Item = usize> {
        let (bounds, leaves, mut pending) = (arc.bounds(), self.nodes.len() / 2, vec![1]);
        std::iter::from_fn(move || {
            while let Some(node) = pending.pop() {
                if self.nodes[node].gap(bounds) > reach {
                    continue;
                }
                if node >= leaves {
                    return Some(node - leaves);
                }
                pending.extend([2 * node + 1, 2 * node]);
            }
            None
        })
    }
}
