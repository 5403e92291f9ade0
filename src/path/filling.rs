//! Fills the gaps between a section's samples: in bulk where they are dense, to high order where they
//! are rough, and from the refiner where there is one.

use super::backlog::{Backlog, PART_TURN};
use super::frame::{Frame, WIDE};
use super::interpolant::Interpolant;
use super::refinement::Refinement;
use super::refiner::Caller;
use super::sections::Path;
use super::stencil::STENCIL_REACH;
use super::thinning;
use super::vertex::Vertex;
use crate::Result;
use crate::geometry::vector::{Vector, norm};
use crate::memory::try_collect;
use std::ops::Range;

/// A section is cut once it has so many nodes and needs about so many spans: a cut costs a control point or two.
const WINDOW: (usize, f64) = (2048, 128.0);

/// Those spans are counted at one gap in so many, which is close enough.
const SPAN_SAMPLING: usize = 8;

/// Spans. The refiner is asked in every longer gap. Its cubic may be off by a sixteenth of the tolerance, and where
/// a derivative jumps, its interpolant's last term can vanish by chance.
const LONGEST_UNASKED: f64 = 0.5;

/// Nodes at which a section is cut whatever it needs, for smooth input and for a polyline.
const LONGEST_WINDOW: [usize; 2] = [16384, 12288];

/// The input looks noisy if this share of its gaps, and at least so many, are rough and S-shaped.
/// Noise makes half of them so; a smooth curve only one for each inflection.
const NOISY: (f64, usize) = (0.2, 6);

#[derive(Default)]
pub(super) struct Filling {
    pub backlog: Backlog,
    pub refinement: Refinement,
    /// The backlog's first gap that is not yet in the path.
    next: usize,
    /// Whether the fit needs whole sections, so that long ones must be cut; and the spans since the last cut.
    cuts: bool,
    spans: f64,
    spot_checks: SpotChecks,
    gaps: usize,
    wiggles: usize,
}

/// Chooses the gaps at which the refiner is asked though the samples look dense enough: one in every
/// span that the curve will need, and ever fewer along a straight.
#[derive(Default)]
struct SpotChecks {
    spans: f64,
    skipped: usize,
    interval: usize,
}

impl SpotChecks {
    fn is_due(&self) -> bool {
        self.spans >= 1.0 || self.skipped >= self.interval
    }

    fn skip(&mut self, spans: f64) {
        (self.spans, self.skipped) = (self.spans + spans, self.skipped + 1);
    }

    fn restart(&mut self) {
        *self = Self { interval: 2 * self.skipped.max(self.interval / 4) + 1, ..Self::default() };
    }
}

impl Filling {
    pub fn reset(&mut self, frame: &Frame, cuts: bool) {
        let backlog = std::mem::take(&mut self.backlog);
        *self = Self { backlog, cuts, ..Self::default() };
        self.backlog.reset(frame);
    }

    pub fn looks_noisy(&self) -> bool {
        self.wiggles >= NOISY.1 && self.wiggles as f64 >= NOISY.0 * self.gaps as f64
    }

    /// Starts a section of the path at the backlog's only node; or at a `hooked` end, whose hook leads there.
    pub fn open(
        &mut self,
        frame: &Frame,
        caller: &mut Caller,
        path: &mut Path,
        smooth: bool,
        hooked: Option<Vertex<WIDE>>,
    ) -> Result<()> {
        let mut start = self.backlog.vertex::<WIDE>(frame, 0);
        if caller.refiner.is_some() {
            start = self.refinement.open(frame, caller, start, smooth)?;
        }
        (self.next, self.spans, self.spot_checks) = (0, 0.0, SpotChecks::default());
        path.open(frame, &hooked.unwrap_or(start), smooth)?;
        hooked.map_or(Ok(()), |_| path.add_blend(frame, &start))?;
        if frame.polyline {
            let (column, row) = (frame.tangent_column::<WIDE>(), path.len() - 1);
            (column..column + frame.dimension)
                .for_each(|column| path.table.set(column, row, self.backlog.table.get(column, 0)));
        }
        Ok(())
    }

    /// Adds to the path the gaps that later samples cannot change: all of them if the section `is_whole`.
    pub fn advance(
        &mut self,
        frame: &Frame,
        caller: &mut Caller,
        path: &mut Path,
        is_whole: bool,
    ) -> Result<()> {
        let gaps = self.next..self.backlog.len().saturating_sub(if is_whole { 1 } else { 2 + STENCIL_REACH });
        if !gaps.is_empty() {
            let nodes = path.len() - path.growing().first;
            let is_long = (nodes >= WINDOW.0 && self.spans >= WINDOW.1)
                || nodes >= LONGEST_WINDOW[usize::from(frame.polyline)];
            if self.cuts && is_long && !is_whole {
                path.cut(frame)?;
                self.spans = 0.0;
            }
            match (frame.is_wide() || caller.refiner.is_some(), frame.dimension) {
                (true, _) => self.backlog.measure::<WIDE>(frame, gaps.clone()),
                (false, 2) => self.backlog.measure::<2>(frame, gaps.clone()),
                (false, _) => self.backlog.measure::<3>(frame, gaps.clone()),
            }
            match (caller.refiner.is_some(), frame.is_wide(), frame.dimension) {
                (true, ..) => self.refine(frame, caller, path, gaps.clone(), is_whole)?,
                (_, true, _) => self.interpolate::<WIDE>(frame, path, gaps.clone())?,
                (.., 2) => self.interpolate::<2>(frame, path, gaps.clone())?,
                _ => self.interpolate::<3>(frame, path, gaps.clone())?,
            }
            if self.cuts && !frame.polyline {
                let sampled = gaps.clone().step_by(SPAN_SAMPLING).map(|gap| self.backlog.spans(frame, gap));
                self.spans += SPAN_SAMPLING as f64 * sampled.sum::<f64>();
            }
            (self.gaps, self.next) = (self.gaps + gaps.len(), gaps.end);
        }
        let spent = if is_whole { self.backlog.len() } else { self.next.saturating_sub(STENCIL_REACH + 1) };
        self.next = self.next.saturating_sub(spent);
        self.backlog.table.shift(spent, 0)
    }

    fn interpolate<const N: usize>(
        &mut self,
        frame: &Frame,
        path: &mut Path,
        gaps: Range<usize>,
    ) -> Result<()> {
        let (backlog, mut gap) = (&self.backlog, gaps.start);
        let (mut vertices, mut first) = (Vec::<Vertex<N>>::new(), 0);
        while gap < gaps.end {
            let rough = backlog.next_rough(frame, gap..gaps.end);
            if rough > gap {
                thinning::add::<N>(path, frame, backlog, gap..rough)?;
                gap = rough;
                continue;
            }
            if vertices.is_empty() {
                first = gap.saturating_sub(STENCIL_REACH);
                vertices = try_collect((first..backlog.len()).map(|node| backlog.vertex(frame, node)))?;
            }
            let (behind, ahead) = vertices.split_at(gap + 1 - first);
            let ends = [&behind[behind.len() - 1], &ahead[0]];
            let beyond = |side: usize, rank: usize| match side {
                _ if rank >= STENCIL_REACH => None,
                0 => behind.iter().rev().nth(1 + rank),
                _ => ahead.get(1 + rank),
            };
            let mut interpolant = Interpolant::new(frame, ends, beyond);
            if !interpolant.has_context() {
                interpolant.errors = interpolant.errors.inf(&Vector::repeat(backlog.least_error(frame, gap)));
                interpolant.bounds = interpolant.errors;
            }
            let (_, [leaving, arriving]) = ends[0].chord_to(frame, ends[1]);
            self.wiggles += usize::from(leaving.dot(&arriving) > 0.0);
            path.add_interpolant(frame, ends, &interpolant, |_| ())?;
            gap += 1;
        }
        Ok(())
    }

    fn refine(
        &mut self,
        frame: &Frame,
        caller: &mut Caller,
        path: &mut Path,
        gaps: Range<usize>,
        is_whole: bool,
    ) -> Result<()> {
        let (backlog, checks, mut gap) = (&self.backlog, &mut self.spot_checks, gaps.start);
        while gap < gaps.end {
            let dense_end = backlog.next_rough(frame, gap..gaps.end - usize::from(is_whole));
            let mut end = gap;
            // A gap looks dense with its samples' slopes, but may not even make headway with the one that refinement found.
            let given = backlog.table.vector::<3>(frame.slope_column::<WIDE>(), frame.dimension, gap);
            let is_turned = norm(path.last_point(frame)[1] - given) > PART_TURN;
            let may_skip = !caller.asks_everywhere && self.refinement.suspicion == 0 && !is_turned;
            while may_skip && end < dense_end && !checks.is_due() {
                checks.skip(backlog.spans(frame, end));
                end += 1;
            }
            if end > gap {
                self.refinement.skip();
                thinning::add::<WIDE>(path, frame, backlog, gap..end)?;
                gap = end;
                continue;
            }
            let is_last = is_whole && gap + 1 == gaps.end;
            let must_ask =
                caller.asks_everywhere || checks.is_due() || backlog.spans(frame, gap) > LONGEST_UNASKED;
            match self.refinement.add_gap((frame, caller, path), backlog, gap, [must_ask, is_last])? {
                true => checks.restart(),
                false => checks.skip(backlog.spans(frame, gap)),
            }
            gap += 1;
        }
        Ok(())
    }
}
