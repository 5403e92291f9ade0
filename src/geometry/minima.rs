//! Every place where a Bézier piece is locally nearest to the origin.
//!
//! The distance grows with point · velocity, a polynomial that has no more zeros on a stretch than its
//! Bernstein coefficients there have changes of sign. Stretches are halved until that leaves at most
//! one. The coefficients are formed afresh on each, so they stay accurate where the piece is at rest.

use super::bezier::{Bezier, MAX_DEGREE, binomial};
use super::roots::solve;
use super::vector::{length_of, magnitude};

/// The rounding of a stretch's control value, as a share of the whole piece's largest.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Halvings for one piece: enough to follow each zero down to the rounding of the parameter.
const MAX_HALVINGS: usize = (2 * MAX_DEGREE - 1) * f64::MANTISSA_DIGITS as usize;

/// What the distance does over a stretch.
enum Trend {
    /// It is constant to within rounding.
    Level,
    /// It turns at most once: whether it falls at the start, and at the end.
    Simple([bool; 2]),
    Unknown,
}

/// Visits each `u` at which the distance of the piece with these coordinates has a local minimum, but
/// for its end: returns whether it is still `falling` there, for the next piece to carry on from.
/// `velocity` holds the coordinates' derivatives.
pub(crate) fn distance_minima(
    axes: &[Bezier<f64>],
    velocity: &[Bezier<f64>],
    mut falling: bool,
    visit: &mut dyn FnMut(f64),
) -> bool {
    debug_assert_eq!(axes.len(), velocity.len());
    let growth = |u: f64| axes.iter().zip(velocity).map(|(axis, rate)| axis.point(u) * rate.point(u)).sum();
    // The stretch is part `index` of `parts` equal ones.
    let (mut index, mut parts, mut halvings) = (0_u64, 1_u64, 0);
    while index < parts {
        let (from, to) = (index as f64 / parts as f64, (index + 1) as f64 / parts as f64);
        let [at_start, at_end] = match trend(axes, velocity, from, to) {
            Trend::Level => [false, true],
            Trend::Simple(falls) => falls,
            Trend::Unknown if halvings < MAX_HALVINGS && to - from > f64::EPSILON => {
                (index, parts, halvings) = (2 * index, 2 * parts, halvings + 1);
                continue;
            }
            Trend::Unknown => [from, to].map(|u| growth(u) < 0.0),
        };
        if falling && !at_start {
            visit(from);
        }
        if at_start && !at_end {
            visit(solve(from, to, &growth));
        }
        // On to the second half of the nearest stretch that still has one.
        let finished = index.trailing_ones();
        (index, parts, falling) = ((index >> finished) + 1, parts >> finished, at_end);
    }
    falling
}

fn trend(axes: &[Bezier<f64>], velocity: &[Bezier<f64>], from: f64, to: f64) -> Trend {
    // Each is a Bernstein coefficient times a binomial, which leaves its sign alone.
    let (mut terms, mut errors) = ([0.0; 2 * MAX_DEGREE], [0.0; 2 * MAX_DEGREE]);
    for (axis, rate) in axes.iter().zip(velocity) {
        let [axis_error, rate_error] = [axis, rate].map(|whole| ROUNDING * magnitude(whole.points()));
        let [axis, rate] =
            [axis, rate].map(|whole| if to - from < 1.0 { whole.part(from, to) } else { *whole });
        for (i, value) in axis.points().iter().enumerate() {
            for (j, slope) in rate.points().iter().enumerate() {
                let weight = binomial(axis.degree(), i) * binomial(rate.degree(), j);
                terms[i + j] += weight * value * slope;
                errors[i + j] += weight * (value.abs() * rate_error + axis_error * slope.abs());
            }
        }
    }
    let last = axes[0].degree() + velocity[0].degree();
    let is_clear = |index: usize| terms[index].abs() > errors[index];
    let mut falls = (0..=last).filter(|&index| is_clear(index)).map(|index| terms[index] < 0.0);
    let Some(at_start) = falls.next() else {
        return Trend::Level;
    };
    let count = |(changes, before): (usize, bool), next: bool| (changes + usize::from(next != before), next);
    match falls.fold((0, at_start), count) {
        (0, _) => Trend::Simple([at_start; 2]),
        // A zero at an end would hide the one inside from the root finder.
        (1, at_end) if is_clear(0) && is_clear(last) => Trend::Simple([at_start, at_end]),
        _ => Trend::Unknown,
    }
}

/// The distance from the origin at `u` of the piece with these coordinates.
pub(crate) fn distance_at(axes: &[Bezier<f64>], u: f64) -> f64 {
    length_of(axes.iter().map(|axis| axis.point(u)))
}

#[cfg(test)]
mod tests {
    use super::*;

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
