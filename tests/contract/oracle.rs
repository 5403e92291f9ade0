//! Judges a curve by the contract, with its own de Boor evaluation and brute-force distances.

use crate::shapes::{Case, Mark};
use tracefit::Curve;

/// Points of the curve that are judged between two samples, and in each span.
const BETWEEN: usize = 6;
const IN_SPAN: usize = 24;

macro_rules! require {
    ($holds:expr, $($message:tt)*) => {
        match $holds {
            true => {}
            false => return Err(format!($($message)*)),
        }
    };
}

type Verdict = Result<(), String>;

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

pub fn length(a: &[f64]) -> f64 {
    a.iter().map(|a| a * a).sum::<f64>().sqrt()
}

pub fn angle(a: &[f64], b: &[f64]) -> f64 {
    let unit = |a: &[f64]| a.iter().map(|value| value / length(a)).collect::<Vec<_>>();
    2.0 * (distance(&unit(a), &unit(b)) / 2.0).min(1.0).asin()
}

/// A derivative, from the left or the right of `t`.
pub fn derivative(curve: &Curve, t: f64, order: usize, from_left: bool) -> Vec<f64> {
    let (knots, dimension, degree) = (curve.knots(), curve.dimension(), curve.degree());
    let after = knots.partition_point(|&knot| if from_left { knot < t } else { knot <= t });
    let span = after.clamp(degree + 1, knots.len() - degree - 1) - 1;
    let value = |axis: usize| {
        let mut values = [0.0; 6];
        for (index, value) in values[..=degree].iter_mut().enumerate() {
            *value = curve.control_points()[(span - degree + index) * dimension + axis];
        }
        for level in 1..=degree {
            for index in (level..=degree).rev() {
                let (low, high) = (knots[span - degree + index], knots[span + 1 + index - level]);
                let slope = (values[index] - values[index - 1]) / (high - low);
                values[index] = if level <= order {
                    (degree + 1 - level) as f64 * slope
                } else {
                    values[index - 1] + (t - low) * slope
                };
            }
        }
        values[degree]
    };
    (0..dimension).map(value).collect()
}

pub fn point(curve: &Curve, t: f64) -> Vec<f64> {
    derivative(curve, t, 0, false)
}

/// The distinct knots, ends included, with their multiplicities.
pub fn breaks(curve: &Curve) -> Vec<(f64, usize)> {
    curve.knots().chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect()
}

pub fn corners(curve: &Curve) -> Vec<Vec<f64>> {
    breaks(curve)
        .into_iter()
        .filter(|knot| knot.1 == curve.degree())
        .map(|knot| point(curve, knot.0))
        .collect()
}

/// Parameters that cover every span.
pub fn grid(curve: &Curve) -> Vec<f64> {
    let spans = breaks(curve);
    let steps = spans.windows(2).flat_map(|span| {
        (0..IN_SPAN).map(move |step| span[0].0 + (span[1].0 - span[0].0) * step as f64 / IN_SPAN as f64)
    });
    steps.chain([spans[spans.len() - 1].0]).collect()
}

/// The least of `measure` on an interval: the best of a scan, narrowed by golden sections. It stops early at a value
/// that is small `enough`.
fn least(measure: impl Fn(f64) -> f64, [low, high]: [f64; 2], scan: usize, enough: f64) -> f64 {
    let step = (high - low) / scan as f64;
    let scanned = (0..=scan).map(|index| low + step * index as f64).map(|at| (measure(at), at));
    let (mut best, at) = scanned.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    let (mut low, mut high) = ((at - step).max(low), (at + step).min(high));
    for _ in 0..50 {
        if best <= enough {
            return best;
        }
        let inset = 0.382 * (high - low);
        let (left, right) = (measure(low + inset), measure(high - inset));
        (low, high) = if left < right { (low, high - inset) } else { (low + inset, high) };
        best = best.min(left).min(right);
    }
    measure(0.5 * (low + high)).min(best)
}

/// The distance from a point to the curve, by brute force.
pub fn distance_to(curve: &Curve, target: &[f64]) -> f64 {
    let within = |span: &[(f64, usize)]| {
        least(|t| distance(&point(curve, t), target), [span[0].0, span[1].0], IN_SPAN, 0.0)
    };
    breaks(curve).windows(2).map(within).fold(f64::INFINITY, f64::min)
}

fn distance_to_segment(target: &[f64], from: &[f64], to: &[f64]) -> f64 {
    let along: f64 =
        (0..target.len()).map(|axis| (target[axis] - from[axis]) * (to[axis] - from[axis])).sum();
    let share = if from == to { 0.0 } else { (along / distance(from, to).powi(2)).clamp(0.0, 1.0) };
    length(
        &(0..target.len())
            .map(|axis| (target[axis] - from[axis]) - share * (to[axis] - from[axis]))
            .collect::<Vec<_>>(),
    )
}

/// The curve and its channels, each with its values in a sample and its tolerance.
fn parts<'a>(case: &Case, curve: &'a Curve) -> Vec<(&'a Curve, std::ops::Range<usize>, f64)> {
    let mut parts = vec![(curve, 0..case.dimension, case.tolerance)];
    for (channel, &(dimension, tolerance)) in curve.channels().iter().zip(&case.channels) {
        let first = parts[parts.len() - 1].1.end;
        parts.push((channel, first..first + dimension, tolerance));
    }
    parts
}

pub fn judge(case: &Case, curve: &Curve) -> Verdict {
    require!(
        curve.degree() == case.degree && curve.channels().len() == case.channels.len(),
        "not of its degree, with its channels"
    );
    require!(
        curve.knots().is_sorted() && curve.knots().len() == curve.control_point_count() + case.degree + 1,
        "bad knots"
    );
    samples_hold(case, curve)?;
    path_is_followed(case, curve)?;
    ends_hold(case, curve)?;
    knots_are_smooth(case, curve)?;
    let speeds: Vec<f64> = grid(curve)
        .into_iter()
        .flat_map(|t| [true, false].map(|left| length(&derivative(curve, t, 1, left))))
        .collect();
    let (slowest, fastest) =
        (speeds.iter().copied().fold(f64::INFINITY, f64::min), speeds.iter().copied().fold(0.0, f64::max));
    require!(
        fastest <= 10.0 * slowest && slowest >= 1.0 / 6.0 && fastest <= 6.0,
        "speeds from {slowest} to {fastest}"
    );
    Ok(())
}

fn samples_hold(case: &Case, curve: &Curve) -> Verdict {
    let report = curve.report().unwrap();
    require!(
        report.sample_count == case.samples.len() && report.parameters.len() == case.samples.len(),
        "samples miscounted"
    );
    let falls = report.parameters.windows(2).filter(|pair| pair[1] < pair[0]).count();
    require!(falls <= report.reordered_samples, "the parameters fall {falls} times");
    require!(report.max_distance <= case.tolerance, "the report's distance is {}", report.max_distance);
    for (index, (sample, &t)) in case.samples.iter().zip(&report.parameters).enumerate() {
        // The parameter itself is rounded.
        let rounding = 32.0 * f64::EPSILON * (t + length(&sample.values[..case.dimension]));
        for (part, axes, tolerance) in parts(case, curve) {
            let ratio = distance(&point(part, t), &sample.values[axes]) / tolerance;
            require!(ratio <= 1.0, "sample {index} is {ratio} tolerances away");
        }
        let away = distance(&point(curve, t), &sample.values);
        require!(away <= report.max_distance * 1.001 + rounding, "sample {index} is further than reported");
        require!(
            sample.mark == Mark::Plain || away <= rounding,
            "the curve misses marked sample {index} by {away}"
        );
        if let (Some(limit), Some(tangent), true) = (case.angle, &sample.tangent, case.true_tangents) {
            let off = [true, false].map(|left| angle(&derivative(curve, t, 1, left), tangent));
            let at_corner = breaks(curve).iter().any(|&(knot, count)| {
                knot == t && (count == case.degree || (count > case.degree && curve.seam() == Some(0)))
            });
            require!(at_corner || off[0].min(off[1]) <= limit, "sample {index} is {off:?} radians off");
        }
    }
    Ok(())
}

/// Between two samples' parameters the curve stays near the path between those samples. As it also
/// runs from the one sample to the other, the path is near it too.
fn path_is_followed(case: &Case, curve: &Curve) -> Verdict {
    let (report, grid) = (curve.report().unwrap(), grid(curve));
    if report.reordered_samples > 0 {
        return Ok(());
    }
    let count = case.samples.len();
    for gap in 0..count - 1 + usize::from(case.closed && case.truth.is_none()) {
        let (from, to) = (&case.samples[gap], &case.samples[(gap + 1) % count]);
        let (start, end) =
            (report.parameters[gap], report.parameters.get(gap + 1).copied().unwrap_or(grid[grid.len() - 1]));
        let own = &grid[grid.partition_point(|&t| t < start)..grid.partition_point(|&t| t < end)];

        let around = (gap + count - 1..gap + count + 2).map(|gap| {
            distance(
                &case.samples[gap % count].values[..case.dimension],
                &case.samples[(gap + 1) % count].values,
            )
        });
        let step = around.fold(0.0, f64::max);
        for t in (1..BETWEEN)
            .map(|step| start + (end - start) * step as f64 / BETWEEN as f64)
            .chain(own.iter().copied())
        {
            for (index, (part, axes, tolerance)) in parts(case, curve).into_iter().enumerate() {
                let here = point(part, t);
                let to_chord =
                    distance_to_segment(&here, &from.values[axes.clone()], &to.values[axes.clone()]);
                let (away, allowed) = match &case.truth {
                    _ if case.polyline => (to_chord, tolerance),

                    Some(truth) if (gap + (t * 1e6) as usize).is_multiple_of(7) || count < 100 => {
                        let allowed =
                            if index == 0 { report.deviation } else { report.channels[index - 1].deviation };
                        let to_truth = |at| distance(&here, &truth(at)[axes.clone()]);
                        (least(to_truth, [from.at, to.at], 8, allowed), allowed)
                    }
                    // Without the truth, at least there is no flight.
                    None if index == 0 => (to_chord, tolerance + step),
                    _ => continue,
                };
                require!(
                    away <= allowed,
                    "after sample {gap}, part {index} strays {} tolerances",
                    away / tolerance
                );
            }
        }
    }
    Ok(())
}

fn ends_hold(case: &Case, curve: &Curve) -> Verdict {
    let (first, last) =
        (&case.samples[0], &case.samples[if case.closed { 0 } else { case.samples.len() - 1 }]);
    for (part, axes, _) in parts(case, curve) {
        let (points, width) = (part.control_points(), axes.len());
        require!(
            points[..width] == first.values[axes.clone()]
                && points[points.len() - width..] == last.values[axes],
            "an end moved"
        );
    }
    let end = curve.knots()[curve.knots().len() - 1];
    for (sample, t, span) in [
        (first, 0.0, curve.knots()[case.degree + 1]),
        (last, end, end - curve.knots()[curve.knots().len() - case.degree - 2]),
    ] {
        if let (Some(tangent), true) =
            (&sample.tangent, case.true_tangents && !case.closed && sample.mark == Mark::Plain)
        {
            let off = angle(&derivative(curve, t, 1, t > 0.0), tangent);
            require!(
                off <= 1e-12 + 100.0 * f64::EPSILON * length(&point(curve, t)) / span,
                "an end leaves {off} radians off its tangent"
            );
        }
    }
    Ok(())
}

fn knots_are_smooth(case: &Case, curve: &Curve) -> Verdict {
    let (knots, report) = (breaks(curve), curve.report().unwrap());
    for &(knot, count) in &knots[1..knots.len() - 1] {
        let marked = || {
            case.samples
                .iter()
                .zip(&report.parameters)
                .any(|(sample, &t)| t == knot && matches!(sample.mark, Mark::Corner(_)))
        };

        let at_vertex = || {
            case.samples.iter().any(|sample| distance(&point(curve, knot), &sample.values) <= case.tolerance)
        };
        let may_be_corner = marked() || if case.polyline { at_vertex() } else { case.truth.is_none() };
        require!(
            count <= case.degree - case.continuity() || (count == case.degree && may_be_corner),
            "knot {knot} has multiplicity {count}"
        );
    }
    for around in knots.windows(3).filter(|around| case.c2 && around[1].1 < case.degree) {
        let ratio = (around[2].0 - around[1].0) / (around[1].0 - around[0].0);
        require!(
            (1.0 / 16.0..=16.0).contains(&ratio),
            "the spans at knot {} differ {ratio} times",
            around[1].0
        );
    }
    require!(curve.seam().is_some() == case.closed, "the seam is misreported");
    let smooth_seam = case.closed
        && !case.polyline
        && case.truth.is_some()
        && !matches!(case.samples[0].mark, Mark::Corner(_));
    require!(!smooth_seam || curve.seam() == Some(case.continuity()), "the seam is only C{:?}", curve.seam());
    let end = knots[knots.len() - 1].0;
    let span = knots[1].0.min(end - knots[knots.len() - 2].0);
    for (order, (part, ..)) in (1..=curve.seam().unwrap_or(0))
        .flat_map(|order| parts(case, curve).into_iter().map(move |part| (order, part)))
    {
        let (leaving, arriving) = (derivative(part, 0.0, order, false), derivative(part, end, order, true));
        let size = length(&point(part, 0.0)) + end * length(&derivative(part, 0.0, 1, false));
        let rounding = 200.0 * f64::EPSILON * size / span.powi(order as i32);
        require!(
            distance(&leaving, &arriving) <= rounding + 1e-9 * length(&leaving),
            "derivative {order} jumps at the seam"
        );
    }
    Ok(())
}
