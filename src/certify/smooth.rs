//! The verifier's commonest case: a cubic on bare points, beside a smooth path that it follows closely.
//!
//! Between two stations the span and the path, retimed to the span's pace, are cubics. Their difference lies in the
//! hull of its four Bézier points, so the longest of those bounds the distance.
//! A station's foot is where the span crosses the path's normal plane, which takes only a cubic in one unknown, and
//! dense nodes are read where they lie. Whatever is less plain is left to the general check in `span.rs`.

use super::polynomial::{FOOT_ERROR, Polynomial};
use super::stations::{Gaps, Stations};
use super::verdict::{Verdict, limit};
use crate::Result;
use crate::geometry::lanes::*;
use crate::geometry::vector::Vector;
use crate::path::stretch::{ALONG, FREE_SPREAD, POINT, SAMPLE, SLACK, SPREAD};
use crate::path::{Place, Stretch, Table, View};
use std::ops::Range;

/// Columns of the stations' places on the span and on the path. The first and last row are the span's ends.
const FOOT: usize = 0;
const LENGTH: usize = 1;
const COLUMNS: usize = 2;

/// Steps towards a foot, at most. Each cubes an error that starts below a tenth of the span, and one often suffices.
const STEPS: usize = 3;

#[derive(Default)]
pub(super) struct SmoothCheck {
    places: Table,
}

/// One span, and the rows of a table that hold the stations strictly inside it.
struct Subject<'a, const D: usize> {
    span: &'a Polynomial<D>,
    table: View<'a>,
    rows: Range<usize>,
}

/// A station in each lane.
struct Batch<S: Simd, const D: usize> {
    /// Measured from the span's origin.
    point: [Lanes<S>; D],
    slope: [Lanes<S>; D],
    /// The foot and the length along the path: of the station behind, of this one, and of the one ahead.
    feet: [Lanes<S>; 3],
    lengths: [Lanes<S>; 3],
    /// The least of its gaps'.
    slack: Lanes<S>,
    /// Negative for a station that is no sample.
    sample: Lanes<S>,
    /// How far the samples that were merged into it lie.
    spread: Lanes<S>,
    live: Mask<S>,
}

/// The worst so far in each lane.
struct Extremes<S: Simd> {
    squared_ratio: Lanes<S>,
    worst_along: Lanes<S>,
    distance: Lanes<S>,
    farthest_sample: Lanes<S>,
    /// The squared sine between span and path at a sample.
    turn: Lanes<S>,
    /// Where the bound does not hold: the span runs backwards or outruns the path, or a value is NaN.
    is_unsound: Mask<S>,
}

impl SmoothCheck {
    /// The verdict on a span, and its samples' `feet` if they are wanted. `None` leaves it to the general check.
    pub fn run<const D: usize>(
        &mut self,
        path: &Stretch,
        span: &Polynomial<D>,
        ends: [Place; 2],
        stations: &mut Stations,
        feet: &mut Vec<(usize, f64)>,
    ) -> Result<Option<Verdict>> {
        let (frame, step) = (path.frame, (ends[1].along - ends[0].along) / span.least_intervals());
        let gaps = Gaps::of(path, ends, step);
        let subject = match gaps {
            // Positive slack would not apply at the samples. Negative slack only tightens the limit.
            Gaps { has_slack: true, .. } => return Ok(None),
            Gaps { is_dense: true, ends: [from, to], .. } => {
                Subject { span, table: path.table, rows: from.gap + 1..to.gap + 1 }
            }
            _ => {
                stations.divide::<D>(path, gaps.ends, step)?;
                // Row 0 is padding, and the first and last station are the span's ends.
                Subject { span, table: stations.table.view(), rows: 2..stations.rows().end - 1 }
            }
        };
        self.places.reset(COLUMNS);
        self.places.resize(subject.rows.len() + 2)?;
        let places = &mut self.places;
        let verdict = dispatch!(frame.level, simd => {
            subject.in_registers().check(simd.native(), path, gaps.ends, places)
        }, is_hot: true);
        if frame.keeps_parameters && verdict.is_some() {
            let [first, last] = gaps.ends.map(|end| path.at_node(SAMPLE, end).unwrap_or(-1.0));
            let inner = &subject.table.column(SAMPLE)[subject.rows];
            let samples = [&first].into_iter().chain(inner).chain([&last]).zip(places.column(FOOT));
            feet.try_reserve(places.len())?;
            feet.extend(
                samples.filter(|(sample, _)| **sample >= 0.0).map(|(&sample, &u)| (sample as usize, u)),
            );
        }
        Ok(verdict)
    }
}

impl<const D: usize> Subject<'_, D> {
    /// A copy that no store can change, so that the loops need not read it again.
    #[inline(always)]
    fn in_registers(&self) -> Self {
        Self { span: self.span, table: self.table.having(POINT + 2 * D), rows: self.rows.clone() }
    }

    #[inline(always)]
    fn check<S: Simd>(
        &self,
        simd: S,
        path: &Stretch,
        ends: [Place; 2],
        places: &mut Table,
    ) -> Option<Verdict> {
        let (frame, zero) = (path.frame, splat(simd, 0.0));
        if !self.find_feet(simd, path, ends, places) {
            return None;
        }
        let (places, limits) =
            (places.view().having(COLUMNS), [limit(frame, self.span), FREE_SPREAD * frame.tolerance]);
        let mut extremes = Extremes {
            squared_ratio: zero,
            worst_along: zero + ends[0].along,
            distance: zero,
            farthest_sample: zero,
            turn: zero,
            is_unsound: first_lanes(simd, 0),
        };
        for row in self.rows.clone().step_by(S::LANES) {
            extremes.add(self.span, limits, &self.inner(simd, row, places));
        }
        let inner = extremes.verdict();
        extremes.add(self.span, limits, &self.ends(simd, path, ends, places));
        if extremes.is_unsound.any_true() {
            return None;
        }
        // Which lane an end shares with which stations depends on their number, so an end counts only if it is worse.
        let all = extremes.verdict();
        Some(Verdict {
            worst: if all.ratio > inner.ratio { all.worst } else { inner.worst },
            farthest: if all.farthest.0 > inner.farthest.0 { all.farthest } else { inner.farthest },
            speed: self.span.speed_bounds(simd.eight(), frame),
            ..all
        })
    }

    /// The points, measured from the span's origin, and the slopes of a vector's rows.
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, row: usize) -> [[Lanes<S>; D]; 2] {
        let [mut point, mut slope] = [[splat(simd, 0.0); D]; 2];
        for axis in 0..D {
            point[axis] = self.table.load(simd, POINT + axis, row) - self.span.origin[axis];
            slope[axis] = self.table.load(simd, POINT + D + axis, row);
        }
        [point, slope]
    }

    /// Fills the `places`. False if a foot has not settled.
    #[inline(always)]
    fn find_feet<S: Simd>(
        &self,
        simd: S,
        path: &Stretch,
        [from, to]: [Place; 2],
        places: &mut Table,
    ) -> bool {
        let (places, length, guess) =
            (&mut places.view_mut().having(COLUMNS), to.along - from.along, self.span.pace(path.frame));
        let (inverse, settled) = (1.0 / length, FOOT_ERROR * path.frame.tolerance / length);
        for row in self.rows.clone().step_by(S::LANES) {
            let ([point, slope], along) = (self.load(simd, row), self.table.load(simd, ALONG, row));
            // The foot is the root of the cubic (C(u) - point) · slope.
            let [c0, c1, c2, c3] = self.span.along(&slope);
            let (c0, mut u) =
                (c0 - dot(&point, &slope), Polynomial::<D>::guess((along - from.along) * inverse, guess));
            let mut is_moving = first_lanes(simd, self.rows.end - row);
            for steps in 1..STEPS + 1 {
                // Halley's method, on Horner's rule for the value, the derivative and half the second derivative.
                let top = u * c3;
                let (first, rate) = (top + c2, top + top + c2);
                let second = first * u + c1;
                let (value, derivative, bend) = (second * u + c0, rate * u + second, rate + top);
                let step = only(is_moving, value * derivative / (derivative * derivative - value * bend));
                (u, is_moving) = (u - step, (step * step * step).abs().simd_gt(settled));
                if !is_moving.any_true() {
                    break;
                } else if steps == STEPS {
                    return false;
                }
            }
            places.store(FOOT, row + 1 - self.rows.start, within(u, 0.0, 1.0));
            places.store(LENGTH, row + 1 - self.rows.start, along);
        }
        places.set_vector(FOOT, 0, &[0.0, from.along]);
        places.set_vector(FOOT, self.rows.len() + 1, &[1.0, to.along]);
        true
    }

    #[inline(always)]
    fn inner<S: Simd>(&self, simd: S, row: usize, places: View) -> Batch<S, D> {
        let (table, [point, slope], behind) = (self.table, self.load(simd, row), row - self.rows.start);
        let [mut feet, mut lengths] = [[point[0]; 3]; 2];
        for shift in 0..3 {
            feet[shift] = places.load(simd, FOOT, behind + shift);
            lengths[shift] = places.load(simd, LENGTH, behind + shift);
        }
        Batch {
            point,
            slope,
            feet,
            lengths,
            slack: smaller(table.load(simd, SLACK, row - 1), table.load(simd, SLACK, row)),
            sample: table.load(simd, SAMPLE, row),
            spread: table.load(simd, SPREAD, row),
            live: first_lanes(simd, self.rows.end - row),
        }
    }

    /// The span's two ends, in the first two lanes.
    #[inline(always)]
    fn ends<S: Simd>(&self, simd: S, path: &Stretch, [from, to]: [Place; 2], places: View) -> Batch<S, D> {
        let (start, end): ((Vector<D>, _), (Vector<D>, _)) = (path.at(from), path.at(to));
        let [mut point, mut slope] = [[splat(simd, 0.0); D]; 2];
        for axis in 0..D {
            point[axis] = pair(simd, [start.0[axis], end.0[axis]]) - self.span.origin[axis];
            slope[axis] = pair(simd, [start.1[axis], end.1[axis]]);
        }
        let ([mut feet, mut lengths], last) = ([[point[0]; 3]; 2], places.len() - 1);
        for (shift, rows) in [[0, last - 1], [0, last], [1, last]].into_iter().enumerate() {
            feet[shift] = pair(simd, rows.map(|row| places.get(FOOT, row)));
            lengths[shift] = pair(simd, rows.map(|row| places.get(LENGTH, row)));
        }
        Batch {
            point,
            slope,
            feet,
            lengths,
            slack: pair(simd, [from, to].map(|end| path.table.get(SLACK, end.gap))),
            sample: pair(simd, [from, to].map(|end| path.at_node(SAMPLE, end).unwrap_or(-1.0))),
            spread: pair(simd, [from, to].map(|end| path.at_node(SPREAD, end).unwrap_or(0.0))),
            live: first_lanes(simd, 2),
        }
    }
}

/// One value in the first lane, and another in the rest.
#[inline(always)]
fn pair<S: Simd>(simd: S, [first, second]: [f64; 2]) -> Lanes<S> {
    first_lanes(simd, 1).select(splat(simd, first), splat(simd, second))
}

/// The least of the `labels` where the `values` are their `most`.
#[inline(always)]
fn first_where<S: Simd>(values: Lanes<S>, most: f64, labels: Lanes<S>) -> f64 {
    0.0 - largest(values.simd_ge(most).select(-labels, splat(labels.simd, f64::NEG_INFINITY)))
}

impl<S: Simd> Extremes<S> {
    /// What they show, which is nothing of the speed.
    #[inline(always)]
    fn verdict(&self) -> Verdict {
        let (square, distance) = (largest(self.squared_ratio), largest(self.distance));
        Verdict {
            ratio: square.sqrt(),
            worst: first_where(self.squared_ratio, square, self.worst_along),
            speed: [0.0, f64::INFINITY],
            farthest: (distance, first_where(self.distance, distance, self.farthest_sample)),
            turn: largest(self.turn),
        }
    }

    /// The samples that were merged into a node take their spread off the `limit`, beyond the `free` part of it.
    #[inline(always)]
    fn add<const D: usize>(&mut self, span: &Polynomial<D>, [limit, free]: [f64; 2], batch: &Batch<S, D>) {
        let Batch { point, slope, feet, lengths, live, .. } = batch;
        let (mut residual, mut across) = (*point, *point);
        for axis in 0..D {
            [residual[axis], across[axis], _] = span.axis_at(axis, feet[1]);
            residual[axis] -= point[axis];
        }
        // The span's derivative is the slope times the path's `pace`, plus what is left `across` the path.
        let forward = dot(&across, slope);
        let pace = forward / dot(slope, slope);
        for (across, &slope) in across.iter_mut().zip(slope) {
            *across -= slope * pace;
        }
        let (square, mixed, tilt) =
            (dot(&residual, &residual), dot(&residual, &across), dot(&across, &across));
        // The difference's Bézier points beside a station are the residual plus `across` times a third of the step.
        let (behind, ahead) = ((feet[1] - feet[0]) * (1.0 / 3.0), (feet[2] - feet[1]) * (1.0 / 3.0));
        let excess =
            larger(behind * (behind * tilt - (mixed + mixed)), ahead * (ahead * tilt + (mixed + mixed)));
        let hull = square + larger(excess, splat(square.simd, 0.0));
        let allowed = smaller(batch.slack, free - batch.spread) + limit;
        // The feet must not fall, and the retimed path must run forwards without passing the next station.
        let is_sound = smaller(smaller(behind, ahead), smaller(pace, allowed)).simd_ge(0.0)
            & (behind * pace).simd_le(lengths[1] - lengths[0])
            & (ahead * pace).simd_le(lengths[2] - lengths[1])
            & (square + tilt).simd_lt(f64::INFINITY);
        self.is_unsound |= *live & !is_sound;

        let is_sample = *live & batch.sample.simd_ge(0.0);
        let ratio = only(*live, hull / (allowed * allowed));
        let distance = only(is_sample, square.sqrt() + batch.spread);
        // A lane keeps the first of its equals, and `first_where` the first of the lanes'.
        self.worst_along = ratio.simd_gt(self.squared_ratio).select(lengths[1], self.worst_along);
        self.farthest_sample = distance.simd_gt(self.distance).select(batch.sample, self.farthest_sample);
        (self.squared_ratio, self.distance) =
            (larger(ratio, self.squared_ratio), larger(distance, self.distance));
        self.turn = larger(only(is_sample, tilt / (tilt + forward * pace)), self.turn);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use crate::monitor::Monitor;
    use crate::path::{Caller, Frame, Trace};
    use crate::samples::Mark;

    /// The verdict on the parabola y = x²/4000 in so many `gaps`, with its inner Bézier points `raised`.
    fn verdict(gaps: usize, raised: [f64; 2], first_arm: f64) -> (Option<Verdict>, f64) {
        let frame = Frame::new(&Options::new(3, 1.0).unwrap(), Level::new());
        let mut trace = Trace::default();
        let caller = &mut Caller {
            monitor: &mut Monitor::default(),
            refiner: None,
            asks_everywhere: false,
            calls: &mut 0,
        };
        trace.reset(&frame, false, false).unwrap();
        for x in (0..=gaps).map(|node| 1200.0 * node as f64 / gaps as f64) {
            let (point, tangent) = ([x, x * x / 4000.0, 0.0], [2000.0, x, 0.0]);
            trace.push_marked(&frame, caller, &point, [&tangent, &[]], Mark::Plain).unwrap();
        }
        trace.finish(&frame, caller).unwrap();
        let points = [[0.0; 3], [first_arm, 0.0, raised[0]], [800.0, 120.0, raised[1]], [1200.0, 360.0, 0.0]];
        let (path, span) = (
            trace.path().stretch(&frame, 0),
            Polynomial::<3>::cubic(Vector::zeros(), points.map(Vector::from)),
        );
        let ends = [path.start(), path.end()];
        let verdict =
            SmoothCheck::default().run(&path, &span, ends, &mut Stations::default(), &mut Vec::new());
        (verdict.unwrap(), limit(&frame, &span))
    }

    #[test]
    fn the_bound_is_just_above_the_true_distance_wherever_the_nodes_fall() {
        // The heights 3u(1 - u)² and 3u(1 - u)(1 - 2u) peak at 4/9 and at 1/√12.
        for (raised, peak) in [([1.0, 0.0], 4.0 / 9.0), ([1.0, -1.0], 1.0 / 12.0_f64.sqrt())] {
            for gaps in [8, 13, 23, 50, 301] {
                let (verdict, limit) = verdict(gaps, raised, 400.0);
                let share = verdict.unwrap().ratio * limit / peak;
                assert!((0.999..1.02).contains(&share), "{gaps} gaps: {share}");
            }
        }
        let (distance, sample) = verdict(300, [1.0, 0.0], 400.0).0.unwrap().farthest;
        assert!((distance - 4.0 / 9.0).abs() < 1e-9 && sample == 100.0);
    }

    #[test]
    fn a_span_that_starts_backwards_is_declined() {
        assert!(verdict(50, [0.0; 2], -100.0).0.is_none());
    }
}
