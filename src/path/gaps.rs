//! Measures the path's gaps: their lengths, and how well the interpolant is known across each.

use super::frame::{Frame, WIDE};
use super::stretch::{ALONG, FREE_SPREAD, PARTS, POINT, ROUGHNESS, SAMPLE, SLACK, SPREAD, hermite};
use super::table::{Table, ViewMut};
use crate::geometry::lanes::*;
use crate::vector;
use crate::{Result, SparseGap};
use std::ops::Range;

/// Tolerances of estimated error above which the ends of a gap no longer tell all about its middle.
const ROUGH_ERROR: f64 = 0.01;

/// Parts into which a rough gap is cut for checking, which cuts what is unseen 256 times.
const ROUGH_PARTS: f64 = 4.0;

/// Radians that the path may turn between two places that are checked.
const PART_TURN: f64 = 0.125;

/// Roundings (ε times the largest value) that a node may be off by without telling of any error.
const NOISE_ROUNDINGS: f64 = 4.0;

/// The input looks noisy if this share of its gaps, and at least so many, are rough and S-shaped.
/// Noise makes half of them so; a smooth curve only one for each inflection.
const NOISY: (f64, usize) = (0.2, 6);

/// What the gaps have shown so far.
#[derive(Default)]
pub(super) struct Survey {
    pub sparse: Vec<SparseGap>,
    gaps: usize,
    wiggles: usize,
}

impl Survey {
    pub fn looks_noisy(&self) -> bool {
        self.wiggles >= NOISY.1 && self.wiggles as f64 >= NOISY.0 * self.gaps as f64
    }

    /// Settles `gaps` of the section that starts at node `first`. The table reaches one node past
    /// the last gap's end, unless the section ends there.
    pub fn settle<const N: usize>(
        &mut self,
        table: &mut Table,
        frame: &Frame,
        first: usize,
        gaps: Range<usize>,
    ) -> Result<()> {
        self.gaps += gaps.len();
        let any_rough = dispatch!(frame.level, simd => Self::settle_lanes::<_, N>(simd, &mut table.view_mut(), frame, first, gaps.clone()));
        for gap in gaps.filter(|_| any_rough) {
            if table.get(PARTS, gap) > 1.0 {
                self.settle_rough(table, frame, gap)?;
            }
        }
        Ok(())
    }

    /// Settles the gaps that are not rough, and tells whether there are others.
    #[inline(always)]
    fn settle_lanes<S: Simd, const N: usize>(
        simd: S,
        table: &mut ViewMut,
        frame: &Frame,
        first: usize,
        gaps: Range<usize>,
    ) -> bool {
        let (mut any_rough, tolerance) = (false, frame.tolerance);
        let last = table.len() - 1;
        add_lengths::<S, N>(simd, table, frame, gaps.start..last);
        if !frame.polyline {
            for row in (gaps.start + 1..last).step_by(LANES) {
                measure_roughness::<S, N>(simd, table, frame, row);
            }
        }
        let kinds = frame.group_count::<N>().min(2);
        for kind in 0..kinds {
            table.set(ROUGHNESS + kind, last, f64::MAX);
            if gaps.start == first {
                table.set(ROUGHNESS + kind, first, f64::MAX);
            }
        }
        for row in gaps.clone().step_by(LANES) {
            let spread = larger(table.load(simd, SPREAD, row), table.load(simd, SPREAD, row + 1));
            let slack = smaller(FREE_SPREAD * tolerance - spread, splat(simd, 0.0));
            for kind in 0..kinds {
                table.store(SLACK + kind, row, slack);
            }
            if frame.polyline {
                table.store(PARTS, row, splat(simd, 1.0));
                continue;
            }
            let length = table.load(simd, ALONG, row + 1) - table.load(simd, ALONG, row);
            let mut rough =
                turn_squared::<S, N>(simd, table, frame, row, row + 1).simd_gt(PART_TURN * PART_TURN);
            for kind in ROUGHNESS..ROUGHNESS + kinds {
                let roughness = smaller(table.load(simd, kind, row), table.load(simd, kind, row + 1));
                rough |= (roughness * (length * length) * (length * length)).simd_gt(ROUGH_ERROR * tolerance);
            }
            table.store(PARTS, row, rough.select(splat(simd, ROUGH_PARTS), splat(simd, 1.0)));
            any_rough |= (rough & first_lanes(simd, gaps.end - row)).any_true();
        }
        any_rough
    }

    #[inline(never)]
    fn settle_rough(&mut self, table: &mut Table, frame: &Frame, gap: usize) -> Result<()> {
        let length_of = |table: &Table, gap: usize| table.get(ALONG, gap + 1) - table.get(ALONG, gap);
        let length = length_of(table, gap);
        let read = |column, node| table.vector::<3>(column, frame.dimension, node);
        let chord = vector::unit(vector::sub(read(POINT, gap + 1), read(POINT, gap))).unwrap_or_default();
        let [leaving, arriving] =
            [gap, gap + 1].map(|node| vector::sub(read(frame.slope_column::<WIDE>(), node), chord));
        let turn = vector::norm(leaving) + vector::norm(arriving);
        self.wiggles += usize::from(vector::dot(leaving, arriving) > 0.0);
        table.set(PARTS, gap, (2.0 * turn / PART_TURN).max(ROUGH_PARTS));
        for kind in 0..frame.group_count::<WIDE>().min(2) {
            let (mut estimate, mut slack) = (f64::INFINITY, f64::INFINITY);
            for (node, beside) in [(gap, gap.wrapping_sub(1)), (gap + 1, gap + 1)] {
                let roughness = table.get(ROUGHNESS + kind, node);
                if roughness < f64::MAX {
                    // Beside a much shorter gap the estimate cannot tell a jump in curvature from an
                    // error. It is reported, but the curve does not make use of it.
                    let trusted = length.min(2.0 * length_of(table, beside));
                    estimate = estimate.min(roughness * (length * length) * (length * length));
                    slack = slack.min(roughness * (length * length) * (trusted * trusted));
                }
            }
            // The error is less than the bulge: a straight gap between two arcs has none.
            let error =
                if kind == 0 && estimate.is_finite() { estimate.min(turn * length / 8.0) } else { estimate };
            if error > frame.tolerance && error.is_finite() {
                table.set(SLACK + kind, gap, table.get(SLACK + kind, gap) + slack.min(error));
                if kind == 0 {
                    self.report(table, gap, error / frame.scales[0])?;
                }
            }
        }
        Ok(())
    }

    fn report(&mut self, table: &Table, gap: usize, error: f64) -> Result<()> {
        let last_sample = table.get(SAMPLE, gap + 1) as usize;
        match self.sparse.last_mut() {
            Some(run) if run.last_sample >= table.get(SAMPLE, gap) as usize => {
                (run.last_sample, run.error) = (last_sample, run.error.max(error));
            }
            _ => {
                self.sparse.try_reserve(1)?;
                self.sparse.push(SparseGap {
                    first_sample: last_sample.saturating_sub(1),
                    last_sample,
                    error,
                });
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn distance_squared<S: Simd>(
    simd: S,
    table: &ViewMut,
    columns: Range<usize>,
    from: usize,
    to: usize,
) -> Lanes<S> {
    let mut square = splat(simd, 0.0);
    for column in columns {
        let step = table.load(simd, column, to) - table.load(simd, column, from);
        square += step * step;
    }
    square
}

#[inline(always)]
fn turn_squared<S: Simd, const N: usize>(
    simd: S,
    table: &ViewMut,
    frame: &Frame,
    from: usize,
    to: usize,
) -> Lanes<S> {
    let first = frame.slope_column::<N>();
    distance_squared(simd, table, first..first + frame.dimension::<N>(), from, to)
}

/// The parameter lengths between nodes. On a smooth path, those that make the Hermite cubic hug a
/// circle to sixth order.
#[inline(always)]
fn lengths<S: Simd, const N: usize>(
    simd: S,
    table: &ViewMut,
    frame: &Frame,
    from: usize,
    to: usize,
) -> Lanes<S> {
    let chord = distance_squared(simd, table, POINT..POINT + frame.dimension::<N>(), from, to).sqrt();
    if frame.polyline {
        chord
    } else {
        chord * (turn_squared::<S, N>(simd, table, frame, from, to) * 0.0625 + 1.0)
    }
}

#[inline(always)]
fn add_lengths<S: Simd, const N: usize>(simd: S, table: &mut ViewMut, frame: &Frame, gaps: Range<usize>) {
    // No gap may vanish in the rounding of the sum.
    let least = 4.0 * f64::EPSILON;
    let mut along = table.get(ALONG, gaps.start);
    for row in gaps.step_by(LANES) {
        let lengths = larger(lengths::<S, N>(simd, table, frame, row, row + 1), splat(simd, least * along));
        for (slot, length) in table.column_mut(ALONG)[row + 1..][..LANES].iter_mut().zip(lengths.to_array()) {
            along += length;
            *slot = along;
        }
    }
}

/// Leaves each node out in turn. By how much the cubic across both its gaps misses it gives the
/// fourth derivative, on which the error in a single gap depends.
#[inline(always)]
fn measure_roughness<S: Simd, const N: usize>(simd: S, table: &mut ViewMut, frame: &Frame, row: usize) {
    let (zero, width, slope_column) = (splat(simd, 0.0), frame.width::<N>(), frame.slope_column::<N>());
    let along = table.load(simd, ALONG, row);
    let (before, after) =
        (along - table.load(simd, ALONG, row - 1), table.load(simd, ALONG, row + 1) - along);
    let (length, share) = (lengths::<S, N>(simd, table, frame, row - 1, row + 1), before / (before + after));
    let (mut miss, mut slope, mut size) = ([zero; N], [zero; N], zero);
    for axis in 0..width {
        let (start, column) = (table.load(simd, POINT + axis, row - 1), slope_column + axis);
        let ends = [table.load(simd, column, row - 1) * length, table.load(simd, column, row + 1) * length];
        let (rise, _) = hermite(table.load(simd, POINT + axis, row + 1) - start, ends, share);
        miss[axis] = rise * share - (table.load(simd, POINT + axis, row) - start);
        slope[axis] = table.load(simd, column, row);
        size = larger(start.abs(), size);
    }
    let dimension = frame.dimension::<N>();
    let slide = dot(&miss[..dimension], &slope[..dimension]);
    for axis in 0..width {
        miss[axis] -= slide * slope[axis];
    }
    let factor = 0.0625 / ((before * after) * (before * after));
    for (kind, part) in [&miss[..dimension], &miss[dimension..width]].into_iter().enumerate() {
        if !part.is_empty() {
            let seen = larger(dot(part, part).sqrt() - size * (NOISE_ROUNDINGS * f64::EPSILON), zero);
            table.store(ROUGHNESS + kind, row, seen * factor);
        }
    }
}
