//! Columns of numbers that grow together, laid out for vector loads.

use crate::Result;
use crate::geometry::lanes::{LANES, Lanes, Simd, load, store, unzip};
use crate::geometry::vector::Vector;
use std::ops::Range;

/// Rows past the end that may be loaded and stored, so that no kernel needs a scalar tail. They
/// hold leftovers, which must never reach a result.
const PADDING: usize = 3 * LANES;

/// The next of 100, 220, 470, 1000 and so on: about doubling, but the same for a length however it was reached.
#[inline(never)]
fn capacity_for(len: usize) -> usize {
    let decades = std::iter::successors(Some(10_usize), |decade| decade.checked_mul(10));
    let mut capacities = decades.flat_map(|decade| [10, 22, 47].map(|step| decade.saturating_mul(step)));
    capacities.find(|&rows| rows >= len).unwrap_or(len)
}

/// A table that owns its values, or a view of one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Table<Values = Vec<f64>> {
    /// At least `start + columns * stride` of them.
    values: Values,
    /// Values skipped so that the columns start on cache lines.
    start: usize,
    columns: usize,
    /// A multiple of `LANES`.
    stride: usize,
    len: usize,
}

/// A kernel keeps a view in registers. Through a reference it would read the table's sizes again after every store.
pub(crate) type View<'a> = Table<&'a [f64]>;
pub(crate) type ViewMut<'a> = Table<&'a mut [f64]>;

/// A row for each lane. Its bound is checked once for all the columns that are read there.
#[derive(Clone, Copy)]
pub(crate) struct LaneRows {
    rows: [usize; LANES],
    last: usize,
}

impl LaneRows {
    /// These `rows`, but none beyond the `last`.
    #[inline(always)]
    pub fn new(rows: [usize; LANES], last: usize) -> Self {
        Self { rows: rows.map(|row| row.min(last)), last }
    }

    #[inline(always)]
    pub fn to_array(self) -> [usize; LANES] {
        self.rows
    }
}

impl Table {
    /// Empties the table and gives it `columns` columns, keeping its memory.
    pub fn reset(&mut self, columns: usize) {
        let lines = (self.values.len() - self.start) / (columns * LANES);
        (self.columns, self.stride, self.len) = (columns, lines * LANES, 0);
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
        let mut values = Vec::<f64>::new();
        values.try_reserve_exact(stride.saturating_mul(self.columns).saturating_add(LANES))?;
        let start = values.as_ptr().align_offset(LANES * size_of::<f64>()) % LANES;
        for column in 0..self.columns {
            values.resize(start + column * stride, 0.0);
            values.extend_from_slice(&self.column(column)[..self.len]);
        }
        values.resize(start + self.columns * stride, 0.0);
        (self.values, self.start, self.stride) = (values, start, stride);
        Ok(())
    }

    #[inline(always)]
    pub fn view_mut(&mut self) -> ViewMut<'_> {
        let Self { start, columns, stride, len, .. } = *self;
        Table { values: &mut self.values[start..], start: 0, columns, stride, len }
    }

    #[inline(always)]
    pub fn columns_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        self.values[self.start..].chunks_exact_mut(self.stride)
    }

    /// Copies `rows` of another table's `source` column to this one's `column`, from row `to` on.
    #[inline(always)]
    pub fn copy(&mut self, column: usize, to: usize, other: View, source: usize, rows: Range<usize>) {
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

/// The two kinds of storage, whose length is known not to change behind a table's back.
pub(crate) trait Storage: AsRef<[f64]> {}
impl Storage for Vec<f64> {}
impl Storage for &[f64] {}
impl Storage for &mut [f64] {}

impl<Values: Storage> Table<Values> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        let Self { start, columns, stride, len, .. } = *self;
        Table { values: &self.values.as_ref()[start..], start: 0, columns, stride, len }
    }

    /// Itself, for a kernel that uses so many `columns`. Checked here, they need no check inside its loops.
    #[inline(always)]
    pub fn having(self, columns: usize) -> Self {
        assert!(columns <= self.columns);
        self
    }

    /// A column, with its padding.
    #[inline(always)]
    pub fn column(&self, column: usize) -> &[f64] {
        &self.values.as_ref()[self.start + column * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn get(&self, column: usize, row: usize) -> f64 {
        self.values.as_ref()[self.start + column * self.stride + row]
    }

    /// A row's values in `count` columns from `first`, padded with zeros.
    #[inline(always)]
    pub fn vector<const N: usize>(&self, first: usize, count: usize, row: usize) -> Vector<N> {
        let mut values = [0.0; N];
        // A loop of constant length keeps a short vector in registers.
        for (axis, slot) in values[..if N <= 3 { N } else { count.min(N) }].iter_mut().enumerate() {
            if axis < count {
                *slot = self.get(first + axis, row);
            }
        }
        values.into()
    }

    /// Where a vector's rows of a column lie, always within the values. Checking the row and the column
    /// apart lets a kernel share the checks among its loads, which otherwise take half its instructions.
    #[inline(always)]
    fn range<S: Simd>(&self, column: usize, row: usize) -> Range<usize> {
        assert!(column < self.columns && row < self.stride.saturating_sub(LANES - 1));
        let first = self.start + column * self.stride + row;
        first..first + S::LANES
    }

    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn load<S: Simd>(&self, simd: S, column: usize, row: usize) -> Lanes<S> {
        // SAFETY: `range` gives a range below `start + columns * stride`, and there are that many values.
        load(simd, unsafe { self.values.as_ref().get_unchecked(self.range::<S>(column, row)) }, 0)
    }
}

impl View<'_> {
    /// A column's values at these `rows`, and at the rows after them.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn gather<S: Simd>(&self, simd: S, column: usize, rows: &LaneRows) -> [Lanes<S>; 2] {
        let (values, mut pairs) = (&self.column(column)[..rows.last.saturating_add(2)], [0.0; 2 * LANES]);
        for (pair, &row) in pairs.chunks_exact_mut(2).zip(&rows.rows[..S::LANES]) {
            // SAFETY: no row is beyond the last, and `values` reaches one past that.
            pair.copy_from_slice(unsafe { values.get_unchecked(row..row + 2) });
        }
        unzip(load(simd, &pairs, 0), load(simd, &pairs, S::LANES))
    }
}

impl<Values: Storage + AsMut<[f64]>> Table<Values> {
    #[inline(always)]
    pub fn column_mut(&mut self, column: usize) -> &mut [f64] {
        &mut self.values.as_mut()[self.start + column * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn set(&mut self, column: usize, row: usize, value: f64) {
        self.values.as_mut()[self.start + column * self.stride + row] = value;
    }

    #[inline(always)]
    pub fn set_vector(&mut self, first: usize, row: usize, values: &[f64]) {
        for (axis, &value) in values.iter().enumerate() {
            self.set(first + axis, row, value);
        }
    }

    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn store<S: Simd>(&mut self, column: usize, row: usize, lanes: Lanes<S>) {
        let range = self.range::<S>(column, row);
        // SAFETY: as in `load`.
        store(lanes, unsafe { self.values.as_mut().get_unchecked_mut(range) }, 0);
    }
}
