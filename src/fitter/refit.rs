//! Fitting a curve again, to fewer control points.
