//! Fits on the caller's own parameter, against closed forms.

use crate::shapes::*;
use std::convert::Infallible;
use std::f64::consts::{PI, TAU};
use tracefit::{Continuity, Curve, ErrorKind, Fitter, Input, Options};

type Path = fn(f64) -> Vec<f64>;

fn options(dimension: usize, tolerance: f64) -> Options {
    Options::new(dimension, tolerance).unwrap().set_given_parameters(true).clone()
}

fn steps(start: f64, end: f64, count: usize) -> Vec<f64> {
    (0..=count).map(|step| start + (end - start) * step as f64 / count as f64).collect()
}

fn fit(options: &Options, parameters: &[f64], path: impl Fn(f64) -> Vec<f64>) -> Curve {
    let rows: Vec<f64> = parameters.iter().flat_map(|&t| [path(t), vec![t]].concat()).collect();
    let mut fitter = Fitter::new(options.clone());
    fitter.push_many(&rows, None).unwrap();
    fitter.finish().unwrap()
}

/// The largest distance at equal parameters.
fn error(curve: &Curve, parameters: impl IntoIterator<Item = f64>, path: impl Fn(f64) -> Vec<f64>) -> f64 {
    let miss = |t: f64| distance(&curve.point(t).unwrap(), &path(t)[..curve.dimension()]);
    parameters.into_iter().map(miss).fold(0.0, f64::max)
}

/// A helix that speeds up.
fn helix(t: f64) -> Vec<f64> {
    vec![(t * t).cos(), (t * t).sin(), t]
}

fn velocity(t: f64) -> Vec<f64> {
    vec![-2.0 * t * (t * t).sin(), 2.0 * t * (t * t).cos(), 1.0]
}

fn derivatives(curve: &Curve, t: f64) -> Vec<f64> {
    let mut values = vec![0.0; 3 * curve.dimension()];
    curve.evaluate(t, &mut values).unwrap();
    values.split_off(curve.dimension())
}

#[test]
fn a_cubic_comes_back_as_its_own_bezier_points() {
    let curve = fit(&options(2, 1e-9), &steps(-1.0, 1.0, 20), |s| vec![s * s, s * s * s]);
    assert_eq!(curve.knots(), [[-1.0; 4], [1.0; 4]].concat());
    assert_near(distance(curve.control_points(), cusp().control_points()), 0.0, 1e-13);
}

#[test]
fn the_curve_and_its_channels_hold_at_and_between_uneven_parameters() {
    let mut random = Random(40);
    let mut parameters: Vec<f64> = (0..600).map(|_| random.between(0.5, 3.0)).collect();
    parameters.sort_by(f64::total_cmp);
    for (degree, continuity, most) in
        [(3, Continuity::C1, 75), (3, Continuity::C2, 75), (5, Continuity::C1, 30)]
    {
        let mut options = options(3, 1e-6);
        options.set_degree(degree).unwrap().set_continuity(continuity).set_keep_parameters(true);
        options.add_channel(1, 1e-8).unwrap().set_channel_period(0, 0, TAU).unwrap();
        let curve = fit(&options, &parameters, |t| [helix(t), vec![t * t % TAU]].concat());
        let report = curve.report().unwrap();
        assert_eq!((curve.domain(), &report.parameters), ((parameters[0], parameters[599]), &parameters));
        assert_near(report.max_distance, error(&curve, parameters.clone(), helix), 1e-15);
        assert!(error(&curve, grid(&curve, 5000), helix) <= report.deviation && report.deviation <= 1e-6);
        assert!(error(&curve.channels()[0], grid(&curve, 5000), |t| vec![t * t]) <= 1e-8);
        assert!(curve.control_point_count() <= most && curve.continuity() >= 2, "{curve:?}");
        assert_eq!(error(&curve, [parameters[0], parameters[599]], helix), 0.0);
    }
}

#[test]
fn neither_the_points_nor_the_parameters_place_matters() {
    let count = fit(&options(3, 1e-4), &steps(0.0, 3.0, 300), helix).control_point_count();
    for ((scale, shift), (unit, epoch)) in
        PLACEMENTS.into_iter().zip([(1e-60, 0.0), (1e3, 1.7e9), (1.0, -9.0), (1e60, 0.0), (1.0, -1.0)])
    {
        let path = |t: f64| helix((t - epoch) / unit).iter().map(|value| value * scale + shift).collect();
        let curve = fit(&options(3, 1e-4 * scale), &steps(epoch, epoch + 3.0 * unit, 300), path);
        assert!(error(&curve, grid(&curve, 1000), path) <= 1e-4 * scale);
        assert!(curve.control_point_count().abs_diff(count) <= 1);
    }
}

#[test]
fn sparse_samples_are_held_and_reported_and_derivatives_help() {
    let parameters = steps(0.0, 3.0, 30);
    let bare = fit(&options(3, 1e-4), &parameters, helix);
    let (report, between) = (bare.report().unwrap(), error(&bare, grid(&bare, 1000), helix));
    assert!(error(&bare, parameters.clone(), helix) <= 1e-4 && bare.control_point_count() <= 40);
    assert!(between > 1e-4 && between <= report.deviation && !report.sparse_gaps.is_empty());

    // Derivatives, then mere directions, then nonsense.
    let tangents: [(Path, f64, bool); 3] = [
        (velocity, 1e-4, false),
        (|t| velocity(t).iter().map(|value| value * 50.0).collect(), report.deviation, false),
        (|t| vec![t.cos(), 1.0, -t], report.deviation, true),
    ];
    for (tangent, limit, is_contradicted) in tangents {
        let mut fitter = Fitter::new(options(3, 1e-4));
        parameters
            .iter()
            .for_each(|&t| fitter.push(&[helix(t), vec![t]].concat(), Some(&tangent(t))).unwrap());
        let curve = fitter.finish().unwrap();
        assert!(error(&curve, grid(&curve, 1000), helix) <= limit);
        assert_eq!(curve.report().unwrap().contradicted_tangents, if is_contradicted { 31 } else { 0 });
    }
    let mut strict = Fitter::new(options(3, 1e-4).set_strict(true).clone());
    parameters.iter().for_each(|&t| strict.push(&[helix(t), vec![t]].concat(), None).unwrap());
    assert_eq!(refusal(strict.finish()), ErrorKind::CannotFit);
}

#[test]
fn a_kink_is_a_corner_at_its_own_parameter() {
    for count in [40, 4000] {
        let curve = fit(&options(2, 1e-3), &steps(0.0, 1.0, count), |t| vec![t, (t - 0.25).abs() + t * t]);
        assert_eq!(curve.distinct_knots().collect::<Vec<_>>(), [(0.0, 4), (0.25, 3), (1.0, 4)]);
    }
}

#[test]
fn pins_and_end_tangents_bind() {
    let (parameters, mut options) = (steps(0.0, 3.0, 300), options(3, 1e-3));
    options.set_continuity(Continuity::C2).set_end_tangents(Some(&[0.0, 1.0, 1.0]), None).unwrap();
    let mut fitter = Fitter::new(options);
    for (index, &t) in parameters.iter().enumerate() {
        let push = if [100, 101].contains(&index) { Fitter::push_pinned } else { Fitter::push };
        push(&mut fitter, &[helix(t), vec![t]].concat(), None).unwrap();
    }
    let curve = fitter.finish().unwrap();
    assert!(error(&curve, [parameters[100], parameters[101]], helix) < 1e-14);
    assert!(error(&curve, parameters, helix) <= 1e-3 && curve.continuity() == 2);
    let leaving = derivatives(&curve, 0.0);
    assert!(leaving[1] > 0.0 && distance(&leaving[..2], &[0.0, leaving[2]]) < 1e-12);
    let knots: Vec<f64> = curve.distinct_knots().map(|(knot, _)| knot).collect();
    assert!(
        knots
            .windows(3)
            .all(|knots| ((knots[2] - knots[1]) / (knots[1] - knots[0])).ln().abs() <= 16_f64.ln())
    );
}

#[test]
fn a_loop_is_smooth_at_its_seam() {
    let ellipse = |t: f64| vec![t.cos(), 2.0 * t.sin()];
    for (continuity, order) in [(Continuity::C1, 1), (Continuity::C2, 2)] {
        let options = options(2, 1e-5).set_closed(true).set_continuity(continuity).clone();
        let curve = fit(&options, &steps(-PI, PI, 100), ellipse);
        assert!(error(&curve, grid(&curve, 1000), ellipse) <= 1e-5 && curve.seam() == Some(order));
        let [start, end] = [-PI, PI].map(|t| derivatives(&curve, t));
        assert_near(distance(&start[..2 * order], &end[..2 * order]), 0.0, 1e-10);

        let mut open = Fitter::new(options);
        steps(0.0, 6.0, 9)
            .into_iter()
            .for_each(|t| open.push(&[ellipse(t), vec![t]].concat(), None).unwrap());
        assert_eq!(open.finish().unwrap_err().sample(), Some(9));
    }
}

#[test]
fn a_noisy_track_is_smoothed_and_may_stand_still() {
    let track = |t: f64| vec![(t - 200.0).max(0.0).powi(2) / 500.0, 0.4 * (1e6 * t).sin()];
    let curve = fit(options(2, 1.0).set_input(Input::Polyline), &steps(0.0, 600.0, 600), track);
    assert!(error(&curve, steps(0.0, 600.0, 600), track) <= 1.0 && curve.control_point_count() <= 10);
}

#[test]
fn a_surface_channel_and_own_tolerances_hold() {
    // On a cylinder of radius 50, with ten times the tolerance in the second half.
    let (surface, uv) = (|u: f64, v: f64| vec![50.0 * u.cos(), 50.0 * u.sin(), v], |t: f64| [t.sin(), t * t]);
    let allowed = |t: f64| if t > 1.0 { 1e-4 } else { 1e-5 };
    let row = |t: f64| {
        let [u, v] = uv(t);
        [
            surface(u, v),
            vec![u, v, -50.0 * u.sin(), 50.0 * u.cos(), 0.0, 0.0, 0.0, 1.0, allowed(t), allowed(t)],
        ]
        .concat()
    };
    let curve = fit(
        options(3, 1e-5).set_sample_tolerances(true).add_surface_channel(1e-5).unwrap(),
        &steps(0.0, 2.0, 400),
        row,
    );
    let image = |t: f64| curve.channels()[0].point(t).map(|uv| surface(uv[0], uv[1])).unwrap();
    assert!(grid(&curve, 2000).all(|t| error(&curve, [t], row).max(error(&curve, [t], image)) <= allowed(t)));
    assert!(error(&curve, grid(&curve, 2000), row) > 1e-5);
}

#[test]
fn a_function_and_a_refit_keep_their_parameter() {
    let paths: [Path; 3] =
        [|t| helix(t)[..2].to_vec(), |t| vec![t, (t - 1.37).abs() + t * t], |t| vec![t, (t - 1.0).sqrt()]];
    for path in paths {
        let curve = Fitter::new(options(2, 1e-6)).fit_function(1.0, 3.0, |t, point, _| {
            point.copy_from_slice(&path(t));
            Ok::<(), Infallible>(())
        });
        let curve = curve.unwrap();
        let everywhere = || grid(&curve, 5000).chain(curve.knots().iter().copied());
        assert!(curve.domain() == (1.0, 3.0) && error(&curve, everywhere(), path) <= 1e-6);
        assert!(
            curve.control_point_count() < curve.report().unwrap().sample_count / 5,
            "{}",
            curve.control_point_count()
        );
        let coarse = Fitter::new(options(2, 1e-3)).refit(&curve).unwrap();
        assert!(error(&coarse, everywhere(), |t| curve.point(t).unwrap()) <= 1e-3);
    }
}

#[test]
fn a_bad_parameter_is_refused_and_the_trace_goes_on() {
    let mut fitter = Fitter::new(options(2, 1e-3));
    fitter.push(&[0.0, 0.0, 5.0], None).unwrap();
    for (t, kind) in
        [(5.0, ErrorKind::OutOfRange), (1e101, ErrorKind::OutOfRange), (f64::NAN, ErrorKind::NotFinite)]
    {
        let error = fitter.push(&[1.0, 1.0, t], None).unwrap_err();
        assert_eq!((error.kind(), error.sample()), (kind, Some(1)));
    }
    assert_eq!(fitter.push_many(&[1.0, 1.0, 7.0, 2.0, 2.0, 6.0], None).unwrap_err().sample(), Some(2));
    assert_eq!(refusal(fitter.push(&[1.0, 1.0], None)), ErrorKind::Dimension);
    fitter.push(&[3.0, 6.0, 8.0], None).unwrap();
    assert_near(distance(&fitter.finish().unwrap().point(6.0).unwrap(), &[1.0, 2.0]), 0.0, 1e-14);

    let mut angled = Fitter::new(options(2, 1e-3).set_angle_tolerance(0.1).unwrap().clone());
    assert_eq!(refusal(angled.push(&[0.0; 3], None)), ErrorKind::Unsupported);
}

#[test]
fn a_kink_between_two_samples_is_within_the_deviation() {
    for (kink, place) in
        [1e-3, 0.02, 0.3].into_iter().flat_map(|kink| [0.1, 0.3, 0.5, 0.8, 0.9].map(|place| (kink, place)))
    {
        let at = (17.0 + place) / 40.0;
        let path = |t: f64| vec![t, (2.0 * t).sin() + kink * (t - at).max(0.0)];
        let curve = fit(&options(2, 1e-6), &steps(0.0, 1.0, 40), path);
        let (error, deviation) =
            (error(&curve, steps(0.0, 1.0, 2000), path), curve.report().unwrap().deviation);
        assert!(
            error <= deviation && deviation < 40.0 * error,
            "{kink} at {place}: {error:e}, {deviation:e}"
        );
    }
}
