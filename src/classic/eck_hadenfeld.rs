//! Eck and Hadenfeld's knot removal, from Saux and Daniel's survey: interpolate the samples, then take
//! knots out one by one, moving only the two control points beside each.

use super::draft::{Draft, Spline};
use super::parameters::{assign, derivatives};
use super::removal::{Difference, MAX_ROUNDS, lightest_apart, without};
use super::samples::Samples;
use crate::geometry::banded::Banded;
use crate::geometry::vector::Vector;
use crate::memory::try_collect;
use crate::monitor::Monitor;
use crate::options::Settings;
use crate::{Error, ErrorKind, Result};

/// Knots between two removals of one round, so that no span feels both and their weights are exact.
const GAP: isize = 5;

pub(super) fn fit(samples: &Samples, settings: &Settings, monitor: &mut Monitor) -> Result<Draft> {
    let parameters = assign(samples, settings.parametrisation, monitor)?;
    let original = interpolate(samples, &parameters)?;
    let mut spline = original.try_clone()?;
    for _ in 0..MAX_ROUNDS {
        monitor.report(original.points.len() - spline.points.len())?;
        let difference = Difference::new(&original, &spline, Difference::rows(&original, &spline)?)?;
        let weights = difference.weights(&spline, |knot| (4..spline.points.len()).contains(&knot))?;
        let removed = lightest_apart(&weights, samples.tolerance, GAP)?;
        if removed.is_empty() {
            break;
        }
        for &knot in &removed {
            let points = spline.removal(knot).points;
            spline.points[knot - 3..knot - 1].copy_from_slice(&points);
        }
        spline.points = without(&spline.points, &try_collect(removed.iter().map(|knot| knot - 1))?)?;
        spline.knots = without(&spline.knots, &removed)?;
    }
    Ok(Draft::new(spline, parameters))
}

/// The C2 spline through the samples, with a knot at each and Bessel's derivatives at the ends.
fn interpolate(samples: &Samples, parameters: &[f64]) -> Result<Spline> {
    let (count, last) = (samples.len(), samples.last());
    let (leaving, arriving) =
        (derivatives(samples, parameters, 0)[1], derivatives(samples, parameters, last)[0]);
    // The width and slope of the steps before and after a sample. Beyond an end lies one of no width.
    let step = |index: usize| {
        let width = parameters[index + 1] - parameters[index];
        (width, samples.step(index) / width)
    };
    let around = |index: usize| {
        let [before, after] = samples.steps_around(index);
        (before.map_or((0.0, leaving), step), after.map_or((0.0, arriving), step))
    };

    // Second derivatives solve a diagonally dominant system, however uneven the steps.
    let mut matrix = Banded::default();
    matrix.reset(count, 2)?;
    for index in 0..count {
        let ((before, _), (after, _)) = around(index);
        matrix.row_mut(index).copy_from_slice(&[2.0 * (before + after), after]);
    }
    if !matrix.factor() {
        return Err(Error::new(ErrorKind::CannotFit, "the samples have no interpolating spline"));
    }
    let jump = |index: usize| (around(index).1.1 - around(index).0.1) * 6.0;
    let mut accelerations =
        try_collect((0..3).flat_map(|axis| (0..count).map(move |index| jump(index)[axis])))?;
    accelerations.chunks_exact_mut(count).for_each(|values| matrix.solve(values));
    let acceleration = |index: usize| Vector::from([0, 1, 2].map(|axis| accelerations[axis * count + index]));

    // Each control point is the blossom at a knot and its two neighbours.
    let inner = (0..count).map(|index| {
        let ((before, _), (after, slope)) = around(index);
        let derivative =
            slope - (acceleration(index) * 2.0 + acceleration(last.min(index + 1))) * (after / 6.0);
        samples[index].point + derivative * ((after - before) / 3.0)
            - acceleration(index) * (before * after / 6.0)
    });
    let points = try_collect([samples[0].point].into_iter().chain(inner).chain([samples[last].point]))?;
    let knots =
        try_collect([0.0; 3].into_iter().chain(parameters.iter().copied()).chain([parameters[last]; 3]))?;
    Ok(Spline { degree: 3, knots, points, period: None })
}
