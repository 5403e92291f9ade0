//! Channels' tangents and tolerances, against closed forms.

use crate::oracle::{angle, breaks, corners, derivative, distance, grid, length, point};
use crate::shapes::{Case, Mark, Random, even};
use tracefit::{Curve, ErrorKind, Fitter, Input, Options};

/// Fits `count` samples along the x axis from 0 to 3, each with what `row` gives: its other numbers and its tangent's.
fn fit_along_x(
    options: &Options,
    count: usize,
    row: impl Fn(f64) -> [Vec<f64>; 2],
) -> tracefit::Result<Curve> {
    let mut fitter = Fitter::new(options.clone());
    for x in even(count).into_iter().map(|at| 3.0 * at) {
        let [values, rates] = row(x);
        fitter.push(&[vec![x], values].concat(), Some(&[vec![1.0], rates].concat()))?;
    }
    fitter.finish()
}

/// The largest of `error(x, the first channel's values)` for x in a range.
fn worst(curve: &Curve, range: std::ops::Range<f64>, error: impl Fn(f64, &[f64]) -> f64) -> f64 {
    let at = |t: f64| (point(curve, t)[0], point(&curve.channels()[0], t));
    grid(curve)
        .into_iter()
        .map(at)
        .filter(|(x, _)| range.contains(x))
        .map(|(x, values)| error(x, &values))
        .fold(0.0, f64::max)
}

#[test]
fn channel_tangents_make_sparse_samples_enough() {
    let mut options = Options::new(2, 1e-9).unwrap();
    options.add_channel(1, 1e-7).unwrap();
    let error = |curve: &Curve| worst(curve, 0.0..3.0, |x, values| (values[0] - (3.0 * x).sin()).abs());
    let without = fit_along_x(&options, 30, |x| [vec![0.0, (3.0 * x).sin()], vec![0.0]]).unwrap();
    assert!(1e-6 < error(&without) && error(&without) <= without.report().unwrap().channels[0].deviation);
    let with = fit_along_x(options.set_channel_tangents(true), 30, |x| {
        [vec![0.0, (3.0 * x).sin()], vec![0.0, 3.0 * (3.0 * x).cos()]]
    });
    let with = with.unwrap();
    assert!(
        error(&with) <= with.report().unwrap().channels[0].deviation && error(&with) < 1.1e-7,
        "{}",
        error(&with)
    );
}

#[test]
fn each_axis_may_have_its_own_tolerance() {
    let mut options = Options::new(2, 1e-9).unwrap();
    options.add_channel(2, 1e-6).unwrap();
    let row = |x: f64| [vec![0.0, x.sin(), 1e4 * x.cos()], vec![0.0]];
    let tight = fit_along_x(&options, 2000, row).unwrap();
    let curve = fit_along_x(options.set_axis_tolerance(0, 1, 1e-2).unwrap(), 2000, row).unwrap();
    assert!(
        worst(&curve, 0.0..3.0, |x, uv| distance(&[uv[0], 1e-4 * uv[1]], &[x.sin(), x.cos()])) <= 1e-6 + 1e-9
    );
    assert!(3 * curve.control_point_count() < tight.control_point_count());
}

#[test]
fn a_sample_may_loosen_the_tolerances_but_not_tighten_them() {
    let mut options = Options::new(2, 1e-8).unwrap();
    options.set_sample_tolerances(true).add_channel(1, 1e-8).unwrap();
    let row = |loose: f64| {
        move |x: f64| {
            [
                vec![
                    0.1 * x.sin(),
                    x.cos(),
                    if x > 1.0 { loose } else { 0.0 },
                    if x > 1.0 { loose } else { 0.0 },
                ],
                vec![0.1 * x.cos()],
            ]
        }
    };
    let (tight, curve) =
        (fit_along_x(&options, 900, row(0.0)).unwrap(), fit_along_x(&options, 900, row(1e-4)).unwrap());
    let error = |x: f64, values: &[f64]| (values[0] - x.cos()).abs();
    assert!(worst(&curve, 0.0..1.0, error) <= 2e-8 && (1e-5..2e-4).contains(&worst(&curve, 1.0..3.0, error)));
    assert!(
        3 * curve.control_point_count() < 2 * tight.control_point_count()
            && curve.report().unwrap().deviation <= 1e-4,
        "{} {} {:?}",
        curve.control_point_count(),
        tight.control_point_count(),
        curve.report()
    );
    let refusal = fit_along_x(&options, 900, row(1e-9)).unwrap_err();
    assert_eq!((refusal.kind(), refusal.sample()), (ErrorKind::Tolerance, Some(300)));
}

#[test]
fn a_badly_scaled_surface_is_measured_through_its_derivatives() {
    let mut options = Options::new(2, 1e-7).unwrap();
    options.add_surface_channel(1e-7).unwrap();
    // The plane's point at (u, v) is (exp(u / 1e9), 1e7 v).
    let row = |x: f64| {
        [vec![x.sin(), 1e9 * (x + 1.0).ln(), 1e-7 * x.sin(), 1e-9 * (x + 1.0), 0.0, 0.0, 1e7], vec![x.cos()]]
    };
    let curve = fit_along_x(&options, 100, row).unwrap();
    for t in grid(&curve) {
        let uv = point(&curve.channels()[0], t);
        assert!(distance(&point(&curve, t), &[(1e-9 * uv[0]).exp() - 1.0, 1e7 * uv[1]]) <= 1e-7);
    }
    assert!(curve.report().unwrap().channels[0].deviation <= 1e-7);
}

#[test]
fn a_point_may_stand_still_while_a_channel_moves() {
    let points =
        [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 0.0, 3.0], [1.0, 0.0, 1.0], [2.0, 0.0, 1.0]].map(Vec::from);
    for (polyline, degree) in [(false, 3), (true, 3), (true, 5)] {
        for case in (Case {
            dimension: 2,
            channels: vec![(1, 1e-3)],
            polyline,
            degree,
            ..Case::of_points(1e-3, points.clone())
        })
        .variants()
        {
            let curve = case.fit_with(case.options()).unwrap();
            for (sample, &t) in points.iter().zip(&curve.report().unwrap().parameters) {
                assert!(
                    distance(&[point(&curve, t), point(&curve.channels()[0], t)].concat(), sample) < 1e-12
                );
            }
            assert_eq!(corners(&curve), [[1.0, 0.0]; 3]);
        }
    }
}

#[test]
fn a_point_that_creeps_while_a_channel_moves_stands_still_or_keeps_a_sane_speed() {
    let creeps = [(1e-3, 1e-11), (1e-3, -1e-10), (1e-11, 1e-10), (1e3, 1e-5)];
    for ((tolerance, creep), (count, mark)) in creeps.into_iter().flat_map(|creep| {
        [(4, Mark::Plain), (5, Mark::Plain), (5, Mark::Pinned)].map(|ending| (creep, ending))
    }) {
        let points =
            [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, creep, 3.0], [1.0 + creep, 0.0, 1.0], [2.0, 0.0, 1.0]];
        let channels = vec![(1, if tolerance < 1e-9 { 1e-11 } else { 1e-3 })];
        let mut case = Case {
            dimension: 2,
            channels,
            ..Case::of_points(tolerance, points[..count].iter().map(Vec::from))
        };
        case.samples[2].mark = mark;
        for case in case.variants() {
            let curve = case.fit_with(case.options()).unwrap();
            let parameters = &curve.report().unwrap().parameters;
            for (sample, &t) in case.samples.iter().zip(parameters) {
                let allowed = if sample.mark == Mark::Pinned { 4.0 * f64::EPSILON } else { tolerance };
                assert!(distance(&point(&curve, t), &sample.values) <= allowed);
                assert!(distance(&point(&curve.channels()[0], t), &sample.values[2..]) <= case.channels[0].1);
            }
            assert!(curve.control_points().ends_with(&points[count - 1][..2]));
            for speed in grid(&curve).into_iter().map(|t| length(&derivative(&curve, t, 1, false))) {
                assert!(
                    speed == 0.0 || (1.0 / 6.0..=6.0).contains(&speed),
                    "{speed} at {tolerance}, {creep}"
                );
            }
        }
    }
}

#[test]
fn a_trace_far_smaller_than_its_tolerance_moves_with_its_channel() {
    for (tolerance, polyline) in
        [1e3, 1e12, 1e26, 1e55].into_iter().flat_map(|tolerance| [(tolerance, false), (tolerance, true)])
    {
        let points = even(40).into_iter().map(|at| vec![at.cos(), at.sin(), (9.0 * at).sin()]);
        let case =
            Case { dimension: 2, channels: vec![(1, 1e-3)], polyline, ..Case::of_points(tolerance, points) };
        case.variants().iter().for_each(|case| drop(case.checked()));
    }
}

#[test]
fn a_point_may_jitter_at_the_origin_while_a_channel_moves() {
    for (jitter, polyline) in
        [1e-12, 6e-17, 1e-33].into_iter().flat_map(|jitter| [(jitter, false), (jitter, true)])
    {
        let points = [[0.0; 3], [jitter, 0.0, 1.0], [0.0, -jitter, 3.0], [1.0, 0.0, 3.0], [2.0, 1.0, 2.0]];
        let case = Case {
            dimension: 2,
            channels: vec![(1, 1e-3)],
            polyline,
            ..Case::of_points(1e-3, points.map(Vec::from))
        };
        for case in case.variants() {
            let curve =
                case.fit_with(case.options()).unwrap_or_else(|error| panic!("{jitter} {polyline}: {error}"));
            for (sample, &t) in points.iter().zip(&curve.report().unwrap().parameters) {
                assert!(distance(&point(&curve, t), sample) <= 1e-3);
                assert!(distance(&point(&curve.channels()[0], t), &sample[2..]) <= 1e-3);
            }
        }
    }
}

#[test]
fn a_dwell_has_no_direction_to_hold() {
    // The point moves by a rounding, or by too little of the tolerance to count.
    for (tolerance, step) in [(1e-3, 1e-16), (1e-3, 4e-16), (1e62, 1.0), (1e100, 1.0), (8e136, 1.0)] {
        for turn in [0.1, 1.0, 2.0, 3.0, 4.0, 5.0] {
            let end = [0.5 + step * f64::cos(turn), 0.5 + step * f64::sin(turn), 1.0];
            let mut options = Options::new(2, tolerance).unwrap();
            options.add_channel(1, 1e-7).unwrap().set_angle_tolerance(0.03).unwrap();
            let mut fitter = Fitter::new(options);
            fitter.push_many(&[[0.5, 0.5, 0.0], end].concat(), None).unwrap();
            let curve = fitter.finish().unwrap_or_else(|error| panic!("{tolerance} {turn}: {error}"));
            assert!(curve.control_points().ends_with(&end[..2]) && curve.report().unwrap().max_angle == 0.0);
        }
    }
}

#[test]
fn a_channel_does_not_jump_where_a_blend_is_lost_in_the_points_rounding() {
    // Far from the origin, a step below the tolerance in which the channel moves by many, and then a straight.
    for (step, change) in [(1e-6, 0.7), (1e-6, 7.0), (3e-6, 30.0)] {
        let rows = [[0.0, 0.0], [0.0, 1.4], [step, 1.4 + change], [1.0, 1.4 + change]];
        let points = rows.map(|[along, value]| vec![-1e7 - 0.8843 * along, -1e7 - 0.4669 * along, value]);
        let mut case = Case { dimension: 2, channels: vec![(1, 1.8e-5)], ..Case::of_points(1.2e-6, points) };
        case.samples[3].tangent = Some(vec![-0.8843, -0.4669]);
        let mut options = case.options();
        options.set_keep_parameters(false);
        let curve = case.fit_with(options).unwrap();
        let with_parameters = case.fit_with(case.options()).unwrap();
        assert_eq!(curve.channels()[0].control_points(), with_parameters.channels()[0].control_points());
        for (sample, &t) in case.samples.iter().zip(&with_parameters.report().unwrap().parameters) {
            assert!(distance(&point(&curve, t), &sample.values[..2]) <= 1.2e-6);
            assert!((point(&curve.channels()[0], t)[0] - sample.values[2]).abs() <= 1.8e-5);
        }
    }
}

#[test]
fn a_channel_may_move_on_at_a_sample_that_stepped_back() {
    for (tolerance, jump) in [(1e-9, 1e-5), (1e-5, 1e-3), (1e-3, 1.0), (0.3, 5.0)] {
        let points = [[0.0, 0.0], [1.0, 0.5], [0.6, 0.3], [0.6, 0.3 + jump], [2.0, 1.0]];
        for count in [4, 5] {
            let points = points[..count].iter().map(|&[x, value]| vec![x, 0.0, value]);
            let mut case =
                Case { dimension: 2, channels: vec![(1, tolerance)], ..Case::of_points(tolerance, points) };
            case.samples.iter_mut().for_each(|sample| sample.tangent = Some(vec![1.0, 0.0]));
            case.true_tangents = false;
            assert_eq!(crate::properties::holds(&case), Ok(()), "{tolerance} {count}");
        }
    }
}

#[test]
fn an_edge_takes_any_end_tangents_at_any_size() {
    let cylinder = |uv: &[f64]| [uv[0].cos(), uv[0].sin(), uv[1]];
    for seed in 0..300 {
        let random = &mut Random(seed);
        let (step, surface_tolerance) = (random.logarithmic(1e-9, 0.1), random.logarithmic(1e-5, 1e-2));
        let ends = [(); 2].map(|()| [(); 3].map(|()| random.range(-1.0, 1.0)));
        let mut options = Options::new(3, 1e-3).unwrap();
        options
            .add_surface_channel(surface_tolerance)
            .unwrap()
            .set_end_tangents(Some(&ends[0]), Some(&ends[1]))
            .unwrap();
        let input = [Input::Smooth, Input::Polyline, Input::Outline][random.below(3)];
        options.set_input(input);
        let mut fitter = Fitter::new(options);
        for along in [0.0, 1.0, random.range(0.5, 2.0)] {
            let [u, v] = [1.0 + 0.6 * step * along, 0.8 * step * along];
            let row = [&cylinder(&[u, v])[..], &[u, v, -u.sin(), u.cos(), 0.0, 0.0, 0.0, 1.0]].concat();
            fitter.push(&row, None).unwrap();
        }
        let curve = fitter.finish().unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let knots = breaks(&curve);
        for ([end, next], wanted) in [[0, 1], [knots.len() - 1, knots.len() - 2]].into_iter().zip(&ends) {
            let (t, span) = (knots[end].0, (knots[end].0 - knots[next].0).abs());
            let off = angle(&derivative(&curve, t, 1, t > 0.0), wanted);
            assert!(off <= 1e-12 + 100.0 * f64::EPSILON / span, "seed {seed}: {off} over {span}");
        }
        let gap = |t: f64| distance(&point(&curve, t), &cylinder(&point(&curve.channels()[0], t)));
        let deviation = curve.report().unwrap().channels[0].deviation;
        // A path of straight segments leaves the cylinder by their sag.
        let sag = if input == Input::Smooth { 0.0 } else { (1.2 * step).powi(2) / 8.0 + 4.0 * f64::EPSILON };
        assert!(grid(&curve).into_iter().all(|t| gap(t) <= deviation + sag), "seed {seed}");
    }
}

#[test]
fn a_straight_is_held_beside_a_gap_that_is_a_mere_guess() {
    // Only the channel is in doubt along the straight. In the next gap the point is too, by millions of tolerances.
    let mut refused = Vec::new();
    for seed in 0..100 {
        let random = &mut Random(seed);
        let (turn, rate) = (random.range(1.0, 2.8), random.logarithmic(100.0, 1e4));
        let mut points = vec![vec![-1.0, 0.0, 0.0], vec![0.0, 0.0, 0.0]];
        let mut tangents = vec![vec![1.0, 0.0]; 2];
        for step in [0.0, 1.0, 2.0] {
            let heading: f64 = -1.0 + 0.4 * step;
            points.push(vec![
                turn.cos() + 1e-4 * heading.sin(),
                turn.sin() - 1e-4 * heading.cos(),
                2.0 - 1e-4 * rate * step,
            ]);
            tangents.push(vec![heading.cos(), heading.sin()]);
        }
        let mut case = Case {
            dimension: 2,
            channels: vec![(1, 1e-3)],
            ..Case::of_points(random.logarithmic(1e-9, 1e-7), points)
        };
        case.samples.iter_mut().zip(tangents).for_each(|(sample, tangent)| sample.tangent = Some(tangent));
        refused.extend(crate::properties::holds(&case).err().map(|fault| (seed, fault)));
    }
    assert_eq!(refused, []);
}

#[test]
fn a_short_rough_trace_with_a_channel_is_fitted() {
    let points = [[-2.84, 25.66, -1.7], [4.59, 13.49, 1.0], [-75.99, 16.84, 0.7], [-75.99, 16.85, -1.6]]
        .map(Vec::from);
    for case in (Case { dimension: 2, channels: vec![(1, 0.01)], ..Case::of_points(0.01, points) }).variants()
    {
        case.checked();
    }
}
