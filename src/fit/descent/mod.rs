//! Improves a region of a draft: its control points and the logarithms of its knot intervals.
//!
//! It minimises the largest distance across the path by damped Gauss-Newton steps with Lawson's reweighting. Most
//! of the gain comes from sliding to a better speed. A small slide changes the error far less than a move across the
//! path does, so the minimum lies far along a narrow, curved valley. Sliding has its own damping, and a step that has
//! left the valley floor is followed by *correctors*, further steps with the sliding all but frozen, before it is
//! judged. Speeds and angles near their limits, in their *margins*, are pushed back by penalties.

pub(super) mod places;
pub(super) mod plain;
mod probes;
mod region;
mod span;
mod system;

use super::checker::Checker;
use super::draft::{Control, Draft};
use crate::Result;
use probes::{Probes, Reading};
use region::Region;
use std::ops::Range;
use system::System;

/// The damping is the squared tolerances that sliding by a span's length costs. It starts at the first on a
/// smooth path, and at the second on a polyline, where sliding gains little.
const FIRST_DAMPING: [f64; 2] = [40.0, 1000.0];

/// The damping below which steps overshoot.
const LEAST_DAMPING: f64 = 3.0;

/// The factors by which the damping falls after a good step, which also lengthens a shortened step, and rises after a
/// bad one.
const EASING: f64 = 3.0;
const STIFFENING: f64 = 10.0;

/// The factor by which a step is shortened after a bad one.
const SHORTENING: f64 = 0.4;

/// Correctors after one step, at most, and how many times more they are damped.
const CORRECTORS: usize = 2;
const CORRECTOR_DAMPING: f64 = 300.0;

/// A step that leaves more than this share of the weighted error is worth a corrector.
const WORTH_CORRECTING: f64 = 0.9;

/// A corrector that leaves less than this share of the weighted error is worth another.
const WORTH_ANOTHER: f64 = 0.5;

/// The ratio above which a region is taken to be simply off the path, and is first pulled back onto it.
const FAR_OFF: f64 = 6.0;

/// The damping of that step, which all but stops the sliding.
const PULLING_DAMPING: f64 = 3e5;

#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// The ratio at the probes that is good enough.
    pub ratio: f64,
    pub steps: usize,
    /// Whether to carry on with the weights and damping of the last descent, which had the same region.
    pub resume: bool,
    /// Whether to stop as soon as the ratio looks out of reach.
    pub give_up: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Outcome {
    /// The worst ratio at the probes.
    pub ratio: f64,
    pub steps: usize,
}

#[derive(Default)]
pub(super) struct Descent<const N: usize> {
    probes: Probes,
    system: System,
    saved: Vec<Control<N>>,
    damping: f64,
    /// The share of a step that is taken.
    step_scale: f64,
}

impl<const N: usize> Descent<N> {
    /// Moves these control points, and the knots among them, towards the goal.
    pub fn run(
        &mut self,
        checker: &Checker,
        draft: &mut Draft<N>,
        points: Range<usize>,
        goal: Goal,
    ) -> Result<Outcome> {
        let spans = draft.spans_of(points.clone());
        draft.controls[spans.clone()].iter_mut().for_each(|control| control.checked = None);
        let path = &checker.path;
        let region = &mut Region { path, speeds: checker.speeds, draft, points, spans };
        if !goal.resume {
            self.probes.even_weights(region)?;
            (self.damping, self.step_scale) = (FIRST_DAMPING[usize::from(path.frame.polyline)], 1.0);
        }
        let mut reading = self.read(region)?;
        if reading.ratio > FAR_OFF && !goal.resume && goal.steps > 0 {
            self.save(region)?;
            reading = self.try_step(region, reading, PULLING_DAMPING, 0)?.0;
        }
        let mut steps = 0;
        while reading.ratio > goal.ratio && steps < goal.steps {
            if steps > 0 || goal.resume {
                reading.error = self.probes.reweigh(path.frame.level);
            }
            self.save(region)?;
            let (next, better) = self.try_step(
                region,
                reading,
                self.damping,
                // Sliding gains little on a polyline.
                if path.frame.polyline { 0 } else { CORRECTORS },
            )?;
            self.damping =
                if better { (self.damping / EASING).max(LEAST_DAMPING) } else { self.damping * STIFFENING };
            // Damping hardly holds back a move across the path. A step that ran into a margin must be shorter too.
            self.step_scale =
                if better { (self.step_scale * EASING).min(1.0) } else { self.step_scale * SHORTENING };
            steps += 1;
            // The weighted mean error is a squared ratio, and a floor under the largest whatever the weights
            // become: only roughly so with channels or penalties. See where it would end if it kept falling at this
            // rate.
            let (before, after) = (reading.error, next.error);
            reading = next;
            let projected = after * libm::pow(after / before, (goal.steps - steps) as f64);
            if goal.give_up && better && steps > 1 && projected > goal.ratio * goal.ratio {
                break;
            }
        }
        Ok(Outcome { ratio: reading.ratio, steps })
    }

    fn read(&mut self, region: &mut Region<N>) -> Result<Reading> {
        places::follow(region.path, region.draft, region.spans.clone());
        self.probes.read(region)
    }

    fn save(&mut self, region: &Region<N>) -> Result<()> {
        let controls = &region.draft.controls[region.points.start..region.spans.end];
        self.saved.clear();
        self.saved.try_reserve(controls.len())?;
        self.saved.extend_from_slice(controls);
        Ok(())
    }

    /// Takes a step and its correctors, and keeps them if they lower the weighted error.
    fn try_step(
        &mut self,
        region: &mut Region<N>,
        before: Reading,
        damping: f64,
        correctors: usize,
    ) -> Result<(Reading, bool)> {
        let mut reading = Reading { error: f64::INFINITY, ..before };
        for round in 0..=correctors {
            let damping = if round == 0 { damping } else { damping * CORRECTOR_DAMPING };
            if reading.error < WORTH_CORRECTING * before.error
                || !self.system.step(region, &self.probes, damping, self.step_scale)?
            {
                break;
            }
            let last = std::mem::replace(&mut reading, self.read(region)?);
            if reading.error > WORTH_ANOTHER * last.error {
                break;
            }
        }
        if reading.error < before.error {
            return Ok((reading, true));
        }
        region.draft.controls[region.points.start..region.spans.end].copy_from_slice(&self.saved);
        Ok((self.probes.read(region)?, false))
    }
}
