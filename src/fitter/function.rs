//! Fitting a function.
//!
//! The `sampler` finds its corners and its way, and the `solver` then serves as the refiner of those samples. Where
//! refinement cannot vouch for the path, as with noise, or where the options take no refiner, the sampler goes on until
//! the samples vouch for it by themselves.

mod corners;
mod ends;
mod evaluate;
mod sampler;
mod seam;
mod solver;
mod table;

pub(super) use evaluate::Evaluate;
pub(super) use sampler::Sampler;
pub(super) use table::Table;

use super::Fitter;
use super::run::Run;
use crate::geometry::segment::lerp;
use crate::memory::try_collect;
use crate::options::MAX_WIDTH;
use crate::path::{Caller, Frame};
use crate::samples::Mark;
use crate::{Curve, Error, ErrorKind, Input, Options, Result};
use sampler::jitter;
use solver::Solver;
use std::fmt::Display;

/// Steps of the first, blind look at a function. A feature that lies wholly within one can be missed.
const FIRST_STEPS: usize = 256;

/// The least interval, as a share of its larger end: room for those steps, and to halve them a few times.
const LEAST_INTERVAL: f64 = 32.0 * FIRST_STEPS as f64 * f64::EPSILON;

impl Fitter {
    /// Fits the path that `function` takes from `start` to the larger `end`, within the tolerance
    /// of the function itself.
    ///
    /// `function(t, point, tangent)` fills `point` with the coordinates and then the channels' values. It may fill
    /// `tangent` with the direction of travel, of any length, or leave it zero. It is called in no
    /// particular order, first at 257 uneven steps and then wherever the path is not yet resolved,
    /// so only a feature narrower than a 200th of the interval can go unseen. Kinks and cusps are
    /// fine; a jump, or noise above an eighth of the tolerance, is [`ErrorKind::CannotFit`].
    ///
    /// The curve has its own parameter, close to arc length, unless it is to
    /// [keep the function's](Options::set_given_parameters). Surface channels and samples' own tolerances
    /// are [`ErrorKind::Unsupported`].
    pub fn fit_function<E: Display>(
        &mut self,
        start: f64,
        end: f64,
        mut function: impl FnMut(f64, &mut [f64], &mut [f64]) -> std::result::Result<(), E>,
    ) -> Result<Curve> {
        self.check_idle()?;
        if !(end - start).is_finite() {
            return Err(Error::new(
                ErrorKind::NotFinite,
                format_args!("the interval from {start} to {end} is not finite"),
            ));
        }
        if end - start <= (LEAST_INTERVAL * start.abs().max(end.abs())).max(f64::MIN_POSITIVE) {
            let message =
                format_args!("the interval is from {start} to {end}; it must rise by more than rounding");
            return Err(Error::new(ErrorKind::OutOfRange, message));
        }
        let inner =
            (1..FIRST_STEPS).map(|step| lerp(start, end, (step as f64 + jitter(step)) / FIRST_STEPS as f64));
        let first_look = try_collect([start].into_iter().chain(inner).chain([end]))?;
        let evaluate: Evaluate<'_> = &mut |t, point, tangent| {
            function(t, point, tangent).map_err(|cause| {
                Error::new(ErrorKind::Callback, format_args!("the function failed at parameter {t}: {cause}"))
            })
        };
        let options = self.sampling_options()?;
        // A held trace is fitted many times or on the function's parameter, and angles are held only at samples.
        let may_refine = !self.options().holds_traces() && options.angle_tolerance.is_none();
        let mut sampler = if may_refine { Sampler::guiding(&options) } else { Sampler::new(&options, true) };
        let mut table = sampler.sample(&first_look, evaluate, &mut self.callbacks.monitor)?;
        if sampler.is_sparse() {
            match self.fit_refined(&sampler, &table, evaluate) {
                Err(error) if error.kind() == ErrorKind::CannotFit => sampler = Sampler::new(&options, true),
                result => return result,
            }
            table = sampler.sample(&first_look, evaluate, &mut self.callbacks.monitor)?;
        }
        let mut stretches = [table];
        sampler.close(&mut stretches, evaluate)?;
        self.fit_stretches(&sampler, &stretches)
    }

    /// Fits a `sampler`'s `table` strictly, with the function as its refiner.
    fn fit_refined(&mut self, sampler: &Sampler<'_>, table: &Table, evaluate: Evaluate<'_>) -> Result<Curve> {
        let options = Options { strict: true, ..sampler.remaining_options() };
        let (frame, mut solver) =
            (Frame::new(&options, self.frame.level), Solver::new(table, options.dimension));
        let refiner =
            &mut |row, guess: &mut [f64], tangent: &mut [f64]| solver.refine(evaluate, row, guess, tangent);
        let mut run = Run::new(&options, &frame, true, None)?;
        self.callbacks.monitor.total = table.len();
        // The samples are few, and the slightest kink between two must not go unseen.
        let caller = &mut Caller { asks_everywhere: true, ..self.callbacks.caller_with(Some(refiner)) };
        let pushed = (0..table.len()).try_for_each(|row| {
            let (point, tangent) = (table.point(row), table.tangent(row).unwrap_or_default());
            let mark =
                if table.corners.binary_search(&row).is_ok() { Mark::Corner([0.0; 3]) } else { Mark::Plain };
            frame.check(row, point, tangent)?;
            run.push_marked(&frame, point, [tangent, &[]], mark, caller)
        });
        let result = pushed.and_then(|()| run.finish(&frame, caller));
        self.reset();
        let mut curve = result?;
        if let Some(report) = &mut curve.report {
            sampler.complete(report);
            // The caller's own refiner was never asked.
            report.refiner_calls = 0;
        }
        Ok(curve)
    }

    /// The options for samples that the fitter takes itself: bare values and directions, close enough to vouch for the path.
    pub(super) fn sampling_options(&self) -> Result<Options> {
        let own = self.options();
        own.check_combination(false)?;
        if own.sample_tolerances || own.channels.surfaces() > 0 {
            let message = "a function or a refit cannot have surface channels or samples' own tolerances";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let mut options = own.without_parameters();
        options.set_strict(false).set_channel_tangents(false);
        options.set_input(if own.input == Input::Outline { Input::Smooth } else { own.input });
        Ok(options)
    }

    /// Fits `stretches` with a corner between each two, within the tolerance that their `sampler` has left.
    pub(super) fn fit_stretches(&mut self, sampler: &Sampler<'_>, stretches: &[Table]) -> Result<Curve> {
        let mut curve = self.fit_with(sampler.remaining_options(), &mut |fitter| {
            for (index, stretch) in stretches.iter().enumerate() {
                for row in usize::from(index > 0)..stretch.len() {
                    let (t, tangent) = (stretch.parameter(row), stretch.tangent(row));
                    match stretches.get(index + 1).filter(|_| row + 1 == stretch.len()) {
                        Some(next) => fitter.push_at(t, next.point(0), tangent, Some(next.tangent(0)))?,
                        // A corner's search can end on its neighbour.
                        None if row > 0 && t == stretch.parameter(row - 1) => {}
                        None => fitter.push_at(t, stretch.point(row), tangent, None)?,
                    }
                }
            }
            Ok(())
        })?;
        curve.report.iter_mut().for_each(|report| sampler.complete(report));
        Ok(curve)
    }

    /// Adds a sample, with its parameter `t` if that is to be kept; as a corner if it has an `outgoing` side.
    pub(super) fn push_at(
        &mut self,
        t: f64,
        values: &[f64],
        tangent: Option<&[f64]>,
        outgoing: Option<Option<&[f64]>>,
    ) -> Result<()> {
        let mut row = [t; MAX_WIDTH + 1];
        row[..values.len()].copy_from_slice(values);
        let row = &row[..self.options.width()];
        match outgoing {
            Some(outgoing) => self.push_corner(row, tangent, outgoing),
            None => self.push(row, tangent),
        }
    }

    /// Fits one trace with [other options](Self::sampling_options), and without the refiner.
    pub(super) fn fit_with(
        &mut self,
        options: Options,
        push: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<Curve> {
        let own = self.options().clone();
        self.set_options(Options { given_parameters: own.given_parameters, ..options })?;
        let refiner = self.callbacks.refiner.take();
        let result = push(self).and_then(|()| self.finish());
        self.callbacks.refiner = refiner;
        self.reset();
        self.set_options(own)?;
        result
    }
}
