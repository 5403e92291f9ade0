//! The fitter's handle: its life, its last failure and its progress callback.

use super::boundary::create;
use super::failure::Outcome;
use super::float_state::Host;
use super::guarded::Guarded;
use super::pointers::free;
use super::status::*;
use crate::memory::try_box;
use crate::{Fitter, Options};
use std::ffi::{c_char, c_void};
use std::ops::ControlFlow;

/// Holds the options, takes a trace's samples in order and returns its curve. Reuse one for many
/// traces: it keeps its buffers. It serves one thread at a time, and may move between threads.
pub struct tracefit_fitter(pub(super) Guarded<Fitter>);

#[inline(always)]
pub(super) fn with_fitter(
    handle: Option<&tracefit_fitter>,
    work: impl FnOnce(&mut Fitter) -> Outcome,
) -> tracefit_status {
    match handle {
        Some(handle) => handle.0.call(work),
        None => TRACEFIT_ERROR_NULL_POINTER,
    }
}

/// Makes a fitter with default options.
///
/// dimension  2 or 3: the coordinates in a point, and in a tangent.
/// tolerance  The Euclidean distance, in the points' units, within which the curve follows the trace.
///            A tenth of your kernel's linear tolerance is a good start.
/// out        Receives the fitter, to be freed with tracefit_fitter_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_new(
    dimension: usize,
    tolerance: f64,
    out: *mut *mut tracefit_fitter,
) -> tracefit_status {
    unsafe {
        create(out, || Ok(tracefit_fitter(Guarded::new(Fitter::new(Options::new(dimension, tolerance)?)))))
    }
}

/// Frees a fitter and any trace in progress; its curves live on. NULL is fine. From the fitter's own
/// callback this does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_free(fitter: *mut tracefit_fitter) {
    unsafe {
        if fitter.as_ref().is_some_and(|handle| !handle.0.is_busy()) {
            free(fitter);
        }
    }
}

/// The fitter's last failure in full, with the sample and the cause, in UTF-8; "" before any. Never
/// NULL. Valid until the fitter fails again or is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_error(fitter: *const tracefit_fitter) -> *const c_char {
    match unsafe { fitter.as_ref() } {
        Some(handle) => handle.0.error(),
        None => c"`fitter` is NULL".as_ptr(),
    }
}

/// The sample that the last failure names, or SIZE_MAX if it names none. Samples count from 0 in the
/// order that the trace accepted them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_error_sample(fitter: *const tracefit_fitter) -> usize {
    unsafe { fitter.as_ref() }.and_then(|handle| handle.0.error_sample()).unwrap_or(usize::MAX)
}

/// The samples accepted so far in this trace; 0 from the fitter's own callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_sample_count(fitter: *const tracefit_fitter) -> usize {
    unsafe { fitter.as_ref() }
        .and_then(|handle| handle.0.unguarded(|fitter| fitter.sample_count()))
        .unwrap_or(0)
}

/// Hears of progress: `done` of the `total` samples accepted so far are fitted. Returns 0 to go on,
/// and anything else to cancel the trace with TRACEFIT_ERROR_CANCELLED.
pub type tracefit_progress =
    Option<unsafe extern "C" fn(context: *mut c_void, done: usize, total: usize) -> i32>;

struct Progress {
    callback: unsafe extern "C" fn(*mut c_void, usize, usize) -> i32,
    context: *mut c_void,
    /// In the handle that owns this.
    host: *const Host,
}

// SAFETY: it only ever runs on the thread that is calling the fitter.
unsafe impl Send for Progress {}

impl Progress {
    fn report(&self, done: usize, total: usize) -> ControlFlow<()> {
        match unsafe { (*self.host).call_back(|| (self.callback)(self.context, done, total)) } {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    }
}

/// Calls `progress(context, ...)` now and then while this fitter works, on the calling thread. NULL
/// removes the callback. May be called in the middle of a trace.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_progress(
    fitter: *mut tracefit_fitter,
    progress: tracefit_progress,
    context: *mut c_void,
) -> tracefit_status {
    with_fitter(unsafe { fitter.as_ref() }, |inner| {
        match progress {
            Some(callback) => {
                let progress = Progress { callback, context, host: unsafe { &raw const (*fitter).0.host } };
                inner.set_boxed_progress(try_box(move |done, total| progress.report(done, total))?);
            }
            None => inner.clear_progress(),
        }
        Ok(())
    })
}
