//! Curves out, as files. Each format is written from its specification, in a file of its own.

mod drawing;
mod dxf;
mod extent;
mod gcode;
mod iges;
mod json;
mod step;
mod svg;
mod text;
mod unit;
mod writer;

/// What the crate exports from here.
pub(crate) mod api {
    pub use super::unit::Unit;
    pub use super::writer::{Format, Writer};
}
