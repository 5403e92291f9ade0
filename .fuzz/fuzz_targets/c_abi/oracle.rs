//! The contract, checked by brute force with none of the library's mathematics.

use crate::script::{EXTRA, Mark, Sample, Setting};
use std::fmt;
use std::ops::Range;

/// Rounding allowed to a distance, in units of the largest coordinate.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// What a fitter has accepted.
pub struct Trace {
    pub dimension: usize,
    /// In order, and starting with the tolerance.
    pub settings: Vec<Setting>,
    pub samples: Vec<Sample>,
}

/// A curve, with each channel's values after a control point's coordinates.
#[derive(Debug, PartialEq)]
pub struct Spline {
    pub degree: usize,
    pub knots: Vec<f64>,
    pub points: Vec<Point>,
}

pub type Point = [f64; 3 + EXTRA];

/// A cubic Bézier curve's control points.
type Piece = [Point; 4];

/// Some of a sample's values, and the distance allowed to them.
type Limit = (Range<usize>, f64);

macro_rules! last {
    ($trace:expr, $setting:ident) => {
        $trace
            .settings
            .iter()
            .rev()
            .find_map(|s| if let Setting::$setting(value) = *s { Some(value) } else { None })
    };
}

impl Trace {
    pub fn channels(&self) -> impl Iterator<Item = (usize, f64)> {
        self.settings.iter().filter_map(|setting| match *setting {
            Setting::Channel { dimension, tolerance } => Some((dimension, tolerance)),
            _ => None,
        })
    }

    pub fn width(&self) -> usize {
        self.dimension + self.channels().map(|channel| channel.0).sum::<usize>()
    }

    fn limit(&self, axes: Range<usize>, tolerance: f64) -> Limit {
        let values = self.samples.iter().flat_map(|sample| &sample.point[axes.clone()]);
        let largest = values.fold(0.0, |largest, value| value.abs().max(largest));
        (axes, tolerance * (1.0 + 1e-6) + ROUNDING * largest)
    }

    /// The point's limit, then those of the channels that do not wrap.
    fn limits(&self) -> Vec<Limit> {
        let mut limits = vec![self.limit(0..self.dimension, last!(self, Tolerance).unwrap())];
        let mut start = self.dimension;
        for (index, (dimension, tolerance)) in self.channels().enumerate() {
            if !self
                .settings
                .iter()
                .any(|s| matches!(s, Setting::Period { channel, .. } if *channel == index))
            {
                limits.push(self.limit(start..start + dimension, tolerance));
            }
            start += dimension;
        }
        limits
    }

    /// The first rule that `curve` breaks.
    pub fn check(&self, curve: &Spline) -> Result<(), String> {
        let Spline { degree, knots, points } = curve;
        let finite = knots.iter().chain(points.iter().flatten()).all(|value| value.is_finite());
        ensure(finite && knots.is_sorted() && knots.len() == points.len() + degree + 1, "not a B-spline")?;
        let (pieces, limits) = (curve.pieces(), self.limits());
        let mut on_pieces = Search::new(&pieces);
        for (index, sample) in self.samples.iter().enumerate() {
            ensure(on_pieces.reaches(&sample.point, &limits), format!("rule 1: sample {index} is too far"))?;
        }
        if last!(self, Method).unwrap_or(0) != 0 {
            return Ok(());
        }

        let mut polygon: Vec<_> = self.samples.iter().map(|sample| sample.point).collect();
        if last!(self, Closed) == Some(1) {
            polygon.push(polygon[0]);
        }
        let ends = [0, points.len() - 1].map(|end| &points[end][..self.dimension]);
        ensure(
            ends == [0, polygon.len() - 1].map(|end| &polygon[end][..self.dimension]),
            "rule 3: an end has moved",
        )?;
        // A mark on a near repeat may go to the sample that it repeats.
        let on_curve = self.limit(0..self.dimension, limits[0].1 / 8.0);
        for (index, sample) in self.samples.iter().enumerate().filter(|(_, s)| s.mark != Mark::Plain) {
            let met = on_pieces.reaches(&sample.point, std::slice::from_ref(&on_curve));
            ensure(met, format!("marked sample {index} is missed"))?;
        }

        let most = if last!(self, Continuity) == Some(2) { 1 } else { 2 };
        let mut runs = knots[4..knots.len() - 4].chunk_by(|a, b| a == b);
        ensure(runs.all(|run| run.len() <= most || run.len() == 3), "rule 4: a knot is too multiple")?;
        self.check_path(&pieces, &polygon, &limits[0])?;
        self.check_speed(curve, &pieces, &limits[0])
    }

    /// A polyline's band both ways. A smooth path is not known here, but stays within a step of the polygon.
    fn check_path(&self, pieces: &[Piece], polygon: &[Point], limit: &Limit) -> Result<(), String> {
        let sides: Vec<Piece> = polygon.windows(2).map(|side| line(&side[0], &side[1])).collect();
        let (mut on_pieces, mut on_sides) = (Search::new(pieces), Search::new(&sides));
        let mut limit = [limit.clone()];
        if last!(self, Input) == Some(1) {
            ensure(probes(&sides).all(|point| on_pieces.reaches(&point, &limit)), "rule 2: a short cut")?;
        } else {
            limit[0].1 +=
                sides.iter().map(|side| distance(&side[0], &side[3], &limit[0].0)).fold(0.0, f64::max);
        }
        ensure(probes(pieces).all(|point| on_sides.reaches(&point, &limit)), "rule 2: the curve strays")
    }

    fn check_speed(&self, curve: &Spline, pieces: &[Piece], (axes, limit): &Limit) -> Result<(), String> {
        let spans = curve.knots.windows(2).map(|pair| pair[1] - pair[0]).filter(|&span| span > 0.0);
        let rounding = limit - last!(self, Tolerance).unwrap() * (1.0 + 1e-6);
        let (mut slowest, mut fastest) = (f64::INFINITY, 0.0f64);
        for (piece, span) in pieces.iter().zip(spans) {
            for step in 0..=16 {
                let t = f64::from(step) / 16.0;
                let [before, after] = split(piece, t);
                let arm = distance(&before[2], &after[1], axes);
                (slowest, fastest) =
                    (slowest.min((arm + rounding) / span), fastest.max((arm - rounding) / span));
            }
        }
        ensure(fastest <= 10.001 * slowest, format!("rule 5: the speed ratio is {}", fastest / slowest))
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(
            out,
            "dimension {}, {:?}\npoint and channels; tangent; mark",
            self.dimension, self.settings
        )?;
        self.samples.iter().try_for_each(|Sample { point, tangent, mark }| {
            let tangent = tangent.as_ref().map(|tangent| &tangent[..self.dimension]);
            writeln!(out, "{:?}; {tangent:?}; {mark:?}", &point[..self.width()])
        })
    }
}

fn ensure(holds: bool, fault: impl Into<String>) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault.into()) }
}

impl Spline {
    /// Each control point of a piece is the blossom at the span's ends.
    fn pieces(&self) -> Vec<Piece> {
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
        let piece = |span| match degree {
            1 => line(&points[span - 1], &points[span]),
            _ => [0, 1, 2, 3].map(|late| blossom(span, late)),
        };
        spans.map(piece).collect()
    }
}

fn mix(a: &Point, b: &Point, t: f64) -> Point {
    std::array::from_fn(|axis| a[axis] * (1.0 - t) + b[axis] * t)
}

fn line(a: &Point, b: &Point) -> Piece {
    [0.0, 1.0, 2.0, 3.0].map(|thirds| mix(a, b, thirds / 3.0))
}

/// De Casteljau's algorithm.
fn split([a, b, c, d]: &Piece, t: f64) -> [Piece; 2] {
    let (ab, bc, cd) = (mix(a, b, t), mix(b, c, t), mix(c, d, t));
    let (abc, bcd) = (mix(&ab, &bc, t), mix(&bc, &cd, t));
    let point = mix(&abc, &bcd, t);
    [[*a, ab, abc, point], [point, bcd, cd, *d]]
}

fn probes(pieces: &[Piece]) -> impl Iterator<Item = Point> {
    pieces.iter().flat_map(|piece| [0.2, 0.5, 0.8].map(|t| split(piece, t)[1][0]))
}

fn distance(a: &Point, b: &Point, axes: &Range<usize>) -> f64 {
    axes.clone().fold(0.0, |sum: f64, axis| sum.hypot(a[axis] - b[axis]))
}

/// Tries every piece, starting from the one that served last.
struct Search<'a> {
    pieces: &'a [Piece],
    last: usize,
}

impl<'a> Search<'a> {
    fn new(pieces: &'a [Piece]) -> Self {
        Self { pieces, last: 0 }
    }

    /// Whether at some parameter every limit holds.
    fn reaches(&mut self, target: &Point, limits: &[Limit]) -> bool {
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
        let [a, b, c, d] = piece.each_ref().map(|point| point[axis] - target[axis]);
        a.min(b).min(c).min(d).max(-a.max(b).max(c).max(d)).max(0.0)
    };
    within(limits, outside_box)
        && (depth == 0
            || within(limits, |axis| piece[0][axis] - target[axis])
            || split(piece, 0.5).iter().any(|half| piece_reaches(half, target, limits, depth - 1)))
}
