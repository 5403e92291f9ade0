//! The places at which a span is compared with the path: every node, and more where nodes are few.

use crate::Result;
use crate::geometry::lanes::*;
use crate::geometry::vector::Vector;
use crate::path::stretch::{ALONG, PARTS, POINT, SAMPLE, SLACK, SPREAD};
use crate::path::{Frame, Place, Stretch, Table, WIDE};

/// Rows with the path's own columns, and one more for the station's foot on the span. The first and last row only repeat their neighbours, so that
/// every station has two. `SAMPLE` is -1 between nodes, and `SLACK` is that of the interval ahead.
#[derive(Default)]
pub(super) struct Stations {
    pub table: Table,
    places: Vec<Place>,
}

/// What the gaps of a span are like.
#[derive(Clone, Copy)]
pub(super) struct Gaps {
    /// The span's ends, each in a gap that the span reaches into.
    pub ends: [Place; 2],
    /// Whether the nodes are stations enough.
    pub is_dense: bool,
    /// Whether more than the point's tolerance is allowed in any.
    pub has_slack: bool,
}

impl Gaps {
    /// For stations that are to be at most a `step` apart.
    #[inline(never)]
    pub fn of(path: &Stretch, [from, mut to]: [Place; 2], step: f64) -> Self {
        if to.gap > from.gap && to.along <= path.along(to.gap) {
            to.gap -= 1;
        }
        dispatch!(path.frame.level, simd => {
            let (simd, table) = (simd.native(), path.table.having(POINT));
            let (mut is_cut, mut has_slack) = (first_lanes(simd, 0), first_lanes(simd, 0));
            for row in (from.gap..to.gap + 1).step_by(simd.lanes()) {
                let length = table.load(simd, ALONG, row + 1) - table.load(simd, ALONG, row);
                let live = first_lanes(simd, to.gap + 1 - row);
                is_cut |= live & (length.simd_gt(step) | table.load(simd, PARTS, row).simd_gt(1.0));
                has_slack |= live & table.load(simd, SLACK, row).simd_gt(0.0);
            }
            Self { ends: [from, to], is_dense: !is_cut.any_true(), has_slack: has_slack.any_true() }
        })
    }
}

impl Stations {
    /// The rows that hold stations.
    pub fn rows(&self) -> std::ops::Range<usize> {
        1..self.table.len() - 1
    }

    #[inline(always)]
    pub fn gather<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        path: &Stretch,
        ends: [Place; 2],
        step: f64,
    ) -> Result<()> {
        let Gaps { ends: [from, to], is_dense, .. } = Gaps::of(path, ends, step);
        if is_dense {
            self.copy_nodes::<S, N>(simd, path, from, to)?;
            self.set_end::<N>(path, from, 1);
        } else {
            self.divide::<N>(path, [from, to], step)?;
        }
        let last = self.table.len() - 2;
        if is_dense || path.node_at(to).is_some() {
            self.set_end::<N>(path, to, last);
        }
        self.repeat_ends::<N>(path.frame);
        if to.along == path.start().along {
            // A section's first sample belongs at its very start, even if a whole span stays beside it.
            self.table.set(SAMPLE, last, -1.0);
        }
        Ok(())
    }

    #[inline(always)]
    fn copy_nodes<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        path: &Stretch,
        from: Place,
        to: Place,
    ) -> Result<()> {
        let nodes = from.gap + 1..to.gap + 1;
        self.table.reset(path.frame.path_columns() + 1);
        self.table.resize(nodes.len() + 4)?;
        let mut table = self.table.view_mut();
        for column in [ALONG, SAMPLE, SPREAD, SLACK].into_iter().chain(POINT..path.frame.path_columns()) {
            for row in nodes.clone().step_by(S::LANES) {
                table.store(column, row + 2 - nodes.start, path.table.load(simd, column, row));
            }
        }
        Ok(())
    }

    /// Puts stations at most a `step` apart, from one of the `ends` to the other. The last is never taken for a node.
    #[inline(never)]
    pub fn divide<const N: usize>(
        &mut self,
        path: &Stretch,
        [from, to]: [Place; 2],
        step: f64,
    ) -> Result<()> {
        self.table.reset(path.frame.path_columns() + 1);
        self.list(path, from, to, step)?;
        dispatch!(path.frame.level, simd => self.interpolate::<_, N>(simd.native(), path));
        Ok(())
    }

    fn list(&mut self, path: &Stretch, from: Place, to: Place, step: f64) -> Result<()> {
        self.places.clear();
        for gap in from.gap..=to.gap {
            let (start, end) = (path.along(gap), path.along(gap + 1));
            let (low, high) = (start.max(from.along), end.min(to.along));
            let parts =
                ((high - low) * (path.table.get(PARTS, gap) / (end - start)).max(1.0 / step) + 0.999) as i32;
            let parts = parts.clamp(1, 256);
            self.places.try_reserve(parts as usize + LANES + 1)?;
            let length = (high - low) / f64::from(parts);
            self.places.extend((0..parts).map(|part| Place { along: low + length * f64::from(part), gap }));
        }
        self.table.resize(self.places.len() + 3)?;
        self.places.resize((self.places.len() + 1).next_multiple_of(LANES), to);
        Ok(())
    }

    #[inline(always)]
    fn interpolate<S: Simd, const N: usize>(&mut self, simd: S, path: &Stretch) {
        // A copy of the path stays in registers, whatever is stored.
        let (table, frame, path) = (&mut self.table.view_mut(), path.frame, &{ *path });
        let (mut points, mut slopes) = ([splat(simd, 0.0); N], [splat(simd, 0.0); N]);
        for (places, row) in self.places.chunks_exact(S::LANES).zip((1..table.len() - 1).step_by(S::LANES)) {
            let gaps = path.gaps(std::array::from_fn(|lane| places[lane % S::LANES].gap));
            let along =
                load(simd, &std::array::from_fn::<_, LANES, _>(|lane| places[lane % S::LANES].along), 0);
            path.at_lanes(along, &gaps, &Vector::zeros(), [&mut points, &mut slopes]);
            let [start, end] = path.table.gather(simd, ALONG, &gaps);
            let is_node = along.simd_eq(start);
            table.store(ALONG, row, along);
            table.store(SAMPLE, row, is_node.select(path.gather(simd, SAMPLE, &gaps), splat(simd, -1.0)));
            table.store(SPREAD, row, path.gather(simd, SPREAD, &gaps));
            table.store(SLACK, row, path.gather(simd, SLACK, &gaps));
            for axis in 0..frame.width::<N>() {
                table.store(POINT + axis, row, points[axis]);
                table.store(frame.slope_column::<N>() + axis, row, slopes[axis]);
            }
            let (share, attributes) = ((along - start) / (end - start), frame.attribute_column());
            for column in frame.slope_column::<N>() + frame.width::<N>()..frame.path_columns() {
                let [first, next] = path.table.gather(simd, column, &gaps);
                let is_attribute = N == WIDE && (attributes..attributes + frame.attributes).contains(&column);
                table.store(column, row, if is_attribute { first + (next - first) * share } else { first });
            }
        }
    }

    /// Gives the first and last row what is read of a neighbour.
    #[inline(always)]
    fn repeat_ends<const N: usize>(&mut self, frame: &Frame) {
        let (last, table) = (self.rows().end - 1, &mut self.table.view_mut());
        let slopes = (frame.slope_column::<N>()..).take(if frame.polyline { frame.width::<N>() } else { 0 });
        let slacks = (0..frame.group_count::<N>()).map(|group| frame.slack_column(group));
        for column in [ALONG].into_iter().chain(slacks).chain(slopes) {
            table.set(column, 0, table.get(column, 1));
        }
        table.set(ALONG, last + 1, table.get(ALONG, last));
    }

    #[inline(never)]
    fn set_end<const N: usize>(&mut self, path: &Stretch, place: Place, row: usize) {
        let (table, frame) = (&mut self.table.view_mut(), path.frame);
        let (point, slope) = path.at::<N>(place);
        let share =
            (place.along - path.along(place.gap)) / (path.along(place.gap + 1) - path.along(place.gap));
        table.set(ALONG, row, place.along);
        table.set(SAMPLE, row, path.at_node(SAMPLE, place).unwrap_or(-1.0));
        table.set(SPREAD, row, path.at_node(SPREAD, place).unwrap_or(0.0));
        table.set(SLACK, row, path.table.get(SLACK, place.gap));
        for column in (frame.attribute_column()..frame.path_columns()).filter(|_| N == WIDE) {
            let [first, second] = [0, 1].map(|shift| path.table.get(column, place.gap + shift));
            let is_attribute = column < frame.attribute_column() + frame.attributes;
            table.set(column, row, if is_attribute { first + (second - first) * share } else { first });
        }
        table.set_vector(POINT, row, &point.as_slice()[..frame.width::<N>()]);
        table.set_vector(frame.slope_column::<N>(), row, &slope.as_slice()[..frame.width::<N>()]);
        if frame.polyline {
            let tangent = path.node_at(place).map_or(Vector::zeros(), |node| path.tangent(node));
            table.set_vector(frame.tangent_column::<N>(), row, &tangent.as_slice()[..frame.dimension]);
        }
    }
}
