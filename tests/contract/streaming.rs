//! Every fast fit streams: parts arrive early, and the samples held stay few.

use crate::oracle::{breaks, distance, grid, point};
use crate::shapes::{Case, Mark, even};
use std::f64::consts::TAU;
use tracefit::Fitter;

#[test]
fn every_kind_of_fit_comes_in_parts_of_the_whole() {
    let coil = |at: f64| {
        let (radius, angle) = (10.0 + (40.0 * TAU * at).cos(), TAU * at);
        vec![radius * angle.cos(), radius * angle.sin(), (40.0 * TAU * at).sin(), (3.0 * angle).sin()]
    };
    let with_channel = Case {
        channels: vec![(1, 1e-4)],
        true_tangents: false,
        ..Case::of_path(3, 1e-4, &even(36_000), coil).without_tangents()
    };
    let mut bare = Case { channels: Vec::new(), ..with_channel.clone() };
    bare.samples.iter_mut().for_each(|sample| sample.values.truncate(3));
    for case in [
        Case { closed: true, ..bare.clone() },
        Case { closed: true, c2: true, ..bare.clone() },
        Case { degree: 5, ..bare.clone() },
        Case { polyline: true, closed: true, tolerance: 1e-2, ..bare },
        with_channel,
    ] {
        let (mut fitter, mut parts) =
            (Fitter::new(case.options().set_max_samples(20_000).unwrap().clone()), Vec::new());
        for (index, sample) in case.samples.iter().enumerate() {
            sample.push(&mut fitter).unwrap();
            parts.extend(if index % 500 == 0 { fitter.take_finished().unwrap() } else { None });
        }
        let whole = fitter.finish().unwrap();
        assert_eq!(
            crate::oracle::judge(
                &Case { truth: case.truth.clone().filter(|_| !case.polyline), ..case },
                &whole
            ),
            Ok(())
        );
        assert!(!parts.is_empty() && parts.windows(2).all(|pair| pair[0].domain().1 == pair[1].domain().0));
        assert!(parts.iter().all(|part| {
            grid(part).into_iter().all(|t| distance(&point(part, t), &point(&whole, t)) < 1e-11)
        }));
    }
}

#[test]
fn dense_samples_are_thinned_and_still_held() {
    for (c2, polyline) in [(false, false), (true, false), (false, true)] {
        let case = Case {
            c2,
            polyline,
            ..Case::of_path(2, 1e-5, &even(100_000), |at| vec![at, 0.01 * (3.0 * at).sin()])
        };
        let mut options = case.options();
        options.set_keep_parameters(false).set_max_samples(20_000).unwrap();
        let curve = case.fit_with(options).unwrap();
        let worst = case
            .samples
            .iter()
            .step_by(97)
            .map(|sample| curve.nearest(&sample.values).unwrap().distance)
            .fold(0.0, f64::max);
        assert!(
            worst <= curve.report().unwrap().max_distance && curve.report().unwrap().max_distance <= 1e-5
        );
        assert!(curve.control_point_count() < 16, "{c2} {polyline} {}", curve.control_point_count());
    }
}

#[test]
fn a_pin_or_a_seam_costs_few_control_points_and_no_short_span() {
    let open = Case { c2: true, ..Case::wavy(3, 1e-5, &even(1500)) };
    let mut pinned = open.clone();
    [300, 700, 1100].into_iter().for_each(|sample| pinned.samples[sample].mark = Mark::Pinned);
    let count = open.count();
    for (case, joints) in [(pinned, 3), (Case { closed: true, ..open }, 1)] {
        let curve = case.checked();
        assert!(
            curve.control_point_count() <= count * 21 / 20 + 2 * joints,
            "{} against {count}",
            curve.control_point_count()
        );
        assert!(breaks(&curve).windows(2).all(|span| span[1].0 - span[0].0 > 1e-4 * curve.domain().1));
    }
}
