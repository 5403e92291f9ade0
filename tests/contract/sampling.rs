//! Without a refiner: what tracers really send, and what the report says of the truth.

use crate::oracle::{angle, corners, derivative, distance, grid, length, point};
use crate::shapes::{Case, Random, even};
use tracefit::{Curve, ErrorKind};

fn circle(radius: f64, tolerance: f64, angles: &[f64]) -> Case {
    Case {
        truth: None,
        ..Case::of_path(2, tolerance, angles, move |at| vec![radius * at.cos(), radius * at.sin()])
    }
}

fn off_circle(curve: &Curve, radius: f64) -> f64 {
    grid(curve).into_iter().map(|t| (length(&point(curve, t)) - radius).abs()).fold(0.0, f64::max)
}

fn steps(count: usize, step: f64) -> Vec<f64> {
    (0..count).map(|index| step * index as f64).collect()
}

#[test]
fn forty_samples_hold_a_spiral() {
    let case = Case::of_path(2, 1e-7, &steps(40, 0.1), |at| {
        vec![(0.2 * at).exp() * at.cos(), (0.2 * at).exp() * at.sin()]
    });
    let report = case.checked().report().unwrap().clone();
    assert!(report.deviation <= 1e-7 && report.sparse_gaps.is_empty());
}

#[test]
fn the_deviation_errs_high_however_sparse_and_uneven_the_steps() {
    for seed in 0..60 {
        let random = &mut Random(seed);
        let (count, jitter) = (random.logarithmic(8.0, 200.0) as usize, random.range(0.0, 0.45));
        let at: Vec<f64> = steps(count, 1.0)
            .iter()
            .map(|step| 0.5 * (step + jitter * random.range(-1.0, 1.0)) / count as f64)
            .collect();
        let case = Case {
            true_tangents: false,
            ..Case::wavy(2 + random.below(2), random.logarithmic(1e-8, 1e-3), &at)
        };
        let case = if random.chance(0.5) { case.without_tangents() } else { case };
        let curve = case.fit_with(case.options()).unwrap();
        assert_eq!(crate::oracle::judge(&case, &curve), Ok(()), "seed {seed}");
    }
}

#[test]
fn the_deviation_counts_a_sample_that_was_merged_into_its_neighbour() {
    for polyline in [false, true] {
        let mut points: Vec<Vec<f64>> = steps(20, 1.0).into_iter().map(|x| vec![x, 0.0]).collect();
        points.insert(11, vec![10.0, 2e-4]);
        let curve = Case { polyline, ..Case::of_points(1e-3, points) }.checked();
        let report = curve.report().unwrap();
        assert_eq!((report.repeated_points, curve.control_point_count()), (1, 4));
        assert!((2e-4..3e-4).contains(&report.deviation), "{report:?}");
    }
}

#[test]
fn two_samples_cannot_tell_and_a_strict_fit_says_so() {
    let (two, sparse, dense) = (
        circle(1.0, 1e-3, &[0.0, 1.0]),
        circle(1.0, 1e-12, &steps(9, 0.5)),
        circle(1.0, 1e-6, &steps(40, 0.1)),
    );
    assert_eq!(two.checked().report().unwrap().deviation, f64::INFINITY);
    for case in [two, sparse] {
        let error = case.fit_with(case.options().set_strict(true).clone()).unwrap_err();
        assert_eq!((error.kind(), error.sample()), (ErrorKind::CannotFit, Some(0)));
    }
    let curve = dense.fit_with(dense.options().set_strict(true).clone()).unwrap();
    assert!(
        off_circle(&curve, 1.0) <= curve.report().unwrap().deviation
            && curve.report().unwrap().deviation <= 1e-6
    );
}

#[test]
fn a_long_first_step_is_measured_against_its_own_length() {
    let angles: Vec<f64> = [-0.4].into_iter().chain(steps(300, 0.002)).collect();
    let curve = circle(10.0, 1e-7, &angles).checked();
    assert!(off_circle(&curve, 10.0) <= curve.report().unwrap().deviation);
}

#[test]
fn an_end_snapped_to_a_vertex_bends_nothing() {
    for (beyond, off) in [(3.0, 0.4), (1.0, -0.4), (0.4, 0.5), (20.0, 0.3)] {
        let angles: Vec<f64> = steps(25, 0.05).into_iter().chain([1.2 + beyond * 1e-3 / 20.0]).collect();
        let mut case = circle(20.0, 1e-3, &angles).without_tangents();
        case.samples[25].values.iter_mut().for_each(|value| *value *= 1.0 + off * 1e-3 / 20.0);
        for _ in 0..2 {
            let curve = case.checked();
            assert!(off_circle(&curve, 20.0) <= 1e-3 && corners(&curve).is_empty(), "{beyond} beyond");
            case.samples.reverse();
        }
    }
}

#[test]
fn an_end_a_hair_out_of_order_makes_no_cusp() {
    for angles in
        [[steps(21, 0.05), vec![1.0 - 0.6e-3 / 8.0]].concat(), [vec![0.6e-3 / 8.0], steps(21, 0.05)].concat()]
    {
        let case = Case { true_tangents: false, ..circle(8.0, 1e-3, &angles) };
        let curve = case.checked();
        for (t, sample) in [(0.0, &case.samples[0]), (curve.domain().1, &case.samples[21])] {
            assert!(angle(&derivative(&curve, t, 1, t > 0.0), sample.tangent.as_ref().unwrap()) < 1e-3);
        }
        assert!(corners(&curve).is_empty() && off_circle(&curve, 8.0) <= 1e-3);
    }
}

#[test]
fn a_step_backwards_is_put_in_its_place() {
    for (place, back) in [(3, 0.3), (150, 1.0), (190, 2.5), (191, 0.5), (398, 0.9)] {
        let mut angles = steps(400, 0.01);
        angles.insert(place + 1, angles[place] - 0.01 * back);
        let curve = circle(5.0, 1e-6, &angles).checked();
        assert!(corners(&curve).is_empty() && off_circle(&curve, 5.0) <= 1e-6);
        assert_eq!(curve.report().unwrap().reordered_samples, 1);
    }
}

#[test]
fn a_longitude_that_jumps_at_a_pole_does_not_overshoot_and_is_reported() {
    let mut case = Case::of_path(3, 1e-5, &even(60), |at| {
        let (u, v) = (0.4 * at - 1.6, 0.87 + (std::f64::consts::FRAC_PI_2 - 0.87) * at);
        vec![u.cos() * v.cos(), u.sin() * v.cos(), v.sin(), u, v]
    });
    case.samples[59].values[3] = 0.0;
    let curve = Case { channels: vec![(2, 1e-5)], truth: None, ..case.without_tangents() }.checked();
    let (report, uv) = (curve.report().unwrap(), &curve.channels()[0]);
    for t in grid(&curve).into_iter().filter(|&t| t <= report.parameters[58]) {
        let [u, v] = point(uv, t)[..] else { unreachable!() };
        let at = (v - 0.87) / (std::f64::consts::FRAC_PI_2 - 0.87);
        assert!(distance(&[u], &[0.4 * at - 1.6]) <= 2e-5, "at {t}");
    }
    let gaps = &report.channels[0].sparse_gaps;
    assert!(
        gaps.len() == 1
            && gaps[0].last_sample == 59
            && report.channels[0].deviation > 0.5
            && report.deviation <= 1e-5,
        "{report:?}"
    );
}
