//! Estimates the slope at a node from its neighbours' values.
//!
//! The secants from the node, as a function of length, are extrapolated to length zero in Newton's
//! form, whose terms show how well that goes. Beside a kink or a jump in curvature only the smoother
//! side is used, as in the essentially non-oscillatory schemes of Harten and others.

use super::accuracy::NEGLIGIBLE;
use super::frame::Frame;
use crate::geometry::vector::{Vector, norm};

/// Nodes used on each side, for an error of sixth order in the step.
pub(super) const SIDE_NODES: usize = 3;

/// Nodes used in all where one side has none: more would amplify noise more than they gain.
const ONE_SIDED_NODES: usize = 5;

/// One side is used alone if the whole stencil differs from it by this many times its own last two
/// terms. On a smooth path they differ by less than those terms.
const SMOOTHER: f64 = 4.0;

/// The nodes on one side, nearest first: each one's signed length from the node, and the secant to it.
pub(super) struct Neighbours<const N: usize> {
    secants: [(f64, Vector<N>); ONE_SIDED_NODES],
    count: usize,
}

impl<const N: usize> Neighbours<N> {
    pub fn new() -> Self {
        Self { secants: [(0.0, Vector::zeros()); _], count: 0 }
    }

    pub fn len(&self) -> usize {
        self.count
    }

    /// Adds a node whose values differ by `change`, and tells whether there is room for another.
    pub fn add(&mut self, length: f64, change: Vector<N>) -> bool {
        self.secants[self.count] = (length, change * (1.0 / length));
        self.count += 1;
        self.count < ONE_SIDED_NODES
    }

    fn nearest(&self, most: usize) -> &[(f64, Vector<N>)] {
        &self.secants[..self.count.min(most)]
    }
}

/// The slope, at unit speed, between the neighbours behind and ahead; `None` if they show none.
pub(super) fn estimate<const N: usize>(
    frame: &Frame,
    sides: &[Neighbours<N>; 2],
    attributes: &[f64],
) -> Option<Vector<N>> {
    let share = |other: &Neighbours<N>| {
        if other.count >= SIDE_NODES { SIDE_NODES } else { ONE_SIDED_NODES - other.count }
    };
    let (whole, [last, _]) =
        extrapolate([sides[0].nearest(share(&sides[1])), sides[1].nearest(share(&sides[0]))])?;
    let step = sides.iter().map(|side| side.secants[0].0.abs()).fold(0.0, f64::max);
    let mut slope = whole;
    if frame.errors(&last, attributes).max() * step > NEGLIGIBLE * frame.tolerance {
        let mut least = Vector::<N>::repeat(f64::INFINITY);
        for side in sides.iter().filter(|side| side.count >= SIDE_NODES) {
            let (own, terms) = extrapolate([side.nearest(SIDE_NODES + 1), &[]])?;
            let doubts =
                frame.tied(frame.errors(&terms[0], attributes) + frame.errors(&terms[1], attributes));
            let changes = frame.tied(frame.errors(&(own - whole), attributes));
            for group in 0..frame.group_count::<N>() {
                if SMOOTHER * doubts[group] < changes[group] && doubts[group] < least[group] {
                    least[group] = doubts[group];
                    frame.group::<N>(group).for_each(|axis| slope[axis] = own[axis]);
                }
            }
        }
    }
    at_unit_speed(frame, slope)
}

/// The slope of the parabola through the nearest neighbours, which noise upsets less.
pub(super) fn from_nearest<const N: usize>(frame: &Frame, sides: &[Neighbours<N>; 2]) -> Option<Vector<N>> {
    at_unit_speed(frame, extrapolate([sides[0].nearest(1), sides[1].nearest(1)])?.0)
}

fn at_unit_speed<const N: usize>(frame: &Frame, slope: Vector<N>) -> Option<Vector<N>> {
    let speed = norm(frame.geometry(slope));
    // The lengths are arc lengths, so a speed far below 1 shows a polynomial that folds.
    (speed > 0.5).then(|| slope * (1.0 / speed))
}

/// The polynomial through the secants at length zero, with its last term and the one before.
fn extrapolate<const N: usize>(sides: [&[(f64, Vector<N>)]; 2]) -> Option<(Vector<N>, [Vector<N>; 2])> {
    let (mut differences, mut count) = ([(0.0, Vector::<N>::zeros()); 2 * SIDE_NODES], 0);
    let (mut sum, mut terms, mut product) = (Vector::<N>::zeros(), [Vector::<N>::zeros(); 2], 1.0);
    // Nearest first, so that the terms shrink.
    for &(length, secant) in
        (0..ONE_SIDED_NODES).flat_map(|rank| sides.iter().filter_map(move |side| side.get(rank)))
    {
        let mut difference = secant;
        for (other, lower) in &differences[..count] {
            difference = (difference - lower) * (1.0 / (length - other));
        }
        (differences[count], terms) = ((length, difference), [difference * product, terms[0]]);
        (sum, product, count) = (sum + terms[0], -length * product, count + 1);
    }
    (count > 0).then_some((sum, terms))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use crate::geometry::lanes::Level;
    use crate::geometry::vector::padded;

    fn slope_of(path: impl Fn(f64) -> [f64; 2]) -> Vector<2> {
        let frame = Frame::new(&Options::new(2, 1.0).unwrap(), Level::new());
        let sides = [-1.0, 1.0].map(|sign| {
            let mut side = Neighbours::new();
            for length in [1e3, 2.5e3, 3e3, 4.2e3].map(|length| sign * length) {
                side.add(length, padded(&path(length)));
            }
            side
        });
        estimate(&frame, &sides, &[]).unwrap()
    }

    #[test]
    fn a_circles_tangent_is_of_sixth_order() {
        let slope = slope_of(|length| [1e5 * (length / 1e5).sin(), 1e5 * (1.0 - (length / 1e5).cos())]);
        assert!(slope[1].abs() < 1e-13);
    }

    #[test]
    fn a_straight_beside_an_arc_keeps_its_direction() {
        assert_eq!(
            slope_of(|length| [length, 1e-5 * length.max(0.0).powi(2) * (1.0 + 1e-4 * length)])[1],
            0.0
        );
    }
}
