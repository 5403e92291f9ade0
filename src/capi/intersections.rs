//! Where two planar curves meet.

use super::curve::{tracefit_curve, view, with_curve};
use super::failure::Failure;
use super::pointers::{free, handle, output, store};
use super::status::*;
use crate::{Intersection, IntersectionKind};

/// The curves cross at an angle.
pub const TRACEFIT_INTERSECTION_CROSSING: u32 = 0;
/// The curves touch with a common tangent.
pub const TRACEFIT_INTERSECTION_TANGENT: u32 = 1;
/// The curves run together for a stretch.
pub const TRACEFIT_INTERSECTION_OVERLAP: u32 = 2;

/// The places where two curves meet, in order along the first.
pub struct tracefit_intersections(Vec<Intersection>);

/// Finds where two planar curves meet. `tolerance` is the distance that counts as touching; 0 allows for
/// rounding only.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_intersect(
    curve: *const tracefit_curve,
    other: *const tracefit_curve,
    tolerance: f64,
    out: *mut *mut tracefit_intersections,
) -> tracefit_status {
    unsafe {
        store(out, std::ptr::null_mut());
        with_curve(curve, |curve| {
            let other = view(other).ok_or_else(|| Failure::null("other"))?;
            output(out, || handle(tracefit_intersections(curve.intersect(other, tolerance)?)))
        })
    }
}

/// Frees the intersections. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_intersections_free(intersections: *mut tracefit_intersections) {
    unsafe { free(intersections) }
}

/// The number of intersections.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_intersections_count(intersections: *const tracefit_intersections) -> usize {
    unsafe { intersections.as_ref() }.map_or(0, |all| all.0.len())
}

/// The intersection at `index`. Any of the outputs may be NULL.
///
/// kind            Receives a TRACEFIT_INTERSECTION_* value.
/// point           Receives 2 values: x and y, at the start if it is an overlap.
/// parameters      Receives 2 values: that point's parameter on the first curve and on the other.
/// end_parameters  Receives 2 values: the same for the end of an overlap, or else `parameters` again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_intersections_get(
    intersections: *const tracefit_intersections,
    index: usize,
    kind: *mut u32,
    point: *mut f64,
    parameters: *mut f64,
    end_parameters: *mut f64,
) -> tracefit_status {
    let Some(all) = (unsafe { intersections.as_ref() }) else {
        return TRACEFIT_ERROR_NULL_POINTER;
    };
    let Some(found) = all.0.get(index) else {
        return TRACEFIT_ERROR_OUT_OF_RANGE;
    };
    let code = match found.kind {
        IntersectionKind::Crossing => TRACEFIT_INTERSECTION_CROSSING,
        IntersectionKind::Tangent => TRACEFIT_INTERSECTION_TANGENT,
        IntersectionKind::Overlap => TRACEFIT_INTERSECTION_OVERLAP,
    };
    unsafe {
        store(kind, code);
        store(point.cast(), found.point);
        store(parameters.cast(), found.parameters);
        store(end_parameters.cast(), found.end_parameters);
    }
    TRACEFIT_OK
}
