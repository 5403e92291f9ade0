//! A polynomial piece on the parameter `u` from 0 to 1, in Bernstein form.

use super::segment::{Linear, lerp};
use std::array::from_fn;

/// The highest degree of a piece, and so of a curve.
pub(crate) const MAX_DEGREE: usize = 5;

/// Control points of one piece, at most.
pub(crate) const MAX_ORDER: usize = MAX_DEGREE + 1;

/// Pascal's triangle, as far as the product of a piece and its derivative needs.
const BINOMIALS: [[f64; 2 * MAX_DEGREE]; 2 * MAX_DEGREE] = {
    let (mut rows, mut n) = ([[1.0; 2 * MAX_DEGREE]; 2 * MAX_DEGREE], 2);
    while n < rows.len() {
        let mut k = 1;
        while k < n {
            rows[n][k] = rows[n - 1][k - 1] + rows[n - 1][k];
            k += 1;
        }
        n += 1;
    }
    rows
};

/// `n` choose `k`.
#[inline]
pub(crate) fn binomial(n: usize, k: usize) -> f64 {
    debug_assert!(k <= n);
    BINOMIALS[n][k]
}

/// A Bézier piece whose control points are vectors, or numbers for one coordinate alone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bezier<P> {
    /// Those beyond the degree mean nothing.
    points: [P; MAX_ORDER],
    degree: usize,
}

impl<P: Linear> Bezier<P> {
    /// The piece with these control points, of which there are from 1 to [`MAX_ORDER`].
    pub fn new(points: &[P]) -> Self {
        Self::from_fn(points.len() - 1, |index| points[index])
    }

    /// The piece with control points `point(0)` to `point(degree)`.
    #[inline]
    pub fn from_fn(degree: usize, point: impl Fn(usize) -> P) -> Self {
        debug_assert!(degree <= MAX_DEGREE);
        let mut points = [point(0); MAX_ORDER];
        for (index, slot) in points[..=degree].iter_mut().enumerate().skip(1) {
            *slot = point(index);
        }
        Self { points, degree }
    }

    /// The cubic from one point and derivative to another, over a parameter interval of `width`.
    pub fn hermite([start, leaving]: [P; 2], [end, arriving]: [P; 2], width: f64) -> Self {
        Self::new(&[start, start + leaving * (width / 3.0), end - arriving * (width / 3.0), end])
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    pub fn points(&self) -> &[P] {
        &self.points[..=self.degree]
    }

    pub fn start(&self) -> P {
        self.points[0]
    }

    pub fn end(&self) -> P {
        self.points[self.degree]
    }

    /// The image under an affine map.
    pub fn map<Q: Linear>(&self, map: impl Fn(P) -> Q) -> Bezier<Q> {
        Bezier::from_fn(self.degree, |index| map(self.points[index]))
    }

    /// The point at `u`, exact at the ends. Horner's rule on the Bernstein form takes one step a
    /// control point, and from 0 to 1 every weight is positive, as in de Casteljau's algorithm.
    #[inline]
    pub fn point(&self, u: f64) -> P {
        let (mut sum, mut power) = (self.points[0], 1.0);
        for (&point, weight) in self.points().iter().zip(&BINOMIALS[self.degree]).skip(1) {
            power *= u;
            sum = sum * (1.0 - u) + point * (weight * power);
        }
        sum
    }

    /// The hodograph. It comes from differences, so distance from the origin costs it no accuracy.
    pub fn derivative(&self) -> Self {
        let leg = |index: usize| self.points[index + 1] - self.points[index];
        Self::from_fn(self.degree.saturating_sub(1), |index| leg(index) * self.degree as f64)
    }

    /// The piece and its first `ORDERS - 1` derivatives.
    pub fn derivatives<const ORDERS: usize>(&self) -> [Self; ORDERS] {
        let mut current = *self;
        from_fn(|order| {
            if order > 0 {
                current = current.derivative();
            }
            current
        })
    }

    /// The stretch from `from` to `to` as a piece of its own: point `i` is the blossom at `to`, `i`
    /// times, and otherwise at `from`. Neighbouring stretches meet bit for bit.
    #[inline(never)]
    pub fn part(&self, from: f64, to: f64) -> Self {
        Self::from_fn(self.degree, |index| {
            let mut points = self.points;
            for level in (1..=self.degree).rev() {
                let share = if level > index { from } else { to };
                for at in 0..level {
                    points[at] = lerp(points[at], points[at + 1], share);
                }
            }
            points[0]
        })
    }
}

/// Half the integral of x dy - y dx: the area that a line from the origin sweeps along a piece.
pub(crate) fn swept_area(x: &Bezier<f64>, y: &Bezier<f64>) -> f64 {
    debug_assert!(x.degree == y.degree && x.degree > 0);
    let (n, x, y) = (x.degree, x.points(), y.points());
    let mut area = 0.0;
    for point in 0..=n {
        for leg in 0..n {
            // The product of two Bernstein polynomials is a multiple of one of degree 2n - 1,
            // whose integral is 1/2n.
            let weight = binomial(n, point) * binomial(n - 1, leg) / binomial(2 * n - 1, point + leg);
            area += weight * (x[point] * (y[leg + 1] - y[leg]) - y[point] * (x[leg + 1] - x[leg]));
        }
    }
    area / 4.0
}

#[cfg(test)]
mod tests {
    use super::*;

    /// u to the `power`, written in a `degree` at least as high.
    fn monomial(power: usize, degree: usize) -> Bezier<f64> {
        Bezier::from_fn(degree, |index| {
            (0..power).map(|k| (index as f64 - k as f64) / (degree - k) as f64).product()
        })
    }

    #[test]
    fn points_derivatives_and_parts_match_those_of_powers() {
        for degree in 0..=MAX_DEGREE {
            for power in 0..=degree {
                let (piece, k) = (monomial(power, degree), power as f64);
                for u in [0.125, 0.3, 0.9, 1.0_f64] {
                    let expected = [u.powf(k), k * u.powf(k - 1.0), k * (k - 1.0) * u.powf(k - 2.0)];
                    for (derivative, expected) in piece.derivatives::<3>().iter().zip(expected) {
                        assert!((derivative.point(u) - expected).abs() < 1e-13, "u^{power} of {degree}");
                    }
                    assert!((piece.part(0.8, 0.3).point(u) - (0.8 - 0.5 * u).powf(k)).abs() < 1e-15);
                }
            }
        }
    }

    #[test]
    fn ends_are_exact() {
        let piece = Bezier::new(&[0.1, 7e9, -3.0, 0.7, 1e-3, 0.3]);
        assert_eq!([piece.point(0.0), piece.point(1.0)], [0.1, 0.3]);
        assert_eq!(piece.part(0.1, 0.37).end(), piece.part(0.37, 0.9).start());
    }

    #[test]
    fn hermite_data_of_a_cubic_give_it_back() {
        assert_eq!(Bezier::hermite([1.0, 3.0], [64.0, 48.0], 3.0).points(), [1.0, 4.0, 16.0, 64.0]);
    }

    #[test]
    fn the_swept_area_matches_that_of_powers() {
        for degree in 1..=MAX_DEGREE {
            for (a, b) in (0..=degree).flat_map(|a| (1..=degree).map(move |b| (a, b))) {
                let expected = 0.5 * (b as f64 - a as f64) / (a + b) as f64;
                assert!((swept_area(&monomial(a, degree), &monomial(b, degree)) - expected).abs() < 1e-15);
            }
        }
    }
}
