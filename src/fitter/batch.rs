//! Many traces at once, on several threads.

use super::Fitter;
use crate::path::Rows;
use crate::spline::try_with_capacity;
use crate::{Curve, Error, ErrorKind, Result};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

/// One trace of a batch, laid out as [`Fitter::push_many`] takes it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Trace<'a> {
    /// Each sample's coordinates and then its channels' values.
    pub points: &'a [f64],
    /// Each sample's direction of travel, if known.
    pub tangents: Option<&'a [f64]>,
}

impl<'a> Trace<'a> {
    /// A trace of samples packed one after another.
    pub fn new(points: &'a [f64], tangents: Option<&'a [f64]>) -> Self {
        Self { points, tangents }
    }
}

/// Runs `worker` on up to `others` new threads and `own` on this one, joins them all, and resumes a panic.
pub(crate) type Team = fn(others: usize, worker: &(dyn Fn() + Sync), own: &mut dyn FnMut());

/// A [`Team`] of the standard library's threads.
pub(crate) fn scoped_team(others: usize, worker: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, worker).ok();
        let threads: Vec<_> = (0..others).map_while(spawn).collect();
        own();
        // The scope alone waits for the work, but not for the threads to exit.
        for thread in threads {
            if let Err(panic) = thread.join() {
                std::panic::resume_unwind(panic);
            }
        }
    });
}

impl Fitter {
    /// Fits each trace with this fitter's options, on up to `threads` threads (0 for one a
    /// processor), and returns a curve or an error for each, in order.
    ///
    /// The calling thread is one of them, and the others are joined before this returns. If the
    /// system refuses a thread, the rest do its share. The curves do not depend on the number of
    /// threads. The progress callback runs on the calling thread only, between its traces, and
    /// counts the samples of the whole batch; traces that a cancellation stops get
    /// [`ErrorKind::Cancelled`].
    pub fn fit_batch(&mut self, traces: &[Trace<'_>], threads: usize) -> Result<Vec<Result<Curve>>> {
        let width = self.options().width();
        let push = |fitter: &mut Fitter, trace: &Trace<'_>| fitter.push_many(trace.points, trace.tangents);
        self.run_batch(traces, threads, scoped_team, |trace| trace.points.len() / width, push)
    }

    /// [`fit_batch`](Self::fit_batch) on any layout, with threads from `team`.
    pub(crate) fn fit_batch_rows<R: Rows + Sync>(
        &mut self,
        traces: &[R],
        threads: usize,
        team: Team,
    ) -> Result<Vec<Result<Curve>>> {
        self.run_batch(traces, threads, team, R::count, |fitter, rows| fitter.push_rows(rows))
    }

    fn run_batch<T: Sync>(
        &mut self,
        traces: &[T],
        threads: usize,
        team: Team,
        count: impl Fn(&T) -> usize + Sync,
        push: impl Fn(&mut Fitter, &T) -> Result<()> + Sync,
    ) -> Result<Vec<Result<Curve>>> {
        self.check_idle()?;
        let threads = match threads {
            0 => thread::available_parallelism().map_or(1, usize::from),
            chosen => chosen,
        };
        let mut slots = try_with_capacity(traces.len())?;
        let mut results = try_with_capacity(traces.len())?;
        slots.resize(traces.len(), None);
        let (slots, next, samples_done) = (Mutex::new(slots), AtomicUsize::new(0), AtomicUsize::new(0));
        let total = traces.iter().map(&count).fold(0, usize::saturating_add);
        let options = self.options().clone();
        let cancelled = Arc::new(AtomicBool::new(false));
        let work = |after_each: &mut dyn FnMut(usize)| {
            let mut fitter = Fitter::new(options.clone());
            let stop = cancelled.clone();
            fitter.set_progress(move |_, _| {
                if stop.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            while !cancelled.load(Ordering::Relaxed) {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(trace) = traces.get(index) else { break };
                let result = push(&mut fitter, trace).and_then(|()| fitter.finish());
                fitter.reset();
                slots.lock().unwrap_or_else(PoisonError::into_inner)[index] = Some(result);
                let samples = count(trace);
                after_each(samples_done.fetch_add(samples, Ordering::Relaxed).saturating_add(samples));
            }
        };
        let mut report = |done: usize| {
            if let Some(callback) = &mut self.monitor.callback
                && !cancelled.load(Ordering::Relaxed)
                && callback(done.min(total), total).is_break()
            {
                cancelled.store(true, Ordering::Relaxed);
            }
        };
        let others = threads.min(traces.len()).saturating_sub(1);
        team(others, &|| work(&mut |_| ()), &mut || work(&mut report));
        report(total);
        let stopped = || Err(Error::new(ErrorKind::Cancelled, "cancelled by the progress callback"));
        let slots = slots.into_inner().unwrap_or_else(PoisonError::into_inner);
        results.extend(slots.into_iter().map(|slot| slot.unwrap_or_else(stopped)));
        Ok(results)
    }
}
