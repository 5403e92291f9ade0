//! Wever's method, from section 3 of Maas and Levermann: interpolate every sample with C1 Hermite
//! cubics, then leave out the samples that matter least.

use super::draft::{Draft, Spline};
use super::parameters::{assign, derivatives};
use super::removal::{MAX_ROUNDS, lightest_apart, without};
use super::samples::{Kind, Samples};
use crate::Result;
use crate::geometry::bezier::Bezier;
use crate::geometry::vector::length;
use crate::memory::try_collect;
use crate::monitor::Monitor;
use crate::options::{Parametrisation, Settings};

pub(super) fn fit(samples: &Samples, settings: &Settings, monitor: &mut Monitor) -> Result<Draft> {
    let parameters = assign(samples, settings.parametrisation.or(Parametrisation::VariableSpeed), monitor)?;
    let slopes = try_collect((0..samples.len()).map(|index| derivatives(samples, &parameters, index)))?;
    let cubic = |left: usize, right: usize| {
        let width = parameters[right] - parameters[left];
        Bezier::hermite(
            [samples[left].point, slopes[left][1]],
            [samples[right].point, slopes[right][0]],
            width,
        )
    };
    let error = |left: usize, right: usize| {
        let (cubic, width) = (cubic(left, right), parameters[right] - parameters[left]);
        let miss =
            |at: usize| length(cubic.point((parameters[at] - parameters[left]) / width) - samples[at].point);
        (left + 1..right).map(miss).fold(0.0, f64::max)
    };

    let mut nodes = try_collect(0..samples.len())?;
    for _ in 0..MAX_ROUNDS {
        monitor.report(samples.len() - nodes.len())?;
        let weight = |node: usize| {
            if samples.is_stop(nodes[node]) { f64::INFINITY } else { error(nodes[node - 1], nodes[node + 1]) }
        };
        let removed = lightest_apart(&try_collect((0..nodes.len()).map(weight))?, samples.tolerance, 1)?;
        if removed.is_empty() {
            break;
        }
        nodes = without(&nodes, &removed)?;
    }

    let mut spline = Spline::start(3, samples[0].point)?;
    for pair in nodes.windows(2) {
        let smooth = samples[pair[0]].kind != Kind::Corner;
        spline.append(&cubic(pair[0], pair[1]).points()[1..], parameters[pair[1]], smooth)?;
    }
    Ok(Draft { seam: samples.c1_seam(), ..Draft::new(spline, parameters) })
}
