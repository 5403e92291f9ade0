//! One span of a curve, as the check and the engines measure it.

use crate::geometry::lanes::*;
use crate::path::Frame;
use crate::vector::{self, moved, scaled, sub};

/// Gauss-Newton steps towards a nearest point, at most. Two suffice unless the span turns sharply
/// within a tolerance or so.
pub(super) const PROJECTION_STEPS: usize = 6;

/// Tolerances. A foot this near its place adds next to nothing to a distance.
const FOOT_ERROR: f64 = 1.0 / 256.0;

/// A cubic on [0, 1], measured from an `origin` near it so that far-off parts lose no precision.
#[derive(Clone, Copy)]
pub(crate) struct Cubic<const N: usize> {
    pub origin: [f64; N],
    /// Coefficients of 1, u, u² and u³.
    powers: [[f64; N]; 4],
}

impl<const N: usize> Cubic<N> {
    /// From Bézier points measured from `origin`.
    #[inline(always)]
    pub fn new(origin: [f64; N], [p0, p1, p2, p3]: [[f64; N]; 4]) -> Self {
        let legs = [sub(p1, p0), sub(p2, p1), sub(p3, p2)];
        let bends = [sub(legs[1], legs[0]), sub(legs[2], legs[1])];
        Self { origin, powers: [p0, scaled(legs[0], 3.0), scaled(bends[0], 3.0), sub(bends[1], bends[0])] }
    }

    /// The point, measured from the origin, and the derivative at `u`.
    #[inline(always)]
    pub fn at(&self, u: f64) -> ([f64; N], [f64; N]) {
        let [c0, c1, c2, c3] = self.powers;
        (moved(c0, u, moved(c1, u, moved(c2, u, c3))), moved(c1, 2.0 * u, moved(c2, 1.5 * u, c3)))
    }

    /// The second derivative at `u`.
    pub fn bend(&self, u: f64) -> [f64; N] {
        scaled(moved(self.powers[2], 3.0 * u, self.powers[3]), 2.0)
    }

    /// Whether every square of a distance to it is a number.
    pub fn is_tame(&self) -> bool {
        self.powers.iter().flatten().all(|value| value.abs() < 1e100)
    }

    /// The points, measured from the origin, and the derivatives at eight parameters.
    #[inline(always)]
    pub fn at_lanes<S: Simd>(&self, frame: &Frame, u: Lanes<S>) -> ([Lanes<S>; N], [Lanes<S>; N]) {
        let (mut points, mut rates) = ([u; N], [u; N]);
        let [c0, c1, c2, c3] = &self.powers;
        for axis in 0..frame.width::<N>() {
            let top = u * c3[axis];
            let middle = top + c2[axis];
            let low = middle * u + c1[axis];
            points[axis] = low * u + c0[axis];
            rates[axis] = (middle + top) * u + low;
        }
        (points, rates)
    }

    /// The slopes at the ends of a first guess at the parameter, as a cubic in the share of the length.
    #[inline(always)]
    pub fn pace(&self, frame: &Frame) -> [f64; 2] {
        let speed = |u: f64| vector::norm(frame.geometry(self.at(u).1));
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
        let (width, (mut misses, rates)) = (frame.width::<N>(), self.at_lanes(frame, *u));
        let mut bends = rates;
        for axis in 0..width {
            misses[axis] -= targets[axis];
            bends[axis] = *u * (3.0 * self.powers[3][axis]) + self.powers[2][axis];
        }
        let square = dot(&rates[..width], &rates[..width]);
        let inverse = 1.0 / square;
        let step = within(dot(&misses[..width], &rates[..width]) * inverse, -0.25, 0.25);
        // Chebyshev's correction for the change of speed makes the convergence cubic.
        let change = within(dot(&bends[..width], &rates[..width]) * inverse * step, -0.5, 0.5);
        let next = within(*u - step * (change + 1.0), 0.0, 1.0);
        let moved = (next - *u) * (next - *u);
        *u = next;
        // What is left goes with the cube of the step, or with the step times the distance in span lengths.
        let left =
            moved * (moved * moved * square + dot(&misses[..width], &misses[..width]) - step * step * square);
        left.simd_gt((FOOT_ERROR * frame.tolerance).powi(2))
    }

    /// Bounds on the point's speed in `u`, from the Bernstein coefficients of its square on eighths.
    #[inline(always)]
    pub fn speed_bounds<S: Simd>(&self, simd: S, frame: &Frame) -> [f64; 2] {
        let (dimension, width) = (frame.dimension::<N>(), 1.0 / LANES as f64);
        let u = indices(simd) * width;
        let (first, last) = (self.at_lanes(frame, u).1, self.at_lanes(frame, u + width).1);
        let mut middle = first;
        for (axis, middle) in middle[..dimension].iter_mut().enumerate() {
            *middle += (u * (3.0 * self.powers[3][axis]) + self.powers[2][axis]) * width;
        }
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
        [(-largest(-low)).max(0.0).sqrt(), largest(high).sqrt()]
    }
}
