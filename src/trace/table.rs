//! Columns of numbers that grow together, laid out for vector loads.

use crate::Result;
use crate::lanes::{self, LANES, Lanes, Simd};
use std::ops::Range;

/// Rows past the end that may be loaded and stored, so that no kernel needs a scalar tail. They
/// hold leftovers, which must never reach a result.
const PADDING: usize = 3 * LANES;

/// The next of 100, 220, 470, 1000 and so on: about doubling, but the same for a length however it was reached.
fn capacity_for(len: usize) -> usize {
    let decades = std::iter::successors(Some(10_usize), |decade| decade.checked_mul(10));
    decades
        .flat_map(|decade| [10, 22, 47].map(|step| decade.saturating_mul(step)))
        .find(|&rows| rows >= len)
        .unwrap_or(len)
}

#[derive(Default)]
pub(crate) struct Table {
    values: Vec<f64>,
    columns: usize,
    stride: usize,
    len: usize,
}

impl Table {
    /// Empties the table and gives it `columns` columns, keeping its memory.
    pub fn reset(&mut self, columns: usize) {
        (self.columns, self.stride, self.len) = (columns, self.values.len() / columns, 0);
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Sets the number of rows. New rows hold leftovers.
    #[inline(always)]
    pub fn resize(&mut self, len: usize) -> Result<()> {
        if len + PADDING > self.stride {
            self.reserve(capacity_for(len))?;
        }
        self.len = len;
        Ok(())
    }

    /// Makes room for `rows` rows in all.
    #[cold]
    pub fn reserve(&mut self, rows: usize) -> Result<()> {
        if rows + PADDING <= self.stride {
            return Ok(());
        }
        // An odd number of cache lines, so that the columns do not evict each other.
        let stride = ((rows + PADDING).div_ceil(LANES) | 1) * LANES;
        let size = stride.saturating_mul(self.columns);
        self.values.try_reserve_exact(size - self.values.len())?;
        self.values.resize(size, 0.0);
        for column in (1..self.columns).rev() {
            self.values.copy_within(column * self.stride..column * self.stride + self.len, column * stride);
        }
        self.stride = stride;
        Ok(())
    }

    /// A column, with its padding.
    #[inline(always)]
    pub fn column(&self, column: usize) -> &[f64] {
        &self.values[column * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn column_mut(&mut self, column: usize) -> &mut [f64] {
        &mut self.values[column * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn columns_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        self.values.chunks_exact_mut(self.stride)
    }

    #[inline(always)]
    pub fn get(&self, column: usize, row: usize) -> f64 {
        self.values[column * self.stride + row]
    }

    #[inline(always)]
    pub fn set(&mut self, column: usize, row: usize, value: f64) {
        self.values[column * self.stride + row] = value;
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, column: usize, row: usize) -> Lanes<S> {
        lanes::load(simd, &self.values, column * self.stride + row)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, column: usize, row: usize, lanes: Lanes<S>) {
        lanes::store(lanes, &mut self.values, column * self.stride + row);
    }

    /// A row's values in `count` columns from `first`, padded with zeros.
    #[inline(always)]
    pub fn vector<const N: usize>(&self, first: usize, count: usize, row: usize) -> [f64; N] {
        std::array::from_fn(|axis| if axis < count { self.get(first + axis, row) } else { 0.0 })
    }

    #[inline(always)]
    pub fn set_vector(&mut self, first: usize, row: usize, values: &[f64]) {
        for (axis, &value) in values.iter().enumerate() {
            self.set(first + axis, row, value);
        }
    }

    /// Copies `rows` of another table's `source` column to this one's `column`, from row `to` on.
    #[inline(always)]
    pub fn copy(&mut self, column: usize, to: usize, other: &Table, source: usize, rows: Range<usize>) {
        self.column_mut(column)[to..to + rows.len()].copy_from_slice(&other.column(source)[rows]);
    }

    /// Appends one row of a table with the same columns.
    pub fn push_row(&mut self, other: &Table, row: usize) -> Result<()> {
        self.resize(self.len + 1)?;
        (0..self.columns).for_each(|column| self.set(column, self.len - 1, other.get(column, row)));
        Ok(())
    }

    /// Moves the rows from `from` on so that they start at `to`: drops rows, or opens new ones.
    pub fn shift(&mut self, from: usize, to: usize) -> Result<()> {
        let old = self.len;
        self.resize(old + to - from)?;
        (0..self.columns).for_each(|column| self.column_mut(column).copy_within(from..old, to));
        Ok(())
    }
}
