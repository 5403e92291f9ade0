//! The questions that refinement puts to the refiner, and how far its answers can be believed.

use super::frame::{Frame, WIDE};
use super::interpolant::Interpolant;
use super::refiner::Caller;
use super::vertex;
use crate::Result;
use crate::geometry::vector::{Vector, magnitude, norm};

type Vertex = vertex::Vertex<WIDE>;

/// Shares of a gap at which to ask, until there is an answer. The first is off the middle, where a
/// symmetric feature would hide.
const SHARES: [f64; 3] = [0.47, 0.7, 0.27];

/// An answer nearer than this share to an end has not found the gap's middle.
const END_SHARE: f64 = 0.02;

/// Steps. An answer further than this from its sample lies on another branch.
const FURTHEST_MOVE: f64 = 64.0;

/// Steps by which the true curve may leave the middle of two samples.
const FURTHEST_DETOUR: f64 = 4.0;

/// Cosines against a gap's chord: of 45°, within which the path runs straight on; and of 72°, beyond which it
/// turns back. And the share of the gap within which that is not believed.
const STRAIGHT_ON: f64 = 0.7;
const ACROSS: f64 = 0.3;
const SMALL_PART: f64 = 1.0 / 8.0;

/// The share of a gap between two answers in a test for noise. A smooth miss changes too little over it to count.
const NOISE_STEP: f64 = 1.0 / 256.0;

/// A miss within this many times their disagreement is noise, if the gap is as many times longer still.
const NOISE_FACTOR: f64 = 16.0;

/// Roundings (ε times the largest value) of disagreement that say nothing of the tangents.
const SOLVER_ROUNDINGS: f64 = 256.0;

#[derive(Default)]
pub(super) struct Truth {
    /// Whether the refiner's tangents have been found to contradict its points.
    pub distrusts_tangents: bool,
    /// Whether the last test for noise found it.
    pub is_noisy: bool,
    /// The chord between the two samples, if they show the path to run straight on along it.
    course: Option<Vector<3>>,
    /// The middle of that chord, and the distance from it within which answers are believed.
    neighbourhood: (Vector<3>, f64),
}

impl Truth {
    /// Notes the samples at the ends of the next gap.
    pub fn keep_to(&mut self, frame: &Frame, ends: [&Vertex; 2]) {
        let chord = frame.geometry(ends[1].values - ends[0].values);
        self.neighbourhood =
            (frame.geometry(ends[0].values) + chord * 0.5, FURTHEST_DETOUR * (norm(chord) + frame.tolerance));
        self.course = Some(chord).filter(|_| {
            ends.iter().all(|end| chord.dot(&frame.geometry(end.slope)) > STRAIGHT_ON * norm(chord))
        });
    }

    /// Whether an answer is far from the samples. Answers that are each near the last could lead anywhere.
    fn is_astray(&self, frame: &Frame, truth: &Vertex) -> bool {
        norm(frame.geometry(truth.values) - self.neighbourhood.0) > self.neighbourhood.1
    }

    /// Whether an answer would turn the path back within a small part of a gap that runs straight on. Beside a
    /// singular point a solver does that, as it lands now on one branch and now on another.
    fn turns_back(&self, frame: &Frame, [from, truth, to]: [&Vertex; 3]) -> bool {
        let steps = [truth.values - from.values, truth.slope, to.values - truth.values]
            .map(|step| frame.geometry(step));
        self.course.is_some_and(|course| {
            norm(steps[0]) + norm(steps[2]) < SMALL_PART * norm(course)
                && steps.iter().any(|step| step.dot(&course) < ACROSS * norm(*step) * norm(course))
        })
    }

    /// Moves a `guess` onto the true curve; false if there is no answer.
    fn ask(&self, frame: &Frame, caller: &mut Caller, guess: &mut Vertex) -> Result<bool> {
        let slope = guess.slope;
        if !caller.ask(frame, guess)? {
            return Ok(false);
        }
        if self.distrusts_tangents {
            (guess.slope, guess.is_exact) = (slope, [false; 2]);
        }
        guess.follow_surfaces(frame);
        Ok(true)
    }

    /// Whether an answer at this `offset` from a sample, which is a `step` from its neighbour, lies on another branch.
    pub fn is_leap(frame: &Frame, offset: Vector<WIDE>, step: f64) -> bool {
        norm(frame.geometry(offset)) > FURTHEST_MOVE * (step + frame.tolerance)
    }

    /// The true vertex for a sample that is a `step` from its neighbour, or the sample if there is no answer
    /// nearby. At a section's end the refiner may give the tangent of a corner's other side.
    pub fn at_sample(
        &self,
        frame: &Frame,
        caller: &mut Caller,
        (sample, step): (&Vertex, f64),
        is_end: bool,
    ) -> Result<Vertex> {
        let mut truth = *sample;
        self.ask(frame, caller, &mut truth)?;
        if Self::is_leap(frame, truth.values - sample.values, step) {
            return Ok(*sample);
        }
        let turns = norm(frame.geometry(truth.slope - sample.slope)) > frame.corner_angle;
        if sample.is_exact[0] && !self.distrusts_tangents && (!truth.is_exact[0] || (is_end && turns)) {
            (truth.slope, truth.is_exact) = (sample.slope, sample.is_exact);
        }
        Ok(truth)
    }

    /// A true vertex well inside a gap, and by how much each group of the `interpolant` misses the truth. An answer
    /// with no slope can lie where the miss changes sign, so one that is within `passing` needs a second to confirm it.
    pub fn within(
        &self,
        frame: &Frame,
        caller: &mut Caller,
        ends: [&Vertex; 2],
        interpolant: &Interpolant<WIDE>,
        passing: f64,
    ) -> Result<Option<(Vertex, Vector<WIDE>)>> {
        let mut first: Option<(Vertex, Vector<WIDE>)> = None;
        for share in SHARES {
            let Some((truth, misses)) = self.at_share(frame, caller, ends, interpolant, share)? else {
                continue;
            };
            let has_slope = truth.is_exact[0] && (truth.is_exact[1] || !frame.has_channels());
            match first {
                Some((truth, earlier)) => return Ok(Some((truth, earlier.sup(&misses)))),
                None if has_slope || misses.max() > passing => return Ok(Some((truth, misses))),
                None => first = Some((truth, misses)),
            }
        }
        Ok(first)
    }

    /// The true vertex at about this `share` of a gap, and each group's miss there, in place and in slope.
    fn at_share(
        &self,
        frame: &Frame,
        caller: &mut Caller,
        [from, to]: [&Vertex; 2],
        interpolant: &Interpolant<WIDE>,
        share: f64,
    ) -> Result<Option<(Vertex, Vector<WIDE>)>> {
        let (length, chord) = (from.length_to(frame, to), frame.geometry(to.values - from.values));
        let mut guess = interpolant.at(frame, share);
        let mut truth = from.towards(to, share, guess);
        if !interpolant.is_graph {
            truth.slope = frame.with_direction(truth.slope, chord / norm(chord));
        }
        // Beside a pole a channel's cubic can swing far outside its ends.
        for axis in frame.dimension..frame.width {
            let [start, end] = [from, to].map(|end| end.values[axis]);
            let room =
                (end - start).abs().max(length * from.slope[axis].abs().min(to.slope[axis].abs())) / 2.0;
            truth.values[axis] = truth.values[axis].max(start.min(end) - room).min(start.max(end) + room);
        }
        if !self.ask(frame, caller, &mut truth)? {
            return Ok(None);
        }
        let reached = interpolant.share_of(frame, &truth);
        let is_inside = (END_SHARE..1.0 - END_SHARE).contains(&reached)
            && norm(frame.geometry(truth.values - guess[0])) <= length;
        if !is_inside || self.is_astray(frame, &truth) || self.turns_back(frame, [from, &truth, to]) {
            return Ok(None);
        }
        let mut misses = interpolant.bounds;
        if interpolant.is_graph {
            (guess, misses) = (interpolant.at(frame, reached), Vector::zeros());
        }
        let differences =
            [truth.across(frame, guess[0] - truth.values), truth.across(frame, guess[1]) * (0.5 * length)];
        // At a pole a surface's derivatives vanish, and would hide the miss.
        for vertex in [&truth, from, to].into_iter().take(if frame.has_surfaces() { 3 } else { 1 }) {
            misses = misses.sup(
                &(frame.errors(&differences[0], vertex.attributes())
                    + frame.errors(&differences[1], vertex.attributes())),
            );
        }
        Ok(Some((truth, misses)))
    }

    /// Whether the `miss` of a gap of this `length` is the refiner's own noise: the `interpolant`'s misses at two
    /// more answers, close beside `truth`, are out of line with it by nearly as much. If they are in line, but
    /// not along its tangent, the refiner's tangents are not used again.
    pub fn is_noise(
        &mut self,
        frame: &Frame,
        caller: &mut Caller,
        (truth, interpolant): (&Vertex, &Interpolant<WIDE>),
        [length, miss]: [f64; 2],
    ) -> Result<bool> {
        if NOISE_FACTOR * miss > length || !interpolant.is_graph {
            return Ok(false);
        }
        let misses = |vertex: &Vertex| {
            let [values, slope] = interpolant.at(frame, interpolant.share_of(frame, vertex));
            [vertex.values - values, vertex.slope - slope]
        };
        let ([offset, tilt], mut departures) = (misses(truth), [Vector::<WIDE>::zeros(); 2]);
        for (departure, sign) in departures.iter_mut().zip([-1.0, 1.0]) {
            let guess = truth.values + truth.slope * (sign * NOISE_STEP * length);
            let mut other = truth.towards(truth, 0.0, [guess, truth.slope]);
            if !self.ask(frame, caller, &mut other)? {
                return Ok(false);
            }
            let step = frame.geometry(other.values - truth.values).dot(&frame.geometry(truth.slope));
            *departure = misses(&other)[0] - offset - tilt * step;
        }
        let [even, odd] = [1.0, -1.0]
            .map(|sign| truth.errors_across(frame, (departures[1] + departures[0] * sign) * 0.5).max());
        self.is_noisy = NOISE_FACTOR * even >= miss;
        // A crease on one side makes both parts the same.
        let is_tilted = odd > (0.25 * NOISE_STEP * miss).max(NOISE_FACTOR * even)
            && odd > SOLVER_ROUNDINGS * f64::EPSILON * magnitude(truth.values.as_slice());
        self.distrusts_tangents |= is_tilted && !self.is_noisy && truth.is_exact[0];
        Ok(self.is_noisy)
    }
}
