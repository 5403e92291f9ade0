use crate::shapes::*;
use std::convert::Infallible;
use std::f64::consts::{PI, TAU};
use std::ops::ControlFlow;
use tracefit::{Curve, ErrorKind, Fitter, Input, Options, Result};

type Path = fn(f64) -> [f64; 2];

/// Paths on 0 to 1 that defeat a plain sampler.
const HARD_PATHS: [(&str, Path); 10] = [
    ("an ellipse", |t| [3.0 * (6.0 * t).cos(), (6.0 * t).sin()]),
    ("a wave that is zero on a binary grid", |t| [t, 0.003 * (256.0 * PI * t).sin().powi(2)]),
    ("a narrow bump", |t| [t, 0.1 * (-((t - 0.3) / 0.002).powi(2)).exp()]),
    ("a corner", |t| [t, (t - 0.37).abs()]),
    ("a slight kink", |t| [t, 0.03 * (t - 0.5).abs() + t * t]),
    ("a cusp", |t| [(t - 0.4).powi(2), (t - 0.4).powi(3)]),
    ("infinite speed", |t| [t, (t * (1.0 - t)).sqrt()]),
    ("a fold", |t| [(9.0 * t).sin(), 0.0]),
    ("a halt", |t| [(t - 0.4).min(0.0).powi(3), (t - 0.6).max(0.0).powi(3)]),
    ("a tightening spiral", |t| [f64::cos, f64::sin].map(|wave| (-9.0 * t).exp() * wave(40.0 * t))),
];

fn fit(
    options: &Options,
    path: impl Fn(f64) -> [f64; 2],
    tangent: impl Fn(f64) -> [f64; 2],
) -> Result<Curve> {
    let mut fitter = Fitter::new(options.clone());
    let result = fitter.fit_function(0.0, 1.0, |t, point, direction| {
        assert!((0.0..=1.0).contains(&t));
        point.copy_from_slice(&path(t));
        direction.copy_from_slice(&tangent(t));
        Ok::<(), Infallible>(())
    });
    assert_eq!((fitter.options(), fitter.sample_count()), (options, 0));
    result
}

fn no_tangent(_: f64) -> [f64; 2] {
    [0.0; 2]
}

/// The distance between `curve` and `path`, both ways, by brute force.
fn separation(curve: &Curve, path: impl Fn(f64) -> [f64; 2]) -> f64 {
    const STEPS: usize = 4001;
    let at = |step: usize| 0.5 - 0.5 * (PI * step as f64 / STEPS as f64).cos();
    let points: Vec<[f64; 2]> = (0..=STEPS).map(|step| path(at(step))).collect();
    let missed = points.iter().step_by(3).map(|point| curve.nearest(point).unwrap().distance);
    let strayed = grid(curve, 200).map(|t| {
        let point = curve.point(t).unwrap();
        let gaps: Vec<f64> = points.iter().map(|other| distance(other, &point)).collect();
        let dips =
            (0..=STEPS).filter(|&step| gaps[step] <= gaps[step.max(1) - 1].min(gaps[(step + 1).min(STEPS)]));
        let mut dips: Vec<usize> = dips.collect();
        dips.sort_by(|&a, &b| gaps[a].total_cmp(&gaps[b]));
        let zoomed = dips.into_iter().take(8).map(|step| {
            let (mut best, mut reach) = ((gaps[step], at(step)), 4.0 / STEPS as f64);
            for _ in 0..12 {
                let trials =
                    (-8..=8).map(|offset| (best.1 + reach * f64::from(offset) / 8.0).clamp(0.0, 1.0));
                best = trials
                    .map(|t| (distance(&path(t), &point), t))
                    .min_by(|a, b| a.0.total_cmp(&b.0))
                    .unwrap();
                reach /= 6.0;
            }
            best.0
        });
        zoomed.fold(f64::MAX, f64::min)
    });
    missed.chain(strayed).fold(0.0, f64::max)
}

#[test]
fn hard_functions_are_held_between_their_samples() {
    for (name, path) in HARD_PATHS {
        let secant =
            |t: f64| [0, 1].map(|axis| path((t + 1e-8).min(1.0))[axis] - path((t - 1e-8).max(0.0))[axis]);
        for (tolerance, tangents) in [(1e-3, false), (1e-3, true), (1e-6, false), (1e-6, true)] {
            let options = Options::new(2, tolerance).unwrap();
            let curve = if tangents { fit(&options, path, secant) } else { fit(&options, path, no_tangent) };
            let context = format!("{name} at {tolerance}, tangents {tangents}");
            let curve = curve.unwrap_or_else(|error| panic!("{context}: {error}"));
            let error = separation(&curve, path) / tolerance;
            assert!(error <= 1.0, "{context}: {error} tolerances");
            assert_eq!(
                [curve.domain().0, curve.domain().1].map(|t| curve.point(t).unwrap()),
                [path(0.0), path(1.0)]
            );
        }
    }
}

#[test]
fn simple_functions_give_small_curves_at_any_scale() {
    for (scale, shift) in PLACEMENTS {
        let options = Options::new(2, 1e-4 * scale).unwrap();
        let count = |path: Path| {
            fit(&options, |t| path(t).map(|value| value * scale + shift), no_tangent)
                .unwrap()
                .control_point_count()
        };
        assert_eq!(count(|t| [t * t, 2.0 * t * t]), 4);
        assert_eq!(count(HARD_PATHS[3].1), 7);
        assert!(count(|t| [(3.0 * t).cos(), (3.0 * t).sin()]) <= 10);
    }
}

#[test]
fn polyline_input_holds_the_function_too() {
    let (mut options, path) = (Options::new(2, 1e-4).unwrap(), HARD_PATHS[0].1);
    assert!(separation(&fit(options.set_input(Input::Polyline), path, no_tangent).unwrap(), path) <= 1e-4);
}

#[test]
fn wrong_tangents_are_dropped_and_counted() {
    let path = HARD_PATHS[0].1;
    let curve =
        fit(&Options::new(2, 1e-6).unwrap(), path, |t| [-3.0 * (6.0 * t).sin(), 1.01 * (6.0 * t).cos()])
            .unwrap();
    assert!(separation(&curve, path) <= 1e-6);
    assert!(curve.control_point_count() < 80 && curve.report().unwrap().replaced_tangents > 100);
}

#[test]
fn slight_noise_is_borne_and_more_is_refused() {
    let (options, path) = (Options::new(2, 1e-4).unwrap(), HARD_PATHS[0].1);
    let noisy = |size: f64| move |t: f64| path(t).map(|value| value + size * (1e19 * (value + t)).sin());
    for size in [1e-7, 1e-6, 5e-6] {
        let curve = fit(&options, noisy(size), no_tangent).unwrap();
        assert!(separation(&curve, path) <= 1e-4 - size && curve.report().unwrap().sample_count < 20_000);
    }
    assert_eq!(refusal(fit(&options, noisy(1e-3), no_tangent)), ErrorKind::CannotFit);
}

#[test]
fn a_loop_with_a_wrapping_channel_closes() {
    let mut options = Options::new(3, 1e-6).unwrap();
    options.set_closed(true).add_channel(1, 1e-6).unwrap().set_channel_period(0, 0, TAU).unwrap();
    let curve = Fitter::new(options).fit_function(0.0, TAU, |t, point, _| {
        point.copy_from_slice(&[t.cos(), t.sin(), 0.3 * (2.0 * t).sin(), t.sin().atan2(t.cos())]);
        Ok::<(), Infallible>(())
    });
    let curve = curve.unwrap();
    assert!(curve.seam() >= Some(1));
    for t in grid(&curve, 500) {
        let angle = curve.channels()[0].point(t).unwrap()[0];
        let truth = [angle.cos(), angle.sin(), 0.3 * (2.0 * angle).sin()];
        // The channel's own error moves the truth by up to its speed, 1.17, times that error.
        assert!(distance(&curve.point(t).unwrap(), &truth) <= 2.2e-6);
    }
    assert_near(curve.channels()[0].point(curve.domain().1).unwrap()[0], TAU, 1e-12);
}

#[test]
fn failures_name_their_parameter() {
    let options = Options::new(2, 1e-6).unwrap();
    for edge in [0.0, 0.25] {
        let jump = fit(&options, |t| [t, f64::from(t > edge)], no_tangent).unwrap_err();
        let named: f64 = jump.to_string().split([' ', ',']).nth(2).unwrap().parse().unwrap();
        assert!(jump.kind() == ErrorKind::CannotFit && (named - edge).abs() < 1e-12, "{jump}");
    }
    assert_eq!(refusal(fit(&options, |t| [t, (0.5 - t).sqrt()], no_tangent)), ErrorKind::NotFinite);
    assert_eq!(refusal(fit(&options, |_| [1.0, 2.0], no_tangent)), ErrorKind::TooFewPoints);
    assert_eq!(refusal(fit(&options, |t| [t + 1e12, t.sin()], no_tangent)), ErrorKind::BelowRounding);
    let endless = |t: f64| [t, (1.0 / (1.000_000_1 - t)).sin()];
    assert_eq!(
        refusal(fit(options.clone().set_max_samples(5000).unwrap(), endless, no_tangent)),
        ErrorKind::SampleLimit
    );

    let mut fitter = Fitter::new(options);
    let failing = |_: f64, _: &mut [f64], _: &mut [f64]| Err("off the surface");
    let error = fitter.fit_function(2.0, 3.0, failing).unwrap_err();
    assert_eq!(
        (error.kind(), &*error.to_string()),
        (ErrorKind::Callback, "the function failed at parameter 2: off the surface")
    );
    assert_eq!(refusal(fitter.fit_function(1.0, 1.0, failing)), ErrorKind::OutOfRange);
    assert_eq!(refusal(fitter.fit_function(1.0, 0.0, failing)), ErrorKind::OutOfRange);
    assert_eq!(refusal(fitter.fit_function(0.0, f64::INFINITY, failing)), ErrorKind::NotFinite);
    fitter.set_progress(|_, _| ControlFlow::Break(()));
    assert_eq!(refusal(fitter.fit_function(0.0, 1.0, failing)), ErrorKind::Cancelled);
}
