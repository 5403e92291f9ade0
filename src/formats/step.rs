//! STEP: an AP214 geometrically bounded wireframe, in the clear text of ISO 10303-21.

use super::extent::{Extent, ends_meet, points};
use super::text::{Text, one_line, real};
use crate::{Curve, Result, Unit, Writer};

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

pub(super) fn write(writer: &Writer, out: &mut Text) -> Result<()> {
    write!(out, "{PREAMBLE}")?;
    write_unit(writer.unit, out)?;
    let resolution = real(Extent::of(writer.curves()).resolution(), 'E');
    writeln!(
        out,
        "#18=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({resolution}),#15,'distance_accuracy_value','');"
    )?;
    let curve_ids = FIRST_CURVE..FIRST_CURVE + writer.entries.len();
    write!(out, "#19=GEOMETRIC_CURVE_SET('',")?;
    write_list(curve_ids.clone().map(|id| format!("#{id}")), out)?;
    writeln!(out, ");")?;
    let mut first_point = curve_ids.end;
    for (id, entry) in curve_ids.zip(&writer.entries) {
        write_curve(&entry.curve, &entry.name, id, first_point, out)?;
        first_point += entry.curve.control_point_count();
    }
    write!(out, "ENDSEC;\nEND-ISO-10303-21;\n")
}

/// Entity #15, with #16, #17 and #20 for a unit that is defined in millimetres.
fn write_unit(unit: Unit, out: &mut Text) -> Result<()> {
    let metric = |id, prefix| format!("#{id}=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.));");
    let converted = |name| {
        format!(
            "#15=(CONVERSION_BASED_UNIT('{name}',#16)LENGTH_UNIT()NAMED_UNIT(#17));\n\
             #16=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({:?}),#20);\n\
             #17=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n{}",
            unit.millimetres(),
            metric(20, ".MILLI.")
        )
    };
    let entities = match unit {
        Unit::Unspecified | Unit::Millimetre => metric(15, ".MILLI."),
        Unit::Centimetre => metric(15, ".CENTI."),
        Unit::Metre => metric(15, "$"),
        Unit::Micrometre => metric(15, ".MICRO."),
        Unit::Inch => converted("INCH"),
        Unit::Foot => converted("FOOT"),
    };
    writeln!(out, "{entities}")
}

fn write_curve(curve: &Curve, name: &str, id: usize, first_point: usize, out: &mut Text) -> Result<()> {
    for (id, point) in (first_point..).zip(points(curve)) {
        let [x, y, z] = point.map(|value| real(value, 'E'));
        writeln!(out, "#{id}=CARTESIAN_POINT('',({x},{y},{z}));")?;
    }
    write!(out, "#{id}=B_SPLINE_CURVE_WITH_KNOTS('{}',{},", escaped(name), curve.degree())?;
    write_list((first_point..).take(curve.control_point_count()).map(|id| format!("#{id}")), out)?;
    write!(out, ",.UNSPECIFIED.,.{}.,.U.,", if ends_meet(curve) { 'T' } else { 'F' })?;
    write_list(curve.distinct_knots().map(|(_, multiplicity)| multiplicity.to_string()), out)?;
    write!(out, ",")?;
    write_list(curve.distinct_knots().map(|(knot, _)| real(knot, 'E')), out)?;
    writeln!(out, ",.UNSPECIFIED.);")
}

/// A list in brackets, on lines short enough for readers with a line buffer.
fn write_list(items: impl Iterator<Item = String>, out: &mut Text) -> Result<()> {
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
fn escaped(name: &str) -> String {
    let escape = |c: char| match (c, u32::from(c)) {
        (' '..='~', _) if c != '\'' && c != '\\' => c.to_string(),
        (_, code @ ..=0xffff) => format!("\\X2\\{code:04X}\\X0\\"),
        (_, code) => format!("\\X4\\{code:08X}\\X0\\"),
    };
    one_line(name, MAX_NAME).chars().map(escape).collect()
}
