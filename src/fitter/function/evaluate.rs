//! The caller's function.

use crate::{Error, ErrorKind, Result};

/// Fills a point and perhaps a tangent for a parameter.
pub(in crate::fitter) type Evaluate<'a> = &'a mut dyn FnMut(f64, &mut [f64], &mut [f64]) -> Result<()>;

pub(super) fn evaluate_finite(
    evaluate: Evaluate<'_>,
    t: f64,
    point: &mut [f64],
    tangent: &mut [f64],
) -> Result<()> {
    tangent.fill(0.0);
    evaluate(t, point, tangent)?;
    if let Some(value) = point.iter().chain(&*tangent).find(|value| !value.is_finite()) {
        return Err(Error::new(
            ErrorKind::NotFinite,
            format_args!("the function gave {value} at parameter {t}"),
        ));
    }
    Ok(())
}
