//! The one error type.

/// The result of every fallible call.
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong, for a program to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A dimension is not supported, or a slice's length does not match it.
    Dimension,
    /// A tolerance is not a positive, finite number.
    Tolerance,
    /// The tolerance is smaller than the rounding of a sample's coordinates allows.
    BelowRounding,
    /// An option's value is outside its range.
    OptionValue,
    /// The method, operation or format cannot serve these options or this curve.
    Unsupported,
    /// Options cannot change, and a whole fit cannot start, in the middle of a trace.
    TraceInProgress,
    /// A value is NaN or infinite.
    NotFinite,
    /// The trace has fewer than two distinct points.
    TooFewPoints,
    /// No curve was found that keeps the contract.
    CannotFit,
    /// The progress callback asked to stop.
    Cancelled,
    /// The caller's function reported a failure.
    Callback,
    /// The fitter would hold more samples than [`Options::set_max_samples`](crate::Options::set_max_samples) allows.
    SampleLimit,
    /// The curve needs more control points than [`Options::set_max_control_points`](crate::Options::set_max_control_points) allows.
    ControlPointLimit,
    /// An allocation failed.
    OutOfMemory,
    /// Knots and control points do not make a curve.
    InvalidCurve,
    /// An index, parameter or other argument is outside its range.
    OutOfRange,
}

/// A failure: its kind, the sample at fault if there is one, and a sentence for a person.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    sample: Option<usize>,
    message: String,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, sample: None, message: message.into() }
    }

    #[cold]
    pub(crate) fn at(kind: ErrorKind, sample: usize, cause: impl std::fmt::Display) -> Self {
        Self { kind, sample: Some(sample), message: format!("sample {sample}: {cause}") }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The sample at fault, counting accepted samples from 0 at the start of the trace.
    pub fn sample(&self) -> Option<usize> {
        self.sample
    }
}

impl From<std::collections::TryReserveError> for Error {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::new(ErrorKind::OutOfMemory, "out of memory")
    }
}
