//! Chebyshev series on 0 to 1: bounds on a smooth function, and every place where it changes sign.

use super::bezier::Bezier;
use super::roots::solve;

/// The highest degree of a [`Series`]. To first order, the gap between two quintics that nearly
/// coincide is a quintic times a derivative, of degree 9.
pub(crate) const MAX_DEGREE: usize = 12;

/// cos(kπ/12) for k from 0 to 6.
const COSINES: [f64; 7] = [
    1.0,
    0.965_925_826_289_068_3,
    0.866_025_403_784_438_6,
    std::f64::consts::FRAC_1_SQRT_2,
    0.5,
    0.258_819_045_102_520_74,
    0.0,
];

/// Rising numbers from 0 to 1, both included, that cut the interval into stretches.
#[derive(Clone, Copy)]
pub(crate) struct Cuts {
    values: [f64; MAX_DEGREE + 2],
    count: usize,
}

impl Cuts {
    fn around(inner: impl Iterator<Item = f64>) -> Self {
        let mut cuts = Self { values: [0.0; MAX_DEGREE + 2], count: 1 };
        for value in inner.chain([1.0]) {
            if value > cuts.values[cuts.count - 1] {
                cuts.values[cuts.count] = value;
                cuts.count += 1;
            }
        }
        cuts
    }
}

impl std::ops::Deref for Cuts {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.values[..self.count]
    }
}

/// A polynomial on 0 to 1 as a Chebyshev series, whose coefficients bound its values.
#[derive(Clone, Copy)]
pub(crate) struct Series {
    terms: [f64; MAX_DEGREE + 1],
    degree: usize,
}

impl Series {
    /// The interpolant of `function` at Chebyshev's extreme points. `degree` divides 12.
    pub fn through(degree: usize, function: &dyn Fn(f64) -> f64) -> Self {
        debug_assert!(MAX_DEGREE.is_multiple_of(degree));
        let cosine = |multiple: usize| {
            let twelfths = multiple * (MAX_DEGREE / degree) % 24;
            let folded = twelfths.min(24 - twelfths);
            if folded <= 6 { COSINES[folded] } else { -COSINES[12 - folded] }
        };
        let weight = |index: usize| if index == 0 || index == degree { 0.5 } else { 1.0 };
        let mut terms = [0.0; MAX_DEGREE + 1];
        for node in 0..=degree {
            let value = function(0.5 + 0.5 * cosine(node)) * weight(node) * 2.0 / degree as f64;
            for (index, term) in terms[..=degree].iter_mut().enumerate() {
                *term += value * weight(index) * cosine(node * index);
            }
        }
        Self { terms, degree }
    }

    /// The series of a `polynomial` of at most this degree.
    fn of_polynomial(degree: usize, polynomial: &dyn Fn(f64) -> f64) -> Self {
        debug_assert!(degree <= MAX_DEGREE);
        let divisor = (degree.max(1)..MAX_DEGREE).find(|&divisor| MAX_DEGREE.is_multiple_of(divisor));
        let mut series = Self::through(divisor.unwrap_or(MAX_DEGREE), polynomial);
        // The terms beyond the degree hold only rounding.
        series.terms[degree + 1..].fill(0.0);
        Self { degree, ..series }
    }

    /// The size of the last three terms: an estimate of how far the interpolant is from its function.
    pub fn tail(&self) -> f64 {
        self.terms[self.degree.saturating_sub(2)..=self.degree].iter().map(|term| term.abs()).sum()
    }

    /// An upper bound on the magnitude.
    pub fn bound(&self) -> f64 {
        self.terms.iter().map(|term| term.abs()).sum()
    }

    /// A lower bound on the magnitude; negative if the series may be zero.
    pub fn clearance(&self) -> f64 {
        2.0 * self.terms[0].abs() - self.bound()
    }

    /// The derivative, to a positive factor.
    pub fn derivative(&self) -> Self {
        let mut terms = [0.0; MAX_DEGREE + 1];
        for index in (1..=self.degree).rev() {
            terms[index - 1] = terms.get(index + 1).unwrap_or(&0.0) + 2.0 * index as f64 * self.terms[index];
        }
        terms[0] *= 0.5;
        Self { terms, degree: self.degree.saturating_sub(1) }
    }

    /// Clenshaw's recurrence.
    fn value(&self, u: f64) -> f64 {
        let x = 2.0 * u - 1.0;
        let step = |(last, before): (f64, f64), term: &f64| (term + 2.0 * x * last - before, last);
        let (last, before) = self.terms[1..=self.degree].iter().rev().fold((0.0, 0.0), step);
        self.terms[0] + x * last - before
    }

    /// Cuts between which the sign is constant. There is at most one root between two of the
    /// derivative's, so none is missed.
    pub fn sign_cuts(&self) -> Cuts {
        self.sign_cuts_of(&|u| self.value(u))
    }

    fn sign_cuts_of(&self, function: &dyn Fn(f64) -> f64) -> Cuts {
        if self.degree == 0 || self.clearance() >= 0.0 {
            return Cuts::around(std::iter::empty());
        }
        let monotone = self.derivative().sign_cuts();
        let changes =
            monotone.windows(2).filter(|ends| (function(ends[0]) < 0.0) != (function(ends[1]) < 0.0));
        Cuts::around(changes.map(|ends| solve(ends[0], ends[1], function)))
    }
}

/// Cuts between which a `polynomial` of at most this degree keeps its sign. Only the brackets come
/// from its series: a product of factors is far more accurate than that beside a multiple root.
pub(crate) fn sign_cuts(degree: usize, polynomial: &dyn Fn(f64) -> f64) -> Cuts {
    Series::of_polynomial(degree, polynomial).sign_cuts_of(polynomial)
}

/// Cuts between which one coordinate of a piece is monotone.
pub(crate) fn monotone_cuts(axis: &Bezier<f64>) -> Cuts {
    let slope = axis.derivative();
    sign_cuts(slope.degree(), &|u| slope.point(u))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::PI;

    #[test]
    fn every_zero_of_a_chebyshev_polynomial_is_cut() {
        for degree in 0..=MAX_DEGREE {
            let n = degree as f64;
            let series = Series::of_polynomial(degree, &|u| (n * (2.0 * u - 1.0).acos()).cos());
            assert!((series.bound() - 1.0).abs() < 1e-13);
            let cuts = series.sign_cuts();
            assert_eq!(cuts.len(), degree + 2);
            for (index, cut) in cuts[1..=degree].iter().enumerate() {
                assert!((cut - (0.5 - 0.5 * (PI * (index as f64 + 0.5) / n).cos())).abs() < 1e-14);
            }
        }
    }

    #[test]
    fn the_bounds_and_the_tail_hold_for_an_exponential() {
        let series = Series::through(MAX_DEGREE, &f64::exp);
        assert!((series.bound() - 1_f64.exp()).abs() < 1e-14 && (0.7..=1.0).contains(&series.clearance()));
        assert!(series.tail() < 1e-11 && (series.value(0.3) - 0.3_f64.exp()).abs() <= series.tail());
    }
}
