//! Curves from the caller's own knots and control points.

use super::boundary::{boundary, create_or_explain};
use super::curve::tracefit_curve;
use super::failure::{Failure, Outcome};
use super::float_state::Host;
use super::pointers::{array, store_text};
use super::status::*;
use crate::Curve;
use crate::memory::try_copy;
use std::ffi::c_char;

/// Copies `count` points of `dimension` values each.
unsafe fn copy_points(control_points: *const f64, count: usize, dimension: usize) -> Outcome<Vec<f64>> {
    Ok(try_copy(unsafe { array(control_points, count.saturating_mul(dimension), "control_points") }?)?)
}

unsafe fn change(
    curve: *mut tracefit_curve,
    message: *mut c_char,
    message_size: usize,
    work: impl FnOnce(&mut Curve) -> Outcome,
) -> tracefit_status {
    let explain = unsafe { explain_in(message, message_size) };
    let Some(tracefit_curve(curve, failures)) = (unsafe { curve.as_mut() }) else {
        return boundary(&Host::default(), || Err(Failure::null("curve")), |failure| explain(&failure));
    };
    let record = |failure| {
        explain(&failure);
        failures.record(failure);
    };
    boundary(&Host::default(), || work(curve), record)
}

/// Empties the caller's message, and returns what fills it after a failure.
unsafe fn explain_in(message: *mut c_char, size: usize) -> impl FnOnce(&Failure) {
    unsafe { store_text(message, size, "") };
    move |failure| unsafe { store_text(message, size, failure.text()) }
}

/// Makes a curve from copies of your own knots and control points, after checking them.
///
/// degree          1 to 5.
/// dimension       Coordinates in a control point.
/// knots           `knot_count` values, which is control_point_count + degree + 1. They never fall, each
///                 end is repeated degree + 1 times, and no other more than `degree` times.
/// control_points  `control_point_count` points, packed one after another.
/// message         Receives the cause of a failure in full, cut to `message_size` bytes with its NUL. May
///                 be NULL; 256 bytes are enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_new(
    degree: usize,
    dimension: usize,
    knots: *const f64,
    knot_count: usize,
    control_points: *const f64,
    control_point_count: usize,
    out: *mut *mut tracefit_curve,
    message: *mut c_char,
    message_size: usize,
) -> tracefit_status {
    unsafe {
        let make = || {
            let knots = try_copy(array(knots, knot_count, "knots")?)?;
            let control_points = copy_points(control_points, control_point_count, dimension)?;
            Ok(Curve::new(degree, dimension, knots, control_points)?.into())
        };
        let explain = explain_in(message, message_size);
        create_or_explain(out, make, |failure| explain(&failure))
    }
}

/// Adds a channel on the curve's knots: `control_points` has `dimension` values for each of the curve's
/// control points. No other thread may be using the curve. `message` is as for tracefit_curve_new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_add_channel(
    curve: *mut tracefit_curve,
    dimension: usize,
    control_points: *const f64,
    message: *mut c_char,
    message_size: usize,
) -> tracefit_status {
    unsafe {
        change(curve, message, message_size, |curve| {
            let values = copy_points(control_points, curve.control_point_count(), dimension)?;
            curve.add_channel(dimension, values)?;
            Ok(())
        })
    }
}

/// Declares the curve a loop whose ends agree in `continuity` derivatives, which is checked; or open,
/// with -1. No other thread may be using the curve. `message` is as for tracefit_curve_new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_set_seam(
    curve: *mut tracefit_curve,
    continuity: i32,
    message: *mut c_char,
    message_size: usize,
) -> tracefit_status {
    unsafe {
        change(curve, message, message_size, |curve| {
            if continuity < -1 {
                return Err(Failure::new(TRACEFIT_ERROR_OUT_OF_RANGE, "the continuity is below -1"));
            }
            curve.set_seam(usize::try_from(continuity).ok())?;
            Ok(())
        })
    }
}
