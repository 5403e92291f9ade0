//! A function as a refiner: it finds the parameter at which the function passes a guess.
//!
//! Each gap between the samples is a graph over its chord, so the parameter rises with the distance along that.
//! False position inverts this, from all that is known of the gap. One step nearly always does.

use super::evaluate::{Evaluate, evaluate_finite};
use super::table::Table;
use crate::Result;
use crate::geometry::segment::lerp;
use crate::geometry::vector::{Vector, direction, padded};

/// An answer may miss its guess, along the chord, by this share of the way to the nearest known point.
const NEAR_ENOUGH: f64 = 1.0 / 8.0;

/// Steps after which a guess is declined. Only a jump or noise takes more than a few.
const STEPS: usize = 12;

/// Evaluations for each sample, on average, after which all guesses are declined: refinement is chasing noise.
const MOST_EVALUATIONS: usize = 128;

pub(super) struct Solver<'a> {
    table: &'a Table,
    dimension: usize,
    /// The gap of the latest guess, and its known points in order: the distance along the chord, and the parameter.
    gap: usize,
    known: Vec<[f64; 2]>,
    evaluations_left: usize,
}

impl<'a> Solver<'a> {
    pub fn new(table: &'a Table, dimension: usize) -> Self {
        Self {
            table,
            dimension,
            gap: usize::MAX,
            known: Vec::new(),
            evaluations_left: MOST_EVALUATIONS * table.len(),
        }
    }

    /// Moves a `guess`, which lies at or after this `row` of the table, onto the function. False if it cannot.
    pub fn refine(
        &mut self,
        evaluate: Evaluate<'_>,
        row: usize,
        guess: &mut [f64],
        tangent: &mut [f64],
    ) -> Result<bool> {
        let table = self.table;
        if self.position(guess) == self.position(table.point(row)) {
            return Ok(true);
        }
        // Samples that repeat each other share a node, which has the first one's row.
        let is_before_end = |&gap: &usize| self.along(gap, guess) < self.along(gap, table.point(gap + 1));
        let Some(gap) = (row..table.len() - 1).find(is_before_end) else { return Ok(false) };
        self.enter(gap)?;
        let (wanted, mut given) = (self.along(gap, guess), [0.0; 3]);
        let given = &mut given[..self.dimension];
        for _ in 0..STEPS.min(self.evaluations_left) {
            self.evaluations_left -= 1;
            let next = self.known.partition_point(|known| known[0] <= wanted).max(1);
            let ([low, first], [high, last]) = (self.known[next - 1], self.known[next]);
            let t = lerp(first, last, ((wanted - low) / (high - low)).clamp(0.0, 1.0));
            evaluate_finite(evaluate, t, guess, given)?;
            let reached = self.along(gap, guess);
            if low < reached && reached < high {
                self.known.try_reserve(1)?;
                self.known.insert(next, [reached, t]);
            }
            if t == first || (reached - wanted).abs() <= NEAR_ENOUGH * (wanted - low).min(high - wanted) {
                // The sampler has dropped the tangents that it found wrong.
                if table.tangent(gap).and(table.tangent(gap + 1)).is_some() {
                    tangent.copy_from_slice(given);
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn enter(&mut self, gap: usize) -> Result<()> {
        if std::mem::replace(&mut self.gap, gap) != gap {
            let ends =
                [gap, gap + 1].map(|row| [self.along(gap, self.table.point(row)), self.table.parameter(row)]);
            self.known.clear();
            self.known.try_reserve(ends.len())?;
            self.known.extend(ends);
        }
        Ok(())
    }

    fn position(&self, values: &[f64]) -> Vector<3> {
        padded(&values[..self.dimension])
    }

    /// How far along a `gap`'s chord these `values` lie.
    fn along(&self, gap: usize, values: &[f64]) -> f64 {
        let [from, to] = [gap, gap + 1].map(|row| self.position(self.table.point(row)));
        (self.position(values) - from).dot(&direction(to - from))
    }
}
