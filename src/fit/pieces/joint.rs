//! Where a piece starts, and what that leaves it free to be.
//!
//! A piece that starts at speed v with arms a and b gets the knot interval 3a/v, and ends at speed v·b/a.
//! Its skew is (b - a)/(b + a).

use super::arms::{self, Piece};
use super::trial::{Shape, Trial};
use crate::certify::{Polynomial, Speeds, Verdict};
use crate::geometry::vector::{Vector, norm};
use crate::path::stretch::{PARTS, SLACK};
use crate::path::{Place, Stretch};

/// The speed may vary by this factor around a joint's, so that a short enough piece always fits.
const JOINT_ROOM: f64 = 1.1;

/// The skew of one piece, at most: its speed changes nearly six times.
const LARGEST_SKEW: f64 = 0.7;

/// The cosine, of 26°, by which an arc may twist about its chord and count as planar.
const ONE_PLANE: f64 = 0.9;

/// The mean arm, in shares of the piece's stretch of path: the least and most, around a third.
const ARM_RANGE: [f64; 2] = [0.14, 0.65];

/// The share by which the speed may differ from the seam's, for each piece still to come before it.
const SEAM_APPROACH: f64 = 0.5;

/// Tolerances of path, and the radians by which it may turn there, that let a piece get back onto
/// it from a joint that is tilted and off it.
pub(super) const RECOVERY_LENGTH: f64 = 24.0;
const RECOVERY_TURN: f64 = 0.25;

/// Tolerances of bulge, over the length of the trial piece, below which the path ahead is straight.
const STRAIGHT_AHEAD: f64 = 20.0;

/// The share of the trial piece's length over which the curvature ahead is measured. No more than `END_REACH`,
/// which is how much path a trial waits for.
const LOOK_AHEAD: f64 = 0.12;

/// The ratio ascribed to a piece that cannot end at a sane speed: enough to shorten the next trial by a quarter.
const UNREACHABLE: f64 = 4.0;

/// A joint's tilt, as an angle, counts as this many times its share of the steepest allowed.
const TILT_MARGIN: f64 = 1.5;

/// A piece, with its knot interval, as it would join the curve.
#[derive(Clone, Copy)]
pub(super) struct Candidate<const D: usize> {
    pub to: Place,
    /// Along the path.
    pub length: f64,
    pub points: [Vector<D>; 4],
    pub interval: f64,
    /// The derivative at the end.
    pub velocity: Vector<D>,
    pub shape: Shape,
    /// The ratio that the probes predict; or more, if the end is too far off, too steep or at no sane speed.
    pub probed: f64,
}

impl<const D: usize> Candidate<D> {
    pub fn cubic(&self) -> Polynomial<D> {
        Polynomial::cubic(self.points[0], self.points.map(|point| point - self.points[0]))
    }
}

/// The end of the curve so far.
#[derive(Clone, Copy)]
pub(super) struct Joint<const D: usize> {
    pub place: Place,
    pub point: Vector<D>,
    pub velocity: Vector<D>,
    pub knot: f64,
    /// Those used so far, with room around each joint's.
    pub speeds: Speeds,
}

impl<const D: usize> Joint<D> {
    pub fn new() -> Self {
        Self {
            place: Place::default(),
            point: Vector::<D>::zeros(),
            velocity: Vector::<D>::zeros(),
            knot: 0.0,
            speeds: Speeds::around(1.0, JOINT_ROOM),
        }
    }

    /// The joint at the end of a candidate.
    pub fn after(&self, candidate: &Candidate<D>, verdict: &Verdict) -> Self {
        // A shade less room than the skews allowed for, or rounding would refuse a piece at their limit.
        let around = Speeds::around(norm(candidate.velocity), JOINT_ROOM * 0.999);
        Self {
            place: candidate.to,
            point: candidate.points[3],
            velocity: candidate.velocity,
            knot: self.knot + candidate.interval,
            speeds: self.speeds.with(Speeds::of(verdict.speed, candidate.interval)).with(around),
        }
    }

    /// The skews that keep the speed at the piece's end sane, if there are any.
    fn skews(&self, path: &Stretch, to: Place, seam: bool, freedom: f64) -> Option<[f64; 2]> {
        // `room` has every speed that would still be sane beside those used so far.
        let (speed, room) = (norm(self.velocity), self.speeds.room());
        let (mut low, mut high) = ((room.low * JOINT_ROOM).min(speed), (room.high / JOINT_ROOM).max(speed));
        if seam {
            // The curve began at speed 1, and must come back to that.
            let factor = 1.0 + SEAM_APPROACH * (path.end().along - to.along) / (to.along - self.place.along);
            (low, high) = (low.min(1.0).max(1.0 / factor), high.max(1.0).min(factor));
        }
        let [low, high] = [low, high].map(|end| (end - speed) / (end + speed));
        let (low, high) = (low.max(-LARGEST_SKEW), high.min(LARGEST_SKEW));
        let steadiest = low.max(0.0).min(high);
        (low <= high).then(|| [low, high].map(|end| steadiest + freedom * (end - steadiest)))
    }

    /// The best piece from here to `to` near `seed`, with this share of its `freedom`. At a `seam` the
    /// section must end at the speed with which the curve began.
    pub fn piece_to(&self, path: &Stretch, to: Place, seam: bool, freedom: f64, seed: Shape) -> Candidate<D> {
        let (length, speed) = (to.along - self.place.along, norm(self.velocity));
        let is_end = to.along >= path.end().along;
        let is_sparse = |gap: usize| path.table.get(SLACK, gap) > 0.0;
        let skews = self.skews(path, to, seam, freedom);
        // Prefer a circular arc's arm, a third of the chord times 1 + turn²/16, and the skew that goes halfway back to
        // speed 1.
        let ((point, slope), direction) = (path.at::<D>(to), self.velocity * (1.0 / speed));
        let tangent = slope * (1.0 / norm(slope));
        let turn = tangent - direction;
        let arm = norm(point - self.point) * (1.0 + turn.norm_squared() / 16.0) / (3.0 * length);
        let preferred =
            Shape::new(arm.clamp(ARM_RANGE[0], ARM_RANGE[1]), 0.5 * (1.0 - speed) / (1.0 + speed));
        let trial = Trial {
            point: self.point,
            direction,
            from: self.place,
            to,
            end: [point, tangent],
            arm_range: ARM_RANGE.map(|end| preferred.arm + freedom * (end - preferred.arm)),
            skew_range: skews.unwrap_or_default(),
            preferred,
            // Beside a sparse gap the next piece may lean on a guess, and needs the sample's own point and tangent.
            ends_on_path: is_end
                || is_sparse(to.gap)
                || is_sparse(to.gap.saturating_sub(1).max(self.place.gap))
                || !may_float(path, to, [point, slope], length),
        };
        let piece = arms::solve(
            path,
            &trial,
            if to.along <= path.along(self.place.gap + 1) { self.own_shape(path, slope) } else { seed },
        );
        let mut candidate = self.candidate(&piece, to, is_end && seam);
        if skews.is_none() {
            candidate.probed = candidate.probed.max(UNREACHABLE);
        }
        if !trial.ends_on_path {
            // A steeper joint would leave the next piece no way back to the path, or to meet the angle.
            let tilt = norm((candidate.velocity * (1.0 / norm(candidate.velocity))) - tangent);
            candidate.probed = candidate.probed.max(TILT_MARGIN * tilt / arms::steepest(path));
        }
        candidate
    }

    /// The skew of the parabola that leaves here and meets the path at `to`, if that is a plain arc in nearly one
    /// plane. With it a cubic follows a conic to sixth order. The error has other valleys close by, so the start
    /// matters.
    pub fn parabolic_skew(&self, path: &Stretch, to: Place) -> Option<f64> {
        let (point, slope) = path.at::<D>(to);
        let chord = point - self.point;
        let [leaving, arriving] = [self.velocity, slope].map(|tangent| {
            (tangent - chord * (tangent.dot(&chord) / chord.dot(&chord))) * (1.0 / norm(tangent))
        });
        // By the law of sines, each arm goes with the sine at the other end.
        let (first, last) = (norm(arriving), norm(leaving));
        let skew = (last - first) / (last + first);
        (leaving.dot(&arriving) < -ONE_PLANE * first * last && skew.abs() < LARGEST_SKEW).then_some(skew)
    }

    /// Within one gap the path is a cubic itself. This is its shape from here to where it has this slope.
    fn own_shape(&self, path: &Stretch, slope: Vector<D>) -> Shape {
        let (first, last) = (norm(path.at::<D>(self.place).1), norm(slope));
        Shape::new((first + last) / 6.0, (last - first) / (last + first))
    }

    /// Gives a piece an interval that adds to the knot with no rounding, and fits its first arm to that. At a seam
    /// its last arm is scaled to end at `unit_speed`.
    fn candidate(&self, piece: &Piece<D>, to: Place, unit_speed: bool) -> Candidate<D> {
        let interval = (self.knot + 3.0 * piece.first_arm / norm(self.velocity)) - self.knot;
        let last_arm = if unit_speed {
            piece.last_arm * (interval / (3.0 * norm(piece.last_arm)))
        } else {
            piece.last_arm
        };
        let points =
            [self.point, self.point + self.velocity * (interval / 3.0), piece.end - last_arm, piece.end];
        let probed = if interval > 0.0 { piece.ratio } else { f64::INFINITY };
        Candidate {
            to,
            length: to.along - self.place.along,
            points,
            interval,
            velocity: last_arm * (3.0 / interval),
            shape: piece.shape,
            probed,
        }
    }
}

/// Whether a piece of this length may end off the path and tilted. Not before a feature at the
/// scale of the tolerance, which it could not get round; nor just before a sample whose direction binds; nor before a
/// straight, which any tilt would cut short.
fn may_float<const D: usize>(
    path: &Stretch,
    place: Place,
    [point, slope]: [Vector<D>; 2],
    length: f64,
) -> bool {
    let reach = RECOVERY_LENGTH * path.frame.tolerance;
    let can_recover = || {
        let (ahead, its_slope) = path.at::<D>(path.locate(place.along + reach, place.gap));
        norm(its_slope - slope) < RECOVERY_TURN
            && norm((ahead - point) - (slope * reach)) < 0.5 * RECOVERY_TURN * reach
    };
    // The path's column `PARTS` says into how many parts a check cuts a gap, so that each turns by at most the path's
    // `PART_TURN`, an eighth of a radian. That is below `RECOVERY_TURN`, so a gap of one part needs no test.
    let is_in_one_gap = place.along + reach < path.along(place.gap + 1);
    let is_plain = is_in_one_gap && path.table.get(PARTS, place.gap) == 1.0;
    let node = path.locate(place.along + LOOK_AHEAD * length, place.gap).gap + 1;
    let curvature = norm(path.slope(node) - slope) / (path.along(node) - place.along);
    place.along + reach < path.end().along
        && curvature * length * length / 8.0 > STRAIGHT_AHEAD * path.frame.tolerance
        && (is_in_one_gap || path.frame.angle_tolerance.is_none())
        && (is_plain || can_recover())
}
