//! With a refiner the tolerance holds against the true curve, which these tests know in closed form.

use crate::oracle::{angle, corners, derivative, distance, grid, length, point};
use crate::properties::seeds;
use crate::shapes::{Random, even};
use std::f64::consts::{PI, TAU};
use tracefit::{Continuity, Curve, ErrorKind, Fitter, Input, Options, Refined};

/// A graph over x: its height and slope.
type Graph = fn(f64) -> [f64; 2];

const WAVE: Graph = |x| [0.3 * (3.0 * x).sin(), 0.9 * (3.0 * x).cos()];

/// Fits a graph from samples at `xs`, with a refiner that does to each exact answer what `spoil` does.
fn fit_graph(
    options: &Options,
    graph: Graph,
    xs: &[f64],
    mut spoil: impl FnMut(&mut [f64], &mut [f64]) -> Refined + Send + 'static,
) -> tracefit::Result<Curve> {
    let mut fitter = Fitter::new(options.clone());
    fitter.set_refiner(move |point, tangent| {
        let [y, slope] = graph(point[0]);
        point[1] = y;
        tangent.copy_from_slice(&[1.0, slope]);
        spoil(point, tangent)
    })?;
    xs.iter().try_for_each(|&x| fitter.push(&[x, graph(x)[0]], Some(&[1.0, graph(x)[1]])))?;
    fitter.finish()
}

fn exact(_: &mut [f64], _: &mut [f64]) -> Refined {
    Refined::Moved
}

/// The curve's largest distance from the graph, whose nearest point lies within its height above it.
fn error(curve: &Curve, graph: Graph) -> f64 {
    let to_graph = |here: Vec<f64>| {
        let (mut best, mut reach) = (here[0], (here[1] - graph(here[0])[0]).abs());
        let away = |x: f64| distance(&here, &[x, graph(x)[0]]);
        for _ in 0..5 {
            best = (-4..=4)
                .map(|step| best + reach * f64::from(step) / 4.0)
                .min_by(|&a, &b| away(a).total_cmp(&away(b)))
                .unwrap();
            reach /= 4.0;
        }
        away(best)
    };
    grid(curve).into_iter().map(|t| to_graph(point(curve, t))).fold(0.0, f64::max)
}

fn plain(tolerance: f64) -> Options {
    Options::new(2, tolerance).unwrap()
}

#[test]
fn two_samples_are_enough_for_every_degree_and_continuity() {
    for (tolerance, degree, continuity) in [
        (1e-3, 3, Continuity::C1),
        (1e-8, 3, Continuity::C1),
        (1e-6, 3, Continuity::C2),
        (1e-8, 5, Continuity::C2),
    ] {
        let mut options = plain(tolerance);
        options.set_degree(degree).unwrap().set_continuity(continuity).set_strict(true);
        // The ends' tangents lie along the chord, so the samples show nothing of the wave.
        let graph: Graph = |x| [0.2 * (1.0 - (3.0 * x).cos()), 0.6 * (3.0 * x).sin()];
        let curve = fit_graph(&options, graph, &[0.0, TAU], exact).unwrap();
        let report = curve.report().unwrap();
        assert!(error(&curve, graph) <= report.deviation && report.deviation <= tolerance);
        assert!(corners(&curve).is_empty() && report.refiner_calls < 8 * curve.control_point_count());
    }
}

#[test]
fn calls_follow_the_spans_and_not_the_samples() {
    for count in [1000, 30_000] {
        let curve =
            fit_graph(&plain(1e-5), WAVE, &even(count).iter().map(|at| 4.0 * at).collect::<Vec<_>>(), exact)
                .unwrap();
        assert!(
            error(&curve, WAVE) <= 1e-5
                && curve.report().unwrap().refiner_calls < 6 * curve.control_point_count(),
            "{:?}",
            curve.report()
        );
    }
}

#[test]
fn a_crease_of_any_angle_becomes_one_corner() {
    let creases: [Graph; 3] = [
        |x| [0.2 * x * x + 1e-3 * (x - 0.437).abs(), 0.4 * x + 1e-3 * (x - 0.437).signum()],
        |x| [0.2 * x * x + 0.1 * (x - 0.437).abs(), 0.4 * x + 0.1 * (x - 0.437).signum()],
        |x| [0.2 * x * x + 2.0 * (x - 0.437).abs(), 0.4 * x + 2.0 * (x - 0.437).signum()],
    ];
    for (graph, count) in creases.into_iter().flat_map(|graph| [2, 9, 300].map(|count| (graph, count))) {
        let curve = fit_graph(&plain(1e-8), graph, &even(count), exact).unwrap();
        let found = corners(&curve);
        assert!(found.len() == 1 && (found[0][0] - 0.437).abs() < 1e-6, "{count} samples: {found:?}");
        assert!(error(&curve, graph) <= 1e-8 && curve.control_point_count() < 30);
    }
}

#[test]
fn a_jump_in_curvature_anywhere_in_a_gap_is_held() {
    let graph: Graph = |x| [x.max(0.0).powi(2), 2.0 * x.max(0.0)];
    for seed in 0..60 {
        let random = &mut Random(seed);
        let (start, count, tolerance) =
            (random.range(-1.0, -0.2), 2 + random.below(40), random.logarithmic(1e-8, 1e-3));
        let curve = fit_graph(
            &plain(tolerance),
            graph,
            &even(count).iter().map(|at| start + 1.3 * at).collect::<Vec<_>>(),
            exact,
        )
        .unwrap();
        assert!(error(&curve, graph) <= curve.report().unwrap().deviation.min(tolerance), "seed {seed}");
    }
}

#[test]
fn a_refiner_need_not_give_tangents_nor_right_ones() {
    for tangent_of in [|_: f64| [0.0, 0.0], |slope: f64| [1.0, slope + 0.01]] {
        let spoil = move |_: &mut [f64], tangent: &mut [f64]| {
            let given = tangent_of(tangent[1]);
            tangent.copy_from_slice(&given);
            Refined::Moved
        };
        let curve = fit_graph(&plain(1e-6), WAVE, &[0.0, 0.7, 1.5, 2.0, 3.0], spoil).unwrap();
        assert!(error(&curve, WAVE) <= 1e-6 && curve.control_point_count() < 70, "{:?}", curve.report());
    }
}

#[test]
fn a_refiner_without_tangents_is_not_taken_for_a_noisy_one() {
    for tolerance in (8..=24).map(|half_digits| 0.1_f64.powf(0.5 * f64::from(half_digits))) {
        let mut fitter = Fitter::new(plain(tolerance));
        let onto_circle = |point: &mut [f64], _: &mut [f64]| {
            let radius = length(point);
            point.iter_mut().for_each(|value| *value /= radius);
            Refined::Moved
        };
        fitter.set_refiner(onto_circle).unwrap();
        fitter.push_many(&[1.0, 0.0, 0.0, 1.0], None).unwrap();
        let curve = fitter.finish().unwrap();
        assert!(grid(&curve).into_iter().all(|t| (length(&point(&curve, t)) - 1.0).abs() <= tolerance));
        assert!(curve.report().unwrap().deviation <= tolerance, "{:?}", curve.report());
    }
}

#[test]
fn an_answer_on_another_branch_is_not_believed() {
    let leaps = |point: &mut [f64], _: &mut [f64]| {
        point[1] += if (point[0] - 1e-6).abs() < 1e-7 { 5.0 } else { 0.0 };
        Refined::Moved
    };
    let curve = fit_graph(&plain(1e-8), WAVE, &[0.0, 1e-6, 2e-6, 0.5, 1.0], leaps).unwrap();
    assert!(error(&curve, WAVE) <= 1e-8 && curve.report().unwrap().deviation <= 1e-8);
}

#[test]
fn an_edge_that_turns_round_within_the_tolerance_has_no_cusp() {
    // The line v = 0 of the surface (u², width u + v).
    for (width, degree) in [(1e-5, 3), (1e-7, 3), (1e-9, 3), (1e-7, 5)] {
        let on_edge = move |row: &mut [f64], tangent: &mut [f64]| {
            let u = row[2];
            row.copy_from_slice(&[u * u, width * u, u, 0.0, 2.0 * u, width, 0.0, 1.0]);
            tangent.copy_from_slice(&[2.0 * u, width]);
            Refined::Moved
        };
        let mut fitter =
            Fitter::new(plain(1e-7).set_degree(degree).unwrap().add_surface_channel(1e-7).unwrap().clone());
        let refiner = move |row: &mut [f64], tangent: &mut [f64]| {
            // Of the edge's two points in the plane across the tangent, the nearer to the guess in u.
            let (a, b, c) = (tangent[0], width * tangent[1], -row[0] * tangent[0] - row[1] * tangent[1]);
            let half = -0.5 * (b + (b * b - 4.0 * a * c).sqrt().copysign(b));
            let [first, second] = [half / a, c / half];
            row[2] = if (first - row[2]).abs() < (second - row[2]).abs() { first } else { second };
            if row[2].is_finite() { on_edge(row, tangent) } else { Refined::Declined }
        };
        fitter.set_refiner(refiner).unwrap();
        for u in [-0.05, -0.03, -0.01, -0.003, -1e-4, 0.002, 0.01, 0.03, 0.05] {
            let (mut row, mut tangent) = ([u; 8], [0.0; 2]);
            on_edge(&mut row, &mut tangent);
            fitter.push(&row, Some(&tangent)).unwrap();
        }
        let curve = fitter.finish().unwrap();
        let deviation = curve.report().unwrap().channels[0].deviation;
        for t in grid(&curve) {
            let [u, v] = point(&curve.channels()[0], t)[..] else { unreachable!() };
            assert!(
                distance(&point(&curve, t), &[u * u, width * u + v]) <= deviation,
                "width {width}, at {t}"
            );
        }
        assert!(
            corners(&curve).is_empty() && deviation <= 5e-7,
            "width {width}: {deviation}, {:?}",
            corners(&curve)
        );
    }
}

#[test]
fn whatever_a_refiner_answers_there_is_a_curve() {
    let fault = |seed: u64| {
        let random = &mut Random(seed);
        let (tolerance, count) = (random.logarithmic(1e-8, 1e-2), 2 + random.below(20));
        let (leap, [leaps, declines, lies]) =
            (random.logarithmic(tolerance, 10.0), [0; 3].map(|_| random.unit().powi(3)));
        let spoil = move |point: &mut [f64], tangent: &mut [f64]| {
            let random = &mut Random(point[0].to_bits());
            if random.chance(leaps) {
                point.iter_mut().for_each(|value| *value += leap * random.range(-1.0, 1.0));
            }
            if random.chance(lies) {
                tangent.fill_with(|| random.range(-1.0, 1.0));
            }
            if random.chance(declines) { Refined::Declined } else { Refined::Moved }
        };
        let mut options = plain(tolerance);
        options.set_degree([3, 3, 5][random.below(3)]).unwrap();
        options.set_continuity(if random.chance(0.3) { Continuity::C2 } else { Continuity::C1 });
        match fit_graph(&options, WAVE, &even(count), spoil) {
            Ok(curve) if curve.report().unwrap().refiner_calls <= 20_000 * count => None,
            Ok(curve) => Some(format!("seed {seed}: {} calls", curve.report().unwrap().refiner_calls)),
            Err(error) => Some(format!("seed {seed}: {error}")),
        }
    };
    assert_eq!(seeds(150).filter_map(fault).collect::<Vec<_>>(), Vec::<String>::new());
}

#[test]
fn end_tangents_outrank_the_refiner_and_the_tolerance_still_holds() {
    for seed in 0..60 {
        let random = &mut Random(seed);
        let (tolerance, count) = (random.logarithmic(1e-7, 1e-3), 2 + random.below(30));
        let ends = [0.0, 1.0].map(|x| {
            let turn = random.logarithmic(1e-6, 3.0) * random.range(-1.0, 1.0);
            let (sine, cosine) = (WAVE(x)[1].atan() + turn).sin_cos();
            [cosine, sine]
        });
        let (mut options, gives_tangents) = (plain(tolerance), random.chance(0.7));
        options
            .set_degree([3, 5][random.below(2)])
            .unwrap()
            .set_end_tangents(Some(&ends[0]), Some(&ends[1]))
            .unwrap();
        let spoil = move |_: &mut [f64], tangent: &mut [f64]| {
            tangent.iter_mut().for_each(|value| *value *= f64::from(gives_tangents));
            Refined::Moved
        };
        let curve = fit_graph(&options, WAVE, &even(count), spoil).unwrap();
        for (t, wanted) in [0.0, curve.domain().1].into_iter().zip(&ends) {
            assert!(angle(&derivative(&curve, t, 1, t > 0.0), wanted) < 1e-6, "seed {seed}");
        }
        let deviation = curve.report().unwrap().deviation;
        assert!(
            error(&curve, WAVE) <= deviation && deviation <= tolerance,
            "seed {seed}: {}",
            deviation / tolerance
        );
    }
}

#[test]
fn stray_repeats_and_steps_back_without_tangents_still_give_a_curve() {
    let fault = |seed: u64| {
        let random = &mut Random(seed);
        let (mut options, step) = (plain(random.logarithmic(1e-8, 1e-4)), random.logarithmic(3.0, 1e4));
        let (tolerance, noise, declines) =
            (options.tolerance(), random.logarithmic(0.01, 100.0), random.chance(0.3));
        options.set_degree([3, 5][random.below(2)]).unwrap().set_keep_parameters(true);
        let mut fitter = Fitter::new(options);
        let refiner = move |point: &mut [f64], tangent: &mut [f64]| {
            // Its x is rounded too, as a solver's would be.
            let ([y, slope], random) = (WAVE(point[0]), &mut Random(point[1].to_bits()));
            point.copy_from_slice(&[if random.chance(0.5) { point[0] } else { point[0].next_up() }, y]);
            tangent.copy_from_slice(&[1.0, slope]);
            if declines && random.chance(0.9) { Refined::Declined } else { Refined::Moved }
        };
        fitter.set_refiner(refiner).unwrap();
        let (mut x, count) = (0.1, 4 + random.below(12));
        for sample in 0..count {
            let off = if random.chance(0.3) { noise * tolerance * random.range(-1.0, 1.0) } else { 0.0 };
            fitter.push(&[x, WAVE(x)[0] + off], None).unwrap();
            x += step
                * tolerance
                * if sample == 0 { 1.0 } else { [1.0, 1.0, 1.0, 0.0, -0.4][random.below(5)] };
        }
        match fitter.finish() {
            Ok(curve) if curve.report().unwrap().parameters.last() == Some(&curve.domain().1) => None,
            Ok(_) => Some(format!("seed {seed}: the last sample is not at the end")),
            Err(error) => Some(format!("seed {seed}: {error}")),
        }
    };
    // In seed 75625 a sample lies one rounding before the end of its section, and so is no place for a joint.
    assert_eq!(seeds(1000).chain([75625]).filter_map(fault).collect::<Vec<_>>(), Vec::<String>::new());
}

#[test]
fn a_refiner_that_declines_or_is_noisy_gives_the_error_reached_and_soon() {
    let xs: Vec<f64> = even(12).iter().map(|at| 3.0 * at).collect();
    let declines = |point: &mut [f64], _: &mut [f64]| {
        if (1.0..2.0).contains(&point[0]) { Refined::Declined } else { Refined::Moved }
    };
    let noisy = |point: &mut [f64], _: &mut [f64]| {
        point[1] += 1e-6 * (2.0 * Random(point[0].to_bits()).unit() - 1.0);
        Refined::Moved
    };
    let mut options = plain(1e-9);
    for curve in
        [fit_graph(&options, WAVE, &xs, declines).unwrap(), fit_graph(&options, WAVE, &xs, noisy).unwrap()]
    {
        let (report, error) = (curve.report().unwrap(), error(&curve, WAVE));
        assert!(1e-9 < error && error <= report.deviation, "{error} {report:?}");
        assert!(report.sparse_gaps.iter().all(|run| run.error < 100.0 * error));
        assert!(
            report.refiner_calls < 1500 && curve.control_point_count() < 1500 && corners(&curve).is_empty()
        );
    }
    assert_eq!(
        fit_graph(options.set_strict(true), WAVE, &xs, declines).unwrap_err().kind(),
        ErrorKind::CannotFit
    );
}

#[test]
fn a_failure_ends_the_trace_and_a_polyline_takes_no_refiner() {
    let failed = fit_graph(&plain(1e-6), WAVE, &[0.0, 1.0], |_, _| Refined::Failed);
    assert_eq!(failed.unwrap_err().kind(), ErrorKind::Callback);
    assert_eq!(
        fit_graph(plain(1e-6).set_input(Input::Polyline), WAVE, &[0.0, 1.0], exact).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
}

#[test]
fn samples_off_the_curve_or_beyond_its_ends_only_show_the_way() {
    let mut fitter = Fitter::new(plain(1e-7));
    let refiner = |point: &mut [f64], tangent: &mut [f64]| {
        [point[1], tangent[1]] = WAVE(point[0]);
        tangent[0] = 1.0;
        Refined::Moved
    };
    fitter.set_refiner(refiner).unwrap();
    let inner = (1..60).map(|step| (0.05 * f64::from(step), 1e-4 * f64::from(step % 3 - 1)));
    for (x, off) in [(0.0, 0.0), (-0.01, 0.0)].into_iter().chain(inner).chain([(3.01, 0.0), (3.0, 0.0)]) {
        fitter.push(&[x, WAVE(x)[0] + off], Some(&[1.0, WAVE(x)[1]])).unwrap();
    }
    let curve = fitter.finish().unwrap();
    assert!(
        error(&curve, WAVE) <= 1e-7
            && corners(&curve).is_empty()
            && curve.report().unwrap().stray_samples == 41,
        "{:?}",
        curve.report()
    );
}

/// A sample of the unit sphere, with its (u, v) and derivatives.
fn on_sphere([x, y, z]: [f64; 3]) -> [f64; 11] {
    let (u, v) = (y.atan2(x), z.atan2(x.hypot(y)));
    [x, y, z, u, v, -y, x, 0.0, -z * u.cos(), -z * u.sin(), x.hypot(y)]
}

#[test]
fn an_edge_holds_its_tolerance_round_a_sphere_past_the_pole_and_through_it() {
    for (tilt, degree) in [(0.3_f64, 3), (1e-4, 3), (1e-4, 5), (0.0, 3), (0.0, 5)] {
        let circle = move |angle: f64| {
            let (sin, cos) = angle.sin_cos();
            (on_sphere([cos, sin * tilt.sin(), sin * tilt.cos()]), [-sin, cos * tilt.sin(), cos * tilt.cos()])
        };
        let mut options = Options::new(3, 1e-7).unwrap();
        options
            .set_closed(true)
            .set_degree(degree)
            .unwrap()
            .add_surface_channel(1e-7)
            .unwrap()
            .set_channel_period(0, 0, TAU)
            .unwrap();
        let mut fitter = Fitter::new(options);
        let refiner = move |point: &mut [f64], tangent: &mut [f64]| {
            let (sample, direction) = circle((point[1] * tilt.sin() + point[2] * tilt.cos()).atan2(point[0]));
            point.copy_from_slice(&sample);
            tangent.copy_from_slice(&direction);
            Refined::Moved
        };
        fitter.set_refiner(refiner).unwrap();
        (0..7)
            .map(|step| circle(f64::from(step) * 2.0 * PI / 7.0))
            .for_each(|(sample, tangent)| fitter.push(&sample, Some(&tangent)).unwrap());
        let curve = fitter.finish().unwrap();
        for t in grid(&curve) {
            let uv = point(&curve.channels()[0], t);
            let image = [uv[0].cos() * uv[1].cos(), uv[0].sin() * uv[1].cos(), uv[1].sin()];
            assert!(distance(&point(&curve, t), &image) <= 1e-7, "tilt {tilt}, degree {degree}, at {t}");
        }
        let (count, seam) = (curve.control_point_count(), curve.seam());
        assert!(
            count < 400 && seam >= Some(1),
            "tilt {tilt}, degree {degree}: {count} points, seam {seam:?}"
        );
    }
}

#[test]
fn the_refiner_is_asked_in_every_gap_about_as_long_as_a_span() {
    use std::sync::{Arc, Mutex};
    // A cubic misses the wave by a good part of the tolerance in each gap, and the interpolant by next to nothing.
    let (step, asked) = (0.05, Arc::new(Mutex::new(Vec::new())));
    let (xs, log): (Vec<f64>, _) = ((0..=100).map(|index| step * f64::from(index)).collect(), asked.clone());
    let record = move |point: &mut [f64], _: &mut [f64]| {
        log.lock().unwrap().push(point[0]);
        Refined::Moved
    };
    fit_graph(&plain(1e-6), WAVE, &xs, record).unwrap();
    let asked = asked.lock().unwrap();
    // Around its crests, where the fourth derivative is largest and the graph is level.
    for gap in xs.windows(2).filter(|gap| (3.0 * gap[0]).sin().abs() > 0.98) {
        assert!(asked.iter().any(|x| (gap[0] + 0.1 * step..gap[1] - 0.1 * step).contains(x)), "{gap:?}");
    }
}
