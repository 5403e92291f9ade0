//! Holds spans to the contract for the engines, and tells the caller how far they have come.

use super::draft::{Checked, Draft};
use super::spline::Spline;
use crate::certify::{Polynomial, Speeds, Verdict, Verifier};
use crate::monitor::Monitor;
use crate::path::{Place, Stretch, Table};
use crate::{Error, ErrorKind, Result};
use std::ops::Range;

/// The ratio given to a span that holds the tolerance but breaks the speed rule: it fails, but not by far.
const TOO_SLOW_OR_FAST: f64 = 1.5;

pub(super) struct Checker<'a> {
    pub path: Stretch<'a>,
    /// The speeds that a span may have.
    pub speeds: Speeds,
    pub verifier: &'a mut Verifier,
    /// Room for the least-squares probes. It outlives each fit, since clearing it anew would take a tenth of the time.
    pub probes: &'a mut Table,
    pub monitor: &'a mut Monitor,
}

impl Checker<'_> {
    /// Lets the caller cancel, and tells it that the work has reached `place`.
    pub fn report(&mut self, place: Place) -> Result<()> {
        self.monitor.report(self.path.sample(place))
    }

    /// Lets the caller cancel.
    pub fn poll(&mut self) -> Result<()> {
        self.monitor.poll()
    }

    /// Checks a span with this knot `interval`. Its ratio is above 1 if it is too far off, at too wide an angle, or
    /// at no sane speed.
    fn check<const N: usize>(
        &mut self,
        span: &Polynomial<N>,
        interval: f64,
        [from, to]: [Place; 2],
    ) -> Result<Verdict> {
        let mut verdict = self.verifier.check(&self.path, span, from, to)?;
        if !self.speeds.contains(Speeds::of(verdict.speed, interval)) && !self.path.is_dwell() {
            verdict.ratio = verdict.ratio.max(TOO_SLOW_OR_FAST);
        }
        debug_assert!(!verdict.ratio.is_nan());
        Ok(verdict)
    }

    /// Checks a span of a spline. The error of a linear least-squares fit changes sign only about once between two
    /// simple knots, so the verifier needs fewer stations for one that `is_linear`.
    pub fn check_span<const N: usize>(
        &mut self,
        spline: &Spline<N>,
        span: usize,
        is_linear: bool,
    ) -> Result<Verdict> {
        let mut polynomial = spline.polynomial(span);
        polynomial.swings_once = is_linear && spline.interval(span - 1).min(spline.interval(span + 1)) > 0.0;
        self.check(&polynomial, spline.interval(span), [spline.places[span], spline.places[span + 1]])
    }

    /// A draft's span's error ratio, checked unless it is known. 0 for an empty span.
    pub fn ratio<const N: usize>(&mut self, draft: &mut Draft<N>, span: usize) -> Result<f64> {
        if draft.interval(span) == 0.0 {
            return Ok(0.0);
        }
        if let Some(checked) = draft.controls[span].checked {
            return Ok(checked.ratio);
        }
        let verdict =
            self.check(&draft.cubic(span), draft.interval(span), [draft.place(span), draft.place(span + 1)])?;
        draft.controls[span].checked = Some(Checked { ratio: verdict.ratio, worst_along: verdict.worst });
        Ok(verdict.ratio)
    }

    /// The ratio of the first of these spans that fails, or else the worst.
    pub fn first_failure_or_worst<const N: usize>(
        &mut self,
        draft: &mut Draft<N>,
        spans: Range<usize>,
    ) -> Result<f64> {
        let mut worst = 0.0;
        for span in spans {
            worst = self.ratio(draft, span)?.max(worst);
            if worst > 1.0 {
                break;
            }
        }
        Ok(worst)
    }

    pub fn cannot_fit(&self, place: Place) -> Error {
        let cause = match self.path.frame.angle_tolerance {
            Some(_) => {
                "no curve at a sane speed holds the tolerance and the angle tolerance here; loosen them, or mark a corner"
            }
            None => "no curve at a sane speed holds the tolerance here; loosen it, or mark a corner",
        };
        Error::at(ErrorKind::CannotFit, self.path.sample(place), cause)
    }
}
