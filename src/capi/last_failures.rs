//! Each thread's last failure on a handle that threads share.
//!
//! A thread-local variable would outlive an unloaded library, and a lock allocates on some systems. So
//! the handle keeps a list that only grows, with an entry for each thread that has failed on it.

use super::failure::Failure;
use super::system::thread_id;
use crate::memory::try_box;
use std::cell::UnsafeCell;
use std::ffi::CStr;
use std::sync::atomic::{AtomicPtr, Ordering};

#[derive(Default)]
pub(super) struct LastFailures {
    newest: AtomicPtr<Entry>,
}

struct Entry {
    thread: usize,
    /// Only `thread` touches this.
    failure: UnsafeCell<Failure>,
    older: AtomicPtr<Entry>,
}

impl LastFailures {
    /// With no memory for this thread's first entry, the failure is forgotten.
    #[cold]
    pub fn record(&self, failure: Failure) {
        if let Some(entry) = self.own_entry() {
            // SAFETY: the entry is this thread's, and no reference to its failure outlives a call.
            return unsafe { *entry.failure.get() = failure };
        }
        let entry = Entry { thread: thread_id(), failure: failure.into(), older: AtomicPtr::default() };
        let Ok(entry) = try_box(entry).map(Box::into_raw) else { return };
        let _ = self.newest.fetch_update(Ordering::AcqRel, Ordering::Acquire, |older| {
            // SAFETY: the entry was made above, and only `drop` frees it.
            unsafe { (*entry).older.store(older, Ordering::Relaxed) };
            Some(entry)
        });
    }

    /// Valid until this thread records another failure.
    pub fn message(&self) -> &CStr {
        // SAFETY: the entry is this thread's.
        self.own_entry().map_or(c"", |entry| unsafe { &*entry.failure.get() }.message())
    }

    fn own_entry(&self) -> Option<&Entry> {
        // SAFETY: entries live as long as the list.
        let follow = |link: &AtomicPtr<Entry>| unsafe { link.load(Ordering::Acquire).as_ref() };
        let thread = thread_id();
        std::iter::successors(follow(&self.newest), |entry| follow(&entry.older))
            .find(|entry| entry.thread == thread)
    }
}

impl Drop for LastFailures {
    fn drop(&mut self) {
        let mut next = *self.newest.get_mut();
        while !next.is_null() {
            // SAFETY: each entry came from a box, and is linked once.
            next = *unsafe { Box::from_raw(next) }.older.get_mut();
        }
    }
}
