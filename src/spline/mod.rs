//! The curve as a value. Nothing here knows of fitting.

pub(crate) mod basis;
mod construct;
mod curve;
mod edit;
mod evaluate;
mod intersect;
mod knots;
mod length;
mod measure;
mod nearest;
mod periodic;
mod piece;
mod points;
mod report;
mod validate;

pub(crate) use intersect::contacts::{Contact, contacts};

/// What the crate exports from here.
pub(crate) mod api {
    pub use super::curve::Curve;
    pub use super::intersect::intersection::{Intersection, IntersectionKind};
    pub use super::nearest::{Nearest, Side};
    pub use super::periodic::PeriodicCurve;
    pub use super::report::{ChannelReport, InventedCorner, Report, SparseGap};
}
