//! Samples in, a path out: checks, tangents, corners.

mod recording;

pub(crate) use recording::{Mark, Recording, Rows};
