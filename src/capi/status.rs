//! Status codes and the version.

use crate::ErrorKind;
use std::ffi::{CStr, c_char};

/// The result of a call: TRACEFIT_OK or a TRACEFIT_ERROR_* value. A value is never reused; later
/// releases may add more.
pub type tracefit_status = i32;

/// Success.
pub const TRACEFIT_OK: tracefit_status = 0;
/// A required pointer is NULL.
pub const TRACEFIT_ERROR_NULL_POINTER: tracefit_status = 1;
/// A dimension is not supported, or does not suit the operation.
pub const TRACEFIT_ERROR_DIMENSION: tracefit_status = 2;
/// A stride is shorter than the row it steps over.
pub const TRACEFIT_ERROR_STRIDE: tracefit_status = 3;
/// A count describes more memory than can exist.
pub const TRACEFIT_ERROR_COUNT_OVERFLOW: tracefit_status = 4;
/// An option's value is unknown or outside its range.
pub const TRACEFIT_ERROR_OPTION_VALUE: tracefit_status = 5;
/// A value is NaN or infinite.
pub const TRACEFIT_ERROR_NOT_FINITE: tracefit_status = 6;
/// A tolerance is not a positive, finite number.
pub const TRACEFIT_ERROR_TOLERANCE: tracefit_status = 7;
/// The tolerance is smaller than the rounding of a sample's coordinates allows.
pub const TRACEFIT_ERROR_BELOW_ROUNDING: tracefit_status = 8;
/// The trace has fewer than two distinct points.
pub const TRACEFIT_ERROR_TOO_FEW_POINTS: tracefit_status = 9;
/// The method, operation or format cannot serve these options or this curve.
pub const TRACEFIT_ERROR_UNSUPPORTED: tracefit_status = 10;
/// Options cannot change, and a whole fit cannot start, in the middle of a trace.
pub const TRACEFIT_ERROR_TRACE_IN_PROGRESS: tracefit_status = 11;
/// No curve was found that keeps the contract.
pub const TRACEFIT_ERROR_CANNOT_FIT: tracefit_status = 12;
/// The progress callback asked to stop.
pub const TRACEFIT_ERROR_CANCELLED: tracefit_status = 13;
/// The caller's function reported a failure.
pub const TRACEFIT_ERROR_CALLBACK: tracefit_status = 14;
/// The limit of tracefit_fitter_set_max_samples was reached.
pub const TRACEFIT_ERROR_SAMPLE_LIMIT: tracefit_status = 15;
/// The limit of tracefit_fitter_set_max_control_points was reached.
pub const TRACEFIT_ERROR_CONTROL_POINT_LIMIT: tracefit_status = 16;
/// An allocation failed.
pub const TRACEFIT_ERROR_OUT_OF_MEMORY: tracefit_status = 17;
/// Knots and control points do not make a curve.
pub const TRACEFIT_ERROR_INVALID_CURVE: tracefit_status = 18;
/// An index, parameter or other argument is outside its range.
pub const TRACEFIT_ERROR_OUT_OF_RANGE: tracefit_status = 19;
/// A callback called the fitter that was calling it.
pub const TRACEFIT_ERROR_BUSY: tracefit_status = 20;
/// A bug in tracefit was caught. The host is unharmed, but a fitter that returns this is poisoned.
pub const TRACEFIT_ERROR_INTERNAL: tracefit_status = 21;
/// The fitter returned TRACEFIT_ERROR_INTERNAL earlier. Read its error and free it.
pub const TRACEFIT_ERROR_POISONED: tracefit_status = 22;

pub(super) fn status_of(kind: ErrorKind) -> tracefit_status {
    match kind {
        ErrorKind::Dimension => TRACEFIT_ERROR_DIMENSION,
        ErrorKind::OptionValue => TRACEFIT_ERROR_OPTION_VALUE,
        ErrorKind::NotFinite => TRACEFIT_ERROR_NOT_FINITE,
        ErrorKind::Tolerance => TRACEFIT_ERROR_TOLERANCE,
        ErrorKind::BelowRounding => TRACEFIT_ERROR_BELOW_ROUNDING,
        ErrorKind::TooFewPoints => TRACEFIT_ERROR_TOO_FEW_POINTS,
        ErrorKind::Unsupported => TRACEFIT_ERROR_UNSUPPORTED,
        ErrorKind::TraceInProgress => TRACEFIT_ERROR_TRACE_IN_PROGRESS,
        ErrorKind::CannotFit => TRACEFIT_ERROR_CANNOT_FIT,
        ErrorKind::Cancelled => TRACEFIT_ERROR_CANCELLED,
        ErrorKind::Callback => TRACEFIT_ERROR_CALLBACK,
        ErrorKind::SampleLimit => TRACEFIT_ERROR_SAMPLE_LIMIT,
        ErrorKind::ControlPointLimit => TRACEFIT_ERROR_CONTROL_POINT_LIMIT,
        ErrorKind::OutOfMemory => TRACEFIT_ERROR_OUT_OF_MEMORY,
        ErrorKind::InvalidCurve => TRACEFIT_ERROR_INVALID_CURVE,
        ErrorKind::OutOfRange => TRACEFIT_ERROR_OUT_OF_RANGE,
    }
}

pub(super) fn phrase(status: tracefit_status) -> &'static CStr {
    match status {
        TRACEFIT_OK => c"success",
        TRACEFIT_ERROR_NULL_POINTER => c"a required pointer is NULL",
        TRACEFIT_ERROR_STRIDE => c"a stride is shorter than its row",
        TRACEFIT_ERROR_COUNT_OVERFLOW => c"a count describes more memory than can exist",
        TRACEFIT_ERROR_BUSY => c"a callback called the fitter that was calling it",
        TRACEFIT_ERROR_INTERNAL => c"a bug in tracefit was caught",
        TRACEFIT_ERROR_POISONED => c"the fitter was poisoned by an earlier internal error",
        TRACEFIT_ERROR_DIMENSION => ErrorKind::Dimension.phrase(),
        TRACEFIT_ERROR_OPTION_VALUE => ErrorKind::OptionValue.phrase(),
        TRACEFIT_ERROR_NOT_FINITE => ErrorKind::NotFinite.phrase(),
        TRACEFIT_ERROR_TOLERANCE => ErrorKind::Tolerance.phrase(),
        TRACEFIT_ERROR_BELOW_ROUNDING => ErrorKind::BelowRounding.phrase(),
        TRACEFIT_ERROR_TOO_FEW_POINTS => ErrorKind::TooFewPoints.phrase(),
        TRACEFIT_ERROR_UNSUPPORTED => ErrorKind::Unsupported.phrase(),
        TRACEFIT_ERROR_TRACE_IN_PROGRESS => ErrorKind::TraceInProgress.phrase(),
        TRACEFIT_ERROR_CANNOT_FIT => ErrorKind::CannotFit.phrase(),
        TRACEFIT_ERROR_CANCELLED => ErrorKind::Cancelled.phrase(),
        TRACEFIT_ERROR_CALLBACK => ErrorKind::Callback.phrase(),
        TRACEFIT_ERROR_SAMPLE_LIMIT => ErrorKind::SampleLimit.phrase(),
        TRACEFIT_ERROR_CONTROL_POINT_LIMIT => ErrorKind::ControlPointLimit.phrase(),
        TRACEFIT_ERROR_OUT_OF_MEMORY => ErrorKind::OutOfMemory.phrase(),
        TRACEFIT_ERROR_INVALID_CURVE => ErrorKind::InvalidCurve.phrase(),
        TRACEFIT_ERROR_OUT_OF_RANGE => ErrorKind::OutOfRange.phrase(),
        _ => c"unknown status",
    }
}

/// A short English phrase for any status, known or not. Never NULL; never freed.
#[unsafe(no_mangle)]
pub extern "C" fn tracefit_status_message(status: tracefit_status) -> *const c_char {
    phrase(status).as_ptr()
}

/// The version of the library that is running, as "major.minor.patch". Never freed.
#[unsafe(no_mangle)]
pub extern "C" fn tracefit_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
