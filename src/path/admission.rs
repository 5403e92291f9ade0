//! Refuses samples that are not finite, or too large for their tolerance, before anything changes.

use super::frame::{Frame, LARGEST_VALUE, LEAST_ROUNDINGS, WIDE};
use crate::samples::Rows;
use crate::{Error, ErrorKind, Result};

impl Frame {
    /// Refuses the first of these samples, which count from `first`, that [`check`](Self::check) would.
    pub fn check_rows(&self, first: usize, rows: &impl Rows) -> Result<()> {
        let doubtful = match (self.is_wide(), self.dimension) {
            (true, _) if self.own_tolerances.is_some() => Some(0),
            (true, _) => {
                (0..rows.count()).find(|&row| !self.accepts_wide(rows.point(row), rows.tangent(row)))
            }
            (false, 2) => {
                (0..rows.count()).find(|&row| !self.accepts::<2>(rows.point(row), rows.tangent(row)))
            }
            (false, _) => {
                (0..rows.count()).find(|&row| !self.accepts::<3>(rows.point(row), rows.tangent(row)))
            }
        };
        (doubtful.unwrap_or(rows.count())..rows.count())
            .try_for_each(|row| self.check(first + row, rows.point(row), rows.tangent(row).unwrap_or(&[])))
    }

    /// Whether a bare point can be accepted: [`check`](Self::check) with no branch and no explanation.
    #[inline(always)]
    fn accepts<const D: usize>(&self, point: &[f64], tangent: Option<&[f64]>) -> bool {
        let (point, tangent) = (&point[..D], &tangent.unwrap_or(&[0.0; 3])[..D]);
        let bounded = point.iter().fold(true, |all, value| all & (value.abs() <= self.bounds[0]));
        tangent.iter().fold(bounded, |all, value| all & (value.abs() <= f64::MAX))
    }

    /// The same for any sample that has no tolerances of its own.
    fn accepts_wide(&self, point: &[f64], tangent: Option<&[f64]>) -> bool {
        let bounded =
            point.iter().zip(&self.bounds).fold(true, |all, (value, &bound)| all & (value.abs() <= bound));
        tangent.unwrap_or(&[]).iter().fold(bounded, |all, value| all & (value.abs() <= f64::MAX))
    }

    /// Refuses one sample, and says why.
    pub fn check(&self, sample: usize, point: &[f64], tangent: &[f64]) -> Result<()> {
        for (what, values) in [("point", point), ("tangent", tangent)] {
            if let Some(axis) = values.iter().position(|value| !value.is_finite()) {
                let cause = format_args!("value {axis} of the {what} is {}", values[axis]);
                return Err(Error::at(ErrorKind::NotFinite, sample, cause));
            }
        }
        if let Some(axis) = point.iter().zip(&self.bounds).position(|(value, &bound)| value.abs() > bound) {
            return Err(self.too_large(sample, axis, point[axis]));
        }
        let own_tolerances = self.own_tolerances.map_or(point.len(), |first| self.width + first);
        // Two roundings of room, since the usual tolerance itself is allowed.
        let is_tighter = |&axis: &usize| {
            point[axis] != 0.0
                && point[axis] * self.scales[axis] < self.tolerance * (1.0 - 2.0 * f64::EPSILON)
        };
        match (own_tolerances..point.len()).find(is_tighter) {
            None => Ok(()),
            Some(axis) => {
                let (own, usual) = (point[axis], self.tolerance / self.scales[axis]);
                let cause = format_args!(
                    "its own tolerance is {own:e}; it must be 0, or at least the usual {usual:e}"
                );
                Err(Error::at(ErrorKind::Tolerance, sample, cause))
            }
        }
    }

    #[cold]
    fn too_large(&self, sample: usize, axis: usize, value: f64) -> Error {
        let has_tolerance = (0..self.group_count::<WIDE>()).any(|group| {
            self.group::<WIDE>(group).contains(&axis) && self.derivatives::<WIDE>(group).is_none()
        });
        let largest = if has_tolerance { LARGEST_VALUE } else { self.bounds[axis] };
        if value.abs() > largest {
            let cause = format_args!("value {axis} is {value:e}; the largest is {largest:e}");
            return Error::at(ErrorKind::OutOfRange, sample, cause);
        }
        let least = (value.abs() * LEAST_ROUNDINGS * f64::EPSILON).max(1.0 / LARGEST_VALUE);
        let cause = format_args!(
            "the tolerance is below the rounding of value {axis}, {value:e}; it must be at least {least:.1e}"
        );
        Error::at(ErrorKind::BelowRounding, sample, cause)
    }
}
