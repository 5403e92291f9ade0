//! A few of a polyline's vertices that show its shape: where to start placing knots. Also its straight moves,
//! and the corners at which the fallback cuts it.

use super::pixels::{self, Corner, FREE_SPLITS};
use crate::Result;
use crate::geometry::douglas_peucker;
use crate::geometry::vector::{Vector, angle, angle_between, norm};
use crate::memory::{try_collect, try_push};
use crate::path::stretch::Section;
use crate::path::{Place, Stretch};

/// Tolerances within which the guide follows the polyline. Knots are added where that is not enough.
const ROUGH: f64 = 2.0;

/// Tolerances within which it does so where the guide itself must serve as the curve; rounding its vertices takes the rest.
const CLOSE: f64 = 0.45;

/// Tolerances. A straight run this long is a *move*, as in a toolpath, and stays straight. So is a polygon's side: a
/// shorter run whose neighbours are sides' length too, and meet it at corners.
const LONG_MOVE: f64 = 300.0;
const POLYGON_SIDE: f64 = 30.0;

/// A long run could be a facet of a smooth bend. It is a move if it is this many times longer than a neighbour.
const MOVE_RATIO: f64 = 4.0;

/// Tolerances times radians. It is a move too if its length times its turn exceeds this: a bend would miss it by a tolerance.
const MOVE_TURN: f64 = 8.0;

/// Tolerances by which a run may bend and count as straight.
const STRAIGHT: f64 = 0.02;

/// The weight of a squared distance that the polyline doubles back. A quarter would match the true error, but 1 keeps
/// folds in the guide: the descent cannot find its way into one that the first draft has cut off.
const DOUBLING_BACK: f64 = 1.0;

/// Tolerances times radians. A vertex whose shorter leg times its turn exceeds this is a kink, not part of a smooth
/// bend, where that product is at most eight times the guide's error of two tolerances. The rest is margin.
pub(super) const KINK: f64 = 40.0;

/// Radians. A curve cannot round a sharper vertex at a sane speed.
pub(super) const SHARPEST_ROUNDED: f64 = 2.3;

/// Tolerances. An end's slope agrees with the polyline's course over this length, but nearer vertices may lie behind it.
const END_CLEARANCE: f64 = 0.5;

/// A leg shorter than this share of both its stretch of path and the tolerance has no direction.
const LEAST_LEG: f64 = 1e-3;

/// A straight stretch of the guide, which ends at a node.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub end: usize,
    /// Whether the curve is to lie on it.
    pub rigid: bool,
    /// Whether it is a straight move of the polyline, which compact effort keeps too.
    pub is_move: bool,
    /// The corner of a pixel outline at which it ends, in place of its node.
    pub corner: Option<Corner>,
}

/// The guide's legs. Those that overlap a stretch in `trouble`, which is in order, are close and rigid. A pixel
/// outline's straights and corners are given up there, since they lie off the polyline and may be the cause.
pub(super) fn legs<const N: usize>(path: &Stretch, trouble: &[[f64; 2]]) -> Result<Vec<Leg>> {
    let (mut legs, mut start) = (Vec::new(), path.section.first);
    let straight = |end: usize| Leg { end, rigid: true, is_move: true, corner: None };
    let parts = pixels::parts(path, &|start, end| furthest::<N>(path, start, end))?;
    for (index, part) in parts.iter().enumerate() {
        let first = start;
        if part.is_straight && !is_troubled(path, trouble, [first, part.end]) {
            try_push(&mut legs, straight(part.end))?;
        } else {
            for [from, to] in moves::<N>(&path.part(first, part.end))? {
                simplify::<N>(path, start, from, trouble, &mut legs)?;
                try_push(&mut legs, straight(to))?;
                start = to;
            }
            simplify::<N>(path, start, part.end, trouble, &mut legs)?;
        }
        let (last, next) = (legs.len() - 1, parts.get(index + 1).map_or(part.end, |next| next.end));
        legs[last].corner = part.corner.filter(|_| !is_troubled(path, trouble, [first, next]));
        start = part.end;
    }
    Ok(legs)
}

/// Whether the path between two nodes overlaps a stretch in `trouble`.
fn is_troubled(path: &Stretch, trouble: &[[f64; 2]], [start, end]: [usize; 2]) -> bool {
    let next = trouble.partition_point(|stretch| stretch[1] < path.along(start));
    trouble.get(next).is_some_and(|stretch| stretch[0] <= path.along(end))
}

/// The first and last node of each straight move.
fn moves<const N: usize>(path: &Stretch) -> Result<Vec<[usize; 2]>> {
    let (frame, mut starts) = (path.frame, try_collect([path.section.first].into_iter())?);
    let (mut start, mut drift) = (path.section.first, 0.0);
    for gap in path.section.first + 1..path.section.last {
        // How far the path may have drifted from the line of the run's first gap.
        drift += norm(path.slope::<N>(gap) - path.slope(start)) * (path.along(gap + 1) - path.along(gap));
        if drift > STRAIGHT * frame.tolerance {
            starts.try_reserve(2)?;
            starts.push(gap);
            (start, drift) = (gap, 0.0);
        }
    }
    try_push(&mut starts, path.section.last)?;
    let length = |run: usize| (path.along(starts[run + 1]) - path.along(starts[run])) / frame.tolerance;
    let heading = |run: usize| frame.geometry(path.slope::<N>(starts[run]));
    let runs = starts.len() - 1;
    let beside = |run: usize| [run.wrapping_sub(1), run + 1].into_iter().filter(|&other| other < runs);
    let is_long_move = |run: usize| {
        let stands_out = |other: usize| {
            let to = run.max(other);
            let turn = norm(frame.geometry(path.slope::<N>(starts[to]) - path.slope(starts[to] - 1)));
            // The last run is whatever was left over, so its length says nothing.
            let is_left_over = other == to && other + 1 == runs;
            (length(run) > MOVE_RATIO * length(other) && !is_left_over) || turn * length(run) > MOVE_TURN
        };
        length(run) >= LONG_MOVE && (runs == 1 || beside(run).any(stands_out))
    };
    let is_side = |run: usize| {
        length(run) >= POLYGON_SIDE
            && beside(run).all(|other| {
                length(other) >= POLYGON_SIDE && angle(heading(run), heading(other)) > frame.corner_angle
            })
    };
    // With an angle tolerance, a run is no move if either end has a given tangent: it may need to bend to meet that.
    let is_free = |run: usize| {
        frame.angle_tolerance.is_none()
            || [run, run + 1].iter().all(|&end| path.tangent(starts[end]) == Vector::<3>::zeros())
    };
    let mut moves = Vec::new();
    for run in (0..runs).filter(|&run| (is_long_move(run) || is_side(run)) && is_free(run)) {
        moves.try_reserve(1)?;
        moves.push([starts[run], starts[run + 1]]);
    }
    Ok(moves)
}

/// The nodes at which a curve that follows the polyline vertex by vertex needs a corner, and then its last node.
/// No corner is put within `END_CLEARANCE` of an end and behind its prescribed slope: no curve could reach that at a
/// sane speed.
pub(in crate::fit) fn corners<const N: usize>(
    path: &Stretch,
    slopes: [Option<Vector<N>>; 2],
) -> Result<Vec<usize>> {
    let (frame, Section { first, last, .. }) = (path.frame, path.section);
    let (mut guide, heading) =
        (Vec::new(), |from: usize, to: usize| frame.geometry(path.point::<N>(to) - path.point::<N>(from)));
    try_push(&mut guide, first)?;
    douglas_peucker::simplify(
        [first, last],
        FREE_SPLITS,
        &mut |start, end| Ok(split::<N>(path, start, end, ROUGH)),
        &mut guide,
    )?;
    let is_kink = |node: usize| {
        let Ok(vertex) = guide.binary_search(&node) else { return false };
        let legs = [heading(guide[vertex - 1], node), heading(node, guide[vertex + 1])];
        let turn = angle_between(legs[0], legs[1]);
        turn > frame.corner_angle && turn * norm(legs[0]).min(norm(legs[1])) > KINK * frame.tolerance
    };
    let folds = |node: usize| {
        angle_between(heading(node - 1, node), heading(node, node + 1))
            > SHARPEST_ROUNDED.max(frame.corner_angle)
    };
    let parts = pixels::parts(path, &|start, end| furthest::<N>(path, start, end))?;
    let is_sharp = |node: usize| {
        // The guide may split at the other end of the step that cuts off a pixel outline's corner.
        // So where there is such a corner within one node, it alone decides.
        let near = &parts[parts.partition_point(|part| part.end + 1 < node)..];
        let mut corners =
            near.iter().take_while(|part| part.end <= node + 1).filter(|part| part.corner.is_some());
        if corners.clone().count() > 0 { corners.any(|part| part.end == node) } else { is_kink(node) }
    };
    let is_clear = |node: usize| {
        let lengths = [path.along(node) - path.along(first), path.along(last) - path.along(node)];
        let chords = [heading(first, node), heading(node, last)];
        let runs_back = |side: usize| {
            slopes[side]
                .is_some_and(|slope| angle_between(frame.geometry(slope), chords[side]) > SHARPEST_ROUNDED)
        };
        !(0..2).any(|side| lengths[side] <= END_CLEARANCE * frame.tolerance && runs_back(side))
    };
    try_collect(
        (first + 1..=last)
            .filter(|&node| node == last || ((folds(node) || is_sharp(node)) && is_clear(node))),
    )
}

/// Adds the legs from one node to another, by Douglas and Peucker's splitting, which lands on the real corners.
fn simplify<const N: usize>(
    path: &Stretch,
    mut start: usize,
    last: usize,
    trouble: &[[f64; 2]],
    legs: &mut Vec<Leg>,
) -> Result<()> {
    let is_rigid = |start: usize, end: usize| is_troubled(path, trouble, [start, end]);
    let mut split =
        |start, end| Ok(split::<N>(path, start, end, if is_rigid(start, end) { CLOSE } else { ROUGH }));
    let mut ends = Vec::new();
    douglas_peucker::simplify([start, last], FREE_SPLITS, &mut split, &mut ends)?;
    legs.try_reserve(ends.len())?;
    legs.extend(ends.into_iter().map(|end| Leg {
        end,
        rigid: is_rigid(std::mem::replace(&mut start, end), end),
        is_move: false,
        corner: None,
    }));
    Ok(())
}

/// The inner node at which to split a leg that strays by more than so many `tolerances`.
fn split<const N: usize>(path: &Stretch, start: usize, end: usize, tolerances: f64) -> Option<usize> {
    let (node, distance) = furthest::<N>(path, start, end);
    (distance > tolerances * path.frame.tolerance).then_some(node)
}

/// The inner node furthest from the segment between two others, and how far. Where the polyline doubles
/// back, its distance behind the furthest forward that it has been counts too, and if that is the greater part,
/// the node is the fold's tip.
fn furthest<const N: usize>(path: &Stretch, start: usize, end: usize) -> (usize, f64) {
    let (origin, mut worst) = (path.point::<N>(start), (start + 1, 0.0));
    let chord = path.point(end) - origin;
    let (square, mut furthest_forward) = (chord.norm_squared(), (start + 1, 0.0));
    // A leg must have a length, even where the polyline comes back to where it was.
    if norm(path.frame.geometry(chord))
        <= LEAST_LEG * (path.along(end) - path.along(start)).min(path.frame.tolerance)
    {
        let distance = |node: &usize| norm(path.point(*node) - origin);
        return (
            (start + 1..end).max_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(end),
            f64::INFINITY,
        );
    }
    let inverse = 1.0 / square;
    for node in start + 1..end {
        let offset = path.point(node) - origin;
        let share = offset.dot(&chord) * inverse;
        if share > furthest_forward.1 {
            furthest_forward = (node, share);
        }
        let residual = offset + chord * -share.clamp(0.0, 1.0);
        let (aside, back) = (
            residual.norm_squared(),
            DOUBLING_BACK * (furthest_forward.1 - share) * (furthest_forward.1 - share) * square,
        );
        if aside + back > worst.1 {
            worst = (if back > aside { furthest_forward.0 } else { node }, aside + back);
        }
    }
    (worst.0, worst.1.sqrt())
}

/// Where the polyline, going on from `from`, first comes opposite the point `share` of the way along a leg.
pub(super) fn place_opposite<const N: usize>(
    path: &Stretch,
    [start, end]: [usize; 2],
    from: Place,
    share: f64,
) -> Place {
    let origin = path.point::<N>(start);
    let chord = path.point(end) - origin;
    let level = |node: usize| (path.point(node) - origin).dot(&chord) / chord.norm_squared();
    let gap = (from.gap.max(start)..end).find(|&gap| level(gap + 1) >= share).unwrap_or(end - 1);
    let (behind, ahead) = (level(gap), level(gap + 1));
    let part = if behind < share && share < ahead {
        (share - behind) / (ahead - behind)
    } else {
        f64::from(behind < share)
    };
    path.locate(
        (path.along(gap) + part * (path.along(gap + 1) - path.along(gap)))
            .min(path.along(end))
            .max(from.along),
        gap,
    )
}
