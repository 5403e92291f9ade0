//! Keeps a long run of dense samples as one gap, so that memory follows the shape and not the samples.

use super::accuracy::NEGLIGIBLE;
use super::backlog::{Backlog, LENGTH, PART_TURN};
use super::frame::Frame;
use super::sections::Path;
use super::stretch::{FREE_SPREAD, POINT, SPREAD, hermite};
use crate::Result;
use crate::geometry::vector::{Vector, norm};
use std::ops::Range;

/// Nodes that the path holds before any are thinned. A shorter trace keeps all, for an exact report.
const KEPT_NODES: usize = 8192;

/// Gaps. A shorter run is not worth the test.
const SHORTEST_RUN: usize = 4;

/// Adds the backlog's `gaps`, none of which is rough, to the path.
pub(super) fn add<const N: usize>(
    path: &mut Path,
    frame: &Frame,
    backlog: &Backlog,
    gaps: Range<usize>,
) -> Result<()> {
    let needs_every_sample =
        frame.keeps_parameters || frame.angle_tolerance.is_some() || frame.own_tolerances.is_some();
    let (mut start, mut count) = (gaps.start, gaps.len());
    while path.len() >= KEPT_NODES && !needs_every_sample && count >= SHORTEST_RUN {
        if add_as_one::<N>(path, frame, backlog, start..start + count)? {
            start += count;
            count = count.min(gaps.end - start);
        } else {
            count /= 2;
        }
    }
    path.add_plain(frame, backlog, start..gaps.end)
}

/// Adds `gaps` as one if that is all but the same path.
fn add_as_one<const N: usize>(
    path: &mut Path,
    frame: &Frame,
    backlog: &Backlog,
    gaps: Range<usize>,
) -> Result<bool> {
    let (table, width) = (&backlog.table, frame.width::<N>());
    let [mut from, to] = [gaps.start, gaps.end].map(|node| backlog.vertex::<N>(frame, node));
    let length: f64 = table.column(LENGTH)[gaps.clone()].iter().sum();
    let mean = (to.values - from.values) / length;
    let limit = frame.tolerance * if frame.polyline { FREE_SPREAD } else { NEGLIGIBLE };
    if !frame.polyline && norm(frame.geometry(to.slope - from.slope)) > PART_TURN {
        return Ok(false);
    }
    let ends = if frame.polyline { [mean; 2] } else { [from.slope, to.slope] };
    let (mut along, mut furthest) = (0.0, 0.0_f64);
    for node in gaps.start + 1..gaps.end {
        along += table.get(LENGTH, node - 1);
        let mut miss = from.values - table.vector::<N>(POINT, width, node);
        for axis in 0..width {
            miss[axis] += hermite(mean[axis], ends.map(|end| end[axis]), along / length).0 * along;
        }
        furthest = furthest.max(frame.errors(&miss, from.attributes()).max() + table.get(SPREAD, node));
        if furthest > limit {
            return Ok(false);
        }
    }
    if frame.polyline {
        from.slope = mean;
        let last = path.len() - 1;
        from.write(&mut path.table, frame, last);
    }
    path.thinned = Some(path.thinned.unwrap_or(0.0).max(furthest));
    path.add_gap(frame, &to, [length, 1.0], &Vector::zeros())?;
    Ok(true)
}
