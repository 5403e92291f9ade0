//! Fitting a function, by sampling it adaptively.

mod corners;
mod evaluate;
mod sampler;
mod table;

pub(super) use evaluate::Evaluate;
pub(super) use sampler::Sampler;

use super::Fitter;
use crate::geometry::segment::lerp;
use crate::memory::try_collect;
use crate::{Curve, Error, ErrorKind, Options, Result};
use sampler::jitter;
use std::fmt::Display;

/// Steps of the first, blind look at a function. A feature that lies wholly within one can be missed.
const FIRST_STEPS: usize = 256;

/// The least interval, as a share of its larger end: room for those steps, and to halve them a few times.
const LEAST_INTERVAL: f64 = 32.0 * FIRST_STEPS as f64 * f64::EPSILON;

impl Fitter {
    /// Fits the path that `function` takes from `start` to the larger `end`, within the tolerance
    /// of the function itself.
    ///
    /// `function(t, point, tangent)` fills `point` with [`Options::width`] values. It may fill
    /// `tangent` with the direction of travel, of any length, or leave it zero. It is called in no
    /// particular order, first at 257 uneven steps and then wherever the path is not yet resolved,
    /// so only a feature narrower than a 200th of the interval can go unseen. Kinks and cusps are
    /// fine; a jump, or noise above an eighth of the tolerance, is [`ErrorKind::CannotFit`].
    ///
    /// The curve has its own parameter, close to arc length. To relate the two, return `t` in a channel.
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
        let options = self.options().clone();
        let mut sampler = Sampler::new(&options, true);
        let samples = sampler.sample(&first_look, evaluate, &mut self.caller.monitor)?;
        self.fit_samples(&sampler, |fitter| {
            samples.iter().try_for_each(|(point, tangent)| fitter.push(point, tangent))
        })
    }

    /// Fits what `push` pushes with the tolerance that `sampler` has left.
    pub(super) fn fit_samples(
        &mut self,
        sampler: &Sampler<'_>,
        push: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<Curve> {
        let mut curve = self.fit_with(sampler.remaining_options(), push)?;
        if let Some(report) = &mut curve.report {
            report.replaced_tangents += sampler.dropped_tangents();
        }
        Ok(curve)
    }

    /// Fits one trace with other options.
    pub(super) fn fit_with(
        &mut self,
        options: Options,
        push: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<Curve> {
        let own = self.options().clone();
        self.set_options(options)?;
        let result = push(self).and_then(|()| self.finish());
        self.reset();
        self.set_options(own)?;
        result
    }
}
