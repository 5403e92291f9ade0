//! Point files in. Nothing is guessed in silence: a line is read as a point, or named in a note, or
//! is the cause of an error.

mod airfoil;
mod blocks;
mod columns;
mod decode;
mod dialect;
mod geojson;
mod header;
mod number;
mod prose;
mod table;

pub use columns::Role;
pub use decode::decode;
pub use geojson::located;
pub use number::Decimal;

use encoding_rs::Encoding;
use tracefit::Unit;

/// An error is a sentence for the user, starting with the line at fault if there is one.
pub type Result<T> = std::result::Result<T, String>;

/// What the user has settled about a file.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub columns: Option<Vec<Role>>,
    pub decimal: Option<Decimal>,
    pub encoding: Option<&'static Encoding>,
    pub ignore_blank_lines: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Mark {
    #[default]
    Plain,
    Pinned,
    /// With the outgoing tangent, if known.
    Corner(Option<Box<[f64; 3]>>),
}

/// Vectors have a z of 0 in the plane.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sample {
    /// Counting from 1; 0 in a file that has no rows.
    pub line: usize,
    pub point: [f64; 3],
    pub tangent: Option<[f64; 3]>,
    pub channels: Box<[f64]>,
    pub mark: Mark,
}

impl Sample {
    pub fn distance(&self, other: &Self) -> f64 {
        (0..3).map(|axis| self.point[axis] - other.point[axis]).fold(0.0, libm::hypot)
    }
}

/// The samples of one curve.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trace {
    pub name: String,
    pub dimension: usize,
    /// The file says that it is a loop.
    pub closed: bool,
    pub samples: Vec<Sample>,
}

#[derive(Debug, Default)]
pub struct Contents {
    /// At least one.
    pub traces: Vec<Trace>,
    /// The names of each channel's columns.
    pub channels: Vec<Vec<Role>>,
    pub unit: Unit,
    /// The format defines its points as joined by straight segments.
    pub polyline: bool,
    /// What was passed over or decided, for the user to check.
    pub notes: Vec<String>,
}

/// Reads a point table or GeoJSON, whichever the bytes hold.
pub fn read(bytes: &[u8], hints: &Hints) -> Result<Contents> {
    let (text, guessed) = decode(bytes, hints.encoding)?;
    let is_json =
        (text.trim_start().strip_prefix('{')).is_some_and(|rest| rest.trim_start().starts_with(['"', '}']));
    let mut contents = if is_json { geojson::read(&text) } else { table::read(&text, hints) }?;
    if guessed && contents.traces.iter().any(|trace| !trace.name.is_ascii()) {
        contents
            .notes
            .push("names are read as Windows-1252; --encoding chooses another code page".to_owned());
    }
    Ok(contents)
}

/// A piece of the user's file, short and free of control characters, to show in a message.
pub fn quoted(text: &str) -> String {
    const MAX_SHOWN: usize = 40;
    let shown: String = text.chars().take(MAX_SHOWN).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(MAX_SHOWN).is_some() { "..." } else { "" })
}

#[cfg(test)]
mod tests;
