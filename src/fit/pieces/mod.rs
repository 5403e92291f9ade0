//! The streaming engine for smooth input: Chou's longest pieces, joined C1 with double knots.
//!
//! A piece that starts at speed v with arms a and b gets the knot interval 3a/v, and ends at speed
//! v·b/a. Its error grows as a power of its length, which predicts the next length to try.

mod arms;

use super::speed::Speeds;
use super::{Draft, cannot_fit};
use crate::Result;
use crate::trace::path::SLACK;
use crate::trace::{Place, Stretch};
use crate::vector::{self, moved, norm, scaled, sub};
use crate::verify::{Cubic, Tally, Verdict, Verifier};
use arms::{Piece, Shape, Task};

/// Lengths tried for one piece, at most: enough to shrink by every digit of a double.
const TRIALS: usize = 200;

/// A trial is at most this many times longer or shorter than the one before.
const LARGEST_FACTOR: f64 = 4.0;

/// The speed may vary by this factor around a joint's, so that a short enough piece always fits.
const JOINT_ROOM: f64 = 1.15;

/// The skew of one piece, at most: its speed changes four times.
const LARGEST_SKEW: f64 = 0.6;

/// The mean arm, in shares of the piece's stretch of path: the least and most, around a third.
const ARM_RANGE: [f64; 2] = [0.14, 0.65];

/// The share by which the speed may differ from the seam's, for each piece still to come before it.
const SEAM_APPROACH: f64 = 0.5;

/// Gaps that a section's first trial covers.
const FIRST_GAPS: usize = 64;

/// The power of the length with which the error grows: 6 in a plane and 5 in space.
const ERROR_POWER: f64 = 5.5;

/// Tolerances of error to aim for, and from which a piece is long enough: within 4% of the longest.
const AIM: f64 = 0.92;
const LONG_ENOUGH: f64 = 0.8;

/// The search also ends when what fits and what does not differ by this share.
const BRACKET: f64 = 0.01;

/// If what fits is still under this many tolerances of error then, a jump in curvature is stopping
/// it. The joint belongs right there, or the next piece is stopped by it too, so the search goes on.
const AT_A_WALL: f64 = 0.5;
const FINE_BRACKET: f64 = 2e-4;

/// A trial that falls short of the section's end by less than this share of its length goes all the way.
const END_REACH: f64 = 0.12;

/// The power to which the last change in length is expected to repeat itself.
const TREND: f64 = 0.4;

/// By how much the true error is expected to exceed the probes', at most, when a piece starts.
const USUAL_BIAS: f64 = 1.06;

/// A true error this many times the probes' shows that they miss something.
const WARY_BIAS: f64 = 1.3;

/// Tolerances of error beyond which a trial's shape is no start for the next.
const WARM_RATIO: f64 = 30.0;

/// Tolerances of path, and the radians by which it may turn there, that let a piece get back onto
/// it from a joint that is tilted and off it.
const CALM: (f64, f64) = (24.0, 0.25);

/// Tolerances of bulge, over the length of the last piece, below which the path ahead is straight.
const STRAIGHT_AHEAD: f64 = 20.0;

/// Whether a piece of this length may end off the path and tilted. Not before a feature at the
/// scale of the tolerance, which it could not get round; nor before a straight, which any tilt would cut short.
fn may_float<const D: usize>(path: &Stretch, place: Place, length: f64) -> bool {
    let (reach, (point, slope)) = (CALM.0 * path.frame.tolerance, path.at::<D>(place));
    let at = |reach: f64| path.at::<D>(path.locate((place.along + reach).min(path.end().along), place.gap));
    let (ahead, its_slope) = at(reach);
    let turn = norm(sub(at(END_REACH * length).1, slope)) / END_REACH;
    place.along + reach < path.end().along
        && turn * length / 8.0 > STRAIGHT_AHEAD * path.frame.tolerance
        && norm(sub(its_slope, slope)) < CALM.1
        && norm(sub(sub(ahead, point), scaled(slope, reach))) < 0.5 * CALM.1 * reach
}

/// A piece, with its knot interval, as it would be released.
#[derive(Clone, Copy)]
struct Candidate<const D: usize> {
    to: Place,
    points: [[f64; D]; 4],
    interval: f64,
    /// The derivative at the end.
    velocity: [f64; D],
    shape: Shape,
    /// The worst distance at the probes, in tolerances.
    probed: f64,
}

/// What is known of the longest piece from the current joint.
#[derive(Clone, Copy)]
struct Search<const D: usize> {
    next: f64,
    /// The longest that the probes passed, and the longest that the verifier passed.
    hopeful: Option<Candidate<D>>,
    proven: Option<Candidate<D>>,
    too_long: f64,
    /// The length and ratio of the last trial.
    last: Option<(f64, f64)>,
    trials: usize,
    /// The share of their ranges that the arms may use. It halves whenever they break the speed rule.
    freedom: f64,
}

impl<const D: usize> Search<D> {
    fn new(next: f64) -> Self {
        Self {
            next,
            hopeful: None,
            proven: None,
            too_long: f64::INFINITY,
            last: None,
            trials: 0,
            freedom: 1.0,
        }
    }
}

pub(crate) struct Pieces<const D: usize> {
    /// The joint that the next piece starts from: its place, point, derivative and knot.
    pub from: Place,
    point: [f64; D],
    velocity: [f64; D],
    knot: f64,
    pub speeds: Speeds,
    /// The share of the tolerance to use.
    share: f64,
    /// The last trial's length and shape, from which the next starts.
    recent: (f64, Shape),
    /// The last piece's length.
    stride: f64,
    /// By how much the verifier's ratio has lately exceeded the probes'.
    bias: f64,
    search: Search<D>,
}

impl<const D: usize> Pieces<D> {
    pub fn new(share: f64) -> Self {
        let (point, velocity, speeds) = ([0.0; D], [0.0; D], Speeds::around(1.0, JOINT_ROOM));
        let recent = (1.0, Shape { arm: 1.0 / 3.0, skew: 0.0 });
        Self {
            from: Place::default(),
            point,
            velocity,
            knot: 0.0,
            speeds,
            share,
            recent,
            stride: 0.0,
            bias: 1.03,
            search: Search::new(0.0),
        }
    }

    /// Moves on to a new section.
    pub fn start(&mut self, path: &Stretch) {
        let first = path.section.first;
        let speed = if path.section.smooth[0] && self.knot > 0.0 { norm(self.velocity) } else { 1.0 };
        (self.from, self.point, self.velocity) =
            (path.start(), path.point(first), scaled(path.slope(first), speed));
        self.stride = path.along((first + FIRST_GAPS).min(path.section.last));
        self.recent = (self.stride, Shape { arm: 1.0 / 3.0, skew: 0.0 });
        self.search = Search::new(self.stride);
    }

    /// Follows the path when it forgets its first `count` nodes.
    pub fn forget(&mut self, count: usize) {
        let waiting = [&mut self.search.hopeful, &mut self.search.proven].into_iter().flatten();
        for place in waiting.map(|candidate| &mut candidate.to).chain([&mut self.from]) {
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
        let left = path.end().along - self.from.along;
        while left > 0.0 && !(path.section.open && self.search.next * (1.0 + END_REACH) >= left) {
            self.search.trials += 1;
            if self.search.trials > TRIALS {
                return Err(cannot_fit(path, self.from));
            }
            if let Some((candidate, verdict)) = self.try_next(path, seam, verifier)? {
                let end = self.knot + candidate.interval;
                tally.add(verifier, &verdict, [self.knot, end])?;
                draft.push_piece(candidate.points, candidate.interval, self.from, candidate.to)?;
                self.speeds = self.speeds_with(&candidate, &verdict);
                let length = candidate.to.along - self.from.along;
                let trend = libm::pow((length / self.stride).clamp(0.5, 2.0), TREND);
                (self.from, self.point, self.velocity, self.knot) =
                    (candidate.to, candidate.points[3], candidate.velocity, end);
                (self.stride, self.recent, self.search) =
                    (length, (length, candidate.shape), Search::new(length * trend));
                self.bias =
                    self.bias.min(if path.frame.angle_tolerance.is_some() { f64::MAX } else { USUAL_BIAS });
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
        let start = self.from.along;
        let length_of =
            |candidate: Option<Candidate<D>>| candidate.map_or(0.0, |found| found.to.along - start);
        let trial = self.next_place(path, length_of(self.search.hopeful));
        let Some(candidate) = trial.map(|to| self.shape(path, to, seam)).or(self.search.hopeful) else {
            return Err(cannot_fit(path, self.from));
        };
        let length = candidate.to.along - start;
        let mut ratio = candidate.probed * self.bias;
        let is_last = trial.is_none() || candidate.to.along >= path.end().along;
        // Probes far apart can step over a feature, so a piece must prove itself before it grows much.
        let has_grown = length >= LARGEST_FACTOR * length_of(self.search.proven).max(self.stride);
        // Once the probes have been found wanting, only the verifier's word counts.
        let is_wary = self.search.freedom < 1.0 || self.bias > WARY_BIAS;
        let is_promising = ratio <= 1.0 && (ratio >= LONG_ENOUGH || is_last || has_grown);
        if trial.is_none() || is_promising || (is_wary && candidate.probed <= 1.0) {
            let [p0, p1, p2, p3] = candidate.points;
            let cubic = Cubic::new(p0, [[0.0; D], sub(p1, p0), sub(p2, p0), sub(p3, p0)]);
            let verdict = verifier.check(path, &cubic, self.from, candidate.to)?;
            ratio = verdict.ratio / self.share;
            if ratio > 0.5 && candidate.probed > 0.0 {
                self.bias = (ratio / candidate.probed).max(1.0);
            }
            if !self.speeds_with(&candidate, &verdict).is_sane() {
                self.search.freedom *= 0.5;
                if self.search.freedom > 0.2 && ratio <= 1.0 && trial.is_some() {
                    (self.search.hopeful, self.search.next) = (self.search.proven, length);
                    return Ok(None);
                }
                ratio = ratio.max(2.0);
            }
            if ratio <= 1.0 && (is_last || ratio >= 0.95 * LONG_ENOUGH) {
                return Ok(Some((candidate, verdict)));
            }
            if ratio <= 1.0 {
                self.search.proven = Some(candidate);
            } else {
                self.search.hopeful = self.search.proven.filter(|proven| proven.to != candidate.to);
                self.search.proven = self.search.hopeful;
            }
        }
        if ratio <= 1.0 {
            self.search.hopeful = Some(candidate);
        } else {
            // A piece that stopped just short of the end would leave a sliver.
            let reaches_end = candidate.to.along >= path.end().along;
            self.search.too_long =
                if reaches_end && length > 0.0 { length / (1.0 + END_REACH) } else { length };
        }
        self.predict(length, ratio, length_of(self.search.hopeful));
        Ok(None)
    }

    fn speeds_with(&self, candidate: &Candidate<D>, verdict: &Verdict) -> Speeds {
        let joint = Speeds::around(norm(candidate.velocity), JOINT_ROOM * 0.999);
        self.speeds.with(Speeds::of(verdict.speed, candidate.interval)).with(joint)
    }

    /// Chooses the next length from the power law, kept inside what is known.
    fn predict(&mut self, length: f64, ratio: f64, fits: f64) {
        let search = &mut self.search;
        let logarithm = libm::log(ratio.clamp(1e-9, 1e9) / AIM);
        let measured = search.last.map(|(other, its)| (logarithm - its) / libm::log(length / other));
        let power = measured.filter(|power| *power > 0.0).map_or(ERROR_POWER, |power| power.clamp(2.0, 12.0));
        search.last = Some((length, logarithm));
        let next = length * libm::exp(-logarithm / power).clamp(1.0 / LARGEST_FACTOR, LARGEST_FACTOR);
        // After a few misses the law does not hold here, and halving is surer.
        let margin = if search.trials < 4 { 0.03 } else { 0.3 };
        search.next = if search.too_long.is_infinite() {
            next.max(length * (1.0 + 0.01 * search.trials as f64))
        } else {
            let width = search.too_long - fits;
            let least = if fits > 0.0 { fits + margin * width } else { 0.0 };
            next.max(least).min(search.too_long - margin * width)
        };
    }

    /// Where the next trial ends; `None` if no length worth trying lies between what fits and what does not.
    fn next_place(&self, path: &Stretch, fits: f64) -> Option<Place> {
        let (start, end, search) = (self.from.along, path.end(), &self.search);
        let untried = |place: &Place| place.along - start > fits && place.along - start < search.too_long;
        let has_room = search.hopeful.is_some_and(|found| found.probed < AT_A_WALL);
        if search.too_long <= fits * (1.0 + if has_room { FINE_BRACKET } else { BRACKET }) {
            return None;
        }
        if search.next * (1.0 + END_REACH) >= end.along - start && untried(&end) {
            return Some(end);
        }
        let near = path.between(self.from, end, (search.next / (end.along - start)).min(1.0));
        if path.table.get(SLACK, near.gap) > 0.0 {
            // Between sparse samples the path is a guess, so a joint belongs on one of them.
            let mut nodes = [near.gap, near.gap + 1].map(|node| path.place(node));
            if near.along - nodes[0].along > nodes[1].along - near.along {
                nodes.reverse();
            }
            let node = nodes.into_iter().find(untried);
            if node.is_some() || fits > 0.0 {
                return node;
            }
        }
        Some(near).filter(untried)
    }

    /// The skews that keep the speed at the piece's end sane, if there are any.
    fn skews(&self, path: &Stretch, to: Place, seam: bool) -> Option<[f64; 2]> {
        let (speed, room) = (norm(self.velocity), self.speeds.room());
        let (mut low, mut high) = ((room.low * JOINT_ROOM).min(speed), (room.high / JOINT_ROOM).max(speed));
        if seam {
            let factor = 1.0 + SEAM_APPROACH * (path.end().along - to.along) / (to.along - self.from.along);
            (low, high) = (low.min(1.0).max(1.0 / factor), high.max(1.0).min(factor));
        }
        let [low, high] = [low, high].map(|end| (end - speed) / (end + speed));
        let (low, high, freedom) = (low.max(-LARGEST_SKEW), high.min(LARGEST_SKEW), self.search.freedom);
        let calmest = low.max(0.0).min(high);
        (low <= high).then(|| [low, high].map(|end| calmest + freedom * (end - calmest)))
    }

    fn shape(&mut self, path: &Stretch, to: Place, seam: bool) -> Candidate<D> {
        let (length, speed) = (to.along - self.from.along, norm(self.velocity));
        let is_end = to.along >= path.end().along;
        let is_sparse = |gap: usize| path.table.get(SLACK, gap) > 0.0;
        let skews = self.skews(path, to, seam);
        // The arm of the Hermite cubic, which is a third of the stretch only where that is its arc length.
        let ((point, slope), direction) = (path.at::<D>(to), scaled(self.velocity, 1.0 / speed));
        let turn = sub(scaled(slope, 1.0 / norm(slope)), direction);
        let arm = norm(sub(point, self.point)) * (1.0 + vector::dot(turn, turn) / 16.0) / (3.0 * length);
        let easy =
            Shape { arm: arm.clamp(ARM_RANGE[0], ARM_RANGE[1]), skew: 0.5 * (1.0 - speed) / (1.0 + speed) };
        let task = Task {
            point: self.point,
            direction,
            from: self.from,
            to,
            arms: ARM_RANGE.map(|end| easy.arm + self.search.freedom * (end - easy.arm)),
            skews: skews.unwrap_or_default(),
            easy,
            pinned: is_end
                || is_sparse(to.gap)
                || is_sparse(to.gap.saturating_sub(1).max(self.from.gap))
                || !may_float::<D>(path, to, length),
        };
        let (growth, recent) = ((length / self.recent.0).min(1.5), self.recent.1);
        let warm =
            Shape { arm: 1.0 / 3.0 + (recent.arm - 1.0 / 3.0) * growth * growth, skew: recent.skew * growth };
        let piece = arms::solve(path, &task, warm);
        let fallback = Shape { arm: 1.0 / 3.0, skew: 0.0 };
        let earlier = self.search.hopeful.map(|found| (found.to.along - self.from.along, found.shape));
        self.recent = if piece.ratio < WARM_RATIO {
            (length, piece.shape)
        } else {
            earlier.unwrap_or((length, fallback))
        };
        let mut candidate = self.candidate(&piece, to, is_end && seam);
        if skews.is_none() {
            candidate.probed = candidate.probed.max(4.0);
        }
        if !task.pinned {
            let angle = arms::steepest(path);
            // A steeper joint would leave the next piece no way back to the path, or to meet the angle.
            let tangent = scaled(slope, 1.0 / norm(slope));
            let tilt = norm(sub(scaled(candidate.velocity, 1.0 / norm(candidate.velocity)), tangent));
            candidate.probed = candidate.probed.max(1.5 * tilt / (angle * self.bias));
        }
        candidate
    }

    /// Gives a piece a knot interval that sums exactly, and fits its first arm to that.
    fn candidate(&self, piece: &Piece<D>, to: Place, unit_speed: bool) -> Candidate<D> {
        let interval = (self.knot + 3.0 * piece.first_arm / norm(self.velocity)) - self.knot;
        let last_arm = if unit_speed {
            scaled(piece.last_arm, interval / (3.0 * norm(piece.last_arm)))
        } else {
            piece.last_arm
        };
        let points = [
            self.point,
            moved(self.point, interval / 3.0, self.velocity),
            sub(piece.end, last_arm),
            piece.end,
        ];
        let probed = if interval > 0.0 { piece.ratio / self.share } else { f64::INFINITY };
        Candidate {
            to,
            points,
            interval,
            velocity: scaled(last_arm, 3.0 / interval),
            shape: piece.shape,
            probed,
        }
    }
}
