//! One target's spline on given knots: its least-squares fit, a bound on each span's error, and the caller's curve.

use super::breaks::Layout;
use super::polynomial::{Values, bezier_points, moved, part, values_of};
use super::target::{Anchor, Target};
use crate::geometry::banded::Banded;
use crate::geometry::bezier::MAX_ORDER;
use crate::geometry::segment::lerp;
use crate::geometry::vector::{angle_between, length, magnitude, padded};
use crate::memory::{try_collect, try_copy, try_push, try_resize};
use crate::path::WIDE;
use crate::samples::Rows;
use crate::spline::basis::basis;
use crate::{Curve, Result};
use std::iter::repeat_n;

/// Probes in a span: two for each piece of the target, so that noise averages out, but within these bounds.
const FEWEST_PROBES: usize = 8;
const MOST_PROBES: usize = 64;

/// The least weight of a span in a sparse gap, beside a sample's 1. Less would be lost in rounding.
const LEAST_WEIGHT: f64 = 1e-11;

/// Added to the diagonal of a control point that must not move.
const LOCKED: f64 = 1e100;

/// Parts into which a span is cut at least. The hull of each then overstates its error by a percent or two.
const PARTS: f64 = 8.0;

/// The values and derivatives that the spline must have on each side of a fixed knot.
#[derive(Clone, Copy)]
struct Condition {
    jets: [[Values; 3]; 2],
    /// How many of each side's bind.
    counts: [usize; 2],
}

pub(super) struct Spline<'a> {
    pub target: Target<'a>,
    /// All values as one curve, in working units.
    curve: Curve,
    /// One for each fixed knot.
    conditions: Vec<Condition>,
    /// For each group, how far the spline may be from the truth.
    deviations: Values,
}

impl<'a> Spline<'a> {
    /// Until it is [smoothed](Self::smooth), it is held only where the knots have full multiplicity.
    pub fn new(target: Target<'a>, layout: &Layout) -> Result<Self> {
        let conditions = try_collect(layout.fixed.iter().map(|fixed| {
            let anchor = anchor_at(&target, fixed.t);
            let is_held = fixed.multiplicity >= layout.degree;
            Condition {
                jets: anchor
                    .slopes
                    .map(|slopes| [anchor.values, slopes.unwrap_or_default(), Values::zeros()]),
                counts: anchor
                    .slopes
                    .map(|slopes| if is_held { 1 + usize::from(slopes.is_some()) } else { 0 }),
            }
        }))?;
        let curve = Curve::empty(layout.degree, target.frame.width);
        Ok(Self { target, curve, conditions, deviations: Values::zeros() })
    }

    /// From now on the spline is smooth at each fixed knot that is not a corner of its own, with the mean of
    /// the derivatives that it has there. Returns whether there is such a knot.
    pub fn smooth(&mut self, layout: &Layout) -> bool {
        let ((start, end), width, mut has_changed) = (self.curve.domain(), self.curve.dimension, false);
        for (fixed, condition) in layout.fixed.iter().zip(&mut self.conditions) {
            let anchor = anchor_at(&self.target, fixed.t);
            if anchor.is_corner {
                continue;
            }
            let [before, after] =
                if fixed.t == start || fixed.t == end { [end, start] } else { [fixed.t; 2] };
            let mut jet = [anchor.values, Values::zeros(), Values::zeros()];
            let span_before = self.curve.knots.partition_point(|&knot| knot < before) - 1;
            for (span, t) in [(span_before, before), (self.curve.span_at(after), after)] {
                let mut own = [0.0; 3 * WIDE];
                self.curve.evaluate_span(span, t, &mut own[..3 * width]);
                (1..3).for_each(|order| {
                    jet[order] = moved(&jet[order], &values_of(&own[order * width..][..width]), 0.5)
                });
            }
            jet[1] = anchor.slopes[1].unwrap_or(jet[1]);
            (*condition, has_changed) =
                (Condition { jets: [jet; 2], counts: [layout.smoothness + 1; 2] }, true);
        }
        has_changed
    }

    /// Fits the target on these `knots`. It solves for corrections, so that distance from the origin costs no digits.
    pub fn fit(&mut self, knots: &[f64], layout: &Layout, matrix: &mut Banded) -> Result<()> {
        let (degree, width) = (layout.degree, self.curve.dimension);
        let (count, mut corrections) = (knots.len() - degree - 1, Vec::new());
        try_resize(&mut corrections, count * width, 0.0)?;
        try_resize(&mut self.curve.control_points, count * width, 0.0)?;
        self.curve.knots = try_copy(knots)?;
        for (index, point) in self.curve.control_points.chunks_exact_mut(width).enumerate() {
            let t = knots[index + degree.div_ceil(2)];
            point.copy_from_slice(&self.target.values(self.target.piece_at(t), t).as_slice()[..width]);
        }
        matrix.reset(count, degree + 1)?;
        let is_locked = self.impose(layout)?;
        self.curve.spans().for_each(|span| self.observe(span, matrix, &mut corrections));
        (0..count).filter(|&index| is_locked[index]).for_each(|index| matrix.row_mut(index)[0] += LOCKED);
        if matrix.factor() {
            for (axis, corrections) in corrections.chunks_exact_mut(count).enumerate() {
                matrix.solve(corrections);
                for index in (0..count).filter(|&index| !is_locked[index]) {
                    self.curve.control_points[index * width + axis] += corrections[index];
                }
            }
        }
        Ok(())
    }

    /// Sets the control points that the conditions decide, each to the blossom of a Taylor polynomial, and says which they are.
    fn impose(&mut self, layout: &Layout) -> Result<Vec<bool>> {
        let Curve { degree, dimension: width, ref knots, ref mut control_points, .. } = self.curve;
        let (count, order) = (knots.len() - degree - 1, degree as f64);
        let mut is_locked = try_collect(repeat_n(false, count))?;
        for (fixed, condition) in layout.fixed.iter().zip(&self.conditions) {
            let first = knots.partition_point(|&knot| knot < fixed.t);
            let after = (first + fixed.multiplicity).saturating_sub(degree + 1);
            let sides = [
                first.saturating_sub(condition.counts[0])..first,
                after..count.min(after + condition.counts[1]),
            ];
            for (indices, [values, slopes, bends]) in sides.into_iter().zip(&condition.jets) {
                for index in indices {
                    let offsets = knots[index + 1..=index + degree].iter().map(|knot| knot - fixed.t);
                    let (sum, products) = offsets
                        .fold((0.0, 0.0), |(sum, products), offset| (sum + offset, products + sum * offset));
                    let point =
                        moved(&moved(values, slopes, sum / order), bends, products / (order * (order - 1.0)));
                    control_points[index * width..][..width].copy_from_slice(&point.as_slice()[..width]);
                    is_locked[index] = true;
                }
            }
        }
        Ok(is_locked)
    }

    /// Adds a span's probes to the normal equations, and its samples beside a gap that is allowed more than they are.
    fn observe(&self, span: usize, matrix: &mut Banded, corrections: &mut [f64]) {
        let (target, curve, degree) = (&self.target, &self.curve, self.curve.degree);
        let (start, end, first) = (curve.knots[span], curve.knots[span + 1], span - degree);
        let loosest =
            |piece: usize| (0..target.groups()).map(|group| target.allowed(piece, group)).fold(0.0, f64::max);
        let weight_at = |allowed: f64| (target.frame.tolerance / allowed).powi(2).clamp(LEAST_WEIGHT, 1.0);
        let mut add = |piece: usize, t: f64, weight: f64| {
            let (basis, values) = (basis(&curve.knots, degree, span, t), target.values(piece, t));
            for (axis, sums) in corrections.chunks_exact_mut(curve.control_point_count()).enumerate() {
                let control = |index: usize| curve.control_points[(first + index) * curve.dimension + axis];
                let rise: f64 = (1..=degree).map(|index| basis[index] * (control(index) - control(0))).sum();
                let miss = values[axis] - control(0) - rise;
                (0..=degree).for_each(|index| sums[first + index] += weight * basis[index] * miss);
            }
            for index in 0..=degree {
                let row = matrix.row_mut(first + index);
                (index..=degree).for_each(|other| row[other - index] += weight * basis[index] * basis[other]);
            }
        };
        let pieces = target.piece_at(start)..target.piece_at(end) + 1;
        let probes = (2 * pieces.len()).clamp(FEWEST_PROBES, MOST_PROBES);
        for probe in 0..probes {
            let t = lerp(start, end, (probe as f64 + 0.5) / probes as f64);
            let piece =
                pieces.start + target.breaks[pieces.start + 1..pieces.end].partition_point(|&at| at <= t);
            add(piece, t, weight_at(loosest(piece)) / probes as f64);
        }
        for piece in pieces.filter(|&piece| piece > 0 && (start..end).contains(&target.breaks[piece])) {
            let own = (0..target.groups()).map(|group| target.tolerance(piece, group)).fold(0.0, f64::max);
            if loosest(piece - 1).max(loosest(piece)) > own {
                add(piece, target.breaks[piece], weight_at(own));
            }
        }
    }

    /// Raises each span's entry in `ratios` to a bound on its error over what is allowed. NaN counts as infinite.
    pub fn measure(&mut self, ratios: &mut [f64]) {
        let (target, curve, width) = (&self.target, &self.curve, self.curve.dimension);
        let (mut piece, mut own, mut hull) = (0, [[0.0; MAX_ORDER]; WIDE], [Values::zeros(); MAX_ORDER]);
        self.deviations = Values::zeros();
        for (span, ratio) in curve.spans().zip(ratios) {
            let (start, end) = (curve.knots[span], curve.knots[span + 1]);
            (0..width).for_each(|axis| own[axis] = curve.span_powers(span, axis));
            let [low, high] = [span - curve.degree, span].map(|index| magnitude(curve.control_point(index)));
            let margin = target.margin(low.max(high));
            let mut note = |error: f64, allowed: f64| {
                let own = error / (allowed - margin);
                *ratio = if own >= 0.0 { ratio.max(own) } else { f64::INFINITY };
            };
            let mut from = start;
            while from < end {
                piece += usize::from(target.breaks[piece + 1] <= from);
                let to =
                    (from + (end - start) / PARTS).max(from.next_up()).min(end).min(target.breaks[piece + 1]);
                let (first, length) = (target.breaks[piece], target.width(piece));
                for (axis, (own, wanted)) in own.iter().zip(target.piece(piece)).enumerate() {
                    let mut miss = part(*own, (from - start) / (end - start), (to - from) / (end - start));
                    let other = part(*wanted, (from - first) / length, (to - from) / length);
                    miss[0] += own[0] - wanted[0];
                    (0..MAX_ORDER).for_each(|power| miss[power] -= other[power]);
                    hull.iter_mut().zip(bezier_points(miss)).for_each(|(point, value)| point[axis] = value);
                }
                let errors = hull.each_ref().map(|miss| target.errors_on(piece, miss));
                for group in 0..target.groups() {
                    let allowed = target.allowed(piece, group);
                    for errors in &errors {
                        note(errors[group], allowed);
                        self.deviations[group] =
                            self.deviations[group].max(errors[group] + margin + target.doubt(piece, group));
                    }
                    if from == first {
                        note(errors[0][group], target.tolerance(piece, group));
                    }
                }
                from = to;
            }
        }
    }

    /// The curve, its channels and its report, in the caller's units.
    pub fn release(mut self, smoothness: usize) -> Result<Curve> {
        let (mut report, target) = (std::mem::take(&mut self.target.report), &self.target);
        let (frame, whole) = (&target.frame, &self.curve);
        let seam = frame.closed.then_some(if target.anchors[0].is_corner { 0 } else { smoothness });
        let group = |group: usize| -> Result<Curve> {
            let (axes, points) =
                (frame.group::<WIDE>(group), whole.control_points.chunks_exact(whole.dimension));
            let mut values = try_collect(
                points.flat_map(|point| axes.clone().map(|axis| point[axis] / frame.scales[axis])),
            )?;
            for (end, at) in target.ends.iter().zip([0, values.len() - axes.len()]) {
                values[at..][..axes.len()].copy_from_slice(&end.as_slice()[axes.clone()]);
            }
            Ok(Curve { seam, ..Curve::from_parts(whole.degree, axes.len(), try_copy(&whole.knots)?, values) })
        };
        let mut curve = group(0)?;
        report.deviation += self.deviations[0] / frame.error_scale(0);
        for (channel, index) in report.channels.iter_mut().zip(1..) {
            channel.deviation += self.deviations[index] / frame.error_scale(index);
            try_push(&mut curve.channels, group(index)?)?;
        }
        (report.max_distance, report.max_angle) = (0.0, 0.0);
        for (sample, &t) in target.parameters.iter().enumerate() {
            let [point, velocity, _] = curve.jet(t);
            let distance = length(point - padded(&target.samples.point(sample)[..frame.dimension]));
            if distance > report.max_distance {
                (report.max_distance, report.max_distance_sample) = (distance, sample);
            }
            if !frame.polyline {
                let tangent = frame.geometry(target.slopes(target.piece_at(t), t));
                report.max_angle = report.max_angle.max(angle_between(velocity, tangent));
            }
        }
        report.parameters = if frame.keeps_parameters { self.target.parameters } else { Vec::new() };
        Ok(Curve { report: Some(report), ..curve })
    }
}

/// The target's own anchor at `t`, or else its smooth passage there.
#[inline(never)]
pub(super) fn anchor_at(target: &Target, t: f64) -> Anchor {
    match target.anchors.get(target.anchors.partition_point(|anchor| anchor.t < t)) {
        Some(anchor) if anchor.t == t => *anchor,
        _ => Anchor { t, values: target.values(target.piece_at(t), t), is_corner: false, slopes: [None; 2] },
    }
}
