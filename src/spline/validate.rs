//! Checks on a caller's own knots and control points.

use super::basis::{basis_derivative, find_span};
use super::curve::Curve;
use crate::geometry::bezier::MAX_DEGREE;
use crate::options::MAX_WIDTH;
use crate::{Error, ErrorKind, Result};
use std::fmt::Display;
use std::ops::RangeInclusive;

/// The largest knot or coordinate. It leaves room to add and subtract a few hundred of them.
const MAX_MAGNITUDE: f64 = f64::MAX / 1024.0;

/// How far a loop's end derivatives may differ, as a share of the sum of the terms that make
/// them up: some thousand roundings, which a solve or a chain of transforms can gather.
pub(super) const SEAM_ROUNDING: f64 = 4096.0 * f64::EPSILON;

fn invalid<T>(message: impl Display) -> Result<T> {
    Err(Error::new(ErrorKind::InvalidCurve, message))
}

pub(super) fn parts(degree: usize, dimension: usize, knots: &[f64], control_points: &[f64]) -> Result<()> {
    if !(1..=MAX_DEGREE).contains(&degree) {
        return invalid(format_args!("the degree is {degree}; it must be from 1 to {MAX_DEGREE}"));
    }
    if !(1..=MAX_WIDTH).contains(&dimension) {
        let message = format_args!("the dimension is {dimension}; it must be from 1 to {MAX_WIDTH}");
        return Err(Error::new(ErrorKind::Dimension, message));
    }
    let (values, order) = (control_points.len(), degree + 1);
    if !values.is_multiple_of(dimension) {
        let message =
            format_args!("{values} values are not a whole number of points of dimension {dimension}");
        return Err(Error::new(ErrorKind::Dimension, message));
    }
    let count = values / dimension;
    if count < order {
        return invalid(format_args!("degree {degree} needs at least {order} control points, not {count}"));
    }
    if knots.len() != count + order {
        let (needed, given) = (count + order, knots.len());
        return invalid(format_args!(
            "{count} control points of degree {degree} need {needed} knots, not {given}"
        ));
    }
    magnitudes(knots, 1, "knot")?;
    magnitudes(control_points, dimension, "control point")?;
    multiplicities(knots, degree)
}

/// Refuses a value that is not finite, or so large that a difference may not be.
pub(super) fn magnitudes(values: &[f64], stride: usize, what: &str) -> Result<()> {
    let Some(at) = values.iter().position(|value| !(..=MAX_MAGNITUDE).contains(&value.abs())) else {
        return Ok(());
    };
    let (index, value) = (at / stride, values[at]);
    if value.is_finite() {
        return invalid(format_args!("{what} {index} holds {value:e}; the limit is {MAX_MAGNITUDE:.1e}"));
    }
    Err(Error::new(ErrorKind::NotFinite, format_args!("{what} {index} holds {value}")))
}

pub(super) fn multiplicities(knots: &[f64], degree: usize) -> Result<()> {
    if let Some(at) = knots.windows(2).position(|pair| pair[1] < pair[0]) {
        return invalid(format_args!(
            "knot {} is {}, less than the {} before it",
            at + 1,
            knots[at + 1],
            knots[at]
        ));
    }
    if knots[0] == knots[knots.len() - 1] {
        return invalid(format_args!("every knot is {}; the last must be above the first", knots[0]));
    }
    let mut index = 0;
    for run in knots.chunk_by(|a, b| a == b) {
        let (times, at_end) = (run.len(), index == 0 || index + run.len() == knots.len());
        if at_end && times != degree + 1 {
            let needed = degree + 1;
            return invalid(format_args!(
                "knot {index} has multiplicity {times}; a clamped end needs {needed}"
            ));
        }
        if !at_end && times > degree {
            return invalid(format_args!(
                "knot {index} has multiplicity {times}; above {degree} the curve breaks"
            ));
        }
        index += times;
    }
    Ok(())
}

/// Refuses a curve whose derivatives of these `orders` differ between its ends.
pub(super) fn seam(curve: &Curve, orders: RangeInclusive<usize>, what: &dyn Display) -> Result<()> {
    let (degree, highest) = (curve.degree, *orders.end());
    if highest >= degree {
        return invalid(format_args!(
            "a seam's continuity is {highest}; it must be below the degree, {degree}"
        ));
    }
    let (start, end) = curve.domain();
    let size = curve.magnitude();
    // Rescaled so that the end spans are near 1 and no power of their width overflows.
    let count = curve.control_point_count();
    let unit = (curve.knots[degree + 1] - start).min(end - curve.knots[count - 1]);
    // A knot's own rounding, as a share of the span, enters a derivative as a coordinate's does.
    let knot_rounding = start.abs().max(end.abs()) / unit;
    for order in orders {
        for axis in 0..curve.dimension {
            let (mut gap, mut noise) = (0.0, 0.0);
            for (t, sign) in [(start, 1.0), (end, -1.0)] {
                let span = find_span(&curve.knots, degree, t);
                let mut near = [0.0; 2 * MAX_DEGREE + 1];
                for (near, knot) in near.iter_mut().zip(&curve.knots[span - degree..=span + degree]) {
                    *near = (knot - t) / unit;
                }
                let values = curve.span_values(span, axis);
                let weights = basis_derivative(&near, degree, degree, 0.0, order);
                for (weight, value) in weights.iter().zip(values) {
                    gap += sign * weight * value;
                    let arm = if order == 0 { 0.0 } else { (value - values[0]).abs() };
                    noise += weight.abs() * SEAM_ROUNDING * (size + arm * knot_rounding);
                }
            }
            if gap.abs() > noise || gap.is_nan() {
                let part = [
                    "position",
                    "first derivative",
                    "second derivative",
                    "third derivative",
                    "fourth derivative",
                ][order];
                return invalid(format_args!(
                    "{what} is no C{highest} loop: its {part} differs between its ends"
                ));
            }
        }
    }
    Ok(())
}

/// Refuses a curve that is not in a plane's two coordinates.
pub(super) fn planar(curve: &Curve, operation: &str) -> Result<()> {
    if curve.dimension == 2 {
        return Ok(());
    }
    let message = format_args!("{operation} needs a curve of dimension 2, not {}", curve.dimension);
    Err(Error::new(ErrorKind::Unsupported, message))
}

/// Refuses an argument that is not `count` finite values.
pub(super) fn argument(values: &[f64], count: usize, what: &str) -> Result<()> {
    if values.len() != count {
        let message = format_args!("{what} has {} values; it needs {count}", values.len());
        return Err(Error::new(ErrorKind::Dimension, message));
    }
    let Some(value) = values.iter().find(|value| !(..=MAX_MAGNITUDE).contains(&value.abs())) else {
        return Ok(());
    };
    let kind = if value.is_finite() { ErrorKind::OutOfRange } else { ErrorKind::NotFinite };
    Err(Error::new(
        kind,
        format_args!("{what} holds {value:e}; it must be finite and below {MAX_MAGNITUDE:.1e}"),
    ))
}
