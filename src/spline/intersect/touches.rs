//! Where two arcs touch.
//!
//! Two arcs are closest at an end of one, at a crossing, or where they are parallel. The last two
//! are zeros and extremes of the height of one arc above the other. That is a smooth function
//! whether they cross, graze or coincide, so a few Chebyshev series resolve it to rounding where
//! subdividing the arcs themselves would never end.

use super::arcs::{Arc, SPECK};
use crate::spline::basis::lerp;
use crate::spline::nearest::{ROUNDING, cross, direction};
use crate::spline::piece::Cubic;
use crate::spline::roots::{MAX_DEGREE, Series, solve};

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
        let headings = [0, 1].map(|arc| arcs[arc].heading(self.at[arc]));
        // Rounding moves a point of tangency by its square root, and the angle there likewise.
        let blur = (ROUNDING / arcs[0].size().max(arcs[1].size())).sqrt().min(MAX_ROUNDING_SINE);
        // Across a gap, the height's extreme lies up to the gap's width beside the closest points.
        let curvature = arcs[0].curvature(self.at[0]) + arcs[1].curvature(self.at[1]);
        let skew = (2.0 * self.distance * curvature).min(MAX_GAP_SINE);
        let sine = cross(headings[0], headings[1]).abs();
        (!headings.contains(&[0.0; 2]) && self.cause != Cause::Fringe && sine <= blur + skew).then_some(sine)
    }
}

/// Pairs of points in order along the first arc. The arcs stay within `reach` between two
/// neighbours that are both within it, and nowhere come within it unseen.
pub(super) fn touches(arcs: [&Arc; 2], reach: f64) -> Vec<Touch> {
    let mut found = Vec::new();
    for (arc, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let (point, other) = (arcs[arc].point(end as f64), arcs[1 - arc]);
        if other.gap_to(point) > reach + SPECK {
            continue;
        }
        let (nearest, distance) = other.nearest(point);
        if distance <= reach {
            let at = if arc == 0 { [end as f64, nearest] } else { [nearest, end as f64] };
            found.push(Touch { at, distance, cause: Cause::End { arc, end } });
        }
    }
    if arcs.iter().all(|arc| arc.size() > 0.0) {
        let view = View::new(arcs);
        for (from, to) in view.stretches_over_base() {
            view.add_touches(&view.stations(from, to, reach), reach, &mut found);
        }
    }
    found.sort_unstable_by(|a, b| a.at[0].total_cmp(&b.at[0]));
    found
}

/// Both arcs, as x and y, in the frame whose x axis is the chord of the second: the base.
struct View<'a> {
    arcs: [&'a Arc; 2],
    over: [Cubic; 2],
    base: [Cubic; 2],
}

impl<'a> View<'a> {
    fn new(arcs: [&'a Arc; 2]) -> Self {
        let origin = arcs[1].point(0.0);
        let [cos, sin] = direction(origin, arcs[1].point(1.0));
        let [over, base] = arcs.map(|arc| {
            let (x, y) = (arc.axes[0].minus(origin[0]), arc.axes[1].minus(origin[1]));
            [x.mix(cos, y, sin), x.mix(-sin, y, cos)]
        });
        Self { arcs, over, base }
    }

    fn height(&self, u: f64) -> f64 {
        let x = self.over[0].value(u);
        self.over[1].value(u) - self.base[1].value(solve(0.0, 1.0, |v| self.base[0].value(v) - x))
    }

    /// The stretches of the first arc that lie above or below the base.
    fn stretches_over_base(&self) -> Vec<(f64, f64)> {
        let (x, width) = (self.over[0], self.base[0].0[3]);
        let monotone = x.slopes().sign_cuts();
        let stretches = monotone.windows(2).map(|ends| {
            // An end that is off the base moves to its edge; if both are off one edge, they meet.
            let onto_base = |end: f64| match x.value(end) {
                value if (0.0..=width).contains(&value) => end,
                value => solve(ends[0], ends[1], |u| x.value(u) - if value < 0.0 { 0.0 } else { width }),
            };
            (onto_base(ends[0]), onto_base(ends[1]))
        });
        stretches.filter(|(from, to)| from < to).collect()
    }

    /// Rising parameters between which the height is monotone, or out of reach.
    fn stations(&self, from: f64, to: f64, reach: f64) -> Vec<f64> {
        let (mut stations, mut pending, mut tried) = (vec![from], vec![(from, to)], 0);
        while let Some((from, to)) = pending.pop() {
            let series = Series::through(MAX_DEGREE, |share| self.height(lerp(from, to, share)));
            let (slope, tail) = (series.derivative(), series.tail());
            tried += 1;
            // The base slopes by at most 45°, so a height of twice the reach is out of it.
            let clear = series.clearance() > 2.0 * reach + ERROR_TAILS * tail;
            let coincident = series.bound() <= SPECK;
            if clear || coincident || slope.clearance() > SLOPE_ERROR_TAILS * tail {
                stations.push(to);
            } else if tail <= SPECK || tried >= MAX_SERIES {
                stations.extend(slope.sign_cuts()[1..].iter().map(|&share| lerp(from, to, share)));
            } else {
                let middle = 0.5 * (from + to);
                pending.extend([(middle, to), (from, middle)]);
            }
        }
        stations
    }

    fn add_touches(&self, stations: &[f64], reach: f64, found: &mut Vec<Touch>) {
        let mut add = |u: f64, height: f64, cause: Cause| {
            let (nearest, distance) = match height.abs() > 2.0 * reach {
                true => (0.0, f64::INFINITY),
                false => self.arcs[1].nearest(self.arcs[0].point(u)),
            };
            let distance = if cause == Cause::Fringe { distance.min(reach) } else { distance };
            found.push(Touch { at: [u, nearest], distance, cause });
        };
        let mut before: Option<(f64, f64)> = None;
        for &u in stations {
            let height = self.height(u);
            add(u, height, Cause::Station);
            let Some((from, height_before)) = before.replace((u, height)) else { continue };
            for (level, cause) in [(-reach, Cause::Fringe), (0.0, Cause::Station), (reach, Cause::Fringe)] {
                if (height_before < level) != (height < level) {
                    add(solve(from, u, |u| self.height(u) - level), level, cause);
                }
            }
        }
    }
}
