//! The working units, in which one tolerance serves every value of a sample, and how errors are measured in them.

use crate::geometry::lanes::Level;
use crate::geometry::vector::{Vector, magnitude, norm, padded};
use crate::options::{MAX_SURFACES, MAX_WIDTH};
use crate::{Input, Options};
use std::ops::Range;

/// The constant `N` of code that serves any sample. Code for points alone has their dimension, 2 or 3.
pub(crate) const WIDE: usize = MAX_WIDTH;

/// A sample's attributes, at most: two derivatives for each surface, and a tolerance for each group.
pub(crate) const MAX_ATTRIBUTES: usize = 6 * MAX_SURFACES + MAX_WIDTH;

/// The least tolerance, in roundings (ε times the value) of the largest coordinate. Storing and
/// evaluating a control point each cost one or two.
pub(super) const LEAST_ROUNDINGS: f64 = 16.0;

/// Coordinates beyond this could overflow a sum of lengths, and tolerances below its inverse would
/// lose bits to underflow.
pub(super) const LARGEST_VALUE: f64 = 1e290;

/// Working units per unit of (u, v): 2⁻¹⁰⁰, so that they count in no length. Only the surface's
/// derivatives know what they are worth.
const SURFACE_SCALE: f64 = 1.0 / (1u128 << 100) as f64;

/// The largest (u, v), derivative in tolerances, or ratio of tolerances: their products must not overflow.
const LARGEST_ATTRIBUTE: f64 = 1e60;

/// The squared sine between a surface's derivatives below which rounding decides how (u, v) moves.
const LEAST_SQUARED_SINE: f64 = 1e-12;

/// Values that are measured together: the point, or one channel.
#[derive(Clone, Copy, Default)]
struct Group {
    end: usize,
    /// Working units of error per caller's unit.
    scale: f64,
    /// Its scale over the point's.
    point_weight: f64,
    /// For (u, v) on a surface: where its derivatives start among the attributes.
    derivatives: Option<usize>,
}

/// What stays the same through one trace. A sample's *values* are fitted; its *attributes* follow
/// them, and only say how errors are measured there.
#[derive(Clone)]
pub(crate) struct Frame {
    pub dimension: usize,
    /// Values, attributes and tangent's numbers in a sample.
    pub width: usize,
    pub attributes: usize,
    pub tangent_width: usize,
    /// In working units: from 1 to 2, because the points are scaled by a power of two.
    pub tolerance: f64,
    /// Working units per caller's unit, for each value and then each attribute.
    pub scales: [f64; MAX_WIDTH + MAX_ATTRIBUTES],
    /// The largest magnitude that each may have, in the caller's units.
    pub bounds: [f64; MAX_WIDTH + MAX_ATTRIBUTES],
    /// In the caller's units; 0 where a value does not wrap.
    pub periods: [f64; MAX_WIDTH],
    groups: [Group; MAX_WIDTH],
    group_count: usize,
    /// Where a sample's own tolerances start among the attributes, if it has them.
    pub own_tolerances: Option<usize>,
    pub polyline: bool,
    pub is_outline: bool,
    pub end_tangents: [Option<[f64; 3]>; 2],
    pub closed: bool,
    pub strict: bool,
    pub keeps_parameters: bool,
    pub corner_angle: f64,
    pub angle_tolerance: Option<f64>,
    pub level: Level,
}

impl Frame {
    pub fn new(options: &Options, level: Level) -> Self {
        let exponent = libm::ilogb(options.tolerance).clamp(-1000, 1000);
        let (scale, channels) = (libm::scalbn(1.0, -exponent), &options.channels);
        let mut frame = Self {
            dimension: options.dimension,
            width: channels.end(),
            attributes: 0,
            tangent_width: options.tangent_width(),
            tolerance: (options.tolerance * scale).min(2.0),
            scales: [0.0; _],
            bounds: [0.0; _],
            periods: channels.periods,
            groups: Default::default(),
            group_count: 1 + channels.len(),
            own_tolerances: None,
            polyline: options.input == Input::Polyline,
            is_outline: options.input == Input::Outline,
            end_tangents: options.end_tangents,
            closed: options.closed,
            strict: options.strict,
            keeps_parameters: options.keep_parameters,
            corner_angle: options.corner_angle,
            angle_tolerance: options.angle_tolerance,
            level,
        };
        frame.groups[0] = Group { end: options.dimension, scale, point_weight: 1.0, derivatives: None };
        frame.scales[..options.dimension].fill(scale);
        frame.bounds[..options.dimension].fill(largest_for(options.tolerance));
        for (channel, group) in channels.iter().zip(1..) {
            let scale = frame.tolerance / channel.tolerance.min(LARGEST_VALUE);
            let derivatives = channel.on_surface.then_some(frame.attributes);
            frame.groups[group] =
                Group { end: channel.axes().end, scale, point_weight: scale / frame.scales[0], derivatives };
            for axis in channel.axes() {
                let factor = channels.axis_factors[axis];
                (frame.scales[axis], frame.bounds[axis]) = match channel.on_surface {
                    true => (SURFACE_SCALE, LARGEST_ATTRIBUTE),
                    false => (scale / factor, largest_for(channel.tolerance * factor)),
                };
            }
            for _ in 0..if channel.on_surface { 2 * frame.dimension } else { 0 } {
                frame.add_attribute(scale / SURFACE_SCALE, LARGEST_ATTRIBUTE / scale);
            }
        }
        if options.sample_tolerances {
            frame.own_tolerances = Some(frame.attributes);
            for group in 0..frame.group_count {
                let scale = frame.groups[group].scale;
                frame.add_attribute(scale, LARGEST_ATTRIBUTE / scale);
            }
        }
        debug_assert_eq!(frame.width + frame.attributes, options.width());
        frame
    }

    fn add_attribute(&mut self, scale: f64, bound: f64) {
        let place = self.width + self.attributes;
        (self.scales[place], self.bounds[place]) = (scale, bound.min(f64::MAX));
        self.attributes += 1;
    }

    pub fn input(&self) -> Input {
        match (self.polyline, self.is_outline) {
            (true, _) => Input::Polyline,
            (_, true) => Input::Outline,
            _ => Input::Smooth,
        }
    }

    pub fn has_channels(&self) -> bool {
        self.group_count > 1
    }

    pub fn has_surfaces(&self) -> bool {
        self.groups[..self.group_count].iter().any(|group| group.derivatives.is_some())
    }

    /// Whether a sample is more than a point, so that only [`WIDE`] code can serve it.
    pub fn is_wide(&self) -> bool {
        self.width + self.attributes > self.dimension
    }

    /// Values in a sample; a constant for points alone.
    #[inline(always)]
    pub fn width<const N: usize>(&self) -> usize {
        if N == WIDE { self.width.min(N) } else { N }
    }

    /// Coordinates in a point; a constant for points alone.
    #[inline(always)]
    pub fn dimension<const N: usize>(&self) -> usize {
        if N == WIDE { self.dimension.min(3) } else { N }
    }

    /// The point and the channels.
    #[inline(always)]
    pub fn group_count<const N: usize>(&self) -> usize {
        if N == WIDE { self.group_count } else { 1 }
    }

    /// The values that belong to the point (0) or to a channel.
    #[inline(always)]
    pub fn group<const N: usize>(&self, group: usize) -> Range<usize> {
        match group {
            0 => 0..self.dimension::<N>(),
            _ => self.groups[group - 1].end..self.groups[group].end,
        }
    }

    /// For a surface channel, where its derivatives start among the attributes.
    #[inline(always)]
    pub fn derivatives<const N: usize>(&self, group: usize) -> Option<usize> {
        if N == WIDE { self.groups[group].derivatives } else { None }
    }

    /// Working units of a group's error per caller's unit.
    pub fn error_scale(&self, group: usize) -> f64 {
        self.groups[group].scale
    }

    /// What a step of the point adds to a surface channel's error, which has its own tolerance.
    #[inline(always)]
    pub fn point_weight(&self, group: usize) -> f64 {
        self.groups[group].point_weight
    }

    /// The point's part of a sample's values.
    #[inline(always)]
    pub fn geometry<const N: usize>(&self, values: Vector<N>) -> Vector<3> {
        padded(&values.as_slice()[..self.dimension::<N>()])
    }

    /// `slope` with its point's part replaced.
    pub fn with_direction<const N: usize>(&self, mut slope: Vector<N>, direction: Vector<3>) -> Vector<N> {
        (0..self.dimension::<N>()).for_each(|axis| slope[axis] = direction[axis]);
        slope
    }

    /// `slope` scaled so that its point's part has length 1; `None` if that has no direction.
    pub fn at_unit_speed(&self, slope: Vector<WIDE>) -> Option<Vector<WIDE>> {
        let tame = slope / magnitude(&slope.as_slice()[..self.dimension]);
        Some(tame * (1.0 / norm(self.geometry(tame)))).filter(|slope| slope.sum().is_finite())
    }

    /// A group's tolerance at a sample with these attributes.
    pub fn tolerance_at(&self, group: usize, attributes: &[f64]) -> f64 {
        self.own_tolerances.map_or(self.tolerance, |first| attributes[first + group].max(self.tolerance))
    }

    /// A surface's derivatives by u and by v.
    #[inline(always)]
    fn surface_axes(&self, first: usize, attributes: &[f64]) -> [Vector<3>; 2] {
        let both = &attributes[first..first + 2 * self.dimension];
        [padded(&both[..self.dimension]), padded(&both[self.dimension..])]
    }

    /// Each group's error, where the values are off by `miss` at a sample with these attributes.
    #[inline]
    pub fn errors<const N: usize>(&self, miss: &Vector<N>, attributes: &[f64]) -> Vector<N> {
        let mut errors = Vector::<N>::zeros();
        for group in 0..self.group_count::<N>() {
            let values = &miss.as_slice()[self.group::<N>(group)];
            errors[group] = match self.derivatives::<N>(group) {
                Some(first) => {
                    let [by_u, by_v] = self.surface_axes(first, attributes);
                    norm(
                        by_u * values[0] + by_v * values[1] - self.geometry(*miss) * self.point_weight(group),
                    )
                }
                None => values.iter().map(|value| value * value).sum::<f64>().sqrt(),
            };
        }
        errors
    }

    /// Each group's figure, but the largest of theirs for the point and the surface channels. A surface
    /// channel's error is relative to the point's, so whatever is decided for one must be for all.
    pub fn tied<const N: usize>(&self, mut figures: Vector<N>) -> Vector<N> {
        let tied = || {
            (0..self.group_count::<N>()).filter(|&group| group == 0 || self.derivatives::<N>(group).is_some())
        };
        let largest = tied().map(|group| figures[group]).fold(0.0, f64::max);
        tied().for_each(|group| figures[group] = largest);
        figures
    }

    /// Gives the surface channels of a `slope` the rates that go with its direction, where they are tame.
    /// Returns whether that was every channel.
    pub fn follow_surfaces<const N: usize>(
        &self,
        slope: &mut Vector<N>,
        attributes: &[f64],
        is_tame: impl Fn(usize, f64) -> bool,
    ) -> bool {
        let mut has_all = true;
        for group in 1..self.group_count::<N>() {
            let first = self.group::<N>(group).start;
            match self.surface_rates(group, self.geometry(*slope), attributes) {
                Some([by_u, by_v]) if is_tame(first, by_u) && is_tame(first + 1, by_v) => {
                    (slope[first], slope[first + 1]) = (by_u, by_v)
                }
                _ => has_all = false,
            }
        }
        has_all
    }

    /// How a surface channel's (u, v) moves for a step of the point; `None` at a pole or an apex.
    fn surface_rates(&self, group: usize, step: Vector<3>, attributes: &[f64]) -> Option<[f64; 2]> {
        let [by_u, by_v] = self.surface_axes(self.groups[group].derivatives?, attributes);
        let (uu, uv, vv) = (by_u.dot(&by_u), by_u.dot(&by_v), by_v.dot(&by_v));
        let (determinant, along_u, along_v) = (uu * vv - uv * uv, step.dot(&by_u), step.dot(&by_v));
        let factor = self.point_weight(group) / determinant;
        (determinant > LEAST_SQUARED_SINE * uu * vv)
            .then_some([(along_u * vv - along_v * uv) * factor, (along_v * uu - along_u * uv) * factor])
    }

    /// A row's values in the caller's units, moved by whole periods to lie nearest to `near`.
    pub fn unwrapped(&self, row: &[f64], near: &Vector<WIDE>) -> Vector<WIDE> {
        let mut values: Vector<WIDE> = padded(&row[..self.width]);
        for axis in (self.dimension..self.width).filter(|&axis| self.periods[axis] > 0.0) {
            let shift = self.periods[axis] * libm::round((near[axis] - values[axis]) / self.periods[axis]);
            if shift.is_finite() && shift != 0.0 {
                values[axis] += shift;
            }
        }
        values
    }

    /// Values in working units.
    pub fn scaled(&self, values: &Vector<WIDE>) -> Vector<WIDE> {
        values.component_mul(&padded(&self.scales))
    }

    /// A row's attributes in working units.
    pub fn scaled_attributes(&self, row: &[f64]) -> [f64; MAX_ATTRIBUTES] {
        let mut attributes = [0.0; MAX_ATTRIBUTES];
        for (slot, (value, scale)) in
            attributes.iter_mut().zip(row[self.width..].iter().zip(&self.scales[self.width..]))
        {
            *slot = value * scale;
        }
        attributes
    }

    /// A tangent as given, with its channels' rates brought to the working units of its direction.
    pub fn scaled_tangent(&self, tangent: &[f64]) -> Vector<WIDE> {
        let mut scaled: Vector<WIDE> = padded(tangent);
        (self.dimension..tangent.len()).for_each(|axis| scaled[axis] *= self.scales[axis] / self.scales[0]);
        scaled
    }
}

/// The largest value whose rounding leaves room for this tolerance; negative if there is none.
fn largest_for(tolerance: f64) -> f64 {
    match tolerance * LARGEST_VALUE < 1.0 {
        true => -1.0,
        false => (tolerance / (LEAST_ROUNDINGS * f64::EPSILON)).min(LARGEST_VALUE),
    }
}
