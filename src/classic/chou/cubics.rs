//! Section 2: the cubics that share a run's ends and end tangents and pass through one inner sample.

use crate::geometry::chebyshev::sign_cuts;
use crate::geometry::vector::{Vector, direction, length};

/// A run's ends: P₀, P₃ − P₀, and the unit tangents t₀ and t₁.
pub(super) struct Ends {
    start: Vector<3>,
    chord: Vector<3>,
    tangents: [Vector<3>; 2],
    /// t₀ × t₁ as a unit vector, and its length.
    normal: Vector<3>,
    sine: f64,
    /// The distance below which a point is in a plane, or two rays are one.
    flat: f64,
}

/// An interpolation cubic.
#[derive(Clone, Copy)]
pub(super) struct Cubic {
    /// ū, where it meets the sample.
    pub parameter: f64,
    /// α and −β.
    pub arms: [f64; 2],
    /// B₁(ū) and B₂(ū): how far the arms move the point there.
    pub influence: [f64; 2],
    /// How far the sample is off the plane, where a nearly planar case was taken as planar.
    pub miss: f64,
}

impl Ends {
    pub fn new(points: [Vector<3>; 2], tangents: [Vector<3>; 2], flat: f64) -> Self {
        let normal = tangents[0].cross(&tangents[1]);
        Self {
            start: points[0],
            chord: points[1] - points[0],
            tangents,
            normal: direction(normal),
            sine: length(normal),
            flat,
        }
    }

    /// The cubics through `point` that run forwards at both ends and, in a plane, along `tangent`.
    pub fn cubics(&self, point: Vector<3>, tangent: Vector<3>) -> impl Iterator<Item = Cubic> + '_ {
        let (p, c, [t0, t1], t2) = (point - self.start, self.chord, self.tangents, tangent);
        let (height, size) = (c.dot(&self.normal), length(c));
        let planar = height.abs() <= self.flat;
        let off_plane = p.dot(&self.normal).abs().max(t2.dot(&self.normal).abs() * size);
        let roots = if self.sine * size <= self.flat || (planar && off_plane > self.flat) {
            [None; 3]
        } else if planar {
            // Equation 5, with `across(a, t)` for a·t̄.
            let across = |a: Vector<3>, t: Vector<3>| a.dot(&self.normal.cross(&t));
            roots([
                -(across(p, t2) * across(t1, t0) + across(p, t0) * across(t1, t2)),
                -3.0 * across(p, t2) * across(t0, t1),
                3.0 * across(c, t1) * across(t0, t2),
                across(c, t1) * across(t2, t0) + across(c, t0) * across(t2, t1),
            ])
        } else {
            // Equation 3: B₂ + B₃ is 3ū² − 2ū³.
            roots([-p.dot(&self.normal) / height, 0.0, 3.0, -2.0])
        };
        roots.into_iter().flatten().filter_map(move |u| {
            // Equation 2 for the arms, then equation 4 for δ.
            let v = 1.0 - u;
            let influence = [3.0 * u * v * v, 3.0 * u * u * v];
            let rest = p - c * (influence[1] + u * u * u);
            let part = |t: Vector<3>| rest.cross(&t).dot(&self.normal) / self.sine;
            let arms = [part(t1) / influence[0], part(t0) / influence[1]];
            let heading =
                c * (2.0 * u * v) + t0 * (arms[0] * v * (v - 2.0 * u)) - t1 * (arms[1] * u * (2.0 * v - u));
            let forwards = arms[0] > 0.0 && arms[1] > 0.0 && (!planar || heading.dot(&t2) > 0.0);
            forwards.then_some(Cubic { parameter: u, arms, influence, miss: rest.dot(&self.normal).abs() })
        })
    }
}

/// The roots in (0, 1) of the cubic with these coefficients, lowest power first.
fn roots([d, c, b, a]: [f64; 4]) -> [Option<f64>; 3] {
    let cuts = sign_cuts(3, &|u| ((a * u + b) * u + c) * u + d);
    [1, 2, 3].map(|index| cuts.get(index).copied().filter(|&u| u < 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::bezier::Bezier;

    #[test]
    fn a_point_of_a_cubic_gives_that_cubic_back() {
        for lift in [0.0, 0.7] {
            let points = [[0.0, 0.0, 0.0], [1.0, 1.5, 0.0], [2.5, 2.0, lift], [4.0, 0.5, 0.2 * lift]]
                .map(Vector::from);
            let arms = [points[1] - points[0], points[3] - points[2]];
            let ends = Ends::new([points[0], points[3]], arms.map(direction), 1e-12);
            for u in [0.1, 0.45, 0.8] {
                let [point, velocity] = Bezier::new(&points).derivatives().map(|piece| piece.point(u));
                let is_it = |cubic: Cubic| {
                    (cubic.parameter - u).abs() < 1e-9
                        && (0..2).all(|end| (cubic.arms[end] - length(arms[end])).abs() < 1e-9)
                };
                assert!(ends.cubics(point, direction(velocity)).any(is_it), "lift {lift} at {u}");
            }
        }
    }
}
