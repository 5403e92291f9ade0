//! Samples in, a path out, with its error. Every decision on corners, tangents and refinement is made here.
//!
//! ```text
//! intake → builder → filling → sections → joints
//! ```
//!
//! `intake` makes distinct nodes of the samples, `builder` gives them corners and slopes, `filling`
//! decides what lies between them, `sections` holds the result, and `joints` readies it for fitting.

mod accuracy;
mod admission;
mod arcs;
mod backlog;
mod builder;
mod convexity;
mod corners;
mod creases;
mod dense;
mod fade;
mod filling;
mod frame;
mod hairpin;
mod hook;
mod intake;
mod interpolant;
mod joints;
mod junction;
mod nodes;
mod order;
mod refinement;
mod refiner;
mod seam;
mod sections;
mod slopes;
mod stencil;
mod straights;
pub(crate) mod stretch;
mod surfaces;
mod survey;
mod table;
mod tangents;
mod thinning;
mod truth;
mod vertex;

pub(crate) use accuracy::PATH_SHARE;
pub(crate) use frame::{Frame, WIDE};
pub(crate) use intake::MERGED_ANGLE;
pub(crate) use refiner::{Caller, Refiner};
pub(crate) use sections::Path;
pub(crate) use stretch::{Place, Stretch};
pub(crate) use table::{Table, View};

use crate::geometry::vector::Vector;
use crate::samples::{Mark, Rows};
use crate::{Input, Report, Result};
use builder::{Builder, CONTEXT};
use intake::Intake;
use joints::Joints;
use nodes::Nodes;

/// Nodes that gather before the path grows. More would delay the finished part of the curve and
/// spill out of the first-level cache; fewer would spend more on each block's edges.
const BLOCK: usize = 256;

/// The same with a refiner, which may make dozens of nodes of each.
const REFINED_BLOCK: usize = 64;

/// Nodes up to which a loop is held whole, so that its start can be read with its end behind it.
const HELD_LOOP: usize = 8192;

/// A trace on its way to becoming a path.
#[derive(Default)]
pub(crate) struct Trace {
    intake: Intake,
    builder: Builder,
    joints: Joints,
    /// A loop's first nodes, which are its context when it comes round.
    opening: Nodes,
    /// A held loop's nodes on their way to the builder.
    replay: Nodes,
    block: usize,
}

impl Trace {
    /// Prepares for a trace. If the fit needs whole sections, the path `cuts` long ones.
    pub fn reset(&mut self, frame: &Frame, has_refiner: bool, cuts: bool) -> Result<()> {
        self.intake.reset(frame, has_refiner);
        self.builder.reset(frame, has_refiner, cuts);
        (self.joints, self.block) = (Joints::default(), if has_refiner { REFINED_BLOCK } else { BLOCK });
        self.opening.reset(frame);
        if frame.is_wide() {
            // So many columns take longer to clear than a short edge takes to fit.
            return Ok(());
        }
        self.builder.path.table.reserve(3 * BLOCK)?;
        self.builder.filling.backlog.table.reserve(BLOCK + 2 * CONTEXT)?;
        self.intake.nodes.table.reserve(BLOCK)
    }

    /// Nodes that must gather before the path grows.
    #[inline(always)]
    fn block(&self, frame: &Frame) -> usize {
        if frame.closed && self.intake.opening { HELD_LOOP } else { self.block }
    }

    /// Takes one or more plain samples that the frame accepts, from `next` on. True if the path has grown.
    #[inline(always)]
    pub fn push<const N: usize>(
        &mut self,
        frame: &Frame,
        caller: &mut Caller,
        rows: &impl Rows,
        next: &mut usize,
    ) -> Result<bool> {
        let room = (self.block(frame) - self.intake.nodes.len()).min(BLOCK);
        let taken = self.intake.admit_run::<N>(frame, rows, *next..rows.count().min(*next + room))?;
        if taken == 0 {
            self.intake.admit(
                frame,
                rows.point(*next),
                [rows.tangent(*next).unwrap_or(&[]), &[]],
                Mark::Plain,
            )?;
        }
        *next += taken.max(1);
        self.grow(frame, caller)
    }

    /// Takes any sample that the frame accepts, with its tangents in and out. True if the path has grown.
    pub fn push_marked(
        &mut self,
        frame: &Frame,
        caller: &mut Caller,
        point: &[f64],
        tangents: [&[f64]; 2],
        mark: Mark,
    ) -> Result<bool> {
        self.intake.admit(frame, point, tangents, mark)?;
        self.grow(frame, caller)
    }

    #[inline(never)]
    fn grow(&mut self, frame: &Frame, caller: &mut Caller) -> Result<bool> {
        if self.intake.nodes.len() < self.block(frame) {
            return Ok(false);
        }
        self.bind_start(frame);
        if std::mem::take(&mut self.intake.opening) && frame.closed {
            self.keep_opening()?;
        }
        let count = self.intake.nodes.len();
        self.builder.advance(&mut self.intake.nodes, frame, caller, None)?;
        let latest = self.intake.order.latest.as_mut();
        latest.into_iter().for_each(|node| *node = self.intake.nodes.len() - (count - *node));
        self.joints.settle(&mut self.builder.path, frame, false);
        Ok(true)
    }

    fn bind_start(&mut self, frame: &Frame) {
        if let Some(direction) = frame.end_tangents[0].filter(|_| self.intake.opening) {
            self.intake.nodes.bind_end(0, direction.into());
        }
    }

    fn keep_opening(&mut self) -> Result<()> {
        let nodes = &self.intake.nodes;
        (0..nodes.len().min(CONTEXT + 1)).try_for_each(|node| self.opening.table.push_row(&nodes.table, node))
    }

    /// Completes the path.
    pub fn finish(&mut self, frame: &Frame, caller: &mut Caller) -> Result<()> {
        self.intake.finish(frame)?;
        self.bind_start(frame);
        if let Some(direction) = frame.end_tangents[1] {
            self.intake.nodes.bind_end(self.intake.nodes.len() - 1, direction.into());
        }
        match (frame.closed, self.intake.opening) {
            (false, _) => self.builder.advance(&mut self.intake.nodes, frame, caller, Some(0))?,
            (true, true) => self.finish_held_loop(frame, caller)?,
            (true, false) => {
                let lap = seam::close(&mut self.intake, &mut self.opening, frame)?;
                (1..=CONTEXT).try_for_each(|node| self.intake.nodes.push_moved(&self.opening, node, lap))?;
                self.builder.advance(&mut self.intake.nodes, frame, caller, Some(CONTEXT))?;
            }
        }
        self.joints.settle(&mut self.builder.path, frame, true);
        self.builder.path.accuracy.spread = self.intake.nodes.widest_spread;
        Ok(())
    }

    /// Builds a whole loop, with its other end as context at each end.
    fn finish_held_loop(&mut self, frame: &Frame, caller: &mut Caller) -> Result<()> {
        self.keep_opening()?;
        let lap = seam::close(&mut self.intake, &mut self.opening, frame)?;
        self.intake.check_distinct(3)?;
        let (nodes, replay) = (&self.intake.nodes, &mut self.replay);
        let count = nodes.len() as isize - 1;
        replay.reset(frame);
        self.builder.added = CONTEXT;
        for index in -(CONTEXT as isize)..=count + CONTEXT as isize {
            let (laps, node) =
                if index == count { (0, count) } else { (index.div_euclid(count), index.rem_euclid(count)) };
            replay.push_moved(
                if node == 0 { &self.opening } else { nodes },
                node as usize,
                lap * laps as f64,
            )?;
            if replay.len() >= self.block && index < count {
                self.builder.advance(replay, frame, caller, None)?;
            }
        }
        self.builder.advance(replay, frame, caller, Some(CONTEXT))
    }

    pub fn path(&mut self) -> &mut Path {
        &mut self.builder.path
    }

    /// Samples in memory. The nodes between them do not count.
    #[inline(always)]
    pub fn held(&self) -> usize {
        let path = &self.builder.path;
        let first = if path.len() == 0 {
            self.intake.samples
        } else {
            stretch::sample_number(path.table.get(stretch::SAMPLE, 0))
        };
        (self.intake.nodes.len() + path.len()).min((self.intake.samples - first).max(self.intake.nodes.len()))
    }

    /// The first and last sample, unwrapped, in the caller's units.
    pub fn ends(&self) -> [Vector<WIDE>; 2] {
        self.intake.ends
    }

    /// Samples that went back to an earlier one, each with that one.
    pub fn take_returns(&mut self) -> Vec<[usize; 2]> {
        std::mem::take(&mut self.intake.order.repeats)
    }

    /// What was found in the samples themselves.
    pub fn report(&mut self, frame: &Frame) -> Report {
        let suggested_input = self.builder.survey.suggestion(frame, self.builder.filling.looks_noisy());
        Report {
            sample_count: self.intake.samples,
            repeated_points: self.intake.repeats,
            reordered_samples: self.intake.order.moved,
            stray_samples: self.intake.order.dropped + self.builder.filling.refinement.strays,
            flipped_tangents: self.builder.flipped,
            replaced_tangents: self.builder.replaced
                + self.intake.zero_tangents
                + self.joints.dropped_tangents,
            missing_tangents: self.intake.missing_tangents,
            invented_corners: std::mem::take(&mut self.builder.invented),
            suggested_input,
            suggests_polyline: suggested_input == Input::Polyline && !frame.polyline,
            contradicted_tangents: self.builder.replaced + self.joints.dropped_tangents,
            ..Report::default()
        }
    }
}
