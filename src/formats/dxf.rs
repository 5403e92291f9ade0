//! DXF 2007: a `SPLINE` for each curve, inside the least drawing that AutoCAD's format requires.

use super::drawing::Drawing;
use super::extent::{Extent, points};
use super::text::{Name, Short, Text, real, short};
use super::unit::Unit;
use crate::{Curve, Result};
use std::fmt::Display;

/// Bytes of a name: extended data holds 255, and escaping may double them.
const MAX_NAME: usize = 127;

/// Tables and blocks take their handles from below this one.
const FIRST_CURVE_HANDLE: usize = 0x100;

/// A symbol table's name, its records' subclass, and their names. Every table must be present.
const TABLES: [(&str, &str, &[&str]); 9] = [
    ("VPORT", "", &[]),
    ("LTYPE", "Linetype", &["ByBlock", "ByLayer", "Continuous"]),
    ("LAYER", "Layer", &["0"]),
    ("STYLE", "TextStyle", &["Standard"]),
    ("VIEW", "", &[]),
    ("UCS", "", &[]),
    ("APPID", "RegApp", &["ACAD", "TRACEFIT"]),
    ("DIMSTYLE", "DimStyle", &["Standard"]),
    ("BLOCK_RECORD", "Block", &SPACES),
];
const SPACES: [&str; 2] = ["*Model_Space", "*Paper_Space"];

/// Table n has the handle 16 (n + 1), and its records those after it.
const MODEL_SPACE_HANDLE: usize = 16 * TABLES.len() + 1;

/// Writes group codes, each with its value on the next line.
macro_rules! groups {
    ($out:expr; $($code:expr => $value:expr),+ $(,)?) => {{
        $(group($out, $code, &$value)?;)+
    }};
}

#[inline(never)]
fn group(out: &mut Text, code: usize, value: &dyn Display) -> Result<()> {
    write!(out, "{code:>3}\n{value}\n")
}

fn hex(handle: usize) -> Short {
    short!("{handle:X}")
}

/// A caret starts a control character, and a backslash a Unicode escape.
fn escape(c: char) -> Short {
    match c {
        '^' => Short::of("^ "),
        '\\' => Short::of('/'),
        _ => Short::of(c),
    }
}

pub(super) fn write(drawing: &Drawing, out: &mut Text) -> Result<()> {
    write_header(drawing, out)?;
    groups!(out; 0 => "SECTION", 2 => "CLASSES", 0 => "ENDSEC");
    write_tables(out)?;
    write_blocks(out)?;
    groups!(out; 0 => "SECTION", 2 => "ENTITIES");
    for (handle, entry) in (FIRST_CURVE_HANDLE..).zip(&drawing.entries) {
        write_spline(&entry.curve, handle, out)?;
        if !entry.name.is_empty() {
            let name = Name { text: &entry.name, max_bytes: MAX_NAME, escape };
            groups!(out; 1001 => "TRACEFIT", 1000 => name);
        }
    }
    groups!(out; 0 => "ENDSEC", 0 => "SECTION", 2 => "OBJECTS");
    groups!(out; 0 => "DICTIONARY", 5 => "C", 330 => 0, 100 => "AcDbDictionary", 281 => 1, 3 => "ACAD_GROUP", 350 => "D");
    groups!(out; 0 => "DICTIONARY", 5 => "D", 330 => "C", 100 => "AcDbDictionary", 281 => 1);
    groups!(out; 0 => "ENDSEC", 0 => "EOF");
    Ok(())
}

fn write_header(drawing: &Drawing, out: &mut Text) -> Result<()> {
    let unit = match drawing.unit {
        Unit::Unspecified => 0,
        Unit::Inch => 1,
        Unit::Foot => 2,
        Unit::Millimetre => 4,
        Unit::Centimetre => 5,
        Unit::Metre => 6,
        Unit::Micrometre => 13,
    };
    let metric = !matches!(drawing.unit, Unit::Inch | Unit::Foot);
    groups!(out; 0 => "SECTION", 2 => "HEADER", 9 => "$ACADVER", 1 => "AC1021");
    groups!(out; 9 => "$HANDSEED", 5 => hex(FIRST_CURVE_HANDLE + drawing.entries.len()));
    groups!(out; 9 => "$INSUNITS", 70 => unit, 9 => "$MEASUREMENT", 70 => u8::from(metric));
    let extent = Extent::of(drawing.curves());
    for (variable, corner) in [("$EXTMIN", extent.low), ("$EXTMAX", extent.high)] {
        groups!(out; 9 => variable);
        write_point(corner, out)?;
    }
    groups!(out; 0 => "ENDSEC");
    Ok(())
}

fn write_tables(out: &mut Text) -> Result<()> {
    groups!(out; 0 => "SECTION", 2 => "TABLES");
    for (owner, (table, subclass, records)) in (16..).step_by(16).zip(TABLES) {
        groups!(out; 0 => "TABLE", 2 => table, 5 => hex(owner), 330 => 0, 100 => "AcDbSymbolTable", 70 => records.len());
        if table == "DIMSTYLE" {
            groups!(out; 100 => "AcDbDimStyleTable");
        }
        let handle_code = if table == "DIMSTYLE" { 105 } else { 5 };
        for (handle, name) in (owner + 1..).zip(records) {
            groups!(out; 0 => table, handle_code => hex(handle), 330 => hex(owner), 100 => "AcDbSymbolTableRecord");
            groups!(out; 100 => short!("AcDb{subclass}TableRecord"), 2 => name, 70 => 0);
            match table {
                "LTYPE" => groups!(out; 3 => "", 72 => 65, 73 => 0, 40 => "0.0"),
                "LAYER" => groups!(out; 62 => 7, 6 => "Continuous", 370 => -3, 390 => "F"),
                "STYLE" => {
                    groups!(out; 40 => "0.0", 41 => "1.0", 50 => "0.0", 71 => 0, 42 => "2.5", 3 => "txt", 4 => "")
                }
                _ => {}
            }
        }
        groups!(out; 0 => "ENDTAB");
    }
    groups!(out; 0 => "ENDSEC");
    Ok(())
}

fn write_blocks(out: &mut Text) -> Result<()> {
    groups!(out; 0 => "SECTION", 2 => "BLOCKS");
    for (index, name) in SPACES.into_iter().enumerate() {
        let (owner, handle) = (MODEL_SPACE_HANDLE + index, 0xB0 + 2 * index);
        start_entity("BLOCK", handle, owner, out)?;
        groups!(out; 100 => "AcDbBlockBegin", 2 => name, 70 => 0);
        write_point([0.0; 3], out)?;
        groups!(out; 3 => name, 1 => "");
        start_entity("ENDBLK", handle + 1, owner, out)?;
        groups!(out; 100 => "AcDbBlockEnd");
    }
    groups!(out; 0 => "ENDSEC");
    Ok(())
}

/// A loop is not flagged closed: readers take that flag to mean wrapped, unclamped control points.
fn write_spline(curve: &Curve, handle: usize, out: &mut Text) -> Result<()> {
    const PLANAR: u8 = 8;
    let (extent, knots) = (Extent::of([curve]), curve.knots());
    start_entity("SPLINE", handle, MODEL_SPACE_HANDLE, out)?;
    groups!(out; 100 => "AcDbSpline");
    if extent.is_flat() {
        groups!(out; 210 => "0.0", 220 => "0.0", 230 => "1.0");
    }
    groups!(out; 70 => if extent.is_flat() { PLANAR } else { 0 }, 71 => curve.degree());
    groups!(out; 72 => knots.len(), 73 => curve.control_point_count(), 74 => 0);
    // Left out, these tolerances are 1e-7, which would merge the knots of a small part.
    let knot_tolerance = knots[knots.len() - 1].abs().max(knots[0].abs()) * f64::EPSILON;
    groups!(out; 42 => real(knot_tolerance, 'E'), 43 => real(extent.resolution(), 'E'));
    for &knot in knots {
        groups!(out; 40 => real(knot, 'E'));
    }
    points(curve).try_for_each(|point| write_point(point, out))
}

fn start_entity(kind: &str, handle: usize, owner: usize, out: &mut Text) -> Result<()> {
    groups!(out; 0 => kind, 5 => hex(handle), 330 => hex(owner), 100 => "AcDbEntity", 8 => 0);
    Ok(())
}

fn write_point(point: [f64; 3], out: &mut Text) -> Result<()> {
    let [x, y, z] = point.map(|value| real(value, 'E'));
    groups!(out; 10 => x, 20 => y, 30 => z);
    Ok(())
}
