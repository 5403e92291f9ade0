//! The safe interface to fitting.

mod batch;
mod function;
mod refit;

pub use batch::Trace;

use crate::monitor::Monitor;
use crate::trace::{Mark, Recording, Rows};
use crate::{Curve, Error, ErrorKind, Method, Options, Report, Result, classic};
use std::ops::ControlFlow;

/// Takes a trace's samples in order and returns its curve. Reuse one for many traces: it keeps its buffers.
pub struct Fitter {
    options: Options,
    monitor: Monitor,
    recording: Recording,
}

impl Fitter {
    /// A fitter that is ready for its first trace.
    pub fn new(options: Options) -> Self {
        Self { options, monitor: Monitor::default(), recording: Recording::default() }
    }

    /// The options in force.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Replaces the options, between traces.
    pub fn set_options(&mut self, options: Options) -> Result<()> {
        self.check_idle()?;
        self.options = options;
        Ok(())
    }

    /// Calls `progress(done, total)` now and then during pushes and [`finish`](Self::finish), with
    /// the samples fitted and accepted so far. `Break` cancels the trace.
    pub fn set_progress(&mut self, progress: impl FnMut(usize, usize) -> ControlFlow<()> + Send + 'static) {
        self.monitor.callback = Some(Box::new(progress));
    }

    /// Removes the progress callback.
    pub fn clear_progress(&mut self) {
        self.monitor.callback = None;
    }

    /// Samples accepted in this trace.
    pub fn sample_count(&self) -> usize {
        self.monitor.total
    }

    pub(crate) fn check_idle(&self) -> Result<()> {
        if self.sample_count() == 0 {
            return Ok(());
        }
        Err(Error::new(ErrorKind::TraceInProgress, "a trace is in progress; finish or reset it first"))
    }

    /// Adds a sample: its coordinates and then its channels' values, with the direction of travel if known.
    pub fn push(&mut self, point: &[f64], tangent: Option<&[f64]>) -> Result<()> {
        self.push_marked(point, tangent, Mark::Plain)
    }

    /// Adds a sample that the curve must pass through.
    pub fn push_pinned(&mut self, point: &[f64], tangent: Option<&[f64]>) -> Result<()> {
        self.push_marked(point, tangent, Mark::Pinned)
    }

    /// Adds a sample where the curve has a sharp corner, with the tangent on each side if known.
    pub fn push_corner(
        &mut self,
        point: &[f64],
        incoming: Option<&[f64]>,
        outgoing: Option<&[f64]>,
    ) -> Result<()> {
        self.push_marked(point, incoming, Mark::Corner(padded(outgoing.unwrap_or(&[]))))
    }

    /// Adds samples packed one after another: all of them, or none if one is refused.
    pub fn push_many(&mut self, points: &[f64], tangents: Option<&[f64]>) -> Result<()> {
        let dimension = self.options.dimension;
        (points.chunks(self.options.width()).enumerate()).try_for_each(|(row, point)| {
            self.push(point, tangents.map(|all| &all[row * dimension..][..dimension]))
        })
    }

    pub(crate) fn push_rows(&mut self, rows: &impl Rows) -> Result<()> {
        (0..rows.count()).try_for_each(|row| self.push(rows.point(row), rows.tangent(row)))
    }

    fn push_marked(&mut self, point: &[f64], tangent: Option<&[f64]>, mark: Mark) -> Result<()> {
        if !point.iter().chain(tangent.unwrap_or(&[])).all(|value| value.is_finite()) {
            return Err(Error::at(ErrorKind::NotFinite, self.monitor.total, "a value is not finite"));
        }
        if self.options.method != Method::Default {
            classic::check_options(&self.options)?;
        }
        if mark != Mark::Plain {
            self.recording.marks.push((self.monitor.total, mark));
        }
        self.recording.points.push(padded(&point[..self.options.dimension]));
        self.recording.tangents.push(padded(tangent.unwrap_or(&[])));
        self.monitor.total += 1;
        Ok(())
    }

    /// The part of the curve that has become final since the last call, on the whole curve's
    /// parameter, or `None` if there is none yet. [`finish`](Self::finish) still returns the whole.
    pub fn take_finished(&mut self) -> Result<Option<Curve>> {
        Ok(None)
    }

    /// Ends the trace and returns its curve. Success or not, the fitter is then ready for the next trace.
    pub fn finish(&mut self) -> Result<Curve> {
        let result = if self.options.method == Method::Default {
            self.polygon()
        } else {
            classic::fit(&self.recording, &self.options, &mut self.monitor)
        };
        self.reset();
        result
    }

    /// Abandons the trace in progress.
    pub fn reset(&mut self) {
        self.recording = Recording::default();
        (self.monitor.total, self.monitor.done) = (0, 0);
    }

    /// The samples' own polygon as a cubic.
    fn polygon(&mut self) -> Result<Curve> {
        let (points, dimension) = (&mut self.recording.points, self.options.dimension);
        points.dedup();
        if points.len() < 2 {
            return Err(Error::new(ErrorKind::TooFewPoints, "fewer than two distinct points"));
        }
        let (mut knots, mut control) = (vec![0.0; 4], points[0][..dimension].to_vec());
        for (index, pair) in points.windows(2).enumerate() {
            for share in [1.0 / 3.0, 2.0 / 3.0, 1.0] {
                control
                    .extend((0..dimension).map(|axis| pair[0][axis] * (1.0 - share) + pair[1][axis] * share));
                knots.push((index + 1) as f64);
            }
        }
        knots.push(knots[knots.len() - 1]);
        let mut curve = Curve::from_parts(3, dimension, knots, control);
        curve.report = Some(Report { sample_count: self.monitor.total, ..Report::default() });
        Ok(curve)
    }
}

fn padded(values: &[f64]) -> [f64; 3] {
    std::array::from_fn(|axis| values.get(axis).copied().unwrap_or(0.0))
}
