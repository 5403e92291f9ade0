//! A point of the path with its slope, and the cubic between two of them.

use super::frame::{Frame, WIDE};
use super::stretch::{POINT, SAMPLE, SPREAD, hermite};
use super::table::Table;
use crate::geometry::vector::{Vector, norm};
use std::ops::{Add, Mul};

#[derive(Clone, Copy)]
pub(super) struct Vertex<const N: usize> {
    pub values: Vector<N>,
    /// By arc length.
    pub slope: Vector<N>,
    /// Room for twice as many attributes as values is enough for any frame, and costs a bare point little.
    attributes: [[f64; N]; 2],
    /// As in the columns `SAMPLE` and `SPREAD`.
    pub sample: f64,
    pub spread: f64,
    /// Whether the point's and the channels' part of the slope were given, not estimated.
    pub is_exact: [bool; 2],
}

impl<const N: usize> Vertex<N> {
    /// A row of a table with the path's columns. Its slope counts as exact.
    pub fn read(table: &Table, frame: &Frame, row: usize) -> Self {
        let mut vertex = Self {
            values: table.vector(POINT, frame.width::<N>(), row),
            slope: table.vector(frame.slope_column::<N>(), frame.width::<N>(), row),
            attributes: [[0.0; N]; 2],
            sample: table.get(SAMPLE, row),
            spread: table.get(SPREAD, row),
            is_exact: [true; 2],
        };
        for index in 0..if N == WIDE { frame.attributes } else { 0 } {
            vertex.attributes_mut()[index] = table.get(frame.attribute_column() + index, row);
        }
        vertex
    }

    pub fn write(&self, table: &mut Table, frame: &Frame, row: usize) {
        table.set_vector(POINT, row, &self.values.as_slice()[..frame.width::<N>()]);
        table.set_vector(frame.slope_column::<N>(), row, &self.slope.as_slice()[..frame.width::<N>()]);
        table.set_vector(SAMPLE, row, &[self.sample, self.spread]);
        if N == WIDE {
            table.set_vector(frame.attribute_column(), row, &self.attributes()[..frame.attributes]);
        }
    }

    pub fn attributes(&self) -> &[f64] {
        self.attributes.as_flattened()
    }

    pub fn attributes_mut(&mut self) -> &mut [f64] {
        self.attributes.as_flattened_mut()
    }

    /// A vertex that is no sample, with this one's attributes, in the gap that starts at this `sample`.
    pub fn moved_into(&self, sample: f64, [values, slope]: [Vector<N>; 2]) -> Self {
        Self { values, slope, sample: super::stretch::after_sample(sample), spread: 0.0, ..*self }
    }

    /// A vertex that is no sample, `share` of the way from this one to `next`.
    #[inline(never)]
    pub fn towards(&self, next: &Self, share: f64, place: [Vector<N>; 2]) -> Self {
        let mut vertex = self.moved_into(self.sample, place);
        if N == WIDE {
            for (own, next) in vertex.attributes_mut().iter_mut().zip(next.attributes()) {
                *own += (next - *own) * share;
            }
        }
        vertex
    }

    /// Gives the surface channels the slopes that go with the point's.
    pub fn follow_surfaces(&mut self, frame: &Frame) {
        let has_all = frame
            .follow_surfaces(&mut self.slope, self.attributes.as_flattened(), |_, rate| rate.is_finite());
        self.is_exact[1] |= has_all && self.is_exact[0];
    }

    /// The distance to the `next` vertex, and how the tangent at each differs from the unit chord.
    #[inline]
    pub fn chord_to(&self, frame: &Frame, next: &Self) -> (f64, [Vector<3>; 2]) {
        let chord = frame.geometry(next.values - self.values);
        let length = norm(chord);
        (length, [self, next].map(|end| frame.geometry(end.slope) - chord * (1.0 / length)))
    }

    /// The arc length to the `next` vertex.
    #[inline]
    pub fn length_to(&self, frame: &Frame, next: &Self) -> f64 {
        let [from, to] = [self, next].map(|end| [frame.geometry(end.values), frame.geometry(end.slope)]);
        length_between(from, to)
    }

    /// Each group's error of the cubic from here to `next`, judged at a `middle` vertex `share` of the way along.
    #[inline]
    pub fn cubic_errors(&self, frame: &Frame, next: &Self, middle: &Self) -> Vector<N> {
        let (before, after) = (self.length_to(frame, middle), middle.length_to(frame, next));
        let (length, share) = (self.length_to(frame, next), before / (before + after));
        let (mut miss, mut slope) = (self.values - middle.values, Vector::<N>::zeros());
        for axis in 0..frame.width::<N>() {
            let mean = (next.values[axis] - self.values[axis]) / length;
            let (rise, rate) = hermite(mean, [self.slope[axis], next.slope[axis]], share);
            (miss[axis], slope[axis]) = (miss[axis] + rise * share * length, rate);
        }
        // An error that is odd about the middle peaks at a seventh of the gap times its slope there.
        middle.errors_across(frame, miss) + middle.errors_across(frame, slope) * (length / 7.0)
    }

    /// A `miss` here, less what only slides along the path.
    #[inline]
    pub fn across(&self, frame: &Frame, miss: Vector<N>) -> Vector<N> {
        miss - self.slope * frame.geometry(miss).dot(&frame.geometry(self.slope))
    }

    /// Each group's error, where the values are off by `miss` here. Sliding is no error.
    #[inline]
    pub fn errors_across(&self, frame: &Frame, miss: Vector<N>) -> Vector<N> {
        frame.errors(&self.across(frame, miss), self.attributes())
    }
}

/// The arc length between two points, each with its unit tangent.
#[inline]
pub(super) fn length_between(from: [Vector<3>; 2], to: [Vector<3>; 2]) -> f64 {
    let chord = norm(to[0] - from[0]);
    let direction = (to[0] - from[0]) * (1.0 / chord);
    let (leaving, arriving) = (from[1] - direction, to[1] - direction);
    arc_length(chord, leaving.norm_squared() + arriving.norm_squared(), leaving.dot(&arriving))
}

/// The length of an arc from its `chord` and its end tangents' differences from the unit chord: the sum
/// of their `squares`, and their `product`. The first term is exact for a flat cubic, and the second for a circle.
#[inline(always)]
pub(super) fn arc_length<T>(chord: T, squares: T, product: T) -> T
where
    T: Copy + Add<Output = T> + Mul<Output = T> + Mul<f64, Output = T>,
{
    let excess = squares * (1.0 / 15.0) + product * (-1.0 / 30.0);
    chord + chord * (excess + excess * excess * 1.8)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_circular_arcs_length_is_of_sixth_order() {
        for turn in [0.01_f64, 0.1, 1.0] {
            let (chord, square) = (2.0 * (turn / 2.0).sin(), 2.0 - 2.0 * (turn / 2.0).cos());
            let length = super::arc_length(chord, 2.0 * square, turn.cos() - 1.0 + square);
            // The first term in which the two Taylor series differ.
            assert!((length / turn - 1.0).abs() < 3.0 / 175.0 * (turn / 2.0).powi(6) + 1e-15);
        }
    }
}
