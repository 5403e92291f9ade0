//! A parameter for each sample, and derivatives estimated on those parameters.

use super::douglas_peucker;
use super::samples::{Kind, Samples, nonzero_or, steps_around};
use crate::Result;
use crate::geometry::segment::lerp;
use crate::geometry::vector::{Vector, angle_between, length};
use crate::memory::try_collect;
use crate::monitor::Monitor;
use crate::options::Parametrisation;
use std::f64::consts::FRAC_PI_2;

/// Rising parameters from 0 to about the polygon's length.
pub(super) fn assign(samples: &Samples, rule: Parametrisation, monitor: &mut Monitor) -> Result<Vec<f64>> {
    let chords = (0..samples.last()).map(|step| length(samples.step(step)));
    let steps = match rule {
        Parametrisation::Uniform => try_collect(chords.map(|_| 1.0))?,
        Parametrisation::Chord => try_collect(chords)?,
        Parametrisation::Default | Parametrisation::Centripetal => try_collect(chords.map(f64::sqrt))?,
        Parametrisation::FoleyNielson => {
            slowed_at_turns(samples, &try_collect(0..samples.len())?, try_collect(chords)?)
        }
        Parametrisation::VariableSpeed => {
            slowed_at_turns(samples, &douglas_peucker::vertices(samples, monitor)?, try_collect(chords)?)
        }
    };
    let factor = samples.length / steps.iter().sum::<f64>();
    let later = steps.iter().scan(0.0, |parameter, step| {
        *parameter = samples.advance(*parameter, step * factor);
        Some(*parameter)
    });
    try_collect([0.0].into_iter().chain(later))
}

/// Stretches the `steps` along each side of the polygon on `vertices` by Foley and Nielson's factor
/// for the turns at its two ends.
fn slowed_at_turns(samples: &Samples, vertices: &[usize], mut steps: Vec<f64>) -> Vec<f64> {
    let sides = vertices.len() - 1;
    let side = |index: usize| samples[vertices[index + 1]].point - samples[vertices[index]].point;
    for index in 0..sides {
        let own = side(index);
        let before = steps_around(index, sides, samples.closed)[0];
        let after = steps_around(index + 1, sides, samples.closed)[1];
        let mut factor = 1.0;
        for other in before.into_iter().chain(after).map(side).filter(|&other| other != Vector::<3>::zeros())
        {
            factor += 1.5 * angle_between(own, other).min(FRAC_PI_2) * length(other)
                / (length(own) + length(other));
        }
        steps[vertices[index]..vertices[index + 1]].iter_mut().for_each(|step| *step *= factor);
    }
    steps
}

/// The derivatives on arriving at and leaving a sample: Bessel's, from the parabola through it and
/// two neighbours on its side of any corner, turned along the given tangent if there is one.
pub(super) fn derivatives(samples: &Samples, parameters: &[f64], index: usize) -> [Vector<3>; 2] {
    let width = |step: usize| parameters[step + 1] - parameters[step];
    let slope = |step: usize| samples.step(step) / width(step);
    let central = |index: usize| match samples.steps_around(index) {
        [Some(before), Some(after)] if samples[index].kind != Kind::Corner => {
            Some(lerp(slope(before), slope(after), width(before) / (width(before) + width(after))))
        }
        _ => None,
    };
    let one_sided = |step: usize, far_end: usize| match central(far_end) {
        Some(far) => slope(step) * 2.0 - far,
        None => slope(step),
    };
    let estimates = central(index).map_or_else(
        || {
            let [before, after] = samples.steps_around(index);
            let arriving = before.map_or(Vector::zeros(), |step| one_sided(step, step));
            [arriving, after.map_or(Vector::zeros(), |step| one_sided(step, step + 1))]
        },
        |both| [both; 2],
    );
    [0, 1].map(|side| nonzero_or(samples[index].tangents[side] * length(estimates[side]), estimates[side]))
}
