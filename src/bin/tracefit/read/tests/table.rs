//! Small tables as people save them, each with its right reading.

use super::support::*;
use crate::read::sample::Sample;
use crate::read::{Decimal, Hints, Mark};
use tracefit::Unit;

const ARC: [[f64; 2]; 4] = [[0.0, 1.5], [1.25, 2.0], [2.5, -0.25], [3.0, -1.0]];

#[test]
fn ordinary_spellings_give_the_same_points() {
    for text in [
        "0,1.5\n1.25,2\n2.5,-0.25\n3,-1\n",
        "0, 1.5,\r1.25, 2,\r2.5, -.25,\r3., -1,\r,,\r",
        "0 1.5\r\r\n  1.25   2\r\r\n2.5\t-0.25\r\r\n+3 -1\r\n\u{1a}",
        "\u{feff}\"X\";\"Y\"\r\n0;1,5\r\n1,25;2\r\n2,5;-0,25\r\n3;-1",
        "0 1,5\n1,25 2\n2,5 -0,25\n3 -1",
        "0\t1,5\t\t\n1,25\t2\t\n2,5\t\u{2212}0,25\n3\t-1",
        "0\t\t1.5\n1.25\t2\n2.5\t\t-0.25\n3\t\t-1",
        "\"0\",\"1,5\"\n\"1,25\", \"2\"\n\"2,5\",\"-0,25\"\n\"3\",\"-1\"",
        "0.0D+00 0.15d1\n125.0E-2 2.0Q0\n2.5 -0.25\n0.3D1 -1.0D0",
        "sep=;\nMy 5\" part;;\n;;\nx;y\n-;-\n0;1.5\n1.25;2\n2.5;-0.25\n3;-1\n",
        "# x y\n0 1.5 # nose\n! a remark\n1.25 2 top 1\n%9 9\n2.5 -0.25\n3 -1\n\nDrawn in 1998.\nArea: 7,83\n1. Not to scale",
        "# y, x\n1.5 0\n2 1.25\n-0.25 2.5\n-1 3",
        "Scale,1.0\nNote,Y,X,theta\n\"a, b\",1.5,0,9\n,2,1.25,9\nc,-0.25,2.5,\nd,-1,3",
        ",r,h\n0,0,1.5\n1,1.25,2\n2,2.5,-0.25\n3,3,-1",
        "P1 0 1.5\nP2 1.25 2\nP3 2.5 -0.25\nP4 3 -1",
        "| x | y |\n|---|---|\n| 0 | 1.5 |\n| 1.25 | 2 |\n| 2.5 | -0.25 |\n| 3 | -1 |",
        "x,y\n0,1.5\n\n1.25,2\n2.5,-0.25\n3,-1",
        "0,1.5\n\n1.25,2\n\n2.5,-0.25\n\n3,-1\n\n",
        "4\nmade by a scanner\n0 1.5\n1.25 2\n2.5 -0.25\n3 -1\nEND",
        "NACA 2412\n0 1.5\n1.25 2\n2.5 -0.25\n3 -1",
        "NACA 63 215\n0 1.5\n1.25 2\n2.5 -0.25\n3 -1",
        "737 root\n0 1.5\n1.25 2\n2.5 -0.25\n3 -1",
        "12% JOUKOWSKI, x and y in chords\n0 1.5\n1.25 2\n2.5 -0.25\n3 -1",
        "Wing\n0 1.5\n1.25 2\n2.5 -0.25\n3 -1\n25/09/2007\n\n(15%)\ncm0 -0.013\nfixed 1.0004 -> 1.0",
        "Scale,1.0\n\n0,1.5\n1.25,2\n2.5,-0.25\n3,-1",
        "Y coord  X coord\n1.5 0\n; a remark\n2 1.25\n-0.25 2.5\n-1 3",
        "63-215\n0 1.5\n1.25 2\n2.5 -0.25\n3 -1",
        "2412\n0 1.5\n1.25 2\n2.5 -0.25\n3 -1",
        "Wing\n-2.0 3.0 -2.5 3.5\n0 1.5\n1.25 2\n2.5 -0.25\n3 -1",
    ] {
        assert_eq!(points(&contents(text)), [ARC], "{text}");
    }
}

#[test]
fn encodings_change_nothing() {
    let text = "Flügel\r\n0\t1.5\r\n1.25\t2\r\n2.5\t-0.25\r\n3\t-1\r\n";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{feff}{text}");
    let legacy = encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    for bytes in [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        legacy,
    ] {
        let found = contents(bytes);
        assert_eq!(points(&found), [ARC]);
        assert_eq!(found.traces[0].name, "Flügel");
    }
    let chosen = Hints { encoding: Some(encoding_rs::WINDOWS_1251), ..hints() };
    assert_eq!(read_with(b"\xea\xf0\xfb\xeb\xee\n0 1\n2 3", &chosen).traces[0].name, "крыло");
}

#[test]
fn a_damaged_row_is_named_wherever_it_stands() {
    let cells = [
        "nan",
        "-inf",
        "1e999",
        "n/a",
        "",
        "#N/A",
        "#DIV/0!",
        "#####",
        "......",
        "(0.5)",
        "1.2.3",
        "O.5",
        "0.5-",
        "about 0.5",
        "５",
    ];
    for separator in [",", ";", "\t", " "] {
        for (row, column, cell) in
            (0..4).flat_map(|row| (0..2).flat_map(move |column| cells.map(|cell| (row, column, cell))))
        {
            let mut rows = ARC.map(|point| point.map(|value| format!("{value:.2}")));
            rows[row][column] = cell.to_owned();
            let body = rows.map(|row| row.join(separator)).join("\n");
            assert_refused(format!("x{separator}y\n{body}"), row + 2, "");
            assert_refused(format!("Wing\n{body}"), row + 2, "");
        }
    }
}

#[test]
fn ambiguous_or_broken_tables_say_where_and_why() {
    assert_refused("0 1.5\n1 2.5 7\n2 3.5\n3 4.5", 2, "column 3");
    assert_refused("0 1 2\n1 2 3\n2 3\n3 4 5", 3, "z (column 3) is missing");
    assert_refused("x,y\n0.5,1\n1,5,2\n2.5,3", 3, "column 3");
    assert_refused("x,y\n0,5,1,5\n1,5,2,5", 1, "names 2 columns");
    assert_refused("x,y,z\n0.5,1\n1.5,2", 2, "z (column 3) is missing");
    assert_refused("0,1.5\n1 2.5\n2,3.5\n3,4.5", 2, "not a finite number");
    assert_refused("0 1.5\n1 2.5\n- -\n2 3.5\n3 4.5", 3, "not a finite number");
    assert_refused("0 1.5\n1 2.5\nabc 3\n2 3.5\n3 4.5", 3, "not a finite number");
    assert_refused("-7\n0 1.5\n1 2.5", 1, "y (column 2) is missing");
    assert_refused("0 1.5\n1 2.5\n7", 3, "y (column 2) is missing");
    assert_refused("x,y\n0,1.5\n1,2.5\nTotal,4.0", 4, "not a finite number");
    assert_refused("P1 0 1.5\nP2 1 2.5\nP3 n/a 3", 3, "not a finite number");
    assert_refused("0 1.5\n\n1 2.5\n\nabc 3.5\n\n3 4.5\n\n4 5.5", 5, "not a finite number");
    assert_refused("0;1,5\n1;2,5\n01/02/2024;3", 3, "not a finite number");
    assert_refused("1 2 3 4\n5 6 7 8", 1, "--columns");
    assert_refused("time,a,b\n0.1,2,3\n0.2,3,4", 1, "--columns");
    assert_refused("x,yu,yl\n0.1,2,3\n0.2,3,4", 1, "--columns");
    assert_refused(
        (1..=9).map(|row| format!("{row} 0.{row} 0.5\n")).collect::<String>(),
        1,
        "counts the rows",
    );
    assert_refused("0,1\n10.5,11.5\n11.5,12.5", 1, "number the columns");
    assert!(contents("2412 5\n0.5 1.5\n1.5 2.5").notes[0].starts_with("line 1 is read as a point"));
    assert_refused("x,y,x\n1,2,3\n4,5,6", 1, "both x");
    assert_refused("x,y,tx\n1,2,3\n4,5,6", 1, "no column is ty");
    assert_refused("x,y\n1,2\n4,5\ny,x\n7,8\n9,9", 4, "columns differ");
    assert_refused("x,y,note\n1,2,\"two\nlines\"\n4,5,", 2, "quoted cell");
    assert_refused("0 0.5\n1 0.5\n\n90 90.5\n\n5 0.5\n6 0.5", 4, "alone");
    assert_refused("x,y\n", 1, "no other line");
    assert_refused("0 1\n2 3\n\0\0", 3, "NUL");
    assert_refused(format!("0 1\n{}", "1 ".repeat(40_000)), 2, "longer than");
}

#[test]
fn thousands_marks_need_the_decimal_mark_named() {
    let with = |text, decimal| points(&read_with(text, &Hints { decimal: Some(decimal), ..hints() }));
    let doubtful = "1,250\t3\n2,500\t4";
    assert_refused(doubtful, 1, "--decimal");
    assert_eq!(with(doubtful, Decimal::Comma), [[[1.25, 3.0], [2.5, 4.0]]]);
    assert_eq!(with(doubtful, Decimal::Point), [[[1250.0, 3.0], [2500.0, 4.0]]]);
    let grouped = "999,5;1\n1.000,5;2\n998;3";
    assert_refused(grouped, 2, "--decimal");
    assert_eq!(with(grouped, Decimal::Comma), [[[999.5, 1.0], [1000.5, 2.0], [998.0, 3.0]]]);
    assert_refused("0,5;1\n1.250;2", 2, "--decimal");
    let spaced = "0,5, 1\n1,5, 2";
    assert_refused(spaced, 1, "--decimal");
    assert_eq!(with(spaced, Decimal::Comma), [[[0.5, 1.0], [1.5, 2.0]]]);
    assert_eq!(with(spaced, Decimal::Point), [[[0.0, 5.0, 1.0], [1.0, 5.0, 2.0]]]);
    assert_eq!(points(&contents("1\u{a0}000,5\t1\n2\u{a0}000,5\t2")), [[[1000.5, 1.0], [2000.5, 2.0]]]);
    assert_eq!(points(&contents("0.5-100 1\n1 2")), [[[0.5e-100, 1.0], [1.0, 2.0]]]);
}

#[test]
fn blank_lines_titles_and_labels_part_curves() {
    let strokes = "\n0,0\n1,1\n\n2,2\n3,3\n4,4\n";
    assert_eq!(shape(&contents(strokes)), [("", 2), ("", 3)]);
    assert!(contents(strokes).notes[0].starts_with("line 4 parts"));
    assert_eq!(shape(&read_with(strokes, &Hints { ignore_blank_lines: true, ..hints() })), [("", 5)]);
    assert_eq!(shape(&contents("Curve 1\n0 0\n1 1\nCurve 2\n2 2\n3 3")), [("Curve 1", 2), ("Curve 2", 2)]);
    assert_eq!(
        shape(&contents("root\nby me\n0 0.5\n1 1\nThin.\n\ntip 2\n0 2\n3 3")),
        [("root", 2), ("tip 2", 2)]
    );
    assert_eq!(shape(&contents("#\n# a\n0 0\n1 1\n\n# b\n0 2\n3 3")), [("a", 2), ("b", 2)]);
    assert_eq!(shape(&contents("x,y\n0,0\n1,1\n\u{feff}x,y\n0,2\n3,3")), [("", 2), ("", 2)]);
    assert_eq!(shape(&contents("curve,x,y\na,0,0\na,1,1\nb,2,2\nb,3,3")), [("a", 2), ("b", 2)]);
    assert_eq!(shape(&contents("2\n0 0\n1 1\n3\n0 2\n3 3\n4 4")), [("", 2), ("", 3)]);
}

#[test]
fn airfoil_layouts() {
    let selig = [[1.0, 0.01], [0.5, 0.1], [0.0, 0.0], [0.0, 0.0], [0.3, -0.1], [0.6, -0.05], [1.0, -0.01]];
    let file =
        |counts, gap| format!("Foil\n{counts}\n{gap}0 0\n.5 .1\n1 .01\n{gap}0 0\n.3 -.1\n.6 -.05\n1 -.01\n");
    for (counts, gap) in [("3. 4.", "\n"), ("4.0 3.0", "\n"), ("3 4", "")] {
        assert_eq!(points(&contents(file(counts, gap))), [selig]);
    }
    assert_refused(file("3. 5.", "\n"), 2, "3 and 4 rows");
    let wing = "Wing\n1 0\n0 0.1\n1 -.1\n999.0 999.0\n1.3 0\n1.1 0.1\n1.3 -.1";
    assert_eq!(shape(&contents(wing)), [("Wing", 3), ("", 3)]);
    // Whole numbers that happen to add up to the rows below are still a point.
    assert_eq!(shape(&contents("2 2\n3 3\n4 5\n5 4\n6 1")), [("", 5)]);
}

#[test]
fn columns_by_name_and_by_flag() {
    let named = contents("v1,u1,TZ,TY,TX,z,y,x,u2,corner,pin\n8,7,6,5,4,3,2,1,9,,1\n0,0,,,,0,0,0,0,1,\n");
    let first = Sample {
        line: 2,
        point: [1.0, 2.0, 3.0],
        tangent: Some([4.0, 5.0, 6.0]),
        channels: [7.0, 8.0, 9.0].into(),
        parameter: None,
        mark: Mark::Pinned,
    };
    let second = Sample { line: 3, channels: [0.0; 3].into(), mark: Mark::Corner(None), ..Sample::default() };
    assert_eq!(named.traces[0].samples, [first, second]);
    assert_eq!(named.channels.iter().map(Vec::len).collect::<Vec<_>>(), [2, 1]);
    let turning = contents("x,y,tx,ty,ox,oy\n0,0,1,0,,\n1,0,1,0,0,1");
    assert_eq!(turning.traces[0].samples[1].mark, Mark::Corner(Some(Box::new([0.0, 1.0, 0.0]))));
    assert_eq!(
        points(&read_with("a b c d\n1 2 3 4\n5 6 7 8", &columns("_,y,x"))),
        [[[3.0, 2.0], [7.0, 6.0]]]
    );
    for header in ["\"Points:1\",\"Points:0\",\"w\"", "Lat,Lon,time", "Position Y,Position X,speed"] {
        assert_eq!(points(&contents(format!("{header}\n1,2,3\n4,5,6"))), [[[2.0, 1.0], [5.0, 4.0]]]);
    }
    assert_eq!(points(&contents("X  R*THETA  R\n1 2 3\n4 5 6")), [[[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]]);
}

#[test]
fn units_come_from_cells_or_headers() {
    for text in
        ["1in 2in 0\n3in 4in 0", "X (in) Y (in)\n1 2\n3 4", "x_in,y_in\n1,2\n3,4", "x;y\n[in];[in]\n1;2\n3;4"]
    {
        let found = contents(text);
        assert_eq!((found.unit, found.traces[0].samples[1].point), (Unit::Inch, [3.0, 4.0, 0.0]), "{text}");
    }
    assert_refused("1mm 2mm\n3in 4in", 2, "unit");
}
