//! One span as a Bézier piece, moved and scaled so that no square overflows and no epsilon is absolute.

use super::basis::blossom;
use super::curve::Curve;
use crate::geometry::bezier::{Bezier, MAX_DEGREE, MAX_ORDER, binomial};
use crate::geometry::segment::lerp;
use crate::geometry::vector::power_of_two_above;
use crate::options::MAX_WIDTH;
use std::array::from_fn;

/// A Bézier piece for each coordinate, so that the work follows the curve's dimension.
pub(super) struct Axes {
    all: [Bezier<f64>; MAX_WIDTH],
    dimension: usize,
}

impl Axes {
    fn from_fn(dimension: usize, axis: impl Fn(usize) -> Bezier<f64>) -> Self {
        let mut all = [Bezier::new(&[0.0]); MAX_WIDTH];
        for (index, slot) in all[..dimension].iter_mut().enumerate() {
            *slot = axis(index);
        }
        Self { all, dimension }
    }

    pub fn derivative(&self) -> Self {
        Self::from_fn(self.dimension, |axis| self[axis].derivative())
    }

    pub fn part(&self, from: f64, to: f64) -> Self {
        Self::from_fn(self.dimension, |axis| self[axis].part(from, to))
    }
}

impl std::ops::Deref for Axes {
    type Target = [Bezier<f64>];

    fn deref(&self) -> &[Bezier<f64>] {
        &self.all[..self.dimension]
    }
}

/// A span on the parameter `u` from 0 to 1. The curve's point is the origin plus `unit` times the piece's.
pub(super) struct Piece {
    pub axes: Axes,
    pub unit: f64,
    pub start: f64,
    pub end: f64,
}

impl Piece {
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

    /// One coordinate of `span` in powers of `u`, from the constant up.
    pub(crate) fn span_powers(&self, span: usize, axis: usize) -> [f64; MAX_ORDER] {
        let (degree, values) = (self.degree, self.span_values(span, axis));
        let arguments: [f64; 2 * MAX_DEGREE] =
            from_fn(|index| self.knots[span + usize::from(index >= degree)]);
        let (offsets, mut powers) = (values.map(|value| value - values[0]), [0.0; MAX_ORDER]);
        (0..=degree).for_each(|index| {
            powers[index] = blossom(&self.knots, span, offsets, &arguments[index..][..degree])
        });
        // Each is a forward difference of the Bézier points.
        for power in 1..=degree {
            (power..=degree).rev().for_each(|index| powers[index] -= powers[index - 1]);
        }
        (1..degree).for_each(|power| powers[power] *= binomial(degree, power));
        powers[0] += values[0];
        powers
    }

    /// `span` as seen from `origin`, with every coordinate below 1.
    pub(super) fn piece(&self, span: usize, origin: &[f64]) -> Piece {
        let (degree, start, end) = (self.degree, self.knots[span], self.knots[span + 1]);
        debug_assert!(start < end && origin.len() == self.dimension);
        let acting = &self.control_points[(span - degree) * self.dimension..(span + 1) * self.dimension];
        let offsets = acting.iter().zip(origin.iter().cycle()).map(|(value, base)| (value - base).abs());
        let unit = power_of_two_above(offsets.fold(0.0, f64::max));
        // Bézier point i is the blossom at the span's end, i times, and otherwise at its start.
        let arguments: [f64; 2 * MAX_DEGREE] = from_fn(|index| if index < degree { start } else { end });
        let axes = Axes::from_fn(self.dimension, |axis| {
            let values = self.span_values(span, axis).map(|value| (value - origin[axis]) / unit);
            Bezier::from_fn(degree, |index| blossom(&self.knots, span, values, &arguments[index..][..degree]))
        });
        Piece { axes, unit, start, end }
    }
}
