//! A section's samples with their slopes, waiting to join the path, and a quick estimate of the cubic's error in each gap.
//!
//! Most gaps of a tracer's output are far shorter than they need be. The estimate lets those pass
//! into the path in bulk, and picks out the *rough* ones for a closer look.

use super::accuracy::NEGLIGIBLE;
use super::frame::{Frame, WIDE};
use super::stretch::{ALONG, PARTS, POINT, SLACK, hermite};
use super::table::{Table, ViewMut};
use super::vertex::{Vertex, arc_length};
use crate::geometry::lanes::*;
use crate::geometry::vector::magnitude;
use std::ops::Range;

/// The backlog has the path's columns, but for three. The arc length of the gap after the node:
pub(super) const LENGTH: usize = ALONG;
/// The cubic's estimated error in that gap, which errs high; infinite if there is no estimate.
const ERROR: usize = PARTS;
/// Bit 0 and 1: whether the point's and the channels' slope are exact.
pub(super) const EXACT: usize = SLACK;

/// Radians that the path may turn between two places that are checked.
pub(super) const PART_TURN: f64 = 0.125;

/// Roundings (ε times the largest value) that a node may be off by. They count as error, so that a
/// very short gap, which can show nothing else, cannot vouch for a long one.
const NOISE_ROUNDINGS: f64 = 4.0;

#[derive(Default)]
pub(super) struct Backlog {
    pub table: Table,
    /// The error that rounding alone can give the gaps measured last.
    noise: f64,
}

impl Backlog {
    /// Empties it. Its last column is each node's roughness: the cubic's error per fourth power of a gap.
    pub fn reset(&mut self, frame: &Frame) {
        self.table.reset(frame.path_columns() + 1);
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    pub fn vertex<const N: usize>(&self, frame: &Frame, node: usize) -> Vertex<N> {
        let (mut vertex, bits) = (Vertex::read(&self.table, frame, node), self.table.get(EXACT, node) as u8);
        vertex.is_exact = [bits & 1 != 0, bits & 2 != 0];
        vertex
    }

    /// The first rough gap among `gaps`, or their end.
    pub fn next_rough(&self, frame: &Frame, gaps: Range<usize>) -> usize {
        dispatch!(frame.level, simd => {
            let (simd, table) = (simd.native(), self.table.view().having(POINT));
            let negligible = NEGLIGIBLE * frame.tolerance;
            first_false(gaps.clone(), #[inline(always)] |row| table.load(simd, ERROR, row).simd_le(negligible))
        })
    }

    /// About how many spans of a cubic spline a gap needs, but no more than one.
    pub fn spans(&self, frame: &Frame, gap: usize) -> f64 {
        ((self.table.get(ERROR, gap) - self.noise) / frame.tolerance).clamp(0.0, 1.0).sqrt().sqrt()
    }

    /// The cubic's error in a gap as its smoother end sees it; 0 if neither has a neighbour.
    pub fn least_error(&self, frame: &Frame, gap: usize) -> f64 {
        let inner = [gap, gap + 1].into_iter().filter(|&node| node > 0 && node + 1 < self.len());
        let roughness = inner.map(|node| self.table.get(frame.path_columns(), node)).reduce(f64::min);
        roughness.unwrap_or(0.0) * self.table.get(LENGTH, gap).powi(4)
    }

    /// Measures `gaps`. The table reaches a node beyond them on each side where the section goes on.
    pub fn measure<const N: usize>(&mut self, frame: &Frame, gaps: Range<usize>) {
        dispatch!(frame.level, simd => {
            measure_lanes::<_, N>(simd.native(), &mut self.table, frame, gaps.clone())
        }, is_hot: N != WIDE);
        let size = |node| magnitude(self.table.vector::<N>(POINT, frame.width, node).as_slice());
        self.noise = 2.0 * NOISE_ROUNDINGS * f64::EPSILON * size(gaps.start).max(size(gaps.end));
        if self.len() == 2 && !frame.polyline {
            self.table.set(ERROR, 0, f64::INFINITY);
        }
    }
}

#[inline(always)]
fn measure_lanes<S: Simd, const N: usize>(simd: S, table: &mut Table, frame: &Frame, gaps: Range<usize>) {
    let table = &mut table.view_mut().having(POINT + 2 * frame.width::<N>());
    let (last, roughness, tolerance) = (table.len() - 1, frame.path_columns(), frame.tolerance);
    let nodes = gaps.start.max(1)..(gaps.end + 1).min(last);
    for row in (nodes.start - 1..nodes.end).step_by(S::LANES) {
        table.store(LENGTH, row, lengths::<S, N>(simd, table, frame, row));
    }
    if frame.polyline {
        return table.column_mut(ERROR)[gaps].fill(0.0);
    }
    for row in nodes.step_by(S::LANES) {
        table.store(roughness, row, measure_roughness::<S, N>(simd, table, frame, row));
    }
    for end in [0, last] {
        table.set(roughness, end, 0.0);
    }
    for row in gaps.step_by(S::LANES) {
        let (length, mut turn) = (table.load(simd, LENGTH, row), splat(simd, 0.0));
        for column in (frame.slope_column::<N>()..).take(frame.dimension::<N>()) {
            let change = table.load(simd, column, row + 1) - table.load(simd, column, row);
            turn += change * change;
        }
        let error = larger(table.load(simd, roughness, row), table.load(simd, roughness, row + 1))
            * ((length * length) * (length * length));
        let by_turn = only(turn.simd_gt(PART_TURN * PART_TURN), splat(simd, 2.0 * NEGLIGIBLE * tolerance));
        table.store(ERROR, row, larger(by_turn, error));
    }
}

#[inline(always)]
fn lengths<S: Simd, const N: usize>(simd: S, table: &ViewMut, frame: &Frame, row: usize) -> Lanes<S> {
    let (dimension, zero, mut steps) = (frame.dimension::<N>(), splat(simd, 0.0), [splat(simd, 0.0); 3]);
    for (axis, step) in steps[..dimension].iter_mut().enumerate() {
        *step = table.load(simd, POINT + axis, row + 1) - table.load(simd, POINT + axis, row);
    }
    let chord = dot(&steps[..dimension], &steps[..dimension]).sqrt();
    if frame.polyline {
        return chord;
    }
    let (inverse, mut squares, mut product) = (1.0 / chord, zero, zero);
    for (&step, column) in steps[..dimension].iter().zip(frame.slope_column::<N>()..) {
        let leaving = table.load(simd, column, row) - step * inverse;
        let arriving = table.load(simd, column, row + 1) - step * inverse;
        squares += leaving * leaving + arriving * arriving;
        product += leaving * arriving;
    }
    arc_length(chord, squares, product)
}

/// Leaves each node out in turn. By how much the cubic across both its gaps misses it gives the
/// fourth derivative, on which the error in a single gap depends. Its slope counts too: a crease in
/// the middle of a gap leaves the cubic through the node itself.
#[inline(always)]
fn measure_roughness<S: Simd, const N: usize>(
    simd: S,
    table: &ViewMut,
    frame: &Frame,
    row: usize,
) -> Lanes<S> {
    let (zero, width, dimension) = (splat(simd, 0.0), frame.width::<N>(), frame.dimension::<N>());
    let (before, after) = (table.load(simd, LENGTH, row - 1), table.load(simd, LENGTH, row));
    let (length, slope_column) = (before + after, frame.slope_column::<N>());
    let inverse = 1.0 / (before * after * length);
    let share = before * before * after * inverse;
    let (mut miss, mut tilt, mut slope, mut size) = ([zero; N], [zero; N], [zero; N], zero);
    let lever = smaller(before, after) * (before * after * inverse) * 2.0;
    for axis in 0..width {
        let (start, column) = (table.load(simd, POINT + axis, row - 1), slope_column + axis);
        let ends = [table.load(simd, column, row - 1) * length, table.load(simd, column, row + 1) * length];
        let (rise, rate) = hermite(table.load(simd, POINT + axis, row + 1) - start, ends, share);
        miss[axis] = rise * share - (table.load(simd, POINT + axis, row) - start);
        (tilt[axis], slope[axis]) = (rate * lever, table.load(simd, column, row));
        size = larger(start.abs(), size);
    }
    let (slide, pace) =
        (dot(&miss[..dimension], &slope[..dimension]), dot(&tilt[..dimension], &slope[..dimension]));
    let (mut square, attributes) = (zero, [frame.attribute_column(), row]);
    for axis in 0..width {
        miss[axis] -= slide * slope[axis];
        tilt[axis] -= pace * slope[axis];
    }
    for group in 0..frame.group_count::<N>() {
        let by_tilt = frame.squared_errors(group, &tilt, table.view(), attributes);
        square = larger(square, frame.squared_errors(group, &miss, table.view(), attributes) + by_tilt);
    }
    (square.sqrt() + size * (NOISE_ROUNDINGS * f64::EPSILON))
        * ((inverse * length) * (inverse * length) * 0.0625)
}
