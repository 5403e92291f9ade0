//! The refiner: the callback through which the fitter asks for the true curve.

use super::fitter::{tracefit_fitter, with_fitter};
use super::float_state::Host;
use super::status::tracefit_status;
use crate::Refined;
use std::ffi::c_void;

/// The refiner has moved the guess onto the true curve.
pub const TRACEFIT_REFINER_MOVED: i32 = 0;
/// It cannot reach the true curve from this guess. The fit goes on, and its report says what that cost.
pub const TRACEFIT_REFINER_DECLINED: i32 = 1;
/// The trace is to fail with TRACEFIT_ERROR_CALLBACK. Any other value means the same.
#[allow(dead_code)]
pub const TRACEFIT_REFINER_FAILED: i32 = -1;

/// Moves a guess onto the true curve, best within the plane across `tangent`, and returns a TRACEFIT_REFINER_*.
/// It is your tracer's corrector: a few Newton steps.
///
/// point    The guess, laid out as for tracefit_fitter_push. Overwrite all of it.
/// tangent  The guessed direction, likewise. Overwrite it with the true one, of any length and sign, or
///          leave it if you do not know it.
pub type tracefit_refiner =
    Option<unsafe extern "C" fn(context: *mut c_void, point: *mut f64, tangent: *mut f64) -> i32>;

struct Refiner {
    callback: unsafe extern "C" fn(*mut c_void, *mut f64, *mut f64) -> i32,
    context: *mut c_void,
    /// In the handle that owns this.
    host: *const Host,
}

// SAFETY: it only ever runs on the thread that is calling the fitter.
unsafe impl Send for Refiner {}

impl Refiner {
    fn ask(&self, point: &mut [f64], tangent: &mut [f64]) -> Refined {
        let (point, tangent) = (point.as_mut_ptr(), tangent.as_mut_ptr());
        match unsafe { (*self.host).call_back(|| (self.callback)(self.context, point, tangent)) } {
            TRACEFIT_REFINER_MOVED => Refined::Moved,
            TRACEFIT_REFINER_DECLINED => Refined::Declined,
            _ => Refined::Failed,
        }
    }
}

/// Holds the tolerance against the true curve, and not only against what the samples suggest. The fitter
/// calls `refiner(context, ...)` during pushes and the finish, on the calling thread, a few times for each
/// span of the curve. The samples then only show the way: two will do, if the curve turns by less than half
/// a turn between any two. Creases of any angle become corners. NULL removes the refiner.
///
/// It needs smooth input and the default method. Batches, functions and refits do not use it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_refiner(
    fitter: *mut tracefit_fitter,
    refiner: tracefit_refiner,
    context: *mut c_void,
) -> tracefit_status {
    with_fitter(unsafe { fitter.as_ref() }, |inner| {
        let Some(callback) = refiner else { return Ok(inner.clear_refiner()?) };
        let refiner = Refiner { callback, context, host: unsafe { &raw const (*fitter).0.host } };
        Ok(inner.set_refiner(move |point, tangent| refiner.ask(point, tangent))?)
    })
}
