//! Turns accepted samples into distinct nodes: scaled, unwrapped, repeats merged.

use super::frame::{Frame, WIDE};
use super::nodes::{Kind, Nodes, OUTGOING, POINT, SPREAD, TANGENT};
use crate::samples::{Mark, Rows};
use crate::vector::{self, magnitude, norm, padded, sub};
use crate::{Error, ErrorKind, Result};
use std::ops::Range;

/// Tolerances. A sample further than this from the last node never merges into it.
const MERGE_RADIUS: f64 = 0.25;

/// A step this many times shorter than the one beside it is a repeat with jitter: its direction means nothing.
const REPEAT_RATIO: f64 = 64.0;

/// Roundings (ε times the largest coordinate) within which two points are the same.
const SAME_ROUNDINGS: f64 = 4.0;

/// Working units. The fourth power of a shorter step would underflow.
const LEAST_STEP: f64 = 1e-60;

/// Nodes. So many at the start may still turn out to be repeats of the first.
const OPENING: usize = 8;

/// The share of the angle tolerance by which a merged sample's tangent may differ from its node's.
pub(crate) const MERGED_ANGLE: f64 = 1.0 / 32.0;

#[derive(Default)]
pub(super) struct Intake {
    pub nodes: Nodes,
    pub samples: usize,
    pub repeats: usize,
    pub zero_tangents: usize,
    /// The first and the latest sample, unwrapped, in the caller's units.
    pub ends: [[f64; WIDE]; 2],
    /// The last node's values.
    last: [f64; WIDE],
    /// Whether the first node is the trace's, not merely the oldest one kept.
    pub opening: bool,
}

impl Intake {
    pub fn reset(&mut self, frame: &Frame) {
        self.nodes.reset(frame);
        self.last = [0.0; WIDE];
        (self.samples, self.repeats, self.zero_tangents, self.opening) = (0, 0, 0, true);
    }

    /// Takes plain samples that the frame accepts for as long as each is plainly a new node, and returns how many.
    #[inline(always)]
    pub fn admit_run<const N: usize>(
        &mut self,
        frame: &Frame,
        rows: &impl Rows,
        run: Range<usize>,
    ) -> Result<usize> {
        let first = self.nodes.len();
        if N == WIDE || first <= OPENING {
            return Ok(0);
        }
        let step = sub(self.nodes.point(first - 1), self.nodes.point(first - 2));
        let mut previous = vector::dot(step, step);
        self.nodes.table.resize(first + run.len())?;
        let (tangents, points) = self.nodes.tangents_and_points::<N>(first..first + run.len());
        let (mut last, mut count, mut zeros): ([f64; N], _, _) = (padded(&self.last), 0, 0);
        let (scale, radius) = (frame.scales[0], MERGE_RADIUS * frame.tolerance);
        for row in run.clone() {
            let values = vector::scaled(padded(&rows.point(row)[..N]), scale);
            let (square, tangent) = (vector::dot(sub(values, last), sub(values, last)), rows.tangent(row));
            let heading: [f64; N] = tangent.map_or([0.0; N], |tangent| padded(&tangent[..N]));
            if square <= radius * radius && !is_clear_step(square, previous, values) {
                break;
            }
            zeros += usize::from(
                tangent.is_some() & (heading.iter().fold(0, |bits, value| bits | value.to_bits()) << 1 == 0),
            );
            for axis in 0..N {
                (tangents[axis][count], points[axis][count]) = (heading[axis], values[axis]);
            }
            (last, previous, count) = (values, square, count + 1);
        }
        self.nodes.table.resize(first + count)?;
        if count > 0 {
            self.nodes.number_plain(first, self.samples);
            self.ends[1][..N].copy_from_slice(&rows.point(run.start + count - 1)[..N]);
            self.last[..N].copy_from_slice(&last);
            self.samples += count;
            self.zero_tangents += zeros;
        }
        Ok(count)
    }

    fn append(&mut self, values: &[f64], tangent: &[f64]) -> Result<()> {
        let row = self.nodes.len();
        let table = &mut self.nodes.table;
        table.resize(row + 1)?;
        table.set_vector(TANGENT, row, tangent);
        table.set_vector(POINT, row, values);
        self.nodes.number_plain(row, self.samples);
        self.last[..values.len()].copy_from_slice(values);
        self.samples += 1;
        Ok(())
    }

    /// Takes any sample that the frame accepts.
    #[inline(never)]
    pub fn admit(&mut self, frame: &Frame, point: &[f64], tangent: Option<&[f64]>, mark: Mark) -> Result<()> {
        let mut given: [f64; WIDE] = padded(point);
        if self.samples == 0 {
            self.ends[0] = given;
        } else if frame.has_channels() {
            given = unwrapped(frame, given, self.ends[1]);
        }
        self.ends[1] = given;
        let values = std::array::from_fn(|axis| given[axis] * frame.scales[axis]);
        let heading: [f64; 3] = padded(tangent.unwrap_or(&[]));
        self.zero_tangents += usize::from(tangent.is_some() && heading == [0.0; 3]);
        if self.samples > 0 && self.merge(frame, values, heading, mark)? {
            self.samples += 1;
            self.repeats += 1;
        } else {
            self.collapse_opening(frame, values)?;
            self.append(&values[..frame.width], &heading)?;
        }
        let node = self.nodes.len() - 1;
        match mark {
            Mark::Pinned if self.nodes.kind(node) == Kind::Plain => self.nodes.set_kind(node, Kind::Pinned),
            Mark::Corner(outgoing) => self.mark_corner(node, outgoing),
            _ => {}
        }
        Ok(())
    }

    fn mark_corner(&mut self, node: usize, outgoing: [f64; 3]) {
        self.nodes.set_kind(node, Kind::MarkedCorner);
        self.nodes.table.set_vector(OUTGOING, node, &outgoing);
    }

    /// Merges a sample into the last node if it repeats it.
    fn merge(&mut self, frame: &Frame, values: [f64; WIDE], heading: [f64; 3], mark: Mark) -> Result<bool> {
        let node = self.nodes.len() - 1;
        let offset = norm(sub(values, self.last));
        let same = is_same(frame, values, self.last);
        if offset > MERGE_RADIUS * frame.tolerance {
            return if same { Err(channel_jump(self.samples)) } else { Ok(false) };
        }
        let previous =
            if node == 0 { 0.0 } else { norm(sub(self.nodes.point(node), self.nodes.point(node - 1))) };
        if !same && offset * REPEAT_RATIO > previous {
            return Ok(false);
        }
        let held = self.nodes.given(if self.nodes.is_corner(node) { OUTGOING } else { TANGENT }, node);
        let turn = held.zip(vector::unit(heading)).map_or(0.0, |(held, new)| line_angle(held, new));
        let is_corner = turn > frame.corner_angle;
        let keeps_place = !self.can_move(node) && mark != Mark::Plain;
        let keeps_tangent =
            !is_corner && frame.angle_tolerance.is_some_and(|angle| turn > angle * MERGED_ANGLE);
        if !same && (keeps_place || keeps_tangent) {
            return Ok(false);
        }
        if mark != Mark::Plain && self.can_move(node) {
            self.move_last(frame, values);
        } else {
            self.widen(node, offset);
        }
        if is_corner && !self.nodes.is_corner(node) {
            // The same point twice with two tangents is how a tracer without marks tells of a corner.
            self.mark_corner(node, heading);
        } else if self.nodes.given(TANGENT, node).is_none() && !self.nodes.is_corner(node) {
            self.nodes.table.set_vector(TANGENT, node, &heading);
        }
        Ok(true)
    }

    /// Whether the curve need not pass through a node, so that a repeat may take its place.
    fn can_move(&self, node: usize) -> bool {
        node > 0 && self.nodes.kind(node) == Kind::Plain
    }

    fn widen(&mut self, node: usize, offset: f64) {
        self.nodes.table.set(SPREAD, node, self.nodes.table.get(SPREAD, node).max(offset));
    }

    fn move_last(&mut self, frame: &Frame, values: [f64; WIDE]) {
        let node = self.nodes.len() - 1;
        self.widen(node, self.nodes.table.get(SPREAD, node) + norm(sub(values, self.last)));
        self.nodes.table.set_vector(POINT, node, &values[..frame.width]);
        self.last = values;
    }

    /// The first real step shows whether the nodes before it were repeats of the first.
    fn collapse_opening(&mut self, frame: &Frame, values: [f64; WIDE]) -> Result<()> {
        let count = self.nodes.len();
        if !self.opening || !(2..=OPENING).contains(&count) || !(1..count).all(|node| self.can_move(node)) {
            return Ok(());
        }
        let first = self.nodes.values(0);
        let reach = |node| norm(sub(self.nodes.values(node), first)) + self.nodes.table.get(SPREAD, node);
        let spread = (1..count).map(reach).fold(0.0, f64::max);
        let step = norm(frame.geometry(sub(values, self.last)));
        let one_heading = |node| match (
            frame.angle_tolerance,
            self.nodes.given(TANGENT, 0),
            self.nodes.given(TANGENT, node),
        ) {
            (Some(angle), Some(held), Some(other)) => line_angle(held, other) <= angle * MERGED_ANGLE,
            (Some(_), None, Some(_)) => false,
            _ => true,
        };
        if spread <= MERGE_RADIUS * frame.tolerance
            && spread * REPEAT_RATIO <= step
            && (1..count).all(one_heading)
        {
            self.widen(0, spread);
            self.repeats += count - 1;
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
        let values = std::array::from_fn(|axis| self.ends[1][axis] * frame.scales[axis]);
        if self.can_move(self.nodes.len() - 1) || is_same(frame, values, self.last) {
            self.move_last(frame, values);
            return Ok(());
        }
        self.samples -= 1;
        self.repeats -= 1;
        self.append(&values[..frame.width], &[0.0; 3])
    }

    /// Ends a loop with a node on its first point, and returns how far the channels have moved by then.
    pub fn close(&mut self, frame: &Frame) -> Result<[f64; WIDE]> {
        let (first, last) = (self.nodes.values(0), self.nodes.len() - 1);
        let mut end = unwrapped(frame, self.ends[0], self.ends[1]);
        let at = |end: [f64; WIDE]| std::array::from_fn(|axis| end[axis] * frame.scales[axis]);
        let (gap, radius) = (norm(frame.geometry(sub(first, self.last))), MERGE_RADIUS * frame.tolerance);
        let step = norm(sub(self.nodes.point(last), self.nodes.point(last - 1)));
        let repeated = is_same(frame, first, self.last)
            || (gap <= radius && gap * REPEAT_RATIO <= step && self.can_move(last));
        if repeated {
            if norm(sub(at(end), self.last)) > radius {
                // A channel that does not come back, such as a u with no period set, ends where it was left.
                end[frame.dimension..].copy_from_slice(&self.ends[1][frame.dimension..]);
            }
            self.move_last(frame, at(end));
        } else {
            self.append(&at(end)[..frame.width], &[0.0; 3])?;
            self.samples -= 1;
        }
        self.ends[1] = end;
        self.join_seam(frame);
        Ok(sub(self.last, first))
    }

    /// Gives the first and last node, which are one point, each other's tangent and mark.
    fn join_seam(&mut self, frame: &Frame) {
        let (nodes, last) = (&self.nodes, self.nodes.len() - 1);
        let side = |node| nodes.given(if nodes.is_corner(node) { OUTGOING } else { TANGENT }, node);
        let incoming = nodes.given(TANGENT, last).or(nodes.given(TANGENT, 0));
        let outgoing = side(0).or(side(last));
        let turns = incoming.zip(outgoing).is_some_and(|(a, b)| line_angle(a, b) > frame.corner_angle);
        let is_corner = turns || nodes.is_corner(0) || nodes.is_corner(last);
        let tangent = if is_corner { incoming } else { outgoing };
        for node in [0, last] {
            self.nodes.table.set_vector(TANGENT, node, &tangent.unwrap_or_default());
            self.nodes.set_kind(node, Kind::Pinned);
            if is_corner {
                self.mark_corner(node, outgoing.unwrap_or_default());
            }
        }
    }
}

/// `values`, moved by whole periods to lie nearest to `near`.
fn unwrapped(frame: &Frame, mut values: [f64; WIDE], near: [f64; WIDE]) -> [f64; WIDE] {
    for ((value, near), period) in values.iter_mut().zip(near).zip(frame.periods) {
        let shift = period * ((near - *value) / period).round();
        if shift.is_finite() && shift != 0.0 {
            *value += shift;
        }
    }
    values
}

/// Whether a short step to `values`, with this square, is well clear of counting as a repeat. One
/// in doubt takes the slow way, which decides the same for every cut into pushes.
#[cold]
#[inline(never)]
fn is_clear_step<const N: usize>(square: f64, previous_square: f64, values: [f64; N]) -> bool {
    let same = (SAME_ROUNDINGS * f64::EPSILON * magnitude(&values)).max(LEAST_STEP);
    square > 2.0 * (previous_square / (REPEAT_RATIO * REPEAT_RATIO)).max(same * same)
}

/// Whether two samples' points differ by no more than rounding.
fn is_same(frame: &Frame, a: [f64; WIDE], b: [f64; WIDE]) -> bool {
    let rounding = SAME_ROUNDINGS * f64::EPSILON * magnitude(&frame.geometry(a));
    norm(frame.geometry(sub(a, b))) <= rounding.max(LEAST_STEP)
}

/// The angle between two unit vectors' lines, whichever way they point.
pub(super) fn line_angle(a: [f64; 3], b: [f64; 3]) -> f64 {
    vector::angle(a, vector::scaled(b, vector::dot(a, b).signum()))
}

fn channel_jump(sample: usize) -> Error {
    let cause = "its point repeats the one before but a channel jumps, which no curve at a sane speed can follow; \
                 split the trace there, or give the channel its period";
    Error::at(ErrorKind::CannotFit, sample, cause)
}
