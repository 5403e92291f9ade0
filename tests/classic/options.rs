//! Refusals, limits and cancellation.

use crate::support::*;
use std::ops::ControlFlow;
use std::sync::mpsc;
use tracefit::{Continuity, Effort, ErrorKind, Fitter, Method, Options};

#[test]
fn options_that_a_method_cannot_serve_are_refused_by_name() {
    let points = arc(40, 3.0);
    for method in METHODS {
        let refusal = |change: fn(&mut Options) -> &mut Options, named: &str| {
            let mut options = options(method, 2, 1e-3);
            let error =
                Fitter::new(change(&mut options).clone()).push(&vec![0.0; options.width()], None).err()?;
            assert!(error.to_string().contains(named), "{error}");
            Some(error.kind())
        };
        let (refused, smooth) = (Some(ErrorKind::Unsupported), SMOOTH_METHODS.contains(&method));
        assert_eq!(refusal(|options| options.add_channel(2, 0.1).unwrap(), "channels"), refused);
        assert_eq!(refusal(|options| options.set_effort(Effort::Compact), "compact"), refused);
        assert_eq!(refusal(|options| options.set_angle_tolerance(0.1).unwrap(), "angle"), refused);
        assert_eq!(refusal(|options| options.set_closed(true), "closed"), refused.filter(|_| smooth));
        assert_eq!(
            refusal(|options| options.set_continuity(Continuity::C2), "C2"),
            refused.filter(|_| !smooth)
        );
        if smooth {
            let curve = fit(options(method, 2, 1e-3).set_continuity(Continuity::C2), &points, &[]).unwrap();
            assert_eq!(curve.continuity(), 2, "{method:?}");
        }
    }
}

#[test]
fn marks_that_a_method_cannot_serve_are_refused_with_their_sample() {
    let cases = [Method::LycheMorken, Method::SauxDaniel, Method::EckHadenfeld].map(|method| (method, false));
    for (method, corner) in cases.into_iter().chain(SMOOTH_METHODS.map(|method| (method, true))) {
        let mut fitter = Fitter::new(options(method, 2, 1e-3));
        fitter.push(&[0.0, 0.0], None).unwrap();
        let pushed = if corner {
            fitter.push_corner(&[1.0, 0.0], None, None)
        } else {
            fitter.push_pinned(&[1.0, 0.0], None)
        };
        let error = pushed.and_then(|()| fitter.finish()).unwrap_err();
        assert_eq!((error.kind(), error.sample()), (ErrorKind::Unsupported, Some(1)), "{method:?}");
    }
}

#[test]
fn the_linear_tolerance_lies_between_zero_and_the_tolerance() {
    let mut options = options(Method::LycheMorken, 2, 0.5);
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(options.set_linear_tolerance(bad).unwrap_err().kind(), ErrorKind::OptionValue);
    }
    let error = fit(options.set_linear_tolerance(0.6).unwrap(), &arc(9, 1.0), &[]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OptionValue);
}

#[test]
fn the_control_point_limit_is_exact() {
    let points = arc(200, 6.0);
    for method in METHODS {
        let mut options = options(method, 2, 1e-3);
        let count = fit(&options, &points, &[]).unwrap().control_point_count();
        assert_eq!(
            fit(options.set_max_control_points(count).unwrap(), &points, &[]).unwrap().control_point_count(),
            count
        );
        let error = fit(options.set_max_control_points(count - 1).unwrap(), &points, &[]).unwrap_err();
        assert_eq!(
            (error.kind(), error.sample().is_some()),
            (ErrorKind::ControlPointLimit, true),
            "{method:?}"
        );
    }
}

#[test]
fn progress_rises_to_the_total_and_can_cancel_midway() {
    let points = Vec::from_iter(arc(300, 6.0).into_iter().flatten());
    for method in METHODS {
        let mut fitter = Fitter::new(options(method, 3, 1e-3));
        fitter.push_many(&points, None).unwrap();
        fitter.set_progress(|done, total| {
            if 0 < done && done < total { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert_eq!(fitter.finish().unwrap_err().kind(), ErrorKind::Cancelled, "{method:?}");

        let (sender, receiver) = mpsc::channel();
        fitter.set_progress(move |done, _| {
            sender.send(done).unwrap();
            ControlFlow::Continue(())
        });
        fitter.push_many(&points, None).unwrap();
        fitter.finish().unwrap();
        let reports = Vec::from_iter(receiver.try_iter());
        assert!(reports.is_sorted() && reports.last() == Some(&301), "{method:?}");
    }
}

#[test]
fn parameters_are_kept_only_on_request() {
    for method in METHODS {
        let curve = fit(options(method, 2, 1e-3).set_keep_parameters(false), &arc(30, 2.0), &[]).unwrap();
        let report = curve.report().unwrap();
        assert!(report.parameters.is_empty());
        assert_eq!(report.acceptance_ratio.is_some(), method == Method::Chou);
    }
}
