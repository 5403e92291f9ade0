//! Measures a region at probes: evenly spaced places on each span's stretch of path, and the nodes
//! too on a polyline or beside a sparse gap, where the path between them cannot stand for them.
//!
//! Probes go in *batches* of eight. Each is projected onto its span, and gives one row of the readings:
//!
//! | Column | Width | Holds |
//! | --- | --- | --- |
//! | `FOOT` | 1 | Its parameter on the span, from 0 to 1 |
//! | `WEIGHT` | 1 | Lawson's weight, over the squared distance allowed |
//! | `STIFF` | 1 | 1 where it cannot slide along the span, so that its whole distance counts |
//! | `RATIO` | 1 | Its worst group's error over what is allowed |
//! | `SQUARE` | 1 | The squared residual of all groups, which the fit weighs |
//! | `ANGLE` | 1 | How far its angle is into the margin: a penalty |
//! | From `RESIDUAL` | Values | The vector from it to the curve, less the part along the curve |
//! | Then | Values | The curve's derivative at the foot |
//! | Then | 3 | Its own unit tangent |

use super::region::Region;
use crate::Result;
use crate::certify::Polynomial;
use crate::geometry::lanes::*;
use crate::path::stretch::{ALONG, POINT, SAMPLE, SLACK};
use crate::path::{Place, Table};
use std::ops::Range;

pub(super) const FOOT: usize = 0;
pub(super) const WEIGHT: usize = 1;
pub(super) const STIFF: usize = 2;
const RATIO: usize = 3;
const SQUARE: usize = 4;
pub(super) const ANGLE: usize = 5;
pub(super) const RESIDUAL: usize = 6;

/// Batches of evenly spaced probes on a smooth span between double knots, whose error changes sign twice as often
/// as between simple ones. Any other span gets one.
const BATCHES: usize = 2;

/// Nodes of a smooth span that become probes beside a sparse gap, at most. With more, the gap is a small part of it.
const SPARSE_NODES: usize = 32;

/// Tolerances. A polyline's probe that projection leaves this far along the curve lies past the span's end, and
/// becomes stiff.
const OFF_THE_END: f64 = 0.2;

/// A speed within this factor of its limit is pushed back, as is an angle beyond this share of its own.
const SPEED_MARGIN: f64 = 1.5;
const ANGLE_MARGIN: f64 = 0.6;

/// The parameters at which a span's speed is read. Not at the probes' feet, which shun a slow stretch.
pub(super) const SPEED_PARAMETERS: [f64; LANES] = [0.0, 0.14, 0.28, 0.43, 0.57, 0.72, 0.86, 1.0];

/// The tolerances of distance that a speed or an angle at its limit counts for.
const AT_THE_LIMIT: f64 = 2.0;

/// Added to a ratio when it multiplies a weight, and the share of all weight that is spread evenly.
/// Both keep a probe in play whose distance is small only for now.
const RATIO_FLOOR: f64 = 0.1;
const EVEN_SHARE: f64 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct Reading {
    /// The worst ratio: of a distance, or of a penalty over `AT_THE_LIMIT`.
    pub ratio: f64,
    /// What a step minimises: the weighted mean of the squared residuals, with the penalties counted in.
    pub error: f64,
}

pub(super) struct Span {
    pub index: usize,
    /// Its batches, by their number among the readings.
    pub batches: Range<usize>,
    /// How far each speed is into a margin, negative if slow: residuals in their own right.
    pub speeds: [f64; LANES],
}

#[derive(Default)]
pub(super) struct Probes {
    pub readings: Table,
    pub spans: Vec<Span>,
    /// One for each batch.
    slots: Vec<Slot>,
    /// Lawson's weights: those of each span's even probes, then one for each node.
    weights: Vec<f64>,
    penalties: f64,
}

/// Where a batch's weights start, and how many of its lanes hold a probe.
#[derive(Clone, Copy)]
struct Slot {
    offset: usize,
    live: usize,
}

/// Eight probes to be measured.
struct Batch<S: Simd, const N: usize> {
    targets: [Lanes<S>; N],
    /// Zero where there is none.
    tangents: [Lanes<S>; 3],
    shares: Lanes<S>,
    slack: Lanes<S>,
    slot: Slot,
}

/// A span being measured.
struct Subject<const N: usize> {
    cubic: Polynomial<N>,
    /// The rate of its parameter by its share of length, at each end. A projection's first guess follows from these.
    pace: [f64; 2],
    /// Whether it starts, and ends, at a corner.
    corners: [bool; 2],
}

/// How a penalty grows with the speed.
pub(super) fn speed_gain(limit: f64, too_slow: bool) -> f64 {
    AT_THE_LIMIT / (limit * if too_slow { SPEED_MARGIN - 1.0 } else { 1.0 - 1.0 / SPEED_MARGIN })
}

/// How it grows with the angle, as the distance between two unit vectors measures that.
pub(super) fn angle_gain(tolerance: f64) -> f64 {
    AT_THE_LIMIT / (tolerance * (1.0 - ANGLE_MARGIN))
}

impl Probes {
    pub fn even_weights<const N: usize>(&mut self, region: &Region<N>) -> Result<()> {
        // Both ends of every gap, and room for a last batch to be loaded whole.
        let nodes = region.draft.place(region.spans.end).gap + 2 - region.draft.place(region.spans.start).gap;
        let count = region.spans.len() * BATCHES * LANES + nodes + LANES;
        self.weights.clear();
        self.weights.try_reserve(count)?;
        self.weights.resize(count, 1.0);
        Ok(())
    }

    /// Measures the region.
    pub fn read<const N: usize>(&mut self, region: &Region<N>) -> Result<Reading> {
        self.readings.reset(RESIDUAL + 2 * region.path.frame.width + 3);
        self.spans.clear();
        self.spans.try_reserve(region.spans.len())?;
        self.slots.clear();
        self.penalties = 0.0;
        dispatch!(region.path.frame.level, simd => self.read_lanes(simd, region))
    }

    #[inline(always)]
    fn read_lanes<S: Simd, const N: usize>(&mut self, simd: S, region: &Region<N>) -> Result<Reading> {
        let (path, draft, frame) = (region.path, &*region.draft, region.path.frame);
        let node_slots = region.spans.len() * BATCHES * LANES;
        let (first_node, mut ratio) = (draft.place(region.spans.start).gap, 0.0_f64);
        for span in region.spans.clone().filter(|&span| draft.interval(span) > 0.0) {
            let (cubic, intervals) = (draft.cubic(span), draft.intervals(span));
            let corners = [intervals[0] + intervals[1] == 0.0, intervals[3] + intervals[4] == 0.0];
            let subject = Subject { cubic, pace: cubic.pace(frame), corners };
            let (from, to, first) = (draft.place(span), draft.place(span + 1), self.slots.len());
            let batches = if frame.polyline || intervals[1] + intervals[3] > 0.0 { 1 } else { BATCHES };
            let speeds = self.measure_speeds(simd, region, &cubic, intervals[2]);
            let mut worst = speeds.abs() * (1.0 / AT_THE_LIMIT);
            // First the even batches, which show whether the nodes are needed, and then those. One loop keeps
            // one copy of the inlined `measure`.
            let (mut index, mut nodes) = (0, 0..0);
            while index < batches || !nodes.is_empty() {
                let batch = if index < batches {
                    let slot = ((span - region.spans.start) * BATCHES + index) * LANES;
                    even_batch(simd, region, &cubic, [from, to], (index, batches), slot)
                } else {
                    let (node, slot) = (
                        nodes.start,
                        Slot { offset: node_slots + nodes.start - first_node, live: nodes.len().min(LANES) },
                    );
                    nodes.start += LANES;
                    node_batch(simd, region, &cubic, [from, to], node, slot)
                };
                // The nodes are probed too: on a polyline, and beside a sparse gap if they are few.
                if index < batches
                    && (frame.polyline
                        || (batch.slack.simd_gt(0.0).any_true() && to.gap - from.gap <= SPARSE_NODES))
                {
                    // Those after the span's start, up to and with its end.
                    nodes = from.gap + 1..to.gap + 1 + usize::from(to.along == path.along(to.gap + 1));
                }
                worst = larger(self.measure(region, &subject, &batch)?, worst);
                index += 1;
            }
            self.spans.push(Span { index: span, batches: first..self.slots.len(), speeds: to_array(speeds) });
            ratio = ratio.max(largest(worst));
        }
        Ok(Reading { ratio, error: self.error(simd) })
    }

    /// Records eight probes' readings, and returns their ratios.
    #[inline(always)]
    fn measure<S: Simd, const N: usize>(
        &mut self,
        region: &Region<N>,
        subject: &Subject<N>,
        batch: &Batch<S, N>,
    ) -> Result<Lanes<S>> {
        let (frame, simd, row) = (region.path.frame, batch.shares.simd, self.readings.len());
        let (width, dimension, zero) = (frame.width::<N>(), frame.dimension::<N>(), splat(simd, 0.0));
        let live = first_lanes(simd, batch.slot.live);
        // A probe at a corner is held to it. No share is below 0 or above 1, so -1 and 2 hold none.
        let mut stiff = batch.shares.simd_le(if subject.corners[0] { 0.0 } else { -1.0 })
            | batch.shares.simd_ge(if subject.corners[1] { 1.0 } else { 2.0 });
        let u = stiff.select(
            batch.shares,
            subject.cubic.project(frame, &batch.targets, batch.shares, subject.pace, live),
        );
        let (mut residual, derivative) = subject.cubic.at_lanes(frame, u);
        for (residual, &target) in residual[..width].iter_mut().zip(&batch.targets) {
            *residual -= target;
        }
        let (ahead, squared_speed) =
            (dot(&residual[..width], &derivative[..width]), dot(&derivative[..width], &derivative[..width]));
        let slide = ahead / squared_speed;
        if frame.polyline {
            // What the projection has left along the curve, squared.
            stiff |= (ahead * slide).simd_gt((OFF_THE_END * frame.tolerance).powi(2));
        }
        self.readings.resize(row + LANES)?;
        self.slots.try_reserve(1)?;
        self.slots.push(batch.slot);
        for axis in 0..width {
            residual[axis] = only(live, residual[axis] - only(!stiff, slide * derivative[axis]));
            self.readings.store(RESIDUAL + axis, row, residual[axis]);
            self.readings.store(RESIDUAL + width + axis, row, derivative[axis]);
        }
        let allowed = batch.slack + frame.tolerance;
        let strictness = only(live, 1.0 / (allowed * allowed));
        let mut square = zero;
        for group in 0..frame.group_count::<N>() {
            square =
                larger(dot(&residual[frame.group::<N>(group)], &residual[frame.group::<N>(group)]), square);
        }
        let ratio = (square * strictness).sqrt();
        self.readings.store(FOOT, row, u);
        self.readings.store(WEIGHT, row, strictness * load(simd, &self.weights, batch.slot.offset));
        self.readings.store(STIFF, row, only(stiff, zero + 1.0));
        self.readings.store(RATIO, row, ratio);
        self.readings.store(SQUARE, row, dot(&residual[..width], &residual[..width]));
        let Some(tolerance) = frame.angle_tolerance else {
            return Ok(ratio);
        };
        let (inverse, mut across) =
            (1.0 / dot(&derivative[..dimension], &derivative[..dimension]).sqrt(), zero);
        for (axis, &tangent) in batch.tangents[..dimension].iter().enumerate() {
            across += (derivative[axis] * inverse - tangent) * (derivative[axis] * inverse - tangent);
            self.readings.store(RESIDUAL + 2 * width + axis, row, tangent);
        }
        let given = live & dot(&batch.tangents[..dimension], &batch.tangents[..dimension]).simd_gt(0.0);
        let angle =
            only(given, larger(across.sqrt() - ANGLE_MARGIN * tolerance, zero)) * angle_gain(tolerance);
        // With channels on a smooth path, most of the angle's error comes from feet that the channels shift, and falls
        // with the distances. So it counts in the ratio, but a penalty would only hinder the descent.
        let pushed = if frame.has_channels() && !frame.polyline { zero } else { self.penalise(angle) };
        self.readings.store(ANGLE, row, pushed);
        Ok(larger(angle * (1.0 / AT_THE_LIMIT), ratio))
    }

    #[inline(always)]
    fn measure_speeds<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        region: &Region<N>,
        cubic: &Polynomial<N>,
        interval: f64,
    ) -> Lanes<S> {
        let (frame, speeds, zero) = (region.path.frame, region.speeds, splat(simd, 0.0));
        let derivative = &cubic.at_lanes(frame, load(simd, &SPEED_PARAMETERS, 0)).1[..frame.dimension::<N>()];
        let speed = dot(derivative, derivative).sqrt() * (1.0 / interval);
        let slow = smaller(speed - speeds.low * SPEED_MARGIN, zero) * speed_gain(speeds.low, true);
        let fast = larger(speed - speeds.high / SPEED_MARGIN, zero) * speed_gain(speeds.high, false);
        self.penalise(slow + fast)
    }

    #[inline(always)]
    fn penalise<S: Simd>(&mut self, residuals: Lanes<S>) -> Lanes<S> {
        if residuals.abs().simd_gt(0.0).any_true() {
            self.penalties += (residuals * residuals).iter().sum::<f64>();
        }
        residuals
    }

    #[inline(always)]
    fn error<S: Simd>(&self, simd: S) -> f64 {
        let mut sum = splat(simd, 0.0);
        for row in (0..self.readings.len()).step_by(LANES) {
            sum += self.readings.load(simd, WEIGHT, row) * self.readings.load(simd, SQUARE, row);
        }
        let count: usize = self.slots.iter().map(|slot| slot.live).sum();
        (sum.iter().sum::<f64>() + self.penalties) / count as f64
    }

    /// Shifts weight to the probes that are furthest off, and returns the error under the new weights.
    pub fn reweigh(&mut self, level: Level) -> f64 {
        dispatch!(level, simd => self.reweigh_lanes(simd))
    }

    #[inline(always)]
    fn reweigh_lanes<S: Simd>(&mut self, simd: S) -> f64 {
        let (mut total, mut count) = (splat(simd, 0.0), 0);
        for (&Slot { offset: slot, live }, row) in self.slots.iter().zip((0..).step_by(LANES)) {
            let gain = self.readings.load(simd, RATIO, row) + RATIO_FLOOR;
            total += only(first_lanes(simd, live), load(simd, &self.weights, slot) * gain);
            count += live;
        }
        let factor = (1.0 - EVEN_SHARE) * count as f64 / total.iter().sum::<f64>();
        for (&Slot { offset: slot, live }, row) in self.slots.iter().zip((0..).step_by(LANES)) {
            let old = load(simd, &self.weights, slot);
            let new = old * (self.readings.load(simd, RATIO, row) + RATIO_FLOOR) * factor + EVEN_SHARE;
            let new = first_lanes(simd, live).select(new, old);
            store(new, &mut self.weights, slot);
            self.readings.store(WEIGHT, row, self.readings.load(simd, WEIGHT, row) * (new / old));
        }
        self.error(simd)
    }
}

#[inline(always)]
fn even_batch<S: Simd, const N: usize>(
    simd: S,
    region: &Region<N>,
    cubic: &Polynomial<N>,
    [from, to]: [Place; 2],
    (index, batches): (usize, usize),
    slot: usize,
) -> Batch<S, N> {
    let (path, zero) = (region.path, splat(simd, 0.0));
    let shares = (indices(simd) + (index * LANES) as f64) * (1.0 / (batches * LANES) as f64);
    let along = shares * (to.along - from.along) + from.along;
    let gaps = path.gaps_between(from, to, shares, along);
    let (mut targets, mut slopes) = ([zero; N], [zero; N]);
    path.at_lanes(along, &gaps, &cubic.origin, [&mut targets, &mut slopes]);
    let (mut slack, mut tangents) = (zero, [zero; 3]);
    // A polyline has no sparse gap, and its tangents bind only at its nodes.
    if !path.frame.polyline {
        slack = path.gather(simd, SLACK, &gaps);
        for group in 1..path.frame.group_count::<N>() {
            // One weight serves all of a probe's values, so the strictest decides.
            slack = smaller(path.gather(simd, path.frame.slack_column(group), &gaps), slack);
        }
        let dimension = path.frame.dimension::<N>();
        if path.frame.angle_tolerance.is_some() {
            // A sparse gap's tangent is a guess, so no angle is held there.
            let inverse =
                only(slack.simd_le(0.0), 1.0 / dot(&slopes[..dimension], &slopes[..dimension]).sqrt());
            for axis in 0..dimension {
                tangents[axis] = slopes[axis] * inverse;
            }
        }
    }
    Batch { targets, tangents, shares, slack, slot: Slot { offset: slot, live: LANES } }
}

#[inline(always)]
fn node_batch<S: Simd, const N: usize>(
    simd: S,
    region: &Region<N>,
    cubic: &Polynomial<N>,
    [from, to]: [Place; 2],
    node: usize,
    slot: Slot,
) -> Batch<S, N> {
    let (table, frame, zero) = (region.path.table, region.path.frame, splat(simd, 0.0));
    let (mut targets, mut tangents, live) = ([zero; N], [zero; 3], first_lanes(simd, slot.live));
    for (axis, target) in targets[..frame.width::<N>()].iter_mut().enumerate() {
        *target = only(live, table.load(simd, POINT + axis, node) - cubic.origin[axis]);
    }
    for (axis, tangent) in tangents[..frame.dimension::<N>()].iter_mut().enumerate() {
        *tangent = table.load(simd, frame.tangent_column::<N>() + axis, node);
    }
    let shares =
        within(only(live, (table.load(simd, ALONG, node) - from.along) / (to.along - from.along)), 0.0, 1.0);
    // A node between samples, whose `SAMPLE` is negative, binds no more than its gap does.
    let slack = only(live & table.load(simd, SAMPLE, node).simd_lt(0.0), table.load(simd, SLACK, node - 1));
    Batch { targets, tangents, shares, slack, slot }
}
