//! A drawing's lines, arcs and Bézier pieces, as polylines within a known distance of them.

use super::contents::Contents;
use super::hints::Hints;
use super::message::{Result, Tally, at};
use super::rows::{self, Rows};
use super::sample::Trace;
use nalgebra::{Vector3, Vector4};
use std::f64::consts::PI;

pub type Point = Vector3<f64>;

/// A control point times its weight, and the weight.
pub type Weighted = Vector4<f64>;

/// Share of the tolerance by which a chord may leave its arc. Losing it adds under 1% to a cubic's spans.
const SAGITTA: f64 = 1.0 / 32.0;

/// Radians that an arc may turn between two points, however small it is: well under the default corner angle.
const MAX_TURN: f64 = PI / 16.0;

/// Halvings of a Bézier piece, which by then is as short as rounding.
const MAX_HALVINGS: usize = 52;

#[derive(Clone, Default)]
pub struct Stroke {
    pub name: String,
    /// Each with the line that draws it. No point repeats the one before.
    pub points: Vec<(usize, Point)>,
    /// How far the polyline may be from the drawing.
    pub deviation: f64,
}

impl Stroke {
    pub fn starting(line: usize, point: Point) -> Self {
        Self { points: vec![(line, point)], ..Self::default() }
    }

    pub fn start(&self) -> Point {
        self.points[0].1
    }

    pub fn end(&self) -> Point {
        self.points[self.points.len() - 1].1
    }

    /// Out and back along one line is no loop.
    pub fn is_loop(&self) -> bool {
        self.points.len() > 3 && self.start() == self.end()
    }

    pub fn line_to(&mut self, line: usize, point: Point) {
        if point != self.end() {
            self.points.push((line, point));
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
        let steps = libm::sqrt(bend / (8.0 * self.sagitta)).max(sweep / MAX_TURN).ceil() as usize;
        self.spend(steps)?;
        let start = stroke.end();
        for step in 1..steps {
            stroke.line_to(line, start + arc.offset(step as f64 / steps as f64));
        }
        stroke.line_to(line, end);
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
                stroke.line_to(line, end);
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

/// The curves are 2D if the whole drawing has z = 0. `nothing` is the error if there are none.
pub fn into_contents(
    strokes: Vec<Stroke>,
    mut tally: Tally,
    hints: &Hints,
    nothing: &str,
) -> Result<Contents> {
    let is_flat = strokes.iter().flat_map(|stroke| &stroke.points).all(|(_, point)| point.z == 0.0);
    let mut lists = Vec::new();
    for stroke in strokes {
        let (closed, deviation) = (stroke.is_loop(), stroke.deviation);
        let mut rows = Rows::of(Trace { name: stroke.name, closed, deviation, ..Trace::default() });
        rows.set_dimension(if is_flat { 2 } else { 3 });
        for (line, point) in stroke.points {
            if !point.iter().all(|value| value.is_finite()) {
                return Err(at(line)("the numbers are too large".to_owned()));
            }
            rows.push(line, point.as_slice())?;
        }
        lists.push(rows);
    }
    let mut contents = rows::into_contents(lists, hints)?;
    // Such as a plunge, once --columns has dropped z.
    contents.traces.retain(|trace| {
        let has_length = trace.samples.iter().any(|sample| sample.point != trace.samples[0].point);
        if !has_length {
            tally.add(trace.samples[0].line, "a curve of no length is passed over");
        }
        has_length
    });
    let notes = tally.into_notes();
    if contents.traces.is_empty() {
        return Err([&[nothing.to_owned()], &notes[..]].concat().join("; "));
    }
    Ok(Contents { polyline: true, notes, ..contents })
}
