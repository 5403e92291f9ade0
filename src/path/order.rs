//! Puts a sample that steps back along the path in its place.
//!
//! A step back and a true fold have the same points. Only tangents tell them apart: at a fold they
//! turn round, and across a step back they do not.

use super::frame::Frame;
use super::nodes::{Kind, Nodes, SAMPLE, Sample, TANGENT};
use crate::Result;
use crate::geometry::vector::{Vector, norm, unit};
use crate::memory::try_push;

/// Gaps that a sample may step back over. Earlier ones may already have been searched for corners.
pub(super) const LONGEST_STEP_BACK: usize = 6;

/// The cosine, of 45°, within which tangents and chords agree.
const AGREEMENT: f64 = std::f64::consts::FRAC_1_SQRT_2;

/// Tolerances within which a sample that steps back repeats an earlier node.
const REPEAT_RADIUS: f64 = 0.25;

/// A point stands if, for the same change of its channels, it moves less than this share of what it does along its gap.
const STANDING: f64 = 1e-3;

#[derive(Default)]
pub(super) struct Order {
    /// Whether samples beyond the trace's ends may be left out, as a refiner allows.
    pub may_drop: bool,
    pub dropped: usize,
    pub moved: usize,
    /// Samples that went back to an earlier one, and that one.
    pub repeats: Vec<[usize; 2]>,
    /// The node of the latest sample, if that stepped back.
    pub latest: Option<usize>,
}

impl Order {
    pub fn new(may_drop: bool) -> Self {
        Self { may_drop, ..Self::default() }
    }

    /// Puts the sample with this `number` among the nodes if it steps back, and tells whether it does.
    pub fn place(
        &mut self,
        nodes: &mut Nodes,
        frame: &Frame,
        sample: &Sample,
        number: usize,
    ) -> Result<bool> {
        let Some(gap) = gap_behind(nodes, frame, sample) else { return Ok(false) };
        let offsets = [gap, gap + 1].map(|node| (node, nodes.offset(frame, node, sample)));
        self.latest = match offsets.into_iter().find(|(_, offset)| *offset <= REPEAT_RADIUS * frame.tolerance)
        {
            Some((node, offset)) => {
                nodes.widen(node, offset);
                if frame.keeps_parameters {
                    try_push(&mut self.repeats, [number, nodes.table.get(SAMPLE, node) as usize])?;
                }
                Some(node)
            }
            None if offsets.iter().any(|&(node, _)| stands_at(nodes, frame, sample, [gap, node])) => {
                return Ok(false);
            }
            None => {
                nodes.insert(gap + 1, sample, number)?;
                Some(gap + 1)
            }
        };
        self.moved += 1;
        Ok(true)
    }

    /// Prepares for a last node where `node` is. The nodes beyond go if they may; else the path turns back.
    pub fn end_at(&mut self, nodes: &mut Nodes, node: usize) -> Result<()> {
        self.moved -= 1;
        self.repeats.pop_if(|[_, earlier]| *earlier as f64 == nodes.table.get(SAMPLE, node));
        if self.may_drop && node > 0 {
            self.dropped += nodes.len() - node - 1;
            nodes.table.resize(node)?;
        }
        Ok(())
    }
}

/// The gap that `sample` steps back into, if it does.
fn gap_behind(nodes: &Nodes, frame: &Frame, sample: &Sample) -> Option<usize> {
    let (last, point) = (nodes.len() - 1, frame.geometry(sample.values));
    let tangent = unit(frame.geometry(sample.tangent)).filter(|_| !frame.polyline && last > 0)?;
    if (point - nodes.point(last)).dot(&(nodes.point(last) - nodes.point(last - 1))) >= 0.0 {
        return None;
    }
    let gaps = (last.saturating_sub(LONGEST_STEP_BACK)..last).rev();
    for gap in gaps.take_while(|gap| nodes.kind(gap + 1) == Kind::Plain) {
        let (from, to) = (nodes.given(TANGENT, gap)?, nodes.given(TANGENT, gap + 1)?);
        let (chord, offset) = (nodes.point(gap + 1) - nodes.point(gap), point - nodes.point(gap));
        if !(norm(chord) > REPEAT_RADIUS * frame.tolerance
            && agree(from, to)
            && agree(tangent, to)
            && runs_along(chord, to))
        {
            return None;
        }
        let share = offset.dot(&chord) / chord.norm_squared();
        // Twice the bulge of an arc that turns as the tangents do.
        let room = frame.tolerance + norm(chord) * norm(to - from) / 4.0;
        if share >= 0.0 || norm(offset) <= REPEAT_RADIUS * frame.tolerance {
            return (norm(offset - chord * share) <= room).then_some(gap);
        }
    }
    None
}

/// Whether `sample` has the point of a `node` of this `gap` but other channels, which leaves it no room in the gap.
fn stands_at(nodes: &Nodes, frame: &Frame, sample: &Sample, [gap, node]: [usize; 2]) -> bool {
    let pace = |node: usize, to: &Sample| {
        norm(frame.geometry(to.values) - nodes.point(node)) / nodes.offset(frame, node, to)
    };
    pace(node, sample) < STANDING * pace(gap, &nodes.sample(gap + 1))
}

/// Whether the second of only two nodes lies before the first, as the `next` sample shows.
pub(super) fn starts_backwards(nodes: &Nodes, frame: &Frame, next: &Sample) -> bool {
    let (first, second) = (nodes.point(1) - nodes.point(0), frame.geometry(next.values) - nodes.point(1));
    let tangents = [nodes.given(TANGENT, 0), nodes.given(TANGENT, 1), unit(frame.geometry(next.tangent))];
    let [Some(a), Some(b), Some(c)] = tangents else { return false };
    agree(a, b) && agree(b, c) && first.dot(&b) * second.dot(&b) < 0.0 && runs_along(second, b)
}

fn agree(a: Vector<3>, b: Vector<3>) -> bool {
    a.dot(&b) > AGREEMENT
}

/// Whether a chord lies along a unit tangent, whichever way that points.
fn runs_along(chord: Vector<3>, tangent: Vector<3>) -> bool {
    chord.dot(&tangent).abs() > AGREEMENT * norm(chord)
}
