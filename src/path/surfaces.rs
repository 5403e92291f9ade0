//! Makes room for what a surface's derivatives at the nodes cannot show.
//!
//! A surface channel's error is measured through derivatives that are interpolated between nodes. Where
//! they jump, at a crease or a knot of the surface, the fitted (u, v) may lie on the other side from the
//! path's, and be worth more or less than it seems.

use super::frame::{Frame, WIDE};
use super::sections::Path;
use super::stretch::{ALONG, Section};
use crate::geometry::vector::{Vector, lerp, norm};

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
        let columns = [0, frame.dimension].map(|by| frame.attribute_column() + derivatives + by);
        let at = |path: &Path, node: usize| {
            columns.map(|column| path.table.vector::<3>(column, frame.dimension, node))
        };
        let collapses = |gap: usize| {
            at(path, gap)
                .into_iter()
                .zip(at(path, gap + 1))
                .any(|(from, to)| (norm(to) - norm(from)).abs() > COLLAPSE * norm(from).max(norm(to)))
        };
        if !path.accuracy.is_measured && (first..last).any(collapses) {
            path.accuracy.doubt(group);
        }
        // Each node's reserve goes to the two gaps on either side of it.
        let (mut reserves, mut before, mut here) = ([0.0_f64; 4], at(path, first), at(path, first + 1));
        for node in first + 1..last + 2 {
            reserves = [reserves[1], reserves[2], reserves[3], 0.0];
            if node < last {
                let (after, along) = (at(path, node + 1), &path.table.column(ALONG)[node - 1..node + 2]);
                let share = (along[1] - along[0]) / (along[2] - along[0]);
                for by in 0..2 {
                    let change = departure([before[by], here[by], after[by]], share);
                    reserves[3] = reserves[3].max((LEVERAGE * change).min(MOST_RESERVE));
                }
                (before, here) = (here, after);
            }
            let gap = node.wrapping_sub(2);
            if reserves != [0.0; 4] && (first..last).contains(&gap) {
                let reserve = reserves.into_iter().fold(0.0, f64::max);
                let slack = path.table.get(frame.slack_column(group), gap);
                path.table.set(frame.slack_column(group), gap, slack - reserve * (frame.tolerance + slack));
                path.accuracy.reserve(group, reserve * frame.tolerance);
            }
        }
    }
}

/// By what share a derivative leaves the line between its neighbours, `share` of the way along it; 0 if that is smooth.
#[inline(always)]
fn departure([before, here, after]: [Vector<3>; 3], share: f64) -> f64 {
    // Between equal gaps a jump shows as half itself.
    let off = (lerp(before, after, share) - here) * 2.0;
    if off.dot(&off) <= SMOOTH_CHANGE * SMOOTH_CHANGE * here.dot(&here) {
        0.0
    } else {
        norm(off) / norm(here)
    }
}
