//! The search for a piece's length. Its error grows as a power of its length, which predicts the next to try.

use super::joint::Candidate;
use crate::path::stretch::SLACK;
use crate::path::{Place, Stretch};

/// A trial is at most this many times longer or shorter than the one before.
pub(super) const LARGEST_FACTOR: f64 = 4.0;

/// The power of the length with which the error grows: 6 in a plane and 5 in space.
const ERROR_POWER: f64 = 5.5;

/// The search also ends when what fits and what does not differ by this share.
const BRACKET: f64 = 0.03;

/// If what fits is still under this many tolerances of error then, a jump in curvature is stopping
/// it. The joint belongs right there, or the next piece is stopped by it too, so the search goes on.
const AT_A_WALL: f64 = 0.5;
const FINE_BRACKET: f64 = 2e-4;

/// A trial that falls short of the section's end by less than this share of its length goes all the way.
pub(super) const END_REACH: f64 = 0.12;

/// Tolerances of error to aim for.
const AIM: f64 = 0.92;

/// What is known of the longest piece from the current joint.
#[derive(Clone, Copy)]
pub(super) struct Search<const D: usize> {
    pub next: f64,
    /// The longest that the probes passed, and the longest that the verifier passed.
    pub hopeful: Option<Candidate<D>>,
    pub proven: Option<Candidate<D>>,
    pub too_long: f64,
    /// The length and ratio of the last trial.
    last: Option<(f64, f64)>,
    pub trials: usize,
    /// The share of their ranges that the arms may use. It halves whenever they break the speed rule.
    pub freedom: f64,
}

impl<const D: usize> Search<D> {
    pub fn new(next: f64) -> Self {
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

    /// Chooses the next length from the power law, kept inside what is known.
    pub fn predict(&mut self, length: f64, ratio: f64, fits: f64) {
        let logarithm = libm::log(ratio.clamp(1e-9, 1e9) / AIM);
        let measured = self.last.map(|(other, its)| (logarithm - its) / libm::log(length / other));
        let power = measured.filter(|power| *power > 0.0).map_or(ERROR_POWER, |power| power.clamp(2.0, 12.0));
        self.last = Some((length, logarithm));
        let next = length * libm::exp(-logarithm / power).clamp(1.0 / LARGEST_FACTOR, LARGEST_FACTOR);
        // After a few misses the law does not hold here, and halving is surer.
        let margin = if self.trials < 4 { 0.03 } else { 0.3 };
        self.next = if self.too_long.is_infinite() {
            next.max(length * (1.0 + 0.01 * self.trials as f64))
        } else {
            let width = self.too_long - fits;
            let least = if fits > 0.0 { fits + margin * width } else { 0.0 };
            next.max(least).min(self.too_long - margin * width)
        };
    }

    /// Where the next trial ends; `None` if no length worth trying lies between what fits and what does not.
    pub fn next_place(&self, path: &Stretch, from: Place, fits: f64) -> Option<Place> {
        let (start, end) = (from.along, path.end());
        let untried = |place: &Place| place.along - start > fits && place.along - start < self.too_long;
        let has_room = self.hopeful.is_some_and(|found| found.probed < AT_A_WALL);
        if self.too_long <= fits * (1.0 + if has_room { FINE_BRACKET } else { BRACKET }) {
            return None;
        }
        if self.next * (1.0 + END_REACH) >= end.along - start && untried(&end) {
            return Some(end);
        }
        let near = path.between(from, end, (self.next / (end.along - start)).min(1.0));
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
}
