//! Compact effort: drops one knot at a time, refits the spans around it, and keeps what holds.

use super::Draft;
use super::descent::Goal;
use super::draft::{Control, Sweep};
use super::shop::Shop;
use crate::Result;

/// How hard to try: the control points that move on each side of a dropped knot, and the steps of descent for it.
#[derive(Clone, Copy)]
pub(super) struct Zeal {
    reach: usize,
    steps: usize,
}

pub(super) const QUICK: Zeal = Zeal { reach: 2, steps: 2 };
pub(super) const THOROUGH: Zeal = Zeal { reach: 10, steps: 20 };

/// The ratio at the probes from which the verifier is asked.
const GOOD_ENOUGH: f64 = 0.97;

/// Passes along the draft, at most.
const PASSES: usize = 4;

/// Knots to move on by after one that stays.
const STRIDE: usize = 2;

pub(super) fn prune<const N: usize>(shop: &mut Shop<N>, draft: &mut Draft<N>, zeal: Zeal) -> Result<()> {
    let mut saved = Vec::new();
    for pass in 0..PASSES {
        let before = draft.len();
        let (mut sweep, mut knot) = (Sweep::new(draft), 4 + pass % STRIDE);
        while sweep.reach(draft, knot, zeal.reach + 8)? {
            shop.report(draft.place(knot))?;
            knot += if draft.can_remove(knot) && try_without(shop, draft, knot, zeal, &mut saved)? {
                1
            } else {
                STRIDE
            };
        }
        if draft.len() == before && pass + 1 >= STRIDE {
            break;
        }
    }
    Ok(())
}

/// Drops a knot if the draft can be made to hold without it.
fn try_without<const N: usize>(
    shop: &mut Shop<N>,
    draft: &mut Draft<N>,
    knot: usize,
    zeal: Zeal,
    saved: &mut Vec<Control<N>>,
) -> Result<bool> {
    let first = knot.saturating_sub(2 + zeal.reach);
    saved.clear();
    saved.extend_from_slice(&draft.controls[first..]);
    draft.remove_knot(knot);
    let points = first..(knot - 2 + zeal.reach).min(draft.len());
    let mut goal = Goal { ratio: GOOD_ENOUGH, steps: zeal.steps, resume: false, give_up: true };
    while goal.steps > 0 {
        let outcome = shop.descend(draft, points.clone(), goal)?;
        if outcome.ratio > goal.ratio {
            break;
        }
        let ratio = shop.worst(draft, draft.spans_of(points.clone()))?;
        if ratio <= 1.0 {
            return Ok(true);
        }
        // The probes missed the worst place, so they have to do that much better.
        let steps = goal.steps.saturating_sub(outcome.steps.max(1));
        goal = Goal { ratio: outcome.ratio * (0.99 / ratio).max(0.8), steps, resume: true, ..goal };
    }
    draft.controls.truncate(first);
    draft.controls.extend_from_slice(saved);
    Ok(false)
}
