//! Samples with given parameters, as a target: one piece from each sample to the next.

use super::newton::{Node, Series, Stencil};
use super::polynomial::{Values, largest, moved, values_of};
use super::target::{Anchor, Target, frame_of};
use crate::geometry::vector::{norm, padded, unit};
use crate::held::Held;
use crate::memory::{try_collect, try_push, try_resize, try_with_capacity};
use crate::monitor::Monitor;
use crate::samples::{Mark, Rows};
use crate::{ChannelReport, Error, ErrorKind, Options, Report, Result, SparseGap};

/// The largest parameter, and the inverse of the least step: a second derivative by it must not overflow.
const LARGEST_PARAMETER: f64 = 1e100;

/// The most of a tolerance that is left for the pieces' estimated errors; and the same in a strict fit.
const ROOM: f64 = 0.25;
const STRICT_ROOM: f64 = 0.75;

/// Tolerances within which a loop's last sample must repeat its first.
const CLOSING_GAP: f64 = 0.125;

/// How many times a piece's estimated error its slope may be off by, over its own width.
const SLOPE_ERRORS: f64 = 8.0;

/// What a tangent may be off by beyond that, over a piece's width: the lesser of so many tolerances and so many chords.
const TANGENT_TOLERANCES: f64 = 1.0 / 16.0;
const TANGENT_CHORDS: f64 = 1.0 / 64.0;

/// Tolerances by which the two sides of a corner must part. Noise within the tolerance makes up to 4.
const CORNER_TOLERANCES: f64 = 8.0;

/// Pieces between chances to cancel.
const POLL_INTERVAL: usize = 4096;

/// Refuses a sample's parameter `t`, given the one `before` it.
pub(crate) fn check_parameter(sample: usize, t: f64, before: Option<f64>) -> Result<()> {
    let refuse = |kind, cause: std::fmt::Arguments| Err(Error::at(kind, sample, cause));
    match before {
        _ if !t.is_finite() => refuse(ErrorKind::NotFinite, format_args!("its parameter is {t}")),
        _ if t.abs() > LARGEST_PARAMETER => refuse(
            ErrorKind::OutOfRange,
            format_args!("its parameter is {t:e}; the largest is {LARGEST_PARAMETER:e}"),
        ),
        Some(before) if t - before < 1.0 / LARGEST_PARAMETER => refuse(
            ErrorKind::OutOfRange,
            format_args!("its parameter is {t:?}; it must rise above the {before:?} before it"),
        ),
        _ => Ok(()),
    }
}

/// A target in the making.
struct Interpolant<'a> {
    target: Target<'a>,
    /// Each sample's values, unwrapped and in working units.
    values: Vec<f64>,
    /// For each piece, its derivatives at both ends: NaN where not known. Empty if none is.
    slopes: Vec<f64>,
    /// For each sample, whether it is a corner or an open end.
    is_corner: Vec<bool>,
}

pub(crate) fn interpolate<'a>(
    options: &Options,
    samples: &'a Held,
    monitor: &mut Monitor,
) -> Result<Target<'a>> {
    let count = samples.count();
    if count < 2 + 2 * usize::from(options.closed) {
        let cause = "the trace has too few samples: a curve needs two, and a loop four";
        return Err(Error::at(ErrorKind::TooFewPoints, count.saturating_sub(1), cause));
    }
    let mut this = Interpolant::new(options, samples)?;
    let closing_gaps = if options.closed { this.close()? } else { Values::zeros() };
    this.add_pieces(false, monitor)?;
    this.take_tangents(options)?;
    if !this.slopes.is_empty() && !this.target.frame.polyline {
        this.add_pieces(true, monitor)?;
    }
    this.add_anchors(options)?;
    let (mut target, groups) = (this.target, options.channels.len() + 1);
    for (doubt, gap) in target.doubts[(count - 2) * groups..].iter_mut().zip(&closing_gaps) {
        *doubt += gap;
    }
    list_sparse_gaps(&mut target)?;
    Ok(target)
}

impl<'a> Interpolant<'a> {
    fn new(options: &Options, samples: &'a Held) -> Result<Self> {
        let (frame, count, groups) = (frame_of(options), samples.count(), options.channels.len() + 1);
        let first = values_of(&samples.point(0)[..frame.width]);
        let (mut values, mut last) = (try_with_capacity(count * frame.width)?, first);
        for sample in 0..count {
            last = frame.unwrapped(samples.point(sample), &last);
            values.extend_from_slice(&frame.scaled(&last).as_slice()[..frame.width]);
        }
        let mut is_corner = try_collect(
            (0..count).map(|sample| samples.marked(sample).is_some_and(|marked| marked.mark != Mark::Pinned)),
        )?;
        let ends_at_corner = !options.closed || is_corner[0] || is_corner[count - 1];
        (is_corner[0], is_corner[count - 1]) = (ends_at_corner, ends_at_corner);
        let (mut pieces, mut doubts) = (Vec::new(), Vec::new());
        try_resize(&mut pieces, (count - 1) * frame.width, [0.0; _])?;
        try_resize(&mut doubts, (count - 1) * groups, 0.0)?;
        let parameters = || try_collect((0..count).map(|sample| samples.parameter(sample)));
        let missing = || (0..count).filter(|&sample| samples.tangents(sample)[0].is_none());
        let report = Report {
            sample_count: count,
            missing_tangents: missing().count(),
            replaced_tangents: missing().filter(|&sample| samples.tangent(sample).is_some()).count(),
            suggested_input: options.input,
            channels: try_collect((1..groups).map(|_| ChannelReport::default()))?,
            ..Report::default()
        };
        let target = Target {
            room: if options.strict { STRICT_ROOM } else { ROOM },
            frame,
            samples,
            parameters: parameters()?,
            breaks: parameters()?,
            pieces,
            doubts,
            anchors: Vec::new(),
            ends: [first, last],
            report,
        };
        Ok(Self { target, values, slopes: Vec::new(), is_corner })
    }

    #[inline(never)]
    fn values(&self, sample: usize) -> Values {
        let width = self.target.frame.width;
        values_of(&self.values[sample * width..][..width])
    }

    #[inline(never)]
    fn change(&self, from: usize, to: usize) -> Values {
        moved(&self.values(to), &self.values(from), -1.0)
    }

    /// A piece's derivatives at one `end`, if a tangent gave them.
    #[inline(never)]
    fn slopes(&self, piece: usize, end: usize) -> Option<Values> {
        let width = self.target.frame.width;
        let slopes = self.slopes.get((2 * piece + end) * width..)?.get(..width)?;
        (!slopes[0].is_nan()).then(|| values_of(slopes))
    }

    /// Moves a loop's last sample onto its first, and returns by how far each group moved.
    fn close(&mut self) -> Result<Values> {
        let (target, last) = (&self.target, self.target.piece_count());
        let closed = target.frame.unwrapped(target.samples.point(0), &target.ends[1]);
        let (scaled, width) = (target.frame.scaled(&closed), target.frame.width);
        let gaps = target.errors(last, &(scaled - self.values(last)));
        if largest(&gaps) > CLOSING_GAP * target.frame.tolerance {
            let cause =
                "a loop with given parameters must end by repeating its first sample, channels included";
            return Err(Error::at(ErrorKind::CannotFit, last, cause));
        }
        self.values[last * width..].copy_from_slice(&scaled.as_slice()[..width]);
        self.target.ends[1] = closed;
        Ok(gaps)
    }

    /// The sample so many `steps` beyond one `side` of a piece, round the seam if need be.
    #[inline(never)]
    fn node(&self, piece: usize, side: usize, steps: usize, with_slopes: bool) -> Option<Node> {
        let (target, count) = (&self.target, self.target.piece_count() as isize);
        let place = |step: usize| (piece + side) as isize + step as isize * (2 * side as isize - 1);
        if (0..steps).any(|step| self.is_corner[place(step).rem_euclid(count) as usize]) {
            return None;
        }
        // The piece that leads to it from this one, and the laps of a loop that lie between.
        let via = place(steps) - side as isize;
        let (via, laps) = (via.rem_euclid(count) as usize, via.div_euclid(count) as f64);
        let (sample, last, width) = (via + side, count as usize, target.width(piece));
        let time =
            target.breaks[sample] - target.breaks[piece] + laps * (target.breaks[last] - target.breaks[0]);
        let mut values = self.change(piece, sample);
        if laps != 0.0 {
            values = moved(&values, &self.change(0, last), laps);
        }
        let slopes = self.slopes(via, side).filter(|_| with_slopes).map(|slopes| slopes * width);
        Some(Node { u: time / width, values, slopes })
    }

    /// Makes every piece from the points alone; or again `with_slopes`, for the values that tangents cover.
    #[inline(never)]
    fn add_pieces(&mut self, with_slopes: bool, monitor: &mut Monitor) -> Result<()> {
        let (frame, groups) = (&self.target.frame, self.target.groups());
        let (width, covered) = (frame.width, if with_slopes { frame.tangent_width } else { frame.width });
        let (covered_groups, mut is_known) = (if covered == width { groups } else { 1 }, true);
        for piece in 0..self.target.piece_count() {
            if piece.is_multiple_of(POLL_INTERVAL) {
                monitor.poll()?;
            }
            let node = |side: usize, steps: usize| self.node(piece, side, steps, with_slopes);
            let errors =
                |miss: &Values| values_of(&self.target.errors_on(piece, miss).as_slice()[..covered_groups]);
            let stencil = Stencil { node: &node, errors: &errors, tolerance: self.target.frame.tolerance };
            let series = match (node(0, 0), node(1, 0)) {
                (Some(start), Some(end)) if !self.target.frame.polyline => {
                    Series::new(&stencil, [start, end])
                }
                _ => Series::line(self.change(piece, piece + 1)),
            };
            let mut axes = series.powers(covered);
            (0..covered).for_each(|axis| axes[axis][0] = self.values[piece * width + axis]);
            self.target.pieces[piece * width..][..covered].copy_from_slice(&axes[..covered]);
            self.target.doubts[piece * groups..][..covered_groups]
                .copy_from_slice(&series.errors.as_slice()[..covered_groups]);
            is_known &= series.is_known;
        }
        let report = &mut self.target.report;
        report.deviation = if is_known { 0.0 } else { f64::INFINITY };
        report.channels[..covered_groups - 1]
            .iter_mut()
            .for_each(|channel| channel.deviation = report.deviation);
        Ok(())
    }

    /// Keeps each tangent that the points bear out: as a derivative, or else as a direction. An end tangent,
    /// and one at a marked sample or a polyline's end, always binds.
    fn take_tangents(&mut self, options: &Options) -> Result<()> {
        let (samples, count, width) =
            (self.target.samples, self.target.piece_count(), self.target.frame.width);
        for sample in 0..=count {
            let end_tangent =
                (0..2).find(|end| sample == end * count).and_then(|end| options.end_tangents[end]);
            let is_polyline_end = self.target.frame.polyline && sample % count == 0;
            let binds = end_tangent.is_some() || is_polyline_end || samples.marked(sample).is_some();
            let (mut is_offered, mut is_taken, mut is_flipped) = (false, false, false);
            for (side, given) in samples.tangents(sample).into_iter().enumerate() {
                let Some(piece) = (sample + side).checked_sub(1).filter(|&piece| piece < count) else {
                    continue;
                };
                let estimate = self.target.slopes(piece, self.target.breaks[sample]);
                let candidates = match (&end_tangent, given) {
                    (Some(direction), _) => [None, self.turned(estimate, &direction[..options.dimension])],
                    (None, Some(given)) if binds || !self.target.frame.polyline => {
                        [Some(self.derivative(estimate, given)), self.turned(estimate, given)]
                    }
                    _ => continue,
                };
                let flipped = candidates[1].map(|turned| {
                    self.target.frame.with_direction(turned, -self.target.frame.geometry(turned))
                });
                let is_borne_out = |slopes: &Values| self.bears_out(piece, &(slopes - estimate));
                let taken =
                    candidates.into_iter().flatten().find(is_borne_out).or(candidates[1].filter(|_| binds));
                let taken_back = flipped.filter(|slopes| taken.is_none() && is_borne_out(slopes));
                (is_offered, is_flipped) = (true, is_flipped || taken_back.is_some());
                if let Some(slopes) = taken.or(taken_back) {
                    try_resize(&mut self.slopes, 2 * count * width, f64::NAN)?;
                    self.slopes[(2 * piece + 1 - side) * width..][..width]
                        .copy_from_slice(&slopes.as_slice()[..width]);
                    is_taken = true;
                }
            }
            self.target.report.flipped_tangents += usize::from(is_flipped);
            self.target.report.replaced_tangents += usize::from(is_offered && !is_taken);
            self.target.report.contradicted_tangents += usize::from(is_offered && !is_taken);
        }
        Ok(())
    }

    /// The `estimate` with the values that a tangent covers replaced by it.
    fn derivative(&self, mut estimate: Values, tangent: &[f64]) -> Values {
        (0..tangent.len()).for_each(|axis| estimate[axis] = tangent[axis] * self.target.frame.scales[axis]);
        estimate
    }

    /// The `estimate` with its point's part turned along a tangent.
    #[inline(never)]
    fn turned(&self, estimate: Values, tangent: &[f64]) -> Option<Values> {
        let frame = &self.target.frame;
        let direction = unit(padded::<3>(&tangent[..frame.dimension]))?;
        Some(frame.with_direction(estimate, direction * norm(frame.geometry(estimate))))
    }

    /// Whether the points leave room for a piece's derivative to differ by so much from its estimate.
    #[inline(never)]
    fn bears_out(&self, piece: usize, difference: &Values) -> bool {
        let (target, chord) = (&self.target, self.change(piece, piece + 1));
        let misses = target.errors_on(piece, &(difference * target.width(piece)));
        let least = (TANGENT_TOLERANCES * target.frame.tolerance).min(TANGENT_CHORDS * norm(chord));
        // Two samples alone can contradict nothing.
        let is_alone = !target.frame.polyline && self.is_corner[piece] && self.is_corner[piece + 1];
        let groups = if target.frame.tangent_width == target.frame.width { target.groups() } else { 1 };
        misses.sum().is_finite()
            && (is_alone
                || (0..groups)
                    .all(|group| misses[group] <= SLOPE_ERRORS * target.doubt(piece, group) + least))
    }

    /// Whether the point's velocity changes suddenly at a sample, between the pieces `beside` it.
    fn has_kink(&self, beside: [usize; 2], corner_angle: f64) -> bool {
        let (target, frame) = (&self.target, &self.target.frame);
        let at = [beside[0] + 1, beside[1]];
        let slopes = [0, 1].map(|side| frame.geometry(target.slopes(beside[side], target.breaks[at[side]])));
        let (jump, speed) = (norm(slopes[1] - slopes[0]), norm(slopes[0]).max(norm(slopes[1])));
        let doubt: f64 = beside.iter().map(|&piece| target.doubt(piece, 0) / target.width(piece)).sum();
        if jump <= (2.0 * libm::sin(0.5 * corner_angle) * speed).max(SLOPE_ERRORS * doubt) {
            return false;
        }
        // Each side must keep its velocity for long enough to part from the other's.
        let time = CORNER_TOLERANCES * frame.tolerance / jump;
        (0..2).all(|side| {
            let t = target.breaks[at[side]];
            let far = if side == 0 { t - time } else { t + time };
            let secant = (target.values(target.piece_at(far), far) - self.values(at[side])) / (far - t);
            target.width(beside[side]) >= time
                || ((target.breaks[0]..=target.breaks[target.piece_count()]).contains(&far)
                    && norm(frame.geometry(secant) - slopes[side]) <= 0.25 * jump)
        })
    }

    fn add_anchors(&mut self, options: &Options) -> Result<()> {
        let count = self.target.piece_count();
        for sample in 0..=count {
            let beside = [(sample + count - 1) % count, sample % count];
            let is_corner = self.is_corner[sample] || self.has_kink(beside, options.corner_angle);
            if is_corner || sample % count == 0 || self.target.samples.marked(sample).is_some() {
                let mut slopes = [self.slopes(beside[0], 1), self.slopes(beside[1], 0)];
                if !is_corner {
                    slopes = [slopes[1].or(slopes[0]); 2];
                }
                let anchor =
                    Anchor { t: self.target.breaks[sample], values: self.values(sample), is_corner, slopes };
                try_push(&mut self.target.anchors, anchor)?;
            }
        }
        Ok(())
    }
}

/// Lists in the report where the pieces are less certain than the tolerance.
fn list_sparse_gaps(target: &mut Target) -> Result<()> {
    let report = &target.report;
    if target.frame.strict
        && report.channels.iter().map(|channel| channel.deviation).sum::<f64>() + report.deviation > 0.0
    {
        return Err(Error::at(
            ErrorKind::CannotFit,
            0,
            "there are too few samples between the ends and corners for a strict fit",
        ));
    }
    for group in 0..target.groups() {
        let mut gaps: Vec<SparseGap> = Vec::new();
        for piece in 0..target.piece_count() {
            let (doubt, tolerance) = (target.doubt(piece, group), target.tolerance_on(piece, group));
            let error = doubt / target.frame.error_scale(group);
            match gaps.last_mut() {
                _ if target.frame.strict && doubt > target.room * tolerance => {
                    let cause = format_args!(
                        "after it the path is known only to within {error:.1e}; a strict fit needs closer samples there"
                    );
                    return Err(Error::at(ErrorKind::CannotFit, piece, cause));
                }
                _ if doubt <= tolerance => {}
                Some(run) if run.last_sample == piece => {
                    (run.last_sample, run.error) = (piece + 1, run.error.max(error))
                }
                _ => try_push(&mut gaps, SparseGap { first_sample: piece, last_sample: piece + 1, error })?,
            }
        }
        match group {
            0 => target.report.sparse_gaps = gaps,
            _ => target.report.channels[group - 1].sparse_gaps = gaps,
        }
    }
    Ok(())
}
