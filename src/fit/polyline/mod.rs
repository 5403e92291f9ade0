//! The engine for polylines: knots from a rough guide, then refinement.
//!
//! Refinement can tangle where the polyline is wild at the scale of the tolerance. The fit then
//! starts again with those stretches rigid: there the curve is a close guide itself, with its
//! vertices rounded or kept, which holds by construction.

mod guide;
mod layout;

use super::descent::plain;
use super::refine::refine;
use super::shop::Shop;
use super::speed::{SPEED_RATIO, Speeds};
use super::{Draft, cannot_fit};
use crate::Result;
use crate::path::{Frame, Path, Stretch};
use crate::vector::{angle, dot, lerp, norm, scaled, sub, unit};

/// The speeds allowed. They reach further down than up, because a curve slows down to turn sharply.
pub(super) const SPEEDS: Speeds = Speeds { low: 0.19, high: 0.19 * SPEED_RATIO };

/// Tolerances of path on each side of a failure that the next attempt makes rigid. The last takes all.
const RIGID_REACH: [f64; 4] = [2.0, 8.0, 64.0, f64::INFINITY];

/// Control points a node beyond which refinement has lost its way: a rigid curve takes three.
const MOST_PER_NODE: usize = 12;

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
        plain::fit(&path, &mut draft)?;
        let trouble = refine(shop, &mut draft, MOST_PER_NODE * (path.section.last - path.section.first + 4))?;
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

/// Finds each section's end slopes. A pin or seam at which the polyline has a corner becomes one,
/// and an end's tangent that the polyline turns back from is dropped and counted. Unless `aim`, all are.
pub(super) fn settle_joints<const N: usize>(
    path: &mut Path,
    frame: &Frame,
    aim: bool,
    dropped: &mut usize,
) -> Result<Vec<EndSlopes<N>>> {
    let count = path.sections.len();
    let mut slopes = crate::spline::try_with_capacity(count)?;
    slopes.resize(count, [None; 2]);
    for before in 0..count {
        if !path.sections[before].smooth[1] {
            continue;
        }
        let after = (before + 1) % count;
        let (left, right) = (path.stretch(frame, before), path.stretch(frame, after));
        // Long segments show the direction themselves; short ones may be noise.
        let [near, far] =
            [0.0, JOINT_REACH].map(|reach| [end_slope::<N>(&left, 1, reach), end_slope(&right, 0, reach)]);
        let turn = |[a, b]: [[f64; N]; 2]| angle(frame.geometry(a), frame.geometry(b));
        let mean = lerp(far[0], far[1], 0.5);
        let slope = scaled(mean, 1.0 / norm(frame.geometry(mean)));
        let slope = with_tangent(frame, slope, right.tangent(right.section.first)).unwrap_or(slope);
        let smooth = aim
            && turn(near).min(turn(far)) <= frame.corner_angle
            && leads_on(&left, 1, slope)
            && leads_on(&right, 0, slope);
        (path.sections[before].smooth[1], path.sections[after].smooth[0]) = (smooth, smooth);
        if smooth {
            (slopes[before][1], slopes[after][0]) = (Some(slope), Some(slope));
        } else {
            // One tangent cannot serve both sides of a corner.
            [path.sections[before].last, path.sections[after].first]
                .into_iter()
                .for_each(|node| path.clear_tangent(frame, node));
        }
    }
    for (section, side) in (0..count).flat_map(|section| [(section, 0), (section, 1)]) {
        let stretch = path.stretch(frame, section);
        let node = [stretch.section.first, stretch.section.last][side];
        match with_tangent(frame, end_slope(&stretch, side, 0.0), stretch.tangent(node))
            .filter(|_| !stretch.section.smooth[side])
        {
            Some(slope) if aim && leads_on(&stretch, side, slope) => slopes[section][side] = Some(slope),
            Some(_) => {
                path.clear_tangent(frame, node);
                *dropped += 1;
            }
            None => {}
        }
    }
    Ok(slopes)
}

/// Whether a curve with this slope at the start (0) or end (1) can follow the polyline with no hairpin.
fn leads_on<const N: usize>(path: &Stretch, side: usize, slope: [f64; N]) -> bool {
    let headway =
        |reach: f64| dot(path.frame.geometry(slope), path.frame.geometry(end_slope::<N>(path, side, reach)));
    [0.5, 1.5, 4.0].into_iter().all(|reach| headway(reach) >= -f64::EPSILON.sqrt())
}

/// `slope` with the point's part of it replaced by a tangent, if one was given.
fn with_tangent<const N: usize>(frame: &Frame, mut slope: [f64; N], tangent: [f64; 3]) -> Option<[f64; N]> {
    slope[..frame.dimension::<N>()].copy_from_slice(&tangent[..frame.dimension::<N>()]);
    unit(tangent).map(|_| slope)
}

/// The slope of the chord over `reach` tolerances at a section's start (0) or end (1), but over no
/// more than a quarter of it. Where that has no length, the slope of the segment there.
fn end_slope<const N: usize>(path: &Stretch, side: usize, reach: f64) -> [f64; N] {
    let share = (reach * path.frame.tolerance / path.end().along).min(0.25);
    let [from, to] = [[0.0, share], [1.0 - share, 1.0]][side]
        .map(|share| path.at::<N>(path.between(path.start(), path.end(), share)));
    let length = norm(path.frame.geometry(sub(to.0, from.0)));
    if length > 0.01 * share * path.end().along {
        scaled(sub(to.0, from.0), 1.0 / length)
    } else {
        [from.1, to.1][side]
    }
}
