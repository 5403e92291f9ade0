//! kurbo's two fitters, with the same C signature as the other peers.

use kurbo::{BezPath, CubicBez, CurveFitSample, ParamCurve, ParamCurveDeriv, ParamCurveFit, Point, Vec2};
use std::ops::Range;

/// The samples' Hermite interpolant, close to arc length: kurbo fits a curve, not samples.
struct Interpolant<'a> {
    points: &'a [[f64; 2]],
    tangents: &'a [[f64; 2]],
    lengths: Vec<f64>,
    /// The step at each even share of the length, so that a search does not count against kurbo.
    first_steps: Vec<usize>,
}

impl<'a> Interpolant<'a> {
    fn new(points: &'a [[f64; 2]], tangents: &'a [[f64; 2]]) -> Self {
        let (steps, mut lengths) = (points.len() - 1, vec![0.0]);
        for step in 0..steps {
            let change = |values: &[[f64; 2]]| (vector(values[step + 1]) - vector(values[step])).hypot2();
            lengths.push(lengths[step] + change(points).sqrt() * (1.0 + change(tangents) / 24.0));
        }
        let mut step = 0;
        let first_step = |share: usize| {
            while step + 1 < steps && lengths[step + 1] <= lengths[steps] * share as f64 / steps as f64 {
                step += 1;
            }
            step
        };
        let first_steps = (0..=steps).map(first_step).collect();
        Self { points, tangents, lengths, first_steps }
    }
}

fn vector([x, y]: [f64; 2]) -> Vec2 {
    Vec2::new(x, y)
}

impl ParamCurveFit for Interpolant<'_> {
    fn sample_pt_tangent(&self, t: f64, _side: f64) -> CurveFitSample {
        let (p, tangent) = self.sample_pt_deriv(t);
        CurveFitSample { p, tangent }
    }

    fn sample_pt_deriv(&self, t: f64) -> (Point, Vec2) {
        let steps = self.points.len() - 1;
        let (total, mut step) =
            (self.lengths[steps], self.first_steps[((t * steps as f64) as usize).min(steps)]);
        while step + 1 < steps && self.lengths[step + 1] <= t * total {
            step += 1;
        }
        let width = self.lengths[step + 1] - self.lengths[step];
        let [start, end] = [step, step + 1].map(|index| vector(self.points[index]).to_point());
        let [leave, arrive] = [step, step + 1].map(|index| vector(self.tangents[index]) * (width / 3.0));
        let (piece, share) = (
            CubicBez::new(start, start + leave, end - arrive, end),
            (t * total - self.lengths[step]) / width,
        );
        (piece.eval(share), piece.deriv().eval(share).to_vec2() * (total / width))
    }

    fn break_cusp(&self, _range: Range<f64>) -> Option<f64> {
        None
    }
}

/// Fits with `fit_to_bezpath_opt` if `optimal` is not 0, else with `fit_to_bezpath`. Returns the
/// number of control points, or 0 where kurbo fails or needs more than `room`.
///
/// # Safety
/// `points` and unit `tangents` hold `count` pairs, at least 2; `knots` has room for `room + 4`
/// values and `control` for `room` pairs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kurbo_fit(
    points: *const [f64; 2],
    tangents: *const [f64; 2],
    count: usize,
    optimal: usize,
    accuracy: f64,
    room: usize,
    knots: *mut f64,
    control: *mut [f64; 2],
) -> usize {
    // SAFETY: the caller's promise.
    let [points, tangents] =
        [points, tangents].map(|values| unsafe { std::slice::from_raw_parts(values, count) });
    let fit: fn(&Interpolant<'_>, f64) -> BezPath = match optimal {
        0 => |source, accuracy| kurbo::fit_to_bezpath(source, accuracy),
        _ => |source, accuracy| kurbo::fit_to_bezpath_opt(source, accuracy),
    };
    let Ok(path) = std::panic::catch_unwind(|| fit(&Interpolant::new(points, tangents), accuracy)) else {
        return 0;
    };
    let pieces = path.segments().map(|segment| segment.to_cubic());
    let polygon: Vec<Point> =
        [vector(points[0]).to_point()].into_iter().chain(pieces.flat_map(|c| [c.p1, c.p2, c.p3])).collect();
    if !(4..=room).contains(&polygon.len()) {
        return 0;
    }
    for index in 0..polygon.len() + 4 {
        // SAFETY: the polygon fits the room.
        unsafe {
            knots.add(index).write((index.clamp(1, polygon.len()) - 1).div_euclid(3) as f64);
            if let Some(point) = polygon.get(index) {
                control.add(index).write([point.x, point.y]);
            }
        }
    }
    polygon.len()
}
