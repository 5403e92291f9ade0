//! Curves saved as JSON, and converted later.

use crate::support::{Folder, table};
use serde_json::{Value, json};

/// Written by release 0.1.0. Never write it again: every later release must open these very bytes.
const FORMAT_1: &str = include_str!("../data/format-1.json");

#[test]
fn converting_saved_curves_is_the_same_as_writing_them_at_once() {
    let folder = Folder::with(&table("x,y,tx,ty,angle"));
    folder.succeed("fit in -t 1e-5 --unit in --closed -o saved.json --plot picture.svg");
    for extension in ["json", "STEP", "igs", "dxf", "svg"] {
        folder.succeed(&format!("fit in -t 1e-5 --unit in --closed -o direct.{extension}"));
        folder.succeed(&format!("convert saved.json -o converted.{extension}"));
        assert_eq!(
            folder.read(&format!("converted.{extension}")),
            folder.read(&format!("direct.{extension}"))
        );
    }
    folder.succeed("fit in -t 1e-9 --columns x,y,tx,ty,u1 --channel-period u1=2 -o channels.json");
    assert_eq!(folder.succeed("convert channels.json"), folder.read("channels.json"));
    // A fit knows how few digits G-code needs, and a conversion does not.
    folder.succeed("fit in -t 0.99 -o coarse.json");
    let [direct, converted] =
        ["fit in -t 1", "convert coarse.json"].map(|run| folder.succeed(&format!("{run} --format gcode")));
    let numbers =
        |text: &str| text.split_whitespace().filter_map(|word| word[1..].parse().ok()).collect::<Vec<f64>>();
    assert!(direct.len() < converted.len() && numbers(&direct).len() == numbers(&converted).len());
    assert!(
        numbers(&direct).iter().zip(numbers(&converted)).all(|(short, long)| (short - long).abs() <= 0.0005)
    );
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
    let opened = folder.json("convert -");
    assert!(contains(&opened, &saved) && opened["curves"][0]["report"]["deviation"].is_null());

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
