//! Several curves as one result.

use super::curve::tracefit_curve;
use super::failure::Outcome;
use super::pointers::free;
use super::status::*;
use crate::Curve;
use crate::memory::try_with_capacity;
use std::ffi::c_char;

/// cbindgen:ignore
type Entry = Outcome<tracefit_curve>;

/// Several curves in order. In the result of a batch, an entry may be a failure instead.
pub struct tracefit_curve_list(Vec<Entry>);

impl tracefit_curve_list {
    pub(super) fn new(curves: impl ExactSizeIterator<Item = Outcome<Curve>>) -> Outcome<Self> {
        let mut entries = try_with_capacity(curves.len())?;
        entries.extend(curves.map(|curve| curve.map(tracefit_curve::from)));
        Ok(Self(entries))
    }
}

unsafe fn entry<'a>(list: *const tracefit_curve_list, index: usize) -> Result<&'a Entry, tracefit_status> {
    unsafe { list.as_ref() }
        .ok_or(TRACEFIT_ERROR_NULL_POINTER)?
        .0
        .get(index)
        .ok_or(TRACEFIT_ERROR_OUT_OF_RANGE)
}

/// Frees a list and the curves in it. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_list_free(list: *mut tracefit_curve_list) {
    unsafe { free(list) }
}

/// The number of entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_list_count(list: *const tracefit_curve_list) -> usize {
    unsafe { list.as_ref() }.map_or(0, |list| list.0.len())
}

/// The curve at `index`, or NULL if there is none. It belongs to the list; tracefit_curve_copy makes one
/// that outlives it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_list_curve(
    list: *const tracefit_curve_list,
    index: usize,
) -> *const tracefit_curve {
    match unsafe { entry(list, index) } {
        Ok(Ok(curve)) => curve,
        _ => std::ptr::null(),
    }
}

/// TRACEFIT_OK if there is a curve at `index`; otherwise why not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_list_status(
    list: *const tracefit_curve_list,
    index: usize,
) -> tracefit_status {
    match unsafe { entry(list, index) } {
        Ok(Ok(_)) => TRACEFIT_OK,
        Ok(Err(failure)) => failure.status,
        Err(status) => status,
    }
}

/// The failure at `index` in full, as from tracefit_fitter_error; "" if there is a curve. Never NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_list_error(
    list: *const tracefit_curve_list,
    index: usize,
) -> *const c_char {
    match unsafe { entry(list, index) } {
        Ok(Ok(_)) => c"".as_ptr(),
        Ok(Err(failure)) => failure.message().as_ptr(),
        Err(status) => tracefit_status_message(status),
    }
}
