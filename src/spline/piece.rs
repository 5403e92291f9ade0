//! One span as a cubic Bézier piece, moved and scaled so that no square overflows and no epsilon
//! is absolute.

use super::basis::{blossom, lerp};
use super::curve::Curve;
use super::roots::{Series, solve};
use crate::options::MAX_WIDTH;
use crate::vector;

/// One coordinate of a cubic Bézier piece: its control values.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cubic(pub [f64; 4]);

impl Cubic {
    fn blossom(self, first: f64, second: f64, third: f64) -> f64 {
        let [a, b, c, d] = self.0;
        let (a, b, c) = (lerp(a, b, first), lerp(b, c, first), lerp(c, d, first));
        lerp(lerp(a, b, second), lerp(b, c, second), third)
    }

    pub fn value(self, u: f64) -> f64 {
        let ([a, b, c, d], v) = (self.0, 1.0 - u);
        v * v * (v * a + 3.0 * u * b) + u * u * (3.0 * v * c + u * d)
    }

    pub fn slope(self, u: f64) -> f64 {
        let ([a, b, c, d], v) = (self.0, 1.0 - u);
        3.0 * (v * v * (b - a) + 2.0 * u * v * (c - b) + u * u * (d - c))
    }

    /// The second derivative.
    pub fn bend(self, u: f64) -> f64 {
        let [a, b, c, d] = self.0;
        6.0 * lerp((c - b) - (b - a), (d - c) - (c - b), u)
    }

    pub fn part(self, from: f64, to: f64) -> Self {
        let at = |first, second, third| self.blossom(first, second, third);
        Self([at(from, from, from), at(from, from, to), at(from, to, to), at(to, to, to)])
    }

    pub fn minus(self, value: f64) -> Self {
        Self(self.0.map(|own| own - value))
    }

    /// `weight` times this plus `other_weight` times `other`.
    pub fn mix(self, weight: f64, other: Self, other_weight: f64) -> Self {
        Self(std::array::from_fn(|index| weight * self.0[index] + other_weight * other.0[index]))
    }

    /// The derivative, whose sign cuts the cubic into monotone stretches.
    pub fn slopes(self) -> Series {
        Series::through(2, |u| self.slope(u))
    }
}

/// A span on the parameter `u` from 0 to 1. The curve's point is the origin plus `unit` times the piece's.
pub(super) struct Piece {
    axes: [Cubic; MAX_WIDTH],
    dimension: usize,
    pub unit: f64,
    pub start: f64,
    pub end: f64,
}

impl Piece {
    pub fn axes(&self) -> &[Cubic] {
        &self.axes[..self.dimension]
    }

    /// The curve's parameter at `u`.
    pub fn parameter(&self, u: f64) -> f64 {
        lerp(self.start, self.end, u)
    }

    /// The `u` of the curve's parameter `t`, or of the nearer end.
    pub fn share(&self, t: f64) -> f64 {
        (t.clamp(self.start, self.end) - self.start) / (self.end - self.start)
    }
}

impl Curve {
    /// The first control point that acts on `span`: an origin close to it.
    pub(super) fn span_origin(&self, span: usize) -> &[f64] {
        self.control_point(span - self.degree)
    }

    /// `span` as seen from `origin`, with every coordinate below 1.
    pub(super) fn piece(&self, span: usize, origin: &[f64]) -> Piece {
        let acting = &self.control_points[(span - self.degree) * self.dimension..(span + 1) * self.dimension];
        let unit = unit_above(acting.iter().zip(origin.iter().cycle()).map(|(value, base)| value - base));
        let (start, end) = (self.knots[span], self.knots[span + 1]);
        let mut axes = [Cubic::default(); MAX_WIDTH];
        for (axis, base) in origin.iter().enumerate() {
            let values = self.span_values(span, axis).map(|value| (value - base) / unit);
            let at = |arguments: &[f64]| blossom(&self.knots, span, values, arguments);
            let (first, last) = (at(&[start; 3][..self.degree]), at(&[end; 3][..self.degree]));
            let inner = match self.degree {
                1 => [lerp(first, last, 1.0 / 3.0), lerp(last, first, 1.0 / 3.0)],
                2 => [first, last].map(|side| lerp(at(&[start, end]), side, 1.0 / 3.0)),
                _ => [at(&[start, start, end]), at(&[start, end, end])],
            };
            axes[axis] = Cubic([first, inner[0], inner[1], last]);
        }
        Piece { axes, dimension: self.dimension, unit, start, end }
    }

    /// The largest magnitude of a coordinate, which sets the curve's rounding.
    pub(crate) fn magnitude(&self) -> f64 {
        vector::magnitude(&self.control_points)
    }
}

/// The least power of two above every magnitude: dividing by it is exact.
pub(super) fn unit_above(values: impl Iterator<Item = f64>) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    let floor =
        f64::from_bits(values.fold(0.0, |most: f64, value| most.max(value.abs())).to_bits() & EXPONENT);
    (2.0 * floor).clamp(f64::MIN_POSITIVE, f64::MAX)
}

/// A vector's length, at any scale.
pub(crate) fn norm(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let unit = unit_above(values.clone());
    unit * values.map(|value| (value / unit) * (value / unit)).sum::<f64>().sqrt()
}

/// Visits each `u` at which the distance from the origin has a local minimum, but for the end:
/// returns whether it is still `falling` there, for the next piece to carry on from.
pub(super) fn distance_minima(axes: &[Cubic], mut falling: bool, mut visit: impl FnMut(f64)) -> bool {
    // Only the brackets come from the series. The product itself stays accurate beside a cusp.
    let growth = |u: f64| axes.iter().map(|axis| axis.value(u) * axis.slope(u)).sum::<f64>();
    let mut before = 0.0;
    for &u in Series::through(6, growth).derivative().sign_cuts().iter() {
        let here = growth(u);
        if falling && here >= 0.0 {
            visit(solve(before, u, growth));
        }
        (falling, before) = (here <= 0.0, u);
    }
    falling
}

/// The distance from the origin at `u`.
pub(super) fn distance_at(axes: &[Cubic], u: f64) -> f64 {
    norm(axes.iter().map(|axis| axis.value(u)))
}
