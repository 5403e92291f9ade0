//! A batch's threads.
//!
//! The standard library's spawn leaves thread-local destructors on the host's thread, which keep this
//! library from being unloaded. So on Unix the threads are the system's own.

use super::float_state::Host;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Mutex;

/// A [`Team`](crate::fitter::batch::Team) that leaves nothing behind. Its threads switch to the default
/// floating-point state themselves, as not every system gives them their creator's.
pub(super) fn team(others: usize, worker: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
    let panic = Mutex::new(None);
    let contain = |work: &mut dyn FnMut()| {
        if let (Err(payload), Ok(mut panic)) = (catch_unwind(AssertUnwindSafe(work)), panic.lock()) {
            *panic = Some(payload);
        }
    };
    let worker = || Host::default().enter_library(|| contain(&mut || worker()));
    // SAFETY: `contain` keeps both from unwinding.
    unsafe { run(others, &worker, &mut || contain(own)) };
    if let Ok(Some(payload)) = panic.into_inner() {
        resume_unwind(payload);
    }
}

/// Neither `worker` nor `own` may unwind: the threads borrow from this frame until they are joined.
#[cfg(unix)]
unsafe fn run(others: usize, worker: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
    use std::ffi::{c_int, c_void};
    use std::os::unix::thread::RawPthread;
    use std::ptr::{null, null_mut};

    type Start = unsafe extern "C" fn(*mut c_void) -> *mut c_void;
    unsafe extern "C" {
        fn pthread_create(
            thread: *mut RawPthread,
            attributes: *const c_void,
            start: Start,
            data: *mut c_void,
        ) -> c_int;
        fn pthread_join(thread: RawPthread, result: *mut *mut c_void) -> c_int;
    }
    unsafe extern "C" fn start(worker: *mut c_void) -> *mut c_void {
        unsafe { (*worker.cast::<&(dyn Fn() + Sync)>())() };
        null_mut()
    }

    let mut threads = Vec::new();
    while threads.len() < others && threads.try_reserve(1).is_ok() {
        let mut thread = 0;
        if unsafe { pthread_create(&mut thread, null(), start, (&raw const worker).cast_mut().cast()) } != 0 {
            break;
        }
        threads.push(thread);
    }
    own();
    for thread in threads {
        unsafe { pthread_join(thread, null_mut()) };
    }
}

#[cfg(not(unix))]
unsafe fn run(others: usize, worker: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
    crate::fitter::batch::scoped_team(others, worker, own);
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering};

    #[test]
    fn a_workers_panic_reaches_the_caller_once_all_have_ended() {
        let started = AtomicUsize::new(0);
        let worker = || assert_ne!(started.fetch_add(1, Ordering::Relaxed), 1);
        assert!(catch_unwind(|| team(3, &worker, &mut || ())).is_err());
        assert_eq!(started.into_inner(), 3);
    }
}
