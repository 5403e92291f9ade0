//! Each method against its paper's figures and closed forms.

use crate::support::*;
use crate::{data, tables};
use std::f64::consts::{FRAC_PI_2, PI, TAU};
use tracefit::{Criterion, Curve, Fitter, Input, KnotPlacement, Method, Options, Parametrisation, Weighting};

const SQUARE: [Point; 5] =
    [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 0.0]];

fn count(options: &Options, points: &[Point]) -> usize {
    fit(options, points, &[]).unwrap().control_point_count()
}

fn inner_knots(curve: &Curve) -> Vec<(f64, usize)> {
    curve.distinct_knots().filter(|&(_, times)| times <= curve.degree()).collect()
}

#[test]
fn chou_reproduces_the_half_circle_of_tables_1_and_2() {
    let chou =
        |tolerance, weighting| tables::fit(&data::half_circle(), tolerance, Method::Chou, weighting).unwrap();
    for (tolerance, points, numbers) in [(1e-3, 10, 34), (1e-6, 22, 70)] {
        let curve = chou(tolerance, Weighting::default());
        assert_eq!(curve.control_point_count(), points);
        assert_eq!(curve.control_points().len() + curve.knots().len(), numbers);
        assert!((tolerance..10.0 * tolerance).contains(&curve.report().unwrap().max_angle));
        assert!(
            flattened(&curve, 50).iter().all(|&point| (distance(point, [0.0; 3]) - 1.0).abs() <= tolerance)
        );
    }
    let ratio = chou(1e-6, Weighting::default()).report().unwrap().acceptance_ratio.unwrap();
    assert_eq!(format!("{ratio:.2}"), "0.01");
    // The third weighting shortens both arms of an arc, so its error falls only as length⁴.
    assert_eq!(
        [Weighting::Even, Weighting::Bernstein].map(|weighting| chou(1e-6, weighting).control_point_count()),
        [22, 52]
    );
}

#[test]
fn chou_recovers_a_cubic_in_a_plane_and_in_space() {
    for lift in [0.0, 1.0] {
        let steps = || (0..=50).map(|index| f64::from(index) / 50.0);
        let points =
            Vec::from_iter(steps().map(|t| [3.0 * t, 3.0 * t * t - 0.5 * t * t * t, lift * t * t * t]));
        let tangents = Vec::from_iter(steps().map(|t| [3.0, 6.0 * t - 1.5 * t * t, 3.0 * lift * t * t]));
        for weighting in [Weighting::Extremes, Weighting::Even, Weighting::Bernstein] {
            let curve =
                fit(options(Method::Chou, 3, 1e-7).set_weighting(weighting), &points, &tangents).unwrap();
            let (found, expected) =
                (control_points(&curve), [[0.0; 3], [1.0, 0.0, 0.0], [2.0, 1.0, 0.0], [3.0, 2.5, lift]]);
            assert!(
                found.len() == 4 && (0..4).all(|at| distance(found[at], expected[at]) < 1e-7),
                "{weighting:?}: {found:?}"
            );
            assert_eq!(curve.report().unwrap().acceptance_ratio, Some(49.0));
        }
    }
}

#[test]
fn chou_joins_g1_along_the_given_tangents() {
    let set = data::mixed_spiral();
    let points = control_points(&tables::fit(&set, 1e-3, Method::Chou, Weighting::default()).unwrap());
    for joint in (0..points.len()).step_by(3) {
        let sample = set.points.chunks(3).position(|point| point == points[joint]).unwrap();
        let arms = [joint.saturating_sub(1), joint].into_iter().filter(|&arm| arm + 1 < points.len());
        for (from, to) in arms.map(|arm| (points[arm], points[arm + 1])) {
            let along =
                (0..3).map(|axis| (to[axis] - from[axis]) * set.tangents[3 * sample + axis]).sum::<f64>();
            assert!(along > distance(from, to) * (1.0 - 1e-12));
        }
    }
}

#[test]
fn the_manual_has_todays_tables() {
    let page = include_str!("../../docs/methods.md").replace('\r', "");
    // The last column of sizes and its angles belong to the default engine, which is free to improve.
    let tables = tables::markdown().unwrap();
    for row in tables.lines().take_while(|row| !row.is_empty()) {
        let chous = row.rsplitn(3, '|').last().unwrap();
        assert!(page.contains(chous), "{row}: run `cargo run --example chou_tables docs/methods.md`");
    }
}

#[test]
fn catmull_rom_is_the_spline_of_section_9() {
    let points = Vec::from_iter((0..9).map(f64::from).map(|x| [x, (x * x).sin(), 0.0]));
    let curve = fit(&options(Method::CatmullRom, 2, 1e-9), &points, &[]).unwrap();
    let t: f64 = 0.3;
    let weights = [
        -t * t * t + 2.0 * t * t - t,
        3.0 * t * t * t - 5.0 * t * t + 2.0,
        -3.0 * t * t * t + 4.0 * t * t + t,
        t * t * t - t * t,
    ];
    for (piece, four) in (1..).zip(points.windows(4)) {
        let expected = [0, 1, 2].map(|axis| (0..4).map(|at| weights[at] / 2.0 * four[at][axis]).sum());
        assert!(
            distance(point_at(&curve, curve.domain().1 * (f64::from(piece) + t) / 8.0), expected) < 1e-13
        );
    }
}

#[test]
fn wever_keeps_about_the_hermite_pieces_that_a_circle_needs() {
    // A piece of the unit circle's Hermite interpolant over an angle h is off by h⁴/384.
    let (points, tolerance) = (arc(2000, 6.0), 1e-6);
    let tangents = Vec::from_iter(points.iter().map(|&[x, y, _]| [-y, x, 0.0]));
    let curve = fit(
        options(Method::Wever, 2, tolerance).set_parametrisation(Parametrisation::Chord),
        &points,
        &tangents,
    )
    .unwrap();
    let (knots, least) = (inner_knots(&curve), 6.0 / (384.0 * tolerance).powf(0.25));
    assert!((least..2.0 * least).contains(&(knots.len() as f64 + 1.0)), "{} pieces", knots.len() + 1);
    assert!(knots.iter().all(|&(_, times)| times == 2));
}

#[test]
fn parametrisations_follow_their_formulas() {
    // Steps of 1, 4 and 4, with a right angle after the first.
    let points = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 4.0, 0.0], [1.0, 8.0, 0.0]];
    let slowed = |share: f64| 1.0 + 1.5 * FRAC_PI_2 * share;
    for (rule, steps) in [
        (Parametrisation::Uniform, [1.0, 1.0, 1.0]),
        (Parametrisation::Chord, [1.0, 4.0, 4.0]),
        (Parametrisation::Centripetal, [1.0, 2.0, 2.0]),
        (Parametrisation::FoleyNielson, [slowed(4.0 / 5.0), 4.0 * slowed(1.0 / 5.0), 4.0]),
        (
            Parametrisation::VariableSpeed,
            [slowed(8.0 / 9.0), 4.0 * slowed(1.0 / 9.0), 4.0 * slowed(1.0 / 9.0)],
        ),
    ] {
        let curve = fit(options(Method::Wever, 2, 1e-9).set_parametrisation(rule), &points, &[]).unwrap();
        for (pair, step) in curve.report().unwrap().parameters.windows(2).zip(steps) {
            assert!((pair[1] - pair[0] - 9.0 * step / steps.iter().sum::<f64>()).abs() < 1e-12, "{rule:?}");
        }
    }
}

#[test]
fn lyche_morken_keeps_a_squares_corners() {
    for closed in [false, true] {
        let curve = fit(options(Method::LycheMorken, 2, 1e-3).set_closed(closed), &outline(&SQUARE, 25), &[])
            .unwrap();
        assert_eq!(Vec::from_iter(control_points(&curve).into_iter().step_by(3)), SQUARE);
        assert_eq!(curve.seam(), closed.then_some(0));
    }
}

#[test]
fn lyche_morken_closes_an_outline_smoothly() {
    let mut options = options(Method::LycheMorken, 2, 1e-3);
    options.set_closed(true).set_parametrisation(Parametrisation::Chord).set_linear_tolerance(0.0).unwrap();
    let curve = fit(&options, &arc(500, TAU)[..500], &[]).unwrap();
    assert_eq!((curve.continuity(), curve.seam()), (2, Some(2)));
    // On even knots h apart, the best spline is off the unit circle by about h⁴/720.
    let (spans, least) = (inner_knots(&curve).len() as f64 + 1.0, TAU / 0.72_f64.powf(0.25));
    assert!(spans < 2.0 * least, "{spans} spans");
}

#[test]
fn lyche_morkens_stages_share_the_tolerance() {
    let (points, mut options) = (arc(500, PI), options(Method::LycheMorken, 2, 1e-2));
    // With nothing left for the cubic stage, the polygon's corners all stay.
    let polygon = fit(options.set_linear_tolerance(1e-2).unwrap(), &points, &[]).unwrap();
    assert!(inner_knots(&polygon).iter().all(|&(_, times)| times == 3));
    assert!(count(options.set_linear_tolerance(2e-3).unwrap(), &points) * 3 < polygon.control_point_count());
}

#[test]
fn least_squares_and_knot_removal_recover_a_cubic() {
    let points =
        Vec::from_iter((0..=400).map(|index| f64::from(index) / 400.0).map(|t| [t, t * t, t * t * t]));
    for method in [Method::LycheMorken, Method::SauxDaniel, Method::EckHadenfeld] {
        let mut options = options(method, 3, 1e-4);
        options.set_parametrisation(Parametrisation::Uniform).set_linear_tolerance(0.0).unwrap();
        let found = control_points(&fit(&options, &points, &[]).unwrap());
        assert!(
            found.len() == 4 && distance(found[2], [2.0 / 3.0, 1.0 / 3.0, 0.0]) < 1e-3,
            "{method:?}: {found:?}"
        );
    }
}

#[test]
fn saux_daniel_gains_from_correction_and_from_the_local_criterion() {
    // Uneven steps, so that the first parameters are poor.
    let points = Vec::from_iter(
        (0..300).map(f64::from).map(|at| (at + 4.0 * (at / 8.0).sin()) / 50.0).map(|x| [x, x.sin(), 0.0]),
    );
    let mut options = options(Method::SauxDaniel, 2, 2e-3);
    let corrected = count(&options, &points);
    let local = count(options.set_parameter_correction(false), &points);
    let band = count(options.set_criterion(Criterion::Band), &points);
    assert!(corrected < local && local < band, "{corrected}, {local}, {band}");
}

#[test]
fn saux_daniel_places_knots_evenly_or_by_the_samples() {
    let points = Vec::from_iter(
        (0..=300).map(|index| 5.0 * (f64::from(index) / 300.0).powi(2)).map(|t| [t.cos(), t.sin(), 0.0]),
    );
    for (placement, power) in [(KnotPlacement::Uniform, 1), (KnotPlacement::DeBoor, 2)] {
        let mut options = options(Method::SauxDaniel, 2, 1e-3);
        options.set_knot_placement(placement).set_parametrisation(Parametrisation::Chord);
        let curve = fit(&options, &points, &[]).unwrap();
        let (knots, last) = (inner_knots(&curve), curve.control_point_count() as f64 - 1.0);
        assert!(knots.len() > 3);
        for (index, (knot, _)) in (1..).map(f64::from).zip(knots) {
            let averaged = (0..3).map(|at| ((index + f64::from(at)) / last).powi(2)).sum::<f64>() / 3.0;
            let expected = if power == 1 { index / (last - 2.0) } else { averaged };
            assert!((knot / curve.domain().1 - expected).abs() < 1e-4, "{placement:?}");
        }
    }
}

#[test]
fn saux_daniel_follows_a_smooth_path_and_not_its_chords() {
    let (points, mut options) = (arc(60, PI), options(Method::SauxDaniel, 2, 1e-5));
    assert!(count(&options, &points) > 60);
    assert!(count(options.set_input(Input::Smooth), &points) < 20);
}

#[test]
fn douglas_peucker_halves_an_arc_until_its_sagitta_holds() {
    // The sagitta is 4.8e-3 with 16 sides and 1.9e-2 with 8.
    let points = arc(256, PI);
    let curve = fit(&options(Method::DouglasPeucker, 2, 1e-2), &points, &[]).unwrap();
    assert_eq!((curve.degree(), control_points(&curve)), (1, points.into_iter().step_by(16).collect()));
}

#[test]
fn polygon_methods_keep_a_fold_along_a_line() {
    let points = outline(&[0.0, 3.0, 1.0, 4.0].map(|x| [x, 0.0, 0.0]), 10);
    for method in [Method::DouglasPeucker, Method::ArgeDaehlen] {
        assert_eq!(count(&options(method, 2, 0.01), &points), 4, "{method:?}");
    }
}

#[test]
fn cones_use_both_sides_of_the_band() {
    // A chord between samples spans √(8ε) radians at most; one that crosses the band, √(16ε).
    let (points, tolerance) = (arc(20_000, 6.0), 1e-4);
    let sides = count(&options(Method::ArgeDaehlen, 2, tolerance), &points) as f64 - 1.0;
    let least = 6.0 / (16.0 * tolerance).sqrt();
    assert!((least..1.05 * least).contains(&sides), "{sides} sides");
}

#[test]
fn a_marked_corner_keeps_its_two_tangents() {
    for method in [Method::Chou, Method::Wever] {
        let mut fitter = Fitter::new(options(method, 2, 1e-6));
        fitter.push(&[-1.0, 1.0], Some(&[0.0, -1.0])).unwrap();
        fitter.push_corner(&[0.0, 0.0], Some(&[1.0, 0.0]), Some(&[0.0, 1.0])).unwrap();
        fitter.push(&[1.0, 1.0], Some(&[1.0, 0.0])).unwrap();
        let points = control_points(&fitter.finish().unwrap());
        let is_along =
            |point: Point, axis: usize, sign: f64| point[1 - axis] == 0.0 && point[axis] * sign > 0.0;
        assert!(
            points[3] == [0.0; 3] && is_along(points[2], 0, -1.0) && is_along(points[4], 1, 1.0),
            "{method:?}"
        );
    }
}
