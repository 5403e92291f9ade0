//! Tangents that the caller insists on, and the count of those that were missing.

use crate::figures::{POSES, Point, arc, plans};
use crate::oracle::{angle, derivative, judge};
use crate::shapes::{Case, Mark};
use tracefit::Input::{Outline, Polyline, Smooth};

const NOSE: [Point; 5] = [[0.0, 0.0], [10.0, 4.0], [20.0, 6.0], [30.0, 6.5], [40.0, 6.0]];

#[test]
fn a_pinned_tangent_is_never_replaced() {
    let dense = arc([0.0, -50.0], 50.0, [0.25, 0.1], 200);
    for (index, (points, pin, wanted)) in [
        (&NOSE[..], 0, [0.0, 1.0]),
        (&NOSE, 4, [0.1, -1.0]),
        (&NOSE, 2, [1.0, 1.0]),
        (&NOSE, 0, [-0.3, 1.0]),
        (&dense, 0, [1.0, 0.5]),
        (&dense, 90, [1.0, 0.2]),
    ]
    .into_iter()
    .enumerate()
    {
        let pose = POSES[index % 3];
        let mut case = Case { true_tangents: false, ..pose.case(0.01, points) };
        (case.samples[pin].mark, case.samples[pin].tangent) = (Mark::Pinned, Some(pose.place(wanted)));
        for (case, input) in
            plans(&case).iter().flat_map(|case| [Smooth, Polyline, Outline].map(|input| (case, input)))
        {
            let curve = pose.fit(case, input).curve;
            let report = curve.report().unwrap();
            for from_left in [pin > 0, pin + 1 == points.len()] {
                let off =
                    angle(&derivative(&curve, report.parameters[pin], 1, from_left), &pose.place(wanted));
                assert!(off < 1e-9, "case {index} as {input:?}: {off}");
            }
            assert_eq!((report.replaced_tangents, report.missing_tangents), (0, points.len() - 1));
        }
    }
}

#[test]
fn at_a_corner_a_pinned_tangent_holds_on_its_own_side() {
    let points: Vec<Point> = (-5..=5).map(|step| [f64::from(step.min(0)), f64::from(step.max(0))]).collect();
    for (wanted, from_left) in [([1.0, 0.05], true), ([0.05, 1.0], false)] {
        let mut case = POSES[0].case(0.01, &points);
        (case.samples[5].mark, case.samples[5].tangent) = (Mark::Pinned, Some(wanted.to_vec()));
        for input in [Smooth, Polyline, Outline] {
            let fit = POSES[0].fit(&case, input);
            let t = fit.curve.report().unwrap().parameters[5];
            assert!(
                fit.has_corners(&[[0.0, 0.0]], 0.0)
                    && angle(&derivative(&fit.curve, t, 1, from_left), &wanted) < 1e-9
            );
        }
    }
}

#[test]
fn end_tangents_can_be_given_alone() {
    let dense = arc([0.0, -50.0], 50.0, [0.25, 0.1], 500);
    for (pose, points) in POSES.into_iter().zip([&NOSE[..], &dense, &NOSE[..2]]) {
        let wanted = [[0.0, 1.0], [1.0, -0.4]].map(|tangent| pose.place(tangent));
        for (case, input) in plans(&pose.case(0.01, points))
            .iter()
            .flat_map(|case| [Smooth, Polyline, Outline].map(|input| (case, input)))
        {
            let mut options = case.options();
            options.set_input(input).set_end_tangents(Some(&wanted[0]), Some(&wanted[1])).unwrap();
            let curve = case.fit_with(options).unwrap();
            judge(case, &curve).unwrap();
            for (t, wanted) in [0.0, curve.domain().1].into_iter().zip(&wanted) {
                assert!(angle(&derivative(&curve, t, 1, t > 0.0), wanted) < 1e-9, "{input:?}");
            }
        }
    }
}

#[test]
fn an_end_tangent_binds_even_if_it_points_backwards() {
    let (dense, line) = (arc([0.0, -50.0], 50.0, [0.25, 0.1], 500), [[0.0, 0.0], [10.0, 0.0], [20.0, 0.0]]);
    for points in [&NOSE[..], &dense, &line, &line[..2]] {
        for wanted in [[-0.2, 1.0], [-1.0, -1.0], [-1.0, 0.0]] {
            for case in plans(&Case::of_points(0.01, points.iter().map(|point| point.to_vec()))) {
                for input in [Smooth, Outline] {
                    let mut options = case.options();
                    options.set_input(input).set_end_tangents(Some(&wanted), Some(&wanted)).unwrap();
                    let curve = case.fit_with(options).unwrap();
                    judge(&case, &curve).unwrap();
                    for t in [0.0, curve.domain().1] {
                        assert!(
                            angle(&derivative(&curve, t, 1, t > 0.0), &wanted) < 1e-9,
                            "{input:?} {wanted:?}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn an_outline_that_folds_back_from_a_pinned_tangent_is_fitted() {
    let points = [[0.0, 0.0], [-70.0, 134.8], [-69.29, 134.22], [-15390.0, 44784.0]];
    let mut case = Case::of_points(1.0, points.map(Vec::from));
    (case.samples[2].tangent, case.samples[2].mark) = (Some(vec![-0.445, 0.895]), Mark::Pinned);
    (case.angle, case.true_tangents) = (Some(0.024), false);
    for case in plans(&case) {
        let mut options = case.options();
        options.set_input(Outline).set_corner_angle(3.0).unwrap();
        let curve = case.fit_with(options).unwrap();
        assert!(points.iter().all(|point| curve.nearest(point).unwrap().distance <= 1.0));
    }
}

#[test]
fn missing_tangents_are_counted_apart_from_contradicted_ones() {
    let mut case = Case { true_tangents: false, ..Case::half_circle(1e-4, 300) };
    [3, 50, 51, 299].into_iter().for_each(|sample| case.samples[sample].tangent = None);
    [0, 120].into_iter().for_each(|sample| case.samples[sample].tangent = Some(vec![0.0, 0.0]));
    case.samples[150].tangent = Some(vec![-1.0, 1.0]);
    let report = case.checked().report().unwrap().clone();
    assert_eq!((report.missing_tangents, report.replaced_tangents), (6, 3));
}
