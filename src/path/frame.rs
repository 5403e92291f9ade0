//! The working units, in which one tolerance serves every value of a sample.

use crate::geometry::lanes::Level;
use crate::options::MAX_WIDTH;
use crate::samples::Rows;
use crate::{Error, ErrorKind, Input, Options, Result};

/// The least tolerance, in roundings (ε times the value) of the largest coordinate. Storing and
/// evaluating a control point each cost one or two.
const LEAST_ROUNDINGS: f64 = 16.0;

/// Coordinates beyond this could overflow a sum of lengths, and tolerances below its inverse would
/// lose bits to underflow.
const LARGEST_VALUE: f64 = 1e290;

/// The constant `N` of code that serves channels. Without them it is the dimension, 2 or 3.
pub(crate) const WIDE: usize = MAX_WIDTH;

/// What stays the same through one trace.
#[derive(Clone)]
pub(crate) struct Frame {
    pub dimension: usize,
    pub width: usize,
    /// In working units: from 1 to 2, because the points are scaled by a power of two.
    pub tolerance: f64,
    /// Working units per caller's unit, for each value.
    pub scales: [f64; MAX_WIDTH],
    /// In the caller's units; 0 where a value does not wrap.
    pub periods: [f64; MAX_WIDTH],
    /// The largest magnitude that each value may have, in the caller's units.
    pub bounds: [f64; MAX_WIDTH],
    /// Where the point and each channel end, within a sample.
    group_ends: [usize; MAX_WIDTH],
    group_count: usize,
    pub polyline: bool,
    pub closed: bool,
    pub corner_angle: f64,
    pub angle_tolerance: Option<f64>,
    pub level: Level,
}

impl Frame {
    pub fn new(options: &Options, level: Level) -> Self {
        let exponent = libm::ilogb(options.tolerance).clamp(-1000, 1000);
        let scale = libm::scalbn(1.0, -exponent);
        let mut frame = Self {
            dimension: options.dimension,
            width: 0,
            tolerance: (options.tolerance * scale).min(2.0),
            scales: [0.0; MAX_WIDTH],
            periods: [0.0; MAX_WIDTH],
            bounds: [0.0; MAX_WIDTH],
            group_ends: [0; MAX_WIDTH],
            group_count: 0,
            polyline: options.input == Input::Polyline,
            closed: options.closed,
            corner_angle: options.corner_angle,
            angle_tolerance: options.angle_tolerance,
            level,
        };
        frame.add_group(&[0.0; 3][..options.dimension], options.tolerance, scale);
        for channel in &options.channels {
            let scale = frame.tolerance / channel.tolerance.min(LARGEST_VALUE);
            frame.add_group(&channel.periods, channel.tolerance, scale);
        }
        frame
    }

    fn add_group(&mut self, periods: &[f64], tolerance: f64, scale: f64) {
        let axes = self.width..self.width + periods.len();
        let bound = (tolerance / (LEAST_ROUNDINGS * f64::EPSILON)).min(LARGEST_VALUE);
        self.scales[axes.clone()].fill(scale);
        self.bounds[axes.clone()].fill(if tolerance * LARGEST_VALUE < 1.0 { -1.0 } else { bound });
        self.periods[axes.clone()].copy_from_slice(periods);
        (self.width, self.group_ends[self.group_count]) = (axes.end, axes.end);
        self.group_count += 1;
    }

    pub fn has_channels(&self) -> bool {
        self.group_count > 1
    }

    /// Values in a sample; a constant where there are no channels.
    #[inline(always)]
    pub fn width<const N: usize>(&self) -> usize {
        if N == WIDE { self.width.min(N) } else { N }
    }

    /// Coordinates in a point; a constant where there are no channels.
    #[inline(always)]
    pub fn dimension<const N: usize>(&self) -> usize {
        if N == WIDE { self.dimension.min(3) } else { N }
    }

    /// The point and the channels.
    #[inline(always)]
    pub fn group_count<const N: usize>(&self) -> usize {
        if N == WIDE { self.group_count } else { 1 }
    }

    /// The values that belong to the point (0) or to a channel.
    #[inline(always)]
    pub fn group<const N: usize>(&self, group: usize) -> std::ops::Range<usize> {
        match group {
            0 => 0..self.dimension::<N>(),
            _ => self.group_ends[group - 1]..self.group_ends[group],
        }
    }

    /// The point's part of a sample's values.
    #[inline(always)]
    pub fn geometry<const N: usize>(&self, values: [f64; N]) -> [f64; 3] {
        crate::vector::padded(&values[..self.dimension::<N>()])
    }

    /// Refuses the first of these samples, which count from `first`, that [`check`](Self::check) would.
    pub fn check_rows(&self, first: usize, rows: &impl Rows) -> Result<()> {
        let doubtful = match (self.has_channels(), self.dimension) {
            (true, _) => {
                (0..rows.count()).find(|&row| !self.accepts::<WIDE>(rows.point(row), rows.tangent(row)))
            }
            (false, 2) => {
                (0..rows.count()).find(|&row| !self.accepts::<2>(rows.point(row), rows.tangent(row)))
            }
            (false, _) => {
                (0..rows.count()).find(|&row| !self.accepts::<3>(rows.point(row), rows.tangent(row)))
            }
        };
        doubtful
            .map_or(Ok(()), |row| self.check(first + row, rows.point(row), rows.tangent(row).unwrap_or(&[])))
    }

    /// Whether a sample can be accepted: [`check`](Self::check) without the explanation.
    #[inline(always)]
    fn accepts<const N: usize>(&self, point: &[f64], tangent: Option<&[f64]>) -> bool {
        let (point, tangent) =
            (&point[..self.width::<N>()], &tangent.unwrap_or(&[0.0; 3])[..self.dimension::<N>()]);
        let bounded =
            point.iter().zip(&self.bounds).fold(true, |all, (value, bound)| all & (value.abs() <= *bound));
        tangent.iter().fold(bounded, |all, value| all & (value.abs() <= f64::MAX))
    }

    /// Refuses a sample that is not finite, or too large for its tolerance.
    pub fn check(&self, sample: usize, point: &[f64], tangent: &[f64]) -> Result<()> {
        for (what, values) in [("point", point), ("tangent", tangent)] {
            if let Some(axis) = values.iter().position(|value| !value.is_finite()) {
                let cause = format!("value {axis} of the {what} is {}", values[axis]);
                return Err(Error::at(ErrorKind::NotFinite, sample, cause));
            }
        }
        let Some(axis) = (0..point.len()).find(|&axis| point[axis].abs() > self.bounds[axis]) else {
            return Ok(());
        };
        let value = point[axis];
        if value.abs() > LARGEST_VALUE {
            let cause = format!("value {axis} is {value:e}; the largest is {LARGEST_VALUE:e}");
            return Err(Error::at(ErrorKind::OutOfRange, sample, cause));
        }
        let least = (value.abs() * LEAST_ROUNDINGS * f64::EPSILON).max(1.0 / LARGEST_VALUE);
        let cause = format!(
            "the tolerance is below the rounding of value {axis}, {value:e}; it must be at least {least:.1e}"
        );
        Err(Error::at(ErrorKind::BelowRounding, sample, cause))
    }
}
