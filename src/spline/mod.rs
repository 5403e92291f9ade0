//! The curve as a value. Nothing here knows of fitting.

pub(crate) mod basis;
mod curve;
mod evaluate;
mod knots;
mod report;
mod validate;

pub(crate) use curve::{try_copy, try_push, try_with_capacity};

/// What the crate exports from here.
pub(crate) mod api {
    pub use super::curve::Curve;
    pub use super::report::{Report, SparseGap};
}
