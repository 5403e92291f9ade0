//! One trace on its way through the default method.

use crate::certify::Verifier;
use crate::fit::{Job, Pipeline, needs_whole_sections};
use crate::memory::try_box;
use crate::path::{Caller, Frame, Table, Trace, WIDE};
use crate::samples::{Mark, Rows};
use crate::{Curve, Options, Result};

/// The pipeline is compiled for cubics in the plane, for cubics in space, and for anything else.
enum Pipelines {
    Plane(Box<Pipeline<2>>),
    Space(Box<Pipeline<3>>),
    Wide(Box<Pipeline<WIDE>>),
}

macro_rules! with_pipeline {
    ($pipelines:expr, $pipeline:ident => $call:expr) => {
        match $pipelines {
            Pipelines::Plane($pipeline) => $call,
            Pipelines::Space($pipeline) => $call,
            Pipelines::Wide($pipeline) => $call,
        }
    };
}

pub(super) struct Run {
    trace: Box<Trace>,
    verifier: Verifier,
    probes: Table,
    pipelines: Pipelines,
}

impl Run {
    /// Starts a trace, with the buffers of an `earlier` one.
    pub fn new(options: &Options, frame: &Frame, has_refiner: bool, earlier: Option<Self>) -> Result<Self> {
        let (mut trace, verifier, probes) = match earlier {
            Some(run) => (run.trace, run.verifier, run.probes),
            None => (try_box(Trace::default())?, Verifier::default(), Table::default()),
        };
        trace.reset(frame, has_refiner, needs_whole_sections(options, frame))?;
        let pipelines = match (frame.is_wide() || options.degree != 3, frame.dimension) {
            (true, _) => Pipelines::Wide(try_box(Pipeline::new(options, frame))?),
            (false, 2) => Pipelines::Plane(try_box(Pipeline::new(options, frame))?),
            (false, _) => Pipelines::Space(try_box(Pipeline::new(options, frame))?),
        };
        Ok(Self { trace, verifier, probes, pipelines })
    }

    /// Samples in memory.
    #[inline(always)]
    pub fn held(&self) -> usize {
        self.trace.held()
    }

    /// Takes samples that the frame accepts.
    pub fn push_rows(&mut self, frame: &Frame, rows: &impl Rows, caller: &mut Caller) -> Result<()> {
        let mut row = 0;
        while row < rows.count() {
            let has_grown = match (frame.is_wide(), frame.dimension) {
                (true, _) => self.trace.push::<WIDE>(frame, caller, rows, &mut row)?,
                (false, 2) => self.trace.push::<2>(frame, caller, rows, &mut row)?,
                (false, _) => self.trace.push::<3>(frame, caller, rows, &mut row)?,
            };
            if has_grown {
                self.advance(frame, caller)?;
            }
        }
        Ok(())
    }

    /// Takes a sample with its tangents in and out, each empty if not given.
    pub fn push_marked(
        &mut self,
        frame: &Frame,
        point: &[f64],
        tangents: [&[f64]; 2],
        mark: Mark,
        caller: &mut Caller,
    ) -> Result<()> {
        if self.trace.push_marked(frame, caller, point, tangents, mark)? {
            self.advance(frame, caller)
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn advance(&mut self, frame: &Frame, caller: &mut Caller) -> Result<()> {
        let (path, verifier, probes) = (self.trace.path(), &mut self.verifier, &mut self.probes);
        let mut job = Job { frame, path, verifier, probes, monitor: caller.monitor, is_complete: false };
        with_pipeline!(&mut self.pipelines, pipeline => pipeline.advance(&mut job))
    }

    pub fn take_finished(&mut self, frame: &Frame) -> Result<Option<Curve>> {
        with_pipeline!(&mut self.pipelines, pipeline => pipeline.take_finished(frame))
    }

    pub fn finish(&mut self, frame: &Frame, caller: &mut Caller) -> Result<Curve> {
        self.trace.finish(frame, caller)?;
        let (ends, mut report, returns) =
            (self.trace.ends(), self.trace.report(frame), self.trace.take_returns());
        let (path, verifier, probes) = (self.trace.path(), &mut self.verifier, &mut self.probes);
        let mut job = Job { frame, path, verifier, probes, monitor: caller.monitor, is_complete: true };
        let (curve, mut tally) =
            with_pipeline!(&mut self.pipelines, pipeline => pipeline.finish(&mut job, ends))?;
        tally.finish(frame, job.path, &returns, &mut report)?;
        report.refiner_calls = *caller.calls;
        caller.monitor.report(report.sample_count)?;
        Ok(Curve { report: Some(report), ..curve })
    }
}
