//! Many traces at once, on several threads.

use super::Fitter;
use crate::spline::try_with_capacity;
use crate::trace::Rows;
use crate::{Curve, Error, ErrorKind, Result};
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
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

/// Runs one thread's whole share of a batch, in whatever state the caller's threads need.
pub(crate) type AroundWorker<'a> = &'a (dyn Fn(&mut dyn FnMut()) + Sync);

/// What the threads of a batch share.
struct Queue<'a, T> {
    traces: &'a [T],
    results: Mutex<Vec<Option<Result<Curve>>>>,
    next: AtomicUsize,
    samples_done: AtomicUsize,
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
        self.run_batch(traces, threads, &|work| work(), |trace| trace.points.len() / width, push)
    }

    /// [`fit_batch`](Self::fit_batch) on any layout. Each spawned thread does its work inside
    /// `around`; the calling thread works in the state it came in.
    pub(crate) fn fit_batch_rows<R: Rows + Sync>(
        &mut self,
        traces: &[R],
        threads: usize,
        around: AroundWorker<'_>,
    ) -> Result<Vec<Result<Curve>>> {
        self.run_batch(traces, threads, around, R::count, |fitter, rows| fitter.push_rows(rows))
    }

    fn run_batch<T: Sync>(
        &mut self,
        traces: &[T],
        threads: usize,
        around: AroundWorker<'_>,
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
        let queue = Queue { traces, results: Mutex::new(slots), next: 0.into(), samples_done: 0.into() };
        let total = traces.iter().map(&count).fold(0, usize::saturating_add);
        let options = self.options().clone();
        let cancelled = std::sync::Arc::new(AtomicBool::new(false));
        let work = |after_each: &mut dyn FnMut(usize)| {
            let mut fitter = Fitter::new(options.clone());
            let stop = cancelled.clone();
            fitter.set_progress(move |_, _| {
                if stop.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            while !cancelled.load(Ordering::Relaxed) {
                let index = queue.next.fetch_add(1, Ordering::Relaxed);
                let Some(trace) = queue.traces.get(index) else { break };
                let result = push(&mut fitter, trace).and_then(|()| fitter.finish());
                fitter.reset();
                queue.results.lock().unwrap_or_else(|poison| poison.into_inner())[index] = Some(result);
                let samples = count(trace);
                after_each(queue.samples_done.fetch_add(samples, Ordering::Relaxed).saturating_add(samples));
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
        thread::scope(|scope| {
            let spawn =
                |_| thread::Builder::new().spawn_scoped(scope, || around(&mut || work(&mut |_| ()))).ok();
            let workers: Vec<_> = (1..threads.min(traces.len())).map_while(spawn).collect();
            work(&mut report);
            // The scope alone waits for the work but not for the threads to exit, which a host
            // that unloads the library needs.
            for worker in workers {
                if let Err(panic) = worker.join() {
                    std::panic::resume_unwind(panic);
                }
            }
        });
        report(total);
        let stopped = || Err(Error::new(ErrorKind::Cancelled, "cancelled by the progress callback"));
        let slots = queue.results.into_inner().unwrap_or_else(|poison| poison.into_inner());
        results.extend(slots.into_iter().map(|slot| slot.unwrap_or_else(stopped)));
        Ok(results)
    }
}
