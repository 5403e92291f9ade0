//! Joins a drawing's separate pieces end to end, whatever their order and direction.

use super::stroke::{Point, Stroke};
use std::collections::HashMap;

/// Share of the tolerance, along any axis, by which two ends may miss and still be joined. The fit gets that
/// much less.
const WIDEST_GAP: f64 = 0.25;

/// Each round's gap is this many times the last one's. Close ends pair off first, so that a piece shorter
/// than the widest gap is not taken for a fork.
const WIDENING: f64 = 8.0;

/// Enough to start ten million times finer than the tolerance.
const ROUNDS: i32 = 8;

/// Pieces are joined where just two ends of the same name meet: a fork ends its curves. Each curve stands
/// where its earliest piece did, and runs the same way.
pub fn chain(mut pieces: Vec<Stroke>, tolerance: f64) -> Vec<Stroke> {
    // Piece n has the ends 2n and 2n + 1.
    let partners = partners(&pieces, tolerance);
    let mut chains = Vec::new();
    for earliest in 0..pieces.len() {
        if pieces[earliest].points.is_empty() {
            continue;
        }
        // Walking back reaches a free end, or comes round.
        let behind = std::iter::successors(Some(2 * earliest), |&end| partners[end].map(|other| other ^ 1));
        let is_loop = behind.clone().skip(1).any(|end| end == 2 * earliest);
        let first = if is_loop { 2 * earliest } else { behind.last().unwrap_or(2 * earliest) };
        let mut ahead =
            std::iter::successors(Some(first), |&end| partners[end ^ 1].filter(|&next| next != first)).map(
                |entry| {
                    let mut piece = std::mem::take(&mut pieces[entry / 2]);
                    if entry % 2 == 1 {
                        piece.reverse();
                    }
                    piece
                },
            );
        chains.extend(ahead.next().map(|head| join(head, ahead, is_loop)));
    }
    chains
}

/// Moving one end of a piece onto the other's moves no point of it further.
fn join(mut chain: Stroke, rest: impl Iterator<Item = Stroke>, is_loop: bool) -> Stroke {
    let mut widest = 0.0_f64;
    for piece in rest {
        widest = widest.max((piece.start() - chain.end()).norm());
        chain.deviation = chain.deviation.max(piece.deviation);
        piece.points.into_iter().skip(1).for_each(|vertex| chain.push(vertex));
    }
    let (start, gap) = (chain.start(), (chain.start() - chain.end()).norm());
    // The two ends of a speck meet too.
    if is_loop
        && chain.points.len() > 3
        && chain.points.iter().any(|vertex| (vertex.point - start).norm() > gap)
    {
        widest = widest.max(gap);
        let last = chain.points.len() - 1;
        chain.points[last].point = start;
    }
    chain.deviation += widest;
    chain
}

/// For each end, the one that it joins.
fn partners(pieces: &[Stroke], tolerance: f64) -> Vec<Option<usize>> {
    let place =
        |end: usize| if end.is_multiple_of(2) { pieces[end / 2].start() } else { pieces[end / 2].end() };
    let mut partners = vec![None; 2 * pieces.len()];
    let mut free: Vec<usize> = (0..partners.len()).filter(|end| !pieces[end / 2].is_loop()).collect();
    for round in (0..ROUNDS).rev() {
        let gap = tolerance * WIDEST_GAP / WIDENING.powi(round);
        let cell = |end: usize, point: Point| {
            (pieces[end / 2].name.as_str(), point.map(|value| ((value / gap).floor() + 0.0).to_bits()))
        };
        let mut grid: HashMap<_, Vec<usize>> = HashMap::new();
        free.iter().for_each(|&end| grid.entry(cell(end, place(end))).or_default().push(end));
        let only_neighbour = |end: usize| {
            // A crowded cell is a fork already, so few ends ever search one.
            if grid.get(&cell(end, place(end))).is_some_and(|ends| ends.len() > 2) {
                return None;
            }
            let shifts =
                (0..27).map(|n| Point::from([n % 3, n / 3 % 3, n / 9].map(|step| f64::from(step - 1))));
            let cells = shifts.filter_map(|shift| grid.get(&cell(end, place(end) + shift * gap)));
            let mut near =
                cells.flatten().filter(|&&other| other != end && (place(other) - place(end)).amax() <= gap);
            near.next().filter(|&first| near.all(|other| other == first)).copied()
        };
        for &end in &free {
            if partners[end].is_none()
                && let Some(other) = only_neighbour(end).filter(|&other| only_neighbour(other) == Some(end))
            {
                (partners[end], partners[other]) = (Some(other), Some(end));
            }
        }
        free.retain(|&end| partners[end].is_none());
    }
    partners
}
