//! The path as it grows: its nodes, its sections, and the slack in each gap.

use super::accuracy::{Accuracy, GapError, NEGLIGIBLE};
use super::backlog::{Backlog, LENGTH, PART_TURN};
use super::frame::{Frame, WIDE};
use super::interpolant::Interpolant;
use super::stretch::{
    ALONG, FREE_SPREAD, PARTS, POINT, SAMPLE, SHORTEST_STRETCH, SPREAD, Section, Stretch, sample_number,
};
use super::table::Table;
use super::vertex::{Vertex, length_between};
use crate::Result;
use crate::geometry::vector::{Vector, norm};
use std::collections::VecDeque;
use std::ops::Range;

/// Parts into which a check cuts a gap whose cubic is itself rough, which cuts what is unseen 256 times.
const ROUGH_PARTS: f64 = 4.0;

/// Cubics that stand for one gap's interpolant, at most: enough to cut the error by ten digits.
const MOST_CUBICS: f64 = 320.0;

/// The share of a gap's own error that cutting it into cubics may add.
const CUTTING_SHARE: f64 = 1.0 / 16.0;

/// A gap's least length, as a share of the length before it, so that it cannot vanish in the sum.
const LEAST_LENGTH: f64 = 4.0 * f64::EPSILON;

/// The sine, of 6°, by which an end of a cubic may point backwards.
const LEAST_HEADWAY: f64 = 0.1;

/// A section, and how the curve must start and end it.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub section: Section,
    /// By length along the path; `None` where a polyline's end is free.
    pub slopes: [Option<Vector<WIDE>>; 2],
    /// Whether a straight lies on either side of the start and of the end, so that the curve must not bend there.
    pub is_flat: [bool; 2],
    /// Whether the tangents there bind.
    pub(super) binds: [bool; 2],
    /// Whether it is closed and its ends are decided.
    pub is_ready: bool,
}

#[derive(Default)]
pub(crate) struct Path {
    pub(super) table: Table,
    pub windows: VecDeque<Window>,
    pub accuracy: Accuracy,
    /// The furthest that a sample which has no node is from the path.
    pub thinned: Option<f64>,
    /// The trace's first and last sample, if their tangents bind.
    pub(super) bound_ends: [Option<f64>; 2],
    /// Of the sections that have ended.
    closed_length: f64,
}

impl Path {
    pub(super) fn reset(&mut self, frame: &Frame, is_measured: bool) {
        self.table.reset(frame.path_columns());
        self.windows.clear();
        (self.bound_ends, self.closed_length) = ([None; 2], 0.0);
        (self.accuracy, self.thinned) = (Accuracy { is_measured, ..Accuracy::default() }, None);
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    pub fn stretch<'a>(&'a self, frame: &'a Frame, window: usize) -> Stretch<'a> {
        Stretch { table: self.table.view(), frame, section: self.windows[window].section }
    }

    /// Forgets the first `windows`, and the nodes before `node`, none of which a later window holds.
    pub fn forget(&mut self, windows: usize, node: usize) -> Result<()> {
        self.windows.drain(..windows);
        for Window { section, .. } in &mut self.windows {
            (section.first, section.last) = (section.first.saturating_sub(node), section.last - node);
        }
        if node > 0 { self.table.shift(node, 0) } else { Ok(()) }
    }

    /// The length so far, while a section is growing.
    pub(super) fn length(&self) -> f64 {
        self.closed_length + self.table.get(ALONG, self.len() - 1)
    }

    /// The section that is growing.
    pub(super) fn growing(&mut self) -> &mut Section {
        let last = self.windows.len() - 1;
        &mut self.windows[last].section
    }

    /// Starts a section at `vertex`.
    pub(super) fn open<const N: usize>(
        &mut self,
        frame: &Frame,
        vertex: &Vertex<N>,
        smooth: bool,
    ) -> Result<()> {
        let first = self.len();
        self.table.resize(first + 1)?;
        (0..frame.path_columns()).for_each(|column| self.table.set(column, first, 0.0));
        vertex.write(&mut self.table, frame, first);
        self.windows.try_reserve(1)?;
        let section = Section { first, last: first, open: true, smooth: [smooth, false] };
        let (is_flat, binds) = ([false; 2], [false; 2]);
        self.windows.push_back(Window { section, slopes: [None; 2], is_flat, binds, is_ready: false });
        Ok(())
    }

    /// Ends the growing section, or drops it if it has no gap or [is lost](Self::is_lost).
    pub(super) fn close(&mut self, frame: &Frame, smooth: bool) -> Result<()> {
        let Section { first, last, .. } = *self.growing();
        let is_dropped = first == last || self.is_lost(frame, [first, last]);
        self.closed_length = self.length();
        let section = self.growing();
        (section.open, section.smooth[1]) = (false, smooth);
        if is_dropped {
            self.windows.pop_back();
            self.table.resize(first)?;
        }
        Ok(())
    }

    /// Whether the section between these `nodes` would vanish in the rounding of its knots or its points, and can be
    /// spared. That happens where a refiner moves a stray sample onto its neighbour.
    fn is_lost(&self, frame: &Frame, nodes: [usize; 2]) -> bool {
        if !self.accuracy.is_measured {
            return false;
        }
        let [from, to] = nodes.map(|node| Vertex::<WIDE>::read(&self.table, frame, node));
        let shortest = SHORTEST_STRETCH * (self.closed_length + norm(frame.geometry(to.values)));
        (self.table.get(ALONG, nodes[1])..self.closed_length).contains(&shortest)
            && frame.errors(&(to.values - from.values), to.attributes()).max()
                <= FREE_SPREAD * frame.tolerance
    }

    /// Makes a corner of the last node, which the path leaves as `vertex` does.
    pub(super) fn turn<const N: usize>(&mut self, frame: &Frame, vertex: &Vertex<N>) -> Result<()> {
        self.close(frame, false)?;
        self.open(frame, vertex, false)
    }

    /// Ends the section at its last node and goes on smoothly in a new one, so that the first can be fitted.
    pub(super) fn cut(&mut self, frame: &Frame) -> Result<()> {
        let last = self.len() - 1;
        self.close(frame, true)?;
        self.open(frame, &Vertex::<WIDE>::read(&self.table, frame, last), true)?;
        (POINT..frame.path_columns())
            .for_each(|column| self.table.set(column, last + 1, self.table.get(column, last)));
        Ok(())
    }

    /// Adds the backlog's `gaps`, in none of which the cubic's error counts.
    pub(super) fn add_plain(&mut self, frame: &Frame, backlog: &Backlog, gaps: Range<usize>) -> Result<()> {
        let (first, count, table) = (self.len() - 1, gaps.len(), &mut self.table);
        table.resize(first + 1 + count)?;
        for column in [SAMPLE, SPREAD].into_iter().chain(POINT..frame.attribute_column() + frame.attributes) {
            table.copy(column, first + 1, backlog.table.view(), column, gaps.start + 1..gaps.end + 1);
        }
        let mut along = table.get(ALONG, first);
        let least = LEAST_LENGTH * along;
        for (slot, &length) in
            table.column_mut(ALONG)[first + 1..].iter_mut().zip(&backlog.table.column(LENGTH)[gaps])
        {
            along += if length > least { length } else { least };
            *slot = along;
        }
        table.column_mut(PARTS)[first..][..count].fill(1.0);
        let is_spread = table.column(SPREAD)[first..=first + count]
            .iter()
            .fold(false, |any, &spread| any | (spread > 0.0));
        for group in 0..frame.group_count::<WIDE>() {
            self.table.column_mut(frame.slack_column(group))[first..][..count].fill(0.0);
            for gap in (first..first + count).filter(|_| is_spread || frame.own_tolerances.is_some()) {
                self.set_slack(frame, group, gap, 0.0);
            }
        }
        self.growing().last += count;
        Ok(())
    }

    /// A group's tolerance at a node.
    fn tolerance_at(&self, frame: &Frame, group: usize, node: usize) -> f64 {
        let own =
            frame.own_tolerances.map(|first| self.table.get(frame.attribute_column() + first + group, node));
        own.map_or(frame.tolerance, |own| own.max(frame.tolerance))
    }

    /// Gives a gap the `slack` that its error calls for, and what its nodes' spreads and own tolerances do.
    fn set_slack(&mut self, frame: &Frame, group: usize, gap: usize, slack: f64) {
        let tolerances = [gap, gap + 1].map(|node| self.tolerance_at(frame, group, node));
        self.accuracy.allow(group, tolerances[0].max(tolerances[1]));
        let spread = self.table.get(SPREAD, gap).max(self.table.get(SPREAD, gap + 1));
        let for_spread = (FREE_SPREAD * frame.tolerance - spread).min(0.0);
        let slack = if slack > 0.0 { slack + for_spread } else { slack.min(for_spread) };
        self.table.set(
            frame.slack_column(group),
            gap,
            tolerances[0].min(tolerances[1]) - frame.tolerance + slack,
        );
    }

    /// Adds one gap, which ends at `vertex`, with each group's slack.
    pub(super) fn add_gap<const N: usize>(
        &mut self,
        frame: &Frame,
        vertex: &Vertex<N>,
        [length, parts]: [f64; 2],
        slacks: &Vector<N>,
    ) -> Result<()> {
        let gap = self.len() - 1;
        self.table.resize(gap + 2)?;
        if frame.polyline {
            self.table.set_vector(frame.tangent_column::<N>(), gap + 1, &[0.0; 3][..frame.dimension]);
        }
        vertex.write(&mut self.table, frame, gap + 1);
        let along = self.table.get(ALONG, gap);
        self.table.set(ALONG, gap + 1, along + length.max(LEAST_LENGTH * along));
        self.table.set(PARTS, gap, parts);
        (0..frame.group_count::<N>()).for_each(|group| self.set_slack(frame, group, gap, slacks[group]));
        self.growing().last += 1;
        Ok(())
    }

    /// Adds the cubic from the last node to `to`, however far it turns.
    pub(super) fn add_curved_gap<const N: usize>(
        &mut self,
        frame: &Frame,
        to: &Vertex<N>,
        slacks: &Vector<N>,
    ) -> Result<()> {
        let (chord, [leaving, arriving]) =
            Vertex::read(&self.table, frame, self.len() - 1).chord_to(frame, to);
        // With this length the cubic hugs a circle to sixth order.
        let length = chord * (1.0 + (arriving - leaving).norm_squared() / 16.0);
        let parts = ROUGH_PARTS.max(2.0 * (norm(leaving) + norm(arriving)) / PART_TURN);
        self.add_cubic(frame, to, [length, parts], slacks)
    }

    pub(super) fn set_last_slope(&mut self, frame: &Frame, slope: Vector<WIDE>) {
        self.table.set_vector(frame.slope_column::<WIDE>(), self.len() - 1, &slope.as_slice()[..frame.width]);
    }

    /// The last node's point and tangent.
    pub(super) fn last_point(&self, frame: &Frame) -> [Vector<3>; 2] {
        [POINT, frame.slope_column::<WIDE>()]
            .map(|column| self.table.vector(column, frame.dimension, self.len() - 1))
    }

    /// Adds a gap as [`add_gap`](Self::add_gap) does if both its ends make headway, and else a link. So
    /// the path's own speed is always sane, which the fallback relies on.
    pub(super) fn add_cubic<const N: usize>(
        &mut self,
        frame: &Frame,
        to: &Vertex<N>,
        measures: [f64; 2],
        slacks: &Vector<N>,
    ) -> Result<()> {
        let [point, tangent] = self.last_point(frame);
        let chord = frame.geometry(to.values) - point;
        let makes_headway = |tangent: Vector<3>| tangent.dot(&chord) > -LEAST_HEADWAY * norm(chord);
        let headway = [tangent, frame.geometry(to.slope)].map(makes_headway);
        if headway == [true; 2] {
            return self.add_gap(frame, to, measures, slacks);
        }
        let samples = [self.table.get(SAMPLE, self.len() - 1), to.sample];
        let keeps = [0, 1].map(|end| headway[end] && self.bound_ends[end] == Some(samples[end]));
        self.add_link(frame, to, keeps, slacks)
    }

    /// Records the errors of the gap between two vertices, and returns each group's slack there.
    pub(super) fn slacks<const N: usize>(
        &mut self,
        frame: &Frame,
        ends: [&Vertex<N>; 2],
        interpolant: &Interpolant<N>,
    ) -> Result<Vector<N>> {
        let last = (sample_number(ends[0].sample) + 1).max(sample_number(ends[1].sample));
        let mut slacks = Vector::<N>::zeros();
        for group in 0..frame.group_count::<N>() {
            let [from, to] = ends.map(|end| frame.tolerance_at(group, end.attributes()));
            let (likely, bound) = (interpolant.errors[group], interpolant.bounds[group]);
            let error =
                GapError { likely, bound, bulge: interpolant.bulges[group], is_known: interpolant.is_known };
            slacks[group] = self.accuracy.slack(frame, group, [last - 1, last], from.min(to), error)?;
        }
        Ok(slacks)
    }

    /// Adds a gap's interpolant, as so many cubics that they stand for it. `place` may move each vertex first.
    pub(super) fn add_interpolant<const N: usize>(
        &mut self,
        frame: &Frame,
        ends: [&Vertex<N>; 2],
        interpolant: &Interpolant<N>,
        place: impl Fn(&mut Vertex<N>),
    ) -> Result<()> {
        let ([from, to], slacks) = (ends, self.slacks(frame, ends, interpolant)?);
        if !interpolant.is_extended {
            let mut to = *to;
            place(&mut to);
            return self.add_curved_gap(frame, &to, &slacks);
        }
        let turn: f64 = from.chord_to(frame, to).1.into_iter().map(norm).sum();
        let vertex_at = |share: f64| from.towards(to, share, interpolant.at(frame, share));
        let (errors, goal) = (from.cubic_errors(frame, to, &vertex_at(0.5)), NEGLIGIBLE * frame.tolerance);
        let excess = (0..frame.group_count::<N>())
            .map(|group| errors[group] / goal.max(CUTTING_SHARE * slacks[group]));
        let count = (excess.fold(0.0, f64::max).sqrt().sqrt().min(MOST_CUBICS) as usize) + 1;
        let is_rough = slacks.max() > 0.0 || turn > PART_TURN * count as f64;
        let parts = if is_rough { ROUGH_PARTS.max(2.0 * turn / (PART_TURN * count as f64)) } else { 1.0 };
        for part in 1..=count {
            let mut vertex = if part == count { *to } else { vertex_at(part as f64 / count as f64) };
            place(&mut vertex);
            let next = [vertex.values, vertex.slope].map(|part| frame.geometry(part));
            self.add_cubic(frame, &vertex, [length_between(self.last_point(frame), next), parts], &slacks)?;
        }
        Ok(())
    }

    /// Starts a straight section between two `ends` whose channels alone differ.
    pub(super) fn open_dwell<const N: usize>(
        &mut self,
        frame: &Frame,
        mut ends: [Vertex<N>; 2],
    ) -> Result<()> {
        let change = frame.with_direction(ends[1].values - ends[0].values, Vector::zeros());
        ends.iter_mut().for_each(|end| end.slope = change / norm(change));
        self.open(frame, &ends[0], false)?;
        self.add_gap(frame, &ends[1], [norm(change), 1.0], &Vector::zeros())
    }

    /// Adds a straight section from the last node to `to`, with corners at both; or only a corner, if they are one point
    /// and no channel moves. An end that `keeps` its slope gets no corner, and the section bends to suit it.
    #[cold]
    pub(super) fn add_link<const N: usize>(
        &mut self,
        frame: &Frame,
        to: &Vertex<N>,
        keeps: [bool; 2],
        slacks: &Vector<N>,
    ) -> Result<()> {
        let [mut start, mut end] = [Vertex::read(&self.table, frame, self.len() - 1), *to];
        let length = norm(frame.geometry(end.values - start.values));
        if length > 0.0 {
            let slope = (end.values - start.values) / length;
            if !keeps[0] {
                start.slope = slope;
                self.turn(frame, &start)?;
            }
            end.slope = if keeps[1] { to.slope } else { slope };
            match keeps == [false; 2] {
                true => self.add_gap(frame, &end, [length, 1.0], slacks)?,
                false => self.add_curved_gap(frame, &end, slacks)?,
            }
        } else if frame.errors(&(end.values - start.values), end.attributes()).max()
            > FREE_SPREAD * frame.tolerance
        {
            self.close(frame, false)?;
            self.open_dwell(frame, [start, end])?;
        }
        self.turn(frame, to)
    }
}
