//! What each flag does.

use crate::support::{Folder, rebuilt, samples, table};
use serde_json::Value;
use tracefit::{
    Continuity, Criterion, Effort, Fitter, Format, Input, KnotPlacement, Method, Options, Parametrisation,
    Weighting, Writer,
};

#[test]
fn each_flag_sets_its_option() {
    type Setting = fn(&mut Options) -> &mut Options;
    let cases: &[(&str, Setting)] = &[
        ("", |o| o),
        ("--effort compact", |o| o.set_effort(Effort::Compact)),
        ("--continuity 2", |o| o.set_continuity(Continuity::C2)),
        ("--degree 5", |o| o.set_degree(5).unwrap()),
        ("--input polyline", |o| o.set_input(Input::Polyline)),
        ("--input outline", |o| o.set_input(Input::Outline)),
        ("--start-tangent -1,9 --end-tangent 1,1", |o| {
            o.set_end_tangents(Some(&[-1.0, 9.0]), Some(&[1.0, 1.0])).unwrap()
        }),
        ("--control-points 6", |o| o.set_control_point_budget(6).unwrap()),
        ("--shared-knots", |o| o.set_shared_knots(true)),
        ("--keep-topology", |o| o.set_keep_topology(true)),
        ("--closed --keep-parameters", |o| o.set_closed(true).set_keep_parameters(true)),
        ("--angle-tolerance 0.02", |o| o.set_angle_tolerance(0.02 / 180.0 * std::f64::consts::PI).unwrap()),
        ("--method chou --weighting even", |o| o.set_method(Method::Chou).set_weighting(Weighting::Even)),
        ("--method catmull-rom", |o| o.set_method(Method::CatmullRom)),
        ("--method wever --parametrisation uniform", |o| {
            o.set_method(Method::Wever).set_parametrisation(Parametrisation::Uniform)
        }),
        ("--method lyche-morken --linear-tolerance 0", |o| {
            o.set_method(Method::LycheMorken).set_linear_tolerance(0.0).unwrap()
        }),
        ("--method saux-daniel --knot-placement de-boor --criterion band --no-parameter-correction", |o| {
            o.set_method(Method::SauxDaniel)
                .set_knot_placement(KnotPlacement::DeBoor)
                .set_criterion(Criterion::Band)
                .set_parameter_correction(false)
        }),
        ("--method eck-hadenfeld", |o| o.set_method(Method::EckHadenfeld)),
        ("--method douglas-peucker", |o| o.set_method(Method::DouglasPeucker)),
        ("--method arge-daehlen", |o| o.set_method(Method::ArgeDaehlen)),
        ("--columns x,y,tx,ty,u1 --channel-tolerance 1e-4 --channel-period u1=2", |o| {
            o.add_channel(1, 1e-4).unwrap().set_channel_period(0, 0, 2.0).unwrap()
        }),
    ];
    let folder = Folder::with(&table("x,y,tx,ty,angle"));
    for (flags, set) in cases {
        let mut options = Options::new(2, 5e-3).unwrap();
        let width = set(&mut options).width();
        let mut fitter = Fitter::new(options);
        for [x, y, tx, ty, angle] in samples() {
            fitter.push(&[x, y, angle][..width], Some(&[tx, ty])).unwrap();
        }
        let expected = Writer::new().add_curve(fitter.finish().unwrap(), "").write(Format::Json).unwrap();
        assert_eq!(folder.succeed(&format!("fit - --tolerance 5e-3 {flags}")), expected, "{flags}");
    }
    folder.fail("fit in -t 1e-6 --max-control-points 4", "control points");
    folder.fail("fit in -t 1e-3 --effort compact --max-samples 2", "samples");
}

#[test]
fn sparse_samples_are_reported_or_with_strict_refused() {
    let folder = Folder::with(&table("x,y,tx,ty,angle"));
    let deviation =
        |flags| folder.json(&format!("fit in {flags}"))["curves"][0]["report"]["deviation"].as_f64();
    assert!(deviation("-t 1e-3 --strict").is_some_and(|deviation| deviation > 0.0 && deviation <= 1e-3));
    folder.write("in", "0 0\n1 1.5\n2 0.5\n3 2.5\n4 1\n5 2\n6 0\n");
    assert!(deviation("-t 1e-6 --corner-angle 180").is_none_or(|deviation| deviation > 1e-6));
    assert!(folder.notes("fit in -t 1e-6 --corner-angle 180").contains("too sparse"));
    folder.fail("fit in -t 1e-6 --corner-angle 180 --strict", "line ");
}

#[test]
fn a_quintic_is_drawn_but_not_written_as_cubics() {
    let folder = Folder::with(&table("x,y,tx,ty,angle"));
    assert!(folder.succeed("fit in -t 1e-4 --degree 5 --plot").contains("id=\"curve\""));
    folder.fail("fit in -t 1e-4 --degree 5 -o out.ngc", "--degree 5");
}

#[test]
fn corners_and_pins() {
    let count = |value: &Value| value["curves"].as_array().unwrap().len();
    let folder = Folder::with(&table("x,y,tx,ty,angle"));
    let marked = folder.json("fit in -t 1e-2 --corners 40,80 --pins 17 --keep-parameters");
    assert!(rebuilt(&marked["curves"][0]).nearest(&samples()[17][..2]).unwrap().distance < 1e-12);
    assert_eq!(count(&folder.json("fit in -t 1e-2 --corners 40,80 --split-at-corners")), 3);
    folder.fail("fit in -t 1e-2 --pins 120", "no sample 120");

    let bent: String = (-20..=20).map(|x: i32| format!("{x} {}\n", 0.1 * f64::from(x.abs()))).collect();
    let folder = Folder::with(&bent);
    assert_eq!(count(&folder.json("fit in -t 1e-2 --split-at-corners --corner-angle 5")), 2);
    assert_eq!(count(&folder.json("fit in -t 1e-2 --split-at-corners --corner-angle 180")), 1);
}

#[test]
fn many_curves_keep_their_order_on_any_number_of_threads() {
    let stroke = |index| {
        format!("stroke {index}\n")
            + &(0..30).map(|x| format!("{x} {}\n", f64::from(x * x * index) / 99.0)).collect::<String>()
    };
    let folder = Folder::with(&(0..12).map(stroke).collect::<String>());
    let fitted = folder.json("fit in -t 1e-3 --threads 4");
    assert_eq!(fitted, folder.json("fit in -t 1e-3 --threads 1"));
    for index in 0..12 {
        assert_eq!(fitted["curves"][index]["name"], format!("stroke {index}"));
    }
    folder.write("in", "good\n0 0\n1 1\nbad\n5 5\n5 5\nworse\n7 7\n7 7\n");
    folder.fail("fit in -t 1e-3", "curve 1 (\"bad\")");
}

#[test]
fn the_summary_is_one_line_and_can_be_silenced() {
    let folder = Folder::with("x,y\n0,0\n1,1\n2,2\n");
    let summary = String::from_utf8(folder.run("fit in -t 0.5").stderr).unwrap();
    assert!(
        summary.starts_with("1 curve, 3 samples -> 4 control points") && summary.lines().count() == 1,
        "{summary}"
    );
    assert!(folder.run("fit in -t 0.5 --quiet").stderr.is_empty());
}

#[test]
fn a_flag_that_can_do_nothing_is_named() {
    let folder = Folder::with("[[0, 0], [1, 1], [2, 4], [3, 9]]");
    for flags in [
        "--feed-rate 5",
        "--safe-height 5 --format dxf",
        "--unit mm --plot",
        "--weighting even",
        "--criterion band --method chou",
        "--corner-angle 5 --method wever",
        "--keep-parameters --format step",
        "--angle-tolerance 5 --input polyline",
        "--decimal comma",
        "--ignore-blank-lines",
    ] {
        let flag = flags.split(' ').next().unwrap();
        assert!(
            folder.notes(&format!("fit in -t 0.1 {flags}")).contains(&format!("{flag} has no effect")),
            "{flags}"
        );
    }
    assert!(
        !folder
            .notes("fit in -t 0.1 --method chou --weighting even --format gcode --feed-rate 5")
            .contains("no effect")
    );
}
