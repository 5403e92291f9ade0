//! Chooses where to sample a function.
//!
//! A window slides over the samples. Where they do not lie on a cubic to a small share of the
//! tolerance, its widest step is halved and the window steps back. Only points decide: a tangent
//! that is wrong cannot hide a feature, and is dropped afterwards. Samples that are to guide
//! refinement need only lie on a cubic to a small share of their steps.

use super::evaluate::{Evaluate, evaluate_finite};
use super::table::{CUBIC_WINDOW, Table, Window};
use super::{corners, ends, seam};
use crate::geometry::segment::lerp;
use crate::geometry::vector::length_of;
use crate::monitor::Monitor;
use crate::{Error, ErrorKind, Input, Method, Options, Report, Result};

/// How closely to sample, in tolerances.
struct Grade {
    /// The most that a window may differ from its polynomial.
    roughness: f64,
    /// What is taken off the tolerance for the path between the samples. A cubic through smooth
    /// samples errs by less than the roughness, and beside a kink by several times it.
    margin: f64,
}

/// The first costs under 1% more control points. The others serve a function whose noise is above it.
const GRADES: [Grade; 3] = [
    Grade { roughness: 1.0 / 256.0, margin: 1.0 / 32.0 },
    Grade { roughness: 1.0 / 32.0, margin: 1.0 / 4.0 },
    Grade { roughness: 1.0 / 8.0, margin: 1.0 / 2.0 },
];

/// The roughness, as a share of its shortest step, with which a window can guide refinement. A circle's steps are
/// then 14° at most, so each gap is a graph over its chord.
const GUIDING_ROUGHNESS: f64 = 1.0 / 1024.0;

/// How far a true tangent may seem to stray over a step, in roughnesses of its window.
const STRAY_PER_ROUGHNESS: f64 = 4.0;

/// The most that a step may exceed its neighbour by. Beyond it, a window says little of the longer one.
const MAX_STEP_RATIO: f64 = 3.0;

/// How far a tangent may stray over a step, in margins. The interpolant moves by 8/27 of it at most.
const MAX_TANGENT_STRAY: f64 = 2.0;

/// Roughness, as a share of the largest coordinate, that is put down to the function's own rounding.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A window shorter than this many times the roughness allowed is rough only at a kink, or from noise.
const TINY_WINDOW: f64 = 64.0;

/// By how many the halvings in tiny windows may outnumber the others. A kink takes a few dozen; noise
/// that fails only some windows would go on for ever, yet never reach the parameter's last digit.
const MAX_TINY_HALVINGS: usize = 4096;

/// Evaluations between chances to cancel.
const POLL_INTERVAL: usize = 256;

/// A share of a step, within ±0.1, that never repeats: no period can hide in steps so shifted.
pub(super) fn jitter(index: usize) -> f64 {
    const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
    let scrambled = (index as u64).wrapping_mul(index as u64).wrapping_mul(GOLDEN);
    0.2 * (scrambled as f64 / u64::MAX as f64 - 0.5)
}

/// Samples one or more smooth stretches for a single fit.
pub(in crate::fitter) struct Sampler<'a> {
    options: &'a Options,
    window_size: usize,
    may_be_noisy: bool,
    /// Whether the samples need only guide refinement, and whether they are in fact too sparse to do without it.
    only_guides: bool,
    is_sparse: bool,
    grade: usize,
    /// Samples in the stretches that are finished.
    held: usize,
    dropped_tangents: usize,
}

enum Outcome {
    Resolved(Table),
    /// No parameters are close enough to resolve the function here.
    Rough(Error),
}

impl<'a> Sampler<'a> {
    /// Unless the function `may_be_noisy`, even its finest ripples are resolved.
    pub fn new(options: &'a Options, may_be_noisy: bool) -> Self {
        // Where only the samples or their polyline are held, the polyline itself must be close.
        let interpolated = options.method == Method::Default && options.input == Input::Smooth;
        let window_size = if interpolated { CUBIC_WINDOW } else { 3 };
        let (only_guides, is_sparse) = (false, false);
        Self {
            options,
            window_size,
            may_be_noisy,
            only_guides,
            is_sparse,
            grade: 0,
            held: 0,
            dropped_tangents: 0,
        }
    }

    /// A sampler that leaves the smooth parts of a function to refinement, if the options allow a refiner.
    pub fn guiding(options: &'a Options) -> Self {
        let sampler = Self::new(options, true);
        Self { only_guides: sampler.window_size == CUBIC_WINDOW, ..sampler }
    }

    /// Whether the samples do not vouch for the path between them.
    pub fn is_sparse(&self) -> bool {
        self.is_sparse
    }

    /// The options for the fit, whose tolerances leave a margin for the path between the samples.
    pub fn remaining_options(&self) -> Options {
        let mut remaining = self.options.clone();
        remaining.scale_tolerances(1.0 - GRADES[self.grade].margin);
        remaining
    }

    /// Adds that margin, and the tangents that were dropped, to the fit's report.
    pub fn complete(&self, report: &mut Report) {
        let (margin, dropped) = (GRADES[self.grade].margin, self.dropped_tangents);
        report.replaced_tangents += dropped;
        report.contradicted_tangents += dropped;
        report.missing_tangents = report.missing_tangents.saturating_sub(dropped);
        report.deviation += margin * self.options.tolerance;
        for (found, channel) in report.channels.iter_mut().zip(self.options.channels.iter()) {
            found.deviation += margin * channel.tolerance;
        }
    }

    /// Adds the samples that the seam between the last of these `stretches` and the first needs, if they make a loop.
    pub fn close(&self, stretches: &mut [Table], evaluate: Evaluate<'_>) -> Result<()> {
        match self.options.closed && self.window_size == CUBIC_WINDOW {
            true => seam::resolve(stretches, self.options, GRADES[self.grade].roughness, evaluate),
            false => Ok(()),
        }
    }

    /// Samples at the rising parameters `first_look`, and between them as needed.
    pub fn sample(
        &mut self,
        first_look: &[f64],
        evaluate: Evaluate<'_>,
        monitor: &mut Monitor,
    ) -> Result<Table> {
        let mut table = loop {
            match self.resolve(first_look, evaluate, monitor)? {
                Outcome::Resolved(table) => break table,
                Outcome::Rough(error) if self.grade + 1 == GRADES.len() => return Err(error),
                Outcome::Rough(_) => {
                    (self.grade, self.only_guides, self.is_sparse) = (self.grade + 1, false, false)
                }
            }
        };
        corners::snap(&mut table, self.options, evaluate)?;
        self.drop_stray_tangents(&mut table);
        if self.window_size == CUBIC_WINDOW && !self.is_sparse && !self.options.closed {
            ends::resolve(&mut table, self.options, evaluate)?;
        }
        self.held += table.len();
        Ok(table)
    }

    /// Every round adds a sample or moves on by one, and the sample limit bounds both.
    fn resolve(
        &mut self,
        first_look: &[f64],
        evaluate: Evaluate<'_>,
        monitor: &mut Monitor,
    ) -> Result<Outcome> {
        let (mut passed, mut waiting) = (Table::new(self.options), Table::new(self.options));
        let (mut unseen, mut tiny_halvings) = (first_look.iter().copied(), 0);
        loop {
            let count = passed.len() + waiting.len();
            let t = match self.step_to_halve(&passed, &mut tiny_halvings) {
                Some(row) => {
                    let (low, high) = (passed.parameter(row), passed.parameter(row + 1));
                    let middle = lerp(low, high, 0.5 + jitter(count));
                    if middle <= low
                        || middle >= high
                        || (self.may_be_noisy && tiny_halvings > MAX_TINY_HALVINGS)
                    {
                        return Ok(Outcome::Rough(self.rough(&passed)));
                    }
                    (row + 1..passed.len()).try_for_each(|_| passed.hand_to(&mut waiting))?;
                    middle
                }
                None if waiting.len() > 0 => {
                    waiting.hand_to(&mut passed)?;
                    continue;
                }
                None => match unseen.next() {
                    Some(t) => t,
                    None => return Ok(Outcome::Resolved(passed)),
                },
            };
            if self.held + count >= self.options.max_samples {
                let message = format_args!(
                    "at parameter {t}, more than {} samples are needed",
                    self.options.max_samples
                );
                return Err(Error::new(ErrorKind::SampleLimit, message));
            }
            if count.is_multiple_of(POLL_INTERVAL) {
                monitor.poll()?;
            }
            let (point, tangent) = passed.add(t)?;
            evaluate_finite(evaluate, t, point, tangent)?;
        }
    }

    /// The row that starts a step of the last window which is too long, if one is.
    fn step_to_halve(&mut self, table: &Table, tiny_halvings: &mut usize) -> Option<usize> {
        let first = table.len().checked_sub(self.window_size)?;
        let (window, steps) =
            (Window::new(table, first, self.window_size, self.options), self.window_size - 1);
        let uneven = (0..steps).find(|&step| {
            let shorter_neighbour = window.gap(step.max(1) - 1).min(window.gap((step + 1).min(steps - 1)));
            window.gap(step) > MAX_STEP_RATIO * shorter_neighbour
        });
        let (allowed, roughness) = (GRADES[self.grade].roughness, window.roughness());
        if uneven.is_some() || roughness <= allowed {
            return uneven.map(|step| first + step);
        }
        if self.only_guides && roughness <= GUIDING_ROUGHNESS * window.shortest_step() {
            self.is_sparse = true;
            return None;
        }
        let tiny = window.lengths()[steps] <= TINY_WINDOW * allowed;
        *tiny_halvings = tiny_halvings.saturating_add_signed(if tiny { 1 } else { -1 });
        (0..steps).max_by(|&a, &b| window.gap(a).total_cmp(&window.gap(b))).map(|step| first + step)
    }

    #[cold]
    fn rough(&self, table: &Table) -> Error {
        let first = table.len() - self.window_size;
        let (t, tolerance) = (table.parameter(first + self.window_size / 2), self.options.tolerance);
        let magnitude = length_of(table.point(first)[..self.options.dimension].iter().copied());
        if tolerance * GRADES[self.grade].roughness < ROUNDING * magnitude {
            let message =
                format_args!("at parameter {t}, the tolerance {tolerance:e} is lost in the point's rounding");
            return Error::new(ErrorKind::BelowRounding, message);
        }
        Error::new(
            ErrorKind::CannotFit,
            format_args!("at parameter {t}, the function jumps or is too noisy for the tolerance"),
        )
    }

    fn drop_stray_tangents(&mut self, table: &mut Table) {
        let Some(last_window) = table.len().checked_sub(CUBIC_WINDOW) else { return };
        for row in 0..table.len() {
            let first = row.saturating_sub(CUBIC_WINDOW / 2).min(last_window);
            let stray = table.tangent(row).map_or(0.0, |tangent| {
                let window = Window::new(table, first, CUBIC_WINDOW, self.options);
                let doubt = if self.is_sparse { STRAY_PER_ROUGHNESS * window.roughness() } else { 0.0 };
                window.tangent_stray(row - first, tangent) - doubt
            });
            if stray > MAX_TANGENT_STRAY * GRADES[self.grade].margin {
                table.forget_tangent(row);
                self.dropped_tangents += 1;
            }
        }
    }
}
