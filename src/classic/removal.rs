//! What the removal methods share: taking out one knot, the discrete norm that prices it, and the
//! choice of a round's removals.

use super::draft::Spline;
use super::least_squares::{CUBIC, Row, wrap};
use crate::Result;
use crate::geometry::segment::lerp;
use crate::geometry::vector::{Vector, length};
use crate::memory::try_collect;
use crate::spline::basis::blossom;
use std::array::from_fn;
use std::iter::repeat_n;

/// Rounds of removal. Each takes about an eighth of what can go, so 150 bring the longest trace down
/// to one piece; stopping early only leaves a larger curve.
pub(super) const MAX_ROUNDS: usize = 400;

/// The indices, in order, of weights up to `limit`, taken lightest first but never within `gap`
/// places of each other. The ends count as neighbours.
pub(super) fn lightest_apart(weights: &[f64], limit: f64, gap: isize) -> Result<Vec<usize>> {
    let mut chosen = try_collect((0..weights.len()).filter(|&index| weights[index] <= limit))?;
    chosen.sort_unstable_by(|&a, &b| weights[a].total_cmp(&weights[b]).then(a.cmp(&b)));
    let mut barred = try_collect(repeat_n(false, weights.len()))?;
    chosen.retain(|&index| {
        let free = !barred[index];
        if free {
            (-gap..=gap).for_each(|offset| barred[wrap(index as isize + offset, weights.len())] = true);
        }
        free
    });
    chosen.sort_unstable();
    Ok(chosen)
}

/// `items` but for those at the rising indices `removed`.
pub(super) fn without<T: Copy>(items: &[T], removed: &[usize]) -> Result<Vec<T>> {
    let mut removed = removed.iter().peekable();
    try_collect(
        (0..items.len()).filter(|index| removed.next_if_eq(&index).is_none()).map(|index| items[index]),
    )
}

/// The best spline without one knot, in the maximum norm of the coefficients.
#[derive(Clone, Copy)]
pub(super) struct Removal {
    /// What replaces the points from `knot - degree` on; one fewer than they were.
    pub points: [Vector<3>; CUBIC - 1],
    /// The old points from `knot - degree` on, less what putting the knot back would give; then zeros.
    residuals: [Vector<3>; CUBIC],
}

impl Spline {
    pub fn knot(&self, index: isize) -> f64 {
        let count = self.knots.len();
        match self.period {
            Some(period) if !(0..count as isize).contains(&index) => {
                self.knots[wrap(index, count)] + period * index.div_euclid(count as isize) as f64
            }
            _ => self.knots[index as usize],
        }
    }

    /// The blend of this spline's points that gives point `index` of the same curve on the knots of
    /// `finer`: the discrete B-splines.
    pub fn row(&self, finer: &Spline, index: isize) -> Row {
        let (degree, start) = (self.degree as isize, finer.knot(index));
        let first = self.knots.partition_point(|&knot| knot <= start) as isize - 1 - degree;
        let near: [f64; 2 * CUBIC + 1] = from_fn(|at| self.knot(first + (at as isize).min(2 * degree)));
        let arguments: [f64; CUBIC] = from_fn(|at| finer.knot(index + (degree - at as isize).max(0)));
        let weight = |point: usize| {
            let alone = from_fn(|at| f64::from(at == point));
            blossom(&near, self.degree, alone, &arguments[..self.degree])
        };
        Row { first, weights: from_fn(weight) }
    }

    /// The point that `row` blends.
    pub fn blend(&self, row: &Row) -> Vector<3> {
        let origin = self.points[wrap(row.first, self.points.len())];
        let parts =
            row.terms(self.points.len()).map(|(index, weight)| (self.points[index] - origin) * weight);
        origin + parts.fold(Vector::zeros(), |sum, part| sum + part)
    }

    /// Eck and Hadenfeld's removal of an interior knot, the last of its value. Knot insertion has one
    /// equation too many to be undone: solve it forwards and backwards, and blend the two so that all
    /// equations miss equally.
    pub fn removal(&self, knot: usize) -> Removal {
        let (degree, knot) = (self.degree as isize, knot as isize);
        let (first, value) = (knot - degree, self.knot(knot));
        let unknowns = (first + 1..knot).take_while(|&index| self.knot(index) < value).count();
        let old = |at: isize| self.points[wrap(first + at, self.points.len())];
        // Equation `at` reads old(at) = lerp(new(at - 1), new(at), share(at)).
        let share = |at: usize| {
            let low = self.knot(first + at as isize);
            (value - low) / (self.knot(knot + 1 + at as isize) - low)
        };
        let (before, after) = (old(-1), old(unknowns as isize + 1));

        let (mut points, mut blame) = ([Vector::zeros(); CUBIC - 1], [1.0; CUBIC]);
        let mut forward = before;
        for at in 0..unknowns {
            forward = lerp(forward, old(at as isize), 1.0 / share(at));
            points[at] = forward;
            blame[at + 1] = blame[at] * share(at) / (1.0 - share(at + 1));
        }
        let (mut backward, total) = (after, blame[..=unknowns].iter().sum::<f64>());
        for at in (0..unknowns).rev() {
            backward = lerp(backward, old(at as isize + 1), 1.0 / (1.0 - share(at + 1)));
            points[at] = lerp(points[at], backward, blame[..=at].iter().sum::<f64>() / total);
        }

        let mut residuals = [Vector::zeros(); CUBIC];
        for at in 0..=unknowns {
            let (low, high) = (
                if at == 0 { before } else { points[at - 1] },
                if at == unknowns { after } else { points[at] },
            );
            residuals[at] = old(at as isize) - lerp(low, high, share(at));
        }
        Removal { points, residuals }
    }
}

/// A reduced spline against the original, coefficient by coefficient on the original's knots. The
/// largest difference bounds the distance between the curves at every parameter.
pub(super) struct Difference {
    pub rows: Vec<Row>,
    pub errors: Vec<Vector<3>>,
}

impl Difference {
    pub fn rows(original: &Spline, reduced: &Spline) -> Result<Vec<Row>> {
        try_collect((0..original.points.len()).map(|index| reduced.row(original, index as isize)))
    }

    pub fn new(original: &Spline, reduced: &Spline, rows: Vec<Row>) -> Result<Self> {
        let errors =
            try_collect(rows.iter().zip(&original.points).map(|(row, &point)| point - reduced.blend(row)))?;
        Ok(Self { rows, errors })
    }

    /// For each knot, the largest difference nearby once it is gone; infinite if it must stay.
    pub fn weights(&self, reduced: &Spline, removable: impl Fn(usize) -> bool) -> Result<Vec<f64>> {
        let count = reduced.knots.len();
        let is_candidate =
            |knot: usize| removable(knot) && reduced.knots[knot] < reduced.knot(knot as isize + 1);
        let removals = try_collect((0..count).map(|knot| is_candidate(knot).then(|| reduced.removal(knot))))?;
        let mut weights =
            try_collect(removals.iter().map(|found| if found.is_some() { 0.0 } else { f64::INFINITY }))?;
        let degree = reduced.degree as isize;
        for (row, &error) in self.rows.iter().zip(&self.errors) {
            for knot in row.first + 1..=row.first + 2 * degree {
                let at = wrap(knot, count);
                let Some(removal) = &removals[at] else { continue };
                let mut error = error;
                for (index, residual) in (knot - degree..).zip(removal.residuals) {
                    if let Some(&weight) = row.weights.get((index - row.first) as usize) {
                        error += residual * weight;
                    }
                }
                weights[at] = weights[at].max(length(error));
            }
        }
        Ok(weights)
    }
}
