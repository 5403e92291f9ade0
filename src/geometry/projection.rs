//! The foot of a point on a curve, from a guess near it.

use super::bezier::Bezier;
use super::vector::{Vector, length};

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
}
