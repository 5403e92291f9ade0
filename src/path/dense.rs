//! Estimates the tangents of dense, smooth samples in bulk.
//!
//! It is the centred estimate of `slopes`, at a vector's nodes at once. It is kept only where `tangents` and
//! `convexity` would plainly keep it too; every other node gets their closer look.

use super::accuracy::NEGLIGIBLE;
use super::convexity::LEEWAY;
use super::frame::Frame;
use super::nodes::{AGREES, ARC, CHORD, DIRECTION, ESTIMATED, HEADING, KIND, Nodes, POINT, TANGENT, TURN};
use super::slopes::SIDE_NODES;
use super::table::ViewMut;
use super::tangents::LEAST_SPACING;
use crate::geometry::lanes::*;
use std::ops::Range;

/// Radians. A node that turns further is no dense sample.
const LARGEST_TURN: f64 = 0.25;

/// Gives a heading to each node in `range` that has no tangent and lies well inside a smooth run, and marks it `ESTIMATED`.
pub(super) fn estimate(nodes: &mut Nodes, frame: &Frame, range: Range<usize>) {
    // The outermost gaps' arc lengths need the turns at both their ends.
    let range = range.start.max(SIDE_NODES + 1)..range.end.min(nodes.len().saturating_sub(SIDE_NODES + 1));
    if range.is_empty() {
        return;
    }
    dispatch!(frame.level, simd => {
        let table = &mut nodes.table.view_mut().having(POINT);
        measure_arcs(simd.native(), table, range.start - SIDE_NODES..range.end + SIDE_NODES - 1);
        for row in range.clone().step_by(simd.native().lanes()) {
            estimate_at(simd.native(), table, frame, row..range.end);
        }
    })
}

/// Each gap's arc length, from its chord and the curvature at its ends.
#[inline(always)]
fn measure_arcs<S: Simd>(simd: S, table: &mut ViewMut, gaps: Range<usize>) {
    for row in gaps.step_by(S::LANES) {
        let (chord, mut curvature) = (table.load(simd, CHORD, row), splat(simd, 0.0));
        for (node, other) in [(row, row - 1), (row + 1, row + 1)] {
            curvature += table.load(simd, TURN, node).sqrt() / (chord + table.load(simd, CHORD, other));
        }
        let turn = chord * curvature;
        table.store(ARC, row, chord * (turn * turn * (1.0 / 24.0) + 1.0));
    }
}

/// Estimates the first vector's worth of `rows`.
#[inline(always)]
fn estimate_at<S: Simd>(simd: S, table: &mut ViewMut, frame: &Frame, rows: Range<usize>) {
    let (row, zero, dimension) = (rows.start, splat(simd, 0.0), frame.dimension.min(3));
    let chords = [table.load(simd, CHORD, row - 1), table.load(simd, CHORD, row)];
    let step = larger(chords[0], chords[1]);
    let mut is_kept = first_lanes(simd, rows.len()) & table.load(simd, KIND, row).simd_eq(0.0);

    // The neighbours, nearest first and behind before ahead, with their signed lengths from the node.
    let (mut lengths, mut neighbours, mut along) = ([zero; 2 * SIDE_NODES], [row; 2 * SIDE_NODES], [zero; 2]);
    for index in 0..2 * SIDE_NODES {
        let (rank, side) = (index / 2, index % 2);
        let (node, gap) =
            if side == 0 { (row - rank - 1, row - rank - 1) } else { (row + rank + 1, row + rank) };
        let arc = table.load(simd, ARC, gap);
        along[side] += arc * [-1.0, 1.0][side];
        (lengths[index], neighbours[index]) = (along[side], node);
        is_kept = is_kept & arc.simd_ge(step * LEAST_SPACING) & table.load(simd, KIND, node).simd_eq(0.0);
    }
    let [weights, last_weights] = secant_weights(&lengths);

    let (mut slope, mut last_term, mut given) = ([zero; 3], zero, zero);
    for (axis, slope) in slope[..dimension].iter_mut().enumerate() {
        let (origin, mut last) = (table.load(simd, POINT + axis, row), zero);
        for index in 0..2 * SIDE_NODES {
            let change = table.load(simd, POINT + axis, neighbours[index]) - origin;
            (*slope, last) = (*slope + change * weights[index], last + change * last_weights[index]);
        }
        last_term += last * last;
        given += table.load(simd, TANGENT + axis, row).abs();
    }
    let (inverse, mut off_chords, mut between) = (1.0 / dot(&slope, &slope).sqrt(), [zero; 2], zero);
    for (axis, slope) in slope[..dimension].iter_mut().enumerate() {
        *slope *= inverse;
        let behind = *slope - table.load(simd, DIRECTION + axis, row - 1);
        let ahead = table.load(simd, DIRECTION + axis, row) - *slope;
        off_chords = [off_chords[0] + behind * behind, off_chords[1] + ahead * ahead];
        between += behind * ahead;
    }

    // All of these are squares.
    let turns =
        [table.load(simd, TURN, row - 1), table.load(simd, TURN, row), table.load(simd, TURN, row + 1)];
    let is_convex =
        between.simd_ge(0.0) & off_chords[0].simd_le(turns[0] * 4.0) & off_chords[1].simd_le(turns[2] * 4.0);
    let off_chord = larger(off_chords[0], off_chords[1]);
    let is_harmless = (off_chord * step * step).simd_le((LEEWAY * frame.tolerance).powi(2))
        & off_chord.simd_le(larger(larger(turns[0], turns[1]), turns[2]));
    let has_converged = (last_term * step * step).simd_le((NEGLIGIBLE * frame.tolerance).powi(2));
    is_kept = is_kept
        & given.simd_eq(0.0)
        & has_converged
        & turns[1].simd_le(LARGEST_TURN * LARGEST_TURN)
        & (is_convex | is_harmless);
    for (column, &slope) in (HEADING..).zip(&slope[..dimension]) {
        table.store(column, row, is_kept.select(slope, table.load(simd, column, row)));
    }
    table.store(AGREES, row, is_kept.select(zero + ESTIMATED, table.load(simd, AGREES, row)));
}

/// The weights of the neighbours' changes in the slope at length zero of the polynomial through them
/// (Lagrange's form), and in the last term of its Newton form.
#[inline(always)]
fn secant_weights<S: Simd>(lengths: &[Lanes<S>; 2 * SIDE_NODES]) -> [[Lanes<S>; 2 * SIDE_NODES]; 2] {
    // In shares of the stencil, so that no product of lengths can overflow or vanish.
    let (unit, mut shares) = (1.0 / (lengths[2 * SIDE_NODES - 1] - lengths[2 * SIDE_NODES - 2]), *lengths);
    for share in &mut shares {
        *share *= unit;
    }
    let (mut weights, mut last_weights, mut last_factor) = (shares, shares, unit);
    for &share in &shares[..2 * SIDE_NODES - 1] {
        last_factor *= share;
    }
    for index in 0..2 * SIDE_NODES {
        let (mut numerator, mut denominator) = (unit, shares[index]);
        for other in 0..2 * SIDE_NODES {
            if other != index {
                numerator *= shares[other];
                denominator *= shares[other] - shares[index];
            }
        }
        let inverse = 1.0 / denominator;
        (weights[index], last_weights[index]) = (numerator * inverse, last_factor * inverse);
    }
    [weights, last_weights]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weights_differentiate_a_sextic_exactly() {
        let lengths = [-1.0_f64, 0.7, -2.5, 1.9, -3.0, 4.0];
        dispatch!(Level::new(), simd => {
            let [weights, last_weights] = secant_weights(&lengths.map(|length| splat(simd, length)));
            let sum = |weights: &[Lanes<_>; 6], power: i32| -> f64 {
                weights.iter().zip(lengths).map(|(weight, length)| weight[0] * length.powi(power)).sum()
            };
            for power in 1..=6 {
                assert!((sum(&weights, power) - f64::from(power == 1)).abs() < 1e-12);
                let last = if power == 6 { lengths[..5].iter().product::<f64>().abs() } else { 0.0 };
                assert!((sum(&last_weights, power).abs() - last).abs() < 1e-12);
            }
        });
    }
}
