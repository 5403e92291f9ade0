//! The engines.

pub(crate) mod banded;
