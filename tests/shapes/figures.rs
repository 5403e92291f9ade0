//! Plane figures whose true shape is known, and their fits in several attitudes.

use crate::oracle::{corners, distance, grid, judge, point};
use crate::shapes::{Case, even, planar};
use std::f64::consts::TAU;
use tracefit::{Curve, Input};

pub type Point = [f64; 2];

/// A scale, a turn and a dimension in which to fit a figure.
#[derive(Clone, Copy, Debug)]
pub struct Pose(f64, f64, usize);

pub const POSES: [Pose; 3] = [Pose(1.0, 0.0, 2), Pose(3e-3, 0.7, 2), Pose(170.0, 4.0, 3)];

impl Pose {
    pub fn place(self, [x, y]: Point) -> Vec<f64> {
        let (Self(scale, _, dimension), (sine, cosine)) = (self, self.1.sin_cos());
        planar(dimension, [scale * (x * cosine - y * sine), scale * (x * sine + y * cosine)])
    }

    /// The point of the figure's own plane that was placed here.
    pub fn back(self, placed: &[f64]) -> Point {
        [[1.0, 0.0], [0.0, 1.0]].map(|axis| {
            self.place(axis).iter().zip(placed).map(|(a, b)| a * b).sum::<f64>() / (self.0 * self.0)
        })
    }

    pub fn case(self, tolerance: f64, points: &[Point]) -> Case {
        Case::of_points(tolerance * self.0, points.iter().map(|&point| self.place(point)))
    }

    /// A fit that has passed the contract's oracle.
    #[track_caller]
    pub fn fit(self, case: &Case, input: Input) -> Fit {
        let case = Case { polyline: input == Input::Polyline, ..case.clone() };
        let curve = case.fit_with(case.options().set_input(input).clone()).unwrap();
        judge(&case, &curve).unwrap();
        let mut sharp: Vec<Point> = corners(&curve).iter().map(|corner| self.back(corner)).collect();
        sharp.extend((curve.seam() == Some(0)).then(|| self.back(&point(&curve, 0.0))));
        let points = grid(&curve).into_iter().map(|t| self.back(&point(&curve, t))).collect();
        Fit { curve, corners: sharp, points }
    }
}

/// A curve, with its corners and many of its points in the figure's own plane.
pub struct Fit {
    pub curve: Curve,
    pub corners: Vec<Point>,
    pub points: Vec<Point>,
}

impl Fit {
    /// The furthest that the curve is from a polyline.
    pub fn off(&self, truth: &[Point]) -> f64 {
        let nearest = |&point: &Point| {
            truth.windows(2).map(|side| off_segment(point, [side[0], side[1]])).fold(f64::INFINITY, f64::min)
        };
        self.points.iter().map(nearest).fold(0.0, f64::max)
    }

    /// The furthest that the curve is from a straight, beside all of it but a `margin` at each end.
    #[track_caller]
    pub fn off_straight(&self, [from, to]: [Point; 2], margin: f64) -> f64 {
        let length = distance(&from, &to);
        let along = |point: Point| {
            ((point[0] - from[0]) * (to[0] - from[0]) + (point[1] - from[1]) * (to[1] - from[1])) / length
        };
        let nearest = |share: f64| {
            let target = between(from, to, share);
            let order = |a: &usize, b: &usize| {
                distance(&self.points[*a], &target).total_cmp(&distance(&self.points[*b], &target))
            };
            self.points[(0..self.points.len()).min_by(order).unwrap()]
        };
        let beside = even(41)
            .into_iter()
            .map(nearest)
            .filter(|&point| (margin..length - margin).contains(&along(point)));
        beside.map(|point| off_segment(point, [from, to])).reduce(f64::max).unwrap()
    }

    /// Whether the corners are these, each within `reach`.
    pub fn has_corners(&self, wanted: &[Point], reach: f64) -> bool {
        self.corners.len() == wanted.len()
            && wanted.iter().all(|corner| self.corners.iter().any(|found| distance(found, corner) <= reach))
    }
}

pub fn between(from: Point, to: Point, share: f64) -> Point {
    [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
}

fn off_segment(point: Point, [from, to]: [Point; 2]) -> f64 {
    let along: f64 = (0..2).map(|axis| (point[axis] - from[axis]) * (to[axis] - from[axis])).sum();
    distance(&point, &between(from, to, (along / distance(&from, &to).powi(2)).clamp(0.0, 1.0)))
}

/// `count` points of a circle, from one share of a turn to another.
pub fn arc(centre: Point, radius: f64, [from, to]: [f64; 2], count: usize) -> Vec<Point> {
    let at = |angle: f64| [centre[0] + radius * angle.cos(), centre[1] + radius * angle.sin()];
    even(count).into_iter().map(|share| at(TAU * (from + share * (to - from)))).collect()
}

pub fn closed(points: &[Point]) -> Vec<Point> {
    [points, &points[..1]].concat()
}

/// The teeth of a gear, with `count` points on each involute flank, and lands given by their ends.
pub fn gear(teeth: usize, count: usize) -> Vec<Point> {
    let (pitch, mut points) = (teeth as f64, Vec::new());
    let (base, involute) = (pitch * 0.35_f64.cos(), |roll: f64| roll - roll.atan());
    let roll = |radius: f64| ((radius / base).powi(2) - 1.0).max(0.04).sqrt();
    let [root, tip] = [pitch - 1.5, pitch + 2.0].map(roll);
    for tooth in 0..3 {
        let at = |side: f64, share: f64| {
            let roll = root + share * (tip - root);
            let angle = TAU * f64::from(tooth) / pitch
                + side * (TAU / 4.0 / pitch + involute(0.35_f64.tan()) - involute(roll));
            [angle.cos(), angle.sin()].map(|value| value * base * roll.hypot(1.0))
        };
        points.extend(even(count).into_iter().map(|share| at(-1.0, share)));
        points.extend(even(count).into_iter().map(|share| at(1.0, 1.0 - share)));
    }
    points
}

/// A case at each continuity and degree, and at compact effort.
pub fn plans(case: &Case) -> [Case; 4] {
    [(false, false, 3), (true, false, 3), (false, true, 3), (false, false, 5)]
        .map(|(compact, c2, degree)| Case { compact, c2, degree, ..case.clone() })
}
