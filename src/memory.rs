//! Allocation that fails with an error where the standard library's would abort the host.
//!
//! Whatever a C call can reach allocates through these or `try_reserve`. `tests/c/failed_allocations.c`
//! finds the rest: `vec!`, `collect`, `clone`, `format!`, `Box::new` and a stable `sort` all abort.

use crate::{Error, Result};
use std::alloc::{Layout, alloc};

/// An empty vector with room for `count` items.
#[inline(never)]
pub(crate) fn try_with_capacity<T>(count: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(count)?;
    Ok(items)
}

#[inline(never)]
pub(crate) fn try_copy<T: Copy>(values: &[T]) -> Result<Vec<T>> {
    let mut copy = try_with_capacity(values.len())?;
    copy.extend_from_slice(values);
    Ok(copy)
}

#[inline(never)]
pub(crate) fn try_push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    if items.len() == items.capacity() {
        grow(items)?;
    }
    items.push(item);
    Ok(())
}

#[cold]
#[inline(never)]
fn grow<T>(items: &mut Vec<T>) -> Result<()> {
    Ok(items.try_reserve(1)?)
}

#[inline(never)]
pub(crate) fn try_resize<T: Clone>(items: &mut Vec<T>, count: usize, value: T) -> Result<()> {
    items.try_reserve(count.saturating_sub(items.len()))?;
    items.resize(count, value);
    Ok(())
}

pub(crate) fn try_collect<T>(mut items: impl Iterator<Item = T>) -> Result<Vec<T>> {
    let mut all = try_with_capacity(items.size_hint().0)?;
    items.try_for_each(|item| try_push(&mut all, item))?;
    Ok(all)
}

#[allow(unsafe_code)]
pub(crate) fn try_box<T>(value: T) -> Result<Box<T>> {
    if size_of::<T>() == 0 {
        return Ok(Box::new(value));
    }
    // SAFETY: the layout is not empty, and `Box` may own a `T` that the global allocator made with it.
    unsafe {
        let place = alloc(Layout::new::<T>()).cast::<T>();
        if place.is_null() {
            return Err(Error::OUT_OF_MEMORY);
        }
        place.write(value);
        Ok(Box::from_raw(place))
    }
}
