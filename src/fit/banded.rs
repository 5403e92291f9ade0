//! Symmetric positive definite band systems: the normal equations of every spline fit.

use crate::Result;

/// The upper band of a symmetric matrix, row by row from the diagonal rightwards.
#[derive(Clone, Default)]
pub(crate) struct Banded {
    size: usize,
    band: usize,
    entries: Vec<f64>,
}

impl Banded {
    /// Becomes the zero matrix of `size` rows, with `band` entries in each from the diagonal on.
    pub fn reset(&mut self, size: usize, band: usize) -> Result<()> {
        (self.size, self.band) = (size, band);
        self.entries.clear();
        self.entries.try_reserve(size * band)?;
        self.entries.resize(size * band, 0.0);
        Ok(())
    }

    /// The entries (row, row), (row, row + 1) and so on.
    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * self.band..][..self.band]
    }

    /// Factors in place as UᵀDU. False if the matrix is not positive definite.
    #[inline(always)]
    pub fn factor(&mut self) -> bool {
        let band = self.band;
        for row in 0..self.size {
            let (pivot_row, below) = self.entries[row * band..].split_at_mut(band);
            if pivot_row[0] <= 0.0 || pivot_row[0].is_nan() {
                return false;
            }
            let inverse = 1.0 / pivot_row[0];
            for (offset, target) in (1..band).zip(below.chunks_exact_mut(band)) {
                let factor = pivot_row[offset] * inverse;
                for (entry, above) in target.iter_mut().zip(&pivot_row[offset..]) {
                    *entry -= factor * above;
                }
                pivot_row[offset] = factor;
            }
            pivot_row[0] = inverse;
        }
        true
    }

    /// Solves the factored system in place for one right-hand side.
    #[inline(always)]
    pub fn solve(&self, values: &mut [f64]) {
        let rows = self.entries.chunks_exact(self.band).enumerate();
        for (row, entries) in rows.clone() {
            let known = values[row];
            for (value, factor) in values[row + 1..].iter_mut().zip(&entries[1..]) {
                *value -= factor * known;
            }
        }
        for (row, entries) in rows.rev() {
            let later: f64 =
                values[row + 1..].iter().zip(&entries[1..]).map(|(value, factor)| value * factor).sum();
            values[row] = values[row] * entries[0] - later;
        }
    }
}
