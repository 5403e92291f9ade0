//! The one check that every result passes.

mod cubic;
pub(crate) mod samples;
mod span;
mod stations;
mod tally;

pub(crate) use cubic::Cubic;
pub(crate) use span::{Verdict, Verifier};
pub(crate) use tally::Tally;
