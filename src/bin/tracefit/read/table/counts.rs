//! Rows of whole numbers that count or index the points, and would pass for points themselves.

use super::blocks::{Block, Gap, NEARBY, STEP_RATIO, jumps};
use crate::read::message::Result;
use crate::read::sample::{Sample, Trace};
use std::slice;

const ADVICE: &str = "if it is no point, put # before it and a blank line between the curves; if it is, put the header x,y or x,y,z above it";

/// Takes out the rows that each count the rows up to the next, as in Surfer's BLN, and starts a curve at each.
pub fn take_count_rows(blocks: Vec<Block>, notes: &mut Vec<String>) -> Vec<Block> {
    let rows: Vec<&Sample> = blocks.iter().flat_map(|block| &block.samples).collect();
    let Some(counts) = (0..3).find_map(|axis| count_rows(&rows, axis)) else { return blocks };
    let is_far = |&index: &usize| {
        let after: Vec<Sample> = rows[index + 1..].iter().take(NEARBY + 1).map(|&row| row.clone()).collect();
        jumps(slice::from_ref(rows[index]), &after)
    };
    let has_fractions = 2 * rows.iter().filter(|row| row.is_whole()).count() < rows.len() + counts.len();
    let lines: Vec<usize> = counts.iter().map(|&index| rows[index].line).collect();
    // One match may be chance: a circle of radius 100 in 100 steps starts with its count.
    if !(counts.iter().all(is_far) || has_fractions && counts.len() > 1) {
        notes.extend(has_fractions.then(|| {
            format!("line {} is read as a point, though it also counts the rows below it", lines[0])
        }));
        return blocks;
    }
    notes.push(format!(
        "rows that count the points below them, as line {} does, start curves and are no points",
        lines[0]
    ));
    let (mut kept, mut counted_at): (Vec<Block>, _) = (Vec::new(), None);
    let mut above = None;
    for block in blocks {
        above = above.or(Some(block.gap));
        for sample in block.samples {
            if lines.binary_search(&sample.line).is_ok() {
                counted_at = Some(sample.line);
                continue;
            }
            if let Some(line) = counted_at.take() {
                above.get_or_insert_with(Gap::default).add_count(line, 0, None);
            }
            match (above.take(), kept.last_mut()) {
                (None, Some(last)) => last.samples.push(sample),
                (gap, _) => kept.push(Block { gap: gap.unwrap_or_default(), samples: vec![sample] }),
            }
        }
    }
    kept
}

/// The rows whose value on `axis` leads from one to the next, from the first row to the very end.
fn count_rows(rows: &[&Sample], axis: usize) -> Option<Vec<usize>> {
    let (mut counts, mut index) = (Vec::new(), 0);
    while let Some(row) = rows.get(index) {
        (row.is_whole() && row.point[axis] >= 2.0).then_some(())?;
        counts.push(index);
        index = index.checked_add(row.point[axis] as usize)?.checked_add(1)?;
    }
    (index == rows.len()).then_some(counts)
}

/// A first row of whole numbers, far from the rest, may be a title or counts. pandas writes 0,1,2 above
/// columns that have no names.
pub fn check_first_point(traces: &[Trace], notes: &mut Vec<String>) -> Result<()> {
    let Trace { samples, dimension, .. } = &traces[0];
    let [first, rest @ ..] = &samples[..] else { return Ok(()) };
    if !first.is_whole() || !jumps(slice::from_ref(first), rest) {
        return Ok(());
    }
    let longest = rest.windows(2).map(|pair| pair[0].distance(&pair[1])).fold(0.0, f64::max);
    let is_far = first.distance(&rest[0]) > STEP_RATIO * longest;
    let (line, [a, b, c]) = (first.line, first.point);
    if is_far && line == 1 && first.point[..*dimension] == [0.0, 1.0, 2.0][..*dimension] {
        return Err(
            "line 1: this may number the columns; remove it, or put the header x,y above it if it is a point"
                .to_owned(),
        );
    }
    // The points of a curve times the curves, or a like row further down whose count is wrong.
    let below = (traces.iter().map(|trace| trace.samples.len()).sum::<usize>() - 1) as f64;
    let has_twin = || {
        rest.windows(4).any(|run| {
            let step = run[2].distance(&run[3]).max(rest[0].distance(&rest[1]));
            let is_alone = |other: &Sample| !other.is_whole() && run[1].distance(other) > STEP_RATIO * step;
            run[1].is_whole() && run[1].point[0] >= 2.0 && is_alone(&run[0]) && is_alone(&run[2])
        })
    };
    if [a * b, a * c, b * c].contains(&below) || (a >= 2.0 && has_twin()) {
        return Err(format!("line {line}: these whole numbers may count the rows below; {ADVICE}"));
    }
    notes.extend(is_far.then(|| format!("line {line} is read as a point, though it lies far from the next")));
    Ok(())
}

/// A mesh lists its edges or faces after its points, by indices that reach the last of them.
pub fn check_indices(traces: &[Trace]) -> Result<()> {
    let [points, next, ..] = traces else { return Ok(()) };
    let values = || next.samples.iter().flat_map(|sample| sample.point);
    let (count, largest) = (points.samples.len() as f64, values().fold(0.0, f64::max));
    if next.samples.iter().all(Sample::is_whole)
        && points.samples.iter().filter(|sample| !sample.is_whole()).count() > NEARBY
        && values().all(|value| value >= 0.0)
        && [count - 1.0, count].contains(&largest)
    {
        let line = next.samples[0].line;
        return Err(format!(
            "line {line}: these whole numbers may be indices of the points above; remove them, or put the header x,y or x,y,z at the top if they are points"
        ));
    }
    Ok(())
}
