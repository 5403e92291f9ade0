//! What one trial piece has to do, and what it is free in.

use crate::geometry::lanes::LANES;
use crate::geometry::vector::Vector;
use crate::path::Place;

/// A trial that falls short of the section's end by less than this share of its length goes all the way.
pub(super) const END_REACH: f64 = 0.12;

/// The free part of a piece. An *arm* is the leg of its control polygon at either end.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// The mean of the two arms, in shares of the stretch.
    pub arm: f64,
    /// The second arm less the first, over their sum. It sets the change of speed.
    pub skew: f64,
    /// Lawson's weights of the probes, under which it is the best. They sum to 1, and start the next trial off too.
    pub weights: [f64; LANES],
}

impl Shape {
    /// With no probe preferred.
    pub const fn new(arm: f64, skew: f64) -> Self {
        Self { arm, skew, weights: [1.0 / LANES as f64; LANES] }
    }
}

/// What a piece has to do.
pub(super) struct Trial<const D: usize> {
    /// Where it starts, and its unit tangent there.
    pub point: Vector<D>,
    pub direction: Vector<D>,
    pub from: Place,
    pub to: Place,
    /// The path's point and unit tangent there.
    pub end: [Vector<D>; 2],
    /// The least and most of the mean arm, and of the skew.
    pub arm_range: [f64; 2],
    pub skew_range: [f64; 2],
    /// The shape to take where the path does not care.
    pub preferred: Shape,
    /// Whether the piece must end on the path and along its tangent.
    pub ends_on_path: bool,
}
