//! A window of the path in, a certified spline out. `pipeline` says which engine serves what.

mod checker;
mod descent;
mod draft;
mod ends;
mod least_squares;
mod output;
mod pieces;
mod pipeline;
mod polyline;
mod prune;
mod refine;
mod spline;
mod windows;

pub(crate) use least_squares::knots;
pub(crate) use pipeline::{Job, Pipeline, needs_whole_sections};
