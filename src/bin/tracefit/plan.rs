//! Which fits a file's traces need: a first to choose the input kind, and one of all together where they depend on each other.

use crate::arguments::Fit;
use crate::error::Result;
use crate::read::Trace;
use crate::{fit, options};
use tracefit::{Curve, Input, Options};

/// A curve for each trace, and the input kind that it was fitted as.
pub fn run(flags: &Fit, traces: &[Trace], mut options: Vec<Options>) -> Result<(Vec<Curve>, Vec<Input>)> {
    let (threads, quiet) = (flags.threads, flags.output.quiet);
    let are_bound = flags.control.shared_knots || flags.control.keep_topology;
    let is_open_choice = |index: usize| options::takes_suggestion(flags, &traces[index]);
    let first: Vec<_> = (0..traces.len()).filter(|&index| !are_bound || is_open_choice(index)).collect();
    let mut curves = fit::each(traces, &options, &first, threads, quiet)?;

    let mut inputs: Vec<_> = traces.iter().map(|trace| options::input(flags, trace)).collect();
    let mut changed = Vec::new();
    for (&index, report) in first.iter().zip(curves.iter().filter_map(Curve::report)) {
        if is_open_choice(index) && report.suggested_input != inputs[index] {
            inputs[index] = report.suggested_input;
            options[index].set_input(report.suggested_input);
            changed.push(index);
        }
    }
    if are_bound {
        for options in &mut options {
            options
                .set_shared_knots(flags.control.shared_knots)
                .set_keep_topology(flags.control.keep_topology);
        }
        return Ok((fit::together(traces, &options, quiet)?, inputs));
    }
    for (curve, index) in fit::each(traces, &options, &changed, threads, quiet)?.into_iter().zip(changed) {
        curves[index] = curve;
    }
    Ok((curves, inputs))
}
