//! Fits traced points and tangents with a small non-rational B-spline, inside a checked tolerance.
//!
//! ```
//! use tracefit::{Fitter, Options};
//!
//! let mut fitter = Fitter::new(Options::new(2, 1e-6)?);
//! for step in 0..=1000 {
//!     let (sin, cos) = (f64::from(step) * 0.003).sin_cos();
//!     fitter.push(&[cos, sin], Some(&[-sin, cos]))?;
//! }
//! let curve = fitter.finish()?;
//! assert!(curve.control_point_count() < 20);
//! # Ok::<(), tracefit::Error>(())
//! ```
#![deny(unsafe_code)]
#![warn(missing_docs)]

#[allow(unsafe_code)]
mod capi;
mod certify;
mod classic;
mod error;
mod fit;
mod fitter;
mod formats;
mod geometry;
mod held;
mod memory;
mod monitor;
mod options;
mod parametric;
mod path;
mod samples;
mod spline;

pub use error::{Error, ErrorKind, Result};
pub use fitter::{Fitter, Refined, Trace};
pub use formats::api::*;
pub use options::{
    Continuity, Criterion, Effort, Input, KnotPlacement, Method, Options, Parametrisation, Weighting,
};
pub use spline::api::*;
