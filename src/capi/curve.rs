//! The curve's handle and its arrays.

use super::boundary::boundary;
use super::failure::{Failure, Outcome};
use super::float_state::Host;
use super::last_failures::LastFailures;
use super::pointers::{free, handle, output, store};
use super::status::*;
use crate::Curve;
use std::ffi::c_char;
use std::ptr::null_mut;

/// A clamped, non-rational B-spline. Any number of threads may use a `const` one at once.
pub struct tracefit_curve(pub(super) Curve, pub(super) LastFailures);

impl From<Curve> for tracefit_curve {
    fn from(curve: Curve) -> Self {
        Self(curve, LastFailures::default())
    }
}

#[inline(never)]
pub(super) fn curve_handle(curve: Curve) -> Outcome<*mut tracefit_curve> {
    handle(curve.into())
}

pub(super) unsafe fn view<'a>(curve: *const tracefit_curve) -> Option<&'a Curve> {
    unsafe { curve.as_ref() }.map(|handle| &handle.0)
}

/// Copies a value out, with no arithmetic: this runs in the host's floating-point state.
pub(super) unsafe fn read<T: Default>(curve: *const tracefit_curve, field: impl FnOnce(&Curve) -> T) -> T {
    unsafe { view(curve) }.map(field).unwrap_or_default()
}

/// Runs the body of an exported function on a curve, which keeps its failure.
pub(super) unsafe fn with_curve(
    curve: *const tracefit_curve,
    work: impl FnOnce(&Curve) -> Outcome,
) -> tracefit_status {
    let Some(tracefit_curve(curve, failures)) = (unsafe { curve.as_ref() }) else {
        return TRACEFIT_ERROR_NULL_POINTER;
    };
    boundary(&Host::default(), || work(curve), |failure| failures.record(failure))
}

/// Runs an operation that has one result.
pub(super) unsafe fn compute<T>(
    curve: *const tracefit_curve,
    out: *mut T,
    make: impl FnOnce(&Curve) -> crate::Result<T>,
) -> tracefit_status {
    unsafe { with_curve(curve, |curve| output(out, || Ok(make(curve)?))) }
}

/// Works out a count that cannot fail.
pub(super) unsafe fn count(curve: *const tracefit_curve, count: impl FnOnce(&Curve) -> usize) -> usize {
    let mut result = 0;
    unsafe { compute(curve, &raw mut result, |curve| Ok(count(curve))) };
    result
}

/// A copy whose large allocations can fail.
pub(super) fn try_clone(curve: &Curve) -> Outcome<Curve> {
    Ok(curve.try_clone()?)
}

/// Runs an operation that makes a new curve; `out` is NULL after any failure.
pub(super) unsafe fn derive(
    curve: *const tracefit_curve,
    out: *mut *mut tracefit_curve,
    make: impl FnOnce(&Curve) -> Outcome<Curve>,
) -> tracefit_status {
    unsafe {
        store(out, null_mut());
        with_curve(curve, |curve| output(out, || curve_handle(make(curve)?)))
    }
}

/// Frees a curve, with its arrays and its report. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_free(curve: *mut tracefit_curve) {
    unsafe { free(curve) }
}

/// The cause of the calling thread's last failure on this curve, in UTF-8; "" before any, or if there was no
/// memory to keep it. Never NULL. Valid until this thread fails on the curve again, or the curve is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_error(curve: *const tracefit_curve) -> *const c_char {
    unsafe { curve.as_ref() }.map_or(c"`curve` is NULL", |handle| handle.1.message()).as_ptr()
}

/// Copies a curve, with its channels and its report.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_copy(
    curve: *const tracefit_curve,
    out: *mut *mut tracefit_curve,
) -> tracefit_status {
    unsafe { derive(curve, out, try_clone) }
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
            let cause = format_args!("there is no channel {index}; the curve has {}", curve.channels().len());
            try_clone(channel.ok_or_else(|| Failure::new(TRACEFIT_ERROR_OUT_OF_RANGE, cause))?)
        })
    }
}

/// How many derivatives the knots keep continuous: the degree less the highest interior multiplicity, so
/// 0 if there is a corner. A loop's seam is not counted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_continuity(curve: *const tracefit_curve) -> usize {
    unsafe { count(curve, Curve::continuity) }
}

/// For a loop, how many derivatives agree where its ends meet: 0 at a corner. -1 if the curve is open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_seam(curve: *const tracefit_curve) -> i32 {
    unsafe { view(curve).and_then(Curve::seam).map_or(-1, |continuity| continuity as i32) }
}

/// The first and last parameter. Either output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_domain(
    curve: *const tracefit_curve,
    start: *mut f64,
    end: *mut f64,
) -> tracefit_status {
    unsafe {
        with_curve(curve, |curve| {
            store(start, curve.domain().0);
            store(end, curve.domain().1);
            Ok(())
        })
    }
}
