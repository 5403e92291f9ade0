//! Flags and what a file says, as the library's options.

use crate::arguments::Fit;
use crate::error::Result;
use crate::read::{Contents, Hints, Mark, Role, Sample, Trace};
use tracefit::{Input, Method, Options};

pub fn hints(flags: &Fit, tolerance: f64) -> Hints {
    // A drawing's own corners would override the corner angle, and some published methods take none.
    let wants_polylines = flags.fitting.input == Some(Input::Polyline)
        || flags.fitting.corner_angle.is_some()
        || flags.classic.method.unwrap_or_default() != Method::Default;
    Hints { wants_polylines, ..flags.reading.hints(tolerance) }
}

pub fn input(flags: &Fit, trace: &Trace) -> Input {
    flags.fitting.input.unwrap_or(if trace.polyline { Input::Polyline } else { Input::Smooth })
}

/// Whether nothing says what lies between a trace's samples, so that its report may.
pub fn takes_suggestion(flags: &Fit, trace: &Trace) -> bool {
    let is_decided =
        flags.fitting.input.is_some() || trace.polyline || trace.has_tangents() || trace.has_parameters();
    // These mean something else, or nothing, for another kind.
    let needs_smooth =
        flags.fitting.strict || flags.fitting.angle_tolerance.or(flags.fitting.corner_angle).is_some();
    !is_decided && !needs_smooth && flags.classic.method.unwrap_or_default() == Method::Default
}

/// The tolerance for a budget of control points that comes without one, from a rough reading of the file.
pub fn finest_tolerance(traces: &[Trace]) -> f64 {
    /// Of the traces' size, and of their distance from the origin, which must leave room for rounding.
    const SHARES: [f64; 2] = [1e-6, 1e-12];
    let finest = |trace: &Trace, sample: &Sample| {
        (SHARES[0] * sample.distance(&trace.samples[0])).max(SHARES[1] * sample.distance(&Sample::default()))
    };
    let each = traces.iter().flat_map(|trace| trace.samples.iter().map(move |sample| finest(trace, sample)));
    libm::exp10(libm::log10(each.fold(f64::MIN_POSITIVE, f64::max)).round())
}

/// The options for one trace by itself. `tolerance` is what the output's rounding leaves of the `whole`.
pub fn for_trace(
    flags: &Fit,
    [whole, tolerance]: [f64; 2],
    contents: &Contents,
    trace: &Trace,
) -> Result<Options> {
    let (fitting, classic) = (&flags.fitting, &flags.classic);
    let mut options = Options::new(trace.dimension, tolerance - trace.deviation)?;
    options
        .set_effort(fitting.effort.unwrap_or_default())
        .set_continuity(fitting.continuity.unwrap_or_default())
        .set_input(input(flags, trace))
        .set_strict(fitting.strict)
        .set_closed(fitting.closed || trace.closed)
        .set_keep_parameters(fitting.keep_parameters || flags.plot.is_some())
        .set_given_parameters(trace.has_parameters())
        .set_control_point_budget(flags.control.control_points.unwrap_or(0))?
        .set_end_tangents(flags.control.start_tangent.as_deref(), flags.control.end_tangent.as_deref())?
        .set_method(classic.method.unwrap_or_default())
        .set_weighting(classic.weighting.unwrap_or_default())
        .set_parametrisation(classic.parametrisation.unwrap_or_default())
        .set_knot_placement(classic.knot_placement.unwrap_or_default())
        .set_criterion(classic.criterion.unwrap_or_default())
        .set_parameter_correction(!classic.no_parameter_correction);
    fitting.degree.map(|degree| options.set_degree(degree)).transpose()?;
    fitting.corner_angle.map(|angle| options.set_corner_angle(angle)).transpose()?;
    fitting.angle_tolerance.map(|angle| options.set_angle_tolerance(angle)).transpose()?;
    fitting.max_samples.map(|count| options.set_max_samples(count)).transpose()?;
    fitting.max_control_points.map(|count| options.set_max_control_points(count)).transpose()?;
    classic.linear_tolerance.map(|distance| options.set_linear_tolerance(distance)).transpose()?;
    add_channels(&mut options, flags, whole, &contents.channels)?;
    Ok(options)
}

fn add_channels(options: &mut Options, flags: &Fit, usual: f64, channels: &[Vec<Role>]) -> Result<()> {
    let tolerances = match flags.fitting.channel_tolerance[..] {
        [] => vec![usual; channels.len()],
        [all] => vec![all; channels.len().max(1)],
        ref each => each.to_vec(),
    };
    if tolerances.len() != channels.len() {
        let (given, found) = (tolerances.len(), channels.len());
        return Err(format!(
            "--channel-tolerance gives {given}, but the channels (columns u1, v1, u2, ...) number {found}"
        )
        .into());
    }
    for (roles, tolerance) in channels.iter().zip(tolerances) {
        options.add_channel(roles.len(), tolerance)?;
    }
    for &(column, period) in &flags.fitting.channel_period {
        let place = |(channel, roles): (usize, &Vec<Role>)| {
            Some((channel, roles.iter().position(|role| *role == column)?))
        };
        let (channel, axis) = (channels.iter().enumerate().find_map(place))
            .ok_or_else(|| format!("--channel-period: no channel has a column {column}"))?;
        options.set_channel_period(channel, axis, period)?;
    }
    Ok(())
}

/// Marks the samples that `--pins` and `--corners` name.
pub fn mark(flags: &Fit, traces: &mut [Trace]) -> Result<()> {
    let fitting = &flags.fitting;
    for (flag, indices, mark) in
        [("--pins", &fitting.pins, Mark::Pinned), ("--corners", &fitting.corners, Mark::Corner(None))]
    {
        for &index in indices {
            let [trace] = traces else {
                return Err(format!(
                    "{flag} needs a file of one curve; mark several with columns named corner and pin"
                )
                .into());
            };
            let last = trace.samples.len() - 1;
            let sample = (trace.samples.get_mut(index))
                .ok_or_else(|| format!("{flag}: there is no sample {index}; they run from 0 to {last}"))?;
            if !matches!(sample.mark, Mark::Corner(_)) {
                sample.mark = mark.clone();
            }
        }
    }
    Ok(())
}
