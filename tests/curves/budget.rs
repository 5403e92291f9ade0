//! The closest curve with at most so many control points.

use crate::shapes::*;
use std::f64::consts::{FRAC_PI_2, TAU};
use tracefit::{Continuity, Curve, Effort, ErrorKind, Fitter, Input, Options, Result};

fn fit(options: &Options, budget: usize, points: &[f64]) -> Result<Curve> {
    let mut fitter = Fitter::new(options.clone().set_control_point_budget(budget)?.clone());
    fitter.push_many(points, None)?;
    fitter.finish()
}

fn quarter_circle() -> Vec<f64> {
    (0..=200)
        .flat_map(|step| [f64::cos, f64::sin].map(|wave| wave(FRAC_PI_2 * f64::from(step) / 200.0)))
        .collect()
}

fn radial_error(curve: &Curve) -> f64 {
    grid(curve, 2000).map(|t| (distance(&curve.point(t).unwrap(), &[0.0; 2]) - 1.0).abs()).fold(0.0, f64::max)
}

#[test]
fn one_cubic_is_about_as_close_to_a_quarter_circle_as_any() {
    // The best with the circle's end tangents is off by 1.96e-4, and the one through its middle by 2.73e-4.
    let curve = fit(&Options::new(2, 1e-9).unwrap(), 4, &quarter_circle()).unwrap();
    let (error, report) = (radial_error(&curve), curve.report().unwrap());
    assert!(curve.control_point_count() == 4 && (1.96e-4..2.5e-4).contains(&error), "{error}");
    assert!(
        report.max_distance <= 1.001 * error && error <= report.deviation && report.deviation < 1.2 * error
    );
}

#[test]
fn more_control_points_come_closer_until_the_tolerance_is_met() {
    let (options, points) = (Options::new(2, 1e-7).unwrap(), quarter_circle());
    let errors = [4, 6, 8].map(|budget| {
        let curve = fit(&options, budget, &points).unwrap();
        assert!(curve.control_point_count() <= budget);
        radial_error(&curve)
    });
    assert!(errors[1] < errors[0] / 8.0 && errors[2] < errors[1] / 4.0, "{errors:?}");
    assert_eq!(fit(&options, 1000, &points), fit(&options, 0, &points));
    let compact = fit(options.clone().set_effort(Effort::Compact), 5, &points).unwrap();
    assert!(compact.control_point_count() == 5 && radial_error(&compact) < errors[0] / 2.0);
}

#[test]
fn corners_are_rounded_only_if_the_budget_cannot_pay_for_them() {
    let (mut options, square) = (Options::new(2, 1e-6).unwrap(), [0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0]);
    options.set_input(Input::Polyline).set_closed(true);
    assert_near(fit(&options, 13, &square).unwrap().area().unwrap(), 1.0, 1e-12);
    let rounded = fit(&options, 12, &square).unwrap();
    let furthest =
        square.chunks(2).map(|corner| rounded.nearest(corner).unwrap().distance).fold(0.0, f64::max);
    assert!(rounded.control_point_count() <= 12 && furthest <= rounded.report().unwrap().deviation);
    assert!(furthest < 0.1);
}

#[test]
fn a_budget_too_small_for_the_turns_cuts_through_them() {
    // A curve that stays among the samples is no further from one than the diagonal of their cylinder.
    for turns in [3.0, 10.0] {
        let helix = |t: f64| [(turns * TAU * t).cos(), (turns * TAU * t).sin(), t];
        let points: Vec<f64> = (0..=600).flat_map(|step| helix(f64::from(step) / 600.0)).collect();
        let plain = Options::new(3, 1e-6).unwrap();
        let variants = [
            plain.clone().set_input(Input::Polyline).clone(),
            plain.clone().set_closed(true).clone(),
            plain.clone().set_degree(5).unwrap().clone(),
            plain.clone().set_shared_knots(true).clone(),
            plain,
        ];
        for (variant, options) in variants.iter().enumerate() {
            for budget in [4, 6, 9].into_iter().filter(|&budget| variant != 2 || budget > 5) {
                let curve = fit(options, budget, &points).unwrap();
                let furthest =
                    points.chunks(3).map(|point| curve.nearest(point).unwrap().distance).fold(0.0, f64::max);
                assert!(
                    curve.control_point_count() <= budget && curve.control_points().starts_with(&points[..3])
                );
                assert!(furthest <= curve.report().unwrap().deviation, "{turns} {variant} {budget}");
                assert!(furthest < 2_f64.hypot(1.0), "{turns} {variant} {budget}: {furthest}");
            }
        }
    }
}

#[test]
fn a_curve_that_cuts_through_turns_keeps_its_pins_and_their_tangents() {
    let helix = |t: f64| [(10.0 * TAU * t).cos(), (10.0 * TAU * t).sin(), t];
    let direction = |t: f64| [-helix(t)[1], helix(t)[0], 1.0 / (10.0 * TAU)];
    let unit = |vector: &[f64]| Vec::from_iter(vector.iter().map(|own| own / distance(vector, &[0.0; 3])));
    for variant in 0..16 {
        let [is_closed, is_polyline, has_tangents, is_c2] = [1, 2, 4, 8].map(|bit| variant & bit != 0);
        let (mut options, budget) = (Options::new(3, 1e-6).unwrap(), if is_c2 { 12 } else { 8 });
        options
            .set_closed(is_closed)
            .set_input(if is_polyline { Input::Polyline } else { Input::Smooth })
            .set_continuity(if is_c2 { Continuity::C2 } else { Continuity::C1 });
        let mut fitter = Fitter::new(options.set_control_point_budget(budget).unwrap().clone());
        let (pins, at) = ([0, 205, 380], |step: u32| f64::from(step) / 600.0);
        for step in 0..=600 {
            let tangent = direction(at(step));
            match pins.contains(&step) {
                true => fitter.push_pinned(&helix(at(step)), has_tangents.then_some(&tangent)),
                false => fitter.push(&helix(at(step)), None),
            }
            .unwrap();
        }
        let curve = fitter.finish().unwrap_or_else(|error| panic!("{variant}: {error}"));
        assert!(curve.control_point_count() <= budget);
        for pin in pins.map(at) {
            let foot = curve.nearest(&helix(pin)).unwrap();
            assert!(foot.distance < 1e-12, "{variant}");
            // A polyline may have a corner at a pin, whose tangent then holds on one side.
            let misses = [-1e-9, 1e-9].map(|shift| {
                let mut jet = [0.0; 6];
                curve.evaluate((foot.parameter + shift).rem_euclid(curve.domain().1), &mut jet).unwrap();
                distance(&unit(&jet[3..]), &unit(&direction(pin)))
            });
            let miss =
                if is_polyline || pin == 0.0 { misses[0].min(misses[1]) } else { misses[0].max(misses[1]) };
            assert!(!has_tangents || miss < 1e-6, "{variant} {pin}: {miss}");
        }
        let deviation = curve.report().unwrap().deviation;
        assert!((0..=600).all(|step| curve.nearest(&helix(at(step))).unwrap().distance <= deviation));
    }
}

#[test]
fn an_edge_that_cuts_through_turns_reports_how_far_it_is_from_its_surface() {
    let cylinder = |u: f64, v: f64| [u.cos(), u.sin(), v];
    let rows: Vec<f64> = (0..=600)
        .flat_map(|step| {
            let (u, v) = (f64::from(step) / 10.0, f64::from(step) / 600.0);
            [&cylinder(u, v)[..], &[u, v, -u.sin(), u.cos(), 0.0, 0.0, 0.0, 1.0]].concat()
        })
        .collect();
    for (surface_tolerance, budget) in [(1e-6, 4), (1e-6, 7), (1e-9, 6)] {
        let mut options = Options::new(3, 1e-6).unwrap();
        let curve = fit(options.add_surface_channel(surface_tolerance).unwrap(), budget, &rows).unwrap();
        let image = |t: f64| curve.channels()[0].point(t).map(|uv| cylinder(uv[0], uv[1])).unwrap();
        let gap =
            grid(&curve, 2000).map(|t| distance(&curve.point(t).unwrap(), &image(t))).fold(0.0, f64::max);
        let deviation = curve.report().unwrap().channels[0].deviation;
        assert!(curve.control_point_count() <= budget && gap < 2.0, "{budget}: {gap}");
        assert!((gap..1.5 * gap).contains(&deviation), "{budget}: {gap} {deviation}");
    }
}

#[test]
fn a_rough_walk_gets_a_curve_of_any_size_and_its_true_error() {
    for seed in 0..60 {
        let random = &mut Random(seed);
        let (count, mut options) = (3 + random.below(20), Options::new(2, 1e-6).unwrap());
        let mut points = vec![0.0; 2];
        for _ in 1..count {
            let size = 10_f64.powf(random.between(-3.0, 0.0));
            (0..2).for_each(|_| points.push(points[points.len() - 2] + size * random.between(-1.0, 1.0)));
        }
        let degree = [3, 5][random.below(2)];
        options
            .set_input([Input::Smooth, Input::Polyline, Input::Outline][random.below(3)])
            .set_degree(degree)
            .unwrap();
        let budget = degree + 1 + random.below(3);
        let curve = fit(&options, budget, &points).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let furthest =
            points.chunks(2).map(|point| curve.nearest(point).unwrap().distance).fold(0.0, f64::max);
        assert!(
            curve.control_point_count() <= budget && furthest <= curve.report().unwrap().deviation,
            "seed {seed}"
        );
    }
}

#[test]
fn a_budget_that_marked_corners_exceed_is_refused() {
    let mut options = Options::new(2, 1e-3).unwrap();
    assert_eq!(refusal(options.set_control_point_budget(3)), ErrorKind::OptionValue);
    let mut fitter = Fitter::new(options.set_control_point_budget(6).unwrap().clone());
    [[0.0, 0.0], [1.0, 1.0], [2.0, 0.0]]
        .iter()
        .for_each(|point| fitter.push_corner(point, None, None).unwrap());
    assert_eq!(refusal(fitter.finish()), ErrorKind::ControlPointLimit);
}

#[test]
fn a_budget_serves_given_parameters() {
    // The best cubic for t⁴ on -1 to 1 is off by 1/8, and the one that keeps the ends cannot be closer.
    let rows: Vec<f64> =
        (-50..=50).map(|step| f64::from(step) / 50.0).flat_map(|t| [t, t.powi(4), t]).collect();
    let curve = fit(Options::new(2, 1e-9).unwrap().set_given_parameters(true), 4, &rows).unwrap();
    assert!(
        curve.control_point_count() == 4 && (0.125..0.25).contains(&curve.report().unwrap().max_distance)
    );
}
