//! Points and vectors with operators, so that a formula reads as its paper prints it.

use crate::certify::samples::{angle, cross, length};
use crate::spline::basis::lerp;
use crate::vector;
use std::ops::{Add, Div, Mul, Sub};

/// A plane's vectors have z = 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Vector(pub [f64; 3]);

impl Vector {
    pub const ZERO: Self = Self([0.0; 3]);

    pub fn dot(self, other: Self) -> f64 {
        vector::dot(self.0, other.0)
    }

    pub fn cross(self, other: Self) -> Self {
        Self(cross(self.0, other.0))
    }

    pub fn length(self) -> f64 {
        length(self.0)
    }

    pub fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }

    pub fn angle(self, other: Self) -> f64 {
        angle(self.0, other.0)
    }

    /// The largest coordinate, without its sign.
    pub fn magnitude(self) -> f64 {
        vector::magnitude(&self.0)
    }

    /// The direction, or zero if there is none.
    pub fn unit(self) -> Self {
        vector::unit(self.0).map_or(Self::ZERO, Self)
    }

    /// This vector, unless it is zero.
    pub fn or(self, other: Self) -> Self {
        if self == Self::ZERO { other } else { self }
    }

    pub fn lerp(self, to: Self, share: f64) -> Self {
        Self(std::array::from_fn(|axis| lerp(self.0[axis], to.0[axis], share)))
    }

    /// How far along the segment, from 0 to 1, the point nearest to this one lies.
    pub fn share_along(self, from: Self, to: Self) -> f64 {
        let chord = to - from;
        let squared = chord.dot(chord);
        if squared > 0.0 { ((self - from).dot(chord) / squared).clamp(0.0, 1.0) } else { 0.0 }
    }

    pub fn distance_to_segment(self, from: Self, to: Self) -> f64 {
        self.distance(from.lerp(to, self.share_along(from, to)))
    }
}

impl Add for Vector {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|axis| self.0[axis] + other.0[axis]))
    }
}

impl Sub for Vector {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(vector::sub(self.0, other.0))
    }
}

impl Mul<f64> for Vector {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self(vector::scaled(self.0, factor))
    }
}

impl Div<f64> for Vector {
    type Output = Self;
    fn div(self, divisor: f64) -> Self {
        Self(self.0.map(|value| value / divisor))
    }
}
