//! A sample's values as polynomials on `u` from 0 to 1, in powers of `u`.

use crate::geometry::bezier::{MAX_DEGREE, MAX_ORDER, binomial};
use crate::geometry::vector::Vector;
use crate::path::WIDE;

/// Arithmetic on these is long, so the small functions that do it are kept out of line.
pub(super) type Values = Vector<WIDE>;

#[inline(never)]
pub(super) fn values_of(numbers: &[f64]) -> Values {
    let mut values = Values::zeros();
    values.as_mut_slice()[..numbers.len()].copy_from_slice(numbers);
    values
}

/// `base` and so many times `step`.
#[inline(never)]
pub(super) fn moved(base: &Values, step: &Values, times: f64) -> Values {
    base + step * times
}

#[inline(never)]
pub(super) fn largest(values: &Values) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

/// One value's coefficients, from the constant up.
pub(super) type Powers = [f64; MAX_ORDER];

/// Each of `axes` at `u`.
#[inline(never)]
pub(super) fn values_at(axes: &[Powers], u: f64) -> Values {
    let mut values = Values::zeros();
    for (value, powers) in values.as_mut_slice().iter_mut().zip(axes) {
        *value = powers.iter().rev().fold(0.0, |sum, power| sum * u + power);
    }
    values
}

/// Each one's derivative by `u`.
#[inline(never)]
pub(super) fn slopes_at(axes: &[Powers], u: f64) -> Values {
    let mut slopes = Values::zeros();
    for (slope, powers) in slopes.as_mut_slice().iter_mut().zip(axes) {
        *slope = (1..MAX_ORDER).rev().fold(0.0, |sum, power| sum * u + powers[power] * power as f64);
    }
    slopes
}

/// The stretch of this `width` from `start` on, as a polynomial of its own, less the original's constant.
#[inline(never)]
pub(super) fn part(mut powers: Powers, start: f64, width: f64) -> Powers {
    powers[0] = 0.0;
    for lowest in 0..MAX_DEGREE {
        (lowest..MAX_DEGREE).rev().for_each(|power| powers[power] += start * powers[power + 1]);
    }
    let mut scale = 1.0;
    powers.map(|power| {
        let scaled = power * scale;
        scale *= width;
        scaled
    })
}

/// The Bézier points, whose hull holds the polynomial.
#[inline(never)]
pub(super) fn bezier_points(mut powers: Powers) -> [f64; MAX_ORDER] {
    (1..MAX_DEGREE).for_each(|power| powers[power] /= binomial(MAX_DEGREE, power));
    for lowest in 1..MAX_ORDER {
        (lowest..MAX_ORDER).rev().for_each(|index| powers[index] += powers[index - 1]);
    }
    powers
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::bezier::Bezier;

    #[test]
    fn a_parts_bezier_points_draw_that_part() {
        let powers = [7.0, -2.0, 3.0, 0.5, -4.0, 1.5];
        let piece = Bezier::new(&bezier_points(part(powers, 0.25, 0.5)));
        for u in [0.0, 0.3, 1.0] {
            assert!((7.0 + piece.point(u) - values_at(&[powers], 0.25 + 0.5 * u)[0]).abs() < 1e-14);
            assert!(
                (piece.derivative().point(u) - 0.5 * slopes_at(&[powers], 0.25 + 0.5 * u)[0]).abs() < 1e-14
            );
        }
    }
}
