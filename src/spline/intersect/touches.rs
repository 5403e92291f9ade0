//! Where two arcs touch.
//!
//! Two arcs are closest at an end of one, at a crossing, or where they are parallel. The last two
//! are zeros and extremes of the height of one arc above the other. That is a smooth function
//! whether they cross, graze or coincide, so a few Chebyshev series resolve it to rounding where
//! subdividing the arcs themselves would never end.

use super::arcs::{Arc, SPECK};
use crate::Result;
use crate::geometry::bezier::Bezier;
use crate::geometry::chebyshev::{MAX_DEGREE, Series, monotone_cuts};
use crate::geometry::roots::solve;
use crate::geometry::segment::lerp;
use crate::geometry::vector::{Vector, direction};
use crate::memory::{try_copy, try_push};
use crate::spline::nearest::ROUNDING;

/// Series tried for one stretch. The hardest, which ends at a cusp, takes two for each of 35 halvings.
const MAX_SERIES: usize = 256;

/// How many times its tail a series' error is taken to be, and its derivative's (which grows with
/// the square of the degree).
const ERROR_TAILS: f64 = 4.0;
const SLOPE_ERROR_TAILS: f64 = ERROR_TAILS * (MAX_DEGREE * MAX_DEGREE) as f64;

/// The largest sine that counts as parallel, however few digits the arcs have.
const MAX_ROUNDING_SINE: f64 = 1e-3;

/// The same, however wide the gap between them: about 3°.
const MAX_GAP_SINE: f64 = 0.05;

/// Why a pair of points was looked at.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    /// One is end `end` (0 or 1) of arc `arc` (0 or 1).
    End { arc: usize, end: usize },
    /// The height is zero or extreme, or a series starts.
    Station,
    /// The arcs part by more than the reach.
    Fringe,
}

/// A point of the first arc, with its nearest on the second or the other way round.
#[derive(Clone, Copy)]
pub(super) struct Touch {
    /// On each arc, from 0 to 1.
    pub at: [f64; 2],
    pub distance: f64,
    pub cause: Cause,
}

impl Touch {
    /// The sine of the angle between the arcs, if it is small enough for them to count as parallel.
    pub fn parallel_sine(&self, arcs: [&Arc; 2]) -> Option<f64> {
        let tangents = [0, 1].map(|arc| arcs[arc].tangent(self.at[arc]));
        // Rounding moves a point of tangency by its square root, and the angle there likewise.
        // A point of rest of a higher order moves by that root.
        let root = arcs[0].order_of_rest(self.at[0]).max(arcs[1].order_of_rest(self.at[1])).max(2);
        let rounding = ROUNDING / arcs[0].size().max(arcs[1].size());
        let blur = libm::pow(rounding, 1.0 / root as f64).min(MAX_ROUNDING_SINE);
        // Across a gap, the height's extreme lies up to the gap's width beside the closest points.
        let curvature = arcs[0].curvature(self.at[0]) + arcs[1].curvature(self.at[1]);
        let skew = (2.0 * self.distance * curvature).min(MAX_GAP_SINE);
        let sine = tangents[0].perp(&tangents[1]).abs();
        (!tangents.contains(&Vector::zeros()) && self.cause != Cause::Fringe && sine <= blur + skew)
            .then_some(sine)
    }
}

/// Pairs of points in order along the first arc. The arcs stay within `reach` between two
/// neighbours that are both within it, and nowhere come within it unseen.
pub(super) fn touches(arcs: [&Arc; 2], reach: f64) -> Result<Vec<Touch>> {
    let mut found = Vec::new();
    for (arc, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let (point, other) = (arcs[arc].point(end as f64), arcs[1 - arc]);
        if other.gap_to(point) > reach + SPECK {
            continue;
        }
        let (nearest, distance) = other.nearest(point);
        if distance <= reach {
            let at = if arc == 0 { [end as f64, nearest] } else { [nearest, end as f64] };
            try_push(&mut found, Touch { at, distance, cause: Cause::End { arc, end } })?;
        }
    }
    if arcs.iter().all(|arc| arc.size() > 0.0) {
        let view = View::new(arcs);
        for (from, to) in
            monotone_cuts(&view.over[0]).windows(2).filter_map(|ends| view.over_base(ends[0], ends[1]))
        {
            view.add_touches(&view.stations(from, to, reach)?, reach, &mut found)?;
        }
    }
    found.sort_unstable_by(|a, b| a.at[0].total_cmp(&b.at[0]));
    Ok(found)
}

/// Both arcs, as x and y, in the frame whose x axis is the chord of the second: the base.
struct View<'a> {
    arcs: [&'a Arc; 2],
    over: [Bezier<f64>; 2],
    base: [Bezier<f64>; 2],
}

impl<'a> View<'a> {
    fn new(arcs: [&'a Arc; 2]) -> Self {
        let (origin, along) = (arcs[1].piece.start(), direction(arcs[1].chord()));
        let frame = [along, Vector::from([-along.y, along.x])];
        let [over, base] =
            arcs.map(|arc| frame.map(|axis| arc.piece.map(|point| (point - origin).dot(&axis))));
        Self { arcs, over, base }
    }

    fn height(&self, u: f64) -> f64 {
        let x = self.over[0].point(u);
        self.over[1].point(u) - self.base[1].point(solve(0.0, 1.0, &|v| self.base[0].point(v) - x))
    }

    /// The part that lies above or below the base, of a stretch of the first arc on which x is monotone.
    fn over_base(&self, from: f64, to: f64) -> Option<(f64, f64)> {
        let (x, width) = (&self.over[0], self.base[0].end());
        // An end that is off the base moves to its edge; if both are off one edge, they meet.
        let onto_base = |end: f64| match x.point(end) {
            value if (0.0..=width).contains(&value) => end,
            value => solve(from, to, &|u| x.point(u) - if value < 0.0 { 0.0 } else { width }),
        };
        Some((onto_base(from), onto_base(to))).filter(|(from, to)| from < to)
    }

    /// Rising parameters between which the height is monotone, or out of reach.
    fn stations(&self, from: f64, to: f64, reach: f64) -> Result<Vec<f64>> {
        let (mut stations, mut pending, mut tried) = (try_copy(&[from])?, try_copy(&[(from, to)])?, 0);
        while let Some((from, to)) = pending.pop() {
            let series = Series::through(MAX_DEGREE, &|share| self.height(lerp(from, to, share)));
            let (slope, tail) = (series.derivative(), series.tail());
            tried += 1;
            // The base slopes by at most 45°, so a height of twice the reach is out of it.
            let clear = series.clearance() > 2.0 * reach + ERROR_TAILS * tail;
            let coincident = series.bound() <= SPECK;
            if clear || coincident || slope.clearance() > SLOPE_ERROR_TAILS * tail {
                try_push(&mut stations, to)?;
            } else if tail <= SPECK || tried >= MAX_SERIES {
                for &share in &slope.sign_cuts()[1..] {
                    try_push(&mut stations, lerp(from, to, share))?;
                }
            } else {
                let middle = 0.5 * (from + to);
                try_push(&mut pending, (middle, to))?;
                try_push(&mut pending, (from, middle))?;
            }
        }
        Ok(stations)
    }

    fn add_touches(&self, stations: &[f64], reach: f64, found: &mut Vec<Touch>) -> Result<()> {
        let mut add = |u: f64, height: f64, cause: Cause| {
            let (nearest, distance) = match height.abs() > 2.0 * reach {
                true => (0.0, f64::INFINITY),
                false => self.arcs[1].nearest(self.arcs[0].point(u)),
            };
            let distance = if cause == Cause::Fringe { distance.min(reach) } else { distance };
            try_push(found, Touch { at: [u, nearest], distance, cause })
        };
        let mut before: Option<(f64, f64)> = None;
        for &u in stations {
            let height = self.height(u);
            add(u, height, Cause::Station)?;
            let Some((from, height_before)) = before.replace((u, height)) else { continue };
            for (level, cause) in [(-reach, Cause::Fringe), (0.0, Cause::Station), (reach, Cause::Fringe)] {
                if (height_before < level) != (height < level) {
                    add(solve(from, u, &|u| self.height(u) - level), level, cause)?;
                }
            }
        }
        Ok(())
    }
}
