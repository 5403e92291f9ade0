//! The clamped B-spline.

use super::report::Report;
use super::validate;
use crate::Result;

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

impl Curve {
    /// An open curve of `degree` 1 to 5 from `control_points` of `dimension` 1 to 16, packed one
    /// after another, and a clamped knot vector: `degree + 1` more knots than control points, never
    /// falling, each end repeated `degree + 1` times and no other more than `degree` times.
    pub fn new(degree: usize, dimension: usize, knots: Vec<f64>, control_points: Vec<f64>) -> Result<Self> {
        validate::parts(degree, dimension, &knots, &control_points)?;
        Ok(Self::from_parts(degree, dimension, knots, control_points))
    }

    /// Adds a channel on the curve's knots, with `dimension` values for each control point. On a
    /// loop its derivatives must agree across the seam as the curve's do.
    pub fn add_channel(&mut self, dimension: usize, control_points: Vec<f64>) -> Result<&mut Self> {
        let mut channel = Self::new(self.degree, dimension, try_copy(&self.knots)?, control_points)?;
        if let Some(continuity) = self.seam {
            validate::seam(&channel, 1..=continuity, "the channel")?;
        }
        channel.seam = self.seam;
        self.channels.push(channel);
        Ok(self)
    }

    /// Declares the curve a loop with `continuity` derivatives agreeing across its seam, or open
    /// with `None`. Fails unless the ends agree to that order, to within rounding. A channel may
    /// end away from its start, as an unwrapped angle does.
    pub fn set_seam(&mut self, continuity: Option<usize>) -> Result<&mut Self> {
        if let Some(continuity) = continuity {
            validate::seam(self, 0..=continuity, "the curve")?;
            for (index, channel) in self.channels.iter().enumerate() {
                validate::seam(channel, 1..=continuity, &format!("channel {index}"))?;
            }
        }
        self.seam = continuity;
        self.channels.iter_mut().for_each(|channel| channel.seam = continuity);
        Ok(self)
    }

    /// An open curve from parts that the caller has made valid.
    pub(crate) fn from_parts(
        degree: usize,
        dimension: usize,
        knots: Vec<f64>,
        control_points: Vec<f64>,
    ) -> Self {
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
        self.map(|curve| Ok((try_copy(&curve.knots)?, try_copy(&curve.control_points)?)))
    }

    pub(crate) fn control_point(&self, index: usize) -> &[f64] {
        &self.control_points[index * self.dimension..][..self.dimension]
    }

    /// The curve that `rebuild` makes of this one, with the same done to each channel. The seam
    /// stays; the report, which described the original, does not.
    pub(super) fn map(&self, rebuild: impl Fn(&Curve) -> Result<(Vec<f64>, Vec<f64>)>) -> Result<Self> {
        let one = |curve: &Curve| -> Result<Curve> {
            let (knots, control_points) = rebuild(curve)?;
            Ok(Self {
                seam: self.seam,
                ..Self::from_parts(curve.degree, curve.dimension, knots, control_points)
            })
        };
        Ok(Self { channels: self.channels.iter().map(one).collect::<Result<_>>()?, ..one(self)? })
    }
}

fn try_clone_report(report: &Report) -> Result<Report> {
    Ok(Report {
        sparse_gaps: try_copy(&report.sparse_gaps)?,
        parameters: try_copy(&report.parameters)?,
        ..*report
    })
}
pub(crate) use crate::memory::{try_copy, try_push, try_with_capacity};
