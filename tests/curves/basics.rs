use crate::shapes::*;
use tracefit::{Curve, ErrorKind};

#[test]
fn points_match_the_definition_and_ends_are_exact() {
    let mut random = Random(1);
    for dimension in (1..=16).cycle().take(100) {
        let curve = random.curve(dimension);
        let (points, (start, end)) = (curve.control_points(), curve.domain());
        for t in grid(&curve, 20).take(20) {
            let expected = by_definition(curve.degree(), curve.knots(), points, t);
            assert_near(distance(&curve.point(t).unwrap(), &expected), 0.0, 1e-14);
        }
        assert_eq!(curve.point(start).unwrap(), points[..dimension]);
        assert_eq!(curve.point(end).unwrap(), points[points.len() - dimension..]);
    }
}

#[test]
fn derivatives_match_closed_forms_on_any_knots() {
    let cubic = cusp().insert_knot(0.2, 1).unwrap().insert_knot(0.7, 2).unwrap();
    let quadratic = parabola().insert_knot(0.3, 1).unwrap();
    let mut values = [0.0; 8];
    for t in grid(&cubic, 10) {
        let s = 2.0 * t - 1.0;
        cubic.evaluate(t, &mut values).unwrap();
        assert_near(
            distance(&values, &[s * s, s * s * s, 4.0 * s, 6.0 * s * s, 8.0, 24.0 * s, 0.0, 48.0]),
            0.0,
            1e-11,
        );
        quadratic.evaluate(t, &mut values).unwrap();
        assert_near(distance(&values, &[s, s * s, 2.0, 4.0 * s, 0.0, 8.0, 0.0, 0.0]), 0.0, 1e-12);
    }
}

#[test]
fn a_knot_takes_the_derivative_of_the_span_that_starts_there() {
    let (curve, mut values) = (polyline(&[[0.0, 0.0], [1.0, 0.0], [1.0, 2.0]]), [0.0; 4]);
    curve.evaluate(1.0, &mut values).unwrap();
    assert_eq!(values, [1.0, 0.0, 0.0, 2.0]);
    curve.evaluate(2.0, &mut values).unwrap();
    assert_eq!(values, [1.0, 2.0, 0.0, 2.0]);
}

#[test]
fn evaluation_forgives_rounding_only() {
    let curve = parabola();
    assert_eq!(curve.point(1.0 + f64::EPSILON).unwrap(), [1.0, 1.0]);
    assert_eq!(refusal(curve.point(1.0 + 1e-12)), ErrorKind::OutOfRange);
    assert_eq!(refusal(curve.point(f64::NAN)), ErrorKind::NotFinite);
    for room in [0, 3, 10] {
        assert_eq!(refusal(curve.evaluate(0.5, &mut vec![0.0; room])), ErrorKind::Dimension);
    }
}

#[test]
fn bad_parts_are_refused_with_their_cause() {
    use ErrorKind::{Dimension, InvalidCurve, NotFinite};
    let refuses = |degree, dimension, knots: &[f64], points: &[f64], kind, cause: &str| {
        let error = Curve::new(degree, dimension, knots.to_vec(), points.to_vec()).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(cause), "{error:?}");
    };
    let (line, two) = ([0.0, 0.0, 1.0, 1.0], [0.0, 1.0]);
    refuses(0, 1, &line, &two, InvalidCurve, "degree is 0");
    refuses(6, 1, &line, &two, InvalidCurve, "degree is 6");
    refuses(1, 0, &line, &two, Dimension, "dimension is 0");
    refuses(1, 17, &line, &[0.0; 34], Dimension, "dimension is 17");
    refuses(1, 2, &line, &[0.0; 5], Dimension, "5 values");
    refuses(2, 1, &line, &two, InvalidCurve, "at least 3 control points");
    refuses(1, 1, &line[1..], &two, InvalidCurve, "need 4 knots");
    refuses(1, 1, &[0.0, 0.0, f64::NAN, 1.0], &two, NotFinite, "knot 2");
    refuses(1, 1, &line, &[0.0, f64::INFINITY], NotFinite, "control point 1");
    refuses(1, 1, &line, &[f64::MAX, 0.0], InvalidCurve, "control point 0");
    refuses(1, 1, &[1.0, 1.0, 0.0, 0.0], &two, InvalidCurve, "knot 2");
    refuses(1, 1, &[1.0; 4], &two, InvalidCurve, "every knot");
    refuses(1, 1, &[0.0, 1.0, 2.0, 3.0], &two, InvalidCurve, "clamped");
    refuses(1, 1, &[0.0, 0.0, 1.0, 1.0, 2.0, 2.0], &[0.0; 4], InvalidCurve, "knot 2 has multiplicity 2");
    assert_eq!(refusal(parabola().add_channel(1, vec![0.0; 4])), InvalidCurve);
}

#[test]
fn knots_come_in_each_layout() {
    let curve = cusp().insert_knot(0.25, 1).unwrap();
    assert_eq!((cusp().continuity(), curve.continuity()), (3, 2));
    let curve = curve.insert_knot(0.5, 2).unwrap();
    assert_eq!(curve.continuity(), 1);
    assert_eq!(curve.distinct_knots().collect::<Vec<_>>(), [(0.0, 4), (0.25, 1), (0.5, 2), (1.0, 4)]);
    assert_eq!(curve.short_knots(), [0.0, 0.0, 0.0, 0.25, 0.5, 0.5, 1.0, 1.0, 1.0]);
    for (t, times) in [(0.5, 2), (0.0, 1), (1.0, 1), (0.3, usize::MAX), (2.0, 1)] {
        assert_eq!(refusal(curve.insert_knot(t, times)), ErrorKind::OutOfRange);
    }
}

#[test]
fn more_knots_leave_the_curve_as_it_was() {
    let mut random = Random(2);
    for _ in 0..200 {
        let curve = random.curve(3);
        let (degree, (start, end)) = (curve.degree(), curve.domain());
        let times = 1 + random.below(degree);
        let finer = curve.insert_knot(random.between(start, end), times).unwrap();
        assert_eq!(finer.control_point_count(), curve.control_point_count() + times);
        assert_follows(&finer, &curve, &|t| t);
        let pieces = curve.to_bezier().unwrap();
        assert_eq!(pieces.control_point_count(), degree * (curve.distinct_knots().count() - 1) + 1);
        assert_follows(&pieces, &curve, &|t| t);
    }
}
