//! Point files in. The format is decided first, and nothing is guessed in silence: a line is read, or named
//! in a note, or is the cause of an error.

mod brackets;
mod chain;
mod contents;
mod decode;
mod drawing;
mod dxf;
mod gcode;
mod geojson;
mod hints;
mod json;
mod kind;
mod message;
mod name;
mod numbering;
mod obj;
mod role;
mod rows;
mod sample;
mod smooth;
mod stroke;
mod table;
mod unit;

pub use contents::Contents;
pub use decode::decode;
pub use hints::{Decimal, Hints};
pub use kind::Kind;
pub use message::{located, quoted};
pub use role::Role;
pub use sample::{Mark, Sample, Trace};

use encoding_rs::Encoding;

/// Reads whichever format the bytes hold.
pub fn read(bytes: &[u8], hints: &Hints) -> message::Result<Contents> {
    kind::check_signature(bytes)?;
    let (text, guessed) = decode(bytes, hints.encoding)?;
    let kind = Kind::of(&text)?;
    let mut contents = match kind {
        Kind::Table => table::read(&text, hints),
        Kind::Brackets => brackets::read(&text, hints),
        Kind::Json => json::read(&text, hints),
        Kind::GeoJson => geojson::read(&text, hints),
        Kind::Gcode => gcode::read(&text, hints),
        Kind::Dxf => dxf::read(&text, hints),
        Kind::Obj => obj::read(&text, hints),
    }?;
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let remarks = [
        (
            guessed && contents.traces.iter().any(|trace| !trace.name.is_ascii()),
            "names are read as Windows-1252; --encoding chooses another code page",
        ),
        (
            marked.zip(hints.encoding).is_some_and(|(marked, chosen)| marked != chosen),
            "--encoding has no effect: the file's byte-order mark names another",
        ),
        (kind != Kind::Table && hints.decimal.is_some(), "--decimal has no effect: the file is no table"),
        (
            kind != Kind::Table && hints.ignore_blank_lines,
            "--ignore-blank-lines has no effect: the file is no table",
        ),
    ];
    contents.notes.extend(remarks.into_iter().filter(|remark| remark.0).map(|remark| remark.1.to_owned()));
    Ok(contents)
}

#[cfg(test)]
mod tests;
