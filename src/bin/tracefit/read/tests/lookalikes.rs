//! Files, rows and columns that would pass for points and are not.

use super::support::*;
use crate::read::{Hints, read};
use tracefit::Unit;

fn plain() -> String {
    rows(|_, x, y| format!("{x:.3},{y:.3}"))
}

#[test]
fn other_formats_are_refused_by_name() {
    let body = rows(|_, x, y| format!("{x} {y} 0.5"));
    let iges = format!("{:72}S      1\n{:72}G      1\n{body}", "", "1H,,1H;;");
    for (text, name) in [
        (format!("<?xml version=\"1.0\"?>\n<svg>\n<path d=\"M\n{body}\"/>\n</svg>"), "SVG"),
        (format!("\u{feff}<svg\n  points=\"\n{body}\"\n/>"), "SVG"),
        ("<gpx><trkpt lat=\"1.5\" lon=\"2.5\"/></gpx>".to_owned(), "GPX"),
        (format!("<kml>\n<coordinates>\n{body}</coordinates>\n</kml>"), "KML"),
        (format!("<?xml version=\"1.0\"?>\n<data>\n{body}</data>"), "XML"),
        (format!("# vtk DataFile Version 3.0\nline\nASCII\nPOINTS 12 float\n{body}"), "VTK"),
        (format!("ply\nformat ascii 1.0\nend_header\n{body}"), "PLY"),
        (format!("OFF\n12 0 0\n{body}"), "OFF"),
        (format!("solid a\n  facet normal 0 0 1\n{}", rows(|_, x, y| format!("vertex {x} {y} 0"))), "STL"),
        (rows(|_, x, y| format!("GOTO / {x}, {y}, 1.0")), "APT"),
        (format!("*NODE, NSET=ALL\n{body}"), "finite-element"),
        ("LINESTRING (0 1, 2 3, 4 5)".to_owned(), "WKT"),
        ("ISO-10303-21;\n#1=CARTESIAN_POINT('',(1.,2.,3.));".to_owned(), "STEP"),
        (iges, "IGES"),
        ("AC1027\0\0\0".to_owned(), "DWG"),
    ] {
        let error = read(text.as_bytes(), &hints()).expect_err(&text);
        assert!(error.starts_with("this is ") && error.contains(name) && error.contains("; "), "{error}");
    }
    for title in ["<NACA 0012>", "G1 X2 blade", "v 1 2 3 of the rib", "Polygon (outer)"] {
        assert_eq!(shape(&contents(format!("{title}\n\n{}", plain()))), [(title, 12)]);
    }
}

#[test]
fn no_number_is_skipped_inside_a_cell() {
    for text in [
        rows(|_, x, y| format!("PT/{x:.0},{y:.0},1")),
        rows(|_, x, y| format!("at point  X={x:.4}  Y= {y:.4}  Z=   0.0000")),
        rows(|_, x, y| format!("{x:.3} {y:.3} z=1")),
        rows(|_, x, y| format!("X{x:.0} {y:.3} 1.5")),
        rows(|_, x, y| format!("Point({x:.0}, {y:.3}, 2.5, red)")),
    ] {
        assert_refused(text, 1, "holds a number");
    }
    assert_refused(rows(|_, x, y| format!("POINT {x:.0},{y:.0},1")), 3, "holds a number");
    for text in [
        rows(|index, x, y| format!("Station {}0,{x:.3},{y:.3}", index + 1)),
        rows(|index, x, y| format!("SP{};{x:.3};{y:.3}", index + 1)),
        rows(|index, x, y| format!("G{index} {x:.3} {y:.3}")),
        rows(|index, x, y| format!("pt_{index},{x:.3},{y:.3}")),
        rows(|index, x, y| format!("2024-01-05T10:{index:02}:00.5,{x:.3},{y:.3}")),
        rows(|_, x, y| format!("POINT {x:.3} {y:.3}")),
        rows(|_, x, y| format!("Y= {y:.3} X= {x:.3}")),
    ] {
        assert_eq!(points(&contents(&text)), points(&contents(plain())), "{text}");
    }
}

#[test]
fn a_change_of_keyword_is_named() {
    let sides = rows(|index, x, y| format!("{},{x},{y}", if index < 7 { "upper" } else { "lower" }));
    assert_refused(&sides, 8, "changes from \"upper\" to \"lower\"");
    assert_eq!(shape(&read_with(&sides, &columns("curve,x,y"))), [("upper", 7), ("lower", 5)]);
    assert_eq!(shape(&read_with(&sides, &columns("_,x,y"))), [("", 12)]);
    assert_noted(&contents(format!("side,x,y\n{sides}")), "line 9: column 1 changes");
    assert_refused(rows(|_, x, y| format!("P {x} {y} 0\nN 0 0 1")), 2, "changes from");
}

#[test]
fn a_column_that_numbers_rows_or_curves_is_no_x() {
    let numbers: [fn(i32) -> i32; 8] = [
        |n| n,
        |n| n + 101,
        |n| 10 * n + 10,
        |n| 12 - n,
        |n| n + n / 5,
        |n| n / 6,
        |n| n % 6,
        |n| n * 7 % 12,
    ];
    for number in numbers {
        let text = rows(|index, x, y| format!("{},{x:.3},{y:.3}", number(index)));
        assert_refused(&text, 1, "counts the rows");
        assert_eq!(points(&read_with(&text, &columns("_,x,y"))), points(&contents(plain())));
        assert_eq!(contents(format!("x,y,z\n{text}")).traces[0].dimension, 3);
    }
    assert_refused(rows(|index, x, y| format!("{}\t{x:.0}\t{y:.0}", 5 * index)), 1, "counts the rows");
    assert_refused(rows(|index, x, y| format!("{index}.000 {x} {y}")), 1, "counts the rows");
    assert_noted(&contents(rows(|index, x, y| format!("{x} {y} {}", index / 6))), "last column");
    assert_eq!(shape(&contents("0 0 1.5\n10 0 1.5\n10 5 1.5\n20 5 1.5\n20 9 1.5")), [("", 5)]);
    let named = rows(|index, x, y| format!("{},{x:.3},{y:.3}", 100 + 5 * index));
    assert_eq!(points(&contents(format!("Point ID,a,b\n{named}"))), points(&contents(plain())));
    for x in [|_| "5".to_owned(), |index| format!("{index}0.000")] as [fn(i32) -> String; 2] {
        assert_eq!(contents(rows(|index, y, z| format!("{} {y} {z}", x(index)))).traces[0].dimension, 3);
    }
}

#[test]
fn count_rows_and_indices_are_no_points() {
    let (flat, deep) = (plain(), rows(|_, x, y| format!("{x},{y},1.5")));
    assert_eq!(shape(&contents(format!("12,1\n{flat}12,0\n{flat}"))), [("", 12), ("", 12)]);
    assert_eq!(shape(&contents(format!("Rib\n1,12\n{flat}"))), [("Rib", 12)]);
    assert_refused(format!("11,1\n{flat}12,1\n{flat}"), 1, "may count");
    assert_refused(format!("12,2,3\n{deep}{deep}"), 1, "may count");
    assert_refused(format!("12, 2, 3,\nRibOne,\n{deep}RibTwo,\n{deep}"), 1, "put # before it");
    assert_refused(format!("12,1\n{deep}12,1\n{deep}"), 1, "holds counts");
    assert_refused(format!("{deep}Faces\n0,1,2\n2,5,11\n"), 14, "indices");
    // A circle whose radius is its count of steps.
    let angle = |step| f64::from(step) * std::f64::consts::TAU / 20.0;
    let circle: String =
        (0..=20).map(|step| format!("{} {}\n", 20.0 * angle(step).cos(), 20.0 * angle(step).sin())).collect();
    assert_eq!(shape(&contents(circle)), [("", 21)]);
}

#[test]
fn comments_head_curves_but_markers_name_none() {
    let open = plain();
    let profiles = format!("# Profile 1\n{open}# Profile 2\n{open}");
    assert_eq!(shape(&contents(&profiles)), [("Profile 1", 12), ("Profile 2", 12)]);
    assert_eq!(
        shape(&read_with(&profiles, &Hints { ignore_blank_lines: true, ..hints() })),
        [("Profile 1", 24)]
    );
    let ring = |z| format!("1 0 {z}\n0 1.5 {z}\n-1 0 {z}\n0 -1.5 {z}\n1 0 {z}\n");
    assert_eq!(shape(&contents(format!("# root\n{}# tip\n{}", ring(0), ring(1)))), [("root", 5), ("tip", 5)]);
    let remarked = rows(
        |index, x, y| if index % 4 == 0 { format!("# row {index}\n{x} {y}") } else { format!("{x} {y}") },
    );
    assert_eq!(shape(&contents(remarked)), [("row 0", 12)]);
    let loft =
        format!("StartLoft,\nStartCurve,\n{open}EndCurve,\nStartCurve,\n{open}EndCurve,\nEndLoft,\nEnd,");
    assert_eq!(shape(&contents(loft)), [("", 12), ("", 12)]);
    assert_eq!(shape(&contents(format!("End cap\n{open}"))), [("End cap", 12)]);
}

#[test]
fn units_are_spelt_out_and_must_agree() {
    for (top, unit) in [
        ("X (meters),Y (meters)", Unit::Metre),
        ("x [Millimetres],y [Millimetres]", Unit::Millimetre),
        ("x in feet,y in feet", Unit::Foot),
        ("x_microns,y", Unit::Micrometre),
        ("x,y\ninches,inches", Unit::Inch),
        ("# Units: in", Unit::Inch),
        ("All dimensions in metres\nx,y", Unit::Metre),
        ("Rib 4 (inches)", Unit::Inch),
        ("# units in chords", Unit::Unspecified),
        ("x [deg],y [mm]", Unit::Unspecified),
    ] {
        assert_eq!(contents(format!("{top}\n{}", plain())).unit, unit, "{top}");
    }
    assert_eq!(contents(rows(|_, x, y| format!("{x} cm {y} cm"))).unit, Unit::Centimetre);
    assert_noted(&contents(format!("x [km],y [km]\n{}", plain())), "unit is km");
    assert_refused(format!("x [m],y [mm]\n{}", plain()), 1, "units differ, m and mm");
    assert_refused(format!("x (km),y (metres)\n{}", plain()), 1, "units differ");
    assert_refused(format!("x,y\nm,mm\n{}", plain()), 2, "units differ");
    assert_refused(format!("x [m],y [m]\n{0}x [mm],y [mm]\n{0}", plain()), 14, "units differ");
    assert_refused(rows(|_, x, y| format!("{x} m {y} mm")), 1, "units differ");
}
