//! The values that follow each point's coordinates, and are fitted on the same knots.

use super::{MAX_WIDTH, Options, bad_value, checked_tolerance};
use crate::{Error, ErrorKind, Result};
use std::ops::{Deref, DerefMut, Range};

/// Surface channels a sample, at most: an edge lies between two faces.
pub(crate) const MAX_SURFACES: usize = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Channel {
    first: usize,
    pub dimension: usize,
    pub tolerance: f64,
    /// Whether it is (u, v) on a surface, whose error is measured in the point's space.
    pub on_surface: bool,
}

impl Channel {
    /// Its values' places in a sample.
    pub fn axes(&self) -> Range<usize> {
        self.first..self.first + self.dimension
    }
}

/// A list of channels that needs no allocation.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Channels {
    list: [Channel; MAX_WIDTH],
    count: usize,
    end: usize,
    /// For each value of a sample: its period, 0 if it does not wrap.
    pub periods: [f64; MAX_WIDTH],
    /// For each value of a sample: its tolerance over its channel's.
    pub axis_factors: [f64; MAX_WIDTH],
    pub have_tangents: bool,
}

impl Channels {
    /// No channels, after a point of this dimension.
    pub(super) fn after(dimension: usize) -> Self {
        Self {
            list: Default::default(),
            count: 0,
            end: dimension,
            periods: [0.0; MAX_WIDTH],
            axis_factors: [1.0; MAX_WIDTH],
            have_tangents: false,
        }
    }

    /// The number of fitted values: the point's and all the channels'.
    pub fn end(&self) -> usize {
        self.end
    }

    pub fn surfaces(&self) -> usize {
        self.iter().filter(|channel| channel.on_surface).count()
    }

    fn add(&mut self, dimension: usize, tolerance: f64, on_surface: bool) -> Result<()> {
        let room = MAX_WIDTH - self.end;
        if !(1..=room).contains(&dimension) {
            let message = format_args!(
                "a channel of dimension {dimension}: it needs at least 1 value, and {room} of a sample's {MAX_WIDTH} are free"
            );
            return Err(Error::new(ErrorKind::Dimension, message));
        }
        let tolerance = checked_tolerance(tolerance)?;
        self.list[self.count] = Channel { first: self.end, dimension, tolerance, on_surface };
        (self.count, self.end) = (self.count + 1, self.end + dimension);
        Ok(())
    }

    /// The place in a sample of a channel's value.
    fn place(&self, channel: usize, axis: usize) -> Result<usize> {
        self.get(channel).and_then(|found| found.axes().nth(axis)).ok_or_else(|| {
            Error::new(
                ErrorKind::OutOfRange,
                format_args!("there is no channel {channel} with an axis {axis}"),
            )
        })
    }
}

impl Deref for Channels {
    type Target = [Channel];
    fn deref(&self) -> &[Channel] {
        &self.list[..self.count]
    }
}

impl DerefMut for Channels {
    fn deref_mut(&mut self) -> &mut [Channel] {
        &mut self.list[..self.count]
    }
}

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
