//! The engine for polylines: knots from a rough guide, then refinement.
//!
//! Refinement can tangle where the polyline is wild at the scale of the tolerance. The fit then
//! starts again with those stretches rigid: there the curve is a close guide itself, with its
//! vertices rounded or kept, which holds by construction.

mod guide;
mod layout;
mod pixels;

pub(super) use guide::corners;

use super::checker::Checker;
use super::descent::{Descent, plain};
use super::draft::Draft;
use super::ends::End;
use super::refine::refine;
use crate::Result;
use crate::certify::{SPEED_RATIO, Speeds};

/// The speeds allowed. They reach further down than up, because a curve slows down to turn sharply.
pub(super) const SPEEDS: Speeds = Speeds { low: 0.19, high: 0.19 * SPEED_RATIO };

/// Tolerances of path on each side of a failure that the next attempt makes rigid. The last takes all.
const RIGID_REACH: [f64; 4] = [2.0, 8.0, 64.0, 0.0];

/// Control points a node beyond which refinement has lost its way: a rigid curve takes three.
const MOST_PER_NODE: usize = 12;

/// A draft that holds, or `None` if even a rigid one does not.
pub(super) fn fit<const N: usize>(
    checker: &mut Checker,
    descent: &mut Descent<N>,
    ends: &[End<N>; 2],
    is_graded: bool,
) -> Result<Option<Draft<N>>> {
    let (path, mut rigid) = (checker.path, Vec::<[f64; 2]>::new());
    let most = MOST_PER_NODE * (path.section.last - path.section.first + 4);
    for reach in RIGID_REACH.map(|reach| reach * path.frame.tolerance) {
        let legs = guide::legs::<N>(&path, &rigid)?;
        let (mut draft, moves) = layout::lay_out(&path, &legs, ends)?;
        plain::fit(&path, &mut draft)?;
        let trouble = refine(checker, descent, &mut draft, most)?;
        if trouble.is_empty() {
            layout::keep_only(&mut draft, &moves);
            draft.is_graded = is_graded;
            return Ok(Some(draft));
        }
        rigid.try_reserve(trouble.len())?;
        rigid.extend(trouble.chunks_exact(2).map(|span| [span[0].along - reach, span[1].along + reach]));
        rigid.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        rigid.dedup_by(|next, kept| {
            let overlaps = next[0] <= kept[1];
            kept[1] = if overlaps { kept[1].max(next[1]) } else { kept[1] };
            overlaps
        });
    }
    Ok(None)
}
