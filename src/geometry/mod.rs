//! The mathematics that every layer shares, one of each. Nothing here knows of curves or of fitting.

pub(crate) mod banded;
pub(crate) mod lanes;
pub(crate) mod segment;
pub(crate) mod vector;
