//! Adds up what the check found in the spans that were released.

use super::span::{Verdict, Verifier, angle_of};
use crate::path::Frame;
use crate::{Report, Result};

#[derive(Default)]
pub(crate) struct Tally {
    farthest: (f64, f64),
    deviation: f64,
    /// `None` unless the caller wants them.
    parameters: Option<Vec<f64>>,
}

impl Tally {
    pub fn new(keep_parameters: bool) -> Self {
        Self { parameters: keep_parameters.then(Vec::new), ..Self::default() }
    }

    /// Counts the span that `verifier` checked last, which runs between these two knots.
    pub fn add(&mut self, verifier: &Verifier, verdict: &Verdict, [start, end]: [f64; 2]) -> Result<()> {
        if verdict.farthest.0 > self.farthest.0 {
            self.farthest = verdict.farthest;
        }
        self.deviation = self.deviation.max(verdict.deviation);
        let Some(parameters) = &mut self.parameters else {
            return Ok(());
        };
        for &(sample, u) in &verifier.feet {
            if u == 0.0 && sample + 1 == parameters.len() {
                continue;
            }
            // Merged samples share their node's parameter. A corner between two samples bears the
            // number of the next one, which then takes its place.
            let previous = parameters.last().copied().unwrap_or(start);
            parameters.try_reserve((sample + 1).saturating_sub(parameters.len()))?;
            parameters.resize(sample, previous);
            parameters.push(if u < 1.0 { (start + u * (end - start)).min(end) } else { end });
        }
        Ok(())
    }

    /// Completes a report that has its sample count, in the caller's units.
    pub fn finish(&mut self, frame: &Frame, report: &mut Report) -> Result<()> {
        report.max_distance = self.farthest.0 / frame.scales[0];
        report.max_distance_sample = (self.farthest.1 as usize).min(report.sample_count - 1);
        report.max_angle = angle_of(self.deviation);
        if let Some(mut parameters) = self.parameters.take() {
            parameters.try_reserve(report.sample_count.saturating_sub(parameters.len()))?;
            parameters.resize(report.sample_count, parameters.last().copied().unwrap_or(0.0));
            parameters.iter_mut().for_each(|parameter| *parameter /= frame.scales[0]);
            report.parameters = parameters;
        }
        Ok(())
    }
}
