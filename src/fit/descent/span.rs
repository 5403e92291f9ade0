//! One span's part of a Gauss-Newton step.
//!
//! A probe with residual r adds rᵀMr to the error. Its *metric* is M = wI - (w - s)ttᵀ, where w is its weight,
//! t the curve's unit tangent, and s the far smaller weight of sliding, which the damping sets. A stiff probe
//! may not slide, and has M = wI.
//!
//! In terms of the Bézier points, the Gauss-Newton matrix has entries Σ Bᵢ(u)Bⱼ(u)M. But for their
//! binomials, a product of two cubic Bernstein polynomials depends only on i + j, so seven *moments* for each pair of
//! values give them all. With C the *chain*, the Bézier points' derivatives by the control points and intervals, the
//! span's matrix is Cᵀ·moments·C.

use super::probes::{self, ANGLE, FOOT, Probes, RESIDUAL, SPEED_PARAMETERS, STIFF, Span, WEIGHT};
use super::region::Region;
use crate::Result;
use crate::fit::draft::{Blend, Lock};
use crate::geometry::lanes::*;
use crate::geometry::vector::{Vector, norm, unit};
use crate::memory::try_resize;
use std::ops::Range;

const BINOMIALS: [f64; 4] = [1.0, 3.0, 3.0, 1.0];

/// Sliding costs at least this share of moving across: below it, rounding decides the step.
pub(super) const LEAST_SLIDING: f64 = 1e-13;

/// Sliding costs at most this share of moving across, which leaves a small span of a polyline room to move.
const MOST_SLIDING: f64 = 0.3;

/// Sizes that are constants where there are no channels.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub width: usize,
    /// Unknowns that a span touches: four points and five intervals. A row of them is padded to whole lanes.
    pub band: usize,
    pub row_length: usize,
}

impl Sizes {
    #[inline(always)]
    pub fn new(width: usize) -> Self {
        Self { width, band: 4 * width + 5, row_length: (4 * width + 5).next_multiple_of(LANES) }
    }

    /// Among a span's unknowns: a value of one of its four control points, and one of its five intervals. They
    /// alternate: interval 0, point 0, interval 1, and so on to point 3 and interval 4.
    #[inline(always)]
    fn value(self, point: usize, axis: usize) -> usize {
        1 + point * (self.width + 1) + axis
    }

    #[inline(always)]
    fn interval(self, index: usize) -> usize {
        index * (self.width + 1)
    }
}

#[derive(Default)]
pub(super) struct SpanSystem {
    /// Eight numbers for each pair of values, and then eight for each value's part of the gradient.
    moments: Vec<f64>,
    /// The Bézier values' derivatives by the unknowns, a row each; and those times the moments.
    chain: Vec<f64>,
    product: Vec<f64>,
    /// The upper triangle of the span's matrix, with its gradient as a last row.
    pub local: Vec<f64>,
}

impl SpanSystem {
    pub fn resize(&mut self, sizes: Sizes) -> Result<()> {
        try_resize(&mut self.moments, (sizes.width + 1) * sizes.width * LANES, 0.0)?;
        // The chain and its product have 4 · width rows, and `local` has `band + 1`.
        for scratch in [&mut self.chain, &mut self.product, &mut self.local] {
            try_resize(scratch, (sizes.band + 1) * sizes.row_length, 0.0)?;
        }
        Ok(())
    }

    /// Fills `local`. Sliding by the span's length has this `cost`, in squared tolerances.
    #[inline(always)]
    pub fn build<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        region: &Region<N>,
        probes: &Probes,
        span: &Span,
        cost: f64,
    ) {
        let sizes = Sizes::new(region.path.frame.width::<N>());
        self.sum_moments(simd, region, probes, span, cost);
        let has_along_lock = self.differentiate(region, span.index, sizes);
        self.chain_moments(simd.native(), sizes, has_along_lock);
        self.add_penalties(simd.native(), region, probes, span);
    }

    /// For each pair of values, the sums of uᵏ(1-u)⁶⁻ᵏ times the probes' metric; then, for each
    /// value, those of uᵏ(1-u)³⁻ᵏ times the weighted residual.
    #[inline(always)]
    fn sum_moments<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        region: &Region<N>,
        probes: &Probes,
        span: &Span,
        cost: f64,
    ) {
        let (readings, frame, zero) = (probes.readings.view(), region.path.frame, splat(simd, 0.0));
        let width = frame.width::<N>();
        let moments = &mut self.moments[..(width + 1) * width * LANES];
        moments.fill(0.0);
        for row in span.batches.clone().map(|batch| batch * LANES) {
            let (u, weight) = (readings.load(simd, FOOT, row), readings.load(simd, WEIGHT, row));
            let rest = 1.0 - u;
            let cubic = [rest * rest * rest, rest * rest * u, rest * u * u, u * u * u];
            // Each sextic term is the product of the two cubic ones whose powers of u sum to its own.
            let sextic = [0, 1, 2, 3, 4, 5, 6].map(|power: usize| (power / 2, power.div_ceil(2)));
            let (mut basis, mut derivative) = ([zero; LANES], [zero; N]);
            for (basis, (first, second)) in basis.iter_mut().zip(sextic) {
                *basis = cubic[first] * cubic[second];
            }
            for (axis, derivative) in derivative[..width].iter_mut().enumerate() {
                *derivative = readings.load(simd, RESIDUAL + width + axis, row);
            }
            let inverse = only(weight.simd_gt(0.0), 1.0 / dot(&derivative[..width], &derivative[..width]));
            let sliding = smaller(larger(inverse * cost, weight * LEAST_SLIDING), weight * MOST_SLIDING);
            // The metric's (w - s), over the squared speed that makes the derivative a unit tangent.
            let relief = (weight - sliding) * inverse * (1.0 - readings.load(simd, STIFF, row));
            for first in 0..width {
                for second in first..width {
                    let metric = if first == second { weight } else { zero }
                        - relief * derivative[first] * derivative[second];
                    let mut terms = basis;
                    for term in &mut terms[..7] {
                        *term *= metric;
                    }
                    let at = (first * width + second) * LANES;
                    store(load(simd, moments, at) + sums(&terms), moments, at);
                }
                let (pull, mut terms) = (weight * readings.load(simd, RESIDUAL + first, row), [zero; LANES]);
                for (term, &basis) in terms.iter_mut().zip(&cubic) {
                    *term = basis * pull;
                }
                let at = (width * width + first) * LANES;
                store(load(simd, moments, at) + sums(&terms), moments, at);
            }
        }
    }

    /// Fills `chain`, each row times its binomial. True if a control point moves along a tangent,
    /// for which its first value's unknown then stands.
    #[inline(always)]
    fn differentiate<const N: usize>(&mut self, region: &Region<N>, span: usize, sizes: Sizes) -> bool {
        let (draft, width) = (&*region.draft, sizes.width);
        let (intervals, points) = (draft.intervals(span), draft.points(span));
        let blend = Blend::new(intervals);
        let weights = blend.weights();
        let chain = &mut self.chain[..4 * width * sizes.row_length];
        chain.fill(0.0);
        // Each share of the blend is the sum of the intervals in `over` that are below `top`, over the sum of
        // them all. This is its derivative by the logarithm of each interval.
        let jacobian = |share: f64, over: Range<usize>, top: usize| -> [f64; 5] {
            let inverse = 1.0 / intervals[over.clone()].iter().sum::<f64>();
            std::array::from_fn(|index| {
                if over.contains(&index) {
                    intervals[index] * (f64::from(index < top) - share) * inverse
                } else {
                    0.0
                }
            })
        };
        let [first, second, third, fourth] = [
            jacobian(blend.legs[0], 0..3, 2),
            jacobian(blend.legs[1], 1..4, 2),
            jacobian(blend.legs[2], 1..4, 3),
            jacobian(blend.legs[3], 2..5, 3),
        ];
        let (start, end) = (jacobian(blend.ends[0], 1..3, 2), jacobian(blend.ends[1], 2..4, 3));
        let ([left, b1, b2, right], [p, q]) = (blend.on_legs(points), blend.ends);
        for axis in 0..width {
            let legs = [0, 1, 2].map(|leg| points[leg + 1][axis] - points[leg][axis]);
            for index in 0..5 {
                let (b1_change, b2_change) = (second[index] * legs[1], third[index] * legs[1]);
                let changes = [
                    (1.0 - p) * first[index] * legs[0]
                        + p * b1_change
                        + start[index] * (b1[axis] - left[axis]),
                    b1_change,
                    b2_change,
                    (1.0 - q) * b2_change
                        + q * fourth[index] * legs[2]
                        + end[index] * (right[axis] - b2[axis]),
                ];
                for bezier in 0..4 {
                    let row = &mut chain[(bezier * width + axis) * sizes.row_length..];
                    row[sizes.interval(index)] = BINOMIALS[bezier] * changes[bezier];
                    if index < 4 {
                        row[sizes.value(index, axis)] = BINOMIALS[bezier] * weights[bezier][index];
                    }
                }
            }
        }
        let mut has_along_lock = false;
        for point in (0..4).filter(|point| draft.controls[span - 3 + point].lock == Lock::Along) {
            let tangent = inward(region, span - 3 + point);
            for (bezier, axis) in
                (0..4).flat_map(|bezier| (0..region.path.frame.dimension).map(move |axis| (bezier, axis)))
            {
                chain[(bezier * width + axis) * sizes.row_length + sizes.value(point, 0)] =
                    BINOMIALS[bezier] * weights[bezier][point] * tangent[axis];
            }
            has_along_lock = true;
        }
        has_along_lock
    }

    /// The span's own matrix and gradient: the moments with the chain on both sides.
    #[inline(always)]
    fn chain_moments<S: Simd>(&mut self, simd: S, sizes: Sizes, has_along_lock: bool) {
        let (width, row_length, zero) = (sizes.width, sizes.row_length, splat(simd, 0.0));
        let (moments, chain) =
            (&self.moments[..(width + 1) * width * LANES], &self.chain[..4 * width * row_length]);
        let (product, local) =
            (&mut self.product[..4 * width * row_length], &mut self.local[..(sizes.band + 1) * row_length]);
        for at in (0..sizes.band.div_ceil(S::LANES)).map(|vector| vector * S::LANES) {
            let mut gradient = zero;
            for first in 0..width {
                let mut sums = [zero; 4];
                for second in 0..width {
                    let moments =
                        &moments[(first.min(second) * width + first.max(second)) * LANES..][..LANES];
                    for other in 0..4 {
                        let jacobian = load(simd, chain, (other * width + second) * row_length + at);
                        for (bezier, sum) in sums.iter_mut().enumerate() {
                            *sum += jacobian * moments[bezier + other];
                        }
                    }
                }
                for (bezier, sum) in sums.into_iter().enumerate() {
                    let row = (bezier * width + first) * row_length + at;
                    store(sum, product, row);
                    gradient += load(simd, chain, row) * moments[(width * width + first) * LANES + bezier];
                }
            }
            store(gradient, local, sizes.band * row_length + at);
            // Only the upper triangle is needed, and a control point's value moves only its own axis.
            // Each round does an interval's row and those of the point after it; the fifth interval has none.
            for point in 0..5 {
                if sizes.interval(point) >= at + S::LANES {
                    break;
                }
                let mut sum = zero;
                for axis in 0..width {
                    sum += along_axis(simd, [chain, product], sizes, axis, [sizes.interval(point), at]);
                    if point < 4 {
                        let unknown = sizes.value(point, axis);
                        store(
                            along_axis(simd, [chain, product], sizes, axis, [unknown, at]),
                            local,
                            unknown * row_length + at,
                        );
                    }
                }
                store(sum, local, sizes.interval(point) * row_length + at);
            }
            // A point that is locked to a tangent moves every axis with its first unknown, whose row is summed anew.
            for unknown in (0..4).filter(|_| has_along_lock).map(|point| sizes.value(point, 0)) {
                let mut sum = zero;
                for axis in 0..width {
                    sum += along_axis(simd, [chain, product], sizes, axis, [unknown, at]);
                }
                store(sum, local, unknown * row_length + at);
            }
        }
    }

    /// Adds a row for each speed or angle that is in its margin.
    #[inline(always)]
    fn add_penalties<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        region: &Region<N>,
        probes: &Probes,
        span: &Span,
    ) {
        let (readings, frame, allowed) = (&probes.readings, region.path.frame, region.speeds);
        let (sizes, dimension) = (Sizes::new(frame.width::<N>()), frame.dimension::<N>());
        let angles = if frame.angle_tolerance.is_some() {
            span.batches.start * LANES..span.batches.end * LANES
        } else {
            0..0
        };
        if angles.is_empty() && span.speeds == [0.0; LANES] {
            return;
        }
        let (cubic, interval) = (region.draft.cubic(span.index), region.draft.interval(span.index));
        // Each penalty's parameter and value; and for an angle, its row of the readings.
        let speeds = (0..LANES).map(|lane| (SPEED_PARAMETERS[lane], span.speeds[lane], None));
        let angles = angles.map(|row| (readings.get(FOOT, row), readings.get(ANGLE, row), Some(row)));
        for (u, residual, row) in speeds.chain(angles).filter(|penalty| penalty.1 != 0.0) {
            let derivative = frame.geometry(cubic.at(u).1);
            let (length, heading) = (norm(derivative), unit(derivative).unwrap_or_default());
            // An angle changes across the heading, by 1/|C′(u)|. The speed, |C′(u)| over the interval, changes along it,
            // and by minus itself with the interval's logarithm.
            let (direction, by_interval) = if let Some(row) = row {
                let off = heading - readings.vector(RESIDUAL + 2 * sizes.width, dimension, row);
                let across = unit(off + heading * -off.dot(&heading)).unwrap_or_default();
                (across * (frame.angle_tolerance.map_or(0.0, probes::angle_gain) / length), 0.0)
            } else {
                let slope = probes::speed_gain(
                    if residual < 0.0 { allowed.low } else { allowed.high },
                    residual < 0.0,
                ) / interval;
                (heading * slope, -slope * length)
            };
            self.add_derivative_row(
                simd,
                sizes,
                u,
                &direction.as_slice()[..dimension],
                [by_interval, residual],
            );
        }
    }

    /// Adds a residual that changes with the derivative at `u` in this direction, and with the span's own interval.
    #[inline(always)]
    fn add_derivative_row<S: Simd>(
        &mut self,
        simd: S,
        sizes: Sizes,
        u: f64,
        direction: &[f64],
        [by_interval, residual]: [f64; 2],
    ) {
        let (rest, row_length) = (1.0 - u, sizes.row_length);
        // The Bernstein polynomials' derivatives, without the binomials that the chain has.
        let basis = [-3.0 * rest * rest, rest * (rest - 2.0 * u), u * (2.0 * rest - u), 3.0 * u * u];
        let jacobian = &mut self.product[..row_length];
        jacobian.fill(0.0);
        jacobian[sizes.interval(2)] = by_interval;
        for at in (0..sizes.band).step_by(S::LANES) {
            let mut sum = load(simd, jacobian, at);
            for (axis, part) in direction.iter().enumerate() {
                for (bezier, basis) in basis.iter().enumerate() {
                    sum += load(simd, &self.chain, (bezier * sizes.width + axis) * row_length + at)
                        * (basis * part);
                }
            }
            store(sum, jacobian, at);
        }
        for (unknown, &factor) in jacobian[..sizes.band].iter().chain([&residual]).enumerate() {
            for at in (0..sizes.band).step_by(S::LANES) {
                let sum =
                    load(simd, &self.local, unknown * row_length + at) + load(simd, jacobian, at) * factor;
                store(sum, &mut self.local, unknown * row_length + at);
            }
        }
    }
}

/// One axis's term of row `unknown` of chainᵀ·product, in the lanes' columns from `at`.
#[inline(always)]
fn along_axis<S: Simd>(
    simd: S,
    [chain, product]: [&[f64]; 2],
    sizes: Sizes,
    axis: usize,
    [unknown, at]: [usize; 2],
) -> Lanes<S> {
    let mut terms = [splat(simd, 0.0); 4];
    for (bezier, term) in terms.iter_mut().enumerate() {
        let row = (bezier * sizes.width + axis) * sizes.row_length;
        *term = load(simd, product, row + at) * chain[row + unknown];
    }
    (terms[0] + terms[1]) + (terms[2] + terms[3])
}

/// The direction from an end to its neighbour, control point `index`.
pub(super) fn inward<const N: usize>(region: &Region<N>, index: usize) -> Vector<3> {
    let section = region.path.section;
    if index == 1 { region.path.tangent(section.first) } else { -region.path.tangent(section.last) }
}
