//! The one way into the library: the default floating-point state, and no panic gets out.

use super::failure::{Failure, Outcome};
use super::float_state::Host;
use super::pointers::{handle, output, store};
use super::status::*;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs the body of an exported function, and hands a failure to `record`.
#[inline(always)]
pub(super) fn boundary(
    host: &Host,
    work: impl FnOnce() -> Outcome,
    record: impl FnOnce(Failure),
) -> tracefit_status {
    let (mut work, mut record) = (Some(work), Some(record));
    let record = &mut |failure| record.take().map_or((), |record| record(failure));
    cross(host, &mut || work.take().map_or(Ok(()), |work| work()), record)
}

/// [`boundary`], compiled once for all the exported functions.
#[inline(never)]
fn cross(host: &Host, work: &mut dyn FnMut() -> Outcome, record: &mut dyn FnMut(Failure)) -> tracefit_status {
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
        unsafe { output(out, || handle(make()?)) }
    };
    unsafe { store(out, std::ptr::null_mut()) };
    boundary(&Host::default(), work, record)
}

/// Keeps Rust's runtime from printing a panic that [`boundary`] is about to report. Every build of the
/// C library has tracefit as Cargo's primary package, and a runtime of its own. As a dependency it
/// shares the runtime of a Rust program, to which the hook belongs.
fn silence_panics() {
    if option_env!("CARGO_PRIMARY_PACKAGE").is_some() {
        static ONCE: std::sync::Once = std::sync::Once::new();
        ONCE.call_once(|| std::panic::set_hook(Box::new(|_| {})));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::process::Command;

    /// In a process of its own, since the hook would silence the other tests too.
    #[test]
    fn a_caught_panic_prints_nothing() {
        const CHILD: &str = "TRACEFIT_TEST_PANICS";
        if std::env::var_os(CHILD).is_some() {
            let status = unsafe { create::<u8>(&mut std::ptr::null_mut(), || panic!("a bug")) };
            return println!("status {status}");
        }
        let mut child = Command::new(std::env::current_exe().unwrap());
        let output = child.args(["--nocapture", "a_caught_panic"]).env(CHILD, "").output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("status 21"));
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    }
}
