//! The arc that a G2 or G3 block asks for.

use super::block::Block;
use crate::read::message::Result;
use crate::read::stroke::{Arc, Point};
use std::f64::consts::TAU;

/// Millimetres by which the radii at an arc's two ends may differ, as rounding to two decimals makes them.
const RADIUS_SLACK: f64 = 0.03;

/// Or this share of the radius, if that is more.
const RADIUS_SHARE: f64 = 1e-3;

/// Share of the coordinates within which an arc ends at its start: the rounding of summed relative moves.
const SAME_POINT: f64 = 1e-12;

pub struct Move<'a> {
    pub block: &'a Block,
    pub start: Point,
    pub end: Point,
    pub is_clockwise: bool,
    /// The axes of the plane, then its normal, in right-handed order.
    pub axes: [usize; 3],
    /// Whether I, J and K are the centre itself, not the way to it.
    pub is_centre_absolute: bool,
    /// From the block's numbers to the points'.
    pub scale: f64,
    /// A millimetre, in the points' unit.
    pub millimetre: f64,
}

impl Move<'_> {
    pub fn arc(&self) -> Result<Arc> {
        let normal = Point::ith(self.axes[2], if self.is_clockwise { -1.0 } else { 1.0 });
        let rise = normal * normal.dot(&(self.end - self.start));
        let chord = self.end - self.start - rise;
        let u = self.start_from_centre(chord, normal)?;
        let (v, arrival) = (normal.cross(&u), u + chord);
        let (radius, end_radius) = (u.norm(), arrival.norm());
        if radius == 0.0 || (radius - end_radius).abs() > self.slack(radius) {
            return Err(format!(
                "the arc starts {radius:.4} from its centre and ends {end_radius:.4} from it; check the plane (G17 to G19), and add G90.1 if I, J and K are absolute"
            ));
        }
        let is_full = chord.norm() <= SAME_POINT * (self.start.amax() + radius);
        let sweep = if is_full { TAU } else { libm::atan2(chord.dot(&v), arrival.dot(&u)).rem_euclid(TAU) };
        let turns = self.block.get(b'P').unwrap_or(1.0);
        if turns < 1.0 || turns.fract() != 0.0 {
            return Err(format!("P{turns} is not a count of turns"));
        }
        Ok(Arc { u, v, sweep: sweep + TAU * (turns - 1.0), rise, growth: end_radius / radius - 1.0 })
    }

    fn slack(&self, radius: f64) -> f64 {
        (RADIUS_SLACK * self.millimetre).max(RADIUS_SHARE * radius)
    }

    /// The arc turns anticlockwise about `normal`.
    fn start_from_centre(&self, chord: Point, normal: Point) -> Result<Point> {
        let [first, second, _] = self.axes.map(|axis| b"IJK"[axis]);
        let word = |letter| self.block.get(letter).map(|value| value * self.scale);
        match (word(b'R'), self.block.has_any(&[first, second])) {
            (None, true) => Ok(Point::from_fn(|axis, _| match word(b"IJK"[axis]) {
                Some(value) if axis != self.axes[2] && self.is_centre_absolute => self.start[axis] - value,
                Some(value) if axis != self.axes[2] => -value,
                _ => 0.0,
            })),
            (Some(radius), false) => {
                let half = chord.norm() / 2.0;
                if half == 0.0 || half - radius.abs() > self.slack(half) {
                    return Err(format!("no one arc of radius {radius} joins points {} apart", 2.0 * half));
                }
                // A negative radius asks for the longer way round.
                let height =
                    libm::sqrt(((radius.abs() - half) * (radius.abs() + half)).max(0.0)).copysign(radius);
                Ok(-chord / 2.0 - normal.cross(&chord) * (height / (2.0 * half)))
            }
            _ => Err(format!(
                "an arc in this plane needs either R, or {} and {}",
                char::from(first),
                char::from(second)
            )),
        }
    }
}
