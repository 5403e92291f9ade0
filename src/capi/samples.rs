//! Samples in, curves out.

use super::curve::{curve_handle, tracefit_curve};
use super::failure::{Failure, Outcome};
use super::fitter::{tracefit_fitter, with_fitter};
use super::pointers::{optional, output, store};
use super::rows::{Samples, Strided};
use super::status::*;
use crate::{Curve, Fitter};
use std::ptr::null_mut;

#[inline(always)]
unsafe fn sample<'a>(
    fitter: &Fitter,
    point: *const f64,
    tangent: *const f64,
) -> (Option<&'a [f64]>, Option<&'a [f64]>) {
    unsafe {
        (optional(point, fitter.options().width()), optional(tangent, fitter.options().tangent_width()))
    }
}

/// Hands one sample's point and tangent to `push`, inside the boundary.
#[inline(never)]
unsafe fn push_one(
    fitter: *mut tracefit_fitter,
    point: *const f64,
    tangent: *const f64,
    push: impl FnOnce(&mut Fitter, &[f64], Option<&[f64]>) -> crate::Result<()>,
) -> tracefit_status {
    with_fitter(unsafe { fitter.as_ref() }, move |fitter| {
        let (point, tangent) = unsafe { sample(fitter, point, tangent) };
        let point = point.ok_or_else(|| Failure::null("point").at(fitter.sample_count()))?;
        Ok(push(fitter, point, tangent)?)
    })
}

/// Ends a call that returns one curve through `out`, which is NULL after any failure.
pub(super) unsafe fn fit_into(
    fitter: *mut tracefit_fitter,
    out: *mut *mut tracefit_curve,
    fit: impl FnOnce(&mut Fitter) -> Outcome<Option<Curve>>,
) -> tracefit_status {
    unsafe {
        store(out, null_mut());
        with_fitter(fitter.as_ref(), |fitter| {
            output(out, || fit(fitter)?.map_or(Ok(null_mut()), curve_handle))
        })
    }
}

/// Adds the trace's next sample. A refused sample changes nothing, so you can drop it and go on.
/// Pieces are fitted as samples arrive, so the trace as a whole can also fail here (CANNOT_FIT, CANCELLED,
/// CONTROL_POINT_LIMIT, OUT_OF_MEMORY); it then fails the same way until it is finished or reset.
///
/// point    `dimension` coordinates, then the values of each channel in turn; then each surface channel's
///          derivatives; then the sample's own tolerances, and last its parameter, if those are turned on.
/// tangent  `dimension` values, the direction of travel; or NULL to have it estimated. Any length
///          will do. A wrong sign or a zero is repaired, and counted in the report. The channels' rates
///          follow, if channel tangents are turned on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_push(
    fitter: *mut tracefit_fitter,
    point: *const f64,
    tangent: *const f64,
) -> tracefit_status {
    // Merely reading the floating-point state costs more than staging a sample, which most pushes do.
    let stage = |fitter: &mut Fitter| {
        let (point, tangent) = unsafe { sample(fitter, point, tangent) };
        point.is_some_and(|point| fitter.try_stage(point, tangent))
    };
    if unsafe { fitter.as_ref() }.and_then(|handle| handle.0.unguarded(stage)) == Some(true) {
        return TRACEFIT_OK;
    }
    unsafe { push_one(fitter, point, tangent, Fitter::push) }
}

/// As tracefit_fitter_push, for a sample that the curve must pass through.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_push_pinned(
    fitter: *mut tracefit_fitter,
    point: *const f64,
    tangent: *const f64,
) -> tracefit_status {
    unsafe { push_one(fitter, point, tangent, Fitter::push_pinned) }
}

/// As tracefit_fitter_push, for a sample where the curve has a sharp corner. `incoming` and `outgoing`
/// are the tangents on each side; either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_push_corner(
    fitter: *mut tracefit_fitter,
    point: *const f64,
    incoming: *const f64,
    outgoing: *const f64,
) -> tracefit_status {
    unsafe {
        push_one(fitter, point, incoming, |fitter, point, incoming| {
            fitter.push_corner(point, incoming, optional(outgoing, fitter.options().tangent_width()))
        })
    }
}

/// Adds `count` samples: all of them, or none if one is refused. The curve is the same, bit for bit,
/// however a trace is cut into pushes.
///
/// points          The first sample's point, as for tracefit_fitter_push. May be NULL if `count` is 0.
/// point_stride    Bytes from one point to the next, at least the point's own size. Rows need no
///                 alignment, but are copied first if they lack it.
/// tangents        The first sample's tangent, or NULL to have all of them estimated.
/// tangent_stride  Bytes from one tangent to the next; ignored if `tangents` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_push_many(
    fitter: *mut tracefit_fitter,
    points: *const f64,
    point_stride: usize,
    tangents: *const f64,
    tangent_stride: usize,
    count: usize,
) -> tracefit_status {
    with_fitter(unsafe { fitter.as_ref() }, |fitter| {
        let (points, tangents) = (Strided::new(points, point_stride), Strided::new(tangents, tangent_stride));
        let samples = unsafe { Samples::new(fitter.options(), points, tangents, count) }
            .map_err(|failure| failure.at(fitter.sample_count()))?;
        Ok(fitter.push_rows(&samples)?)
    })
}

/// Takes the part of the curve that has become final since the last call, on the whole curve's
/// parameter. `*out` is NULL if there is none yet, and otherwise yours to free.
/// tracefit_fitter_finish still returns the whole curve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_take_finished(
    fitter: *mut tracefit_fitter,
    out: *mut *mut tracefit_curve,
) -> tracefit_status {
    unsafe { fit_into(fitter, out, |fitter| Ok(fitter.take_finished()?)) }
}

/// Ends the trace. `*out` receives its curve, to be freed with tracefit_curve_free. Whether or not the
/// fit succeeds, the fitter is then ready for the next trace, with the same options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_finish(
    fitter: *mut tracefit_fitter,
    out: *mut *mut tracefit_curve,
) -> tracefit_status {
    unsafe { fit_into(fitter, out, |fitter| Ok(Some(fitter.finish()?))) }
}

/// Abandons the trace in progress, and keeps the options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_reset(fitter: *mut tracefit_fitter) -> tracefit_status {
    with_fitter(unsafe { fitter.as_ref() }, |fitter| {
        fitter.reset();
        Ok(())
    })
}
