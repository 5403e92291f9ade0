//! Fits on a parameter that is decided beforehand: the caller's own, or one that several sections share.
//!
//! The other engines let the parameter slide along the path. Here a curve is compared with its `target` at
//! equal parameters, so each fit is linear and each error is a polynomial. `interpolant` makes a target of
//! samples, `sections` makes targets of fitted curves, and `search` finds one knot vector for any number of them.

mod breaks;
mod interpolant;
mod newton;
mod polynomial;
mod search;
mod sections;
mod spline;
mod target;

pub(crate) use interpolant::{check_parameter, interpolate};
pub(crate) use search::fit;
pub(crate) use sections::{check_section, first_options, length_target, section_targets};
