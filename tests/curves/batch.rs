use crate::shapes::*;
use std::ops::ControlFlow;
use std::sync::mpsc;
use tracefit::{ErrorKind, Fitter, Options, Trace};

fn spirals(count: usize) -> Vec<Vec<f64>> {
    let point =
        |step: usize| [f64::cos, f64::sin].map(|wave| (1.0 + step as f64 / 90.0) * wave(step as f64 / 30.0));
    (0..count).map(|index| (0..50 + 13 * index).flat_map(point).collect()).collect()
}

fn fitter() -> Fitter {
    Fitter::new(Options::new(2, 1e-4).unwrap())
}

#[test]
fn a_batch_gives_what_single_fits_give_on_any_number_of_threads() {
    let mut points = spirals(12);
    points[3][41] = f64::NAN;
    points[7].clear();
    points[9].pop();
    let along = [1.0, 1.0].repeat(2);
    let mut traces: Vec<Trace> = points.iter().map(|points| Trace::new(points, None)).collect();
    traces.push(Trace::new(&[0.0, 0.0, 1.0, 1.0], Some(&along)));
    let alone = |trace: &Trace| {
        let mut fitter = fitter();
        fitter.push_many(trace.points, trace.tangents).and_then(|()| fitter.finish())
    };
    let expected: Vec<_> = traces.iter().map(alone).collect();
    assert_eq!(expected.iter().filter(|result| result.is_err()).count(), 3);
    for threads in [0, 1, 2, 5, usize::MAX] {
        assert_eq!(fitter().fit_batch(&traces, threads).unwrap(), expected);
    }
    assert_eq!(fitter().fit_batch(&[], 4).unwrap(), []);
}

#[test]
fn progress_runs_on_the_calling_thread_and_can_cancel() {
    let points = spirals(8);
    let traces: Vec<Trace> = points.iter().map(|points| Trace::new(points, None)).collect();
    let total = points.iter().map(|points| points.len() / 2).sum();
    let ((sender, calls), mut fitter) = (mpsc::channel(), fitter());
    fitter.set_progress(move |done, total| {
        sender.send((std::thread::current().id(), done, total)).unwrap();
        ControlFlow::Continue(())
    });
    fitter.fit_batch(&traces, 3).unwrap();
    let calls: Vec<_> = calls.try_iter().collect();
    assert!(calls.iter().all(|call| call.0 == std::thread::current().id() && call.2 == total));
    assert!(calls.is_sorted_by_key(|call| call.1) && calls.last().unwrap().1 == total);

    let first = points[0].len() / 2;
    fitter.set_progress(
        move |done, _| if done > first { ControlFlow::Break(()) } else { ControlFlow::Continue(()) },
    );
    let mut results = fitter.fit_batch(&traces, 1).unwrap();
    assert!(results.remove(0).is_ok());
    assert!(results.into_iter().skip(1).all(|result| refusal(result) == ErrorKind::Cancelled));
}

#[test]
fn a_long_trace_reports_progress_and_can_be_cancelled_midway() {
    const SAMPLES: usize = 200_000;
    let points: Vec<f64> =
        (0..SAMPLES).flat_map(|step| [step as f64 / 30.0, (step as f64 / 30.0).sin()]).collect();
    let mut fitter = fitter();
    let is_midway = |done| (1..SAMPLES).contains(&done);
    fitter.set_progress(
        move |done, _| if is_midway(done) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) },
    );
    let mut results = fitter.fit_batch(&[Trace::new(&points, None)], 1).unwrap();
    assert_eq!(refusal(results.remove(0)), ErrorKind::Cancelled);
}

#[test]
fn no_whole_fit_starts_in_the_middle_of_a_trace() {
    let mut fitter = fitter();
    fitter.push(&[0.0, 0.0], None).unwrap();
    assert_eq!(refusal(fitter.fit_batch(&[], 1)), ErrorKind::TraceInProgress);
    assert_eq!(refusal(fitter.refit(&cusp())), ErrorKind::TraceInProgress);
    assert_eq!(refusal(fitter.fit_function(0.0, 1.0, |_, _, _| Err("unused"))), ErrorKind::TraceInProgress);
    assert_eq!(fitter.sample_count(), 1);
}
