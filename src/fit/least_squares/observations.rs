//! One linear fit: the path is observed at eight probes a span, and the normal equations are solved.
//!
//! Every value has the same band matrix. It is solved for corrections to the control points, so
//! that the distance from the origin costs no digits.

use super::pace::Pace;
use crate::Result;
use crate::fit::spline::Spline;
use crate::geometry::banded::Banded;
use crate::geometry::bezier::MAX_ORDER;
use crate::geometry::lanes::*;
use crate::geometry::vector::Vector;
use crate::path::{PATH_SHARE, Stretch, Table, WIDE};
use crate::spline::basis::basis_derivative;
use std::ops::Range;

/// Columns of the probes: the basis functions; each value's residual; each one's slope; the attributes; what each group is allowed.
const BASIS: usize = 0;
const RESIDUAL: usize = MAX_ORDER;

/// The least weight of a probe in a sparse gap, beside a sample's 1. Less would be lost in rounding.
const LEAST_WEIGHT: f64 = 1e-11;

/// Added to the diagonal of a control point that must not move.
const LOCKED: f64 = 1e100;

/// Gaps over which the attributes are taken to change evenly, which is quicker than reading them at each probe.
const FEW_GAPS: usize = 4;

/// The share of a span by which a probe may slide along a smooth path at no cost.
const FREE_SLIDE: f64 = 1.0 / 16.0;

#[derive(Default)]
pub(super) struct Observations {
    matrix: Banded,
    /// The right-hand sides and then the corrections, one control point's after another's.
    corrections: Vec<f64>,
    ratios: Vec<f64>,
}

/// The spans being fitted, which start with control point `first`.
struct Problem<'a, const N: usize> {
    path: &'a Stretch<'a>,
    pace: &'a Pace,
    spline: &'a Spline<N>,
    spans: Range<usize>,
    first: usize,
}

impl Observations {
    /// Fits the `free` control points to the path along `spans`, and returns each span's error ratio at the probes.
    pub fn fit<const N: usize>(
        &mut self,
        (path, probes): (&Stretch, &mut Table),
        pace: &Pace,
        spline: &mut Spline<N>,
        spans: Range<usize>,
        free: Range<usize>,
    ) -> Result<&[f64]> {
        let (frame, first, points) = (path.frame, spans.start - spline.degree, spans.len() + spline.degree);
        let width = frame.width::<N>();
        debug_assert!(N == WIDE || spline.degree == 3, "only the wide code serves a quintic");
        probes.reset(RESIDUAL + 2 * width + frame.attributes + frame.group_count::<N>());
        probes.resize(LANES * spans.len())?;
        self.matrix.reset(points, spline.degree + 1)?;
        self.corrections.clear();
        self.corrections.try_reserve(points * width)?;
        self.corrections.resize(points * width, 0.0);
        self.ratios.clear();
        self.ratios.try_reserve(spans.len())?;
        let problem = Problem { path, pace, spline, spans, first };
        // A constant degree lets the kernels keep the basis in registers.
        dispatch!(frame.level, simd => match N == WIDE && problem.spline.degree == 5 {
            true => self.observe(simd, &problem, probes, 5),
            false => self.observe(simd, &problem, probes, 3),
        });
        for index in (first..first + points).filter(|index| !free.contains(index)) {
            self.matrix.row_mut(index - first)[0] += LOCKED;
        }
        // If the matrix is singular the points stay, and their errors call for other knots.
        let is_solved = self.matrix.factor();
        self.matrix.solve_each(&mut self.corrections, width);
        for (corrections, index) in self.corrections.chunks_exact_mut(width).zip(first..) {
            if !(is_solved && free.contains(&index)) {
                corrections.fill(0.0);
            }
        }
        dispatch!(frame.level, simd => match N == WIDE && problem.spline.degree == 5 {
            true => self.measure(simd, &problem, probes, 5),
            false => self.measure(simd, &problem, probes, 3),
        });
        for (point, corrections) in
            spline.points[first..].iter_mut().zip(self.corrections.chunks_exact(width))
        {
            point
                .as_mut_slice()
                .iter_mut()
                .zip(corrections)
                .for_each(|(value, correction)| *value += correction);
        }
        Ok(&self.ratios)
    }

    /// Reads the path at every probe, and sums the normal equations.
    #[inline(always)]
    fn observe<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        problem: &Problem<N>,
        probes: &mut Table,
        degree: usize,
    ) {
        // A copy of the path stays in registers, whatever is stored.
        let (path, spline) = (&{ *problem.path }, problem.spline);
        let (frame, zero, shares) = (path.frame, splat(simd, 0.0), indices(simd) * (1.0 / LANES as f64));
        let width = frame.width::<N>();
        let (mut near, mut residuals, mut slopes) =
            (spline.places[problem.spans.start], [zero; N], [zero; N]);
        for (span, row) in problem.spans.clone().zip((0..).step_by(LANES)) {
            let (offsets, points) = (shares * spline.interval(span), &spline.points[span - degree..=span]);
            let (basis, along) = (
                basis_lanes(&spline.knots, degree, span, offsets),
                problem.pace.lengths_at(spline.knots[span], offsets),
            );
            let from = path.locate(along[0], near.gap);
            near = path.locate(along[LANES - 1], from.gap.max(spline.places[span + 1].gap));
            // `near` is the last probe and not the span's end, so the shares of the way to it are larger.
            let spacing = shares * (LANES as f64 / (LANES - 1) as f64);
            let gaps = path.gaps_between(from, near, spacing, along);
            path.at_lanes(along, &gaps, &points[0], [&mut residuals, &mut slopes]);
            let (probes, attributes) = (&mut probes.view_mut(), RESIDUAL + 2 * width);
            for axis in 0..width {
                for index in 1..degree + 1 {
                    residuals[axis] -= basis[index] * (points[index][axis] - points[0][axis]);
                }
                probes.store(RESIDUAL + axis, row, residuals[axis]);
                probes.store(RESIDUAL + width + axis, row, slopes[axis]);
            }
            // `measure` needs the attributes to turn a surface channel's residual into an error.
            for attribute in 0..if N == WIDE { frame.attributes } else { 0 } {
                let column = frame.attribute_column() + attribute;
                let values = if near.gap - from.gap <= FEW_GAPS {
                    let (start, end) = (path.table.get(column, from.gap), path.table.get(column, near.gap));
                    spacing * (end - start) + start
                } else {
                    path.gather(simd, column, &gaps)
                };
                probes.store(attributes + attribute, row, values);
            }
            // All values share one matrix, and so one weight. Where any group's path is a guess the probes give way,
            // and `observe_samples` holds the curve instead. `PATH_SHARE` of the tolerance is always kept for the
            // path's own error; the slack accounts only for more than that.
            let mut loosest = splat(simd, frame.tolerance);
            for group in 0..frame.group_count::<N>() {
                let allowed = path.gather(simd, frame.slack_column(group), &gaps)
                    + frame.tolerance * (1.0 - PATH_SHARE);
                probes.store(attributes + frame.attributes + group, row, allowed);
                loosest = larger(allowed, loosest);
            }
            let weight =
                larger(frame.tolerance * frame.tolerance / (loosest * loosest), splat(simd, LEAST_WEIGHT));
            let mut weighted = [zero; LANES];
            for index in 0..degree + 1 {
                probes.store(BASIS + index, row, basis[index]);
                weighted[index] = basis[index] * weight;
            }
            let first = span - degree - problem.first;
            for index in 0..degree + 1 {
                let products = sums_with(&weighted, degree, basis[index]);
                let entries = self.matrix.row_mut(first + index);
                (index..degree + 1).for_each(|other| entries[other - index] += products[other]);
            }
            let corrections = &mut self.corrections[first * width..][..(degree + 1) * width];
            for (axis, &residual) in residuals[..width].iter().enumerate() {
                let products = sums_with(&weighted, degree, residual);
                (0..degree + 1).for_each(|index| corrections[index * width + axis] += products[index]);
            }
            if loosest.simd_gt(frame.tolerance).any_true()
                || (frame.polyline && frame.angle_tolerance.is_some())
            {
                self.observe_samples(problem, span);
            }
        }
    }

    /// Adds what the probes cannot stand for in a span: the samples at a sparse gap, which bind more
    /// tightly than the path between them, and the tangents of a polyline, which its segments do not show.
    #[inline(never)]
    fn observe_samples<const N: usize>(&mut self, problem: &Problem<N>, span: usize) {
        let Problem { path, pace, spline, .. } = *problem;
        let (frame, degree, width) = (path.frame, spline.degree, path.frame.width::<N>());
        let [from, to] = [span, span + 1].map(|knot| spline.places[knot].gap);
        // A knot's place may be a gap away from where the pace puts it.
        for node in (from.saturating_sub(1).max(path.section.first + 1)..(to + 2).min(path.section.last))
            .filter(|&node| path.is_sample(node))
        {
            let (knot, speed) = pace.at_length(path.along(node));
            if !(spline.knots[span]..spline.knots[span + 1]).contains(&knot) {
                continue;
            }
            let (points, first) = (&spline.points[span - degree..=span], span - degree - problem.first);
            let mut observe = |order: usize, target: Vector<N>, weight: f64| {
                let basis = basis_derivative(&spline.knots, degree, span, knot, order);
                let residual = points
                    .iter()
                    .zip(basis)
                    .fold(target, |residual, (point, basis)| residual - (point - points[0]) * basis);
                for index in 0..degree + 1 {
                    let entries = self.matrix.row_mut(first + index);
                    (index..=degree)
                        .for_each(|other| entries[other - index] += weight * basis[index] * basis[other]);
                    let corrections = &mut self.corrections[(first + index) * width..][..width];
                    for (correction, residual) in corrections.iter_mut().zip(residual.as_slice()) {
                        *correction += weight * basis[index] * residual;
                    }
                }
            };
            let is_sparse = |gap: usize| {
                (0..frame.group_count::<N>())
                    .any(|group| path.table.get(frame.slack_column(group), gap) > 0.0)
            };
            if is_sparse(node - 1) || is_sparse(node) {
                let attributes: Vector<{ 2 * WIDE }> =
                    path.table.vector(frame.attribute_column(), frame.attributes, node);
                let tolerances = (0..frame.group_count::<N>())
                    .map(|group| frame.tolerance_at(group, attributes.as_slice()));
                let weight = (frame.tolerance / tolerances.fold(f64::INFINITY, f64::min)).powi(2);
                observe(0, path.point(node) - points[0], weight.max(LEAST_WEIGHT));
            }
            if let Some(angle) =
                frame.angle_tolerance.filter(|_| frame.polyline && path.tangent(node) != Vector::<3>::zeros())
            {
                let slope = frame.with_direction(
                    (path.slope::<N>(node - 1) + path.slope::<N>(node)) * 0.5,
                    path.tangent(node),
                );
                // The length that turns an angle at its limit into a distance of one tolerance. It is capped, so that
                // the probes are not lost in rounding beside it.
                let lever = (frame.tolerance / angle).min(spline.interval(span) / LEAST_WEIGHT.sqrt());
                observe(1, slope * speed, lever * lever);
            }
        }
    }

    /// Finds each span's error ratio, as it will be once the corrections are made.
    #[inline(always)]
    fn measure<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        problem: &Problem<N>,
        probes: &Table,
        degree: usize,
    ) {
        // `having` checks the columns' bounds once, outside the loops.
        let (frame, spline, probes, zero) =
            (problem.path.frame, problem.spline, probes.view().having(RESIDUAL), splat(simd, 0.0));
        let width = frame.width::<N>();
        let (mut residuals, attributes) = ([zero; N], RESIDUAL + 2 * width);
        for (span, row) in problem.spans.clone().zip((0..).step_by(LANES)) {
            let (first, mut ahead, mut square) = (span - degree - problem.first, zero, zero);
            let corrections = &self.corrections[first * width..][..(degree + 1) * width];
            for axis in 0..width {
                residuals[axis] = probes.load(simd, RESIDUAL + axis, row);
                for index in 0..degree + 1 {
                    residuals[axis] -=
                        probes.load(simd, BASIS + index, row) * corrections[index * width + axis];
                }
                let slope = probes.load(simd, RESIDUAL + width + axis, row);
                (ahead, square) = (ahead + residuals[axis] * slope, square + slope * slope);
            }
            // An error along the path is forgiven, since the verifier will find a nearer foot. A polyline's slope may
            // change at once, so it says nothing of where.
            let reach = if frame.polyline { 0.0 } else { FREE_SLIDE * spline.interval(span) };
            let (slide, mut worst) = (within(ahead / square, -reach, reach), zero);
            for (axis, residual) in residuals[..width].iter_mut().enumerate() {
                *residual -= probes.load(simd, RESIDUAL + width + axis, row) * slide;
            }
            for group in 0..frame.group_count::<N>() {
                let allowed = probes.load(simd, attributes + frame.attributes + group, row);
                worst = larger(
                    worst,
                    frame.squared_errors(group, &residuals, probes, [attributes, row]) / (allowed * allowed),
                );
            }
            // Never NaN: `largest` makes that infinite.
            self.ratios.push(largest(worst).sqrt());
        }
    }
}

/// The basis functions that act on a span, at eight `offsets` from its start: the Cox-de Boor recurrence.
#[inline(always)]
fn basis_lanes<S: Simd>(
    knots: &[f64],
    degree: usize,
    span: usize,
    offsets: Lanes<S>,
) -> [Lanes<S>; MAX_ORDER] {
    let mut basis = [splat(offsets.simd, 0.0); MAX_ORDER];
    basis[0] += 1.0;
    for level in 1..degree + 1 {
        for index in (0..level).rev() {
            let (low, high) = (knots[span + index + 1 - level], knots[span + index + 1]);
            let rise = basis[index] * ((offsets + (knots[span] - low)) * (1.0 / (high - low)));
            basis[index + 1] += rise;
            basis[index] -= rise;
        }
    }
    basis
}

/// The sum over the probes of `factor` times each of the `weighted` basis functions.
#[inline(always)]
fn sums_with<S: Simd>(weighted: &[Lanes<S>; LANES], degree: usize, factor: Lanes<S>) -> [f64; LANES] {
    let mut products = *weighted;
    for product in &mut products[..=degree] {
        *product *= factor;
    }
    to_array(sums(&products))
}
