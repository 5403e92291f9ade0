//! Evaluation and measurement of a curve.

use super::curve::{compute, derive, tracefit_curve, with_curve};
use super::failure::Failure;
use super::pointers::{array, fill, store};
use super::status::*;
use crate::Side;
use crate::options::MAX_WIDTH;

/// A point, and its derivatives up to the third.
const MAX_ROWS: usize = 4;

/// To the left of a planar curve, looking along it.
pub const TRACEFIT_SIDE_LEFT: i32 = 1;
/// On the curve, to within rounding.
pub const TRACEFIT_SIDE_ON: i32 = 0;
/// To the right of a planar curve, looking along it.
pub const TRACEFIT_SIDE_RIGHT: i32 = -1;

/// The point at parameter `t`, and its derivatives. At a knot they are those of the span that starts there.
///
/// t            Within tracefit_curve_domain.
/// derivatives  0 to 3.
/// out          Receives (derivatives + 1) * dimension values: the point, then each derivative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_evaluate(
    curve: *const tracefit_curve,
    t: f64,
    derivatives: usize,
    out: *mut f64,
) -> tracefit_status {
    unsafe {
        with_curve(curve, |curve| {
            if derivatives >= MAX_ROWS {
                return Err(Failure::new(TRACEFIT_ERROR_OUT_OF_RANGE, "more than three derivatives"));
            }
            let values = &mut [0.0; MAX_ROWS * MAX_WIDTH][..(derivatives + 1) * curve.dimension()];
            curve.evaluate(t, values)?;
            fill(out, values, "out")
        })
    }
}

/// The curvature at `t`, as 1 / radius. In the plane it has a sign, positive where the curve turns left.
/// Fails where the first derivative is zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_curvature(
    curve: *const tracefit_curve,
    t: f64,
    out: *mut f64,
) -> tracefit_status {
    unsafe { compute(curve, out, |curve| curve.curvature(t)) }
}

/// The arc length of the whole curve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_length(
    curve: *const tracefit_curve,
    out: *mut f64,
) -> tracefit_status {
    unsafe { compute(curve, out, |curve| Ok(curve.length())) }
}

/// The arc length from parameter `start` to parameter `end`; negative if `end` comes first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_length_between(
    curve: *const tracefit_curve,
    start: f64,
    end: f64,
    out: *mut f64,
) -> tracefit_status {
    unsafe { compute(curve, out, |curve| curve.length_between(start, end)) }
}

/// The parameter at arc length `length` from the start, which is from 0 to the curve's length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_parameter_at_length(
    curve: *const tracefit_curve,
    length: f64,
    out: *mut f64,
) -> tracefit_status {
    unsafe { compute(curve, out, |curve| curve.parameter_at_length(length)) }
}

/// The area enclosed by the curve and the chord between its ends. In the plane it has a sign, positive
/// counterclockwise; in space it is the length of the vector area.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_area(curve: *const tracefit_curve, out: *mut f64) -> tracefit_status {
    unsafe { compute(curve, out, |curve| curve.area()) }
}

/// The smallest axis-aligned box around the curve. `low` and `high` receive `dimension` values each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_bounding_box(
    curve: *const tracefit_curve,
    low: *mut f64,
    high: *mut f64,
) -> tracefit_status {
    unsafe {
        with_curve(curve, |curve| {
            let corners = curve.bounds();
            fill(low, &corners[0].as_slice()[..curve.dimension()], "low")?;
            fill(high, &corners[1].as_slice()[..curve.dimension()], "high")
        })
    }
}

/// Finds the point of the curve nearest to `point`, which has `dimension` coordinates. `parameter` and
/// `distance` receive where and how far it is; either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_nearest(
    curve: *const tracefit_curve,
    point: *const f64,
    parameter: *mut f64,
    distance: *mut f64,
) -> tracefit_status {
    unsafe {
        with_curve(curve, |curve| {
            let nearest = curve.nearest(array(point, curve.dimension(), "point")?)?;
            store(parameter, nearest.parameter);
            store(distance, nearest.distance);
            Ok(())
        })
    }
}

/// On which side of a planar curve `point` lies, judged at the nearest point: a TRACEFIT_SIDE_* value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_side(
    curve: *const tracefit_curve,
    point: *const f64,
    out: *mut i32,
) -> tracefit_status {
    unsafe {
        with_curve(curve, |curve| {
            let side = match curve.side(array(point, curve.dimension(), "point")?)? {
                Side::Left => TRACEFIT_SIDE_LEFT,
                Side::On => TRACEFIT_SIDE_ON,
                Side::Right => TRACEFIT_SIDE_RIGHT,
            };
            fill(out, &[side], "out")
        })
    }
}

/// `count` points, at least 2, evenly spaced in the parameter from end to end. Like the next two
/// functions, this gives a curve of degree 1: its control points are the points, and its short knots
/// their parameters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_points_by_parameter(
    curve: *const tracefit_curve,
    count: usize,
    out: *mut *mut tracefit_curve,
) -> tracefit_status {
    unsafe { derive(curve, out, |curve| Ok(curve.points_by_parameter(count)?)) }
}

/// `count` points, at least 2, evenly spaced in arc length from end to end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_points_by_length(
    curve: *const tracefit_curve,
    count: usize,
    out: *mut *mut tracefit_curve,
) -> tracefit_status {
    unsafe { derive(curve, out, |curve| Ok(curve.points_by_length(count)?)) }
}

/// Enough points that their chords stay within the distance `tolerance` of the curve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_points_by_chord(
    curve: *const tracefit_curve,
    tolerance: f64,
    out: *mut *mut tracefit_curve,
) -> tracefit_status {
    unsafe { derive(curve, out, |curve| Ok(curve.points_by_chord(tolerance)?)) }
}
