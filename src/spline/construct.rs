//! A curve from a caller's own parts.

use super::curve::Curve;
use super::validate;
use crate::Result;
use crate::memory::{try_copy, try_push};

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
            validate::seam(&channel, 1..=continuity, &"the channel")?;
        }
        channel.seam = self.seam;
        try_push(&mut self.channels, channel)?;
        Ok(self)
    }

    /// Declares the curve a loop with `continuity` derivatives agreeing across its seam, or open
    /// with `None`. Fails unless the ends agree to that order, to within rounding. A channel may
    /// end away from its start, as an unwrapped angle does.
    pub fn set_seam(&mut self, continuity: Option<usize>) -> Result<&mut Self> {
        if let Some(continuity) = continuity {
            validate::seam(self, 0..=continuity, &"the curve")?;
            for (index, channel) in self.channels.iter().enumerate() {
                validate::seam(channel, 1..=continuity, &format_args!("channel {index}"))?;
            }
        }
        self.seam = continuity;
        self.channels.iter_mut().for_each(|channel| channel.seam = continuity);
        Ok(self)
    }
}
