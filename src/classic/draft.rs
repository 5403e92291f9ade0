//! A method's curve while it is being built.

use crate::geometry::vector::Vector;
use crate::memory::{try_collect, try_copy, try_push};
use crate::{Curve, Result};
use std::iter::repeat_n;

/// What a method returns, in the units of its `Samples`.
pub(super) struct Draft {
    /// Clamped.
    pub spline: Spline,
    /// For each distinct sample, where it is within the tolerance; never falling.
    pub parameters: Vec<f64>,
    /// The continuity at the seam, if the trace is a loop.
    pub seam: usize,
    pub acceptance_ratio: Option<f64>,
}

impl Draft {
    pub fn new(spline: Spline, parameters: Vec<f64>) -> Self {
        Self { spline, parameters, seam: 0, acceptance_ratio: None }
    }
}

/// A B-spline whose point `i` acts from knot `i` to knot `i + degree + 1`.
pub(super) struct Spline {
    pub degree: usize,
    pub knots: Vec<f64>,
    pub points: Vec<Vector<3>>,
    /// With a period there are as many knots as points, from 0 on, and both repeat for ever.
    pub period: Option<f64>,
}

impl Spline {
    /// A clamped spline with no pieces yet, at parameter 0.
    pub fn start(degree: usize, point: Vector<3>) -> Result<Self> {
        Ok(Self {
            degree,
            knots: try_collect(repeat_n(0.0, degree + 1))?,
            points: try_copy(&[point])?,
            period: None,
        })
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { knots: try_copy(&self.knots)?, points: try_copy(&self.points)?, ..*self })
    }

    /// The last knot.
    pub fn end(&self) -> f64 {
        self.knots[self.knots.len() - 1]
    }

    /// Adds a Bézier piece that runs to parameter `end`, given its control points after the first.
    /// A `smooth` piece starts with the derivative that the last ended on, which saves a point.
    pub fn append(&mut self, points: &[Vector<3>], end: f64, smooth: bool) -> Result<()> {
        debug_assert!(points.len() == self.degree && end >= self.end());
        if self.points.len() > 1 {
            self.knots.truncate(self.knots.len() - 1 - usize::from(smooth));
            self.points.truncate(self.points.len() - usize::from(smooth));
        }
        points.iter().try_for_each(|&point| try_push(&mut self.points, point))?;
        repeat_n(end, self.degree + 1).try_for_each(|knot| try_push(&mut self.knots, knot))
    }

    /// The clamped spline as a curve, with lengths and parameters multiplied by `scale`.
    pub fn to_curve(&self, dimension: usize, scale: f64) -> Result<Curve> {
        let knots = try_collect(self.knots.iter().map(|knot| knot * scale))?;
        let values =
            self.points.iter().flat_map(|point| &point.as_slice()[..dimension]).map(|value| value * scale);
        Ok(Curve::from_parts(self.degree, dimension, knots, try_collect(values)?))
    }
}
