//! The curve's handle and its arrays.

use super::boundary::{Failure, Outcome, guarded};
use super::pointers::{free, handle, output, store};
use super::status::*;
use crate::Curve;
use std::ptr::null_mut;

/// A clamped, non-rational B-spline. It never changes, so any number of threads may use it at once.
pub struct tracefit_curve(Curve);

pub(super) fn curve_handle(curve: Curve) -> *mut tracefit_curve {
    handle(tracefit_curve(curve))
}

pub(super) unsafe fn view<'a>(curve: *const tracefit_curve) -> Option<&'a Curve> {
    unsafe { curve.as_ref() }.map(|handle| &handle.0)
}

/// Copies a value out, with no arithmetic: this runs in the host's floating-point state.
pub(super) unsafe fn read<T: Default>(curve: *const tracefit_curve, field: impl FnOnce(&Curve) -> T) -> T {
    unsafe { view(curve) }.map(field).unwrap_or_default()
}

/// Runs the body of an exported function on a curve.
pub(super) unsafe fn with_curve(
    curve: *const tracefit_curve,
    work: impl FnOnce(&Curve) -> Outcome,
) -> tracefit_status {
    guarded(|| work(unsafe { view(curve) }.ok_or_else(|| Failure::null("curve"))?))
}

/// Runs an operation that makes a new curve; `out` is NULL after any failure.
pub(super) unsafe fn derive(
    curve: *const tracefit_curve,
    out: *mut *mut tracefit_curve,
    make: impl FnOnce(&Curve) -> Outcome<Curve>,
) -> tracefit_status {
    unsafe {
        store(out, null_mut());
        with_curve(curve, |curve| output(out, || make(curve).map(curve_handle)))
    }
}

/// Frees a curve, with its arrays and its report. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_free(curve: *mut tracefit_curve) {
    unsafe { free(curve) }
}

/// The polynomial degree: 3, unless a method or the caller chose another.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_degree(curve: *const tracefit_curve) -> usize {
    unsafe { read(curve, Curve::degree) }
}

/// The coordinates in a control point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_dimension(curve: *const tracefit_curve) -> usize {
    unsafe { read(curve, Curve::dimension) }
}

/// The length of the knot vector: control points + degree + 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_knot_count(curve: *const tracefit_curve) -> usize {
    unsafe { read(curve, |curve| curve.knots().len()) }
}

/// The flat knot vector, each end repeated degree + 1 times. Valid until the curve is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_knots(curve: *const tracefit_curve) -> *const f64 {
    unsafe { read(curve, |curve| curve.knots().as_ptr()) }
}

/// The number of control points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_control_point_count(curve: *const tracefit_curve) -> usize {
    unsafe { read(curve, Curve::control_point_count) }
}

/// The control points, packed one after another with `dimension` coordinates each. Valid until the
/// curve is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_control_points(curve: *const tracefit_curve) -> *const f64 {
    unsafe { read(curve, |curve| curve.control_points().as_ptr()) }
}

/// The number of channels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_channel_count(curve: *const tracefit_curve) -> usize {
    unsafe { read(curve, |curve| curve.channels().len()) }
}

/// Copies channel `index` into a curve of its own, on the same knots, which you free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_channel(
    curve: *const tracefit_curve,
    index: usize,
    out: *mut *mut tracefit_curve,
) -> tracefit_status {
    unsafe {
        derive(curve, out, |curve| {
            let channel = curve.channels().get(index);
            channel.cloned().ok_or_else(|| Failure::new(TRACEFIT_ERROR_OUT_OF_RANGE, "no such channel"))
        })
    }
}
