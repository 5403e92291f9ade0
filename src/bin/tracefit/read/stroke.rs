//! A drawing's lines, arcs and Bézier pieces, as polylines within a known distance of them.

use super::hints::Hints;
use super::message::Result;
use nalgebra::{Vector3, Vector4};
use std::f64::consts::PI;

pub type Point = Vector3<f64>;

/// A control point times its weight, and the weight.
pub type Weighted = Vector4<f64>;

/// Share of the tolerance by which a chord may leave its arc. Losing it adds under 1% to a cubic's spans.
pub const SAGITTA: f64 = 1.0 / 32.0;

/// Radians that an arc may turn between two points, however small it is: well under the default corner angle.
pub const MAX_TURN: f64 = PI / 16.0;

/// Halvings of a Bézier piece, which by then is as short as rounding.
const MAX_HALVINGS: usize = 52;

#[derive(Clone)]
pub struct Vertex {
    /// The line of the file that draws it.
    pub line: usize,
    pub point: Point,
    /// If the way here from the last vertex is curved, its direction at the start and at the end.
    pub tangents: Option<Box<[Point; 2]>>,
}

#[derive(Clone, Default)]
pub struct Stroke {
    pub name: String,
    /// No point repeats the one before.
    pub points: Vec<Vertex>,
    /// How far the polyline may be from the drawing.
    pub deviation: f64,
}

impl Stroke {
    pub fn starting(line: usize, point: Point) -> Self {
        Self { points: vec![Vertex { line, point, tangents: None }], ..Self::default() }
    }

    pub fn start(&self) -> Point {
        self.points[0].point
    }

    pub fn end(&self) -> Point {
        self.points[self.points.len() - 1].point
    }

    /// Out and back along one line is no loop.
    pub fn is_loop(&self) -> bool {
        self.points.len() > 3 && self.start() == self.end()
    }

    pub fn push(&mut self, vertex: Vertex) {
        if vertex.point != self.end() {
            self.points.push(vertex);
        }
    }

    pub fn line_to(&mut self, line: usize, point: Point) {
        self.push(Vertex { line, point, tangents: None });
    }

    fn curve_to(&mut self, line: usize, point: Point, tangents: [Point; 2]) {
        self.push(Vertex { line, point, tangents: Some(Box::new(tangents)) });
    }

    pub fn reverse(&mut self) {
        self.points.reverse();
        let mut carried = None;
        for vertex in &mut self.points {
            let turned = vertex.tangents.take().map(|tangents| Box::new([-tangents[1], -tangents[0]]));
            vertex.tangents = std::mem::replace(&mut carried, turned);
        }
    }
}

/// An arc of a circle or an ellipse, centre + `u` cos θ + `v` sin θ for θ from 0 to `sweep`. It may also be a
/// helix or a spiral.
#[derive(Default)]
pub struct Arc {
    pub u: Point,
    pub v: Point,
    pub sweep: f64,
    /// How far the centre moves on the way.
    pub rise: Point,
    /// The share by which the radius grows on the way.
    pub growth: f64,
}

impl Arc {
    /// From the start to the point a share `t` of the way. Not from the centre, which may be very far off.
    pub fn offset(&self, t: f64) -> Point {
        let (sin, half_sin) = (libm::sin(self.sweep * t), libm::sin(self.sweep * t / 2.0));
        let round = self.v * sin - self.u * (2.0 * half_sin * half_sin);
        round + (self.u + round) * (self.growth * t) + self.rise * t
    }

    fn derivative(&self, t: f64) -> Point {
        let (sin, cos) = libm::sincos(self.sweep * t);
        let round = (self.v * cos - self.u * sin) * (self.sweep * (1.0 + self.growth * t));
        round + (self.u * cos + self.v * sin) * self.growth + self.rise
    }
}

/// Adds curved pieces to strokes, and bounds the work that a file can ask for.
pub struct Pen {
    sagitta: f64,
    limit: usize,
    spent: usize,
}

impl Pen {
    pub fn new(hints: &Hints) -> Self {
        Self { sagitta: SAGITTA * hints.tolerance, limit: hints.max_drawn_points, spent: 0 }
    }

    pub fn spend(&mut self, points: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(points);
        if self.spent > self.limit {
            let limit = self.limit;
            return Err(format!(
                "the drawing needs more than {limit} points; use a wider tolerance, or split it"
            ));
        }
        Ok(())
    }

    /// `arc` starts at the stroke's end. The file's own `end` stands in for its last point, so that rounding
    /// opens no gap.
    pub fn arc(&mut self, stroke: &mut Stroke, line: usize, arc: &Arc, end: Point) -> Result<()> {
        // A chord over a share h of the way strays at most h²/8 times the second derivative.
        let (sweep, growth) = (arc.sweep.abs(), arc.growth.abs());
        let radius = libm::sqrt(arc.u.norm_squared().max(arc.v.norm_squared()) + arc.u.dot(&arc.v).abs());
        let bend = radius * sweep * (sweep * (1.0 + growth) + 2.0 * growth);
        if !bend.is_finite() {
            return Err("the arc's numbers are too large".to_owned());
        }
        let steps = libm::sqrt(bend / (8.0 * self.sagitta)).max(sweep / MAX_TURN).ceil().max(1.0) as usize;
        self.spend(steps)?;
        let start = stroke.end();
        for step in 1..=steps {
            let shares = [step - 1, step].map(|step| step as f64 / steps as f64);
            let point = if step == steps { end } else { start + arc.offset(shares[1]) };
            stroke.curve_to(line, point, shares.map(|share| arc.derivative(share)));
        }
        stroke.deviation = self.sagitta;
        Ok(())
    }

    /// A rational Bézier piece with positive weights, which starts at the stroke's end. It is halved until its
    /// control points, and so the piece, lie by its chord.
    pub fn bezier(&mut self, stroke: &mut Stroke, line: usize, piece: Vec<Weighted>) -> Result<()> {
        let mut pending = vec![(piece, 0)];
        while let Some((mut piece, halvings)) = pending.pop() {
            self.spend(1)?;
            let (start, end) = (unweighted(&piece[0]), unweighted(&piece[piece.len() - 1]));
            let is_near = |point| distance_to_chord(unweighted(point), start, end) <= self.sagitta;
            if piece[1..piece.len() - 1].iter().all(is_near) {
                let [second, last_but_one] = [1, piece.len() - 2].map(|index| unweighted(&piece[index]));
                match piece.len() {
                    2 => stroke.line_to(line, end),
                    _ => stroke.curve_to(line, end, [second - start, end - last_but_one]),
                }
                continue;
            }
            if halvings == MAX_HALVINGS {
                return Err("the tolerance is below the rounding of the spline's numbers".to_owned());
            }
            // De Casteljau's scheme leaves the second half in place.
            let mut first_half = Vec::new();
            for count in (0..piece.len()).rev() {
                first_half.push(piece[0]);
                (0..count).for_each(|index| piece[index] = (piece[index] + piece[index + 1]) / 2.0);
            }
            pending.extend([(piece, halvings + 1), (first_half, halvings + 1)]);
        }
        stroke.deviation = self.sagitta;
        Ok(())
    }
}

pub fn unweighted(point: &Weighted) -> Point {
    point.xyz() / point.w
}

fn distance_to_chord(point: Point, start: Point, end: Point) -> f64 {
    let chord = end - start;
    let along = if start == end { 0.0 } else { (point - start).dot(&chord) / chord.norm_squared() };
    (point - start - chord * along.clamp(0.0, 1.0)).norm()
}
