//! Pixel outlines as polyline input.

use crate::figures::{POSES, Point, arc, between, closed};
use crate::oracle::distance;
use crate::shapes::Case;
use tracefit::Input::Polyline;

/// The corners of a letter E whose strokes are so many pixels thick.
fn letter(stroke: f64) -> Vec<Point> {
    let corners =
        [[0, 0], [4, 0], [4, 1], [1, 1], [1, 2], [3, 2], [3, 3], [1, 3], [1, 4], [4, 4], [4, 5], [0, 5]];
    corners.map(|corner| corner.map(|value| f64::from(value) * stroke)).to_vec()
}

/// The pixels' edges along a polygon, corner by corner.
fn staircase(polygon: &[Point]) -> Vec<Point> {
    let mut points = vec![polygon[0].map(f64::round)];
    for side in closed(polygon).windows(2) {
        let steps = (16.0 * distance(&side[0], &side[1])).ceil();
        for step in 1..=steps as u32 {
            let next = between(side[0], side[1], f64::from(step) / steps).map(f64::round);
            for next in [[next[0], points[points.len() - 1][1]], next] {
                if points.len() > 1 && next == points[points.len() - 2] {
                    points.pop();
                } else if next != points[points.len() - 1] {
                    points.push(next);
                }
            }
        }
    }
    points
}

/// The middles of those edges, as marching squares gives them.
fn contour(polygon: &[Point]) -> Vec<Point> {
    staircase(polygon).windows(2).map(|edge| between(edge[0], edge[1], 0.5)).collect()
}

#[test]
fn right_angles_and_straight_sides_are_kept() {
    for (pose, (stroke, tolerance)) in
        POSES.into_iter().cycle().zip([(18.0, 1.0), (6.0, 1.0), (9.0, 0.6), (12.0, 2.0), (70.0, 1.0)])
    {
        let corners = letter(stroke);
        for points in [staircase(&corners), contour(&corners)] {
            for case in (Case { closed: true, ..pose.case(tolerance, &points) }).variants() {
                let fit = pose.fit(&case, Polyline);
                // The seam is a sample, and so may be half a pixel from its corner.
                assert!(
                    fit.has_corners(&corners, 0.51) && fit.curve.control_point_count() == 37,
                    "{stroke}: {:?}",
                    fit.corners
                );
                assert!(corners[1..].windows(2).all(|side| fit.off_straight([side[0], side[1]], 0.0) < 1e-9));
            }
        }
    }
}

#[test]
fn slanted_sides_are_straight_through_their_steps() {
    for (index, turn) in [0.05_f64, 0.2, 0.46, 0.7, 1.0, 1.3].into_iter().enumerate() {
        let (pose, (sine, cosine)) = (POSES[index % 3], turn.sin_cos());
        let corners: Vec<Point> =
            letter(24.0).iter().map(|[x, y]| [x * cosine - y * sine, x * sine + y * cosine]).collect();
        for compact in [false, true] {
            let fit =
                pose.fit(&Case { closed: true, compact, ..pose.case(1.2, &contour(&corners)) }, Polyline);
            assert!(
                fit.has_corners(&corners, 1.0) && fit.off(&closed(&corners)) < 0.8,
                "{turn}: {:?}",
                fit.corners
            );
            assert!(fit.curve.control_point_count() <= 41, "{turn}: {}", fit.curve.control_point_count());
        }
    }
}

#[test]
fn a_disc_gets_no_corner() {
    for radius in [7.0, 9.5, 13.0, 21.0, 30.0, 55.0, 140.0] {
        let circle = arc([0.3, 0.1], radius, [0.0, 1.0], 300);
        for points in [staircase(&circle[..299]), contour(&circle[..299])] {
            let fit = POSES[0].fit(&POSES[0].case(1.2, &points), Polyline);
            assert!(fit.corners.is_empty(), "radius {radius}: {:?}", fit.corners);
        }
    }
}

#[test]
fn dense_facets_of_a_circle_are_no_straight_moves() {
    let fit = POSES[1].fit(&POSES[1].case(1e-6, &arc([0.0, 0.0], 1.0, [0.0, 0.25], 2500)), Polyline);
    assert!(fit.curve.control_point_count() < 2500 / 20, "{}", fit.curve.control_point_count());
}

#[test]
fn a_plunge_does_not_make_a_pixel_outline_of_a_contour() {
    // Every step of this meander is square to the plunge, and at any angle to the next.
    let contour = (0..400).scan([0.0; 3], |[x, y, heading], step| {
        *heading += 0.5 * f64::from(step * step).sin();
        (*x, *y) = (*x + heading.cos(), *y + heading.sin());
        Some(vec![*x, *y, 0.0])
    });
    let count = |points: Vec<Vec<f64>>| Case { polyline: true, ..Case::of_points(0.3, points) }.count();
    let plunged = count([vec![1.0, 0.0, 100.0]].into_iter().chain(contour.clone()).collect());
    // A straight and its corner take three control points, and rounding may change the rest by a twentieth.
    assert!(plunged <= count(contour.collect()) * 21 / 20 + 3, "{plunged}");
}
