//! Random cases of every kind, with every option.

use crate::oracle::length;
use crate::shapes::{Case, Mark, Random, even, planar};
use std::f64::consts::TAU;

/// A few harmonics on each value, on top of a circle in the first two that keeps the speed up.
fn harmonics(random: &mut Random, width: usize) -> impl Fn(f64) -> Vec<f64> + use<> {
    let wave = |random: &mut Random, order: f64| {
        (order, random.range(-1.0, 1.0) * 0.22 / order, random.range(0.0, TAU))
    };
    let waves: Vec<Vec<_>> =
        (0..width).map(|_| [2.0, 3.0, 5.0].map(|order| wave(random, order)).to_vec()).collect();
    move |at| {
        let sum = |waves: &Vec<(f64, f64, f64)>| {
            waves.iter().map(|(order, size, phase)| size * (order * TAU * at + phase).sin()).sum::<f64>()
        };
        let circle = [(TAU * at).cos(), (TAU * at).sin()];
        waves.iter().enumerate().map(|(axis, waves)| sum(waves) + circle.get(axis).unwrap_or(&0.0)).collect()
    }
}

fn with_options(random: &mut Random, mut case: Case) -> Case {
    (case.compact, case.c2) = (random.chance(0.3), random.chance(0.35));
    for mark in [Mark::Pinned, Mark::Corner(None)] {
        for _ in 0..if random.chance(0.25) { 1 + random.below(3) } else { 0 } {
            let index = random.below(case.samples.len());
            case.samples[index].mark = mark.clone();
        }
    }
    if case.closed && case.truth.is_some() {
        let last = case.samples.len() - 1;
        case.samples[last].mark = Mark::Plain;
    }
    case.degree = if random.chance(0.2) { 5 } else { 3 };
    case
}

fn random_channels(random: &mut Random, tolerance: f64) -> Vec<(usize, f64)> {
    let count = if random.chance(0.25) { 1 + random.below(2) } else { 0 };
    (0..count).map(|_| (1 + random.below(2), tolerance * random.logarithmic(0.3, 10.0))).collect()
}

/// Exact samples of a smooth path, dense enough for the tolerance.
pub fn smooth(random: &mut Random) -> Case {
    let (dimension, tolerance, closed) =
        (2 + random.below(2), random.logarithmic(1e-6, 0.3), random.chance(0.3));
    let channels = random_channels(random, tolerance);
    let path = harmonics(random, dimension + channels.iter().map(|channel| channel.0).sum::<usize>());
    let count = ((60.0 / tolerance.powf(0.25)) * random.range(1.0, 2.0)) as usize;
    let (reach, jitter) =
        (if closed { 1.0 } else { random.range(0.05, 1.0) }, random.range(0.0, 0.45) / count as f64);
    let mut at: Vec<f64> =
        even(count).into_iter().map(|at| reach * (at + jitter * random.range(-1.0, 1.0))).collect();
    (at[0], at[count - 1]) = (0.0, reach);
    let mut case = Case { channels, closed, ..Case::of_path(dimension, tolerance, &at, path) };
    let missing = [0.0, 0.0, 0.3, 1.0][random.below(4)];
    case.samples.iter_mut().filter(|_| random.chance(missing)).for_each(|sample| sample.tangent = None);
    case.angle = random.chance(0.2).then(|| random.logarithmic(1e-4, 0.1));
    case.polyline = random.chance(0.1);
    if case.polyline {
        case.angle = case.angle.map(|angle| angle.max(0.01));
        case.tolerance = case.tolerance.max(1e-4);
    }
    with_options(random, case)
}

/// Points with no promise at all: noise, walks, pixel steps, polygons, folds, repeats and odd tangents.
pub fn wild(random: &mut Random) -> Case {
    let (dimension, tolerance) = (2 + random.below(2), random.logarithmic(1e-4, 1.0));
    let channels = random_channels(random, tolerance.max(0.01));
    let (count, kind) = (random.logarithmic(2.0, 300.0) as usize, random.below(7));
    let (outline, noise, wander) = (
        harmonics(random, dimension),
        tolerance * random.logarithmic(0.03, 3.0),
        random.logarithmic(0.01, 3.0),
    );
    let (mut walker, mut heading, mut along) = ([0.0; 2], 0.0, 0.0);
    let points = even(count).into_iter().map(|at| {
        let mut walk = |turn: f64, step: f64| {
            heading += turn;
            walker = [walker[0] + step * f64::cos(heading), walker[1] + step * f64::sin(heading)];
            planar(dimension, walker)
        };
        match kind {
            0 => outline(0.9 * at),
            1 => outline(0.9 * at).into_iter().map(|value| value + noise * random.range(-1.0, 1.0)).collect(),
            2 => outline(0.9 * at).into_iter().map(|value| (value * 20.0).round() / 20.0).collect(),
            3 => walk(wander * random.range(-1.0, 1.0), random.logarithmic(1e-3, 1.0)),
            4 => walk(if random.chance(0.15) { random.range(-3.2, 3.2) } else { 0.0 }, 0.1),
            5 => walk(
                [0.0, 0.0, 0.0, 0.25, 0.5, 0.75][random.below(6)] * TAU,
                [0.0, 0.1, 0.1, 1.0][random.below(4)],
            ),
            _ => (0..dimension).map(|_| random.range(-1.0, 1.0)).collect(),
        }
    });
    let mut case = Case { channels, ..Case::of_points(tolerance, points) };
    let (odd_tangents, width) =
        ([0.0, 0.0, 0.1, 1.0][random.below(4)], case.channels.iter().map(|channel| channel.0).sum());
    for sample in &mut case.samples {
        along = sample.values.iter().sum();
        sample.values.extend((0..width).map(|axis: usize| (along + axis as f64).sin()));
        sample.tangent =
            random.chance(odd_tangents).then(|| (0..dimension).map(|_| random.range(-1.0, 1.0)).collect());
    }
    if case.samples.iter().all(|sample| sample.values == case.samples[0].values) {
        case.samples[0].values[0] = along + 1.0;
    }
    (case.polyline, case.closed, case.true_tangents) = (random.chance(0.5), random.chance(0.2), false);
    with_options(random, case)
}

/// Arcs with steps far above the tolerance, each followed by a cluster of steps below it in another direction.
pub fn clustered(random: &mut Random) -> Case {
    let (dimension, tolerance) = (2 + random.below(2), 1e-4);
    let channels = random_channels(random, tolerance);
    let (mut walker, mut heading, mut steps) = ([0.0; 2], 0.0, vec![([0.0; 2], 0.0)]);
    for is_cluster in [false, true].repeat(1 + random.below(5)) {
        let (before, mut signed) =
            (heading, |low, high| random.range(-1.0, 1.0) * random.logarithmic(low, high));
        let (kink, turn) =
            if is_cluster { (signed(0.01, 2.0), signed(0.003, 1.0)) } else { (0.0, signed(0.05, 0.1)) };
        let step = tolerance
            * if is_cluster { random.logarithmic(0.003, 2.0) } else { random.logarithmic(30.0, 1e3) };
        heading += kink;
        for _ in 0..2 + random.below(if is_cluster { 10 } else { 28 }) {
            let (sin, cos) = f64::sin_cos(heading + 0.5 * turn);
            (walker, heading) = ([walker[0] + step * cos, walker[1] + step * sin], heading + turn);
            steps.push((walker, heading));
        }
        heading = if is_cluster && random.chance(0.7) { before } else { heading };
    }
    let points = steps.iter().map(|step| planar(dimension, step.0));
    let mut case = Case { channels, true_tangents: false, ..Case::of_points(tolerance, points) };
    let (missing, width) =
        ([0.0, 0.0, 0.3, 1.0][random.below(4)], case.channels.iter().map(|channel| channel.0).sum());
    for (sample, ([x, y], heading)) in case.samples.iter_mut().zip(steps) {
        sample.values.extend((0..width).map(|axis: usize| (x + y + axis as f64).sin()));
        sample.tangent = (!random.chance(missing)).then(|| planar(dimension, [heading.cos(), heading.sin()]));
    }
    (case.angle, case.closed) =
        (random.chance(0.6).then(|| random.logarithmic(0.01, 0.1)), random.chance(0.2));
    with_options(random, case)
}

/// A few samples whose steps and tolerance range down to the finest that are valid.
pub fn uneven(random: &mut Random) -> Case {
    let (dimension, polyline) = (2 + random.below(2), random.chance(0.3));
    let angle = (!polyline && random.chance(0.3)).then(|| random.logarithmic(0.01, 0.3));
    let finest = 1e-9 / angle.map_or(1.0, |angle| angle * angle);
    let tolerance = finest * random.logarithmic(1.0, 1e3);
    let channels = random_channels(random, 10.0 * tolerance);
    let width: usize = channels.iter().map(|channel| channel.0).sum();
    let mut point: Vec<f64> = (0..dimension + width).map(|_| random.range(-3.0, 3.0)).collect();
    let mut heading: Vec<f64> = point.iter().map(|_| random.range(-1.0, 1.0)).collect();
    let (mut points, mut tangents) = (Vec::new(), Vec::new());
    for _ in 0..3 + random.below(8) {
        points.push(point.clone());
        tangents.push(random.chance(0.5).then(|| heading[..dimension].to_vec()));
        let turn = if random.chance(0.5) { random.logarithmic(1e-4, 2.0) } else { 0.0 };
        heading.iter_mut().for_each(|value| *value += turn * random.range(-1.0, 1.0));
        let step = if random.chance(0.4) { 1.0 } else { random.logarithmic(finest, 1.0) };
        let scale = step / length(&heading[..dimension]).max(0.1 * length(&heading));
        point.iter_mut().zip(&heading).for_each(|(value, heading)| *value += scale * heading);
    }
    let mut case = Case { dimension, channels, polyline, angle, ..Case::of_points(tolerance, points) };
    case.samples.iter_mut().zip(tangents).for_each(|(sample, tangent)| sample.tangent = tangent);
    (case.closed, case.true_tangents) = (random.chance(0.2), false);
    with_options(random, case)
}
