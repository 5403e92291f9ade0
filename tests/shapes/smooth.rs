//! Smooth input with no tangents.

use crate::figures::{POSES, Point, arc, between, closed, gear, plans};
use crate::oracle::distance;
use crate::shapes::{Case, Mark, Random, even};
use tracefit::Input::{Outline, Polyline, Smooth};

#[test]
fn collinear_samples_beside_a_fillet_stay_straight() {
    for (pose, (gaps, step, count)) in
        POSES.into_iter().cycle().zip([(3, 12.0, 9), (2, 20.0, 6), (1, 30.0, 17), (6, 2.0, 9), (4, 0.8, 9)])
    {
        let length = f64::from(gaps) * step;
        let before = (0..gaps).map(|gap| [f64::from(gap) * step - length, 0.0]);
        let after = (1..=gaps).map(|gap| [4.0, 4.0 + f64::from(gap) * step]);
        let points: Vec<Point> =
            before.chain(arc([0.0, 4.0], 4.0, [-0.25, 0.0], count)).chain(after).collect();
        for case in plans(&pose.case(1e-3, &points)) {
            let fit = pose.fit(&case, Smooth);
            for straight in [[points[0], [0.0, 0.0]], [[4.0, 4.0], [4.0, 4.0 + length]]] {
                assert!(fit.off_straight(straight, 0.0) < 1e-9 && fit.corners.is_empty(), "{gaps} gaps");
            }
        }
    }
}

#[test]
fn the_flat_of_a_d_is_straight_between_two_corners() {
    for (pose, (half, count, start)) in
        POSES.into_iter().cycle().zip([(0.195, 29, 0), (0.25, 13, 5), (0.4, 60, 59), (0.33, 200, 1)])
    {
        let mut points = arc([0.0, 0.0], 20.0, [-half, half], count);
        let flat = [points[0], points[count - 1]];
        points.rotate_left(start);
        for input in [Smooth, Outline] {
            let fit = pose.fit(&Case { closed: true, ..pose.case(0.01, &points) }, input);
            assert!(fit.has_corners(&flat, 1e-9) && fit.off_straight(flat, 0.0) < 1e-9, "{count} points");
            assert!(fit.off(&closed(&arc([0.0, 0.0], 20.0, [-half, half], 500))) < 0.015);
        }
    }
}

#[test]
fn the_lands_of_a_gear_are_flat_and_grow_no_spike() {
    for (index, (teeth, count)) in
        [17, 24, 45, 80].into_iter().flat_map(|teeth| (4..=14).map(move |count| (teeth, count))).enumerate()
    {
        let (pose, points) = (POSES[index % 3], gear(teeth, count));
        let lands: Vec<[Point; 2]> =
            (1..6).map(|flank| [points[flank * count - 1], points[flank * count]]).collect();
        for input in [Smooth, Outline] {
            let fit = pose.fit(&pose.case(1e-3, &points), input);
            assert_eq!(fit.curve.report().unwrap().suggested_input, Outline);
            assert!(fit.has_corners(lands.as_flattened(), 1e-9), "{teeth} teeth, {count} points, {input:?}");
            assert!(lands.iter().all(|&land| fit.off_straight(land, 0.0) < 1e-9));
            assert_eq!(fit.curve.report().unwrap().invented_corners, []);
        }
    }
}

#[test]
fn a_corner_that_even_steps_pass_over_is_invented_and_listed() {
    for (pose, phase) in POSES.into_iter().zip([0.3, 0.5, 0.85]) {
        let at = |along: f64| [along, 0.6 * along.abs() + 0.001 * along * along];
        let points: Vec<Point> = (-12..12).map(|step| at(f64::from(step) + phase)).collect();
        let fit = pose.fit(&pose.case(1e-3, &points), Smooth);
        let [invented] = fit.curve.report().unwrap().invented_corners[..] else { panic!("phase {phase}") };
        assert!(invented.sample == 11 && distance(&pose.back(&invented.point), &[0.0, 0.0]) < 1e-3);
        assert!(fit.has_corners(&[pose.back(&invented.point)], 1e-9));
    }
}

#[test]
fn a_shallow_kink_leaves_its_sides_straight_and_is_no_corner() {
    for (pose, rise) in POSES.into_iter().zip([0.02, 0.1, 0.17]) {
        let points: Vec<Point> =
            (-4..=4).map(|step| [10.0 * f64::from(step), 10.0 * rise * f64::from(step).abs()]).collect();
        for case in plans(&pose.case(1e-3, &points)) {
            let fit = pose.fit(&case, Smooth);
            assert!(fit.corners.is_empty() && fit.off(&points) <= 1.2e-3);
            assert!([0, 8].iter().all(|&end| fit.off_straight([points[end], points[4]], 0.2) < 1e-9));
        }
    }
}

#[test]
fn convex_samples_on_uneven_steps_give_no_dent() {
    for seed in 0..60 {
        let (random, pose) = (&mut Random(seed), POSES[seed as usize % 3]);
        let (mut points, mut slope) = (vec![[0.0, 0.0]], -0.6);
        for _ in 0..9 {
            let ([x, y], step) = (points[points.len() - 1], random.logarithmic(1.0, 8.0));
            points.push([x + step, y + step * slope]);
            slope += random.logarithmic(0.003, 0.3);
        }
        // A convex curve through them lies below every chord.
        // Pins hold it to the estimated tangents, however sparse the samples are.
        let mut case = pose.case(1e-4, &points);
        case.samples.iter_mut().for_each(|sample| sample.mark = Mark::Pinned);
        let fit = pose.fit(&case, Smooth);
        for [x, y] in fit.points {
            let gap = points.partition_point(|point| point[0] < x).clamp(1, 9);
            let (from, to) = (points[gap - 1], points[gap]);
            let dent = y - between(from, to, (x - from[0]) / (to[0] - from[0]))[1];
            assert!(dent <= 2e-4, "seed {seed}: {dent} in gap {gap}");
        }
    }
}

#[test]
fn steps_smaller_than_the_tolerance_are_no_corners() {
    for (pose, (height, tolerance)) in
        POSES.into_iter().cycle().zip([(14.0, 3.0), (5.0, 2.0), (25.0, 3.0), (9.0, 1.5)])
    {
        let points: Vec<Point> =
            even(90).into_iter().map(|at| [70.0 * at, height * (5.0 * at).sin()].map(f64::round)).collect();
        let [smooth, polyline] =
            [Smooth, Polyline].map(|input| pose.fit(&pose.case(tolerance, &points), input));
        assert!(smooth.corners.is_empty() && polyline.corners.is_empty(), "{height}");
        assert_eq!(smooth.curve.report().unwrap().suggested_input, Polyline);
        assert!(polyline.curve.control_point_count() <= 7, "{height}");
    }
}
