//! The curve as it grows: windows are joined on, certified as they then stand, and handed to the caller.

use super::checker::Checker;
use super::spline::Spline;
use crate::certify::Tally;
use crate::geometry::vector::Vector;
use crate::memory::{try_collect, try_copy};
use crate::path::stretch::FREE_SPREAD;
use crate::path::{Frame, WIDE};
use crate::{Curve, Error, ErrorKind, Result};
use std::ops::Range;

/// What the rounding of knots and joints may add to an error ratio. The verifier always leaves `FREE_SPREAD`
/// tolerances unused, for samples that repeat with jitter, and rounding may use half of that.
const ROUNDING_ROOM: f64 = FREE_SPREAD / 2.0;

pub(super) struct Output<const N: usize> {
    pub spline: Spline<N>,
    pub tally: Tally,
    /// The knot up to which the caller has taken the curve.
    taken: f64,
    is_graded: bool,
    max_control_points: usize,
}

impl<const N: usize> Output<N> {
    pub fn new(degree: usize, is_graded: bool, max_control_points: usize) -> Self {
        Self {
            spline: Spline::empty(degree),
            tally: Tally::default(),
            taken: 0.0,
            is_graded,
            max_control_points,
        }
    }

    /// Joins a window's spline on with this `smoothness`, and keeps it if every span then holds.
    pub fn try_append(
        &mut self,
        checker: &mut Checker,
        window: Spline<N>,
        smoothness: usize,
    ) -> Result<bool> {
        if window.knots[1..window.knots.len() - 1]
            .windows(window.degree + 1)
            .any(|run| run[0] == run[window.degree])
        {
            // A stretch between two corners has vanished in the rounding of the knots.
            return Ok(false);
        }
        let (count, saved_tally) = (self.spline.points.len(), self.tally.mark());
        let span_before = if smoothness > 0 { self.spline.last_interval() } else { f64::INFINITY };
        // A joint changes at most the last two control points, and the knots after them.
        let tail = count.saturating_sub(2);
        let (saved_points, saved_knots) =
            (try_copy(&self.spline.points[tail..])?, try_copy(&self.spline.knots[count..])?);
        let take_back = |curve: &mut Spline<N>| {
            curve.points.truncate(tail);
            curve.points.extend_from_slice(&saved_points);
            curve.knots.truncate(count);
            curve.knots.extend_from_slice(&saved_knots);
            // The last places stay wrong, but only the next `append` follows, and it replaces them.
            curve.places.truncate(curve.knots.len());
        };
        // At a corner the curve's last point stands for the window's first.
        let is_moved = self.spline.points.last().is_some_and(|&last| last != window.points[0]);
        let first = self.spline.append(&window.knots, &window.places, &window.points, smoothness)?;
        // The curve so far keeps its shape: the window starts with its derivatives, so the joint only removes knots.
        // The window's first spans take the joint's rounding, and are verified again. Its other knots and points are
        // the very ones that the verifier has passed, if it has `findings`. They need no second check, unless the
        // caller wants the samples' parameters, which only a check gives.
        let findings = window.findings.filter(|_| !checker.path.frame.keeps_parameters);
        let changed = if smoothness > 0 || is_moved { window.degree } else { 0 };
        let spans = first..if findings.is_some() { first + changed } else { usize::MAX };
        self.tally.worst = self.tally.worst.with(findings.unwrap_or_default());
        // Only `least_squares` leaves findings.
        if !self.holds(checker, spans, window.findings.is_some())? {
            take_back(&mut self.spline);
            self.tally.go_back(saved_tally);
            return Ok(false);
        }
        // Grading comes last: its knots leave the curve as it is, but have no sure places on the path.
        if self.is_graded
            && let Some(graded) = window.graded([span_before, f64::INFINITY])?
        {
            take_back(&mut self.spline);
            self.spline.append(&graded.knots, &graded.places, &graded.points, smoothness)?;
        }
        Ok(true)
    }

    /// Verifies these `spans`, and tallies them. If `is_linear` they come from `least_squares`, and fewer stations do.
    fn holds(&mut self, checker: &mut Checker, spans: Range<usize>, is_linear: bool) -> Result<bool> {
        let (curve, first) = (&self.spline, spans.start);
        for span in curve.spans_from(first).take_while(|&span| span < spans.end) {
            // The first span was its window's clamped end, and so passed with the full number of stations.
            // With fewer, the bound between them is looser, and the same span could now fail.
            let verdict = checker.check_span(curve, span, is_linear && span > first)?;
            self.tally.add(checker.verifier, &verdict, [curve.knots[span], curve.knots[span + 1]])?;
            if verdict.ratio > 1.0 + ROUNDING_ROOM {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Fails if the curve, which has reached this `sample`, is too large.
    pub fn check_size(&self, sample: usize) -> Result<()> {
        if self.spline.points.len() <= self.max_control_points {
            return Ok(());
        }
        let cause =
            format_args!("the curve needs more than the limit of {} control points", self.max_control_points);
        Err(Error::at(ErrorKind::ControlPointLimit, sample, cause))
    }

    /// Grades the spans before each joint, and across a smooth seam. New knots leave the curve as it is.
    pub fn grade(&mut self, has_seam: bool) -> Result<()> {
        // Grading can shorten the span on one side of the seam, and then the other side must follow.
        for _ in 0..=usize::from(has_seam) {
            let curve = &self.spline;
            let across = [curve.points.len() - 1, curve.degree]
                .map(|span| if has_seam { curve.interval(span) } else { f64::INFINITY });
            if let Some(graded) = curve.graded(across)? {
                self.spline = graded;
            }
        }
        Ok(())
    }

    /// The part that has been added since the last call.
    pub fn take_finished(&mut self, frame: &Frame) -> Result<Option<Curve>> {
        let (start, end) = (self.taken, self.spline.end());
        if end <= start {
            return Ok(None);
        }
        let first = self.spline.knots.partition_point(|&knot| knot <= start) - 1 - self.spline.degree;
        let part =
            self.curve_from(frame, first, None)?.trim(start / frame.scales[0], end / frame.scales[0])?;
        self.taken = end;
        Ok(Some(part))
    }

    /// The curve and its channels from control point `first` on, in the caller's units. `ends` replace
    /// the first and last control point, to undo any rounding.
    pub fn curve_from(&self, frame: &Frame, first: usize, ends: Option<[Vector<WIDE>; 2]>) -> Result<Curve> {
        let Spline { degree, knots, points, .. } = &self.spline;
        let part = |group: usize| -> Result<Curve> {
            let axes = frame.group::<N>(group);
            let mut values = Vec::new();
            values.try_reserve_exact((points.len() - first) * axes.len())?;
            values.extend(
                points[first..]
                    .iter()
                    .flat_map(|point| axes.clone().map(|axis| point[axis] / frame.scales[axis])),
            );
            for (end, at) in ends.iter().flatten().zip([0, values.len() - axes.len()]) {
                values[at..][..axes.len()].copy_from_slice(&end.as_slice()[axes.clone()]);
            }
            let knots = try_collect(knots[first..].iter().map(|knot| knot / frame.scales[0]))?;
            Ok(Curve::from_parts(*degree, axes.len(), knots, values))
        };
        let mut curve = part(0)?;
        curve.channels.try_reserve_exact(frame.group_count::<N>() - 1)?;
        for group in 1..frame.group_count::<N>() {
            curve.channels.push(part(group)?);
        }
        Ok(curve)
    }
}
