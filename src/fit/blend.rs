//! Makes a C1 curve C2, at no cost in control points but four at each pin or seam.
//!
//! At a double knot the curvature jumps by about as much as a fit's own error makes it swing. The
//! knot is parted into two simple ones, as far as the tolerance allows, and the curvature then
//! ramps across the short span between them.

use super::descent::joints;
use super::draft::Sweep;
use super::shop::Shop;
use super::{Draft, cannot_fit};
use crate::Result;
use crate::path::Path;
use crate::vector::{lerp, moved, scaled};
use std::ops::Range;

/// The share of the tolerance that the C1 curve may use. It costs a two-hundredth more control points.
pub(super) const C1_SHARE: f64 = 0.97;

/// The half width of a ramp, as a share of the shorter span beside it, at most.
const WIDEST: f64 = 0.125;

/// Widths tried for one ramp, and the factor between them.
const TRIALS: usize = 18;
const NARROWING: f64 = 3.0;

/// The factor by which blending may carry a speed past its limit. Well inside what the limit leaves to the contract's.
const SPEED_ROOM: f64 = 1.003;

pub(super) fn make_c2<'a, const N: usize>(
    shop: &mut Shop<'a, N>,
    path: &'a Path,
    drafts: &mut [Draft<N>],
) -> Result<()> {
    shop.limits.speeds = shop.limits.speeds.loosened(SPEED_ROOM);
    for (section, draft) in drafts.iter_mut().enumerate() {
        shop.path = path.stretch(shop.path.frame, section);
        part_double_knots(shop, draft)?;
    }
    for before in 0..drafts.len() {
        let after = (before + 1) % drafts.len();
        if drafts[before].smooth[1] {
            match_bends(shop, path, drafts, [before, after])?;
        }
    }
    Ok(())
}

/// Whether the spans hold within this much of the room that the C1 curve left. A span can be in
/// the reach of several ramps, so each leaves room for those after it.
fn holds<const N: usize>(
    shop: &mut Shop<N>,
    draft: &mut Draft<N>,
    spans: Range<usize>,
    room: f64,
    resettle: bool,
) -> Result<bool> {
    shop.limits.share = C1_SHARE + room * (1.0 - C1_SHARE);
    let spans = spans.start.max(3)..spans.end.min(draft.len());
    if resettle {
        joints::settle(&shop.path, draft, spans.clone());
    }
    draft.controls[spans.clone()].iter_mut().for_each(|control| control.checked = None);
    Ok(shop.worst(draft, spans)? <= 1.0)
}

/// The trials for one ramp: its share, from `first` down, and whether to find the knots' places
/// again. That allows a wider ramp, but on a noisy path it can lose the match that the C1 curve had.
fn trials(first: f64) -> impl Iterator<Item = (f64, bool)> {
    let narrowing =
        |first: f64| std::iter::successors(Some(first), |share| Some(share / NARROWING)).take(TRIALS);
    narrowing(first).map(|share| (share, true)).chain(narrowing(WIDEST).map(|share| (share, false)))
}

fn insert<const N: usize>(shop: &Shop<N>, draft: &mut Draft<N>, span: usize, share: f64) -> Result<()> {
    draft.insert_knot(span, share, shop.path.between(draft.place(span), draft.place(span + 1), share))
}

fn part_double_knots<const N: usize>(shop: &mut Shop<N>, draft: &mut Draft<N>) -> Result<()> {
    let (mut sweep, mut knot, mut share) = (Sweep::new(draft), 4, WIDEST);
    let mut saved = Vec::new();
    while sweep.reach(draft, knot, 10)? {
        if draft.interval(knot) == 0.0 && draft.multiplicity(knot) == 2 {
            shop.report(draft.place(knot))?;
            let (before, after, first) = (draft.interval(knot - 1), draft.interval(knot + 1), knot - 4);
            saved.clear();
            saved.extend_from_slice(&draft.controls[first..]);
            let mut trials = trials((share * NARROWING).min(WIDEST));
            loop {
                let (next, resettle) =
                    trials.next().ok_or_else(|| cannot_fit(&shop.path, draft.place(knot)))?;
                share = next;
                let width = share * before.min(after);
                insert(shop, draft, knot + 1, width / after)?;
                insert(shop, draft, knot - 1, 1.0 - width / before)?;
                draft.remove_knot(knot + 1);
                draft.remove_knot(knot + 1);
                if holds(shop, draft, knot..knot + 4, 0.3, resettle)?
                    && holds(shop, draft, knot - 3..knot, 0.7, resettle)?
                {
                    break;
                }
                draft.controls.truncate(first);
                draft.controls.extend_from_slice(&saved);
            }
        }
        knot += 1;
    }
    Ok(())
}

/// Gives the end of one section and the start of the next the same second derivative.
fn match_bends<'a, const N: usize>(
    shop: &mut Shop<'a, N>,
    path: &'a Path,
    drafts: &mut [Draft<N>],
    [before, after]: [usize; 2],
) -> Result<()> {
    let spans = [(&drafts[before], drafts[before].len() - 1, 1.0), (&drafts[after], 3, 0.0)];
    let bends =
        spans.map(|(draft, span, u)| scaled(draft.cubic(span).bend(u), draft.interval(span).powi(-2)));
    let (bend, shorter) =
        (lerp(bends[0], bends[1], 0.5), spans[0].0.interval(spans[0].1).min(spans[1].0.interval(3)));
    let saved = [
        crate::spline::try_copy(&drafts[before].controls)?,
        crate::spline::try_copy(&drafts[after].controls)?,
    ];
    for (share, resettle) in trials(WIDEST) {
        let (mut fits, width) = (true, share * shorter);
        for (section, at_start) in [(before, false), (after, true)] {
            shop.path = path.stretch(shop.path.frame, section);
            let draft = &mut drafts[section];
            // Behind two short spans, the third control point can move without troubling the rest.
            for length in [2.0 * width, width] {
                let span = if at_start { 3 } else { draft.len() - 1 };
                let share = length / draft.interval(span);
                insert(shop, draft, span, if at_start { share } else { 1.0 - share })?;
            }
            let last = draft.len() - 1;
            let ([end, next, third], spans) =
                if at_start { ([0, 1, 2], 3..6) } else { ([last, last - 1, last - 2], last - 2..last + 1) };
            let straight = lerp(draft.controls[end].point, draft.controls[next].point, 3.0);
            draft.controls[third].point = moved(straight, width * width / 3.0, bend);
            fits = fits && holds(shop, draft, spans, if at_start { 1.0 } else { 0.9 }, resettle)?;
        }
        if fits {
            return Ok(());
        }
        drafts[before].controls.clone_from(&saved[0]);
        drafts[after].controls.clone_from(&saved[1]);
    }
    Err(cannot_fit(&shop.path, shop.path.start()))
}
