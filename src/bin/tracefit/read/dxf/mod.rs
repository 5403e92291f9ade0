//! The curves in the model space of an ASCII DXF drawing, joined end to end within each layer.

mod entities;
mod records;
mod spline;

use super::chain::chain;
use super::contents::Contents;
use super::drawing;
use super::hints::Hints;
use super::message::{Result, Tally, at, quoted};
use super::stroke::{Pen, Point, Stroke};
use super::unit::Measure;
use entities::Placement;
use nalgebra::Matrix3;
use records::Record;
use std::collections::HashMap;

/// Blocks inside one another. Any deeper, one surely holds itself.
const MAX_DEPTH: usize = 32;

/// Bits of a polyline's flags, and of a block's.
const MESH: u32 = 16 | 64;
const EXTERNAL: u32 = 4;

/// The values of `$INSUNITS`.
const UNITS: [(&str, &str); 12] = [
    ("1", "in"),
    ("2", "ft"),
    ("3", "mi"),
    ("4", "mm"),
    ("5", "cm"),
    ("6", "m"),
    ("7", "km"),
    ("9", "mil"),
    ("10", "yd"),
    ("12", "nm"),
    ("13", "um"),
    ("14", "dm"),
];

struct Drawing<'a> {
    /// Each block's own record, then its entities, by its name in capitals.
    blocks: HashMap<String, &'a [Record<'a>]>,
    pieces: Vec<Stroke>,
    pen: Pen,
    tally: Tally,
}

/// Where entities stand: in the model, or in a block that is inserted.
struct Context<'a> {
    placement: Placement,
    /// The name that those on layer 0 take.
    layer: &'a str,
    depth: usize,
}

pub fn read(text: &str, hints: &Hints) -> Result<Contents> {
    let records = records::parse(text)?;
    let sections = |name| {
        let all = records.chunk_by(|_, next| next.kind != "SECTION");
        all.filter(move |section| section[0].kind == "SECTION" && section[0].text(2) == Some(name))
    };
    let blocks =
        sections("BLOCKS").flat_map(|section| section.chunk_by(|_, next| next.kind != "BLOCK").skip(1));
    let blocks = blocks.map(|block| (block[0].text(2).unwrap_or_default().to_uppercase(), block)).collect();
    let mut drawing = Drawing { blocks, pieces: Vec::new(), pen: Pen::new(hints), tally: Tally::default() };
    for section in sections("ENTITIES") {
        drawing.draw(&section[1..], &Context { placement: Placement::identity(), layer: "", depth: 0 })?;
    }
    let nothing = "the DXF drawing has no line, arc, polyline or spline";
    let mut contents =
        drawing::into_contents(chain(drawing.pieces, hints.tolerance), drawing.tally, hints, nothing)?;
    let mut variables = sections("HEADER").flat_map(|section| section[0].groups.windows(2));
    if let Some(pair) = variables.find(|pair| pair[0].text == "$INSUNITS" && pair[1].text != "0") {
        let measure = UNITS
            .iter()
            .find(|(code, _)| *code == pair[1].text)
            .and_then(|(_, symbol)| Measure::named(symbol));
        contents.unit = measure.unwrap_or(Measure::OtherLength("a rare one")).recorded(&mut contents.notes);
    }
    Ok(contents)
}

impl<'a> Drawing<'a> {
    fn draw(&mut self, records: &'a [Record<'a>], context: &Context<'a>) -> Result<()> {
        for (index, record) in records.iter().enumerate() {
            if context.depth > 0 {
                // A vertex takes at least two groups.
                self.pen.spend(1 + record.groups.len() / 2).map_err(at(record.line))?;
            }
            if ["VERTEX", "SEQEND", "ENDBLK", "ENDSEC", "EOF"].contains(&record.kind) {
                continue;
            }
            if record.text(67) == Some("1") || record.text(60) == Some("1") {
                self.tally.add(record.line, "an entity that is hidden or in paper space is passed over");
                continue;
            }
            let layer = record.text(8).filter(|&layer| layer != "0").unwrap_or(context.layer);
            let (world, pen) = (&context.placement, &mut self.pen);
            let piece = match record.kind {
                "LINE" => Some(entities::line(record, world)?),
                "ARC" | "CIRCLE" | "ELLIPSE" => Some(entities::conic(record, world, pen)?),
                "LWPOLYLINE" => entities::light_polyline(record, world, pen)?,
                "POLYLINE" if !record.has_flag(MESH)? => {
                    entities::polyline(record, &records[index + 1..], world, pen)?
                }
                "SPLINE" => Some(spline::read(record, world, pen)?),
                "INSERT" => self.insert(record, &Context { layer, ..*context }).map(|()| None)?,
                kind => {
                    let kind = if kind == "POLYLINE" { "POLYLINE mesh" } else { kind };
                    self.tally.add(record.line, &format!("a {} is passed over", quoted(kind)));
                    None
                }
            };
            match piece {
                Some(piece) if piece.points.len() > 1 => {
                    self.pieces.push(Stroke { name: layer.to_owned(), ..piece })
                }
                Some(_) => self.tally.add(record.line, "an entity of no length is passed over"),
                None => {}
            }
        }
        Ok(())
    }

    /// Draws a block once, or in rows and columns.
    fn insert(&mut self, record: &Record, context: &Context<'a>) -> Result<()> {
        let name = record.text(2).unwrap_or_default();
        let block = *(self.blocks.get(&name.to_uppercase()))
            .ok_or_else(|| record.fault(&format!("is of a block {}, which the file lacks", quoted(name))))?;
        if context.depth == MAX_DEPTH {
            return Err(
                record.fault(&format!("lies {MAX_DEPTH} blocks deep; does {} hold itself?", quoted(name)))
            );
        }
        if block[0].has_flag(EXTERNAL)? {
            self.tally.add(record.line, "a reference to another drawing is passed over");
        }
        let plane = context.placement.in_plane_of(record)?;
        let (sin, cos) = libm::sincos(record.number_or(50, 0.0)?.to_radians());
        let turned = plane.linear * Matrix3::new(cos, -sin, 0.0, sin, cos, 0.0, 0.0, 0.0, 1.0);
        let scales =
            Point::new(record.number_or(41, 1.0)?, record.number_or(42, 1.0)?, record.number_or(43, 1.0)?);
        let linear = turned * Matrix3::from_diagonal(&scales);
        let first = plane.place(record.point(10)?) - linear * block[0].point(10)?;
        let [columns, rows] =
            [record.number_or(70, 1.0)?, record.number_or(71, 1.0)?].map(|count| (count as usize).max(1));
        let spacing = [record.number_or(44, 0.0)?, record.number_or(45, 0.0)?];
        self.pen.spend(columns.saturating_mul(rows)).map_err(at(record.line))?;
        for copy in 0..columns * rows {
            let step =
                Point::new((copy % columns) as f64 * spacing[0], (copy / columns) as f64 * spacing[1], 0.0);
            let placement = Placement { linear, origin: first + turned * step };
            self.draw(&block[1..], &Context { placement, layer: context.layer, depth: context.depth + 1 })?;
        }
        Ok(())
    }
}
