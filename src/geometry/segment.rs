//! Straight segments: a point part of the way along one, and the distance to one.

use super::vector::{Vector, length};
use std::ops::{Add, Mul, Sub};

/// What can be blended: a number or a [`Vector`].
pub(crate) trait Linear:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
}

impl Linear for f64 {}
impl<const N: usize> Linear for Vector<N> {}

/// The point `share` of the way from `from` to `to`: exact at both ends, and where they are equal.
/// nalgebra's own `lerp` is not exact there, which would part the halves of a split curve.
#[inline]
pub(crate) fn lerp<P: Linear>(from: P, to: P, share: f64) -> P {
    match share {
        0.0 => from,
        1.0 => to,
        ..0.5 => from + (to - from) * share,
        _ => to - (to - from) * (1.0 - share),
    }
}

/// The distance from `point` to the segment, which may have no length. The square of the
/// segment's length must not overflow.
#[inline(never)]
pub(crate) fn distance_to_segment<const N: usize>(point: Vector<N>, from: Vector<N>, to: Vector<N>) -> f64 {
    let chord = to - from;
    let square = chord.dot(&chord);
    let share = if square > 0.0 { ((point - from).dot(&chord) / square).clamp(0.0, 1.0) } else { 0.0 };
    length(point - lerp(from, to, share))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lerp_is_exact_at_the_ends_and_between_equals() {
        assert_eq!([0.0, 1.0].map(|share| lerp(0.1, 1e17, share)), [0.1, 1e17]);
        assert_eq!([0.25, 0.75, 2.0].map(|share| lerp(1.0, 5.0, share)), [2.0, 4.0, 9.0]);
        assert!((0..100).all(|step| lerp(0.1, 0.1, f64::from(step) / 99.0) == 0.1));
    }

    #[test]
    fn the_distance_is_to_the_side_or_to_an_end() {
        let (from, to) = (Vector::from([1.0, 1.0]), Vector::from([5.0, 1.0]));
        for (point, distance) in [([2.0, 3.0], 2.0), ([-2.0, 5.0], 5.0), ([10.0, -11.0], 13.0)] {
            assert_eq!(distance_to_segment(point.into(), from, to), distance);
        }
        assert_eq!(distance_to_segment(to, from, from), 4.0);
    }
}
