//! Adds up what the check found in the spans that were released.

use super::span::Verifier;
use super::verdict::{Verdict, angle_of};
use crate::memory::{try_collect, try_with_capacity};
use crate::path::{Frame, Path, WIDE};
use crate::{ChannelReport, Report, Result};
use std::mem::take;

/// The worst that any span showed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Worst {
    farthest: (f64, f64),
    turn: f64,
    /// For the point and each channel, the distance as a share of what was allowed.
    ratios: [f64; WIDE],
}

impl Worst {
    /// Of the span that `verifier` checked last.
    pub fn of(verifier: &Verifier, verdict: &Verdict) -> Self {
        Self { farthest: verdict.farthest, turn: verdict.turn, ratios: verifier.ratios }
    }

    pub fn with(mut self, other: Self) -> Self {
        if other.farthest.0 > self.farthest.0 {
            self.farthest = other.farthest;
        }
        self.turn = self.turn.max(other.turn);
        self.ratios
            .iter_mut()
            .zip(other.ratios)
            .for_each(|(own, other)| *own = if other > *own { other } else { *own });
        self
    }
}

#[derive(Default)]
pub(crate) struct Tally {
    pub worst: Worst,
    /// By sample; NaN for one that has no node. Empty unless the caller wants them.
    parameters: Vec<f64>,
}

impl Tally {
    /// Counts the span that `verifier` checked last, which runs between these two knots.
    pub fn add(&mut self, verifier: &Verifier, verdict: &Verdict, [start, end]: [f64; 2]) -> Result<()> {
        self.worst = self.worst.with(Worst::of(verifier, verdict));
        for &(sample, u) in &verifier.feet {
            if sample >= self.parameters.len() {
                self.parameters.try_reserve(sample + 1 - self.parameters.len())?;
                self.parameters.resize(sample + 1, f64::NAN);
            }
            // A sample at a joint has its parameter already, and later spans may start there too.
            if u == 0.0 && !self.parameters[sample].is_nan() {
                continue;
            }
            self.parameters[sample] = if u < 1.0 { (start + u * (end - start)).min(end) } else { end };
        }
        Ok(())
    }

    /// Its state, to go back to if the next spans are not kept.
    pub fn mark(&self) -> (Worst, usize) {
        (self.worst, self.parameters.len())
    }

    pub fn go_back(&mut self, (worst, samples): (Worst, usize)) {
        self.worst = worst;
        self.parameters.truncate(samples);
    }

    /// Completes a report that has its sample count, in the caller's units. Each of the `returns` is a
    /// sample that shares an earlier one's place.
    pub fn finish(
        &mut self,
        frame: &Frame,
        path: &mut Path,
        returns: &[[usize; 2]],
        report: &mut Report,
    ) -> Result<()> {
        let Worst { farthest, turn, ratios } = self.worst;
        let thinned =
            path.thinned.map_or(0.0, |offset| (ratios[0] * frame.tolerance + offset).min(frame.tolerance));
        report.max_distance = farthest.0.max(thinned) / frame.scales[0];
        report.max_distance_sample = (farthest.1 as usize).min(report.sample_count - 1);
        report.max_angle = angle_of(turn);
        let mut groups = (0..frame.group_count::<WIDE>()).map(|group| {
            let mut sparse_gaps = take(&mut path.accuracy.records[group].sparse_gaps);
            if let Some(run) = sparse_gaps.last_mut() {
                // The gap that closes a loop ends at no sample of its own.
                run.last_sample = run.last_sample.min(report.sample_count - 1);
            }
            ChannelReport { deviation: path.accuracy.deviation(frame, group, ratios[group]), sparse_gaps }
        });
        let (point, channels) = (groups.next().unwrap_or_default(), try_collect(groups)?);
        (report.deviation, report.sparse_gaps, report.channels) =
            (point.deviation, point.sparse_gaps, channels);
        if frame.keeps_parameters {
            report.parameters = self.all_parameters(report.sample_count, returns)?;
            report.parameters.iter_mut().for_each(|parameter| *parameter /= frame.scales[0]);
        }
        Ok(())
    }

    /// A sample with no node of its own repeats the one before.
    fn all_parameters(&self, count: usize, returns: &[[usize; 2]]) -> Result<Vec<f64>> {
        let (mut parameters, mut returns, mut furthest) =
            (try_with_capacity(count)?, returns.iter().peekable(), 0.0_f64);
        for sample in 0..count {
            let earlier = returns.next_if(|pair| pair[0] == sample).map(|pair| parameters[pair[1]]);
            let own = self.parameters.get(sample).copied().filter(|parameter| !parameter.is_nan());
            furthest = furthest.max(own.unwrap_or(0.0));
            parameters.push(earlier.or(own).unwrap_or(furthest));
        }
        Ok(parameters)
    }
}
