//! Builds the path from nodes, a block at a time. A node's part in the path depends only on its
//! neighbours and on block ends, which fall by count, so how the samples were pushed cannot matter.

use super::corners;
use super::frame::{Frame, WIDE};
use super::gaps::Survey;
use super::nodes::{self, Kind, Nodes};
use super::stretch::{self as path, Path, Section};
use super::tangents::{REACH, Side};
use crate::Result;
use crate::vector::{norm, scaled, sub};
use std::ops::Range;

/// Nodes ahead that the search for a corner reads.
const CORNER_LOOKAHEAD: usize = REACH + 3;

/// Nodes on each side that can bear on a node's tangent.
pub(super) const CONTEXT: usize = REACH + CORNER_LOOKAHEAD + 2;

#[derive(Default)]
pub(super) struct Builder {
    pub path: Path,
    pub survey: Survey,
    pub flipped: usize,
    pub replaced: usize,
    /// How many nodes have been measured, searched for corners, and added to the path.
    measured: usize,
    searched: usize,
    added: usize,
    started: bool,
}

impl Builder {
    /// Prepares for a trace whose first node is `first`; any before it are context.
    pub fn reset(&mut self, frame: &Frame, first: usize) {
        self.path.reset(frame);
        let path = std::mem::take(&mut self.path);
        *self = Self { path, searched: 1, added: first, ..Self::default() };
    }

    /// Adds to the path the nodes that later ones cannot change, and drops those no longer needed.
    /// With `after`, the trace is whole, and ends so many nodes of context before the last.
    pub fn advance(&mut self, nodes: &mut Nodes, frame: &Frame, after: Option<usize>) -> Result<()> {
        nodes.measure(frame, self.measured);
        let lookahead = if after.is_some() { 1 } else { CORNER_LOOKAHEAD };

        let mut context = after.unwrap_or(0);
        while !frame.polyline && self.searched + lookahead < nodes.len() {
            // The node before a doubtful one may start the gap that holds a corner.
            let doubtful = nodes.next_doubtful(self.searched..nodes.len());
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
        self.add(nodes, frame, last)?;
        if after.is_some() {
            return self.end_section(nodes, frame, last);
        }
        self.settle(frame, false)?;
        let dropped = self.added.saturating_sub(REACH + 1);
        nodes.table.shift(dropped, 0)?;
        (self.added, self.searched) = (self.added - dropped, self.searched.saturating_sub(dropped));
        // The last node may yet be moved onto a repeat of it.
        self.measured = nodes.len() - 2;
        Ok(())
    }

    /// Adds the nodes before `end`.
    fn add(&mut self, nodes: &Nodes, frame: &Frame, end: usize) -> Result<()> {
        while self.added < end {
            let node = self.added;
            let plain =
                if frame.has_channels() || frame.polyline { node } else { nodes.next_doubtful(node..end) };
            self.added = plain.max(node + 1);
            if plain > node && self.started {
                self.add_plain(nodes, frame, node..plain)?;
            } else if self.started && nodes.kind(node) == Kind::Plain {
                self.add_node(nodes, frame, node, [true; 2])?;
            } else {
                if self.started {
                    self.end_section(nodes, frame, node)?;
                }
                self.start_section(nodes, frame, node)?;
                self.added = node + 1;
            }
        }
        Ok(())
    }

    /// Whether the curve runs smoothly through a node at which a section starts or ends.
    fn is_smooth(nodes: &Nodes, node: usize) -> bool {
        nodes.kind(node) == Kind::Pinned && node > 0 && node + 1 < nodes.len()
    }

    fn start_section(&mut self, nodes: &Nodes, frame: &Frame, node: usize) -> Result<()> {
        let (first, smooth) = (self.path.len(), Self::is_smooth(nodes, node));
        self.path.sections.try_reserve(1)?;
        self.path.sections.push_back(Section { first, last: first, open: true, smooth: [smooth, false] });
        self.started = true;
        self.add_node(nodes, frame, node, [smooth, true])?;
        self.path.table.set(path::ALONG, first, 0.0);
        Ok(())
    }

    fn end_section(&mut self, nodes: &Nodes, frame: &Frame, node: usize) -> Result<()> {
        let (smooth, repairs) = (Self::is_smooth(nodes, node), (self.flipped, self.replaced));
        self.add_node(nodes, frame, node, [true, smooth])?;
        self.settle(frame, true)?;
        if smooth {
            // The section that starts here counts the same tangent.
            (self.flipped, self.replaced) = repairs;
        }
        if let Some(section) = self.path.sections.back_mut() {
            (section.open, section.smooth[1]) = (false, smooth);
        }
        Ok(())
    }

    fn settle(&mut self, frame: &Frame, whole: bool) -> Result<()> {
        let (table, survey) = (&mut self.path.table, &mut self.survey);
        let Some(section) = self.path.sections.back_mut() else {
            return Ok(());
        };
        let gaps = section.last..table.len().saturating_sub(if whole { 1 } else { 2 });
        if gaps.is_empty() {
            return Ok(());
        }
        section.last = gaps.end;
        match (frame.has_channels(), frame.dimension) {
            (true, _) => survey.settle::<WIDE>(table, frame, section.first, gaps),
            (false, 2) => survey.settle::<2>(table, frame, section.first, gaps),
            (false, _) => survey.settle::<3>(table, frame, section.first, gaps),
        }
    }

    /// Copies a run of nodes' samples, spreads and values, and returns the first one's row.
    fn copy(&mut self, nodes: &Nodes, frame: &Frame, run: Range<usize>) -> Result<usize> {
        let (row, table) = (self.path.len(), &mut self.path.table);
        table.resize(row + run.len())?;
        table.copy(path::SAMPLE, row, nodes.table.view(), nodes::SAMPLE, run.clone());
        table.copy(path::SPREAD, row, nodes.table.view(), nodes::SPREAD, run.clone());
        (0..frame.width).for_each(|axis| {
            table.copy(path::POINT + axis, row, nodes.table.view(), nodes::POINT + axis, run.clone())
        });
        Ok(row)
    }

    fn add_plain(&mut self, nodes: &Nodes, frame: &Frame, run: Range<usize>) -> Result<()> {
        let row = self.copy(nodes, frame, run.clone())?;
        for axis in 0..frame.dimension {
            let column = frame.slope_column::<WIDE>() + axis;
            self.path.table.copy(column, row, nodes.table.view(), nodes::HEADING + axis, run.clone());
        }
        self.flipped += nodes.table.column(nodes::AGREES)[run].iter().filter(|&&sign| sign < 0.0).count();
        Ok(())
    }

    /// Adds one node, whose tangent may draw on the nodes behind it, ahead of it or both.
    fn add_node(
        &mut self,
        nodes: &Nodes,
        frame: &Frame,
        node: usize,
        [back, ahead]: [bool; 2],
    ) -> Result<()> {
        let row = self.copy(nodes, frame, node..node + 1)?;
        let outgoing = !back
            && nodes.kind(node) == Kind::MarkedCorner
            && (node > 0 || nodes.given(nodes::OUTGOING, node).is_some());
        let column = if outgoing { nodes::OUTGOING } else { nodes::TANGENT };
        let side = || Side::new(nodes, node, back, ahead);
        let given = nodes.given(column, node).and_then(|_| side().oriented(column));
        let is_trusted = frame.polyline || (back && ahead && nodes.agrees(node));
        let tangent = match given {
            _ if nodes.kind(node) == Kind::FoundCorner => Some(side().at_found_corner(frame)),
            Some((tangent, _)) if !is_trusted && side().contradicts(frame, tangent) => {
                self.replaced += 1;
                None
            }
            _ => given.map(|(tangent, flipped)| {
                self.flipped += usize::from(flipped);
                tangent
            }),
        };
        let table = &mut self.path.table;
        if frame.polyline {
            let gap = node.min(nodes.len() - 2);
            let step = sub(nodes.values(gap + 1), nodes.values(gap));
            table.set_vector(
                frame.slope_column::<WIDE>(),
                row,
                &scaled(step, 1.0 / norm(frame.geometry(step)))[..frame.width],
            );
        } else if tangent.is_none() || frame.has_channels() {
            table.set_vector(frame.slope_column::<WIDE>(), row, &side().estimate(frame)[..frame.width]);
        }
        if tangent.is_some() || frame.polyline {
            table.set_vector(
                frame.tangent_column::<WIDE>(),
                row,
                &tangent.unwrap_or_default()[..frame.dimension],
            );
        }
        Ok(())
    }
}
