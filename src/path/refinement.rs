//! Checks gaps against the true curve, and halves those whose interpolant misses it.
//!
//! A gap passes when one answer from the refiner, near its middle, agrees with the interpolant in
//! place and in slope. The answer then joins the path either way. Halving ends at a crease, which
//! becomes a corner; at a jump, which becomes a straight link; and where the refiner declines or
//! contradicts itself, with the error that is left.

use super::accuracy::NEGLIGIBLE;
use super::creases::{self, Break};
use super::frame::{Frame, WIDE};
use super::interpolant::Interpolant;
use super::outline::Outline;
use super::refiner::Caller;
use super::sections::Path;
use super::slopes::{self, Neighbours};
use super::vertex;
use crate::Result;
use crate::geometry::vector::{Vector, magnitude, norm};
use crate::memory::try_push;

type Vertex = vertex::Vertex<WIDE>;

/// Samples on each side of a gap that its stencil may draw on.
pub(super) const STENCIL_REACH: usize = 8;

/// Tolerances of miss with which a gap passes.
const PASSING_MISS: f64 = 1.0 / 32.0;

/// The error in a gap's halves, in misses at most. It is reached when a jump in curvature lies at
/// one end; on a smooth path the halves' error is a thousandth of the miss.
const MISS_FACTOR: f64 = 2.0;

/// Shares of a gap at which to ask, until there is an answer. The first is off the middle, where a
/// symmetric feature would hide.
const SHARES: [f64; 3] = [0.47, 0.7, 0.27];

/// An answer nearer than this share to an end has not found the gap's middle.
const END_SHARE: f64 = 0.02;

/// Roundings (ε times the coordinates or the length so far) below which a gap is not halved.
const LEAST_GAP_ROUNDINGS: f64 = 256.0;

/// Halvings of one gap between samples, at most: in depth, and in all.
const MOST_DEPTH: u8 = 64;
const MOST_HALVINGS: usize = 1 << 16;

/// Halvings in a row that fail to halve the miss, after which the refiner is tested for noise.
const STALLS: u8 = 2;

/// The share of a gap between two answers in that test. A smooth curve's part in their disagreement is its cube.
const NOISE_STEP: f64 = 1.0 / 256.0;

/// A miss within this many times that disagreement is noise.
const NOISE_FACTOR: f64 = 8.0;

/// Tolerances from the true curve beyond which a sample is left out, and not held.
const STRAY: f64 = 0.5;

/// Samples that must be found exact in a row before others are trusted again.
const EXACT_RUN: usize = 8;

/// A vertex ahead, and what is known of the gap that ends at it.
#[derive(Clone, Copy)]
struct Pending {
    vertex: Vertex,
    /// Each group's error, once the gap has passed.
    errors: Option<Vector<WIDE>>,
    /// The miss of the gap that it was halved from, how often halving has stalled, and how deep it is.
    parent_miss: f64,
    stalls: u8,
    depth: u8,
}

#[derive(Default)]
pub(super) struct Refinement {
    /// The true vertices up to the path's last node, with no corner among them.
    behind: Vec<Vertex>,
    /// Those still to be added, the next one last.
    ahead: Vec<Pending>,
    /// Whether the last of `behind` is the refiner's, and the path's last node less that.
    is_verified: bool,
    offset: Vector<WIDE>,
    /// How many more samples must be checked because one was off the curve.
    pub suspicion: usize,
    distrusts_tangents: bool,
    is_noisy: bool,
    pub strays: usize,
}

/// The ends of a gap between samples, and how far each is from the truth. A node that the curve must
/// pass through stays where it was given, and the path fades from it onto the truth.
struct Fade {
    ends: [Vector<3>; 2],
    offsets: [Vector<WIDE>; 2],
}

impl Fade {
    /// The offset at a true vertex, and its slope.
    fn at(&self, frame: &Frame, vertex: &Vertex) -> [Vector<WIDE>; 2] {
        let chord = self.ends[1] - self.ends[0];
        let share = ((frame.geometry(vertex.values) - self.ends[0]).dot(&chord) / chord.norm_squared())
            .clamp(0.0, 1.0);
        let (weight, change) = (share * share * (3.0 - 2.0 * share), self.offsets[1] - self.offsets[0]);
        [
            self.offsets[0] * (1.0 - weight) + self.offsets[1] * weight,
            change * (6.0 * share * (1.0 - share) / norm(chord)),
        ]
    }

    fn place(&self, frame: &Frame, mut vertex: Vertex) -> Vertex {
        if self.offsets != [Vector::<WIDE>::zeros(); 2] {
            let [offset, slope] = self.at(frame, &vertex);
            vertex.values += offset;
            vertex.slope = frame.at_unit_speed(vertex.slope + slope).unwrap_or(vertex.slope);
        }
        vertex
    }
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
        if !goes_on || self.behind.is_empty() {
            let truth = self.truth_at(frame, caller, &start, true)?;
            (self.offset, self.is_verified) = (start.values - truth.values, true);
            self.behind.clear();
            try_push(&mut self.behind, truth)?;
        }
        start.slope = self.behind[self.behind.len() - 1].slope;
        Ok(start)
    }

    /// Notes that the path has gone on without it.
    pub fn skip(&mut self) {
        self.behind.clear();
        (self.offset, self.is_verified) = (Vector::zeros(), false);
    }

    fn ask(&self, frame: &Frame, caller: &mut Caller, guess: &Vertex) -> Result<Option<Vertex>> {
        let Some(mut truth) = caller.ask(frame, guess)? else { return Ok(None) };
        if self.distrusts_tangents {
            (truth.slope, truth.is_exact) = (guess.slope, [false; 2]);
        }
        truth.follow_surfaces(frame);
        Ok(Some(truth))
    }

    /// The true vertex for a sample, or the sample if there is no answer. At a section's end the
    /// refiner may give the tangent of a corner's other side.
    fn truth_at(&self, frame: &Frame, caller: &mut Caller, sample: &Vertex, is_end: bool) -> Result<Vertex> {
        let Some(mut truth) = self.ask(frame, caller, sample)? else { return Ok(*sample) };
        let turns = norm(frame.geometry(truth.slope - sample.slope)) > frame.corner_angle;
        if sample.is_exact[0] && !self.distrusts_tangents && (!truth.is_exact[0] || (is_end && turns)) {
            (truth.slope, truth.is_exact) = (sample.slope, sample.is_exact);
        }
        Ok(truth)
    }

    /// Adds the outline's `gap` to the path. Unless it `must_ask`, an interpolant that the samples vouch for will do.
    /// Returns whether it asked.
    pub fn add_gap(
        &mut self,
        (frame, caller, path): (&Frame, &mut Caller, &mut Path),
        outline: &Outline,
        gap: usize,
        [must_ask, is_last]: [bool; 2],
    ) -> Result<bool> {
        if self.behind.is_empty() {
            (gap.saturating_sub(STENCIL_REACH)..=gap)
                .try_for_each(|node| try_push(&mut self.behind, outline.vertex(frame, node)))?;
        }
        self.ahead.clear();
        for node in (gap + 1..outline.len().min(gap + 2 + STENCIL_REACH / 2)).rev() {
            let vertex = outline.vertex(frame, node);
            try_push(
                &mut self.ahead,
                Pending { vertex, errors: None, parent_miss: f64::INFINITY, stalls: 0, depth: 0 },
            )?;
        }
        let (beyond, interpolant) = (self.ahead.len() - 1, self.interpolant(frame));
        let is_sure = interpolant.is_known && interpolant.bounds.max() <= NEGLIGIBLE * frame.tolerance;
        if is_sure && !must_ask && !is_last && self.suspicion == 0 {
            path.add_interpolant(frame, self.ends(), &interpolant, |vertex| vertex)?;
            (self.offset, self.is_verified) = (Vector::zeros(), false);
            return self.step().map(|()| false);
        }
        let Some(fade) = self.verify_ends(frame, caller, is_last)? else { return Ok(true) };
        let given = outline.vertex::<WIDE>(frame, gap + 1);
        let mut halvings = 0;
        while self.ahead.len() > beyond {
            self.estimate_slopes(frame, path, &fade)?;
            let mut interpolant = self.interpolant(frame);
            let along = path.table.get(super::stretch::ALONG, path.len() - 1);
            if self.next().errors.is_none()
                && halvings < MOST_HALVINGS
                && self.halve(frame, caller, &interpolant, along)?
            {
                halvings += 1;
                continue;
            }
            let end = (is_last && self.ahead.len() == beyond + 1).then_some(given.values);
            self.add_next(frame, path, &mut interpolant, &fade, end)?;
        }
        self.offset = fade.offsets[1];
        Ok(true)
    }

    fn next(&self) -> &Pending {
        &self.ahead[self.ahead.len() - 1]
    }

    fn ends(&self) -> [&Vertex; 2] {
        [&self.behind[self.behind.len() - 1], &self.next().vertex]
    }

    /// The vertices before (0) and after (1) the next gap, nearest first.
    fn beyond(&self, side: usize, rank: usize) -> Option<&Vertex> {
        match side {
            0 => self.behind.iter().rev().nth(1 + rank),
            _ => self.ahead.iter().rev().nth(1 + rank).map(|pending| &pending.vertex),
        }
    }

    fn interpolant(&self, frame: &Frame) -> Interpolant<WIDE> {
        Interpolant::new(frame, self.ends(), |side, rank| self.beyond(side, rank))
    }

    /// Moves on by one vertex.
    fn step(&mut self) -> Result<()> {
        if self.behind.len() >= 4 * STENCIL_REACH {
            self.behind.drain(..3 * STENCIL_REACH);
        }
        self.ahead.pop().map_or(Ok(()), |pending| try_push(&mut self.behind, pending.vertex))
    }

    /// Moves the ends of a gap between samples onto the truth. `None` if that shows the second to lie
    /// behind the first, so that it is left out.
    fn verify_ends(&mut self, frame: &Frame, caller: &mut Caller, is_last: bool) -> Result<Option<Fade>> {
        let ([mut from, given], last) = (self.ends().map(|end| *end), self.behind.len() - 1);
        if !std::mem::replace(&mut self.is_verified, true) {
            let values = self.truth_at(frame, caller, &from, false)?.values;
            (self.offset, from.values, self.behind[last].values) = (from.values - values, values, values);
        }
        let mut to = self.truth_at(frame, caller, &given, is_last)?;
        let offset = frame.errors(&(given.values - to.values), to.attributes()).max();
        self.suspicion =
            if offset > NEGLIGIBLE * frame.tolerance { EXACT_RUN } else { self.suspicion.saturating_sub(1) };
        let chord = frame.geometry(to.values - from.values);
        let is_behind = [&from, &to].iter().all(|end| chord.dot(&frame.geometry(end.slope)) <= 0.0);
        if is_behind && !is_last {
            (self.strays, self.suspicion) = (self.strays + 1, EXACT_RUN);
            return Ok(None);
        }
        if chord == Vector::<3>::zeros() {
            to = given;
        } else if !is_last && to.spread + offset > STRAY * frame.tolerance {
            self.strays += usize::from(offset > NEGLIGIBLE * frame.tolerance);
        } else if !is_last {
            to.spread += offset;
        }
        let next = self.ahead.len() - 1;
        self.ahead[next].vertex = to;
        let offsets = [self.offset, if is_last { given.values - to.values } else { Vector::zeros() }];
        Ok(Some(Fade { ends: [from.values, to.values].map(|end| frame.geometry(end)), offsets }))
    }

    /// Estimates afresh the slopes that are not exact, of the next few vertices and of a section's first.
    fn estimate_slopes(&mut self, frame: &Frame, path: &mut Path, fade: &Fade) -> Result<()> {
        let (known, count) = (self.behind.len(), self.behind.len() + self.ahead.len());
        let is_first = known == 1 && path.growing().first + 1 == path.len();
        for index in known - usize::from(is_first)..count.min(known + 3) {
            let at = |index: usize| {
                self.behind.get(index).unwrap_or_else(|| &self.ahead[count - 1 - index].vertex)
            };
            let mut vertex = *at(index);
            if vertex.is_exact[0] && (vertex.is_exact[1] || !frame.has_channels()) {
                continue;
            }
            let sides = [-1, 1].map(|sign: isize| {
                let (mut neighbours, mut along, mut near) = (Neighbours::<WIDE>::new(), 0.0, index);
                while let Some(far) = near.checked_add_signed(sign).filter(|&far| far < count) {
                    along += sign as f64 * at(near.min(far)).length_to(frame, at(near.max(far)));
                    near = if neighbours.add(along, at(far).values - vertex.values) { far } else { break };
                }
                neighbours
            });
            let Some(slope) = slopes::estimate(frame, &sides, vertex.attributes()) else { continue };
            vertex.slope = if vertex.is_exact[0] {
                frame.with_direction(slope, frame.geometry(vertex.slope))
            } else {
                slope
            };
            vertex.follow_surfaces(frame);
            if index < known {
                self.behind[index] = vertex;
                let (row, column) = (path.len() - 1, frame.slope_column::<WIDE>());
                path.table.set_vector(
                    column,
                    row,
                    &fade.place(frame, vertex).slope.as_slice()[..frame.width],
                );
            } else {
                self.ahead[count - 1 - index].vertex = vertex;
            }
        }
        Ok(())
    }

    /// Asks for a vertex inside the next gap, and judges the halves by it. False if there is none.
    fn halve(
        &mut self,
        frame: &Frame,
        caller: &mut Caller,
        interpolant: &Interpolant<WIDE>,
        along: f64,
    ) -> Result<bool> {
        let ([from, to], Pending { parent_miss, stalls, depth, .. }) =
            (self.ends().map(|end| *end), *self.next());
        let length = from.length_to(frame, &to);
        let rounding = f64::EPSILON * (along + magnitude(frame.geometry(from.values).as_slice()));
        if length <= LEAST_GAP_ROUNDINGS * rounding || depth >= MOST_DEPTH {
            return Ok(false);
        }
        let Some((truth, guess)) = self.answer_within(frame, caller, interpolant)? else { return Ok(false) };
        let mut misses = Vector::<WIDE>::zeros();
        // At a pole a surface's derivatives vanish, and would hide the miss.
        for vertex in [&truth, &from, &to].into_iter().take(if frame.has_surfaces() { 3 } else { 1 }) {
            let mut at = truth;
            at.attributes_mut().copy_from_slice(vertex.attributes());
            let by_slope = at.errors_across(frame, guess[1]) * (0.5 * length);
            misses = misses.sup(&(at.errors_across(frame, guess[0] - truth.values) + by_slope));
        }
        if !interpolant.is_graph {
            misses = misses.sup(&interpolant.bounds);
        }
        let miss = misses.max();
        let stalls = if 2.0 * miss > parent_miss { stalls + 1 } else { 0 };
        let is_fine = miss <= PASSING_MISS * frame.tolerance
            && creases::is_pinned_down(frame, [&from, &to], [self.beyond(0, 0), self.beyond(1, 0)], depth);
        let suspects_noise = !is_fine && (stalls >= STALLS || self.is_noisy) && miss < length / NOISE_FACTOR;
        let passes = is_fine || (suspects_noise && self.is_noise(frame, caller, &truth, [length, miss])?);
        let errors = passes.then(|| misses * MISS_FACTOR);
        let next = self.ahead.len() - 1;
        self.ahead[next] = Pending { vertex: to, errors, parent_miss: miss, stalls, depth: depth + 1 };
        let middle = Pending { vertex: truth, ..self.ahead[next] };
        try_push(&mut self.ahead, middle).map(|()| true)
    }

    /// A true vertex well inside the next gap, and the interpolant's values and slope beside it.
    fn answer_within(
        &self,
        frame: &Frame,
        caller: &mut Caller,
        interpolant: &Interpolant<WIDE>,
    ) -> Result<Option<(Vertex, [Vector<WIDE>; 2])>> {
        let [from, to] = self.ends();
        let length = from.length_to(frame, to);
        for share in SHARES {
            let mut guess = from.towards(to, share, interpolant.at(frame, share));
            if !interpolant.is_graph {
                let chord = frame.geometry(to.values - from.values);
                guess.slope = frame.with_direction(guess.slope, chord / norm(chord));
            }
            // Beside a pole a channel's cubic can swing far outside its ends.
            for axis in frame.dimension..frame.width {
                let [start, end] = [from, to].map(|end| end.values[axis]);
                let room =
                    (end - start).abs().max(length * from.slope[axis].abs().min(to.slope[axis].abs())) / 2.0;
                guess.values[axis] = guess.values[axis].max(start.min(end) - room).min(start.max(end) + room);
            }
            let Some(truth) = self.ask(frame, caller, &guess)? else { continue };
            let reached = interpolant.share_of(frame, &truth);
            if (END_SHARE..1.0 - END_SHARE).contains(&reached)
                && norm(frame.geometry(truth.values - guess.values)) <= length
            {
                return Ok(Some((
                    truth,
                    interpolant.at(frame, if interpolant.is_graph { reached } else { share }),
                )));
            }
        }
        Ok(None)
    }

    /// Whether a gap's `miss` is the refiner's own noise: two more answers, close beside `truth`,
    /// disagree with it by nearly as much. If only their tangents do, those are not used again.
    fn is_noise(
        &mut self,
        frame: &Frame,
        caller: &mut Caller,
        truth: &Vertex,
        [length, miss]: [f64; 2],
    ) -> Result<bool> {
        let mut disagreements = [0.0; 2];
        for (disagreement, step) in
            disagreements.iter_mut().zip([-1.0, 1.0].map(|sign| sign * NOISE_STEP * length))
        {
            let guess = truth.towards(truth, 0.0, [truth.values + truth.slope * step, truth.slope]);
            let Some(other) = self.ask(frame, caller, &guess)? else { return Ok(false) };
            let change = other.values - truth.values;
            let step = frame.geometry(change).dot(&frame.geometry(truth.slope));
            *disagreement =
                truth.errors_across(frame, change - (truth.slope + other.slope) * (0.5 * step)).max();
        }
        // A crease may lie on one side, but not on both.
        let (least, most) = (disagreements[0].min(disagreements[1]), disagreements[0].max(disagreements[1]));
        let rounding = LEAST_GAP_ROUNDINGS * f64::EPSILON * magnitude(truth.values.as_slice());
        let is_inconsistent = least > 0.25 * NOISE_STEP * miss;
        self.is_noisy = is_inconsistent && NOISE_FACTOR * most >= miss;
        if is_inconsistent && !self.is_noisy && least > rounding && most < 2.0 * least && truth.is_exact[0] {
            self.distrusts_tangents = true;
            self.ahead.iter_mut().for_each(|pending| pending.vertex.is_exact = [false; 2]);
        }
        Ok(self.is_noisy)
    }

    /// Adds the next gap to the path. At a section's `end` its last node has those very values.
    fn add_next(
        &mut self,
        frame: &Frame,
        path: &mut Path,
        interpolant: &mut Interpolant<WIDE>,
        fade: &Fade,
        end: Option<Vector<WIDE>>,
    ) -> Result<()> {
        let (ends, Pending { errors, depth, parent_miss, .. }) = (self.ends(), *self.next());
        let found =
            creases::classify(frame, ends, [self.beyond(0, 0), self.beyond(1, 0)], depth, errors.is_some());
        if let Some(errors) = errors {
            (interpolant.errors, interpolant.bounds, interpolant.is_known) =
                (errors / MISS_FACTOR, errors, true);
        } else if found != Break::None || !interpolant.has_context() {
            let length = ends[0].length_to(frame, ends[1]);
            interpolant.errors = interpolant.errors.inf(&Vector::repeat(parent_miss.min(length)));
            interpolant.is_known = false;
        }
        for vertex in ends {
            let offsets = frame.errors(&fade.at(frame, vertex)[0], vertex.attributes());
            interpolant.bounds = interpolant.bounds.sup(&(offsets + errors.unwrap_or(interpolant.errors)));
        }
        let placed = |vertex: Vertex| {
            let mut placed = fade.place(frame, vertex);
            placed.values = end.filter(|_| vertex.values == ends[1].values).unwrap_or(placed.values);
            placed
        };
        let [from, to] = ends.map(|end| placed(*end));
        let length = norm(frame.geometry(to.values - from.values));
        match found {
            Break::None => path.add_interpolant(frame, ends, interpolant, placed)?,
            Break::Jump => {
                let slacks = path.slacks(frame, ends, interpolant)?;
                path.add_link(frame, [&from, &to], (to.values - from.values) / length, length, &slacks)?;
            }
            Break::Crease if path.growing().first + 1 == path.len() => {
                let (mut start, slacks) = (from, path.slacks(frame, ends, interpolant)?);
                start.slope = to.slope;
                path.turn(frame, &start)?;
                path.add_gap(frame, &to, [length, 1.0], &slacks)?;
            }
            Break::Crease => {
                let (mut corner, slacks) = (to, path.slacks(frame, ends, interpolant)?);
                corner.slope = from.slope;
                corner.attributes_mut().copy_from_slice(from.attributes());
                path.add_gap(frame, &corner, [length, 1.0], &slacks)?;
                path.turn(frame, &to)?;
            }
        }
        if found != Break::None {
            self.behind.clear();
        }
        self.step()
    }
}
