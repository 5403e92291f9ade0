//! What a fit measured and repaired.

use super::curve::{tracefit_curve, view};
use super::options::INPUTS;
use super::pointers::{start, store};
use super::status::*;
use crate::{Curve, Report, SparseGap};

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

/// How far the curve may be from the true curve, anywhere: measured with a refiner, and estimated from the
/// samples without. It errs high, and is INFINITY where the samples cannot tell, or `report` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_deviation(report: *const tracefit_report) -> f64 {
    unsafe { read(report, |report| Some(report.deviation)).unwrap_or(f64::INFINITY) }
}

/// The same for a channel, in the units of its tolerance; INFINITY too if there is no such channel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_channel_deviation(
    report: *const tracefit_report,
    channel: usize,
) -> f64 {
    unsafe { read(report, |report| Some(report.channels.get(channel)?.deviation)).unwrap_or(f64::INFINITY) }
}

/// How often the refiner was called.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_refiner_calls(report: *const tracefit_report) -> usize {
    unsafe { read(report, |report| report.refiner_calls) }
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
/// error                      Receives the interpolant's largest estimated error there. Up to so much
///                            is added to the tolerance between those samples.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_sparse_gap(
    report: *const tracefit_report,
    index: usize,
    first_sample: *mut usize,
    last_sample: *mut usize,
    error: *mut f64,
) -> tracefit_status {
    unsafe {
        store_gap(report, |report| report.sparse_gaps.get(index).copied(), (first_sample, last_sample, error))
    }
}

/// The runs of samples too far apart for a channel's tolerance; 0 if there is no such channel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_channel_sparse_gap_count(
    report: *const tracefit_report,
    channel: usize,
) -> usize {
    unsafe { read(report, |report| report.channels.get(channel).map_or(0, |found| found.sparse_gaps.len())) }
}

/// One such run, as tracefit_report_sparse_gap gives the point's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_channel_sparse_gap(
    report: *const tracefit_report,
    channel: usize,
    index: usize,
    first_sample: *mut usize,
    last_sample: *mut usize,
    error: *mut f64,
) -> tracefit_status {
    let find = |report: &Report| report.channels.get(channel)?.sparse_gaps.get(index).copied();
    unsafe { store_gap(report, find, (first_sample, last_sample, error)) }
}

unsafe fn store_gap(
    report: *const tracefit_report,
    find: impl FnOnce(&Report) -> Option<SparseGap>,
    (first_sample, last_sample, error): (*mut usize, *mut usize, *mut f64),
) -> tracefit_status {
    if report.is_null() {
        return TRACEFIT_ERROR_NULL_POINTER;
    }
    let Some(gap) = (unsafe { read(report, find) }) else {
        return TRACEFIT_ERROR_OUT_OF_RANGE;
    };
    unsafe {
        store(first_sample, gap.first_sample);
        store(last_sample, gap.last_sample);
        store(error, gap.error);
    }
    TRACEFIT_OK
}

/// The samples that stepped back along the path, and were put in their place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_reordered_samples(report: *const tracefit_report) -> usize {
    unsafe { read(report, |report| report.reordered_samples) }
}

/// The samples that the refiner showed to be off the true curve or beyond its ends, and that were left out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_stray_samples(report: *const tracefit_report) -> usize {
    unsafe { read(report, |report| report.stray_samples) }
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

/// Those of them that were not zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_contradicted_tangents(report: *const tracefit_report) -> usize {
    unsafe { read(report, |report| report.contradicted_tangents) }
}

/// The samples that came with no tangent, or a zero one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_missing_tangents(report: *const tracefit_report) -> usize {
    unsafe { read(report, |report| report.missing_tangents) }
}

/// The corners that were put between two samples, where the two sides meet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_invented_corner_count(report: *const tracefit_report) -> usize {
    unsafe { read(report, |report| report.invented_corners.len()) }
}

/// One such corner, `index` counting from 0 along the trace. Either output may be NULL.
///
/// sample  Receives the sample before it.
/// point   Receives 3 coordinates, with z = 0 in the plane.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_invented_corner(
    report: *const tracefit_report,
    index: usize,
    sample: *mut usize,
    point: *mut f64,
) -> tracefit_status {
    match unsafe { read(report, |report| report.invented_corners.get(index).copied()) } {
        None if report.is_null() => TRACEFIT_ERROR_NULL_POINTER,
        None => TRACEFIT_ERROR_OUT_OF_RANGE,
        Some(corner) => {
            unsafe {
                store(sample, corner.sample);
                store(point.cast(), corner.point);
            }
            TRACEFIT_OK
        }
    }
}

/// The TRACEFIT_INPUT_* that suits the samples.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_suggested_input(report: *const tracefit_report) -> u32 {
    let suggested = unsafe { read(report, |report| report.suggested_input) };
    INPUTS.iter().find(|(_, input)| *input == suggested).map_or(0, |&(code, _)| code)
}

/// 1 if the curve holds more numbers than went in: it has more control points than there were points and
/// tangents, and more than one span. Else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_has_grown(report: *const tracefit_report) -> u32 {
    unsafe { read(report, |report| report.has_grown.into()) }
}

/// 1 if smooth input looks noisy, so that TRACEFIT_INPUT_POLYLINE would give a smaller curve; else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_report_suggests_polyline(report: *const tracefit_report) -> u32 {
    unsafe { read(report, |report| report.suggests_polyline.into()) }
}

/// Each sample's parameter, which falls only at a reordered sample: tracefit_report_sample_count values.
/// NULL unless tracefit_fitter_set_keep_parameters asked for them.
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
