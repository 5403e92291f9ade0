//! A curve in each kernel's layout.

use super::curve::{count, derive, read, tracefit_curve, with_curve};
use super::failure::Failure;
use super::pointers::{free, handle, output, store};
use super::status::*;
use crate::PeriodicCurve;

/// The number of distinct knots.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_distinct_knot_count(curve: *const tracefit_curve) -> usize {
    unsafe { count(curve, |curve| curve.distinct_knots().count()) }
}

/// Each distinct knot and its multiplicity, in order, as Open CASCADE, Parasolid and STEP take them.
/// Both arrays receive tracefit_curve_distinct_knot_count values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_distinct_knots(
    curve: *const tracefit_curve,
    knots: *mut f64,
    multiplicities: *mut i32,
) -> tracefit_status {
    unsafe {
        with_curve(curve, |curve| {
            if knots.is_null() || multiplicities.is_null() {
                return Err(Failure::null("knots or multiplicities"));
            }
            for (index, (knot, multiplicity)) in curve.distinct_knots().enumerate() {
                knots.add(index).write(knot);
                multiplicities.add(index).write(multiplicity as i32);
            }
            Ok(())
        })
    }
}

/// The length of the short knot vector: control points + degree - 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_short_knot_count(curve: *const tracefit_curve) -> usize {
    unsafe { read(curve, |curve| curve.short_knots().len()) }
}

/// The knots without the first and the last, as openNURBS takes them. Valid until the curve is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_short_knots(curve: *const tracefit_curve) -> *const f64 {
    unsafe { read(curve, |curve| curve.short_knots().as_ptr()) }
}

/// The same curve as Bezier pieces: piece i has control points degree * i to degree * (i + 1), and runs
/// from distinct knot i to distinct knot i + 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_to_bezier(
    curve: *const tracefit_curve,
    out: *mut *mut tracefit_curve,
) -> tracefit_status {
    unsafe { derive(curve, out, |curve| Ok(curve.to_bezier()?)) }
}

/// A loop in periodic form: an unclamped B-spline whose last control points repeat its first.
pub struct tracefit_periodic_curve(PeriodicCurve);

unsafe fn read_periodic<T: Default>(
    curve: *const tracefit_periodic_curve,
    field: impl FnOnce(&PeriodicCurve) -> T,
) -> T {
    unsafe { curve.as_ref() }.map(|handle| field(&handle.0)).unwrap_or_default()
}

/// A loop in periodic form, with the same degree, dimension and parameter. For a channel's periodic form,
/// call this on the result of tracefit_curve_channel. An open curve is TRACEFIT_ERROR_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_to_periodic(
    curve: *const tracefit_curve,
    out: *mut *mut tracefit_periodic_curve,
) -> tracefit_status {
    unsafe {
        store(out, std::ptr::null_mut());
        with_curve(curve, |curve| output(out, || handle(tracefit_periodic_curve(curve.to_periodic()?))))
    }
}

/// Frees a periodic curve and its arrays. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_periodic_curve_free(curve: *mut tracefit_periodic_curve) {
    unsafe { free(curve) }
}

/// The length of the knot vector: control points + degree + 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_periodic_curve_knot_count(curve: *const tracefit_periodic_curve) -> usize {
    unsafe { read_periodic(curve, |curve| curve.knots().len()) }
}

/// The unclamped knots. The loop runs once from knot `degree` to knot `control_point_count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_periodic_curve_knots(curve: *const tracefit_periodic_curve) -> *const f64 {
    unsafe { read_periodic(curve, |curve| curve.knots().as_ptr()) }
}

/// The number of control points, the repeated ones included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_periodic_curve_control_point_count(
    curve: *const tracefit_periodic_curve,
) -> usize {
    unsafe { read_periodic(curve, PeriodicCurve::control_point_count) }
}

/// The control points, packed one after another.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_periodic_curve_control_points(
    curve: *const tracefit_periodic_curve,
) -> *const f64 {
    unsafe { read_periodic(curve, |curve| curve.control_points().as_ptr()) }
}

/// How many of the last control points repeat the first ones. Open CASCADE takes the points without them.
/// In a channel that wraps, the repeats are whole periods away.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_periodic_curve_repeated_count(
    curve: *const tracefit_periodic_curve,
) -> usize {
    unsafe { read_periodic(curve, PeriodicCurve::repeated_count) }
}
