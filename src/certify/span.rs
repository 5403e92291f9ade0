//! Checks one span against its stretch of the path: rules 1 and 2, the angle, and the speed.
//!
//! Each station on the path gets a parameter on the span, never falling. Between two stations both
//! are cubics, so their difference is a cubic too and lies in the hull of its four Bézier points.
//! That bounds the distance both ways and in order, everywhere. The path is retimed within each
//! interval to match the span's pace: exact for a polyline, and on a smooth path off by a term of
//! fourth order in the interval, which is why rough gaps get more stations. A quintic differs from
//! its cubic between two stations by a term of that order too, which is taken off what is allowed.

use super::polynomial::{PROJECTION_STEPS, Polynomial};
use super::smooth::SmoothCheck;
use super::stations::Stations;
use super::verdict::{Verdict, limit, turn_measure};
use crate::Result;
use crate::geometry::lanes::*;
use crate::geometry::vector::Vector;
use crate::path::stretch::{ALONG, FREE_SPREAD, POINT, SAMPLE, SPREAD};
use crate::path::{Frame, MERGED_ANGLE, Place, Stretch, View, WIDE};

/// Gaps of a long span that are checked at a time, so that their stations stay in the first-level cache.
const BATCH_GAPS: usize = 192;

#[derive(Default)]
pub(crate) struct Verifier {
    smooth: SmoothCheck,
    stations: Stations,
    rising: Vec<f64>,
    /// The samples of the last span checked, each with its parameter from 0 to 1, if they are wanted.
    pub(super) feet: Vec<(usize, f64)>,
    /// For its point and each channel, the worst distance as a share of what is allowed.
    pub(super) ratios: [f64; WIDE],
}

impl Verifier {
    /// Measures `span` against the path between two places.
    pub fn check<const N: usize>(
        &mut self,
        path: &Stretch,
        span: &Polynomial<N>,
        from: Place,
        to: Place,
    ) -> Result<Verdict> {
        if !span.is_tame() || to.along < from.along {
            let (speed, farthest) = ([0.0, f64::INFINITY], (0.0, 0.0));
            return Ok(Verdict { ratio: f64::INFINITY, worst: from.along, speed, farthest, turn: 0.0 });
        }
        self.feet.clear();
        if const { N != WIDE }
            && !path.frame.polyline
            && path.frame.angle_tolerance.is_none()
            && let Some(verdict) =
                self.smooth.run(path, span, [from, to], &mut self.stations, &mut self.feet)?
        {
            self.ratios[0] = verdict.ratio;
            return Ok(verdict);
        }
        dispatch!(path.frame.level, simd => self.check_lanes(simd.native(), path, span, from, to))
    }

    #[inline(always)]
    fn check_lanes<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        path: &Stretch,
        span: &Polynomial<N>,
        from: Place,
        to: Place,
    ) -> Result<Verdict> {
        let (frame, length) = (path.frame, to.along - from.along);
        let (pace, mut start) = (span.pace(frame), (from, 0.0));
        let (speed, farthest) = (span.speed_bounds(simd.eight(), frame), (0.0, 0.0));
        let mut verdict = Verdict { ratio: 0.0, worst: from.along, speed, farthest, turn: 0.0 };
        self.ratios[..frame.group_count::<N>()].fill(0.0);
        loop {
            // A polyline can double back, so its feet are put in order all together.
            let is_last = frame.polyline || to.gap <= start.0.gap + 2 * BATCH_GAPS;
            let mut end = (to, 1.0);
            if !is_last {
                end.0 = path.place(start.0.gap + BATCH_GAPS);
                let target = (path.point(end.0.gap) - span.origin).data.0[0].map(|value| splat(simd, value));
                let share = splat(simd, (end.0.along - from.along) / length);
                end.1 = span.project(frame, &target, share, pace, first_lanes(simd, 1))[0].max(start.1);
            }
            self.stations.gather::<S, N>(simd, path, [start.0, end.0], length / span.least_intervals())?;
            self.find_feet(simd, frame, span, pace, [from.along, length]);
            self.order_feet(frame, [start.1, end.1])?;
            self.measure(simd, frame, span, &mut verdict);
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
        span: &Polynomial<N>,
        pace: [f64; 2],
        [start, length]: [f64; 2],
    ) {
        let (rows, table) = (self.stations.rows(), &mut self.stations.table.view_mut());
        let (inverse, foot) = (1.0 / length, frame.path_columns());
        let mut targets = [splat(simd, 0.0); N];
        // One step for all stations at a time: each step is a long chain, and this way several overlap.
        for step in 0..PROJECTION_STEPS {
            let mut unsettled = first_lanes(simd, 0);
            for row in rows.clone().step_by(S::LANES) {
                for (axis, target) in targets[..frame.width::<N>()].iter_mut().enumerate() {
                    *target = table.load(simd, POINT + axis, row) - span.origin[axis];
                }
                let mut u = match step {
                    0 => Polynomial::<N>::guess((table.load(simd, ALONG, row) - start) * inverse, pace),
                    _ => table.load(simd, foot, row),
                };
                unsettled |= span.approach(frame, &targets, &mut u) & first_lanes(simd, rows.end - row);
                table.store(foot, row, u);
            }
            if !unsettled.any_true() {
                break;
            }
        }
    }

    /// Makes the feet rise from one of `ends` to the other, and keeps the samples' if they are wanted.
    #[inline(always)]
    fn order_feet(&mut self, frame: &Frame, ends: [f64; 2]) -> Result<()> {
        let foot = frame.path_columns();
        let (rows, table) = (self.stations.rows(), &mut self.stations.table);
        let feet = &mut table.column_mut(foot)[..=rows.end];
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
        if frame.keeps_parameters {
            self.feet.try_reserve(rows.len())?;
            let samples = rows.filter(|&row| table.get(SAMPLE, row) >= 0.0);
            self.feet.extend(samples.map(|row| (table.get(SAMPLE, row) as usize, table.get(foot, row))));
        }
        Ok(())
    }

    /// Adds what the stations show to `verdict`.
    #[inline(always)]
    fn measure<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        frame: &Frame,
        span: &Polynomial<N>,
        verdict: &mut Verdict,
    ) {
        let (rows, table, zero) = (self.stations.rows(), self.stations.table.view(), splat(simd, 0.0));
        let (width, dimension) = (frame.width::<N>(), frame.dimension::<N>());
        let (foot, remainders) = (frame.path_columns(), Self::remainders(table, frame, span));
        let limit = limit(frame, span);
        let per_square = 1.0 / (limit * limit);
        let per_turn =
            frame.angle_tolerance.map_or(0.0, |angle| 1.0 / turn_measure(angle * (1.0 - MERGED_ANGLE)));
        let (mut worst, mut worst_along, mut farthest, mut farthest_sample, mut most_turn) =
            (zero, zero, zero, zero, zero);
        let (mut squared_ratios, mut poison) = ([zero; N], zero);
        let (mut residual, mut derivative, mut behind, mut ahead) =
            ([zero; N], [zero; N], [zero; N], [zero; N]);
        for row in rows.clone().step_by(S::LANES) {
            let live = first_lanes(simd, rows.end - row);
            let (u, along, sample) =
                (table.load(simd, foot, row), table.load(simd, ALONG, row), table.load(simd, SAMPLE, row));
            let (is_sample, spread) = (live & sample.simd_ge(0.0), table.load(simd, SPREAD, row));
            for axis in 0..width {
                [residual[axis], derivative[axis], _] = span.axis_at(axis, u);
                residual[axis] -= table.load(simd, POINT + axis, row) - span.origin[axis];
            }
            Self::hull_point(table, frame, row, -1.0, [&residual, &derivative], &mut behind);
            Self::hull_point(table, frame, row, 1.0, [&residual, &derivative], &mut ahead);
            let own = smaller(FREE_SPREAD * frame.tolerance - spread, zero);
            let mut ratio = zero;
            for (group, squared_ratio) in squared_ratios[..frame.group_count::<N>()].iter_mut().enumerate() {
                let (column, attributes) = (frame.slack_column(group), frame.attribute_column());
                let mut slacks = [table.load(simd, column, row - 1), table.load(simd, column, row)];
                let own = match frame.own_tolerances.filter(|_| N == WIDE) {
                    Some(first) => {
                        own + larger(
                            table.load(simd, attributes + first + group, row) - frame.tolerance,
                            zero,
                        )
                    }
                    None => own,
                };
                let slack = smaller(slacks[0], slacks[1]);
                let slack = is_sample.select(smaller(own, slack), slack);
                for (slack, other) in slacks.iter_mut().zip([row - 1, row + 1]).filter(|_| span.degree() > 3)
                {
                    let step = table.load(simd, foot, other) - u;
                    *slack -= (step * step) * (step * step) * remainders[group];
                }
                let squares = [
                    frame.squared_errors(group, &residual, table, [attributes, row]),
                    frame.squared_errors(group, &behind, table, [attributes, row]),
                    frame.squared_errors(group, &ahead, table, [attributes, row]),
                ];
                // `larger` would pass over a NaN; a sum cannot.
                poison += only(live, squares[0] + squares[1] + squares[2]);
                let mut worst = larger(larger(squares[0], squares[1]), squares[2]) * per_square;
                if (slacks[0].abs() + slacks[1].abs() + slack.abs()).simd_gt(0.0).any_true() {
                    worst = zero;
                    for (square, slack) in squares.into_iter().zip([slack, slacks[0], slacks[1]]) {
                        let allowed = larger(slack + limit, zero);
                        worst = larger(square * (1.0 / (allowed * allowed)), worst);
                    }
                }
                (ratio, *squared_ratio) = (larger(worst, ratio), larger(only(live, worst), *squared_ratio));
            }
            let turned = only(is_sample, Self::turns(table, frame, row, &derivative));
            let ratio = only(live, larger(turned * per_turn, ratio));
            let distance =
                only(is_sample, dot(&residual[..dimension], &residual[..dimension]).sqrt() + spread);
            // The last of equals, whatever the number of lanes.
            worst_along = ratio.simd_ge(worst).select(along, worst_along);
            farthest_sample = distance.simd_ge(farthest).select(sample, farthest_sample);
            (worst, farthest, most_turn) =
                (larger(ratio, worst), larger(distance, farthest), larger(turned, most_turn));
        }
        for (ratio, &squared) in self.ratios.iter_mut().zip(&squared_ratios[..frame.group_count::<N>()]) {
            *ratio = ratio.max(largest(squared).sqrt());
        }
        let ratio = if largest(poison).is_finite() { largest(worst) } else { f64::INFINITY };
        let distance = largest(farthest);
        if ratio.sqrt() > verdict.ratio {
            (verdict.ratio, verdict.worst) = (ratio.sqrt(), largest(only(worst.simd_ge(ratio), worst_along)));
        }
        if distance > verdict.farthest.0 {
            verdict.farthest = (distance, largest(only(farthest.simd_ge(distance), farthest_sample)));
        }
        verdict.turn = verdict.turn.max(largest(most_turn));
    }

    /// For each group, the most that a quintic leaves its Hermite cubic over an interval of length 1.
    #[inline(always)]
    fn remainders<const N: usize>(table: View, frame: &Frame, span: &Polynomial<N>) -> Vector<N> {
        if span.degree() == 3 {
            return Vector::zeros();
        }
        let at_end = |end: usize| {
            let attributes: Vector<{ 2 * WIDE }> =
                table.vector(frame.attribute_column(), frame.attributes, [1, table.len() - 2][end]);
            frame.errors(&span.derivative_at_end(4, end), attributes.as_slice())
        };
        at_end(0).sup(&at_end(1)) / 384.0
    }

    /// Finds the Bézier `point` of the difference next to each station, on the `side` behind (-1) or ahead (1).
    #[inline(always)]
    fn hull_point<S: Simd, const N: usize>(
        table: View,
        frame: &Frame,
        row: usize,
        side: f64,
        [residual, derivative]: [&[Lanes<S>; N]; 2],
        point: &mut [Lanes<S>; N],
    ) {
        let (simd, width) = (residual[0].simd, frame.width::<N>());
        let (other, foot) = (if side < 0.0 { row - 1 } else { row + 1 }, frame.path_columns());
        let third = (table.load(simd, foot, other) - table.load(simd, foot, row)) * (1.0 / 3.0);
        let length = table.load(simd, ALONG, other) - table.load(simd, ALONG, row);
        let slope_row = if frame.polyline { row.min(other) } else { row };
        let (zero, slopes) = (splat(simd, 0.0), frame.slope_column::<N>());
        let (mut forward, mut square) = (zero, zero);
        for axis in 0..width {
            let slope = table.load(simd, slopes + axis, slope_row);
            point[axis] = residual[axis] + derivative[axis] * third;
            (forward, square) = (forward + point[axis] * slope, square + slope * slope);
        }
        // Arms from zero to the whole interval keep the retimed path moving forwards.
        let arm = forward / square;
        let arm =
            if side < 0.0 { larger(smaller(arm, zero), length) } else { smaller(larger(arm, zero), length) };
        for (axis, point) in point[..width].iter_mut().enumerate() {
            *point -= table.load(simd, slopes + axis, slope_row) * arm;
        }
    }

    /// The [`turn_measure`] between the span and each station's tangent; 0 where there is none.
    #[inline(always)]
    fn turns<S: Simd, const N: usize>(
        table: View,
        frame: &Frame,
        row: usize,
        derivative: &[Lanes<S>; N],
    ) -> Lanes<S> {
        let (simd, dimension) = (derivative[0].simd, frame.dimension::<N>());
        let mut tangent = [splat(simd, 0.0); 3];
        for (axis, tangent) in tangent[..dimension].iter_mut().enumerate() {
            *tangent = table.load(simd, frame.tangent_column::<N>() + axis, row);
        }
        let (tangent, derivative) = (&tangent[..dimension], &derivative[..dimension]);
        let (forward, mut across) = (dot(derivative, tangent), splat(simd, 0.0));
        for (&derivative, &tangent) in derivative.iter().zip(tangent) {
            across += (derivative - tangent * forward) * (derivative - tangent * forward);
        }
        let square = smaller(across / (across + forward * forward), splat(simd, 1.0));
        // A tangent's square is 1. Where there is none it is 0, or in a dwell mere rounding.
        only(dot(tangent, tangent).simd_gt(0.5), forward.simd_gt(0.0).select(square, 2.0 - square))
    }
}
