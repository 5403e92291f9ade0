//! Plain least squares at fixed parameters: where the descent of a polyline's first draft starts.

use crate::Result;
use crate::fit::draft::{Blend, Draft, Lock};
use crate::geometry::banded::Banded;
use crate::geometry::lanes::LANES;
use crate::geometry::vector::Vector;
use crate::path::Stretch;

/// Where a span is matched with its stretch of path, as shares of both.
const SHARES: [f64; LANES] = [0.0625, 0.1875, 0.3125, 0.4375, 0.5625, 0.6875, 0.8125, 0.9375];

/// Added to the diagonal of an unknown that must not move.
pub(super) const LOCKED: f64 = 1e100;

/// Fits the free control points. Every value has the same matrix, with a band of only four.
pub(in crate::fit) fn fit<const N: usize>(path: &Stretch, draft: &mut Draft<N>) -> Result<()> {
    let (count, width) = (draft.len(), path.frame.width::<N>());
    let (mut matrix, mut steps) = (Banded::default(), crate::memory::try_with_capacity(count * width)?);
    matrix.reset(count, 4)?;
    steps.resize(count * width, 0.0);
    for span in draft.spans() {
        let (cubic, weights) = (draft.cubic(span), Blend::new(draft.intervals(span)).weights());
        for u in SHARES {
            let target = path.at::<N>(path.between(draft.place(span), draft.place(span + 1), u)).0;
            let (residual, rest) = ((target - cubic.origin) - cubic.at(u).0, 1.0 - u);
            let bernstein = [rest * rest * rest, 3.0 * rest * rest * u, 3.0 * rest * u * u, u * u * u];
            let basis = (0..4).map(|bezier| weights[bezier] * bernstein[bezier]).sum::<Vector<4>>();
            for (point, index) in (span - 3..=span).enumerate() {
                matrix
                    .row_mut(index)
                    .iter_mut()
                    .zip(&basis.as_slice()[point..])
                    .for_each(|(entry, other)| *entry += basis[point] * other);
                (0..width).for_each(|axis| steps[axis * count + index] += basis[point] * residual[axis]);
            }
        }
    }
    for (index, _) in draft.controls.iter().enumerate().filter(|(_, control)| control.lock != Lock::Free) {
        matrix.row_mut(index)[0] += LOCKED;
    }
    // A singular system leaves the points on the guide, which will do as a start.
    if matrix.factor() {
        for (axis, steps) in steps.chunks_exact_mut(count).enumerate() {
            matrix.solve(steps);
            let free = draft.controls.iter_mut().zip(steps).filter(|(control, _)| control.lock == Lock::Free);
            free.for_each(|(control, step)| control.point[axis] += *step);
        }
    }
    super::places::follow(path, draft, 3..count);
    Ok(())
}
