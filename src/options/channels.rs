//! The values that follow each point's coordinates, and are fitted on the same knots.

use super::checks::checked_tolerance;
use crate::{Error, ErrorKind, Result};
use std::ops::{Deref, DerefMut, Range};

/// Values a sample, coordinates and channels together. Room for a point, two (u, v) pairs, a tool
/// axis and more, yet small enough for the engines to keep a sample on the stack.
pub(crate) const MAX_WIDTH: usize = 16;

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

    #[inline(never)]
    pub fn surfaces(&self) -> usize {
        self.iter().filter(|channel| channel.on_surface).count()
    }

    pub(super) fn add(&mut self, dimension: usize, tolerance: f64, on_surface: bool) -> Result<()> {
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
    pub(super) fn place(&self, channel: usize, axis: usize) -> Result<usize> {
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
