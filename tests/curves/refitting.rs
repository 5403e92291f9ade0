use crate::shapes::*;
use std::f64::consts::TAU;
use tracefit::{Curve, ErrorKind, Fitter, Input, Options};

fn separation(a: &Curve, b: &Curve) -> f64 {
    let one_way = |from: &Curve, to: &Curve| {
        let parameters = grid(from, 500).chain(from.knots().iter().copied());
        parameters.map(|t| to.nearest(&from.point(t).unwrap()).unwrap().distance).fold(0.0, f64::max)
    };
    one_way(a, b).max(one_way(b, a))
}

fn refit(curve: &Curve, tolerance: f64) -> Curve {
    let fitted = Fitter::new(Options::new(curve.dimension(), tolerance).unwrap()).refit(curve);
    let fitted = fitted.unwrap_or_else(|error| panic!("{error}: {curve:?}"));
    let error = separation(curve, &fitted) / tolerance;
    assert!(
        error <= 1.0 && fitted.control_point_count() <= curve.control_point_count(),
        "{error} for {curve:?}"
    );
    assert_eq!((fitted.seam().is_some(), fitted.channels().len()), (curve.seam().is_some(), 0));
    fitted
}

fn with_needless_knots(curve: &Curve, count: usize) -> Curve {
    let (mut random, (start, end)) = (Random(20), curve.domain());
    (0..count).fold(curve.clone(), |curve, _| curve.insert_knot(random.between(start, end), 1).unwrap())
}

#[test]
fn any_curve_stays_within_the_tolerance_and_keeps_its_corners() {
    let mut random = Random(21);
    for round in 0..40 {
        let plain = random.curve(2 + round % 2);
        refit(&plain, 1e-3);
        let padded = with_needless_knots(&plain, 300);
        let fitted = refit(&padded, 1e-3);
        assert!(fitted.control_point_count() < 200, "round {round}");
        for (knot, _) in
            plain.distinct_knots().filter(|&(_, times)| times >= plain.degree() && plain.degree() > 1)
        {
            let corner = padded.point(knot).unwrap();
            assert!(
                fitted.control_points().chunks(plain.dimension()).any(|point| point == corner),
                "round {round}"
            );
        }
    }
}

#[test]
fn ripples_below_the_tolerance_are_smoothed_away() {
    let (mut random, count) = (Random(22), 2000);
    let knots = (0..count + 4).map(|index: i32| f64::from(index.clamp(3, count))).collect();
    let points =
        (0..count).flat_map(|index| [f64::from(index) * 1e-3, random.between(-3e-3, 3e-3)]).collect();
    let rippled = Curve::new(3, 2, knots, points).unwrap();
    assert!(refit(&rippled, 1e-2).control_point_count() < 500);
    let options = Options::new(2, 1e-2).unwrap().set_input(Input::Polyline).clone();
    let smoothed = Fitter::new(options).refit(&rippled).unwrap();
    assert!(smoothed.control_point_count() < 20 && separation(&smoothed, &rippled) <= 1e-2);
}

#[test]
fn a_curve_that_cannot_shrink_comes_back_as_it_was() {
    assert_eq!(refit(&parabola(), 1e-6), parabola());
}

#[test]
fn smooth_joints_and_seams_are_not_corners() {
    assert!(refit(&circle(), 1e-3).control_point_count() <= 14);
    let chords = circle().points_by_chord(1e-5).unwrap();
    for curve in [circle(), circle().to_bezier().unwrap(), chords] {
        let fitted = refit(&curve, 1e-3);
        assert!(fitted.continuity() >= 1 && fitted.seam() >= Some(1), "{fitted:?}");
        assert!(fitted.control_point_count() < curve.control_point_count(), "{fitted:?}");
    }
}

#[test]
fn a_square_keeps_its_corners_and_its_seam() {
    let mut square = polyline(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]]);
    let fitted = refit(&with_needless_knots(square.set_seam(Some(0)).unwrap(), 100), 1e-3);
    assert_eq!((fitted.control_point_count(), fitted.seam()), (13, Some(0)));
    assert_near(fitted.area().unwrap(), 1.0, 1e-12);
}

#[test]
fn channels_are_refitted_on_the_same_parameter() {
    let mut curve = circle();
    let angles = curve.short_knots().windows(3).map(|knots| knots.iter().sum::<f64>() / 3.0).collect();
    curve.add_channel(1, angles).unwrap();
    let mut options = Options::new(2, 1e-3).unwrap();
    let fitted = Fitter::new(options.add_channel(1, 1e-3).unwrap().clone()).refit(&curve).unwrap();
    assert!(fitted.control_point_count() < curve.control_point_count());
    for t in grid(&fitted, 200) {
        let angle = fitted.channels()[0].point(t).unwrap()[0];
        assert!(distance(&fitted.point(t).unwrap(), &curve.point(angle.clamp(0.0, TAU)).unwrap()) <= 2.01e-3);
    }
    assert_eq!(refusal(Fitter::new(options).refit(&circle())), ErrorKind::Dimension);
    assert_eq!(refusal(Fitter::new(Options::new(3, 1e-3).unwrap()).refit(&circle())), ErrorKind::Dimension);
}
