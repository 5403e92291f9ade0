//! Whether the polylines through planar samples meet near a point.

use super::member::Member;
use crate::geometry::segment::{distance_to_segment, lerp};
use crate::geometry::vector::{Vector, length, magnitude, padded};
use crate::held::Held;
use crate::samples::Rows;

type Point = Vector<2>;

/// Segments that are looked at on each side of a sample, at most.
const MOST_SEGMENTS: usize = 256;

/// Roundings (ε times the largest coordinate) within which two segments touch. Curves touch within fewer.
const TOUCH_ROUNDINGS: f64 = 256.0;

pub(super) struct Polyline<'a> {
    samples: &'a Held,
    is_closed: bool,
}

impl<'a> Polyline<'a> {
    pub fn of(member: &'a Member) -> Self {
        Self { samples: &member.samples, is_closed: member.options.closed }
    }

    /// Segment `index` starts at that sample. An open polyline's last has no length.
    #[inline(never)]
    pub fn segment(&self, index: usize) -> [Point; 2] {
        let next = if self.is_closed {
            (index + 1) % self.samples.count()
        } else {
            (index + 1).min(self.samples.count() - 1)
        };
        [index, next].map(|sample| padded(self.samples.point(sample)))
    }

    /// The segments with a length that lie after segment `index`, or before it, from the nearest on.
    fn beside(&self, index: usize, forwards: bool) -> impl Iterator<Item = usize> {
        let count = self.samples.count();
        let steps = if self.is_closed {
            count - 1
        } else if forwards {
            count - 1 - index
        } else {
            index
        };
        (1..=steps)
            .map(move |step| (if forwards { index + step } else { index + count - step }) % count)
            .filter(|&other| self.segment(other)[0] != self.segment(other)[1])
    }

    /// Segment `index`, its neighbours, and the run beyond them that stays within `reach` of `centre`.
    fn near(&self, index: usize, centre: Point, reach: f64) -> impl Iterator<Item = usize> {
        let run = move |forwards: bool| {
            let is_near = move |&(step, other): &(usize, usize)| {
                step == 0 || length(self.segment(other)[usize::from(!forwards)] - centre) <= reach
            };
            self.beside(index, forwards)
                .take(MOST_SEGMENTS)
                .enumerate()
                .take_while(is_near)
                .map(|(_, other)| other)
        };
        let [from, to] = self.segment(index);
        (from != to).then_some(index).into_iter().chain(run(true)).chain(run(false))
    }

    /// Whether this polyline and `other`, which may be the same, meet on the segments near these two `samples`:
    /// if `is_clipped`, only within `reach` of `centre`.
    pub fn meets(
        &self,
        other: &Self,
        samples: [usize; 2],
        centre: Point,
        reach: f64,
        is_clipped: bool,
    ) -> bool {
        let is_same = std::ptr::eq(self.samples, other.samples);
        self.near(samples[0], centre, reach).any(|own| {
            other.near(samples[1], centre, reach).any(|theirs| {
                let segments = [self.segment(own), other.segment(theirs)];
                let size =
                    segments.as_flattened().iter().map(|end| magnitude(end.as_slice())).fold(0.0, f64::max);
                let touch = TOUCH_ROUNDINGS * f64::EPSILON * size / reach;
                // In units of the reach, no square overflows.
                let [a, b] = segments.map(|ends| ends.map(|end| (end - centre) / reach));
                let leads = |from: usize, to: usize| is_same && self.beside(from, true).next() == Some(to);
                let clip = |ends: [Point; 2]| if is_clipped { within_unit_disc(ends) } else { Some(ends) };
                match (clip(a), clip(b)) {
                    _ if is_same && own == theirs => false,
                    _ if leads(own, theirs) => doubles_back(a, b, touch),
                    _ if leads(theirs, own) => doubles_back(b, a, touch),
                    (Some(a), Some(b)) => touches(a, b, touch),
                    _ => false,
                }
            })
        })
    }
}

#[inline(never)]
fn within_unit_disc([from, to]: [Point; 2]) -> Option<[Point; 2]> {
    let (chord, span) = (to - from, length(to - from));
    let (middle, offset) = (-from.dot(&chord) / (span * span), from.perp(&chord) / span);
    let half = (1.0 - offset * offset).sqrt() / span;
    let shares = [(middle - half).max(0.0), (middle + half).min(1.0)];
    (offset.abs() <= 1.0 && shares[0] <= shares[1]).then(|| shares.map(|share| lerp(from, to, share)))
}

/// Whether a segment runs back along the one that leads to it.
#[inline(never)]
fn doubles_back(first: [Point; 2], second: [Point; 2], touch: f64) -> bool {
    (first[1] - first[0]).dot(&(second[1] - second[0])) < 0.0
        && distance_to_segment(second[1], first[0], first[1])
            .min(distance_to_segment(first[0], second[0], second[1]))
            <= touch
}

fn touches(a: [Point; 2], b: [Point; 2], touch: f64) -> bool {
    let straddles = |ends: [Point; 2], [from, to]: [Point; 2]| {
        let sides = ends.map(|end| (to - from).perp(&(end - from)));
        sides[0] * sides[1] < 0.0
    };
    let ends_on = |ends: [Point; 2], [from, to]: [Point; 2]| {
        ends.iter().any(|&end| distance_to_segment(end, from, to) <= touch)
    };
    (straddles(a, b) && straddles(b, a)) || ends_on(a, b) || ends_on(b, a)
}
