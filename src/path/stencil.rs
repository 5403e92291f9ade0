//! The vertices around the gap that refinement has come to: those behind it, and a stack of those ahead.

use super::backlog::Backlog;
use super::fade::Fade;
use super::frame::{Frame, WIDE};
use super::interpolant::Interpolant;
use super::sections::Path;
use super::slopes::{self, Neighbours};
use super::vertex;
use crate::Result;
use crate::memory::try_push;

type Vertex = vertex::Vertex<WIDE>;

/// Samples on each side of a gap that its interpolant may draw on.
pub(super) const STENCIL_REACH: usize = 8;

/// Those that it does draw on where the steps are even.
const USUAL_REACH: usize = 3;

/// How a gap came about.
#[derive(Clone, Copy)]
pub(super) struct Halving {
    /// The miss of the gap that it is half of.
    pub parent_miss: f64,
    /// Halvings in a row that have failed to halve the miss.
    pub stalls: u8,
    pub depth: u8,
}

const BETWEEN_SAMPLES: Halving = Halving { parent_miss: f64::INFINITY, stalls: 0, depth: 0 };

#[derive(Default)]
pub(super) struct Stencil {
    /// Up to the path's last node, with no corner among them.
    behind: Vec<Vertex>,
    /// The next one last, each with the gap that ends at it.
    ahead: Vec<(Vertex, Halving)>,
}

impl Stencil {
    pub fn is_empty(&self) -> bool {
        self.behind.is_empty()
    }

    /// Forgets the vertices behind.
    pub fn clear(&mut self) {
        self.behind.clear();
    }

    pub fn start_at(&mut self, vertex: Vertex) -> Result<()> {
        self.behind.clear();
        try_push(&mut self.behind, vertex)
    }

    /// Makes the backlog's `gap` the next, and returns how many vertices lie beyond it. A gap that is not rough needs few.
    pub fn load(&mut self, frame: &Frame, backlog: &Backlog, gap: usize) -> Result<usize> {
        let reach = if backlog.next_rough(frame, gap..gap + 1) == gap { USUAL_REACH } else { 1 };
        self.behind.try_reserve(reach + 1)?;
        if self.behind.is_empty() {
            self.behind.extend((gap.saturating_sub(reach)..=gap).map(|node| backlog.vertex(frame, node)));
        }
        self.ahead.clear();
        self.ahead.try_reserve(reach + 1)?;
        let nodes = (gap + 1..backlog.len().min(gap + 2 + reach)).rev();
        self.ahead.extend(nodes.map(|node| (backlog.vertex(frame, node), BETWEEN_SAMPLES)));
        Ok(self.ahead.len() - 1)
    }

    /// Vertices still ahead.
    pub fn pending(&self) -> usize {
        self.ahead.len()
    }

    pub fn last(&self) -> &Vertex {
        &self.behind[self.behind.len() - 1]
    }

    pub fn last_mut(&mut self) -> &mut Vertex {
        let last = self.behind.len() - 1;
        &mut self.behind[last]
    }

    pub fn next_mut(&mut self) -> &mut Vertex {
        let next = self.ahead.len() - 1;
        &mut self.ahead[next].0
    }

    /// The next gap's ends.
    pub fn ends(&self) -> [&Vertex; 2] {
        [self.last(), &self.ahead[self.ahead.len() - 1].0]
    }

    pub fn halving(&self) -> Halving {
        self.ahead[self.ahead.len() - 1].1
    }

    /// The vertices before (0) and after (1) the next gap, nearest first.
    fn beyond(&self, side: usize, rank: usize) -> Option<&Vertex> {
        match side {
            0 => self.behind.iter().rev().nth(1 + rank),
            _ => self.ahead.iter().rev().nth(1 + rank).map(|(vertex, _)| vertex),
        }
    }

    pub fn beside(&self) -> [Option<&Vertex>; 2] {
        [self.beyond(0, 0), self.beyond(1, 0)]
    }

    pub fn interpolant(&self, frame: &Frame) -> Interpolant<WIDE> {
        Interpolant::new(frame, self.ends(), |side, rank| self.beyond(side, rank))
    }

    /// Halves the next gap at `middle`.
    pub fn halve(&mut self, middle: Vertex, halving: Halving) -> Result<()> {
        self.ahead.last_mut().into_iter().for_each(|next| next.1 = halving);
        try_push(&mut self.ahead, (middle, halving))
    }

    /// Leaves out the next vertex, so that the next gap reaches the one after.
    pub fn drop_next(&mut self) {
        self.ahead.pop();
    }

    /// Moves on by one vertex.
    pub fn step(&mut self) -> Result<()> {
        if self.behind.len() >= 4 * STENCIL_REACH {
            self.behind.drain(..3 * STENCIL_REACH);
        }
        self.ahead.pop().map_or(Ok(()), |(vertex, _)| try_push(&mut self.behind, vertex))
    }

    /// Has the slopes ahead estimated, whatever the refiner said.
    pub fn doubt_slopes(&mut self) {
        self.ahead.iter_mut().for_each(|(vertex, _)| vertex.is_exact = [false; 2]);
    }

    /// Estimates afresh the slopes that are not exact, of the next few vertices and of a section's
    /// first. Returns whether there were any.
    pub fn estimate_slopes(&mut self, frame: &Frame, path: &mut Path, fade: &Fade) -> bool {
        let (known, count, mut any) = (self.behind.len(), self.behind.len() + self.ahead.len(), false);
        let is_first = known == 1 && path.growing().first + 1 == path.len();
        for index in known - usize::from(is_first)..count.min(known + USUAL_REACH) {
            let at =
                |index: usize| self.behind.get(index).unwrap_or_else(|| &self.ahead[count - 1 - index].0);
            if at(index).is_exact[0] && (at(index).is_exact[1] || !frame.has_channels()) {
                continue;
            }
            let mut vertex = *at(index);
            let sides = [-1, 1].map(|sign: isize| {
                let (mut neighbours, mut along, mut near) = (Neighbours::<WIDE>::new(), 0.0, index);
                while let Some(far) = near.checked_add_signed(sign).filter(|&far| far < count) {
                    along += sign as f64 * at(near.min(far)).length_to(frame, at(near.max(far)));
                    near = if neighbours.add(along, at(far).values - vertex.values) { far } else { break };
                }
                neighbours
            });
            let Some(slope) = slopes::estimate(frame, &sides, vertex.attributes()) else { continue };
            vertex.slope = if vertex.is_exact[0] {
                frame.with_direction(slope, frame.geometry(vertex.slope))
            } else {
                slope
            };
            vertex.follow_surfaces(frame);
            any = true;
            if index < known {
                self.behind[index] = vertex;
                fade.place(frame, &mut vertex);
                path.set_last_slope(frame, vertex.slope);
            } else {
                self.ahead[count - 1 - index].0 = vertex;
            }
        }
        any
    }
}
