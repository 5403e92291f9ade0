//! The contract, checked by brute force with none of the library's mathematics.

use crate::pieces::{Limit, Piece, Point, Search, Spline, distance, line, probes, split};
use crate::script::{Mark, Sample, Setting};
use std::fmt;
use std::ops::Range;

/// Rounding allowed to a distance, in units of the largest coordinate.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// Tolerances within which the contract counts two points as the same.
const SAME_POINT: f64 = 1e-60;

/// The finest detail of a valid trace, as a share of its length and its largest coordinate.
const FINEST_DETAIL: f64 = 1e-11;

/// What a fitter has accepted.
pub struct Trace {
    pub dimension: usize,
    /// In order, and starting with the tolerance.
    pub settings: Vec<Setting>,
    pub samples: Vec<Sample>,
}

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

    /// Whether the contract promises a curve for it.
    pub fn is_valid(&self) -> bool {
        let (tolerance, angle) =
            (last!(self, Tolerance).unwrap(), last!(self, AngleTolerance).filter(|&angle| angle > 0.0));
        let is_polyline = last!(self, Input) == Some(1);
        let may_fold = last!(self, CornerAngle).is_none_or(|angle| angle <= 2.3);
        if last!(self, Method).unwrap_or(0) != 0 || (is_polyline && (angle.is_some() || !may_fold)) {
            return false;
        }
        let closing = self.samples.first().filter(|_| last!(self, Closed) == Some(1));
        let points: Vec<&Point> = self.samples.iter().chain(closing).map(|sample| &sample.point).collect();
        let largest = points
            .iter()
            .flat_map(|point| &point[..self.dimension])
            .fold(0.0, |most, value| value.abs().max(most));
        let (mut finest, mut size) = (tolerance, largest);
        for pair in points.windows(2) {
            let (step, mut first, mut change) =
                (distance(pair[0], pair[1], &(0..self.dimension)), self.dimension, 1.0_f64);
            for (dimension, tolerance) in self.channels() {
                change = change.max(distance(pair[0], pair[1], &(first..first + dimension)) / tolerance);
                first += dimension;
            }
            let moves = step > SAME_POINT * tolerance;
            finest = finest.min(if moves { step / change } else { f64::INFINITY });
            size += if moves { step } else { change * tolerance };
        }
        finest * angle.map_or(1.0, |angle| angle.min(1.0).powi(2)) >= FINEST_DETAIL * size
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

        ensure(*degree as u32 == last!(self, Degree).unwrap_or(3), "the degree is wrong")?;
        let is_c2 = last!(self, Continuity) == Some(2);
        let runs: Vec<&[f64]> = knots.chunk_by(|a, b| a == b).collect();
        for around in runs.windows(3).filter(|around| around[1].len() != *degree) {
            ensure(around[1].len() < degree - usize::from(is_c2), "rule 4: a knot is too multiple")?;
            let ratio = (around[2][0] - around[1][0]) / (around[1][0] - around[0][0]);
            ensure(
                !is_c2 || (1.0 / 16.0..=16.0).contains(&ratio),
                format!("rule 4: two spans differ {ratio} times"),
            )?;
        }
        self.check_path(&pieces, &polygon, &limits[0])?;
        self.check_speed(curve, &pieces)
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
                sides.iter().map(|side| distance(&side[0], &side[1], &limit[0].0)).fold(0.0, f64::max);
        }
        ensure(probes(pieces).all(|point| on_sides.reaches(&point, &limit)), "rule 2: the curve strays")
    }

    fn check_speed(&self, curve: &Spline, pieces: &[Piece]) -> Result<(), String> {
        let spans = curve.knots.windows(2).map(|pair| pair[1] - pair[0]).filter(|&span| span > 0.0);
        let (axes, rounding) = self.limit(0..self.dimension, 0.0);
        let (axes, still) = (&axes, rounding.max(SAME_POINT * last!(self, Tolerance).unwrap()));
        let (mut slowest, mut fastest) = (f64::INFINITY, 0.0f64);
        let moves = |piece: &Piece| piece.iter().any(|point| distance(point, &piece[0], axes) > still);
        for (piece, span) in pieces.iter().zip(spans).filter(|(piece, _)| moves(piece)) {
            let span = span / curve.degree as f64;
            for step in 0..=16 {
                let t = f64::from(step) / 16.0;
                let [before, after] = split(piece, t);
                let arm = distance(&before[curve.degree - 1], &after[1], axes);
                (slowest, fastest) =
                    (slowest.min((arm + rounding) / span), fastest.max((arm - rounding) / span));
            }
        }
        let is_sane = fastest <= 10.0 * slowest && slowest >= 1.0 / 6.0 && fastest <= 6.0;
        ensure(is_sane, format!("rule 5: the speeds run from {slowest} to {fastest}"))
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
