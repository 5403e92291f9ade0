//! A curve as Bézier pieces, and a brute-force search for a place on it that is near enough.

use crate::script::EXTRA;
use std::ops::{Deref, Range};

/// A curve, with each channel's values after a control point's coordinates.
#[derive(Debug, PartialEq)]
pub struct Spline {
    pub degree: usize,
    pub knots: Vec<f64>,
    pub points: Vec<Point>,
}

pub type Point = [f64; 3 + EXTRA];

/// A Bézier curve of degree up to 5.
#[derive(Clone, Copy)]
pub struct Piece {
    points: [Point; 6],
    degree: usize,
}

impl Deref for Piece {
    type Target = [Point];
    fn deref(&self) -> &[Point] {
        &self.points[..=self.degree]
    }
}

/// Some of a sample's values, and the distance allowed to them.
pub type Limit = (Range<usize>, f64);

impl Spline {
    /// Each control point of a piece is the blossom at the span's ends.
    pub fn pieces(&self) -> Vec<Piece> {
        let Self { degree, knots, points } = self;
        let blossom = |span: usize, late: usize| {
            let mut row = points[span - degree..=span].to_vec();
            for level in 1..=*degree {
                let t = knots[span + usize::from(level <= late)];
                let mixed = row.windows(2).enumerate().map(|(i, pair)| {
                    let (low, high) = (knots[span - degree + level + i], knots[span + 1 + i]);
                    mix(&pair[0], &pair[1], (t - low) / (high - low))
                });
                row = mixed.collect();
            }
            row.remove(0)
        };
        let spans = (*degree..points.len()).filter(|&span| knots[span] < knots[span + 1]);
        let piece = |span| Piece { points: std::array::from_fn(|late| blossom(span, late)), degree: *degree };
        spans.map(piece).collect()
    }
}

fn mix(a: &Point, b: &Point, t: f64) -> Point {
    std::array::from_fn(|axis| a[axis] * (1.0 - t) + b[axis] * t)
}

pub fn line(a: &Point, b: &Point) -> Piece {
    Piece { points: [*a, *b, *b, *b, *b, *b], degree: 1 }
}

/// De Casteljau's algorithm.
pub fn split(piece: &Piece, t: f64) -> [Piece; 2] {
    let (mut before, mut after) = (*piece, *piece);
    for level in 1..=piece.degree {
        for index in 0..=piece.degree - level {
            after.points[index] = mix(&after[index], &after[index + 1], t);
        }
        before.points[level] = after[0];
    }
    [before, after]
}

pub fn probes(pieces: &[Piece]) -> impl Iterator<Item = Point> {
    pieces.iter().flat_map(|piece| [0.2, 0.5, 0.8].map(|t| split(piece, t)[1][0]))
}

pub fn distance(a: &Point, b: &Point, axes: &Range<usize>) -> f64 {
    axes.clone().fold(0.0, |sum: f64, axis| sum.hypot(a[axis] - b[axis]))
}

/// Tries every piece, starting from the one that served last.
pub struct Search<'a> {
    pieces: &'a [Piece],
    last: usize,
}

impl<'a> Search<'a> {
    pub fn new(pieces: &'a [Piece]) -> Self {
        Self { pieces, last: 0 }
    }

    /// Whether at some parameter every limit holds.
    pub fn reaches(&mut self, target: &Point, limits: &[Limit]) -> bool {
        let mut order = (self.last..self.pieces.len()).chain(0..self.last);
        let found =
            order.find(|&index| piece_reaches(&self.pieces[index], target, limits, f64::MANTISSA_DIGITS));
        found.inspect(|&index| self.last = index).is_some()
    }
}

fn within(limits: &[Limit], gap: impl Fn(usize) -> f64) -> bool {
    limits
        .iter()
        .all(|(axes, limit)| axes.clone().map(|axis| (gap(axis) / limit).powi(2)).sum::<f64>() <= 1.0)
}

/// Halves the piece for as long as its box is near enough.
fn piece_reaches(piece: &Piece, target: &Point, limits: &[Limit], depth: u32) -> bool {
    let outside_box = |axis: usize| {
        let offsets = piece.iter().map(|point| point[axis] - target[axis]);
        let (least, most) =
            offsets.fold((f64::MAX, f64::MIN), |(least, most), offset| (offset.min(least), offset.max(most)));
        least.max(-most).max(0.0)
    };
    within(limits, outside_box)
        && (depth == 0
            || within(limits, |axis| piece[0][axis] - target[axis])
            || split(piece, 0.5).iter().any(|half| piece_reaches(half, target, limits, depth - 1)))
}
