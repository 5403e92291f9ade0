//! Turns an edge round smoothly where the true curve does so within a small part of the tolerance.
//!
//! Surfaces that cross have no cusp in common, however tightly their intersection turns; and a kernel
//! cannot offset or sweep an edge that has one.

use super::frame::{Frame, WIDE};
use super::sections::Path;
use super::vertex::Vertex;
use crate::Result;
use crate::geometry::vector::{Vector, lerp, magnitude, norm, normals, padded, unit};

/// Tolerances: the radius of the turn, and the most by which the two sides may be apart.
const RADIUS: f64 = 1.0 / 32.0;

/// Tolerances by which the turn overshoots: a radius, and two more in which each side reaches it.
pub(super) const ERROR: f64 = 3.0 * RADIUS;

/// The cosine, of 143°, beyond which the slopes count as opposite.
const REVERSAL: f64 = -0.8;

/// Roundings (ε times the coordinates) that the radius must exceed, to carry a few knots.
const LEAST_ROUNDINGS: f64 = 4096.0;

/// Whether the path turns round between two vertices, in no room to speak of.
pub(super) fn is_needed(frame: &Frame, [from, to]: [&Vertex<WIDE>; 2]) -> bool {
    let (heading, chord) = (frame.geometry(from.slope), frame.geometry(to.values - from.values));
    let radius = RADIUS * frame.tolerance;
    frame.has_surfaces()
        && heading.dot(&frame.geometry(to.slope)) < REVERSAL
        && norm(chord) <= frame.tolerance
        && norm(chord.cross(&heading)) <= radius
        && radius > LEAST_ROUNDINGS * f64::EPSILON * magnitude(frame.geometry(from.values).as_slice())
}

/// Adds the turn to the path, whose last node is `from`. The channels pass from one side's values to the other's on the way.
pub(super) fn add(
    path: &mut Path,
    frame: &Frame,
    [from, to]: [&Vertex<WIDE>; 2],
    slacks: &Vector<WIDE>,
) -> Result<()> {
    let (start, chord) = (frame.geometry(from.values), frame.geometry(to.values - from.values));
    let (ahead, radius) =
        (unit(frame.geometry(from.slope - to.slope)).unwrap_or_default(), RADIUS * frame.tolerance);
    let (aside, reach) = (normals(ahead)[0], chord.dot(&ahead));
    let centre = start + (chord - ahead * reach) * 0.5 + ahead * (reach.max(0.0) + 2.0 * radius);
    for (share, offset, heading) in [(0.25, -aside, ahead), (0.5, ahead, aside), (0.75, aside, -ahead)] {
        let values = frame.with_direction(lerp(from.values, to.values, share), centre + offset * radius);
        let next = from.towards(to, share, [values, padded(heading.as_slice())]);
        path.add_curved_gap(frame, &next, slacks)?;
    }
    path.add_curved_gap(frame, to, slacks)
}
