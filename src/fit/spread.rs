//! The engine for smooth input with channels: least squares on simple knots that even out the error.
//!
//! With more than three values a sample no choice of arms cancels the error of fourth order, so a
//! piece between double knots reaches no further than a span between simple ones, at twice the cost.

use super::descent::{Goal, plain};
use super::refine::refine;
use super::shop::Shop;
use super::{Draft, prune};
use crate::Result;
use crate::path::{Place, Stretch};
use crate::vector::moved;

/// Times that the knots are spread, at most: enough to grow from one span to any number.
const ROUNDS: usize = 24;

/// Times that they are spread again once their number has stopped growing.
const SETTLING_ROUNDS: usize = 4;

/// The ratio to spread for. Refining mends the spans that come out a little above it.
const AIM: f64 = 1.0;

/// A span becomes at most this many in one round, and at least the inverse.
const LARGEST_SPLIT: f64 = 4.0;

/// Control points a node beyond which it is better to start from the interpolant, which takes two.
const MOST_PER_NODE: usize = 3;

pub(super) fn fit<const N: usize>(shop: &mut Shop<N>) -> Result<Draft<N>> {
    let path = shop.path;
    let mut knots = vec![(path.end().along, path.end())];
    let (mut settling, most) = (0, MOST_PER_NODE * (path.section.last - path.section.first + 2));
    let mut draft = Draft::default();
    for _ in 0..ROUNDS {
        shop.report(path.start())?;
        let mut near = path.start();
        draft = Draft::through(&path, &knots, |along| {
            near = path.locate(along, near.gap);
            path.at(near).0
        })?;
        draft.aim_ends(&path, [path.section.first, path.section.last].map(|node| Some(path.slope(node))));
        plain::fit(&path, &mut draft)?;
        let points = 0..draft.len();
        let outcome =
            shop.descend(&mut draft, points, Goal { ratio: 0.0, steps: 0, resume: false, give_up: false })?;
        if settling == SETTLING_ROUNDS || (knots.len() == 1 && outcome.ratio <= AIM) {
            break;
        }
        let spread = respread(shop, &draft)?;
        if spread.len() > most {
            return interpolate(shop);
        }
        settling += usize::from(spread.len() * 4 <= knots.len() * 5);
        knots = spread;
    }
    if refine(shop, &mut draft, most)?.is_empty() { Ok(draft) } else { interpolate(shop) }
}

/// The path itself, which cannot fail to follow the path, less what knots it can do without.
fn interpolate<const N: usize>(shop: &mut Shop<N>) -> Result<Draft<N>> {
    let path: Stretch = shop.path;
    let mut draft = Draft { smooth: path.section.smooth, ..Draft::default() };
    for gap in path.section.first..path.section.last {
        let (start, end, length) =
            (path.point(gap), path.point(gap + 1), path.along(gap + 1) - path.along(gap));
        let points = [
            start,
            moved(start, length / 3.0, path.slope(gap)),
            moved(end, -length / 3.0, path.slope(gap + 1)),
            end,
        ];
        draft.push_piece(points, length, path.place(gap), path.place(gap + 1))?;
    }
    draft.lock_ends([true; 2]);
    prune::prune(shop, &mut draft, prune::QUICK)?;
    Ok(draft)
}

/// Knots at which every span's error would be the same, given that it grows as the fourth power of the length.
fn respread<const N: usize>(shop: &Shop<N>, draft: &Draft<N>) -> Result<Vec<(f64, Place)>> {
    let needs = || {
        shop.descent
            .ratios()
            .map(|ratio| (ratio / AIM).sqrt().sqrt().clamp(1.0 / LARGEST_SPLIT, LARGEST_SPLIT))
    };
    let total: f64 = needs().sum();
    let count = total.ceil() as usize;
    let mut knots: Vec<(f64, Place)> = crate::spline::try_with_capacity(count + 1)?;
    let (mut passed, mut placed) = (0.0, 1);
    for (span, need) in draft.spans().zip(needs()) {
        while placed < count && total * placed as f64 / (count as f64) < passed + need {
            let share = (total * placed as f64 / count as f64 - passed) / need;
            let place = shop.path.between(draft.place(span), draft.place(span + 1), share);
            if place.along > knots.last().map_or(0.0, |knot| knot.0) && place.along < draft.end.along {
                knots.push((place.along, place));
            }
            placed += 1;
        }
        passed += need;
    }
    knots.push((draft.end.along, draft.end));
    Ok(knots)
}
