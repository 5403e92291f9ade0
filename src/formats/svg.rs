//! SVG 1.1: a path for each curve, seen from above with y upwards.

use super::extent::{Extent, ends_meet, points};
use super::text::{Text, one_line};
use crate::{Curve, Result, Unit, Writer};

/// Shares of the drawing's longer side.
const MARGIN: f64 = 0.02;
const STROKE: f64 = 0.002;

/// Pixels along the longer side of a drawing that has no unit.
const PIXELS: f64 = 800.0;

pub(super) fn write(writer: &Writer, out: &mut Text) -> Result<()> {
    let mut extent = Extent::of(writer.curves());
    extent.high[2] = extent.low[2];
    let margin = MARGIN * extent.size();
    let (left, top) = (extent.low[0] - margin, -extent.high[1] - margin);
    let (width, height) = (extent.side(0) + 2.0 * margin, extent.side(1) + 2.0 * margin);
    let (scale, suffix) = match writer.unit {
        Unit::Unspecified => (PIXELS / width.max(height), ""),
        Unit::Inch => (1.0, "in"),
        unit => (unit.millimetres(), "mm"),
    };
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{:?}{suffix}" "#, width * scale)?;
    writeln!(
        out,
        r#"height="{:?}{suffix}" viewBox="{left:?} {top:?} {width:?} {height:?}">"#,
        height * scale
    )?;
    let stroke = STROKE * extent.size();
    writeln!(out, r#"<g transform="scale(1 -1)" fill="none" stroke="black" stroke-width="{stroke:?}">"#)?;
    for entry in &writer.entries {
        write!(out, "<path d=\"")?;
        write_path(&entry.curve, out)?;
        if entry.name.is_empty() {
            writeln!(out, "\"/>")?;
        } else {
            let name = one_line(&entry.name, usize::MAX);
            let name = name.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            writeln!(out, "\"><title>{name}</title></path>")?;
        }
    }
    writeln!(out, "</g>\n</svg>")
}

fn write_path(curve: &Curve, out: &mut Text) -> Result<()> {
    let degree = curve.degree();
    for (index, [x, y, _]) in points(&curve.to_bezier()?).enumerate() {
        let command = match index.checked_sub(1) {
            None => "M",
            Some(after_start) if after_start % degree == 0 => ["\nL", "\nQ", "\nC"][degree - 1],
            Some(_) => " ",
        };
        write!(out, "{command}{x:?},{y:?}")?;
    }
    write!(out, "{}", if ends_meet(curve) { "Z" } else { "" })
}
