//! Where curves lie, as file headers state it.

use crate::Curve;

/// Share of a model's size below which a file declares two points the same. For a 100 mm part it
/// gives 1e-7 mm, the resolution that Open CASCADE works to.
const RESOLUTION: f64 = 1e-9;

/// Share of the largest coordinate by which z may vary in a flat curve: the rounding of a fit.
const FLATNESS: f64 = 64.0 * f64::EPSILON;

/// The control points of a 2D or 3D curve, in 3D.
pub(super) fn points(curve: &Curve) -> impl Iterator<Item = [f64; 3]> {
    (curve.control_points().chunks_exact(curve.dimension()))
        .map(|point| std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0)))
}

/// Whether the curve ends where it starts.
pub(super) fn ends_meet(curve: &Curve) -> bool {
    points(curve).next() == points(curve).last()
}

/// The box around control points, and so around their curves.
pub(super) struct Extent {
    pub low: [f64; 3],
    pub high: [f64; 3],
}

impl Extent {
    #[inline(never)]
    pub fn of<'a>(curves: impl IntoIterator<Item = &'a Curve>) -> Self {
        let mut extent = Self { low: [f64::INFINITY; 3], high: [f64::NEG_INFINITY; 3] };
        for point in curves.into_iter().flat_map(points) {
            for (axis, value) in point.into_iter().enumerate() {
                // Adding 0 turns -0 into 0. Which of the two `min` and `max` return depends on the platform.
                let value = value + 0.0;
                extent.low[axis] = extent.low[axis].min(value);
                extent.high[axis] = extent.high[axis].max(value);
            }
        }
        extent
    }

    pub fn side(&self, axis: usize) -> f64 {
        self.high[axis] - self.low[axis]
    }

    pub fn longest_side(&self) -> f64 {
        (0..3).map(|axis| self.side(axis)).fold(0.0, f64::max)
    }

    /// The longest side, or 1 for a single point.
    pub fn size(&self) -> f64 {
        let longest = self.longest_side();
        if longest > 0.0 { longest } else { 1.0 }
    }

    pub fn resolution(&self) -> f64 {
        self.size() * RESOLUTION
    }

    pub fn largest_coordinate(&self) -> f64 {
        self.low.iter().chain(&self.high).fold(0.0, |largest, value| value.abs().max(largest))
    }

    /// Whether the box lies in a plane of constant z.
    pub fn is_flat(&self) -> bool {
        self.side(2) <= FLATNESS * self.largest_coordinate()
    }
}
