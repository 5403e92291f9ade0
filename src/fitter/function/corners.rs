//! Moves a sample onto each corner of a function, so that the engines can keep it sharp and exact.

use super::evaluate::{Evaluate, evaluate_finite};
use super::table::Table;

use crate::geometry::segment::lerp;
use crate::geometry::vector::{angle, length, padded, unit};
use crate::memory::try_push;
use crate::{Options, Result};

/// How many times sharper than the turns around it a corner is.
const ISOLATION: f64 = 8.0;

/// Steps of the search, each of which keeps two thirds of the interval: enough for 52 bits.
const SEARCH_STEPS: usize = 90;

pub(super) fn snap(table: &mut Table, options: &Options, evaluate: Evaluate<'_>) -> Result<()> {
    let position = |point: &[f64]| padded::<3>(&point[..options.dimension]);
    let turn = |table: &Table, row: usize| {
        let [before, here, after] = [row - 1, row, row + 1].map(|row| position(table.point(row)));
        unit(here - before).zip(unit(after - here)).map_or(0.0, |(from, to)| angle(from, to))
    };
    let mut turns = [0.0; 5];
    for row in 1..table.len() + 1 {
        turns.rotate_left(1);
        turns[4] = if row + 1 < table.len() { turn(table, row) } else { 0.0 };
        // A corner between two samples shares its turn between them.
        let [outer_before, before, here, after, outer_after] = turns;
        let whole = here + before.max(after);
        let sharpest = here > before && here >= after && whole >= ISOLATION * outer_before.max(outer_after);
        if !sharpest || whole < options.corner_angle {
            continue;
        }
        let row = row - 2;
        let ends = [row - 1, row + 1].map(|row| position(table.point(row)));
        let (mut low, mut high) = (table.parameter(row - 1), table.parameter(row + 1));
        let (point, tangent) = table.row_mut(row);
        // The corner is the longest detour between the neighbours.
        let mut detour = |t: f64| -> Result<f64> {
            evaluate_finite(evaluate, t, point, tangent)?;
            Ok(ends.iter().map(|&end| length(position(point) - end)).sum())
        };
        for _ in 0..SEARCH_STEPS {
            let (first, second) = (lerp(low, high, 1.0 / 3.0), lerp(low, high, 2.0 / 3.0));
            if first <= low || second >= high {
                break;
            }
            (low, high) = if detour(first)? < detour(second)? { (first, high) } else { (low, second) };
        }
        let t = lerp(low, high, 0.5);
        detour(t)?;
        table.set_parameter(row, t);
        table.forget_tangent(row);
        try_push(&mut table.corners, row)?;
    }
    Ok(())
}
