//! Checked views of the caller's memory.

use super::failure::{Failure, Outcome};
use super::status::*;
use crate::memory::try_box;
use std::ffi::c_char;

/// Refuses `count` items of `size` bytes, `stride` apart, that would run past the end of memory.
#[inline(never)]
pub(super) fn check_extent(start: usize, count: usize, stride: usize, size: usize, name: &str) -> Outcome {
    (count.saturating_sub(1).checked_mul(stride))
        .and_then(|bytes| bytes.checked_add(size))
        .filter(|&bytes| isize::try_from(bytes).is_ok())
        .and_then(|bytes| start.checked_add(bytes))
        .map(drop)
        .ok_or_else(|| {
            let message = format_args!("`{name}`: {count} items {stride} bytes apart do not fit in memory");
            Failure::new(TRACEFIT_ERROR_COUNT_OVERFLOW, message)
        })
}

/// The caller's array of `count` items.
pub(super) unsafe fn array<'a, T>(items: *const T, count: usize, name: &str) -> Outcome<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check_array(items, count, name)?;
    Ok(unsafe { std::slice::from_raw_parts(items, count) })
}

/// Fills the caller's array, which may be uninitialised.
pub(super) unsafe fn fill<T: Copy>(out: *mut T, items: &[T], name: &str) -> Outcome {
    check_array(out, items.len(), name)?;
    unsafe { out.copy_from_nonoverlapping(items.as_ptr(), items.len()) };
    Ok(())
}

fn check_array<T>(items: *const T, count: usize, name: &str) -> Outcome {
    if items.is_null() {
        return Err(Failure::null(name));
    }
    check_extent(items.addr(), count, size_of::<T>(), size_of::<T>(), name)
}

/// One point, tangent or other short vector, if the caller gave it.
#[inline(always)]
pub(super) unsafe fn optional<'a>(values: *const f64, count: usize) -> Option<&'a [f64]> {
    (!values.is_null()).then(|| unsafe { std::slice::from_raw_parts(values, count) })
}

/// Stores a result where the caller wants it, if anywhere.
pub(super) unsafe fn store<T>(out: *mut T, value: T) {
    if !out.is_null() {
        unsafe { out.write(value) }
    }
}

/// Stores the result of `make`, which does not run if there is nowhere to put it.
pub(super) unsafe fn output<T>(out: *mut T, make: impl FnOnce() -> Outcome<T>) -> Outcome {
    if out.is_null() {
        return Err(Failure::null("out"));
    }
    unsafe { out.write(make()?) };
    Ok(())
}

/// Gives the caller a handle to own.
pub(super) fn handle<T>(value: T) -> Outcome<*mut T> {
    Ok(Box::into_raw(try_box(value)?))
}

/// Takes back a handle that [`handle`] gave out.
pub(super) unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// An array for C, which is NULL if empty.
pub(super) fn start<T>(items: &[T]) -> *const T {
    if items.is_empty() { std::ptr::null() } else { items.as_ptr() }
}

/// Copies as many whole characters as fit into the caller's buffer, if there is one, and a NUL.
pub(super) unsafe fn store_text(buffer: *mut c_char, size: usize, text: &str) {
    if !buffer.is_null() && size > 0 {
        let length = (0..size.min(text.len() + 1)).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
        unsafe {
            buffer.copy_from_nonoverlapping(text.as_ptr().cast(), length);
            buffer.add(length).write(0);
        }
    }
}
