//! What a spline must do at the two ends of its stretch of path.

use crate::geometry::vector::Vector;
use crate::path::{Place, Stretch};

#[derive(Clone, Copy)]
pub(super) struct End<const N: usize> {
    pub place: Place,
    pub point: Vector<N>,
    /// The first and second derivative, as far as they are prescribed. A second needs a first.
    pub derivatives: [Option<Vector<N>>; 2],
    /// Whether another span goes on smoothly from here. If not, only the direction of the first derivative binds.
    pub is_joint: bool,
}

impl<const N: usize> End<N> {
    /// The end at a node of the path, with this `slope` if any.
    pub fn at_node(path: &Stretch, node: usize, slope: Option<Vector<N>>, is_joint: bool) -> Self {
        Self { place: path.place(node), point: path.point(node), derivatives: [slope, None], is_joint }
    }

    /// The control points that it decides.
    pub fn constrained_points(&self) -> usize {
        1 + self.derivatives.iter().flatten().count()
    }

    /// Those control points, from the end inwards, on a spline of this `degree` whose first two
    /// inner knots lie at these signed `offsets` from the end. They are its Taylor polynomial's blossom.
    pub fn control_points(&self, degree: usize, [near, far]: [f64; 2]) -> [Vector<N>; 3] {
        let ([first, second], degree) =
            (self.derivatives.map(|derivative| derivative.unwrap_or(Vector::zeros())), degree as f64);
        let third = first * ((near + far) / degree) + second * (near * far / (degree * (degree - 1.0)));
        [self.point, self.point + first * (near / degree), self.point + third]
    }
}
