//! One Gauss-Newton step: the band system of a region, built span by span.
//!
//! The unknowns run: control point `i`'s values, then the logarithm of interval `i + 2`. A span then
//! touches one unbroken run of them: with p for a point and d for an interval, span `j` has
//! `d[j-2] p[j-3] d[j-1] p[j-2] d[j] p[j-1] d[j+1] p[j] d[j+2]`. For a point that moves only along a tangent,
//! the first value stands for its arm's length.

use super::plain::LOCKED;
use super::probes::Probes;
use super::region::Region;
use super::span::{LEAST_SLIDING, Sizes, SpanSystem, inward};
use crate::Result;
use crate::fit::draft::Lock;
use crate::fit::spline::GRADING;
use crate::geometry::banded::Banded;
use crate::geometry::lanes::*;
use crate::geometry::vector::{Vector, padded};
use std::ops::Range;

/// What changing an interval e-fold costs, as a share of what sliding by a span does.
const INTERVAL_COST: f64 = 0.05;

/// The largest change in the logarithm of an interval in one step.
const LARGEST_CHANGE: f64 = 0.6;

/// The share of the five intervals around it below which one does not shrink: it would soon be lost in rounding.
const LEAST_INTERVAL: f64 = 1e-3;

/// The share of its length that an end's arm keeps in one step, at least, so that it never turns round.
const LEAST_ARM: f64 = 0.3;

#[derive(Default)]
pub(super) struct System {
    matrix: Banded,
    /// The gradient; once solved, minus the step.
    gradient: Vec<f64>,
    span: SpanSystem,
}

impl System {
    /// Moves the region by `step_scale` of a step from where `probes` read it. False if there is none.
    /// Sliding by a span's length has this `cost`, in squared tolerances.
    pub fn step<const N: usize>(
        &mut self,
        region: &mut Region<N>,
        probes: &Probes,
        cost: f64,
        step_scale: f64,
    ) -> Result<bool> {
        let sizes = Sizes::new(region.path.frame.width);
        let count = region.points.len() * (sizes.width + 1);
        self.matrix.reset(count, sizes.band)?;
        self.gradient.clear();
        self.gradient.try_reserve(count)?;
        self.gradient.resize(count, 0.0);
        self.span.resize(sizes)?;
        let solved = dispatch!(region.path.frame.level, simd => self.solve(simd, region, probes, cost));
        if solved {
            self.apply(region, step_scale);
        }
        Ok(solved)
    }

    #[inline(always)]
    fn solve<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        region: &Region<N>,
        probes: &Probes,
        cost: f64,
    ) -> bool {
        let sizes = Sizes::new(region.path.frame.width::<N>());
        for span in &probes.spans {
            self.span.build(simd, region, probes, span, cost);
            self.scatter(simd.native(), region, span.index, sizes);
        }
        for (index, first) in region.points.clone().zip((0..).step_by(sizes.width + 1)) {
            let locked = locked_axes(region, index);
            // A free value gets a ridge at the level of rounding, which keeps the pivots positive.
            for axis in 0..sizes.width {
                let diagonal = &mut self.matrix.row_mut(first + axis)[0];
                *diagonal += if locked.contains(&axis) { LOCKED } else { LEAST_SLIDING * (*diagonal + 1.0) };
            }
            self.matrix.row_mut(first + sizes.width)[0] += match is_free(region, index + 2) {
                true => INTERVAL_COST * cost,
                false => LOCKED,
            };
        }
        if !self.matrix.factor_lanes(simd.native(), sizes.band) {
            return false;
        }
        self.matrix.solve(&mut self.gradient);
        self.gradient.iter().all(|value| value.is_finite())
    }

    /// Adds a span's matrix and gradient to the region's. Unknowns outside the region stay still, and are left out.
    #[inline(always)]
    fn scatter<S: Simd, const N: usize>(&mut self, simd: S, region: &Region<N>, span: usize, sizes: Sizes) {
        // `local` has a row for each unknown, read from its diagonal on, and then a row for the gradient.
        // The span's last unknown is the interval that goes with its last control point.
        let end = (span + 1 - region.points.start) * (sizes.width + 1);
        for unknown in sizes.band.saturating_sub(end)..sizes.band {
            let row = end + unknown - sizes.band;
            if row < self.gradient.len() {
                self.matrix.add_to_row(
                    simd,
                    row,
                    &self.span.local[unknown * (sizes.row_length + 1)..],
                    sizes.band - unknown,
                );
                self.gradient[row] += self.span.local[sizes.band * sizes.row_length + unknown];
            }
        }
    }

    fn apply<const N: usize>(&self, region: &mut Region<N>, step_scale: f64) {
        let (width, dimension) = (region.path.frame.width::<N>(), region.path.frame.dimension::<N>());
        let steps = self.gradient.chunks_exact(width + 1);
        let most = steps.clone().map(|step| step[width].abs()).fold(0.0, f64::max);
        let scale = -(LARGEST_CHANGE / most).min(step_scale);
        for (index, step) in region.points.clone().zip(steps) {
            let mut change: Vector<N> = padded(&step[..width]) * scale;
            let control = region.draft.controls[index];
            match control.lock {
                Lock::Free => {}
                Lock::Along => {
                    let (tangent, end) = (
                        inward(region, index),
                        region.draft.controls[if index == 1 { 0 } else { index + 1 }].point,
                    );
                    let arm = region.path.frame.geometry(control.point - end).dot(&tangent);
                    let arm = (arm + change[0]).max(LEAST_ARM * arm);
                    for axis in 0..dimension {
                        change[axis] = end[axis] + arm * tangent[axis] - control.point[axis];
                    }
                }
                Lock::Slope | Lock::Bend | Lock::Fixed => change = Vector::<N>::zeros(),
            }
            region.draft.controls[index].point = control.point + change;
            if is_free(region, index + 2) {
                // Padé's approximation to the exponential.
                let half = 0.5 * scale * step[width];
                let near = region.draft.intervals(index + 2);
                let (mut least, mut most) = (LEAST_INTERVAL * near.iter().sum::<f64>(), f64::INFINITY);
                for beside in
                    [near[1], near[3]].into_iter().filter(|&beside| beside > 0.0 && region.draft.is_graded)
                {
                    (least, most) = (least.max(beside / GRADING), most.min(beside * GRADING));
                }
                let interval = near[2] * (1.0 + half) / (1.0 - half);
                // An interval that is outside its bounds already may stay there, but not get worse.
                region.draft.controls[index + 2].interval =
                    interval.clamp(least.min(near[2]), most.max(near[2]));
            }
        }
    }
}

fn locked_axes<const N: usize>(region: &Region<N>, index: usize) -> Range<usize> {
    match region.draft.controls[index].lock {
        Lock::Free => 0..0,
        Lock::Along => 1..region.path.frame.dimension,
        Lock::Slope | Lock::Bend | Lock::Fixed => 0..N,
    }
}

/// Whether an interval may change: it is not empty, sets no locked point's speed, and shapes no span outside the region.
fn is_free<const N: usize>(region: &Region<N>, knot: usize) -> bool {
    let draft = &*region.draft;
    // The interval sets the speed along the leg between these two control points.
    knot <= region.points.end
        && draft.interval(knot) > 0.0
        && draft.controls[knot - 2..knot]
            .iter()
            .all(|control| matches!(control.lock, Lock::Free | Lock::Along))
}
