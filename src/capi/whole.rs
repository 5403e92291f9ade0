//! Whole fits in one call: a function, an existing curve, a batch of traces.

use super::boundary::Outcome;
use super::fitter::{tracefit_fitter, with_fitter};
use super::float_state::Host;
use super::list::tracefit_curve_list;
use super::pointers::{array, handle, output, store};
use super::rows::{Samples, Strided};
use super::status::*;
use crate::spline::try_with_capacity;
use crate::{Curve, Fitter};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// Fits many traces with this fitter's options, on several threads. The curves do not depend on how many.
/// A trace that fails does not fail the call: its entry in the list has the status and the message. The
/// progress callback counts the samples of the whole batch.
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
                fit_batch(fitter, traces, threads).map(handle)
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
    let mut fits = fitter.fit_batch_rows(&accepted, threads, &in_default_state)?.into_iter();
    tracefit_curve_list::new(refusals.into_iter().map(|layout| -> Outcome<Curve> {
        layout?;
        Ok(fits.next().expect("a result for each accepted trace")?)
    }))
}

/// Not every system gives a new thread its creator's floating-point state. A panic is carried past
/// the switch, which cannot unwind.
fn in_default_state(work: &mut dyn FnMut()) {
    if let Err(panic) = Host::default().enter_library(|| catch_unwind(AssertUnwindSafe(work))) {
        resume_unwind(panic);
    }
}
