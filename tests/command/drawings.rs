//! From a toolpath or a drawing to a curve that is within the tolerance of the true shape.

use crate::support::{Folder, rebuilt};
use serde_json::Value;
use std::f64::consts::PI;

/// A slot: within 5 of the segment from (0, 0) to (20, 0).
const GCODE: &str = "G20\nG0 X0 Y-5\nG1 X20\nG3 Y5 J5\nG1 X0\nG3 Y-5 R5\nM2\n";
const DXF: &str = "0 SECTION 2 HEADER 9 $INSUNITS 70 1 0 ENDSEC 0 SECTION 2 ENTITIES \
    0 ARC 10 0 20 0 40 5 50 90 51 270 0 LINE 10 0 20 5 11 20 21 5 \
    0 LWPOLYLINE 10 0 20 -5 10 20 20 -5 42 1 10 20 20 5 0 ENDSEC 0 EOF";

#[track_caller]
fn assert_slot(saved: &Value, tolerance: f64) {
    assert_eq!((saved["curves"].as_array().unwrap().len(), &saved["unit"]), (1, &"in".into()));
    let curve = rebuilt(&saved["curves"][0]);
    for point in curve.points_by_parameter(5000).unwrap().control_points().chunks(2) {
        let error = ((point[0] - point[0].clamp(0.0, 20.0)).hypot(point[1]) - 5.0).abs();
        assert!(error <= tolerance, "{point:?} is {error} off");
    }
    assert!((curve.length() - (40.0 + 10.0 * PI)).abs() < 10.0 * tolerance);
    // The polyline of the finest has tens of thousands of points.
    assert!(curve.control_point_count() < 200);
    assert!(saved["curves"][0]["seam"].is_number());
}

#[test]
fn lines_and_arcs_keep_the_tolerance() {
    for text in [GCODE.to_owned(), DXF.replace(' ', "\n")] {
        for tolerance in [1e-1, 1e-2, 1e-4, 1e-7] {
            assert_slot(&Folder::with(&text).json(&format!("fit - -t {tolerance}")), tolerance);
        }
    }
}

#[test]
fn its_own_gcode_and_dxf_are_read_again() {
    let folder = Folder::with(GCODE);
    for name in ["out.ngc", "out.dxf"] {
        folder.succeed(&format!("fit in -t 1e-3 -o {name}"));
        assert_slot(&folder.json(&format!("fit {name} -t 1e-3")), 2e-3);
    }
}
