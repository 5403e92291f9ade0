//! The C ABI: handles and pointers, no mathematics.
//!
//! The comments on exported items become `include/tracefit.h`, in the order of the modules below, so
//! they are written for a C reader. The preamble in `cbindgen.toml` states what callers promise of
//! their pointers; every `unsafe` dereference here rests on it.
#![allow(non_camel_case_types)]

mod status;

mod fitter;

mod options;

mod control;

mod refiner;

mod samples;

mod whole;

mod curve;

mod report;

mod layouts;

mod measure;

mod edit;

mod intersections;

mod construct;

mod list;

mod writer;

mod method_settings;

mod boundary;
/// cbindgen:ignore
mod failure;
/// cbindgen:ignore
mod float_state;
mod guarded;
/// cbindgen:ignore
mod last_failures;
mod pointers;
mod rows;
/// cbindgen:ignore
mod system;
mod threads;
