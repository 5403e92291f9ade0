//! Douglas and Peucker's simplification of a polyline, under the caller's own measure of distance.

use crate::Result;
use crate::memory::try_push;

/// Appends to `kept`, in order, the vertices that stay after `first`, up to and with `last`.
///
/// `split` is asked of each side with a vertex inside it, from the start onwards, and names the
/// inner vertex at which to split that side, if any. After `free_splits` nested splits the vertex
/// is moved into the side's middle half, which bounds the work at n log n.
pub(crate) fn simplify(
    [mut first, last]: [usize; 2],
    free_splits: usize,
    split: &mut dyn FnMut(usize, usize) -> Result<Option<usize>>,
    kept: &mut Vec<usize>,
) -> Result<()> {
    let mut ahead = Vec::new();
    try_push(&mut ahead, (last, 0))?;
    // Each pass keeps a vertex or puts a new one ahead, so there are at most two for each vertex.
    while let Some((end, depth)) = ahead.pop().filter(|&(end, _)| end > first) {
        if let Some(vertex) = if end - first > 1 { split(first, end)? } else { None } {
            debug_assert!(first < vertex && vertex < end);
            let margin = if depth < free_splits { 1 } else { ((end - first) / 4).max(1) };
            try_push(&mut ahead, (end, depth + 1))?;
            try_push(&mut ahead, (vertex.clamp(first + margin, end - margin), depth + 1))?;
        } else {
            try_push(kept, end)?;
            first = end;
        }
    }
    Ok(())
}

/// The vertex between `first` and `last` with the largest `measure`, which is taken in order, and
/// that measure. Of equals it is the most central, so that a regular zigzag is halved and not peeled.
pub(crate) fn furthest(
    first: usize,
    last: usize,
    mut measure: impl FnMut(usize) -> f64,
) -> Option<(usize, f64)> {
    let centrality = |vertex: usize| (vertex - first).min(last - vertex);
    (first + 1..last)
        .map(|vertex| (vertex, measure(vertex)))
        .max_by(|a, b| a.1.total_cmp(&b.1).then(centrality(a.0).cmp(&centrality(b.0))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_is_halved_until_its_sag_is_within_the_tolerance() {
        // Over a side of n steps, y = x² sags most in the middle, by n²/4.
        let mut split = |first: usize, last: usize| {
            let sag = |vertex: usize| ((vertex - first) * (last - vertex)) as f64;
            Ok(furthest(first, last, sag).filter(|&(_, sag)| sag > 16.0).map(|(vertex, _)| vertex))
        };
        let mut kept = Vec::new();
        simplify([3, 35], usize::MAX, &mut split, &mut kept).unwrap();
        simplify([35, 35], usize::MAX, &mut split, &mut kept).unwrap();
        assert_eq!(kept, [11, 19, 27, 35]);
        assert_eq!(furthest(0, 10, |_| 1.0), Some((5, 1.0)));
    }

    #[test]
    fn lopsided_splits_cost_n_log_n() {
        let (count, mut visited, mut kept) = (4096, 0, Vec::new());
        let mut peel = |first: usize, last: usize| {
            visited += last - first;
            Ok(Some(first + 1))
        };
        simplify([0, count], 2, &mut peel, &mut kept).unwrap();
        assert!(kept.into_iter().eq(1..=count));
        // A side shrinks to three quarters at most, and (3/4)^29 is below 1/4096.
        assert!(visited <= (2 + 29) * count);
    }
}
