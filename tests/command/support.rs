//! A folder to run the command in, and points to give it.

use serde_json::Value;
use std::fs;
use std::process::{Command, Output};
use tempfile::TempDir;
use tracefit::Curve;

/// A folder whose `in` is also standard input.
pub struct Folder(pub TempDir);

impl Folder {
    pub fn with(input: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("in", input);
        folder
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn run(&self, arguments: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tracefit"));
        let input = fs::File::open(self.0.path().join("in")).unwrap();
        command.args(arguments.split_whitespace()).current_dir(&self.0).stdin(input).output().unwrap()
    }

    #[track_caller]
    pub fn succeed(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// What a run that succeeds says on standard error.
    #[track_caller]
    pub fn notes(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        let notes = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{arguments}: {notes}");
        notes
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.succeed(arguments)).unwrap()
    }

    #[track_caller]
    pub fn fail(&self, arguments: &str, cause: &str) {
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
pub fn samples() -> Vec<[f64; 5]> {
    let sample = |angle: f64| [3.0 * angle.cos(), angle.sin(), -3.0 * angle.sin(), angle.cos(), angle % 2.0];
    (0..120).map(|step| sample(f64::from(step) * 0.05)).collect()
}

pub fn table(header: &str) -> String {
    let row = |sample: &[f64; 5]| sample.map(|value| value.to_string()).join(",") + "\n";
    format!("{header}\n{}", samples().iter().map(row).collect::<String>())
}

/// A curve of the command's JSON.
pub fn rebuilt(saved: &Value) -> Curve {
    let numbers = |value: &Value| serde_json::from_value::<Vec<f64>>(value.clone()).unwrap();
    let points = saved["control_points"].as_array().unwrap().iter().flat_map(numbers).collect();
    let [degree, dimension] = ["degree", "dimension"].map(|key| saved[key].as_u64().unwrap() as usize);
    Curve::new(degree, dimension, numbers(&saved["knots"]), points).unwrap()
}
