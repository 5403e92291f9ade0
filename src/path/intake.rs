//! Turns accepted samples into distinct nodes: scaled, unwrapped, repeats merged.

use super::frame::{Frame, WIDE};
use super::nodes::{Flag, Kind, Nodes, OUTGOING, POINT, SAMPLE, SPREAD, Sample, TANGENT};
use super::order::{self, Order};
use super::table::View;
use crate::geometry::lanes::*;
use crate::geometry::vector::{Vector, line_angle, magnitude, norm, padded, unit};
use crate::samples::{Mark, Rows};
use crate::{Error, ErrorKind, Result};
use std::ops::Range;

/// A sample within so many tolerances of a node, and so many times nearer than the step beside it,
/// repeats the node with jitter: its direction means nothing.
pub(super) const REPEAT: Nearness = Nearness { radius: 0.25, ratio: 64.0 };

/// The same for a sample that also turns off the path, as one snapped to a vertex does. The curve
/// must then pass the node within the rest of the tolerance.
const SNAP: Nearness = Nearness { radius: 0.9, ratio: 8.0 };

/// The cosine of the turn, 11°, from which a short step counts as turning off the path.
const SNAP_COSINE: f64 = 0.98;

/// Roundings (ε times the largest coordinate) within which two points are the same.
const SAME_ROUNDINGS: f64 = 4.0;

/// Working units. The fourth power of a shorter step would underflow.
const LEAST_STEP: f64 = 1e-60;

/// A point that moves less than this share of what its channels do stands still: length along the
/// path could not tell the two samples apart for long.
const DWELL: f64 = 1e-9;

/// That holds only for a step below this share of the largest coordinate, for each tolerance that a channel moves.
/// It is half the finest step of a valid trace, which may be far smaller than its own tolerance.
const FINEST_STEP: f64 = 0.5e-11;

/// Nodes. So many at the start may still turn out to be repeats of the first.
const OPENING: usize = 8;

/// Samples that are copied before they are looked at: so many after one that needed a closer look, and then so
/// many times the last run. What is copied in vain thus stays in proportion.
const SHORTEST_RUN: usize = 16;
const RUN_GROWTH: usize = 4;

/// The share of the angle tolerance by which a merged sample's tangent may differ from its node's.
pub(crate) const MERGED_ANGLE: f64 = 1.0 / 32.0;

pub(super) struct Nearness {
    radius: f64,
    ratio: f64,
}

impl Nearness {
    pub fn holds(&self, frame: &Frame, offset: f64, step: f64) -> bool {
        offset <= self.radius * frame.tolerance && offset * self.ratio <= step
    }
}

#[derive(Default)]
pub(super) struct Intake {
    pub nodes: Nodes,
    pub order: Order,
    pub samples: usize,
    pub repeats: usize,
    /// Samples with a zero tangent, and with none or a zero one.
    pub zero_tangents: usize,
    pub missing_tangents: usize,
    /// The first and the latest sample, unwrapped, in the caller's units.
    pub ends: [Vector<WIDE>; 2],
    /// How far the samples merged into the last node are from the latest of them.
    spread_from_latest: f64,
    /// The largest coordinate among the samples that were taken one by one, as all with channels are.
    largest: f64,
    /// Whether the first node is the trace's, not merely the oldest one kept.
    pub opening: bool,
    /// The most samples in the next run.
    next_run: usize,
}

impl Intake {
    pub fn reset(&mut self, frame: &Frame, has_refiner: bool) {
        self.nodes.reset(frame);
        self.order = Order::new(has_refiner);
        (self.samples, self.repeats, self.opening, self.largest) = (0, 0, true, 0.0);
        (self.zero_tangents, self.missing_tangents, self.next_run) = (0, 0, SHORTEST_RUN);
    }

    /// Takes bare points that the frame accepts for as long as each plainly goes on to a new node, and returns how many.
    #[inline(always)]
    pub fn admit_run<const N: usize>(
        &mut self,
        frame: &Frame,
        rows: &impl Rows,
        run: Range<usize>,
    ) -> Result<usize> {
        let first = self.nodes.len();
        if N == WIDE || !self.is_past_opening(frame) {
            return Ok(0);
        }
        let (run, scale) = (run.start..run.end.min(run.start + self.next_run), frame.scales[0]);
        self.nodes.table.resize(first + run.len())?;
        let (tangents, points) = self.nodes.tangents_and_points::<N>(first..first + run.len());
        transpose(points, |index| padded::<N>(&rows.point(run.start + index)[..N]) * scale);
        transpose(tangents, |index| {
            rows.tangent(run.start + index).map_or(Vector::zeros(), |given| padded(&given[..N]))
        });
        let (count, missing) = plain_steps::<N>(self.nodes.table.view(), frame, first);
        self.next_run = if count < run.len() { SHORTEST_RUN } else { self.next_run.max(RUN_GROWTH * count) };
        self.nodes.table.resize(first + count)?;
        if count > 0 {
            self.nodes.number_plain(first, self.samples);
            self.ends[1] = padded(&rows.point(run.start + count - 1)[..N]);
            (self.spread_from_latest, self.order.latest) = (0.0, None);
            self.samples += count;
            self.missing_tangents += missing;
            let is_zero = |&row: &usize| rows.tangent(row).is_some_and(|tangent| tangent[..N] == [0.0; N]);
            self.zero_tangents += if missing > 0 { run.take(count).filter(is_zero).count() } else { 0 };
        }
        Ok(count)
    }

    /// Whether the first nodes can no longer turn out to be repeats.
    fn is_past_opening(&self, frame: &Frame) -> bool {
        let nodes = &self.nodes;
        nodes.len() > OPENING + 1
            || (nodes.len() > 2 && norm(nodes.point(1) - nodes.point(0)) > frame.tolerance)
    }

    pub fn append(&mut self, sample: &Sample, number: usize) -> Result<()> {
        self.spread_from_latest = 0.0;
        self.nodes.insert(self.nodes.len(), sample, number)
    }

    /// Takes any sample that the frame accepts. A corner's `outgoing` tangent is empty if not given.
    #[inline(never)]
    pub fn admit(
        &mut self,
        frame: &Frame,
        point: &[f64],
        [tangent, outgoing]: [&[f64]; 2],
        mark: Mark,
    ) -> Result<()> {
        if self.samples == 0 {
            self.ends = [padded(&point[..frame.width]); 2];
        }
        self.ends[1] = frame.unwrapped(point, &self.ends[1]);
        let sample = Sample {
            values: frame.scaled(&self.ends[1]),
            attributes: frame.scaled_attributes(point),
            tangent: frame.scaled_tangent(tangent),
        };
        self.largest = self.largest.max(magnitude(frame.geometry(sample.values).as_slice()));
        let is_missing = frame.geometry(sample.tangent) == Vector::<3>::zeros();
        self.zero_tangents += usize::from(is_missing && !tangent.is_empty());
        self.missing_tangents += usize::from(is_missing);
        self.order.latest = None;
        if self.samples == 0 || self.goes_on(frame, &sample) {
            self.append(&sample, self.samples)?;
        } else if self.merge(frame, &sample, mark) {
            self.repeats += 1;
        } else if self.dwells(frame, &sample)? {
            self.add_dwell(frame, &sample, mark)?;
        } else if mark != Mark::Plain || !self.order.place(&mut self.nodes, frame, &sample, self.samples)? {
            self.collapse_opening(frame, &sample)?;
            self.append(&sample, self.samples)?;
        }
        self.samples += 1;
        let node = self.nodes.len() - 1;
        match mark {
            Mark::Pinned if is_missing || self.nodes.is_corner(node) => {
                self.nodes.raise_kind(node, Kind::Pinned)
            }
            Mark::Pinned => {
                self.nodes.set_kind(node, Kind::Pinned);
                self.nodes.set_tangent(TANGENT, node, sample.tangent);
                self.nodes.flag(node, Flag::Binds);
            }
            Mark::Corner(_) => self.nodes.mark_corner(node, frame.scaled_tangent(outgoing)),
            Mark::Plain => {}
        }
        Ok(())
    }

    /// Whether a sample plainly goes on to a new node, so that it needs no closer look.
    fn goes_on(&self, frame: &Frame, sample: &Sample) -> bool {
        let last = self.nodes.len() - 1;
        let step = sample.values - self.nodes.values(last);
        let (forward, least) =
            (frame.geometry(step), (SNAP.radius * frame.tolerance).max(DWELL * norm(step)));
        self.is_past_opening(frame)
            && norm(forward) > least
            && forward.dot(&(self.nodes.point(last) - self.nodes.point(last - 1))) >= 0.0
    }

    /// Whether the point stands still from the last node to this sample, while a channel moves on.
    fn dwells(&self, frame: &Frame, sample: &Sample) -> Result<bool> {
        let last = self.nodes.values(self.nodes.len() - 1);
        let errors = frame.errors(&(sample.values - last), &sample.attributes);
        let creep = DWELL.min(FINEST_STEP * self.largest / frame.tolerance) * errors.max();
        if !is_same(frame, sample.values, last) && errors[0] > creep {
            return Ok(false);
        }
        let jumps = |group: usize| errors[group] > REPEAT.radius * frame.tolerance;
        if (1..WIDE).any(|group| jumps(group) && frame.derivatives::<WIDE>(group).is_some()) {
            let cause = "its point repeats the one before but (u, v) jumps, so the edge would leave the surface; \
                         split the trace there, or give the channel its period";
            return Err(Error::at(ErrorKind::CannotFit, self.samples, cause));
        }
        Ok(true)
    }

    /// Ends a dwell at `sample`. A point that has crept by more than rounding is held still, or its speed would be
    /// neither 0 nor sane. If the curve must meet it, or it has crept too far, it is then reached by a step of its own.
    fn add_dwell(&mut self, frame: &Frame, sample: &Sample, mark: Mark) -> Result<()> {
        let node = self.nodes.len() - 1;
        let held = Sample { values: frame.with_direction(sample.values, self.nodes.point(node)), ..*sample };
        self.append(if is_same(frame, sample.values, held.values) { sample } else { &held }, self.samples)?;
        for node in [node, node + 1] {
            self.nodes.mark_corner(node, self.nodes.tangent(TANGENT, node));
        }
        self.nodes.set_kind(node + 1, Kind::AfterDwell);
        let creep = self.nodes.offset(frame, node + 1, sample);
        if creep > 0.0 && (mark != Mark::Plain || !REPEAT.holds(frame, creep, f64::INFINITY)) {
            return self.append(sample, self.samples);
        }
        self.nodes.widen(node + 1, creep);
        self.spread_from_latest = creep;
        Ok(())
    }

    /// Merges a sample into the last node if it repeats it.
    fn merge(&mut self, frame: &Frame, sample: &Sample, mark: Mark) -> bool {
        let (nodes, node) = (&self.nodes, self.nodes.len() - 1);
        let (offset, same) =
            (nodes.offset(frame, node, sample), is_same(frame, sample.values, nodes.values(node)));
        let before = nodes.point(node) - nodes.point(node.saturating_sub(1));
        let step = frame.geometry(sample.values) - nodes.point(node);
        // A refiner knows the path better than a sample that turns back within the tolerance.
        let is_dither = self.order.may_drop && step.dot(&before) < 0.0;
        let is_repeat = is_near(frame, offset, step, None) && (same || is_dither);
        if !is_repeat && (same || !is_near(frame, offset, step, Some(before))) {
            return false;
        }
        let held = nodes.given(if nodes.is_corner(node) { OUTGOING } else { TANGENT }, node);
        let turn =
            held.zip(unit(frame.geometry(sample.tangent))).map_or(0.0, |(held, new)| line_angle(held, new));
        let is_corner = turn > frame.corner_angle;
        let keeps_place = !nodes.can_move(node) && mark != Mark::Plain;
        let keeps_tangent =
            !is_corner && frame.angle_tolerance.is_some_and(|angle| turn > angle * MERGED_ANGLE);
        let spread_from_latest = nodes.table.get(SPREAD, node) + offset;
        let is_crowded = mark != Mark::Plain && spread_from_latest > SNAP.radius * frame.tolerance;
        if !same && (keeps_place || keeps_tangent || is_crowded) {
            return false;
        }
        self.spread_from_latest = spread_from_latest;
        if mark != Mark::Plain && nodes.can_move(node) {
            self.move_last(frame, sample.values);
        } else {
            self.nodes.widen(node, offset);
        }
        if is_corner && !self.nodes.is_corner(node) {
            // The same point twice with two tangents is how a tracer without marks tells of a corner.
            self.nodes.mark_corner(node, sample.tangent);
        } else if self.nodes.given(TANGENT, node).is_none() && !self.nodes.is_corner(node) {
            self.nodes.set_tangent(TANGENT, node, sample.tangent);
        }
        true
    }

    /// Moves the last node onto the latest sample, which was merged into it.
    fn move_last(&mut self, frame: &Frame, values: Vector<WIDE>) {
        let node = self.nodes.len() - 1;
        self.nodes.set_spread(node, self.spread_from_latest);
        self.nodes.table.set_vector(POINT, node, &values.as_slice()[..frame.width]);
    }

    /// The first real step, to `sample`, shows whether the nodes before it were repeats of the first.
    fn collapse_opening(&mut self, frame: &Frame, sample: &Sample) -> Result<()> {
        let (nodes, count) = (&self.nodes, self.nodes.len());
        if !self.opening || !(2..=OPENING).contains(&count) || !(1..count).all(|node| nodes.can_move(node)) {
            return Ok(());
        }
        let reach = |node| nodes.offset(frame, 0, &nodes.sample(node)) + nodes.table.get(SPREAD, node);
        let spread = (1..count).map(reach).fold(0.0, f64::max);
        let step = frame.geometry(sample.values) - nodes.point(count - 1);
        let one_heading =
            |node| match (frame.angle_tolerance, nodes.given(TANGENT, 0), nodes.given(TANGENT, node)) {
                (Some(angle), Some(held), Some(other)) => line_angle(held, other) <= angle * MERGED_ANGLE,
                (Some(_), None, Some(_)) => false,
                _ => true,
            };
        if is_near(frame, spread, nodes.point(count - 1) - nodes.point(0), Some(step))
            && (1..count).all(one_heading)
        {
            self.nodes.widen(0, spread);
            self.repeats += count - 1;
            self.nodes.table.resize(1)?;
        } else if self.order.may_drop && count == 2 && order::starts_backwards(nodes, frame, sample) {
            self.order.dropped += 1;
            self.nodes.table.resize(1)?;
        }
        Ok(())
    }

    /// Refuses a trace of fewer than `nodes` nodes.
    pub fn check_distinct(&self, nodes: usize) -> Result<()> {
        if self.nodes.len() >= nodes {
            return Ok(());
        }
        let cause = "the trace ends here with fewer than two distinct points";
        Err(Error::at(ErrorKind::TooFewPoints, self.samples.saturating_sub(1), cause))
    }

    /// Makes the last sample the last node, and checks that there is a curve to fit.
    pub fn finish(&mut self, frame: &Frame) -> Result<()> {
        self.check_distinct(2)?;
        let (values, last) = (frame.scaled(&self.ends[1]), self.nodes.len() - 1);
        if let Some(node) = self.order.latest {
            let end = Sample { values, ..self.nodes.sample(node) };
            self.order.end_at(&mut self.nodes, node)?;
            return self.append(&end, self.samples - 1);
        }
        let can_move = self.nodes.can_move(last) && self.spread_from_latest <= SNAP.radius * frame.tolerance;
        if can_move || is_same(frame, values, self.nodes.values(last)) {
            self.move_last(frame, values);
            return Ok(());
        }
        // The sample was a repeat, unless it ended a dwell.
        self.repeats -= usize::from(self.nodes.table.get(SAMPLE, last) < (self.samples - 1) as f64);
        self.append(&self.nodes.sample(last).moved_to(values), self.samples - 1)
    }
}

/// Whether a `step` that moves a sample's values by `offset` only repeats a node, given the step `beside` it.
fn is_near(frame: &Frame, offset: f64, step: Vector<3>, beside: Option<Vector<3>>) -> bool {
    let Some(beside) = beside else { return REPEAT.holds(frame, offset, f64::INFINITY) };
    let turns_off = !frame.polyline && step.dot(&beside) < SNAP_COSINE * norm(step) * norm(beside);
    if turns_off { SNAP } else { REPEAT }.holds(frame, offset, norm(beside))
}

/// Fills `columns` of one length from their rows.
#[inline(always)]
fn transpose<const D: usize>(columns: [&mut [f64]; D], row: impl Fn(usize) -> Vector<D>) {
    // Cut to one length, the columns need no further checks of their bounds.
    let count = columns[0].len();
    let mut columns = columns.map(|column| &mut column[..count]);
    for index in 0..count {
        columns.iter_mut().zip(row(index).as_slice()).for_each(|(column, &value)| column[index] = value);
    }
}

/// How many of the nodes from `first` on plainly go on from the one before, and how many of those have no tangent.
/// One in doubt takes the slow way, which decides the same for every cut into pushes.
#[inline(never)]
fn plain_steps<const D: usize>(nodes: View, frame: &Frame, first: usize) -> (usize, usize) {
    dispatch!(frame.level, simd => {
        let (simd, zero, nodes) = (simd.native(), splat(simd.native(), 0.0), nodes.having(POINT + D));
        let (squared_radius, mut missing) = ((SNAP.radius * frame.tolerance).powi(2), 0);
        for row in (first..nodes.len()).step_by(simd.lanes()) {
            let (mut step, mut previous, mut size, mut tangent) = ([zero; D], [zero; D], zero, zero);
            for axis in 0..D {
                let (last, value) = (nodes.load(simd, POINT + axis, row - 1), nodes.load(simd, POINT + axis, row));
                (step[axis], previous[axis]) = (value - last, last - nodes.load(simd, POINT + axis, row - 2));
                size = larger(value.abs(), size);
                tangent = larger(nodes.load(simd, TANGENT + axis, row).abs(), tangent);
            }
            let square = dot(&step, &step);
            let mut goes_on = square.simd_gt(squared_radius);
            if (!goes_on).any_true() {
                // A short step must be well clear of counting as a repeat.
                let same = larger(size * (SAME_ROUNDINGS * f64::EPSILON), zero + LEAST_STEP);
                let least = larger(dot(&previous, &previous) * (1.0 / (SNAP.ratio * SNAP.ratio)), same * same);
                goes_on |= square.simd_gt(least * 2.0);
            }
            let is_plain = goes_on & dot(&step, &previous).simd_ge(0.0) & first_lanes(simd, nodes.len() - row);
            let count = is_plain.to_bitmask().trailing_ones() as usize;
            missing += (tangent.simd_eq(0.0).to_bitmask() & ((1 << count) - 1)).count_ones() as usize;
            if count < simd.lanes() {
                return (row + count - first, missing);
            }
        }
        (nodes.len() - first, missing)
    })
}

/// Whether two samples' points differ by no more than rounding.
pub(super) fn is_same(frame: &Frame, a: Vector<WIDE>, b: Vector<WIDE>) -> bool {
    let rounding = SAME_ROUNDINGS * f64::EPSILON * magnitude(frame.geometry(a).as_slice());
    norm(frame.geometry(a - b)) <= rounding.max(LEAST_STEP)
}
