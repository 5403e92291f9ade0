//! The setters of the channels.

use super::{MAX_SURFACES, Options, bad_value, checked_tolerance};
use crate::{Error, ErrorKind, Result};

impl Options {
    /// Adds `dimension` values to each sample, such as (u, v), to be held within their own
    /// `tolerance` at the same parameter as the point. A sample has at most 16 values in all.
    pub fn add_channel(&mut self, dimension: usize, tolerance: f64) -> Result<&mut Self> {
        self.channels.add(dimension, tolerance, false)?;
        Ok(self)
    }

    /// Adds a channel of (u, v) on a surface that the trace lies on; at most two. Its `tolerance` is
    /// an edge's: the distance, in the points' units, between the curve and the surface's point at
    /// the fitted (u, v), at the same parameter.
    ///
    /// After all channels' values, each sample then gives the surface's derivatives by u and by v,
    /// of [`dimension`](Self::dimension) numbers each. They also give the channel its tangents.
    pub fn add_surface_channel(&mut self, tolerance: f64) -> Result<&mut Self> {
        if self.channels.surfaces() == MAX_SURFACES {
            let message = format_args!("a sample has at most {MAX_SURFACES} surface channels");
            return Err(Error::new(ErrorKind::Dimension, message));
        }
        self.channels.add(2, tolerance, true)?;
        Ok(self)
    }

    /// Says that value `axis` of `channel` wraps with `period`, as an angle does at 2π. The fitted
    /// channel starts at the first sample's value and runs on without a jump. 0 turns it off.
    pub fn set_channel_period(&mut self, channel: usize, axis: usize, period: f64) -> Result<&mut Self> {
        let place = self.channels.place(channel, axis)?;
        if !(period >= 0.0 && period.is_finite()) {
            return Err(bad_value("a period", period, "positive and finite, or 0 for none"));
        }
        self.channels.periods[place] = period;
        Ok(self)
    }

    /// Gives value `axis` of `channel` a tolerance of its own. The channel's error then stays within
    /// the ellipsoid that has its values' tolerances as half-axes. Not for a surface channel.
    pub fn set_axis_tolerance(&mut self, channel: usize, axis: usize, tolerance: f64) -> Result<&mut Self> {
        let place = self.channels.place(channel, axis)?;
        if self.channels[channel].on_surface {
            let message = format_args!("channel {channel} is on a surface, whose derivatives weigh its axes");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let factor = checked_tolerance(tolerance)? / self.channels[channel].tolerance;
        if !factor.is_normal() {
            return Err(bad_value("an axis's tolerance", tolerance, "within 1e300 times its channel's"));
        }
        self.channels.axis_factors[place] = factor;
        Ok(self)
    }

    /// Makes each tangent go on with the rate of change of every channel's values, on the same scale
    /// as its direction: the whole is the derivative of the sample by any parameter.
    pub fn set_channel_tangents(&mut self, given: bool) -> &mut Self {
        self.channels.have_tangents = given;
        self
    }
}
