//! Arc length and its inverse.

use super::curve::Curve;
use super::piece::{Axes, Piece};
use crate::geometry::chebyshev::{Cuts, sign_cuts};
use crate::geometry::quadrature::integrate;
use crate::geometry::roots::solve;
use crate::geometry::vector::length_of;
use crate::{Error, ErrorKind, Result};

/// The accuracy of one interval's length, in a piece's units: just above the rounding of the sums.
const ACCURACY: f64 = 32.0 * f64::EPSILON;

/// How far a length may pass the curve's, as a share of it: the rounding of a caller's own sum.
const LENGTH_ROUNDING: f64 = 1e-12;

/// A piece, cut where its speed is least so that a cusp's kink never lies inside an interval.
struct MeasuredPiece {
    piece: Piece,
    velocity: Axes,
    cuts: Cuts,
}

impl MeasuredPiece {
    fn new(curve: &Curve, span: usize) -> Self {
        let piece = curve.piece(span, curve.span_origin(span));
        let velocity = piece.axes.derivative();
        let acceleration = velocity.derivative();
        let speeding =
            |u: f64| velocity.iter().zip(&*acceleration).map(|(a, b)| a.point(u) * b.point(u)).sum();
        let cuts = sign_cuts(velocity[0].degree() + acceleration[0].degree(), &speeding);
        Self { piece, velocity, cuts }
    }

    /// In the curve's units.
    #[inline(never)]
    fn length(&self, from: f64, to: f64) -> f64 {
        let speed = |u: f64| length_of(self.velocity.iter().map(|axis| axis.point(u)));
        let stretches = self.cuts.windows(2).map(|ends| (ends[0].max(from), ends[1].min(to)));
        let lengths = stretches.filter(|(from, to)| from < to);
        lengths.fold(0.0, |sum, (from, to)| sum + integrate(&speed, from, to, ACCURACY)) * self.piece.unit
    }
}

impl Curve {
    /// The arc length, by adaptive Gauss-Legendre quadrature to about 13 digits.
    pub fn length(&self) -> f64 {
        self.spans().fold(0.0, |sum, span| sum + MeasuredPiece::new(self, span).length(0.0, 1.0))
    }

    /// The arc length from parameter `start` to `end`; negative if `end` comes first.
    pub fn length_between(&self, start: f64, end: f64) -> Result<f64> {
        let (start, end) = (self.checked_parameter(start)?, self.checked_parameter(end)?);
        let (low, high) = (start.min(end), start.max(end));
        let spans =
            (self.span_at(low)..=self.span_at(high)).filter(|&span| self.knots[span] < self.knots[span + 1]);
        let length = spans.fold(0.0, |sum, span| {
            let measured = MeasuredPiece::new(self, span);
            sum + measured.length(measured.piece.share(low), measured.piece.share(high))
        });
        Ok(if end < start { -length } else { length })
    }

    /// The first parameter at which the arc length from the start is `length`.
    pub fn parameter_at_length(&self, length: f64) -> Result<f64> {
        if !length.is_finite() {
            return Err(Error::new(ErrorKind::NotFinite, format_args!("the length is {length}")));
        }
        let mut found = None;
        let walked = self.walk_lengths([length].into_iter(), |t| found = Some(t));
        match found {
            Some(t) if length >= 0.0 => Ok(t),
            None if length <= walked * (1.0 + LENGTH_ROUNDING) => Ok(self.domain().1),
            _ => {
                let message = format_args!("the length is {length}; it must be from 0 to {}", self.length());
                Err(Error::new(ErrorKind::OutOfRange, message))
            }
        }
    }

    /// Visits the parameter of each of the rising `lengths` that the curve reaches, and returns the
    /// length of the spans that it walked.
    pub(super) fn walk_lengths(&self, lengths: impl Iterator<Item = f64>, mut visit: impl FnMut(f64)) -> f64 {
        let (mut lengths, mut walked) = (lengths.peekable(), 0.0);
        for span in self.spans() {
            let measured = MeasuredPiece::new(self, span);
            let span_end = walked + measured.length(0.0, 1.0);
            while let Some(length) = lengths.next_if(|&length| length <= span_end) {
                visit(
                    measured.piece.parameter(solve(0.0, 1.0, &|u| walked + measured.length(0.0, u) - length)),
                );
            }
            walked = span_end;
            if lengths.peek().is_none() {
                break;
            }
        }
        walked
    }
}
