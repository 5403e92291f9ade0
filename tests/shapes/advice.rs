//! The input kind that the report suggests, and whether the curve has grown.

use crate::figures::{POSES, Point, arc, gear};
use crate::shapes::{Case, Random, even};
use std::f64::consts::PI;
use tracefit::Input::{self, Outline, Polyline, Smooth};

/// Checks the suggestion from every input kind.
#[track_caller]
fn suits(wanted: Input, tolerance: f64, points: &[Point], closed: bool) {
    for (pose, input) in POSES.into_iter().zip([Smooth, Polyline, Outline]) {
        let case = Case { closed, ..pose.case(tolerance, points) };
        let curve = case.fit_with(case.options().set_input(input).clone()).unwrap();
        let report = curve.report().unwrap();
        assert_eq!(report.suggested_input, wanted, "{} points as {input:?} at {tolerance}", points.len());
        assert_eq!(report.suggests_polyline, wanted == Polyline && input != Polyline);
    }
}

/// Fixes along winding streets, with an error that drifts as a receiver's does.
fn track(random: &mut Random, step: f64, error: f64) -> Vec<Point> {
    let (mut place, mut drift, mut heading, mut bend) = ([0.0; 2], [0.0; 2], 0.0_f64, 0.0);
    let fix = |_| {
        bend = if random.chance(0.1) { random.range(-0.1, 0.1) } else { bend };
        heading += bend + if random.chance(0.02) { random.range(-1.6, 1.6) } else { 0.0 };
        let length = step * random.range(0.8, 1.2);
        place = [place[0] + length * heading.cos(), place[1] + length * heading.sin()];
        drift = drift.map(|drift| 0.9 * drift + error * random.range(-1.0, 1.0));
        [place[0] + drift[0], place[1] + drift[1]]
    };
    (0..150).map(fix).collect()
}

#[test]
fn a_track_is_a_polyline_at_any_tolerance() {
    for (seed, (step, error)) in [(1.4, 0.2), (5.0, 0.5), (25.0, 1.5), (3.0, 3.0)].into_iter().enumerate() {
        let points = track(&mut Random(seed as u64), step, error);
        [0.1, 2.0, 15.0].into_iter().for_each(|tolerance| suits(Polyline, tolerance, &points, false));
    }
}

#[test]
fn a_faceted_ring_is_smooth_and_grows_as_a_polyline() {
    for (sides, tolerance) in [(60, 0.02), (24, 0.01), (200, 1e-3)] {
        let points: Vec<Point> = arc([100.0, 100.0], 40.0, [0.0, 1.0], sides + 1)[..sides]
            .iter()
            .map(|point| point.map(|value| (value * 1e3).round() / 1e3))
            .collect();
        suits(Smooth, tolerance, &points, true);
        let case = Case { closed: true, ..POSES[0].case(tolerance, &points) };
        let grown =
            [Polyline, Smooth].map(|input| POSES[0].fit(&case, input).curve.report().unwrap().has_grown);
        assert_eq!(grown, [true, false]);
    }
}

#[test]
fn a_relief_rougher_than_the_tolerance_is_a_polyline_and_grows() {
    let random = &mut Random(5);
    let height = |x: f64| ((0.3 * x).sin() + random.range(-0.1, 0.1)) / 0.03;
    let along = || even(200).into_iter().map(|at| 60.0 * at);
    let points: Vec<Point> = along().zip(along().map(height)).map(|(x, y)| [x, 0.03 * y.round()]).collect();
    suits(Polyline, 0.01, &points, false);
    assert!(POSES[0].fit(&POSES[0].case(0.01, &points), Polyline).curve.report().unwrap().has_grown);
}

#[test]
fn an_airfoil_and_a_table_are_smooth() {
    for (count, digits, closed) in [(17, 1e4, false), (35, 1e4, true), (61, 1e5, false), (100, 1e6, true)] {
        let side = |sign: f64| {
            even(count).into_iter().map(move |at| {
                let x = 0.5 - 0.5 * (PI * at).cos();
                let half = 0.6 * (0.2969 * x.sqrt() - x * (0.126 + x * (0.3516 - x * (0.2843 - 0.1015 * x))));
                [x, 0.08 * x * (1.0 - x) + sign * half].map(|value| (value * digits).round() / digits)
            })
        };
        let points: Vec<Point> = side(1.0).rev().chain(side(-1.0).skip(1)).collect();
        [1e-3, 1e-4, 1e-5].into_iter().for_each(|tolerance| suits(Smooth, tolerance, &points, closed));
    }
    let tables: [fn(f64) -> f64; 4] =
        [f64::sin, f64::sqrt, |x| (0.4 * x).exp(), |x| 3.0 / (1.0 + (x - 4.0).powi(2))];
    for (table, count) in tables.into_iter().flat_map(|table| [17, 41].map(|count| (table, count))) {
        let points: Vec<Point> = even(count).into_iter().map(|at| [8.0 * at, table(8.0 * at)]).collect();
        suits(Smooth, 1e-3, &points, false);
    }
}

#[test]
fn a_coarse_table_stays_smooth_however_sharply_it_turns() {
    let tables: [fn(f64) -> f64; 3] = [|x| x * x, |x| 0.2 * x.powi(3) - 2.0 * x, |x| 3.0 * (0.7 * x).sin()];
    for (pose, table) in POSES.into_iter().zip(tables) {
        for count in [9, 11, 12, 13] {
            let points: Vec<Point> =
                even(count).into_iter().map(|at| 10.0 * at - 5.0).map(|x| [x, table(x)]).collect();
            let fit = pose.fit(&pose.case(0.01, &points), Smooth);
            assert!(
                fit.corners.is_empty() && fit.curve.report().unwrap().suggested_input == Smooth,
                "{count} rows"
            );
        }
    }
}

#[test]
fn a_coarse_ellipse_stays_smooth() {
    for (pose, (count, height)) in
        POSES.into_iter().cycle().zip([(16, 5.0), (12, 8.0), (8, 20.0), (24, 3.0), (13, 5.0)])
    {
        let ring = arc([0.0, 0.0], 1.0, [0.0, 1.0], count + 1);
        let points: Vec<Point> = ring[..count].iter().map(|[x, y]| [20.0 * x, height * y]).collect();
        for (closed, tolerance) in [(true, 0.01), (false, 0.01), (true, 0.3)] {
            let fit = pose.fit(&Case { closed, ..pose.case(tolerance, &points) }, Smooth);
            assert_eq!(fit.curve.report().unwrap().suggested_input, Smooth, "{count} points");
        }
    }
}

#[test]
fn lines_and_curves_are_an_outline() {
    suits(Outline, 0.01, &arc([0.0, 0.0], 20.0, [-0.2, 0.2], 29), true);
    suits(Outline, 1e-3, &gear(45, 10), false);
    suits(
        Outline,
        0.01,
        &[arc([30.0, 0.0], 4.0, [-0.25, 0.25], 13), arc([0.0, 0.0], 4.0, [0.25, 0.75], 13)].concat(),
        true,
    );
}
