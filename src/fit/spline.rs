//! A clamped B-spline in working units, with the place on the path that each knot corresponds to.

use super::ends::End;
use crate::certify::{Polynomial, Worst};
use crate::geometry::vector::{Vector, lerp, magnitude};
use crate::memory::{try_push, try_with_capacity};
use crate::path::{Place, Stretch};
use crate::{Error, ErrorKind, Result};
use std::iter::repeat_n;
use std::ops::Range;

/// Neighbouring spans of a C2 curve differ by at most this: the contract's 16, less room for rounding.
pub(super) const SPAN_RATIO: f64 = 15.9;

/// The ratio at which new spans are laid, so that rounding their knots cannot pass the limit.
pub(super) const GRADING: f64 = 14.0;

/// Roundings (ε times the largest value) by which a joint may move a control point of the curve before it: about
/// what computing that point has left in it.
const JOINT_ROUNDINGS: f64 = 4.0;

/// Places tried for a knot, by Newton's method. Each step squares an error that starts at a few tolerances.
const PLACING_STEPS: usize = 3;

/// Span `i` runs from knot `i` to knot `i + 1`, and is shaped by points `i - degree ..= i`.
#[derive(Default)]
pub(super) struct Spline<const N: usize> {
    pub degree: usize,
    pub knots: Vec<f64>,
    pub places: Vec<Place>,
    pub points: Vec<Vector<N>>,
    /// What the verifier found, if it has passed every span on these very knots and points.
    pub findings: Option<Worst>,
}

impl<const N: usize> Spline<N> {
    /// A spline with no span yet.
    pub fn empty(degree: usize) -> Self {
        Self { degree, ..Self::default() }
    }

    /// A spline with a knot at each of the `breaks`, the ends included, and control points `near` their knots' places.
    #[inline(never)]
    pub fn on_breaks(
        degree: usize,
        breaks: &[(f64, Place)],
        near: impl Fn(Place) -> Vector<N>,
    ) -> Result<Self> {
        let count = breaks.len() + degree - 1;
        let all = || {
            repeat_n(breaks[0], degree)
                .chain(breaks.iter().copied())
                .chain(repeat_n(breaks[breaks.len() - 1], degree))
        };
        let mut spline = Self::with_room(degree, count)?;
        spline.knots.extend(all().map(|(knot, _)| knot));
        spline.places.extend(all().map(|(_, place)| place));
        // The middle one of a control point's knots is about its Greville abscissa.
        spline.points.extend(spline.places[degree.div_ceil(2)..][..count].iter().map(|&place| near(place)));
        Ok(spline)
    }

    pub fn with_room(degree: usize, points: usize) -> Result<Self> {
        let (knots, places) =
            (try_with_capacity(points + degree + 1)?, try_with_capacity(points + degree + 1)?);
        Ok(Self { degree, knots, places, points: try_with_capacity(points)?, findings: None })
    }

    /// The last knot; 0 if there is none.
    pub fn end(&self) -> f64 {
        self.knots.last().copied().unwrap_or(0.0)
    }

    pub fn interval(&self, span: usize) -> f64 {
        self.knots[span + 1] - self.knots[span]
    }

    pub fn last_interval(&self) -> f64 {
        self.interval(self.points.len() - 1)
    }

    /// The spans from `first` on that are not empty.
    pub fn spans_from(&self, first: usize) -> impl DoubleEndedIterator<Item = usize> + '_ {
        (first.max(self.degree)..self.points.len()).filter(|&span| self.interval(span) > 0.0)
    }

    /// The spans that depend on these control points.
    pub fn spans_of(&self, points: Range<usize>) -> Range<usize> {
        points.start.max(self.degree)..(points.end + self.degree).min(self.points.len())
    }

    pub fn polynomial(&self, span: usize) -> Polynomial<N> {
        Polynomial::of_span(self.degree, &self.knots, &self.points, span)
    }

    /// The derivative of this `order` at the start (0) or the end (1).
    #[inline(never)]
    pub fn derivative_at_end(&self, order: usize, end: usize) -> Vector<N> {
        let span = [self.degree, self.points.len() - 1][end];
        self.polynomial(span).derivative_at_end(order, end) / self.interval(span).powi(order as i32)
    }

    /// Sets the control points that the `ends` decide.
    pub fn impose(&mut self, ends: &[End<N>; 2]) {
        let (degree, last) = (self.degree, self.points.len() - 1);
        debug_assert!(ends[0].constrained_points() + ends[1].constrained_points() <= last + 1);
        let first =
            ends[0].control_points(degree, [1, 2].map(|step| self.knots[degree + step] - self.knots[0]));
        let second = ends[1].control_points(degree, [0, 1].map(|step| self.knots[last - step] - self.end()));
        (0..ends[0].constrained_points()).for_each(|index| self.points[index] = first[index]);
        (0..ends[1].constrained_points()).for_each(|index| self.points[last - index] = second[index]);
    }

    /// Appends a spline that starts at this one's last knot and point, with `smoothness` derivatives in
    /// common. Returns the span that its first has become.
    #[inline(never)]
    pub fn append(
        &mut self,
        knots: &[f64],
        places: &[Place],
        points: &[Vector<N>],
        smoothness: usize,
    ) -> Result<usize> {
        let degree = self.degree;
        self.findings = None;
        self.knots.try_reserve(knots.len())?;
        self.places.try_reserve(knots.len())?;
        self.points.try_reserve(points.len())?;
        if self.points.is_empty() {
            self.knots.extend_from_slice(knots);
            self.places.extend_from_slice(places);
            self.points.extend_from_slice(points);
            return Ok(degree);
        }
        debug_assert!(smoothness <= 2 && knots[0] == self.end());
        // For each derivative in common the knot can be removed once, and a point goes with it.
        let last = self.points.len() - 1;
        if smoothness == 2 {
            self.points[last - 1] = self.point_across_joint(knots, points);
        }
        self.points.truncate(last + usize::from(smoothness == 0));
        self.points.extend_from_slice(&points[smoothness.max(1)..]);
        let span = last + degree - smoothness;
        self.knots.truncate(span);
        self.places.truncate(span);
        self.knots.extend_from_slice(&knots[degree..]);
        self.places.extend_from_slice(&places[degree..]);
        Ok(span)
    }

    /// What the last point but one becomes at a C2 joint J with the spline on these `knots` and `points`: from the
    /// blossom f(.., t, J, J) to f(.., t, J, next knot). It lies on the extension of a leg on either side.
    fn point_across_joint(&self, knots: &[f64], points: &[Vector<N>]) -> Vector<N> {
        let (last, joint) = (self.points.len() - 1, self.end());
        let (before, own) = (self.points[last - 2], self.points[last - 1]);
        let reach = (knots[self.degree + 1] - joint) / (joint - self.knots[last - 1]);
        let reach_back = (joint - self.knots[last]) / (knots[self.degree + 2] - joint);
        // The reaches are those extensions in lengths of their legs, and multiply the legs' rounding. Where spans are
        // less alike than grading allows, the `other` side's serves, if this spline's point is then `moved` by no
        // more than rounding: it is not verified again.
        let other = points[1] + (points[1] - points[2]) * reach_back;
        let moved = lerp(before, other, 1.0 / (1.0 + reach)) - own;
        let is_rounding =
            magnitude(moved.as_slice()) <= JOINT_ROUNDINGS * f64::EPSILON * magnitude(own.as_slice());
        if reach > SPAN_RATIO && is_rounding { other } else { own + (own - before) * reach }
    }

    /// The same curve with more `knots`, which rise and lie inside spans (Boehm's algorithm). They take
    /// their span's first place, so the result is not to be verified.
    fn with_knots(&self, knots: &[f64]) -> Result<Self> {
        let (degree, mut copied) = (self.degree, 0);
        let mut more = Self::with_room(degree, self.points.len() + knots.len())?;
        // The new spline reaches only just past the latest knot, so that an insertion moves little.
        let mut copy_to = |more: &mut Self, end: usize| {
            more.knots.extend_from_slice(&self.knots[copied..end]);
            more.places.extend_from_slice(&self.places[copied..end]);
            more.points
                .extend_from_slice(&self.points[copied.min(self.points.len())..end.min(self.points.len())]);
            copied = end;
        };
        for (inserted, &knot) in knots.iter().enumerate() {
            let old_span = self.knots.partition_point(|&other| other <= knot) - 1;
            copy_to(&mut more, old_span + degree + 1);
            let span = old_span + inserted;
            more.points.insert(span, more.points[span]);
            for index in (span + 1 - degree..=span).rev() {
                let share = (knot - more.knots[index]) / (more.knots[index + degree] - more.knots[index]);
                more.points[index] = lerp(more.points[index - 1], more.points[index], share);
            }
            more.knots.insert(span + 1, knot);
            more.places.insert(span + 1, more.places[span]);
        }
        copy_to(&mut more, self.knots.len());
        Ok(more)
    }

    /// Moves the place of a simple inner knot to where the path passes the spline's point there.
    pub fn place_knot(&mut self, path: &Stretch, knot: usize) {
        let (span, [low, high]) =
            (self.polynomial(knot), [knot - 1, knot + 1].map(|knot| self.places[knot].along));
        let (knot_point, mut place) = (span.at(0.0).0, self.places[knot]);
        let mut best = (f64::INFINITY, place);
        for _ in 0..PLACING_STEPS {
            let (point, slope) = path.at::<N>(place);
            let residual = knot_point - (point - span.origin);
            if residual.norm_squared() < best.0 {
                best = (residual.norm_squared(), place);
            }
            let step = residual.dot(&slope) / slope.norm_squared();
            // A step of ε^¼ tolerances changes a distance only in its eighth digit.
            if step.is_nan()
                || step * step * slope.norm_squared() <= f64::EPSILON.sqrt() * path.frame.tolerance.powi(2)
            {
                break;
            }
            place = path.locate((place.along + step).max(low).min(high), place.gap);
        }
        self.places[knot] = best.1;
    }

    /// The same curve with its [`grading_knots`](Self::grading_knots); `None` if it needs none.
    pub fn graded(&self, beside: [f64; 2]) -> Result<Option<Self>> {
        let knots = self.grading_knots(beside)?;
        (!knots.is_empty()).then(|| self.with_knots(&knots)).transpose()
    }

    /// The knots to add so that neighbouring spans differ by at most [`SPAN_RATIO`], except across a
    /// corner. `beside` are the spans before the first and after the last, infinite if there is none.
    fn grading_knots(&self, beside: [f64; 2]) -> Result<Vec<f64>> {
        // Each distinct knot, and whether it is a corner, across which spans need not be alike.
        let mut breaks = try_with_capacity(self.knots.len())?;
        breaks.extend(self.knots.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() == self.degree)));
        let mut added = Vec::new();
        // One pass forwards and one backwards, each of which splits the spans that are too long for the one before.
        for mut previous in beside {
            let mut graded: Vec<(f64, bool)> = try_with_capacity(breaks.len())?;
            for &(knot, is_corner) in &breaks {
                if let Some(&(mut start, after_corner)) = graded.last() {
                    previous = if after_corner { f64::INFINITY } else { previous };
                    // Each round makes the next span several times longer, or ends.
                    while (knot - start).abs() > SPAN_RATIO * previous {
                        let next = start
                            + (GRADING * previous).min(0.5 * (knot - start).abs()).copysign(knot - start);
                        if next == start {
                            let cause = "the spans beside a joint or the seam are too unlike for C2; loosen the tolerance";
                            return Err(Error::new(ErrorKind::CannotFit, cause));
                        }
                        try_push(&mut graded, (next, false))?;
                        try_push(&mut added, next)?;
                        (start, previous) = (next, (next - start).abs());
                    }
                    previous = (knot - start).abs();
                }
                try_push(&mut graded, (knot, is_corner))?;
            }
            graded.reverse();
            breaks = graded;
        }
        added.sort_unstable_by(f64::total_cmp);
        Ok(added)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The parabola (t, t²) on these breaks.
    fn parabola(breaks: &[f64]) -> Spline<2> {
        let breaks: Vec<_> = breaks.iter().map(|&knot| (knot, Place::default())).collect();
        let mut spline = Spline::on_breaks(3, &breaks, |_| Vector::zeros()).unwrap();
        for (point, knots) in spline.points.iter_mut().zip(spline.knots[1..].windows(3)) {
            let [a, b, c] = [knots[0], knots[1], knots[2]];
            *point = Vector::from([a + b + c, a * b + b * c + c * a]) / 3.0;
        }
        spline
    }

    fn assert_same(spline: &Spline<2>, expected: &Spline<2>) {
        assert_eq!(spline.knots, expected.knots);
        assert!(spline.points.iter().zip(&expected.points).all(|(a, b)| (a - b).norm() < 1e-13));
    }

    #[test]
    fn a_c2_joint_and_new_knots_leave_a_parabola_as_it_is() {
        let (mut joined, next) = (parabola(&[0.0, 0.5, 2.0]), parabola(&[2.0, 2.25, 4.0]));
        assert_eq!(joined.append(&next.knots, &next.places, &next.points, 2).unwrap(), 5);
        assert_same(&joined, &parabola(&[0.0, 0.5, 2.0, 2.25, 4.0]));
        let more = joined.with_knots(&[0.1, 0.2, 3.0]).unwrap();
        assert_same(&more, &parabola(&[0.0, 0.1, 0.2, 0.5, 2.0, 2.25, 3.0, 4.0]));
    }

    #[test]
    fn grading_evens_out_spans_on_both_sides_of_a_short_one() {
        let spline = parabola(&[0.0, 1.0, 1.000_001, 1.5, 900.0]);
        let graded = spline.graded([1e-3, f64::INFINITY]).unwrap().unwrap();
        let spans: Vec<f64> =
            [1e-3].into_iter().chain(graded.spans_from(0).map(|span| graded.interval(span))).collect();
        assert!(
            spans.len() < 22
                && spans.windows(2).all(|pair| pair[0].max(pair[1]) <= 16.0 * pair[0].min(pair[1]))
        );
    }

    #[test]
    fn grading_towards_a_span_that_is_lost_in_the_knots_rounding_fails_at_once() {
        let failure = parabola(&[0.0, 1.0]).graded([f64::INFINITY, 1e-20]).err().unwrap();
        assert_eq!(failure.kind(), ErrorKind::CannotFit);
    }
}
