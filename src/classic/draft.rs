//! A method's curve while it is being built.

use super::try_collect;
use super::vector::Vector;
use crate::certify::samples::Jet;
use crate::spline::try_push;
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
    pub points: Vec<Vector>,
    /// With a period there are as many knots as points, from 0 on, and both repeat for ever.
    pub period: Option<f64>,
}

impl Spline {
    /// A clamped spline with no pieces yet, at parameter 0.
    pub fn start(degree: usize, point: Vector) -> Self {
        Self { degree, knots: vec![0.0; degree + 1], points: vec![point], period: None }
    }

    /// The last knot.
    pub fn end(&self) -> f64 {
        self.knots[self.knots.len() - 1]
    }

    /// Adds a Bézier piece that runs to parameter `end`, given its control points after the first.
    /// A `smooth` piece starts with the derivative that the last ended on, which saves a point.
    pub fn append(&mut self, points: &[Vector], end: f64, smooth: bool) -> Result<()> {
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
        let values = self.points.iter().flat_map(|point| &point.0[..dimension]).map(|value| value * scale);
        Ok(Curve::from_parts(self.degree, dimension, knots, try_collect(values)?))
    }
}

/// A cubic's control points.
#[derive(Clone, Copy)]
pub(super) struct Bezier(pub [Vector; 4]);

impl Bezier {
    /// The cubic from one point and derivative to another, over a parameter interval of `width`.
    pub fn hermite([start, leaving]: [Vector; 2], [end, arriving]: [Vector; 2], width: f64) -> Self {
        Self([start, start + leaving * (width / 3.0), end - arriving * (width / 3.0), end])
    }

    pub fn point(&self, u: f64) -> Vector {
        Vector(self.jet(u)[0])
    }

    #[inline]
    pub fn jet(&self, u: f64) -> Jet {
        let [a, b, c] = [1, 2, 3].map(|index| self.0[index] - self.0[0]);
        let (linear, square, cube) = (a * 3.0, (b - a * 2.0) * 3.0, c + (a - b) * 3.0);
        [
            (self.0[0] + ((cube * u + square) * u + linear) * u).0,
            ((cube * (3.0 * u) + square * 2.0) * u + linear).0,
            (cube * (6.0 * u) + square * 2.0).0,
        ]
    }
}
