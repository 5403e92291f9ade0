//! The mathematics that every layer shares, one of each. Nothing here knows of curves or of fitting.

pub(crate) mod banded;
pub(crate) mod bezier;
pub(crate) mod chebyshev;
pub(crate) mod douglas_peucker;
pub(crate) mod lanes;
pub(crate) mod minima;
pub(crate) mod projection;
pub(crate) mod quadrature;
pub(crate) mod roots;
pub(crate) mod segment;
pub(crate) mod vector;
