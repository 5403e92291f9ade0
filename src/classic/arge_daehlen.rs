//! Arge and Dæhlen's intersecting cones: from each vertex, go on while some ray meets the tolerance
//! ball of every sample so far. The next vertex is on that ray, and need not be a sample.

use super::draft::{Draft, Spline};
use super::samples::Samples;
use super::vector::Vector;
use crate::Result;
use crate::monitor::Monitor;
use crate::spline::basis::lerp;
use crate::spline::try_with_capacity;
use std::f64::consts::PI;

pub(super) fn fit(samples: &Samples, monitor: &mut Monitor) -> Result<Draft> {
    let mut spline = Spline::start(1, samples[0].point);
    let mut parameters = try_with_capacity(samples.len())?;
    parameters.push(0.0);
    let mut apex = samples[0].point;
    while parameters.len() < samples.len() {
        let first = parameters.len();
        monitor.report(samples[first].source)?;
        let (mut cone, mut vertex) = (Cone::EVERY_RAY, apex);
        for index in first..samples.len() {
            let (point, stop) = (samples[index].point, samples.is_stop(index));
            let Some(narrowed) = cone.meeting(point - apex, if stop { 0.0 } else { samples.tolerance })
            else {
                break;
            };
            cone = narrowed;
            parameters.push(cone.reach);
            if stop {
                vertex = point;
                break;
            }
            vertex = apex + cone.axis * cone.reach.max((point - apex).dot(cone.axis));
        }
        let (start, length) = (spline.end(), vertex.distance(apex));
        let end = samples.advance(start, length);
        for reach in &mut parameters[first..] {
            *reach = if *reach < length { lerp(start, end, *reach / length) } else { end };
        }
        spline.append(&[vertex], end, false)?;
        apex = vertex;
    }
    Ok(Draft::new(spline, parameters))
}

/// The rays from the apex that meet every ball so far, in order, and the last one at `reach`.
#[derive(Clone, Copy)]
struct Cone {
    axis: Vector,
    half_angle: f64,
    reach: f64,
}

impl Cone {
    const EVERY_RAY: Self = Self { axis: Vector::ZERO, half_angle: PI, reach: 0.0 };

    /// The rays of this cone that go on to meet a ball. In a plane that is exact; in space it is the
    /// widest circular cone among them.
    fn meeting(self, centre: Vector, radius: f64) -> Option<Self> {
        let distance = centre.length();
        if distance + self.reach <= radius {
            return Some(self);
        }
        // A ray that meets the ball at all is inside it at the length of the tangent from the apex.
        let tangent =
            if radius > 0.0 { ((distance - radius) * (distance + radius)).max(0.0).sqrt() } else { distance };
        let reach = self.reach.max(tangent);
        let room = radius * radius - (distance - reach) * (distance - reach);
        if room < 0.0 && reach > tangent {
            return None;
        }
        let half_angle = 2.0 * libm::asin((room.max(0.0) / (4.0 * reach * distance)).sqrt().min(1.0));
        let towards = centre.unit();
        if self.axis == Vector::ZERO {
            return Some(Self { axis: towards, half_angle, reach });
        }
        // Both cones as intervals of angle, in the plane of their axes.
        let apart = self.axis.angle(towards);
        let (low, high) =
            ((apart - half_angle).max(-self.half_angle), (apart + half_angle).min(self.half_angle));
        let (sin, cos) = libm::sincos(low.midpoint(high));
        let sideways = self.axis.cross(towards).cross(self.axis).unit();
        let axis = (self.axis * cos + sideways * sin).unit();
        // Opposite axes span no plane to turn in.
        let turnable = sideways != Vector::ZERO || apart == 0.0;
        (low <= high && turnable).then_some(Self { axis, half_angle: (high - low) / 2.0, reach })
    }
}
