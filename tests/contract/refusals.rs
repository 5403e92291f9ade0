//! Bad input, limits and cancellation.

use crate::shapes::{Case, even};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use tracefit::{ErrorKind, Fitter, Options, Result};

#[track_caller]
fn assert_refused<T>(result: Result<T>, kind: ErrorKind, sample: Option<usize>) {
    let error = result.err().unwrap();
    assert_eq!((error.kind(), error.sample()), (kind, sample), "{error}");
    assert!(sample.is_none_or(|sample| error.to_string().starts_with(&format!("sample {sample}: "))));
}

#[test]
fn an_error_that_no_knots_reduce_is_refused_before_they_fill_the_memory() {
    // The tolerance is some thirty roundings of the coordinates, and the last step is lost in it.
    let rows = [
        [3.529548786259958, 0.036036395587685406, 0.03927365591706575, 0.24732048081159216],
        [3.529464339415804, 0.03611401519080253, 0.039543345586942016, 0.2474226968698455],
        [3.529464339415812, 0.03611401519082055, 0.03954334558694386, 0.2474226968698455],
    ];
    let mut options = Options::new(3, 2.2380422418155723e-14).unwrap();
    options.add_channel(1, 3.3679755318189945e-15).unwrap();
    let mut fitter = Fitter::new(options);
    fitter.push_many(rows.as_flattened(), None).unwrap();
    assert_refused(fitter.finish(), ErrorKind::CannotFit, Some(0));
}

#[test]
fn bad_options_are_refused_and_change_nothing() {
    assert_refused(Options::new(4, 1.0), ErrorKind::Dimension, None);
    let mut options = Options::new(3, 1.0).unwrap();
    for tolerance in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_refused(options.set_tolerance(tolerance), ErrorKind::Tolerance, None);
        assert_refused(options.add_channel(2, tolerance), ErrorKind::Tolerance, None);
    }
    assert_refused(options.add_channel(14, 1.0), ErrorKind::Dimension, None);
    assert_refused(options.set_channel_period(0, 0, 1.0), ErrorKind::OutOfRange, None);
    assert_refused(options.set_corner_angle(0.0), ErrorKind::OptionValue, None);
    assert_refused(options.set_angle_tolerance(f64::NAN), ErrorKind::OptionValue, None);
    assert_refused(options.set_max_samples(1), ErrorKind::OptionValue, None);
    assert_refused(options.set_max_control_points(3), ErrorKind::OptionValue, None);
    assert_eq!(options, Options::new(3, 1.0).unwrap());
}

#[test]
fn a_refused_push_changes_nothing() {
    let case = Case::half_circle(1e-6, 600);
    let mut fitter = Fitter::new(case.options());
    for (index, sample) in case.samples.iter().enumerate() {
        assert_refused(fitter.push(&[f64::NAN, 0.0], None), ErrorKind::NotFinite, Some(index));
        assert_refused(
            fitter.push_pinned(&[0.0, 0.0], Some(&[f64::INFINITY, 0.0])),
            ErrorKind::NotFinite,
            Some(index),
        );
        assert_refused(
            fitter.push_corner(&[0.0, 0.0], None, Some(&[0.0, f64::NAN])),
            ErrorKind::NotFinite,
            Some(index),
        );
        assert_refused(fitter.push(&[0.0], None), ErrorKind::Dimension, Some(index));
        assert_refused(
            fitter.push_many(&[0.0, 0.0, 1e12, 0.0], None),
            ErrorKind::BelowRounding,
            Some(index + 1),
        );
        sample.push(&mut fitter).unwrap();
        assert_refused(fitter.set_options(case.options()), ErrorKind::TraceInProgress, None);
    }
    assert_eq!(fitter.finish().unwrap(), case.checked());
}

#[test]
fn too_few_points_end_the_trace_but_not_the_fitter() {
    let mut fitter = Fitter::new(Options::new(2, 1e-3).unwrap());
    assert_refused(fitter.finish(), ErrorKind::TooFewPoints, Some(0));
    fitter.push_many(&[1.0, 2.0, 1.0, 2.0, 1.0, 2.0], None).unwrap();
    assert_refused(fitter.finish(), ErrorKind::TooFewPoints, Some(2));
    fitter.push_many(&[0.0, 0.0, 1e-9, 0.0], None).unwrap();
    assert_eq!(fitter.finish().unwrap().control_point_count(), 4);
}

#[test]
fn a_p_curve_that_jumps_at_one_point_is_named() {
    let mut options = Options::new(2, 1e-3).unwrap();
    options.add_surface_channel(1e-3).unwrap();
    let mut fitter = Fitter::new(options);
    let rows = [[0.0, 0.0], [1.0, 1.0], [1.0, 4.0]].map(|[x, u]| [x, 0.0, u, 0.0, 1.0, 0.0, 0.0, 1.0]);
    assert_refused(fitter.push_many(rows.as_flattened(), None), ErrorKind::CannotFit, Some(2));
}

#[test]
fn limits_refuse_exactly_beyond_themselves() {
    for case in Case::wavy(2, 1e-4, &even(500))
        .variants()
        .into_iter()
        .flat_map(|case| [Case { polyline: true, ..case.clone() }, case])
    {
        let (count, mut options) = (case.count(), case.options());
        assert!(case.fit_with(options.set_max_control_points(count).unwrap().clone()).is_ok());
        let error = case.fit_with(options.set_max_control_points(count - 1).unwrap().clone()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::ControlPointLimit);
    }
    let case = Case { closed: true, ..Case::wavy(2, 1e-4, &even(500)) };
    assert_refused(
        case.fit_with(case.options().set_max_samples(499).unwrap().clone()),
        ErrorKind::SampleLimit,
        Some(499),
    );
    assert!(case.fit_with(case.options().set_max_samples(500).unwrap().clone()).is_ok());
}

#[test]
fn progress_rises_to_the_end_and_can_cancel_every_engine() {
    let base = Case::wavy(3, 1e-4, &even(2000));
    for case in base.variants().into_iter().chain([Case { polyline: true, ..base.clone() }]) {
        let (mut fitter, seen) = (Fitter::new(case.options()), Arc::new(Mutex::new(Vec::new())));
        let log = seen.clone();
        fitter.set_progress(move |done, total| {
            log.lock().unwrap().push((done, total));
            ControlFlow::Continue(())
        });
        let run = |fitter: &mut Fitter| {
            let pushed = case.samples.iter().try_for_each(|sample| sample.push(fitter));
            let finished = fitter.finish();
            assert!(pushed.is_ok() || pushed.err() == finished.clone().err());
            finished
        };
        let expected = run(&mut fitter);
        let seen = seen.lock().unwrap().clone();
        assert!(
            seen.is_sorted()
                && seen.iter().all(|(done, total)| done <= total)
                && seen.last() == Some(&(2000, 2000))
        );
        for mut calls in [1, seen.len() / 2, seen.len() - 1] {
            fitter.set_progress(move |_, _| {
                calls -= 1;
                if calls == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            assert_refused(run(&mut fitter), ErrorKind::Cancelled, None);
        }
        fitter.clear_progress();
        assert_eq!(run(&mut fitter), expected);
    }
}
