//! Notes on the flags that can have no effect on a run.

use crate::arguments::{Fit, Output};
use crate::options;
use crate::read::Trace;
use tracefit::{Format, Input, Method};

/// A flag, whether it is given, and whether it applies.
type Use = (&'static str, bool, bool);

fn notes<const N: usize>(uses: [Use; N], reason: &str) -> impl Iterator<Item = String> {
    let idle = uses.into_iter().filter(|&(_, is_given, applies)| is_given && !applies);
    idle.map(move |(flag, ..)| format!("{flag} has no effect {reason}"))
}

/// `format` is `None` when only the picture is drawn.
pub fn of_output(flags: &Output, format: Option<Format>) -> Vec<String> {
    let is_gcode = format == Some(Format::Gcode);
    let uses = [
        ("--feed-rate", flags.feed_rate.is_some(), is_gcode),
        ("--safe-height", flags.safe_height.is_some(), is_gcode),
        ("--unit", flags.unit.is_some(), format.is_some()),
        ("--split-at-corners", flags.split_at_corners, format.is_some()),
    ];
    notes(uses, "on this kind of output").collect()
}

pub fn of_fit(flags: &Fit, format: Option<Format>, traces: &[Trace]) -> Vec<String> {
    let (fitting, classic) = (&flags.fitting, &flags.classic);
    let method = classic.method.unwrap_or_default();
    let has_parameters = [Method::Wever, Method::LycheMorken, Method::SauxDaniel, Method::EckHadenfeld];
    let of_method = [
        ("--weighting", classic.weighting.is_some(), method == Method::Chou),
        ("--parametrisation", classic.parametrisation.is_some(), has_parameters.contains(&method)),
        ("--linear-tolerance", classic.linear_tolerance.is_some(), method == Method::LycheMorken),
        ("--knot-placement", classic.knot_placement.is_some(), method == Method::SauxDaniel),
        ("--criterion", classic.criterion.is_some(), method == Method::SauxDaniel),
        ("--no-parameter-correction", classic.no_parameter_correction, method == Method::SauxDaniel),
        (
            "--corner-angle",
            fitting.corner_angle.is_some(),
            [Method::Default, Method::LycheMorken].contains(&method),
        ),
    ];
    let has_tangents =
        |trace: &Trace| options::input(flags, trace) != Input::Polyline || trace.has_tangents();
    let of_tangents =
        [("--angle-tolerance", fitting.angle_tolerance.is_some(), traces.iter().any(has_tangents))];
    let has_report = format == Some(Format::Json) && !flags.output.split_at_corners;
    let of_report = [("--keep-parameters", fitting.keep_parameters, has_report)];
    (notes(of_method, "with this --method"))
        .chain(notes(of_tangents, "on a polyline with no tangents"))
        .chain(notes(of_report, "without the report, which only JSON of whole curves holds"))
        .chain(of_output(&flags.output, format))
        .collect()
}
