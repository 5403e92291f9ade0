//! The kinds of input that break other fitters, in the plane and in space.

use crate::oracle::{breaks, corners, derivative, distance, distance_to, grid, length, point};
use crate::shapes::{Case, Mark, Random, even, planar};
use std::f64::consts::{PI, TAU};

fn flat(dimension: usize, tolerance: f64, at: &[f64], path: impl Fn(f64) -> [f64; 2] + 'static) -> Case {
    Case::of_path(dimension, tolerance, at, move |at| planar(dimension, path(at)))
}

fn of_plane_points(dimension: usize, tolerance: f64, points: &[[f64; 2]]) -> Case {
    Case::of_points(tolerance, points.iter().map(|&point| planar(dimension, point)))
}

/// Checks a case with and without its tangents, at each effort and continuity, and as a polyline.
fn check_every_way(case: &Case) {
    for case in [case.clone(), case.clone().without_tangents(), Case { polyline: true, ..case.clone() }] {
        case.variants().iter().for_each(|variant| drop(variant.checked()));
    }
}

#[test]
fn repeated_points_change_nothing() {
    for (dimension, jitter) in [(2, 0.0), (3, 0.0), (2, 1e-13), (3, 1e-9), (2, 1e-6), (3, 1e-5)] {
        for clean in [
            Case::wavy(dimension, 1e-4, &even(600)),
            Case::wavy(dimension, 1e-4, &even(600)).without_tangents(),
        ] {
            let (mut case, random) =
                (Case { samples: Vec::new(), true_tangents: jitter == 0.0, ..clean.clone() }, &mut Random(7));
            for (index, sample) in clean.samples.iter().enumerate() {
                case.samples.push(sample.clone());
                for _ in 0..if index % 50 == 0 { 3 } else { usize::from(random.chance(0.2) && index < 599) } {
                    case.samples.push(sample.clone());
                    case.samples
                        .last_mut()
                        .unwrap()
                        .values
                        .iter_mut()
                        .for_each(|value| *value += jitter * random.range(-1.0, 1.0));
                }
            }
            let (curve, expected) = (case.checked(), clean.checked());
            assert_eq!(curve.report().unwrap().repeated_points, case.samples.len() - 600, "jitter {jitter}");
            if jitter <= 1e-9 {
                assert_eq!(curve.control_points(), expected.control_points());
            }
            assert!(curve.control_point_count() <= expected.control_point_count() * 11 / 10);
        }
    }
}

#[test]
fn tangents_of_any_length_or_sign_or_zero_are_repaired_and_counted() {
    for dimension in [2, 3] {
        let clean = Case::wavy(dimension, 1e-5, &even(1000));
        let (mut case, random, mut flips, mut zeros) =
            (Case { true_tangents: false, ..clean.clone() }, &mut Random(3), 0, 0);
        for (index, sample) in case.samples.iter_mut().enumerate() {
            let sign = if index % 97 == 5 {
                0.0
            } else if index % 300 < 100 || random.chance(0.1) {
                -1.0
            } else {
                1.0
            };
            let factor = sign * random.logarithmic(1e-250, 1e250);
            sample.tangent.as_mut().unwrap().iter_mut().for_each(|value| *value *= factor);
            (flips, zeros) = (flips + usize::from(sign < 0.0), zeros + usize::from(sign == 0.0));
        }
        let curve = case.checked();
        assert_eq!(
            (curve.report().unwrap().flipped_tangents, curve.report().unwrap().replaced_tangents),
            (flips, zeros)
        );
        assert!(curve.control_point_count().abs_diff(clean.count()) <= 2);
    }
}

#[test]
fn a_tangent_that_contradicts_its_neighbours_is_replaced_and_reported() {
    for (dimension, index, turn) in
        [(2, 0, 1.5), (3, 0, 0.8), (2, 250, 0.1), (3, 250, 1.57), (2, 499, 2.0), (3, 1, 1.0), (2, 498, 0.6)]
    {
        let clean = flat(dimension, 1e-5, &even(500), |at| [(3.0 * at).cos(), (3.0 * at).sin()]);
        let mut case = Case { true_tangents: false, ..clean.clone() };
        let heading = 3.0 * case.samples[index].at + PI / 2.0 + turn;
        case.samples[index].tangent = Some(planar(dimension, [heading.cos(), heading.sin()]));
        let curve = case.checked();
        assert_eq!(curve.report().unwrap().replaced_tangents, 1);
        assert_eq!(curve.control_point_count(), clean.count());
    }
}

#[test]
fn steps_that_differ_a_hundred_thousand_times_cause_no_oscillation() {
    for (dimension, cluster, tolerance) in [(2, 1, 1e-4), (3, 5, 1e-4), (2, 30, 1e-7), (3, 2, 1e-7)] {
        let count = if tolerance < 1e-5 { 3000 } else { 600 };
        let cluster = |at: f64| (0..=cluster).map(move |step| at + 1e-5 * f64::from(step) / count as f64);
        let at: Vec<f64> = even(count)
            .into_iter()
            .enumerate()
            .flat_map(|(index, at)| cluster(at).take(if index % 9 == 0 { 99 } else { 1 }))
            .collect();
        let (case, even) =
            (Case::wavy(dimension, tolerance, &at), Case::wavy(dimension, tolerance, &even(count)).count());
        assert!(case.count() <= even * 11 / 10 && case.without_tangents().count() <= even * 12 / 10);
    }
}

#[test]
fn a_straight_line_takes_four_control_points() {
    for (dimension, count) in [(2, 2), (3, 2), (2, 3), (3, 1000)] {
        let line = flat(dimension, 1e-7, &even(count), |at| {
            [1.0 + 30.0 * at * (1.0 + at), 2.0 - 7.0 * at * (1.0 + at)]
        });
        for case in [line.clone(), line.clone().without_tangents(), Case { polyline: true, ..line }] {
            assert_eq!(case.variants().map(|variant| variant.count()), [4; 4]);
        }
    }
    let million = Case::of_points(1e-7, even(1_000_000).into_iter().map(|at| planar(3, [at, 3.0 * at])));
    assert_eq!(million.fit_with(million.options()).unwrap().control_point_count(), 4);
}

#[test]
fn a_sampled_polygon_gets_exact_corners_and_three_control_points_a_side() {
    let vertices = [[0.0, 0.0], [4.0, 0.0], [5.0, 3.0], [2.0, 1.5], [-1.0, 4.0], [0.0, 0.0]];
    let at = move |at: f64| {
        let side = (at as usize).min(4);
        [0, 1].map(|axis| {
            vertices[side][axis] + (at - side as f64) * (vertices[side + 1][axis] - vertices[side][axis])
        })
    };
    // With 101 samples the vertices are among them, and with 103 they fall between.
    for (dimension, count, closed) in
        [(2, 101, false), (3, 101, true), (2, 103, true), (3, 103, false), (2, 11, false)]
    {
        let steps: Vec<f64> = (0..count).map(|index| f64::from(5 * index) / f64::from(count - 1)).collect();
        let case = Case { truth: None, closed, true_tangents: false, ..flat(dimension, 1e-6, &steps, at) };
        let polyline = (count != 103).then(|| Case { polyline: true, ..case.clone().without_tangents() });
        for case in [case.clone(), case.without_tangents()]
            .into_iter()
            .chain(polyline)
            .flat_map(|case| case.variants())
        {
            let curve = case.checked();
            assert_eq!(curve.control_point_count(), 16);
            assert!(
                corners(&curve)
                    .iter()
                    .zip(&vertices[1..])
                    .all(|(found, &vertex)| distance(found, &planar(dimension, vertex)) < 1e-9)
            );
            assert_eq!(curve.seam(), closed.then_some(0));
        }
    }
}

#[test]
fn slivers_folds_and_hairpins_stay_in_order() {
    for dimension in [2, 3] {
        let nearly_collinear = of_plane_points(
            dimension,
            0.5,
            &[[0.0, 0.0], [1.0, 1e-3], [1.1, -2e-3], [3.0, 1e-3], [3.01, 0.0]],
        );
        check_every_way(&nearly_collinear);
        assert_eq!(nearly_collinear.count(), 4);
        let there_and_back: Vec<[f64; 2]> =
            (0..=60).map(|step| [f64::from(40 - i32::abs(40 - step)), 0.0]).collect();
        let fold = of_plane_points(dimension, 1e-3, &there_and_back);
        check_every_way(&fold);
        assert_eq!(fold.count(), 7);
        for (width, tolerance) in [(1e-2, 1e-5), (1e-4, 1e-3), (1e-7, 1e-4)] {
            let sliver = flat(dimension, tolerance, &even(400), move |at| {
                [(TAU * at + 1.0).cos(), width * (TAU * at + 1.0).sin()]
            });
            check_every_way(&Case { truth: None, closed: true, ..sliver.clone() });
            check_every_way(&Case { truth: None, samples: sliver.samples[..250].to_vec(), ..sliver });
        }
    }
}

#[test]
fn a_cusp_and_a_last_sharp_turn_cost_small_pieces_only_there() {
    for (dimension, count) in [(2, 401), (3, 401), (2, 400), (3, 377)] {
        let cusp =
            flat(dimension, 1e-5, &even(count), |at| [(2.0 * at - 1.0).powi(2), (2.0 * at - 1.0).powi(3)]);
        let hook = flat(dimension, 1e-5, &even(count), |at| [at, 0.02 * (200.0 * (at - 1.0)).exp()]);
        for (case, place) in [(cusp, [0.0, 0.0]), (hook, [1.0, 0.0])] {
            let case = Case { truth: None, ..case };
            check_every_way(&case);
            let curve = case.checked();
            let far = breaks(&curve)
                .into_iter()
                .filter(|knot| distance(&point(&curve, knot.0), &planar(dimension, place)) > 0.1);
            assert!(far.count() <= 8 && curve.control_point_count() < 60);
        }
    }
}

#[test]
fn longitude_swinging_past_a_pole_costs_small_spans_only_there() {
    let at: Vec<f64> = even(3001).into_iter().map(|at| (12.0 * at - 6.0).sinh() / 200.0).collect();
    let case = Case::of_path(3, 1e-5, &at, |at| {
        let [x, y, z] = [at.sin(), 1e-3 * at.cos(), (1.0f64 - 1e-6).sqrt() * at.cos()];
        vec![x, y, z, y.atan2(x), z.atan2(x.hypot(y))]
    });
    for case in (Case { channels: vec![(2, 1e-5)], ..case }).variants() {
        let curve = case.checked();
        let far = breaks(&curve).into_iter().filter(|knot| point(&curve, knot.0)[0].abs() > 0.1);
        assert!(far.count() <= 30 && curve.control_point_count() < 140);
    }
}

#[test]
fn size_place_and_attitude_leave_the_count_alone() {
    for dimension in [2, 3] {
        let base = Case::wavy(dimension, 1e-4, &even(800));
        for (scale, shift, turn) in [
            (1e-9, 0.0, 0.0),
            (1e9, 0.0, 0.0),
            (1.0, 5e6, 0.0),
            (3.7, 1.0, 1.0_f64),
            (1e-150, 0.0, 0.0),
            (1e150, 0.0, 0.0),
        ] {
            let mut case = Case { tolerance: base.tolerance * scale, truth: None, ..base.clone() };
            let turned = |values: &mut Vec<f64>| {
                (values[0], values[1]) = (
                    values[0] * turn.cos() - values[1] * turn.sin(),
                    values[0] * turn.sin() + values[1] * turn.cos(),
                )
            };
            for sample in &mut case.samples {
                [&mut sample.values, sample.tangent.as_mut().unwrap()].into_iter().for_each(turned);
                sample.values.iter_mut().for_each(|value| *value = *value * scale + shift);
            }
            assert_eq!(case.count(), base.count(), "scale {scale}, shift {shift}, turn {turn}");
        }
    }
}

#[test]
fn planes_parallel_ends_inflections_and_crossings_are_nothing_special() {
    let shapes: [fn(f64) -> [f64; 2]; 3] = [
        |at| [at, 0.2 * (TAU * at).cos()],
        |at| [(TAU * at).sin(), (2.0 * TAU * at).sin()],
        |at| [at, (2.0 * at - 1.0).powi(3)],
    ];
    for shape in shapes {
        let [plane, space] = [2, 3].map(|dimension| flat(dimension, 1e-5, &even(900), shape));
        check_every_way(&space);
        assert!(plane.count().abs_diff(space.count()) <= 2);
    }
}

#[test]
fn sparse_samples_give_a_fair_curve_and_are_reported() {
    for (dimension, count, tolerance) in [(2, 5, 1e-7), (3, 7, 1e-7), (2, 12, 1e-7), (3, 20, 1e-10)] {
        let path = |at: f64| [3.0 * (4.0 * at).cos(), 2.0 * (4.0 * at).sin()];
        for case in (Case { truth: None, ..flat(dimension, tolerance, &even(count), path) }).variants() {
            let curve = case.checked();
            let gaps = &curve.report().unwrap().sparse_gaps;
            assert!(gaps.len() == 1 && (gaps[0].first_sample, gaps[0].last_sample) == (0, count - 1));
            let ellipse = |at: f64| planar(dimension, path(at));
            let mut errors: Vec<f64> =
                even(60).into_iter().map(|at| distance_to(&curve, &ellipse(at))).collect();
            errors.sort_by(f64::total_cmp);
            let (lower_quartile, error) = (errors[15], errors[59]);
            // Beyond a few for each sample, no control point is spent on accuracy that the samples do not have.
            let dense = Case {
                compact: case.compact,
                c2: case.c2,
                ..flat(dimension, lower_quartile, &even(200), path)
            };
            assert!(
                error <= gaps[0].error
                    && gaps[0].error < 30.0 * error
                    && curve.control_point_count()
                        <= dense.checked().control_point_count().max((1 + case.continuity()) * count),
                "{count} samples: error {error}, {gaps:?}, {} points",
                curve.control_point_count()
            );
            let across = planar(dimension, [1.0, 0.0])
                .into_iter()
                .zip(planar(dimension, [0.0, 1.0]))
                .collect::<Vec<_>>();
            let flatten = |vector: Vec<f64>| {
                vector
                    .iter()
                    .zip(&across)
                    .fold([0.0; 2], |sum, (value, axes)| [sum[0] + value * axes.0, sum[1] + value * axes.1])
            };
            for t in grid(&curve) {
                let [rate, bend] = [1, 2].map(|order| flatten(derivative(&curve, t, order, false)));
                assert!(
                    (rate[0] * bend[1] - rate[1] * bend[0]) / length(&rate).powi(3) > 0.1,
                    "a wiggle on a convex arc of {count} samples at {t}, C2 {}, compact {}",
                    case.c2,
                    case.compact
                );
            }
        }
    }
    assert_eq!(Case::wavy(3, 1e-4, &even(2000)).checked().report().unwrap().sparse_gaps, []);
}

#[test]
fn a_hole_in_dense_sampling_is_reported_and_is_no_corner() {
    let at: Vec<f64> = even(2000).into_iter().filter(|at| !(0.30..0.34).contains(at)).collect();
    let curve = Case::wavy(3, 1e-5, &at).checked();
    let gaps = &curve.report().unwrap().sparse_gaps;
    assert!(gaps.len() == 1 && (gaps[0].first_sample, gaps[0].last_sample) == (599, 600));
}

#[test]
fn an_outlier_ten_trillion_tolerances_away_is_followed() {
    for dimension in [2, 3] {
        let mut case = Case {
            truth: None,
            true_tangents: false,
            ..flat(dimension, 1e-6, &even(9), |at| [0.2 * at - 1e7, at])
        };
        case.samples[4].values[0] = 0.0;
        assert!(case.count() < 60);
    }
}

#[test]
fn a_stretch_that_the_knots_cannot_resolve_is_refused() {
    let mut case = Case::of_points(1e3, [[1e9, 0.0], [0.0, 0.0], [0.0, 1e-9], [1.0, 1.0]].map(Vec::from));
    (case.samples[1].mark, case.samples[2].mark) = (Mark::Corner(None), Mark::Corner(None));
    for case in case.variants().into_iter().flat_map(|case| [Case { polyline: true, ..case.clone() }, case]) {
        let error = case.fit_with(case.options()).unwrap_err();
        assert_eq!((error.kind(), error.sample()), (tracefit::ErrorKind::CannotFit, Some(1)));
    }
}

#[test]
fn noise_coarser_than_the_steps_can_be_made_c2() {
    for seed in 0..150 {
        let (random, mut case) = (&mut Random(seed), flat(2, 1.0, &even(300), |at| [12.0 * at, 9.0 * at]));
        case.samples
            .iter_mut()
            .for_each(|sample| sample.values[1] = random.range(0.0, 0.1 * (1 + seed % 10) as f64));
        Case { truth: None, true_tangents: false, c2: true, ..case }.checked();
    }
}

#[test]
fn sides_that_cross_far_beyond_the_samples_make_no_spike() {
    for dimension in [2, 3] {
        let side =
            |sign: f64| (0..6).map(move |step| [f64::from(step), sign * (0.5 + 0.3 * f64::from(step))]);
        let blunt: Vec<[f64; 2]> = side(1.0).rev().chain(side(-1.0)).collect();
        let curve = of_plane_points(dimension, 1e-4, &blunt).checked();
        assert!(distance_to(&curve, &planar(dimension, [-5.0 / 3.0, 0.0])) > 1.0);
    }
}
