//! New curves from old ones.

use super::curve::{curve_handle, derive, tracefit_curve, with_curve};
use super::failure::Failure;
use super::list::tracefit_curve_list;
use super::pointers::{array, free, handle, output, store};
use super::status::*;
use std::ptr::null_mut;

/// The curve under the affine map p -> matrix * p + translation. Like the other operations that make a
/// curve, this leaves the original alone, carries its channels along and drops its report.
///
/// dimension    That of the result, which may differ from the curve's: a projection, say.
/// matrix       `dimension` rows, each as long as the curve's dimension, one row after another.
/// translation  `dimension` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_transform(
    curve: *const tracefit_curve,
    dimension: usize,
    matrix: *const f64,
    translation: *const f64,
    out: *mut *mut tracefit_curve,
) -> tracefit_status {
    unsafe {
        derive(curve, out, |curve| {
            let matrix = array(matrix, dimension.saturating_mul(curve.dimension()), "matrix")?;
            Ok(curve.transform(matrix, array(translation, dimension, "translation")?)?)
        })
    }
}

/// The same curve, run backwards over the same domain: t becomes start + end - t.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_reverse(
    curve: *const tracefit_curve,
    out: *mut *mut tracefit_curve,
) -> tracefit_status {
    unsafe { derive(curve, out, |curve| Ok(curve.reverse()?)) }
}

/// The same curve with `t`, which is between its ends, added to the knots `times` times. No multiplicity
/// may pass the degree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_insert_knot(
    curve: *const tracefit_curve,
    t: f64,
    times: usize,
    out: *mut *mut tracefit_curve,
) -> tracefit_status {
    unsafe { derive(curve, out, |curve| Ok(curve.insert_knot(t, times)?)) }
}

/// The part from parameter `start` to a later parameter `end`, on the same parameter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_trim(
    curve: *const tracefit_curve,
    start: f64,
    end: f64,
    out: *mut *mut tracefit_curve,
) -> tracefit_status {
    unsafe { derive(curve, out, |curve| Ok(curve.trim(start, end)?)) }
}

/// The parts before and after `t`, which is between the curve's ends, on the same parameter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_split(
    curve: *const tracefit_curve,
    t: f64,
    before: *mut *mut tracefit_curve,
    after: *mut *mut tracefit_curve,
) -> tracefit_status {
    unsafe {
        store(before, null_mut());
        store(after, null_mut());
        with_curve(curve, |curve| {
            if before.is_null() || after.is_null() {
                return Err(Failure::null("before or after"));
            }
            let parts = curve.split(t)?;
            let first = curve_handle(parts.0)?;
            after.write(curve_handle(parts.1).inspect_err(|_| free(first))?);
            before.write(first);
            Ok(())
        })
    }
}

/// The smooth parts between the curve's corners, in order and on the same parameter: one more than it
/// has corners. A loop is not cut at a smooth seam: its last part runs on to the first corner.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_split_at_corners(
    curve: *const tracefit_curve,
    out: *mut *mut tracefit_curve_list,
) -> tracefit_status {
    unsafe {
        store(out, null_mut());
        with_curve(curve, |curve| {
            output(out, || {
                tracefit_curve_list::new(curve.split_at_corners()?.into_iter().map(Ok)).and_then(handle)
            })
        })
    }
}
