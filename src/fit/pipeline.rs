//! Takes the path's windows in turn: each is seeded, improved, certified, emitted and forgotten.
//!
//! | Input | Seed | Improved by |
//! | --- | --- | --- |
//! | Smooth points alone, cubic C1 | `pieces`, which need not wait for the window's end | |
//! | Any other smooth cubic | `least_squares` | `refine` |
//! | A polyline, cubic | `polyline` | `refine` |
//! | An edge, degree 5, a dwell, or mostly sparse samples | `least_squares` | |
//!
//! The first row wins over all, and the last over the middle two. A polyline is never sparse.
//! Compact effort then has `prune` drop knots from a cubic, but for an edge or a dwell. Where an engine finds nothing
//! that holds, `least_squares` fits that window alone, or for `pieces` only the next few gaps.

use super::checker::Checker;
use super::draft::Draft;
use super::ends::End;
use super::output::Output;
use super::pieces::{Pieces, Step};
use super::polyline;
use super::spline::Spline;
use super::windows::{Plan, Task};
use crate::certify::{SPEED_RATIO, Speeds, Tally, Verifier};
use crate::geometry::vector::{Vector, padded};
use crate::memory::try_push;
use crate::monitor::Monitor;
use crate::path::{Frame, Path, Stretch, Table, WIDE};
use crate::{Continuity, Curve, Effort, Options, Result};

/// Gaps that the fallback takes over where no piece will hold.
const FALLBACK_GAPS: usize = 2;

/// What the pipeline works on.
pub(crate) struct Job<'a> {
    pub frame: &'a Frame,
    pub path: &'a mut Path,
    pub verifier: &'a mut Verifier,
    pub probes: &'a mut Table,
    pub monitor: &'a mut Monitor,
    /// Whether the path has all its windows.
    pub is_complete: bool,
}

impl Job<'_> {
    fn checker(&mut self, window: usize, speeds: Speeds) -> Checker<'_> {
        Checker {
            path: self.path.stretch(self.frame, window),
            speeds,
            verifier: self.verifier,
            probes: self.probes,
            monitor: self.monitor,
        }
    }

    /// Whether a window ends a loop smoothly.
    fn ends_at_seam(&self, window: usize) -> bool {
        self.is_complete
            && window + 1 == self.path.windows.len()
            && self.path.windows[window].section.smooth[1]
    }
}

/// Whether the engine for these options must see a section whole.
pub(crate) fn needs_whole_sections(options: &Options, frame: &Frame) -> bool {
    frame.is_wide() || frame.polyline || options.degree != 3 || options.continuity != Continuity::C1
}

/// One trace's fit, for samples of `N` values.
pub(crate) struct Pipeline<const N: usize> {
    plan: Plan,
    output: Output<N>,
    /// `None` unless they serve this plan.
    pieces: Option<Pieces<N>>,
    /// The window being fitted, among those that the path still holds, and whether pieces have begun on it.
    window: usize,
    has_begun: bool,
    /// Whether the curve so far starts, and ends, with no corner.
    starts_smoothly: bool,
    ends_smoothly: bool,
    /// Its second derivatives there, taken from the drafts before pruning. The next window starts from these, and not
    /// from the rounded curve: refinement magnifies any rounding, and both efforts must find the same drafts.
    bends: [Option<Vector<N>>; 2],
}

impl<const N: usize> Pipeline<N> {
    pub fn new(options: &Options, frame: &Frame) -> Self {
        let is_graded = options.continuity == Continuity::C2;
        // The contract makes every quintic C2, though graded only on request.
        let smoothness = if is_graded || options.degree > 3 { 2 } else { 1 };
        Self {
            plan: Plan {
                degree: options.degree,
                smoothness,
                is_graded,
                is_compact: options.effort == Effort::Compact,
            },
            output: Output::new(options.degree, is_graded, options.max_control_points),
            pieces: (!needs_whole_sections(options, frame)).then(Pieces::new),
            window: 0,
            has_begun: false,
            starts_smoothly: false,
            ends_smoothly: false,
            bends: [None; 2],
        }
    }

    /// Fits what can be fitted so far, and lets the path forget it.
    pub fn advance(&mut self, job: &mut Job) -> Result<()> {
        // A constant condition keeps the pieces from being compiled for wide samples.
        if const { N == WIDE } || self.pieces.is_none() {
            while job.path.windows.get(self.window).is_some_and(|window| window.is_ready) {
                self.fit_window(job, None)?;
            }
        } else if !self.plan.is_compact {
            self.stream_pieces(job)?;
        } else if job.is_complete {
            self.prune_pieces(job)?;
        }
        self.forget_fitted(job)?;
        job.monitor.poll()
    }

    /// Lets the path drop the windows that are done, and the nodes that no engine will read again.
    fn forget_fitted(&mut self, job: &mut Job) -> Result<()> {
        let mut needed =
            job.path.windows.get(self.window).map_or(job.path.len(), |window| window.section.first);
        if let Some(pieces) = self.pieces.as_ref().filter(|_| self.has_begun) {
            // A joint looks at the gap behind it.
            needed = needed.max(pieces.place().gap.saturating_sub(1));
        }
        // Moving the rest down only once half is spent keeps the cost per node constant.
        let nodes = if 2 * needed >= job.path.len() && !job.is_complete { needed } else { 0 };
        let windows = std::mem::take(&mut self.window);
        self.pieces.iter_mut().for_each(|pieces| pieces.forget(nodes));
        job.path.forget(windows, nodes)
    }

    /// Notes that a window is next, and tells whether the curve goes on smoothly into it.
    fn enter(&mut self, path: &Stretch) -> bool {
        if self.output.spline.points.is_empty() {
            self.starts_smoothly = path.section.smooth[0];
        }
        self.ends_smoothly && path.section.smooth[0]
    }

    /// Fits the next window, from a `seed` that holds if there is one, and emits it.
    fn fit_window(&mut self, job: &mut Job, seed: Option<Spline<N>>) -> Result<()> {
        let speeds = match &self.pieces {
            // One range around the pieces' speeds, all of which are sane together.
            Some(pieces) => pieces.speeds().widened(),
            None if job.frame.polyline => polyline::SPEEDS,
            // Windows are fitted apart, so each keeps to the same range around 1.
            None => Speeds::around(1.0, SPEED_RATIO.sqrt()),
        };
        let joins = self.enter(&job.path.stretch(job.frame, self.window));
        let arrival = seed.as_ref().map(|seed| seed.derivative_at_end(1, 1));
        let task = self.task(job, joins, self.bends, arrival);
        let (checker, is_first) =
            (&mut job.checker(self.window, speeds), self.output.spline.points.is_empty());
        let draft = match seed {
            Some(seed) => Some(Draft::of(&seed, &task.ends, false)?),
            None => task.draft(checker)?,
        };
        let mut bends = draft.as_ref().filter(|_| self.plan.smoothness == 2).map(Draft::bends);
        let best = draft.map(|draft| task.pruned(checker, draft)).transpose()?;
        let smoothness = if joins { self.plan.smoothness } else { 0 };
        if !best.map_or(Ok(false), |best| self.output.try_append(checker, best, smoothness))? {
            // It meets the curve as that now stands, rounding and all.
            let task = self.task(job, joins, [None; 2], arrival);
            let checker = &mut job.checker(self.window, speeds);
            let fallback = task.fallback(checker)?;
            if !self.output.try_append(checker, fallback, smoothness)? {
                return Err(checker.cannot_fit(checker.path.start()));
            }
            bends = None;
        }
        let [start, end] = [0, 1].map(|side| bends.map(|bends| bends[side]));
        self.bends = [if is_first { start } else { self.bends[0] }, end];
        let checker = &mut job.checker(self.window, speeds);
        (self.window, self.ends_smoothly) = (self.window + 1, checker.path.section.smooth[1]);
        self.output.check_size(checker.path.sample(checker.path.end()))?;
        checker.report(checker.path.end())
    }

    /// What the next window must do: go on from the curve so far if it `joins` it, and end a loop as that began.
    /// `bends` stand for that curve's second derivatives, where they are given. A window of pieces ends with the
    /// derivative `arrival`.
    fn task(
        &self,
        job: &Job,
        joins: bool,
        bends: [Option<Vector<N>>; 2],
        arrival: Option<Vector<N>>,
    ) -> Task<N> {
        let (path, window, curve) =
            (job.path.stretch(job.frame, self.window), &job.path.windows[self.window], &self.output.spline);
        let mut ends = [(0, path.section.first), (1, path.section.last)].map(|(side, node)| {
            let slope = window.slopes[side].map(|slope| padded(slope.as_slice()));
            End::at_node(&path, node, slope, path.section.smooth[side])
        });
        let (is_first, at_seam) = (curve.points.is_empty(), job.ends_at_seam(self.window));
        // The end of the curve so far that each end of the window meets: its last (1), or at a seam its first (0).
        let meets = [joins.then_some(1), (at_seam && !is_first).then_some(0)];
        for ((end, meets), is_flat) in ends.iter_mut().zip(meets).zip(window.is_flat) {
            if end.is_joint && self.plan.smoothness == 2 && (job.frame.polyline || is_flat) {
                // No bend, so that a straight on either side can stay straight.
                end.derivatives[1] = Some(Vector::zeros());
            } else if let Some(side) = meets.filter(|_| self.plan.smoothness == 2) {
                end.derivatives[1] = bends[side].or_else(|| Some(curve.derivative_at_end(2, side)));
            }
        }
        if joins && self.pieces.is_some() {
            // Pieces end at any speed, so the curve's own derivative counts, and not the path's slope.
            ends[0].derivatives[0] = Some(curve.derivative_at_end(1, 1));
        }
        if ends[1].is_joint && arrival.is_some() {
            // The next window's pieces go on from there, so pruning and the fallback must both keep it.
            ends[1].derivatives[0] = arrival;
        }
        let closes_on_itself = at_seam && is_first && self.plan.smoothness == 2 && !job.frame.polyline;
        Task { plan: self.plan, first_knot: curve.end(), ends, closes_on_itself }
    }

    /// Adds pieces straight to the curve, as far as the path allows.
    fn stream_pieces(&mut self, job: &mut Job) -> Result<()> {
        while let Some(window) = job
            .path
            .windows
            .get(self.window)
            .filter(|window| self.has_begun || Pieces::<N>::can_start(window.section))
        {
            let (section, joins) = (window.section, self.enter(&job.path.stretch(job.frame, self.window)));
            let Some(pieces) = &mut self.pieces else { break };
            if !std::mem::replace(&mut self.has_begun, true) {
                pieces.start(&job.path.stretch(job.frame, self.window), joins);
            }
            let output = &mut self.output;
            while add_piece(pieces, job, self.window, self.plan, &mut output.spline, &mut output.tally)? {
                let sample = job.path.stretch(job.frame, self.window).sample(pieces.place());
                output.check_size(sample)?;
                job.monitor.report(sample)?;
            }
            if section.open {
                break;
            }
            (self.window, self.has_begun, self.ends_smoothly) = (self.window + 1, false, section.smooth[1]);
        }
        Ok(())
    }

    /// Prunes the very pieces that fast effort would give. It finds them all first, since pruning must keep to speeds
    /// that are sane beside every one.
    fn prune_pieces(&mut self, job: &mut Job) -> Result<()> {
        let (mut seeds, mut is_smooth) = (Vec::new(), false);
        for window in 0..job.path.windows.len() {
            let (Some(pieces), mut seed) = (&mut self.pieces, Spline::empty(3)) else { break };
            let path = job.path.stretch(job.frame, window);
            pieces.start(
                &path,
                std::mem::replace(&mut is_smooth, path.section.smooth[1]) && path.section.smooth[0],
            );
            while add_piece(pieces, job, window, self.plan, &mut seed, &mut Tally::default())? {
                job.monitor.poll()?;
            }
            try_push(&mut seeds, seed)?;
        }
        seeds.into_iter().try_for_each(|seed| self.fit_window(job, Some(seed)))
    }

    pub fn take_finished(&mut self, frame: &Frame) -> Result<Option<Curve>> {
        self.output.take_finished(frame)
    }

    /// Fits the rest of a complete path, whose first and last sample are `ends`. The curve comes with its tally.
    pub fn finish(&mut self, job: &mut Job, ends: [Vector<WIDE>; 2]) -> Result<(Curve, Tally)> {
        self.advance(job)?;
        let has_seam = job.frame.closed && self.starts_smoothly && self.ends_smoothly;
        if self.plan.is_graded {
            self.output.grade(has_seam)?;
            self.output.check_size(job.monitor.total - 1)?;
        }
        let mut curve = self.output.curve_from(job.frame, 0, Some(ends))?;
        curve.seam = job.frame.closed.then_some(if has_seam { self.plan.smoothness } else { 0 });
        curve.channels.iter_mut().for_each(|channel| channel.seam = curve.seam);
        Ok((curve, std::mem::take(&mut self.output.tally)))
    }
}

/// Adds the next piece of a window to `spline`, or the fallback's spans in its place. False if the window has no more for now.
fn add_piece<const N: usize>(
    pieces: &mut Pieces<N>,
    job: &mut Job,
    window: usize,
    plan: Plan,
    spline: &mut Spline<N>,
    tally: &mut Tally,
) -> Result<bool> {
    let (at_seam, start, smoothness) =
        (job.ends_at_seam(window), pieces.joint(), usize::from(pieces.joins()));
    let (checker, first_knot) = (&mut job.checker(window, pieces.speeds()), pieces.knot());
    let path = checker.path;
    match pieces.advance(&path, at_seam, checker.verifier)? {
        Step::Idle => return Ok(false),
        Step::Piece(points, verdict) => {
            let (knots, places) = ([first_knot, pieces.knot()], [start.place, pieces.place()]);
            tally.add(checker.verifier, &verdict, knots)?;
            spline.append(
                knots.map(|knot| [knot; 4]).as_flattened(),
                places.map(|place| [place; 4]).as_flattened(),
                &points,
                smoothness,
            )?;
        }
        Step::Stuck => {
            // The fallback ends on a node at speed 1, where the pieces resume. Neither is left with gaps so short that
            // rounding swallows them.
            let mut gaps =
                (start.place.gap..path.section.last).filter(|&gap| path.has_room([gap, gap + 1], first_knot));
            let node = gaps.nth(FALLBACK_GAPS).unwrap_or(path.section.last);
            let ends = [start, End::at_node(&path, node, Some(path.slope(node)), true)];
            checker.speeds = pieces.speeds().widened();
            let (part, mut used) = (
                Task { plan, first_knot, ends, closes_on_itself: false }.fallback(checker)?,
                pieces.speeds(),
            );
            for span in part.spans_from(0) {
                let verdict = checker.check_span(&part, span, true)?;
                tally.add(checker.verifier, &verdict, [part.knots[span], part.knots[span + 1]])?;
                used = used.with(Speeds::of(verdict.speed, part.interval(span)));
            }
            spline.append(&part.knots, &part.places, &part.points, smoothness)?;
            pieces.resume(&path, node, part.end(), used);
        }
    }
    Ok(true)
}
