//! Whole fits in one call: a function, an existing curve, a batch of traces.

use super::curve::{tracefit_curve, view};
use super::failure::{Failure, Outcome};
use super::fitter::{tracefit_fitter, with_fitter};
use super::list::tracefit_curve_list;
use super::pointers::{array, handle, output, store};
use super::rows::{Samples, Strided};
use super::samples::fit_into;
use super::status::*;
use super::system::processor_count;
use super::threads::team;
use crate::memory::try_with_capacity;
use crate::{Curve, Fitter};
use std::ffi::c_void;
use std::fmt;

/// The cause of a callback's failure, worded only if there is memory for it.
pub(super) struct Returned(pub i32);

impl fmt::Display for Returned {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "it returned {}", self.0)
    }
}

/// Evaluates the caller's curve at `t`. Returns 0, or anything else to stop the fit with
/// TRACEFIT_ERROR_CALLBACK.
///
/// point    To be filled with the coordinates, then the channels' values.
/// tangent  `dimension` zeros, to be replaced with the direction of travel if it is known.
pub type tracefit_function =
    Option<unsafe extern "C" fn(context: *mut c_void, t: f64, point: *mut f64, tangent: *mut f64) -> i32>;

/// Fits `function(context, ...)` from parameter `start` to `end`, sampling it wherever the tolerance needs:
/// an offset, a projection, a procedural curve. `end` is the larger. The function is called in no particular
/// order, first at 257 uneven steps, so only a feature narrower than a 200th of the interval can go unseen.
/// Kinks and cusps are fine; a jump, or noise above an eighth of the tolerance, is TRACEFIT_ERROR_CANNOT_FIT.
/// The curve has a parameter of its own, unless tracefit_fitter_set_given_parameters keeps the function's.
/// Surface channels and samples' own tolerances are TRACEFIT_ERROR_UNSUPPORTED, here and in a refit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_fit_function(
    fitter: *mut tracefit_fitter,
    start: f64,
    end: f64,
    function: tracefit_function,
    context: *mut c_void,
    out: *mut *mut tracefit_curve,
) -> tracefit_status {
    unsafe {
        fit_into(fitter, out, |inner| {
            let function = function.ok_or_else(|| Failure::null("function"))?;
            let host = &(*fitter).0.host;
            let evaluate = |t, point: &mut [f64], tangent: &mut [f64]| match host
                .call_back(|| function(context, t, point.as_mut_ptr(), tangent.as_mut_ptr()))
            {
                0 => Ok(()),
                code => Err(Returned(code)),
            };
            Ok(Some(inner.fit_function(start, end, evaluate)?))
        })
    }
}

/// Fits an existing curve again with this fitter's options, to get fewer control points within its
/// tolerance. The fitter needs a channel for each of the curve's, or none to drop them. Corners stay
/// sharp and a loop stays one. If no smaller curve is found, `*out` is a copy with no report.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_refit(
    fitter: *mut tracefit_fitter,
    curve: *const tracefit_curve,
    out: *mut *mut tracefit_curve,
) -> tracefit_status {
    unsafe {
        fit_into(fitter, out, |fitter| {
            Ok(Some(fitter.refit(view(curve).ok_or_else(|| Failure::null("curve"))?)?))
        })
    }
}

/// Fits many traces with this fitter's options, on several threads. The curves do not depend on how many.
/// A trace that fails does not fail the call: its entry in the list has the status and the message. The
/// progress callback counts the samples of the whole batch, and can cancel in the middle of a trace.
/// With shared knots or kept topology the curves depend on each other, and the calling thread fits them all.
///
/// points, tangents  `trace_count` pointers, each as for tracefit_fitter_push_many. `tangents`, or any
///                   pointer in it, may be NULL.
/// point_stride, tangent_stride  In bytes, the same for every trace.
/// sample_counts     `trace_count` counts.
/// threads           The most to use, the calling one included; 0 for one a processor. The others are
///                   started by this call and joined before it returns.
/// out               Receives a list with an entry for each trace, in order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_fit_batch(
    fitter: *mut tracefit_fitter,
    points: *const *const f64,
    point_stride: usize,
    tangents: *const *const f64,
    tangent_stride: usize,
    sample_counts: *const usize,
    trace_count: usize,
    threads: usize,
    out: *mut *mut tracefit_curve_list,
) -> tracefit_status {
    unsafe {
        store(out, std::ptr::null_mut());
        with_fitter(fitter.as_ref(), |fitter| {
            output(out, || {
                let points = array(points, trace_count, "points")?;
                let counts = array(sample_counts, trace_count, "sample_counts")?;
                let tangents = array(tangents, if tangents.is_null() { 0 } else { trace_count }, "tangents")?;
                let mut traces = try_with_capacity(trace_count)?;
                traces.extend((0..trace_count).map(|trace| {
                    let tangents =
                        Strided::new(tangents.get(trace).copied().unwrap_or_default(), tangent_stride);
                    Samples::new(
                        fitter.options(),
                        Strided::new(points[trace], point_stride),
                        tangents,
                        counts[trace],
                    )
                }));
                handle(fit_batch(fitter, traces, if threads == 0 { processor_count() } else { threads })?)
            })
        })
    }
}

/// Fits the traces whose layout was accepted, and lists the others' failures among them.
fn fit_batch(
    fitter: &mut Fitter,
    traces: Vec<Outcome<Samples>>,
    threads: usize,
) -> Outcome<tracefit_curve_list> {
    let (mut accepted, mut refusals) = (try_with_capacity(traces.len())?, try_with_capacity(traces.len())?);
    refusals.extend(traces.into_iter().map(|trace| trace.map(|samples| accepted.push(samples))));
    let mut fits = fitter.fit_batch_rows(&accepted, threads, team)?.into_iter();
    tracefit_curve_list::new(refusals.into_iter().map(|layout| -> Outcome<Curve> {
        layout?;
        Ok(fits.next().expect("a result for each accepted trace")?)
    }))
}
