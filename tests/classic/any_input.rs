//! What every method owes on any trace.

use crate::support::*;
use std::array::from_fn;
use std::f64::consts::TAU;
use tracefit::{
    Criterion, ErrorKind, Fitter, Input, KnotPlacement, Method, Options, Parametrisation, Weighting,
};

/// Points about 1 in size, with tangents if the kind has any.
fn trace(random: &mut Random, dimension: usize) -> (Vec<Point>, Vec<Point>) {
    let count = random.pick(&[2, 3, 4, 5, 9, 30, 90]);
    let [a, b, rates, phases] = from_fn(|_| random.point(dimension));
    let (kind, uneven) = (random.pick(&[0, 0, 0, 1, 2, 3, 4, 5, 6]), random.pick(&[0.0, 0.0, 5.0]));
    let (mut t, mut heading, mut walked) = (0.0, a, b);
    let (mut points, mut tangents) = (Vec::new(), Vec::new());
    for index in 0..count {
        let angle = |axis: usize| 9.0 * rates[axis] * t + 3.0 * phases[axis];
        let wave: Point = from_fn(|axis| a[axis] * angle(axis).sin() + b[axis] * t);
        let noise = random.point(dimension);
        points.push(match kind {
            0 => {
                tangents.push(from_fn(|axis| 9.0 * rates[axis] * a[axis] * angle(axis).cos() + b[axis]));
                wave
            }
            1 => from_fn(|axis| wave[axis] + 0.01 * noise[axis]),
            // Pixels.
            2 => wave.map(|value| (value * 16.0).round() / 16.0),
            // Collinear, then collinear and folding back.
            3 => from_fn(|axis| a[axis] + b[axis] * t),
            4 => from_fn(|axis| a[axis] + b[axis] * (9.0 * t).sin()),
            // Straight runs between corners.
            5 => {
                heading = if index % 7 == 0 { noise } else { heading };
                walked = from_fn(|axis| walked[axis] + heading[axis] * 0.1);
                walked
            }
            _ => noise,
        });
        t += 10_f64.powf(-random.between(0.0, uneven)) / f64::from(count);
    }
    (points, tangents)
}

/// Adds repeats and near repeats, spoils tangents, and may end where it began.
fn spoil(random: &mut Random, dimension: usize, points: &mut Vec<Point>, tangents: &mut Vec<Point>) {
    for _ in 0..random.pick(&[0, 0, 1, 6]) {
        let at = random.between(0.0, points.len() as f64) as usize;
        let (noise, size) = (random.point(dimension), random.pick(&[0.0, 1e-15, 1e-10, 1e-6]));
        points.insert(at, from_fn(|axis| points[at][axis] + noise[axis] * size));
        if at < tangents.len() {
            tangents.insert(at, tangents[at]);
        }
    }
    if random.pick(&[false, true]) {
        for tangent in tangents.iter_mut() {
            let factor = random.pick(&[1.0, 1.0, -1.0, 0.0, 1e-200, -1e200]);
            let wild = random.point(dimension);
            *tangent = random.pick(&[*tangent, *tangent, *tangent, wild]).map(|value| value * factor);
        }
    }
    if random.pick(&[false, false, true]) {
        points.push(points[0]);
    }
}

fn vary(random: &mut Random, options: &mut Options) {
    use Parametrisation::*;
    let linear = options.tolerance() * random.pick(&[0.0, 0.3, 0.6, 1.0]);
    options
        .set_weighting(random.pick(&[Weighting::Extremes, Weighting::Even, Weighting::Bernstein]))
        .set_parametrisation(random.pick(&[
            Default,
            Uniform,
            Chord,
            Centripetal,
            FoleyNielson,
            VariableSpeed,
        ]))
        .set_knot_placement(random.pick(&[KnotPlacement::Uniform, KnotPlacement::DeBoor]))
        .set_criterion(random.pick(&[Criterion::Local, Criterion::Band]))
        .set_parameter_correction(random.pick(&[true, false]))
        .set_linear_tolerance(linear)
        .unwrap();
}

fn is_one_point(points: &[Point]) -> bool {
    points.iter().all(|&point| point == points[0])
}

#[test]
fn every_sample_holds_and_the_ends_are_kept() {
    for seed in 0..600 {
        let random = &mut Random(seed * 7919);
        let dimension = random.pick(&[2, 3]);
        let (mut points, mut tangents) = trace(random, dimension);
        spoil(random, dimension, &mut points, &mut tangents);
        let scale = random.pick(&[1.0, 1.0, 1.0, 1e-9, 1e9, 1e-120, 1e120]);
        let offset = random.point(dimension).map(|value| value * random.pick(&[0.0, 0.0, 1e6]));
        points.iter_mut().for_each(|point| *point = from_fn(|axis| (point[axis] + offset[axis]) * scale));
        let tolerance = scale * 10_f64.powf(random.between(-6.0, 1.0));
        for method in METHODS {
            let (mut options, case) =
                (options(method, dimension, tolerance), format!("{method:?}, seed {seed}"));
            vary(random, &mut options);
            options.set_input(random.pick(&[Input::Smooth, Input::Polyline]));
            match fit(&options, &points, &tangents) {
                Ok(curve) => {
                    assert_holds(&curve, &points, tolerance, &case);
                    assert_keeps_ends(&curve, [points[0], points[points.len() - 1]], &case);
                }
                Err(error) => assert!(
                    error.kind() == ErrorKind::TooFewPoints && is_one_point(&points),
                    "{case}: {error}"
                ),
            }
        }
    }
}

#[test]
fn a_brute_force_search_agrees_and_finds_the_band_where_it_is_promised() {
    for seed in 0..120 {
        let random = &mut Random(seed * 104729 + 1);
        let dimension = random.pick(&[2, 3]);
        let (points, tangents) = trace(random, dimension);
        let tolerance = 10_f64.powf(random.between(-2.3, -0.5));
        for method in METHODS.into_iter().filter(|_| !is_one_point(&points)) {
            let (mut options, case) =
                (options(method, dimension, tolerance), format!("{method:?}, seed {seed}"));
            vary(random, &mut options);
            let curve = fit(&options, &points, &tangents).unwrap();
            // The flattened curve is itself a little off the true one.
            let (fine, allowed) = (flattened(&curve, 64), tolerance + 1e-3);
            assert!(farthest(&points, &fine) <= allowed, "{case}");
            if BAND_METHODS.contains(&method) {
                assert!(farthest(&fine, &points) <= tolerance * (1.0 + 1e-9), "{case}");
                assert!(farthest(&outline(&points, 3), &fine) <= allowed, "{case}");
            }
        }
    }
}

#[test]
fn loops_close_and_marks_are_passed_through() {
    for seed in 0..400 {
        let random = &mut Random(seed * 15485863 + 2);
        let dimension = random.pick(&[2, 3]);
        let (mut points, mut tangents) = trace(random, dimension);
        spoil(random, dimension, &mut points, &mut tangents);
        let (tolerance, closed) = (10_f64.powf(random.between(-5.0, 0.5)), random.pick(&[false, true, true]));
        for method in
            METHODS.into_iter().filter(|method| !SMOOTH_METHODS.contains(method) && !is_one_point(&points))
        {
            let (mut options, case) =
                (options(method, dimension, tolerance), format!("{method:?}, seed {seed}"));
            vary(random, options.set_closed(closed));
            let (mut fitter, mut marked) = (Fitter::new(options), Vec::new());
            for (index, point) in points.iter().enumerate() {
                let (point, tangent) =
                    (&point[..dimension], tangents.get(index).map(|tangent| &tangent[..dimension]));
                match random.between(0.0, 16.0) as u32 {
                    0 => fitter.push_corner(point, tangent, None).map(|()| marked.push(index)),
                    1 if method != Method::LycheMorken => {
                        fitter.push_pinned(point, tangent).map(|()| marked.push(index))
                    }
                    _ => fitter.push(point, tangent),
                }
                .unwrap();
            }
            let curve = fitter.finish().unwrap_or_else(|error| panic!("{case}: {error}"));
            assert_holds(&curve, &points, tolerance, &case);
            for index in marked {
                let reached = point_at(&curve, curve.report().unwrap().parameters[index]);
                assert!(distance(reached, points[index]) < 1e-12, "{case}, sample {index}");
            }
            assert_eq!(curve.seam().is_some(), closed, "{case}");
            if closed {
                let start = if method == Method::LycheMorken { control_points(&curve)[0] } else { points[0] };
                assert_keeps_ends(&curve, [start; 2], &case);
                curve.clone().set_seam(curve.seam()).unwrap_or_else(|error| panic!("{case}: {error}"));
            }
        }
    }
}

#[test]
fn a_straight_line_is_one_piece() {
    for count in [1, 2, 1000] {
        let points = outline(&[[1.0, 2.0, 3.0], [-4.0, 0.3, 7.0]], count);
        for method in METHODS {
            let curve = fit(&options(method, 3, 1e-6), &points, &[]).unwrap();
            // Franklin always starts from four samples.
            let pieces = if method == Method::CatmullRom { count.min(3) } else { 1 };
            assert_eq!(curve.distinct_knots().count(), pieces as usize + 1, "{method:?}, {count} steps");
        }
    }
}

#[test]
fn one_point_is_too_few() {
    for method in METHODS {
        for count in [0, 1, 5] {
            let error = fit(&options(method, 2, 1e-3), &vec![[1.0; 3]; count], &[]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::TooFewPoints, "{method:?}");
        }
    }
}

/// A spiral with no symmetry that rounding could break either way.
fn spiral() -> (Vec<Point>, Vec<Point>) {
    let sample = |index: u32| {
        let t = 1.0 + 1.3 * TAU * f64::from(index) / 200.0;
        let (sin, cos) = t.sin_cos();
        ([t * cos, t * sin, 0.0], [cos - t * sin, sin + t * cos, 0.0])
    };
    (0..=200).map(sample).unzip()
}

#[test]
fn repeats_and_flipped_tangents_change_nothing_but_the_report() {
    let (points, tangents) = spiral();
    let (mut spoilt_points, mut spoilt_tangents) = (points.clone(), tangents.clone());
    for index in [200, 77, 0] {
        spoilt_tangents[index] = tangents[index].map(|value| -4.0 * value);
        spoilt_points.insert(index, points[index]);
        spoilt_tangents.insert(index, spoilt_tangents[index]);
    }
    for method in METHODS {
        let options = options(method, 2, 1e-2);
        let (clean, spoilt) = (
            fit(&options, &points, &tangents).unwrap(),
            fit(&options, &spoilt_points, &spoilt_tangents).unwrap(),
        );
        assert_eq!(
            (clean.knots(), clean.control_points()),
            (spoilt.knots(), spoilt.control_points()),
            "{method:?}"
        );
        let report = spoilt.report().unwrap();
        assert_eq!((report.repeated_points, report.flipped_tangents), (3, 3), "{method:?}");
    }
}

#[test]
fn scaling_moving_and_turning_keep_the_count() {
    let (points, tangents) = spiral();
    let turn = |[x, y, _]: Point| [0.6 * x - 0.64 * y, 0.8 * x + 0.48 * y, 0.6 * y];
    for method in METHODS {
        let count = fit(&options(method, 2, 1e-2), &points, &tangents).unwrap().control_point_count();
        for (scale, offset) in [(1e-9, 0.0), (1e9, 0.0), (1.0, 1e6)] {
            let moved =
                Vec::from_iter(points.iter().map(|&point| turn(point).map(|value| value * scale + offset)));
            let turned = Vec::from_iter(tangents.iter().copied().map(turn));
            let found =
                fit(&options(method, 3, 1e-2 * scale), &moved, &turned).unwrap().control_point_count();
            assert!(found.abs_diff(count) <= count / 10, "{method:?} at {scale}: {found}, not {count}");
        }
    }
}

#[test]
fn tolerances_near_the_rounding_of_the_coordinates_hold() {
    for seed in 0..60 {
        let random = &mut Random(seed * 32452843 + 3);
        let (points, tangents) = trace(random, 3);
        let points = Vec::from_iter(points.iter().map(|point| point.map(|value| value + 1e6)));
        let tolerance = 1e6 * f64::EPSILON * random.between(17.0, 100.0);
        for method in METHODS.into_iter().filter(|_| !is_one_point(&points)) {
            let case = format!("{method:?}, seed {seed}");
            match fit(&options(method, 3, tolerance), &points, &tangents) {
                Ok(curve) => assert_holds(&curve, &points, tolerance, &case),
                Err(error) => panic!("{case}: {error}"),
            }
        }
    }
}
