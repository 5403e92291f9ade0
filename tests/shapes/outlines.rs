//! Outline input: a straight by its two ends, a curve by many points.

use crate::figures::{POSES, Point, arc, closed, plans};
use crate::shapes::{Case, Mark, Random, even};
use tracefit::Input::{Outline, Smooth};
use tracefit::{Fitter, Options};

/// A rectangle with rounded corners, each of `count` points.
fn plate([width, height]: Point, radius: f64, count: usize) -> Vec<Point> {
    let centres = [[width, height], [0.0, height], [0.0, 0.0], [width, 0.0]];
    let quarter = |(centre, index): (Point, u8)| {
        arc(centre, radius, [index, index + 1].map(|end| f64::from(end) / 4.0), count)
    };
    centres.into_iter().zip(0..).flat_map(quarter).collect()
}

#[test]
fn straights_that_meet_arcs_along_their_tangents_are_exact() {
    for (pose, (size, count, start)) in POSES.into_iter().cycle().zip([
        ([40.0, 25.0], 9, 0),
        ([9.0, 3.0], 7, 6),
        ([100.0, 2.0], 40, 11),
        ([1.5, 30.0], 9, 8),
    ]) {
        let mut points = plate(size, 5.0, count);
        let sides: Vec<[Point; 2]> =
            (1..=4).map(|side| [points[side * count - 1], points[side * count % (4 * count)]]).collect();
        points.rotate_left(start);
        for case in plans(&Case { closed: true, ..pose.case(2e-3, &points) }) {
            let fit = pose.fit(&case, Outline);
            assert!(fit.corners.is_empty() && fit.off(&closed(&plate(size, 5.0, 100))) < 3e-3, "{size:?}");
            assert!(sides.iter().all(|&side| fit.off_straight(side, 0.0) < 1e-9), "{size:?}");
        }
    }
}

#[test]
fn a_polygon_is_its_sides_whatever_their_angles() {
    for seed in 0..24 {
        let (random, pose) = (&mut Random(seed), POSES[seed as usize % 3]);
        let (mut points, mut heading, mut sharp) = (vec![[0.0, 0.0]], 0.0_f64, Vec::new());
        for side in 0..6 {
            let ([x, y], length) = (points[side], random.logarithmic(3.0, 30.0));
            let turn = if side % 2 == 1 { random.range(0.8, 1.5) } else { random.range(0.01, 0.3) };
            sharp.extend((side % 2 == 1).then_some([x, y]));
            heading += turn * if side % 4 < 2 { 1.0 } else { -1.0 };
            points.push([x + length * heading.cos(), y + length * heading.sin()]);
        }
        let fit = pose.fit(&plans(&pose.case(1e-3, &points))[seed as usize % 4], Outline);
        assert!(fit.has_corners(&sharp, 1e-9) && fit.off(&points) <= 1.2e-3, "seed {seed}");
        assert!(
            points.windows(2).all(|side| fit.off_straight([side[0], side[1]], 0.3) < 1e-9),
            "seed {seed}"
        );
    }
}

#[test]
fn chamfers_among_shallow_corners_are_no_curve() {
    for (pose, [side, chamfer]) in POSES.into_iter().zip([[20.0, 9.0], [12.0, 15.0], [30.0, 14.0]]) {
        let (mut points, mut heading) = (vec![[0.0, 0.0]], 0.0_f64);
        for (length, turn) in
            [(side, 0.5), (chamfer, 0.5), (0.9 * side, 0.6), (1.2 * side, -1.4), (side, 0.0)]
        {
            let [x, y] = points[points.len() - 1];
            points.push([x + length * heading.cos(), y + length * heading.sin()]);
            heading += turn;
        }
        let fit = pose.fit(&pose.case(0.01, &points), Outline);
        assert!(fit.has_corners(&points[1..5], 1e-9) && fit.off(&points) < 1e-9, "{side}");
    }
}

#[test]
fn a_regular_polygon_is_sharp_up_to_eight_sides_and_a_circle_beyond() {
    for (pose, sides) in POSES.into_iter().cycle().zip([3, 4, 6, 8, 12, 60]) {
        let points = arc([0.0, 0.0], 10.0, [0.0, 1.0], sides + 1);
        let fit = pose.fit(&Case { closed: true, ..pose.case(0.01, &points[..sides]) }, Outline);
        if sides <= 8 {
            assert!(
                fit.has_corners(&points[..sides], 1e-9) && fit.curve.control_point_count() == 3 * sides + 1
            );
            assert!(fit.curve.report().unwrap().sparse_gaps.is_empty());
        } else {
            assert!(fit.corners.is_empty() && fit.off(&arc([0.0, 0.0], 10.0, [0.0, 1.0], 500)) < 0.02);
        }
    }
}

#[test]
fn a_curve_is_as_small_as_smooth_input_makes_it() {
    for (count, tolerance) in [(60, 1e-2), (150, 1e-3), (900, 1e-5)] {
        let random = &mut Random(count as u64);
        let at: Vec<f64> =
            even(count).into_iter().map(|at| at + random.range(-0.2, 0.2) / count as f64).collect();
        let case = Case::wavy(2, tolerance, &at).without_tangents();
        let [smooth, outline] =
            [Smooth, Outline].map(|input| case.fit_with(case.options().set_input(input).clone()).unwrap());
        assert!(outline.control_point_count() <= smooth.control_point_count() * 11 / 10, "{count} samples");
    }
}

#[test]
fn pins_and_channels_hold_at_junctions() {
    let points =
        [vec![[-30.0, -2.0], [-15.0, 0.0]], arc([0.0, 4.0], 4.0, [-0.25, 0.0], 9), vec![[5.0, 20.0]]]
            .concat();
    let mut case = Case { channels: vec![(1, 1e-3)], ..POSES[0].case(1e-3, &points) };
    case.samples.iter_mut().for_each(|sample| sample.values.push(0.01 * sample.values[0].powi(2)));
    [1, 2, 10].into_iter().for_each(|sample| case.samples[sample].mark = Mark::Pinned);
    for case in plans(&case) {
        let fit = POSES[0].fit(&case, Outline);
        assert!(
            fit.corners.is_empty()
                && [0, 1, 10].iter().all(|&gap| fit.off_straight([points[gap], points[gap + 1]], 0.2) < 1e-9)
        );
    }
}

#[test]
fn a_long_outline_streams_and_does_not_depend_on_the_pushes() {
    // Slots side by side, and a long way back to the start.
    let slot = |index: u16| {
        let x = 8.0 * f64::from(index);
        [arc([x, 20.0], 2.0, [0.5, 0.0], 9), arc([x + 4.0, 0.0], 2.0, [0.5, 1.0], 9)].concat()
    };
    let points =
        [(0..600).flat_map(slot).collect(), vec![[4798.0, 9.0], [4810.0, 9.0], [4810.0, -9.0], [-2.0, -9.0]]]
            .concat();
    let mut options = Options::new(2, 0.01).unwrap();
    options.set_input(Outline).set_closed(true).set_max_samples(9500).unwrap();
    let [one, many] = [1, 777].map(|push| {
        let mut fitter = Fitter::new(options.clone());
        points.chunks(push).for_each(|rows| fitter.push_many(rows.as_flattened(), None).unwrap());
        fitter.finish().unwrap()
    });
    assert!(one == many && one.seam() == Some(1) && crate::oracle::corners(&one).len() == 4);
    let last = one.control_points().rchunks(2).take(4);
    assert!(last.into_iter().all(|point| (point[0] + 2.0).abs() < 0.05));
}

#[test]
fn any_samples_keep_the_contract_as_an_outline() {
    let fault = |seed: u64| {
        let generate = if seed.is_multiple_of(20) { crate::random::smooth } else { crate::random::wild };
        let case = Case { polyline: false, ..generate(&mut Random(seed)) };
        let curve =
            case.fit_with(case.options().set_input(Outline).clone()).map_err(|error| error.to_string());
        Some((seed, curve.and_then(|curve| crate::oracle::judge(&case, &curve)).err()?))
    };
    assert_eq!((0..60).filter_map(fault).collect::<Vec<_>>(), []);
}
