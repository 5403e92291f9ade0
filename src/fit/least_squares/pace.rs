//! How the parameter maps to length along the path: at a speed that changes evenly from one end's to the other's.
//!
//! At t after the first knot the length is s₀ + speed · t + half_acceleration · t².

use crate::fit::ends::End;
use crate::geometry::lanes::*;
use crate::geometry::vector::norm;
use crate::path::{Frame, Place, Stretch};

#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub knots: [f64; 2],
    lengths: [f64; 2],
    speed: f64,
    half_acceleration: f64,
}

impl Pace {
    pub fn new<const N: usize>(frame: &Frame, start: f64, ends: &[End<N>; 2]) -> Self {
        let speed = |end: &End<N>| {
            end.derivatives[0]
                .filter(|_| end.is_joint)
                .map_or(1.0, |derivative| norm(frame.geometry(derivative)))
        };
        let ([first, last], lengths) =
            (ends.each_ref().map(speed), ends.each_ref().map(|end| end.place.along));
        let knots = [start, start + 2.0 * (lengths[1] - lengths[0]) / (first + last)];
        // The last knot is rounded, and the change of speed makes up for that too.
        let duration = knots[1] - start;
        Self {
            knots,
            lengths,
            speed: first,
            half_acceleration: ((lengths[1] - lengths[0]) / duration - first) / duration,
        }
    }

    /// The place that a `knot` corresponds to, between two others.
    pub fn place(&self, path: &Stretch, knot: f64, [near, far]: [Place; 2]) -> Place {
        let time = knot - self.knots[0];
        path.locate(
            (self.lengths[0] + time * (self.speed + self.half_acceleration * time))
                .max(near.along)
                .min(far.along),
            near.gap,
        )
    }

    /// The lengths at eight `offsets` from a knot.
    #[inline(always)]
    pub fn lengths_at<S: Simd>(&self, knot: f64, offsets: Lanes<S>) -> Lanes<S> {
        let time = offsets + (knot - self.knots[0]);
        smaller(
            time * (time * self.half_acceleration + self.speed) + self.lengths[0],
            splat(time.simd, self.lengths[1]),
        )
    }

    /// The parameter at a length along the path, and the speed there.
    pub fn at_length(&self, along: f64) -> (f64, f64) {
        let length = along - self.lengths[0];
        let speed = (self.speed * self.speed + 4.0 * self.half_acceleration * length).max(0.0).sqrt();
        (self.knots[0] + 2.0 * length / (self.speed + speed), speed)
    }
}
