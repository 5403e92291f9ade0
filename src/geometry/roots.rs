//! Where a function of one variable changes sign.

use super::segment::lerp;

/// Steps of [`solve`]. Any six at least halve the bracket, so these bring it down to rounding.
const MAX_STEPS: usize = 6 * (f64::MANTISSA_DIGITS as usize + 1);

/// A zero of `function` between `low` and `high`, within 0 to 1, by the Illinois method with
/// bisection as a safeguard. Where the sign does not change, the end that is nearer to zero.
#[inline(never)]
pub(crate) fn solve(mut low: f64, mut high: f64, function: &dyn Fn(f64) -> f64) -> f64 {
    debug_assert!((0.0..=1.0).contains(&low) && (0.0..=1.0).contains(&high));
    let (mut at_low, mut at_high) = (function(low), function(high));
    if at_low == 0.0 || at_high == 0.0 || (at_low < 0.0) == (at_high < 0.0) {
        return if at_low.abs() <= at_high.abs() { low } else { high };
    }
    let (rising, mut moved_low, mut checked_width) = (at_low < 0.0, None, high - low);
    let mut best = (f64::INFINITY, low);
    for step in 1..=MAX_STEPS {
        let mut next = lerp(low, high, at_low / (at_low - at_high));
        let stalled = step % 3 == 0 && high - low > 0.5 * std::mem::replace(&mut checked_width, high - low);
        if stalled || next.is_nan() {
            next = 0.5 * (low + high);
        }
        let value = function(next);
        if value.abs() <= best.0 {
            best = (value.abs(), next);
        }
        if value == 0.0 || high - low <= f64::EPSILON {
            break;
        }
        let below = (value < 0.0) == rising;
        let damping = if moved_low.replace(below) == Some(below) { 0.5 } else { 1.0 };
        if below {
            (low, at_low, at_high) = (next, value, at_high * damping);
        } else {
            (high, at_high, at_low) = (next, value, at_low * damping);
        }
    }
    best.1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn simple_flat_and_missing_zeros() {
        assert!((solve(0.0, 1.0, &|x| x * x - 0.5) - 0.5_f64.sqrt()).abs() <= f64::EPSILON);
        assert!((solve(0.0, 1.0, &|x| (0.3 - x).powi(9)) - 0.3).abs() <= f64::EPSILON);
        assert_eq!(solve(0.25, 0.5, &|x| x - 2.0), 0.5);
    }
}
