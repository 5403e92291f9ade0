//! A loop without its seam.

use super::basis::blossom;
use super::curve::Curve;
use super::validate;
use crate::geometry::bezier::MAX_DEGREE;
use crate::memory::{try_collect, try_copy, try_with_capacity};
use crate::{Error, ErrorKind, Result};
use std::iter::repeat_n;

/// A loop on unclamped knots, whose last control points repeat its first.
///
/// It has the clamped curve's degree, parameter and number of control points, and runs from
/// `knots()[degree]` to `knots()[control_point_count()]`.
#[derive(Clone, Debug, PartialEq)]
pub struct PeriodicCurve {
    /// On unclamped knots, so only its spans may be evaluated.
    spline: Curve,
    repeated_count: usize,
    channels: Vec<PeriodicCurve>,
}

impl PeriodicCurve {
    /// The polynomial degree.
    pub fn degree(&self) -> usize {
        self.spline.degree
    }

    /// Coordinates in a control point.
    pub fn dimension(&self) -> usize {
        self.spline.dimension
    }

    /// The full knot vector. Its intervals repeat beyond each end of the domain.
    pub fn knots(&self) -> &[f64] {
        &self.spline.knots
    }

    /// The control points' coordinates, one point after another, the repeated ones included.
    pub fn control_points(&self) -> &[f64] {
        &self.spline.control_points
    }

    /// The number of control points, the repeated ones included.
    pub fn control_point_count(&self) -> usize {
        self.spline.control_point_count()
    }

    /// How many control points at the end repeat those at the start, bit for bit: one more than
    /// the seam's continuity. Open CASCADE takes the list without them.
    pub fn repeated_count(&self) -> usize {
        self.repeated_count
    }

    /// The channels, on the same knots. In one that ends away from its start, the repeated control
    /// points are moved by that difference.
    pub fn channels(&self) -> &[PeriodicCurve] {
        &self.channels
    }
}

impl Curve {
    /// A loop in periodic form. Fails if the curve has no [`seam`](Self::seam).
    pub fn to_periodic(&self) -> Result<PeriodicCurve> {
        let Some(continuity) = self.seam else {
            return Err(Error::new(ErrorKind::Unsupported, "an open curve has no periodic form"));
        };
        let repeated_count = continuity + 1;
        let unclamp = |curve: &Curve| {
            Ok(PeriodicCurve { spline: curve.unclamped(continuity)?, repeated_count, channels: Vec::new() })
        };
        let channels = self.map_channels(&unclamp)?;
        Ok(PeriodicCurve { channels, ..unclamp(self)? })
    }

    fn unclamped(&self, continuity: usize) -> Result<Curve> {
        let (degree, count, (start, end)) = (self.degree, self.control_point_count(), self.domain());
        let period = count - continuity - 1;
        let mut knots = try_copy(&self.knots)?;
        let last = knots.len() - 1;
        for index in (0..=continuity).rev() {
            knots[index] = start - (end - knots[index + period]);
            knots[last - index] = end + (knots[last - index - period] - start);
        }
        // A control point whose knots reach past an end extrapolates that end's span. Of those
        // that are one point of the loop, take the one that reaches least far.
        let reach = |index: usize| {
            let before = (start - knots[index + 1]) / (self.knots[degree + 1] - start);
            before.max((knots[index + degree] - end) / (end - self.knots[count - 1])).max(0.0)
        };
        let mut control_points = try_copy(&self.control_points)?;
        for first in 0..=continuity.min(period - 1) {
            let copies = (first..count).step_by(period);
            let best = copies.clone().min_by(|&a, &b| reach(a).total_cmp(&reach(b))).unwrap_or(first);
            // The knots inside the domain go first, from the furthest: as in the Oslo algorithm those
            // steps are convex, so only the knots beyond the end magnify rounding.
            let mut arguments = [0.0; MAX_DEGREE];
            let arguments = &mut arguments[..degree];
            arguments.copy_from_slice(&knots[best + 1..=best + degree]);
            let span = if arguments[0] < start {
                arguments.reverse();
                degree
            } else {
                count - 1
            };
            for axis in 0..self.dimension {
                let value = match reach(best) {
                    0.0 => self.control_point(best)[axis],
                    _ => blossom(&self.knots, span, self.span_values(span, axis), arguments),
                };
                for index in copies.clone() {
                    let turns = (index / period) as f64 - (best / period) as f64;
                    control_points[index * self.dimension + axis] = value + turns * self.drift(axis);
                }
            }
        }
        Ok(Curve::from_parts(degree, self.dimension, knots, control_points))
    }

    /// How far a loop's coordinate ends from its start: whole periods for a channel that wraps,
    /// and exactly 0 where only rounding parts them.
    pub(crate) fn drift(&self, axis: usize) -> f64 {
        let gap = self.control_point(self.control_point_count() - 1)[axis] - self.control_point(0)[axis];
        if gap.abs() <= 2.0 * validate::SEAM_ROUNDING * self.magnitude() { 0.0 } else { gap }
    }

    /// The open curve from the corner at `from`, over a smooth seam, to the corner at `to` on the
    /// next turn.
    pub(super) fn across_seam(&self, from: f64, to: f64) -> Result<Curve> {
        let (degree, continuity, (start, end)) = (self.degree, self.seam.unwrap_or(0), self.domain());
        let (first_span, inner_end) = (self.span_at(from), self.knots.partition_point(|&knot| knot < to));
        let next_turn = |knot: f64| end + (knot - start);
        let mut knots = try_with_capacity(self.knots.len() + 2 * degree)?;
        knots.extend(repeat_n(from, degree + 1));
        knots.extend(&self.knots[first_span + 1..self.control_point_count() + degree - continuity]);
        knots.extend(self.knots[degree + 1..inner_end].iter().copied().map(next_turn));
        knots.extend(repeat_n(next_turn(to), degree + 1));
        validate::multiplicities(&knots, degree)?;
        let mut part = self.map(&|curve| {
            let (turn, dimension) = (curve.unclamped(continuity)?, curve.dimension);
            let drifts = try_collect((0..dimension).map(|axis| curve.drift(axis)))?;
            let again = &turn.control_points[(continuity + 1) * dimension..inner_end * dimension];
            let mut control_points = try_with_capacity((knots.len() - degree - 1) * dimension)?;
            control_points.extend(&turn.control_points[(first_span - degree) * dimension..]);
            control_points
                .extend(again.iter().zip(drifts.iter().cycle()).map(|(value, drift)| value + drift));
            Ok((try_copy(&knots)?, control_points))
        })?;
        part.set_seam(None)?;
        Ok(part)
    }

    /// Makes a loop's ends agree again where a transform has magnified their rounding, as moving a
    /// distant part to the origin does.
    pub(super) fn mend_seam(&mut self) -> Result<()> {
        let Some(continuity) =
            self.seam.filter(|&order| validate::seam(self, 0..=order, &"the curve").is_err())
        else {
            return Ok(());
        };
        let last = self.control_points.len() - self.dimension;
        self.control_points.copy_within(..self.dimension, last);
        self.control_points = self.unclamped(continuity)?.on_knots(&self.knots)?.control_points;
        self.control_points.copy_within(..self.dimension, last);
        Ok(())
    }
}
