//! Control over the result, and the choice of the input kind.

use crate::support::{Folder, rebuilt};
use tracefit::Curve;

fn rows(count: u32, row: impl Fn(f64) -> Vec<f64>) -> String {
    let line =
        |step: u32| row(f64::from(step)).iter().map(f64::to_string).collect::<Vec<_>>().join(",") + "\n";
    (0..count).map(line).collect()
}

fn curves(folder: &Folder, arguments: &str) -> Vec<Curve> {
    folder.json(arguments)["curves"].as_array().unwrap().iter().map(rebuilt).collect()
}

#[test]
fn a_column_is_the_parameter_only_on_request() {
    let folder = Folder::with(&format!(
        "t,x,y\n{}",
        rows(50, |step| vec![10.0 + step * step, step, (0.1 * step).sin()])
    ));
    let curve = curves(&folder, "fit in -t 1e-3 --columns t,x,y").remove(0);
    for step in (0..50).map(f64::from) {
        let point = curve.point(10.0 + step * step).unwrap();
        assert!((point[0] - step).hypot(point[1] - (0.1 * step).sin()) <= 1e-3);
    }
    assert_eq!(curves(&folder, "fit in -t 1e-3")[0].domain().0, 0.0);
    folder.write("back", "0,0,0\n2,1,1\n1,2,0\n");
    folder.fail("fit back -t 1e-3 --columns t,x,y", "line 3: sample 2: its parameter is 1.0");
}

#[test]
fn a_budget_needs_no_tolerance() {
    let folder = Folder::with(&rows(100, |step| vec![(0.03 * step).cos(), (0.03 * step).sin()]));
    let curve = curves(&folder, "fit in --control-points 6").remove(0);
    assert!(
        curve.control_point_count() == 6 && (curve.nearest(&[0.0; 2]).unwrap().distance - 1.0).abs() < 1e-3
    );
    assert!(
        folder
            .notes("fit in --control-points 6 --plot p.svg")
            .contains("the closest found with 6 control points")
    );
    folder.fail("fit in", "--tolerance");
}

#[test]
fn sections_share_their_knots() {
    let arc = |radius: f64| rows(60, |step| vec![radius * (0.05 * step).cos(), (0.05 * step).sin()]);
    let folder = Folder::with(&[arc(1.0), arc(3.0)].join("\n"));
    let both = curves(&folder, "fit in -t 1e-4 --shared-knots");
    assert_eq!(both[0].knots(), both[1].knots());
    assert!(both[1].nearest(&[0.0, 1.0]).unwrap().distance <= 1e-4);
    folder.fail(
        "fit in -t 1e-4 --shared-knots --method chou",
        "shared knots cannot be combined with a published method",
    );
}

#[test]
fn a_line_stays_out_of_a_zigzag() {
    let folder = Folder::with("0,0\n4,0\n4.5,0.3\n5,-0.4\n5.5,0.3\n6,0\n10,0\n\n5,5\n5,-0.3\n");
    for (flag, meetings) in [("", 1), ("--keep-topology", 0)] {
        let both = curves(&folder, &format!("fit in -t 1 --input polyline {flag}"));
        assert_eq!(both[0].intersect(&both[1], 0.0).unwrap().len(), meetings);
    }
}

#[test]
fn the_suggested_input_is_taken_unless_one_is_given() {
    let folder =
        Folder::with(&rows(500, |step| vec![0.02 * step, (0.01 * step).sin() + 4e-3 * (step * step).sin()]));
    assert!(folder.notes("fit in -t 0.01").contains("fitted as --input polyline"));
    assert_eq!(folder.succeed("fit in -t 0.01"), folder.succeed("fit in -t 0.01 --input polyline"));
    assert!(
        folder.notes("fit in -t 0.01 --input smooth").contains("--input polyline may give a smaller curve")
    );

    folder.write("smooth", &rows(50, |step| vec![(0.1 * step).cos(), (0.1 * step).sin()]));
    assert_eq!(folder.succeed("fit smooth -t 1e-4"), folder.succeed("fit smooth -t 1e-4 --input smooth"));
    assert!(!folder.notes("fit smooth -t 1e-4").contains("note"));
    let notes = folder.notes("fit smooth -t 1e-4 --input polyline");
    assert!(
        notes.contains("--input smooth may give") && notes.contains("holds more than went in: 50 samples"),
        "{notes}"
    );
}
