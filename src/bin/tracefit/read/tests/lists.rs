//! Brackets, JSON, GeoJSON and OBJ.

use super::support::*;
use crate::read::{Decimal, Hints, read};
use tracefit::Unit;

#[test]
fn geojson_lines_and_rings() {
    let found = contents(
        r#"{"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"NAME": "river"}, "geometry": {"type": "MultiLineString", "coordinates": [[[0, 1], [2, 3]], [[4, 5, 6], [7, 8, 9]]]}},
        {"type": "Feature", "properties": null, "geometry": {"type": "Point", "coordinates": [0, 0]}},
        {"type": "Feature", "id": 7, "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [0, 1], [0, 0]]]}}]}"#,
    );
    assert_eq!(shape(&found), [("river", 2), ("river", 2), ("7", 4)]);
    assert_eq!(points(&found)[1], [[4.0, 5.0, 6.0], [7.0, 8.0, 9.0]]);
    assert!(found.traces[0].polyline && found.traces[2].closed && !found.traces[0].closed);
    assert_eq!(found.notes[0], "geometries passed over as points or empty: 1");

    let line = r#"{"type": "LineString", "coordinates": [[0, 1], [2, 3]]}"#;
    assert_eq!(contents(format!("{line}\n{line}")).traces.len(), 2);
    assert_refused(format!("{line}\n{}", line.replace('3', "null")), 2, "position 1");
    assert_refused(
        format!("{{\"type\": \"Feature\",\n\"geometry\": {}}}", line.replace('3', "3, 4")),
        2,
        "dimension",
    );
    assert_refused(&line[..40], 1, "EOF");
    assert_refused(format!("{{\"coordinates\": {}", "[".repeat(200)), 1, "recursion limit");
}

#[test]
fn columns_choose_among_a_geojson_position_s_values() {
    let hike = r#"{"type": "LineString", "coordinates": [[8, 47, 400.5], [8.1, 47.2, 402]]}"#;
    assert_noted(&contents(hike), "--columns x,y");
    let flat = read_with(hike, &columns("x,y,_"));
    assert_eq!((points(&flat), flat.notes), (vec![vec![vec![8.0, 47.0], vec![8.1, 47.2]]], vec![]));
    assert_eq!(points(&read_with(hike, &columns("_,x,y"))), [[[47.0, 400.5], [47.2, 402.0]]]);
    assert_noted(
        &read_with(hike, &Hints { decimal: Some(Decimal::Comma), ..hints() }),
        "--decimal has no effect",
    );
}

#[test]
fn lists_in_any_language_give_the_same_points() {
    for text in [
        "(0, 1.5)\n(1.25, 2)\n(2.5, -1)",
        "Rib\n{0, 1.5},\n{1.25, 2},\n{2.5, -1}",
        "(0; 1,5)\n(1,25; 2)\n(2,5; -1)",
        "[[0, 1.5], [1.25, 2], [2.5, -1e0]]",
        "[\r\n  [\r\n    0,\r\n    1.5\r\n  ],\r\n  [1.25, 2], [2.5, -1],\r\n]",
        "[[ 0.    1.5 ]\n [ 1.25  2.  ]\n [ 2.5  -1.  ]]",
        "# a rib\npoints = np.array([(0, 1.5), # nose\n (1.25, 2), (2.5, -1)])",
        "{{0, 1.5}, {1.25, 2}, {2.5, -1}};",
        "(0,1.5) (1.25,2) (2.5,-1)",
        r#"[{"y": 1.5, "x": 0}, {"x": 1.25, "y": 2}, {"x": 2.5, "y": -1}]"#,
        "{\"X\": 0, \"Y\": 1.5}\n{\"X\": 1.25, \"Y\": 2}\n{\"X\": 2.5, \"Y\": -1}",
        r#"{"x": [0, 1.25, 2.5], "y": [1.5, 2, -1]}"#,
        r#"{"version": 2, "origin": {"x": 9, "y": 9}, "points": [[0, 1.5], [1.25, 2], [2.5, -1]]}"#,
    ] {
        assert_eq!(points(&contents(text)), [[[0.0, 1.5], [1.25, 2.0], [2.5, -1.0]]], "{text}");
    }
    assert_eq!(shape(&contents("[[[0, 0], [1, 1]],\n[[2, 2], [3, 3], [4, 4]]]")), [("", 2), ("", 3)]);
    let named = contents(r#"{"units": "inches", "ribs": [{"name": "a", "points": [[0, 0], [1, 1]]}]}"#);
    assert_eq!((shape(&named), named.unit), (vec![("a", 2)], Unit::Inch));
    let wide = read_with("[[1, 2, 3, 4], [5, 6, 7, 8]]", &columns("y,x,tx,ty"));
    assert_eq!(
        (wide.traces[0].samples[1].point, wide.traces[0].samples[1].tangent),
        ([6.0, 5.0, 0.0], Some([7.0, 8.0, 0.0]))
    );
}

#[test]
fn doubtful_lists_are_refused() {
    assert_refused("[[0, 1],\n[2, 3, 4]]", 2, "3 values");
    assert_refused("[[0, 1],\n[2, null]]", 2, "\"null\" is not");
    assert_refused("[[NaN, 1],\n[2, 3]]", 1, "\"NaN\" is not");
    assert_refused("[[0 1]\n ...\n [2 3]]", 2, "\"...\" is not");
    assert_refused("[[0, 1],\n[2, 3]", 2, "ends before");
    assert_refused("[[0, 1],\n[2, 3)]", 2, "\")\" is not");
    assert_refused("[[0, 1], [2, 3], 4]", 1, "mixes");
    assert_refused("[[0,5 1,5], [2,5 3,5]]", 1, "comma");
    assert_refused("[[0, 1, 2, 3], [4, 5, 6, 7]]", 1, "--columns");
    assert_refused("(0, 1) (1, 0)\n(2, 3) (1, 0)", 2, "several points");
    assert_refused("[".repeat(99) + "1", 1, "nested");
    assert_refused(
        format!("[{}]", rows(|index, x, y| format!("[{index}, {x}, {y}],"))),
        1,
        "counts the rows",
    );
    for (text, cause) in [
        (r#"{"points": [[0, 1], [2, 3]], "normals": [[0, 1], [0, 1]]}"#, "could both be"),
        (r#"{"x": [0, 1, 2], "y": [0, 1]}"#, "one length"),
        (r#"[{"x": 0, "y": 1}, {"x": 2}]"#, "point 1 has \"null\""),
        (r#"{"x_m": [0, 1], "y_mm": [0, 1]}"#, "units differ"),
    ] {
        assert!(read(text.as_bytes(), &hints()).unwrap_err().contains(cause), "{text}");
    }
}

#[test]
fn obj_gives_its_lines_or_else_its_vertices() {
    let vertices = "# part\nv 0 0 1\nv 1 0 1\nvn 0 0 1\nv 1 1 1\nv 0 1 2\n";
    let [a, b, c, d] = [[0.0, 0.0, 1.0], [1.0, 0.0, 1.0], [1.0, 1.0, 1.0], [0.0, 1.0, 2.0]];
    assert_eq!(points(&contents(vertices)), [[a, b, c, d]]);
    assert_eq!(points(&contents(format!("{vertices}l 4/1 1/2 -3"))), [[d, a, b]]);
    assert_eq!(points(&contents(format!("{vertices}l 2 3\nl 4 3\nl 1 2"))), [[a, b, c, d]]);
    assert_refused(format!("{vertices}l 1 5"), 7, "no vertex");
    assert_refused(format!("{vertices}curv 0 1 1 2 3 4"), 7, "\"curv\" is not read");
    assert!(read(format!("{vertices}f 1 2 3").as_bytes(), &hints()).unwrap_err().contains("no line"));
}
