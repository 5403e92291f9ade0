//! The engine for polylines: knots from a rough guide, then refinement.
//!
//! Refinement can tangle where the polyline is wild at the scale of the tolerance. The fit then
//! starts again with those stretches rigid: there the curve is a close guide itself, with its
//! vertices rounded or kept. The guide is Douglas and Peucker's simplification (1973).

mod guide;
mod layout;
mod pixels;
mod rounded;

pub(super) use guide::corners;
pub(super) use rounded::rounded;

use super::checker::Checker;
use super::descent::{Descent, plain};
use super::draft::Draft;
use super::ends::End;
use super::refine::refine;
use crate::Result;
use crate::certify::{SPEED_RATIO, Speeds};
use crate::path::Place;

/// The slowest speed allowed: rule 5's 1/6, with room for rounding and for joints.
const SLOWEST: f64 = 0.19;

/// The speeds allowed. They reach further down than up, because a curve slows down to turn sharply.
pub(super) const SPEEDS: Speeds = Speeds { low: SLOWEST, high: SLOWEST * SPEED_RATIO };

/// Tolerances of path on each side of a tangle that each pass makes rigid. The first pass knows of no tangle.
const RIGID_REACH: [f64; 4] = [0.0, 2.0, 8.0, 64.0];

/// Control points per node beyond which refinement has lost its way: a rigid curve takes three.
const MOST_PER_NODE: usize = 12;

/// Nodes' worth of control points that the two ends may take besides.
const NODES_FOR_ENDS: usize = 4;

/// A draft that holds, or `None` if tangles remain.
pub(super) fn fit<const N: usize>(
    checker: &mut Checker,
    descent: &mut Descent<N>,
    ends: &[End<N>; 2],
    is_graded: bool,
) -> Result<Option<Draft<N>>> {
    let (path, mut rigid, mut tangles) = (checker.path, Vec::new(), Vec::new());
    let most = MOST_PER_NODE * (path.section.last - path.section.first + NODES_FOR_ENDS);
    for reach in RIGID_REACH {
        add_stretches(&mut rigid, &tangles, reach * path.frame.tolerance)?;
        let legs = guide::legs::<N>(&path, &rigid)?;
        let (mut draft, protected) = layout::lay_out(&path, &legs, ends)?;
        plain::fit(&path, &mut draft)?;
        tangles = refine(checker, descent, &mut draft, most)?;
        if tangles.is_empty() {
            // What was fixed only to undo tangles is freed for `prune`. Moves and pixel corners are `protected`.
            layout::unlock_outside(&mut draft, &protected);
            // Refinement runs ungraded, since a fillet's spans are far shorter than its legs'. The knots that grade
            // them come last.
            draft.is_graded = is_graded;
            return Ok(Some(draft));
        }
    }
    Ok(None)
}

/// Adds the path within `reach` of each tangle to `stretches`, and leaves those in order and apart.
fn add_stretches(stretches: &mut Vec<[f64; 2]>, tangles: &[[Place; 2]], reach: f64) -> Result<()> {
    stretches.try_reserve(tangles.len())?;
    stretches.extend(tangles.iter().map(|[from, to]| [from.along - reach, to.along + reach]));
    stretches.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    stretches.dedup_by(|next, kept| {
        let overlaps = next[0] <= kept[1];
        kept[1] = if overlaps { kept[1].max(next[1]) } else { kept[1] };
        overlaps
    });
    Ok(())
}
