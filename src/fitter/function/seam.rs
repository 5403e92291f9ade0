//! Resolves a loop's seam, which no window of the sampler spans.

use super::evaluate::Evaluate;
use super::table::{CUBIC_WINDOW, Table, Window};
use crate::{Options, Result};

/// Samples on each side of the seam that share a window with the other side.
const REACH: usize = CUBIC_WINDOW - 2;

/// Halvings, at most: every bit of the parameter on each side.
const HALVINGS: usize = 2 * 53;

/// Halves the steps beside the seam of these `stretches` until the windows across it are no more than so `rough`.
pub(super) fn resolve(
    stretches: &mut [Table],
    options: &Options,
    rough: f64,
    evaluate: Evaluate<'_>,
) -> Result<()> {
    let last = stretches.len() - 1;
    for _ in 0..HALVINGS {
        let (head, tail, end) = (&stretches[0], &stretches[last], stretches[last].len() - 1);
        let across = across(head, tail, options)?;
        let windows = 0..(across.len() + 1).saturating_sub(CUBIC_WINDOW);
        if windows
            .into_iter()
            .all(|first| Window::new(&across, first, CUBIC_WINDOW, options).roughness_by_length() <= rough)
        {
            break;
        }
        let (stretch, row) = if head.chord(0) >= tail.chord(end - 1) { (0, 0) } else { (last, end - 1) };
        let table = &mut stretches[stretch];
        if table.chord(row) <= rough * options.tolerance || !table.halve(row, evaluate)? {
            break;
        }
    }
    Ok(())
}

/// The last samples of `tail`, moved so as to end where `head` starts, and then the first of that.
fn across(head: &Table, tail: &Table, options: &Options) -> Result<Table> {
    let (mut across, end) = (Table::new(options), tail.len() - 1);
    for row in end.saturating_sub(REACH)..end {
        for (axis, value) in across.add(0.0)?.0.iter_mut().enumerate() {
            *value = head.point(0)[axis] + (tail.point(row)[axis] - tail.point(end)[axis]);
        }
    }
    for row in 0..head.len().min(REACH + 1) {
        across.add(0.0)?.0.copy_from_slice(head.point(row));
    }
    Ok(across)
}
