//! The curves that DXF entities draw.

use super::records::Record;
use crate::read::message::{Result, at};
use crate::read::stroke::{Arc, Pen, Point, Stroke};
use nalgebra::Matrix3;
use std::f64::consts::TAU;

/// Bits of a polyline's flags, and of a vertex's.
const CLOSED: u32 = 1;
const IN_SPACE: u32 = 8;
const SPLINE_FRAME: u32 = 16;

/// The format's own bound on a normal's x and y, under which it counts as near the z axis.
const NEAR_Z: f64 = 1.0 / 64.0;

/// Radians by which a whole ellipse may miss 2π, as it does when written to four decimals.
const WHOLE_TURN_SLACK: f64 = 1e-4;

/// An affine map from an entity's coordinates to the drawing's.
#[derive(Clone, Copy)]
pub struct Placement {
    pub linear: Matrix3<f64>,
    pub origin: Point,
}

impl Placement {
    pub fn identity() -> Self {
        Self { linear: Matrix3::identity(), origin: Point::zeros() }
    }

    pub fn place(&self, point: Point) -> Point {
        self.origin + self.linear * point
    }

    /// For a flat entity, whose axes follow from its normal. Mirroring one often leaves it upside down.
    pub fn in_plane_of(&self, record: &Record) -> Result<Self> {
        let z = normal(record)?;
        let is_near_z = z.x.abs() < NEAR_Z && z.y.abs() < NEAR_Z;
        let x = if is_near_z { Point::y() } else { Point::z() }.cross(&z).normalize();
        Ok(Self { linear: self.linear * Matrix3::from_columns(&[x, z.cross(&x), z]), ..*self })
    }
}

fn normal(record: &Record) -> Result<Point> {
    let normal =
        Point::new(record.number_or(210, 0.0)?, record.number_or(220, 0.0)?, record.number_or(230, 1.0)?);
    normal.try_normalize(0.0).ok_or_else(|| record.fault("has a normal of no length"))
}

pub fn line(record: &Record, world: &Placement) -> Result<Stroke> {
    let mut stroke = Stroke::starting(record.line, world.place(record.point(10)?));
    stroke.line_to(record.line, world.place(record.point(11)?));
    Ok(stroke)
}

/// An `ARC`, a `CIRCLE` or an `ELLIPSE`.
pub fn conic(record: &Record, world: &Placement, pen: &mut Pen) -> Result<Stroke> {
    let (placement, major, minor) = if record.kind == "ELLIPSE" {
        let major = record.point(11)?;
        (*world, major, normal(record)?.cross(&major) * record.number(40)?)
    } else {
        let radius = record.number(40)?.abs();
        (world.in_plane_of(record)?, Point::x() * radius, Point::y() * radius)
    };
    let (from, to, slack) = match record.kind {
        "ELLIPSE" => (record.number_or(41, 0.0)?, record.number_or(42, TAU)?, WHOLE_TURN_SLACK),
        "ARC" => (record.number(50)?.to_radians(), record.number(51)?.to_radians(), 8.0 * TAU * f64::EPSILON),
        _ => (0.0, TAU, 0.0),
    };
    let is_whole = ((to - from).abs() - TAU).abs() <= slack;
    let sweep = if is_whole { TAU } else { (to - from).rem_euclid(TAU) };
    let (sin, cos) = libm::sincos(from);
    let [u, v] = [major * cos + minor * sin, minor * cos - major * sin].map(|axis| placement.linear * axis);
    let (arc, start) = (Arc { u, v, sweep, ..Arc::default() }, placement.place(record.point(10)?) + u);
    let mut stroke = Stroke::starting(record.line, start);
    let end = if is_whole { start } else { start + arc.offset(1.0) };
    pen.arc(&mut stroke, record.line, &arc, end).map_err(at(record.line))?;
    Ok(stroke)
}

pub fn light_polyline(record: &Record, world: &Placement, pen: &mut Pen) -> Result<Option<Stroke>> {
    let vertices: Vec<_> = record.vertices().collect();
    let (count, found) = (record.number_or(90, vertices.len() as f64)?, vertices.len());
    if count != found as f64 {
        return Err(record.fault(&format!("has {found} vertices where it says {count}")));
    }
    let vertices: Vec<_> = vertices.iter().collect();
    through(
        &vertices,
        record.has_flag(CLOSED)?,
        Some(record.number_or(38, 0.0)?),
        &world.in_plane_of(record)?,
        pen,
    )
}

/// The older kind, whose vertices are the records after it.
pub fn polyline(
    record: &Record,
    after: &[Record],
    world: &Placement,
    pen: &mut Pen,
) -> Result<Option<Stroke>> {
    let mut vertices = Vec::new();
    for vertex in after.iter().take_while(|record| record.kind == "VERTEX") {
        vertices.extend((!vertex.has_flag(SPLINE_FRAME)?).then_some(vertex));
    }
    let closed = record.has_flag(CLOSED)?;
    if record.has_flag(IN_SPACE)? {
        return through(&vertices, closed, None, world, pen);
    }
    // Some writers give the height with each vertex instead.
    let elevation = Some(record.number_or(30, 0.0)?).filter(|&z| z != 0.0);
    through(&vertices, closed, elevation, &world.in_plane_of(record)?, pen)
}

fn through(
    vertices: &[&Record],
    closed: bool,
    elevation: Option<f64>,
    placement: &Placement,
    pen: &mut Pen,
) -> Result<Option<Stroke>> {
    let point = |vertex: &Record| {
        vertex.point(10).map(|point| Point::new(point.x, point.y, elevation.unwrap_or(point.z)))
    };
    let Some(first) = vertices.first() else { return Ok(None) };
    let mut stroke = Stroke::starting(first.line, placement.place(point(first)?));
    for (from, to) in vertices.iter().zip(vertices[1..].iter().chain(closed.then_some(first))) {
        // A bulge is the tangent of a quarter of the turn.
        let (chord, bulge, end) =
            (point(to)? - point(from)?, from.number_or(42, 0.0)?, placement.place(point(to)?));
        // Under this the arc leaves its chord by less than the chord's own rounding.
        if bulge.abs() <= f64::EPSILON {
            stroke.line_to(to.line, end);
            continue;
        }
        let (flat, left) = (Point::new(chord.x, chord.y, 0.0), Point::z().cross(&chord));
        let u = -flat / 2.0 - left * ((1.0 / bulge - bulge) / 4.0);
        let [u, v, rise] = [u, Point::z().cross(&u), chord - flat].map(|vector| placement.linear * vector);
        let arc = Arc { u, v, sweep: 4.0 * libm::atan(bulge), rise, growth: 0.0 };
        pen.arc(&mut stroke, from.line, &arc, end).map_err(at(from.line))?;
    }
    Ok(Some(stroke))
}
