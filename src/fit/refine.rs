//! Adds knots to a draft until every span holds, improving the spans around each.

use super::checker::Checker;
use super::descent::{Descent, Goal, places};
use super::draft::{Checked, Draft, Sweep};
use crate::Result;
use crate::geometry::vector::norm;
use crate::memory::try_push;
use crate::path::Place;

/// Rounds of insertion, at most: each can halve a span, and a double has 53 bits.
const ROUNDS: usize = 80;

/// Control points that one descent moves, at most. In a longer region one bad place holds up the rest.
const REGION: usize = 100;

/// Steps of the first descents. They get one more every few rounds, up to a limit, since the spans left are stubborn.
pub(super) const STEPS: usize = 2;
const ROUNDS_PER_STEP: usize = 3;
const MOST_STEPS: usize = 8;

/// The ratio at the probes that ends a descent.
const GOOD_ENOUGH: f64 = 0.93;

/// The ratio above which a span gets a knot even if its neighbour gets one too.
const FAR_OUT: f64 = 6.0;

/// The ratio up to which a span gets one more descent before it gets a knot.
const NEARLY: f64 = 1.15;

/// The ratio above which a span gets a knot in the first round, which has no descent of its own.
const HOPELESS: f64 = 6.0;

/// A new knot keeps this share of its span from both ends.
const CLEARANCE: f64 = 0.25;

/// Tolerances. A span shorter than this that still fails is tangled, and knots will not help it.
const TANGLED: f64 = 0.3;

/// An angle tolerance can need shorter spans, so that length is multiplied by this, and by the angle in radians up to
/// 1.
const TANGLED_PER_RADIAN: f64 = 0.01;

/// Refines the draft, and returns the two ends of each span that could not be made to hold
/// with at `most` so many control points.
pub(super) fn refine<const N: usize>(
    checker: &mut Checker,
    descent: &mut Descent<N>,
    draft: &mut Draft<N>,
    most: usize,
) -> Result<Vec<[Place; 2]>> {
    for round in 0..ROUNDS {
        if round > 0 {
            improve(checker, descent, draft, (STEPS + round / ROUNDS_PER_STEP).min(MOST_STEPS))?;
        }
        for span in 3..draft.len() {
            checker.ratio(draft, span)?;
        }
        // Done when no span fails, or none that knots would help.
        let failing = || draft.spans().filter(|&span| known_ratio(draft, span) > 1.0);
        if draft.len() > most || failing().all(|span| is_tangled(checker, draft, span)) {
            break;
        }
        // Round 0 splits only hopeless spans. Odd rounds spare those that nearly hold, and even rounds do not.
        let least_ratio = match round {
            0 => HOPELESS,
            _ if round % 2 == 1 => NEARLY,
            _ => 1.0,
        };
        insert_knots(checker, draft, least_ratio)?;
    }
    let mut trouble = Vec::new();
    for span in 3..draft.len() {
        if checker.ratio(draft, span)? > 1.0 {
            try_push(&mut trouble, [draft.place(span), draft.place(span + 1)])?;
        }
    }
    Ok(trouble)
}

/// Infinite if unchecked, so that a span which has changed counts as failing.
fn known_ratio<const N: usize>(draft: &Draft<N>, span: usize) -> f64 {
    draft.controls[span].checked.map_or(f64::INFINITY, |checked| checked.ratio)
}

/// Whether a span has shrunk to nothing, or its coefficients have overflowed.
fn is_tangled<const N: usize>(checker: &Checker, draft: &Draft<N>, span: usize) -> bool {
    let (frame, cubic) = (checker.path.frame, draft.cubic(span));
    // The fastest speed in the span's own parameter is about its length.
    let length = [0.0, 0.5, 1.0].map(|u| norm(cubic.at(u).1)).into_iter().fold(0.0, f64::max);
    let shortest = TANGLED
        * frame.tolerance
        * frame.angle_tolerance.map_or(1.0, |angle| angle.min(1.0) * TANGLED_PER_RADIAN);
    length < shortest || !cubic.is_tame()
}

/// Runs a descent over every span that fails or has changed, but for the tangled ones.
pub(super) fn improve<const N: usize>(
    checker: &mut Checker,
    descent: &mut Descent<N>,
    draft: &mut Draft<N>,
    steps: usize,
) -> Result<()> {
    let mut wanted = Vec::new();
    wanted.try_reserve(draft.len())?;
    wanted.resize(draft.len(), false);
    for span in
        draft.spans().filter(|&span| known_ratio(draft, span) > 1.0 && !is_tangled(checker, draft, span))
    {
        wanted[span - 3..=span].fill(true);
    }
    let mut first = 0;
    for run in wanted.chunk_by(|a, b| a == b) {
        let regions = if run[0] { run.len().div_ceil(REGION) } else { 0 };
        for region in 0..regions {
            let points = first + run.len() * region / regions..first + run.len() * (region + 1) / regions;
            checker.poll()?;
            descent.run(
                checker,
                draft,
                points,
                Goal { ratio: GOOD_ENOUGH, steps, resume: false, give_up: false },
            )?;
        }
        first += run.len();
    }
    Ok(())
}

/// Puts a knot near the worst place of each span whose ratio is above `least`, and far out or above its neighbours'.
fn insert_knots<const N: usize>(checker: &mut Checker, draft: &mut Draft<N>, least: f64) -> Result<()> {
    let (mut sweep, mut span, mut previous) = (Sweep::new(draft), 3, 0.0);
    while sweep.extend_to(draft, span, 0)? {
        let checked = draft.controls[span]
            .checked
            .filter(|_| draft.interval(span) > 0.0 && !is_tangled(checker, draft, span));
        if let Some(Checked { ratio, worst_along }) = checked {
            let next = (span + 1..draft.len()).find(|&next| draft.interval(next) > 0.0);
            let next = next
                .filter(|&next| !is_tangled(checker, draft, next))
                .map_or(0.0, |next| known_ratio(draft, next));
            if ratio > least && (ratio > FAR_OUT || (ratio > previous && ratio >= next)) {
                let (from, to) = (draft.place(span), draft.place(span + 1));
                let share = (worst_along - from.along) / (to.along - from.along);
                // An error in angle falls only if neighbouring spans differ little in length.
                let share = if share.is_nan() || checker.path.frame.angle_tolerance.is_some() {
                    0.5
                } else {
                    share.clamp(CLEARANCE, 1.0 - CLEARANCE)
                };
                draft.insert_knot(span, share, checker.path.between(from, to, share))?;
                places::follow(&checker.path, draft, span..span + 2);
                (draft.controls[span].checked, draft.controls[span + 1].checked) = (None, None);
                span += 1;
            }
        }
        if draft.interval(span) > 0.0 {
            previous = checked.map_or(0.0, |checked| checked.ratio);
        }
        span += 1;
    }
    Ok(())
}
