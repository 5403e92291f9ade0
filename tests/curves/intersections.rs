use crate::shapes::*;
use std::f64::consts::{PI, TAU};
use tracefit::IntersectionKind::{Crossing, Overlap, Tangent};
use tracefit::{Curve, ErrorKind};

fn level(y: f64) -> Curve {
    polyline(&[[-2.0, y], [2.0, y]])
}

#[test]
fn crossings_are_counted_once_at_knots_ends_and_seams() {
    assert_meet(&parabola(), &level(0.25), 0.0, &[(Crossing, 0.25, 0.25), (Crossing, 0.75, 0.75)]);
    assert_meet(&parabola(), &level(1.0), 0.0, &[(Crossing, 0.0, 0.0), (Crossing, 1.0, 1.0)]);
    assert_meet(&level(0.0), &polyline(&[[1.0, -1.0], [1.0, 3.0]]), 0.0, &[(Crossing, 0.75, 0.75)]);
    assert_meet(&parabola(), &level(-0.1), 0.0, &[]);
    assert_meet(&level(0.0), &circle(), 0.0, &[(Crossing, 0.25, 0.25), (Crossing, 0.75, 0.75)]);
    assert_meet(&polyline(&[[-1.0, 1.0], [0.0, 0.0], [1.0, 1.0]]), &level(0.0), 0.0, &[(Crossing, 1.0, 1.0)]);
    assert_meet(&level(0.0), &polyline(&[[0.0, 0.0]; 2]), 0.0, &[(Crossing, 0.5, 0.5)]);
}

#[test]
fn two_cubics_cross_nine_times() {
    // x = s and y = 4s³ - 3s, against its mirror image in the diagonal.
    let wave = bezier(&[[-1.0, -1.0], [-1.0 / 3.0, 5.0], [1.0 / 3.0, -5.0], [1.0, 1.0]]);
    let mirrored = wave.transform(&[0.0, 1.0, 1.0, 0.0], &[0.0; 2]).unwrap();
    let mut angles = vec![0.0, 0.2, 0.25, 0.4, 0.5, 0.6, 0.75, 0.8, 1.0];
    angles.iter_mut().for_each(|angle| *angle = 0.5 - 0.5 * (PI * *angle).cos());
    assert_meet(&wave, &mirrored, 0.0, &angles.iter().map(|&t| (Crossing, t, t)).collect::<Vec<_>>());
}

#[test]
fn tangent_curves_meet_once() {
    assert_meet(&parabola(), &level(0.0), 0.0, &[(Tangent, 0.5, 0.5)]);
    let narrower = parabola().transform(&[0.9, 0.0, 0.0, 1.0], &[0.0; 2]).unwrap();
    assert_meet(&parabola(), &narrower.insert_knot(0.5, 1).unwrap(), 0.0, &[(Tangent, 0.5, 0.5)]);
    let inflected = bezier(&[[-1.0, -1.0], [-1.0 / 3.0, 1.0], [1.0 / 3.0, -1.0], [1.0, 1.0]]);
    assert_meet(&inflected, &level(0.0), 0.0, &[(Tangent, 0.5, 0.5)]);
    assert_meet(&circle(), &moved(&circle(), 0.0, 1.0, [-2.0, 0.0]), 0.0, &[(Tangent, PI, PI)]);
    assert_meet(&circle(), &moved(&circle(), 0.0, 0.5, [-0.5, 0.0]), 0.0, &[(Tangent, PI, PI)]);
    let (first, second) = parabola().split(0.3).unwrap();
    assert_meet(&first, &second, 0.0, &[(Tangent, 0.3, 0.3)]);
}

#[test]
fn the_tolerance_decides_a_near_tangency() {
    for height in [-1e-4, 1e-4] {
        assert_meet(&parabola(), &level(height), 2e-4, &[(Tangent, 0.5, 0.5)]);
    }
    assert_meet(&parabola(), &level(-1e-4), 0.9e-4, &[]);
    assert_meet(&parabola(), &level(1e-4), 0.9e-4, &[(Crossing, 0.495, 0.495), (Crossing, 0.505, 0.505)]);
    assert_eq!(parabola().intersect(&level(1e-12), 0.0).unwrap().len(), 2);
    assert_eq!(parabola().intersect(&level(-1e-12), 0.0).unwrap().len(), 0);
    assert_eq!(parabola().intersect(&level(5.0), f64::MAX).unwrap().len(), 1);
}

#[test]
fn overlaps_have_exact_ends() {
    let part = |curve: &Curve, start, end| curve.trim(start, end).unwrap();
    assert_meet(&cusp(), &cusp(), 0.0, &[(Overlap, 0.0, 1.0)]);
    assert_meet(&cusp(), &cusp().reverse().unwrap(), 0.0, &[(Overlap, 0.0, 1.0)]);
    assert_meet(&part(&cusp(), 0.0, 0.8), &part(&cusp(), 0.1, 1.0), 0.0, &[(Overlap, 0.1, 0.8)]);
    assert_meet(&part(&circle(), 0.0, 2.001), &part(&circle(), 2.0, 4.0), 0.0, &[(Overlap, 2.0, 2.001)]);
    assert_meet(&circle(), &circle(), 0.0, &[(Overlap, 0.0, TAU)]);
    assert_meet(
        &circle(),
        &moved(&circle(), PI, 1.0, [0.0; 2]),
        0.0,
        &[(Overlap, 0.0, PI), (Overlap, PI, TAU)],
    );
    let uneven = bezier(&[[-1.0, 0.0], [-1.0, 0.0], [0.0, 0.0], [3.0, 0.0]]);
    assert_meet(&level(0.0), &uneven, 0.0, &[(Overlap, 0.25, 1.0)]);
    let step = polyline(&[[-1.0, 1.0], [-1.0, 0.0], [0.0, 0.0], [0.5, -1.0], [1.5, 1.0]]);
    assert_meet(&step, &level(0.0), 0.0, &[(Overlap, 1.0, 2.0), (Crossing, 3.5, 3.5)]);
    let fold = bezier(&[[-1.0, 0.0], [1.0, 0.0], [-1.0, 0.0]]);
    assert_meet(&fold, &level(0.0), 0.0, &[(Overlap, 0.0, 0.5), (Overlap, 0.5, 1.0)]);
}

#[test]
fn an_approximation_overlaps_within_its_tolerance() {
    let chords = parabola().points_by_chord(1e-4).unwrap();
    assert_meet(&parabola(), &chords, 1.1e-4, &[(Overlap, 0.0, 1.0)]);
    assert_eq!(parabola().intersect(&chords, 0.0).unwrap().len(), chords.control_point_count());
    assert_eq!(circle().intersect(&moved(&circle(), 0.0, 1.0 + 1e-12, [0.0; 2]), 0.0).unwrap(), []);
}

#[test]
fn any_curve_overlaps_its_own_part_once() {
    let mut random = Random(16);
    for round in 0..300 {
        let curve = random.curve(2);
        let (start, end) = curve.domain();
        let from = random.between(start, end);
        let to = random.between(from, end);
        let part = curve.trim(from, to).unwrap();
        let part = if round % 2 == 0 { part } else { part.reverse().unwrap() };
        let mut found = curve.intersect(&part, 0.0).unwrap();
        found.retain(|meeting| meeting.kind != Crossing);
        assert!(found.len() == 1 && found[0].kind == Overlap, "round {round}: {found:?}");
        let on_part = if round % 2 == 0 { [from, to] } else { [to, from] };
        let ends = [found[0].parameters, found[0].end_parameters].concat();
        assert_near(distance(&ends, &[from, on_part[0], to, on_part[1]]), 0.0, 1e-9);
    }
}

#[test]
fn crossings_match_those_of_fine_polygons() {
    let (mut random, mut total) = (Random(17), 0);
    for round in 0..100 {
        let curves = [random.curve(2), random.curve(2)];
        let [first, second] = curves.each_ref().map(|curve| curve.points_by_chord(1e-5).unwrap());
        let turn =
            |p: &[f64], q: &[f64], r: &[f64]| (q[0] - p[0]) * (r[1] - p[1]) > (q[1] - p[1]) * (r[0] - p[0]);
        let parts = |a: &[f64], b: &[f64]| turn(a, &a[2..], b) != turn(a, &a[2..], &b[2..]);
        let mut expected = 0;
        for a in first.control_points().windows(4).step_by(2) {
            expected +=
                second.control_points().windows(4).step_by(2).filter(|b| parts(a, b) && parts(b, a)).count();
        }
        let found = curves[0].intersect(&curves[1], 0.0).unwrap();
        assert_eq!(found.len(), expected, "round {round}");
        for meeting in found {
            assert_eq!(meeting.kind, Crossing);
            assert_near(
                distance(&meeting.point, &curves[1].point(meeting.parameters[1]).unwrap()),
                0.0,
                1e-12,
            );
        }
        total += expected;
    }
    assert!(total > 200);
}

/// On a grid of three by three, curves are full of right angles, halts, folds, cusps and shared stretches.
#[test]
fn curves_on_a_small_grid_meet_alike_when_swapped_or_turned() {
    let mut random = Random(19);
    for _ in 0..3000 {
        let [first, second] = [0, 1].map(|_| {
            let curve = random.curve(2);
            let knots = curve
                .knots()
                .iter()
                .map(|knot| curve.distinct_knots().filter(|other| other.0 < *knot).count() as f64);
            let points = curve.control_points().iter().map(|value| (1.5 * value).round());
            Curve::new(curve.degree(), 2, knots.collect(), points.collect()).unwrap()
        });
        let found = first.intersect(&second, 0.0).unwrap();
        let turned = [&first, &second].map(|curve| moved(curve, 0.3, 3.7, [0.31; 2]));
        for other in [second.intersect(&first, 0.0), turned[0].intersect(&turned[1], 0.0)] {
            assert_eq!(other.unwrap().len(), found.len(), "{first:?} {second:?}");
        }
        for t in grid(&first, 4 * first.domain().1 as usize) {
            let point = first.point(t).unwrap();
            let covers = |meeting: &tracefit::Intersection| {
                let ends = [meeting.parameters[0], meeting.end_parameters[0]];
                (ends[0]..=ends[1]).contains(&t)
                    || ends.iter().any(|&end| distance(&first.point(end).unwrap(), &point) < 1e-3)
            };
            assert!(
                second.nearest(&point).unwrap().distance > 1e-15 || found.iter().any(covers),
                "{first:?} {second:?}"
            );
        }
    }
}

#[test]
fn bad_arguments_are_refused() {
    assert_eq!(refusal(cusp().intersect(&Random(18).curve(3), 0.0)), ErrorKind::Unsupported);
    for tolerance in [-1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(refusal(cusp().intersect(&cusp(), tolerance)), ErrorKind::Tolerance);
    }
}
