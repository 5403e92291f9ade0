//! What a handle that changes needs around its value: exclusion, poisoning and its last failure.

use super::boundary::boundary;
use super::failure::{Failure, Outcome};
use super::float_state::Host;
use super::status::*;
use std::cell::{Cell, UnsafeCell};
use std::ffi::c_char;

/// Shared, not borrowed mutably, because a callback may reach the handle in the middle of a call.
pub(super) struct Guarded<T> {
    /// Borrowed only while `refusal` keeps other calls out.
    value: UnsafeCell<T>,
    /// What a call gets now instead of the value: nothing (`TRACEFIT_OK`), busy or poisoned.
    refusal: Cell<tracefit_status>,
    pub host: Host,
    failure: UnsafeCell<Option<Failure>>,
}

impl<T> Guarded<T> {
    pub fn new(value: T) -> Self {
        Self { value: value.into(), refusal: TRACEFIT_OK.into(), host: Host::default(), failure: None.into() }
    }

    /// Runs the body of an exported function on the value, and keeps its failure.
    #[inline(always)]
    pub fn call(&self, work: impl FnOnce(&mut T) -> Outcome) -> tracefit_status {
        if self.refusal.get() != TRACEFIT_OK {
            return self.refusal.get();
        }
        self.refusal.set(TRACEFIT_ERROR_BUSY);
        let work = move || work(unsafe { &mut *self.value.get() });
        let status = boundary(&self.host, work, move |failure| self.record(failure));
        let poisoned = status == TRACEFIT_ERROR_INTERNAL;
        self.refusal.set(if poisoned { TRACEFIT_ERROR_POISONED } else { TRACEFIT_OK });
        status
    }

    /// Skips the boundary, for work with no floating-point arithmetic, panic or callback. `None` if a
    /// call would be refused.
    #[inline(always)]
    pub fn unguarded<R>(&self, work: impl FnOnce(&mut T) -> R) -> Option<R> {
        (self.refusal.get() == TRACEFIT_OK).then(|| work(unsafe { &mut *self.value.get() }))
    }

    pub fn is_busy(&self) -> bool {
        self.refusal.get() == TRACEFIT_ERROR_BUSY
    }

    pub fn error(&self) -> *const c_char {
        unsafe { &*self.failure.get() }.as_ref().map_or(c"", Failure::message).as_ptr()
    }

    pub fn error_sample(&self) -> Option<usize> {
        unsafe { &*self.failure.get() }.as_ref()?.sample
    }

    #[cold]
    #[inline(never)]
    fn record(&self, failure: Failure) {
        // SAFETY: no reference to the message outlives a call.
        unsafe { *self.failure.get() = Some(failure) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::ffi::CStr;

    #[test]
    fn a_panic_is_reported_and_poisons_the_handle() {
        let handle = Guarded::new(7);
        assert_eq!(handle.call(|value| panic!("index {value}")), TRACEFIT_ERROR_INTERNAL);
        assert_eq!(handle.call(|_| Ok(())), TRACEFIT_ERROR_POISONED);
        assert_eq!(handle.unguarded(|value| *value), None);
        assert_eq!(unsafe { CStr::from_ptr(handle.error()) }, c"a bug in tracefit: index 7");
    }
}
