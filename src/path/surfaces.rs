//! Makes room for what a surface's derivatives at the nodes cannot show.
//!
//! A surface channel's error is measured through derivatives that are interpolated between nodes. Where
//! they jump, at a crease or a knot of the surface, the fitted (u, v) may lie on the other side from the
//! path's, and be worth more or less than it seems.

use super::frame::{Frame, WIDE};
use super::sections::Path;
use super::stretch::{ALONG, Section};
use crate::geometry::vector::{Vector, norm};

/// The share by which derivatives may leave their trend at no cost: the tolerance's own margin covers it.
const SMOOTH_CHANGE: f64 = 1.0 / 128.0;

/// Tolerances of (u, v)'s own error that a share of change acts on: it may be off by one from the curve, and that by one.
const LEVERAGE: f64 = 2.0;

/// The most of the tolerance that is given up.
const MOST_RESERVE: f64 = 0.6;

/// A derivative that changes by this share of itself from node to node is collapsing, as at a pole. Only a
/// refiner can then tell how (u, v) runs between them.
const COLLAPSE: f64 = 0.25;

/// Takes from each gap's slack what the derivatives' changes at and beside it could hide.
pub(super) fn reserve(path: &mut Path, frame: &Frame, Section { first, last, .. }: Section) {
    for group in 1..frame.group_count::<WIDE>() {
        let Some(derivatives) = frame.derivatives::<WIDE>(group) else { continue };
        let (column, mut reserves) = (frame.attribute_column() + derivatives, [0.0_f64; 4]);
        let at = |path: &Path, column: usize, node: usize| {
            norm(path.table.vector::<3>(column, frame.dimension, node))
        };
        let collapses = |gap: usize| {
            [column, column + frame.dimension].into_iter().any(|column| {
                let [from, to] = [gap, gap + 1].map(|node| at(path, column, node));
                (to - from).abs() > COLLAPSE * from.max(to)
            })
        };
        if !path.accuracy.is_measured && (first..last).any(collapses) {
            path.accuracy.doubt(group);
        }
        // Each node's reserve goes to the two gaps on either side of it.
        for node in first + 1..last + 2 {
            reserves = [reserves[1], reserves[2], reserves[3], 0.0];
            if node < last {
                let change = departure(path, frame, column, node).max(departure(
                    path,
                    frame,
                    column + frame.dimension,
                    node,
                ));

                reserves[3] =
                    if change > SMOOTH_CHANGE { (LEVERAGE * change).min(MOST_RESERVE) } else { 0.0 };
            }
            let (reserve, gap) = (reserves.into_iter().fold(0.0, f64::max), node.wrapping_sub(2));
            if reserve > 0.0 && (first..last).contains(&gap) {
                let slack = path.table.get(frame.slack_column(group), gap);
                path.table.set(frame.slack_column(group), gap, slack - reserve * (frame.tolerance + slack));
                path.accuracy.reserve(group, reserve * frame.tolerance);
            }
        }
    }
}

/// By what share the derivative in `column` leaves, at a node, the line between its neighbours'.
fn departure(path: &Path, frame: &Frame, column: usize, node: usize) -> f64 {
    let at = |node: usize| path.table.vector::<3>(column, frame.dimension, node);
    let along = |node: usize| path.table.get(ALONG, node);
    let (before, here, after): (Vector<3>, _, _) = (at(node - 1), at(node), at(node + 1));
    let share = (along(node) - along(node - 1)) / (along(node + 1) - along(node - 1));
    // Between equal gaps a jump shows as half itself.
    let off = (before + (after - before) * share - here) * 2.0;
    if off.dot(&off) <= SMOOTH_CHANGE * SMOOTH_CHANGE * here.dot(&here) {
        0.0
    } else {
        norm(off) / norm(here)
    }
}
