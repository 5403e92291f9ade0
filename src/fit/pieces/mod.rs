//! The engine for smooth points at C1: the longest Bézier piece that holds, again and again, joined by
//! double knots. The idea is Chou's (NASA CR-177628, 1993); `arms` shapes a piece, and `search` finds its length.
//!
//! A trial is measured only at a few probes, so its cost does not depend on the number of samples.
//! The verifier is asked once a piece looks long enough, and corrects the probes' bias as it goes.

mod arms;
mod joint;
mod probes;
mod search;
mod trial;

use super::ends::End;
use crate::Result;
use crate::certify::{Speeds, Verdict, Verifier};
use crate::geometry::vector::{Vector, norm};
use crate::path::stretch::Section;
use crate::path::{Place, Stretch};
use joint::{Candidate, Joint, RECOVERY_LENGTH};
use search::{LARGEST_FACTOR, Search};
use trial::{END_REACH, Shape};

/// Lengths tried for one piece, at most: enough to shrink by every digit of a double.
const TRIALS: usize = 200;

/// Gaps that a section's first trial covers.
const FIRST_GAPS: usize = 64;

/// By how much the true error is expected to exceed the probes', at most, when a piece starts.
const USUAL_BIAS: f64 = 1.07;

/// A true error this many times the probes' shows that they miss something, and are not to be believed.
const UNTRUSTED_BIAS: f64 = 2.0;

/// The error ratio below which the verifier's word says too little of the probes' bias.
const TELLING_RATIO: f64 = 0.5;

/// The error ratio beyond which a trial's shape is no start for the next.
const USEFUL_SHAPE: f64 = 30.0;

/// A shape is carried over to a piece at most this many times longer.
const SHAPE_GROWTH: f64 = 1.5;

/// Pieces within one gap, at most. The gap is a cubic itself, so more are getting nowhere.
const PIECES_A_GAP: usize = 64;

/// Verify a growing piece after this many gaps, since probes can step over a feature.
const UNPROVEN_GAPS: usize = 4096;

/// The error ratio from which a piece is long enough: within 5% of the longest.
const LONG_ENOUGH: f64 = 0.8;

/// The ratio from which a piece is kept once it has been verified: a longer one is not worth verifying again.
const WORTH_KEEPING: f64 = 0.62;

/// A piece that breaks the speed rule is shaped again with half the *freedom*, the share of their ranges that its
/// arms may use. Below this freedom it is shortened instead.
const LEAST_FREEDOM: f64 = 0.2;

/// The error ratio ascribed to a piece that is to be shortened for its speed.
const INSANE_SPEED_RATIO: f64 = 2.0;

/// The shape of a short piece: equal arms, each a third of its length.
const EVEN: Shape = Shape::new(1.0 / 3.0, 0.0);

/// What came of looking for the next piece.
pub(super) enum Step<const D: usize> {
    /// Its Bézier points, and what the verifier made of them.
    Piece([Vector<D>; 4], Verdict),
    /// There is no more for now: the section is done, or must grow first.
    Idle,
    /// No piece holds from here.
    Stuck,
}

pub(super) struct Pieces<const D: usize> {
    joint: Joint<D>,
    /// Whether the next piece goes on smoothly from the last.
    joins: bool,
    /// The last trial's length and shape, from which the next starts.
    recent: (f64, Shape),
    last_length: f64,
    pieces_in_gap: usize,
    /// By how much the verifier's ratio has lately exceeded the probes'.
    bias: f64,
    search: Search<D>,
}

impl<const D: usize> Pieces<D> {
    pub fn new() -> Self {
        let (joint, search) = (Joint::new(), Search::new(0.0));
        Self {
            joint,
            joins: false,
            recent: (1.0, EVEN),
            last_length: 0.0,
            pieces_in_gap: 0,
            bias: USUAL_BIAS,
            search,
        }
    }

    /// How far the curve has come.
    pub fn place(&self) -> Place {
        self.joint.place
    }

    pub fn knot(&self) -> f64 {
        self.joint.knot
    }

    pub fn joins(&self) -> bool {
        self.joins
    }

    /// How the next piece must start.
    pub fn joint(&self) -> End<D> {
        let Joint { place, point, velocity, .. } = self.joint;
        End { place, point, derivatives: [Some(velocity), None], is_joint: true }
    }

    pub fn speeds(&self) -> Speeds {
        self.joint.speeds
    }

    /// Whether enough of a section is there for its first trial, which must not depend on how far it has grown.
    pub fn can_start(section: Section) -> bool {
        !section.open || section.last - section.first >= FIRST_GAPS
    }

    /// Moves on to a new section, at the same speed if it `joins` the last.
    pub fn start(&mut self, path: &Stretch, joins: bool) {
        self.restart(path, path.section.first, if joins { norm(self.joint.velocity) } else { 1.0 });
        self.joins = joins;
    }

    /// Goes on from a `node` that another engine has reached at this `knot`, having used these `speeds`.
    pub fn resume(&mut self, path: &Stretch, node: usize, knot: f64, speeds: Speeds) {
        self.restart(path, node, 1.0);
        (self.joint.knot, self.joint.speeds, self.joins) = (knot, speeds, true);
    }

    fn restart(&mut self, path: &Stretch, node: usize, speed: f64) {
        let joint = &mut self.joint;
        (joint.place, joint.point, joint.velocity) =
            (path.place(node), path.point(node), path.slope::<D>(node) * speed);
        self.last_length = path.along((node + FIRST_GAPS).min(path.section.last)) - path.along(node);
        (self.recent, self.pieces_in_gap, self.search) =
            ((self.last_length, EVEN), 0, Search::new(self.last_length));
    }

    /// Follows the path when it forgets its first `count` nodes.
    pub fn forget(&mut self, count: usize) {
        let waiting = [&mut self.search.longest, &mut self.search.proven].into_iter().flatten();
        for place in waiting.map(|candidate| &mut candidate.to).chain([&mut self.joint.place]) {
            place.gap = place.gap.saturating_sub(count);
        }
    }

    /// Looks for the next piece. `at_seam`, the section must end at the speed with which the curve began.
    pub fn advance(&mut self, path: &Stretch, at_seam: bool, verifier: &mut Verifier) -> Result<Step<D>> {
        let left = path.end().along - self.place().along;
        let beyond = RECOVERY_LENGTH * path.frame.tolerance;
        // Waiting for all that a trial may read keeps the pieces from depending on how far the path has grown.
        let needs_more_path = |next: f64| path.section.open && next * (1.0 + END_REACH) + beyond >= left;
        while left > 0.0 && !needs_more_path(self.search.next) {
            if self.search.trials == TRIALS || self.pieces_in_gap == PIECES_A_GAP {
                return Ok(Step::Stuck);
            }
            self.search.trials += 1;
            // Try a length inside the bracket, or once that has closed, settle for its lower end.
            let (candidate, is_converged) =
                match (self.search.next_place(path, self.place(), self.knot()), self.search.longest) {
                    (Some(to), _) => (self.trial_to(path, to, at_seam), false),
                    (None, Some(longest)) => (longest, true),
                    (None, None) => return Ok(Step::Stuck),
                };
            if !is_converged && !self.is_worth_verifying(path, &candidate) {
                self.search.narrow(path, candidate, candidate.probed * self.bias);
            } else if let Some(verdict) = self.verify(path, verifier, candidate, is_converged)? {
                self.accept(path, &candidate, &verdict);
                return Ok(Step::Piece(candidate.points, verdict));
            }
        }
        Ok(Step::Idle)
    }

    fn is_worth_verifying(&self, path: &Stretch, candidate: &Candidate<D>) -> bool {
        // Where the probes have been wrong, or a piece has broken the speed rule, every piece that they pass is
        // checked.
        if self.search.freedom < 1.0 || self.bias > UNTRUSTED_BIAS {
            return candidate.probed <= 1.0;
        }
        // Otherwise only one that is long enough, ends the section, or has far outgrown what was last checked.
        let proven = self.search.proven.map_or(0.0, |proven| proven.length).max(self.last_length);
        let has_grown = candidate.to.gap - self.place().gap > UNPROVEN_GAPS
            && candidate.length >= LARGEST_FACTOR * proven;
        let ratio = candidate.probed * self.bias;
        ratio <= 1.0 && (ratio >= LONG_ENOUGH || candidate.to.along >= path.end().along || has_grown)
    }

    /// The verdict, if the candidate holds and is long enough or the bracket `is_converged`.
    /// Otherwise it narrows the search.
    fn verify(
        &mut self,
        path: &Stretch,
        verifier: &mut Verifier,
        candidate: Candidate<D>,
        is_converged: bool,
    ) -> Result<Option<Verdict>> {
        let verdict = verifier.check(path, &candidate.cubic(), self.place(), candidate.to)?;
        let mut ratio = verdict.ratio;
        if ratio > TELLING_RATIO && candidate.probed > 0.0 {
            self.bias = (ratio / candidate.probed).max(1.0);
        }
        if !self.joint.after(&candidate, &verdict).speeds.is_sane() {
            self.search.freedom *= 0.5;
            if self.search.freedom > LEAST_FREEDOM && ratio <= 1.0 && !is_converged {
                self.search.repeat(candidate.length);
                return Ok(None);
            }
            ratio = ratio.max(INSANE_SPEED_RATIO);
        }
        let is_long_enough = is_converged || candidate.to.along >= path.end().along || ratio >= WORTH_KEEPING;
        if ratio <= 1.0 && is_long_enough {
            return Ok(Some(verdict));
        }
        self.search.record_verdict(candidate, ratio);
        self.search.narrow(path, candidate, ratio);
        Ok(None)
    }

    fn accept(&mut self, path: &Stretch, candidate: &Candidate<D>, verdict: &Verdict) {
        debug_assert!(verdict.ratio <= 1.0 && candidate.interval > 0.0);
        self.pieces_in_gap = if candidate.to.gap == self.place().gap { self.pieces_in_gap + 1 } else { 0 };
        (self.joint, self.joins) = (self.joint.after(candidate, verdict), true);
        (self.last_length, self.recent) = (candidate.length, (candidate.length, candidate.shape));
        self.search = Search::new(candidate.length);
        // The probes do not see angles, so there the bias lasts.
        if path.frame.angle_tolerance.is_none() {
            self.bias = self.bias.min(USUAL_BIAS);
        }
    }

    /// Shapes a piece from the last trial's shape: the skew grows with the length, and the arm's excess over a third
    /// with its square. A piece's first trial takes its skew from the path if it can.
    fn trial_to(&mut self, path: &Stretch, to: Place, at_seam: bool) -> Candidate<D> {
        let (length, recent) = (to.along - self.place().along, self.recent.1);
        let growth = (length / self.recent.0).min(SHAPE_GROWTH);
        let arm = EVEN.arm + (recent.arm - EVEN.arm) * growth * growth;
        let mut seed = Shape { arm, skew: recent.skew * growth, ..recent };
        if self.search.trials == 1 {
            seed = Shape::new(arm, self.joint.parabolic_skew(path, to).unwrap_or(seed.skew));
        }
        let candidate = self.joint.piece_to(path, to, at_seam, self.search.freedom, seed);
        let model =
            Some(candidate).filter(|candidate| candidate.probed < USEFUL_SHAPE).or(self.search.longest);
        self.recent = model.map_or((length, EVEN), |model| (model.length, model.shape));
        candidate
    }
}
