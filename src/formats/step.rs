//! STEP: an AP214 geometrically bounded wireframe, in the clear text of ISO 10303-21.

use super::drawing::{Drawing, Entry, edges};
use super::extent::{Extent, ends_meet, points};
use super::text::{Name, Short, Text, real, short};
use super::unit::Unit;
use crate::{Curve, Result};

/// Bytes of a name. Escaped, it stays far inside Part 21's 32,769 for a string.
const MAX_NAME: usize = 255;

/// The product that owns the curves. Entities #15 to #20 hold the unit, the resolution and the set.
const PREAMBLE: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('B-spline curves'),'2;1');
FILE_NAME('','1970-01-01T00:00:00',(''),(''),'tracefit','tracefit','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('core data for automotive mechanical design processes');
#2=APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,#1);
#3=PRODUCT_CONTEXT('',#1,'mechanical');
#4=PRODUCT('curves','curves','',(#3));
#5=PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#4));
#6=PRODUCT_DEFINITION_FORMATION('','',#4);
#7=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#8=PRODUCT_DEFINITION('design','',#6,#7);
#9=PRODUCT_DEFINITION_SHAPE('','',#8);
#10=SHAPE_DEFINITION_REPRESENTATION(#9,#11);
#11=GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION('',(#19),#12);
#12=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#18))
  GLOBAL_UNIT_ASSIGNED_CONTEXT((#15,#13,#14))REPRESENTATION_CONTEXT('','3D'));
#13=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#14=(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT());
";

const FIRST_CURVE: usize = 21;

pub(super) fn write(drawing: &Drawing, out: &mut Text) -> Result<()> {
    write!(out, "{PREAMBLE}")?;
    write_unit(drawing.unit, out)?;
    let resolution = real(Extent::of(drawing.curves()).resolution(), 'E');
    writeln!(
        out,
        "#18=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({resolution}),#15,'distance_accuracy_value','');"
    )?;
    let curve_ids = FIRST_CURVE..FIRST_CURVE + drawing.entries.len();
    write!(out, "#19=GEOMETRIC_CURVE_SET('',")?;
    write_list(curve_ids.clone().map(reference), out)?;
    writeln!(out, ");")?;
    let mut next_id = curve_ids.end;
    for (id, entry) in curve_ids.zip(&drawing.entries) {
        write_entry(entry, id, &mut next_id, out)?;
    }
    write!(out, "ENDSEC;\nEND-ISO-10303-21;\n")
}

/// Entity #15, with #16, #17 and #20 for a unit that is defined in millimetres.
fn write_unit(unit: Unit, out: &mut Text) -> Result<()> {
    let (id, prefix) = match unit {
        Unit::Unspecified | Unit::Millimetre => (15, ".MILLI."),
        Unit::Centimetre => (15, ".CENTI."),
        Unit::Metre => (15, "$"),
        Unit::Micrometre => (15, ".MICRO."),
        Unit::Inch | Unit::Foot => {
            let name = if unit == Unit::Inch { "INCH" } else { "FOOT" };
            writeln!(out, "#15=(CONVERSION_BASED_UNIT('{name}',#16)LENGTH_UNIT()NAMED_UNIT(#17));")?;
            writeln!(out, "#16=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({:?}),#20);", unit.millimetres())?;
            writeln!(out, "#17=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);")?;
            (20, ".MILLI.")
        }
    };
    writeln!(out, "#{id}=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.));")
}

/// Entity `id`: one B-spline, or a composite of the smooth parts. What it refers to starts at `next_id`.
fn write_entry(entry: &Entry, id: usize, next_id: &mut usize, out: &mut Text) -> Result<()> {
    let name = Name { text: &entry.name, max_bytes: MAX_NAME, escape };
    let parts = edges(&entry.curve)?;
    if parts.len() < 2 {
        return write_curve(parts.first().unwrap_or(&entry.curve), &name, id, next_id, out);
    }
    // Each segment is followed by its curve.
    let segments = (*next_id..).step_by(2).take(parts.len());
    *next_id += 2 * parts.len();
    for (index, (segment, part)) in segments.clone().zip(&parts).enumerate() {
        write_curve(part, &name, segment + 1, next_id, out)?;
        let is_open_end = index + 1 == parts.len() && !ends_meet(&entry.curve);
        let transition = if is_open_end { "DISCONTINUOUS" } else { "CONTINUOUS" };
        writeln!(out, "#{segment}=COMPOSITE_CURVE_SEGMENT(.{transition}.,.T.,#{});", segment + 1)?;
    }
    write!(out, "#{id}=COMPOSITE_CURVE('{name}',")?;
    write_list(segments.map(reference), out)?;
    writeln!(out, ",.U.);")
}

fn write_curve(curve: &Curve, name: &Name, id: usize, next_id: &mut usize, out: &mut Text) -> Result<()> {
    let point_ids = *next_id..*next_id + curve.control_point_count();
    *next_id = point_ids.end;
    for (id, point) in point_ids.clone().zip(points(curve)) {
        let [x, y, z] = point.map(|value| real(value, 'E'));
        writeln!(out, "#{id}=CARTESIAN_POINT('',({x},{y},{z}));")?;
    }
    write!(out, "#{id}=B_SPLINE_CURVE_WITH_KNOTS('{name}',{},", curve.degree())?;
    write_list(point_ids.map(reference), out)?;
    write!(out, ",.UNSPECIFIED.,.{}.,.U.,", if ends_meet(curve) { 'T' } else { 'F' })?;
    write_list(curve.distinct_knots().map(|(_, multiplicity)| Short::of(multiplicity)), out)?;
    write!(out, ",")?;
    write_list(curve.distinct_knots().map(|(knot, _)| real(knot, 'E')), out)?;
    writeln!(out, ",.UNSPECIFIED.);")
}

fn reference(id: usize) -> Short {
    short!("#{id}")
}

/// A list in brackets, on lines short enough for readers with a line buffer.
fn write_list(items: impl Iterator<Item = Short>, out: &mut Text) -> Result<()> {
    const WIDTH: usize = 72;
    write!(out, "\n  (")?;
    let mut column = 0;
    for (index, item) in items.enumerate() {
        let wraps = column + item.len() > WIDTH;
        column = if wraps { 0 } else { column } + item.len() + 1;
        write!(out, "{}{}{item}", if index == 0 { "" } else { "," }, if wraps { "\n  " } else { "" })?;
    }
    write!(out, ")")
}

/// An apostrophe goes as its code, not doubled: readers that scan for the end of a string by the
/// characters after it take `'',` for one.
fn escape(c: char) -> Short {
    match (c, u32::from(c)) {
        (' '..='~', _) if c != '\'' && c != '\\' => Short::of(c),
        (_, code @ ..=0xffff) => short!("\\X2\\{code:04X}\\X0\\"),
        (_, code) => short!("\\X4\\{code:08X}\\X0\\"),
    }
}
