//! Franklin, "Tutorial on Curve Fitting for GIS": a Catmull-Rom spline (section 9) through samples
//! chosen in the manner of Douglas and Peucker (section 10).

use super::draft::{Draft, Spline};
use super::parameters::assign;
use super::samples::{Kind, Samples, steps_around};
use crate::Result;
use crate::geometry::bezier::Bezier;
use crate::geometry::douglas_peucker::furthest;
use crate::geometry::projection::{jet, project};
use crate::geometry::segment::lerp;
use crate::geometry::vector::Vector;
use crate::memory::{try_collect, try_push};
use crate::monitor::Monitor;
use crate::options::Parametrisation;
use std::iter::repeat_n;

pub(super) fn fit(samples: &Samples, monitor: &mut Monitor) -> Result<Draft> {
    let lengths = assign(samples, Parametrisation::Chord, monitor)?;
    // Step 1: the ends, and the samples a third and two thirds of the way.
    let thirds = [1.0, 2.0].map(|third| lengths.partition_point(|&at| at < samples.length * third / 3.0));
    let mut nodes =
        try_collect((0..samples.len()).filter(|index| samples.is_stop(*index) || thirds.contains(index)))?;

    // For each sample, its parameter within its piece; for each node, whether the piece from it holds.
    let mut shares = try_collect(repeat_n(0.0, samples.len()))?;
    let mut settled = try_collect(repeat_n(false, samples.len()))?;
    // Every pass but the last adds a node.
    loop {
        let mut splits = Vec::new();
        for piece in 0..nodes.len() - 1 {
            let (first, last) = (nodes[piece], nodes[piece + 1]);
            if std::mem::replace(&mut settled[first], true) {
                continue;
            }
            monitor.report(nodes.len())?;
            // Steps 2 and 3: the furthest sample becomes a node if it is beyond the tolerance.
            let (cubic, mut reached) = (cubic(samples, &nodes, piece).derivatives(), 0.0);
            let worst = furthest(first, last, |index| {
                let guess = (lengths[index] - lengths[first]) / (lengths[last] - lengths[first]);
                let (share, distance) =
                    project(&|u| jet(&cubic, u), samples[index].point, guess, [reached, 1.0]);
                (shares[index], reached) = (share, share);
                distance
            });
            if let Some((index, _)) = worst.filter(|&(_, distance)| distance > samples.tolerance) {
                try_push(&mut splits, (piece, index))?;
            }
        }
        if splits.is_empty() {
            return assemble(samples, &nodes, shares);
        }
        // Step 4. A new node also turns the tangents of the pieces on either side.
        let pieces = nodes.len() - 1;
        for &(piece, _) in &splits {
            for changed in [pieces - 1, 0, 1].map(|offset| (piece + offset) % pieces) {
                settled[nodes[changed]] = false;
            }
        }
        nodes.try_reserve(splits.len())?;
        nodes.extend(splits.iter().map(|&(_, index)| index));
        nodes.sort_unstable();
    }
}

/// The derivative at a node is half the chord between its neighbours. At an end or a corner it is
/// the piece's own chord.
fn cubic(samples: &Samples, nodes: &[usize], piece: usize) -> Bezier<Vector<3>> {
    let chord = |piece: usize| samples[nodes[piece + 1]].point - samples[nodes[piece]].point;
    let end = |node: usize| {
        let sample = &samples[nodes[node]];
        match steps_around(node, nodes.len() - 1, samples.closed) {
            [Some(before), Some(after)] if sample.kind != Kind::Corner => {
                [sample.point, (chord(before) + chord(after)) / 2.0]
            }
            _ => [sample.point, chord(piece)],
        }
    };
    Bezier::hermite(end(piece), end(piece + 1), 1.0)
}

fn assemble(samples: &Samples, nodes: &[usize], mut parameters: Vec<f64>) -> Result<Draft> {
    let mut spline = Spline::start(3, samples[0].point)?;
    let width = samples.length / (nodes.len() - 1) as f64;
    for piece in 0..nodes.len() - 1 {
        let (first, last, start, end) =
            (nodes[piece], nodes[piece + 1], spline.end(), width * (piece + 1) as f64);
        parameters[first + 1..last].iter_mut().for_each(|share| *share = lerp(start, end, *share));
        parameters[last] = end;
        spline.append(
            &cubic(samples, nodes, piece).points()[1..],
            end,
            samples[first].kind != Kind::Corner,
        )?;
    }
    Ok(Draft { seam: samples.c1_seam(), ..Draft::new(spline, parameters) })
}
