use crate::shapes::*;
use std::f64::consts::TAU;
use tracefit::{Curve, ErrorKind};

/// A loop whose channel gains 2π a turn: the middle turn of a spline whose knots and control
/// points repeat many times.
fn random_loop(random: &mut Random, degree: usize, continuity: usize, spans: usize) -> Curve {
    let mut one_turn = vec![0.0; degree - continuity];
    for span in 1..spans {
        one_turn
            .extend(vec![(span as f64 + random.between(-0.4, 0.4)) / spans as f64; 1 + random.below(degree)]);
    }
    loop_on(random, degree, continuity, &one_turn)
}

fn loop_on(random: &mut Random, degree: usize, continuity: usize, one_turn: &[f64]) -> Curve {
    let period = one_turn.len();
    let (points, angles) = (random.values(2 * period), random.values(period));
    let repeats = (-8..8).flat_map(|turn| one_turn.iter().map(move |knot| knot + f64::from(turn)));
    let knots: Vec<f64> =
        [-9.0].repeat(degree + 1).into_iter().chain(repeats).chain([9.0].repeat(degree + 1)).collect();
    let count = knots.len() - degree - 1;
    let mut long =
        Curve::new(degree, 2, knots, points.into_iter().cycle().take(2 * count).collect()).unwrap();
    long.add_channel(1, (0..count).map(|at| angles[at % period] + TAU * (at / period) as f64).collect())
        .unwrap();
    let mut curve = long.trim(0.0, 1.0).unwrap();
    curve.set_seam(Some(continuity)).unwrap();
    curve
}

fn loops() -> Vec<Curve> {
    let mut random = Random(10);
    let kinds = (1..=5).flat_map(|degree| (0..degree).flat_map(move |continuity| [(degree, continuity); 10]));
    let sized = kinds.flat_map(|kind| (1..6).map(move |spans| (kind, spans)));
    let mut all: Vec<Curve> = sized
        .map(|((degree, continuity), spans)| random_loop(&mut random, degree, continuity, spans))
        .collect();
    // The smoothest loops, with neighbouring spans up to 16 times apart beside the seam.
    for widths in
        [[1, 16, 256, 256, 256, 16], [16, 256, 256, 256, 16, 1], [16, 1, 16, 1, 16, 1], [16, 1, 1, 1, 1, 16]]
    {
        let before = |span: usize| f64::from(widths[..span].iter().sum::<i32>());
        let one_turn: Vec<f64> = (0..6).map(|span| before(span) / before(6)).collect();
        all.extend((3..=5).map(|degree| loop_on(&mut random, degree, degree - 1, &one_turn)));
    }
    all
}

#[test]
fn the_periodic_form_is_the_same_curve_and_repeats() {
    for curve in loops() {
        let periodic = curve.to_periodic().unwrap();
        let (count, repeated) = (periodic.control_point_count(), periodic.repeated_count());
        assert_eq!((count, repeated), (curve.control_point_count(), curve.seam().unwrap() + 1));
        assert_eq!((periodic.degree(), periodic.dimension()), (curve.degree(), 2));
        let (knots, points, angles) = (periodic.knots(), periodic.control_points(), &periodic.channels()[0]);
        assert_eq!((knots[curve.degree()], knots[count]), curve.domain());
        assert_eq!(points[..2 * repeated], points[2 * (count - repeated)..]);
        assert_eq!(angles, &curve.channels()[0].to_periodic().unwrap());
        for (knot, next_turn) in knots.iter().zip(&knots[count - repeated..]) {
            assert_near(next_turn - knot, 1.0, 1e-14);
        }
        for (angle, next_turn) in
            angles.control_points().iter().zip(&angles.control_points()[count - repeated..])
        {
            assert_near(next_turn - angle, TAU, 1e-12);
        }
        for t in grid(&curve, 23).take(23) {
            for (form, clamped) in [(&periodic, &curve), (angles, &curve.channels()[0])] {
                let point = by_definition(curve.degree(), form.knots(), form.control_points(), t);
                assert_near(distance(&point, &clamped.point(t).unwrap()), 0.0, 1e-11);
            }
        }
    }
    assert_eq!(refusal(cusp().to_periodic()), ErrorKind::Unsupported);
}

#[test]
fn a_smooth_seam_is_no_corner() {
    for curve in loops() {
        let inner = curve.distinct_knots().filter(|&(_, times)| times == curve.degree()).count();
        let (parts, corners) =
            (curve.split_at_corners().unwrap(), inner + usize::from(curve.seam() == Some(0)));
        assert_eq!(parts.len(), corners.max(1));
        assert_near(parts.iter().map(|part| part.domain().1 - part.domain().0).sum(), 1.0, 1e-14);
        for part in &parts {
            assert!(part.continuity() >= 1 && part.seam().is_some() == (corners == 0));
            for t in grid(part, 19) {
                let (turns, own) = (t.floor(), t.fract());
                assert_near(distance(&part.point(t).unwrap(), &curve.point(own).unwrap()), 0.0, 1e-11);
                let angle = curve.channels()[0].point(own).unwrap()[0] + turns * TAU;
                assert_near(part.channels()[0].point(t).unwrap()[0], angle, 1e-11);
            }
        }
    }
}

#[test]
fn a_seam_must_be_as_smooth_as_it_claims() {
    for (scale, shift) in PLACEMENTS {
        let place = |curve: Curve| moved(&curve, 0.3, scale, [shift; 2]);
        assert_eq!(refusal(place(cusp()).set_seam(Some(0))), ErrorKind::InvalidCurve);
        let mut drop = place(bezier(&[[0.0, 0.0], [1.0, 1.0], [-1.0, 1.0], [0.0, 0.0]]));
        assert_eq!(refusal(drop.set_seam(Some(1))), ErrorKind::InvalidCurve);
        assert_eq!(drop.set_seam(Some(0)).unwrap().seam(), Some(0));
        assert_eq!(place(circle()).set_seam(Some(1)).unwrap().seam(), Some(1));
    }
    assert_eq!(refusal(circle().set_seam(Some(2))), ErrorKind::InvalidCurve);
    assert_eq!(refusal(circle().set_seam(Some(usize::MAX))), ErrorKind::InvalidCurve);
    let kinked = Random(11).values(circle().control_point_count());
    assert_eq!(refusal(circle().add_channel(1, kinked)), ErrorKind::InvalidCurve);
}

#[test]
fn a_distant_loop_is_still_one_at_the_origin() {
    for curve in loops() {
        let mut back = moved(&moved(&curve, 0.0, 1.0, [1e9; 2]), 0.0, 1.0, [-1e9; 2]);
        assert_near(distance(back.control_points(), curve.control_points()), 0.0, 1e-5);
        back.set_seam(curve.seam()).unwrap();
    }
}
