//! Symmetric positive definite band systems: the normal equations of every spline fit.

use crate::Result;
use crate::geometry::lanes::*;

/// The upper band of a symmetric matrix, row by row from the diagonal rightwards.
#[derive(Clone, Default)]
pub(crate) struct Banded {
    size: usize,
    band: usize,
    /// Entries from one row to the next: the band, then zeros enough for whole vectors to be read past it.
    stride: usize,
    entries: Vec<f64>,
}

impl Banded {
    /// Becomes the zero matrix of `size` rows, with `band` entries in each from the diagonal on.
    pub fn reset(&mut self, size: usize, band: usize) -> Result<()> {
        (self.size, self.band, self.stride) = (size, band, band.next_multiple_of(LANES) + LANES);
        self.entries.clear();
        self.entries.try_reserve(size * self.stride)?;
        self.entries.resize(size * self.stride, 0.0);
        Ok(())
    }

    /// The entries (row, row), (row, row + 1) and so on. Any for columns past the last are ignored.
    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * self.stride..][..self.band]
    }

    /// Adds the first `count` of `values`, which has room for whole vectors, to a row from its diagonal on.
    #[inline(always)]
    pub fn add_to_row<S: Simd>(&mut self, simd: S, row: usize, values: &[f64], count: usize) {
        let entries = &mut self.entries[row * self.stride..][..self.stride];
        for at in (0..count).step_by(S::LANES) {
            store(
                load(simd, entries, at) + only(first_lanes(simd, count - at), load(simd, values, at)),
                entries,
                at,
            );
        }
    }

    /// Factors in place as UᵀDU. False if the matrix is not positive definite.
    pub fn factor(&mut self) -> bool {
        dispatch!(Level::new(), simd => self.factor_lanes(simd.native(), self.band))
    }

    /// [`factor`](Self::factor) for a caller that has chosen its instruction set, and can make the `band` a constant.
    #[inline(always)]
    pub fn factor_lanes<S: Simd>(&mut self, simd: S, band: usize) -> bool {
        let stride = band.next_multiple_of(LANES) + LANES;
        for row in 0..self.size {
            let (pivot_row, below) = self.entries[row * stride..].split_at_mut(stride);
            if pivot_row[0] <= 0.0 || pivot_row[0].is_nan() {
                return false;
            }
            let inverse = 1.0 / pivot_row[0];
            for (offset, target) in (1..band).zip(below.chunks_exact_mut(stride)) {
                let factor = pivot_row[offset] * inverse;
                for vector in 0..(band - offset).div_ceil(S::LANES) {
                    let at = vector * S::LANES;
                    store(load(simd, target, at) - load(simd, pivot_row, offset + at) * factor, target, at);
                }
            }
            pivot_row[0] = inverse;
        }
        true
    }

    /// Solves it for `width` right-hand sides at once, whose values lie side by side in each row.
    pub fn solve_each(&self, values: &mut [f64], width: usize) {
        let rows = self.entries.chunks_exact(self.stride).map(|row| &row[..self.band]).enumerate();
        let subtract = |from: &mut [f64], other: &[f64], factor: f64| {
            from.iter_mut().zip(other).for_each(|(value, other)| *value -= other * factor)
        };
        for (row, entries) in rows.clone() {
            let (known, later) = values[row * width..].split_at_mut(width);
            for (later, entry) in later.chunks_exact_mut(width).zip(&entries[1..]) {
                subtract(later, known, entry * entries[0]);
            }
        }
        for (row, entries) in rows.rev() {
            let (unknown, later) = values[row * width..].split_at_mut(width);
            for (later, &entry) in later.chunks_exact(width).zip(&entries[1..]) {
                subtract(unknown, later, entry);
            }
            unknown.iter_mut().for_each(|value| *value *= entries[0]);
        }
    }

    /// Solves the factored system in place for one right-hand side.
    #[inline(never)]
    pub fn solve(&self, values: &mut [f64]) {
        let rows = self.entries.chunks_exact(self.stride).map(|row| &row[..self.band]).enumerate();
        for (row, entries) in rows.clone() {
            let known = values[row] * entries[0];
            for (value, entry) in values[row + 1..].iter_mut().zip(&entries[1..]) {
                *value -= entry * known;
            }
        }
        for (row, entries) in rows.rev() {
            // The nearest unknown is the last to be ready, so it is added last.
            let later = values[row + 1..]
                .iter()
                .zip(&entries[1..])
                .rev()
                .fold(0.0, |sum, (value, entry)| sum + value * entry);
            values[row] = (values[row] - later) * entries[0];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn second_differences_of_one_give_a_parabola() {
        let (size, mut matrix) = (20, Banded::default());
        matrix.reset(size, 2).unwrap();
        (0..size).for_each(|row| matrix.row_mut(row).copy_from_slice(&[2.0, -1.0]));
        assert!(matrix.factor());
        let mut values = vec![1.0; size];
        matrix.solve(&mut values);
        for (row, value) in values.iter().enumerate() {
            assert!((value - ((row + 1) * (size - row)) as f64 / 2.0).abs() < 1e-12);
        }
    }

    #[test]
    fn a_band_of_any_width_gives_back_a_known_solution() {
        let size = 30_usize;
        for band in [1, 4, LANES, LANES + 1, 2 * LANES + 3, size + 2] {
            let entry = |row: usize, column: usize| match row.abs_diff(column) {
                0 => 2.0 * band as f64,
                apart if apart < band => ((row * column) as f64).cos(),
                _ => 0.0,
            };
            let mut matrix = Banded::default();
            matrix.reset(size, band).unwrap();
            for row in 0..size {
                (row..).zip(matrix.row_mut(row)).for_each(|(column, slot)| *slot = entry(row, column));
            }
            let product = |row: usize| (0..size).map(|column| entry(row, column) * column as f64).sum();
            let mut values: Vec<f64> = (0..size).map(product).collect();
            assert!(matrix.factor());
            matrix.solve(&mut values);
            assert!(values.iter().enumerate().all(|(row, value)| (value - row as f64).abs() < 1e-12));
        }
    }

    #[test]
    fn a_matrix_that_is_not_positive_definite_is_refused() {
        for beside in [1.0, 2.0, f64::NAN] {
            let mut matrix = Banded::default();
            matrix.reset(2, 2).unwrap();
            (0..2).for_each(|row| matrix.row_mut(row).copy_from_slice(&[1.0, beside]));
            assert!(!matrix.factor());
        }
    }

    #[test]
    fn several_right_hand_sides_are_solved_side_by_side() {
        // The second difference of 1, 2, 3 and of 1, 1, 1, with zeros beyond the ends.
        let (mut matrix, mut values) = (Banded::default(), [0.0, 1.0, 0.0, 0.0, 4.0, 1.0]);
        matrix.reset(3, 2).unwrap();
        (0..3).for_each(|row| matrix.row_mut(row).copy_from_slice(&[2.0, -1.0]));
        assert!(matrix.factor());
        matrix.solve_each(&mut values, 2);
        assert!(
            values
                .iter()
                .zip([1.0, 1.0, 2.0, 1.0, 3.0, 1.0])
                .all(|(value, exact)| (value - exact).abs() < 1e-14)
        );
    }
}
