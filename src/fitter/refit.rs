//! Fitting a curve again, to fewer control points.

use super::Fitter;
use super::function::{Evaluate, Sampler};
use crate::geometry::segment::lerp;
use crate::geometry::vector::length_of;
use crate::memory::{try_collect, try_push};
use crate::options::MAX_WIDTH;
use crate::{Curve, Error, ErrorKind, Input, Method, Options, Result};

/// Radians. A smaller turn at a knot is taken for the rounding of a smooth joint in a printed file.
const LEAST_KINK: f64 = 0.01;

/// Steps of the first look at a span: enough to fix its cubic and check it.
const STEPS_IN_SPAN: usize = 4;

impl Fitter {
    /// A curve with fewer control points, within the tolerance of `curve` both ways; or, if none
    /// is found, a copy of `curve` with no report.
    ///
    /// Corners stay sharp and in place: every knot of full multiplicity where the curve turns by
    /// more than 0.01 radians, or for degree 1 by more than the corner angle. A loop stays one,
    /// whatever [`Options::set_closed`] says. The options need a channel for each of the curve's,
    /// or none to drop them. The new curve has its own parameter, unless it is to
    /// [keep the curve's](Options::set_given_parameters).
    pub fn refit(&mut self, curve: &Curve) -> Result<Curve> {
        self.check_idle()?;
        let mut options = self.sampling_options()?;
        check_shape(curve, &options)?;
        let source = Source { curve, channels: &curve.channels[..options.channels.len()] };
        let least_turn =
            if curve.degree == 1 { options.corner_angle } else { LEAST_KINK.min(options.corner_angle) };
        let corners = source.corners(least_turn)?;
        source.set_loop(&mut options, least_turn);
        let mut fitted = if curve.degree == 1 {
            if options.method == Method::Default {
                options.input = Input::Polyline;
            }
            self.fit_with(options, &mut |fitter| source.push_vertices(&corners, fitter))?
        } else {
            self.refit_spans(&source, &corners, &options)?
        };
        if fitted.control_point_count() >= curve.control_point_count() {
            fitted = curve.bare_copy()?;
            fitted.channels.truncate(source.channels.len());
        } else if curve.seam.is_some() && fitted.seam.is_none() {
            fitted.set_seam(Some(0))?;
        }
        Ok(fitted)
    }

    fn refit_spans(&mut self, source: &Source<'_>, corners: &[f64], options: &Options) -> Result<Curve> {
        let (curve, mut sampler) = (source.curve, Sampler::new(options, false));
        let (mut stretches, mut first_look) = (Vec::new(), Vec::new());
        for span in curve.spans() {
            let (start, end) = (curve.knots[span], curve.knots[span + 1]);
            for step in 0..=STEPS_IN_SPAN {
                try_push(&mut first_look, lerp(start, end, step as f64 / STEPS_IN_SPAN as f64))?;
            }
            if end == curve.domain().1 || corners.get(stretches.len()) == Some(&end) {
                first_look.dedup();
                let evaluate: Evaluate<'_> = &mut |t, point, tangent| {
                    source.evaluate(curve.span_at(t).min(span), t, point, tangent);
                    Ok(())
                };
                try_push(
                    &mut stretches,
                    sampler.sample(&first_look, evaluate, &mut self.callbacks.monitor)?,
                )?;
                first_look.clear();
            }
        }
        sampler.close(&mut stretches, &mut |t, point, tangent| {
            source.evaluate(curve.span_at(t), t, point, tangent);
            Ok(())
        })?;
        self.fit_stretches(&sampler, &stretches)
    }
}

fn check_shape(curve: &Curve, options: &Options) -> Result<()> {
    let own = try_collect(curve.channels.iter().map(Curve::dimension))?;
    let wanted = try_collect(options.channels.iter().map(|channel| channel.dimension))?;
    let refuse = |message: std::fmt::Arguments| Err(Error::new(ErrorKind::Dimension, message));
    if curve.dimension != options.dimension {
        refuse(format_args!(
            "the curve has dimension {}, and the options {}",
            curve.dimension, options.dimension
        ))
    } else if !wanted.is_empty() && wanted != own {
        refuse(format_args!("the curve's channels have dimensions {own:?}, and the options' {wanted:?}"))
    } else {
        Ok(())
    }
}

/// A curve with the channels that are to be kept.
struct Source<'a> {
    curve: &'a Curve,
    channels: &'a [Curve],
}

impl Source<'_> {
    fn evaluate(&self, span: usize, t: f64, point: &mut [f64], tangent: &mut [f64]) {
        let (dimension, mut values) = (self.curve.dimension, [0.0; 6]);
        self.curve.evaluate_span(span, t, &mut values[..2 * dimension]);
        point[..dimension].copy_from_slice(&values[..dimension]);
        let velocity = &values[dimension..2 * dimension];
        if velocity.iter().all(|value| value.is_finite()) {
            tangent.copy_from_slice(velocity);
        }
        let mut first = dimension;
        for channel in self.channels {
            channel.evaluate_span(span, t, &mut point[first..first + channel.dimension]);
            first += channel.dimension;
        }
    }

    /// The interior knots at which the curve turns by more than `least_turn` radians.
    fn corners(&self, least_turn: f64) -> Result<Vec<f64>> {
        let (curve, mut corners) = (self.curve, Vec::new());
        for (knot, _) in curve.interior_knots().filter(|&(_, times)| times == curve.degree) {
            let index = curve.span_at(knot) - curve.degree;
            // Of a run of equal control points, the last stands for the corner.
            let leaves = (1..=curve.degree)
                .any(|ahead| curve.control_point(index + ahead) != curve.control_point(index));
            if leaves && self.turn(index, index) > least_turn {
                try_push(&mut corners, knot)?;
            }
        }
        Ok(corners)
    }

    /// The angle between the control polygon as it reaches point `arrive` and as it leaves point
    /// `leave`; 0 if it stands still all the way to an end.
    fn turn(&self, arrive: usize, leave: usize) -> f64 {
        let curve = self.curve;
        let leg = |from: usize, to: usize| {
            let step =
                || curve.control_point(to).iter().zip(curve.control_point(from)).map(|(to, from)| to - from);
            let length = length_of(step());
            (length > 0.0).then(|| step().map(move |value| value / length))
        };
        let incoming = (0..arrive).rev().find_map(|before| leg(before, arrive));
        let outgoing = (leave + 1..curve.control_point_count()).find_map(|after| leg(leave, after));
        let Some((incoming, outgoing)) = incoming.zip(outgoing) else { return 0.0 };
        2.0 * libm::asin((0.5 * length_of(incoming.zip(outgoing).map(|(a, b)| a - b))).min(1.0))
    }

    /// Asks for a loop if the seam is to be smooth. The channels are already unwrapped, so their only
    /// period is what they gain in a turn.
    fn set_loop(&self, options: &mut Options, least_turn: f64) {
        let (curve, last) = (self.curve, self.curve.control_point_count() - 1);
        let drifts =
            self.channels.iter().any(|channel| (0..channel.dimension).any(|axis| channel.drift(axis) != 0.0));
        options.closed = match curve.seam {
            None => false,
            // A polyline's channel may gain more than half its period in one step, which would wrap.
            Some(0) => self.turn(last, 0) <= least_turn && !(curve.degree == 1 && drifts),
            Some(_) => true,
        };
        let drifts = self
            .channels
            .iter()
            .flat_map(|source| (0..source.dimension).map(|axis| source.drift(axis).abs()));
        for (period, drift) in options.channels.periods[options.dimension..].iter_mut().zip(drifts) {
            *period = if options.closed { drift } else { 0.0 };
        }
    }

    fn push_vertices(&self, corners: &[f64], fitter: &mut Fitter) -> Result<()> {
        let (mut point, mut corners) = ([0.0; MAX_WIDTH], corners.iter().peekable());
        for (index, knot) in self.curve.short_knots().iter().enumerate() {
            let values =
                [self.curve].into_iter().chain(self.channels).flat_map(|part| part.control_point(index));
            let width = point.iter_mut().zip(values).map(|(slot, value)| *slot = *value).count();
            fitter.push_at(*knot, &point[..width], None, corners.next_if_eq(&knot).map(|_| None))?;
        }
        Ok(())
    }
}
