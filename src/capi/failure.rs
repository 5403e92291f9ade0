//! A failed call, as C will see it. Making or keeping one never aborts for want of memory.

use super::status::*;
use crate::Error;
use crate::error::Message;
use std::any::Any;
use std::ffi::CStr;
use std::fmt::Display;

pub(super) type Outcome<T = ()> = Result<T, Failure>;

pub(super) struct Failure {
    pub status: tracefit_status,
    pub sample: Option<usize>,
    message: Message,
}

impl Failure {
    #[cold]
    pub fn new(status: tracefit_status, message: impl Display) -> Self {
        Self { status, sample: None, message: Message::new(&message) }
    }

    #[cold]
    #[inline(never)]
    pub fn null(argument: &str) -> Self {
        Self::new(TRACEFIT_ERROR_NULL_POINTER, format_args!("`{argument}` is NULL"))
    }

    #[cold]
    pub fn from_panic(payload: Box<dyn Any + Send>) -> Self {
        let cause = (payload.downcast_ref::<&str>().copied())
            .or_else(|| payload.downcast_ref::<String>().map(String::as_str))
            .unwrap_or("unknown cause");
        Self::new(TRACEFIT_ERROR_INTERNAL, format_args!("a bug in tracefit: {cause}"))
    }

    /// Names the sample at fault, as [`Error`] does.
    #[cold]
    pub fn at(self, sample: usize) -> Self {
        let named = Self::new(self.status, format_args!("sample {sample}: {}", self.text()));
        Self { sample: Some(sample), ..named }
    }

    pub fn message(&self) -> &CStr {
        self.message.or(phrase(self.status))
    }

    pub fn text(&self) -> &str {
        self.message().to_str().unwrap_or_default()
    }
}

impl From<Error> for Failure {
    #[cold]
    #[inline(never)]
    fn from(error: Error) -> Self {
        Self { status: status_of(error.kind()), sample: error.sample(), message: error.into_message() }
    }
}

impl From<std::collections::TryReserveError> for Failure {
    fn from(_: std::collections::TryReserveError) -> Self {
        Error::OUT_OF_MEMORY.into()
    }
}
