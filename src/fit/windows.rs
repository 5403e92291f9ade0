//! Fits one whole window: seeds a spline and improves it.

use super::checker::Checker;
use super::descent::Descent;
use super::draft::Draft;
use super::ends::End;
use super::least_squares::LeastSquares;
use super::spline::Spline;
use super::{polyline, prune, refine};
use crate::certify::Worst;
use crate::path::WIDE;
use crate::{ErrorKind, Result};

/// The error ratio that a least-squares fit aims for. The margin below 1 spares most repairs.
const AIM: f64 = 0.9;

/// The error ratio that a seed aims for. It is a fit at the path's own speed, and the descent's
/// sliding finds a speed that cuts its error by about that factor.
const SEED_AIM: f64 = 4.0;

/// A seed's aim with channels, whose errors no sliding suits all at once.
const WIDE_SEED_AIM: f64 = 1.1;

/// Refinement has lost its way beyond so many times a seed's control points, and `SPARE_POINTS` more.
const MOST_GROWTH: f64 = 4.0;
const SPARE_POINTS: usize = 64;

/// The same with channels. The seed is then nearly final, so beyond this the fallback has fewer control points. Not so
/// with an angle tolerance, which the seed does not see.
const MOST_WIDE_GROWTH: f64 = 1.25;

/// What the options ask of every window.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub degree: usize,
    /// Derivatives that agree where two windows meet.
    pub smoothness: usize,
    /// Whether neighbouring spans must be of like length.
    pub is_graded: bool,
    pub is_compact: bool,
}

/// One window's task.
#[derive(Clone, Copy)]
pub(super) struct Task<const N: usize> {
    pub plan: Plan,
    pub first_knot: f64,
    pub ends: [End<N>; 2],
    /// Whether the window is a whole loop, whose ends must find a second derivative in common.
    pub closes_on_itself: bool,
}

impl<const N: usize> Task<N> {
    /// A cubic that holds, with knots that can still be dropped. `None` leaves the window to the
    /// [`fallback`](Self::fallback): where the polyline engine fails; a dwell, which is straight; a quintic, which no
    /// draft can be; and an edge, whose surface channels the descent cannot measure.
    pub fn draft(&self, checker: &mut Checker) -> Result<Option<Draft<N>>> {
        let (frame, descent) = (checker.path.frame, &mut Descent::default());
        // From knot 0, so that the windows before it, and whether they were pruned, do not change its rounding.
        let alone = Self { first_knot: 0.0, ..*self };
        match (self.plan.degree, frame.polyline) {
            _ if checker.path.is_dwell() || frame.has_surfaces() => Ok(None),
            (3, true) => polyline::fit(checker, descent, &self.ends, self.plan.is_graded),
            (3, false) => alone.smooth_cubic(checker, descent).map(Some),
            _ => Ok(None),
        }
    }

    /// A refined seed, or else least squares alone. It is the same at either effort, so pruning can only gain.
    fn smooth_cubic(&self, checker: &mut Checker, descent: &mut Descent<N>) -> Result<Draft<N>> {
        if !checker.path.is_mostly_sparse()
            && let Some(refined) = self.seed_and_refine(checker, descent)?
        {
            return Ok(refined);
        }
        let fit = self.least_squares(checker, AIM)?;
        let ends = fit.ends;
        Draft::of(&fit.finish(checker)?, &ends, self.plan.is_graded)
    }

    /// The spline of a draft that holds, less the knots that compact effort can do without.
    pub fn pruned(&self, checker: &mut Checker, mut draft: Draft<N>) -> Result<Spline<N>> {
        if self.plan.is_compact {
            if self.plan.smoothness == 2 {
                // The windows beside it take these second derivatives, and could lose more than this one gains.
                draft.lock_bends(self.ends.map(|end| end.is_joint));
            }
            prune::prune(checker, &mut Descent::default(), &mut draft)?;
        }
        draft.to_spline(self.first_knot)
    }

    /// The least-squares spline, repaired until it holds. A polyline is fitted from corner to corner, and a part
    /// that no such spline follows at a sane speed is only rounded.
    pub fn fallback(&self, checker: &mut Checker) -> Result<Spline<N>> {
        let whole = checker.path;
        if !whole.frame.polyline || whole.is_dwell() {
            return self.least_squares(checker, AIM)?.finish(checker);
        }
        let (mut spline, mut first) = (Spline::empty(self.plan.degree), whole.section.first);
        for last in polyline::corners::<N>(&whole, self.ends.map(|end| end.derivatives[0]))? {
            let end = |side: usize, node: usize| match node == [whole.section.first, whole.section.last][side]
            {
                true => self.ends[side],
                false => End::at_node(&whole, node, None, false),
            };
            let task = Self {
                first_knot: spline.end().max(self.first_knot),
                ends: [end(0, first), end(1, last)],
                ..*self
            };
            checker.path = whole.part(first, last);
            let part = match task.least_squares(checker, AIM).and_then(|fit| fit.finish(checker)) {
                Err(error) if error.kind() == ErrorKind::CannotFit => {
                    polyline::rounded(&checker.path, self.plan.degree, task.first_knot, &task.ends)
                        .and_then(|rounded| rounded.ok_or(error))
                }
                fitted => fitted,
            };
            checker.path = whole;
            let part = part?;
            // The findings survive only if every part has them, and a rounded part has none.
            let before = if spline.points.is_empty() { Some(Worst::default()) } else { spline.findings };
            let findings = before.zip(part.findings).map(|(before, part)| before.with(part));
            spline.append(&part.knots, &part.places, &part.points, 0)?;
            spline.findings = findings;
            first = last;
        }
        Ok(spline)
    }

    fn least_squares(&self, checker: &mut Checker, aim: f64) -> Result<LeastSquares<N>> {
        let mut fit =
            LeastSquares::equidistribute(checker, self.plan.degree, self.first_knot, self.ends, aim)?;
        if self.closes_on_itself {
            fit.close_on_itself(checker)?;
        }
        Ok(fit)
    }

    /// A cubic on simple knots. It starts with too few, and makes up for them by sliding. That fails between
    /// sparse samples, which are held far more tightly than the path around them.
    fn seed_and_refine(&self, checker: &mut Checker, descent: &mut Descent<N>) -> Result<Option<Draft<N>>> {
        let seed = self.least_squares(checker, if N == WIDE { WIDE_SEED_AIM } else { SEED_AIM })?;
        // Graded at C1 too, which keeps the descent from shrinking spans to nothing.
        let mut draft = Draft::of(&seed.spline, &seed.ends, true)?;
        refine::improve(checker, descent, &mut draft, refine::STEPS)?;
        let is_nearly_final = N == WIDE && checker.path.frame.angle_tolerance.is_none();
        let growth = if is_nearly_final { MOST_WIDE_GROWTH } else { MOST_GROWTH };
        let most = (growth * draft.len() as f64) as usize + SPARE_POINTS;
        Ok(refine::refine(checker, descent, &mut draft, most)?.is_empty().then_some(draft))
    }
}
