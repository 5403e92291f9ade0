//! The polyline itself as a spline, with each vertex rounded: what holds by construction where fitting cannot.
//!
//! It is Schoenberg's variation-diminishing approximation (de Boor, *A Practical Guide to Splines*, chapter XI): each
//! control point lies on the polyline at the mean of its knots. A vertex gets as many knots as the degree, close
//! together, so the curve is straight between vertices. At one its derivative stays between the two segments' slopes,
//! where that of a least-squares fit overshoots however many knots it has.
//! An end with a prescribed slope gets a *lead*: a short segment with that slope.

use super::guide::SHARPEST_ROUNDED;
use crate::Result;
use crate::fit::ends::End;
use crate::fit::least_squares::knots::are_apart;
use crate::fit::spline::Spline;
use crate::geometry::vector::{Vector, angle_between, lerp, norm};
use crate::memory::try_with_capacity;
use crate::path::{Stretch, WIDE};

/// The share of the distance allowed that rounding a vertex may take, and that an end's lead may.
const ROOM: f64 = 0.25;

/// The share of its segment that a lead takes, at most. Even a lead that points straight back then makes the rest
/// only 2/15 faster.
const LONGEST_LEAD: f64 = 1.0 / 16.0;

/// A vertex of the polyline, or the end of a lead.
#[derive(Clone, Copy)]
struct Vertex<const N: usize> {
    along: f64,
    gap: usize,
    point: Vector<N>,
}

/// The spline of this `degree` from `first_knot` on. It is yet to be verified. `None` if a double cannot tell its
/// knots apart.
pub(in crate::fit) fn rounded<const N: usize>(
    path: &Stretch,
    degree: usize,
    first_knot: f64,
    ends: &[End<N>; 2],
) -> Result<Option<Spline<N>>> {
    let vertices = vertices(path, ends)?;
    let knot = |along: f64| first_knot + (along - vertices[0].along);
    let mut breaks = try_with_capacity(degree * vertices.len())?;
    breaks.push((first_knot, ends[0].place));
    for around in vertices.windows(3) {
        let step = knot_step(path, degree, around);
        let lengths = (0..degree).map(|index| around[1].along + step * (index as f64 - (degree / 2) as f64));
        breaks.extend(lengths.map(|along| (knot(along), path.locate(along, around[1].gap))));
    }
    breaks.push((knot(ends[1].place.along), ends[1].place));

    // Only a corner's knots may coincide.
    let mut runs = breaks.chunk_by(|a, b| !are_apart(a.0, b.0));
    if !runs.all(|run| run.len() == 1 || (run.len() == degree && run[0].0 == run[degree - 1].0)) {
        return Ok(None);
    }

    let (mut spline, mut segment) = (Spline::on_breaks(degree, &breaks, |_| Vector::zeros())?, 0);
    for (point, knots) in spline.points.iter_mut().zip(spline.knots[1..].windows(degree)) {
        let middle = knots[degree / 2];
        let mean = middle + knots.iter().map(|knot| knot - middle).sum::<f64>() / degree as f64;
        segment += vertices[segment + 1..vertices.len() - 1]
            .iter()
            .take_while(|next| knot(next.along) <= mean)
            .count();
        let (from, to) = (&vertices[segment], &vertices[segment + 1]);
        *point = lerp(from.point, to.point, (mean - knot(from.along)) / (knot(to.along) - knot(from.along)));
    }
    spline.impose(ends);
    Ok(Some(spline))
}

/// The path's nodes, with a lead beside each end that has a slope.
fn vertices<const N: usize>(path: &Stretch, ends: &[End<N>; 2]) -> Result<Vec<Vertex<N>>> {
    let (first, last) = (path.section.first, path.section.last);
    let node =
        |node: usize| Vertex { along: path.along(node), gap: node.min(last - 1), point: path.point(node) };
    let lead = |side: usize, gap: usize| {
        let slope = ends[side].derivatives[0]?;
        let length = (LONGEST_LEAD * (path.along(gap + 1) - path.along(gap)))
            .min(room(path, gap) / error_rate(path, [first, last][side], slope - path.slope(gap)));
        let length = [length, -length][side];
        Some(Vertex { along: ends[side].place.along + length, gap, point: ends[side].point + slope * length })
    };
    let mut vertices = try_with_capacity(last - first + 3)?;
    vertices.extend([node(first)].into_iter().chain(lead(0, first)).chain((first + 1..last).map(node)));
    vertices.extend(lead(1, last - 1).into_iter().chain([node(last)]));
    Ok(vertices)
}

/// How far the curve may be moved from a gap.
fn room(path: &Stretch, gap: usize) -> f64 {
    let slacks = (0..path.frame.group_count::<WIDE>())
        .map(|group| path.table.get(path.frame.slack_column(group), gap));
    ROOM * (path.frame.tolerance + slacks.fold(0.0, f64::min))
}

/// How fast an error grows beside a `node` if the slope is off by `miss`. A surface channel's error is
/// scaled by the surface's derivatives, and can exceed the plain norm.
fn error_rate<const N: usize>(path: &Stretch, node: usize, miss: Vector<N>) -> f64 {
    let attributes: Vector<{ 2 * WIDE }> =
        path.table.vector(path.frame.attribute_column(), path.frame.attributes, node);
    path.frame.errors(&miss, attributes.as_slice()).max().max(norm(miss))
}

/// The distance between the knots of the middle one of three vertices: 0 for a corner. The curve passes the vertex
/// by less than this times the change of slope.
fn knot_step<const N: usize>(path: &Stretch, degree: usize, around: &[Vertex<N>]) -> f64 {
    let (frame, lengths) = (path.frame, [0, 1].map(|from| around[from + 1].along - around[from].along));
    let [before, after] = [0, 1].map(|from| (around[from + 1].point - around[from].point) / lengths[from]);
    if angle_between(frame.geometry(before), frame.geometry(after)) > SHARPEST_ROUNDED.max(frame.corner_angle)
    {
        return 0.0;
    }
    let room = room(path, around[0].gap).min(room(path, around[1].gap));
    (lengths[0].min(lengths[1]) / degree as f64).min(room / error_rate(path, around[1].gap, after - before))
}
