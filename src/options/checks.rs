//! Refusals of a value that is out of range.

use crate::{Error, ErrorKind, Result};

pub(crate) fn checked_tolerance(tolerance: f64) -> Result<f64> {
    if tolerance > 0.0 && tolerance.is_finite() {
        Ok(tolerance)
    } else {
        Err(Error::new(
            ErrorKind::Tolerance,
            format_args!("the tolerance is {tolerance}; it must be positive and finite"),
        ))
    }
}

pub(crate) fn bad_value(what: &str, value: impl std::fmt::Display, range: &str) -> Error {
    Error::new(ErrorKind::OptionValue, format_args!("{what} is {value}; it must be {range}"))
}
