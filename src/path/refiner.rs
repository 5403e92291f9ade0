//! Asks the caller's refiner for points of the true curve, in the caller's units.

use super::frame::{Frame, MAX_ATTRIBUTES, WIDE};
use super::stretch::sample_number;
use super::vertex::Vertex;
use crate::Result;
use crate::geometry::vector::{Vector, norm, padded};
use crate::monitor::Monitor;

/// Moves a guess and its tangent, which lie at or after the sample with this number, onto the true curve. False if it cannot.
pub(crate) type Refiner<'a> = dyn FnMut(usize, &mut [f64], &mut [f64]) -> Result<bool> + 'a;

/// Calls between chances to cancel.
const POLL_INTERVAL: usize = 256;

/// The caller's side of a trace: who is told of progress, and who is asked for the truth.
pub(crate) struct Caller<'a> {
    pub monitor: &'a mut Monitor,
    pub refiner: Option<&'a mut Refiner<'a>>,
    /// Whether it is asked in every gap, and not only where the samples leave doubt.
    pub asks_everywhere: bool,
    /// Of the refiner, in this trace.
    pub calls: &'a mut usize,
}

impl Caller<'_> {
    /// Moves a `guess` onto the true curve, and keeps its slope where the refiner gives none. False if there is no answer.
    pub(super) fn ask(&mut self, frame: &Frame, guess: &mut Vertex<WIDE>) -> Result<bool> {
        let Some(refiner) = &mut self.refiner else { return Ok(false) };
        let (mut row, mut direction) = ([0.0; WIDE + MAX_ATTRIBUTES], [0.0; WIDE]);
        let (row, tangent) =
            (&mut row[..frame.width + frame.attributes], &mut direction[..frame.tangent_width]);
        let numbers = guess.values.as_slice()[..frame.width].iter().chain(guess.attributes());
        row.iter_mut()
            .zip(numbers)
            .zip(&frame.scales)
            .for_each(|((slot, value), scale)| *slot = value / scale);
        for (axis, slot) in tangent.iter_mut().enumerate() {
            *slot = guess.slope[axis] * (frame.scales[0] / frame.scales[axis]);
        }
        if !row.iter().chain(&*tangent).all(|value| value.is_finite()) {
            return Ok(false);
        }
        let (near, offered): (Vector<WIDE>, Vector<WIDE>) = (padded(&row[..frame.width]), padded(tangent));
        *self.calls += 1;
        if self.calls.is_multiple_of(POLL_INTERVAL) {
            self.monitor.poll()?;
        }
        if !refiner(sample_number(guess.sample), row, tangent)? || frame.check(0, row, tangent).is_err() {
            return Ok(false);
        }
        let (heading, truth) = (frame.geometry(guess.slope), guess);
        truth.values = frame.scaled(&frame.unwrapped(row, &near));
        truth.attributes_mut()[..MAX_ATTRIBUTES].copy_from_slice(&frame.scaled_attributes(row));
        // What comes back as it went out is our own guess, and no word of the truth.
        let is_new = |axes: std::ops::Range<usize>| tangent[axes.clone()] != offered.as_slice()[axes];
        let given =
            frame.at_unit_speed(frame.scaled_tangent(tangent)).filter(|_| is_new(0..frame.tangent_width));
        truth.is_exact = [given.is_some() && is_new(0..frame.dimension), false];
        if let Some(given) = given {
            let given = given * frame.geometry(given).dot(&heading).signum();
            let exact = if is_new(frame.dimension..frame.tangent_width) {
                frame.tangent_width
            } else {
                frame.dimension
            };
            truth.slope.as_mut_slice()[..exact].copy_from_slice(&given.as_slice()[..exact]);
            truth.is_exact[1] = exact == frame.width;
        }
        debug_assert!((norm(frame.geometry(truth.slope)) - 1.0).abs() < 1e-9);
        Ok(true)
    }
}
