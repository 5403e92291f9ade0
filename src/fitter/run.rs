//! One trace on its way through the default method.

use crate::certify::Verifier;
use crate::fit::{Engine, Job};
use crate::monitor::Monitor;
use crate::path::{Frame, Mark, Rows, Trace, WIDE};
use crate::{Curve, Options, Result};

/// The engines are compiled for the plane, for space, and for anything with channels.
enum Engines {
    Plane(Box<Engine<2>>),
    Space(Box<Engine<3>>),
    Wide(Box<Engine<WIDE>>),
}

macro_rules! with_engine {
    ($engines:expr, $engine:ident => $call:expr) => {
        match $engines {
            Engines::Plane($engine) => $call,
            Engines::Space($engine) => $call,
            Engines::Wide($engine) => $call,
        }
    };
}

impl Engines {
    fn new(options: &Options, frame: &Frame) -> Self {
        match (frame.has_channels(), frame.dimension) {
            (true, _) => Self::Wide(Box::new(Engine::new(options, frame))),
            (false, 2) => Self::Plane(Box::new(Engine::new(options, frame))),
            (false, _) => Self::Space(Box::new(Engine::new(options, frame))),
        }
    }
}

pub(super) struct Run {
    trace: Trace,
    verifier: Verifier,
    engines: Engines,
}

impl Run {
    /// Starts a trace, with the buffers of an `earlier` one.
    pub fn new(options: &Options, frame: &Frame, earlier: Option<Self>) -> Result<Self> {
        let (mut trace, mut verifier): (Trace, Verifier) =
            earlier.map(|run| (run.trace, run.verifier)).unwrap_or_default();
        trace.reset(frame)?;
        verifier.keeps_feet = options.keep_parameters;
        Ok(Self { trace, verifier, engines: Engines::new(options, frame) })
    }

    /// Samples in memory.
    #[inline(always)]
    pub fn held(&self) -> usize {
        self.trace.held()
    }

    /// Takes samples that the frame accepts.
    pub fn push_rows(&mut self, frame: &Frame, rows: &impl Rows, monitor: &mut Monitor) -> Result<()> {
        match self.engines {
            Engines::Plane(_) => self.push_rows_of::<2>(frame, rows, monitor),
            Engines::Space(_) => self.push_rows_of::<3>(frame, rows, monitor),
            Engines::Wide(_) => self.push_rows_of::<WIDE>(frame, rows, monitor),
        }
    }

    fn push_rows_of<const N: usize>(
        &mut self,
        frame: &Frame,
        rows: &impl Rows,
        monitor: &mut Monitor,
    ) -> Result<()> {
        let mut row = 0;
        while row < rows.count() {
            if self.trace.push::<N>(frame, rows, &mut row)? {
                self.advance(frame, monitor)?;
            }
        }
        Ok(())
    }

    pub fn push_marked(
        &mut self,
        frame: &Frame,
        point: &[f64],
        tangent: Option<&[f64]>,
        mark: Mark,
        monitor: &mut Monitor,
    ) -> Result<()> {
        if self.trace.push_marked(frame, point, tangent, mark)? {
            self.advance(frame, monitor)
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn advance(&mut self, frame: &Frame, monitor: &mut Monitor) -> Result<()> {
        let mut job = Job { frame, path: self.trace.path(), verifier: &mut self.verifier, monitor };
        with_engine!(&mut self.engines, engine => engine.advance(&mut job))
    }

    pub fn take_finished(&mut self, frame: &Frame) -> Result<Option<Curve>> {
        with_engine!(&mut self.engines, engine => engine.take_finished(frame))
    }

    pub fn finish(&mut self, frame: &Frame, monitor: &mut Monitor) -> Result<Curve> {
        self.trace.finish(frame)?;
        let (ends, report) = (self.trace.ends(), self.trace.report());
        let mut job = Job { frame, path: self.trace.path(), verifier: &mut self.verifier, monitor };
        with_engine!(&mut self.engines, engine => engine.finish(&mut job, ends, report))
    }
}
