//! Area, extent and curvature.

use super::curve::Curve;
use super::piece::{Cubic, norm};
use crate::options::MAX_WIDTH;
use crate::{Error, ErrorKind, Result};

impl Curve {
    /// The area that the curve encloses, closed by a straight line if it is open; exact but for rounding.
    ///
    /// In 2D it is positive where the curve runs anticlockwise, and a region counts once for each
    /// turn around it. In 3D it is the magnitude for a flat curve, and otherwise that of the
    /// largest shadow that the curve casts on a plane.
    pub fn area(&self) -> Result<f64> {
        let planes: &[(usize, usize)] = match self.dimension {
            2 => &[(0, 1)],
            3 => &[(0, 1), (1, 2), (2, 0)],
            other => {
                let message = format!("an area needs a curve of dimension 2 or 3, not {other}");
                return Err(Error::new(ErrorKind::Unsupported, message));
            }
        };
        let mut shadows = [0.0; 3];
        for span in self.spans() {
            // Seen from the start, the closing line sweeps nothing.
            let piece = self.piece(span, self.control_point(0));
            for (shadow, &(x, y)) in shadows.iter_mut().zip(planes) {
                *shadow += swept(piece.axes()[x], piece.axes()[y]) * piece.unit * piece.unit;
            }
        }
        if !shadows.iter().all(|shadow| shadow.is_finite()) {
            return Err(Error::new(ErrorKind::NotFinite, "the area is too large for a 64-bit float"));
        }
        Ok(if self.dimension == 2 { shadows[0] } else { norm(shadows.into_iter()) })
    }

    /// The lowest and the highest value of each coordinate on the curve itself, which may be well
    /// inside its control points.
    pub fn bounding_box(&self) -> (Vec<f64>, Vec<f64>) {
        let (mut low, mut high) = (self.control_point(0).to_vec(), self.control_point(0).to_vec());
        let mut point = vec![0.0; self.dimension];
        for span in self.spans() {
            let piece = self.piece(span, self.span_origin(span));
            for (axis, cubic) in piece.axes().iter().enumerate() {
                for &u in &cubic.slopes().sign_cuts()[1..] {
                    self.evaluate_span(span, piece.parameter(u), &mut point);
                    (low[axis], high[axis]) = (low[axis].min(point[axis]), high[axis].max(point[axis]));
                }
            }
        }
        (low, high)
    }

    /// One over the radius of the curve's turn at `t`: in 2D positive to the left, otherwise never
    /// negative. At a knot it is that of the span that starts there. Fails where the first
    /// derivative is zero, as at a cusp.
    pub fn curvature(&self, t: f64) -> Result<f64> {
        let mut values = [0.0; 3 * MAX_WIDTH];
        let values = &mut values[..3 * self.dimension];
        self.evaluate(t, values)?;
        let (velocity, acceleration) = values[self.dimension..].split_at(self.dimension);
        let speed = norm(velocity.iter().copied());
        let turn = |x: usize, y: usize| {
            velocity[x] / speed * acceleration[y] - velocity[y] / speed * acceleration[x]
        };
        let sideways = match self.dimension {
            2 => turn(0, 1),
            _ => norm((0..self.dimension).flat_map(|y| (0..y).map(move |x| turn(x, y)))),
        };
        let curvature = sideways / speed / speed;
        if curvature.is_finite() {
            return Ok(curvature);
        }
        let message = format!("there is no curvature at parameter {t}, where the speed is {speed:e}");
        Err(Error::new(ErrorKind::OutOfRange, message))
    }
}

/// Half the integral of x dy - y dx: the area that a line from the origin sweeps.
fn swept(Cubic(x): Cubic, Cubic(y): Cubic) -> f64 {
    let cross = |a: usize, b: usize| x[a] * y[b] - x[b] * y[a];
    (6.0 * (cross(0, 1) + cross(2, 3)) + 3.0 * (cross(0, 2) + cross(1, 2) + cross(1, 3)) + cross(0, 3)) / 20.0
}
