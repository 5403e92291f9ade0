//! Closes in on an end that has no tangent. One is estimated there from one side only, and never bends against the
//! next samples, so beside an inflection it can be off by more than the sampler's windows show.

use super::evaluate::Evaluate;
use super::table::Table;
use crate::{Options, Result};

/// Halvings of the end's step. Each cuts the error eightfold.
const HALVINGS: usize = 3;

/// Tolerances. A shorter step holds whatever its tangents are, and its halves would show little but noise.
const SHORTEST_STEP: f64 = 8.0;

pub(super) fn resolve(table: &mut Table, options: &Options, evaluate: Evaluate<'_>) -> Result<()> {
    for is_last in [[false; HALVINGS], [true; HALVINGS]].into_iter().flatten() {
        let row = if is_last { table.len() - 2 } else { 0 };
        if table.tangent(row + usize::from(is_last)).is_none()
            && table.chord(row) > SHORTEST_STEP * options.tolerance
        {
            table.halve(row, evaluate)?;
        }
    }
    Ok(())
}
