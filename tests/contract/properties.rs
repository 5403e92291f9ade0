//! Seeded random cases against the oracle.

use crate::oracle::{distance, distance_to, judge, point};
use crate::random::{clustered, smooth, uneven, wild};
use crate::shapes::{Case, Random, even};
use tracefit::Fitter;

/// Whether a step is lost in rounding, so that the contract promises no curve.
fn is_below_rounding(case: &Case) -> bool {
    let points = || case.samples.iter().map(|sample| &sample.values[..case.dimension]);
    let next = points().skip(1).chain(points().take(usize::from(case.closed)));
    let steps: Vec<f64> = points().zip(next).map(|(from, to)| distance(from, to)).collect();
    let size =
        steps.iter().sum::<f64>() + points().flatten().fold(0.0, |most: f64, value| most.max(value.abs()));
    steps.iter().any(|&step| step > 0.0 && step < 1e-11 * size)
}

pub fn holds(case: &Case) -> Result<(), String> {
    let curve = match case.fit_with(case.options()) {
        Err(_) if is_below_rounding(case) => return Ok(()),
        result => result.map_err(|error| error.to_string())?,
    };
    judge(case, &curve)?;
    if case.compact {
        let fast = Case { compact: false, ..case.clone() };
        let count = fast.fit_with(fast.options()).map_err(|error| error.to_string())?.control_point_count();
        if curve.control_point_count() > count {
            return Err(format!("compact effort gave more than fast effort's {count} control points"));
        }
    }
    Ok(())
}

/// The first `count` seeds, or those that `TRACEFIT_SEEDS=FIRST..END` names.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let chosen = std::env::var("TRACEFIT_SEEDS").ok();
    let ends = chosen
        .as_deref()
        .and_then(|range| range.split_once(".."))
        .map(|(first, end)| (first.parse().unwrap(), end.parse().unwrap()));
    let (first, end) = ends.unwrap_or((0, count));
    first..end
}

/// The seeds whose case breaks the contract.
pub fn failures(generate: fn(&mut Random) -> Case, count: u64) -> Vec<String> {
    let failure = |seed: u64| {
        let case = generate(&mut Random(seed));
        let Case { polyline, closed, compact, c2, angle, degree, .. } = case;
        let (samples, channels) = (case.samples.len(), case.channels.len());
        let fault = holds(&case).err()?;
        Some(format!(
            "seed {seed}: {samples} samples, {channels} channels, polyline {polyline}, closed {closed}, compact {compact}, C2 {c2}, degree {degree}, angle {angle:?}: {fault}"
        ))
    };
    seeds(count).filter_map(failure).collect()
}

#[test]
fn smooth_traces_keep_the_contract_under_every_option() {
    assert_eq!(failures(smooth, 120), Vec::<String>::new());
}

#[test]
fn wild_input_keeps_the_contract_under_every_option() {
    assert_eq!(failures(wild, 400), Vec::<String>::new());
}

#[test]
fn clustered_samples_keep_the_contract_under_every_option() {
    assert_eq!(failures(clustered, 60), Vec::<String>::new());
}

#[test]
fn uneven_steps_keep_the_contract_under_every_option() {
    assert_eq!(failures(uneven, 300), Vec::<String>::new());
}

#[test]
fn no_joint_floats_just_before_a_sample_whose_direction_binds() {
    for seed in [661, 1063] {
        assert_eq!(holds(&clustered(&mut Random(seed))), Ok(()), "seed {seed}");
    }
}

#[test]
fn compact_effort_starts_from_the_drafts_that_fast_effort_finds() {
    // In each, a change of rounding leads refinement or least squares astray.
    for seed in [2410, 9676, 12439] {
        assert_eq!(holds(&clustered(&mut Random(seed))), Ok(()), "seed {seed}");
    }
}

#[test]
fn the_fallback_holds_beside_joints() {
    // A fold just beside a pin or a seam; C2 windows that need grading; and pixel corners between vertices.
    for seed in [24590, 53665, 1294, 5923, 5199, 32345, 49840, 43724, 59584] {
        assert_eq!(holds(&wild(&mut Random(seed))), Ok(()), "seed {seed}");
    }
}

#[test]
fn a_polyline_may_run_across_or_against_an_ends_direction() {
    // At C2 and degree 5, where a least-squares fit then breaks the speed rule on any knots.
    for seed in [7764, 32527, 33486, 61295, 75077, 78183] {
        assert_eq!(holds(&wild(&mut Random(seed))), Ok(()), "seed {seed}");
    }
}

#[test]
fn a_merged_sample_gets_none_of_a_sparse_gaps_slack() {
    for seed in [29462, 87967] {
        assert_eq!(holds(&wild(&mut Random(seed))), Ok(()), "seed {seed}");
    }
}

#[test]
fn compact_effort_starts_from_the_pieces_that_streaming_finds() {
    // Each has a pin or corner just before the end of a block, and an angle tolerance that leaves nothing to prune.
    for seed in [3696, 35264, 49171, 58387, 90210] {
        assert_eq!(holds(&smooth(&mut Random(seed))), Ok(()), "seed {seed}");
    }
}

#[test]
fn a_sparse_gaps_slack_allows_no_flight() {
    // Each has a U-turn or an S-bend in one long gap, where the path is a mere guess.
    for seed in [2368, 3454, 5085, 6663, 11623, 17080, 19463] {
        assert_eq!(holds(&wild(&mut Random(seed))), Ok(()), "seed {seed}");
    }
}

#[test]
fn the_reported_distance_is_the_brute_force_one() {
    for dimension in [2, 3] {
        let case = Case::wavy(dimension, 1e-3, &even(150));
        let curve = case.checked();
        let distances: Vec<f64> =
            case.samples.iter().map(|sample| distance_to(&curve, &sample.values)).collect();
        let (report, worst) = (curve.report().unwrap(), distances.iter().copied().fold(0.0, f64::max));
        assert!(worst <= case.tolerance && (report.max_distance / worst - 1.0).abs() < 1e-4);
        assert!(distances[report.max_distance_sample] / worst > 1.0 - 1e-4);
    }
}

#[test]
fn the_bits_do_not_depend_on_the_pushes_or_on_earlier_traces() {
    for seed in 0..40 {
        let random = &mut Random(seed);
        let mut case = if seed % 2 == 0 { smooth(random) } else { wild(random) };
        let with_tangents = case.samples.iter().all(|sample| sample.tangent.is_some());
        for sample in &mut case.samples {
            (sample.mark, sample.tangent) =
                (crate::shapes::Mark::Plain, sample.tangent.take().filter(|_| with_tangents));
        }
        let (expected, earlier) = (case.fit_with(case.options()), wild(random));
        let mut fitter = Fitter::new(earlier.options());
        earlier.samples.iter().for_each(|sample| sample.push(&mut fitter).unwrap());
        fitter.finish().unwrap();
        fitter.set_options(case.options()).unwrap();
        for block in case.samples.chunks(1 + random.below(700)) {
            let points: Vec<f64> = block.iter().flat_map(|sample| sample.values.clone()).collect();
            let tangents: Vec<f64> =
                block.iter().flat_map(|sample| sample.tangent.clone().unwrap_or_default()).collect();
            fitter.push_many(&points, with_tangents.then_some(&tangents)).unwrap();
            fitter.take_finished().unwrap();
        }
        assert_eq!(fitter.finish(), expected, "seed {seed}");
    }
}

#[test]
fn finished_parts_arrive_early_and_are_parts_of_the_whole() {
    let mut case = Case::wavy(3, 1e-5, &even(5000));
    (case.samples[1500].mark, case.samples[3000].mark) =
        (crate::shapes::Mark::Pinned, crate::shapes::Mark::Corner(None));
    let (mut fitter, mut parts) = (Fitter::new(case.options()), Vec::new());
    for (index, sample) in case.samples.iter().enumerate() {
        sample.push(&mut fitter).unwrap();
        parts.extend(if index % 450 == 0 { fitter.take_finished().unwrap() } else { None });
    }
    let (whole, mut reached) = (fitter.finish().unwrap(), 0.0);
    assert!(parts.len() >= 9);
    for part in &parts {
        assert_eq!(part.domain().0, reached);
        reached = part.domain().1;
        assert!(
            crate::oracle::grid(part)
                .into_iter()
                .all(|t| distance(&point(part, t), &point(&whole, t)) < 1e-12)
        );
    }
    assert!(reached > 0.85 * whole.domain().1);
}

#[test]
fn memory_follows_the_longest_piece() {
    let at: Vec<f64> = even(200_000).into_iter().map(|at| 100.0 * at).collect();
    let case = Case::of_path(3, 1e-6, &at, |at| vec![at.cos(), at.sin(), 0.2 * at]);
    let mut options = case.options();
    options.set_max_samples(4000).unwrap();
    assert_eq!(case.fit_with(options).unwrap().report().unwrap().sample_count, 200_000);
}
