use crate::shapes::*;
use std::f64::consts::{PI, TAU};
use tracefit::{Curve, ErrorKind, Side};

#[test]
fn measures_match_closed_forms_at_any_scale() {
    let parabola_length = 5f64.sqrt() + 2f64.asinh() / 2.0;
    let cusp_length = |s: f64| ((4.0 + 9.0 * s * s).powf(1.5) - 8.0) / 27.0;
    for (scale, shift) in PLACEMENTS {
        let (place, slack) = (|curve: Curve| moved(&curve, 0.7, scale, [shift; 2]), 1e-13 + 4e-15 * shift);
        let (arch, spike) = (place(parabola()), place(cusp().trim(0.15, 1.0).unwrap()));
        assert_near(arch.length() / scale, parabola_length, slack);
        assert_near(spike.length() / scale, cusp_length(0.7) + cusp_length(1.0), slack);
        assert_near(spike.length_between(0.75, 0.5).unwrap() / scale, -cusp_length(0.5), slack);
        assert_near(
            spike.parameter_at_length((cusp_length(0.7) + cusp_length(0.5)) * scale).unwrap(),
            0.75,
            slack,
        );
        assert_near(arch.area().unwrap() / scale / scale, 4.0 / 3.0, slack);
        assert_near(place(cusp()).area().unwrap() / scale / scale, -0.8, slack);
        assert_near(arch.curvature(0.5).unwrap() * scale, 2.0, slack);
        assert_near(arch.reverse().unwrap().curvature(0.0).unwrap() * scale, -2.0 / 5f64.powf(1.5), slack);
    }
    assert_near(moved(&parabola(), 0.0, 1e300, [0.0; 2]).length() / 1e300, parabola_length, 1e-13);
    assert_near(circle().length(), TAU, 1e-6);
}

#[test]
fn a_flat_curve_measures_the_same_in_space() {
    let tilted = circle().transform(&[0.6, 0.0, 0.0, -1.0, 0.8, 0.0], &[1.0, 2.0, 3.0]).unwrap();
    assert_near(tilted.area().unwrap(), PI, 1e-6);
    assert_near(tilted.curvature(1.0).unwrap(), circle().curvature(1.0).unwrap(), 1e-13);
}

#[test]
fn measures_match_a_fine_polygon() {
    let mut random = Random(12);
    for _ in 0..40 {
        let curve = random.curve(2);
        let mut parameters: Vec<f64> = grid(&curve, 20_000).chain(curve.knots().iter().copied()).collect();
        parameters.sort_by(f64::total_cmp);
        let points: Vec<Vec<f64>> = parameters.iter().map(|&t| curve.point(t).unwrap()).collect();
        assert_near(curve.length(), points.windows(2).map(|side| distance(&side[0], &side[1])).sum(), 1e-4);
        let sides = points.iter().zip(points.iter().cycle().skip(1));
        assert_near(curve.area().unwrap(), sides.map(|(a, b)| (a[0] * b[1] - a[1] * b[0]) / 2.0).sum(), 1e-4);
        let (low, high) = curve.bounding_box();
        for axis in 0..2 {
            let values = || points.iter().map(|point| point[axis]);
            assert_near(values().fold(f64::MAX, f64::min) - low[axis], 1e-5, 1e-5 + 1e-15);
            assert_near(high[axis] - values().fold(f64::MIN, f64::max), 1e-5, 1e-5 + 1e-15);
        }
        for _ in 0..20 {
            let point = random.values(2);
            let found = curve.nearest(&point).unwrap();
            assert_near(distance(&curve.point(found.parameter).unwrap(), &point), found.distance, 1e-13);
            assert!(points.iter().all(|other| distance(other, &point) >= found.distance - 1e-14));
        }
    }
}

#[test]
fn a_point_of_the_curve_is_found_on_it() {
    let mut random = Random(13);
    for (scale, shift) in PLACEMENTS {
        for _ in 0..100 {
            let curve = moved(&random.curve(2), 0.0, scale, [shift; 2]);
            for t in grid(&curve, 7).chain(curve.knots().iter().copied()) {
                assert_eq!(curve.side(&curve.point(t).unwrap()), Ok(Side::On));
            }
        }
    }
    for step in (1..40).map(|power| 0.5f64.powi(power)) {
        assert_eq!(cusp().side(&cusp().point(0.5 + step).unwrap()), Ok(Side::On));
    }
}

#[test]
fn the_nearest_parameter_is_accurate_beside_a_knot() {
    let line = polyline(&[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0]]);
    for x in [1.0 - 1e-9, 1.0, 1.0 + 1e-9] {
        assert_near(line.nearest(&[x, 1.0]).unwrap().parameter, x, 1e-14);
    }
    assert_near(circle().nearest(&[0.0, 0.0]).unwrap().distance, 1.0, 1e-14);
}

#[test]
fn the_inside_of_an_anticlockwise_loop_is_on_its_left() {
    let mut random = Random(14);
    for _ in 0..50 {
        // A star with spikes sharp enough for one branch alone to give the wrong side.
        let mut spike = |step: i32| {
            let (radius, angle) = (random.between(0.02, 1.0), f64::from(step) * TAU / 9.0);
            [radius * angle.cos(), radius * angle.sin()]
        };
        let mut corners: Vec<[f64; 2]> = (0..9).map(&mut spike).collect();
        corners.push(corners[0]);
        let star = polyline(&corners);
        for _ in 0..100 {
            let p = random.values(2);
            let crossings = corners.windows(2).filter(|side| {
                let [a, b] = [side[0], side[1]];
                (a[1] > p[1]) != (b[1] > p[1]) && p[0] < a[0] + (p[1] - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
            });
            assert_eq!(star.side(&p), Ok(if crossings.count() % 2 == 1 { Side::Left } else { Side::Right }));
        }
    }
}

#[test]
fn sides_hold_at_cusps_and_open_ends() {
    let halting = bezier(&[[0.0, 0.0], [0.0, 0.0], [1.0, 0.0], [1.0, 0.0]]);
    let cases = [
        (cusp(), [-1.0, 0.3], Side::Left),
        (cusp(), [-1.0, -0.3], Side::Left),
        (cusp(), [-1.0, 0.0], Side::Left),
        (cusp().to_bezier().unwrap().insert_knot(0.5, 3).unwrap(), [-1.0, 0.3], Side::Left),
        (cusp().reverse().unwrap(), [-1.0, 0.3], Side::Right),
        (cusp(), [0.25, 0.0], Side::Right),
        (parabola(), [2.0, 3.1], Side::Left),
        (parabola(), [2.0, 2.9], Side::Right),
        (parabola(), [2.0, 3.0], Side::On),
        (halting.clone(), [-1.0, 0.1], Side::Left),
        (halting, [2.0, -0.1], Side::Right),
        (circle(), [2.0, 0.0], Side::Right),
        (circle(), [0.5, 0.0], Side::Left),
    ];
    assert_sides(&cases);
}

#[test]
fn questions_without_an_answer_are_refused() {
    let mut random = Random(15);
    assert_eq!(refusal(random.curve(3).side(&[0.0; 3])), ErrorKind::Unsupported);
    assert_eq!(refusal(random.curve(4).area()), ErrorKind::Unsupported);
    assert_eq!(refusal(cusp().nearest(&[0.0; 3])), ErrorKind::Dimension);
    assert_eq!(refusal(cusp().nearest(&[0.0, f64::NAN])), ErrorKind::NotFinite);
    assert_eq!(refusal(bezier(&[[1.0, 1.0]; 4]).curvature(0.5)), ErrorKind::OutOfRange);
    assert_eq!(cusp().parameter_at_length(0.0), Ok(0.0));
    assert_eq!(cusp().parameter_at_length(cusp().length()), Ok(1.0));
    for length in [-1e-9, cusp().length() + 1e-9] {
        assert_eq!(refusal(cusp().parameter_at_length(length)), ErrorKind::OutOfRange);
    }
}

#[test]
fn a_bounding_box_holds_no_negative_zero() {
    for points in
        [&[[-0.0, -0.0], [-0.0, 1.0]][..], &[[0.0, -1.0], [-0.0, -0.0], [-0.0, -0.0]], &[[-0.0; 2]; 6]]
    {
        let (low, high) = bezier(points).bounding_box();
        assert_eq!([low[0].to_bits(), high[0].to_bits()], [0; 2]);
        assert!(low.iter().chain(&high).all(|&value| value != 0.0 || value.is_sign_positive()));
    }
}
