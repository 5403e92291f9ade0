//! A batch's threads, for a host that may unload the library afterwards.

use super::float_state::Host;
use super::system::{Job, Thread};
use crate::memory::try_with_capacity;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

struct Member<'a> {
    worker: &'a (dyn Fn() + Sync),
    outcome: std::thread::Result<()>,
}

impl Job for Member<'_> {
    /// Not every system gives a thread its creator's floating-point state.
    fn run(&mut self) {
        self.outcome = Host::default().enter_library(|| catch_unwind(AssertUnwindSafe(self.worker)));
    }
}

/// A [`Team`](crate::fitter::batch::Team) that leaves nothing behind. With no memory for the others,
/// the calling thread works alone.
pub(super) fn team(others: usize, worker: &(dyn Fn() + Sync), own: &mut dyn FnMut()) {
    // The threads are declared last, so that they are joined first if `own` unwinds.
    let Ok(mut members) = try_with_capacity(others) else { return own() };
    let Ok(mut threads) = try_with_capacity(others) else { return own() };
    members.resize_with(others, || Member { worker, outcome: Ok(()) });
    // SAFETY: the members are left alone until the threads are dropped.
    threads.extend(members.iter_mut().map_while(|member| unsafe { Thread::spawn(member) }));
    own();
    drop(threads);
    if let Some(panic) = members.into_iter().find_map(|member| member.outcome.err()) {
        resume_unwind(panic);
    }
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
