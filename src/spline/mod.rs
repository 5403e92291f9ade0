//! The curve as a value. Nothing here knows of fitting.

mod curve;
mod report;

/// What the crate exports from here.
pub(crate) mod api {
    pub use super::curve::Curve;
    pub use super::report::{Report, SparseGap};
}
