//! Finds the corners and straight sides of a pixel outline.
//!
//! Its pixels hide both: a side is a staircase, and a right angle is cut off. So each side is fitted with
//! a line, and a corner is put where two lines meet.
//!
//! In order: the outline is split into *sides*, each with its line; neighbouring sides give corners; and the outline
//! between two corners becomes *parts*, straight or curved. A *run* is a row of nodes exactly in line, with no stair.
//!
//! A *step* runs from one node to the next. Lengths are in *grains*. A grain is a pixel's diagonal, √2 shortest
//! steps: the width of the band that a straight's staircase fills.

use crate::Result;
use crate::geometry::douglas_peucker;
use crate::geometry::vector::{Vector, angle, angle_between, lerp, norm};
use crate::memory::{try_collect, try_push};
use crate::path::stretch::POINT;
use crate::path::{Place, Stretch};
use std::f64::consts::SQRT_2;

/// The sine of four times the angle by which a step may be off the lattice: rounded coordinates, but no curve.
const OFF_LATTICE: f64 = 0.01;

/// The share of a grain or of a step within which a corner is moved onto a node; and of the tolerance, by which it
/// keeps inside that.
const SNAP: f64 = 0.01;

/// Grains, or a share of the length, by which nodes may leave a line and still show no stair: only rounding.
const NO_STAIR: f64 = 1e-4;

/// Tolerances. The grain is capped at this, since the curve must follow any coarser stairs.
const COARSEST_GRAIN: f64 = 1.5;

/// Grains from its chord at which a side is split.
const OFF_CHORD: f64 = 1.05;

/// Grains from their fitted line within which two legs make one side.
const OFF_LINE: f64 = 0.6;

/// Grains from the line between its corners within which a part is straight.
const OFF_STRAIGHT: f64 = 0.75;

/// Grains at each end of a side that may belong to the corner. A side is at least twice as long.
const CORNER_REACH: f64 = 1.25;

/// Grains times radians. A corner's shorter side times its turn exceeds this, where a bend's legs give at most eight.
const KINK: f64 = 12.0;

/// Radians from which a turn is sharp. Two legs that meet so are not one side, unless one is a mere step. Two sides
/// that meet so make a corner sooner: at any length if they have no stair.
const SQUARE_TURN: f64 = 1.2;

/// Grains. A run with no stair that leaves a corner is a straight from this length on.
const SHORTEST_RUN: f64 = 8.0;

/// Tolerances that a corner or a side may lie from the polyline.
const CLEARANCE: f64 = 0.9;

/// Splits that may be lopsided before all must fall in the middle half, which bounds the work at n log n.
pub(super) const FREE_SPLITS: usize = 24;

/// Where two sides meet, and the place on the polyline that corresponds to it.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub point: Vector<3>,
    pub place: Place,
}

/// A stretch of the outline, which ends at a node, or at a corner in the gap after that.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub end: usize,
    pub corner: Option<Corner>,
    pub is_straight: bool,
}

/// The least-squares line along the nodes from one to another.
#[derive(Clone, Copy)]
struct Side {
    nodes: [usize; 2],
    centre: Vector<3>,
    direction: Vector<3>,
    length: f64,
    /// Whether it is a staircase, and not one straight run.
    has_stairs: bool,
}

struct Pixels<'a> {
    path: &'a Stretch<'a>,
    grain: f64,
}

/// A section's parts, the last of which ends it. Any but a pixel outline is one part. `furthest` gives the
/// node between two others that is furthest from their chord, and how far.
pub(super) fn parts(path: &Stretch, furthest: &dyn Fn(usize, usize) -> (usize, f64)) -> Result<Vec<Part>> {
    let (mut parts, mut start) = (Vec::new(), (path.section.first, None));
    let end = Part { end: path.section.last, corner: None, is_straight: false };
    let Some(pixels) = Pixels::of(path) else { return try_collect([end].into_iter()) };
    let sides = pixels.sides(furthest)?;
    let corners = sides.windows(2).filter_map(|pair| pixels.corner(&pair[0], &pair[1]));
    for part in
        corners.map(|(end, corner)| Part { end, corner: Some(corner), is_straight: false }).chain([end])
    {
        // A corner that would leave an empty part is skipped.
        if part.end > start.0 && (part.end < end.end || part.corner.is_none()) {
            pixels.add_parts(start, part, &mut parts)?;
            start = (part.end, part.corner);
        }
    }
    Ok(parts)
}

/// Whether the angle between two steps is no multiple of 45°.
fn is_off_lattice(a: Vector<3>, b: Vector<3>) -> bool {
    let square = a.dot(&b).powi(2) / (a.norm_squared() * b.norm_squared());
    // The squared sine of four times the angle.
    16.0 * square * (1.0 - square) * (2.0 * square - 1.0).powi(2) > OFF_LATTICE * OFF_LATTICE
}

impl<'a> Pixels<'a> {
    /// Any polyline whose steps lie at multiples of 45° to each other counts, a rectangle too. Not so with channels
    /// or an angle tolerance, which a moved corner would break.
    fn of(path: &'a Stretch<'a>) -> Option<Self> {
        let (this, mut shortest) = (Self { path, grain: 0.0 }, f64::INFINITY);
        let first = this.step(path.section.first);
        for gap in path.section.first..path.section.last {
            let (step, before) = (this.step(gap), this.step(gap.saturating_sub(1).max(path.section.first)));
            // Comparing with the first step catches a slow bend. Comparing with the one before catches a toolpath that
            // starts along z, to which every later step is perpendicular.
            if is_off_lattice(step, first) || is_off_lattice(step, before) {
                return None;
            }
            shortest = shortest.min(norm(step));
        }
        let grain = (SQRT_2 * shortest).min(COARSEST_GRAIN * path.frame.tolerance);
        (!path.frame.is_wide() && path.frame.angle_tolerance.is_none()).then_some(Self { path, grain })
    }

    fn point(&self, node: usize) -> Vector<3> {
        self.path.table.vector(POINT, self.path.frame.dimension, node)
    }

    fn step(&self, gap: usize) -> Vector<3> {
        self.point(gap + 1) - self.point(gap)
    }

    /// The sides that are long enough to have a direction, in order.
    fn sides(&self, furthest: &dyn Fn(usize, usize) -> (usize, f64)) -> Result<Vec<Side>> {
        let mut split = |start, end| {
            let (node, distance) = furthest(start, end);
            Ok((distance > OFF_CHORD * self.grain).then_some(node))
        };
        let (mut start, mut ends, mut sides) = (self.path.section.first, Vec::new(), Vec::new());
        douglas_peucker::simplify([start, self.path.section.last], FREE_SPLITS, &mut split, &mut ends)?;
        for (index, &end) in ends.iter().enumerate() {
            // Douglas and Peucker split a side that is parallel to the chord at any of its stairs, and split off
            // the step that cuts a corner. So two legs are merged again if one line still fits both.
            let is_one = |&next: &usize| {
                let [before, after] =
                    [[start, end], [end, next]].map(|[from, to]| self.point(to) - self.point(from));
                let is_step = norm(before).min(norm(after)) <= CORNER_REACH * self.grain;
                (is_step || angle_between(before, after) < SQUARE_TURN)
                    && self.side([start, next]).is_some_and(|side| self.keeps_to(&side))
            };
            if !ends.get(index + 1).is_some_and(is_one) {
                self.side([std::mem::replace(&mut start, end), end])
                    .map_or(Ok(()), |side| try_push(&mut sides, side))?;
            }
        }
        Ok(sides)
    }

    /// Regresses the points p of the segments between two nodes on their distance x along the chord, leaving out
    /// both ends: the direction is ∫px - ∫p ∫x / ∫1. `None` if nothing is left.
    fn side(&self, nodes: [usize; 2]) -> Option<Side> {
        let (origin, reach) = (self.point(nodes[0]), CORNER_REACH * self.grain);
        let length = norm(self.point(nodes[1]) - origin);
        let along = (self.point(nodes[1]) - origin) / length;
        let (mut weight, mut mean, mut moment, mut travel) =
            (0.0, Vector::<3>::zeros(), Vector::<3>::zeros(), Vector::zeros());
        for gap in nodes[0]..nodes[1] {
            let (step, middle) = (self.step(gap), self.point(gap) - origin + self.step(gap) * 0.5);
            if (reach..=length - reach).contains(&middle.dot(&along)) {
                (weight, travel) = (weight + norm(step), travel + step);
                mean += middle * norm(step);
                // A segment's own extent adds a twelfth of its square, as in the variance of a uniform distribution.
                moment += (middle * middle.dot(&along) + step * (step.dot(&along) / 12.0)) * norm(step);
            }
        }
        let direction = moment - mean * (mean.dot(&along) / weight);
        let has_stairs = norm(travel) < weight * (1.0 - NO_STAIR);
        (weight > 0.0 && direction.dot(&along) > 0.0 && length > self.path.frame.tolerance).then(|| Side {
            nodes,
            centre: origin + mean / weight,
            direction: direction / norm(direction),
            length,
            has_stairs,
        })
    }

    /// Whether a side's nodes keep to its line, but for those that may belong to a corner.
    fn keeps_to(&self, side: &Side) -> bool {
        let ends = side.nodes.map(|node| self.point(node));
        (side.nodes[0]..side.nodes[1]).map(|node| self.point(node)).all(|point| {
            norm((point - side.centre).cross(&side.direction)) <= OFF_LINE * self.grain
                || ends.iter().any(|end| norm(point - end) <= CORNER_REACH * self.grain)
        })
    }

    /// The corner between two sides if they make one, and the node at or before it.
    fn corner(&self, before: &Side, after: &Side) -> Option<(usize, Corner)> {
        let turn = angle(before.direction, after.direction);
        let is_square = !before.has_stairs && !after.has_stairs && turn > SQUARE_TURN;
        let (shorter, longer) = (before.length.min(after.length), before.length.max(after.length));
        // The legs of a bend are alike, while a thin line's tip has one short side. So at a sharp turn the shorter side
        // counts as half the longer, up to twice its own length.
        let length = if turn > SQUARE_TURN { (longer / 2.0).clamp(shorter, 2.0 * shorter) } else { shorter };
        let is_kink = turn * length > KINK * self.grain;
        let apart = norm(self.point(after.nodes[0]) - self.point(before.nodes[1]));
        let across = before.direction - after.direction * after.direction.dot(&before.direction);
        let crossing = before.centre
            + before.direction * ((after.centre - before.centre).dot(&across) / across.norm_squared());
        let is_corner = (is_square || is_kink) && turn > self.path.frame.corner_angle;
        if !(is_corner && apart <= 2.0 * CORNER_REACH * self.grain && crossing.sum().is_finite()) {
            return None;
        }
        self.corner_at(crossing, before, after)
    }

    /// The corner for the `crossing` of two sides' lines, if the polyline passes near that, and the node at or before it.
    /// It is a node that lies at the crossing; or else the crossing, pulled near the polyline and then near a vertex.
    fn corner_at(&self, crossing: Vector<3>, before: &Side, after: &Side) -> Option<(usize, Corner)> {
        let (path, reach) = (self.path, 2.0 * CORNER_REACH * self.grain);
        let near = [path.along(before.nodes[1]) - reach, path.along(after.nodes[0]) + reach];
        let [first, last] = near.map(|along| path.locate(along, after.nodes[0]).gap);
        let feet = (first.max(before.nodes[0])..=last.min(after.nodes[1] - 1)).map(|gap| {
            let step = self.step(gap);
            let share = ((crossing - self.point(gap)).dot(&step) / step.norm_squared()).clamp(0.0, 1.0);
            (norm(self.point(gap) + step * share - crossing), gap, share)
        });
        let (distance, gap, share) =
            feet.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|foot| foot.0 <= reach)?;
        let node = gap + usize::from(share > 1.0 - SNAP);
        if norm(self.point(node) - crossing) < SNAP * self.grain {
            return Some((node, Corner { point: self.point(node), place: path.place(node) }));
        }
        let along = path.along(gap) + share * (path.along(gap + 1) - path.along(gap));
        let place = if node > gap { path.place(node) } else { Place { along, gap } };
        // Pixels can cut more off a sharp tip than the tolerance lets us put back, so pull it to within `CLEARANCE` of them.
        let pull = (1.0 - CLEARANCE * path.frame.tolerance / distance).max(0.0);
        let point = lerp(crossing, self.point(gap) + self.step(gap) * share, pull);
        // Only a step of up to two pixels can hide a corner. A longer one shows that there is none, unless the corner
        // is within the tolerance of its vertex anyway.
        let vertex = self.point(gap + usize::from(share > 0.5));
        let excess = norm(point - vertex) / ((1.0 - SNAP) * path.frame.tolerance);
        let is_at_step = norm(self.step(gap)) <= SQRT_2 * self.grain || excess <= 1.0;
        // A corner stands for a vertex of the polyline, so it must be within the tolerance of one.
        let point = if excess > 1.0 { lerp(vertex, point, 1.0 / excess) } else { point };
        is_at_step.then_some((node, Corner { point, place }))
    }

    /// Adds the part from a node, with its corner if any, to the end of `part`: as one straight, or as a curve
    /// with the straights that leave its corners.
    fn add_parts(
        &self,
        (first, corner): (usize, Option<Corner>),
        part: Part,
        parts: &mut Vec<Part>,
    ) -> Result<()> {
        let ends = [(first, corner), (part.end, part.corner)]
            .map(|(node, corner)| corner.map_or(self.point(node), |corner| corner.point));
        let is_within = |node: usize, [from, to]: [Vector<3>; 2], limit: f64| {
            let share =
                ((self.point(node) - from).dot(&(to - from)) / (to - from).norm_squared()).clamp(0.0, 1.0);
            norm(lerp(from, to, share) - self.point(node)) <= limit
        };
        let limit = (OFF_STRAIGHT * self.grain).min(CLEARANCE * self.path.frame.tolerance);
        let has_corner = corner.is_some() || part.corner.is_some();
        if has_corner
            && (first + 1..part.end + usize::from(part.corner.is_some())).all(|node| {
                let is_at_corner =
                    ends.iter().any(|&end| norm(self.point(node) - end) <= CORNER_REACH * self.grain);
                is_within(
                    node,
                    ends,
                    if is_at_corner { CLEARANCE * self.path.frame.tolerance } else { limit },
                )
            })
        {
            return try_push(parts, Part { is_straight: true, ..part });
        }
        // The far end of the run that leaves a corner through these nodes, if it is `SHORTEST_RUN` long. `from` is
        // that node for the part's first corner, and `to` for its last, walking backwards.
        let run = |end: Vector<3>, nodes: &mut dyn Iterator<Item = usize>| {
            let (near, mut last) = (nodes.next()?, None);
            for node in
                nodes.take_while(|&node| is_within(near, [end, self.point(node)], NO_STAIR * self.grain))
            {
                last = Some(node);
            }
            last.or(Some(near)).filter(|&node| norm(self.point(node) - end) >= SHORTEST_RUN * self.grain)
        };
        let from = corner.and_then(|_| run(ends[0], &mut (first + 1..part.end)));
        // The run's direction comes from its first node, so that must not be the corner itself.
        let is_at_node = part.corner.is_some_and(|corner| corner.point == self.point(part.end));
        let to = part
            .corner
            .and_then(|_| {
                run(ends[1], &mut (from.unwrap_or(first) + 1..part.end + usize::from(!is_at_node)).rev())
            })
            .filter(|&to| to < part.end);
        // Up to three parts: a straight that ends at `from`, a curve that ends at `to`, and a straight to the corner.
        for (end, is_straight) in [(from, true), (to, false)] {
            end.map_or(Ok(()), |end| try_push(parts, Part { end, corner: None, is_straight }))?;
        }
        try_push(parts, Part { is_straight: to.is_some(), ..part })
    }
}
