//! B-spline basis functions on a clamped knot vector.

use crate::geometry::bezier::MAX_ORDER;
use crate::geometry::segment::lerp;

/// The index `span` with `knots[span] <= t < knots[span + 1]`, or the nearer end's span if there is
/// none. Control points `span - degree ..= span` act on it.
#[inline(never)]
pub(crate) fn find_span(knots: &[f64], degree: usize, t: f64) -> usize {
    degree + knots[degree + 1..knots.len() - degree - 1].partition_point(|&knot| knot <= t)
}

/// The `degree + 1` basis functions that act on `span`, by the Cox-de Boor recurrence; then zeros.
pub(crate) fn basis(knots: &[f64], degree: usize, span: usize, t: f64) -> [f64; MAX_ORDER] {
    basis_derivative(knots, degree, span, t, 0)
}

/// Derivative `order` of the `degree + 1` basis functions that act on `span`; then zeros.
pub(crate) fn basis_derivative(
    knots: &[f64],
    degree: usize,
    span: usize,
    t: f64,
    order: usize,
) -> [f64; MAX_ORDER] {
    debug_assert!(knots[span] < knots[span + 1]);
    let mut values = [0.0; MAX_ORDER];
    if order > degree {
        return values;
    }
    values[0] = 1.0;
    for level in 1..=degree {
        for index in (0..level).rev() {
            let (low, high) = (knots[span + index + 1 - level], knots[span + index + 1]);
            let (fall, rise) =
                if level + order > degree { (-(level as f64), level as f64) } else { (high - t, t - low) };
            values[index + 1] += values[index] * (rise / (high - low));
            values[index] *= fall / (high - low);
        }
    }
    values
}

/// The blossom of one coordinate of a span's polynomial, by de Boor's algorithm with one of
/// `arguments` at each level. The degree is their number; `values` starts with the span's control values.
pub(crate) fn blossom(knots: &[f64], span: usize, mut values: [f64; MAX_ORDER], arguments: &[f64]) -> f64 {
    debug_assert!(knots[span] < knots[span + 1]);
    for (done, argument) in arguments.iter().enumerate() {
        let level = arguments.len() - done;
        for index in 0..level {
            let (low, high) = (knots[span + index + 1 - level], knots[span + index + 1]);
            values[index] = lerp(values[index], values[index + 1], (argument - low) / (high - low));
        }
    }
    values[0]
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::array::from_fn;

    #[test]
    fn uniform_quintics_have_eulerian_values_at_a_knot() {
        let knots: [f64; 12] = from_fn(|index| index as f64);
        let expected = [[1.0, 26.0, 66.0, 26.0, 1.0, 0.0], [-5.0, -50.0, 0.0, 50.0, 5.0, 0.0]];
        for (order, expected) in expected.into_iter().enumerate() {
            let values = basis_derivative(&knots, 5, 5, 5.0, order);
            assert!(
                values.iter().zip(expected).all(|(value, expected)| (120.0 * value - expected).abs() < 1e-13)
            );
        }
    }

    #[test]
    fn the_blossom_of_the_highest_power_is_the_product_of_its_arguments() {
        let knots = [0.0, 0.0, 0.5, 1.0, 1.0, 1.5, 2.5, 3.0, 3.0, 4.0, 4.5, 5.0];
        for degree in 1..MAX_ORDER {
            // Marsden's identity gives the control values.
            let values = from_fn(|index| knots[6 - degree + index..].iter().take(degree).product());
            let arguments = &[2.0, 1.7, 3.0, 0.25, 2.2][..degree];
            assert!(
                (blossom(&knots, 5, values, arguments) - arguments.iter().product::<f64>()).abs() < 1e-12
            );
        }
    }
}
