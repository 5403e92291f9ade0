//! SVG 1.1: a path for each curve, seen from above with y upwards.

use super::drawing::Drawing;
use super::extent::{Extent, ends_meet, points};
use super::text::{Name, Short, Text, shortest};
use super::unit::Unit;
use crate::{Curve, Result};
use std::ops::RangeInclusive;

/// Shares of the drawing's longer side.
const MARGIN: f64 = 0.02;
const STROKE: f64 = 0.002;

/// Millimetres: most of a pixel. A thinner line fades to nothing on a screen.
const THINNEST_STROKE: f64 = 0.2;

/// Millimetres along the longer side of a drawing at its true size. A smaller one is a speck, and a larger
/// one nears the 32,767 pixels at which renderers refuse it.
const TRUE_SIZES: RangeInclusive<f64> = 1.0..=5000.0;

/// Pixels along the longer side of any other.
const PIXELS: f64 = 800.0;

/// Sizes, in the file's own numbers, that renderers draw. librsvg takes a side under 1/256 for zero, and
/// cairo's fixed point ends at 2²³.
const DRAWN_SIZES: RangeInclusive<f64> = 0.125..=1e6;

/// Sizes from the origin, within which a renderer's single precision still resolves a tenth of a pixel.
const MAX_OFFSET: f64 = 1000.0;

/// The file's numbers are (coordinate − origin) × zoom. Wherever renderers allow, they are the coordinates.
#[derive(PartialEq)]
struct Frame {
    origin: [f64; 2],
    zoom: f64,
}

impl Frame {
    const SAME: Self = Self { origin: [0.0; 2], zoom: 1.0 };

    fn of(extent: &Extent) -> Self {
        let size = extent.size();
        let is_far = extent.largest_coordinate() > MAX_OFFSET * size;
        let decade = libm::floor(libm::log10(size)).max(f64::MIN_10_EXP.into());
        Self {
            origin: if is_far { [extent.low[0], extent.low[1]] } else { [0.0; 2] },
            zoom: if DRAWN_SIZES.contains(&size) { 1.0 } else { libm::exp10(-decade) },
        }
    }

    fn place(&self, point: [f64; 3]) -> [f64; 2] {
        [0, 1].map(|axis| (point[axis] - self.origin[axis]) * self.zoom)
    }
}

pub(super) fn write(drawing: &Drawing, out: &mut Text) -> Result<()> {
    drawing.check_cubic("SVG")?;
    let mut extent = Extent::of(drawing.curves());
    (extent.low[2], extent.high[2]) = (0.0, 0.0);
    let frame = Frame::of(&extent);
    let (size, millimetres) = (extent.size() * frame.zoom, extent.size() * drawing.unit.millimetres());
    let has_unit = drawing.unit != Unit::Unspecified;
    let is_true_size = has_unit && TRUE_SIZES.contains(&millimetres);

    let stroke = size * if is_true_size { STROKE.max(THINNEST_STROKE / millimetres) } else { STROKE };
    let margin = stroke.max(MARGIN * size);
    let ([left, bottom], [right, top]) = (frame.place(extent.low), frame.place(extent.high));
    let (width, height) = (right - left + 2.0 * margin, top - bottom + 2.0 * margin);
    let (scale, suffix) = match drawing.unit {
        _ if !is_true_size => (PIXELS / width.max(height), ""),
        Unit::Inch => (1.0 / frame.zoom, "in"),
        unit => (unit.millimetres() / frame.zoom, "mm"),
    };
    let [page_width, page_height] = [width * scale, height * scale].map(shortest);
    let [x, y, width, height, stroke] = [left - margin, -top - margin, width, height, stroke].map(shortest);
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{page_width}{suffix}" "#)?;
    writeln!(out, r#"height="{page_height}{suffix}" viewBox="{x} {y} {width} {height}">"#)?;
    if has_unit && !is_true_size {
        writeln!(out, "<desc>the page is not at true size, at which it would not draw</desc>")?;
    }
    if frame != Frame::SAME {
        let [x, y, zoom] = [frame.origin[0], frame.origin[1], frame.zoom].map(shortest);
        writeln!(out, "<desc>the paths' numbers are measured from ({x}, {y}), times {zoom}</desc>")?;
    }
    writeln!(out, r#"<g transform="scale(1 -1)" fill="none" stroke="black" stroke-width="{stroke}">"#)?;
    for entry in &drawing.entries {
        write!(out, "<path d=\"")?;
        write_path(&entry.curve, &frame, out)?;
        if entry.name.is_empty() {
            writeln!(out, "\"/>")?;
        } else {
            let name = Name { text: &entry.name, max_bytes: usize::MAX, escape };
            writeln!(out, "\"><title>{name}</title></path>")?;
        }
    }
    writeln!(out, "</g>\n</svg>")
}

fn escape(c: char) -> Short {
    match c {
        '&' => Short::of("&amp;"),
        '<' => Short::of("&lt;"),
        '>' => Short::of("&gt;"),
        _ => Short::of(c),
    }
}

fn write_path(curve: &Curve, frame: &Frame, out: &mut Text) -> Result<()> {
    let degree = curve.degree();
    for (index, point) in points(&curve.to_bezier()?).enumerate() {
        let command = match index.checked_sub(1) {
            None => "M",
            Some(after_start) if after_start % degree == 0 => ["\nL", "\nQ", "\nC"][degree - 1],
            Some(_) => " ",
        };
        let [x, y] = frame.place(point).map(shortest);
        write!(out, "{command}{x},{y}")?;
    }
    write!(out, "{}", if ends_meet(curve) { "Z" } else { "" })
}
