//! The one error type. Making, copying or reporting one never aborts for want of memory.

use std::ffi::CStr;
use std::fmt::{self, Display, Write};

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

impl ErrorKind {
    /// What an error says when there is no memory for its own message.
    pub(crate) fn phrase(self) -> &'static CStr {
        match self {
            Self::Dimension => c"unsupported dimension",
            Self::Tolerance => c"a tolerance is not positive and finite",
            Self::BelowRounding => c"the tolerance is below the rounding of the coordinates",
            Self::OptionValue => c"an option's value is outside its range",
            Self::Unsupported => c"the method, operation or format cannot serve these options or this curve",
            Self::TraceInProgress => c"a trace is in progress",
            Self::NotFinite => c"a value is NaN or infinite",
            Self::TooFewPoints => c"fewer than two distinct points",
            Self::CannotFit => c"no curve was found within the tolerances",
            Self::Cancelled => c"cancelled by the progress callback",
            Self::Callback => c"the caller's function reported a failure",
            Self::SampleLimit => c"the limit on samples was reached",
            Self::ControlPointLimit => c"the limit on control points was reached",
            Self::OutOfMemory => c"out of memory",
            Self::InvalidCurve => c"the knots and control points do not make a curve",
            Self::OutOfRange => c"an index, parameter or other argument is outside its range",
        }
    }
}

/// A failure: its kind, the sample at fault if there is one, and a sentence for a person.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", message.or(kind.phrase()).to_str().unwrap_or_default())]
pub struct Error {
    kind: ErrorKind,
    sample: Option<usize>,
    message: Message,
}

impl Error {
    pub(crate) const OUT_OF_MEMORY: Self = Self::bare(ErrorKind::OutOfMemory);
    pub(crate) const CANCELLED: Self = Self::bare(ErrorKind::Cancelled);

    const fn bare(kind: ErrorKind) -> Self {
        Self { kind, sample: None, message: Message::NONE }
    }

    /// Build `message` with `format_args!`: `format!` aborts when memory runs out.
    #[cold]
    #[inline(never)]
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, sample: None, message: Message::new(&message) }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn at(kind: ErrorKind, sample: usize, cause: impl Display) -> Self {
        Self { kind, sample: Some(sample), message: Message::new(&format_args!("sample {sample}: {cause}")) }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The sample at fault, counting accepted samples from 0 at the start of the trace.
    pub fn sample(&self) -> Option<usize> {
        self.sample
    }

    pub(crate) fn into_message(self) -> Message {
        self.message
    }
}

impl From<std::collections::TryReserveError> for Error {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::OUT_OF_MEMORY
    }
}

/// A sentence with a NUL at its end, ready for C; or nothing, if there was no memory for it.
#[derive(PartialEq, Eq)]
pub(crate) struct Message(String);

impl Message {
    const NONE: Self = Self(String::new());

    pub fn new(text: &dyn Display) -> Self {
        let mut message = Self::NONE;
        if write!(message, "{text}").is_err() || message.0.try_reserve(1).is_err() {
            return Self::NONE;
        }
        message.0.retain(|character| character != '\0');
        message.0.push('\0');
        message
    }

    pub fn or<'a>(&'a self, fallback: &'a CStr) -> &'a CStr {
        CStr::from_bytes_with_nul(self.0.as_bytes()).unwrap_or(fallback)
    }
}

impl Write for Message {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.try_reserve(text.len()).map_err(|_| fmt::Error)?;
        self.0.push_str(text);
        Ok(())
    }
}

impl Clone for Message {
    fn clone(&self) -> Self {
        let mut copy = Self::NONE;
        copy.write_str(&self.0).map_or(Self::NONE, |()| copy)
    }
}

impl fmt::Debug for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.0.trim_end_matches('\0'), formatter)
    }
}
