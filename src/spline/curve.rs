//! The clamped B-spline.

use super::report::Report;

/// A clamped, non-rational B-spline.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    pub(crate) degree: usize,
    pub(crate) dimension: usize,
    pub(crate) knots: Vec<f64>,
    pub(crate) control_points: Vec<f64>,
    /// Curves on the same knots, with no channels or report of their own.
    pub(crate) channels: Vec<Curve>,
    /// For a loop, how many derivatives agree across the seam: 0 at a corner, else 1 or 2.
    /// A channel with a period may end whole periods from where it starts.
    pub(crate) seam: Option<usize>,
    pub(crate) report: Option<Report>,
}

impl Curve {
    /// An open curve from parts that the caller has made valid.
    pub(crate) fn from_parts(
        degree: usize,
        dimension: usize,
        knots: Vec<f64>,
        control_points: Vec<f64>,
    ) -> Self {
        Self { degree, dimension, knots, control_points, channels: Vec::new(), seam: None, report: None }
    }

    /// The polynomial degree: 3, unless a method or the caller chose less.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Coordinates in a control point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The full knot vector, each end repeated `degree + 1` times.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    /// The control points' coordinates, one point after another.
    pub fn control_points(&self) -> &[f64] {
        &self.control_points
    }

    /// The number of control points.
    pub fn control_point_count(&self) -> usize {
        self.control_points.len() / self.dimension
    }

    /// The fitted channels, in the order they were added, on this curve's knots.
    pub fn channels(&self) -> &[Curve] {
        &self.channels
    }

    /// How the fit went, for a curve that a fitter returned.
    pub fn report(&self) -> Option<&Report> {
        self.report.as_ref()
    }
}
