//! Chou, "Achieving High Data Reduction with Integral Cubic B-Splines" (NASA CR-177628): the longest
//! runs of samples that one Bézier cubic fits, joined G1.

mod cubics;

use super::draft::{Draft, Spline};
use super::parameters::{assign, derivatives};
use super::samples::Samples;
use crate::Result;
use crate::geometry::bezier::Bezier;
use crate::geometry::projection::{jet, project};
use crate::geometry::segment::lerp;
use crate::geometry::vector::{Vector, direction, length, unit};
use crate::memory::{try_collect, try_with_capacity};
use crate::monitor::Monitor;
use crate::options::{Parametrisation, Weighting};
use cubics::{Cubic, Ends};
use std::iter::repeat_n;

/// Share of the tolerance within which points are coplanar. Below it equation 3 would divide noise by
/// noise, and ignoring it costs the fit nothing.
const FLAT_SHARE: f64 = 1e-3;

/// Steps in the first run tried, at least. The paper starts from all that are left, which makes a long
/// trace's time quadratic.
const FIRST_TRIAL: usize = 512;

pub(super) fn fit(samples: &Samples, weighting: Weighting, monitor: &mut Monitor) -> Result<Draft> {
    let lengths = assign(samples, Parametrisation::Chord, monitor)?;
    let tangents = try_collect((0..samples.len()).map(|index| {
        // Where the path turns straight back the estimate is zero, and any direction is as good.
        let step = samples.step(samples.steps_around(index)[0].unwrap_or(0));
        derivatives(samples, &lengths, index).map(|derivative| unit(derivative).unwrap_or(direction(step)))
    }))?;
    let problem = Problem { samples, lengths, tangents, weighting };

    let (mut spline, mut parameters) =
        (Spline::start(3, samples[0].point)?, try_with_capacity(samples.len())?);
    parameters.push(0.0);
    let (mut first, mut trial, mut accepted, mut projected) = (0, FIRST_TRIAL, 0, 0);
    for stop in samples.stops()? {
        while first < stop {
            let (last, piece) = problem.longest_run(first, stop, trial, monitor)?;
            let (start, end) = (problem.lengths[first], problem.lengths[last]);
            parameters.extend(piece.parameters.iter().map(|&u| lerp(start, end, u)).chain([end]));
            spline.append(&piece.cubic.points()[1..], end, false)?;
            accepted += piece.accepted;
            projected += piece.parameters.len() - piece.accepted;
            (first, trial) = (last, FIRST_TRIAL.max(2 * (last - first)));
        }
    }
    let acceptance_ratio = Some(accepted as f64 / projected.max(1) as f64);
    Ok(Draft { acceptance_ratio, ..Draft::new(spline, parameters) })
}

struct Problem<'a> {
    samples: &'a Samples,
    /// Along the samples' polygon.
    lengths: Vec<f64>,
    /// On arriving and on leaving.
    tangents: Vec<[Vector<3>; 2]>,
    weighting: Weighting,
}

/// A fitting curve that holds its run.
struct Piece {
    cubic: Bezier<Vector<3>>,
    /// Of the inner samples.
    parameters: Vec<f64>,
    /// How many of them passed the quick acceptance test.
    accepted: usize,
}

impl Problem<'_> {
    /// Section 1: enlarge a run that fits and reduce one that does not.
    fn longest_run(
        &self,
        first: usize,
        stop: usize,
        trial: usize,
        monitor: &mut Monitor,
    ) -> Result<(usize, Piece)> {
        let cubic = self.bezier(first, first + 1, self.plain_arms(first, first + 1));
        let (mut holds, mut piece) = (first + 1, Piece { cubic, parameters: Vec::new(), accepted: 0 });
        let (mut fails, mut last) = (stop + 1, stop.min(first + trial));
        while fails - holds > 1 {
            monitor.report(self.samples[first].source)?;
            match self.fit_run(first, last)? {
                Some(longer) => (holds, piece) = (last, longer),
                None => fails = last,
            }
            last = if fails > stop { stop.min(2 * holds - first) } else { holds.midpoint(fails) };
        }
        Ok((holds, piece))
    }

    /// Steps 3 to 5.
    fn fit_run(&self, first: usize, last: usize) -> Result<Option<Piece>> {
        let Some(cubics) = self.interpolation_cubics(first, last)? else {
            return Ok(None);
        };
        let arms = [0, 1].map(|end| self.mean_arm(&cubics, end).unwrap_or(self.plain_arms(first, last)[end]));
        let mut piece = Piece {
            cubic: self.bezier(first, last, arms),
            parameters: try_with_capacity(cubics.len())?,
            accepted: 0,
        };
        let (derivatives, tolerance, mut reached) = (piece.cubic.derivatives(), self.samples.tolerance, 0.0);
        for (index, own) in (first + 1..).zip(&cubics) {
            // Equation 8.
            let bound = |own: &Cubic| {
                own.miss
                    + (0..2).map(|end| (own.arms[end] - arms[end]).abs() * own.influence[end]).sum::<f64>()
            };
            if let Some(own) = own.filter(|own| own.parameter >= reached && bound(own) <= tolerance) {
                reached = own.parameter;
                piece.accepted += 1;
            } else {
                let along =
                    (self.lengths[index] - self.lengths[first]) / (self.lengths[last] - self.lengths[first]);
                let guess = own.map_or(along, |own| own.parameter);
                let (foot, distance) =
                    project(&|u| jet(&derivatives, u), self.samples[index].point, guess, [reached, 1.0]);
                if distance > tolerance {
                    return Ok(None);
                }
                reached = foot;
            }
            piece.parameters.push(reached);
        }
        Ok(Some(piece))
    }

    /// Each inner sample's interpolation cubic, if it has one; or `None` on a quick rejection.
    fn interpolation_cubics(&self, first: usize, last: usize) -> Result<Option<Vec<Option<Cubic>>>> {
        let (samples, run_length) = (self.samples, self.lengths[last] - self.lengths[first]);
        let points = [samples[first].point, samples[last].point];
        let flat = (FLAT_SHARE * samples.tolerance).max(samples.rounding);
        let ends = Ends::new(points, [self.tangents[first][1], self.tangents[last][0]], flat);
        // The paper's 10⁻² at a tolerance of 10⁻⁴, made independent of the unit: an arm's error slides
        // a point along the curve, which moves it off the curve only by its square.
        let limit = (samples.tolerance * samples.length).sqrt();
        let (mut lowest, mut highest, mut reference) = ([0.0_f64; 2], [0.0_f64; 2], None);

        let mut cubics = try_collect(repeat_n(None, last - first - 1))?;
        let (middle, plain) = (first.midpoint(last), self.plain_arms(first, last));
        let mut neighbour = plain;
        // Outwards from the middle, where the roots are best separated.
        for index in (middle..last).chain((first + 1..middle).rev()) {
            if index + 1 == middle {
                neighbour = reference.unwrap_or(plain);
            }
            // Section 3: of several roots, the one most like its neighbour's.
            let unlike =
                |cubic: &Cubic| (cubic.arms[0] - neighbour[0]).abs() + (cubic.arms[1] - neighbour[1]).abs();
            let found = (ends.cubics(samples[index].point, self.tangents[index][0]))
                .filter(|cubic| cubic.arms[0].max(cubic.arms[1]) <= run_length)
                .min_by(|a, b| unlike(a).total_cmp(&unlike(b)));
            let Some(cubic) = found else { continue };
            (cubics[index - first - 1], neighbour) = (found, cubic.arms);

            // Section 4, with the arms measured from the first cubic's.
            let reference = *reference.get_or_insert(cubic.arms);
            for end in 0..2 {
                let weighted = self.weight(&cubic, end) * (cubic.arms[end] - reference[end]);
                (lowest[end], highest[end]) = (lowest[end].min(weighted), highest[end].max(weighted));
                if highest[end] - lowest[end] > limit {
                    return Ok(None);
                }
            }
        }
        Ok(Some(cubics))
    }

    fn weight(&self, cubic: &Cubic, end: usize) -> f64 {
        if self.weighting == Weighting::Bernstein { cubic.influence[end] } else { 1.0 }
    }

    /// Equation 7, if any sample takes part.
    fn mean_arm(&self, cubics: &[Option<Cubic>], end: usize) -> Option<f64> {
        let cubics = cubics.iter().flatten();
        if self.weighting == Weighting::Extremes {
            let arms = cubics.map(|cubic| cubic.arms[end]);
            return Some(arms.clone().reduce(f64::min)?.midpoint(arms.reduce(f64::max)?));
        }
        let total = cubics.clone().map(|cubic| self.weight(cubic, end)).sum::<f64>();
        (total > 0.0)
            .then(|| cubics.map(|cubic| self.weight(cubic, end) * cubic.arms[end]).sum::<f64>() / total)
    }

    /// The arms for a run with no interpolation cubic: those of a circle's arc, or of a straight line.
    fn plain_arms(&self, first: usize, last: usize) -> [f64; 2] {
        let chord = self.samples[last].point - self.samples[first].point;
        let cosine = (self.tangents[first][1] + self.tangents[last][0]).dot(&direction(chord)) / 2.0;
        [length(chord) / (1.5 * (1.0 + cosine.max(0.0))); 2]
    }

    /// Equation 1.
    fn bezier(&self, first: usize, last: usize, arms: [f64; 2]) -> Bezier<Vector<3>> {
        let (start, end) = (self.samples[first].point, self.samples[last].point);
        Bezier::new(&[
            start,
            start + self.tangents[first][1] * arms[0],
            end - self.tangents[last][0] * arms[1],
            end,
        ])
    }
}
