//! Points and vectors, and the few operations on them that nalgebra lacks.
//!
//! nalgebra's fixed-size arithmetic sums in one order and fuses nothing, so its bits do not depend on the processor.

/// A point or a vector. Where `N` exceeds the number of values, the rest are zero.
pub(crate) type Vector<const N: usize> = nalgebra::SVector<f64, N>;

/// The first `N` of `values`, padded with zeros.
#[inline(always)]
pub(crate) fn padded<const N: usize>(values: &[f64]) -> Vector<N> {
    let mut padded = [0.0; N];
    for (axis, slot) in padded.iter_mut().enumerate() {
        *slot = values.get(axis).copied().unwrap_or(0.0);
    }
    padded.into()
}

/// The length, for a vector whose square neither overflows nor underflows. nalgebra's own `norm`
/// takes its root through a call that is not inlined.
#[inline(always)]
pub(crate) fn norm<const N: usize>(a: Vector<N>) -> f64 {
    a.dot(&a).sqrt()
}

/// The point `share` of the way from `a` to `b`. Unlike nalgebra's, it keeps a coordinate that both share.
#[inline(always)]
pub(crate) fn lerp<const N: usize>(a: Vector<N>, b: Vector<N>, share: f64) -> Vector<N> {
    a + (b - a) * share
}

/// The largest of `values`, without its sign.
#[inline(always)]
pub(crate) fn magnitude(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| if value.abs() > most { value.abs() } else { most })
}

/// The direction of a vector of any finite length; `None` for zero.
pub(crate) fn unit<const N: usize>(a: Vector<N>) -> Option<Vector<N>> {
    let most = magnitude(a.as_slice());
    let tame = a / most;
    (most > 0.0).then(|| tame * (1.0 / norm(tame)))
}

/// The angle between two unit vectors, in radians.
#[inline(never)]
pub(crate) fn angle<const N: usize>(a: Vector<N>, b: Vector<N>) -> f64 {
    2.0 * libm::asin((norm(a - b) / 2.0).min(1.0))
}

/// The angle between two unit vectors' lines, whichever way they point.
pub(crate) fn line_angle(a: Vector<3>, b: Vector<3>) -> f64 {
    angle(a, b * a.dot(&b).signum())
}

/// Two unit vectors square to each other and to the unit vector `a`. If `a` lies in the plane
/// z = 0, so does the first.
pub(crate) fn normals(a: Vector<3>) -> [Vector<3>; 2] {
    // Any axis well away from `a` will do; 0.9 is 26° from the z axis.
    let first = if a.z.abs() < 0.9 { Vector::<3>::z() } else { Vector::<3>::x() }.cross(&a);
    let first = first * (1.0 / norm(first));
    [first, a.cross(&first)]
}

/// The direction of a vector of any finite length; zero for zero.
pub(crate) fn direction<const N: usize>(a: Vector<N>) -> Vector<N> {
    unit(a).unwrap_or_else(Vector::zeros)
}

/// The angle between two vectors of any finite length, in radians; 0 if either is zero.
#[inline(never)]
pub(crate) fn angle_between<const N: usize>(a: Vector<N>, b: Vector<N>) -> f64 {
    unit(a).zip(unit(b)).map_or(0.0, |(a, b)| angle(a, b))
}

/// The length, even where its square would overflow or underflow.
#[inline]
pub(crate) fn length<const N: usize>(a: Vector<N>) -> f64 {
    length_of(a.as_slice().iter().copied())
}

/// [`length`] for coordinates whose number is known only at run time.
#[inline]
pub(crate) fn length_of(mut values: impl Iterator<Item = f64> + Clone) -> f64 {
    let square = values.clone().fold(0.0, |sum, value| sum + value * value);
    if square.is_normal() { square.sqrt() } else { length_without_squares(&mut values) }
}

#[cold]
#[inline(never)]
fn length_without_squares(values: &mut dyn Iterator<Item = f64>) -> f64 {
    values.fold(0.0, libm::hypot)
}

/// The least power of two above `magnitude`, within the normal numbers: dividing by it is exact.
pub(crate) fn power_of_two_above(magnitude: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    (2.0 * f64::from_bits(magnitude.to_bits() & EXPONENT)).clamp(f64::MIN_POSITIVE, f64::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_directions_and_angles_hold_at_any_scale() {
        for scale in [-1070, -600, 0, 600, 1019].map(|exponent| libm::scalbn(1.0, exponent)) {
            let a = Vector::from([3.0, -4.0, 12.0]) * scale;
            assert_eq!(length(a), 13.0 * scale);
            assert!(norm(direction(a) - Vector::from([3.0, -4.0, 12.0]) / 13.0) < 1e-15);
            assert!((angle_between(a, Vector::z()) - 5_f64.atan2(12.0)).abs() < 1e-15);
        }
        let zero = Vector::<2>::zeros();
        assert_eq!((length(zero), direction(zero), angle_between(zero, Vector::x())), (0.0, zero, 0.0));
        assert_eq!([0.0, 0.75, 4.0].map(power_of_two_above), [f64::MIN_POSITIVE, 1.0, 8.0]);
    }
}
