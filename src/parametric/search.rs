//! Looks for few knots on which every target's spline holds.
//!
//! The knots are moved until every span has the same error in its worst spline (de Boor, *A Practical Guide
//! to Splines*, chapter XII): first all of them, then only those around a span that fails, with more added.

use super::breaks::{Fixed, HALVING_ROUND, Layout};
use super::spline::{Spline, anchor_at};
use super::target::Target;
use crate::geometry::banded::Banded;
use crate::memory::{try_collect, try_push, try_with_capacity};
use crate::monitor::Monitor;
use crate::{Continuity, Curve, Effort, Error, ErrorKind, Options, Result};
use std::iter::repeat_n;

/// Times that all the knots are spread, at most: enough to grow from one span to any number.
const ROUNDS: usize = 48;

/// The number of spans has settled once a round adds less than this share.
const SETTLED_GROWTH: f64 = 0.25;

/// Times that they are spread again after that, at fast and at compact effort.
const SETTLED_ROUNDS: usize = 4;
const COMPACT_ROUNDS: usize = 12;

/// Rounds of repair, at most: a double has 53 bits to halve a span by.
const REPAIRS: usize = HALVING_ROUND + 53;

/// Spans for each piece of a target, and for the whole, beyond which rounding is being chased.
const MOST_SPANS_A_PIECE: usize = 128;
const MOST_SPANS_BESIDES: usize = 1 << 15;

/// How many times the limit on control points a round may overshoot by, before later rounds take knots away.
const OVERSHOOT: usize = 8;

/// Distinct knots, and each span's error ratio on them.
struct Trial {
    breaks: Vec<f64>,
    ratios: Vec<f64>,
}

impl Trial {
    /// The start of the first span that fails.
    fn failure(&self) -> Option<f64> {
        self.ratios.iter().position(|&ratio| ratio > 1.0).map(|span| self.breaks[span])
    }
}

struct Search<'a, 'b> {
    layout: Layout,
    splines: Vec<Spline<'a>>,
    matrix: Banded,
    monitor: &'b mut Monitor,
    max_control_points: usize,
}

/// A curve for each of one or more targets with the same first and last parameter, all on the same knots.
pub(crate) fn fit(targets: Vec<Target>, options: &Options, monitor: &mut Monitor) -> Result<Vec<Curve>> {
    let (layout, mut splines) = (layout(&targets, options)?, try_with_capacity(targets.len())?);
    for target in targets {
        splines.push(Spline::new(target, &layout)?);
    }
    let max_control_points = options.max_control_points;
    let mut search = Search { layout, splines, matrix: Banded::default(), monitor, max_control_points };
    let breaks =
        search.run(if options.effort == Effort::Compact { COMPACT_ROUNDS } else { SETTLED_ROUNDS })?;
    search.check_size(&breaks, 1)?;
    // The splines may be those of a later trial.
    search.attempt(breaks)?;
    let mut curves = try_with_capacity(search.splines.len())?;
    for spline in search.splines {
        curves.push(spline.release(search.layout.smoothness)?);
    }
    Ok(curves)
}

/// A fixed knot wherever any target has an anchor.
fn layout(targets: &[Target], options: &Options) -> Result<Layout> {
    let (degree, is_graded) = (options.degree, options.continuity == Continuity::C2);
    let smoothness = if is_graded || degree > 3 { 2 } else { 1 };
    // Adding 0 makes -0 the same knot as 0.
    let mut places =
        try_collect(targets.iter().flat_map(|target| &target.anchors).map(|anchor| anchor.t + 0.0))?;
    places.sort_unstable_by(f64::total_cmp);
    places.dedup();
    let (mut fixed, mut decided_before): (Vec<Fixed>, _) = (Vec::new(), 0);
    for (index, &t) in places.iter().enumerate() {
        // The most control points that an anchor decides on each side.
        let (mut has_corner, mut decided) = (false, [0; 2]);
        for anchor in targets.iter().map(|target| anchor_at(target, t)) {
            has_corner |= anchor.is_corner;
            for (decided, slopes) in decided.iter_mut().zip(anchor.slopes) {
                let order = if anchor.is_corner { usize::from(slopes.is_some()) } else { smoothness };
                *decided = (order + 1).max(*decided);
            }
        }
        if let Some(before) = fixed.last_mut() {
            before.fewest_spans = (decided_before + decided[0]).saturating_sub(degree).max(1);
        }
        let multiplicity = match index == 0 || index + 1 == places.len() {
            true => degree + 1,
            false => degree - if has_corner { 0 } else { smoothness },
        };
        try_push(&mut fixed, Fixed { t, multiplicity, fewest_spans: 1 })?;
        decided_before = decided[1];
    }
    let has_seam = targets.iter().any(|target| !target.anchors[0].is_corner);
    Ok(Layout { degree, smoothness, fixed, is_graded, has_seam })
}

impl Search<'_, '_> {
    /// The fewest breaks that were found to hold. More `settled_rounds` try all that fewer do.
    fn run(&mut self, settled_rounds: usize) -> Result<Vec<f64>> {
        let mut trial = self.attempt(self.layout.first_breaks()?)?;
        let (mut best, mut settled, mut is_smooth) = (None::<Vec<f64>>, 0, false);
        for round in 1..=ROUNDS {
            let breaks = self.layout.spread(&trial.breaks, &trial.ratios)?;
            let has_settled = breaks.len() as f64 <= (1.0 + SETTLED_GROWTH) * trial.breaks.len() as f64 + 1.0;
            settled += usize::from(has_settled || round + settled_rounds > ROUNDS);
            if settled > 0 && !std::mem::replace(&mut is_smooth, true) {
                let layout = &self.layout;
                if self.splines.iter_mut().fold(false, |any, spline| spline.smooth(layout) | any) {
                    trial = self.attempt(breaks)?;
                    continue;
                }
            }
            let is_last = settled >= settled_rounds;
            if is_smooth && (settled >= SETTLED_ROUNDS || trial.failure().is_none()) {
                let most = best.as_ref().map_or(usize::MAX, Vec::len);
                best = self.repair(trial, most)?.or(best);
            }
            if is_last || best.as_ref().is_some_and(|best| best.len() <= breaks.len()) {
                break;
            }
            trial = self.attempt(breaks)?;
        }
        best.ok_or_else(|| self.cannot_fit(self.layout.fixed[0].t))
    }

    /// Repairs a trial until it holds; `None` if it then has no fewer breaks than `most`.
    fn repair(&mut self, mut trial: Trial, most: usize) -> Result<Option<Vec<f64>>> {
        for round in 0.. {
            match trial.failure() {
                _ if trial.breaks.len() >= most => break,
                None => return Ok(Some(trial.breaks)),
                Some(t) if round == REPAIRS => return Err(self.cannot_fit(t)),
                Some(_) => {
                    trial = self.attempt(self.layout.repair(&trial.breaks, &trial.ratios, round)?)?
                }
            }
        }
        Ok(None)
    }

    /// Fits and measures every spline on these breaks.
    #[inline(never)]
    fn attempt(&mut self, breaks: Vec<f64>) -> Result<Trial> {
        self.check_size(&breaks, OVERSHOOT)?;
        let pieces: usize = self.splines.iter().map(|spline| spline.target.piece_count()).sum();
        let is_lost =
            breaks.len() > pieces.saturating_mul(MOST_SPANS_A_PIECE).saturating_add(MOST_SPANS_BESIDES);
        if let Some(t) = self.layout.crowded(&breaks).or(is_lost.then_some(breaks[breaks.len() / 2])) {
            return Err(self.cannot_fit(t));
        }
        let (knots, mut ratios) =
            (self.layout.knots(&breaks)?, try_collect(repeat_n(0.0, breaks.len() - 1))?);
        for spline in &mut self.splines {
            self.monitor.poll()?;
            spline.fit(&knots, &self.layout, &mut self.matrix)?;
            spline.measure(&mut ratios);
        }
        Ok(Trial { breaks, ratios })
    }

    /// Fails if these breaks give more than so many `times` the limit on control points.
    #[inline(never)]
    fn check_size(&self, breaks: &[f64], times: usize) -> Result<()> {
        let (knots, limit) = (self.layout.knots(breaks)?, self.max_control_points);
        if knots.len() - self.layout.degree - 1 <= limit.saturating_mul(times) {
            return Ok(());
        }
        let cause = format_args!("the curve needs more than the limit of {limit} control points");
        Err(self.splines[0].target.failure(ErrorKind::ControlPointLimit, knots[limit], &cause))
    }

    #[inline(never)]
    fn cannot_fit(&self, t: f64) -> Error {
        let cause =
            "no curve holds the tolerance after it, within the rounding of the values and the parameter";
        self.splines[0].target.failure(ErrorKind::CannotFit, t, &cause)
    }
}
