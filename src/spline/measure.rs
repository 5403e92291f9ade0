//! Area, extent and curvature.

use super::curve::Curve;
use crate::geometry::bezier::swept_area;
use crate::geometry::chebyshev::monotone_cuts;
use crate::geometry::vector::{Vector, length, padded};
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
                let message = format_args!("an area needs a curve of dimension 2 or 3, not {other}");
                return Err(Error::new(ErrorKind::Unsupported, message));
            }
        };
        let mut shadows = [0.0; 3];
        for span in self.spans() {
            // Seen from the start, the closing line sweeps nothing.
            let piece = self.piece(span, self.control_point(0));
            for (shadow, &(x, y)) in shadows.iter_mut().zip(planes) {
                *shadow += swept_area(&piece.axes[x], &piece.axes[y]) * piece.unit * piece.unit;
            }
        }
        if !shadows.iter().all(|shadow| shadow.is_finite()) {
            return Err(Error::new(ErrorKind::NotFinite, "the area is too large for a 64-bit float"));
        }
        Ok(if self.dimension == 2 { shadows[0] } else { length(shadows.into()) })
    }

    /// The lowest and the highest value of each coordinate on the curve itself, which may be well
    /// inside its control points. A zero is never negative.
    pub fn bounding_box(&self) -> (Vec<f64>, Vec<f64>) {
        let [low, high] = self.bounds().map(|corner| corner.as_slice()[..self.dimension].to_vec());
        (low, high)
    }

    /// [`bounding_box`](Self::bounding_box) without allocating.
    pub(crate) fn bounds(&self) -> [Vector<MAX_WIDTH>; 2] {
        let [mut low, mut high] = [padded::<MAX_WIDTH>(self.control_point(0)); 2];
        let mut point = [0.0; MAX_WIDTH];
        for span in self.spans() {
            let piece = self.piece(span, self.span_origin(span));
            for (axis, coordinate) in piece.axes.iter().enumerate() {
                for &u in &monotone_cuts(coordinate)[1..] {
                    self.evaluate_span(span, piece.parameter(u), &mut point[..self.dimension]);
                    (low[axis], high[axis]) = (low[axis].min(point[axis]), high[axis].max(point[axis]));
                }
            }
        }
        // Adding 0 turns -0 into 0. Which of the two `min` and `max` return depends on the processor.
        [low.add_scalar(0.0), high.add_scalar(0.0)]
    }

    /// One over the radius of the curve's turn at `t`: in 2D positive to the left, otherwise never
    /// negative. At a knot it is that of the span that starts there. Fails where the first
    /// derivative is zero, as at a cusp.
    pub fn curvature(&self, t: f64) -> Result<f64> {
        let mut values = [0.0; 3 * MAX_WIDTH];
        let values = &mut values[..3 * self.dimension];
        self.evaluate(t, values)?;
        let derivative =
            |order: usize| padded::<MAX_WIDTH>(&values[order * self.dimension..][..self.dimension]);
        let (speed, acceleration) = (length(derivative(1)), derivative(2));
        let tangent = derivative(1) / speed;
        let sideways = match self.dimension {
            2 => tangent.fixed_rows::<2>(0).perp(&acceleration.fixed_rows::<2>(0)),
            _ => length(acceleration - tangent * tangent.dot(&acceleration)),
        };
        let curvature = sideways / speed / speed;
        if curvature.is_finite() {
            return Ok(curvature);
        }
        let message = format_args!("there is no curvature at parameter {t}, where the speed is {speed:e}");
        Err(Error::new(ErrorKind::OutOfRange, message))
    }
}
