//! The knots that all the curves share, and how they are moved and added to.

use crate::Result;
use crate::fit::knots::{are_apart, equidistributed, needs, repair_needs, smoothed};
use crate::memory::{try_collect, try_push};
use std::iter::repeat_n;
use std::ops::Range;

/// The error ratio to spread for. The margin below 1 spares most repairs.
const GOAL: f64 = 0.9;

/// Spans on each side of a failing one that share in its repair.
const NEIGHBOURS: usize = 4;

/// The round of repair from which a failing span is at least halved.
pub(super) const HALVING_ROUND: usize = 12;

/// One repair in so many must add a knot. The others may just move them.
const GROWTH_PERIOD: usize = 3;

/// The longer of two neighbouring spans over the shorter at C2, at most: the contract's 16, less room for rounding.
const SPAN_RATIO: f64 = 15.9;

/// Passes of grading. Each lets a span be 8 times longer than the last, and a double has 2,098 bits of range.
const GRADING_PASSES: usize = 700;

/// A knot that stays where it is, because some curve has an anchor there.
#[derive(Clone, Copy)]
pub(super) struct Fixed {
    pub t: f64,
    pub multiplicity: usize,
    /// The least number of spans from here to the next, for the control points that the anchors decide.
    pub fewest_spans: usize,
}

/// The rules that every knot vector of one fit keeps.
pub(super) struct Layout {
    pub degree: usize,
    /// Derivatives that agree at a pin or a smooth seam.
    pub smoothness: usize,
    /// In order, with both ends.
    pub fixed: Vec<Fixed>,
    /// Whether neighbouring spans must be of like length, and whether the first and last are neighbours.
    pub is_graded: bool,
    pub has_seam: bool,
}

impl Layout {
    /// The distinct knots to start from.
    pub fn first_breaks(&self) -> Result<Vec<f64>> {
        let breaks = try_collect(self.fixed.iter().map(|fixed| fixed.t))?;
        self.spread(&breaks, &try_collect(breaks[1..].iter().map(|_| 0.0))?)
    }

    /// The whole knot vector on these `breaks`.
    #[inline(never)]
    pub fn knots(&self, breaks: &[f64]) -> Result<Vec<f64>> {
        let mut fixed = self.fixed.iter().peekable();
        let mut times = |t: f64| fixed.next_if(|fixed| fixed.t == t).map_or(1, |fixed| fixed.multiplicity);
        try_collect(breaks.iter().flat_map(|&t| repeat_n(t, times(t))))
    }

    /// The spans from each fixed knot to the next, with the fewest that there may be.
    fn stretches(&self, breaks: &[f64]) -> impl Iterator<Item = (Range<usize>, usize)> {
        let place = |fixed: &Fixed| breaks.partition_point(|&t| t < fixed.t);
        self.fixed.windows(2).map(move |ends| (place(&ends[0])..place(&ends[1]), ends[0].fewest_spans))
    }

    /// The start of a stretch that has fewer spans than it needs, since rounding cannot tell more apart.
    pub fn crowded(&self, breaks: &[f64]) -> Option<f64> {
        self.stretches(breaks)
            .find(|(spans, fewest)| spans.len() < *fewest)
            .map(|(spans, _)| breaks[spans.start])
    }

    /// New breaks on which every span should have the same error, given the old spans' error `ratios`.
    #[inline(never)]
    pub fn spread(&self, breaks: &[f64], ratios: &[f64]) -> Result<Vec<f64>> {
        let mut spread = Vec::new();
        for (spans, fewest) in self.stretches(breaks) {
            let needs = smoothed(&needs(self.degree, &ratios[spans.clone()], GOAL)?)?;
            divide(&breaks[spans.start..=spans.end], &needs, fewest, &mut spread)?;
        }
        self.finish(spread)
    }

    /// The same around each span that fails, and nowhere else.
    pub fn repair(&self, breaks: &[f64], ratios: &[f64], round: usize) -> Result<Vec<f64>> {
        let (mut repaired, least) =
            (Vec::new(), 1.0 + (round as f64 / HALVING_ROUND as f64).powi(4).min(1.0));
        for (spans, _) in self.stretches(breaks) {
            let is_near_failure = |span: usize| {
                let near =
                    span.saturating_sub(NEIGHBOURS).max(spans.start)..spans.end.min(span + NEIGHBOURS + 1);
                ratios[near].iter().any(|&ratio| ratio > 1.0)
            };
            let mut first = spans.start;
            while first < spans.end {
                let end = (first..spans.end).find(|&span| !is_near_failure(span)).unwrap_or(spans.end);
                if end == first {
                    try_push(&mut repaired, breaks[first])?;
                } else {
                    let needs = repair_needs(self.degree, &ratios[first..end], GOAL, least)?;
                    let fewest = end - first + usize::from(round % GROWTH_PERIOD == GROWTH_PERIOD - 1);
                    divide(&breaks[first..=end], &needs, fewest, &mut repaired)?;
                }
                first = end.max(first + 1);
            }
        }
        self.finish(repaired)
    }

    /// Adds the last break, and any that grading needs.
    #[inline(never)]
    fn finish(&self, mut breaks: Vec<f64>) -> Result<Vec<f64>> {
        try_push(&mut breaks, self.fixed[self.fixed.len() - 1].t)?;
        for _ in 0..if self.is_graded { GRADING_PASSES } else { 0 } {
            let graded = self.graded(&breaks)?;
            if std::mem::replace(&mut breaks, graded).len() == breaks.len() {
                break;
            }
        }
        Ok(breaks)
    }

    /// Cuts each span that is too long for a neighbour, unless a corner lies between them.
    fn graded(&self, breaks: &[f64]) -> Result<Vec<f64>> {
        let (count, mut graded) = (breaks.len() - 1, Vec::new());
        let width = |span: usize| breaks[span % count + 1] - breaks[span % count];
        let is_smooth = |at: usize| match self.fixed.binary_search_by(|fixed| fixed.t.total_cmp(&breaks[at]))
        {
            _ if at.is_multiple_of(count) => self.has_seam,
            Ok(index) => self.fixed[index].multiplicity < self.degree,
            Err(_) => true,
        };
        for span in 0..count {
            try_push(&mut graded, breaks[span])?;
            let step = |at: usize, neighbour: usize| {
                (width(span) > SPAN_RATIO * width(neighbour) && is_smooth(at))
                    .then(|| 0.5 * width(span).min(SPAN_RATIO * width(neighbour)))
            };
            let cut = (step(span, span + count - 1).map(|step| breaks[span] + step))
                .or_else(|| step(span + 1, span + 1).map(|step| breaks[span + 1] - step));
            cut.map(|cut| try_push(&mut graded, cut)).transpose()?;
        }
        try_push(&mut graded, breaks[count])?;
        Ok(graded)
    }
}

/// Adds the first of `breaks`, and new ones before the last that share its spans' `needs` equally.
#[inline(never)]
fn divide(breaks: &[f64], needs: &[f64], fewest: usize, out: &mut Vec<f64>) -> Result<()> {
    try_push(out, breaks[0])?;
    for knot in equidistributed(breaks, needs, fewest)? {
        if are_apart(out[out.len() - 1], knot) && are_apart(knot, breaks[needs.len()]) {
            try_push(out, knot)?;
        }
    }
    Ok(())
}
