//! Saux and Daniel, "Estimating Criteria for Fitting B-spline Curves": least squares, with Hoschek's
//! parameter correction and a bisection on the number of control points.

use super::draft::{Draft, Spline};
use super::least_squares::{Row, solve};
use super::parameters::assign;
use super::samples::Samples;
use crate::geometry::bezier::Bezier;
use crate::geometry::projection::project;
use crate::geometry::segment::{distance_to_segment, lerp};
use crate::geometry::vector::length;
use crate::memory::{try_collect, try_copy, try_push};
use crate::monitor::Monitor;
use crate::options::{Criterion, KnotPlacement};
use crate::spline::basis::{basis, find_span};
use crate::{Curve, Error, ErrorKind, Input, Options, Result};

/// Fits on one knot vector when parameters are corrected. The correction converges slowly, and time
/// grows in proportion.
const CORRECTIONS: usize = 16;

/// Times that a failing span is halved: enough to bring any span down to the rounding of its knots.
const MAX_HALVINGS: usize = 64;

pub(super) fn fit(samples: &Samples, options: &Options, monitor: &mut Monitor) -> Result<Draft> {
    let parameters = assign(samples, options.classic.parametrisation, monitor)?;
    let problem = Problem { samples, options, parameters };
    let most = samples.len().max(4);
    let (mut fails, mut holds, mut best) = (3, most + 1, None);
    while holds - fails > 1 {
        let count = fails.midpoint(holds);
        let fits = if options.classic.parameter_correction { CORRECTIONS } else { 1 };
        match problem.attempt(&problem.knots(count)?, fits, monitor)? {
            Ok(draft) => (holds, best) = (count, Some(draft)),
            Err(_) => fails = count,
        }
        monitor.report(most - (holds - fails).min(most))?;
    }
    if let Some(draft) = best {
        return Ok(draft);
    }

    // Not in the paper: where a control point for each sample is too few, halve the spans that fail.
    let (mut knots, mut stuck) = (problem.knots(most)?, 0.0);
    for _ in 0..MAX_HALVINGS {
        let spans = match problem.attempt(&knots, 1, monitor)? {
            Ok(draft) => return Ok(draft),
            Err(spans) => spans,
        };
        let middles = spans.iter().filter_map(|&span| {
            let middle = knots[span].midpoint(knots[span + 1]);
            (knots[span] < middle && middle < knots[span + 1]).then_some(middle)
        });
        stuck = spans.first().map_or(stuck, |&span| knots[span]);
        let mut finer = try_collect(knots.iter().copied().chain(middles))?;
        if finer.len() == knots.len() || finer.len() - 4 > options.max_control_points.max(most) {
            let kind =
                if finer.len() == knots.len() { ErrorKind::CannotFit } else { ErrorKind::ControlPointLimit };
            return Err(problem.failure(kind, stuck));
        }
        finer.sort_unstable_by(f64::total_cmp);
        knots = finer;
    }
    Err(problem.failure(ErrorKind::CannotFit, stuck))
}

struct Problem<'a> {
    samples: &'a Samples,
    options: &'a Options,
    /// Before any correction.
    parameters: Vec<f64>,
}

impl Problem<'_> {
    fn knots(&self, count: usize) -> Result<Vec<f64>> {
        let (last, end) = (self.samples.last(), self.parameters[self.samples.last()]);
        // The parameters resampled to one for each control point.
        let site = |index: usize| {
            let place = (index * last) as f64 / (count - 1) as f64;
            lerp(self.parameters[place as usize], self.parameters[place as usize + 1], place.fract())
        };
        let inner = (1..count - 3).map(|index| match self.options.classic.knot_placement {
            KnotPlacement::Uniform => end * (index as f64 / (count - 3) as f64),
            KnotPlacement::DeBoor => (site(index) + site(index + 1) + site(index + 2)) / 3.0,
        });
        try_collect([0.0; 4].into_iter().chain(inner).chain([end; 4]))
    }

    /// Fits up to `fits` times, correcting the parameters in between: the first curve that meets the
    /// criterion, or the spans where the last did not.
    fn attempt(
        &self,
        knots: &[f64],
        fits: usize,
        monitor: &mut Monitor,
    ) -> Result<std::result::Result<Draft, Vec<usize>>> {
        let (mut parameters, mut failures) = (try_copy(&self.parameters)?, Vec::new());
        let criterion = self.options.classic.criterion;
        for later in (0..fits).rev() {
            monitor.poll()?;
            let Some(spline) = self.least_squares(knots, &parameters)? else { break };
            let curve = spline.to_curve(self.options.dimension, 1.0)?;
            let (feet, furthest) = self.feet(&curve, &parameters)?;
            if furthest <= self.samples.tolerance || later == 0 {
                let judged = if criterion == Criterion::Local { &feet } else { &parameters };
                failures = self.failing_spans(&curve, judged)?;
                if failures.is_empty() {
                    return Ok(Ok(Draft::new(spline, try_copy(judged)?)));
                }
            }
            parameters = feet;
        }
        Ok(Err(failures))
    }

    /// The ends are held. A control point with no sample near it is given the polygon's point at its
    /// Greville abscissa instead, so the system is never singular.
    fn least_squares(&self, knots: &[f64], parameters: &[f64]) -> Result<Option<Spline>> {
        let (samples, count) = (self.samples, knots.len() - 4);
        let greville = |index: usize| (knots[index + 1] + knots[index + 2] + knots[index + 3]) / 3.0;
        let fillers = (1..count - 1).filter_map(|index| {
            let (site, low) = (greville(index), greville(index - 1).midpoint(greville(index)));
            let next = parameters.partition_point(|&at| at <= low).clamp(1, samples.last());
            let share = (site - parameters[next - 1]) / (parameters[next] - parameters[next - 1]);
            let is_lonely = parameters[next] > site.midpoint(greville(index + 1));
            is_lonely.then(|| (site, lerp(samples[next - 1].point, samples[next].point, share)))
        });
        let data = parameters.iter().zip(samples.iter()).map(|(&at, sample)| (at, sample.point));
        let observations = data.chain(fillers).map(|(at, point)| {
            let span = find_span(knots, 3, at);
            let weights = basis(knots, 3, span, at);
            (
                Row { first: span as isize - 3, weights: std::array::from_fn(|index| weights[index]) },
                point,
                1.0,
            )
        });
        let ends = [(0, samples[0].point), (count - 1, samples[samples.last()].point)];
        let Some(points) = solve(count, false, ends.into_iter(), observations)? else {
            return Ok(None);
        };
        Ok(Some(Spline { degree: 3, knots: try_copy(knots)?, points, period: None }))
    }

    /// Hoschek's correction: each sample's foot on the curve, in order, and the largest distance.
    fn feet(&self, curve: &Curve, parameters: &[f64]) -> Result<(Vec<f64>, f64)> {
        let (mut feet, mut furthest) = (try_copy(parameters)?, 0.0_f64);
        for index in 1..self.samples.last() {
            // No further than the next span's end, or a sample could settle on another branch.
            let range = [feet[index - 1], curve.knots[curve.span_at(feet[index].max(feet[index - 1])) + 2]];
            let (foot, distance) = project(&|t| curve.jet(t), self.samples[index].point, feet[index], range);
            (feet[index], furthest) = (foot, furthest.max(distance));
        }
        Ok((feet, furthest))
    }

    /// Both criteria bound an arc between two samples by its Bézier control points: the band by their
    /// distance from the segment's own, the local one by their distance from the segment.
    fn failing_spans(&self, curve: &Curve, parameters: &[f64]) -> Result<Vec<usize>> {
        let (samples, mut failures) = (self.samples, Vec::new());
        let at = |t: f64| {
            let [point, velocity, _] = curve.jet(t);
            [point, velocity]
        };
        for step in 0..samples.last() {
            let (from, to) = (samples[step].point, samples[step + 1].point);
            let (start, end) = (parameters[step], parameters[step + 1]);
            let limit = samples.tolerance + self.bulge(step);
            for span in curve.span_at(start)..=curve.span_at(end) {
                let (low, high) = (start.max(curve.knots[span]), end.min(curve.knots[span + 1]));
                let arc = Bezier::hermite(at(low), at(high), high - low);
                let hull = arc.points();
                let distance = |index: usize| match self.options.classic.criterion {
                    Criterion::Band if end > start => {
                        let share = (lerp(low, high, index as f64 / 3.0) - start) / (end - start);
                        length(hull[index] - lerp(from, to, share))
                    }
                    _ => distance_to_segment(hull[index], from, to),
                };
                let holds = (0..4).all(|index| distance(index) <= limit)
                    && (high < end || length(arc.end() - to) <= samples.tolerance);
                if !holds && failures.last() != Some(&span) {
                    try_push(&mut failures, span)?;
                }
            }
        }
        Ok(failures)
    }

    /// How far a smooth path may itself stand off a step: twice a circle's sagitta for the turn there.
    fn bulge(&self, step: usize) -> f64 {
        if self.options.input == Input::Polyline {
            return 0.0;
        }
        let turns = [step, step + 1].map(|index| self.samples.turn(index));
        let turn = turns.into_iter().filter(|&turn| turn <= self.options.corner_angle).fold(0.0, f64::max);
        length(self.samples.step(step)) * turn / 4.0
    }

    fn failure(&self, kind: ErrorKind, parameter: f64) -> Error {
        let index = self.parameters.partition_point(|&at| at < parameter).min(self.samples.last());
        let (sample, limit) = (self.samples[index].source, self.options.max_control_points);
        if kind == ErrorKind::ControlPointLimit {
            return Error::at(kind, sample, format_args!("the curve needs more than {limit} control points"));
        }
        Error::at(kind, sample, "no knots were found on which Saux and Daniel's criterion holds here")
    }
}
