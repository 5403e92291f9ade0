//! The safe interface to fitting.

pub(crate) mod batch;
mod function;
#[cfg(test)]
mod instruction_sets;
mod refit;
mod run;
mod staging;
mod stream;

pub use batch::Trace;
pub use stream::Fitter;
