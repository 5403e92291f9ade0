//! Traces, and distances that share no code with the library.

use std::array::from_fn;
use tracefit::{Curve, Fitter, Input, Method, Options};

pub type Point = [f64; 3];

pub const METHODS: [Method; 8] = [
    Method::Chou,
    Method::CatmullRom,
    Method::Wever,
    Method::LycheMorken,
    Method::SauxDaniel,
    Method::EckHadenfeld,
    Method::DouglasPeucker,
    Method::ArgeDaehlen,
];

/// Those that serve C2, and neither loops nor marks.
pub const SMOOTH_METHODS: [Method; 2] = [Method::SauxDaniel, Method::EckHadenfeld];

/// Those that keep the two-sided band around a polyline.
pub const BAND_METHODS: [Method; 4] =
    [Method::LycheMorken, Method::SauxDaniel, Method::DouglasPeucker, Method::ArgeDaehlen];

/// A linear congruential generator.
pub struct Random(pub u64);

impl Random {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        low + (high - low) * (self.0 >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.between(0.0, items.len() as f64) as usize]
    }

    pub fn point(&mut self, dimension: usize) -> Point {
        from_fn(|axis| if axis < dimension { self.between(-1.0, 1.0) } else { 0.0 })
    }
}

pub fn options(method: Method, dimension: usize, tolerance: f64) -> Options {
    let mut options = Options::new(dimension, tolerance).unwrap();
    options.set_method(method).set_keep_parameters(true).set_input(Input::Polyline);
    options
}

/// Samples beyond the end of `tangents` have none.
pub fn fit(options: &Options, points: &[Point], tangents: &[Point]) -> tracefit::Result<Curve> {
    let (mut fitter, dimension) = (Fitter::new(options.clone()), options.dimension());
    for (index, point) in points.iter().enumerate() {
        fitter.push(&point[..dimension], tangents.get(index).map(|tangent| &tangent[..dimension]))?;
    }
    fitter.finish()
}

/// `count` steps of the unit circle through `angle`.
pub fn arc(count: u32, angle: f64) -> Vec<Point> {
    let angles = (0..=count).map(|index| angle * f64::from(index) / f64::from(count));
    angles.map(|angle| [angle.cos(), angle.sin(), 0.0]).collect()
}

/// `count` steps along each side of a polygon.
pub fn outline(vertices: &[Point], count: u32) -> Vec<Point> {
    let side = |pair: &[Point]| {
        Vec::from_iter((0..count).map(|at| mix(pair[0], pair[1], f64::from(at) / f64::from(count))))
    };
    vertices.windows(2).flat_map(side).chain(vertices.last().copied()).collect()
}

fn mix(a: Point, b: Point, share: f64) -> Point {
    from_fn(|axis| a[axis] + (b[axis] - a[axis]) * share)
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2])
}

pub fn control_points(curve: &Curve) -> Vec<Point> {
    (0..curve.control_point_count()).map(|index| control_point(curve, index)).collect()
}

fn control_point(curve: &Curve, index: usize) -> Point {
    let values = &curve.control_points()[index * curve.dimension()..][..curve.dimension()];
    from_fn(|axis| values.get(axis).copied().unwrap_or(0.0))
}

/// De Boor's algorithm.
pub fn point_at(curve: &Curve, t: f64) -> Point {
    let (knots, degree) = (curve.knots(), curve.degree());
    let first = knots[..curve.control_point_count()].partition_point(|&knot| knot <= t) - 1 - degree;
    let mut points: [Point; 4] = from_fn(|at| control_point(curve, first + at.min(degree)));
    for level in 1..=degree {
        for at in (level..=degree).rev() {
            let (low, high) = (knots[first + at], knots[first + at + degree + 1 - level]);
            points[at] = mix(points[at - 1], points[at], (t - low) / (high - low));
        }
    }
    points[degree]
}

/// `count` steps along each span.
pub fn flattened(curve: &Curve, count: u32) -> Vec<Point> {
    let breaks = Vec::from_iter(curve.distinct_knots().map(|(knot, _)| [knot, 0.0, 0.0]));
    outline(&breaks, count).iter().map(|t| point_at(curve, t[0])).collect()
}

/// The largest distance from one of `points` to `polyline`, by trying every segment.
pub fn farthest(points: &[Point], polyline: &[Point]) -> f64 {
    let to_segment = |point: Point, a: Point, b: Point| {
        let along = |to: Point| (0..3).map(|axis| (to[axis] - a[axis]) * (b[axis] - a[axis])).sum::<f64>();
        let foot = mix(a, b, if a == b { 0.0 } else { (along(point) / along(b)).clamp(0.0, 1.0) });
        (0..3).map(|axis| (foot[axis] - point[axis]).powi(2)).sum::<f64>()
    };
    let nearest = |&point: &Point| {
        polyline.windows(2).map(|pair| to_segment(point, pair[0], pair[1])).fold(f64::MAX, f64::min)
    };
    points.iter().map(nearest).fold(0.0, f64::max).sqrt()
}

/// Every sample is within the tolerance at its reported parameter, in order, and the report agrees.
pub fn assert_holds(curve: &Curve, points: &[Point], tolerance: f64, case: &str) {
    let report = curve.report().unwrap();
    assert_eq!((report.sample_count, report.parameters.len()), (points.len(), points.len()), "{case}");
    assert!(report.parameters.is_sorted(), "{case}");
    let size = points.iter().flatten().fold(0.0_f64, |size, value| size.max(value.abs()));
    let rounding = 16.0 * f64::EPSILON * size + 1e-9 * tolerance;
    let misses = Vec::from_iter(
        points.iter().zip(&report.parameters).map(|(&point, &t)| distance(point, point_at(curve, t))),
    );
    assert!(misses.iter().all(|&miss| miss <= report.max_distance + rounding), "{case}");
    assert!(misses[report.max_distance_sample] >= report.max_distance - rounding, "{case}");
    assert!(report.max_distance <= tolerance && report.max_angle.is_finite(), "{case}");
}

pub fn assert_keeps_ends(curve: &Curve, ends: [Point; 2], case: &str) {
    let kept = [0, curve.control_point_count() - 1].map(|index| control_point(curve, index));
    let bits = |points: [Point; 2]| points.map(|point| point.map(f64::to_bits)[..curve.dimension()].to_vec());
    assert_eq!(bits(kept), bits(ends), "{case}");
}
