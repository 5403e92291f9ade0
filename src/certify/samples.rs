//! Rule 1 for the published methods: every sample is measured against the finished curve.

use crate::vector::{dot, padded, sub};
use crate::{Curve, Error, ErrorKind, Report, Result};

/// Newton steps for one projection. From a good start it needs two or three.
const NEWTON_STEPS: usize = 12;

/// Radians from a right angle at which a projection stops; the distance is then right to 1e-6 of itself.
const SQUARE_ENOUGH: f64 = 1e-3;

/// A curve's point and first two derivatives at one parameter. A plane's have z = 0.
pub(crate) type Jet = [[f64; 3]; 3];

/// The jet of a curve of dimension 2 or 3.
pub(crate) fn jet(curve: &Curve, t: f64) -> Jet {
    let (mut values, dimension) = ([0.0; 9], curve.dimension);
    curve.evaluate_span(curve.span_at(t), t, &mut values[..3 * dimension]);
    [0, 1, 2].map(|order| padded(&values[order * dimension..][..dimension]))
}

/// Moves `start`, within `[low, high]`, towards the foot of `point` on a curve by Newton's method.
/// Returns the parameter and its distance, which is never more than the start's.
pub(crate) fn project(
    curve: impl Fn(f64) -> Jet,
    point: [f64; 3],
    start: f64,
    [low, high]: [f64; 2],
) -> (f64, f64) {
    let mut trial = start.max(low).min(high);
    let (mut best, mut least) = (trial, f64::INFINITY);
    for _ in 0..NEWTON_STEPS {
        let [place, velocity, acceleration] = curve(trial);
        let offset = sub(point, place);
        let distance = length(offset);
        if distance < least {
            (best, least) = (trial, distance);
            let (pull, speed_squared) = (dot(offset, velocity), dot(velocity, velocity));
            if pull.abs() <= SQUARE_ENOUGH * distance * speed_squared.sqrt() {
                break;
            }
            // Near the centre of curvature Newton's own step would fly off or turn round.
            let stiffness = (speed_squared - dot(offset, acceleration)).max(speed_squared / 4.0);
            trial = (best + pull / stiffness).max(low).min(high);
        } else {
            trial = best.midpoint(trial);
        }
        if trial == best {
            break;
        }
    }
    (best, least)
}

/// Fails unless each of `points` is within `tolerance` of `curve`, in order, and reports the largest
/// distance and angle. `parameters` are the method's own, which are first moved to the points' feet.
/// `tangent` gives a sample's unit tangent, or zero.
pub(crate) fn check(
    curve: &Curve,
    points: &[[f64; 3]],
    tangent: impl Fn(usize) -> [f64; 3],
    parameters: &mut [f64],
    tolerance: f64,
) -> Result<Report> {
    let mut report = Report { sample_count: points.len(), ..Report::default() };
    let (start, end) = curve.domain();
    let (mut high, mut failure) = (end, None);
    // Backwards, because some methods give the earliest parameter that would do.
    for (sample, &point) in points.iter().enumerate().rev() {
        let given = parameters[sample];
        let low = if sample == 0 || given == end { given } else { parameters[sample - 1] };
        let range = if sample == 0 { [start, start] } else { [low, high] };
        let (foot, distance) = project(|t| jet(curve, t), point, given, range);
        (parameters[sample], high) = (foot, foot);
        if distance > tolerance {
            failure = Some((sample, distance));
        }
        if distance >= report.max_distance {
            (report.max_distance, report.max_distance_sample) = (distance, sample);
        }
        let tangent = tangent(sample);
        if tangent != [0.0; 3] {
            report.max_angle = report.max_angle.max(angle(tangent, jet(curve, foot)[1]));
        }
    }
    match failure {
        None => Ok(report),
        Some((sample, distance)) => {
            let cause =
                format!("the method left it {distance:e} from the curve; the tolerance is {tolerance:e}");
            Err(Error::at(ErrorKind::CannotFit, sample, cause))
        }
    }
}

/// The angle between two vectors, accurate near 0 and π; 0 if either is zero.
pub(crate) fn angle(a: [f64; 3], b: [f64; 3]) -> f64 {
    match (length(cross(a, b)), dot(a, b)) {
        (0.0, 0.0) => 0.0,
        (sine, cosine) => libm::atan2(sine, cosine),
    }
}

pub(crate) fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// The length, even where its square would overflow or underflow.
pub(crate) fn length(a: [f64; 3]) -> f64 {
    let square = dot(a, a);
    if square.is_normal() { square.sqrt() } else { libm::hypot(libm::hypot(a[0], a[1]), a[2]) }
}
