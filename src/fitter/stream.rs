//! The fitter, and a trace's way through it sample by sample.

use super::callbacks::{Callbacks, Refined};
use super::group;
use super::member::Member;
use super::run::Run;
use super::staging::Staging;
use crate::geometry::lanes::Level;
use crate::geometry::vector::padded;
use crate::held::Held;
use crate::memory::{try_collect, try_with_capacity};
use crate::path::Frame;
use crate::samples::{Mark, Packed, Recording, Rows};
use crate::{Curve, Error, ErrorKind, Method, Options, Result, classic, parametric};
use std::ops::ControlFlow;

/// Takes a trace's samples in order and returns its curve. Reuse one for many traces: it keeps its buffers.
///
/// A refused sample changes nothing, and the trace goes on. If the fit itself fails (it is
/// cancelled, reaches the control point limit or cannot keep the contract), every later push and
/// [`finish`](Self::finish) return that failure.
pub struct Fitter {
    pub(super) options: Options,
    pub(super) frame: Frame,
    pub(super) callbacks: Callbacks,
    /// The default method's state, and that of the others.
    run: Option<Run>,
    recording: Recording,
    /// The samples, if the options need them all before the fit can start.
    held: Option<Held>,
    staging: Staging,
    failure: Option<Error>,
}

impl Fitter {
    /// A fitter that is ready for its first trace.
    pub fn new(options: Options) -> Self {
        let frame = Frame::new(&options.without_parameters(), Level::new());
        Self {
            options,
            frame,
            callbacks: Callbacks::default(),
            run: None,
            recording: Recording::default(),
            held: None,
            staging: Staging::new(),
            failure: None,
        }
    }

    /// The options in force.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Replaces the options, between traces.
    #[inline(never)]
    pub fn set_options(&mut self, options: Options) -> Result<()> {
        self.check_idle()?;
        self.frame = Frame::new(&options.without_parameters(), self.frame.level);
        self.options = options;
        Ok(())
    }

    /// Calls `progress(done, total)` now and then during pushes and [`finish`](Self::finish), with
    /// the samples fitted and accepted so far. `Break` cancels the trace.
    pub fn set_progress(&mut self, progress: impl FnMut(usize, usize) -> ControlFlow<()> + Send + 'static) {
        self.callbacks.monitor.callback = Some(Box::new(progress));
    }

    /// Removes the progress callback.
    pub fn clear_progress(&mut self) {
        self.callbacks.monitor.callback = None;
    }

    /// Holds the tolerance against the true curve, and not only against what the samples suggest. Set between traces.
    ///
    /// `refiner(sample, tangent)` gets a guess, laid out as for [`push`](Self::push), and moves it onto
    /// the true curve, best within the plane across `tangent`. It overwrites `tangent` too if it knows
    /// it. It is called during pushes and [`finish`](Self::finish), a few times for each span of the
    /// curve, and must give the same answer to the same guess for the bits to be repeatable.
    ///
    /// The samples then only show the way: two will do, if the curve turns by less than half a turn
    /// between any two. Batches, functions and refits do not use it.
    pub fn set_refiner(
        &mut self,
        refiner: impl FnMut(&mut [f64], &mut [f64]) -> Refined + Send + 'static,
    ) -> Result<()> {
        self.check_idle()?;
        self.callbacks.set_refiner(refiner)
    }

    /// Removes the refiner, between traces.
    pub fn clear_refiner(&mut self) -> Result<()> {
        self.check_idle()?;
        self.callbacks.refiner = None;
        Ok(())
    }

    /// Samples accepted in this trace.
    pub fn sample_count(&self) -> usize {
        self.callbacks.monitor.total
    }

    pub(crate) fn check_idle(&self) -> Result<()> {
        if self.sample_count() == 0 {
            return Ok(());
        }
        Err(Error::new(ErrorKind::TraceInProgress, "a trace is in progress; finish or reset it first"))
    }

    /// Adds a sample: its coordinates and then its channels' values, with the direction of travel if known.
    pub fn push(&mut self, point: &[f64], tangent: Option<&[f64]>) -> Result<()> {
        if self.try_stage(point, tangent) {
            return Ok(());
        }
        self.check_lengths(1, point, tangent)?;
        self.push_rows(&(point, tangent))
    }

    /// Takes a sample with no floating-point arithmetic, panic or allocation, or changes nothing and
    /// returns false, and then the sample must be pushed.
    #[inline(always)]
    pub(crate) fn try_stage(&mut self, point: &[f64], tangent: Option<&[f64]>) -> bool {
        let staged = self.staging.offer(&self.frame, point, tangent);
        self.callbacks.monitor.total += usize::from(staged);
        staged
    }

    /// Adds a sample that the curve must pass through.
    pub fn push_pinned(&mut self, point: &[f64], tangent: Option<&[f64]>) -> Result<()> {
        self.push_marked(point, [tangent, None], Mark::Pinned)
    }

    /// Adds a sample where the curve has a sharp corner, with the tangent on each side if known.
    pub fn push_corner(
        &mut self,
        point: &[f64],
        incoming: Option<&[f64]>,
        outgoing: Option<&[f64]>,
    ) -> Result<()> {
        let outgoing_values = outgoing.unwrap_or(&[]);
        self.check_lengths(1, point, outgoing)?;
        self.frame.check(self.sample_count(), &point[..self.frame.width], outgoing_values)?;
        self.push_marked(point, [incoming, outgoing], Mark::Corner(padded::<3>(outgoing_values).into()))
    }

    /// Adds samples packed one after another: all of them, or none if one is refused.
    pub fn push_many(&mut self, points: &[f64], tangents: Option<&[f64]>) -> Result<()> {
        let (width, dimension) = (self.options.width(), self.options.tangent_width());
        self.check_lengths(points.len() / width, points, tangents)?;
        self.push_rows(&Packed { points, tangents, width, dimension })
    }

    #[inline(always)]
    fn check_lengths(&self, count: usize, points: &[f64], tangents: Option<&[f64]>) -> Result<()> {
        let wrong = |what: &str, given: usize, each: usize| {
            let cause = format_args!("{given} values were given for {count} {what} of {each} each");
            Err(Error::at(ErrorKind::Dimension, self.sample_count(), cause))
        };
        let width = self.frame.width + self.frame.attributes + usize::from(self.options.given_parameters);
        match (width, self.frame.tangent_width, tangents.map(<[f64]>::len)) {
            (width, ..) if points.len() != count * width => wrong("sample(s)", points.len(), width),
            (_, dimension, Some(given)) if given != count * dimension => {
                wrong("tangent(s)", given, dimension)
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn push_rows(&mut self, rows: &impl Rows) -> Result<()> {
        self.admit(rows)?;
        let pushed = match (&mut self.run, &mut self.held) {
            (Some(run), _) => run.push_rows(&self.frame, rows, &mut self.callbacks.caller()),
            (_, Some(held)) => held.extend(rows),
            _ => self.recording.extend(rows, self.frame.dimension, Mark::Plain),
        };
        self.conclude(pushed)
    }

    fn push_marked(&mut self, point: &[f64], tangents: [Option<&[f64]>; 2], mark: Mark) -> Result<()> {
        let tangent = tangents[0];
        self.check_lengths(1, point, tangent)?;
        if self.options.method != Method::Default {
            classic::check_mark(&self.options, self.sample_count(), mark)?;
        }
        self.admit(&(point, tangent))?;
        let pushed = match (&mut self.run, &mut self.held) {
            (Some(run), _) => run.push_marked(
                &self.frame,
                point,
                tangents.map(Option::unwrap_or_default),
                mark,
                &mut self.callbacks.caller(),
            ),
            (_, Some(held)) => {
                held.extend(&(point, tangent)).and_then(|()| held.mark(mark, tangents[1].unwrap_or_default()))
            }
            _ => self.recording.extend(&(point, tangent), self.frame.dimension, mark),
        };
        self.conclude(pushed)
    }

    /// Refuses the samples, or counts them.
    fn admit(&mut self, rows: &impl Rows) -> Result<()> {
        self.drain()?;
        if self.sample_count() == 0 {
            self.begin()?;
        }
        let (first, room) = (self.sample_count(), self.room());
        if rows.count() > room {
            let cause = format_args!(
                "the fitter would hold more than the limit of {} samples",
                self.options.max_samples
            );
            return Err(Error::at(ErrorKind::SampleLimit, first + room, cause));
        }
        match self.options.given_parameters {
            true => self.check_with_parameters(rows)?,
            false => self.frame.check_rows(first, rows)?,
        }
        self.callbacks.monitor.total += rows.count();
        Ok(())
    }

    #[inline(never)]
    fn check_with_parameters(&self, rows: &dyn Rows) -> Result<()> {
        let first = self.sample_count();
        let mut before =
            self.held.as_ref().zip(first.checked_sub(1)).map(|(held, last)| held.parameter(last));
        for row in 0..rows.count() {
            let (values, parameter) = rows.point(row).split_at(self.options.width() - 1);
            self.frame.check(first + row, values, rows.tangent(row).unwrap_or_default())?;
            parametric::check_parameter(first + row, parameter[0], before.replace(parameter[0]))?;
        }
        Ok(())
    }

    /// How many more samples may be held.
    fn room(&self) -> usize {
        self.options.max_samples.saturating_sub(self.run.as_ref().map_or(self.sample_count(), Run::held))
    }

    /// Fits the samples that are waiting, or returns the failure that ended the trace.
    fn drain(&mut self) -> Result<()> {
        match (&self.failure, &mut self.run) {
            (Some(failure), _) => Err(failure.clone()),
            (None, Some(run)) if self.staging.count() > 0 => {
                let pushed = run.push_rows(&self.frame, &self.staging, &mut self.callbacks.caller());
                self.conclude(pushed)
            }
            _ => Ok(()),
        }
    }

    /// Remembers a failure of the fit, and lets the next samples wait if all is well.
    fn conclude(&mut self, pushed: Result<()>) -> Result<()> {
        self.failure = pushed.as_ref().err().cloned();
        let is_running = pushed.is_ok() && self.run.is_some() && self.sample_count() > 0;
        self.staging.reopen(&self.frame, if is_running { self.room() } else { 0 });
        pushed
    }

    #[cold]
    fn begin(&mut self) -> Result<()> {
        let (earlier, has_refiner) = (self.run.take(), self.callbacks.refiner.is_some());
        self.held = None;
        if has_refiner && (self.options.method != Method::Default || self.frame.polyline) {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "a refiner needs smooth input and the default method",
            ));
        }
        self.options.check_combination(has_refiner)?;
        if self.options.method != Method::Default {
            return classic::check_options(&self.options);
        }
        if self.options.holds_traces() {
            self.held = Some(Held::new(&self.options));
            return Ok(());
        }
        self.run = Some(Run::new(&self.options, &self.frame, has_refiner, earlier)?);
        Ok(())
    }

    /// The part of the curve that has become final since the last call, on the whole curve's
    /// parameter, or `None` if there is none yet. [`finish`](Self::finish) still returns the whole.
    ///
    /// A smooth C1 cubic without channels comes piece by piece, unless it is compact. Other fits come in
    /// windows of a few thousand samples, which also end at each pin and corner. A loop starts only
    /// after its first 8,192 samples. Nothing is final early with given parameters, a budget, shared knots
    /// or kept topology.
    pub fn take_finished(&mut self) -> Result<Option<Curve>> {
        self.drain()?;
        match &mut self.run {
            Some(run) if self.callbacks.monitor.total > 0 => run.take_finished(&self.frame),
            _ => Ok(None),
        }
    }

    /// Ends the trace and returns its curve. Success or not, the fitter is then ready for the next trace.
    pub fn finish(&mut self) -> Result<Curve> {
        let result = match (self.drain(), &mut self.run) {
            (Err(failure), _) => Err(failure),
            _ if self.callbacks.monitor.total == 0 => {
                Err(Error::at(ErrorKind::TooFewPoints, 0, "the trace has no samples"))
            }
            (_, Some(run)) => run.finish(&self.frame, &mut self.callbacks.caller()),
            _ if self.held.is_some() => self.finish_held(),
            _ => self.finish_classic(),
        };
        self.reset();
        result.map(with_growth)
    }

    fn finish_held(&mut self) -> Result<Curve> {
        let member = Member { options: self.options.clone(), samples: self.held.take().unwrap_or_default() };
        let curve = group::fit(&[member], &mut self.callbacks.caller())?.swap_remove(0)?;
        self.callbacks.monitor.report(usize::MAX).map(|()| curve)
    }

    /// Ends the trace, and hands over its samples unfitted. The options must hold traces.
    pub(super) fn take_member(&mut self) -> Result<Member> {
        let (failure, samples) = (self.failure.take(), self.held.take().unwrap_or_default());
        self.reset();
        failure.map_or_else(|| Ok(Member { options: self.options.clone(), samples }), Err)
    }

    /// Fits traces together, between this fitter's own. Those that have failed already keep their place.
    pub(super) fn fit_members(&mut self, traces: Vec<Result<Member>>) -> Result<Vec<Result<Curve>>> {
        let mut members = try_with_capacity(traces.len())?;
        let refusals = try_collect(traces.into_iter().map(|trace| trace.map(|member| members.push(member))))?;
        self.callbacks.monitor.total = members.iter().map(|member| member.samples.count()).sum();
        let caller = &mut self.callbacks.caller_with(None);
        let fits = if members.is_empty() { Ok(Vec::new()) } else { group::fit(&members, caller) };
        let mut fits =
            fits.and_then(|fits| self.callbacks.monitor.report(usize::MAX).map(|()| fits.into_iter()));
        self.reset();
        try_collect(refusals.into_iter().map(|refusal| {
            refusal?;
            fits.as_mut()
                .map_err(|error| error.clone())?
                .next()
                .expect("a result for each member")
                .map(with_growth)
        }))
    }

    /// Finishes the traces of these `fitters` as one batch, with this fitter's progress callback. Their
    /// options must share knots or keep topology. This serves the command, whose traces differ in their
    /// options and carry marks, and is not part of the library's interface.
    #[cfg(feature = "cli")]
    #[doc(hidden)]
    pub fn finish_together(&mut self, fitters: &mut [Fitter]) -> Result<Vec<Result<Curve>>> {
        self.fit_members(fitters.iter_mut().map(Self::take_member).collect())
    }

    fn finish_classic(&mut self) -> Result<Curve> {
        let mut curve = classic::fit(&self.recording, &self.options, &mut self.callbacks.monitor)?;
        if let Some(report) = &mut curve.report {
            let tangents = self.recording.tangents.iter();
            report.missing_tangents = tangents.filter(|tangent| tangent.as_slice() == [0.0; 3]).count();
            report.suggested_input = self.options.input;
        }
        Ok(curve)
    }

    /// Abandons the trace in progress.
    pub fn reset(&mut self) {
        (self.recording, self.held, self.failure) = (Recording::default(), None, None);
        (self.callbacks.monitor.total, self.callbacks.monitor.done, self.callbacks.calls) = (0, 0, 0);
        self.staging.reopen(&self.frame, 0);
    }
}

/// Notes in a fitted curve's report whether it has grown.
fn with_growth(mut curve: Curve) -> Curve {
    let (count, one_span) = (curve.control_point_count(), curve.degree + 1);
    if let Some(report) = &mut curve.report {
        report.has_grown = count > one_span.max(2 * report.sample_count - report.missing_tangents);
    }
    curve
}
