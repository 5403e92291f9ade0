//! Arc length and its inverse.

use super::curve::Curve;
use super::piece::Piece;
use super::roots::{Cuts, Series, solve};
use crate::{Error, ErrorKind, Result};

/// Gauss-Legendre nodes and weights on -1 to 1: the positive half of eight.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_47),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_26),
];

/// The change, in a piece's units, below which halving an interval stops: just above the rounding
/// of the sums.
const SETTLED: f64 = 32.0 * f64::EPSILON;

/// Halvings of an interval. Only beside a near cusp does it take more than three, and there the
/// error falls fourfold with each.
const MAX_DEPTH: usize = 24;

/// How far a length may pass the curve's, as a share of it: the rounding of a caller's own sum.
const LENGTH_ROUNDING: f64 = 1e-12;

/// A piece, cut where its speed is least so that a cusp's kink never lies inside an interval.
struct Ruler {
    piece: Piece,
    cuts: Cuts,
}

impl Ruler {
    fn new(curve: &Curve, span: usize) -> Self {
        let piece = curve.piece(span, curve.span_origin(span));
        let speeding = |u: f64| piece.axes().iter().map(|axis| axis.slope(u) * axis.bend(u)).sum();
        Self { cuts: Series::through(3, speeding).sign_cuts(), piece }
    }

    /// In the curve's units.
    fn length(&self, from: f64, to: f64) -> f64 {
        let stretches = self.cuts.windows(2).map(|ends| (ends[0].max(from), ends[1].min(to)));
        let lengths = stretches.filter(|(from, to)| from < to);
        let sum =
            lengths.fold(0.0, |sum, (from, to)| sum + self.refine(from, to, self.gauss(from, to), MAX_DEPTH));
        sum * self.piece.unit
    }

    fn refine(&self, from: f64, to: f64, whole: f64, depth: usize) -> f64 {
        let middle = 0.5 * (from + to);
        let (first, second) = (self.gauss(from, middle), self.gauss(middle, to));
        if depth == 0 || (first + second - whole).abs() <= SETTLED {
            return first + second;
        }
        self.refine(from, middle, first, depth - 1) + self.refine(middle, to, second, depth - 1)
    }

    fn gauss(&self, from: f64, to: f64) -> f64 {
        let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
        let speed =
            |u: f64| self.piece.axes().iter().map(|axis| axis.slope(u) * axis.slope(u)).sum::<f64>().sqrt();
        let pair =
            |(node, weight): (f64, f64)| weight * (speed(middle - half * node) + speed(middle + half * node));
        half * GAUSS.map(pair).iter().sum::<f64>()
    }
}

impl Curve {
    /// The arc length, by adaptive Gauss-Legendre quadrature to about 13 digits.
    pub fn length(&self) -> f64 {
        self.spans().fold(0.0, |sum, span| sum + Ruler::new(self, span).length(0.0, 1.0))
    }

    /// The arc length from parameter `start` to `end`; negative if `end` comes first.
    pub fn length_between(&self, start: f64, end: f64) -> Result<f64> {
        let (start, end) = (self.checked_parameter(start)?, self.checked_parameter(end)?);
        let (low, high) = (start.min(end), start.max(end));
        let spans =
            (self.span_at(low)..=self.span_at(high)).filter(|&span| self.knots[span] < self.knots[span + 1]);
        let length = spans.fold(0.0, |sum, span| {
            let ruler = Ruler::new(self, span);
            sum + ruler.length(ruler.piece.share(low), ruler.piece.share(high))
        });
        Ok(if end < start { -length } else { length })
    }

    /// The first parameter at which the arc length from the start is `length`.
    pub fn parameter_at_length(&self, length: f64) -> Result<f64> {
        if !length.is_finite() {
            return Err(Error::new(ErrorKind::NotFinite, format!("the length is {length}")));
        }
        let mut found = None;
        let walked = self.walk_lengths([length].into_iter(), |t| found = Some(t));
        match found {
            Some(t) if length >= 0.0 => Ok(t),
            None if length <= walked * (1.0 + LENGTH_ROUNDING) => Ok(self.domain().1),
            _ => {
                let message = format!("the length is {length}; it must be from 0 to {}", self.length());
                Err(Error::new(ErrorKind::OutOfRange, message))
            }
        }
    }

    /// Visits the parameter of each of the rising `lengths` that the curve reaches, and returns the
    /// length of the spans that it walked.
    pub(super) fn walk_lengths(&self, lengths: impl Iterator<Item = f64>, mut visit: impl FnMut(f64)) -> f64 {
        let (mut lengths, mut walked) = (lengths.peekable(), 0.0);
        for span in self.spans() {
            let ruler = Ruler::new(self, span);
            let span_end = walked + ruler.length(0.0, 1.0);
            while let Some(length) = lengths.next_if(|&length| length <= span_end) {
                visit(ruler.piece.parameter(solve(0.0, 1.0, |u| walked + ruler.length(0.0, u) - length)));
            }
            walked = span_end;
            if lengths.peek().is_none() {
                break;
            }
        }
        walked
    }
}
