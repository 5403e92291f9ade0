//! B-spline basis functions on a clamped knot vector.

/// The highest degree of a curve.
pub(crate) const MAX_DEGREE: usize = 5;

/// Control points that act on one span, at most.
pub(crate) const MAX_ORDER: usize = MAX_DEGREE + 1;

/// The index `span` with `knots[span] <= t < knots[span + 1]`, or the nearer end's span if there is
/// none. Control points `span - degree ..= span` act on it.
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

/// The point `share` of the way from `from` to `to`: exact at both ends, and where they are equal.
#[inline]
pub(crate) fn lerp(from: f64, to: f64, share: f64) -> f64 {
    match share {
        0.0 => from,
        1.0 => to,
        ..0.5 => from + (to - from) * share,
        _ => to - (to - from) * (1.0 - share),
    }
}

/// The blossom of one coordinate of a span's polynomial, by de Boor's algorithm with one of
/// `arguments` at each level. The degree is their number; `values` starts with the span's control values.
pub(crate) fn blossom(knots: &[f64], span: usize, mut values: [f64; MAX_ORDER], arguments: &[f64]) -> f64 {
    for (done, argument) in arguments.iter().enumerate() {
        let level = arguments.len() - done;
        for index in 0..level {
            let (low, high) = (knots[span + index + 1 - level], knots[span + index + 1]);
            values[index] = lerp(values[index], values[index + 1], (argument - low) / (high - low));
        }
    }
    values[0]
}
