//! The one way into the library: the default floating-point state, and no panic gets out.

use super::float_state::Host;
use super::pointers::{handle, output, store};
use super::status::*;
use crate::Error;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub(super) type Outcome<T = ()> = Result<T, Failure>;

/// A failed call, as C will see it.
pub(super) struct Failure {
    pub status: tracefit_status,
    pub sample: Option<usize>,
    pub message: String,
}

impl Failure {
    #[cold]
    pub fn new(status: tracefit_status, message: impl Into<String>) -> Self {
        Self { status, sample: None, message: message.into() }
    }

    #[cold]
    pub fn null(argument: &str) -> Self {
        Self::new(TRACEFIT_ERROR_NULL_POINTER, format!("`{argument}` is NULL"))
    }

    /// Names the sample at fault, as [`Error`] does.
    #[cold]
    pub fn at(self, sample: usize) -> Self {
        Self { sample: Some(sample), message: format!("sample {sample}: {}", self.message), ..self }
    }

    #[cold]
    fn from_panic(payload: Box<dyn Any + Send>) -> Self {
        let cause = (payload.downcast_ref::<&str>().copied())
            .or_else(|| payload.downcast_ref::<String>().map(String::as_str))
            .unwrap_or("unknown cause");
        Self::new(TRACEFIT_ERROR_INTERNAL, format!("a bug in tracefit: {cause}"))
    }
}

impl From<Error> for Failure {
    #[cold]
    fn from(error: Error) -> Self {
        Self { status: status_of(error.kind()), sample: error.sample(), message: error.to_string() }
    }
}

impl From<std::collections::TryReserveError> for Failure {
    fn from(error: std::collections::TryReserveError) -> Self {
        Error::from(error).into()
    }
}

/// Runs the body of an exported function, and hands a failure to `record`.
#[inline(always)]
pub(super) fn boundary(
    host: &Host,
    work: impl FnOnce() -> Outcome,
    record: impl FnOnce(Failure),
) -> tracefit_status {
    host.enter_library(move || {
        let failure = match catch_unwind(AssertUnwindSafe(work)) {
            Ok(Ok(())) => return TRACEFIT_OK,
            Ok(Err(failure)) => failure,
            Err(payload) => Failure::from_panic(payload),
        };
        let status = failure.status;
        record(failure);
        status
    })
}

/// [`boundary`] for a function whose status says all there is to say.
pub(super) fn status_only(work: impl FnOnce() -> Outcome) -> tracefit_status {
    boundary(&Host::default(), work, drop)
}

/// [`boundary`] for a function that makes a handle from nothing; `out` is NULL after a failure.
pub(super) unsafe fn create<T>(out: *mut *mut T, make: impl FnOnce() -> Outcome<T>) -> tracefit_status {
    unsafe { create_or_explain(out, make, drop) }
}

pub(super) unsafe fn create_or_explain<T>(
    out: *mut *mut T,
    make: impl FnOnce() -> Outcome<T>,
    record: impl FnOnce(Failure),
) -> tracefit_status {
    let work = || {
        silence_panics();
        unsafe { output(out, || make().map(handle)) }
    };
    unsafe { store(out, std::ptr::null_mut()) };
    boundary(&Host::default(), work, record)
}

/// Keeps Rust's runtime from printing a panic that [`boundary`] is about to report. Only the
/// packaged C library does so: it has a private copy of the runtime, whereas in a Rust program the
/// hook belongs to the program.
#[allow(unexpected_cfgs)]
fn silence_panics() {
    if cfg!(tracefit_private_runtime) {
        static ONCE: std::sync::Once = std::sync::Once::new();
        ONCE.call_once(|| std::panic::set_hook(Box::new(|_| {})));
    }
}
