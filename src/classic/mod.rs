//! The published methods, each readable beside its paper.

mod settings;

pub(crate) use settings::Settings;

use crate::monitor::Monitor;
use crate::trace::Recording;
use crate::{Curve, Error, ErrorKind, Options, Result};

/// What the crate exports from here.
pub(crate) mod api {
    pub use super::settings::{Criterion, KnotPlacement, Parametrisation, Weighting};
}

/// Refuses options that the chosen method cannot serve.
pub(crate) fn check_options(_options: &Options) -> Result<()> {
    Err(Error::new(ErrorKind::Unsupported, "this method is not built"))
}

/// Fits a whole trace with the chosen method, checks it and attaches its report.
pub(crate) fn fit(_trace: &Recording, options: &Options, _monitor: &mut Monitor) -> Result<Curve> {
    Err(check_options(options).unwrap_err())
}
