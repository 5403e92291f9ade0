//! The point of a curve that is nearest to a given one: from a guess, or over a whole piece.

use super::bezier::Bezier;
use super::chebyshev::Series;
use super::roots::solve;
use super::vector::{Vector, length, length_of};

/// Newton steps for one projection. From a good start it needs two or three.
const NEWTON_STEPS: usize = 12;

/// Radians from a right angle at which a projection stops; the distance is then right to 1e-6 of itself.
const SQUARE_ENOUGH: f64 = 1e-3;

/// A curve's point and first two derivatives at one parameter.
pub(crate) type Jet<const N: usize> = [Vector<N>; 3];

/// The jet at `u` of a piece, given with its [`derivatives`](Bezier::derivatives).
pub(crate) fn jet<const N: usize>(
    [piece, velocity, acceleration]: &[Bezier<Vector<N>>; 3],
    u: f64,
) -> Jet<N> {
    [piece.point(u), velocity.point(u), acceleration.point(u)]
}

/// Moves `start`, within `[low, high]`, towards the foot of `point` on a curve by Newton's method.
/// Returns the parameter and its distance, which is never more than the start's.
pub(crate) fn project<const N: usize>(
    curve: &dyn Fn(f64) -> Jet<N>,
    point: Vector<N>,
    start: f64,
    [low, high]: [f64; 2],
) -> (f64, f64) {
    let mut trial = start.max(low).min(high);
    let (mut best, mut least) = (trial, f64::INFINITY);
    for _ in 0..NEWTON_STEPS {
        let [place, velocity, acceleration] = curve(trial);
        let offset = point - place;
        let distance = length(offset);
        if distance < least {
            (best, least) = (trial, distance);
            let (pull, speed_squared) = (offset.dot(&velocity), velocity.dot(&velocity));
            if pull.abs() <= SQUARE_ENOUGH * distance * speed_squared.sqrt() {
                break;
            }
            // Near the centre of curvature Newton's own step would fly off or turn round.
            let stiffness = (speed_squared - offset.dot(&acceleration)).max(speed_squared / 4.0);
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

/// Visits each `u` at which the piece with these coordinates is locally nearest to the origin, but
/// for its end: returns whether the distance is still `falling` there, for the next piece to carry
/// on from. `velocity` holds the coordinates' derivatives.
pub(crate) fn distance_minima(
    axes: &[Bezier<f64>],
    velocity: &[Bezier<f64>],
    mut falling: bool,
    visit: &mut dyn FnMut(f64),
) -> bool {
    debug_assert_eq!(axes.len(), velocity.len());
    // Only the brackets come from the series. The product itself stays accurate beside a cusp.
    let growth = |u: f64| axes.iter().zip(velocity).map(|(axis, rate)| axis.point(u) * rate.point(u)).sum();
    let degree = axes[0].degree() + velocity[0].degree();
    let mut before = 0.0;
    for &u in Series::of_polynomial(degree, &growth).derivative().sign_cuts().iter() {
        let here = growth(u);
        if falling && here >= 0.0 {
            visit(solve(before, u, &growth));
        }
        (falling, before) = (here <= 0.0, u);
    }
    falling
}

/// The distance from the origin at `u` of the piece with these coordinates.
pub(crate) fn distance_at(axes: &[Bezier<f64>], u: f64) -> f64 {
    length_of(axes.iter().map(|axis| axis.point(u)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_foot_on_a_circle_lies_on_the_radius() {
        let circle = |t: f64| {
            let (sin, cos) = t.sin_cos();
            [[cos, sin], [-sin, cos], [-cos, -sin]].map(Vector::from)
        };
        for radius in [0.5, 1.01, 3.0] {
            let (foot, distance) = project(&circle, circle(1.0)[0] * radius, 0.4, [0.0, 2.0]);
            assert!((foot - 1.0).abs() < 2e-3 && (distance / (radius - 1.0).abs() - 1.0).abs() < 2e-6);
        }
        assert_eq!(project(&circle, circle(1.0)[0], 0.4, [0.0, 0.7]).0, 0.7);
    }

    #[test]
    fn a_parabola_has_two_feet_from_above_its_centre_of_curvature() {
        // y = x² seen from (0, 1) is nearest where x² = 1/2.
        let axes = [Bezier::new(&[-1.0, 0.0, 1.0]), Bezier::new(&[0.0, -2.0, 0.0])];
        let mut feet = Vec::new();
        assert!(!distance_minima(&axes, &axes.map(|axis| axis.derivative()), true, &mut |u| feet.push(u)));
        assert_eq!(feet.len(), 2);
        for (u, side) in feet.into_iter().zip([-1.0, 1.0]) {
            assert!((2.0 * u - 1.0 - side * 0.5_f64.sqrt()).abs() < 1e-15);
            assert!((distance_at(&axes, u) - 0.75_f64.sqrt()).abs() < 1e-15);
        }
    }
}
