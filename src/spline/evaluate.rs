//! Points and derivatives at a parameter.

use super::basis::{blossom, find_span};
use super::curve::Curve;
use crate::geometry::bezier::MAX_ORDER;
use crate::geometry::projection::Jet;
use crate::geometry::vector::padded;
use crate::memory::try_with_capacity;
use crate::{Error, ErrorKind, Result};

/// How far outside the domain a parameter may be, as a share of the larger end: the rounding of
/// `start + (end - start) * share`.
const DOMAIN_ROUNDING: f64 = 4.0 * f64::EPSILON;

/// The highest derivative that a caller can ask for.
const MAX_DERIVATIVE: usize = 3;

impl Curve {
    /// The point at parameter `t`.
    pub fn point(&self, t: f64) -> Result<Vec<f64>> {
        let mut point = try_with_capacity(self.dimension)?;
        point.resize(self.dimension, 0.0);
        self.evaluate(t, &mut point)?;
        Ok(point)
    }

    /// Fills `out` with the point at `t` and then as many derivatives, up to three, as it has room
    /// for: `dimension` values each. At a knot they are those of the span that starts there.
    pub fn evaluate(&self, t: f64, out: &mut [f64]) -> Result<()> {
        let (values, dimension) = (out.len(), self.dimension);
        if !values.is_multiple_of(dimension) || !(1..=MAX_DERIVATIVE + 1).contains(&(values / dimension)) {
            let message = format_args!(
                "room for {values} values; a point and up to 3 derivatives take {dimension} each"
            );
            return Err(Error::new(ErrorKind::Dimension, message));
        }
        let t = self.checked_parameter(t)?;
        self.evaluate_span(self.span_at(t), t, out);
        Ok(())
    }

    /// The point and two derivatives at `t`, unchecked, of a curve in a plane or in space.
    pub(crate) fn jet(&self, t: f64) -> Jet<3> {
        let (mut values, dimension) = ([0.0; 9], self.dimension);
        self.evaluate_span(self.span_at(t), t, &mut values[..3 * dimension]);
        [0, 1, 2].map(|order| padded(&values[order * dimension..][..dimension]))
    }

    /// `t`, moved onto the domain if only rounding put it outside.
    pub(crate) fn checked_parameter(&self, t: f64) -> Result<f64> {
        if !t.is_finite() {
            return Err(Error::new(ErrorKind::NotFinite, format_args!("the parameter is {t}")));
        }
        let (start, end) = self.domain();
        let inside = t.clamp(start, end);
        if (t - inside).abs() > DOMAIN_ROUNDING * start.abs().max(end.abs()) {
            let message = format_args!("the parameter is {t}; the curve runs from {start} to {end}");
            return Err(Error::new(ErrorKind::OutOfRange, message));
        }
        Ok(inside)
    }

    pub(crate) fn span_at(&self, t: f64) -> usize {
        find_span(&self.knots, self.degree, t)
    }

    /// The spans that are not empty, in order.
    pub(crate) fn spans(&self) -> impl Iterator<Item = usize> + '_ {
        (self.degree..self.control_point_count()).filter(|&span| self.knots[span] < self.knots[span + 1])
    }

    /// [`evaluate`](Self::evaluate) on one span's polynomial, unchecked. Derivatives come from
    /// differences of control points, so distance from the origin costs them no accuracy.
    pub(crate) fn evaluate_span(&self, span: usize, t: f64, out: &mut [f64]) {
        let knots = &self.knots;
        for axis in 0..self.dimension {
            let mut values = self.span_values(span, axis);
            for (order, derivative) in out.chunks_exact_mut(self.dimension).enumerate() {
                let Some(degree) = self.degree.checked_sub(order) else {
                    derivative[axis] = 0.0;
                    continue;
                };
                if order > 0 {
                    for index in 0..=degree {
                        let width = knots[span + index + 1] - knots[span + index - degree];
                        values[index] = (values[index + 1] - values[index]) / width * (degree + 1) as f64;
                    }
                }
                derivative[axis] = blossom(knots, span, values, &[t; MAX_ORDER][..degree]);
            }
        }
    }

    /// One coordinate of the control points that act on `span`; then zeros.
    pub(super) fn span_values(&self, span: usize, axis: usize) -> [f64; MAX_ORDER] {
        let first = (span - self.degree) * self.dimension + axis;
        std::array::from_fn(|index| {
            if index <= self.degree { self.control_points[first + index * self.dimension] } else { 0.0 }
        })
    }
}
