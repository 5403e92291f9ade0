//! A waiting room for single samples.
//!
//! Most pushes only copy their sample here. That takes no floating-point arithmetic, so the C
//! interface need not even look at the host's floating-point state, which costs more than a sample does.

use crate::options::MAX_WIDTH;
use crate::path::Frame;
use crate::samples::Rows;

/// Samples that may wait: enough to spread the cost of a full call thin.
const ROWS: usize = 32;

/// A sample's values, then its tangent.
const ROW: usize = MAX_WIDTH + 3;

pub(super) struct Staging {
    rows: [[f64; ROW]; ROWS],
    has_tangent: [bool; ROWS],
    count: usize,
    /// How many may wait; 0 while every sample must take the full way.
    room: usize,
    width: usize,
    dimension: usize,
}

/// Magnitudes order as their bits do, with infinity and NaN above all the rest.
#[inline(always)]
fn magnitude_bits(value: &f64) -> u64 {
    value.to_bits() << 1
}

impl Staging {
    pub fn new() -> Self {
        Self {
            rows: [[0.0; ROW]; ROWS],
            has_tangent: [false; ROWS],
            count: 0,
            room: 0,
            width: 0,
            dimension: 0,
        }
    }

    /// Empties it, and lets up to `room` samples wait.
    pub fn reopen(&mut self, frame: &Frame, room: usize) {
        // Attributes and rates have no room here.
        let room = if frame.attributes == 0 && frame.tangent_width == frame.dimension { room } else { 0 };
        (self.count, self.room, self.width, self.dimension) =
            (0, room.min(ROWS), frame.width, frame.dimension);
    }

    /// Takes a sample if there is room and the frame would accept it.
    #[inline(always)]
    pub fn offer(&mut self, frame: &Frame, point: &[f64], tangent: Option<&[f64]>) -> bool {
        let lengths_match =
            point.len() == self.width && tangent.is_none_or(|tangent| tangent.len() == self.dimension);
        if self.count >= self.room.min(ROWS) || !lengths_match {
            return false;
        }
        let (values, heading) = self.rows[self.count].split_at_mut(MAX_WIDTH);
        for ((slot, value), bound) in values.iter_mut().zip(point).zip(&frame.bounds) {
            if magnitude_bits(value) > magnitude_bits(bound) {
                return false;
            }
            *slot = *value;
        }
        for (slot, value) in heading.iter_mut().zip(tangent.unwrap_or(&[])) {
            if magnitude_bits(value) > magnitude_bits(&f64::MAX) {
                return false;
            }
            *slot = *value;
        }
        self.has_tangent[self.count] = tangent.is_some();
        self.count += 1;
        true
    }
}

impl Rows for Staging {
    #[inline(always)]
    fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    fn point(&self, row: usize) -> &[f64] {
        &self.rows[row][..self.width]
    }

    #[inline(always)]
    fn tangent(&self, row: usize) -> Option<&[f64]> {
        self.has_tangent[row].then(|| &self.rows[row][MAX_WIDTH..][..self.dimension])
    }
}
