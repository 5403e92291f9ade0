//! The fitter's options.

use super::fitter::{tracefit_fitter, with_fitter};
use super::status::tracefit_status;
use crate::{Continuity, Effort, Error, ErrorKind, Input, Method, Options};

/// tracefit's own engines, which keep the whole contract. The other methods are published ones, kept
/// for comparison: each holds the tolerance at every sample, and docs/methods.md says what else.
pub const TRACEFIT_METHOD_DEFAULT: u32 = 0;
/// Chou's longest runs of G1 Bezier pieces.
pub const TRACEFIT_METHOD_CHOU: u32 = 1;
/// Franklin's Catmull-Rom spline with Douglas-Peucker knot selection.
pub const TRACEFIT_METHOD_CATMULL_ROM: u32 = 2;
/// Wever's C1 Hermite interpolation with point removal.
pub const TRACEFIT_METHOD_WEVER: u32 = 3;
/// Two-stage Lyche-Morken knot removal, after Maas and Levermann.
pub const TRACEFIT_METHOD_LYCHE_MORKEN: u32 = 4;
/// Saux and Daniel's least squares with bisection on the number of control points.
pub const TRACEFIT_METHOD_SAUX_DANIEL: u32 = 5;
/// Eck-Hadenfeld knot removal.
pub const TRACEFIT_METHOD_ECK_HADENFELD: u32 = 6;
/// Douglas-Peucker simplification, giving a curve of degree 1.
pub const TRACEFIT_METHOD_DOUGLAS_PEUCKER: u32 = 7;
/// Arge and Daehlen's intersecting cones, giving a curve of degree 1.
pub const TRACEFIT_METHOD_ARGE_DAEHLEN: u32 = 8;

/// For use while a user waits.
pub const TRACEFIT_EFFORT_FAST: u32 = 0;
/// Never more control points than fast effort, in tens of times the time.
pub const TRACEFIT_EFFORT_COMPACT: u32 = 1;

/// Between the samples lies a smooth path through them, as a tracer gives.
pub const TRACEFIT_INPUT_SMOOTH: u32 = 0;
/// Between the samples lie straight segments, perhaps noisy: toolpaths, maps, scanned outlines.
pub const TRACEFIT_INPUT_POLYLINE: u32 = 1;
/// Lines and curves, as in drawings and glyphs: a straight is given by its two ends, a curve by many points.
pub const TRACEFIT_INPUT_OUTLINE: u32 = 2;

/// cbindgen:ignore
pub(super) const INPUTS: [(u32, Input); 3] = [
    (TRACEFIT_INPUT_SMOOTH, Input::Smooth),
    (TRACEFIT_INPUT_POLYLINE, Input::Polyline),
    (TRACEFIT_INPUT_OUTLINE, Input::Outline),
];

/// Changes a copy of the options, so that a failure changes nothing.
pub(super) unsafe fn set(
    fitter: *mut tracefit_fitter,
    change: impl Fn(&mut Options) -> crate::Result<&mut Options>,
) -> tracefit_status {
    change_options(unsafe { fitter.as_ref() }, &|options| change(options).map(drop))
}

#[inline(never)]
fn change_options(
    fitter: Option<&tracefit_fitter>,
    change: &dyn Fn(&mut Options) -> crate::Result<()>,
) -> tracefit_status {
    with_fitter(fitter, |fitter| {
        let mut options = fitter.options().clone();
        change(&mut options)?;
        Ok(fitter.set_options(options)?)
    })
}

/// The choice that C's `value` stands for. The codes are consecutive.
#[inline(never)]
pub(super) fn choose<T: Copy>(what: &str, value: u32, choices: &[(u32, T)]) -> crate::Result<T> {
    (choices.iter().find(|(code, _)| *code == value).map(|&(_, choice)| choice)).ok_or_else(|| {
        let (first, last) = (choices[0].0, choices[choices.len() - 1].0);
        Error::new(
            ErrorKind::OptionValue,
            format_args!("{what} is {value}; it must be from {first} to {last}"),
        )
    })
}

pub(super) fn flag(what: &str, value: u32) -> crate::Result<bool> {
    choose(what, value, &[(0, false), (1, true)])
}

/// Changes the tolerance. Like every option it is set between traces, and stays for later ones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_tolerance(
    fitter: *mut tracefit_fitter,
    tolerance: f64,
) -> tracefit_status {
    unsafe { set(fitter, |options| options.set_tolerance(tolerance)) }
}

/// Chooses a TRACEFIT_METHOD_*; TRACEFIT_METHOD_DEFAULT at first. A method that cannot serve the other
/// options refuses the first sample with TRACEFIT_ERROR_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_method(
    fitter: *mut tracefit_fitter,
    method: u32,
) -> tracefit_status {
    let methods = [
        (TRACEFIT_METHOD_DEFAULT, Method::Default),
        (TRACEFIT_METHOD_CHOU, Method::Chou),
        (TRACEFIT_METHOD_CATMULL_ROM, Method::CatmullRom),
        (TRACEFIT_METHOD_WEVER, Method::Wever),
        (TRACEFIT_METHOD_LYCHE_MORKEN, Method::LycheMorken),
        (TRACEFIT_METHOD_SAUX_DANIEL, Method::SauxDaniel),
        (TRACEFIT_METHOD_ECK_HADENFELD, Method::EckHadenfeld),
        (TRACEFIT_METHOD_DOUGLAS_PEUCKER, Method::DouglasPeucker),
        (TRACEFIT_METHOD_ARGE_DAEHLEN, Method::ArgeDaehlen),
    ];
    unsafe { set(fitter, |options| Ok(options.set_method(choose("the method", method, &methods)?))) }
}

/// Chooses between time and size: TRACEFIT_EFFORT_FAST (the default) or TRACEFIT_EFFORT_COMPACT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_effort(
    fitter: *mut tracefit_fitter,
    effort: u32,
) -> tracefit_status {
    let efforts = [(TRACEFIT_EFFORT_FAST, Effort::Fast), (TRACEFIT_EFFORT_COMPACT, Effort::Compact)];
    unsafe { set(fitter, |options| Ok(options.set_effort(choose("the effort", effort, &efforts)?))) }
}

/// Chooses the least smoothness away from corners: 1 (the default) for C1, with interior knots at most
/// double, or 2 for C2, with simple knots.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_continuity(
    fitter: *mut tracefit_fitter,
    continuity: u32,
) -> tracefit_status {
    let orders = [(1, Continuity::C1), (2, Continuity::C2)];
    unsafe {
        set(fitter, |options| Ok(options.set_continuity(choose("the continuity", continuity, &orders)?)))
    }
}

/// Chooses the curve's degree: 3, the default, or 5, which needs about half the control points at a tight
/// tolerance. A quintic is at least C2 away from corners.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_degree(
    fitter: *mut tracefit_fitter,
    degree: u32,
) -> tracefit_status {
    unsafe { set(fitter, |options| options.set_degree(degree as usize)) }
}

/// Says what lies between the samples: a TRACEFIT_INPUT_*; TRACEFIT_INPUT_SMOOTH at first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_input(
    fitter: *mut tracefit_fitter,
    input: u32,
) -> tracefit_status {
    unsafe { set(fitter, |options| Ok(options.set_input(choose("the input kind", input, &INPUTS)?))) }
}

/// Adds values after each point's coordinates, such as (u, v) on a surface, a tool axis or a width. They
/// are fitted on the curve's knots, and hold at the same parameter as the point. Channels count from 0.
///
/// dimension  Values in the channel, at least 1. A sample has at most 16, its coordinates included.
/// tolerance  A Euclidean distance in the channel's own units. For (u, v) on a surface,
///            tracefit_fitter_add_surface_channel does better.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_add_channel(
    fitter: *mut tracefit_fitter,
    dimension: usize,
    tolerance: f64,
) -> tracefit_status {
    unsafe { set(fitter, |options| options.add_channel(dimension, tolerance)) }
}

/// Adds a channel of (u, v) on a surface that the trace lies on: a p-curve. A sample has at most two.
///
/// tolerance  An edge's: the distance, in the points' units, between the curve and the surface's point at
///            the fitted (u, v), at the same parameter.
///
/// After all channels' values, each sample then gives this surface's derivatives by u and by v, of
/// `dimension` numbers each. They weigh errors in (u, v), at poles too, and give the channel its tangents.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_add_surface_channel(
    fitter: *mut tracefit_fitter,
    tolerance: f64,
) -> tracefit_status {
    unsafe { set(fitter, |options| options.add_surface_channel(tolerance)) }
}

/// Gives value `axis` of `channel` a tolerance of its own. The channel's error then stays within the
/// ellipsoid that has its values' tolerances as half-axes. Not for a surface channel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_axis_tolerance(
    fitter: *mut tracefit_fitter,
    channel: usize,
    axis: usize,
    tolerance: f64,
) -> tracefit_status {
    unsafe { set(fitter, |options| options.set_axis_tolerance(channel, axis, tolerance)) }
}

/// 1 makes each tangent go on with the rate of change of every channel's values, on the same scale as its
/// direction: the whole is the derivative of the sample by any parameter. 0 is the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_channel_tangents(
    fitter: *mut tracefit_fitter,
    given: u32,
) -> tracefit_status {
    unsafe { set(fitter, |options| Ok(options.set_channel_tangents(flag("`given`", given)?))) }
}

/// 1 ends each sample with tolerances of its own: one for the point, then one for each channel. Each is 0
/// for the usual tolerance, or else no less than it. Between two samples the smaller holds. 0 is the default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_sample_tolerances(
    fitter: *mut tracefit_fitter,
    given: u32,
) -> tracefit_status {
    unsafe { set(fitter, |options| Ok(options.set_sample_tolerances(flag("`given`", given)?))) }
}

/// 1 fails the fit, with TRACEFIT_ERROR_CANNOT_FIT, wherever the curve may be further than the tolerance
/// from the true curve, or the samples cannot tell. With 0, the default, the report says how far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_strict(
    fitter: *mut tracefit_fitter,
    strict: u32,
) -> tracefit_status {
    unsafe { set(fitter, |options| Ok(options.set_strict(flag("`strict`", strict)?))) }
}

/// Says that value `axis` of `channel` wraps with `period`, as an angle does at 2 pi. The fitted channel
/// starts at the first sample's value and runs on without a jump. 0, the default, turns it off.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_channel_period(
    fitter: *mut tracefit_fitter,
    channel: usize,
    axis: usize,
    period: f64,
) -> tracefit_status {
    unsafe { set(fitter, |options| options.set_channel_period(channel, axis, period)) }
}

/// 1 makes the trace a loop, as smooth at its first sample as anywhere else; 0 is the default. The first
/// sample may be repeated at the end or not.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_closed(
    fitter: *mut tracefit_fitter,
    closed: u32,
) -> tracefit_status {
    unsafe { set(fitter, |options| Ok(options.set_closed(flag("`closed`", closed)?))) }
}

/// Sets the least sudden turn that counts as a corner, above 0 and at most pi: pi / 9 (20 degrees) by
/// default. With pi, only marked corners are sharp.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_corner_angle(
    fitter: *mut tracefit_fitter,
    radians: f64,
) -> tracefit_status {
    unsafe { set(fitter, |options| options.set_corner_angle(radians)) }
}

/// Holds the curve's direction within `radians` (at most pi) of the tangent at every sample. 0, the
/// default, turns it off.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_angle_tolerance(
    fitter: *mut tracefit_fitter,
    radians: f64,
) -> tracefit_status {
    unsafe { set(fitter, |options| options.set_angle_tolerance(radians)) }
}

/// 1 records each sample's parameter for tracefit_report_parameters, at 8 bytes a sample; 0 is the
/// default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_keep_parameters(
    fitter: *mut tracefit_fitter,
    keep: u32,
) -> tracefit_status {
    unsafe { set(fitter, |options| Ok(options.set_keep_parameters(flag("`keep`", keep)?))) }
}

/// Limits the samples that the fitter holds at one time: at least 2, and 100 million by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_max_samples(
    fitter: *mut tracefit_fitter,
    count: usize,
) -> tracefit_status {
    unsafe { set(fitter, |options| options.set_max_samples(count)) }
}

/// Limits a curve's control points: at least 4, and 50 million by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_max_control_points(
    fitter: *mut tracefit_fitter,
    count: usize,
) -> tracefit_status {
    unsafe { set(fitter, |options| options.set_max_control_points(count)) }
}
