//! The one check that every result passes: rules 1, 2 and 5, span by span. NaN fails.

mod polynomial;
pub(crate) mod samples;
mod smooth;
mod span;
mod speed;
mod stations;
mod tally;
mod verdict;

pub(crate) use polynomial::Polynomial;
pub(crate) use span::Verifier;
pub(crate) use speed::{SPEED_RATIO, Speeds};
pub(crate) use tally::{Tally, Worst};
pub(crate) use verdict::Verdict;
