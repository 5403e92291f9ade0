//! Fits a file's traces, several at once.

use crate::error::Result;
use crate::progress::Bar;
use crate::read::{Mark, Trace, quoted};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::thread;
use tracefit::{Curve, Fitter, Options};

#[derive(Default)]
struct Shared {
    next_trace: AtomicUsize,
    samples_done: AtomicUsize,
    /// The first trace that has failed. Those after it are not worth finishing.
    first_failure: AtomicUsize,
}

/// A curve for each of the `wanted` traces, or the error of the first in the file that fails. The library's
/// batch call would not do: traces differ in dimension and closure, and carry marks.
pub fn each(
    traces: &[Trace],
    options: &[Options],
    wanted: &[usize],
    threads: Option<usize>,
    quiet: bool,
) -> Result<Vec<Curve>> {
    let threads =
        threads.filter(|&count| count > 0).or(thread::available_parallelism().ok().map(usize::from));
    let shared = Arc::new(Shared { first_failure: usize::MAX.into(), ..Shared::default() });
    let mut results: Vec<_> = wanted.iter().map(|_| None).collect();
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        for started in 0..threads.unwrap_or(1).min(wanted.len()) {
            let (sender, shared) = (sender.clone(), &shared);
            let spawned = thread::Builder::new().spawn_scoped(scope, move || {
                let indices = std::iter::repeat_with(|| shared.next_trace.fetch_add(1, Relaxed));
                for index in
                    indices.take_while(|&index| index < wanted.len().min(shared.first_failure.load(Relaxed)))
                {
                    let mut fitter = watched(&options[wanted[index]], index, shared);
                    let result = push(&traces[wanted[index]], &mut fitter).and_then(|()| fitter.finish());
                    if result.is_err() {
                        shared.first_failure.fetch_min(index, Relaxed);
                    }
                    sender.send((index, result)).ok();
                }
            });
            match spawned {
                Err(error) if started == 0 => return Err(format!("cannot start a thread: {error}")),
                Err(_) => break,
                Ok(_) => {}
            }
        }
        drop(sender);
        let mut bar = Bar::new(wanted.iter().map(|&index| traces[index].samples.len()).sum(), quiet);
        loop {
            match receiver.recv_timeout(Bar::PERIOD) {
                Ok((index, result)) => results[index] = Some(result),
                Err(mpsc::RecvTimeoutError::Timeout) => {}
                Err(mpsc::RecvTimeoutError::Disconnected) => return Ok(()),
            }
            bar.show(shared.samples_done.load(Relaxed));
        }
    })?;
    explained(results.into_iter().flatten().zip(wanted.iter().copied()), traces)
}

/// The same for all traces, whose options bind their curves to each other.
pub fn together(traces: &[Trace], options: &[Options], quiet: bool) -> Result<Vec<Curve>> {
    let mut fitters: Vec<_> = options.iter().cloned().map(Fitter::new).collect();
    for (index, fitter) in fitters.iter_mut().enumerate() {
        push(&traces[index], fitter).map_err(|error| explain(&error, traces, index))?;
    }
    let mut bar = Bar::new(traces.iter().map(|trace| trace.samples.len()).sum(), quiet);
    let mut lead = Fitter::new(options[0].clone());
    lead.set_progress(move |done, _| {
        bar.show(done);
        ControlFlow::Continue(())
    });
    explained(lead.finish_together(&mut fitters)?.into_iter().zip(0..), traces)
}

/// The curves, or the first error among `results`, each of which comes with its trace's index.
fn explained(
    results: impl Iterator<Item = (tracefit::Result<Curve>, usize)>,
    traces: &[Trace],
) -> Result<Vec<Curve>> {
    results.map(|(result, index)| result.map_err(|error| explain(&error, traces, index).into())).collect()
}

/// A fitter that adds its progress to the whole, and stops when an earlier trace has failed.
fn watched(options: &Options, index: usize, shared: &Arc<Shared>) -> Fitter {
    let (mut fitter, shared, mut counted) = (Fitter::new(options.clone()), shared.clone(), 0_usize);
    fitter.set_progress(move |done, _| {
        shared.samples_done.fetch_add(done.saturating_sub(counted), Relaxed);
        counted = counted.max(done);
        if shared.first_failure.load(Relaxed) < index {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    fitter
}

fn push(trace: &Trace, fitter: &mut Fitter) -> tracefit::Result<()> {
    let dimension = trace.dimension;
    let mut values = Vec::new();
    for sample in &trace.samples {
        values.clear();
        values.extend(sample.point[..dimension].iter().chain(&sample.channels).chain(&sample.parameter));
        let tangent = sample.tangent.as_ref().map(|tangent| &tangent[..dimension]);
        match &sample.mark {
            Mark::Plain => fitter.push(&values, tangent),
            Mark::Pinned => fitter.push_pinned(&values, tangent),
            Mark::Corner(Some(outgoing)) => {
                fitter.push_corner(&values, tangent, Some(&outgoing[..dimension]))
            }
            // One tangent alone could belong to either side.
            Mark::Corner(None) => fitter.push_corner(&values, None, None),
        }?;
    }
    Ok(())
}

fn explain(error: &tracefit::Error, traces: &[Trace], index: usize) -> String {
    let trace = &traces[index];
    let sample =
        error.sample().or((traces.len() > 1).then_some(0)).and_then(|sample| trace.samples.get(sample));
    let line = sample
        .filter(|sample| sample.line > 0)
        .map_or(String::new(), |sample| format!("line {}: ", sample.line));
    match (traces.len(), trace.name.as_str()) {
        (1, _) => format!("{line}{error}"),
        (_, "") => format!("{line}curve {index}: {error}"),
        (_, name) => format!("{line}curve {index} ({}): {error}", quoted(name)),
    }
}
