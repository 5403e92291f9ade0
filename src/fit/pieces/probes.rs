//! The places at which a trial piece is measured against the path.

use super::trial::Trial;
use crate::geometry::lanes::*;
use crate::geometry::vector::Vector;
use crate::path::Stretch;
use crate::path::stretch::SLACK;

/// Where the probes lie, as shares of the stretch: near the peaks of an error of degree 5 or 6.
/// Twice as many would take a third longer and save no control points.
const SHARES: [f64; LANES] = [0.07, 0.19, 0.32, 0.44, 0.56, 0.68, 0.81, 0.93];

/// Dotted with the probes' residuals, this gives the coefficient of x⁵ in the least-squares polynomial
/// of degree 6, for x from -1 to 1. It is a row of the Vandermonde matrix's pseudo-inverse.
pub(super) const QUINTIC: [f64; LANES] =
    [-2.546277, 8.018758, -6.063403, -4.991722, 4.991722, 6.063403, -8.018758, 2.546277];

/// Probe spacings within which a probe moves onto a sample of a sparse stretch: over a half, so that none is missed.
const SNAP: f64 = 0.6;

/// Eight probes. Every vector is in each probe's own axes: along the path, then across it.
#[derive(Clone, Copy)]
pub(super) struct Probes<S: Simd, const D: usize> {
    /// From the piece's start to the probe, and to the path at the piece's end.
    pub target: [Lanes<S>; D],
    pub chord: [Lanes<S>; D],
    /// The unit tangents at the start and the end.
    pub leaving: [Lanes<S>; D],
    pub arriving: [Lanes<S>; D],
    /// The directions in which the end can tilt and move.
    pub normals: [[Lanes<S>; D]; 2],
    /// One over the distance allowed.
    pub strictness: Lanes<S>,
    pub shares: Lanes<S>,
}

impl<S: Simd, const D: usize> Probes<S, D> {
    /// The `directions` are the chord, the two end tangents and the end's normals.
    #[inline(always)]
    pub fn new(simd: S, path: &Stretch, trial: &Trial<D>, directions: &[Vector<D>; 5]) -> Self {
        let (shares, length) = (load(simd, &SHARES, 0), trial.to.along - trial.from.along);
        let mut along = shares * length + trial.from.along;
        let mut gaps = path.gaps_between(trial.from, trial.to, shares, along);
        let mut slack = path.gather(simd, SLACK, &gaps);
        if slack.simd_gt(0.0).any_true() {
            // In a sparse stretch it is the samples that bind, so a probe near one moves onto it.
            for side in 0..2 {
                let node =
                    load(simd, &gaps.to_array().map(|gap| path.along(path.samples_around(gap)[side])), 0);
                let snaps = slack.simd_gt(0.0) & (node - along).abs().simd_lt(SNAP * length / LANES as f64);
                let snaps = snaps & node.simd_gt(trial.from.along) & node.simd_le(trial.to.along);
                (along, slack) = (snaps.select(node, along), only(!snaps, slack));
            }
            let near = gaps.to_array();
            gaps = path.gaps(std::array::from_fn(|lane| path.locate(along[lane], near[lane]).gap));
        }
        let (mut target, mut slope) = ([along; D], [along; D]);
        path.at_lanes(along, &gaps, &trial.point, [&mut target, &mut slope]);
        let axes = local_axes(&slope);
        // The five directions in those axes, and last the probe itself.
        let mut local = [target; 6];
        for (axis, unit) in axes.iter().enumerate() {
            local[5][axis] = dot(&target, unit);
            for (local, direction) in local.iter_mut().zip(directions) {
                local[axis] = unit[0] * direction[0];
                for other in 1..D {
                    local[axis] += unit[other] * direction[other];
                }
            }
        }
        let [chord, leaving, arriving, first, second, target] = local;
        let (strictness, shares) =
            (1.0 / (slack + path.frame.tolerance), (along - trial.from.along) * (1.0 / length));
        Self { target, chord, leaving, arriving, normals: [first, second], strictness, shares }
    }
}

/// Orthonormal axes, the first of which is along each slope.
#[inline(always)]
fn local_axes<S: Simd, const D: usize>(slope: &[Lanes<S>; D]) -> [[Lanes<S>; D]; D] {
    let (inverse, mut axes) = (1.0 / dot(slope, slope).sqrt(), [*slope; D]);
    for value in &mut axes[0] {
        *value *= inverse;
    }
    let (x, y, z) = (axes[0][0], axes[0][1], axes[0][D - 1]);
    if D == 2 {
        (axes[1][0], axes[1][1]) = (-y, x);
    } else {
        // The other columns of the reflection that takes the z axis to the slope's line.
        let pole = z + splat(z.simd, 1.0).copysign(z);
        let factor = 1.0 / pole.abs();
        axes[1].copy_from_slice(&[1.0 - x * x * factor, -(x * y * factor), -(x * pole * factor)][..D]);
        axes[D - 1].copy_from_slice(&[-(x * y * factor), 1.0 - y * y * factor, -(y * pole * factor)][..D]);
    }
    axes
}
