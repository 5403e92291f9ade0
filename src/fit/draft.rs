//! One window's cubic while its knots are being moved, added and dropped.
//!
//! It stores knot intervals, not knots, so that a change stays local. Entry `i` holds control point
//! `i`, the interval from knot `i` to knot `i + 1`, and the place on the path that knot `i` answers
//! to. Span `j`, from 3 on, is shaped by points `j - 3..=j` and intervals `j - 2..=j + 2`.

use super::ends::End;
use super::spline::{SPAN_RATIO, Spline};
use crate::Result;
use crate::certify::Polynomial;
use crate::geometry::vector::{Vector, lerp};
use crate::memory::try_collect;
use crate::path::{Place, Stretch};
use std::ops::Range;

/// Entries that a sweep keeps beyond the last one it changes: the 3 later spans that it shapes, the 2 intervals that
/// the last of them reads, and 3 to spare.
const LOOK_AHEAD: usize = 8;

/// How a control point may move.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lock {
    Free,
    /// Next to an end: only along that end's tangent, though its channels are free.
    Along,
    /// Next to a joint. It and the end span's interval stay, since together they set the derivative.
    Slope,
    /// Next but one to a C2 joint. It and the two end spans' intervals stay, since they set the second derivative.
    Bend,
    /// An end, a pixel corner, or part of a straight move or a rigid leg.
    Fixed,
}

/// What the verifier said of a span.
#[derive(Clone, Copy)]
pub(crate) struct Checked {
    pub ratio: f64,
    /// Where along the path the ratio is worst.
    pub worst_along: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Control<const N: usize> {
    pub point: Vector<N>,
    pub lock: Lock,
    pub interval: f64,
    pub place: Place,
    /// For the span that starts at this knot. Whoever changes that span must clear it.
    pub checked: Option<Checked>,
}

#[derive(Default)]
pub(crate) struct Draft<const N: usize> {
    pub controls: Vec<Control<N>>,
    pub end: Place,
    /// Whether neighbouring spans must stay of like length.
    pub is_graded: bool,
}

/// The shares with which de Boor's algorithm blends a span's control points into Bézier points.
#[derive(Clone, Copy)]
pub(crate) struct Blend {
    /// Along the first, middle (twice) and last leg of the control polygon.
    pub legs: [f64; 4],
    /// Between the first two of those points, and between the last two.
    pub ends: [f64; 2],
}

impl Blend {
    /// From the five intervals around a span, whose own is `c`.
    #[inline(always)]
    pub fn new([a, b, c, d, e]: [f64; 5]) -> Self {
        let middle = b + c + d;
        Self {
            legs: [(a + b) / (a + b + c), b / middle, (b + c) / middle, c / (c + d + e)],
            ends: [b / (b + c), c / (c + d)],
        }
    }

    /// For each Bézier point, the weights of the four control points in it.
    #[inline(always)]
    pub fn weights(&self) -> [Vector<4>; 4] {
        self.bezier([0, 1, 2, 3].map(|point| Vector::<4>::ith(point, 1.0)))
    }

    /// The four points on the control polygon's legs. The middle two are Bézier points.
    #[inline(always)]
    pub fn on_legs<const N: usize>(&self, [p0, p1, p2, p3]: [Vector<N>; 4]) -> [Vector<N>; 4] {
        [
            lerp(p0, p1, self.legs[0]),
            lerp(p1, p2, self.legs[1]),
            lerp(p1, p2, self.legs[2]),
            lerp(p2, p3, self.legs[3]),
        ]
    }

    #[inline(always)]
    pub fn bezier<const N: usize>(&self, points: [Vector<N>; 4]) -> [Vector<N>; 4] {
        let [left, b1, b2, right] = self.on_legs(points);
        [lerp(left, b1, self.ends[0]), b1, b2, lerp(b2, right, self.ends[1])]
    }
}

impl<const N: usize> Draft<N> {
    pub fn len(&self) -> usize {
        self.controls.len()
    }

    #[inline(always)]
    pub fn interval(&self, knot: usize) -> f64 {
        self.controls.get(knot).map_or(0.0, |control| control.interval)
    }

    #[inline(always)]
    pub fn place(&self, knot: usize) -> Place {
        self.controls.get(knot).map_or(self.end, |control| control.place)
    }

    /// The spans that are not empty.
    pub fn spans(&self) -> impl DoubleEndedIterator<Item = usize> + use<'_, N> {
        (3..self.len()).filter(|&span| self.interval(span) > 0.0)
    }

    #[inline(always)]
    pub fn intervals(&self, span: usize) -> [f64; 5] {
        std::array::from_fn(|index| self.interval(span - 2 + index))
    }

    /// A span's control points, measured from its first.
    #[inline(always)]
    pub fn points(&self, span: usize) -> [Vector<N>; 4] {
        let controls = &self.controls[span - 3..=span];
        std::array::from_fn(|index| controls[index].point - controls[0].point)
    }

    #[inline(never)]
    pub fn cubic(&self, span: usize) -> Polynomial<N> {
        Polynomial::cubic(
            self.controls[span - 3].point,
            Blend::new(self.intervals(span)).bezier(self.points(span)),
        )
    }

    /// Whether no two neighbours among `spans` differ too much in length.
    pub fn is_graded_over(&self, spans: Range<usize>) -> bool {
        (spans.start..=spans.end).all(|span| {
            let pair = [span - 1, span].map(|span| self.interval(span));
            pair.contains(&0.0) || pair[0].max(pair[1]) <= SPAN_RATIO * pair[0].min(pair[1])
        })
    }

    /// The spans that depend on these control points.
    pub fn spans_of(&self, points: Range<usize>) -> Range<usize> {
        points.start.max(3)..(points.end + 3).min(self.len())
    }

    /// A draft whose knots after the first four are `knots`, the last being the end, and whose
    /// control points are `point_at` the mean of their three knots (Schoenberg's approximation).
    pub fn through(
        path: &Stretch,
        knots: &[(f64, Place)],
        mut point_at: impl FnMut(f64) -> Vector<N>,
    ) -> Result<Self> {
        let knot = |index: usize| {
            index.checked_sub(4).map_or((0.0, path.start()), |index| knots[index.min(knots.len() - 1)])
        };
        let mut controls = crate::memory::try_with_capacity(knots.len() + 3)?;
        controls.extend((0..knots.len() + 3).map(|index| {
            let [a, b, c, d] = [0, 1, 2, 3].map(|ahead| knot(index + ahead).0);
            let point = point_at(c + ((b - c) + (d - c)) / 3.0);
            Control { point, lock: Lock::Free, interval: b - a, place: knot(index).1, checked: None }
        }));
        Ok(Self { controls, end: path.end(), is_graded: false })
    }

    /// A draft of a cubic that keeps to these `ends`.
    pub fn of(spline: &Spline<N>, ends: &[End<N>; 2], is_graded: bool) -> Result<Self> {
        debug_assert_eq!(spline.degree, 3);
        let controls = try_collect(spline.points.iter().enumerate().map(|(index, &point)| Control {
            point,
            lock: Lock::Free,
            interval: spline.interval(index),
            place: spline.places[index],
            checked: None,
        }))?;
        let mut draft = Self { controls, end: ends[1].place, is_graded };
        draft.lock(ends);
        Ok(draft)
    }

    /// The second derivatives at the start and the end.
    pub fn bends(&self) -> [Vector<N>; 2] {
        [(3, 0), (self.len() - 1, 1)]
            .map(|(span, end)| self.cubic(span).derivative_at_end(2, end) / self.interval(span).powi(2))
    }

    /// The spline that starts at this `knot`. Its intervals are rounded, so it must be checked again.
    pub fn to_spline(&self, mut knot: f64) -> Result<Spline<N>> {
        let mut spline = Spline::with_room(3, self.len())?;
        spline.points.extend(self.controls.iter().map(|control| control.point));
        for index in 0..self.len() + 4 {
            spline.knots.push(knot);
            spline.places.push(self.place(index));
            knot += self.interval(index);
        }
        Ok(spline)
    }

    /// Sets and locks the control points that the `ends` decide, with more knots if there are too few.
    pub fn impose(&mut self, path: &Stretch, ends: &[End<N>; 2]) -> Result<()> {
        for _ in self.len()..ends[0].constrained_points() + ends[1].constrained_points() {
            self.insert_knot(3, 0.5, path.between(self.place(3), self.place(4), 0.5))?;
        }
        let last = self.len() - 1;
        let offsets = [[3, 4], [last, last - 1]]
            .map(|[near, far]| [self.interval(near), self.interval(near) + self.interval(far)]);
        let first = ends[0].control_points(3, offsets[0]);
        let second = ends[1].control_points(3, offsets[1].map(|offset| -offset));
        (0..ends[0].constrained_points()).for_each(|index| self.controls[index].point = first[index]);
        (0..ends[1].constrained_points()).for_each(|index| self.controls[last - index].point = second[index]);
        self.lock(ends);
        Ok(())
    }

    /// Keeps the second derivative as it is at the start, the end, or both.
    pub fn lock_bends(&mut self, sides: [bool; 2]) {
        for (index, _) in [2, self.len() - 3].into_iter().zip(sides).filter(|side| side.1) {
            if self.controls[index].lock == Lock::Free {
                self.controls[index].lock = Lock::Bend;
            }
        }
    }

    fn lock(&mut self, ends: &[End<N>; 2]) {
        let last = self.len() - 1;
        for (side, end) in ends.iter().enumerate() {
            let locks = [Lock::Fixed, if end.is_joint { Lock::Slope } else { Lock::Along }, Lock::Bend];
            for (index, &lock) in locks[..end.constrained_points()].iter().enumerate() {
                let control = &mut self.controls[[index, last - index][side]];
                // The arm of a straight move has no need to change its length.
                if !(lock == Lock::Along && control.lock == Lock::Fixed) {
                    control.lock = lock;
                }
            }
        }
    }

    /// Inserts a knot `share` of the way through a span, leaving the curve as it is (Boehm's algorithm).
    #[inline(never)]
    pub fn insert_knot(&mut self, span: usize, share: f64, place: Place) -> Result<()> {
        self.controls.try_reserve(1)?;
        let [a, b, c, d, e] = self.intervals(span);
        let (old, offset) = (self.controls[span], share * c);
        self.controls[span].interval = offset;
        self.controls.insert(span + 1, Control { interval: c - offset, place, ..old });
        let shares = [(a + b + offset) / (a + b + c), (b + offset) / (b + c + d), offset / (c + d + e)];
        let next_to_ends = [1, self.len() - 2];
        for (index, share) in (span - 2..span + 1).zip(shares).rev() {
            let (before, after) = (self.controls[index - 1], self.controls[index]);
            let locks = [before.lock, after.lock];
            self.controls[index].point = lerp(before.point, after.point, share);
            // A new point is locked if it replaces one that set an end's derivative, or lies between two fixed ones.
            self.controls[index].lock = match locks {
                _ if share == 0.0 => before.lock,
                _ if share == 1.0 => after.lock,
                // Only an end's neighbour can be `Along`.
                _ if locks.contains(&Lock::Along) && !next_to_ends.contains(&index) => Lock::Free,
                [Lock::Fixed, other] | [other, Lock::Fixed] => other,
                [Lock::Slope, Lock::Bend] | [Lock::Bend, Lock::Slope] => Lock::Bend,
                _ => Lock::Free,
            };
        }
        Ok(())
    }

    /// Whether an inner knot can go without moving a fixed control point, or making a C1 joint of a C2 curve's corner.
    pub fn can_remove(&self, knot: usize) -> bool {
        // Taking one of a corner's three knots would leave a joint that is only C1. A graded draft has repeated knots
        // only there, while pieces and a polyline at C1 are not graded.
        let is_repeated = self.interval(knot - 1) == 0.0 || self.interval(knot) == 0.0;
        !(self.is_graded && is_repeated)
            && self.controls[knot - 3..knot]
                .iter()
                .all(|control| !matches!(control.lock, Lock::Bend | Lock::Fixed))
    }

    /// The two control points that best stand in for the three that an inner knot's removal takes:
    /// those from which inserting it again would come nearest. With p₀ to p₄ around the knot, q and r solve
    /// (1 - a)p₀ + aq = p₁, (1 - b)q + br = p₂ and (1 - c)r + cp₄ = p₃ by least squares.
    fn points_after_removal(&self, knot: usize) -> [Vector<N>; 2] {
        let sum = |knots: Range<usize>| knots.map(|knot| self.interval(knot)).sum::<f64>();
        let [a, b, c] = [3, 2, 1].map(|back| sum(knot - back..knot) / sum(knot - back..knot + 4 - back));
        let origin = self.controls[knot - 2].point;
        let [p0, p1, _, p3, p4] = std::array::from_fn(|index| self.controls[knot - 4 + index].point - origin);
        let (left, right) = ((p1 + p0 * (a - 1.0)) * a, (p3 + p4 * -c) * (1.0 - c));
        let (first, both, second) =
            (a * a + (1.0 - b) * (1.0 - b), b * (1.0 - b), b * b + (1.0 - c) * (1.0 - c));
        // The determinant as a sum of squares, which cannot cancel.
        let inverse = 1.0 / ((a * b).powi(2) + (a * (1.0 - c)).powi(2) + ((1.0 - b) * (1.0 - c)).powi(2));
        [(left * second) + right * -both, (right * first) + left * -both]
            .map(|offset| origin + offset * inverse)
    }

    /// Removes an inner knot, changing the curve as little as it can without knowing the path.
    pub fn remove_knot(&mut self, knot: usize) {
        let (mut points, mut locks, last) =
            (self.points_after_removal(knot), [Lock::Free; 2], self.len() - 1);
        let merged = self.interval(knot - 1) + self.interval(knot);
        // An end keeps its derivative, so its arm grows in proportion to its interval.
        for (side, (end, next, span)) in [(0, 1, 3), (last, last - 1, last)].into_iter().enumerate() {
            let Control { point, lock, .. } = self.controls[next];
            if next == [knot - 3, knot - 1][side] && lock != Lock::Free {
                (points[side], locks[side]) =
                    (lerp(self.controls[end].point, point, merged / self.interval(span)), lock);
            }
        }
        // The entry goes for the sake of its knot. Its point is not one of the three, and moves down a place.
        let Control { point, lock, .. } = self.controls.remove(knot);
        for (control, (point, lock)) in self.controls[knot - 3..].iter_mut().zip([
            (points[0], locks[0]),
            (points[1], locks[1]),
            (point, lock),
        ]) {
            (control.point, control.lock) = (point, lock);
        }
        self.controls[knot - 1].interval = merged;
    }
}

/// A pass along a draft that inserts or removes knots. The draft holds only what is done and a
/// little ahead, so that no change shifts more than a few entries in memory. It is whole again only once the
/// sweep has reached its end.
pub(crate) struct Sweep<const N: usize>(std::vec::IntoIter<Control<N>>);

impl<const N: usize> Sweep<N> {
    pub fn new(draft: &mut Draft<N>) -> Self {
        Self(std::mem::take(&mut draft.controls).into_iter())
    }

    /// Makes the draft go on for `ahead` and `LOOK_AHEAD` entries past `index`, and tells whether it has that entry.
    pub fn extend_to(&mut self, draft: &mut Draft<N>, index: usize, ahead: usize) -> Result<bool> {
        let count = (index + ahead + LOOK_AHEAD + 1).saturating_sub(draft.len());
        draft.controls.try_reserve(count)?;
        draft.controls.extend(self.0.by_ref().take(count));
        Ok(index < draft.len())
    }
}
