//! Curves that do not cross where their samples do not, against brute force on fine polylines.

use crate::shapes::*;
use std::f64::consts::TAU;
use tracefit::{Continuity, Curve, ErrorKind, Fitter, Input, Options, Result, Trace};

fn fit(options: &Options, keep: bool, traces: &[Vec<f64>]) -> Vec<Curve> {
    let traces: Vec<_> = traces.iter().map(|points| Trace::new(points, None)).collect();
    let curves = Fitter::new(options.clone().set_keep_topology(keep).clone()).fit_batch(&traces, 1).unwrap();
    curves.into_iter().map(Result::unwrap).collect()
}

/// How often the curves cross themselves and each other.
fn crossings(curves: &[Curve]) -> usize {
    let mut chords = Vec::new();
    for curve in curves {
        let knots: Vec<f64> = curve.distinct_knots().map(|(knot, _)| knot).collect();
        let steps = knots
            .windows(2)
            .flat_map(|span| (0..24).map(|step| span[0] + (span[1] - span[0]) * f64::from(step) / 24.0));
        let points: Vec<_> = steps.chain([curve.domain().1]).map(|t| curve.point(t).unwrap()).collect();
        chords.extend(points.windows(2).map(|ends| [[ends[0][0], ends[0][1]], [ends[1][0], ends[1][1]]]));
    }
    let left = |chord: &[[f64; 2]; 2]| chord[0][0].min(chord[1][0]);
    chords.sort_by(|a, b| left(a).total_cmp(&left(b)));
    let straddles = |ends: &[[f64; 2]; 2], [a, b]: &[[f64; 2]; 2]| {
        let sides = ends.map(|end| (b[0] - a[0]) * (end[1] - a[1]) - (b[1] - a[1]) * (end[0] - a[0]));
        sides[0] * sides[1] < 0.0
    };
    let crossed = |(index, chord): (usize, &[[f64; 2]; 2])| {
        let near = chords[index + 1..].iter().take_while(|other| left(other) <= chord[0][0].max(chord[1][0]));
        near.filter(|other| straddles(chord, other) && straddles(other, chord)).count()
    };
    chords.iter().enumerate().map(crossed).sum()
}

fn size(curves: &[Curve]) -> usize {
    curves.iter().map(Curve::control_point_count).sum()
}

fn assert_held(curves: &[Curve], traces: &[Vec<f64>], tolerance: f64) {
    for (curve, points) in curves.iter().zip(traces) {
        assert!(points.chunks(2).all(|point| curve.nearest(point).unwrap().distance <= tolerance));
    }
}

/// Rough contours round a hill. Each is outside the last at every angle, and at a cliff only just.
fn contours(random: &mut Random, steps: usize) -> Vec<Vec<f64>> {
    let waves: Vec<_> = (2..12).map(|pitch| (f64::from(pitch), random.between(0.0, TAU))).collect();
    let angle = |step: usize| TAU * step as f64 / steps as f64;
    let rough = |step: usize| {
        waves.iter().map(|(pitch, phase)| 8.0 / pitch * (pitch * angle(step) + phase).sin()).sum::<f64>()
    };
    let mut radii: Vec<f64> = (0..steps).map(|step| 40.0 + rough(step) + random.between(-0.4, 0.4)).collect();
    let cliff = random.between(0.0, TAU);
    let contour = |_| {
        for (step, radius) in radii.iter_mut().enumerate() {
            *radius += (0.1 + 3.0 * (1.0 - (angle(step) - cliff).cos())) * random.between(0.8, 1.2);
        }
        radii
            .iter()
            .enumerate()
            .flat_map(|(step, radius)| [radius * angle(step).cos(), radius * angle(step).sin()])
            .collect()
    };
    (0..6).map(contour).collect()
}

#[test]
fn close_contours_stay_apart() {
    let (mut random, mut tangled) = (Random(50), 0);
    for round in 0..12 {
        let (traces, mut options) = (contours(&mut random, 90), Options::new(2, 1.0).unwrap());
        options.set_closed(round % 2 == 0).set_input(if round % 3 == 2 {
            Input::Smooth
        } else {
            Input::Polyline
        });
        options.set_continuity(if round % 4 == 3 { Continuity::C2 } else { Continuity::C1 });
        let (plain, kept) = (fit(&options, false, &traces), fit(&options, true, &traces));
        tangled += usize::from(crossings(&plain) > 0);
        assert_eq!(crossings(&kept), 0, "round {round}");
        assert_held(&kept, &traces, 1.0);
        // A twentieth of the tolerance everywhere would keep them apart too.
        assert!(
            size(&kept) < size(&fit(options.set_tolerance(0.05).unwrap(), false, &traces)),
            "round {round}"
        );
        assert!(kept.iter().all(|curve| curve.report().unwrap().parameters.is_empty()));
    }
    assert!(tangled >= 6, "only {tangled} rounds tested anything");
}

#[test]
fn slivers_stay_simple() {
    let (mut random, mut tangled) = (Random(51), 0);
    for round in 0..60 {
        // Star-shaped about the origin, and so simple, then pressed flat.
        let (count, thickness) = (4 + round % 5, random.between(0.01, 0.2));
        let vertex = |index: usize| {
            let (angle, radius) =
                (TAU * (index as f64 + random.between(0.0, 0.9)) / count as f64, random.between(1.0, 9.0));
            [radius * angle.cos(), thickness * radius * angle.sin()]
        };
        let (sliver, mut options) = ([(0..count).flat_map(vertex).collect()], Options::new(2, 1.0).unwrap());
        options.set_closed(true).set_input(Input::Polyline);
        tangled += usize::from(crossings(&fit(&options, false, &sliver)) > 0);
        let kept = fit(&options, true, &sliver);
        assert_eq!(crossings(&kept), 0, "{sliver:?}");
        assert_held(&kept, &sliver, 1.0);
    }
    assert!(tangled >= 3, "only {tangled} rounds tested anything");
}

#[test]
fn where_smooth_paths_cross_the_curve_runs_straight() {
    // The arc through the first trace's samples bulges through the second.
    let arc =
        (0..5).flat_map(|step| [f64::cos, f64::sin].map(|wave| wave(0.6 * f64::from(step) - 0.9))).collect();
    let (traces, options) = ([arc, vec![0.98, -1.0, 0.98, 1.0]], Options::new(2, 1e-3).unwrap());
    let kept = fit(&options, true, &traces);
    assert_eq!([crossings(&fit(&options, false, &traces)), crossings(&kept)], [2, 0]);
    assert_held(&kept, &traces, 1e-3);
}

#[test]
fn curves_meet_where_their_samples_do_at_no_cost() {
    let eight = (0..=200)
        .flat_map(|step| [1.0, 2.0].map(|pitch| (pitch * (0.03 * f64::from(step) + 0.4)).sin()))
        .collect();
    // A line across it, one that shares that line's end, and one that shares a stretch.
    let traces = [eight, vec![0.5, -2.0, 0.5, 2.0], vec![0.5, 2.0, 3.0, 2.0], vec![1.0, 2.0, 4.0, 2.0]];
    for input in [Input::Smooth, Input::Polyline] {
        let options = Options::new(2, 1e-2).unwrap().set_input(input).set_keep_parameters(true).clone();
        assert_eq!(fit(&options, true, &traces), fit(&options, false, &traces));
    }
}

#[test]
fn points_in_space_are_refused() {
    let mut fitter = Fitter::new(Options::new(3, 1.0).unwrap().set_keep_topology(true).clone());
    assert_eq!(refusal(fitter.push(&[0.0; 3], None)), ErrorKind::Unsupported);
}
