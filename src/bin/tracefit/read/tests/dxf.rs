//! Drawings against their shapes in closed form. `bindings/readback` compares with ezdxf's reading.

use super::support::*;
use crate::read::read;
use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};
use tracefit::Unit;

/// Sections are given as codes and values parted by spaces.
fn file(sections: &[(&str, &str)]) -> String {
    let section = |(name, groups): &(&str, &str)| format!("0 SECTION 2 {name} {groups} 0 ENDSEC ");
    let text = sections.iter().map(section).collect::<String>() + "0 EOF";
    text.split_whitespace().map(|word| format!("{word:>3}\r\n")).collect()
}

fn drawing(entities: &str) -> String {
    file(&[("ENTITIES", entities)])
}

fn line([x, y]: [f64; 2], [to_x, to_y]: [f64; 2]) -> String {
    format!("0 LINE 10 {x} 20 {y} 11 {to_x} 21 {to_y} ")
}

#[test]
fn each_entity_draws_its_curve() {
    type Truth = fn(f64) -> [f64; 3];
    let quarter: Truth = |t| [1.0 + 5.0 * (t * PI / 2.0).cos(), 2.0 + 5.0 * (t * PI / 2.0).sin(), 0.0];
    let (bulge, weight) = ((PI / 8.0).tan(), FRAC_1_SQRT_2);
    let cases: [(&str, Truth); 10] = [
        ("0 ARC 10 1 20 2 40 5 50 360 51 90", quarter),
        (&format!("0 LWPOLYLINE 90 2 10 6 20 2 42 {bulge} 10 1 20 7"), quarter),
        (
            &format!(
                "0 POLYLINE 0 VERTEX 10 6 20 2 42 {bulge} 0 VERTEX 10 9 20 9 70 16 0 VERTEX 10 1 20 7 0 SEQEND"
            ),
            quarter,
        ),
        (
            &format!(
                "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 {weight} 41 1 10 6 20 2 10 6 20 7 10 1 20 7"
            ),
            quarter,
        ),
        // Upside down, x runs the other way.
        (&format!("0 LWPOLYLINE 10 -6 20 2 42 -{bulge} 10 -1 20 7 230 -1"), quarter),
        ("0 ARC 10 1 20 2 30 3 40 5 50 0 51 90 210 0 220 0 230 -1", |t| {
            [-1.0 - 5.0 * (t * PI / 2.0).cos(), 2.0 + 5.0 * (t * PI / 2.0).sin(), -3.0]
        }),
        ("0 CIRCLE 10 0 20 0 30 2 40 5 210 1 220 0 230 0", |t| {
            [2.0, 5.0 * (t * TAU).cos(), 5.0 * (t * TAU).sin()]
        }),
        ("0 ELLIPSE 10 1 20 0 11 0 21 4 40 0.5 41 0 42 6.2832", |t| {
            [1.0 - 2.0 * (t * TAU).sin(), 4.0 * (t * TAU).cos(), 0.0]
        }),
        ("0 LWPOLYLINE 70 1 38 4 10 3 20 0 42 1 10 -3 20 0 42 1", |t| {
            [3.0 * (t * TAU).cos(), 3.0 * (t * TAU).sin(), 4.0]
        }),
        // Unclamped, on the parabola that these points' blossom gives.
        (
            "0 SPLINE 71 2 40 -2 40 -1 40 0 40 1 40 2 40 3 40 4 10 -0.5 20 0 10 0.5 20 0 10 1.5 20 2 10 2.5 20 6",
            |t| [2.0 * t, 4.0 * t * t, 0.0],
        ),
    ];
    for (entity, truth) in cases {
        assert_follows(&contents(drawing(entity)).traces[0], truth);
    }
}

#[test]
fn pieces_are_chained_in_any_order_and_direction() {
    let [a, b, c, d] = [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 3.0]];
    let open = contents(drawing(&[line(b, c), line(d, c), line(b, a)].concat()));
    assert_eq!((points(&open), open.traces[0].closed), (vec![[a, b, c, d].map(Vec::from).to_vec()], false));
    let square = [line(b, c), line(a, d), line(a, b), line([0.001, 3.0], c)].concat();
    let closed = &contents(drawing(&square)).traces[0];
    assert!(closed.closed && closed.samples.len() == 5 && closed.deviation >= 0.001);
    assert_eq!(contents(drawing(&[line(a, b), line([4.0, TOLERANCE], c)].concat())).traces.len(), 2);
    assert_eq!(contents(drawing(&[line(a, b), line(b, c), line(b, d)].concat())).traces.len(), 3);
    let layered = contents(drawing(&format!("{} 8 cut {} 8 mark", line(a, b), line(b, c))));
    assert_eq!(shape(&layered), [("cut", 2), ("mark", 2)]);
    // Each far shorter than the tolerance.
    let fine: String =
        (0..50).map(|n| line([f64::from(n) * 1e-4, 0.0], [f64::from(n + 1) * 1e-4, 0.0])).collect();
    assert_eq!(shape(&contents(drawing(&fine))), [("", 51)]);
}

#[test]
fn blocks_are_placed_and_the_rest_is_named() {
    let block = format!("0 BLOCK 2 Tick 10 1 20 1 {} 0 ENDBLK", line([1.0, 1.0], [2.0, 1.0]));
    let entities =
        "0 INSERT 2 TICK 8 cut 10 10 20 0 41 3 50 90 70 2 44 7 0 TEXT 10 0 20 0 0 CIRCLE 67 1 10 0 20 0 40 1";
    let found = contents(file(&[("HEADER", "9 $INSUNITS 70 1"), ("BLOCKS", &block), ("ENTITIES", entities)]));
    assert_eq!((shape(&found), found.unit), (vec![("cut", 2); 2], Unit::Inch));
    assert_follows(&found.traces[1], |t| [10.0, 7.0 + 3.0 * t, 0.0]);
    assert_noted(&found, "\"TEXT\" is passed over");
    assert_noted(&found, "paper space");
}

#[test]
fn damage_is_named_by_its_line() {
    assert_refused(drawing("0 LINE 10 1,5 20 0 11 2 21 2"), 8, "not a finite number");
    assert_refused(drawing("0 LINE 10 1 20 0 11 2"), 6, "no group 21");
    assert_refused(drawing("0 LINE 10 1.5 0.5 20 0"), 9, "group code");
    assert_refused(drawing("0 LWPOLYLINE 90 3 10 0 20 0 10 1 20 1"), 6, "2 vertices");
    assert_refused(drawing("0 SPLINE 71 3 11 0 21 0 11 1 21 1"), 6, "fit points");
    assert_refused(drawing("0 SPLINE 71 1 40 0 40 1 10 0 20 0 10 1 20 1"), 6, "2 knots");
    assert_refused(drawing("0 INSERT 2 gone 10 0 20 0"), 6, "lacks");
    assert_refused("0\nSECTION\n2\nENTITIES\n0\nLINE\n10\n1", 8, "cut short");
    let insert = "0 INSERT 2 a 10 0 20 0";
    let endless =
        file(&[("BLOCKS", &format!("0 BLOCK 2 a 10 0 20 0 {insert} 0 ENDBLK")), ("ENTITIES", insert)]);
    assert_refused(endless, 14, "hold itself");
    assert!(read(drawing("0 TEXT 1 hello").as_bytes(), &hints()).unwrap_err().contains("no line, arc"));
}
