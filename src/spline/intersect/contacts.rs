//! Every place where a set of planar curves meets itself.

use super::arcs::{Arc, Tree, arcs};
use super::touches::{Cause, Touch, touches};
use crate::Result;
use crate::geometry::vector::{Vector, power_of_two_above};
use crate::memory::{try_collect, try_push};
use crate::spline::curve::Curve;
use crate::spline::nearest::ROUNDING;

/// The length between two arcs of a curve, in units of the largest coordinate, within which they are neighbours.
const JOINT: f64 = 4.0 * ROUNDING;

/// Bits of each coordinate that order the arcs, and of an arc's index: more arcs than any memory holds.
const CELL_BITS: u32 = 13;
const INDEX_BITS: u32 = 36;

/// A point that two curves, or two stretches of one, have in common to within rounding.
#[derive(Clone, Copy)]
pub(crate) struct Contact {
    pub curves: [usize; 2],
    pub parameters: [f64; 2],
}

/// An arc, and which curve it belongs to.
struct Member {
    arc: Arc,
    curve: usize,
    /// If that is a loop, the length of all its chords.
    lap: Option<f64>,
}

/// At least one contact for each place where the `curves`, each with its number, meet themselves or each
/// other. Two curves are compared only if one of them `is_new`.
pub(crate) fn contacts(curves: &[(usize, &Curve)], is_new: &[bool]) -> Result<Vec<Contact>> {
    let unit = power_of_two_above(curves.iter().map(|(_, curve)| curve.magnitude()).fold(0.0, f64::max));
    let mut members = Vec::new();
    for &(number, curve) in curves {
        let arcs = arcs(curve, unit)?;
        let lap = arcs.last().filter(|_| curve.seam.is_some()).map(|last| last.travelled + last.size());
        arcs.into_iter().try_for_each(|arc| try_push(&mut members, Member { arc, curve: number, lap }))?;
    }
    let members = by_place(&members)?;
    let (tree, mut found) = (Tree::new(members.iter().map(|member| &member.arc))?, Vec::new());
    for (index, member) in members.iter().enumerate().filter(|(_, member)| is_new[member.curve]) {
        for near in tree.near(&member.arc, 2.0 * ROUNDING) {
            if near > index || !is_new[members[near].curve] {
                add_contacts([member, members[near]], &mut found)?;
            }
        }
    }
    Ok(found)
}

/// The arcs along a Z-order curve, so that each run that the tree of boxes covers is compact.
fn by_place(members: &[Member]) -> Result<Vec<&Member>> {
    let starts = || members.iter().map(|member| member.arc.piece.start());
    let low = starts().fold(Vector::<2>::repeat(1.0), |low, start| low.inf(&start));
    let size = starts().map(|start| (start - low).max()).fold(f64::MIN_POSITIVE, f64::max);
    // A cell above an index, as the bits of a positive number: the library has one sort for those already.
    let key = |(start, index): (Vector<2>, u64)| {
        let [x, y] =
            [0, 1].map(|axis| ((start[axis] - low[axis]) / size * f64::from((1 << CELL_BITS) - 1)) as u64);
        let cell = (0..CELL_BITS)
            .fold(0, |cell, bit| cell | (x >> bit & 1) << (2 * bit) | (y >> bit & 1) << (2 * bit + 1));
        f64::from_bits(cell << INDEX_BITS | index)
    };
    let mut keys = try_collect(starts().zip(0..).map(key))?;
    keys.sort_unstable_by(f64::total_cmp);
    try_collect(keys.iter().map(|key| &members[(key.to_bits() % (1 << INDEX_BITS)) as usize]))
}

fn add_contacts(pair: [&Member; 2], found: &mut Vec<Contact>) -> Result<()> {
    let arcs = pair.map(|member| &member.arc);
    // Whether the curve goes straight on from each arc's end into the other.
    let leads_on = [0, 1].map(|from| {
        let between = arcs[1 - from].travelled - arcs[from].travelled - arcs[from].size();
        let round_the_seam = pair[from].lap.map_or(between, |lap| between + lap);
        pair[0].curve == pair[1].curve && between.abs().min(round_the_seam.abs()) <= JOINT
    });
    // Each turns through 45° at most, so together they then run one way.
    if leads_on.contains(&true) && arcs[0].chord().dot(&arcs[1].chord()) > 0.0 {
        return Ok(());
    }
    let is_joint = |touch: &Touch| match touch.cause {
        Cause::End { arc, end } => leads_on[if end == 1 { arc } else { 1 - arc }],
        _ => false,
    };
    for run in touches(arcs, ROUNDING)?.split(|touch| touch.distance > ROUNDING) {
        if let Some(touch) = run.get(run.len() / 2).filter(|_| !run.iter().any(is_joint)) {
            let parameters = [0, 1].map(|arc| arcs[arc].parameter(touch.at[arc]));
            try_push(found, Contact { curves: pair.map(|member| member.curve), parameters })?;
        }
    }
    Ok(())
}
