//! Fitting a function, by sampling it adaptively.
