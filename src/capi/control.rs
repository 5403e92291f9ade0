//! Control over the result: its ends, its parameter, its size, its knots and its topology.

use super::fitter::tracefit_fitter;
use super::options::{flag, set};
use super::pointers::optional;
use super::status::tracefit_status;

/// Makes an open curve leave its first sample along `start` and reach its last along `end`, whatever the
/// samples suggest. Each is `dimension` values, a direction of travel of any length; or NULL, the default,
/// to leave that end free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_end_tangents(
    fitter: *mut tracefit_fitter,
    start: *const f64,
    end: *const f64,
) -> tracefit_status {
    unsafe {
        set(fitter, |options| {
            let [start, end] = [start, end].map(|tangent| optional(tangent, options.dimension()));
            options.set_end_tangents(start, end)
        })
    }
}

/// 1 fits on your own parameter; 0 is the default. Each sample then ends with its parameter, which must rise,
/// and the curve and its channels hold their tolerances at exactly that parameter. A tangent is best the
/// derivative by it. A loop must end by repeating its first sample.
///
/// tracefit_fitter_fit_function then keeps the function's parameter, and tracefit_fitter_refit the curve's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_given_parameters(
    fitter: *mut tracefit_fitter,
    given: u32,
) -> tracefit_status {
    unsafe { set(fitter, |options| Ok(options.set_given_parameters(flag("`given`", given)?))) }
}

/// Gives the closest curve that is found with at most `count` control points: at least 4, or 0, the default,
/// for no budget. All tolerances of distance are widened by one factor until the curve fits, and never
/// narrowed. The report has the distances reached.
///
/// A budget that is too small to follow the shape gives a curve that cuts through its turns. That one keeps its
/// pins and the end tangents that were set, but neither the samples' other tangents (rule 3) nor a sane speed (rule 5).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_control_point_budget(
    fitter: *mut tracefit_fitter,
    count: usize,
) -> tracefit_status {
    unsafe { set(fitter, |options| options.set_control_point_budget(count)) }
}

/// 1 gives all curves of a batch one knot vector, ready to loft; 0 is the default. It runs from 0 to 1 in step
/// with each curve's length, and corners that correspond share a knot; or it is on the given parameters, whose
/// first and last must then agree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_shared_knots(
    fitter: *mut tracefit_fitter,
    shared: u32,
) -> tracefit_status {
    unsafe { set(fitter, |options| Ok(options.set_shared_knots(flag("`shared`", shared)?))) }
}

/// 1 keeps a planar curve from meeting itself, and the curves of a batch from meeting each other, except where
/// the polylines through their samples do. 0 is the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_keep_topology(
    fitter: *mut tracefit_fitter,
    keep: u32,
) -> tracefit_status {
    unsafe { set(fitter, |options| Ok(options.set_keep_topology(flag("`keep`", keep)?))) }
}
