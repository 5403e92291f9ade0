//! What a file holds, whatever its format.

use super::extent::Extent;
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

/// The parts between a curve's corners, or none if it is smooth. A kernel takes one curve for one smooth
/// edge: with a corner inside it, Open CASCADE extrudes the wrong volume and cannot offset it.
pub(super) fn smooth_parts(curve: &Curve) -> Result<Vec<Curve>> {
    if curve.distinct_knots().all(|(_, multiplicity)| multiplicity != curve.degree()) {
        return Ok(Vec::new());
    }
    let mut parts = curve.split_at_corners()?;
    // A repeated vertex of a polyline would be an edge of no length.
    parts.retain(|part| Extent::of([part]).longest_side() > 0.0);
    Ok(parts)
}
