//! Arge and Dæhlen's intersecting cones: from each vertex, go on while some ray meets the tolerance
//! ball of every sample so far. The next vertex is on that ray, and need not be a sample.

use super::draft::{Draft, Spline};
use super::samples::Samples;
use crate::Result;
use crate::geometry::segment::lerp;
use crate::geometry::vector::{Vector, angle_between, direction, length};
use crate::memory::try_with_capacity;
use crate::monitor::Monitor;
use std::f64::consts::PI;

pub(super) fn fit(samples: &Samples, monitor: &mut Monitor) -> Result<Draft> {
    let mut spline = Spline::start(1, samples[0].point)?;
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
            vertex = apex + cone.axis * cone.reach.max((point - apex).dot(&cone.axis));
        }
        let (start, side) = (spline.end(), length(vertex - apex));
        let end = samples.advance(start, side);
        for reach in &mut parameters[first..] {
            *reach = if *reach < side { lerp(start, end, *reach / side) } else { end };
        }
        spline.append(&[vertex], end, false)?;
        apex = vertex;
    }
    Ok(Draft::new(spline, parameters))
}

/// The rays from the apex that meet every ball so far, in order, and the last one at `reach`.
#[derive(Clone, Copy)]
struct Cone {
    axis: Vector<3>,
    half_angle: f64,
    reach: f64,
}

impl Cone {
    const EVERY_RAY: Self = Self { axis: Vector::<3>::new(0.0, 0.0, 0.0), half_angle: PI, reach: 0.0 };

    /// The rays of this cone that go on to meet a ball. In a plane that is exact; in space it is the
    /// widest circular cone among them.
    fn meeting(self, centre: Vector<3>, radius: f64) -> Option<Self> {
        let distance = length(centre);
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
        let towards = direction(centre);
        if self.axis == Vector::<3>::zeros() {
            return Some(Self { axis: towards, half_angle, reach });
        }
        // Both cones as intervals of angle, in the plane of their axes.
        let apart = angle_between(self.axis, towards);
        let (low, high) =
            ((apart - half_angle).max(-self.half_angle), (apart + half_angle).min(self.half_angle));
        let (sin, cos) = libm::sincos(low.midpoint(high));
        let sideways = direction(self.axis.cross(&towards).cross(&self.axis));
        let axis = direction(self.axis * cos + sideways * sin);
        // Opposite axes span no plane to turn in.
        let turnable = sideways != Vector::<3>::zeros() || apart < PI / 2.0;
        (low <= high && turnable).then_some(Self { axis, half_angle: (high - low) / 2.0, reach })
    }
}
