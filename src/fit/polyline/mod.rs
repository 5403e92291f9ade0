//! The engine for polylines: knots from a rough guide, then refinement.
//!
//! Refinement can tangle where the polyline is wild at the scale of the tolerance. The fit then
//! starts again with those stretches rigid: there the curve is a close guide itself, with its
//! vertices rounded or kept, which holds by construction.

mod guide;
mod layout;

use super::descent::Start;
use super::refine::refine;
use super::shop::Shop;
use super::speed::{SPEED_RATIO, Speeds};
use super::{Draft, cannot_fit};
use crate::Result;
use crate::trace::{Frame, Path, Stretch};
use crate::vector::{angle, lerp, norm, scaled, sub, unit};

/// The speeds allowed. They reach further down than up, because a curve slows down to turn sharply.
pub(super) const SPEEDS: Speeds = Speeds { low: 0.19, high: 0.19 * SPEED_RATIO };

/// Tolerances of path on each side of a failure that the next attempt makes rigid. The last takes all.
const RIGID_REACH: [f64; 4] = [2.0, 8.0, 64.0, f64::INFINITY];

/// Tolerances over which a polyline's direction is judged at a pin or seam: enough to see past pixel steps.
const JOINT_REACH: f64 = 12.0;

/// The derivative, if any, with which the curve must start and end a section.
pub(super) type EndSlopes<const N: usize> = [Option<[f64; N]>; 2];

pub(super) fn fit<const N: usize>(shop: &mut Shop<N>, slopes: EndSlopes<N>) -> Result<Draft<N>> {
    let (path, mut rigid) = (shop.path, Vec::<[f64; 2]>::new());
    let mut reaches = RIGID_REACH.into_iter();
    loop {
        let legs = guide::legs::<N>(&path, &rigid)?;
        let (mut draft, moves) = layout::lay_out(&path, &legs, slopes)?;
        let trouble = refine(shop, &mut draft, Start::Cold)?;
        let Some(&place) = trouble.first() else {
            layout::keep_only(&mut draft, &moves);
            return Ok(draft);
        };
        let reach = reaches.next().ok_or_else(|| cannot_fit(&path, place))? * path.frame.tolerance;
        rigid.try_reserve(trouble.len())?;
        rigid.extend(trouble.chunks_exact(2).map(|span| [span[0].along - reach, span[1].along + reach]));
        rigid.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        rigid.dedup_by(|next, kept| {
            let overlaps = next[0] <= kept[1];
            kept[1] = if overlaps { kept[1].max(next[1]) } else { kept[1] };
            overlaps
        });
    }
}

/// Finds each section's end slopes. A pin or seam at which the polyline has a corner becomes one.
pub(super) fn settle_joints<const N: usize>(path: &mut Path, frame: &Frame) -> Result<Vec<EndSlopes<N>>> {
    let count = path.sections.len();
    let mut slopes = crate::spline::try_with_capacity(count)?;
    slopes.extend((0..count).map(|section| {
        let path = path.stretch(frame, section);
        let ends = [(path.section.first, path.section.first), (path.section.last, path.section.last - 1)];
        ends.map(|(node, gap)| with_tangent(frame, path.slope(gap), path.tangent(node)))
    }));
    for before in 0..count {
        let after = (before + 1) % count;
        if !path.sections[before].smooth[1] {
            continue;
        }
        let (left, right) = (path.stretch(frame, before), path.stretch(frame, after));
        let near = [left.slope::<N>(left.section.last - 1), right.slope(right.section.first)];
        let far = [mean_slope(&left, false).unwrap_or(near[0]), mean_slope(&right, true).unwrap_or(near[1])];
        let turn = |[a, b]: [[f64; N]; 2]| angle(frame.geometry(a), frame.geometry(b));
        // Long segments show the direction themselves; short ones may be noise.
        let mean = lerp(far[0], far[1], 0.5);
        let speed = norm(frame.geometry(mean));
        let slope = (turn(near).min(turn(far)) <= frame.corner_angle && speed > SPEEDS.low)
            .then(|| scaled(mean, 1.0 / speed));
        let slope = slope
            .map(|slope| with_tangent(frame, slope, right.tangent(right.section.first)).unwrap_or(slope));
        (path.sections[before].smooth[1], path.sections[after].smooth[0]) =
            (slope.is_some(), slope.is_some());
        (slopes[before][1], slopes[after][0]) = (slope, slope);
        if slope.is_none() {
            // One tangent cannot serve both sides of a corner.
            path.clear_tangents(frame, [path.sections[before].last, path.sections[after].first]);
        }
    }
    Ok(slopes)
}

/// `slope` with the point's part of it replaced by a tangent, if one was given.
fn with_tangent<const N: usize>(frame: &Frame, mut slope: [f64; N], tangent: [f64; 3]) -> Option<[f64; N]> {
    slope[..frame.dimension::<N>()].copy_from_slice(&tangent[..frame.dimension::<N>()]);
    unit(tangent).map(|_| slope)
}

/// The slope of the chord over a section's first or last stretch.
fn mean_slope<const N: usize>(path: &Stretch, at_start: bool) -> Option<[f64; N]> {
    let share = (JOINT_REACH * path.frame.tolerance / path.end().along).min(0.25);
    let places = if at_start { [0.0, share] } else { [1.0 - share, 1.0] };
    let [from, to] = places.map(|share| path.at::<N>(path.between(path.start(), path.end(), share)).0);
    let length = norm(path.frame.geometry(sub(to, from)));
    (length > 0.0).then(|| scaled(sub(to, from), 1.0 / length))
}
