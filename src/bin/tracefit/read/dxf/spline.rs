//! A DXF `SPLINE`. It may be rational, unclamped or of a high degree, none of which the library's curves are.

use super::entities::Placement;
use super::records::{Group, Record};
use crate::read::message::{Result, at};
use crate::read::stroke::{Pen, Stroke, Weighted, unweighted};

/// The most that Open CASCADE takes. AutoCAD stops at 10.
const MAX_DEGREE: usize = 25;

pub fn read(record: &Record, world: &Placement, pen: &mut Pen) -> Result<Stroke> {
    let numbers = |code| record.all(code).map(Group::number).collect::<Result<Vec<f64>>>();
    let points = record.vertices().map(|vertex| vertex.point(10)).collect::<Result<Vec<_>>>()?;
    if points.is_empty() {
        return Err(record.fault(
            "has no control points, and programs differ on the curve through its fit points; save the drawing again from a CAD program",
        ));
    }
    let (degree, knots, mut weights) = (record.number(71)? as usize, numbers(40)?, numbers(41)?);
    if weights.is_empty() {
        weights = vec![1.0; points.len()];
    }
    if weights.len() != points.len() || weights.iter().any(|&weight| weight <= 0.0) {
        return Err(record.fault("needs a positive weight for each control point, or none"));
    }
    if !(1..=MAX_DEGREE).contains(&degree) || knots.len() != points.len() + degree + 1 || !knots.is_sorted() {
        let (knots, points) = (knots.len(), points.len());
        return Err(record.fault(&format!(
            "has {knots} knots, which do not suit {points} control points of degree {degree}"
        )));
    }
    let weighted: Vec<Weighted> =
        points.iter().zip(weights).map(|(&point, weight)| world.place(point).push(1.0) * weight).collect();
    let mut stroke = None;
    for span in (degree..points.len()).filter(|&span| knots[span] < knots[span + 1]) {
        let piece = bezier_piece(&weighted[span - degree..=span], &knots[span + 1 - degree..=span + degree]);
        let stroke = stroke.get_or_insert_with(|| Stroke::starting(record.line, unweighted(&piece[0])));
        pen.bezier(stroke, record.line, piece).map_err(at(record.line))?;
    }
    stroke.ok_or_else(|| record.fault("has no span between its knots"))
}

/// The Bézier points of the middle span of `knots`: the blossom at each mixture of its two ends.
fn bezier_piece(control_points: &[Weighted], knots: &[f64]) -> Vec<Weighted> {
    let degree = control_points.len() - 1;
    let blossom = |ends: usize| {
        let mut points = control_points.to_vec();
        for level in 0..degree {
            let t = if level < ends { knots[degree] } else { knots[degree - 1] };
            for index in 0..degree - level {
                let (low, high) = (knots[index + level], knots[index + degree]);
                let share = (t - low) / (high - low);
                points[index] = points[index] * (1.0 - share) + points[index + 1] * share;
            }
        }
        points[0]
    };
    (0..=degree).map(blossom).collect()
}
