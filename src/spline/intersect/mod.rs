//! Intersections of two planar curves.
//!
//! Each pair of arcs that come close gives patches on which they stay within the tolerance. Patches
//! that share an arc's end are one contact, and a contact is one point or holds overlaps.

mod arcs;
pub(super) mod contacts;
pub(super) mod intersection;
mod patch;
mod touches;

use super::curve::Curve;
use super::nearest::ROUNDING;
use super::validate;
use crate::geometry::vector::power_of_two_above;
use crate::memory::{try_push, try_with_capacity};
use crate::{Error, ErrorKind, Result};
use arcs::{Tree, arcs};
use intersection::{Intersection, IntersectionKind};
use patch::Gate;

/// The least length of an overlap, in tolerances. Curves that cross at 15° stay together that long.
const LEAST_OVERLAP: f64 = 8.0;

/// A distance beyond any between points whose coordinates are below 1.
const EVERYWHERE: f64 = 4.0;

impl Curve {
    /// Where this planar curve and `other` come within `tolerance` of each other, in order along
    /// this one. A tolerance of 0 allows for rounding only.
    ///
    /// Each stretch on which they stay that close counts once. It is an overlap if at least half
    /// of it, and more than 8 tolerances, lies between two knots or ends of the curves, and then
    /// runs from the first of them to the last. An overlap is cut at a loop's seam and where one
    /// curve turns back.
    pub fn intersect(&self, other: &Curve, tolerance: f64) -> Result<Vec<Intersection>> {
        validate::planar(self, "an intersection")?;
        validate::planar(other, "an intersection")?;
        if !(tolerance >= 0.0 && tolerance.is_finite()) {
            let message = format_args!("the tolerance is {tolerance}; it must be finite and not negative");
            return Err(Error::new(ErrorKind::Tolerance, message));
        }
        let unit = power_of_two_above(self.magnitude().max(other.magnitude()));
        let reach = (tolerance / unit).clamp(ROUNDING, EVERYWHERE);
        let (first, second) = (arcs(self, unit)?, arcs(other, unit)?);
        let (tree, mut patches, mut gates) = (Tree::new(second.iter())?, Vec::new(), Vec::new());
        for (index, arc) in first.iter().enumerate() {
            for near in tree.near(arc, reach + ROUNDING) {
                patch::add_patches([arc, &second[near]], [index, near], reach, &mut patches, &mut gates)?;
            }
        }
        let runs = group(patches.len(), &gates, |gate, patch| (gate, patches[patch].opposed))?;
        let turns =
            [(self, &first), (other, &second)].map(|(curve, arcs)| curve.is_closed().then_some(arcs.len()));
        let contacts = group(patches.len(), &gates, |gate, _| gate.wrapped(turns))?;
        let mut order = try_with_capacity(patches.len())?;
        order.extend(0..patches.len());
        order.sort_unstable_by_key(|&patch| (contacts[patch], runs[patch], patch));

        let mut found = Vec::new();
        let mut add = |kind, parameters: [f64; 2], end_parameters| {
            let point = self.planar_point(parameters[0]).into();
            try_push(&mut found, Intersection { kind, point, parameters, end_parameters })
        };
        let merged =
            |members: &[usize]| members.iter().fold(patches[members[0]], |all, &at| all.merge(patches[at]));
        for contact in order.chunk_by(|&a, &b| contacts[a] == contacts[b]) {
            let each_run = contact.chunk_by(|&a, &b| runs[a] == runs[b]).map(merged);
            let mut overlaps = each_run.filter_map(|run| run.overlap(LEAST_OVERLAP * reach)).peekable();
            if overlaps.peek().is_none() {
                let (kind, parameters) = merged(contact).point();
                add(kind, parameters, parameters)?;
            }
            overlaps.try_for_each(|[start, end]| add(IntersectionKind::Overlap, start, end))?;
        }
        found.sort_unstable_by(|a, b| {
            a.parameters[0].total_cmp(&b.parameters[0]).then(a.parameters[1].total_cmp(&b.parameters[1]))
        });
        Ok(found)
    }
}

/// For each of `count` patches, the lowest one that a chain of gates with equal keys joins it to.
fn group<K: Ord>(
    count: usize,
    gates: &[(Gate, usize)],
    key: impl Fn(Gate, usize) -> K,
) -> Result<Vec<usize>> {
    let mut keyed = try_with_capacity(gates.len())?;
    keyed.extend(gates.iter().map(|&(gate, patch)| (key(gate, patch), patch)));
    keyed.sort_unstable();
    let mut parents = try_with_capacity(count)?;
    parents.extend(0..count);
    for pair in keyed.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        let [a, b] = [pair[0].1, pair[1].1].map(|mut patch| {
            while parents[patch] != patch {
                parents[patch] = parents[parents[patch]];
                patch = parents[patch];
            }
            patch
        });
        parents[a.max(b)] = a.min(b);
    }
    for patch in 0..count {
        parents[patch] = parents[parents[patch]];
    }
    Ok(parents)
}
