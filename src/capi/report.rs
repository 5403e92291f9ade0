//! What a fit measured and repaired.

use super::curve::{tracefit_curve, view};
use super::pointers::{start, store};
use super::status::*;
use crate::{Curve, Report};

/// How a fit went. It belongs to its curve. Samples count from 0 in the order they were accepted.
pub struct tracefit_report;

/// Copies a value out, with no arithmetic: this runs in the host's floating-point state.
unsafe fn read<T: Default>(report: *const tracefit_report, field: impl FnOnce(&Report) -> T) -> T {
    unsafe { report.cast::<Report>().as_ref() }.map(field).unwrap_or_default()
}

/// The report of a curve that a fitter returned, valid until the curve is freed; NULL for any other curve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_curve_report(curve: *const tracefit_curve) -> *const tracefit_report {
    unsafe { view(curve) }.and_then(Curve::report).map_or(std::ptr::null(), std::ptr::from_ref).cast()
}

/// The samples accepted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_sample_count(report: *const tracefit_report) -> usize {
    unsafe { read(report, |report| report.sample_count) }
}

/// The largest distance from a sample to the curve at that sample's parameter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_max_distance(report: *const tracefit_report) -> f64 {
    unsafe { read(report, |report| report.max_distance) }
}

/// The sample at that distance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_max_distance_sample(report: *const tracefit_report) -> usize {
    unsafe { read(report, |report| report.max_distance_sample) }
}

/// The largest angle, in radians, between the curve and the tangent at a sample.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_max_angle(report: *const tracefit_report) -> f64 {
    unsafe { read(report, |report| report.max_angle) }
}

/// The runs of samples too far apart for their own interpolant to be as accurate as the tolerance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_sparse_gap_count(report: *const tracefit_report) -> usize {
    unsafe { read(report, |report| report.sparse_gaps.len()) }
}

/// One such run, `index` counting from 0 along the trace. Any of the outputs may be NULL.
///
/// first_sample, last_sample  Receive the samples where it starts and ends.
/// error                      Receives the interpolant's largest estimated error there, which is added
///                            to the tolerance between those samples.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_sparse_gap(
    report: *const tracefit_report,
    index: usize,
    first_sample: *mut usize,
    last_sample: *mut usize,
    error: *mut f64,
) -> tracefit_status {
    if report.is_null() {
        return TRACEFIT_ERROR_NULL_POINTER;
    }
    let Some(gap) = (unsafe { read(report, |report| report.sparse_gaps.get(index).copied()) }) else {
        return TRACEFIT_ERROR_OUT_OF_RANGE;
    };
    unsafe {
        store(first_sample, gap.first_sample);
        store(last_sample, gap.last_sample);
        store(error, gap.error);
    }
    TRACEFIT_OK
}

/// The samples that repeat, or nearly repeat, the one before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_repeated_points(report: *const tracefit_report) -> usize {
    unsafe { read(report, |report| report.repeated_points) }
}

/// The tangents that pointed backwards and were turned round.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_flipped_tangents(report: *const tracefit_report) -> usize {
    unsafe { read(report, |report| report.flipped_tangents) }
}

/// The tangents that were zero or contradicted their neighbours, and gave way to an estimate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_replaced_tangents(report: *const tracefit_report) -> usize {
    unsafe { read(report, |report| report.replaced_tangents) }
}

/// 1 if smooth input looks noisy, so that TRACEFIT_INPUT_POLYLINE would give a smaller curve; else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_suggests_polyline(report: *const tracefit_report) -> u32 {
    unsafe { read(report, |report| report.suggests_polyline.into()) }
}

/// Each sample's parameter, never falling: tracefit_report_sample_count values. NULL unless
/// tracefit_fitter_set_keep_parameters asked for them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_parameters(report: *const tracefit_report) -> *const f64 {
    unsafe { read(report, |report| start(&report.parameters)) }
}

/// For TRACEFIT_METHOD_CHOU, the samples that passed its quick acceptance test for each one projected;
/// -1 where there is no such figure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_acceptance_ratio(report: *const tracefit_report) -> f64 {
    unsafe { read(report, |report| report.acceptance_ratio.unwrap_or(-1.0)) }
}
