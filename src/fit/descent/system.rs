//! One Gauss-Newton step: the band system of a window, built span by span.
//!
//! The unknowns run: control point `i`'s values, then the logarithm of interval `i + 2`. A span then
//! touches one unbroken run of them. Its probes are summed in terms of its Bézier points, where they
//! need only seven moments for each pair of values, and the chain rule carries that to the unknowns.

use super::Window;
use super::plain::LOCKED;
use super::probes::{self, ANGLE, FOOT, MISS, Probes, SPEED_PARAMETERS, STIFF, Span, WEIGHT};
use crate::Result;
use crate::fit::banded::Banded;
use crate::fit::draft::{Blend, Lock};
use crate::lanes::*;
use crate::vector::{self, moved, padded, scaled, sub};
use std::ops::Range;

const BINOMIALS: [f64; 4] = [1.0, 3.0, 3.0, 1.0];

/// Sliding costs at least this share of moving across: below it, rounding decides the step.
const LEAST_SLIDING: f64 = 1e-13;

/// ...and at most this share, which leaves a small span of a polyline room to move.
const MOST_SLIDING: f64 = 0.3;

/// What changing an interval e-fold costs, as a share of what sliding by a span does.
const INTERVAL_COST: f64 = 0.05;

/// The largest change in the logarithm of an interval in one step.
const LARGEST_CHANGE: f64 = 0.6;

/// The share of its length that an end's arm keeps in one step, at least, so that it never turns round.
const LEAST_ARM: f64 = 0.3;

#[derive(Default)]
pub(super) struct System {
    matrix: Banded,
    /// The gradient, and then the step backwards.
    gradient: Vec<f64>,
    /// Scratch for one span: the moments; the Bézier values' derivatives by the unknowns, a row
    /// each; those times the moments; the span's own matrix, with its gradient as a last row.
    moments: Vec<f64>,
    chain: Vec<f64>,
    product: Vec<f64>,
    local: Vec<f64>,
}

/// Sizes that are constants where there are no channels.
#[derive(Clone, Copy)]
struct Sizes {
    width: usize,
    /// Unknowns that a span touches, and that rounded up to whole vectors.
    band: usize,
    stride: usize,
}

impl Sizes {
    #[inline(always)]
    fn new(width: usize) -> Self {
        Self { width, band: 4 * width + 5, stride: (4 * width + 5).next_multiple_of(LANES) }
    }

    /// Among a span's unknowns: a value of one of its four control points, and one of its five intervals.
    #[inline(always)]
    fn value(self, point: usize, axis: usize) -> usize {
        1 + point * (self.width + 1) + axis
    }

    #[inline(always)]
    fn interval(self, index: usize) -> usize {
        index * (self.width + 1)
    }
}

impl System {
    /// Moves the window by `stride` of a step from where `probes` read it. False if there is none.
    /// Sliding by a span's length has this `cost`, in squared tolerances.
    pub fn step<const N: usize>(
        &mut self,
        window: &mut Window<N>,
        probes: &Probes,
        cost: f64,
        stride: f64,
    ) -> Result<bool> {
        let sizes = Sizes::new(window.path.frame.width);
        let count = window.points.len() * (sizes.width + 1);
        self.matrix.reset(count, sizes.band)?;
        self.gradient.clear();
        self.gradient.try_reserve(count)?;
        self.gradient.resize(count, 0.0);
        self.moments.resize((sizes.width + 1) * sizes.width * LANES, 0.0);
        for scratch in [&mut self.chain, &mut self.product, &mut self.local] {
            scratch.resize((sizes.band + 3) * sizes.stride, 0.0);
        }
        let solved = dispatch!(window.path.frame.level, simd => self.solve(simd, window, probes, cost));
        if solved {
            self.apply(window, stride);
        }
        Ok(solved)
    }

    #[inline(always)]
    fn solve<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        window: &Window<N>,
        probes: &Probes,
        cost: f64,
    ) -> bool {
        let sizes = Sizes::new(window.path.frame.width::<N>());
        for span in &probes.spans {
            self.sum_moments(simd, window, probes, span, cost);
            let aimed = self.differentiate(window, span.index, sizes);
            self.chain_moments(simd, sizes, aimed);
            self.add_penalties(simd, window, probes, span);
            self.scatter(simd, window, span.index, sizes);
        }
        for (index, first) in window.points.clone().zip((0..).step_by(sizes.width + 1)) {
            let locked = locked_axes(window, index);
            for axis in 0..sizes.width {
                let diagonal = &mut self.matrix.row_mut(first + axis)[0];
                *diagonal += if locked.contains(&axis) { LOCKED } else { LEAST_SLIDING * (*diagonal + 1.0) };
            }
            self.matrix.row_mut(first + sizes.width)[0] += match is_free(window, index + 2) {
                true => INTERVAL_COST * cost,
                false => LOCKED,
            };
        }
        if !self.matrix.factor_lanes(simd, sizes.band) {
            return false;
        }
        self.matrix.solve(&mut self.gradient);
        self.gradient.iter().all(|value| value.is_finite())
    }

    /// For each pair of values, the sums of uᵏ(1-u)⁶⁻ᵏ times the probes' metric; then, for each
    /// value, those of uᵏ(1-u)³⁻ᵏ times the weighted miss.
    #[inline(always)]
    fn sum_moments<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        window: &Window<N>,
        probes: &Probes,
        span: &Span,
        cost: f64,
    ) {
        let (readings, frame, zero) = (&probes.readings, window.path.frame, splat(simd, 0.0));
        let width = frame.width::<N>();
        let moments = &mut self.moments[..(width + 1) * width * LANES];
        moments.fill(0.0);
        for row in span.vectors.clone().map(|vector| vector * LANES) {
            let (u, weight) = (readings.load(simd, FOOT, row), readings.load(simd, WEIGHT, row));
            let rest = 1.0 - u;
            let cubic = [rest * rest * rest, rest * rest * u, rest * u * u, u * u * u];
            let sextic = [0, 1, 2, 3, 4, 5, 6].map(|power: usize| (power / 2, power.div_ceil(2)));
            let (mut basis, mut rate) = ([zero; LANES], [zero; N]);
            for (basis, (first, second)) in basis.iter_mut().zip(sextic) {
                *basis = cubic[first] * cubic[second];
            }
            for (axis, rate) in rate[..width].iter_mut().enumerate() {
                *rate = readings.load(simd, MISS + width + axis, row);
            }
            let inverse = only(weight.simd_gt(0.0), 1.0 / dot(&rate[..width], &rate[..width]));
            let sliding = smaller(larger(inverse * cost, weight * LEAST_SLIDING), weight * MOST_SLIDING);
            let relief = (weight - sliding) * inverse * (1.0 - readings.load(simd, STIFF, row));
            for first in 0..width {
                for second in first..width {
                    let metric =
                        if first == second { weight } else { zero } - relief * rate[first] * rate[second];
                    let mut terms = basis;
                    for term in &mut terms[..7] {
                        *term *= metric;
                    }
                    let at = (first * width + second) * LANES;
                    store(load(simd, moments, at) + load(simd, &sums(&terms), 0), moments, at);
                }
                let (pull, mut terms) = (weight * readings.load(simd, MISS + first, row), [zero; LANES]);
                for (term, &basis) in terms.iter_mut().zip(&cubic) {
                    *term = basis * pull;
                }
                let at = (width * width + first) * LANES;
                store(load(simd, moments, at) + load(simd, &sums(&terms), 0), moments, at);
            }
        }
    }

    /// Fills `chain`, each row times its binomial. True if a control point moves along a tangent,
    /// for which its first value's unknown then stands.
    #[inline(always)]
    fn differentiate<const N: usize>(&mut self, window: &Window<N>, span: usize, sizes: Sizes) -> bool {
        let (draft, width) = (&*window.draft, sizes.width);
        let (intervals, points) = (draft.intervals(span), draft.points(span));
        let blend = Blend::new(intervals);
        let weights = blend.weights();
        let chain = &mut self.chain[..4 * width * sizes.stride];
        chain.fill(0.0);
        // A share is a sum of intervals over a longer sum; this is its slope in the logarithm of each.
        let slopes = |share: f64, over: Range<usize>, top: usize| -> [f64; 5] {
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
            slopes(blend.legs[0], 0..3, 2),
            slopes(blend.legs[1], 1..4, 2),
            slopes(blend.legs[2], 1..4, 3),
            slopes(blend.legs[3], 2..5, 3),
        ];
        let (start, end) = (slopes(blend.ends[0], 1..3, 2), slopes(blend.ends[1], 2..4, 3));
        let ([left, b1, b2, right], [p, q]) = (blend.on_legs(points), blend.ends);
        for axis in 0..width {
            let legs = [0, 1, 2].map(|leg| points[leg + 1][axis] - points[leg][axis]);
            for index in 0..5 {
                let (inner, outer) = (second[index] * legs[1], third[index] * legs[1]);
                let changes = [
                    (1.0 - p) * first[index] * legs[0] + p * inner + start[index] * (b1[axis] - left[axis]),
                    inner,
                    outer,
                    (1.0 - q) * outer + q * fourth[index] * legs[2] + end[index] * (right[axis] - b2[axis]),
                ];
                for bezier in 0..4 {
                    let row = &mut chain[(bezier * width + axis) * sizes.stride..];
                    row[sizes.interval(index)] = BINOMIALS[bezier] * changes[bezier];
                    if index < 4 {
                        row[sizes.value(index, axis)] = BINOMIALS[bezier] * weights[bezier][index];
                    }
                }
            }
        }
        let mut aimed = false;
        for point in (0..4).filter(|point| draft.controls[span - 3 + point].lock == Lock::Along) {
            let tangent = inward(window, span - 3 + point);
            for (bezier, axis) in
                (0..4).flat_map(|bezier| (0..window.path.frame.dimension).map(move |axis| (bezier, axis)))
            {
                chain[(bezier * width + axis) * sizes.stride + sizes.value(point, 0)] =
                    BINOMIALS[bezier] * weights[bezier][point] * tangent[axis];
            }
            aimed = true;
        }
        aimed
    }

    /// The span's own matrix and gradient: the moments with the chain on both sides.
    #[inline(always)]
    fn chain_moments<S: Simd>(&mut self, simd: S, sizes: Sizes, aimed: bool) {
        let (width, stride, zero) = (sizes.width, sizes.stride, splat(simd, 0.0));
        let (moments, chain) =
            (&self.moments[..(width + 1) * width * LANES], &self.chain[..4 * width * stride]);
        let (product, local) =
            (&mut self.product[..4 * width * stride], &mut self.local[..(sizes.band + 1) * stride]);
        for at in (0..stride / LANES).map(|vector| vector * LANES) {
            let mut gradient = zero;
            for first in 0..width {
                let mut sums = [zero; 4];
                for second in 0..width {
                    let moments =
                        &moments[(first.min(second) * width + first.max(second)) * LANES..][..LANES];
                    for other in 0..4 {
                        let slopes = load(simd, chain, (other * width + second) * stride + at);
                        for (bezier, sum) in sums.iter_mut().enumerate() {
                            *sum += slopes * moments[bezier + other];
                        }
                    }
                }
                for (bezier, sum) in sums.into_iter().enumerate() {
                    let row = (bezier * width + first) * stride + at;
                    store(sum, product, row);
                    gradient += load(simd, chain, row) * moments[(width * width + first) * LANES + bezier];
                }
            }
            store(gradient, local, sizes.band * stride + at);
            // Only the upper triangle is needed, and a control point's value moves only its own axis.
            for point in 0..5 {
                if sizes.interval(point) >= at + LANES {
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
                            unknown * stride + at,
                        );
                    }
                }
                store(sum, local, sizes.interval(point) * stride + at);
            }
            for unknown in (0..4).filter(|_| aimed).map(|point| sizes.value(point, 0)) {
                let mut sum = zero;
                for axis in 0..width {
                    sum += along_axis(simd, [chain, product], sizes, axis, [unknown, at]);
                }
                store(sum, local, unknown * stride + at);
            }
        }
    }

    /// Adds a row for each speed or angle that is in its margin.
    #[inline(always)]
    fn add_penalties<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        window: &Window<N>,
        probes: &Probes,
        span: &Span,
    ) {
        let (readings, frame, limits) = (&probes.readings, window.path.frame, window.limits.speeds);
        let (sizes, dimension) = (Sizes::new(frame.width::<N>()), frame.dimension::<N>());
        let angles = if frame.angle_tolerance.is_some() {
            span.vectors.start * LANES..span.vectors.end * LANES
        } else {
            0..0
        };
        if angles.is_empty() && span.speeds == [0.0; LANES] {
            return;
        }
        let (cubic, interval) = (window.draft.cubic(span.index), window.draft.interval(span.index));
        let speeds = (0..LANES).map(|lane| (SPEED_PARAMETERS[lane], span.speeds[lane], None));
        let angles = angles.map(|row| (readings.get(FOOT, row), readings.get(ANGLE, row), Some(row)));
        for (u, residual, row) in speeds.chain(angles).filter(|penalty| penalty.1 != 0.0) {
            let rate = frame.geometry(cubic.at(u).1);
            let (length, heading) = (vector::norm(rate), vector::unit(rate).unwrap_or_default());
            let (direction, by_interval) = if let Some(row) = row {
                let off = sub(heading, readings.vector(MISS + 2 * sizes.width, dimension, row));
                let across =
                    vector::unit(moved(off, -vector::dot(off, heading), heading)).unwrap_or_default();
                (scaled(across, frame.angle_tolerance.map_or(0.0, probes::angle_slope) / length), 0.0)
            } else {
                let slope = probes::speed_slope(
                    if residual < 0.0 { limits.low } else { limits.high },
                    residual < 0.0,
                ) / interval;
                (scaled(heading, slope), -slope * length)
            };
            self.add_rate_row(simd, sizes, u, &direction[..dimension], [by_interval, residual]);
        }
    }

    /// Adds a residual that changes with the derivative at `u` in this direction, and with the span's own interval.
    #[inline(always)]
    fn add_rate_row<S: Simd>(
        &mut self,
        simd: S,
        sizes: Sizes,
        u: f64,
        direction: &[f64],
        [by_interval, residual]: [f64; 2],
    ) {
        let (rest, stride) = (1.0 - u, sizes.stride);
        let basis = [-3.0 * rest * rest, rest * (rest - 2.0 * u), u * (2.0 * rest - u), 3.0 * u * u];
        let slopes = &mut self.product[..stride];
        slopes.fill(0.0);
        slopes[sizes.interval(2)] = by_interval;
        for at in (0..stride).step_by(LANES) {
            let mut sum = load(simd, slopes, at);
            for (axis, part) in direction.iter().enumerate() {
                for (bezier, basis) in basis.iter().enumerate() {
                    sum +=
                        load(simd, &self.chain, (bezier * sizes.width + axis) * stride + at) * (basis * part);
                }
            }
            store(sum, slopes, at);
        }
        for (unknown, &factor) in slopes[..sizes.band].iter().chain([&residual]).enumerate() {
            for at in (0..stride).step_by(LANES) {
                let sum = load(simd, &self.local, unknown * stride + at) + load(simd, slopes, at) * factor;
                store(sum, &mut self.local, unknown * stride + at);
            }
        }
    }

    #[inline(always)]
    fn scatter<S: Simd, const N: usize>(&mut self, simd: S, window: &Window<N>, span: usize, sizes: Sizes) {
        // The span's last unknown is the interval that goes with its last control point.
        let end = (span + 1 - window.points.start) * (sizes.width + 1);
        for unknown in sizes.band.saturating_sub(end)..sizes.band {
            let row = end + unknown - sizes.band;
            if row < self.gradient.len() {
                self.matrix.add_to_row(
                    simd,
                    row,
                    &self.local[unknown * (sizes.stride + 1)..],
                    sizes.band - unknown,
                );
                self.gradient[row] += self.local[sizes.band * sizes.stride + unknown];
            }
        }
    }

    fn apply<const N: usize>(&self, window: &mut Window<N>, stride: f64) {
        let (width, dimension) = (window.path.frame.width::<N>(), window.path.frame.dimension::<N>());
        let steps = self.gradient.chunks_exact(width + 1);
        let most = steps.clone().map(|step| step[width].abs()).fold(0.0, f64::max);
        let share = -(LARGEST_CHANGE / most).min(stride);
        for (index, step) in window.points.clone().zip(steps) {
            let mut change: [f64; N] = scaled(padded(&step[..width]), share);
            let control = window.draft.controls[index];
            match control.lock {
                Lock::Free => {}
                Lock::Along => {
                    let (tangent, end) = (
                        inward(window, index),
                        window.draft.controls[if index == 1 { 0 } else { index + 1 }].point,
                    );
                    let arm = vector::dot(window.path.frame.geometry(sub(control.point, end)), tangent);
                    let arm = (arm + change[0]).max(LEAST_ARM * arm);
                    for axis in 0..dimension {
                        change[axis] = end[axis] + arm * tangent[axis] - control.point[axis];
                    }
                }
                Lock::Slope | Lock::Fixed => change = [0.0; N],
            }
            window.draft.controls[index].point = moved(control.point, 1.0, change);
            if is_free(window, index + 2) {
                // Padé's approximation to the exponential.
                let half = 0.5 * share * step[width];
                window.draft.controls[index + 2].interval *= (1.0 + half) / (1.0 - half);
            }
        }
    }
}

/// One axis's part of the eight entries, from column `at`, in an unknown's row of a span's matrix.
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
        let row = (bezier * sizes.width + axis) * sizes.stride;
        *term = load(simd, product, row + at) * chain[row + unknown];
    }
    (terms[0] + terms[1]) + (terms[2] + terms[3])
}

/// The direction from an end to its neighbour, control point `index`.
fn inward<const N: usize>(window: &Window<N>, index: usize) -> [f64; 3] {
    let section = window.path.section;
    if index == 1 {
        window.path.tangent(section.first)
    } else {
        scaled(window.path.tangent(section.last), -1.0)
    }
}

fn locked_axes<const N: usize>(window: &Window<N>, index: usize) -> Range<usize> {
    match window.draft.controls[index].lock {
        Lock::Free => 0..0,
        Lock::Along => 1..window.path.frame.dimension,
        Lock::Slope | Lock::Fixed => 0..N,
    }
}

/// Whether an interval may change: it is not empty, sets no locked point's speed, and shapes no span outside the window.
fn is_free<const N: usize>(window: &Window<N>, knot: usize) -> bool {
    let draft = &*window.draft;
    knot <= window.points.end
        && draft.interval(knot) > 0.0
        && draft.controls[knot - 2..knot]
            .iter()
            .all(|control| matches!(control.lock, Lock::Free | Lock::Along))
}
