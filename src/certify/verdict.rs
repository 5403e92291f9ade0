//! What the check of a span finds, and what it allows.

use super::polynomial::Polynomial;
use crate::geometry::vector::magnitude;
use crate::path::stretch::FREE_SPREAD;
use crate::path::{Frame, PATH_SHARE};

/// The share of the tolerance that is never used. It covers small spreads, and the rounding of knots.
const MARGIN: f64 = 2.0 * FREE_SPREAD;

/// Roundings (ε times the largest value) set aside for whoever evaluates the curve.
const EVALUATION_ROUNDINGS: f64 = 3.0;

/// How a span measures up.
#[derive(Clone, Copy)]
pub(crate) struct Verdict {
    /// The worst distance or angle, as a share of what is allowed there. The span holds if this is at most 1.
    pub ratio: f64,
    /// Where along the section the worst is.
    pub worst: f64,
    /// Bounds on the speed, for a parameter that runs from 0 to 1.
    pub speed: [f64; 2],
    /// The largest distance from a sample, and that sample.
    pub farthest: (f64, f64),
    /// The largest [`turn_measure`] from a sample's tangent.
    pub turn: f64,
}

/// The distance allowed from a span in a gap with no slack.
#[inline(always)]
pub(super) fn limit<const N: usize>(frame: &Frame, span: &Polynomial<N>) -> f64 {
    let size = magnitude(span.origin.as_slice()) + magnitude(span.at(1.0).0.as_slice());
    frame.tolerance * (1.0 - MARGIN - if frame.polyline { 0.0 } else { PATH_SHARE })
        - (EVALUATION_ROUNDINGS * f64::EPSILON * size).min(0.5 * frame.tolerance)
}

/// A measure that grows with an angle and needs no trigonometry: the sine squared, carried on to 2 at π.
pub(super) fn turn_measure(angle: f64) -> f64 {
    let square = libm::sin(angle) * libm::sin(angle);
    if angle <= std::f64::consts::FRAC_PI_2 { square } else { 2.0 - square }
}

/// The angle that has this [`turn_measure`].
pub(super) fn angle_of(turn: f64) -> f64 {
    if turn <= 1.0 {
        libm::asin(turn.sqrt())
    } else {
        std::f64::consts::PI - libm::asin((2.0 - turn).max(0.0).sqrt())
    }
}
