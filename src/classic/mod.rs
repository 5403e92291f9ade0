//! The published methods, each readable beside its paper.
//!
//! A method is a function from [`Samples`] to a [`Draft`]. To add one, name it in [`Method`], say what
//! it serves in [`Abilities::of`] and call it from [`fit`], which checks its result.

mod arge_daehlen;
mod catmull_rom;
mod chou;
mod douglas_peucker;
mod draft;
mod eck_hadenfeld;
mod least_squares;
mod lyche_morken;
mod parameters;
mod removal;
mod samples;
mod saux_daniel;
mod wever;

use crate::geometry::vector::Vector;
use crate::memory::try_collect;
use crate::monitor::Monitor;
use crate::samples::{Mark, Recording};
use crate::{Continuity, Curve, Effort, Error, ErrorKind, Method, Options, Report, Result, certify};
use draft::Draft;
use samples::{Kind, Samples};

/// What a method can serve, beyond a plain open trace.
struct Abilities {
    name: &'static str,
    c2: bool,
    loops_and_corners: bool,
    pins: bool,
}

impl Abilities {
    fn of(method: Method) -> Self {
        let interpolating = |name| Self { name, c2: false, loops_and_corners: true, pins: true };
        let smooth = |name| Self { name, c2: true, loops_and_corners: false, pins: false };
        match method {
            Method::Default | Method::Chou => interpolating("Chou"),
            Method::CatmullRom => interpolating("Catmull-Rom"),
            Method::Wever => interpolating("Wever"),
            Method::LycheMorken => Self { pins: false, ..interpolating("Lyche-Mørken") },
            Method::SauxDaniel => smooth("Saux-Daniel"),
            Method::EckHadenfeld => smooth("Eck-Hadenfeld"),
            Method::DouglasPeucker => interpolating("Douglas-Peucker"),
            Method::ArgeDaehlen => interpolating("Arge-Dæhlen"),
        }
    }

    fn refusal(&self, what: &str, sample: Option<usize>) -> Error {
        let cause = format_args!("the {} method does not serve {what}; the default method does", self.name);
        match sample {
            Some(sample) => Error::at(ErrorKind::Unsupported, sample, cause),
            None => Error::new(ErrorKind::Unsupported, cause),
        }
    }
}

/// Refuses options that the chosen method cannot serve.
pub(crate) fn check_options(options: &Options) -> Result<()> {
    let abilities = Abilities::of(options.method);
    let unserved = [
        (!options.channels.is_empty(), "channels"),
        (options.degree != 3, "degree 5"),
        (options.sample_tolerances, "samples' own tolerances"),
        (options.strict, "a strict fit"),
        (options.effort != Effort::Fast, "compact effort"),
        (options.angle_tolerance.is_some(), "an angle tolerance"),
        (options.continuity == Continuity::C2 && !abilities.c2, "C2 continuity"),
        (options.closed && !abilities.loops_and_corners, "closed curves"),
    ];
    if let Some((_, what)) = unserved.into_iter().find(|&(asked, _)| asked) {
        return Err(abilities.refusal(what, None));
    }
    match options.classic.linear_tolerance {
        Some(linear) if options.method == Method::LycheMorken && linear > options.tolerance => {
            let tolerance = options.tolerance;
            let message = format_args!(
                "the linear tolerance is {linear}; it must be at most the tolerance, {tolerance}"
            );
            Err(Error::new(ErrorKind::OptionValue, message))
        }
        _ => Ok(()),
    }
}

/// Refuses a mark that the chosen method cannot serve.
pub(crate) fn check_mark(options: &Options, sample: usize, mark: Mark) -> Result<()> {
    let abilities = Abilities::of(options.method);
    let what = match mark {
        Mark::Pinned if !abilities.pins => "pinned samples",
        Mark::Corner(_) if !abilities.loops_and_corners => "marked corners",
        _ => return Ok(()),
    };
    Err(abilities.refusal(what, Some(sample)))
}

/// Fits a whole trace with the chosen method, checks it and attaches its report.
pub(crate) fn fit(trace: &Recording, options: &Options, monitor: &mut Monitor) -> Result<Curve> {
    check_options(options)?;
    trace.marks.iter().try_for_each(|&(sample, mark)| check_mark(options, sample, mark))?;
    let samples = &Samples::new(trace, options)?;
    let draft = match options.method {
        Method::Default | Method::Chou => chou::fit(samples, options.classic.weighting, monitor),
        Method::CatmullRom => catmull_rom::fit(samples, monitor),
        Method::Wever => wever::fit(samples, &options.classic, monitor),
        Method::LycheMorken => lyche_morken::fit(samples, options, monitor),
        Method::SauxDaniel => saux_daniel::fit(samples, options, monitor),
        Method::EckHadenfeld => eck_hadenfeld::fit(samples, &options.classic, monitor),
        Method::DouglasPeucker => douglas_peucker::fit(samples, monitor),
        Method::ArgeDaehlen => arge_daehlen::fit(samples, monitor),
    }?;
    let curve = release(&draft, samples, trace, options)?;
    monitor.report(trace.points.len())?;
    Ok(curve)
}

/// The draft in the caller's units, once every recorded sample has been checked against it.
fn release(draft: &Draft, samples: &Samples, trace: &Recording, options: &Options) -> Result<Curve> {
    let stand_in = |recorded: usize| samples.partition_point(|sample| sample.source <= recorded) - 1;
    let recorded = 0..trace.points.len();
    let mut parameters =
        try_collect(recorded.map(|sample| draft.parameters[stand_in(sample)] * samples.scale))?;

    let Curve { degree, dimension, knots, mut control_points, .. } =
        draft.spline.to_curve(options.dimension, samples.scale)?;
    let limit = options.max_control_points;
    if draft.spline.points.len() > limit {
        let sample = parameters.partition_point(|&at| at < knots[limit]).min(parameters.len() - 1);
        let cause = format_args!("the curve needs more than {limit} control points");
        return Err(Error::at(ErrorKind::ControlPointLimit, sample, cause));
    }
    // Scaling a huge trace down may have lost its ends' smallest coordinates.
    let final_sample = if options.closed { 0 } else { trace.points.len() - 1 };
    for (point, sample) in [(0, 0), (draft.spline.points.len() - 1, final_sample)] {
        if draft.spline.points[point] == trace.points[sample] / samples.scale {
            control_points[point * dimension..][..dimension]
                .copy_from_slice(&trace.points[sample].as_slice()[..dimension]);
        }
    }
    let mut curve = Curve::new(degree, dimension, knots, control_points).map_err(|error| {
        Error::new(
            ErrorKind::CannotFit,
            format_args!("the curve is beyond the range of floating point: {error}"),
        )
    })?;
    curve.seam = options.closed.then_some(draft.seam);

    let tangent = |recorded: usize| {
        let sample = &samples[stand_in(recorded)];
        if sample.kind == Kind::Corner { Vector::zeros() } else { sample.tangents[0] }
    };
    let measured =
        certify::samples::check(&curve, &trace.points, tangent, &mut parameters, options.tolerance)?;
    curve.report = Some(Report {
        repeated_points: samples.repeated_points,
        flipped_tangents: samples.flipped_tangents,
        parameters: if options.keep_parameters { parameters } else { Vec::new() },
        acceptance_ratio: draft.acceptance_ratio,
        ..measured
    });
    Ok(curve)
}
