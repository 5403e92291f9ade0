use crate::shapes::*;
use tracefit::{Curve, ErrorKind};

#[test]
fn halves_follow_the_whole_and_meet_exactly() {
    let mut random = Random(3);
    for _ in 0..200 {
        let curve = random.curve(2);
        let (start, end) = curve.domain();
        let inner = curve.distinct_knots().map(|(knot, _)| knot).filter(|&knot| start < knot && knot < end);
        for t in inner.chain([random.between(start, end), start.next_up(), end.next_down()]) {
            let (first, second) = curve.split(t).unwrap();
            assert_eq!((first.domain(), second.domain()), ((start, t), (t, end)));
            assert_eq!(first.point(t), second.point(t));
            assert_eq!((first.point(start), second.point(end)), (curve.point(start), curve.point(end)));
            assert_follows(&first, &curve, &|t| t);
            assert_follows(&second, &curve, &|t| t);
        }
        let middle = random.between(start, end);
        assert_follows(&curve.trim(middle, random.between(middle, end)).unwrap(), &curve, &|t| t);
    }
}

#[test]
fn an_empty_part_is_refused() {
    assert_eq!(refusal(cusp().split(0.0)), ErrorKind::OutOfRange);
    assert_eq!(refusal(cusp().split(1.0)), ErrorKind::OutOfRange);
    assert_eq!(refusal(cusp().trim(0.6, 0.4)), ErrorKind::OutOfRange);
}

#[test]
fn parts_between_corners_are_smooth_and_cover_the_curve() {
    let mut random = Random(4);
    for _ in 0..200 {
        let curve = random.curve(3);
        let corners = curve.distinct_knots().filter(|&(_, times)| times >= curve.degree());
        let ends: Vec<f64> = corners.map(|(knot, _)| knot).collect();
        let parts = curve.split_at_corners().unwrap();
        assert_eq!(parts.len(), ends.len() - 1);
        for (part, ends) in parts.iter().zip(ends.windows(2)) {
            assert!(part.continuity() >= 1 && part.domain() == (ends[0], ends[1]));
            assert_follows(part, &curve, &|t| t);
        }
    }
}

#[test]
fn a_reversed_curve_keeps_its_domain() {
    let mut random = Random(5);
    for _ in 0..100 {
        let curve = random.curve(3);
        let ((start, end), reversed) = (curve.domain(), curve.reverse().unwrap());
        assert_eq!(reversed.domain(), (start, end));
        assert_follows(&reversed, &curve, &|t| (start + end - t).clamp(start, end));
    }
    assert_eq!(circle().reverse().unwrap().seam(), Some(1));
    let crowded = Curve::new(1, 1, vec![0.0, 0.0, 1e-20, 1.0, 1.0], vec![0.0, 1.0, 0.0]).unwrap();
    assert_eq!(refusal(crowded.reverse()), ErrorKind::Unsupported);
}

#[test]
fn a_transform_moves_every_point_and_may_change_the_dimension() {
    let curve = Random(6).curve(3);
    let shadow = curve.transform(&[1.0, 2.0, 3.0, 0.0, -1.0, 0.5], &[10.0, 20.0]).unwrap();
    assert_eq!(shadow.channels(), curve.channels());
    for t in grid(&curve, 20) {
        let p = curve.point(t).unwrap();
        let expected = [p[0] + 2.0 * p[1] + 3.0 * p[2] + 10.0, 0.5 * p[2] - p[1] + 20.0];
        assert_near(distance(&shadow.point(t).unwrap(), &expected), 0.0, 1e-13);
    }
    assert_eq!(refusal(curve.transform(&[1.0; 4], &[0.0; 2])), ErrorKind::Dimension);
    assert_eq!(refusal(curve.transform(&[], &[])), ErrorKind::Dimension);
    assert_eq!(refusal(curve.transform(&[f64::NAN; 3], &[0.0])), ErrorKind::NotFinite);
    assert_eq!(refusal(shadow.transform(&[1e305, 1e305], &[0.0])), ErrorKind::InvalidCurve);
}

#[test]
fn even_parameter_steps_match_evaluation() {
    let mut random = Random(7);
    for count in [2, 3, 10, 1000, 20_001].repeat(6) {
        let curve = random.curve(3);
        let line = curve.points_by_parameter(count).unwrap();
        assert_eq!((line.degree(), line.control_point_count(), line.domain()), (1, count, curve.domain()));
        for (index, (&t, even)) in line.short_knots().iter().zip(grid(&curve, count - 1)).enumerate() {
            assert_near(t, even, 1e-14);
            assert_near(
                distance(&line.control_points()[3 * index..][..3], &curve.point(t).unwrap()),
                0.0,
                3e-13,
            );
            assert_near(
                line.channels()[0].control_points()[index],
                curve.channels()[0].point(t).unwrap()[0],
                3e-13,
            );
        }
    }
    assert_eq!(circle().points_by_parameter(9).unwrap().seam(), Some(0));
    assert_eq!(refusal(cusp().points_by_parameter(1)), ErrorKind::OutOfRange);
    assert_eq!(refusal(cusp().points_by_parameter(usize::MAX)), ErrorKind::OutOfMemory);
}

#[test]
fn even_length_steps_are_even() {
    let uneven_line = bezier(&[[0.0, 0.0], [0.0, 0.0], [0.3, 0.4], [3.0, 4.0]]);
    for (index, point) in uneven_line.points_by_length(11).unwrap().control_points().chunks(2).enumerate() {
        assert_near(distance(point, &[0.3 * index as f64, 0.4 * index as f64]), 0.0, 1e-13);
    }
    let mut random = Random(8);
    for _ in 0..30 {
        let curve = random.curve(2);
        for pair in curve.points_by_length(21).unwrap().short_knots().windows(2) {
            assert_near(curve.length_between(pair[0], pair[1]).unwrap(), curve.length() / 20.0, 1e-11);
        }
    }
    assert_eq!(bezier(&[[1.0, 2.0]; 4]).points_by_length(3).unwrap().control_points(), [1.0, 2.0].repeat(3));
}

#[test]
fn chords_stay_within_their_tolerance() {
    let mut random = Random(9);
    let s_bend = bezier(&[[0.0, 0.0], [1.0, 1.0], [1.0, -1.0], [2.0, 0.0]]);
    let overshoot = bezier(&[[0.0, 0.0], [5.0, 0.0], [-4.0, 0.0], [1.0, 0.0]]);
    for curve in (0..20).map(|_| random.curve(2)).chain([cusp(), s_bend, overshoot]) {
        for (scale, shift) in PLACEMENTS {
            let curve = moved(&curve, 0.0, scale, [shift; 2]);
            let line = curve.points_by_chord(1e-2 * scale).unwrap();
            for pair in line.short_knots().windows(2) {
                let (chord, arc) =
                    (line.trim(pair[0], pair[1]).unwrap(), curve.trim(pair[0], pair[1]).unwrap());
                for t in grid(&arc, 10) {
                    assert!(chord.nearest(&arc.point(t).unwrap()).unwrap().distance <= 1.000_001e-2 * scale);
                }
            }
        }
    }
    let fewest = std::f64::consts::PI / (2.0 * 1e-6f64).sqrt();
    assert!((circle().points_by_chord(1e-6).unwrap().control_point_count() as f64) < 1.3 * fewest);
    assert_eq!(refusal(cusp().points_by_chord(0.0)), ErrorKind::Tolerance);
    assert_eq!(refusal(cusp().points_by_chord(1e-17)), ErrorKind::BelowRounding);
}
