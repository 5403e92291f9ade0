//! Section 4 of Maas and Levermann: Lyche and Mørken's knot removal, first on the samples' polygon and
//! then on what is left of it, written as a cubic.

use super::douglas_peucker;
use super::draft::{Draft, Spline};
use super::least_squares::{solve, wrap};
use super::parameters::assign;
use super::removal::{Difference, MAX_ROUNDS, lightest_apart, without};
use super::samples::{Kind, Samples, steps_around};
use crate::geometry::segment::lerp;
use crate::geometry::vector::{angle_between, length};
use crate::memory::try_collect;
use crate::monitor::Monitor;
use crate::options::Parametrisation;
use crate::{Options, Result};
use std::f64::consts::SQRT_2;

/// The linear stage's share of the tolerance: the paper gives it half a pixel's diagonal, and the
/// cubic stage half a pixel's side.
const LINEAR_SHARE: f64 = SQRT_2 / (1.0 + SQRT_2);

/// The least product of a corner's turn, in radians, and its shorter side, in tolerances. The sides
/// of a polygon within the tolerance of a circle reach 8.
const SHARPNESS: f64 = 16.0;

/// Tolerances up to which a knot is worth trying. Its weight moves only the nearest control points,
/// and the approximation, which moves them all, often halves that error.
const WORTH_TRYING: f64 = 2.0;

pub(super) fn fit(samples: &Samples, options: &Options, monitor: &mut Monitor) -> Result<Draft> {
    let parameters =
        assign(samples, options.classic.parametrisation.or(Parametrisation::VariableSpeed), monitor)?;
    let corners =
        try_collect(corners(samples, options.corner_angle, monitor)?.iter().map(|&at| parameters[at]))?;
    let share = options.classic.linear_tolerance.map_or(LINEAR_SHARE, |linear| linear / options.tolerance);
    // A stage with no tolerance still removes what only rounding makes necessary.
    let [linear, cubic] =
        [share, 1.0 - share].map(|share| (share * samples.tolerance).max(samples.rounding / 4.0));

    // Section 4.1.
    let mut polygon = Spline::start(1, samples[0].point)?;
    for (sample, &parameter) in samples.iter().zip(&parameters).skip(1) {
        polygon.append(&[sample.point], parameter, false)?;
    }
    let (polygon, _) = reduce(polygon, samples.closed, &corners, linear, monitor)?;

    // Section 4.2.
    let mut spline = Spline::start(3, polygon.points[0])?;
    for (side, &end) in polygon.points.windows(2).zip(&polygon.knots[2..]) {
        spline.append(&[1.0, 2.0, 3.0].map(|third| lerp(side[0], side[1], third / 3.0)), end, false)?;
    }
    let (spline, seam) = reduce(spline, samples.closed, &corners, cubic, monitor)?;
    Ok(Draft { seam, ..Draft::new(spline, parameters) })
}

/// Section 4.3: the samples whose knots must stay. They are an open trace's ends, the marked corners,
/// and the sharp vertices of the polygon behind the variable-speed parameters.
fn corners(samples: &Samples, corner_angle: f64, monitor: &mut Monitor) -> Result<Vec<usize>> {
    let vertices = douglas_peucker::vertices(samples, monitor)?;
    let side = |index: usize| samples[vertices[index + 1]].point - samples[vertices[index]].point;
    let is_corner = |&vertex: &usize| match steps_around(vertex, vertices.len() - 1, samples.closed) {
        [Some(before), Some(after)] if samples[vertices[vertex]].kind != Kind::Corner => {
            let (turn, shorter) =
                (angle_between(side(before), side(after)), length(side(before)).min(length(side(after))));
            turn > corner_angle && turn * shorter > SHARPNESS * samples.tolerance
        }
        _ => true,
    };
    try_collect((0..vertices.len()).filter(is_corner).map(|vertex| vertices[vertex]))
}

/// Rank, remove, approximate, until no knot can go. Returns a clamped spline that is within
/// `tolerance` of the original at every parameter, and its continuity at a loop's seam.
fn reduce(
    original: Spline,
    closed: bool,
    corners: &[f64],
    tolerance: f64,
    monitor: &mut Monitor,
) -> Result<(Spline, usize)> {
    let original = if closed { periodic(original) } else { original };
    let (degree, is_corner) =
        (original.degree, |knot: f64| corners.binary_search_by(|at| at.total_cmp(&knot)).is_ok());
    let anchors = try_collect((0..original.points.len()).filter(|&index| {
        let (knots, next) = (&original.knots, (index + 1) % original.knots.len());
        is_corner(knots[next]) && knots.get(next + degree - 1) == Some(&knots[next])
    }))?;
    let mut spline = original.try_clone()?;
    let mut difference = Difference::new(&original, &spline, Difference::rows(&original, &spline)?)?;
    let mut kept = try_collect(spline.knots.iter().map(|&knot| is_corner(knot)))?;
    kept[0] = true;

    for _ in 0..MAX_ROUNDS {
        let mut removed = choose(&spline, difference.weights(&spline, |knot| !kept[knot])?, tolerance)?;
        // A loop keeps enough points to enclose something.
        removed.truncate(spline.points.len().saturating_sub(degree + 1 + usize::from(closed)));
        if removed.is_empty() {
            break;
        }
        // Where the approximation fails, the nearest removed knot comes back for good.
        while !removed.is_empty() {
            monitor.report(original.points.len().saturating_sub(spline.points.len()))?;
            let Some((trial, misses)) = approximate(&original, without(&spline.knots, &removed)?, &anchors)?
            else {
                removed.iter().for_each(|&knot| kept[knot] = true);
                break;
            };
            for (row, _) in
                difference.rows.iter().zip(&misses.errors).filter(|(_, miss)| length(**miss) > tolerance)
            {
                kept[nearest(&removed, row.first + degree as isize, spline.knots.len(), closed)] = true;
            }
            if removed.iter().all(|&knot| !kept[knot]) {
                (spline, difference, kept) = (trial, misses, without(&kept, &removed)?);
                break;
            }
            removed.retain(|&knot| !kept[knot]);
        }
    }
    let seam = degree.saturating_sub(spline.knots.partition_point(|&knot| knot == 0.0));
    Ok((clamped(spline)?, seam))
}

/// One round's knots: the most repeated first, since a corner left for later outlives its neighbours
/// and can no longer be rounded; then the lightest.
fn choose(spline: &Spline, mut weights: Vec<f64>, tolerance: f64) -> Result<Vec<usize>> {
    let limit = WORTH_TRYING * tolerance;
    for (knot, weight) in weights.iter_mut().enumerate() {
        let times =
            spline.knots[..=knot].iter().rev().take_while(|&&same| same == spline.knots[knot]).count();
        *weight = if *weight <= limit { *weight / limit - times as f64 } else { f64::INFINITY };
    }
    lightest_apart(&weights, 0.0, spline.degree as isize)
}

/// The spline on `knots` that is nearest to the original in Lyche and Mørken's discrete 2-norm and
/// shares its points at `anchors`, with its difference.
fn approximate(
    original: &Spline,
    knots: Vec<f64>,
    anchors: &[usize],
) -> Result<Option<(Spline, Difference)>> {
    let count = original.points.len() - (original.knots.len() - knots.len());
    let mut spline = Spline { knots, points: Vec::new(), ..*original };
    let rows = Difference::rows(original, &spline)?;
    let fixed = anchors
        .iter()
        .flat_map(|&anchor| rows[anchor].terms(count).map(move |(at, _)| (at, original.points[anchor])));
    let support = |index: isize| original.knot(index + original.degree as isize + 1) - original.knot(index);
    let observations =
        (0..).zip(&rows).zip(&original.points).map(|((index, &row), &point)| (row, point, support(index)));
    let Some(points) = solve(count, original.period.is_some(), fixed, observations)? else {
        return Ok(None);
    };
    spline.points = points;
    let difference = Difference::new(original, &spline, rows)?;
    Ok(Some((spline, difference)))
}

/// The one of the rising `knots` nearest to `index`, among `count` that may wrap.
fn nearest(knots: &[usize], index: isize, count: usize, closed: bool) -> usize {
    let index = wrap(index, count);
    let next = knots.partition_point(|&knot| knot < index) as isize;
    let [before, after] = [next - 1, next].map(|at| knots[wrap(at, knots.len())]);
    let apart =
        |knot: usize| knot.abs_diff(index).min(if closed { count - knot.abs_diff(index) } else { count });
    if apart(before) < apart(after) { before } else { after }
}

/// A clamped spline whose ends meet, as a periodic one with a corner there.
fn periodic(mut spline: Spline) -> Spline {
    spline.period = Some(spline.end());
    spline.points.remove(0);
    spline.knots.remove(0);
    spline.knots.truncate(spline.points.len());
    spline
}

fn clamped(spline: Spline) -> Result<Spline> {
    let Some(period) = spline.period else {
        return Ok(spline);
    };
    let ends = |knot: f64| std::iter::repeat_n(knot, spline.degree + 1);
    let inner = spline.knots.iter().copied().filter(|&knot| knot > 0.0);
    let knots = try_collect(ends(0.0).chain(inner).chain(ends(period)))?;
    let mut open = Spline { degree: spline.degree, knots, points: Vec::new(), period: None };
    // The last point is the first again. A corner's is copied, not blended, to keep its bits.
    let count = open.knots.len() - open.degree - 2;
    open.points = try_collect((0..=count).map(|index| {
        let row = spline.row(&open, (index % count) as isize);
        let whole = row.terms(spline.points.len()).find(|&(_, weight)| weight == 1.0);
        whole.map_or_else(|| spline.blend(&row), |(at, _)| spline.points[at])
    }))?;
    Ok(open)
}
