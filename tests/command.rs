//! The command, run as a user runs it.
#![cfg(feature = "cli")]

use serde_json::{Value, json};
use std::fs;
use std::process::{Command, Output};
use tempfile::TempDir;
use tracefit::{
    Continuity, Criterion, Effort, Fitter, Format, Input, KnotPlacement, Method, Options, Parametrisation,
    Weighting, Writer,
};

/// Written by release 0.1.0. Never write it again: every later release must open these very bytes.
const FORMAT_1: &str = include_str!("data/format-1.json");

/// A folder whose `in` is also standard input.
struct Folder(TempDir);

impl Folder {
    fn with(input: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("in", input);
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, arguments: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tracefit"));
        let input = fs::File::open(self.0.path().join("in")).unwrap();
        command.args(arguments.split_whitespace()).current_dir(&self.0).stdin(input).output().unwrap()
    }

    #[track_caller]
    fn succeed(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.succeed(arguments)).unwrap()
    }

    #[track_caller]
    fn fail(&self, arguments: &str, cause: &str) {
        let output = self.run(arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            matches!(output.status.code(), Some(1 | 2)) && message.contains(cause),
            "{arguments}: {message}"
        );
        assert!(output.stdout.is_empty());
    }
}

/// Most of an ellipse, with tangents, and its angle as a wrapping fifth value.
fn samples() -> Vec<[f64; 5]> {
    let sample = |angle: f64| [3.0 * angle.cos(), angle.sin(), -3.0 * angle.sin(), angle.cos(), angle % 2.0];
    (0..120).map(|step| sample(f64::from(step) * 0.05)).collect()
}

fn table(header: &str) -> String {
    let row = |sample: &[f64; 5]| sample.map(|value| value.to_string()).join(",") + "\n";
    format!("{header}\n{}", samples().iter().map(row).collect::<String>())
}

#[test]
fn each_flag_sets_its_option() {
    type Setting = fn(&mut Options) -> &mut Options;
    let cases: &[(&str, Setting)] = &[
        ("", |o| o),
        ("--effort compact", |o| o.set_effort(Effort::Compact)),
        ("--continuity 2", |o| o.set_continuity(Continuity::C2)),
        ("--input polyline", |o| o.set_input(Input::Polyline)),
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
fn corners_and_pins() {
    let count = |value: &Value| value["curves"].as_array().unwrap().len();
    let folder = Folder::with(&table("x,y,tx,ty,angle"));
    let marked = folder.json("fit in -t 1e-2 --corners 40,80 --pins 17 --keep-parameters");
    let curve = &marked["curves"][0];
    let numbers = |value: &Value| serde_json::from_value::<Vec<f64>>(value.clone()).unwrap();
    let points = curve["control_points"].as_array().unwrap().iter().flat_map(numbers).collect();
    let rebuilt = tracefit::Curve::new(3, 2, numbers(&curve["knots"]), points).unwrap();
    assert!(rebuilt.nearest(&samples()[17][..2]).unwrap().distance < 1e-12);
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
fn a_failed_run_leaves_the_old_files_alone() {
    let folder = Folder::with("0 0 0\n1 1 1\n2 4 2\n");
    folder.write("damaged", "0 0.5\n1 oops\n2 0.5\n3 0.5\n");
    for name in ["old.gcode", "old.svg", "old.dwg"] {
        folder.write(name, "precious");
    }
    folder.fail("fit in -t 0.1 -o old.gcode --plot old.svg", "XY plane");
    folder.fail("fit damaged -t 0.1 -o old.svg", "damaged: line 2");
    folder.fail("fit in -t 1e-300 -o old.svg", "line ");
    folder.fail("fit in -t -1 -o old.svg", "positive");
    folder.fail("fit absent -t 1 -o old.svg", "absent");
    folder.fail("fit in -t 0.1 -o old.dwg", "extension .dwg");
    folder.fail("fit in -t 0.1 -o old.svg --plot old.svg", "same file");
    folder.fail("fit in -t 0.1 -o nowhere/new.json --plot old.svg", "cannot write");
    folder.fail("fit in -t 0.1 -o ./in", "it is the input");
    folder.fail("convert in -o old.svg", "JSON");
    for name in ["old.gcode", "old.svg", "old.dwg"] {
        assert_eq!(folder.read(name), "precious");
    }
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 5);
}

#[cfg(unix)]
#[test]
fn replacing_a_file_keeps_its_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::with("0 0\n1 1\n");
    let target = folder.0.path().join("target.json");
    folder.write("target.json", "old");
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&target, folder.0.path().join("link.json")).unwrap();
    folder.succeed("fit in -t 0.1 -o link.json");
    assert_eq!(folder.read("target.json"), folder.succeed("fit in -t 0.1"));
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn converting_saved_curves_is_the_same_as_writing_them_at_once() {
    let folder = Folder::with(&table("x,y,tx,ty,angle"));
    folder.succeed("fit in -t 1e-5 --unit in --closed -o saved.json --plot picture.svg");
    for extension in ["json", "STEP", "igs", "dxf", "svg", "ngc"] {
        folder.succeed(&format!("fit in -t 1e-5 --unit in --closed -o direct.{extension}"));
        folder.succeed(&format!("convert saved.json -o converted.{extension}"));
        assert_eq!(
            folder.read(&format!("converted.{extension}")),
            folder.read(&format!("direct.{extension}"))
        );
    }
    assert_eq!(folder.succeed("fit in -t 1e-5 --closed --plot"), folder.read("picture.svg"));
}

/// Whether every member of `old` is in `new`, which may have more.
fn contains(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| contains(new, old)))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| contains(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn format_1_opens_whole() {
    let (folder, saved) = (Folder::with(FORMAT_1), serde_json::from_str::<Value>(FORMAT_1).unwrap());
    assert!(contains(&folder.json("convert -"), &saved));

    let mut first = saved.clone();
    first["curves"].as_array_mut().unwrap().truncate(1);
    first["curves"][0]["added_later"] = json!([1, 2]);
    let channel = &Folder::with(&first.to_string()).json("convert in --channel 0")["curves"][0];
    assert_eq!(channel["control_points"], saved["curves"][0]["channels"][0]["control_points"]);
    assert_eq!(channel["knots"], saved["curves"][0]["knots"]);
}

#[test]
fn a_newer_or_damaged_saved_file_is_refused() {
    Folder::with(r#"{"format": 2, "curves": "changed"}"#)
        .fail("convert in", "format 2, from a newer tracefit");
    Folder::with(r#"{"type": "Feature"}"#).fail("convert in", "no \"format\"");
    Folder::with(&FORMAT_1[..300]).fail("convert in", "line ");
    Folder::with(FORMAT_1).fail("fit in -t 1", "tracefit convert");
    let curve = |points| {
        json!({"format": 1, "curves": [{"degree": 1, "knots": [0, 0, 1, 1], "control_points": points}]})
            .to_string()
    };
    Folder::with(&curve(json!([[0, 0], [1]]))).fail("convert in", "curve 0: control point 1");
    Folder::with(&curve(json!([[0, 0], [1, 1], [2, 2]]))).fail("convert in", "knots");
}
