//! Eight numbers at a time, with the same bits on every instruction set.
//!
//! The lane count is fixed, sums run in one order and nothing is fused, so that only the speed
//! depends on the processor. A function that takes lanes must be `#[inline(always)]` up to a
//! `dispatch!`, or it is compiled for the baseline.

pub(crate) use fearless_simd::Level;
pub(crate) use fearless_simd::prelude::*;

/// Runs `$work` compiled for AVX2 if `$level` has it, and else for SSE2. Each further instruction set would
/// add a fifth to the library.
#[cfg(all(target_feature = "sse2", any(test, not(debug_assertions))))]
macro_rules! dispatch {
    ($level:expr, $simd:ident => $work:expr) => {
        match ($level.as_avx2(), $level.as_sse2()) {
            (Some($simd), _) => $simd.vectorize(
                #[inline(always)]
                || $work,
            ),
            (_, Some($simd)) => $simd.vectorize(
                #[inline(always)]
                || $work,
            ),
            _ => unreachable!("this target has SSE2"),
        }
    };
}
/// A debug build compiles each kernel once. The unit tests hold both instruction sets to the same bits.
#[cfg(all(target_feature = "sse2", debug_assertions, not(test)))]
macro_rules! dispatch {
    ($level:expr, $simd:ident => $work:expr) => {{
        let $simd = $level.as_sse2().expect("this target has SSE2");
        $simd.vectorize(
            #[inline(always)]
            || $work,
        )
    }};
}
#[cfg(target_feature = "sse2")]
pub(crate) use dispatch;
#[cfg(not(target_feature = "sse2"))]
pub(crate) use fearless_simd::dispatch;

pub(crate) const LANES: usize = 8;
pub(crate) type Lanes<S> = fearless_simd::f64x8<S>;
pub(crate) type Mask<S> = fearless_simd::mask64x8<S>;

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f64) -> Lanes<S> {
    Lanes::splat(simd, value)
}

#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, values: &[f64], at: usize) -> Lanes<S> {
    Lanes::from_slice(simd, &values[at..at + LANES])
}

#[inline(always)]
pub(crate) fn store<S: Simd>(lanes: Lanes<S>, values: &mut [f64], at: usize) {
    lanes.store_slice(&mut values[at..at + LANES]);
}

/// 0, 1, … 7.
#[inline(always)]
pub(crate) fn indices<S: Simd>(simd: S) -> Lanes<S> {
    load(simd, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0], 0)
}

/// True in the first `count` lanes.
#[inline(always)]
pub(crate) fn first_lanes<S: Simd>(simd: S, count: usize) -> Mask<S> {
    indices(simd).simd_lt(count as i64 as f64)
}

/// The larger, or `b` if they are equal or either is NaN. fearless_simd's `max` leaves those to the processor.
#[inline(always)]
pub(crate) fn larger<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> Lanes<S> {
    a.simd_gt(b).select(a, b)
}

/// The smaller, or `b` if they are equal or either is NaN.
#[inline(always)]
pub(crate) fn smaller<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> Lanes<S> {
    a.simd_lt(b).select(a, b)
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
    smaller(a, splat(a.simd, f64::INFINITY)).reduce_max() + 0.0
}

#[inline(always)]
pub(crate) fn dot<S: Simd>(a: &[Lanes<S>], b: &[Lanes<S>]) -> Lanes<S> {
    let mut sum = a[0] * b[0];
    for axis in 1..a.len() {
        sum += a[axis] * b[axis];
    }
    sum
}

#[inline(always)]
fn pair_sums<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> Lanes<S> {
    a.unzip_low(b) + a.unzip_high(b)
}

/// The sum across each of eight vectors: a third of the work of summing them one by one.
#[inline(always)]
pub(crate) fn sums<S: Simd>(rows: &[Lanes<S>; LANES]) -> Lanes<S> {
    let low = pair_sums(pair_sums(rows[0], rows[1]), pair_sums(rows[2], rows[3]));
    let high = pair_sums(pair_sums(rows[4], rows[5]), pair_sums(rows[6], rows[7]));
    pair_sums(low, high)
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
            assert_eq!(bits(*larger(a, b)), bits([1.0, f64::NAN, -0.0, 0.0, 2.0, 3.0, f64::INFINITY, -1.0]));
            assert_eq!(bits(*smaller(a, b)), bits([1.0, f64::NAN, -0.0, 0.0, 1.0, -2.0, 0.0, -1.0]));
            assert_eq!(largest(b), f64::INFINITY);
            assert_eq!(largest(splat(simd, -0.0)).to_bits(), 0);
        });
    }
}
