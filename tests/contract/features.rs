//! What each option promises beyond the contract.

use crate::oracle::{angle, breaks, corners, derivative, distance, grid, judge, length, point};
use crate::shapes::{Case, Mark, Random, even};
use std::f64::consts::{PI, TAU};

#[test]
fn a_half_circle_takes_fewer_control_points_than_chou_published() {
    assert!(Case::half_circle(1e-3, 101).count() <= 6 && Case::half_circle(1e-6, 101).count() <= 16);
}

#[test]
fn compact_effort_saves_and_even_c2_spans_cost_a_third_at_most() {
    let [fast, compact, c2, c2_compact] =
        Case::wavy(3, 1e-3, &even(1500)).variants().map(|case| case.count());
    assert!(
        compact * 10 <= fast * 9 && c2 * 10 <= fast * 14 && c2_compact <= c2.min(fast * 11 / 10),
        "{fast} {compact} {c2} {c2_compact}"
    );
}

#[test]
fn a_loop_is_the_same_whether_or_not_its_first_point_is_repeated() {
    for dimension in [2, 3] {
        for case in
            (Case { closed: true, ..Case::wavy(dimension, 1e-4, &even(700)).without_tangents() }).variants()
        {
            let unrepeated = Case { samples: case.samples[..699].to_vec(), ..case.clone() };
            assert_eq!(case.checked().control_points(), unrepeated.checked().control_points());
        }
    }
}

#[test]
fn a_channel_with_a_period_is_unwrapped_round_a_loop() {
    let whole = Case::of_path(3, 1e-5, &even(800), |at| {
        let (u, v) = (2.0 + TAU * at, 0.5 * (2.0 * TAU * at).sin());
        vec![u.cos(), u.sin(), v, u, v]
    });
    for closed in [false, true] {
        let unwrapped = Case { channels: vec![(2, 1e-5)], closed, c2: true, ..whole.clone() };
        let (mut case, mut options) = (unwrapped.clone(), unwrapped.options());
        case.samples.truncate(799);
        case.samples.iter_mut().for_each(|sample| sample.values[3] %= TAU);
        options.set_channel_period(0, 0, TAU).unwrap();
        let curve = case.fit_with(options).unwrap();
        let uv = &curve.channels()[0];
        for (sample, &t) in unwrapped.samples.iter().zip(&curve.report().unwrap().parameters) {
            assert!(distance(&point(uv, t), &sample.values[3..]) <= 1e-5);
        }
        let end = curve.domain().1;
        assert!(!closed || (point(uv, end)[0] - 2.0 - TAU).abs() < 1e-14);
        assert!(!closed || distance(&derivative(uv, 0.0, 1, false), &derivative(uv, end, 1, true)) < 1e-9);
    }
}

#[test]
fn a_marked_corner_keeps_both_its_tangents() {
    let mut case = Case::of_path(2, 1e-6, &even(401), |at| vec![at, 0.05 * (TAU * at).sin().abs()]);
    let (incoming, outgoing) = (vec![1.0, -0.05 * TAU], vec![1.0, 0.05 * TAU]);
    (case.samples[0].tangent, case.samples[400].tangent) = (Some(outgoing.clone()), Some(incoming.clone()));
    (case.samples[200].tangent, case.samples[200].mark) =
        (Some(incoming.clone()), Mark::Corner(Some(outgoing.clone())));
    for case in case.variants() {
        let mut options = case.options();
        options.set_corner_angle(PI).unwrap();
        let curve = case.fit_with(options).unwrap();
        judge(&case, &curve).unwrap();
        let t = curve.report().unwrap().parameters[200];
        assert!(
            angle(&derivative(&curve, t, 1, true), &incoming) < 1e-12
                && angle(&derivative(&curve, t, 1, false), &outgoing) < 1e-12
        );
    }
}

#[test]
fn the_corner_angle_decides_what_is_a_corner() {
    for polyline in [false, true] {
        let case = Case {
            polyline,
            ..Case::of_points(1e-4, (-50..=50).map(|step| vec![f64::from(step), 0.1 * f64::from(step).abs()]))
        };
        for (degrees, expected) in [(10.0, 1), (13.0, 0), (180.0, 0)] {
            let mut options = case.options();
            options.set_corner_angle(f64::to_radians(degrees)).unwrap();
            let curve = case.fit_with(options).unwrap();
            judge(&case, &curve).unwrap();
            assert_eq!(corners(&curve).len(), expected);
        }
    }
}

#[test]
fn an_angle_tolerance_binds_and_is_reported() {
    let free = Case::wavy(3, 1e-2, &even(1000));
    assert!(free.checked().report().unwrap().max_angle > 2e-3);
    for case in (Case { angle: Some(1e-4), ..free }).variants() {
        let curve = case.checked();
        let report = curve.report().unwrap();
        let angles =
            case.samples.iter().zip(&report.parameters).map(|(sample, &t)| {
                angle(&derivative(&curve, t, 1, false), sample.tangent.as_ref().unwrap())
            });
        assert!(
            (angles.fold(0.0, f64::max) / report.max_angle - 1.0).abs() < 1e-6 && report.max_angle > 5e-5
        );
    }
}

#[test]
fn noise_is_smoothed_as_a_polyline_and_noticed_as_smooth_input() {
    let (mut case, random) =
        (Case { truth: None, ..Case::wavy(2, 0.02, &even(1500)).without_tangents() }, &mut Random(1));
    let clean = case.checked();
    case.samples
        .iter_mut()
        .flat_map(|sample| &mut sample.values)
        .for_each(|value| *value += random.range(-0.007, 0.007));
    assert!(case.checked().report().unwrap().suggests_polyline && !clean.report().unwrap().suggests_polyline);
    let curve = Case { polyline: true, compact: true, ..case }.checked();
    assert!(curve.control_point_count() <= clean.control_point_count() * 3 / 2 && corners(&curve).is_empty());
}

#[test]
fn long_straight_moves_stay_straight() {
    // A slot: two moves of 50 joined by faceted half circles.
    let cap = |centre: f64, start: f64| {
        even(25)
            .into_iter()
            .map(move |at| vec![centre + 3.0 * (start + PI * at).cos(), 3.0 * (start + PI * at).sin()])
    };
    let slot = Case {
        polyline: true,
        closed: true,
        ..Case::of_points(0.02, cap(50.0, -PI / 2.0).chain(cap(0.0, PI / 2.0)))
    };
    for case in slot.variants() {
        let curve = case.checked();
        let middles = grid(&curve)
            .into_iter()
            .map(|t| point(&curve, t))
            .filter(|point| (2.0..48.0).contains(&point[0]));
        assert!(
            middles.map(|point| (point[1].abs() - 3.0).abs()).all(|off| off < 1e-12)
                && corners(&curve).is_empty()
        );
    }
}

#[test]
fn the_parameter_is_near_arc_length_and_a_convex_arc_gets_no_wiggle() {
    for tolerance in [1e-2, 1e-4, 1e-6] {
        for case in Case::of_path(2, tolerance, &even(1500), |at| {
            vec![30.0 * (5.0 * at).cos(), 10.0 * (5.0 * at).sin()]
        })
        .variants()
        {
            let curve = case.checked();
            for t in grid(&curve) {
                let [rate, bend] = [1, 2].map(|order| derivative(&curve, t, order, false));
                assert!((rate[0] * bend[1] - rate[1] * bend[0]) / length(&rate).powi(3) > 0.005);
            }
            let chords: f64 =
                case.samples.windows(2).map(|pair| distance(&pair[0].values, &pair[1].values)).sum();
            assert!((0.3..3.0).contains(&(breaks(&curve).last().unwrap().0 / chords)));
        }
    }
}
