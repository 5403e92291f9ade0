//! A bracketed search for a piece's length. Its error grows as a power of its length, which predicts the next to try.

use super::joint::Candidate;
use super::trial::END_REACH;
use crate::path::stretch::SLACK;
use crate::path::{Place, Stretch};
use std::ops::RangeInclusive;

/// A predicted length is at most this many times longer or shorter than the one before.
pub(super) const LARGEST_FACTOR: f64 = 4.0;

/// The power of the length with which the error grows: between the 6 of a plane and the 5 of space. Two trials
/// may show another: 2 across a jump in curvature, and less where the joint has handed on an error.
const ERROR_POWER: f64 = 5.5;
const MEASURED_POWERS: RangeInclusive<f64> = 1.5..=12.0;

/// The search ends when what fits and what does not differ by this share. A trial keeps as much of the bracket from its ends.
const BRACKET: f64 = 0.03;

/// If what fits is then still under this error ratio, a jump in curvature is stopping it. The joint
/// belongs right there, or the next piece is stopped by it too, so the search goes on to a finer bracket.
const RATIO_BEFORE_A_JUMP: f64 = 0.5;
const FINE_BRACKET: f64 = 2e-4;

/// Trials inside a bracket after which the power law is taken not to hold here, and the share of the bracket that a
/// trial then keeps from its ends, so that it shrinks as in bisection.
const PREDICTED_TRIALS: usize = 4;
const BISECTION_MARGIN: f64 = 0.35;

/// Trials in all after which a verdict no longer gives the power law another chance, so that the search must end.
const HOPEFUL_TRIALS: usize = 30;

/// The least share by which an unbracketed trial grows, for each trial so far.
const LEAST_GROWTH: f64 = 0.01;

/// The error ratio to aim for.
const AIM: f64 = 0.94;

/// What is known of the longest piece from the current joint.
#[derive(Clone, Copy)]
pub(super) struct Search<const D: usize> {
    pub next: f64,
    /// The bracket's lower end: the longest that the probes passed. And the longest that the verifier passed.
    pub longest: Option<Candidate<D>>,
    pub proven: Option<Candidate<D>>,
    /// Its upper end.
    too_long: f64,
    /// The last trial's length, and the logarithm of its ratio over the aim.
    last: Option<(f64, f64)>,
    pub trials: usize,
    /// Those inside the bracket as it now stands: since it got its upper end, or since the verifier voided its lower.
    bracketed_trials: usize,
    /// The share of their ranges that the arms may use. It halves whenever they break the speed rule.
    pub freedom: f64,
}

impl<const D: usize> Search<D> {
    pub fn new(next: f64) -> Self {
        Self {
            next,
            longest: None,
            proven: None,
            too_long: f64::INFINITY,
            last: None,
            trials: 0,
            bracketed_trials: 0,
            freedom: 1.0,
        }
    }

    fn fitting_length(&self) -> f64 {
        self.longest.map_or(0.0, |longest| longest.length)
    }

    /// Takes the verifier's `ratio` for a candidate, which voids a lower end that only the probes had passed.
    pub fn record_verdict(&mut self, candidate: Candidate<D>, ratio: f64) {
        self.proven = if ratio <= 1.0 {
            Some(candidate)
        } else {
            self.proven.filter(|proven| proven.to != candidate.to)
        };
        self.longest = self.proven;
        if self.trials < HOPEFUL_TRIALS {
            self.bracketed_trials = 0;
        }
    }

    /// Tries a length again, with less freedom.
    pub fn repeat(&mut self, length: f64) {
        (self.longest, self.next) = (self.proven, length);
    }

    /// Moves an end of the bracket to a candidate with this error `ratio`, and chooses the next length inside it.
    pub fn narrow(&mut self, path: &Stretch, candidate: Candidate<D>, ratio: f64) {
        let length = candidate.length;
        if ratio <= 1.0 {
            self.longest = Some(candidate);
        } else {
            // A piece that stopped just short of the end would leave a sliver, so those are too long as well.
            self.too_long =
                if candidate.to.along >= path.end().along { length / (1.0 + END_REACH) } else { length };
        }
        let excess = libm::log(ratio.clamp(1e-9, 1e9) / AIM);
        let measured = self
            .last
            .map(|(other, its)| (excess - its) / near_log(length / other))
            .filter(|power| *power > 0.0);
        let power = measured
            .map_or(ERROR_POWER, |power| power.clamp(*MEASURED_POWERS.start(), *MEASURED_POWERS.end()));
        self.last = Some((length, excess));
        let next = length * near_exp(-excess / power).clamp(1.0 / LARGEST_FACTOR, LARGEST_FACTOR);
        self.next = if self.too_long.is_infinite() {
            next.max(length * (1.0 + LEAST_GROWTH * self.trials as f64))
        } else {
            let fits = self.fitting_length();
            self.bracketed_trials += 1;
            let margin = (self.too_long - fits)
                * if self.bracketed_trials < PREDICTED_TRIALS { BRACKET } else { BISECTION_MARGIN };
            next.max(if fits > 0.0 { fits + margin } else { 0.0 }).min(self.too_long - margin)
        };
    }

    /// Where the next trial `from` this place and `knot` ends; `None` if no length worth trying lies inside the bracket.
    pub fn next_place(&self, path: &Stretch, from: Place, knot: f64) -> Option<Place> {
        let (start, end, fits) = (from.along, path.end(), self.fitting_length());
        let untried = |place: &Place| place.along - start > fits && place.along - start < self.too_long;
        let is_before_jump = self.longest.is_some_and(|found| found.probed < RATIO_BEFORE_A_JUMP);
        if self.too_long <= fits * (1.0 + if is_before_jump { FINE_BRACKET } else { BRACKET }) {
            return None;
        }
        if self.next * (1.0 + END_REACH) >= end.along - start && untried(&end) {
            return Some(end);
        }
        let near = path.between(from, end, (self.next / (end.along - start)).min(1.0));
        if path.table.get(SLACK, near.gap) > 0.0 {
            // Between sparse samples the path is a guess, so a joint belongs on one of them. One that leaves no room
            // for another piece stands for the end.
            let mut samples = path.samples_around(near.gap).map(|node| {
                if path.has_room([node, path.section.last], knot) { path.place(node) } else { end }
            });
            if near.along - samples[0].along > samples[1].along - near.along {
                samples.reverse();
            }
            // Take the nearer sample that is untried. With none, a piece that stops short of this gap will do;
            // only if there is no such piece may one end inside it.
            let sample = samples.into_iter().find(untried);
            if sample.is_some()
                || self.longest.is_some_and(|found| found.to.along <= samples[0].along.min(samples[1].along))
            {
                return sample;
            }
        }
        Some(near).filter(untried)
    }
}

/// The logarithm to within a twelfth of itself up to [`LARGEST_FACTOR`], and ever better near 1. A prediction needs
/// no more.
fn near_log(factor: f64) -> f64 {
    (factor - 1.0) / factor.sqrt()
}

/// The inverse of [`near_log`].
fn near_exp(log: f64) -> f64 {
    (0.5 * (log + (log * log + 4.0).sqrt())).powi(2)
}
