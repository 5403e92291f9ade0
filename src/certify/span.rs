//! Checks one span against its stretch of the path: rules 1 and 2, the angle, and the speed.
//!
//! Each station on the path gets a parameter on the span, never falling. Between two stations both
//! are cubics, so their difference is a cubic too and lies in the hull of its four Bézier points.
//! That bounds the distance both ways and in order, everywhere. The path is retimed within each
//! interval to match the span's pace: exact for a polyline, and on a smooth path off by a term of
//! fourth order in the interval, which is why rough gaps get more stations.

use super::cubic::{Cubic, PROJECTION_STEPS};
use super::stations::{FOOT, Stations};
use crate::Result;
use crate::geometry::lanes::*;
use crate::path::stretch::{ALONG, FREE_SPREAD, POINT, SAMPLE, SLACK, SPREAD};
use crate::path::{Frame, MERGED_ANGLE, Place, Stretch, View};
use crate::vector::{magnitude, sub};

/// The share of the tolerance that is never used. It covers small spreads, and the rounding of knots.
const MARGIN: f64 = 2.0 * FREE_SPREAD;

/// Roundings (ε times the largest value) set aside for whoever evaluates the curve.
const EVALUATION_ROUNDINGS: f64 = 3.0;

/// Gaps of a long span that are checked at a time, so that their stations stay in the first-level cache.
const BATCH_GAPS: usize = 192;

/// How a span measures up.
#[derive(Clone, Copy)]
pub(crate) struct Verdict {
    /// The worst distance or angle, as a share of what is allowed there. The span holds if this is at most 1.
    pub ratio: f64,
    /// Where along the section the worst is.
    pub worst: f64,
    /// Bounds on the speed, for a parameter that runs from 0 to 1.
    pub speed: [f64; 2],
    /// The largest distance from a sample, and that sample.
    pub farthest: (f64, f64),
    /// The largest [`deviation`] from a sample's tangent.
    pub deviation: f64,
}

#[derive(Default)]
pub(crate) struct Verifier {
    stations: Stations,
    rising: Vec<f64>,
    /// The samples of the last span checked, each with its parameter from 0 to 1, if they are wanted.
    pub(super) feet: Vec<(usize, f64)>,
    pub keeps_feet: bool,
}

/// A measure that grows with an angle and needs no trigonometry: the sine squared, carried on to 2 at π.
fn deviation(angle: f64) -> f64 {
    let square = libm::sin(angle) * libm::sin(angle);
    if angle <= std::f64::consts::FRAC_PI_2 { square } else { 2.0 - square }
}

/// The angle that has this [`deviation`].
pub(super) fn angle_of(deviation: f64) -> f64 {
    if deviation <= 1.0 {
        libm::asin(deviation.sqrt())
    } else {
        std::f64::consts::PI - libm::asin((2.0 - deviation).max(0.0).sqrt())
    }
}

impl Verifier {
    /// Measures `cubic` against the path between two places.
    pub fn check<const N: usize>(
        &mut self,
        path: &Stretch,
        cubic: &Cubic<N>,
        from: Place,
        to: Place,
    ) -> Result<Verdict> {
        if !cubic.is_tame() || to.along < from.along {
            let (speed, farthest) = ([0.0, f64::INFINITY], (0.0, 0.0));
            return Ok(Verdict { ratio: f64::INFINITY, worst: from.along, speed, farthest, deviation: 0.0 });
        }
        dispatch!(path.frame.level, simd => self.check_lanes(simd, path, cubic, from, to))
    }

    #[inline(always)]
    fn check_lanes<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        path: &Stretch,
        cubic: &Cubic<N>,
        from: Place,
        to: Place,
    ) -> Result<Verdict> {
        let (frame, length) = (path.frame, to.along - from.along);
        let (pace, mut start) = (cubic.pace(frame), (from, 0.0));
        let (speed, farthest) = (cubic.speed_bounds(simd, frame), (0.0, 0.0));
        let mut verdict = Verdict { ratio: 0.0, worst: from.along, speed, farthest, deviation: 0.0 };
        self.feet.clear();
        loop {
            // A polyline can double back, so its feet are put in order all together.
            let is_last = frame.polyline || to.gap <= start.0.gap + 2 * BATCH_GAPS;
            let mut end = (to, 1.0);
            if !is_last {
                end.0 = path.place(start.0.gap + BATCH_GAPS);
                let target = sub(path.point(end.0.gap), cubic.origin).map(|value| splat(simd, value));
                let share = splat(simd, (end.0.along - from.along) / length);
                end.1 = cubic.project(frame, &target, share, pace, first_lanes(simd, 1))[0].max(start.1);
            }
            self.stations.gather::<S, N>(simd, path, [start.0, end.0], length)?;
            self.find_feet(simd, frame, cubic, pace, [from.along, length]);
            self.order_feet([start.1, end.1])?;
            self.measure(simd, frame, cubic, &mut verdict);
            if is_last {
                return Ok(verdict);
            }
            start = end;
        }
    }

    #[inline(always)]
    fn find_feet<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        frame: &Frame,
        cubic: &Cubic<N>,
        pace: [f64; 2],
        [start, length]: [f64; 2],
    ) {
        let (rows, table) = (self.stations.rows(), &mut self.stations.table.view_mut());
        let inverse = 1.0 / length;
        // One step for all stations at a time: each step is a long chain, and this way several overlap.
        for step in 0..PROJECTION_STEPS {
            let mut unsettled = first_lanes(simd, 0);
            for row in rows.clone().step_by(LANES) {
                let mut targets = [splat(simd, 0.0); N];
                for (axis, target) in targets[..frame.width::<N>()].iter_mut().enumerate() {
                    *target = table.load(simd, POINT + axis, row) - cubic.origin[axis];
                }
                let mut u = match step {
                    0 => Cubic::<N>::guess((table.load(simd, ALONG, row) - start) * inverse, pace),
                    _ => table.load(simd, FOOT, row),
                };
                unsettled |= cubic.approach(frame, &targets, &mut u) & first_lanes(simd, rows.end - row);
                table.store(FOOT, row, u);
            }
            if !unsettled.any_true() {
                break;
            }
        }
    }

    /// Makes the feet rise from one of `ends` to the other, and keeps the samples' if they are wanted.
    #[inline(always)]
    fn order_feet(&mut self, ends: [f64; 2]) -> Result<()> {
        let (rows, table) = (self.stations.rows(), &mut self.stations.table);
        let feet = &mut table.column_mut(FOOT)[..=rows.end];
        feet[..2].fill(ends[0]);
        feet[rows.end - 1..].fill(ends[1]);
        if feet.iter().zip(&feet[1..]).fold(false, |falls, (foot, next)| falls | (next < foot)) {
            // The path doubles back. The rising sequence nearest to the feet lies midway between
            // their running maximum and their running minimum from the far end.
            self.rising.clear();
            self.rising.try_reserve(feet.len())?;
            let [mut most, mut least] = ends;
            self.rising.extend(feet.iter().map(|&foot| {
                most = most.max(foot).min(ends[1]);
                most
            }));
            for (foot, most) in feet.iter_mut().zip(&self.rising).rev() {
                least = least.min(*foot).max(ends[0]);
                *foot = 0.5 * (least + most);
            }
        }
        if self.keeps_feet {
            self.feet.try_reserve(rows.len())?;
            let samples = rows.filter(|&row| table.get(SAMPLE, row) >= 0.0);
            self.feet.extend(samples.map(|row| (table.get(SAMPLE, row) as usize, table.get(FOOT, row))));
        }
        Ok(())
    }

    /// Adds what the stations show to `verdict`.
    #[inline(always)]
    fn measure<S: Simd, const N: usize>(
        &self,
        simd: S,
        frame: &Frame,
        cubic: &Cubic<N>,
        verdict: &mut Verdict,
    ) {
        let (rows, table, zero) = (self.stations.rows(), self.stations.table.view(), splat(simd, 0.0));
        let (width, dimension) = (frame.width::<N>(), frame.dimension::<N>());
        let size = magnitude(&cubic.origin) + magnitude(&cubic.at(1.0).0);
        let limit = frame.tolerance * (1.0 - MARGIN)
            - (EVALUATION_ROUNDINGS * f64::EPSILON * size).min(0.5 * frame.tolerance);
        let per_square = 1.0 / (limit * limit);
        let per_deviation =
            frame.angle_tolerance.map_or(0.0, |angle| 1.0 / deviation(angle * (1.0 - MERGED_ANGLE)));
        let (mut worst, mut worst_along, mut farthest, mut farthest_sample, mut most_deviation) =
            (zero, zero, zero, zero, zero);
        for row in rows.clone().step_by(LANES) {
            let live = first_lanes(simd, rows.end - row);
            let (u, along, sample) =
                (table.load(simd, FOOT, row), table.load(simd, ALONG, row), table.load(simd, SAMPLE, row));
            let (is_sample, spread) = (live & sample.simd_ge(0.0), table.load(simd, SPREAD, row));
            let (mut miss, rate) = cubic.at_lanes(frame, u);
            for (axis, miss) in miss[..width].iter_mut().enumerate() {
                *miss -= table.load(simd, POINT + axis, row) - cubic.origin[axis];
            }
            let behind = Self::hull_point(table, frame, row, -1.0, &miss, &rate);
            let ahead = Self::hull_point(table, frame, row, 1.0, &miss, &rate);
            let own = smaller(FREE_SPREAD * frame.tolerance - spread, zero);
            let mut ratio = zero;
            for group in 0..frame.group_count::<N>() {
                let (axes, column) = (frame.group::<N>(group), SLACK + group.min(1));
                let slacks = [table.load(simd, column, row - 1), table.load(simd, column, row)];
                let slack = smaller(slacks[0], slacks[1]);
                let slack = is_sample.select(smaller(own, slack), slack);
                let (miss, behind, ahead) = (&miss[axes.clone()], &behind[axes.clone()], &ahead[axes]);
                let squares = [dot(miss, miss), dot(behind, behind), dot(ahead, ahead)];
                if !(slacks[0].abs() + slacks[1].abs() + slack.abs()).simd_gt(0.0).any_true() {
                    ratio = larger(larger(larger(squares[0], squares[1]), squares[2]) * per_square, ratio);
                    continue;
                }
                for (square, slack) in squares.into_iter().zip([slack, slacks[0], slacks[1]]) {
                    let allowed = larger(slack + limit, zero);
                    ratio = larger(square * (1.0 / (allowed * allowed)), ratio);
                }
            }
            let turned = only(is_sample, Self::deviations(table, frame, row, &rate));
            let ratio = only(live, larger(turned * per_deviation, ratio));
            let distance = only(is_sample, dot(&miss[..dimension], &miss[..dimension]).sqrt() + spread);
            worst_along = ratio.simd_gt(worst).select(along, worst_along);
            farthest_sample = distance.simd_gt(farthest).select(sample, farthest_sample);
            (worst, farthest, most_deviation) =
                (larger(ratio, worst), larger(distance, farthest), larger(turned, most_deviation));
        }
        let (ratio, distance) = (largest(worst), largest(farthest));
        if ratio.sqrt() > verdict.ratio {
            (verdict.ratio, verdict.worst) = (ratio.sqrt(), largest(only(worst.simd_ge(ratio), worst_along)));
        }
        if distance > verdict.farthest.0 {
            verdict.farthest = (distance, largest(only(farthest.simd_ge(distance), farthest_sample)));
        }
        verdict.deviation = verdict.deviation.max(largest(most_deviation));
    }

    /// The Bézier point of the difference next to each station, on the `side` behind (-1) or ahead (1).
    #[inline(always)]
    fn hull_point<S: Simd, const N: usize>(
        table: View,
        frame: &Frame,
        row: usize,
        side: f64,
        miss: &[Lanes<S>; N],
        rate: &[Lanes<S>; N],
    ) -> [Lanes<S>; N] {
        let (simd, width) = (miss[0].simd, frame.width::<N>());
        let other = if side < 0.0 { row - 1 } else { row + 1 };
        let third = (table.load(simd, FOOT, other) - table.load(simd, FOOT, row)) * (1.0 / 3.0);
        let length = table.load(simd, ALONG, other) - table.load(simd, ALONG, row);
        let slope_row = if frame.polyline { row.min(other) } else { row };
        let (mut point, mut slope) = (*miss, *miss);
        for axis in 0..width {
            point[axis] += rate[axis] * third;
            slope[axis] = table.load(simd, frame.slope_column::<N>() + axis, slope_row);
        }
        let arm = dot(&point[..width], &slope[..width]) / dot(&slope[..width], &slope[..width]);
        // Arms from zero to the whole interval keep the retimed path moving forwards.
        let zero = splat(simd, 0.0);
        let arm =
            if side < 0.0 { larger(smaller(arm, zero), length) } else { smaller(larger(arm, zero), length) };
        for axis in 0..width {
            point[axis] -= slope[axis] * arm;
        }
        point
    }

    /// The [`deviation`] between the span and each station's tangent; 0 where there is none.
    #[inline(always)]
    fn deviations<S: Simd, const N: usize>(
        table: View,
        frame: &Frame,
        row: usize,
        rate: &[Lanes<S>; N],
    ) -> Lanes<S> {
        let (simd, dimension) = (rate[0].simd, frame.dimension::<N>());
        let mut tangent = [splat(simd, 0.0); 3];
        for (axis, tangent) in tangent[..dimension].iter_mut().enumerate() {
            *tangent = table.load(simd, frame.tangent_column::<N>() + axis, row);
        }
        let (tangent, rate) = (&tangent[..dimension], &rate[..dimension]);
        let (forward, mut across) = (dot(rate, tangent), splat(simd, 0.0));
        for (&rate, &tangent) in rate.iter().zip(tangent) {
            across += (rate - tangent * forward) * (rate - tangent * forward);
        }
        let square = smaller(across / (across + forward * forward), splat(simd, 1.0));
        only(dot(tangent, tangent).simd_gt(0.0), forward.simd_gt(0.0).select(square, 2.0 - square))
    }
}
