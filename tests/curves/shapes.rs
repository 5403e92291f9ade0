//! Curves to test with, and ways to compare them.

use std::f64::consts::{PI, TAU};
use tracefit::IntersectionKind::{self, Crossing, Overlap, Tangent};
use tracefit::{Curve, ErrorKind, Result, Side};

/// Sizes and offsets that no operation may notice.
pub const PLACEMENTS: [(f64, f64); 5] = [(1.0, 0.0), (1e-9, 0.0), (1e9, 0.0), (1e-140, 0.0), (1.0, 4e6)];

/// A seeded linear congruential generator.
pub struct Random(pub u64);

impl Random {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        low + (high - low) * (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }

    pub fn values(&mut self, count: usize) -> Vec<f64> {
        (0..count).map(|_| self.between(-1.0, 1.0)).collect()
    }

    /// Any degree, with uneven knots of mixed multiplicity and a channel of one value.
    pub fn curve(&mut self, dimension: usize) -> Curve {
        let (degree, mut t) = (1 + self.below(5), self.between(-2.0, 2.0));
        let mut knots = vec![t; degree + 1];
        for _ in 0..self.below(6) {
            t += self.between(0.05, 1.0);
            knots.extend(vec![t; 1 + self.below(degree)]);
        }
        let count = knots.len();
        knots.extend(vec![t + self.between(0.05, 1.0); degree + 1]);
        let mut curve = Curve::new(degree, dimension, knots, self.values(count * dimension)).unwrap();
        curve.add_channel(1, self.values(count)).unwrap();
        curve
    }
}

pub fn bezier(points: &[[f64; 2]]) -> Curve {
    let knots = [vec![0.0; points.len()], vec![1.0; points.len()]].concat();
    Curve::new(points.len() - 1, 2, knots, points.concat()).unwrap()
}

/// With vertex i at parameter i.
pub fn polyline(points: &[[f64; 2]]) -> Curve {
    let last = points.len() - 1;
    let knots = [0].into_iter().chain(0..=last).chain([last]).map(|knot| knot as f64);
    Curve::new(1, 2, knots.collect(), points.concat()).unwrap()
}

/// y = x² for x from -1 to 1.
pub fn parabola() -> Curve {
    bezier(&[[-1.0, 1.0], [0.0, -1.0], [1.0, 1.0]])
}

/// (s², s³) for s from -1 to 1, with its cusp at parameter 1/2.
pub fn cusp() -> Curve {
    bezier(&[[1.0, -1.0], [-1.0 / 3.0, 1.0], [-1.0 / 3.0, -1.0], [1.0, 1.0]])
}

/// A C1 loop within 2e-6 of the unit circle, anticlockwise from (1, 0), on the angle as parameter.
pub fn circle() -> Curve {
    let (step, mut knots, mut points) = (TAU / 16.0, vec![0.0; 4], vec![1.0, 0.0]);
    let arm = 4.0 / 3.0 * (step / 4.0).tan();
    for piece in 0..16 {
        for (angle, arm) in [(f64::from(piece) * step, arm), (f64::from(piece + 1) * step, -arm)] {
            points.extend([angle.cos() - arm * angle.sin(), angle.sin() + arm * angle.cos()]);
            knots.push(f64::from(piece + 1) * step);
        }
    }
    points.extend([1.0, 0.0]);
    knots.extend([TAU; 2]);
    let mut curve = Curve::new(3, 2, knots, points).unwrap();
    curve.set_seam(Some(1)).unwrap();
    curve
}

/// A planar curve turned about the origin, scaled, then moved.
pub fn moved(curve: &Curve, angle: f64, scale: f64, shift: [f64; 2]) -> Curve {
    let (sin, cos) = angle.sin_cos();
    curve.transform(&[cos, -sin, sin, cos].map(|value| value * scale), &shift).unwrap()
}

/// Each point lies on its side of its curve, in every placement.
pub fn assert_sides(cases: &[(Curve, [f64; 2], Side)]) {
    for (scale, shift) in PLACEMENTS {
        for (index, (curve, point, side)) in cases.iter().enumerate() {
            let place = |curve: &Curve| moved(curve, 2.0, scale, [shift; 2]);
            let point = place(&polyline(&[*point; 2])).point(0.0).unwrap();
            assert_eq!(place(curve).side(&point), Ok(*side), "case {index} at {scale}, {shift}");
        }
    }
}

pub fn grid(curve: &Curve, steps: usize) -> impl Iterator<Item = f64> + use<> {
    let (start, end) = curve.domain();
    (0..=steps).map(move |step| start + (end - start) * step as f64 / steps as f64)
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).fold(0.0, |length: f64, (a, b)| length.hypot(a - b))
}

/// The Cox-de Boor definition, on any knots, from the right at a knot.
pub fn by_definition(degree: usize, knots: &[f64], control_points: &[f64], t: f64) -> Vec<f64> {
    fn weight(knots: &[f64], t: f64) -> f64 {
        let last = knots.len() - 1;
        if last == 1 {
            return f64::from(knots[0] <= t && t < knots[1]);
        }
        let ramp = |rise: f64, width: f64| if width > 0.0 { rise / width } else { 0.0 };
        ramp(t - knots[0], knots[last - 1] - knots[0]) * weight(&knots[..last], t)
            + ramp(knots[last] - t, knots[last] - knots[1]) * weight(&knots[1..], t)
    }
    let dimension = control_points.len() / (knots.len() - degree - 1);
    let terms = || knots.windows(degree + 2).zip(control_points.chunks(dimension));
    (0..dimension).map(|axis| terms().map(|(knots, point)| weight(knots, t) * point[axis]).sum()).collect()
}

/// Asserts that `made` is valid, and at each `t` is where `original` is at `map(t)`, channels too.
#[track_caller]
pub fn assert_follows(made: &Curve, original: &Curve, map: &dyn Fn(f64) -> f64) {
    Curve::new(made.degree(), made.dimension(), made.knots().to_vec(), made.control_points().to_vec())
        .unwrap();
    for t in grid(made, 37) {
        assert_near(distance(&made.point(t).unwrap(), &original.point(map(t)).unwrap()), 0.0, 1e-12);
    }
    assert_eq!(made.channels().len(), original.channels().len());
    for (channel, original) in made.channels().iter().zip(original.channels()) {
        assert_eq!(channel.knots(), made.knots());
        assert_follows(channel, original, map);
    }
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, slack: f64) {
    assert!((value - expected).abs() <= slack, "{value:e} is not within {slack:e} of {expected:e}");
}

#[track_caller]
pub fn refusal<T: std::fmt::Debug>(result: Result<T>) -> ErrorKind {
    result.unwrap_err().kind()
}

/// Asserts the kinds, and the first curve's parameters at each start and end, wherever the pair is
/// placed; and the same kinds with the curves swapped.
#[track_caller]
pub fn assert_meet(first: &Curve, second: &Curve, tolerance: f64, expected: &[(IntersectionKind, f64, f64)]) {
    for (scale, shift) in PLACEMENTS {
        for angle in [0.0, 0.4, PI / 4.0, 2.0] {
            let [first, second] = [first, second].map(|curve| moved(curve, angle, scale, [shift; 2]));
            let found = first.intersect(&second, tolerance * scale).unwrap();
            let context = format!("scale {scale}, shift {shift}, angle {angle}: {found:?}");
            assert_eq!(found.len(), expected.len(), "{context}");
            for (meeting, &(kind, start, end)) in found.iter().zip(expected) {
                let errors = [meeting.parameters[0] - start, meeting.end_parameters[0] - end];
                let slack =
                    if kind == Tangent { 1e-5 + 1e-9 * shift } else { 1e-9 + 1e-13 * shift + tolerance };
                assert!(meeting.kind == kind && errors.iter().all(|error| error.abs() <= slack), "{context}");
                assert_eq!(first.point(meeting.parameters[0]).unwrap(), meeting.point);
                for [t, s] in [meeting.parameters, meeting.end_parameters] {
                    let gap = distance(&first.point(t).unwrap(), &second.point(s).unwrap());
                    assert!(gap <= (tolerance + 1e-13 * (1.0 + shift)) * scale, "{context}");
                }
            }
            let swapped = second.intersect(&first, tolerance * scale).unwrap();
            for kind in [Crossing, Tangent, Overlap] {
                let counts = [&found, &swapped].map(|all| all.iter().filter(|one| one.kind == kind).count());
                assert_eq!(counts[0], counts[1], "{context} against {swapped:?}");
            }
        }
    }
}
