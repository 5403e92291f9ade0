//! Points along a curve, returned as the polyline through them.

use super::curve::Curve;
use super::piece::{Axes, Piece};
use crate::geometry::bezier::{Bezier, MAX_ORDER};
use crate::geometry::segment::{distance_to_segment, lerp};
use crate::geometry::vector::Vector;
use crate::memory::{try_copy, try_push, try_with_capacity};
use crate::options::{MAX_WIDTH, checked_tolerance};
use crate::{Error, ErrorKind, Result};

/// Points from one table of forward differences. Each addition rounds, so a longer run would drift
/// by more than a few units in the last place.
const TABLE_RUN: usize = 32;

/// The least chord tolerance, as a share of the largest coordinate: the points' own rounding.
const CHORD_ROUNDING: f64 = 64.0 * f64::EPSILON;

/// The most equal parts made in one step. A stretch that needs more is halved, as its bend may be uneven.
const MAX_PARTS: f64 = 8.0;

/// Steps of subdivision. Each divides the deviation by about four, so the least tolerance takes 25.
const MAX_DEPTH: usize = 48;

impl Curve {
    /// `count` points, at least 2, at even steps of the parameter from end to end, by forward
    /// differences.
    ///
    /// The result is a curve of degree 1: its [`control_points`](Self::control_points) are the
    /// points, its [`short_knots`](Self::short_knots) their parameters, and its channels hold the
    /// channels' values there.
    pub fn points_by_parameter(&self, count: usize) -> Result<Curve> {
        let (start, end) = self.domain();
        let mut parameters = room_for(count)?;
        parameters.extend((0..count).map(|index| lerp(start, end, index as f64 / (count - 1) as f64)));
        self.polyline(parameters, Curve::difference_tables)
    }

    /// `count` points, at least 2, at even steps of arc length from end to end, in the form of
    /// [`points_by_parameter`](Self::points_by_parameter).
    pub fn points_by_length(&self, count: usize) -> Result<Curve> {
        let (mut parameters, length) = (room_for(count)?, self.length());
        if length == 0.0 {
            return self.points_by_parameter(count);
        }
        let lengths = (0..count - 1).map(|index| length * (index as f64 / (count - 1) as f64));
        self.walk_lengths(lengths, |t| parameters.push(t));
        parameters.resize(count, self.domain().1);
        self.polyline(parameters, Curve::evaluate_each)
    }

    /// Points whose chords stay within `tolerance` of the curve, both ways, by subdivision, in the
    /// form of [`points_by_parameter`](Self::points_by_parameter). Every knot is among them.
    pub fn points_by_chord(&self, tolerance: f64) -> Result<Curve> {
        let least = CHORD_ROUNDING * self.magnitude();
        if checked_tolerance(tolerance)? < least {
            let message =
                format_args!("the tolerance is {tolerance:e}; the coordinates' rounding needs {least:.1e}");
            return Err(Error::new(ErrorKind::BelowRounding, message));
        }
        let mut parameters = try_copy(&[self.domain().0])?;
        for span in self.spans() {
            let piece = self.piece(span, self.span_origin(span));
            subdivide(&piece, (0.0, 1.0), tolerance / piece.unit, MAX_DEPTH, &mut parameters)?;
        }
        parameters.dedup();
        self.polyline(parameters, Curve::evaluate_each)
    }

    fn polyline(&self, mut parameters: Vec<f64>, fill: fn(&Curve, &[f64], &mut [f64])) -> Result<Curve> {
        let (count, (start, end)) = (parameters.len(), self.domain());
        if !parameters.is_sorted_by(|a, b| a < b) {
            let message =
                format_args!("the parameter from {start} to {end} is too coarse for {count} such points");
            return Err(Error::new(ErrorKind::OutOfRange, message));
        }
        parameters.try_reserve_exact(2)?;
        parameters.insert(0, start);
        parameters.push(end);
        let through = |curve: &Curve| -> Result<Curve> {
            let (dimension, last) = (curve.dimension, curve.control_point_count() - 1);
            let mut points = try_with_capacity(count.saturating_mul(dimension))?;
            points.extend(curve.control_point(0));
            points.resize((count - 1) * dimension, 0.0);
            fill(curve, &parameters[2..count], &mut points[dimension..]);
            points.extend(curve.control_point(last));
            let seam = self.seam.map(|_| 0);
            Ok(Curve { seam, ..Curve::from_parts(1, dimension, try_copy(&parameters)?, points) })
        };
        Ok(Curve { channels: self.map_channels(&through)?, ..through(self)? })
    }

    fn evaluate_each(&self, parameters: &[f64], points: &mut [f64]) {
        for (&t, point) in parameters.iter().zip(points.chunks_exact_mut(self.dimension)) {
            self.evaluate_span(self.span_at(t), t, point);
        }
    }

    /// The points at evenly spaced `parameters`, for `degree` additions a coordinate.
    fn difference_tables(&self, mut parameters: &[f64], points: &mut [f64]) {
        let mut points = points.chunks_exact_mut(self.dimension);
        while let Some(&first) = parameters.first() {
            let span = self.span_at(first);
            let (origin, piece) = (self.span_origin(span), self.piece(span, self.span_origin(span)));
            let count = parameters.iter().take(TABLE_RUN).take_while(|&&t| t <= piece.end).count();
            let u = piece.share(first);
            let step = (piece.share(parameters[count - 1]) - u) / (count - 1).max(1) as f64;
            let mut tables = [[0.0; MAX_ORDER]; MAX_WIDTH];
            for (table, axis) in tables.iter_mut().zip(&*piece.axes) {
                *table = forward_differences(axis, u, step);
            }
            for point in points.by_ref().take(count) {
                for ((value, base), table) in point.iter_mut().zip(origin).zip(&mut tables) {
                    *value = base + table[0] * piece.unit;
                    (1..MAX_ORDER).for_each(|order| table[order - 1] += table[order]);
                }
            }
            parameters = &parameters[count..];
        }
    }
}

/// A piece's value at `u` and its forward differences of each order, over steps of `step`. They come
/// from its Taylor terms, since differences of close values would have few digits left.
fn forward_differences(axis: &Bezier<f64>, u: f64, step: f64) -> [f64; MAX_ORDER] {
    let (mut differences, mut derivative) = ([0.0; MAX_ORDER], *axis);
    // The differences at 0 of (step · x)^power / power!, over whole steps of x.
    let mut term = [0.0; MAX_ORDER];
    term[0] = 1.0;
    for power in 0..=axis.degree() {
        let value = derivative.point(u);
        differences.iter_mut().zip(term).for_each(|(difference, term)| *difference += value * term);
        derivative = derivative.derivative();
        // Leibniz's rule for differences, with one more factor x.
        term = std::array::from_fn(|order| match order {
            0 => 0.0,
            _ => (term[order - 1] + term[order]) * order as f64 * step / (power + 1) as f64,
        });
    }
    differences
}

fn room_for(count: usize) -> Result<Vec<f64>> {
    if count < 2 {
        return Err(Error::new(
            ErrorKind::OutOfRange,
            format_args!("the count is {count}; the ends alone are 2"),
        ));
    }
    try_with_capacity(count.saturating_add(2))
}

/// Adds the parameter at the end of each chord of the stretch.
fn subdivide(
    piece: &Piece,
    stretch: (f64, f64),
    tolerance: f64,
    depth: usize,
    ends: &mut Vec<f64>,
) -> Result<()> {
    let (from, to) = stretch;
    let excess = chord_deviation(&piece.axes.part(from, to)) / tolerance;
    if excess <= 1.0 || depth == 0 {
        return try_push(ends, piece.parameter(to));
    }
    let needed = libm::ceil(excess.sqrt());
    let parts = if needed > MAX_PARTS { 2.0 } else { needed.max(2.0) };
    let cut = |index: usize| lerp(from, to, index as f64 / parts);
    (0..parts as usize)
        .try_for_each(|index| subdivide(piece, (cut(index), cut(index + 1)), tolerance, depth - 1, ends))
}

/// A bound on the distance from a piece to its chord. Distance to a segment is convex, and the two
/// end points, which are on it, weigh at least 2 / 2^degree together.
fn chord_deviation(axes: &Axes) -> f64 {
    let degree = axes[0].degree();
    let point = |index: usize| {
        let mut point = Vector::<MAX_WIDTH>::zeros();
        for (value, axis) in point.as_mut_slice().iter_mut().zip(&**axes) {
            *value = axis.points()[index] - axis.start();
        }
        point
    };
    let distances =
        (1..degree).map(|inner| distance_to_segment(point(inner), Vector::zeros(), point(degree)));
    (1.0 - 2.0 / f64::from(1 << degree)) * distances.fold(0.0, f64::max)
}
