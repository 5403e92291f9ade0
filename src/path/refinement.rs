//! Checks gaps against the true curve, and halves those whose interpolant misses it.
//!
//! A gap passes when one answer from the refiner, near its middle, agrees with the interpolant in
//! place and in slope, or two in place; that very interpolant then joins the path. Halving ends at a crease, which
//! becomes a corner; at a jump, which becomes a straight link; and where the refiner declines or
//! contradicts itself, with the error that is left.

use super::accuracy::NEGLIGIBLE;
use super::backlog::{Backlog, LENGTH};
use super::creases::{self, Break};
use super::fade::Fade;
use super::frame::{Frame, WIDE};
use super::hairpin;
use super::interpolant::Interpolant;
use super::refiner::Caller;
use super::sections::Path;
use super::stencil::{Halving, Stencil};
use super::truth::Truth;
use super::vertex;
use crate::Result;
use crate::geometry::vector::{Vector, magnitude, norm};

type Vertex = vertex::Vertex<WIDE>;

/// Tolerances of miss with which a gap passes.
const PASSING_MISS: f64 = 1.0 / 32.0;

/// The error in a gap, in misses at most. It is reached when a jump in curvature lies at one end; on
/// a smooth path the miss is the largest error.
const MISS_FACTOR: f64 = 3.0;

/// Roundings (ε times the coordinates or the length so far) below which a gap is not halved: either
/// half must still be able to carry a few knots.
const LEAST_GAP_ROUNDINGS: f64 = 1024.0;

/// Halvings of one gap between samples, at most: in depth, and in all.
const MOST_DEPTH: u8 = 64;
const MOST_HALVINGS: usize = 1 << 16;

/// Halvings that a part with no answer counts for, so that a refiner which answers at random is soon given up.
const UNANSWERED_COST: usize = 512;

/// The same for a part that is halved no further though it misses.
const DOUBT_COST: usize = 32;

/// Halvings in a row that fail to halve the miss, after which the refiner is tested for noise.
const STALLS: u8 = 2;

/// Tolerances from the true curve beyond which a sample is left out, and not held.
const STRAY: f64 = 0.5;

/// Samples that must be found exact in a row before others are trusted again.
const EXACT_RUN: usize = 8;

/// What became of a gap's test.
enum Outcome {
    /// With each group's miss.
    Passed(Vector<WIDE>),
    Halved,
    Unanswered,
}

#[derive(Default)]
pub(super) struct Refinement {
    stencil: Stencil,
    truth: Truth,
    /// The path's last node less the truth there; `None` if the refiner has not seen it.
    offset: Option<Vector<WIDE>>,
    /// How many more samples must be checked because one was off the curve.
    pub suspicion: usize,
    pub strays: usize,
}

impl Refinement {
    /// Starts a section at `start`, and returns the path's node there. Unless it `goes_on` from the last, nothing lies behind.
    pub fn open(
        &mut self,
        frame: &Frame,
        caller: &mut Caller,
        mut start: Vertex,
        goes_on: bool,
    ) -> Result<Vertex> {
        if !goes_on || self.stencil.is_empty() {
            let truth = self.truth.at_sample(frame, caller, (&start, f64::INFINITY), true)?;
            self.offset = Some(start.values - truth.values);
            self.stencil.start_at(truth)?;
        }
        start.slope = self.stencil.last().slope;
        Ok(start)
    }

    /// Notes that the path has gone on without it.
    pub fn skip(&mut self) {
        self.stencil.clear();
        self.offset = None;
    }

    /// Adds the backlog's `gap` to the path. Unless it `must_ask`, an interpolant that the samples vouch for will do.
    /// Returns whether it asked.
    pub fn add_gap(
        &mut self,
        (frame, caller, path): (&Frame, &mut Caller, &mut Path),
        backlog: &Backlog,
        gap: usize,
        [must_ask, is_last]: [bool; 2],
    ) -> Result<bool> {
        self.check_start(frame, path, backlog, gap)?;
        let beyond = self.stencil.load(frame, backlog, gap)?;
        let mut interpolant = self.stencil.interpolant(frame);
        let is_sure = interpolant.is_known && interpolant.bounds.max() <= NEGLIGIBLE * frame.tolerance;
        if is_sure && !must_ask && !is_last && self.suspicion == 0 {
            path.add_interpolant(frame, self.stencil.ends(), &interpolant, |_| ())?;
            self.offset = None;
            return self.stencil.step().map(|()| false);
        }
        let (given, before) =
            (self.stencil.ends()[1].values, self.stencil.ends().map(|end| [end.values, end.slope]));
        let Some(fade) = self.verify_ends(frame, caller, is_last)? else { return Ok(true) };
        let (mut halvings, mut is_stale) =
            (0, self.stencil.ends().map(|end| [end.values, end.slope]) != before);
        while self.stencil.pending() > beyond {
            if self.stencil.estimate_slopes(frame, path, &fade) | is_stale {
                interpolant = self.stencil.interpolant(frame);
            }
            is_stale = true;
            let outcome = if halvings < MOST_HALVINGS {
                self.test(frame, caller, &interpolant, path.length())?
            } else {
                Outcome::Unanswered
            };
            let end = (is_last && self.stencil.pending() == beyond + 1).then_some(given);
            match outcome {
                Outcome::Halved => halvings += 1,
                Outcome::Passed(misses) => {
                    halvings += if misses.max() > PASSING_MISS * frame.tolerance { DOUBT_COST } else { 0 };
                    self.add_next(frame, path, &mut interpolant, Some(misses), (&fade, end))?
                }
                Outcome::Unanswered => {
                    halvings += UNANSWERED_COST;
                    self.add_next(frame, path, &mut interpolant, None, (&fade, end))?
                }
            }
        }
        self.offset = Some(fade.offsets[1]);
        Ok(true)
    }

    /// Goes back to a section's first sample if its first `gap` shows that the answer for it was a leap.
    fn check_start(&mut self, frame: &Frame, path: &mut Path, backlog: &Backlog, gap: usize) -> Result<()> {
        let is_leap = |offset| Truth::is_leap(frame, offset, backlog.table.get(LENGTH, gap));
        if gap == 0 && self.offset.is_some_and(is_leap) {
            let start = backlog.vertex(frame, gap);
            path.set_last_slope(frame, start.slope);
            self.offset = Some(Vector::zeros());
            self.stencil.start_at(start)?;
        }
        Ok(())
    }

    /// Moves the ends of a gap between samples onto the truth. `None` if that shows the second to lie
    /// behind the first, so that it is left out.
    fn verify_ends(&mut self, frame: &Frame, caller: &mut Caller, is_last: bool) -> Result<Option<Fade>> {
        let [from, given] = self.stencil.ends();
        let step = norm(frame.geometry(given.values - from.values));
        if self.offset.is_none() {
            let from = self.stencil.last_mut();
            let values = self.truth.at_sample(frame, caller, (from, step), false)?.values;
            self.offset = Some(std::mem::replace(&mut from.values, values) - values);
        }
        let [from, given] = self.stencil.ends();
        let mut to = self.truth.at_sample(frame, caller, (given, step), is_last)?;
        let offset = frame.errors(&(given.values - to.values), to.attributes()).max();
        self.suspicion =
            if offset > NEGLIGIBLE * frame.tolerance { EXACT_RUN } else { self.suspicion.saturating_sub(1) };
        let chord = frame.geometry(to.values - from.values);
        if !is_last && [from, &to].iter().all(|end| chord.dot(&frame.geometry(end.slope)) <= 0.0) {
            (self.strays, self.suspicion) = (self.strays + 1, EXACT_RUN);
            return Ok(None);
        }
        let turn = frame.errors(&(given.slope - to.slope), to.attributes()).max();
        let is_as_given = (offset + turn * norm(chord)) <= NEGLIGIBLE * NEGLIGIBLE * frame.tolerance
            && given.is_exact == to.is_exact;
        if is_as_given || chord == Vector::<3>::zeros() {
            to = *given;
        } else if !is_last && to.spread + offset > STRAY * frame.tolerance {
            self.strays += usize::from(offset > NEGLIGIBLE * frame.tolerance);
        } else if !is_last {
            to.spread += offset;
        }
        let offsets = [
            self.offset.unwrap_or_default(),
            if is_last { given.values - to.values } else { Vector::zeros() },
        ];
        let fade = Fade::new([from.values, to.values].map(|end| frame.geometry(end)), offsets);
        self.truth.keep_to(frame, [from, &to]);
        *self.stencil.next_mut() = to;
        Ok(Some(fade))
    }

    /// Asks for a vertex inside the next gap, at this length `along` the whole path, and halves the gap there if it misses.
    fn test(
        &mut self,
        frame: &Frame,
        caller: &mut Caller,
        interpolant: &Interpolant<WIDE>,
        along: f64,
    ) -> Result<Outcome> {
        let (ends, Halving { parent_miss, stalls, depth }) = (self.stencil.ends(), self.stencil.halving());
        let length = ends[0].length_to(frame, ends[1]);
        let rounding = f64::EPSILON * (along + magnitude(frame.geometry(ends[0].values).as_slice()));
        let passing = PASSING_MISS * frame.tolerance;
        let Some((truth, misses)) = self.truth.within(frame, caller, ends, interpolant, passing)? else {
            return Ok(Outcome::Unanswered);
        };
        let miss = misses.max();
        let is_fine = miss <= passing && creases::is_pinned_down(frame, ends, self.stencil.beside(), depth);
        let is_shortest =
            length <= (LEAST_GAP_ROUNDINGS * rounding).max(creases::SHORTEST_GAP * frame.tolerance);
        if is_fine || is_shortest || depth == MOST_DEPTH {
            return Ok(Outcome::Passed(misses));
        }
        let stalls = if 2.0 * miss > parent_miss { stalls + 1 } else { 0 };
        if miss > passing && (stalls >= STALLS || self.truth.is_noisy) {
            if self.truth.is_noise(frame, caller, (&truth, interpolant), [length, miss])? {
                return Ok(Outcome::Passed(misses));
            }
            if self.truth.distrusts_tangents {
                self.stencil.doubt_slopes();
            }
        }
        self.stencil.halve(truth, Halving { parent_miss: miss, stalls, depth: depth + 1 })?;
        Ok(Outcome::Halved)
    }

    /// Adds the next gap to the path, with its `misses` if they were measured. At a section's `end` its
    /// last node has those very values.
    fn add_next(
        &mut self,
        frame: &Frame,
        path: &mut Path,
        interpolant: &mut Interpolant<WIDE>,
        misses: Option<Vector<WIDE>>,
        (fade, end): (&Fade, Option<Vector<WIDE>>),
    ) -> Result<()> {
        let (ends, Halving { depth, parent_miss, .. }) = (self.stencil.ends(), self.stencil.halving());
        let found = creases::classify(frame, ends, self.stencil.beside(), depth, misses.is_some());
        if found == Break::Backwards && end.is_none() {
            self.stencil.drop_next();
            return Ok(());
        }
        match misses {
            Some(misses) => interpolant.set_measured(misses, misses * MISS_FACTOR),
            None if found != Break::None || !interpolant.has_context() || depth > 0 => {
                interpolant.errors = interpolant.errors.inf(&Vector::repeat(parent_miss));
                interpolant.is_known = false;
            }
            None => {}
        }
        interpolant.bounds += fade.errors(frame, ends);
        if found != Break::None && hairpin::is_needed(frame, ends) {
            interpolant.bounds.add_scalar_mut(hairpin::ERROR * frame.tolerance);
        }
        let place = |vertex: &mut Vertex| match end.filter(|_| vertex.values == ends[1].values) {
            Some(values) => vertex.values = values,
            None => fade.place(frame, vertex),
        };
        if found == Break::None {
            path.add_interpolant(frame, ends, interpolant, place)?;
            return self.stencil.step();
        }
        let ([mut from, mut to], slacks) = (ends.map(|end| *end), path.slacks(frame, ends, interpolant)?);
        [&mut from, &mut to].into_iter().for_each(place);
        let chord = frame.geometry(to.values - from.values);
        let (length, headway) = (norm(chord), |end: &Vertex| chord.dot(&frame.geometry(end.slope)));
        if hairpin::is_needed(frame, [&from, &to]) {
            hairpin::add(path, frame, [&from, &to], &slacks)?;
        } else if found != Break::Crease {
            path.add_link(frame, &to, [false; 2], &slacks)?;
        } else if headway(&to) > 0.0 && (path.growing().first + 1 == path.len() || headway(&from) <= 0.0) {
            // The corner is the gap's start, since the section starts there or the gap runs along the far side.
            from.slope = to.slope;
            path.turn(frame, &from)?;
            path.add_cubic(frame, &to, [length, 1.0], &slacks)?;
        } else {
            let mut corner = from;
            (corner.values, corner.sample, corner.spread) = (to.values, to.sample, to.spread);
            path.add_cubic(frame, &corner, [length, 1.0], &slacks)?;
            path.turn(frame, &to)?;
        }
        self.stencil.clear();
        self.stencil.step()
    }
}
