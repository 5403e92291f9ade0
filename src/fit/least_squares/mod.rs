//! The engine for either degree and any number of values: least squares on simple knots.
//!
//! `pace` ties the parameter to length along the path, so each fit is linear. The knots are moved until every span
//! has the same error, which grows as its length to the power of the degree plus one (de Boor, *A
//! Practical Guide to Splines*, chapter XII): first all of them, then only those around a span that
//! fails, with more added. The spline then tends to the path, and its speed to the path's, so this is also the
//! fallback of the other engines. It fails only where the digits run out, or where its derivative overshoots at a
//! polyline's vertex so far that it breaks the speed rule.

pub(crate) mod knots;
mod observations;
mod pace;

use super::checker::Checker;
use super::ends::End;
use super::spline::Spline;
use crate::Result;
use crate::certify::Worst;
use crate::memory::{try_collect, try_push, try_with_capacity};
use crate::path::{Place, Stretch};
use observations::Observations;
use pace::Pace;
use std::ops::Range;

/// Times that all the knots are equidistributed, at most: enough to grow from one span to any number.
const ROUNDS: usize = 32;

/// The number of spans has settled once a round adds less than this share.
const SETTLED_GROWTH: f64 = 0.25;

/// Rounds after that, each of which may yet save a span. An edge gets fewer, since one Boolean operation
/// on solids fits thousands; and a window of many spans fewer still, since its repairs do nearly as well.
const SETTLED_ROUNDS: usize = 8;
const EDGE_ROUNDS: usize = 5;
const FEWER_ROUNDS: usize = 3;
const MANY_SPANS: usize = 250;

/// Rounds of repair, at most. From round `HALVING_ROUND` on a failing span is at least halved, once none
/// beside it is overbearing, and a double has 53 bits.
const REPAIRS: usize = 128;
const HALVING_ROUND: usize = 12;

/// One repair in so many must add a knot. The others may just move them.
const GROWTH_PERIOD: usize = 3;

/// So many failing spans for each gap, and so many besides, show a fault of speed, which no knots will mend.
const MOST_FAILING_PER_GAP: usize = 32;
const MOST_FAILING: usize = 1024;

/// So many spans for each gap, and so many besides, show an error that knots do not reduce. A gap is a cubic, which
/// takes under 200 at the finest valid tolerance. The second leaves room for a round that overshoots.
const MOST_SPANS_PER_GAP: usize = 256;
const MOST_SPANS: usize = 1 << 15;

/// A span can be divided if this share of it is still a span, since a repair does not cut it in the very middle.
const LEAST_PART: f64 = 0.25;

/// Spans on each side of a failing one that share in its repair.
const NEIGHBOURS: usize = 4;

/// Control points beyond a repair's own that move with it. Its effect falls by half with each.
const REACH: usize = 2;

/// One stretch of path being fitted.
pub(super) struct LeastSquares<const N: usize> {
    pub spline: Spline<N>,
    pub ends: [End<N>; 2],
    /// The error ratio to place the knots for.
    aim: f64,
    pace: Pace,
    observations: Observations,
    /// For each span, its error ratio; and what the verifier found, unless only the probes have seen it.
    ratios: Vec<f64>,
    findings: Vec<Option<Worst>>,
}

impl<const N: usize> LeastSquares<N> {
    /// A fit of this `degree` from knot `start` on, whose spans' errors are all about the `aim`.
    pub fn equidistribute(
        checker: &mut Checker,
        degree: usize,
        start: f64,
        ends: [End<N>; 2],
        aim: f64,
    ) -> Result<Self> {
        let pace = Pace::new(checker.path.frame, start, &ends);
        if pace.knots[1] <= start {
            return Err(checker.cannot_fit(ends[0].place));
        }
        let mut this = Self {
            spline: Spline::empty(degree),
            ends,
            aim,
            pace,
            observations: Observations::default(),
            ratios: Vec::new(),
            findings: Vec::new(),
        };
        let rounds = if checker.path.frame.has_surfaces() { EDGE_ROUNDS } else { SETTLED_ROUNDS };
        let (mut knots, mut settled) = (Vec::new(), 0);
        for _ in 0..ROUNDS {
            checker.report(ends[0].place)?;
            this.fit_on(checker, &knots)?;
            let (spline, before) = (&this.spline, this.ratios.len() - degree);
            let needs = knots::smoothed(&knots::needs(degree, &this.ratios[degree..], aim)?)?;
            knots = knots::equidistributed(&spline.knots[degree..], &needs, this.fewest_spans())?;
            let holds = this.ratios.iter().all(|&ratio| ratio <= aim.max(1.0));
            let is_out_of_rounds = settled >= if before < MANY_SPANS { rounds } else { FEWER_ROUNDS };
            let saves_no_span = knots.len() + 1 >= before;
            if is_out_of_rounds || (holds && saves_no_span) {
                break;
            }
            settled += usize::from(knots.len() as f64 <= (1.0 + SETTLED_GROWTH) * before as f64);
        }
        Ok(this)
    }

    /// Spans enough for the control points that the ends decide.
    fn fewest_spans(&self) -> usize {
        (self.ends[0].constrained_points() + self.ends[1].constrained_points())
            .saturating_sub(self.spline.degree)
            .max(1)
    }

    /// Gives both ends the mean of their second derivatives, so that the spline closes as a C2 loop.
    pub fn close_on_itself(&mut self, checker: &mut Checker) -> Result<()> {
        let spline = &self.spline;
        let mean = (spline.derivative_at_end(2, 0) + spline.derivative_at_end(2, 1)) * 0.5;
        let knots = try_collect(spline.knots[spline.degree + 1..spline.points.len()].iter().copied())?;
        self.ends.iter_mut().for_each(|end| end.derivatives[1] = Some(mean));
        self.fit_on(checker, &knots)
    }

    /// Fits afresh on these inner `knots`, or on even ones if they are too few.
    fn fit_on(&mut self, checker: &mut Checker, knots: &[f64]) -> Result<()> {
        self.check_size(checker, knots.len())?;
        let (path, [start, end]) = (&checker.path, self.pace.knots);
        let ends = [(start, self.ends[0].place), (end, self.ends[1].place)];
        let mut breaks = self.breaks(path, ends, knots)?;
        if breaks.len() <= self.fewest_spans() {
            breaks = self.breaks(
                path,
                ends,
                &knots::equidistributed(&[start, end], &[1.0], self.fewest_spans())?,
            )?;
        }
        if breaks.len() <= self.fewest_spans() {
            return Err(checker.cannot_fit(self.ends[0].place));
        }
        self.spline = Spline::on_breaks(self.spline.degree, &breaks, |place| path.point(place.gap))?;
        self.spline.impose(&self.ends);
        self.ratios = try_collect(self.spline.points.iter().map(|_| 0.0))?;
        self.findings.clear();
        self.refit(checker, 0..self.spline.points.len())
    }

    /// Fails if so many `spans` show that the knots are running away, before they fill the memory.
    fn check_size(&self, checker: &Checker, spans: usize) -> Result<()> {
        let gaps = self.ends[1].place.gap - self.ends[0].place.gap + 1;
        if spans <= MOST_SPANS_PER_GAP * gaps + MOST_SPANS {
            return Ok(());
        }
        Err(checker.cannot_fit(self.spline.places[self.spline.places.len() / 2]))
    }

    /// Two `ends` and the `knots` between them with their places, less any that rounding cannot tell apart.
    fn breaks(
        &self,
        path: &Stretch,
        [start, end]: [(f64, Place); 2],
        knots: &[f64],
    ) -> Result<Vec<(f64, Place)>> {
        let mut breaks = try_with_capacity(knots.len() + 2)?;
        breaks.push(start);
        for &knot in knots {
            let (previous, near) = breaks[breaks.len() - 1];
            if knots::are_apart(previous, knot) && knots::are_apart(knot, end.0) {
                breaks.push((knot, self.pace.place(path, knot, [near, end.1])));
            }
        }
        breaks.push(end);
        Ok(breaks)
    }

    /// Fits these control points, and probes the spans that they shape.
    fn refit(&mut self, checker: &mut Checker, points: Range<usize>) -> Result<()> {
        let last_free = self.spline.points.len() - self.ends[1].constrained_points();
        let free = points.start.max(self.ends[0].constrained_points())..points.end.min(last_free);
        let spans = self.spline.spans_of(points);
        let ratios = self.observations.fit(
            (&checker.path, checker.probes),
            &self.pace,
            &mut self.spline,
            spans.clone(),
            free,
        )?;
        self.ratios[spans.clone()].copy_from_slice(ratios);
        self.findings.get_mut(spans).into_iter().for_each(|findings| findings.fill(None));
        Ok(())
    }

    /// Repairs the spline until the verifier passes every span.
    pub fn finish(mut self, checker: &mut Checker) -> Result<Spline<N>> {
        self.findings = try_collect(self.ratios.iter().map(|_| None))?;
        let mut place = self.ends[0].place;
        for round in 0..REPAIRS {
            checker.report(self.ends[0].place)?;
            if self.ratios.iter().all(|&ratio| ratio <= 1.0) {
                self.verify(checker)?;
            }
            let Some(failing) = self.ratios.iter().position(|&ratio| ratio > 1.0) else {
                debug_assert!(self.findings[self.spline.degree..].iter().all(Option::is_some));
                self.spline.findings = self.findings.into_iter().flatten().reduce(Worst::with);
                return Ok(self.spline);
            };
            place = self.spline.places[failing];
            if round > HALVING_ROUND && self.is_hopeless(&checker.path) {
                break;
            }
            self.repair(checker, round)?;
        }
        Err(checker.cannot_fit(place))
    }

    /// Whether a span fails that is too short to be divided, or far more spans do than there are gaps.
    fn is_hopeless(&self, path: &Stretch) -> bool {
        let (failing, gaps) = (
            self.ratios.iter().filter(|&&ratio| ratio > 1.0).count(),
            path.section.last - path.section.first,
        );
        let knots = &self.spline.knots;
        let is_divisible = |span: usize| {
            knots::are_apart(knots[span], knots[span] + LEAST_PART * (knots[span + 1] - knots[span]))
        };
        failing > MOST_FAILING_PER_GAP * gaps + MOST_FAILING
            || self.ratios.iter().enumerate().any(|(span, &ratio)| ratio > 1.0 && !is_divisible(span))
    }

    /// Hands the verifier each span that has changed since it last saw it.
    fn verify(&mut self, checker: &mut Checker) -> Result<()> {
        let spans = self.spline.degree..self.spline.points.len();
        for span in spans.clone() {
            if self.findings[span].is_none() {
                // The pace only estimates a knot's place, and an error along the path would count against the span.
                // A knot's place belongs to both its spans, so it moves only if neither has been verified. On a polyline
                // it stays, since Newton's method would trust a slope that may change at once.
                if span + 1 < spans.end && self.findings[span + 1].is_none() && !checker.path.frame.polyline {
                    self.spline.place_knot(&checker.path, span + 1);
                }
                let verdict = checker.check_span(&self.spline, span, true)?;
                (self.ratios[span], self.findings[span]) =
                    (verdict.ratio, Some(Worst::of(checker.verifier, &verdict)));
            }
        }
        Ok(())
    }

    /// The runs of spans that fail, with their neighbours.
    fn runs_to_repair(&self) -> Result<Vec<Range<usize>>> {
        let (degree, count) = (self.spline.degree, self.spline.points.len());
        let mut runs: Vec<Range<usize>> = Vec::new();
        for span in (degree..count).filter(|&span| self.ratios[span] > 1.0) {
            let run = (span.saturating_sub(NEIGHBOURS)).max(degree)..(span + 1 + NEIGHBOURS).min(count);
            match runs.last_mut() {
                Some(last) if last.end >= run.start => last.end = run.end,
                _ => try_push(&mut runs, run)?,
            }
        }
        Ok(runs)
    }

    /// The new breaks of a run in this round of repair, its two ends included.
    fn repaired_breaks(&self, path: &Stretch, run: &Range<usize>, round: usize) -> Result<Vec<(f64, Place)>> {
        let spline = &self.spline;
        // A failing span's least need rises from 1 to 2, late and steeply, so that gentle repairs get their chance.
        let least = 1.0 + (round as f64 / HALVING_ROUND as f64).powi(4).min(1.0);
        let ratios = &self.ratios[run.clone()];
        // A polyline's long straights hold beside their short fillets, since it has no sparse gap: none is overbearing.
        let overbearing = match path.frame.polyline {
            true => None,
            false => knots::overbearing_needs(&spline.knots[run.start..=run.end], ratios)?,
        };
        let needs =
            overbearing.map_or_else(|| knots::repair_needs(spline.degree, ratios, self.aim, least), Ok)?;
        let fewest = run.len() + usize::from(round % GROWTH_PERIOD == GROWTH_PERIOD - 1);
        let inner = knots::equidistributed(&spline.knots[run.start..], &needs, fewest)?;
        self.breaks(path, [run.start, run.end].map(|knot| (spline.knots[knot], spline.places[knot])), &inner)
    }

    /// Places the knots anew around each failing span, with more if they are needed, and fits there.
    fn repair(&mut self, checker: &mut Checker, round: usize) -> Result<()> {
        let path = &checker.path;
        let (old, degree, count) = (&self.spline, self.spline.degree, self.spline.points.len());
        let runs = self.runs_to_repair()?;
        // The new spline's breaks; the runs of old spans that it keeps, each with its new first span; and the points to fit.
        // Break i starts span `degree` + i, whose points are i to i + `degree`.
        let mut breaks = try_with_capacity(count)?;
        let mut kept: Vec<(Range<usize>, usize)> = try_with_capacity(runs.len() + 1)?;
        let mut changed: Vec<Range<usize>> = try_with_capacity(runs.len())?;
        let mut keep = |breaks: &mut Vec<(f64, Place)>, mut spans: Range<usize>| {
            kept.push((spans.clone(), degree + breaks.len()));
            spans.try_for_each(|span| try_push(breaks, (old.knots[span], old.places[span])))
        };
        let mut next = degree;
        for run in runs {
            keep(&mut breaks, next..run.start)?;
            let (repaired, first_point) = (self.repaired_breaks(path, &run, round)?, breaks.len());
            repaired[..repaired.len() - 1].iter().try_for_each(|&start| try_push(&mut breaks, start))?;
            let points = first_point.saturating_sub(REACH)..degree + breaks.len() + REACH;
            match changed.last_mut() {
                // Runs so close that they would move the same spans are fitted together.
                Some(last) if last.end + degree > points.start => last.end = points.end,
                _ => changed.push(points),
            }
            next = run.end;
        }
        keep(&mut breaks, next..count)?;
        try_push(&mut breaks, (old.knots[count], old.places[count]))?;
        self.check_size(checker, breaks.len())?;
        if breaks.len() <= self.fewest_spans() {
            // Rounding has merged knots that the ends need. The next round asks for more.
            return Ok(());
        }
        // The new points start on the path. Beside a sparse gap the weights leave the solve few digits, too few to
        // bring them from a distant node. `fit_on` can be rougher, since what it leaves wrong is repaired here.
        let mut spline = Spline::on_breaks(degree, &breaks, |place| path.at(place).0)?;
        let mut ratios = try_collect(spline.points.iter().map(|_| 0.0))?;
        let mut findings = try_collect(spline.points.iter().map(|_| None))?;
        for (was, span) in kept.into_iter().flat_map(|(spans, first)| spans.zip(first..)) {
            spline.points[span - degree..=span].copy_from_slice(&old.points[was - degree..=was]);
            (ratios[span], findings[span]) = (self.ratios[was], self.findings[was]);
        }
        spline.impose(&self.ends);
        (self.spline, self.ratios, self.findings) = (spline, ratios, findings);
        changed.into_iter().try_for_each(|points| self.refit(checker, points))
    }
}
