//! A trace as the papers assume it: neighbours distinct, tangents of unit length and pointing forwards.

use crate::geometry::vector::{Vector, angle_between, direction, length, magnitude};
use crate::memory::{try_collect, try_with_capacity};
use crate::samples::{Mark, Recording};
use crate::{Error, ErrorKind, Options, Result};

/// Share of the tolerance within which a point repeats the one before: the direction of so short a
/// step is noise, and merging costs the fit next to nothing.
const REPEAT_SHARE: f64 = 1e-4;

/// The rounding of a point on a curve, as a share of the largest coordinate plus the length.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The least step of a parameter, as a share of its range: 256 roundings, so that knots stay distinct.
const LEAST_STEP: f64 = 256.0 * f64::EPSILON;

/// Coordinates are scaled by a power of 2 to this, so that products of four lengths stay in range
/// and traces of any ordinary size are not touched.
const SCALE_EXPONENT_STEP: i32 = 200;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Plain,
    Pinned,
    Corner,
}

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub point: Vector<3>,
    /// The unit tangents on arriving and on leaving; zero where not given.
    pub tangents: [Vector<3>; 2],
    pub kind: Kind,
    /// The first recorded sample that this one stands for.
    pub source: usize,
}

impl Sample {
    fn absorb(&mut self, repeat: Sample) {
        let (kept, other) = if repeat.kind > self.kind { (repeat, *self) } else { (*self, repeat) };
        if kept.kind != Kind::Corner || other.kind == Kind::Corner {
            self.tangents = [0, 1].map(|side| nonzero_or(kept.tangents[side], other.tangents[side]));
        } else {
            self.tangents = kept.tangents;
        }
        self.kind = kept.kind;
    }
}

pub(super) struct Samples {
    /// At least two. A loop's last is its first again.
    list: Vec<Sample>,
    pub closed: bool,
    /// The caller's length for 1 here, a power of two.
    pub scale: f64,
    /// What a method may use: the caller's tolerance less rounding and the merging of repeats.
    pub tolerance: f64,
    pub rounding: f64,
    /// The length of the samples' polygon.
    pub length: f64,
    pub repeated_points: usize,
    pub flipped_tangents: usize,
}

impl std::ops::Deref for Samples {
    type Target = [Sample];
    fn deref(&self) -> &[Sample] {
        &self.list
    }
}

impl Samples {
    pub fn new(trace: &Recording, options: &Options) -> Result<Self> {
        let Some(&start) =
            trace.points.first().filter(|&first| trace.points.iter().any(|point| point != first))
        else {
            let last = trace.points.len().saturating_sub(1);
            return Err(Error::at(
                ErrorKind::TooFewPoints,
                last,
                "the trace ends with fewer than two distinct points",
            ));
        };
        let largest = trace.points.iter().map(|point| magnitude(point.as_slice())).fold(0.0, f64::max);
        let scale = libm::scalbn(1.0, libm::ilogb(largest) / SCALE_EXPONENT_STEP * SCALE_EXPONENT_STEP);
        let reach = |&point: &Vector<3>| length(point / scale - start / scale);
        let extent = trace.points.iter().map(reach).fold(0.0, f64::max);
        // Beyond the trace's own diameter, more tolerance buys nothing.
        let tolerance = (options.tolerance / scale).min(2.0 * extent);

        let (list, shift) = without_repeats(trace, options.closed, scale, REPEAT_SHARE * tolerance)?;
        let length = list.windows(2).map(|pair| length(pair[1].point - pair[0].point)).sum::<f64>();
        let rounding = (ROUNDING * (largest / scale + length)).min(tolerance / 2.0);
        let mut samples = Self {
            repeated_points: trace.points.len().saturating_sub(list.len()),
            list,
            closed: options.closed,
            scale,
            tolerance: tolerance - rounding - 2.0 * shift,
            rounding,
            length,
            flipped_tangents: 0,
        };
        samples.turn_tangents_forwards();
        Ok(samples)
    }

    fn turn_tangents_forwards(&mut self) {
        for index in 0..self.len() {
            let along = |step: Option<usize>| step.map_or(Vector::zeros(), |step| direction(self.step(step)));
            let [before, after] = self.steps_around(index).map(along);
            let sample = &mut self.list[index];
            let headings = if sample.kind == Kind::Corner { [before, after] } else { [before + after; 2] };
            let mut flipped = false;
            for (tangent, heading) in sample.tangents.iter_mut().zip(headings) {
                if tangent.dot(&heading) < 0.0 {
                    (*tangent, flipped) = (-*tangent, true);
                }
            }
            self.flipped_tangents += usize::from(flipped && !(self.closed && index == 0));
        }
    }

    /// The index of the last sample, which is also the number of steps.
    pub fn last(&self) -> usize {
        self.len() - 1
    }

    /// From sample `index` to the next.
    pub fn step(&self, index: usize) -> Vector<3> {
        self[index + 1].point - self[index].point
    }

    /// The steps that arrive at and leave a sample, across a loop's seam too.
    pub fn steps_around(&self, index: usize) -> [Option<usize>; 2] {
        steps_around(index, self.last(), self.closed)
    }

    /// The angle between the steps that meet at a sample; 0 at an end.
    pub fn turn(&self, index: usize) -> f64 {
        match self.steps_around(index) {
            [Some(before), Some(after)] => angle_between(self.step(before), self.step(after)),
            _ => 0.0,
        }
    }

    /// Whether the curve must pass through a sample.
    pub fn is_stop(&self, index: usize) -> bool {
        index == 0 || index == self.last() || self[index].kind != Kind::Plain
    }

    pub fn stops(&self) -> Result<Vec<usize>> {
        try_collect((0..self.len()).filter(|&index| self.is_stop(index)))
    }

    /// `parameter` moved on by `step`, or by the least that keeps knots apart.
    pub fn advance(&self, parameter: f64, step: f64) -> f64 {
        parameter + step.max(LEAST_STEP * self.length)
    }

    /// The continuity at a loop's seam, for a method that is C1 but at corners.
    pub fn c1_seam(&self) -> usize {
        usize::from(self[0].kind != Kind::Corner)
    }
}

/// `vector`, unless it is zero, which stands for a tangent that was not given.
pub(super) fn nonzero_or(vector: Vector<3>, fallback: Vector<3>) -> Vector<3> {
    if vector == Vector::<3>::zeros() { fallback } else { vector }
}

/// The steps that arrive at and leave a vertex of a polygon with `steps` of them.
pub(super) fn steps_around(vertex: usize, steps: usize, closed: bool) -> [Option<usize>; 2] {
    [
        vertex.checked_sub(1).or(closed.then(|| steps - 1)),
        (vertex < steps).then_some(vertex).or(closed.then_some(0)),
    ]
}

/// Merges points within `radius` of the one before, keeping ends and marked points exactly, and
/// returns the largest distance merged.
fn without_repeats(trace: &Recording, closed: bool, scale: f64, radius: f64) -> Result<(Vec<Sample>, f64)> {
    let count = trace.points.len();
    let mut list: Vec<Sample> = try_with_capacity(count + 1)?;
    let (mut marks, mut shift) = (trace.marks.iter().peekable(), 0.0_f64);
    let total = count + usize::from(closed);
    for source in 0..total {
        let sample = if source == count {
            Sample { source, ..list[0] }
        } else {
            let tangent = direction(trace.tangents[source]);
            let (kind, outgoing) = match marks.next_if(|(marked, _)| *marked == source) {
                Some(&(_, Mark::Corner(outgoing))) => (Kind::Corner, direction(outgoing.into())),
                Some((_, Mark::Pinned)) => (Kind::Pinned, tangent),
                _ => (Kind::Plain, tangent),
            };
            Sample { point: trace.points[source] / scale, tangents: [tangent, outgoing], kind, source }
        };
        let exact = sample.kind != Kind::Plain || source + 1 == total;
        let movable = list.len() > 1 && list[list.len() - 1].kind == Kind::Plain;
        match list.last_mut().map(|before| (length(sample.point - before.point), before)) {
            Some((gap, before)) if gap == 0.0 || (gap <= radius && (movable || !exact)) => {
                if exact {
                    before.point = sample.point;
                }
                before.absorb(sample);
                shift = shift.max(gap);
            }
            _ => list.push(sample),
        }
    }
    if closed {
        list[0] = Sample { source: 0, ..list[list.len() - 1] };
    }
    Ok((list, shift))
}
