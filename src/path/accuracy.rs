//! How far the path may be from the true curve, and what that leaves of the tolerance.

use super::frame::{Frame, WIDE};
use crate::memory::try_push;
use crate::{Error, ErrorKind, Result, SparseGap};

/// Tolerances of error that need no accounting, whether of interpolating the samples or of cutting
/// the result into cubics.
pub(super) const NEGLIGIBLE: f64 = 1.0 / 128.0;

/// The share of the tolerance that a smooth fit always leaves for those two.
pub(crate) const PATH_SHARE: f64 = 2.0 * NEGLIGIBLE;

/// The most of a tolerance that the fit gives up so as to stay within it of the true curve: for an
/// estimate, which errs high and may only be noise; and where the error is measured or must be held.
const ROOM_FOR_ESTIMATE: f64 = 0.25;
const ROOM_FOR_CERTAINTY: f64 = 0.75;

/// The slack of a sparse gap, at most, as a share of its bulge. The fit uses all that it gets, and with more
/// could cross the chord or fly far outside the path.
const SLACK_IN_BULGES: f64 = 0.25;

/// The factor on a rough gap's estimated bound in the deviation, and the bulges beyond which it adds nothing. A
/// derivative may jump in the gap, as at a surface's knot, and the neighbouring samples show only a part of that.
const UNSEEN_JUMP: f64 = 8.0;
const MOST_BULGES: f64 = 3.0;

/// What is known of one group's error in a gap, in working units.
#[derive(Clone, Copy)]
pub(super) struct GapError {
    pub likely: f64,
    /// It errs high.
    pub bound: f64,
    /// How far the path is from the gap's chord.
    pub bulge: f64,
    pub is_known: bool,
}

/// One group's record along the trace, in working units.
#[derive(Default)]
pub(crate) struct Record {
    /// The largest error that the fit made room for.
    reserved: f64,
    /// The furthest that the curve may be from the truth where it could not.
    exceeded: f64,
    /// The largest of the samples' own tolerances.
    loosest: f64,
    pub sparse_gaps: Vec<SparseGap>,
}

#[derive(Default)]
pub(crate) struct Accuracy {
    pub records: [Record; WIDE],
    pub(super) is_measured: bool,
    /// The furthest that a merged sample lies from its node. The truth passes there, and the path does not.
    pub(super) spread: f64,
}

impl Accuracy {
    pub(super) fn allow(&mut self, group: usize, tolerance: f64) {
        self.records[group].loosest = self.records[group].loosest.max(tolerance);
    }

    /// Notes that nothing vouches for a group somewhere.
    pub(super) fn doubt(&mut self, group: usize) {
        self.records[group].exceeded = f64::INFINITY;
    }

    /// Notes that the fit leaves so much of a group's tolerance for errors that it cannot see.
    pub(super) fn reserve(&mut self, group: usize, reserve: f64) {
        self.records[group].reserved = self.records[group].reserved.max(reserve);
    }

    /// Records a group's error in a gap between two `samples`, and returns what to add to its `tolerance` there.
    pub(super) fn slack(
        &mut self,
        frame: &Frame,
        group: usize,
        samples: [usize; 2],
        tolerance: f64,
        error: GapError,
    ) -> Result<f64> {
        let room = if self.is_measured || frame.strict { ROOM_FOR_CERTAINTY } else { ROOM_FOR_ESTIMATE };
        if error.is_known && error.bound <= room * tolerance {
            let reserve = (error.bound - NEGLIGIBLE * frame.tolerance).max(0.0);
            self.reserve(group, reserve);
            return Ok(-reserve);
        }
        let (bound, record) = (error.bound / frame.error_scale(group), &mut self.records[group]);
        if frame.strict {
            return Err(too_sparse(samples[0], group, error.is_known.then_some(bound)));
        }
        // Following the path more closely than it is known would cost control points and gain nothing.
        let most = error.bound.min(2.0 * error.likely).min(SLACK_IN_BULGES * error.bulge);
        let slack = if error.likely > tolerance { most } else { 0.0 };
        let hedged = (UNSEEN_JUMP * error.bound).min(MOST_BULGES * error.bulge).max(error.bound);
        let path = if self.is_measured { error.bound } else { hedged };
        let total = if error.is_known { tolerance + slack + path } else { f64::INFINITY };
        record.exceeded = record.exceeded.max(total);
        match record.sparse_gaps.last_mut() {
            _ if error.bound <= tolerance => {}
            Some(run) if run.last_sample >= samples[0] => {
                (run.last_sample, run.error) = (run.last_sample.max(samples[1]), run.error.max(bound));
            }
            _ => try_push(
                &mut record.sparse_gaps,
                SparseGap { first_sample: samples[0], last_sample: samples[1], error: bound },
            )?,
        }
        Ok(slack)
    }

    /// How far, in the caller's units, a group may be from the truth if the fit used this `share` of what it was allowed.
    pub fn deviation(&self, frame: &Frame, group: usize, share: f64) -> f64 {
        let record = &self.records[group];
        let tolerance = record.loosest.max(frame.tolerance);
        let path = if frame.polyline { 0.0 } else { record.reserved + PATH_SHARE * frame.tolerance };
        let within = ((share * tolerance + path + self.spread) / tolerance).min(1.0) * tolerance
            / frame.error_scale(group);
        // Rounding the scale must not carry the figure past the tolerance.
        (within * (1.0 - 2.0 * f64::EPSILON)).max(record.exceeded / frame.error_scale(group))
    }
}

#[cold]
fn too_sparse(sample: usize, group: usize, error: Option<f64>) -> Error {
    let part = if group == 0 { "the path" } else { "a channel" };
    let advice = "a strict fit needs closer samples there, or a refiner that reaches the true curve";
    match error {
        Some(error) => Error::at(
            ErrorKind::CannotFit,
            sample,
            format_args!("after it {part} is known only to within {error:.1e}; {advice}"),
        ),
        None => Error::at(
            ErrorKind::CannotFit,
            sample,
            format_args!("the samples cannot tell where {part} runs after it; {advice}"),
        ),
    }
}
