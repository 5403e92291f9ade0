//! Joins sections' drafts into a curve in the caller's units.

use super::Draft;
use crate::path::{Frame, WIDE};
use crate::spline::try_with_capacity;
use crate::{Curve, Result};
use std::ops::Range;

/// Control points in the curve that these drafts make.
pub(super) fn count<const N: usize>(drafts: &[Draft<N>], continuity: usize) -> usize {
    let shared = |draft: &Draft<N>| if draft.smooth[0] { 1 + continuity } else { 1 };
    drafts.iter().map(Draft::len).sum::<usize>() - drafts.iter().skip(1).map(shared).sum::<usize>()
}

/// A curve being put together, in working units.
pub(super) struct Assembly<const N: usize> {
    knots: Vec<f64>,
    points: Vec<[f64; N]>,
}

impl<const N: usize> Assembly<N> {
    /// An assembly that starts at `knot`, with room for `count` control points.
    pub fn new(knot: f64, count: usize) -> Result<Self> {
        let mut knots = try_with_capacity(count + 6)?;
        knots.extend([knot; 4]);
        Ok(Self { knots, points: try_with_capacity(count + 2)? })
    }

    /// The last knot.
    pub fn knot(&self) -> f64 {
        self.knots[self.knots.len() - 1]
    }

    /// Appends a draft's `spans`, which start at its start or at a double knot, and run to its end.
    pub fn append(&mut self, draft: &Draft<N>, spans: Range<usize>, continuity: usize) {
        let first = spans.start - 3;
        if self.points.is_empty() {
            self.points.push(if first == 0 { draft.controls[0].point } else { draft.joint(spans.start) });
        } else {
            // Where derivatives agree, the knot can be removed as often, and points go with it.
            let smoothness = if draft.smooth[0] { continuity } else { 0 };
            self.points.truncate(self.points.len() - smoothness);
            self.knots.extend(std::iter::repeat_n(self.knot(), 2 - smoothness));
            if smoothness == 2 {
                // The one point left of the three lies where the legs on both sides, carried on, meet.
                let (before, [here, next]) =
                    (self.knot() - self.knots[self.knots.len() - 2], [3, 4].map(|knot| draft.interval(knot)));
                let [p1, p2] = [1, 2].map(|index| draft.controls[index].point);
                self.points.push(crate::vector::lerp(p1, p2, -before / (here + next)));
                self.points.extend(draft.controls[2..].iter().map(|control| control.point));
                return self.append_knots(draft, spans);
            }
        }
        self.points.extend(draft.controls[first + 1..].iter().map(|control| control.point));
        self.append_knots(draft, spans);
    }

    fn append_knots(&mut self, draft: &Draft<N>, spans: Range<usize>) {
        for span in spans {
            self.knots.push(self.knot() + draft.interval(span));
        }
    }

    /// The curve and its channels. `ends` replace the first and last control point, to undo any rounding.
    pub fn finish(
        mut self,
        frame: &Frame,
        ends: [Option<[f64; WIDE]>; 2],
        seam: Option<usize>,
    ) -> Result<Curve> {
        self.knots.extend([self.knot(); 3]);
        self.knots.iter_mut().for_each(|knot| *knot /= frame.scales[0]);
        let mut curves = (0..frame.group_count::<N>()).map(|group| {
            let (axes, mut values) = (frame.group::<N>(group), Vec::new());
            values.try_reserve_exact(self.points.len() * axes.len())?;
            for (index, point) in self.points.iter().enumerate() {
                let end = [0, self.points.len() - 1]
                    .iter()
                    .position(|&end| end == index)
                    .and_then(|end| ends[end].as_ref());
                values.extend(
                    axes.clone().map(|axis| end.map_or(point[axis] / frame.scales[axis], |end| end[axis])),
                );
            }
            let curve = Curve::from_parts(3, axes.len(), crate::spline::try_copy(&self.knots)?, values);
            Ok(Curve { seam, ..curve })
        });
        let mut all: Vec<Curve> = curves.by_ref().collect::<Result<_>>()?;
        let curve = all.remove(0);
        Ok(Curve { channels: all, ..curve })
    }
}
