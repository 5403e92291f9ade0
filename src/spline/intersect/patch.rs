//! Stretches on which two curves stay together, and what kind of meeting each is.

use super::arcs::Arc;
use super::intersection::IntersectionKind;
use super::touches::{Cause, Touch, touches};
use crate::Result;
use crate::geometry::vector::length;
use crate::memory::try_push;

/// A place on each curve through which a patch leads to its neighbour: 2i for the start of arc i,
/// and 2i + 1 for anywhere on it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Gate([usize; 2]);

impl Gate {
    /// With a loop's end counted as its start, given the number of arcs in each curve that is one.
    pub fn wrapped(self, turns: [Option<usize>; 2]) -> Self {
        Self([0, 1].map(|curve| turns[curve].map_or(self.0[curve], |arcs| self.0[curve] % (2 * arcs))))
    }
}

/// A pair of close points.
#[derive(Clone, Copy)]
struct Pair {
    parameters: [f64; 2],
    /// Roughly the length of the first curve up to it.
    position: f64,
    /// The same of both curves together, rising along the patch.
    progress: f64,
}

/// A connected stretch on which the curves are within reach.
#[derive(Clone, Copy)]
pub(super) struct Patch {
    /// Whether the curves run opposite ways.
    pub opposed: bool,
    /// The lowest and highest position.
    extent: [f64; 2],
    /// The first and last place where an overlap can stop.
    joints: Option<[Pair; 2]>,
    /// The point that stands for the patch: the lowest by sine if parallel, else by distance.
    best: (Rank, [f64; 2]),
}

/// A sine (infinite unless parallel), then a distance.
type Rank = (f64, f64);

impl Patch {
    fn new(arcs: [&Arc; 2], touch: &Touch, opposed: bool) -> Self {
        let parameters = [0, 1].map(|arc| arcs[arc].parameter(touch.at[arc]));
        let [position, other] = [0, 1].map(|arc| arcs[arc].position(touch.at[arc]));
        let pair = Pair { parameters, position, progress: position + if opposed { -other } else { other } };
        let at_joint = matches!(touch.cause, Cause::End { arc, end } if arcs[arc].joints[end]);
        let rank = (touch.parallel_sine(arcs).unwrap_or(f64::INFINITY), touch.distance);
        Self {
            opposed,
            extent: [position; 2],
            joints: at_joint.then_some([pair; 2]),
            best: (rank, parameters),
        }
    }

    pub fn merge(self, other: Self) -> Self {
        let joints = match (self.joints, other.joints) {
            (Some([first, last]), Some([other_first, other_last])) => Some([
                if other_first.progress < first.progress { other_first } else { first },
                if other_last.progress > last.progress { other_last } else { last },
            ]),
            (one, another) => one.or(another),
        };
        Self {
            opposed: self.opposed,
            extent: [self.extent[0].min(other.extent[0]), self.extent[1].max(other.extent[1])],
            joints,
            best: if other.best.0 < self.best.0 { other.best } else { self.best },
        }
    }

    /// The parameters at the start and end, if this is an overlap longer than `least`.
    pub fn overlap(&self, least: f64) -> Option<[[f64; 2]; 2]> {
        let [first, last] = self.joints?;
        let length = last.position - first.position;
        (length > least && 2.0 * length >= self.extent[1] - self.extent[0])
            .then_some([first.parameters, last.parameters])
    }

    pub fn point(&self) -> (IntersectionKind, [f64; 2]) {
        let ((sine, _), parameters) = self.best;
        (if sine.is_finite() { IntersectionKind::Tangent } else { IntersectionKind::Crossing }, parameters)
    }
}

/// Adds the patches of two arcs, numbered `indices` in their curves, and each one's gates.
pub(super) fn add_patches(
    arcs: [&Arc; 2],
    indices: [usize; 2],
    reach: f64,
    patches: &mut Vec<Patch>,
    gates: &mut Vec<(Gate, usize)>,
) -> Result<()> {
    let [a, b] = arcs.map(Arc::chord);
    let opposed = a.dot(&b) < 0.0;
    for run in touches(arcs, reach)?.split(|touch| touch.distance > reach) {
        let Some(patch) = run.iter().map(|touch| Patch::new(arcs, touch, opposed)).reduce(Patch::merge)
        else {
            continue;
        };
        for touch in run {
            let Cause::End { arc, end } = touch.cause else { continue };
            let mut places = indices.map(|index| 2 * index + 1);
            places[arc] = 2 * (indices[arc] + end);
            try_push(gates, (Gate(places), patches.len()))?;
            // Where both curves turn a sharp corner together, only this leads on to the next arcs.
            for other_end in 0..2 {
                if length(arcs[arc].point(end as f64) - arcs[1 - arc].point(other_end as f64)) <= reach {
                    places[1 - arc] = 2 * (indices[1 - arc] + other_end);
                    try_push(gates, (Gate(places), patches.len()))?;
                }
            }
        }
        try_push(patches, patch)?;
    }
    Ok(())
}
