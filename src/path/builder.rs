//! Gives nodes their corners and slopes, a block at a time, and hands them on by section. A node's part
//! depends only on its neighbours and on block ends, which fall by count, so how the samples were pushed cannot matter.

use super::arcs::Arcs;
use super::backlog::{EXACT, PART_TURN};
use super::corners;
use super::dense;
use super::filling::Filling;
use super::frame::{Frame, MAX_ATTRIBUTES, WIDE};
use super::hook;
use super::junction::Junction;
use super::nodes::{self, Flag, Kind, Nodes};
use super::order::LONGEST_STEP_BACK;
use super::refiner::Caller;
use super::sections::Path;
use super::straights::COLLINEAR;
use super::stretch;
use super::survey::Survey;
use super::table::Table;
use super::tangents::{REACH, Side, WILD_RATE};
use super::vertex::Vertex;
use crate::geometry::vector::{Vector, norm};
use crate::memory::try_push;
use crate::{InventedCorner, Result};
use std::ops::Range;

/// Nodes ahead that the search for a corner reads.
const CORNER_LOOKAHEAD: usize = REACH + 3;

/// Nodes on each side that can bear on a node's tangent.
pub(super) const CONTEXT: usize = REACH + CORNER_LOOKAHEAD + 2;

#[derive(Default)]
pub(super) struct Builder {
    pub path: Path,
    pub filling: Filling,
    pub flipped: usize,
    pub replaced: usize,
    pub invented: Vec<InventedCorner>,
    pub survey: Survey,
    /// The slope with which a loop began, if it was too long to be read from its end first.
    seam: Option<Vector<WIDE>>,
    /// How many nodes have been measured, searched for corners, and added to the backlog.
    measured: usize,
    searched: usize,
    pub added: usize,
    /// Whether a section has been started, and not yet ended.
    is_open: bool,
}

impl Builder {
    pub fn reset(&mut self, frame: &Frame, has_refiner: bool, cuts: bool) {
        let (path, filling) = (std::mem::take(&mut self.path), std::mem::take(&mut self.filling));
        *self = Self { path, filling, searched: 1, ..Self::default() };
        self.path.reset(frame, has_refiner);
        self.filling.reset(frame, cuts);
    }

    /// Adds to the path the nodes that later ones cannot change, and drops those no longer needed.
    /// With `after`, the trace is whole, and ends so many nodes of context before the last.
    pub fn advance(
        &mut self,
        nodes: &mut Nodes,
        frame: &Frame,
        caller: &mut Caller,
        after: Option<usize>,
    ) -> Result<()> {
        nodes.measure(frame, self.measured.min(nodes.len() - 2));
        let lookahead = if after.is_some() { 1 } else { CORNER_LOOKAHEAD };
        let mut context = after.unwrap_or(0);
        // A refiner knows better than any guess where the corners are.
        while !frame.polyline && caller.refiner.is_none() && self.searched + lookahead < nodes.len() {
            // The node before a doubtful one may start the gap that holds a corner.
            let doubtful = if frame.is_outline {
                self.searched
            } else {
                nodes.next_doubtful(frame, self.searched..nodes.len())
            };
            let (node, count) = (self.searched.max(doubtful - 1), nodes.len());
            if node + lookahead >= count {
                self.searched = count - lookahead;
                break;
            }
            corners::find(nodes, frame, node)?;
            let inserted = nodes.len() - count;
            self.added += if node < self.added { inserted } else { 0 };
            context += if after.is_some() && node + 1 + context >= count { inserted } else { 0 };
            self.searched = node + 1;
        }
        let last = nodes.len() - 1 - if after.is_some() { context } else { CONTEXT };
        if !frame.polyline && !frame.is_wide() {
            dense::estimate(
                nodes,
                frame,
                nodes.next_doubtful(frame, self.added.max(1).min(last)..last)..last,
            );
        }
        self.add(nodes, frame, caller, last)?;
        if after.is_some() {
            return self.end_section(nodes, frame, caller, last);
        }
        if self.is_open {
            self.filling.advance(frame, caller, &mut self.path, false)?;
        }
        let dropped = self.added.saturating_sub(REACH + 1);
        nodes.table.shift(dropped, 0)?;
        (self.added, self.searched) = (self.added - dropped, self.searched.saturating_sub(dropped));
        // The last nodes may yet be moved onto a repeat, or have a sample put among them.
        self.measured = nodes.len() - 2 - LONGEST_STEP_BACK;
        Ok(())
    }

    /// Adds the nodes before `end`.
    fn add(&mut self, nodes: &Nodes, frame: &Frame, caller: &mut Caller, end: usize) -> Result<()> {
        while self.added < end {
            let node = self.added;
            let plain = if frame.polyline {
                nodes.next_marked(node..end)
            } else {
                nodes.next_doubtful(frame, node..end)
            };
            self.added = if self.is_open { plain.max(node + 1) } else { node + 1 };
            if plain > node && !frame.polyline && nodes.count_estimated(node..self.added) == 0 {
                self.survey.with_tangents += self.added - node;
            } else {
                self.survey.add(Arcs { nodes, frame }, node..self.added);
            }
            if plain > node && self.is_open {
                self.add_plain(nodes, frame, node..plain)?;
            } else if self.is_open && nodes.kind(node) == Kind::Plain && !nodes.divides(node) {
                self.add_node(nodes, frame, node, [true; 2])?;
            } else if self.is_open && nodes.has(node, Flag::Junction) {
                let junction = Junction::new(nodes, frame, node, None);
                let is_cut = nodes.kind(node) == Kind::Pinned || junction.is_joint();
                self.reach_junction(nodes, frame, caller, (node, &junction), is_cut)?;
                self.leave_junction(nodes, frame, caller, (node, &junction))?;
            } else {
                self.end_section(nodes, frame, caller, node)?;
                self.start_section(nodes, frame, caller, node)?;
            }
        }
        Ok(())
    }

    /// Whether the curve runs smoothly through a node at which a section starts or ends.
    fn is_smooth(nodes: &Nodes, frame: &Frame, node: usize) -> bool {
        let is_end = node == 0 || node + 1 == nodes.len();
        (nodes.kind(node) == Kind::Pinned && !is_end) || (frame.closed && node == 0 && !nodes.is_corner(0))
    }

    fn start_section(
        &mut self,
        nodes: &Nodes,
        frame: &Frame,
        caller: &mut Caller,
        node: usize,
    ) -> Result<()> {
        if nodes.kind(node + 1) == Kind::AfterDwell {
            return self.add_dwell(nodes, frame, node);
        }
        if nodes.has(node, Flag::Junction) {
            return self.leave_junction(
                nodes,
                frame,
                caller,
                (node, &Junction::new(nodes, frame, node, None)),
            );
        }
        let (smooth, sample) = (Self::is_smooth(nodes, frame, node), nodes.table.get(nodes::SAMPLE, node));
        if sample < 0.0 {
            let point = (nodes.point(node) / frame.scales[0]).into();
            try_push(&mut self.invented, InventedCorner { sample: stretch::sample_number(sample), point })?;
        }
        self.is_open = true;
        self.add_node(nodes, frame, node, [smooth, true])?;
        if smooth && node == 0 {
            self.seam = Some(self.filling.backlog.vertex::<WIDE>(frame, 0).slope);
        }
        let hooked = self.bind_end(nodes, frame, caller, node, 1);
        self.filling.open(frame, caller, &mut self.path, smooth, hooked)?;
        self.path.newest().binds[0] = nodes.has(node, Flag::Binds);
        Ok(())
    }

    /// Notes if the backlog's last row is an end of the trace whose tangent binds; a refiner outranks a pin's. If it gets a
    /// hook behind (0) or ahead (1), moves the row to the hook's far end, and returns the end's own vertex.
    fn bind_end(
        &mut self,
        nodes: &Nodes,
        frame: &Frame,
        caller: &Caller,
        node: usize,
        side: usize,
    ) -> Option<Vertex<WIDE>> {
        let (is_end, is_refined) = (!frame.closed && !nodes.is_inner(node), caller.refiner.is_some());
        if !is_end
            || frame.polyline
            || !nodes.has(node, if is_refined { Flag::EndTangent } else { Flag::Binds })
        {
            return None;
        }
        let (row, backlog) = (self.filling.backlog.len() - 1, &mut self.filling.backlog);
        let own = backlog.vertex(frame, row);
        self.path.bound_ends[1 - side] = Some(own.sample);
        hook::far_end(nodes, frame, (node, &own), side, is_refined)?.write(&mut backlog.table, frame, row);
        backlog.table.set(EXACT, row, 0.0);
        Some(own)
    }

    /// Adds the path up to a junction, and ends the section there if it `is_cut`.
    fn reach_junction(
        &mut self,
        nodes: &Nodes,
        frame: &Frame,
        caller: &mut Caller,
        (node, junction): (usize, &Junction),
        is_cut: bool,
    ) -> Result<()> {
        let (row, vertex) = self.add_junction(nodes, frame, node, junction)?;
        let blend = junction.blends(0).then(|| junction.blend(nodes, frame, (node, &vertex), 0));
        blend.inspect(|blend| blend.write(&mut self.filling.backlog.table, frame, row));
        self.fill_section(frame, caller)?;
        if blend.is_some() {
            if junction.is_flat[0] {
                self.path.cut_at_straight(frame)?;
            }
            self.path.add_blend(frame, &vertex)?;
        }
        self.is_open = !is_cut;
        if is_cut {
            self.path.newest().is_flat[1] = junction.is_joint();
            self.path.close(frame, true)?;
        }
        Ok(())
    }

    /// Takes the path on from a junction.
    fn leave_junction(
        &mut self,
        nodes: &Nodes,
        frame: &Frame,
        caller: &mut Caller,
        (node, junction): (usize, &Junction),
    ) -> Result<()> {
        let (row, vertex) = self.add_junction(nodes, frame, node, junction)?;
        if !std::mem::replace(&mut self.is_open, true) {
            self.filling.open(frame, caller, &mut self.path, true, None)?;
            self.path.newest().is_flat[0] = junction.is_joint();
        }
        if junction.blends(1) {
            let blend = junction.blend(nodes, frame, (node, &vertex), 1);
            blend.write(&mut self.filling.backlog.table, frame, row);
            self.path.add_blend(frame, &blend)?;
            if junction.is_flat[1] {
                self.path.cut_at_straight(frame)?;
            }
        }
        Ok(())
    }

    /// Adds a junction's node to the backlog, and returns its row and its vertex.
    fn add_junction(
        &mut self,
        nodes: &Nodes,
        frame: &Frame,
        node: usize,
        junction: &Junction,
    ) -> Result<(usize, Vertex<WIDE>)> {
        let row = self.copy(nodes, frame, node..node + 1)?;
        let table = &mut self.filling.backlog.table;
        table.set_vector(frame.slope_column::<WIDE>(), row, &junction.slope.as_slice()[..frame.width]);
        table.set(EXACT, row, 0.0);
        Ok((row, Vertex::read(table, frame, row)))
    }

    /// Adds the rest of the backlog to the path.
    fn fill_section(&mut self, frame: &Frame, caller: &mut Caller) -> Result<()> {
        let backlog = &mut self.filling.backlog;
        if frame.is_outline && backlog.len() == 2 {
            let [from, to] = [0, 1].map(|row| backlog.vertex::<WIDE>(frame, row));
            let (chord, turns) = from.chord_to(frame, &to);
            let turn = norm(turns[0]) + norm(turns[1]);
            // A straight of an outline is known from its ends alone. A gap far below the tolerance may yet turn round.
            if turn * chord <= COLLINEAR * frame.tolerance && turn <= PART_TURN {
                backlog.table.resize(0)?;
                return self.path.add_gap(frame, &to, [chord, 1.0], &Vector::zeros());
            }
        }
        self.filling.advance(frame, caller, &mut self.path, true)
    }

    fn end_section(&mut self, nodes: &Nodes, frame: &Frame, caller: &mut Caller, node: usize) -> Result<()> {
        if !std::mem::take(&mut self.is_open) {
            return Ok(());
        }
        if nodes.has(node, Flag::Junction) {
            // Only a loop's last node is a junction that ends a section this way.
            let junction = Junction::new(nodes, frame, node, self.seam);
            return self.reach_junction(nodes, frame, caller, (node, &junction), true);
        }
        let (smooth, repairs) = (Self::is_smooth(nodes, frame, node), (self.flipped, self.replaced));
        self.add_node(nodes, frame, node, [true, smooth])?;
        if smooth {
            // The section that starts here counts the same tangent.
            (self.flipped, self.replaced) = repairs;
        }
        let hooked = self.bind_end(nodes, frame, caller, node, 0);
        self.fill_section(frame, caller)?;
        hooked.map_or(Ok(()), |end| self.path.add_blend(frame, &end))?;
        self.path.newest().binds[1] = nodes.has(node, Flag::Binds);
        self.path.close(frame, smooth)
    }

    /// Adds the gap after `node`, in which only channels move, as a straight section of its own.
    fn add_dwell(&mut self, nodes: &Nodes, frame: &Frame, node: usize) -> Result<()> {
        let row = self.copy(nodes, frame, node..node + 2)?;
        let ends = [row, row + 1].map(|row| Vertex::<WIDE>::read(&self.filling.backlog.table, frame, row));
        self.filling.backlog.table.resize(row)?;
        self.path.open_dwell(frame, ends)?;
        self.path.close(frame, false)
    }

    /// Copies a run of nodes' samples, spreads, values and attributes, and returns the first one's row.
    fn copy(&mut self, nodes: &Nodes, frame: &Frame, run: Range<usize>) -> Result<usize> {
        let table = &mut self.filling.backlog.table;
        let row = table.len();
        table.resize(row + run.len())?;
        let columns = (stretch::POINT..stretch::POINT + frame.width)
            .chain((frame.attribute_column()..).take(frame.attributes));
        let pairs = [(stretch::SAMPLE, nodes::SAMPLE), (stretch::SPREAD, nodes::SPREAD)];
        for (column, source) in pairs.into_iter().chain(columns.zip(nodes::POINT..)) {
            table.copy(column, row, nodes.table.view(), source, run.clone());
        }
        Ok(row)
    }

    /// Adds unmarked nodes: of a polyline those with no tangent, and else those whose headings are settled.
    fn add_plain(&mut self, nodes: &Nodes, frame: &Frame, run: Range<usize>) -> Result<()> {
        let row = self.copy(nodes, frame, run.clone())?;
        let table = &mut self.filling.backlog.table;
        if frame.polyline {
            for (node, row) in run.zip(row..) {
                set_segment(table, frame, row, nodes, node, Vector::zeros());
            }
            return Ok(());
        }
        for axis in 0..frame.dimension {
            let column = frame.slope_column::<WIDE>() + axis;
            table.copy(column, row, nodes.table.view(), nodes::HEADING + axis, run.clone());
        }
        let signs = &nodes.table.column(nodes::AGREES)[run.clone()];
        for (exact, &sign) in table.column_mut(EXACT)[row..].iter_mut().zip(signs) {
            *exact = if sign == nodes::ESTIMATED { 2.0 } else { 3.0 };
        }
        self.flipped += signs.iter().filter(|&&sign| sign < 0.0).count();
        for ((node, row), sign) in run.zip(row..).zip(signs).filter(|_| frame.has_channels()) {
            let rates = (frame.tangent_width == frame.width)
                .then(|| frame.at_unit_speed(nodes.tangent(nodes::TANGENT, node) * *sign));
            let heading = nodes.table.vector(nodes::HEADING, frame.dimension, node);
            let given = frame.with_direction(rates.flatten().unwrap_or_default(), heading);
            set_slope(
                table,
                frame,
                row,
                || Side::new(nodes, node, true, true),
                Some(given),
                [true, rates.flatten().is_some()],
            );
        }
        Ok(())
    }

    /// Adds one node, whose slope may draw on the nodes behind it, ahead of it or both.
    fn add_node(
        &mut self,
        nodes: &Nodes,
        frame: &Frame,
        node: usize,
        [back, ahead]: [bool; 2],
    ) -> Result<()> {
        let row = self.copy(nodes, frame, node..node + 1)?;
        let side = Side::new(nodes, node, back, ahead);
        let given = self.given_slope(&side, frame, back && ahead);
        let table = &mut self.filling.backlog.table;
        if frame.polyline {
            let gap = if ahead && node + 1 < nodes.len() { node } else { node - 1 };
            set_segment(table, frame, row, nodes, gap, frame.geometry(given.unwrap_or_default()));
        } else {
            let is_exact = given.is_some() && nodes.kind(node) != Kind::FoundCorner;
            set_slope(
                table,
                frame,
                row,
                || side,
                given,
                [
                    is_exact,
                    is_exact && frame.tangent_width == frame.width && !nodes.has(node, Flag::EndTangent),
                ],
            );
        }
        Ok(())
    }

    /// The slope that was given at a node, pointing forwards, unless it may yield and its neighbours contradict it.
    fn given_slope(&mut self, side: &Side, frame: &Frame, is_inner: bool) -> Option<Vector<WIDE>> {
        let (nodes, node) = (side.nodes, side.node);
        if nodes.kind(node) == Kind::FoundCorner {
            return Some(frame.with_direction(Vector::zeros(), side.own_tangent(frame)));
        }
        let is_leaving = side.low == node
            && nodes.kind(node) >= Kind::MarkedCorner
            && (node > 0 || nodes.given(nodes::OUTGOING, node).is_some());
        let column = if is_leaving { nodes::OUTGOING } else { nodes::TANGENT };
        let (tangent, is_flipped) = side.oriented(column)?;
        let is_trusted = frame.polyline || nodes.has(node, Flag::Binds) || (is_inner && nodes.agrees(node));
        if !is_trusted && side.contradicts(frame, tangent) {
            self.replaced += 1;
            return None;
        }
        self.flipped += usize::from(is_flipped);
        let slope = frame.at_unit_speed(nodes.tangent(column, node))?;
        Some(frame.with_direction(if is_flipped { -slope } else { slope }, tangent))
    }
}

/// Gives a polyline's `row` the slope of a `gap`, and its given unit tangent or zero.
fn set_segment(table: &mut Table, frame: &Frame, row: usize, nodes: &Nodes, gap: usize, tangent: Vector<3>) {
    for axis in 0..frame.width {
        let step = nodes.table.get(nodes::POINT + axis, gap + 1) - nodes.table.get(nodes::POINT + axis, gap);
        table.set(frame.slope_column::<WIDE>() + axis, row, step / nodes.chord(gap));
    }
    table.set_vector(frame.tangent_column::<WIDE>(), row, &tangent.as_slice()[..frame.dimension]);
}

/// Gives a smooth path's `row` its slope: as `given`, as the surfaces have it, or else as estimated from its `side`.
fn set_slope<'a>(
    table: &mut Table,
    frame: &Frame,
    row: usize,
    side: impl Fn() -> Side<'a>,
    given: Option<Vector<WIDE>>,
    is_exact: [bool; 2],
) {
    let mut slope = given.unwrap_or_default();
    let mut is_exact = [is_exact[0], is_exact[1] || !frame.has_channels()];
    let attributes = || table.vector::<MAX_ATTRIBUTES>(frame.attribute_column(), frame.attributes, row);
    // A rate in step with the gap before needs no look at the others.
    let is_tame = |axis: usize, rate: f64| {
        let change =
            |column: usize| (table.get(column, row) - table.get(column, row.saturating_sub(1))).abs();
        let length: f64 = (0..frame.dimension).map(|axis| change(stretch::POINT + axis)).sum();
        rate.abs() * length < WILD_RATE * change(stretch::POINT + axis) || !side().is_wild(axis, rate)
    };
    if given.is_some() && !is_exact[1] && frame.follow_surfaces(&mut slope, attributes().as_slice(), is_tame)
    {
        is_exact[1] = is_exact[0];
    } else if given.is_none() || !is_exact[1] {
        let estimate = side().estimate(frame);
        slope = given.map_or(estimate, |given| frame.with_direction(estimate, frame.geometry(given)));
        if frame.has_surfaces() {
            frame.follow_surfaces(&mut slope, attributes().as_slice(), is_tame);
        }
    }
    table.set_vector(frame.slope_column::<WIDE>(), row, &slope.as_slice()[..frame.width]);
    table.set(EXACT, row, f64::from(u8::from(is_exact[0]) + 2 * u8::from(is_exact[1])));
}
