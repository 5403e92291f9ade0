//! The clamped B-spline.

use super::report::{ChannelReport, Report};
use crate::Result;
use crate::geometry::vector::magnitude;
use crate::memory::{try_copy, try_with_capacity};

/// A clamped, non-rational B-spline.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    pub(crate) degree: usize,
    pub(crate) dimension: usize,
    pub(crate) knots: Vec<f64>,
    pub(crate) control_points: Vec<f64>,
    /// Curves on the same knots, with no channels or report of their own.
    pub(crate) channels: Vec<Curve>,
    /// For a loop, how many derivatives agree across the seam: 0 at a corner, and below the degree.
    /// A channel with a period may end whole periods from where it starts.
    pub(crate) seam: Option<usize>,
    pub(crate) report: Option<Report>,
}

/// A curve's knots and control points.
type Parts = (Vec<f64>, Vec<f64>);

impl Curve {
    /// An open curve from parts that the caller has made valid.
    pub(crate) fn from_parts(
        degree: usize,
        dimension: usize,
        knots: Vec<f64>,
        control_points: Vec<f64>,
    ) -> Self {
        debug_assert_eq!(control_points.len(), (knots.len() - degree - 1) * dimension);
        Self { degree, dimension, knots, control_points, channels: Vec::new(), seam: None, report: None }
    }

    /// A curve that has yet to get its knots and control points.
    pub(crate) fn empty(degree: usize, dimension: usize) -> Self {
        let (knots, control_points) = (Vec::new(), Vec::new());
        Self { degree, dimension, knots, control_points, channels: Vec::new(), seam: None, report: None }
    }

    /// The polynomial degree: 3, unless a method or the caller chose another.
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

    /// The first and last parameter.
    pub fn domain(&self) -> (f64, f64) {
        (self.knots[0], self.knots[self.knots.len() - 1])
    }

    /// For a loop, how many derivatives agree where its ends meet: 0 at a corner. `None` if it is open.
    pub fn seam(&self) -> Option<usize> {
        self.seam
    }

    /// The fitted channels, in the order they were added, on this curve's knots.
    pub fn channels(&self) -> &[Curve] {
        &self.channels
    }

    /// How the fit went, for a curve that a fitter returned.
    pub fn report(&self) -> Option<&Report> {
        self.report.as_ref()
    }

    /// A copy, or an error where `clone` would abort for want of memory.
    pub(crate) fn try_clone(&self) -> Result<Self> {
        Ok(Self { report: self.report.as_ref().map(try_clone_report).transpose()?, ..self.bare_copy()? })
    }

    /// A copy without the report.
    pub(crate) fn bare_copy(&self) -> Result<Self> {
        self.map(&|curve| Ok((try_copy(&curve.knots)?, try_copy(&curve.control_points)?)))
    }

    pub(crate) fn control_point(&self, index: usize) -> &[f64] {
        &self.control_points[index * self.dimension..][..self.dimension]
    }

    /// The largest magnitude of a coordinate, which sets the curve's rounding.
    pub(crate) fn magnitude(&self) -> f64 {
        magnitude(&self.control_points)
    }

    /// What `make` makes of each channel.
    pub(super) fn map_channels<T>(&self, make: &dyn Fn(&Curve) -> Result<T>) -> Result<Vec<T>> {
        let mut made = try_with_capacity(self.channels.len())?;
        for channel in &self.channels {
            made.push(make(channel)?);
        }
        Ok(made)
    }

    /// The curve that `rebuild` makes of this one, with the same done to each channel. The seam
    /// stays; the report, which described the original, does not.
    pub(super) fn map(&self, rebuild: &dyn Fn(&Curve) -> Result<Parts>) -> Result<Self> {
        let one = |curve: &Curve| -> Result<Curve> {
            let (knots, control_points) = rebuild(curve)?;
            Ok(Self {
                seam: self.seam,
                ..Self::from_parts(curve.degree, curve.dimension, knots, control_points)
            })
        };
        Ok(Self { channels: self.map_channels(&one)?, ..one(self)? })
    }
}

fn try_clone_report(report: &Report) -> Result<Report> {
    let mut channels = try_with_capacity(report.channels.len())?;
    for channel in &report.channels {
        channels.push(ChannelReport { sparse_gaps: try_copy(&channel.sparse_gaps)?, ..*channel });
    }
    Ok(Report {
        sparse_gaps: try_copy(&report.sparse_gaps)?,
        parameters: try_copy(&report.parameters)?,
        invented_corners: try_copy(&report.invented_corners)?,
        channels,
        ..*report
    })
}
