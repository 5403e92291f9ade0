//! Held traces, fitted together. The first one's options say what binds them.

use super::budget::{Widening, closest};
use super::member::{Member, fit_alone, unless_fatal};
use super::topology;
use crate::held::Held;
use crate::memory::{try_collect, try_push, try_with_capacity};
use crate::path::Caller;
use crate::samples::{Mark, Rows};
use crate::{Curve, Error, ErrorKind, Options, Result, parametric};

/// A curve or an error for each of one or more members.
pub(super) fn fit(members: &[Member], caller: &mut Caller) -> Result<Vec<Result<Curve>>> {
    let options = &members[0].options;
    match options.budget {
        _ if options.keep_topology => topology::fit(members, caller),
        Some(budget) => closest(members, budget, &mut |widening| fit_widened(members, widening, caller)),
        None => fit_widened(members, Widening::NONE, caller),
    }
}

fn fit_widened(members: &[Member], widening: Widening, caller: &mut Caller) -> Result<Vec<Result<Curve>>> {
    if members[0].options.shared_knots {
        return fit_on_shared_knots(members, widening, caller);
    }
    let mut results = try_with_capacity(members.len())?;
    for Member { options, samples } in members {
        results.push(unless_fatal(match widening.is_by_length {
            true => fit_by_length(options, samples, widening, caller),
            false => fit_alone(&widening.apply(options), samples, caller),
        })?);
    }
    Ok(results)
}

fn fit_by_length(
    options: &Options,
    samples: &Held,
    widening: Widening,
    caller: &mut Caller,
) -> Result<Curve> {
    // The first fit keeps its corners, since it could not round a fold at a sane speed.
    let options = &Options { corner_angle: options.corner_angle, ..widening.apply(options) };
    let first = first_fit(options, samples, caller)?;
    let mut target = parametric::length_target(options, samples, first, widening.rounds_corners)?;
    target.free_directions();
    Ok(parametric::fit(try_collect([target].into_iter())?, options, caller.monitor)?.swap_remove(0))
}

/// A member that fails by itself is left out.
fn fit_on_shared_knots(
    members: &[Member],
    widening: Widening,
    caller: &mut Caller,
) -> Result<Vec<Result<Curve>>> {
    let mut refusals = try_with_capacity(members.len())?;
    let (mut targets, mut sections, mut domain) = (Vec::new(), Vec::new(), None);
    for Member { options, samples } in members {
        let options = widening.apply(options);
        let prepared = match options.given_parameters {
            true => parametric::interpolate(&options, samples, caller.monitor).and_then(|target| {
                let own = [0, samples.count() - 1].map(|sample| samples.parameter(sample));
                check_domain(own, *domain.get_or_insert(own)).and_then(|()| try_push(&mut targets, target))
            }),
            false => refuse_pins(samples)
                .and_then(|()| first_fit(&options, samples, caller))
                .and_then(|curve| try_push(&mut sections, (options, samples, curve))),
        };
        refusals.push(unless_fatal(prepared)?);
        caller.monitor.report(caller.monitor.done + samples.count())?;
    }
    if !sections.is_empty() {
        targets = parametric::section_targets(sections)?;
    }
    if widening.is_by_length {
        targets.iter_mut().for_each(|target| target.free_directions());
    }
    let mut curves = match targets.is_empty() {
        true => Ok(Vec::new()),
        false => {
            unless_fatal(parametric::fit(targets, &widening.apply(&members[0].options), caller.monitor))?
        }
    }
    .map(Vec::into_iter);
    try_collect(refusals.into_iter().map(|refusal| {
        refusal?;
        Ok(curves.as_mut().map_err(|error| error.clone())?.next().expect("a curve for each target"))
    }))
}

fn first_fit(options: &Options, samples: &Held, caller: &mut Caller) -> Result<Curve> {
    let curve = fit_alone(&parametric::first_options(options), samples, caller)?;
    parametric::check_section(options, &curve).map(|()| curve)
}

/// Sections' pins would fall on knots that differ by next to nothing.
fn refuse_pins(samples: &Held) -> Result<()> {
    let cause = "a pin cannot be combined with shared knots without given parameters";
    let pin = samples.marks.iter().find(|marked| marked.mark == Mark::Pinned);
    pin.map_or(Ok(()), |pin| Err(Error::at(ErrorKind::Unsupported, pin.sample, cause)))
}

fn check_domain([start, end]: [f64; 2], shared: [f64; 2]) -> Result<()> {
    if [start, end] == shared {
        return Ok(());
    }
    let message = format_args!(
        "its parameters run from {start:?} to {end:?}; to share knots they must run from {:?} to {:?}, as the first trace's do",
        shared[0], shared[1]
    );
    Err(Error::new(ErrorKind::OutOfRange, message))
}
