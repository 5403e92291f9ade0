//! Compact effort: drops one knot at a time, refits the spans around it, and keeps what holds.

use super::checker::Checker;
use super::descent::{Descent, Goal};
use super::draft::{Control, Draft, Sweep};
use crate::Result;

/// Control points that move on each side of a dropped knot, and the steps of descent for it.
const REACH: usize = 10;
const STEPS: usize = 20;

/// The verifier's ratio to aim for, once the probes have passed a draft that fails.
const VERIFIED_AIM: f64 = 0.99;

/// The probes' new goal is then never below this share of their last ratio.
const STRICTEST: f64 = 0.8;

/// The ratio at the probes at or below which the verifier is asked.
const GOOD_ENOUGH: f64 = 0.97;

/// Passes along the draft, at most.
const PASSES: usize = 4;

/// Knots to move on by after one that stays. Every other pass starts one further on, and so tries the rest.
const SKIP: usize = 2;

pub(super) fn prune<const N: usize>(
    checker: &mut Checker,
    descent: &mut Descent<N>,
    draft: &mut Draft<N>,
) -> Result<()> {
    let mut saved = Vec::new();
    for pass in 0..PASSES {
        let before = draft.len();
        let (mut sweep, mut knot) = (Sweep::new(draft), 4 + pass % SKIP);
        while sweep.extend_to(draft, knot, REACH)? {
            checker.report(draft.place(knot))?;
            // After a removal this passes over the knot that has taken the index, whose span has just grown.
            knot += if draft.can_remove(knot) && try_without(checker, descent, draft, knot, &mut saved)? {
                1
            } else {
                SKIP
            };
        }
        if draft.len() == before && pass + 1 >= SKIP {
            break;
        }
    }
    Ok(())
}

/// Drops a knot if the draft can be made to hold without it.
fn try_without<const N: usize>(
    checker: &mut Checker,
    descent: &mut Descent<N>,
    draft: &mut Draft<N>,
    knot: usize,
    saved: &mut Vec<Control<N>>,
) -> Result<bool> {
    let first = knot.saturating_sub(2 + REACH);
    // During a sweep the draft ends just past the reach, so this copies little.
    saved.clear();
    saved.try_reserve(draft.len() - first)?;
    saved.extend_from_slice(&draft.controls[first..]);
    draft.remove_knot(knot);
    let points = first..(knot - 2 + REACH).min(draft.len());
    let mut goal = Goal { ratio: GOOD_ENOUGH, steps: STEPS, resume: false, give_up: true };
    while goal.steps > 0 {
        let outcome = descent.run(checker, draft, points.clone(), goal)?;
        if outcome.ratio > goal.ratio
            || (draft.is_graded && !draft.is_graded_over(draft.spans_of(points.clone())))
        {
            break;
        }
        let ratio = checker.first_failure_or_worst(draft, draft.spans_of(points.clone()))?;
        if ratio <= 1.0 {
            return Ok(true);
        }
        // The probes missed the worst place, so they have to do that much better.
        let steps = goal.steps.saturating_sub(outcome.steps.max(1));
        goal = Goal {
            ratio: outcome.ratio * (VERIFIED_AIM / ratio).max(STRICTEST),
            steps,
            resume: true,
            ..goal
        };
    }
    draft.controls.truncate(first);
    draft.controls.extend_from_slice(saved);
    Ok(false)
}
