//! What an intersection of two curves reports.

/// How two curves meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum IntersectionKind {
    /// At a point, at an angle. It may be an end or a corner of either.
    Crossing,
    /// At a point where they are parallel, whether or not they change sides.
    Tangent,
    /// Along a stretch.
    Overlap,
}

/// A place where two planar curves meet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Intersection {
    /// How they meet.
    pub kind: IntersectionKind,
    /// The point of the first curve at `parameters[0]`.
    pub point: [f64; 2],
    /// The parameter on the first curve and on the second; for an overlap, at its start.
    pub parameters: [f64; 2],
    /// The same at the end of an overlap, and otherwise equal to `parameters`. The first curve's
    /// rises; the second's falls if the curves run opposite ways.
    pub end_parameters: [f64; 2],
}
