//! Sections on one knot vector.

use crate::shapes::*;
use std::f64::consts::TAU;
use std::ops::ControlFlow;
use tracefit::{Continuity, Curve, ErrorKind, Fitter, Input, Options, Result, Trace};

fn options(tolerance: f64) -> Options {
    Options::new(2, tolerance).unwrap().set_shared_knots(true).clone()
}

fn try_fit(options: &Options, sections: &[Vec<f64>]) -> Vec<Result<Curve>> {
    let traces: Vec<_> = sections.iter().map(|points| Trace::new(points, None)).collect();
    Fitter::new(options.clone()).fit_batch(&traces, 1).unwrap()
}

fn fit(options: &Options, sections: &[Vec<f64>]) -> Vec<Curve> {
    let curves: Vec<_> = try_fit(options, sections).into_iter().map(Result::unwrap).collect();
    assert!(curves.iter().all(|curve| curve.knots() == curves[0].knots()));
    curves
}

/// A ring whose three lobes grow and turn with `station`.
fn lobed(station: usize, angle: f64) -> [f64; 2] {
    let radius = 1.0 + 0.01 * station as f64 * (3.0 * angle + 0.1 * station as f64).cos();
    [radius * angle.cos(), radius * angle.sin()]
}

fn rings(count: usize) -> Vec<Vec<f64>> {
    let ring = |station: usize| {
        let steps = 200 + 7 * station;
        (0..steps).flat_map(|step| lobed(station, TAU * step as f64 / steps as f64)).collect()
    };
    (0..count).map(ring).collect()
}

#[test]
fn rings_share_far_fewer_knots_than_merging_would_give() {
    for (degree, continuity, seam) in [(3, Continuity::C1, 1), (3, Continuity::C2, 2), (5, Continuity::C1, 2)]
    {
        let mut options = options(1e-4);
        options
            .set_closed(true)
            .set_continuity(continuity)
            .set_keep_parameters(true)
            .set_degree(degree)
            .unwrap();
        let (sections, curves) = (rings(20), fit(&options, &rings(20)));
        for (station, (curve, points)) in curves.iter().zip(&sections).enumerate() {
            let report = curve.report().unwrap();
            let truth = (0..150).map(|step| lobed(station, f64::from(step)));
            assert!(
                truth.into_iter().all(|point| curve.nearest(&point).unwrap().distance <= report.deviation)
            );
            let own = points.chunks(2).zip(&report.parameters);
            assert!(own.into_iter().all(|(point, &t)| distance(&curve.point(t).unwrap(), point) <= 1e-4));
            assert!(report.deviation <= 1e-4 && curve.domain() == (0.0, 1.0) && curve.seam() == Some(seam));
            curve.clone().set_seam(Some(seam)).unwrap();
        }
        let apart = try_fit(options.set_shared_knots(false), &sections);
        let merged: usize =
            apart.iter().flatten().map(|curve| curve.control_point_count() - degree - 1).sum();
        assert!(
            6 * curves[0].control_point_count() < merged,
            "{} of {merged}",
            curves[0].control_point_count()
        );
    }
}

#[test]
fn the_parameter_is_the_share_of_the_length() {
    let arc = |radius: f64, t: f64| [radius * (2.0 * t).cos(), radius * (2.0 * t).sin()];
    let radii = [0.1, 1.0, 7.0];
    let sections =
        radii.map(|radius| (0..=99).flat_map(|step| arc(radius, (f64::from(step) / 99.0).powi(2))).collect());
    for (curve, radius) in fit(&options(1e-5), &sections).iter().zip(radii) {
        assert!(grid(curve, 500).all(|t| distance(&curve.point(t).unwrap(), &arc(radius, t)) <= 1e-5));
    }
}

#[test]
fn corners_that_correspond_share_a_knot_and_other_sections_stay_smooth() {
    let mut options = options(1e-3);
    options.set_closed(true).set_input(Input::Polyline);
    let mut sections: Vec<_> =
        [1.0, 2.0, 5.0].map(|side| vec![0.0, 0.0, side, 0.0, side, 1.0, 0.0, 1.0]).into();
    for (curve, points) in fit(&options, &sections).iter().zip(&sections) {
        let corners: Vec<f64> = curve.control_points().chunks(2).step_by(3).flatten().copied().collect();
        assert_eq!(corners, [&points[..], &[0.0; 2]].concat());
    }
    sections.extend(rings(1));
    let ring = fit(&options, &sections).pop().unwrap();
    assert!(ring.continuity() == 0 && ring.seam() == Some(1));
    for (knot, _) in ring.distinct_knots().filter(|&(_, times)| times == 3) {
        let [before, after] = [knot.next_down(), knot].map(|t| {
            let mut values = [0.0; 4];
            ring.evaluate(t, &mut values).map(|()| values).unwrap()
        });
        assert_near(distance(&before, &after), 0.0, 1e-9);
    }
}

#[test]
fn given_parameters_are_shared_as_they_are() {
    let wave = |pitch: f64, t: f64| [t, (pitch * t).sin()];
    let section = |pitch: f64, count: u32, end: f64| {
        (0..=count)
            .map(|step| end * f64::from(step) / f64::from(count))
            .flat_map(|t| [t, wave(pitch, t)[1], t])
            .collect()
    };
    let sections = [section(1.0, 90, 4.0), section(3.0, 10, 5.0), section(2.0, 170, 4.0)];
    let results = try_fit(options(1e-5).set_given_parameters(true), &sections);
    let [Ok(slow), Err(longer), Ok(quick)] = &results[..] else { panic!("{results:?}") };
    assert!(slow.knots() == quick.knots() && longer.kind() == ErrorKind::OutOfRange);
    for (curve, pitch) in [(slow, 1.0), (quick, 2.0)] {
        assert!(grid(curve, 500).all(|t| distance(&curve.point(t).unwrap(), &wave(pitch, t)) <= 1e-5));
    }
}

#[test]
fn a_budget_is_shared_and_a_bad_section_fails_alone() {
    let mut sections = rings(5);
    (sections[1][7], sections[3]) = (f64::NAN, Vec::new());
    let results = try_fit(options(1e-8).set_control_point_budget(15).unwrap(), &sections);
    let kinds: Vec<_> =
        results.iter().map(|result| result.as_ref().err().map(|error| error.kind())).collect();
    assert_eq!(kinds, [None, Some(ErrorKind::NotFinite), None, Some(ErrorKind::TooFewPoints), None]);
    for curve in results.iter().flatten() {
        assert!(curve.knots() == results[0].as_ref().unwrap().knots() && curve.control_point_count() <= 15);
        assert!(curve.report().unwrap().max_distance < 0.01);
    }

    let mut fitter = Fitter::new(options(1e-3));
    fitter.set_progress(|_, _| ControlFlow::Break(()));
    let cancelled = fitter.fit_batch(&[Trace::new(&sections[0], None)], 1).unwrap();
    assert_eq!(refusal(cancelled[0].clone()), ErrorKind::Cancelled);
}
