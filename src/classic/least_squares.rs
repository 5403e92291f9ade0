//! Control points from weighted observations, by the normal equations.

use crate::Result;
use crate::geometry::banded::Banded;
use crate::geometry::vector::Vector;
use crate::memory::try_collect;
use std::iter::repeat_n;

/// The highest degree in any of the papers.
pub(super) const CUBIC: usize = 3;

/// A blend of consecutive control points, with weights that add up to 1.
#[derive(Clone, Copy)]
pub(super) struct Row {
    /// Below 0 where a periodic spline wraps.
    pub first: isize,
    pub weights: [f64; CUBIC + 1],
}

impl Row {
    /// The index and weight of each point that acts, among `count` that wrap.
    pub fn terms(&self, count: usize) -> impl Iterator<Item = (usize, f64)> + Clone + use<> {
        let terms = (self.first..).zip(self.weights).filter(|&(_, weight)| weight != 0.0);
        terms.map(move |(index, weight)| (wrap(index, count), weight))
    }
}

#[inline(never)]
pub(super) fn wrap(index: isize, count: usize) -> usize {
    if (0..count as isize).contains(&index) {
        index as usize
    } else {
        index.rem_euclid(count as isize) as usize
    }
}

/// The `count` points, some `fixed`, that minimise Σ weight·|row − target|² over the `observations`,
/// or `None` if those do not determine them.
pub(super) fn solve(
    count: usize,
    periodic: bool,
    fixed: impl Iterator<Item = (usize, Vector<3>)>,
    observations: impl Iterator<Item = (Row, Vector<3>, f64)>,
) -> Result<Option<Vec<Vector<3>>>> {
    // Taking a loop's points from both ends in turn makes its cyclic band a plain one, twice as wide.
    let place = |index: usize| if periodic { (2 * index).min(2 * (count - index) - 1) } else { index };
    let mut matrix = Banded::default();
    matrix.reset(count, 1 + CUBIC * if periodic { 2 } else { 1 })?;
    let mut known = try_collect(repeat_n(None, count))?;
    for (index, point) in fixed {
        known[index] = Some(point);
        matrix.row_mut(place(index))[0] = 1.0;
    }

    let mut sums = try_collect(repeat_n(0.0, 3 * count))?;
    // Solving relative to one target keeps the distance from the origin out of the rounding.
    let mut origin = None;
    for (row, target, weight) in observations {
        let origin = *origin.get_or_insert(target);
        let given = row.terms(count).filter_map(|(index, share)| Some((known[index]? - origin) * share));
        let rest = given.fold(target - origin, |rest, part| rest - part);
        let free = row.terms(count).filter(|&(index, _)| known[index].is_none());
        for (index, share) in free.clone() {
            let at = place(index);
            (0..3).for_each(|axis| sums[axis * count + at] += weight * share * rest[axis]);
            for (other, other_share) in free.clone().filter(|&(other, _)| place(other) >= at) {
                matrix.row_mut(at)[place(other) - at] += weight * share * other_share;
            }
        }
    }
    if !matrix.factor() {
        return Ok(None);
    }
    sums.chunks_exact_mut(count).for_each(|values| matrix.solve(values));
    if !sums.iter().all(|value| value.is_finite()) {
        return Ok(None);
    }
    let solved = |index| {
        origin.unwrap_or_default() + Vector::from([0, 1, 2].map(|axis| sums[axis * count + place(index)]))
    };
    try_collect((0..count).map(|index| known[index].unwrap_or_else(|| solved(index)))).map(Some)
}
