//! The knot vector: its layouts, and the same curve on more knots.

use super::basis::blossom;
use super::curve::Curve;
use crate::geometry::bezier::MAX_ORDER;
use crate::memory::{try_copy, try_with_capacity};
use crate::{Error, ErrorKind, Result};
use std::iter::repeat_n;

impl Curve {
    /// Each distinct knot with its multiplicity, in order, as Open CASCADE, Parasolid and STEP take them.
    pub fn distinct_knots(&self) -> impl Iterator<Item = (f64, usize)> + '_ {
        self.knots.chunk_by(|a, b| a == b).map(|run| (run[0], run.len()))
    }

    /// The knots without the first and the last, as openNURBS takes them.
    pub fn short_knots(&self) -> &[f64] {
        &self.knots[1..self.knots.len() - 1]
    }

    /// How many derivatives the knots keep continuous: the degree less the highest interior
    /// multiplicity, so 0 if there is a corner and the degree itself for a single span. A loop's
    /// [`seam`](Self::seam) is not counted.
    pub fn continuity(&self) -> usize {
        self.degree - self.interior_knots().map(|(_, times)| times).max().unwrap_or(0)
    }

    pub(crate) fn interior_knots(&self) -> impl Iterator<Item = (f64, usize)> + '_ {
        self.distinct_knots().filter(|&(_, times)| times <= self.degree)
    }

    /// The same curve as Bézier pieces: every interior knot has multiplicity `degree`, so piece `i`
    /// has control points `degree * i ..= degree * (i + 1)`.
    pub fn to_bezier(&self) -> Result<Curve> {
        let mut knots = try_with_capacity(self.distinct_knots().count() * self.degree + 2)?;
        knots.extend(self.distinct_knots().flat_map(|(knot, times)| repeat_n(knot, times.max(self.degree))));
        self.on_knots(&knots)
    }

    /// The same curve with `t`, which is between its ends, added to the knots `times` times. No
    /// multiplicity may pass the degree.
    pub fn insert_knot(&self, t: f64, times: usize) -> Result<Curve> {
        let t = self.checked_parameter(t)?;
        let (before, after) = self.knots.split_at(self.knots.partition_point(|&knot| knot < t));
        let held = after.partition_point(|&knot| knot == t);
        if times > self.degree.saturating_sub(held) {
            let message = format_args!(
                "the knot {t} has multiplicity {held}; {times} more would pass the degree, {}",
                self.degree
            );
            return Err(Error::new(ErrorKind::OutOfRange, message));
        }
        let mut knots = try_with_capacity(self.knots.len() + times)?;
        knots.extend(before.iter().copied().chain(repeat_n(t, times)).chain(after.iter().copied()));
        self.on_knots(&knots)
    }

    /// The curve and its channels on clamped `knots` that include all of its own between their ends.
    pub(super) fn on_knots(&self, knots: &[f64]) -> Result<Curve> {
        self.map(&|curve| {
            let count = knots.len() - curve.degree - 1;
            let mut control_points = try_with_capacity(count * curve.dimension)?;
            for index in 0..count {
                // The Oslo algorithm: in this order every step is a convex combination.
                let mut arguments = [0.0; MAX_ORDER];
                let arguments = &mut arguments[..curve.degree];
                arguments.copy_from_slice(&knots[index + 1..=index + curve.degree]);
                arguments.reverse();
                let span = curve.span_at(knots[index]);
                control_points.extend(
                    (0..curve.dimension)
                        .map(|axis| blossom(&curve.knots, span, curve.span_values(span, axis), arguments)),
                );
            }
            Ok((try_copy(knots)?, control_points))
        })
    }
}
