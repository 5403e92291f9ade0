//! The nearest point of a curve, and the side on which a point lies.

use super::curve::Curve;
use super::validate;
use crate::Result;
use crate::geometry::minima::{distance_at, distance_minima};
use crate::geometry::roots::solve;
use crate::geometry::segment::lerp;
use crate::geometry::vector::{Vector, direction, length, length_of, padded};

/// A distance that counts as none, as a share of the largest coordinate: the rounding of a point
/// evaluated on the curve, and of the search for it.
pub(super) const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// The speed, in span sizes over the span, and the sine below which a direction says nothing: about
/// the accuracy to which a cusp can be located.
const MIN_DIRECTION: f64 = 1e-7;

/// How far from a cusp its two branches are compared, as a share of its span's size: close enough
/// to be local, far enough for them to have parted by much more than rounding.
const PROBE_RADIUS: f64 = 1e-3;

/// The point of a curve that is nearest to a given one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// Where it is on the curve.
    pub parameter: f64,
    /// How far it is from the given point.
    pub distance: f64,
}

/// Where a point lies, facing along a planar curve with x to the right and y upwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Side {
    /// To the left: the inside of an anticlockwise loop.
    Left,
    /// To the right.
    Right,
    /// On the curve to within rounding, or straight ahead of an open end.
    On,
}

impl Curve {
    /// The nearest point of the whole curve. Every local minimum of the distance is found, on each
    /// span that is close enough to matter; the time grows with the number of spans.
    pub fn nearest(&self, point: &[f64]) -> Result<Nearest> {
        validate::argument(point, self.dimension, "the point")?;
        let gap = |span: usize| {
            length_of((0..self.dimension).map(move |axis| {
                let values = &self.span_values(span, axis)[..=self.degree];
                let (low, high) =
                    values.iter().fold((values[0], values[0]), |(low, high), &v| (low.min(v), high.max(v)));
                point[axis] - point[axis].clamp(low, high)
            }))
        };
        let gaps = self.spans().map(|span| (gap(span), span));
        let closest = gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(self.degree, |(_, span)| span);
        let first_guess = self.piece(closest, point);
        // Generous by rounding, so that the span which set it is never passed over.
        let mut bound = (distance_at(&first_guess.axes, 0.5) + ROUNDING) * first_guess.unit;
        let mut best = Nearest { parameter: self.domain().0, distance: f64::INFINITY };
        let (mut falling, mut spans) = (true, self.spans().peekable());
        while let Some(span) = spans.next() {
            let piece = self.piece(span, point);
            let mut visit = |u: f64| {
                let distance = distance_at(&piece.axes, u) * piece.unit;
                if distance < best.distance {
                    best = Nearest { parameter: piece.parameter(u), distance };
                }
            };
            falling = distance_minima(&piece.axes, &piece.axes.derivative(), falling, &mut visit);
            let mut last_of_run = spans.peek().is_none();
            while spans.next_if(|&next| gap(next) > bound).is_some() {
                last_of_run = true;
            }
            if falling && last_of_run {
                visit(1.0);
            }
            falling |= last_of_run;
            bound = bound.min(best.distance);
        }
        Ok(best)
    }

    /// The side of a planar curve on which `point` lies, judged at the nearest point. Corners and
    /// cusps are judged by both their branches, and an open end by its tangent.
    pub fn side(&self, point: &[f64]) -> Result<Side> {
        validate::planar(self, "a side")?;
        let Nearest { parameter, distance } = self.nearest(point)?;
        let rounding = ROUNDING * self.magnitude();
        if distance <= rounding {
            return Ok(Side::On);
        }
        let foot = self.planar_point(parameter);
        let towards = direction(padded(point) - foot);
        let (start, end) = self.domain();
        let at_seam = self.is_closed() && (parameter == start || parameter == end);
        let (arrive, leave) = if at_seam { (end, start) } else { (parameter, parameter) };
        let span_before = self.knots.partition_point(|&knot| knot < arrive).max(self.degree + 1) - 1;
        let headings = [self.heading(span_before, arrive), self.heading(self.span_at(leave), leave)];
        let leftwards = match headings {
            [Some(a), Some(b)] if a.perp(&b).abs() > MIN_DIRECTION || a.dot(&b) > 0.0 => {
                let lean = a.perp(&towards) + b.perp(&towards);
                if a == b && lean.abs() * distance <= rounding + ROUNDING * distance { 0.0 } else { lean }
            }
            _ => {
                let span = self.span_at(leave);
                let radius = PROBE_RADIUS * self.piece(span, foot.as_slice()).unit + rounding / PROBE_RADIUS;
                match (self.probe(arrive, start, radius), self.probe(leave, end, radius)) {
                    // The point is outside the wedge of the branches: on the right of a left turn.
                    (Some(back), Some(ahead)) if back.dot(&ahead) > 0.0 => back.perp(&ahead),
                    (back, ahead) => {
                        ahead.map_or(0.0, |ahead| ahead.perp(&towards))
                            - back.map_or(0.0, |back| back.perp(&towards))
                    }
                }
            }
        };
        Ok(match leftwards {
            0.0 => Side::On,
            ..0.0 => Side::Right,
            _ => Side::Left,
        })
    }

    /// Whether the ends meet, declared as a seam or not.
    pub(super) fn is_closed(&self) -> bool {
        let (first, last) = (self.control_point(0), self.control_point(self.control_point_count() - 1));
        length_of(first.iter().zip(last).map(|(a, b)| a - b)) <= validate::SEAM_ROUNDING * self.magnitude()
    }

    pub(super) fn planar_point(&self, t: f64) -> Vector<2> {
        let mut point = [0.0; 2];
        self.evaluate_span(self.span_at(t), t, &mut point);
        point.into()
    }

    /// The unit tangent, unless the curve all but stands still.
    fn heading(&self, span: usize, t: f64) -> Option<Vector<2>> {
        let mut values = [0.0; 4];
        self.evaluate_span(span, t, &mut values);
        let (piece, velocity) = (self.piece(span, self.span_origin(span)), padded(&values[2..]));
        let acting_width = self.knots[span + self.degree] - self.knots[span + 1 - self.degree];
        (length(velocity) * acting_width > MIN_DIRECTION * piece.unit).then(|| direction(velocity))
    }

    /// The direction to where the curve first gets `radius` from its point at `from`, on the way to `to`.
    fn probe(&self, from: f64, to: f64, radius: f64) -> Option<Vector<2>> {
        let (foot, at) = (self.planar_point(from), |share: f64| self.planar_point(lerp(from, to, share)));
        let beyond = |share: f64| length(at(share) - foot) - radius;
        let mut doublings =
            std::iter::successors(Some(f64::EPSILON), |share| (*share < 1.0).then_some(2.0 * share));
        let outside = doublings.find(|&share| beyond(share) > 0.0)?;
        Some(direction(at(solve(0.5 * outside, outside, &beyond)) - foot))
    }
}
