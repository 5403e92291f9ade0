//! What the engines that work on whole sections share: the path, the limits and the tools.

use super::descent::{Descent, Goal, Limits, Outcome};
use super::speed::Speeds;
use super::{Draft, cannot_fit};
use crate::Result;
use crate::certify::{Tally, Verdict, Verifier};
use crate::monitor::Monitor;
use crate::path::stretch::FREE_SPREAD;
use crate::path::{Place, Stretch};
use std::ops::Range;

/// The ratio given to a span that holds the tolerance but breaks the speed rule.
const TOO_SLOW_OR_FAST: f64 = 1.5;

/// The factor by which rounding the knots may carry a speed past its limit. Well inside what the
/// limit leaves to the contract's.
const SPEED_ROUNDING: f64 = 1.001;

pub(super) struct Shop<'a, const N: usize> {
    pub path: Stretch<'a>,
    pub limits: Limits,
    pub descent: Descent<N>,
    verifier: &'a mut Verifier,
    monitor: &'a mut Monitor,
}

impl<'a, const N: usize> Shop<'a, N> {
    pub fn new(
        path: Stretch<'a>,
        verifier: &'a mut Verifier,
        monitor: &'a mut Monitor,
        speeds: Speeds,
        share: f64,
    ) -> Self {
        Self { path, limits: Limits { speeds, share }, descent: Descent::default(), verifier, monitor }
    }

    /// Lets the caller cancel, and tells it that the work has reached `place`.
    pub fn report(&mut self, place: Place) -> Result<()> {
        self.monitor.report(self.path.sample(place))
    }

    /// Moves these control points, and the knots among them, towards the goal.
    pub fn descend(&mut self, draft: &mut Draft<N>, points: Range<usize>, goal: Goal) -> Result<Outcome> {
        self.descent.run(&self.path, self.limits, draft, points, goal)
    }

    fn verify(&mut self, draft: &Draft<N>, span: usize) -> Result<(Verdict, Speeds)> {
        let verdict =
            self.verifier.check(&self.path, &draft.cubic(span), draft.place(span), draft.place(span + 1))?;
        Ok((verdict, Speeds::of(verdict.speed, draft.interval(span))))
    }

    /// A span's worst error as a share of what it may have, verified unless it is known. 0 for an empty span.
    pub fn ratio(&mut self, draft: &mut Draft<N>, span: usize) -> Result<f64> {
        if draft.interval(span) == 0.0 {
            return Ok(0.0);
        }
        if let Some((ratio, _)) = draft.controls[span].checked {
            return Ok(ratio);
        }
        let (verdict, speeds) = self.verify(draft, span)?;
        let least = if self.limits.speeds.contains(speeds) { 0.0 } else { TOO_SLOW_OR_FAST };
        let ratio = (verdict.ratio / self.limits.share).max(least);
        draft.controls[span].checked = Some((ratio, verdict.worst));
        Ok(ratio)
    }

    /// The ratio of the first of these spans that fails, or else the worst.
    pub fn worst(&mut self, draft: &mut Draft<N>, spans: Range<usize>) -> Result<f64> {
        let mut worst = 0.0;
        for span in spans {
            worst = self.ratio(draft, span)?.max(worst);
            if worst > 1.0 {
                break;
            }
        }
        Ok(worst)
    }

    /// Rounds a finished draft's intervals to what its knots will be, from `start` on, and verifies
    /// every span once more as it will be released. Returns the last knot.
    pub fn release(&mut self, draft: &mut Draft<N>, start: f64, tally: &mut Tally) -> Result<f64> {
        let mut knot = start;
        for control in draft.controls.iter_mut().filter(|control| control.interval > 0.0) {
            control.interval = (knot + control.interval) - knot;
            if control.interval == 0.0 {
                return Err(cannot_fit(&self.path, control.place));
            }
            knot += control.interval;
        }
        let (allowed, mut knot) = (self.limits.speeds.loosened(SPEED_ROUNDING), start);
        for span in draft.spans() {
            let (verdict, speeds) = self.verify(draft, span)?;
            if verdict.ratio > 1.0 + FREE_SPREAD / 2.0 || !allowed.contains(speeds) {
                return Err(cannot_fit(&self.path, draft.place(span)));
            }
            tally.add(self.verifier, &verdict, [knot, knot + draft.interval(span)])?;
            knot += draft.interval(span);
        }
        Ok(knot)
    }
}
