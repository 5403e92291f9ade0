//! Where a function of one variable changes sign.

use super::basis::lerp;

/// Steps of [`solve`]. Every third halves the bracket, so these are enough for 64 halvings.
const MAX_STEPS: usize = 192;

/// The highest degree of a [`Series`]: above the nine crossings that two cubics can have.
pub(super) const MAX_DEGREE: usize = 12;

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

/// A zero of `function` between `low` and `high`, within 0 to 1, by the Illinois method with
/// bisection as a safeguard. Where the sign does not change, the end that is nearer to zero.
pub(super) fn solve(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    let (mut at_low, mut at_high) = (function(low), function(high));
    if at_low == 0.0 || at_high == 0.0 || (at_low < 0.0) == (at_high < 0.0) {
        return if at_low.abs() <= at_high.abs() { low } else { high };
    }
    let (rising, mut moved_low, mut checked_width) = (at_low < 0.0, None, high - low);
    let mut best = (f64::INFINITY, low);
    for step in 1..=MAX_STEPS {
        let mut next = lerp(low, high, at_low / (at_low - at_high));
        let stalled = step % 3 == 0 && high - low > 0.5 * std::mem::replace(&mut checked_width, high - low);
        if stalled || next.is_nan() {
            next = 0.5 * (low + high);
        }
        let value = function(next);
        if value.abs() <= best.0 {
            best = (value.abs(), next);
        }
        if value == 0.0 || high - low <= f64::EPSILON {
            break;
        }
        let below = (value < 0.0) == rising;
        let damping = if moved_low.replace(below) == Some(below) { 0.5 } else { 1.0 };
        if below {
            (low, at_low, at_high) = (next, value, at_high * damping);
        } else {
            (high, at_high, at_low) = (next, value, at_low * damping);
        }
    }
    best.1
}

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
    pub fn through(degree: usize, function: impl Fn(f64) -> f64) -> Self {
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
        if self.degree == 0 || self.clearance() >= 0.0 {
            return Cuts::around(std::iter::empty());
        }
        let monotone = self.derivative().sign_cuts();
        let changes =
            monotone.windows(2).filter(|ends| (self.value(ends[0]) < 0.0) != (self.value(ends[1]) < 0.0));
        Cuts::around(changes.map(|ends| solve(ends[0], ends[1], |u| self.value(u))))
    }
}
