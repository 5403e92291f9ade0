//! What a curve must follow at equal parameters: polynomial pieces in working units, and how well they are known.

use super::polynomial::{Powers, Values, slopes_at, values_at};
use crate::geometry::lanes::Level;
use crate::held::Held;
use crate::path::{Frame, WIDE};
use crate::samples::{Mark, Rows};
use crate::{Error, ErrorKind, Options, Report};
use std::fmt::Display;

/// Roundings (ε times the largest value) that storing, scaling and evaluating a curve may cost.
const ROUNDINGS: f64 = 8.0;

/// The share of a tolerance that is left for the rounding of the errors themselves.
const MARGIN: f64 = 1.0 / 1024.0;

/// A place that the curve passes through exactly: an end, a corner or a pin.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub t: f64,
    pub values: Values,
    /// An open end counts as a corner.
    pub is_corner: bool,
    /// The derivatives in and out, where they bind.
    pub slopes: [Option<Values>; 2],
}

pub(crate) struct Target<'a> {
    pub(super) frame: Frame,
    pub(super) samples: &'a Held,
    /// Each sample's parameter.
    pub(super) parameters: Vec<f64>,
    /// The rising parameters at which the pieces meet, and the two ends. Where the frame has attributes,
    /// every sample's is among them.
    pub(super) breaks: Vec<f64>,
    /// For each piece, each value's polynomial.
    pub(super) pieces: Vec<Powers>,
    /// For each piece, how far each group may be from the truth.
    pub(super) doubts: Vec<f64>,
    /// The largest share of a tolerance that the curve leaves for that.
    pub(super) room: f64,
    /// In order, from the first parameter to the last.
    pub(super) anchors: Vec<Anchor>,
    /// The first and last values, in the caller's units.
    pub(super) ends: [Values; 2],
    /// What is known before the curve is found. Its deviations are what the doubts leave out.
    pub(super) report: Report,
}

/// The frame of samples without their parameter.
pub(super) fn frame_of(options: &Options) -> Frame {
    Frame::new(&options.without_parameters(), Level::new())
}

impl Target<'_> {
    /// Lets the curve take any direction at its anchors, but for the caller's end tangents and a pin's tangent.
    pub fn free_directions(&mut self) {
        let (samples, parameters) = (self.samples, &self.parameters);
        let is_pinned = |t: f64| {
            samples
                .marks_at(parameters, t)
                .any(|own| own.mark == Mark::Pinned && samples.tangents(own.sample)[0].is_some())
        };
        let ends = [self.breaks[0], self.breaks[self.piece_count()]];
        let binds_seam = self.frame.closed && ends.into_iter().any(is_pinned);
        for anchor in &mut self.anchors {
            let mut ends = ends.into_iter().zip(self.frame.end_tangents);
            let binds_end = ends.any(|(t, tangent)| t == anchor.t && (tangent.is_some() || binds_seam));
            if !binds_end && !is_pinned(anchor.t) {
                anchor.slopes = [None; 2];
            }
        }
    }

    pub(super) fn groups(&self) -> usize {
        self.frame.group_count::<WIDE>()
    }

    pub(super) fn piece_count(&self) -> usize {
        self.breaks.len() - 1
    }

    pub(super) fn piece(&self, piece: usize) -> &[Powers] {
        &self.pieces[piece * self.frame.width..][..self.frame.width]
    }

    /// The piece that starts at or before `t`, or the last.
    #[inline(never)]
    pub(super) fn piece_at(&self, t: f64) -> usize {
        self.breaks[1..self.piece_count()].partition_point(|&start| start <= t)
    }

    pub(super) fn width(&self, piece: usize) -> f64 {
        self.breaks[piece + 1] - self.breaks[piece]
    }

    #[inline(never)]
    pub(super) fn values(&self, piece: usize, t: f64) -> Values {
        values_at(self.piece(piece), (t - self.breaks[piece]) / self.width(piece))
    }

    #[inline(never)]
    pub(super) fn slopes(&self, piece: usize, t: f64) -> Values {
        slopes_at(self.piece(piece), (t - self.breaks[piece]) / self.width(piece)) / self.width(piece)
    }

    /// Each group's error at a break, where the values are off by `miss`.
    #[inline(never)]
    pub(super) fn errors(&self, at_break: usize, miss: &Values) -> Values {
        let attributes = self.frame.has_surfaces().then(|| self.frame.scaled_attributes(self.row(at_break)));
        self.frame.errors(miss, attributes.as_ref().map_or(&[], |attributes| attributes))
    }

    /// The same anywhere on a piece.
    #[inline(never)]
    pub(super) fn errors_on(&self, piece: usize, miss: &Values) -> Values {
        let errors = self.errors(piece, miss);
        if self.frame.has_surfaces() { errors.sup(&self.errors(piece + 1, miss)) } else { errors }
    }

    /// The row of the sample at a break, or else of the next.
    fn row(&self, at_break: usize) -> &[f64] {
        let (t, last) = (self.breaks[at_break], self.parameters.len() - 1);
        let sample = match self.parameters.get(at_break) == Some(&t) {
            true => at_break,
            false => self.parameters[..last].partition_point(|&own| own < t),
        };
        &self.samples.point(sample)[..self.frame.width + self.frame.attributes]
    }

    /// A group's tolerance at a break.
    #[inline(never)]
    pub(super) fn tolerance(&self, at_break: usize, group: usize) -> f64 {
        let Some(first) = self.frame.own_tolerances else { return self.frame.tolerance };
        let place = self.frame.width + first + group;
        (self.row(at_break)[place] * self.frame.scales[place]).max(self.frame.tolerance)
    }

    /// The same anywhere on a piece.
    pub(super) fn tolerance_on(&self, piece: usize, group: usize) -> f64 {
        self.tolerance(piece, group).min(self.tolerance(piece + 1, group))
    }

    pub(super) fn doubt(&self, piece: usize, group: usize) -> f64 {
        self.doubts[piece * self.groups() + group]
    }

    /// How far a group may be from a piece. Following it more closely than it is known would gain nothing.
    #[inline(never)]
    pub(super) fn allowed(&self, piece: usize, group: usize) -> f64 {
        let (tolerance, doubt) = (self.tolerance_on(piece, group), self.doubt(piece, group));
        match doubt {
            _ if doubt <= self.room * tolerance => tolerance - doubt,
            _ if doubt <= tolerance => tolerance,
            _ => tolerance + doubt,
        }
    }

    /// What the rounding of values of this `size` takes off each tolerance.
    pub(super) fn margin(&self, size: f64) -> f64 {
        let rounding = ROUNDINGS * f64::EPSILON * size;
        (rounding + MARGIN * self.frame.tolerance).min(0.2 * self.frame.tolerance)
    }

    /// An error that names the sample at or before `t`.
    #[cold]
    pub(super) fn failure(&self, kind: ErrorKind, t: f64, cause: &dyn Display) -> Error {
        Error::at(kind, self.parameters.partition_point(|&own| own <= t).saturating_sub(1), cause)
    }
}
