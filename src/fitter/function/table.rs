//! Samples of a function, and how well a few neighbours resolve it.

use super::evaluate::{Evaluate, evaluate_finite};
use crate::geometry::segment::lerp;
use crate::geometry::vector::length_of;
use crate::options::MAX_WIDTH;
use crate::{Options, Result};

/// The most neighbours compared at once: one more than fix a cubic.
pub(super) const CUBIC_WINDOW: usize = 5;

/// Rows of a parameter, a point with its channels, and a tangent (zero if unknown).
pub(in crate::fitter) struct Table {
    values: Vec<f64>,
    width: usize,
    stride: usize,
    /// The rows that lie on corners, in order.
    pub(super) corners: Vec<usize>,
}

impl Table {
    pub(super) fn new(options: &Options) -> Self {
        let width = options.width();
        Self { values: Vec::new(), width, stride: 1 + width + options.dimension, corners: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.values.len() / self.stride
    }

    pub fn point(&self, row: usize) -> &[f64] {
        &self.values[row * self.stride + 1..][..self.width]
    }

    pub fn tangent(&self, row: usize) -> Option<&[f64]> {
        let tangent = &self.values[row * self.stride..][1 + self.width..self.stride];
        tangent.iter().any(|&value| value != 0.0).then_some(tangent)
    }

    /// The distance from a row's point to the next.
    pub(super) fn chord(&self, row: usize) -> f64 {
        let dimension = self.stride - 1 - self.width;
        length_of((0..dimension).map(|axis| self.point(row + 1)[axis] - self.point(row)[axis]))
    }

    pub fn parameter(&self, row: usize) -> f64 {
        self.values[row * self.stride]
    }

    pub(super) fn set_parameter(&mut self, row: usize, t: f64) {
        self.values[row * self.stride] = t;
    }

    /// The point and the tangent.
    pub(super) fn row_mut(&mut self, row: usize) -> (&mut [f64], &mut [f64]) {
        self.values[row * self.stride..][1..self.stride].split_at_mut(self.width)
    }

    pub(super) fn forget_tangent(&mut self, row: usize) {
        self.row_mut(row).1.fill(0.0);
    }

    /// Adds a row at `t`, and returns its point and tangent.
    pub(super) fn add(&mut self, t: f64) -> Result<(&mut [f64], &mut [f64])> {
        let start = self.values.len();
        self.values.try_reserve(self.stride)?;
        self.values.resize(start + self.stride, 0.0);
        self.values[start] = t;
        Ok(self.row_mut(self.len() - 1))
    }

    /// Adds a sample in the middle of the step after `row`; false if no parameter lies there. Its tangent counts only
    /// between two that were kept.
    pub(super) fn halve(&mut self, row: usize, evaluate: Evaluate<'_>) -> Result<bool> {
        let (low, high) = (self.parameter(row), self.parameter(row + 1));
        let (middle, has_tangents) =
            (lerp(low, high, 0.5), self.tangent(row).and(self.tangent(row + 1)).is_some());
        if middle <= low || middle >= high {
            return Ok(false);
        }
        let (point, tangent) = self.add(middle)?;
        evaluate_finite(evaluate, middle, point, tangent)?;
        if !has_tangents {
            tangent.fill(0.0);
        }
        self.values[(row + 1) * self.stride..].rotate_right(self.stride);
        Ok(true)
    }

    /// Moves the last row to the end of `other`.
    pub(super) fn hand_to(&mut self, other: &mut Self) -> Result<()> {
        other.values.try_reserve(self.stride)?;
        other.values.extend(self.values.drain(self.values.len() - self.stride..));
        Ok(())
    }
}

/// Neighbouring samples as seen from the first, unwrapped and in tolerances.
pub(super) struct Window<'a> {
    options: &'a Options,
    size: usize,
    parameters: [f64; CUBIC_WINDOW],
    points: [[f64; MAX_WIDTH]; CUBIC_WINDOW],
}

impl<'a> Window<'a> {
    pub fn new(table: &Table, first: usize, size: usize, options: &'a Options) -> Self {
        let mut window = Self { options, size, parameters: [0.0; _], points: [[0.0; _]; _] };
        for index in 1..size {
            window.parameters[index] = table.parameter(first + index) - table.parameter(first);
            let (before, here) = (table.point(first + index - 1), table.point(first + index));
            let coordinates = std::iter::repeat_n((options.tolerance, 0.0), options.dimension);
            let channels = (options.channels.iter()).flat_map(|channel| {
                channel.axes().map(|axis| {
                    (channel.tolerance * options.channels.axis_factors[axis], options.channels.periods[axis])
                })
            });
            for (axis, (tolerance, period)) in coordinates.chain(channels).enumerate() {
                let step = here[axis] - before[axis];
                let step = if period > 0.0 { libm::remainder(step, period) } else { step };
                window.points[index][axis] = window.points[index - 1][axis] + step / tolerance;
            }
        }
        window
    }

    /// The parameter's step after sample `index`.
    pub fn gap(&self, index: usize) -> f64 {
        self.parameters[index + 1] - self.parameters[index]
    }

    /// The chords' length up to each sample, channels included.
    pub fn lengths(&self) -> [f64; CUBIC_WINDOW] {
        let mut lengths = [0.0; CUBIC_WINDOW];
        for index in 1..self.size {
            lengths[index] = lengths[index - 1] + self.step(index - 1, self.options.width());
        }
        lengths
    }

    /// The point's least move from one sample to the next.
    pub fn shortest_step(&self) -> f64 {
        (0..self.size - 1).map(|index| self.step(index, self.options.dimension)).fold(f64::INFINITY, f64::min)
    }

    /// How far the samples are from the nearest polynomial of degree `size - 2`, in tolerances.
    ///
    /// It is the worse of two readings. On the function's parameter it shows what may hide between
    /// the samples; on the chord length it shows what the engines will see, such as a cusp.
    pub fn roughness(&self) -> f64 {
        let lengths = self.lengths();
        if !lengths[self.size - 1].is_finite() {
            return f64::INFINITY;
        }
        // A repeated point makes the second reading NaN, which `max` passes over.
        self.misfit(&self.parameters).max(self.misfit(&lengths))
    }

    /// The second reading alone, for samples with no parameter in common.
    pub fn roughness_by_length(&self) -> f64 {
        self.misfit(&self.lengths()).max(0.0)
    }

    /// The highest divided difference over the sum of its weights: the best fit's largest error.
    fn misfit(&self, nodes: &[f64; CUBIC_WINDOW]) -> f64 {
        let weights = self.weights(nodes);
        let total: f64 = weights.iter().map(|weight| weight.abs()).sum();
        let error = |axis: usize| {
            weights.iter().zip(&self.points).map(|(weight, point)| weight / total * point[axis]).sum::<f64>()
        };
        let (mut worst, mut first) =
            (length_of((0..self.options.dimension).map(error)), self.options.dimension);
        for channel in self.options.channels.iter() {
            worst = worst.max(length_of((first..first + channel.dimension).map(error)));
            first += channel.dimension;
        }
        worst
    }

    /// How far `tangent`, followed from sample `index` for the longer step beside it, would stray
    /// from the samples' own direction there, in tolerances.
    pub fn tangent_stray(&self, index: usize, tangent: &[f64]) -> f64 {
        let (dimension, weights) = (self.options.dimension, self.weights(&self.parameters));
        // The derivative of the barycentric interpolant, to a factor.
        let slope = |axis: usize| {
            let term = |other: usize| {
                let apart =
                    (self.parameters[other] - self.parameters[index]) / self.parameters[self.size - 1];
                weights[other] * (self.points[other][axis] - self.points[index][axis]) / apart
            };
            (0..self.size).filter(|&other| other != index).map(term).sum::<f64>()
        };
        let (speed, length) = (length_of((0..dimension).map(slope)), length_of(tangent.iter().copied()));
        let along: f64 = (0..dimension).map(|axis| slope(axis) / speed * (tangent[axis] / length)).sum();
        let sine = length_of((0..dimension).map(|axis| tangent[axis] / length - along * slope(axis) / speed));
        let beside = [index.max(1) - 1, index.min(self.size - 2)];
        sine * self.step(beside[0], dimension).max(self.step(beside[1], dimension))
    }

    /// The distance from sample `index` to the next, in the first `columns` values.
    fn step(&self, index: usize, columns: usize) -> f64 {
        length_of((0..columns).map(|axis| self.points[index + 1][axis] - self.points[index][axis]))
    }

    /// The barycentric weights of the nodes, scaled to span 1; then zeros.
    fn weights(&self, nodes: &[f64; CUBIC_WINDOW]) -> [f64; CUBIC_WINDOW] {
        let mut weights = [0.0; CUBIC_WINDOW];
        for (index, weight) in weights[..self.size].iter_mut().enumerate() {
            let others = (0..self.size).filter(|&other| other != index);
            *weight = 1.0
                / others.map(|other| (nodes[index] - nodes[other]) / nodes[self.size - 1]).product::<f64>();
        }
        weights
    }
}
