//! Points and vectors, and the few operations on them that nalgebra lacks.
//!
//! nalgebra's fixed-size arithmetic sums in one order and fuses nothing, so its bits do not depend on the processor.

/// A point or a vector. Where `N` exceeds the number of values, the rest are zero.
pub(crate) type Vector<const N: usize> = nalgebra::SVector<f64, N>;

/// The first `N` of `values`, padded with zeros.
#[inline(always)]
pub(crate) fn padded<const N: usize>(values: &[f64]) -> Vector<N> {
    std::array::from_fn(|axis| values.get(axis).copied().unwrap_or(0.0)).into()
}

/// The length, for a vector whose square neither overflows nor underflows. nalgebra's own `norm`
/// takes its root through a call that is not inlined.
#[inline(always)]
pub(crate) fn norm<const N: usize>(a: Vector<N>) -> f64 {
    a.dot(&a).sqrt()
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
pub(crate) fn angle<const N: usize>(a: Vector<N>, b: Vector<N>) -> f64 {
    2.0 * libm::asin((norm(a - b) / 2.0).min(1.0))
}

/// Two unit vectors square to each other and to the unit vector `a`. If `a` lies in the plane
/// z = 0, so does the first.
pub(crate) fn normals(a: Vector<3>) -> [Vector<3>; 2] {
    // Any axis well away from `a` will do; 0.9 is 26° from the z axis.
    let first = if a.z.abs() < 0.9 { Vector::<3>::z() } else { Vector::<3>::x() }.cross(&a);
    let first = first * (1.0 / norm(first));
    [first, a.cross(&first)]
}
