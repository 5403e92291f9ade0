//! The one check that every result passes.

pub(crate) mod samples;
