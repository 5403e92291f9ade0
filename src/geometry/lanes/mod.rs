//! Several numbers at a time, with the same bits on every instruction set.
//!
//! Sums across lanes always have eight and run in one order, and nothing is fused, so that only the speed
//! depends on the processor. A function that takes lanes must be `#[inline(always)]` up to a
//! `dispatch!`, or it is compiled for the baseline.

mod values;
mod width;

pub(crate) use fearless_simd::Level;
pub(crate) use values::{Lanes, Mask};
#[cfg(target_feature = "sse2")]
pub(crate) use width::run_on;
pub(crate) use width::{Eight, LANES, Simd, dispatch};

use fearless_simd::prelude::{SimdBase, SimdCombine, SimdSplit};
use fearless_simd::{f64x4, f64x8};
use std::ops::Range;

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f64) -> Lanes<S> {
    Lanes { vector: S::Vector::splat(simd.set(), value), simd }
}

#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, values: &[f64], at: usize) -> Lanes<S> {
    Lanes { vector: S::Vector::from_slice(simd.set(), &values[at..at + S::LANES]), simd }
}

#[inline(always)]
pub(crate) fn store<S: Simd>(lanes: Lanes<S>, values: &mut [f64], at: usize) {
    lanes.vector.store_slice(&mut values[at..at + S::LANES]);
}

/// The lanes, padded with zeros.
#[inline(always)]
pub(crate) fn to_array<S: Simd>(lanes: Lanes<S>) -> [f64; LANES] {
    let mut values = [0.0; LANES];
    store(lanes, &mut values, 0);
    values
}

/// 0, 1, 2 and so on.
#[inline(always)]
pub(crate) fn indices<S: Simd>(simd: S) -> Lanes<S> {
    load(simd, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0], 0)
}

/// True in the first `count` lanes.
#[inline(always)]
pub(crate) fn first_lanes<S: Simd>(simd: S, count: usize) -> Mask<S> {
    indices(simd).simd_lt(count as i64 as f64)
}

/// The first of these `rows` for which a `test` of a vector's worth fails, or their end.
#[inline(always)]
pub(crate) fn first_false<S: Simd>(rows: Range<usize>, test: impl Fn(usize) -> Mask<S>) -> usize {
    for row in rows.clone().step_by(S::LANES) {
        let passed = test(row).to_bitmask().trailing_ones() as usize;
        if passed < S::LANES {
            return rows.end.min(row + passed);
        }
    }
    rows.end
}

/// The larger, or `b` if they are equal or either is NaN. fearless_simd's `max` leaves those cases to the processor,
/// and only x86 decides them this way.
#[inline(always)]
pub(crate) fn larger<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> Lanes<S> {
    if cfg!(target_feature = "sse2") {
        Lanes { vector: a.vector.max(b.vector), ..a }
    } else {
        a.simd_gt(b).select(a, b)
    }
}

/// The smaller, or `b` if they are equal or either is NaN.
#[inline(always)]
pub(crate) fn smaller<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> Lanes<S> {
    if cfg!(target_feature = "sse2") {
        Lanes { vector: a.vector.min(b.vector), ..a }
    } else {
        a.simd_lt(b).select(a, b)
    }
}

/// Clamps, and turns NaN into `low`.
#[inline(always)]
pub(crate) fn within<S: Simd>(a: Lanes<S>, low: f64, high: f64) -> Lanes<S> {
    smaller(larger(a, splat(a.simd, low)), splat(a.simd, high))
}

/// `a` where the mask holds, 0 elsewhere.
#[inline(always)]
pub(crate) fn only<S: Simd>(mask: Mask<S>, a: Lanes<S>) -> Lanes<S> {
    mask.select(a, splat(a.simd, 0.0))
}

/// The largest lane; infinity if one is NaN. A zero is positive, whichever the processor picked.
#[inline(always)]
pub(crate) fn largest<S: Simd>(a: Lanes<S>) -> f64 {
    smaller(a, splat(a.simd, f64::INFINITY)).vector.reduce_max() + 0.0
}

#[inline(always)]
pub(crate) fn dot<S: Simd>(a: &[Lanes<S>], b: &[Lanes<S>]) -> Lanes<S> {
    let mut sum = a[0] * b[0];
    for axis in 1..a.len() {
        sum += a[axis] * b[axis];
    }
    sum
}

/// The even and the odd lanes of two vectors, taken as one.
#[inline(always)]
pub(crate) fn unzip<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> [Lanes<S>; 2] {
    [
        Lanes { vector: a.vector.unzip_low(b.vector), ..a },
        Lanes { vector: a.vector.unzip_high(b.vector), ..a },
    ]
}

/// The sum across each of eight vectors: a quarter of the work of summing them one by one.
#[inline(always)]
pub(crate) fn sums<S: Simd>(rows: &[Lanes<S>; LANES]) -> Lanes<S> {
    const { assert!(S::LANES == LANES) };
    let (simd, set) = (rows[0].simd, rows[0].simd.set());
    let mut fours = [f64x4::splat(set, 0.0); LANES];
    for (four, row) in fours.iter_mut().zip(rows) {
        let (low, high) = f64x8::from_slice(set, row).split();
        *four = low + high;
    }
    for count in [4, 2] {
        for index in 0..count {
            let (a, b) = (fours[2 * index], fours[2 * index + 1]);
            fours[index] = a.unzip_low(b) + a.unzip_high(b);
        }
    }
    load(simd, fours[0].combine(fours[1]).as_slice(), 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_and_nan_have_one_answer() {
        let a = [f64::NAN, 1.0, 0.0, -0.0, 2.0, -2.0, f64::INFINITY, -1.0];
        let b = [1.0, f64::NAN, -0.0, 0.0, 1.0, 3.0, 0.0, -1.0];
        let bits = |values: [f64; LANES]| values.map(f64::to_bits);
        dispatch!(Level::new(), simd => {
            let (a, b) = (load(simd, &a, 0), load(simd, &b, 0));
            assert_eq!(bits(to_array(larger(a, b))), bits([1.0, f64::NAN, -0.0, 0.0, 2.0, 3.0, f64::INFINITY, -1.0]));
            assert_eq!(bits(to_array(smaller(a, b))), bits([1.0, f64::NAN, -0.0, 0.0, 1.0, -2.0, 0.0, -1.0]));
            assert_eq!(largest(b), f64::INFINITY);
            assert_eq!(largest(splat(simd, -0.0)).to_bits(), 0);
        });
    }

    #[test]
    fn each_row_is_summed_into_its_own_lane() {
        dispatch!(Level::new(), simd => {
            let rows = std::array::from_fn(|row| indices(simd) * row as f64);
            assert_eq!(to_array(sums(&rows)), std::array::from_fn(|row| 28.0 * row as f64));
        });
    }
}
