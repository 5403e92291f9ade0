//! Takes the path from a node that is off the true curve onto it.
//!
//! The curve must pass through its ends, pins and corners as they were given. Where one is off the
//! truth, its offset fades out across the gap to the next sample.

use super::frame::{Frame, WIDE};
use super::vertex::Vertex;
use crate::geometry::vector::{Vector, norm};

pub(super) struct Fade {
    /// The true points at the gap's ends, and the path's nodes less the true values there.
    ends: [Vector<3>; 2],
    pub offsets: [Vector<WIDE>; 2],
    is_zero: bool,
}

impl Fade {
    pub fn new(ends: [Vector<3>; 2], offsets: [Vector<WIDE>; 2]) -> Self {
        Self { ends, offsets, is_zero: offsets == [Vector::<WIDE>::zeros(); 2] }
    }

    /// The offset at a true vertex, and its slope.
    fn at(&self, frame: &Frame, vertex: &Vertex<WIDE>) -> [Vector<WIDE>; 2] {
        let chord = self.ends[1] - self.ends[0];
        let share = ((frame.geometry(vertex.values) - self.ends[0]).dot(&chord) / chord.norm_squared())
            .clamp(0.0, 1.0);
        let (weight, change) = (share * share * (3.0 - 2.0 * share), self.offsets[1] - self.offsets[0]);
        [
            self.offsets[0] * (1.0 - weight) + self.offsets[1] * weight,
            change * (6.0 * share * (1.0 - share) / norm(chord)),
        ]
    }

    /// Moves a true vertex to where the path has it.
    pub fn place(&self, frame: &Frame, vertex: &mut Vertex<WIDE>) {
        if !self.is_zero {
            let [offset, slope] = self.at(frame, vertex);
            vertex.values += offset;
            vertex.slope = frame.at_unit_speed(vertex.slope + slope).unwrap_or(vertex.slope);
        }
    }

    /// Each group's largest offset between two true vertices.
    pub fn errors(&self, frame: &Frame, ends: [&Vertex<WIDE>; 2]) -> Vector<WIDE> {
        if self.is_zero {
            return Vector::zeros();
        }
        let [from, to] = ends.map(|end| frame.errors(&self.at(frame, end)[0], end.attributes()));
        from.sup(&to)
    }
}
