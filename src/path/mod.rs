//! Samples in, a path out: checks, tangents, corners.

mod builder;
mod corners;
mod frame;
mod gaps;
mod intake;
mod nodes;
pub(crate) mod stretch;
mod table;
mod tangents;

pub(crate) use crate::samples::{Mark, Packed, Recording, Rows};
pub(crate) use frame::{Frame, WIDE};
pub(crate) use intake::MERGED_ANGLE;
pub(crate) use stretch::{Path, Place, Stretch};
pub(crate) use table::{Table, View};

use crate::vector::moved;
use crate::{Report, Result};
use builder::{Builder, CONTEXT};
use intake::Intake;
use nodes::Nodes;

/// Nodes that gather before the path grows. More would delay the finished part of the curve and
/// spill out of the first-level cache; fewer would spend more on each block's edges.
const BLOCK: usize = 192;

/// A trace on its way to becoming a path.
#[derive(Default)]
pub(crate) struct Trace {
    intake: Intake,
    builder: Builder,
    /// A loop's nodes on their way to the builder, with the other end as context at each end.
    replay: Nodes,
}

impl Trace {
    pub fn reset(&mut self, frame: &Frame) -> Result<()> {
        self.intake.reset(frame);
        self.builder.reset(frame, if frame.closed { CONTEXT } else { 0 });
        self.builder.path.table.reserve(3 * BLOCK)?;
        self.intake.nodes.table.reserve(BLOCK)
    }

    /// Takes one or more plain samples that the frame accepts, from `next` on. True if the path has grown.
    #[inline(always)]
    pub fn push<const N: usize>(
        &mut self,
        frame: &Frame,
        rows: &impl Rows,
        next: &mut usize,
    ) -> Result<bool> {
        let room = if frame.closed { BLOCK } else { BLOCK - self.intake.nodes.len() };
        let taken = self.intake.admit_run::<N>(frame, rows, *next..rows.count().min(*next + room))?;
        if taken == 0 {
            self.intake.admit(frame, rows.point(*next), rows.tangent(*next), Mark::Plain)?;
        }
        *next += taken.max(1);
        self.grow(frame)
    }

    /// Takes any sample that the frame accepts. True if the path has grown.
    pub fn push_marked(
        &mut self,
        frame: &Frame,
        point: &[f64],
        tangent: Option<&[f64]>,
        mark: Mark,
    ) -> Result<bool> {
        self.intake.admit(frame, point, tangent, mark)?;
        self.grow(frame)
    }

    #[inline(always)]
    fn grow(&mut self, frame: &Frame) -> Result<bool> {
        // A loop's first tangent depends on its last samples, so it waits for them.
        if self.intake.nodes.len() < BLOCK || frame.closed {
            return Ok(false);
        }
        self.intake.opening = false;
        self.builder.advance(&mut self.intake.nodes, frame, None)?;
        Ok(true)
    }

    /// Completes the path.
    pub fn finish(&mut self, frame: &Frame) -> Result<()> {
        self.intake.finish(frame)?;
        if !frame.closed {
            return self.builder.advance(&mut self.intake.nodes, frame, Some(0));
        }
        let lap = self.intake.close(frame)?;
        self.intake.check_distinct(3)?;
        let (nodes, replay) = (&self.intake.nodes, &mut self.replay);
        let count = nodes.len() as isize - 1;
        replay.reset(frame);
        for index in -(CONTEXT as isize)..=count + CONTEXT as isize {
            let (laps, node) =
                if index == count { (0, count) } else { (index.div_euclid(count), index.rem_euclid(count)) };
            replay.table.push_row(&nodes.table, node as usize)?;
            if laps != 0 {
                let values = moved(nodes.values(node as usize), laps as f64, lap);
                replay.table.set_vector(nodes::POINT, replay.len() - 1, &values[..frame.width]);
            }
            if replay.len() >= BLOCK && index < count {
                self.builder.advance(replay, frame, None)?;
            }
        }
        self.builder.advance(replay, frame, Some(CONTEXT))?;
        self.builder.path.match_seam(frame);
        Ok(())
    }

    pub fn path(&mut self) -> &mut Path {
        &mut self.builder.path
    }

    /// Samples in memory.
    #[inline(always)]
    pub fn held(&self) -> usize {
        self.intake.nodes.len() + self.builder.path.len()
    }

    /// The first and last sample, unwrapped, in the caller's units.
    pub fn ends(&self) -> [[f64; WIDE]; 2] {
        self.intake.ends
    }

    /// What was found in the samples themselves.
    pub fn report(&mut self) -> Report {
        let mut sparse_gaps = std::mem::take(&mut self.builder.survey.sparse);
        if let Some(run) = sparse_gaps.last_mut() {
            // The gap that closes a loop ends at no sample of its own.
            run.last_sample = run.last_sample.min(self.intake.samples - 1);
        }
        Report {
            sample_count: self.intake.samples,
            sparse_gaps,
            repeated_points: self.intake.repeats,
            flipped_tangents: self.builder.flipped,
            replaced_tangents: self.builder.replaced + self.intake.zero_tangents,
            suggests_polyline: self.builder.survey.looks_noisy(),
            ..Report::default()
        }
    }
}
