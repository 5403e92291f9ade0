//! One section's spline while it is being worked on.
//!
//! It stores knot intervals, not knots, so that a change stays local. Entry `i` holds control point
//! `i`, the interval from knot `i` to knot `i + 1`, and the place on the path that knot `i` answers
//! to. Span `j`, from 3 on, is shaped by points `j - 3..=j` and intervals `j - 2..=j + 2`.

use crate::Result;
use crate::trace::Place;
use crate::vector::{lerp, moved, sub};
use crate::verify::Cubic;

/// How a control point may move.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Lock {
    Free,
    /// Next to an end: only along that end's tangent, though its channels are free.
    Along,
    /// An end.
    Point,
    /// Neither it nor the intervals that set its speed: it holds a derivative or a straight move.
    Rigid,
}

#[derive(Clone, Copy)]
pub(crate) struct Control<const N: usize> {
    pub point: [f64; N],
    pub lock: Lock,
    pub interval: f64,
    pub place: Place,
}

#[derive(Clone, Default)]
pub(crate) struct Draft<const N: usize> {
    pub controls: Vec<Control<N>>,
    pub end: Place,
    /// Whether the curve passes smoothly through the start and the end.
    pub smooth: [bool; 2],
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
    #[inline(always)]
    pub fn new([a, b, c, d, e]: [f64; 5]) -> Self {
        let middle = b + c + d;
        Self {
            legs: [(a + b) / (a + b + c), b / middle, (b + c) / middle, c / (c + d + e)],
            ends: [b / (b + c), c / (c + d)],
        }
    }

    /// The four points on the control polygon's legs. The middle two are Bézier points.
    #[inline(always)]
    pub fn on_legs<const N: usize>(&self, [p0, p1, p2, p3]: [[f64; N]; 4]) -> [[f64; N]; 4] {
        [
            lerp(p0, p1, self.legs[0]),
            lerp(p1, p2, self.legs[1]),
            lerp(p1, p2, self.legs[2]),
            lerp(p2, p3, self.legs[3]),
        ]
    }

    #[inline(always)]
    pub fn bezier<const N: usize>(&self, points: [[f64; N]; 4]) -> [[f64; N]; 4] {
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
    pub fn points(&self, span: usize) -> [[f64; N]; 4] {
        let controls = &self.controls[span - 3..=span];
        std::array::from_fn(|index| sub(controls[index].point, controls[0].point))
    }

    #[inline(always)]
    pub fn cubic(&self, span: usize) -> Cubic<N> {
        Cubic::new(self.controls[span - 3].point, Blend::new(self.intervals(span)).bezier(self.points(span)))
    }

    /// The point at which a span starts.
    pub fn joint(&self, span: usize) -> [f64; N] {
        let cubic = self.cubic(span);
        moved(cubic.origin, 1.0, cubic.at(0.0).0)
    }

    /// How many knots coincide with this one.
    pub fn multiplicity(&self, knot: usize) -> usize {
        let before = (0..knot).rev().take(3).take_while(|&other| self.interval(other) == 0.0).count();
        1 + before + (knot..knot + 3).take_while(|&other| self.interval(other) == 0.0).count()
    }

    /// Appends a Bézier piece that leaves with the derivative at which the draft ends.
    pub fn push_piece(&mut self, points: [[f64; N]; 4], interval: f64, from: Place, to: Place) -> Result<()> {
        self.controls.try_reserve(4)?;
        let control = |point, interval| Control { point, lock: Lock::Free, interval, place: from };
        match self.controls.last_mut() {
            Some(joint) => joint.point = points[1],
            None => self.controls.extend([control(points[0], 0.0), control(points[1], 0.0)]),
        }
        self.controls.extend([control(points[2], 0.0), control(points[3], interval)]);
        self.end = to;
        Ok(())
    }

    /// Inserts a knot `share` of the way through a span, leaving the curve as it is (Boehm's algorithm).
    pub fn insert_knot(&mut self, span: usize, share: f64, place: Place) -> Result<()> {
        self.controls.try_reserve(1)?;
        let [a, b, c, d, e] = self.intervals(span);
        let (old, offset) = (self.controls[span], share * c);
        self.controls[span].interval = offset;
        self.controls.insert(span + 1, Control { interval: c - offset, place, ..old });
        let shares = [(a + b + offset) / (a + b + c), (b + offset) / (b + c + d), offset / (c + d + e)];
        for (index, share) in (span - 2..span + 1).zip(shares).rev() {
            let (before, after) = (self.controls[index - 1], self.controls[index]);
            let locks = [before.lock, after.lock];
            self.controls[index].point = lerp(before.point, after.point, share);
            self.controls[index].lock = match locks {
                _ if share == 0.0 => before.lock,
                _ if share == 1.0 => after.lock,
                [Lock::Point, other] | [other, Lock::Point] => other,
                [Lock::Rigid, Lock::Rigid] => Lock::Rigid,
                _ => Lock::Free,
            };
        }
        Ok(())
    }
}
