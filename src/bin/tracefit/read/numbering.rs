//! A column that numbers the rows, and would pass for a coordinate.

use super::message::{Result, at};
use super::sample::{Sample, Trace};

/// Rows. So many that a coordinate would hardly run evenly through them by chance; fewer are enough where
/// only that column has no fractions.
const SURELY_COUNTED: usize = 8;
const SURELY_COUNTED_AMONG_FRACTIONS: usize = 5;

/// Rows: one step is no pattern.
const PERHAPS_COUNTED: usize = 3;

/// Fails if the first of three unnamed columns numbers the rows, and notes a last one that may. With two
/// columns it is a graph either way. `is_spelt_whole` says that no x in the file has a decimal mark.
pub fn check(traces: &[Trace], is_spelt_whole: bool, notes: &mut Vec<String>) -> Result<()> {
    let samples = || traces.iter().flat_map(|trace| &trace.samples);
    if traces.iter().any(|trace| trace.dimension != 3) {
        return Ok(());
    }
    let Some(line) = samples().next().map(|sample| sample.line) else { return Ok(()) };
    let rows = samples().count();
    // Whether most values in the other two columns have fractions.
    let stands_out = |others: [usize; 2]| {
        samples()
            .flat_map(|sample| others.map(|axis| sample.point[axis]))
            .filter(|value| value.fract() != 0.0)
            .count()
            > rows
    };
    let all = |axis, is_count: &dyn Fn(&[f64]) -> bool| {
        traces.iter().all(|trace| whole_steps(&trace.samples, axis).is_some_and(|steps| is_count(&steps)))
    };
    let by_one = |steps: &[f64]| steps.iter().all(|&step| step == 1.0);
    let evenly = |steps: &[f64]| steps.iter().all(|&step| step == steps[0]);
    // Numbers with some left out, in any order, or one for each curve.
    let is_only_whole = is_spelt_whole && stands_out([1, 2]) && all(0, &|_| true);
    let is_even = all(0, &evenly);
    let doubt = "the first column counts the rows or the curves, so it may not be x; say what each column holds with --columns _,x,y, --columns curve,x,y or --columns x,y,z";
    if (is_only_whole && rows >= SURELY_COUNTED_AMONG_FRACTIONS)
        || (rows >= SURELY_COUNTED && (is_even && is_spelt_whole || all(0, &by_one)))
    {
        return Err(at(line)(doubt.to_owned()));
    }
    if rows >= PERHAPS_COUNTED && (is_only_whole || is_even && stands_out([1, 2])) {
        notes.push(doubt.to_owned());
    } else if rows >= SURELY_COUNTED && (all(2, &by_one) || stands_out([0, 1]) && all(2, &|_| true)) {
        notes.push("the last column is read as z, though its whole numbers may be counts or flags; --columns x,y leaves it out".to_owned());
    }
    Ok(())
}

/// The steps of a coordinate that is always whole and not constant. A loop may end on its first number.
fn whole_steps(samples: &[Sample], axis: usize) -> Option<Vec<f64>> {
    let samples = match samples {
        [first, .., last] if first.point == last.point => &samples[..samples.len() - 1],
        _ => samples,
    };
    samples.iter().all(|sample| sample.point[axis].fract() == 0.0).then_some(())?;
    let steps: Vec<f64> = samples.windows(2).map(|pair| pair[1].point[axis] - pair[0].point[axis]).collect();
    steps.iter().any(|&step| step != 0.0).then_some(steps)
}
