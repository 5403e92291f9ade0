//! The choices that the published methods leave to the user.

use super::fitter::tracefit_fitter;
use super::options::{choose, flag, set};
use super::status::tracefit_status;
use crate::{Criterion, KnotPlacement, Parametrisation, Weighting};

/// The shortest and the longest arm only: Chou's second method, and the default.
pub const TRACEFIT_WEIGHTING_EXTREMES: u32 = 0;
/// All arms alike: Chou's first method.
pub const TRACEFIT_WEIGHTING_EVEN: u32 = 1;
/// By each arm's influence at the sample: Chou's third method.
pub const TRACEFIT_WEIGHTING_BERNSTEIN: u32 = 2;

/// The paper's choice: variable speed for Wever and Lyche-Morken, else centripetal.
pub const TRACEFIT_PARAMETRISATION_DEFAULT: u32 = 0;
/// The parameter advances equally from each sample to the next.
pub const TRACEFIT_PARAMETRISATION_UNIFORM: u32 = 1;
/// It advances by the distance.
pub const TRACEFIT_PARAMETRISATION_CHORD: u32 = 2;
/// It advances by the square root of the distance.
pub const TRACEFIT_PARAMETRISATION_CENTRIPETAL: u32 = 3;
/// It advances by the distance, and further where the samples turn.
pub const TRACEFIT_PARAMETRISATION_FOLEY_NIELSON: u32 = 4;
/// It advances by the distance, and further where the outline turns at the scale of the tolerance.
pub const TRACEFIT_PARAMETRISATION_VARIABLE_SPEED: u32 = 5;

/// Knots lie evenly in the parameter: the default.
pub const TRACEFIT_KNOT_PLACEMENT_UNIFORM: u32 = 0;
/// Knots lie at averages of the samples' parameters, so that each span holds about as many samples.
pub const TRACEFIT_KNOT_PLACEMENT_DE_BOOR: u32 = 1;

/// Each arc between two samples stays near their segment: the default.
pub const TRACEFIT_CRITERION_LOCAL: u32 = 0;
/// Curve and polygon stay near each other at equal parameters, which is stricter.
pub const TRACEFIT_CRITERION_BAND: u32 = 1;

/// Chooses how Chou's method averages its arms: a TRACEFIT_WEIGHTING_* value. A method ignores the settings
/// of the others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_weighting(
    fitter: *mut tracefit_fitter,
    weighting: u32,
) -> tracefit_status {
    let choices = [
        (TRACEFIT_WEIGHTING_EXTREMES, Weighting::Extremes),
        (TRACEFIT_WEIGHTING_EVEN, Weighting::Even),
        (TRACEFIT_WEIGHTING_BERNSTEIN, Weighting::Bernstein),
    ];
    unsafe { set(fitter, |options| Ok(options.set_weighting(choose("the weighting", weighting, &choices)?))) }
}

/// Chooses the samples' parameters in Wever's, Lyche-Morken, Saux-Daniel and Eck-Hadenfeld: a
/// TRACEFIT_PARAMETRISATION_* value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_parametrisation(
    fitter: *mut tracefit_fitter,
    parametrisation: u32,
) -> tracefit_status {
    let choices = [
        (TRACEFIT_PARAMETRISATION_DEFAULT, Parametrisation::Default),
        (TRACEFIT_PARAMETRISATION_UNIFORM, Parametrisation::Uniform),
        (TRACEFIT_PARAMETRISATION_CHORD, Parametrisation::Chord),
        (TRACEFIT_PARAMETRISATION_CENTRIPETAL, Parametrisation::Centripetal),
        (TRACEFIT_PARAMETRISATION_FOLEY_NIELSON, Parametrisation::FoleyNielson),
        (TRACEFIT_PARAMETRISATION_VARIABLE_SPEED, Parametrisation::VariableSpeed),
    ];
    unsafe {
        set(fitter, |options| {
            Ok(options.set_parametrisation(choose("the parametrisation", parametrisation, &choices)?))
        })
    }
}

/// Chooses the knots of Saux and Daniel's method: a TRACEFIT_KNOT_PLACEMENT_* value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_knot_placement(
    fitter: *mut tracefit_fitter,
    placement: u32,
) -> tracefit_status {
    let choices = [
        (TRACEFIT_KNOT_PLACEMENT_UNIFORM, KnotPlacement::Uniform),
        (TRACEFIT_KNOT_PLACEMENT_DE_BOOR, KnotPlacement::DeBoor),
    ];
    unsafe {
        set(fitter, |options| {
            Ok(options.set_knot_placement(choose("the knot placement", placement, &choices)?))
        })
    }
}

/// Chooses the test that a curve must pass in Saux and Daniel's method: a TRACEFIT_CRITERION_* value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_criterion(
    fitter: *mut tracefit_fitter,
    criterion: u32,
) -> tracefit_status {
    let choices = [(TRACEFIT_CRITERION_LOCAL, Criterion::Local), (TRACEFIT_CRITERION_BAND, Criterion::Band)];
    unsafe { set(fitter, |options| Ok(options.set_criterion(choose("the criterion", criterion, &choices)?))) }
}

/// Turns Hoschek's parameter correction in Saux and Daniel's method on (1, the default) or off (0).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_parameter_correction(
    fitter: *mut tracefit_fitter,
    correct: u32,
) -> tracefit_status {
    unsafe { set(fitter, |options| Ok(options.set_parameter_correction(flag("`correct`", correct)?))) }
}

/// Sets the distance that the linear stage of Lyche-Morken removal may use, from 0 up to the tolerance;
/// the cubic stage gets the rest. By default the two are as the square root of 2 to 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tracefit_fitter_set_linear_tolerance(
    fitter: *mut tracefit_fitter,
    distance: f64,
) -> tracefit_status {
    unsafe { set(fitter, |options| options.set_linear_tolerance(distance)) }
}
