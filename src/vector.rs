//! Small fixed-size vectors. Unused trailing coordinates are zero.

use std::array::from_fn;

#[inline(always)]
pub(crate) fn dot<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    (1..N).fold(a[0] * b[0], |sum, axis| sum + a[axis] * b[axis])
}

#[inline(always)]
pub(crate) fn norm<const N: usize>(a: [f64; N]) -> f64 {
    dot(a, a).sqrt()
}

#[inline(always)]
pub(crate) fn sub<const N: usize>(a: [f64; N], b: [f64; N]) -> [f64; N] {
    from_fn(|axis| a[axis] - b[axis])
}

#[inline(always)]
pub(crate) fn scaled<const N: usize>(a: [f64; N], factor: f64) -> [f64; N] {
    from_fn(|axis| a[axis] * factor)
}

/// `a + factor · b`.
#[inline(always)]
pub(crate) fn moved<const N: usize>(a: [f64; N], factor: f64, b: [f64; N]) -> [f64; N] {
    from_fn(|axis| a[axis] + factor * b[axis])
}

/// The point `share` of the way from `a` to `b`.
#[inline(always)]
pub(crate) fn lerp<const N: usize>(a: [f64; N], b: [f64; N], share: f64) -> [f64; N] {
    moved(a, share, sub(b, a))
}

#[inline(always)]
pub(crate) fn magnitude(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| if value.abs() > most { value.abs() } else { most })
}

/// The direction of a vector of any finite length; `None` for zero.
pub(crate) fn unit<const N: usize>(a: [f64; N]) -> Option<[f64; N]> {
    let most = magnitude(&a);
    let tame = a.map(|value| value / most);
    (most > 0.0).then(|| scaled(tame, 1.0 / norm(tame)))
}

/// The angle between two unit vectors, in radians.
pub(crate) fn angle<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    2.0 * libm::asin((norm(sub(a, b)) / 2.0).min(1.0))
}

/// The first values of `values`, cut or padded with zeros.
#[inline(always)]
pub(crate) fn padded<const N: usize>(values: &[f64]) -> [f64; N] {
    from_fn(|axis| values.get(axis).copied().unwrap_or(0.0))
}

/// Two unit vectors square to each other and to the unit vector `a`. If `a` lies in the plane
/// z = 0, so does the first.
pub(crate) fn normals(a: [f64; 3]) -> [[f64; 3]; 2] {
    let [x, y, z] = a;
    let first = if z.abs() < 0.9 { [-y, x, 0.0] } else { [0.0, -z, y] };
    let [u, v, w] = scaled(first, 1.0 / norm(first));
    [[u, v, w], [y * w - z * v, z * u - x * w, x * v - y * u]]
}
