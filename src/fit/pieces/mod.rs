//! The streaming engine for smooth input: Chou's longest pieces, joined C1 with double knots.

mod arms;
mod joint;
mod probes;
mod search;

use super::speed::Speeds;
use super::{Draft, cannot_fit};
use crate::Result;
use crate::certify::{Tally, Verdict, Verifier};
use crate::path::{Place, Stretch};
use crate::vector::{norm, scaled};
use arms::Shape;
use joint::{Candidate, Joint};
use search::{END_REACH, LARGEST_FACTOR, Search};

/// Lengths tried for one piece, at most: enough to shrink by every digit of a double.
const TRIALS: usize = 200;

/// Gaps that a section's first trial covers.
const FIRST_GAPS: usize = 64;

/// By how much the true error is expected to exceed the probes', at most, when a piece starts.
const USUAL_BIAS: f64 = 1.06;

/// A true error this many times the probes' shows that they miss something.
const WARY_BIAS: f64 = 2.0;

/// Tolerances of error beyond which a trial's shape is no start for the next.
const WARM_RATIO: f64 = 30.0;

/// Pieces within one gap, at most. The gap is a cubic itself, so more are getting nowhere.
const PIECES_A_GAP: usize = 256;

/// Gaps to which a piece may grow on the probes' word alone. A wrong word then wastes little.
const UNPROVEN_GAPS: usize = 4096;

/// Tolerances of error from which a piece is long enough: within 6% of the longest.
const LONG_ENOUGH: f64 = 0.72;

/// The freedom below which a piece that breaks the speed rule is shortened, and not just tried again.
const LEAST_FREEDOM: f64 = 0.2;

/// Tolerances of error ascribed to such a piece.
const TOO_SLOW_OR_FAST: f64 = 2.0;

/// The shape of a short piece.
const EVEN: Shape = Shape { arm: 1.0 / 3.0, skew: 0.0 };

pub(crate) struct Pieces<const D: usize> {
    joint: Joint<D>,
    /// The share of the tolerance to use.
    share: f64,
    /// The last trial's length and shape, from which the next starts.
    recent: (f64, Shape),
    /// The last piece's length, and how many pieces have ended in its gap.
    stride: f64,
    crowd: usize,
    /// By how much the verifier's ratio has lately exceeded the probes'.
    bias: f64,
    search: Search<D>,
}

impl<const D: usize> Pieces<D> {
    pub fn new(share: f64) -> Self {
        Self {
            joint: Joint::new(),
            share,
            recent: (1.0, EVEN),
            stride: 0.0,
            crowd: 0,
            bias: USUAL_BIAS / share,
            search: Search::new(0.0),
        }
    }

    /// How far the curve has come.
    pub fn place(&self) -> Place {
        self.joint.place
    }

    pub fn speeds(&self) -> Speeds {
        self.joint.speeds
    }

    /// Moves on to a new section.
    pub fn start(&mut self, path: &Stretch) {
        let (first, joint) = (path.section.first, &mut self.joint);
        let speed = if path.section.smooth[0] && joint.knot > 0.0 { norm(joint.velocity) } else { 1.0 };
        (joint.place, joint.point, joint.velocity) =
            (path.start(), path.point(first), scaled(path.slope(first), speed));
        self.stride = path.along((first + FIRST_GAPS).min(path.section.last));
        (self.recent, self.crowd, self.search) = ((self.stride, EVEN), 0, Search::new(self.stride));
    }

    /// Follows the path when it forgets its first `count` nodes.
    pub fn forget(&mut self, count: usize) {
        let waiting = [&mut self.search.hopeful, &mut self.search.proven].into_iter().flatten();
        for place in waiting.map(|candidate| &mut candidate.to).chain([&mut self.joint.place]) {
            place.gap = place.gap.saturating_sub(count);
        }
    }

    /// Adds the next piece to `draft`. False if it has to wait for more of the path, or the section is done.
    /// At a `seam` the section must end at the speed with which the curve began.
    pub fn advance(
        &mut self,
        path: &Stretch,
        seam: bool,
        verifier: &mut Verifier,
        draft: &mut Draft<D>,
        tally: &mut Tally,
    ) -> Result<bool> {
        let (from, left) = (self.place(), path.end().along - self.place().along);
        while left > 0.0 && !(path.section.open && self.search.next * (1.0 + END_REACH) >= left) {
            self.search.trials += 1;
            if self.search.trials > TRIALS || self.crowd > PIECES_A_GAP {
                return Err(cannot_fit(path, from));
            }
            if let Some((candidate, verdict)) = self.try_next(path, seam, verifier)? {
                let (next, length) =
                    (self.joint.after(&candidate, &verdict), candidate.to.along - from.along);
                tally.add(verifier, &verdict, [self.joint.knot, next.knot])?;
                draft.push_piece(candidate.points, candidate.interval, from, candidate.to)?;
                self.search = Search::new(length);
                self.crowd = if candidate.to.gap == from.gap { self.crowd + 1 } else { 0 };
                (self.joint, self.stride, self.recent) = (next, length, (length, candidate.shape));
                // The probes do not see angles, so there the bias lasts.
                if path.frame.angle_tolerance.is_none() {
                    self.bias = self.bias.min(USUAL_BIAS / self.share);
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Tries one length. Returns a piece once it is proven and nearly the longest.
    fn try_next(
        &mut self,
        path: &Stretch,
        seam: bool,
        verifier: &mut Verifier,
    ) -> Result<Option<(Candidate<D>, Verdict)>> {
        let from = self.place();
        let length_of =
            |candidate: Option<Candidate<D>>| candidate.map_or(0.0, |found| found.to.along - from.along);
        let trial = self.search.next_place(path, from, length_of(self.search.hopeful));
        let Some(candidate) = trial.map(|to| self.shape(path, to, seam)).or(self.search.hopeful) else {
            return Err(cannot_fit(path, from));
        };
        let (search, length, mut ratio) =
            (&mut self.search, length_of(Some(candidate)), candidate.probed * self.bias);
        let reaches_end = candidate.to.along >= path.end().along;
        let is_last = trial.is_none() || reaches_end;
        // Probes far apart can step over a feature, so a piece must prove itself before it grows much.
        let has_grown = candidate.to.gap - from.gap > UNPROVEN_GAPS
            && length >= LARGEST_FACTOR * length_of(search.proven).max(self.stride);
        // Once the probes have been found wanting, only the verifier's word counts.
        let is_wary = search.freedom < 1.0 || self.bias > WARY_BIAS;
        let is_promising = ratio <= 1.0 && (ratio >= LONG_ENOUGH || is_last || has_grown);
        if trial.is_none() || is_promising || (is_wary && candidate.probed <= 1.0) {
            let verdict = verifier.check(path, &candidate.cubic(), from, candidate.to)?;
            ratio = verdict.ratio / self.share;
            if ratio > 0.5 && candidate.probed > 0.0 {
                self.bias = (ratio / candidate.probed).max(1.0);
            }
            if !self.joint.after(&candidate, &verdict).speeds.is_sane() {
                search.freedom *= 0.5;
                if search.freedom > LEAST_FREEDOM && ratio <= 1.0 && trial.is_some() {
                    (search.hopeful, search.next) = (search.proven, length);
                    return Ok(None);
                }
                ratio = ratio.max(TOO_SLOW_OR_FAST);
            }
            // A piece that the probes called long enough is not refused for a hair.
            if ratio <= 1.0 && (is_last || ratio >= LONG_ENOUGH / USUAL_BIAS) {
                return Ok(Some((candidate, verdict)));
            }
            search.proven = if ratio <= 1.0 {
                Some(candidate)
            } else {
                search.proven.filter(|proven| proven.to != candidate.to)
            };
            search.hopeful = search.proven;
        }
        if ratio <= 1.0 {
            search.hopeful = Some(candidate);
        } else {
            // A piece that stopped just short of the end would leave a sliver.
            search.too_long = if reaches_end { length / (1.0 + END_REACH) } else { length };
        }
        search.predict(length, ratio, length_of(search.hopeful));
        Ok(None)
    }

    /// Shapes a piece from the last trial's shape: the skew grows with the length, and the arm with its square.
    fn shape(&mut self, path: &Stretch, to: Place, seam: bool) -> Candidate<D> {
        let (start, recent) = (self.place().along, self.recent.1);
        let growth = ((to.along - start) / self.recent.0).min(1.5);
        let seed =
            Shape { arm: EVEN.arm + (recent.arm - EVEN.arm) * growth * growth, skew: recent.skew * growth };
        let candidate = self.joint.reach(path, to, seam, self.search.freedom, seed);
        let model = Some(candidate).filter(|candidate| candidate.probed < WARM_RATIO).or(self.search.hopeful);
        self.recent = model.map_or((to.along - start, EVEN), |model| (model.to.along - start, model.shape));
        candidate
    }
}
