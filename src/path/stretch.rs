//! Reads the path that a curve must follow: the cubic Hermite interpolant of its nodes, or their polyline.

use super::frame::{Frame, WIDE};
use super::table::{LaneRows, View};
use crate::geometry::lanes::*;
use crate::geometry::vector::{Vector, norm};

/// Length along the section, nearly arc length.
pub(crate) const ALONG: usize = 0;
/// The first sample that the node stands for; negative for a node between samples, see [`after_sample`].
pub(crate) const SAMPLE: usize = 1;
/// How far from the node the samples merged into it lie.
pub(crate) const SPREAD: usize = 2;
/// Into how many parts a check must cut the gap after the node, at least.
pub(crate) const PARTS: usize = 3;
/// What is added to the point's tolerance in the gap after the node.
pub(crate) const SLACK: usize = 4;
/// The node's values; then their slopes; then for a polyline the given unit tangent or zero; then
/// the attributes; then each channel's slack. A polyline's slopes are those of the gap after the node.
pub(crate) const POINT: usize = 5;

/// Tolerances of spread that the margin of every check already covers, so that a repeat with
/// jitter leaves the curve as it would be without it.
pub(crate) const FREE_SPREAD: f64 = 1.0 / 4096.0;

/// The least length that has room for a few control points, as a share of the length before it and its coordinates.
/// It is a hundredth of the finest valid step.
pub(super) const SHORTEST_STRETCH: f64 = 512.0 * f64::EPSILON;

/// Nodes that are quicker to count through than to search.
const FEW_NODES: usize = 24;

/// 2⁵². Adding it rounds a number to a whole one, which is then its low bits.
const WHOLE: f64 = (1u64 << 52) as f64;

/// A run of nodes between ends, corners, pins and cuts. Neighbouring sections each have their own copy of
/// the node that they share.
#[derive(Clone, Copy)]
pub(crate) struct Section {
    pub first: usize,
    pub last: usize,
    /// Whether it is still growing.
    pub open: bool,
    /// Whether the curve passes smoothly through the start and the end, into another section.
    pub smooth: [bool; 2],
}

/// The `SAMPLE` of a node that follows one with this `SAMPLE`, and is no sample itself.
pub(super) fn after_sample(sample: f64) -> f64 {
    if sample < 0.0 { sample } else { -1.0 - sample }
}

/// The sample at or just before a node with this `SAMPLE`.
pub(super) fn sample_number(sample: f64) -> usize {
    (-1.0 - after_sample(sample)) as usize
}

impl Frame {
    #[inline(always)]
    pub fn slope_column<const N: usize>(&self) -> usize {
        POINT + self.width::<N>()
    }

    /// Where the unit tangents are: a smooth path's slopes are its tangents.
    #[inline(always)]
    pub fn tangent_column<const N: usize>(&self) -> usize {
        self.slope_column::<N>() + if self.polyline { self.width::<N>() } else { 0 }
    }

    #[inline(always)]
    pub fn attribute_column(&self) -> usize {
        POINT + 2 * self.width + if self.polyline { self.dimension } else { 0 }
    }

    #[inline(always)]
    pub fn slack_column(&self, group: usize) -> usize {
        if group == 0 { SLACK } else { self.attribute_column() + self.attributes + group - 1 }
    }

    #[inline(always)]
    pub fn path_columns(&self) -> usize {
        self.attribute_column() + self.attributes + self.group_count::<WIDE>() - 1
    }

    /// The square of [`errors`](Self::errors) for one group, at a vector's rows, whose attributes start in this column.
    #[inline(always)]
    pub fn squared_errors<S: Simd, const N: usize>(
        &self,
        group: usize,
        miss: &[Lanes<S>; N],
        table: View,
        [column, row]: [usize; 2],
    ) -> Lanes<S> {
        let values = &miss[self.group::<N>(group)];
        let Some(first) = self.derivatives::<N>(group) else { return dot(values, values) };
        let (dimension, weight, mut square) =
            (self.dimension::<N>(), self.point_weight(group), splat(miss[0].simd, 0.0));
        for (axis, &own) in miss[..dimension].iter().enumerate() {
            let (by_u, by_v) = (
                table.load(own.simd, column + first + axis, row),
                table.load(own.simd, column + first + dimension + axis, row),
            );
            let apart = by_u * values[0] + by_v * values[1] - own * weight;
            square += apart * apart;
        }
        square
    }
}

/// A place on a section: a length along it, and the gap that holds it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Place {
    pub along: f64,
    pub gap: usize,
}

/// One section of the path, to be read.
#[derive(Clone, Copy)]
pub(crate) struct Stretch<'a> {
    pub table: View<'a>,
    pub frame: &'a Frame,
    pub section: Section,
}

impl Stretch<'_> {
    #[inline(always)]
    pub fn along(&self, node: usize) -> f64 {
        self.table.get(ALONG, node)
    }

    /// The place of a node.
    pub fn place(&self, node: usize) -> Place {
        Place { along: self.along(node), gap: node.min(self.section.last - 1) }
    }

    /// The node at a place, if there is one.
    #[inline(always)]
    pub fn node_at(&self, place: Place) -> Option<usize> {
        [place.gap, place.gap + 1].into_iter().find(|&node| self.along(node) == place.along)
    }

    /// A column's value at a place, if that is a node's.
    #[inline(always)]
    pub fn at_node(&self, column: usize, place: Place) -> Option<f64> {
        self.node_at(place).map(|node| self.table.get(column, node))
    }

    pub fn start(&self) -> Place {
        self.place(self.section.first)
    }

    pub fn end(&self) -> Place {
        self.place(self.section.last)
    }

    /// The sample at or just before a place, for messages and progress.
    pub fn sample(&self, place: Place) -> usize {
        sample_number(self.table.get(SAMPLE, place.gap))
    }

    pub fn is_sample(&self, node: usize) -> bool {
        self.table.get(SAMPLE, node) >= 0.0
    }

    /// The nearest nodes before and after a gap that are samples, or else the section's ends.
    pub fn samples_around(&self, gap: usize) -> [usize; 2] {
        let Section { first, last, .. } = self.section;
        let before = (first..=gap).rfind(|&node| self.is_sample(node));
        [before.unwrap_or(first), (gap + 1..last).find(|&node| self.is_sample(node)).unwrap_or(last)]
    }

    /// Whether the point stands still along this section, while a channel moves.
    pub fn is_dwell(&self) -> bool {
        self.frame.geometry(self.slope::<WIDE>(self.section.first)) == Vector::<3>::zeros()
    }

    /// Whether the samples are too sparse for the tolerance along most of it.
    pub fn is_mostly_sparse(&self) -> bool {
        let sparse = (self.section.first..self.section.last).filter(|&gap| self.table.get(SLACK, gap) > 0.0);
        sparse.map(|gap| self.along(gap + 1) - self.along(gap)).sum::<f64>()
            > 0.5 * (self.end().along - self.start().along)
    }

    /// Whether the path between two nodes is long enough to be fitted alone, from about this `knot` on.
    pub fn has_room(&self, [from, to]: [usize; 2], knot: f64) -> bool {
        let point: Vector<3> = self.table.vector(POINT, self.frame.dimension, from);
        self.along(to) - self.along(from) > SHORTEST_STRETCH * (knot + self.along(to) + norm(point))
    }

    /// The section from one of its nodes to another, with corners at any new ends.
    pub fn part(&self, first: usize, last: usize) -> Self {
        let smooth = [
            self.section.smooth[0] && first == self.section.first,
            self.section.smooth[1] && last == self.section.last,
        ];
        Self { section: Section { first, last, open: false, smooth }, ..*self }
    }

    pub fn point<const N: usize>(&self, node: usize) -> Vector<N> {
        self.table.vector(POINT, self.frame.width::<N>(), node)
    }

    pub fn slope<const N: usize>(&self, node: usize) -> Vector<N> {
        self.table.vector(self.frame.slope_column::<N>(), self.frame.width::<N>(), node)
    }

    /// A node's unit tangent; zero where a polyline has none.
    pub fn tangent(&self, node: usize) -> Vector<3> {
        self.table.vector(self.frame.tangent_column::<WIDE>(), self.frame.dimension, node)
    }

    /// The place `along` the section, searched for outwards from the gap `near`.
    #[inline(always)]
    pub fn locate(&self, along: f64, near: usize) -> Place {
        let (lengths, first, last) = (self.table.column(ALONG), self.section.first, self.section.last);
        let mut low = near.min(last - 1);
        let (mut high, mut stride) = (low + 1, 1);
        while low > first && lengths[low] > along {
            (high, low, stride) = (low, low.saturating_sub(stride).max(first), 2 * stride);
        }
        while high < last && lengths[high] <= along {
            (low, high, stride) = (high, (high + stride).min(last), 2 * stride);
        }
        let gap = if high == low + 1 {
            low
        } else {
            low + lengths[low + 1..high].partition_point(|&node| node <= along)
        };
        Place { along, gap }
    }

    /// The place at `share` of the way between two others.
    #[inline(always)]
    pub fn between(&self, from: Place, to: Place, share: f64) -> Place {
        let near = from.gap + ((to.gap - from.gap) as i64 as f64 * share + 0.5) as i64 as usize;
        self.locate(from.along + (to.along - from.along) * share, near)
    }

    /// The gaps that hold eight places, which lie `along` the section at these `shares` of the way between two others.
    #[inline(always)]
    pub fn gaps_between<S: Simd>(
        &self,
        from: Place,
        to: Place,
        shares: Lanes<S>,
        along: Lanes<S>,
    ) -> LaneRows {
        let (simd, count) = (along.simd, (to.gap - from.gap) as i64 as f64);
        let whole = |offsets: Lanes<S>| {
            to_array(offsets)
                .map(|offset| from.gap + (offset + WHOLE).to_bits().wrapping_sub(WHOLE.to_bits()) as usize)
        };
        if to.gap - from.gap <= FEW_NODES {
            let mut passed = splat(simd, 0.0);
            for &node in &self.table.column(ALONG)[from.gap + 1..=to.gap] {
                passed += only(along.simd_ge(node), splat(simd, 1.0));
            }
            return self.gaps(whole(passed));
        }
        // Where the steps change slowly, one correction by the local step finds the gap with no branch to mispredict.
        let guess = (shares * count + WHOLE) - WHOLE;
        let [start, end] = self.table.gather(simd, ALONG, &self.gaps(whole(guess)));
        let mut gaps = whole(within(guess + (along - start) / (end - start) - 0.5, 0.0, count));
        let [start, end] = self.table.gather(simd, ALONG, &self.gaps(gaps));
        let mut missed = (along.simd_lt(start) | along.simd_gt(end)).to_bitmask();
        while missed != 0 {
            let lane = missed.trailing_zeros() as usize % LANES;
            gaps[lane] = self.locate(along[lane], gaps[lane]).gap;
            missed &= missed - 1;
        }
        self.gaps(gaps)
    }

    /// The values and slopes at one place.
    #[inline(never)]
    pub fn at<const N: usize>(&self, place: Place) -> (Vector<N>, Vector<N>) {
        let (gap, offset) = (place.gap, place.along - self.along(place.gap));
        let (mut point, mut slope) = (self.point::<N>(gap), self.slope::<N>(gap));
        let (next, next_slope) = (self.point::<N>(gap + 1), self.slope::<N>(gap + 1));
        let length = self.along(gap + 1) - self.along(gap);
        let (inverse, share) = (1.0 / length, offset / length);
        for axis in 0..self.frame.width::<N>() {
            let mean = (next[axis] - point[axis]) * inverse;
            let ends = if self.frame.polyline { [mean; 2] } else { [slope[axis], next_slope[axis]] };
            let (rise, rate) = hermite(mean, ends, share);
            (point[axis], slope[axis]) = (point[axis] + rise * offset, rate);
        }
        (if offset == length { next } else { point }, slope)
    }

    /// These gaps, kept within the section.
    #[inline(always)]
    pub fn gaps(&self, gaps: [usize; LANES]) -> LaneRows {
        LaneRows::new(gaps, self.section.last - 1)
    }

    /// A column's values at the start of each gap.
    #[inline(always)]
    pub fn gather<S: Simd>(&self, simd: S, column: usize, gaps: &LaneRows) -> Lanes<S> {
        self.table.gather(simd, column, gaps)[0]
    }

    /// Finds the values, measured from `origin`, and the slopes at a place in each lane.
    #[inline(always)]
    pub fn at_lanes<S: Simd, const N: usize>(
        &self,
        along: Lanes<S>,
        gaps: &LaneRows,
        origin: &Vector<N>,
        [points, slopes]: [&mut [Lanes<S>; N]; 2],
    ) {
        let (simd, slope_column) = (along.simd, self.frame.slope_column::<N>());
        let [start, end] = self.table.gather(simd, ALONG, gaps);
        let (offset, inverse) = (along - start, 1.0 / (end - start));
        for axis in 0..self.frame.width::<N>() {
            let [point, next] = self.table.gather(simd, POINT + axis, gaps);
            let mean = (next - point) * inverse;
            let (rise, rate) = if self.frame.polyline {
                (mean, mean)
            } else {
                hermite(mean, self.table.gather(simd, slope_column + axis, gaps), offset * inverse)
            };
            (points[axis], slopes[axis]) = ((point - origin[axis]) + rise * offset, rate);
        }
    }
}

/// For a cubic with this `mean` slope and these slopes at its `ends`: its mean slope over the first
/// `share` of it, and its slope there.
#[inline(always)]
pub(super) fn hermite<T>(mean: T, ends: [T; 2], share: T) -> (T, T)
where
    T: Copy + std::ops::Add<Output = T> + std::ops::Sub<Output = T> + std::ops::Mul<Output = T>,
{
    let third = (ends[0] - mean) + (ends[1] - mean);
    let second = (mean - ends[0]) - third;
    let (square, cube) = (second * share, third * share * share);
    let rise = ends[0] + (square + cube);
    (rise, rise + (square + cube + cube))
}
