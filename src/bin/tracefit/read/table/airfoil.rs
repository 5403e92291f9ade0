//! Lines of airfoil files that look like points and are not.

use super::blocks::{Block, Gap};
use super::dialect::Cells;
use super::number;
use crate::read::message::Result;
use crate::read::sample::Sample;

/// The point with which MSES parts the elements of a wing.
const ELEMENT_MARK: [f64; 3] = [999.0, 999.0, 0.0];

/// Airfoils are given in chords or in hundredths of one; this leaves room for a flap.
const MAX_COORDINATE: f64 = 200.0;

/// Whether the cells are MSES's second line: the least and greatest x of the flow, then those of y.
pub fn is_domain(cells: &Cells) -> bool {
    let values: Option<Vec<f64>> = cells.iter().map(|cell| Some(number::parse(cell, None)?.value)).collect();
    matches!(values.as_deref(), Some(&[left, right, bottom, top]) if left < 0.0 && right > 0.0 && bottom < 0.0 && top > 0.0)
}

/// The blocks under one title, rearranged if they are in Lednicer's or MSES's layout.
pub fn arrange(mut section: Vec<Block>, notes: &mut Vec<String>) -> Result<Vec<Block>> {
    if let Some(samples) = lednicer(&section, notes)? {
        return Ok(vec![Block { gap: section.swap_remove(0).gap, samples }]);
    }
    let is_mark = |sample: &Sample| sample.point == ELEMENT_MARK;
    let is_small = |sample: &Sample| sample.point.iter().all(|value| value.abs() < MAX_COORDINATE);
    if let [Block { samples, .. }] = &section[..]
        && let Some(mark) = samples.iter().find(|sample| is_mark(sample))
        && samples.iter().all(|sample| is_mark(sample) || is_small(sample))
        && samples.split(is_mark).all(|element| element.len() > 2)
    {
        notes.push(format!(
            "999 999, as on line {}, parts the elements of a wing and is not a point",
            mark.line
        ));
        let mut elements: Vec<_> = samples
            .split(is_mark)
            .map(|element| Block { gap: Gap::default(), samples: element.to_vec() })
            .collect();
        elements[0].gap = section.swap_remove(0).gap;
        return Ok(elements);
    }
    Ok(section)
}

/// Lednicer's layout is a row of two counts, then the upper and the lower surface, each from the
/// leading edge. This returns them as one path from trailing edge to trailing edge, as Selig's has.
fn lednicer(section: &[Block], notes: &mut Vec<String>) -> Result<Option<Vec<Sample>>> {
    let first = &section[0].samples[0];
    let [a, b, _] = first.point;
    if [a, b].iter().any(|&count| count < 2.0 || count.fract() != 0.0) {
        return Ok(None);
    }
    let rows: Vec<&Sample> = section.iter().flat_map(|block| &block.samples).skip(1).collect();
    let range = |axis: usize| {
        rows.iter().fold((f64::MAX, f64::MIN), |(low, high), row| {
            (row.point[axis].min(low), row.point[axis].max(high))
        })
    };
    let ((nose, tail), (bottom, top)) = (range(0), range(1));
    // A real first point would lie among the others.
    let stands_out = b - top > top - bottom && rows.len() >= 4;
    let stands_alone = section[0].samples.len() == 1;
    let counts_all = a + b == rows.len() as f64;
    let mut returns = (1..rows.len())
        .filter(|&index| rows[index - 1].point[0] - rows[index].point[0] > (tail - nose) / 2.0);
    let line = first.line;
    match (returns.next(), returns.next()) {
        (Some(upper), None)
            if counts_all && [a, b].contains(&(upper as f64)) && (stands_out || stands_alone) =>
        {
            notes.push(format!("line {line} holds Lednicer counts, not a point; the two surfaces are joined at the leading edge"));
            Ok(Some(rows[..upper].iter().rev().chain(&rows[upper..]).map(|&row| row.clone()).collect()))
        }
        (Some(upper), None) if stands_out => Err(format!(
            "line {line}: {a} and {b} look like Lednicer counts, but the surfaces below have {upper} and {} rows; correct the counts or the rows",
            rows.len() - upper
        )),
        _ if stands_out && counts_all => Err(format!(
            "line {line}: {a} and {b} look like Lednicer counts, but the rows below are not two surfaces from the leading edge; remove the line if they are in order"
        )),
        _ => Ok(None),
    }
}
