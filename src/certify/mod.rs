//! The one check that every result passes: rules 1, 2 and 5, span by span. NaN fails.

mod polynomial;
pub(crate) mod samples;
mod span;
mod speed;
mod stations;
mod tally;

pub(crate) use polynomial::Polynomial;
pub(crate) use span::{Verdict, Verifier};
pub(crate) use speed::{SPEED_RATIO, Speeds};
pub(crate) use tally::{Tally, Worst};
