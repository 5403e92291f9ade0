//! What a file holds, whatever its format.

use super::extent::{Extent, ends_meet};
use super::unit::Unit;
use crate::{Curve, Error, ErrorKind, Result};

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub curve: Curve,
    pub name: String,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Drawing {
    pub entries: Vec<Entry>,
    pub unit: Unit,
}

impl Drawing {
    pub fn curves(&self) -> impl Iterator<Item = &Curve> {
        self.entries.iter().map(|entry| &entry.curve)
    }

    /// Fails if `format`, whose pieces are at most cubic, cannot hold a curve exactly.
    pub fn check_cubic(&self, format: &str) -> Result<()> {
        let Some((index, curve)) = self.curves().enumerate().find(|(_, curve)| curve.degree() > 3) else {
            return Ok(());
        };
        let degree = curve.degree();
        let message = format_args!(
            "curve {index} has degree {degree}, and {format} has no more than cubics; fit it at degree 3, or write STEP, IGES or DXF"
        );
        Err(Error::new(ErrorKind::Unsupported, message))
    }
}

/// A curve as a kernel's edges, or none if it is one as it stands. With a corner inside an edge, Open CASCADE
/// extrudes the wrong volume and cannot offset it; and it often fails to offset an edge that is a whole loop.
pub(super) fn edges(curve: &Curve) -> Result<Vec<Curve>> {
    let has_corner = curve.distinct_knots().any(|(_, multiplicity)| multiplicity == curve.degree());
    if !has_corner && !ends_meet(curve) {
        return Ok(Vec::new());
    }
    let mut parts = curve.split_at_corners()?;
    // A repeated vertex of a polyline would be an edge of no length.
    parts.retain(|part| Extent::of([part]).longest_side() > 0.0);
    if let [whole] = &parts[..]
        && ends_meet(curve)
    {
        // At a knot if there is one, so as to leave no sliver of a span.
        let (knots, (start, end)) = (whole.knots(), whole.domain());
        let middle = Some(knots[knots.len() / 2]).filter(|&knot| start < knot && knot < end);
        let (first, second) = whole.split(middle.unwrap_or(start.midpoint(end)))?;
        parts.try_reserve(1)?;
        parts[0] = first;
        parts.push(second);
    }
    Ok(parts)
}
