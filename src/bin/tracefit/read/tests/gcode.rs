//! Programs against their paths in closed form. `bindings/readback` compares with LinuxCNC's own reading.

use super::support::*;
use crate::read::{Hints, Mark, read};
use std::f64::consts::{PI, TAU};
use tracefit::Unit;

#[test]
fn dialects_give_the_same_corner() {
    for text in [
        "G21\nG0 X1 Y2\nG1 X3 F300\nY-4.5\nM2",
        "%\nO1001 (A (SMALL) PART)\nN10 G90 G54 G00 X1. Y2. S900 M3\nN20 G01 X+3.\n/N30 Y-4.5 M8\nG4 X2.\nM30\n%",
        "g0x1y2;start\r\ng91g1x2\r\ny-6.5",
        "M92 X80 Y80\nM117 Go (now\nG28 X Y\nG1 X1 Y2\nG92 E0\nN7 G1 X3 E.1*33\nG1 X3 Y-4.5 E.2\nG1 X9 Y9",
        "G0 X1 Y2\nG1 X3\nG92 X0 Y0\nG1 X0 Y-6.5",
        "G1 F100\nX9 Y2\nG92 X1\nX3\nG92.1\nX11 Y-4.5",
        "G1 X 1 Y 2\nG1 X3 Y2\nG1 X3 Y2\nG1 X3 Y-4.5\nM2\nG1 X7",
    ] {
        assert_eq!(points(&contents(text)), [[[1.0, 2.0], [3.0, 2.0], [3.0, -4.5]]], "{text}");
    }
}

#[test]
fn a_rapid_move_ends_a_curve() {
    let text =
        "G0 X0 Y0 Z1\nG1 Z-1\nX5\nG0 Z1\nX7\nG81 Z-3 R1\nX8\nG80\nG0 Z1\nG1 Z-1\nG0 Z1\nY2\nG1 Z-1\nY6";
    let found = contents(text);
    assert_eq!(shape(&found), [("", 3), ("", 2), ("", 3)]);
    assert_eq!(points(&found)[2], [[8.0, 2.0, 1.0], [8.0, 2.0, -1.0], [8.0, 6.0, -1.0]]);
    assert!(found.traces[0].polyline);
    assert_noted(&found, "line 6 and 1 more: a drilling cycle");
    assert_eq!(
        points(&read_with(text, &columns("x,y"))),
        [[[0.0, 0.0], [0.0, 0.0], [5.0, 0.0]], [[8.0, 2.0], [8.0, 2.0], [8.0, 6.0]]]
    );
}

#[test]
fn the_unit_is_that_of_the_first_cut() {
    let found = contents("G21 G0 X25.4 Y0\nG20\nG1 X2\nG21 Y50.8");
    assert_eq!(found.unit, Unit::Inch);
    assert_follows(&found.traces[0], |t| [1.0 + (2.0 * t).min(1.0), (4.0 * t - 2.0).max(0.0), 0.0]);
    assert_eq!(contents("G70 G0 X0\nG1 X1").unit, Unit::Inch);
    assert_eq!(contents("G0 X0\nG1 X1").unit, Unit::Unspecified);
}

#[test]
fn arcs_in_every_plane_and_spelling() {
    type Truth = fn(f64) -> [f64; 3];
    let quarter: Truth = |t| [1.0 + 5.0 * (t * PI / 2.0).cos(), 2.0 + 5.0 * (t * PI / 2.0).sin(), 0.0];
    let the_rest: Truth = |t| [1.0 + 5.0 * (t * PI * 1.5).cos(), 2.0 - 5.0 * (t * PI * 1.5).sin(), 0.0];
    let cases: [(&str, Truth); 11] = [
        ("G3 X1 Y7 I-5", quarter),
        ("G3 X1 Y7 R5", quarter),
        ("G90.1 G3 X1 Y7 I1 J2", quarter),
        ("G91 G3 X-5 Y5 I-5 J0", quarter),
        ("G2 X1 Y7 I-5", the_rest),
        ("G2 X1 Y7 R-5", the_rest),
        ("G3 I-5 Z4 P2", |t| [1.0 + 5.0 * (2.0 * TAU * t).cos(), 2.0 + 5.0 * (2.0 * TAU * t).sin(), 4.0 * t]),
        // Anticlockwise is from Z to X, and from Y to Z.
        ("G18 G3 X1 Z-5 I-5", |t| [1.0 + 5.0 * (t * PI / 2.0).cos(), 2.0, -5.0 * (t * PI / 2.0).sin()]),
        ("G19 G3 Y-3 Z5 J-5", |t| [6.0, -3.0 + 5.0 * (t * PI / 2.0).cos(), 5.0 * (t * PI / 2.0).sin()]),
        ("G5 I1 J0 P-1 Q-3 X9 Y5", |t| [6.0 + 3.0 * t, 2.0 + 3.0 * t * t * t, 0.0]),
        ("G5.1 I1 J0 X8 Y5", |t| [6.0 + 2.0 * t, 2.0 + 3.0 * t * t, 0.0]),
    ];
    for (line, truth) in cases {
        assert_follows(&contents(format!("G0 X6 Y2 Z0\n{line}")).traces[0], truth);
    }
    assert!(contents("G0 X6 Y2\nG2 I-5").traces[0].closed);
}

#[test]
fn lines_and_arcs_are_smooth_input_with_their_own_corners_but_facets_are_not() {
    // The arc leaves the first line 0.0004 radians off its tangent, and meets the second square on.
    let program = "G0 X0 Y0\nG1 X50\nG3 X55.002 Y5 I0.002 J5\nG1 X70";
    let trace = &contents(program).traces[0];
    let corners: Vec<_> = trace.samples.iter().filter(|sample| sample.mark != Mark::Plain).collect();
    assert!(!trace.polyline && corners.len() == 1 && corners[0].point == [55.002, 5.0, 0.0]);
    assert_eq!(corners[0].mark, Mark::Corner(Some(Box::new([1.0, 0.0, 0.0]))));
    assert!((corners[0].tangent.unwrap()[1] - 1.0).abs() < 1e-12);
    let facets: String = (1..9)
        .map(|step| format!("\nX{} Y{}", 70.0 + 0.3 * f64::from(step), 5.0 + 0.01 * f64::from(step * step)))
        .collect();
    assert!(contents(program.to_owned() + &facets).traces[0].polyline);
    assert!(read_with(program, &Hints { wants_polylines: true, ..hints() }).traces[0].polyline);
}

#[test]
fn what_could_change_the_path_is_refused() {
    for (line, cause) in [
        ("G1 X1,5 Y2", "not a G-code word"),
        ("G1 X1e-05 Y2", "exponent"),
        ("G1 X1 000.5", "not a G-code word"),
        ("G1 X1 X2", "two X"),
        ("G1 X#1", "parameter"),
        ("o100 sub", "subroutine"),
        ("#1=5", "parameter"),
        ("M98 P100", "subprogram"),
        ("G68 X0 Y0 R30", "G68 is not read"),
        ("G10 L2 P1 X5", "G10 is not read"),
        ("G71 P10 Q20", "G71 is not read"),
        ("G55", "work offset"),
        ("G1 U2", "U, V and W"),
        ("G1 X4 I1", "G2 or G3"),
        ("G2 X9 Y0 I1", "from its centre"),
        ("G2 X9 Y0 R1", "no one arc"),
        ("G2 X9 Y0 K4", "either R"),
        ("G1 X2 (open", "not closed"),
    ] {
        assert_refused(format!("G0 X0 Y0\nG1 X1\n{line}\nG1 X5"), 3, cause);
    }
    let error = read(b"G0 X0 Y0\nG2 I1000", &Hints { max_drawn_points: 1000, ..hints() }).unwrap_err();
    assert!(error.starts_with("line 2: the drawing needs more than 1000 points"));
}
