//! Keeps planar curves from meeting where their polylines do not.
//!
//! Wherever two curves meet without cause, the samples there get less tolerance than they had, and the
//! curves are fitted again. That ends once the tolerances are below half the polylines' clearance.

use super::member::{Member, fit_alone, unless_fatal};
use super::polyline::Polyline;
use super::tightening::{Tightening, sample_at};
use crate::memory::{try_collect, try_with_capacity};
use crate::path::Caller;
use crate::samples::Rows;
use crate::spline::{Contact, contacts};
use crate::{Curve, Error, ErrorKind, Input, Options, Result};
use std::iter::repeat_n;

/// Tolerances from a place where the polylines meet within which the curves may.
const REACH: f64 = 2.0;

/// Rounds, at most. A tolerance is at least 16 roundings, and 100 rounds take any to less.
const ROUNDS: usize = 128;

/// Rounds after which each one tightens twice as many spans. A new fit can meet its neighbours at new places.
const PATIENCE: usize = 24;

/// A curve or an error for each member.
pub(super) fn fit(members: &[Member], caller: &mut Caller) -> Result<Vec<Result<Curve>>> {
    let mut curves = try_with_capacity(members.len())?;
    for Member { options, samples } in members {
        curves.push(unless_fatal(fit_alone(
            &Options { keep_parameters: true, ..options.clone() },
            samples,
            caller,
        ))?);
        caller.monitor.report(caller.monitor.done + samples.count())?;
    }
    let mut tightenings = try_collect(members.iter().map(|_| Tightening::default()))?;
    let mut is_new = try_collect(repeat_n(true, members.len()))?;
    for round in 1..=ROUNDS {
        let fitted =
            curves.iter().enumerate().filter_map(|(index, curve)| Some((index, curve.as_ref().ok()?)));
        let mut tangles = contacts(&try_collect(fitted)?, &is_new)?;
        tangles.retain(|contact| !has_cause(members, &curves, contact));
        is_new.fill(false);
        tangles.iter().flat_map(|tangle| tangle.curves).for_each(|index| is_new[index] = true);
        for index in (0..members.len()).filter(|&index| is_new[index]) {
            let Ok(curve) = &curves[index] else { continue };
            let sides = tangles
                .iter()
                .flat_map(|tangle| [0, 1].map(|side| (tangle.curves[side], tangle.parameters[side])));
            let places = try_collect(sides.filter(|side| side.0 == index).map(|side| side.1))?;
            let spans = 1_usize << round.saturating_sub(PATIENCE).min(usize::BITS as usize - 2);
            tightenings[index].tighten(&members[index], curve, &places, spans)?;
            let refit = unless_fatal(tightenings[index].fit(&members[index], caller))?;
            curves[index] = match refit {
                Err(error) if error.kind() == ErrorKind::ControlPointLimit => Err(error),
                Ok(curve) if round < ROUNDS => Ok(curve),
                _ => Err(tangled(curve, places[0])),
            };
        }
        if tangles.is_empty() {
            break;
        }
    }
    for (curve, _) in curves.iter_mut().zip(members).filter(|(_, member)| !member.options.keep_parameters) {
        curve
            .iter_mut()
            .flat_map(|curve| &mut curve.report)
            .for_each(|report| report.parameters = Vec::new());
    }
    Ok(curves)
}

/// Whether the polylines meet too, near a contact of the curves.
fn has_cause(members: &[Member], curves: &[Result<Curve>], contact: &Contact) -> bool {
    let [Ok(first), Ok(second)] = contact.curves.map(|index| &curves[index]) else { return true };
    let members = contact.curves.map(|index| &members[index]);
    let polylines = members.map(Polyline::of);
    let samples = [sample_at(first, contact.parameters[0]), sample_at(second, contact.parameters[1])];
    let reach = REACH * members[0].options.tolerance.max(members[1].options.tolerance);
    // A smooth path leaves its polyline by any distance, so there the segments count whole.
    let is_clipped = members.iter().all(|member| member.options.input == Input::Polyline);
    polylines[0].meets(&polylines[1], samples, first.jet(contact.parameters[0])[0].xy(), reach, is_clipped)
}

#[cold]
fn tangled(curve: &Curve, t: f64) -> Error {
    let cause = "after it the curve meets itself or another, however closely it is fitted";
    Error::at(ErrorKind::CannotFit, sample_at(curve, t), cause)
}
