use crate::shapes::*;
use std::cell::Cell;
use std::convert::Infallible;
use std::f64::consts::{PI, TAU};
use std::ops::ControlFlow;
use tracefit::{Curve, ErrorKind, Fitter, Input, Options, Refined, Result};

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
        // On a narrow bump the steps are long, and the nearest of them may be on the other flank.
        let detour = |step: usize| gaps[step] + gaps[step + 1] - distance(&points[step], &points[step + 1]);
        let passing = (0..STEPS).min_by(|&a, &b| detour(a).total_cmp(&detour(b))).unwrap();
        let half = 0.5 * (at(passing + 1) - at(passing));
        let starts = dips.into_iter().take(8).map(|step| (at(step), 4.0 / STEPS as f64));
        let zoomed = starts.chain([(at(passing) + half, half)]).map(|(start, mut reach)| {
            let mut best = (f64::MAX, start);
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
fn calls_follow_the_spans_of_a_smooth_function() {
    let (options, calls) = (Options::new(2, 1e-9).unwrap(), Cell::new(0));
    let path = |t: f64| [t * (40.0 * t).cos(), t * (40.0 * t).sin()];
    let counted = |t: f64| {
        calls.set(calls.get() + 1);
        path(t)
    };
    let tangent = |t: f64| [(40.0 * t).cos() - 40.0 * path(t)[1], (40.0 * t).sin() + 40.0 * path(t)[0]];
    let curve = fit(&options, counted, tangent).unwrap();
    assert!(separation(&curve, path) <= curve.report().unwrap().deviation);
    assert!(curve.report().unwrap().deviation <= 1e-9);
    assert!(calls.get() <= 4 * curve.control_point_count(), "{} calls", calls.get());
}

#[test]
fn random_functions_with_breaks_are_held() {
    for seed in 0..24 {
        let random = &mut Random(seed);
        let ([wave, bend, place], size) =
            (random.values(3).try_into().unwrap(), 10_f64.powf(random.between(-5.0, 0.0)));
        // A kink, a jump in curvature or a jump in its rate, of any size.
        let (order, place) = (1 + random.below(3) as i32, 0.5 + 0.4 * place);
        let path = |t: f64| {
            [
                t + 0.2 * (9.0 * bend * t).sin(),
                (12.0 * wave * t).cos() + size * (t - place).max(0.0).powi(order),
            ]
        };
        let secant = |t: f64| [0, 1].map(|axis| path(t + 1e-6)[axis] - path(t - 1e-6)[axis]);
        let tolerance = 10_f64.powf(random.between(-9.0, -5.0));
        let options = Options::new(2, tolerance).unwrap();
        let curve = if seed % 2 == 0 { fit(&options, path, secant) } else { fit(&options, path, no_tangent) }
            .unwrap();
        let beside = (-40..=40).map(|step| place + 1e-6 * f64::from(step).powi(3));
        let error = beside
            .map(|t| curve.nearest(&path(t)).unwrap().distance)
            .fold(separation(&curve, path), f64::max);
        assert!(error <= tolerance, "seed {seed}: {} tolerances", error / tolerance);
    }
}

#[test]
fn a_slight_kink_is_held_wherever_it_falls_in_a_step() {
    let options = Options::new(2, 1e-7).unwrap();
    for seed in 0..400 {
        let random = &mut Random(seed);
        let (place, turn) = (random.between(0.1, 0.9), 10_f64.powf(random.between(-5.0, -2.0)));
        let path = |t: f64| [t, 0.1 * (20.0 * t).sin() + turn * (t - place).max(0.0)];
        let tangent = |t: f64| [1.0, 2.0 * (20.0 * t).cos() + turn * f64::from(t > place)];
        let curve =
            if seed % 4 == 0 { fit(&options, path, tangent) } else { fit(&options, path, no_tangent) }
                .unwrap();
        let error = curve.nearest(&path(place)).unwrap().distance;
        assert!(error <= curve.report().unwrap().deviation.min(1e-7), "seed {seed}: {error}");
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
fn an_inflection_beside_an_end_is_held_without_tangents() {
    for step in 1..=12 {
        let path = |t: f64| [t, 4.0 * (t - 0.001 * f64::from(step)).powi(3)];
        // A budget keeps refinement out, so that the samples must vouch for the path.
        for budget in [0, 1000] {
            let mut options = Options::new(2, 1e-9).unwrap();
            let curve = fit(options.set_control_point_budget(budget).unwrap(), path, no_tangent).unwrap();
            let beside = (0..200).map(|step| curve.nearest(&path(1e-4 * f64::from(step))).unwrap().distance);
            let error = beside.fold(0.0, f64::max);
            assert!(error <= 1e-9, "{step}, {budget}: {error}");
        }
    }
}

#[test]
fn a_loop_with_a_wrapping_channel_closes() {
    [1e-6, 1e-9].into_iter().for_each(close_a_loop_with_a_wrapping_channel);
}

fn close_a_loop_with_a_wrapping_channel(tolerance: f64) {
    let mut options = Options::new(3, tolerance).unwrap();
    options.set_closed(true).add_channel(1, tolerance).unwrap().set_channel_period(0, 0, TAU).unwrap();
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
        assert!(distance(&curve.point(t).unwrap(), &truth) <= 2.2 * tolerance);
    }
    assert_near(curve.channels()[0].point(curve.domain().1).unwrap()[0], TAU, 1e-12);
}

#[test]
fn a_loop_is_held_beside_its_seam() {
    // Each is smooth but for the seam: a kink below the corner angle, or a jump in curvature.
    let radii: [fn(f64) -> f64; 3] = [
        |t| 1.0 + 0.3 * (PI * t).sin(),
        |t| 1.0 + 0.01 * (PI * t).sin(),
        |t| 1.0 + 9.0 * t * t * (1.0 - t).powi(3),
    ];
    for (index, radius) in radii.into_iter().enumerate() {
        let path = |t: f64| [f64::cos, f64::sin].map(|wave| radius(t) * wave(TAU * t));
        for tolerance in [1e-4, 1e-6] {
            let curve = fit(Options::new(2, tolerance).unwrap().set_closed(true), path, no_tangent).unwrap();
            let beside = (0..400).flat_map(|step| [0.0, 1.0].map(|end| (end - f64::from(step) * 2e-5).abs()));
            let error = beside.map(|t| curve.nearest(&path(t)).unwrap().distance).fold(0.0, f64::max);
            assert!(error <= tolerance, "loop {index} at {tolerance}: {} tolerances", error / tolerance);
        }
    }
}

#[test]
fn options_for_pushed_samples_do_not_reach_a_function() {
    let function = |t: f64, point: &mut [f64], tangent: &mut [f64]| {
        point.copy_from_slice(&[t, (t - 0.37).abs() + t * t, t.sin()]);
        tangent.copy_from_slice(&[1.0, (t - 0.37).signum() + 2.0 * t]);
        Ok::<(), Infallible>(())
    };
    let mut options = Options::new(2, 1e-5).unwrap();
    let plain =
        Fitter::new(options.add_channel(1, 1e-5).unwrap().clone()).fit_function(0.0, 1.0, function).unwrap();
    let mut fitter = Fitter::new(options.clone().set_strict(true).set_channel_tangents(true).clone());
    fitter.set_refiner(|_, _| Refined::Failed).unwrap();
    assert_eq!(fitter.fit_function(0.0, 1.0, function).unwrap(), plain);
    fitter.refit(&plain).unwrap();
    // The refiner is back for the next trace.
    fitter.push_many(&[0.0, 0.0, 0.0, 1.0, 1.0, 1.0], None).unwrap();
    assert_eq!(refusal(fitter.finish()), ErrorKind::Callback);

    for other in
        [options.clone().set_sample_tolerances(true), options.clone().add_surface_channel(1e-5).unwrap()]
    {
        assert_eq!(
            refusal(Fitter::new(other.clone()).fit_function(0.0, 1.0, function)),
            ErrorKind::Unsupported
        );
    }
}

#[test]
fn the_deviation_covers_the_path_between_the_samples() {
    // A polyline's own deviation knows nothing of the arcs between its vertices.
    let (mut options, path) = (Options::new(2, 1e-3).unwrap(), |t: f64| [t, 1e-3 * t * t]);
    let report = fit(options.set_input(Input::Polyline), path, no_tangent).unwrap().report().unwrap().clone();
    assert!((1e-3 / 32.0..=1e-3).contains(&report.deviation), "{report:?}");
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
