//! One span of a curve in powers of its parameter: the form in which many points are quickest to evaluate.

use crate::geometry::bezier::{MAX_DEGREE, MAX_ORDER};
use crate::geometry::lanes::*;
use crate::geometry::vector::{Vector, norm};
use crate::path::{Frame, WIDE};

/// Gauss-Newton steps towards a nearest point, at most. Two suffice unless the span turns sharply
/// within a tolerance or so.
pub(super) const PROJECTION_STEPS: usize = 6;

/// Tolerances. A foot this near its place adds next to nothing to a distance.
pub(super) const FOOT_ERROR: f64 = 1.0 / 256.0;

/// Working units. The squares of larger coefficients could overflow.
const LARGEST_COEFFICIENT: f64 = 1e100;

/// A polynomial on [0, 1], measured from an `origin` near it so that far-off parts lose no precision.
#[derive(Clone, Copy)]
pub(crate) struct Polynomial<const N: usize> {
    pub origin: Vector<N>,
    /// Coefficients of 1, u, u² and so on.
    powers: [Vector<N>; MAX_ORDER],
    degree: usize,
    /// Whether its error swings just once, as it does in a linear fit on simple knots.
    pub swings_once: bool,
}

impl<const N: usize> Polynomial<N> {
    /// A cubic from Bézier points measured from `origin`.
    #[inline(always)]
    pub fn cubic(origin: Vector<N>, [p0, p1, p2, p3]: [Vector<N>; 4]) -> Self {
        let legs = [p1 - p0, p2 - p1, p3 - p2];
        let (bends, zero) = ([legs[1] - legs[0], legs[2] - legs[1]], Vector::zeros());
        Self {
            origin,
            powers: [p0, legs[0] * 3.0, bends[0] * 3.0, bends[1] - bends[0], zero, zero],
            degree: 3,
            swings_once: false,
        }
    }

    /// A B-spline's `span`, by Taylor's formula at its start.
    pub fn of_span(degree: usize, knots: &[f64], points: &[Vector<N>], span: usize) -> Self {
        debug_assert!(degree == 3 || (degree == MAX_DEGREE && N == WIDE));
        let (origin, start, length) = (points[span - degree], knots[span], knots[span + 1] - knots[span]);
        let (mut powers, mut differences) =
            ([Vector::<N>::zeros(); MAX_ORDER], [Vector::<N>::zeros(); MAX_ORDER]);
        (0..=degree).for_each(|index| differences[index] = points[span - degree + index] - origin);
        // The basis functions of every degree there, by the Cox-de Boor recurrence.
        let (mut bases, mut inverses) = ([[0.0; MAX_ORDER]; MAX_ORDER], [[0.0; MAX_ORDER]; MAX_ORDER]);
        bases[0][0] = 1.0;
        for level in 1..=degree {
            for index in 0..level {
                let low = knots[span + index + 1 - level];
                inverses[level][index] = 1.0 / (knots[span + index + 1] - low);
                let rise = bases[level - 1][index] * ((start - low) * inverses[level][index]);
                bases[level][index] += bases[level - 1][index] - rise;
                bases[level][index + 1] = rise;
            }
        }
        for (order, level) in (0..=degree).rev().enumerate() {
            (0..=level).for_each(|index| powers[order] += differences[index] * bases[level][index]);
            for index in 0..level {
                let factor = level as f64 * length * inverses[level][index] / (order + 1) as f64;
                differences[index] = (differences[index + 1] - differences[index]) * factor;
            }
        }
        Self { origin, powers, degree, swings_once: false }
    }

    /// A constant for points alone: only wide code serves a quintic.
    #[inline(always)]
    pub fn degree(&self) -> usize {
        if N == WIDE { self.degree.min(MAX_DEGREE) } else { 3 }
    }

    /// Intervals between stations that keep the bound on its distance within a few hundredths of the truth.
    /// A free piece's error swings up to three times.
    #[inline(always)]
    pub(super) fn least_intervals(&self) -> f64 {
        if self.swings_once { 9.0 } else { 20.0 }
    }

    /// The point, measured from the origin, and the derivative at `u`.
    #[inline(always)]
    pub fn at(&self, u: f64) -> (Vector<N>, Vector<N>) {
        let top = self.powers[self.degree()];
        let (mut point, mut derivative) = (top * u + self.powers[self.degree() - 1], top);
        for power in self.powers[..self.degree() - 1].iter().rev() {
            (point, derivative) = (point * u + power, derivative * u + point);
        }
        (point, derivative)
    }

    /// The derivative of this `order` at the start (0) or end (1).
    pub fn derivative_at_end(&self, order: usize, end: usize) -> Vector<N> {
        let terms = order..=if end == 0 { order } else { self.degree() };
        terms.map(|power| self.powers[power] * (power + 1 - order..=power).product::<usize>() as f64).sum()
    }

    /// Whether every square of a distance to it is a number.
    pub fn is_tame(&self) -> bool {
        let is_tame =
            |power: &Vector<N>| power.as_slice().iter().all(|value| value.abs() < LARGEST_COEFFICIENT);
        self.powers[..=self.degree()].iter().all(is_tame)
    }

    /// One value at a parameter in each lane: measured from the origin, its derivative, and half its second derivative.
    #[inline(always)]
    pub(super) fn axis_at<S: Simd>(&self, axis: usize, u: Lanes<S>) -> [Lanes<S>; 3] {
        let degree = self.degree();
        let top = u * self.powers[degree][axis];
        let first = top + self.powers[degree - 1][axis];
        let second = first * u + self.powers[degree - 2][axis];
        let derivative = first + top;
        let mut jet = [second * u + self.powers[degree - 3][axis], derivative * u + second, derivative + top];
        for power in self.powers[..degree - 3].iter().rev() {
            jet = [jet[0] * u + power[axis], jet[1] * u + jet[0], jet[2] * u + jet[1]];
        }
        jet
    }

    /// A cubic's coefficients, each dotted with a direction in each lane.
    #[inline(always)]
    pub(super) fn along<S: Simd>(&self, direction: &[Lanes<S>; N]) -> [Lanes<S>; 4] {
        let mut products = [direction[0]; 4];
        for (product, power) in products.iter_mut().zip(&self.powers) {
            *product *= power[0];
            for axis in 1..N {
                *product += direction[axis] * power[axis];
            }
        }
        products
    }

    /// The points, measured from the origin, and the derivatives at a parameter in each lane.
    #[inline(always)]
    pub fn at_lanes<S: Simd>(&self, frame: &Frame, u: Lanes<S>) -> ([Lanes<S>; N], [Lanes<S>; N]) {
        let (mut points, mut rates) = ([u; N], [u; N]);
        for axis in 0..frame.width::<N>() {
            [points[axis], rates[axis], _] = self.axis_at(axis, u);
        }
        (points, rates)
    }

    /// The slopes at the ends of a first guess at the parameter, as a cubic in the share of the length.
    #[inline(always)]
    pub fn pace(&self, frame: &Frame) -> [f64; 2] {
        let speed = |u: f64| norm(frame.geometry(self.at(u).1));
        let (first, last) = (speed(0.0), speed(1.0));
        let length = (first + 4.0 * speed(0.5) + last) / 6.0;
        [(length / first).clamp(0.25, 3.0), (length / last).clamp(0.25, 3.0)]
    }

    /// The parameters of the points nearest to `targets`, which lie at these `shares` of the span's
    /// stretch of path. Only the `live` lanes need to be right.
    #[inline(always)]
    pub fn project<S: Simd>(
        &self,
        frame: &Frame,
        targets: &[Lanes<S>; N],
        shares: Lanes<S>,
        pace: [f64; 2],
        live: Mask<S>,
    ) -> Lanes<S> {
        let mut u = Self::guess(shares, pace);
        for _ in 0..PROJECTION_STEPS {
            if !(self.approach(frame, targets, &mut u) & live).any_true() {
                break;
            }
        }
        u
    }

    #[inline(always)]
    pub(super) fn guess<S: Simd>(shares: Lanes<S>, pace: [f64; 2]) -> Lanes<S> {
        let rest = 1.0 - shares;
        within(shares + shares * rest * (rest * (pace[0] - 1.0) - shares * (pace[1] - 1.0)), 0.0, 1.0)
    }

    /// Moves `u` one step towards the points nearest to `targets`, and tells which lanes need another.
    #[inline(always)]
    pub(super) fn approach<S: Simd>(
        &self,
        frame: &Frame,
        targets: &[Lanes<S>; N],
        u: &mut Lanes<S>,
    ) -> Mask<S> {
        let zero = splat(u.simd, 0.0);
        let (mut square, mut ahead, mut quickening, mut distance) = (zero, zero, zero, zero);
        for (axis, &target) in targets[..frame.width::<N>()].iter().enumerate() {
            let [point, derivative, bend] = self.axis_at(axis, *u);
            let residual = point - target;
            (square, ahead) = (square + derivative * derivative, ahead + residual * derivative);
            (quickening, distance) = (quickening + bend * derivative, distance + residual * residual);
        }
        let inverse = 1.0 / square;
        let step = within(ahead * inverse, -0.25, 0.25);
        // Chebyshev's correction for the change of speed makes the convergence cubic.
        let change = within(quickening * inverse * step, -0.5, 0.5);
        let next = within(*u - step * (change + 1.0), 0.0, 1.0);
        let moved = (next - *u) * (next - *u);
        *u = next;
        // What is left goes with the cube of the step, or with the step times the distance in span lengths.
        let left = moved * (moved * moved * square + distance - step * step * square);
        left.simd_gt((FOOT_ERROR * frame.tolerance).powi(2))
    }

    /// Bounds on the point's speed in `u`, from the Bernstein coefficients of its square on each lane's share of it.
    #[inline(always)]
    pub fn speed_bounds<S: Simd>(&self, simd: S, frame: &Frame) -> [f64; 2] {
        let (dimension, width) = (frame.dimension::<N>(), 1.0 / S::LANES as f64);
        let u = indices(simd) * width;
        let (mut first, mut middle, mut last) = ([u; 3], [u; 3], [u; 3]);
        for axis in 0..dimension {
            let [_, derivative, bend] = self.axis_at(axis, u);
            (first[axis], middle[axis], last[axis]) =
                (derivative, derivative + bend * width, self.axis_at(axis, u + width)[1]);
        }
        // What a quintic's derivative has beyond the parabola through those points.
        let size =
            |power: usize| if self.degree() > 3 { norm(frame.geometry(self.powers[power])) } else { 0.0 };
        let rest = (4.0 * size(4) + 20.0 * size(5)) * width.powi(3);
        let (first, middle, last) = (&first[..dimension], &middle[..dimension], &last[..dimension]);
        let (mut low, mut high) = (dot(first, first), dot(first, first));
        for square in [
            dot(first, middle),
            (dot(first, last) + dot(middle, middle) * 2.0) / 3.0,
            dot(middle, last),
            dot(last, last),
        ] {
            (low, high) = (smaller(low, square), larger(high, square));
        }
        [((-largest(-low)).max(0.0).sqrt() - rest).max(0.0), largest(high).sqrt() + rest]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_reproduces_the_power_that_its_points_are_the_blossom_of() {
        let knots = [0.0, 0.0, 0.3, 0.4, 1.0, 1.5, 2.5, 2.6, 3.0, 4.0, 4.0, 5.0];
        let points: Vec<_> =
            (0..6).map(|index| Vector::<WIDE>::repeat(knots[index + 1..][..5].iter().product())).collect();
        let quintic = Polynomial::of_span(5, &knots, &points, 5);
        let (point, derivative) = quintic.at(0.25);
        assert!(((quintic.origin + point)[0] - 1.75_f64.powi(5)).abs() < 1e-12);
        assert!((derivative[0] - 5.0 * 1.75_f64.powi(4)).abs() < 1e-12);
        assert!((quintic.derivative_at_end(2, 1)[0] - 20.0 * 2.5_f64.powi(3)).abs() < 1e-10);
    }
}
