//! Bytes to text, and text to lines.

use super::message::Result;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Bytes. A row of a thousand full-length numbers is less than half of it.
const MAX_LINE: usize = 65_536;

/// The text, and whether its code page is a guess. Digits and separators are the same in every legacy
/// code page, so a wrong guess can only misspell a name.
pub fn decode<'a>(bytes: &'a [u8], chosen: Option<&'static Encoding>) -> Result<(Cow<'a, str>, bool)> {
    let known = (Encoding::for_bom(bytes).map(|(encoding, _)| encoding))
        .or(chosen)
        .or_else(|| unmarked_utf16(bytes))
        .or_else(|| str::from_utf8(bytes).is_ok().then_some(UTF_8));
    let (text, _) = known.unwrap_or(WINDOWS_1252).decode_with_bom_removal(bytes);
    if let Some(at) = text.find('\0') {
        let line = split_lines(&text[..=at]).count();
        return Err(format!(
            "line {line}: a NUL byte; the file is damaged, or is not UTF-8, UTF-16 or code-page text"
        ));
    }
    Ok((text, known.is_none()))
}

/// In UTF-16, every other byte of a digit is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |offset| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find(|&(_, offset)| 4 * zeros(offset) > start.len())
        .map(|(found, _)| found)
}

/// The lines of a file, without the marks that joining or copying files leaves in them.
pub fn lines(text: &str) -> Result<Vec<&str>> {
    let checked = |(index, line): (usize, _)| {
        if str::len(line) > MAX_LINE {
            return Err(format!("line {}: longer than the limit of {MAX_LINE} bytes", index + 1));
        }
        Ok(line.trim_matches(['\u{feff}', '\u{200b}', '\u{1a}']))
    };
    split_lines(text).enumerate().map(checked).collect()
}

/// CR CR LF, which comes of writing CR LF to a text-mode file on Windows, is one line end.
pub fn split_lines(text: &str) -> impl Iterator<Item = &str> {
    let ends = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];
    text.lines().flat_map(move |line| line.strip_suffix('\r').unwrap_or(line).split(ends))
}
