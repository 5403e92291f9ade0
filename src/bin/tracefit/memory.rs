//! Ends the run with a message when memory runs out. Rust's own way is to abort.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{Write, stderr};
use std::sync::Once;

struct Reporting;

#[global_allocator]
static ALLOCATOR: Reporting = Reporting;

// SAFETY: each call goes to the system's allocator as it came, and none unwinds.
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

/// Nothing here allocates. Outputs are written only once they are whole in memory, so none is left in part.
fn checked(block: *mut u8) -> *mut u8 {
    static REPORTED: Once = Once::new();
    if block.is_null() {
        // A second thread waits here for the first to exit.
        REPORTED.call_once(|| {
            stderr().write_all(b"error: out of memory; split the file, or use fewer --threads\n").ok();
            std::process::exit(1)
        });
    }
    block
}
