//! The polynomial between two samples, in Newton's form. Its stencil grows towards the smoother side, as in
//! the ENO schemes of Harten, Engquist, Osher and Chakravarthy, so a kink spoils no gap but its own.

use super::polynomial::{Powers, Values, largest, moved};
use crate::geometry::bezier::MAX_ORDER;
use crate::path::WIDE;

/// Terms beyond a quintic's, which only estimate its error.
const SPARE_TERMS: usize = 2;

/// The error, in sums of those terms. The rest of the series is taken to be as large again.
const ERROR_TERMS: f64 = 2.0;

/// A gap holds a kink if each side's quintic misses its far end by this many times more than the next node outwards.
const SURPRISE: f64 = 8.0;

/// Tolerances. Two terms in a row that are this small end the series.
const NEGLIGIBLE: f64 = 1.0 / 512.0;

/// How many times smaller a term must be to make the stencil more lopsided; or larger than the last two to be divergent.
const DISPROPORTION: f64 = 4.0;

/// The share of the gap within which a node crowds the one before it, and would magnify its noise; and how
/// many such are passed over, at most.
const CROWDED: f64 = 0.25;
const MOST_CROWDED: usize = 16;

/// A sample, as seen from the gap, which runs from 0 to 1 and starts at zero values.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub u: f64,
    pub values: Values,
    pub slopes: Option<Values>,
}

/// What a gap can see.
pub(super) struct Stencil<'a> {
    /// The node on a side (0 before the gap, 1 after), so many beyond its end there; `None` past a corner or an end.
    pub node: &'a dyn Fn(usize, usize) -> Option<Node>,
    /// Each group's error for a miss.
    pub errors: &'a dyn Fn(&Values) -> Values,
    pub tolerance: f64,
}

impl Stencil<'_> {
    /// The next node on a side, with its steps from the gap, after the one so many `steps` away at `u`.
    #[inline(never)]
    fn next(&self, side: usize, (steps, u): (usize, f64)) -> Option<(usize, Node)> {
        for ahead in steps + 1..=steps + MOST_CROWDED {
            match (self.node)(side, ahead) {
                Some(node) if (node.u - u).abs() >= CROWDED => return Some((ahead, node)),
                Some(_) => {}
                None => break,
            }
        }
        Some((steps + 1, (self.node)(side, steps + 1)?))
    }
}

pub(super) struct Series {
    roots: [f64; MAX_ORDER + SPARE_TERMS],
    coefficients: [Values; MAX_ORDER + SPARE_TERMS],
    len: usize,
    /// Each group's estimated error.
    pub errors: Values,
    /// Whether there were nodes enough for that estimate.
    pub is_known: bool,
}

/// The next term of a series, with each group's largest part of it in the gap.
struct Term {
    root: f64,
    coefficient: Values,
    sizes: Values,
}

impl Series {
    /// The straight line to `end`.
    #[inline(never)]
    pub fn line(end: Values) -> Self {
        let mut line = Self {
            roots: [0.0; _],
            coefficients: [Values::zeros(); _],
            len: 2,
            errors: Values::zeros(),
            is_known: true,
        };
        (line.roots[1], line.coefficients[1]) = (1.0, end);
        line
    }

    pub fn new(stencil: &Stencil, ends: [Node; 2]) -> Self {
        let mut series = Self::grow(stencil, ends);
        if largest(&series.errors) > NEGLIGIBLE * stencil.tolerance {
            // No stencil avoids a kink in the gap itself, and its terms show only a small part of the error.
            let sides = [0, 1].map(|side| Self::misses_from(stencil, ends, side));
            for group in 0..WIDE {
                let misses = sides.iter().flatten().map(|misses| misses.map(|miss| miss[group]));
                let kink =
                    misses.map(|[across, outwards]| if across > SURPRISE * outwards { across } else { 0.0 });
                series.errors[group] = series.errors[group].max(kink.reduce(f64::min).unwrap_or(0.0));
            }
        }
        series
    }

    /// By how much the quintic through one side's values misses the gap's far end, and the next node outwards.
    #[inline(never)]
    fn misses_from(stencil: &Stencil, ends: [Node; 2], side: usize) -> Option<[Values; 2]> {
        let (mut series, mut steps, mut node) =
            (Self { len: 0, ..Self::line(ends[1].values) }, 0, ends[side]);
        for _ in 0..MAX_ORDER {
            series.push(&series.term(stencil, &node, false));
            (steps, node) = stencil.next(side, (steps, node.u))?;
        }
        Some([ends[1 - side], node].map(|node| {
            let product: f64 = series.roots[..series.len].iter().map(|root| node.u - root).product();
            (stencil.errors)(&series.term(stencil, &node, false).coefficient) * product.abs()
        }))
    }

    fn push(&mut self, term: &Term) {
        (self.roots[self.len], self.coefficients[self.len]) = (term.root, term.coefficient);
        self.len += 1;
    }

    fn grow(stencil: &Stencil, ends: [Node; 2]) -> Self {
        let mut series = Self::line(ends[1].values);
        // On each side: the nodes taken beyond the gap, and the last one if its slopes are still to be taken.
        let (mut taken, mut waiting) = ([0, 0], ends.map(|end| Some(end).filter(|end| end.slopes.is_some())));
        let mut sizes = [Values::zeros(), (stencil.errors)(&ends[1].values)];
        let (mut reached, mut is_settled) = (ends.map(|end| (0, end.u)), false);
        while series.len < MAX_ORDER + SPARE_TERMS && !is_settled {
            let next = [0, 1].map(|side| {
                waiting[side].map(|node| (0, node)).or_else(|| stencil.next(side, reached[side]))
            });
            let terms = [0, 1]
                .map(|side| next[side].map(|(_, node)| series.term(stencil, &node, waiting[side].is_some())));
            let own_end = (0..2).find(|&side| taken[side] == 0 && waiting[side].is_some());
            let cost = |side: usize| {
                let bias = if taken[side] > taken[1 - side] { DISPROPORTION } else { 1.0 };
                terms[side].as_ref().map_or(f64::INFINITY, |term| largest(&term.sizes) * bias)
            };
            let side = own_end.unwrap_or(usize::from(cost(1) < cost(0)));
            let Some(term) = terms[side].as_ref().filter(|term| term.sizes.sum().is_finite()) else {
                series.is_known = series.len > MAX_ORDER
                    || (series.len > 2 && largest(&sizes[1]) <= NEGLIGIBLE * stencil.tolerance);
                series.errors = if series.len > 2 { sizes[1] * ERROR_TERMS } else { Values::zeros() };
                return series;
            };
            if own_end.is_none()
                && largest(&term.sizes) > DISPROPORTION * largest(&sizes[0]).max(largest(&sizes[1]))
            {
                series.errors = term.sizes;
                return series;
            }
            series.push(term);
            sizes = [sizes[1], term.sizes];
            if let (None, Some((steps, node))) = (waiting[side].take(), next[side]) {
                (taken[side], reached[side]) = (taken[side] + 1, (steps, node.u));
                waiting[side] = Some(node).filter(|node| node.slopes.is_some());
            }
            is_settled = series.len > 3
                && largest(&moved(&sizes[0], &sizes[1], 1.0)) <= NEGLIGIBLE * stencil.tolerance;
        }
        series.errors = (sizes[0] + sizes[1]) * ERROR_TERMS;
        series
    }

    /// The term that makes the series meet a node's values; or its slopes, if it `has_values` already.
    #[inline(never)]
    fn term(&self, stencil: &Stencil, node: &Node, has_values: bool) -> Term {
        let (mut value, mut slope, roots) = (Values::zeros(), Values::zeros(), &self.roots[..self.len]);
        let (mut product, mut rate) = (1.0, 0.0);
        for (root, coefficient) in roots.iter().zip(&self.coefficients) {
            (value, slope) = (moved(&value, coefficient, product), moved(&slope, coefficient, rate));
            (product, rate) = (product * (node.u - root), rate * (node.u - root) + product);
        }
        let coefficient = match node.slopes.filter(|_| has_values) {
            Some(slopes) => (slopes - slope) * (1.0 / rate),
            None => (node.values - value) * (1.0 / product),
        };
        let reach = [0.25, 0.5, 0.75].map(|u| roots.iter().map(|root| u - root).product::<f64>().abs());
        let sizes = (stencil.errors)(&coefficient) * reach.into_iter().fold(0.0, f64::max);
        Term { root: node.u, coefficient, sizes }
    }

    /// Each value's quintic.
    pub fn powers(&self, width: usize) -> [Powers; WIDE] {
        let mut axes = [[0.0; MAX_ORDER]; WIDE];
        for (axis, powers) in axes[..width].iter_mut().enumerate() {
            for term in (0..self.len.min(MAX_ORDER)).rev() {
                for power in (1..MAX_ORDER).rev() {
                    powers[power] = powers[power - 1] - self.roots[term] * powers[power];
                }
                powers[0] = self.coefficients[term][axis] - self.roots[term] * powers[0];
            }
        }
        axes
    }
}
