//! Tells titles and remarks from rows that are damaged.

use super::dialect::{Cells, Survey};
use super::number;

/// What programs and people write for a number that they lack.
const PLACEHOLDERS: [&str; 11] =
    ["nan", "inf", "infinity", "na", "n/a", "null", "none", "nil", "missing", "err", "error"];

/// What a line that is no point is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Text,
    /// Text, unless the points on its two sides belong together.
    Doubtful,
    Damaged,
}

/// Where the line stands.
pub struct Place {
    /// No other line but blanks and comments is above it.
    pub is_first: bool,
    /// It starts with the same word as an earlier title.
    pub is_familiar: bool,
    /// The line above or below is a row.
    pub touches_row: bool,
    /// A blank line, a comment or text stands between it and the last row.
    pub follows_gap: bool,
}

/// Whether the cell is a number, a spoilt one, or stands in for one.
pub fn is_value(cell: &str) -> bool {
    let lower = cell.trim_start_matches(['+', '-']).to_lowercase();
    let is_spreadsheet_error = cell.starts_with('#') && cell.len() > 3;
    PLACEHOLDERS.contains(&lower.as_str())
        || is_spreadsheet_error
        || number::parse(cell, None).is_some()
        || (cell.contains(char::is_numeric) && !is_word(cell))
}

/// A date, perhaps with a time after it, or a time to the second.
pub fn is_moment(cell: &str) -> bool {
    let date = cell.split(['T', ' ']).next().unwrap_or(cell);
    let is_date =
        ['/', '-'].iter().any(|&mark| date.split(mark).map(|part| part.parse::<u16>().is_ok()).eq([true; 3]));
    is_date || cell.split(':').map(|part| part.parse::<f64>().is_ok()).eq([true; 3])
}

/// Starts with a letter, as `E231` does, or has two together; or is a percentage, a date or a time.
fn is_word(cell: &str) -> bool {
    is_moment(cell)
        || cell.contains('%')
        || cell.starts_with(char::is_alphabetic)
        || cell.chars().zip(cell.chars().skip(1)).any(|(a, b)| a.is_alphabetic() && b.is_alphabetic())
}

/// Whether a line only marks where rows start or stop, as `StartCurve` and `END` do, and so names nothing.
pub fn is_marker(text: &str) -> bool {
    let things =
        ["", "curve", "spline", "line", "polyline", "loft", "path", "points", "data", "table", "file"];
    let letters = text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let rest = ["start", "begin", "end"].iter().find_map(|word| letters.strip_prefix(word));
    rest.is_some_and(|rest| things.contains(&rest.trim_start_matches("of")))
}

pub fn judge(cells: &Cells, survey: &Survey, place: &Place) -> Verdict {
    let (is_delimited, has_row_shape) = (survey.splitter.is_delimited(), cells.len() == survey.width);
    // A row typed with another separator arrives as one cell.
    let pieces: Vec<&str> = match &cells[..] {
        [only] => only
            .split(|c: char| c.is_whitespace() || ",;|".contains(c))
            .filter(|piece| !piece.is_empty())
            .collect(),
        // Labels and remarks in their own columns say nothing either way.
        _ if has_row_shape => survey.numeric.iter().map(|&column| cells[column].as_ref()).collect(),
        _ => cells.iter().map(|cell| cell.as_ref()).collect(),
    };
    let values = pieces.iter().filter(|piece| is_value(piece)).count();
    let words = pieces.iter().filter(|piece| is_word(piece) && !is_value(piece)).count();
    let has_fraction =
        |piece: &str| number::parse(piece, None).is_some_and(|number| number.decimal.is_some());
    let fractions = pieces.iter().filter(|piece| has_fraction(piece)).count();

    let is_labelled = pieces.iter().any(|piece| piece.ends_with([':', '=']));

    let is_damaged = if words == 0 {
        // A name such as 63-215 or 2032c may head a file.
        let is_name = place.is_first
            && pieces.len() == 1
            && !pieces[0].contains('.')
            && pieces[0].parse::<f64>().is_err()
            && !PLACEHOLDERS.contains(&pieces[0]);
        values > 0 && !is_name
    } else if is_labelled || place.is_familiar {
        false
    } else if is_delimited && cells.len() > 1 {
        let may_be_title =
            survey.has_fractions && !is_value(pieces[0]) && (place.is_first || place.follows_gap);
        let is_data = fractions > 0 || (values > 0 && !may_be_title);
        is_data && (has_row_shape || values >= words)
    } else if has_fraction(pieces[0]) {
        has_row_shape || values >= words
    } else if place.is_first {
        fractions >= 2 && values > words
    } else {
        fractions > 0 && values >= words || has_row_shape && is_value(pieces[0])
    };
    let could_be_row = has_row_shape && !place.is_familiar && (words == 0 || values > 0 || is_delimited);
    if is_damaged && (place.touches_row || words == 0) {
        Verdict::Damaged
    } else if is_damaged || (could_be_row && !place.follows_gap) {
        Verdict::Doubtful
    } else {
        Verdict::Text
    }
}
