//! Many traces at once, on several threads.

use super::Fitter;
use crate::memory::{try_box, try_collect};
use crate::monitor::Callback;
use crate::samples::Rows;
use crate::{Curve, Error, Options, Result};
use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::thread;
use std::time::Duration;

/// The calling thread, once out of traces, reports the others' progress after each pause. The first is about
/// one small fit; each is an eighth longer, so that waiting adds little; the longest still feels prompt.
const FIRST_PAUSE: Duration = Duration::from_micros(20);
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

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
fn scoped_team(others: usize, worker: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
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
    /// threads. The progress callback runs on the calling thread only, and counts the samples of the
    /// whole batch; traces that a cancellation stops get [`Cancelled`](crate::ErrorKind::Cancelled).
    ///
    /// With [shared knots](Options::set_shared_knots) or [kept topology](Options::set_keep_topology) the
    /// curves depend on each other, and the calling thread fits them all.
    pub fn fit_batch(&mut self, traces: &[Trace<'_>], threads: usize) -> Result<Vec<Result<Curve>>> {
        let threads = match threads {
            0 => thread::available_parallelism().map_or(1, usize::from),
            chosen => chosen,
        };
        let width = self.options().width();
        let push = |fitter: &mut Fitter, index: usize| {
            fitter.push_many(traces[index].points, traces[index].tangents)
        };
        self.run_batch(traces.len(), &|index| traces[index].points.len() / width, &push, threads, scoped_team)
    }

    /// [`fit_batch`](Self::fit_batch) on any layout, with threads from `team`.
    pub(crate) fn fit_batch_rows<R: Rows + Sync>(
        &mut self,
        traces: &[R],
        threads: usize,
        team: Team,
    ) -> Result<Vec<Result<Curve>>> {
        let push = |fitter: &mut Fitter, index: usize| fitter.push_rows(&traces[index]);
        self.run_batch(traces.len(), &|index| traces[index].count(), &push, threads, team)
    }

    /// [`set_progress`](Self::set_progress) with no allocation of its own.
    pub(crate) fn set_boxed_progress(&mut self, progress: Callback) {
        self.callbacks.monitor.callback = Some(progress);
    }

    fn run_batch(
        &mut self,
        trace_count: usize,
        sample_count: &SampleCount<'_>,
        push: &Push<'_>,
        threads: usize,
        team: Team,
    ) -> Result<Vec<Result<Curve>>> {
        self.check_idle()?;
        if self.options.binds_traces() {
            let mut holder = Fitter::new(self.options.clone());
            let hold = |index: usize| {
                let pushed = push(&mut holder, index);
                pushed.and(holder.take_member())
            };
            return self.fit_members(try_collect((0..trace_count).map(hold))?);
        }
        let batch = Batch {
            options: &self.options,
            sample_count,
            push,
            results: try_collect((0..trace_count).map(|_| OnceLock::new()))?,
            next: 0.into(),
            workers: 0.into(),
            samples_done: 0.into(),
            cancelled: false.into(),
        };
        let total = (0..trace_count).map(sample_count).fold(0, usize::saturating_add);
        let is_watched = self.callbacks.monitor.callback.is_some();
        let mut report = |done: usize| {
            if let Some(callback) = &mut self.callbacks.monitor.callback
                && !batch.cancelled.load(Relaxed)
                && callback(done.min(total), total).is_break()
            {
                batch.cancelled.store(true, Relaxed);
            }
        };
        team(threads.min(trace_count).saturating_sub(1), &|| batch.work(&mut |_| ()), &mut || {
            batch.work(&mut report);
            if is_watched {
                batch.watch(&mut report);
            }
        });
        report(total);
        // A trace is left only by a cancellation, or if no thread had the memory to start.
        let left = if batch.cancelled.into_inner() { Error::CANCELLED } else { Error::OUT_OF_MEMORY };
        try_collect(batch.results.into_iter().map(|slot| slot.into_inner().unwrap_or(Err(left.clone()))))
    }
}

type SampleCount<'a> = dyn Fn(usize) -> usize + Sync + 'a;
type Push<'a> = dyn Fn(&mut Fitter, usize) -> Result<()> + Sync + 'a;

/// What the threads share. Traces are known by their index.
struct Batch<'a> {
    options: &'a Options,
    sample_count: &'a SampleCount<'a>,
    push: &'a Push<'a>,
    results: Vec<OnceLock<Result<Curve>>>,
    /// The first trace that no thread has taken.
    next: AtomicUsize,
    /// Threads inside `work`.
    workers: AtomicUsize,
    samples_done: AtomicUsize,
    cancelled: AtomicBool,
}

impl Batch<'_> {
    /// Fits traces until none is left, and tells `report` how many samples of the batch are done.
    fn work(&self, report: &mut (dyn FnMut(usize) + Send)) {
        let _counted = Worker::enter(&self.workers);
        // This trace's share of `samples_done`.
        let share = AtomicUsize::new(0);
        let progress = |done: usize, _| {
            let more = done.saturating_sub(share.fetch_max(done, Relaxed));
            report(self.samples_done.fetch_add(more, Relaxed).saturating_add(more));
            if self.cancelled.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let Ok(progress) = try_box(progress) else { return };
        let mut fitter = Fitter::new(self.options.clone());
        type Borrowing<'a> = Box<dyn FnMut(usize, usize) -> ControlFlow<()> + Send + 'a>;
        // SAFETY: the fitter is dropped before anything that the callback borrows. An `Arc` would need no
        // `unsafe`, but aborts when memory runs out.
        #[allow(unsafe_code)]
        fitter.set_boxed_progress(unsafe { std::mem::transmute::<Borrowing<'_>, Callback>(progress) });
        while !self.cancelled.load(Relaxed) {
            let index = self.next.fetch_add(1, SeqCst);
            let Some(result) = self.results.get(index) else { break };
            let _ = result.set((self.push)(&mut fitter, index).and_then(|()| fitter.finish()));
            fitter.reset();
            if let Some(progress) = &mut fitter.callbacks.monitor.callback {
                let samples = (self.sample_count)(index);
                let _ = progress(samples, samples);
            }
            share.store(0, Relaxed);
        }
    }

    /// Reports until the other threads are done, so that their last traces can be cancelled too.
    fn watch(&self, report: &mut dyn FnMut(usize)) {
        let mut pause = FIRST_PAUSE;
        while self.workers.load(SeqCst) > 0 && !self.cancelled.load(Relaxed) {
            report(self.samples_done.load(Relaxed));
            thread::sleep(pause);
            pause = (pause + pause / 8).min(LONGEST_PAUSE);
        }
    }
}

/// Counts a thread until it returns or unwinds.
struct Worker<'a>(&'a AtomicUsize);

impl<'a> Worker<'a> {
    fn enter(count: &'a AtomicUsize) -> Self {
        count.fetch_add(1, SeqCst);
        Self(count)
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, SeqCst);
    }
}
