//! The safe interface to fitting.

pub(crate) mod batch;
mod budget;
mod callbacks;
mod function;
mod group;
#[cfg(test)]
mod instruction_sets;
mod member;
mod polyline;
mod refit;
mod run;
mod staging;
mod stream;
mod tightening;
mod topology;

pub use batch::Trace;
pub use callbacks::Refined;
pub use stream::Fitter;
