//! A growing file, and the ways to spell what goes in it.

use crate::{Error, ErrorKind, Result};
use std::fmt::{self, Display};

/// A string that fails instead of aborting when memory runs out. `write!` works on it.
#[derive(Default)]
pub(super) struct Text(pub String);

impl fmt::Write for Text {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.try_reserve(text.len()).map_err(|_| fmt::Error)?;
        self.0.push_str(text);
        Ok(())
    }
}

impl Text {
    pub fn write_fmt(&mut self, arguments: fmt::Arguments) -> Result<()> {
        fmt::write(self, arguments).map_err(|_| Error::new(ErrorKind::OutOfMemory, "out of memory"))
    }

    /// Writes `items` with `separator` between them.
    pub fn list(&mut self, items: impl IntoIterator<Item = impl Display>, separator: &str) -> Result<()> {
        (items.into_iter().enumerate())
            .try_for_each(|(index, item)| write!(self, "{}{item}", if index == 0 { "" } else { separator }))
    }
}

/// The shortest spelling that reads back to the same bits, always with a decimal point.
pub(super) fn real(value: f64, exponent_letter: char) -> String {
    let text = format!("{value:?}");
    match text.split_once('e') {
        None => text,
        Some((digits, exponent)) => {
            let point = if digits.contains('.') { "" } else { ".0" };
            format!("{digits}{point}{exponent_letter}{exponent}")
        }
    }
}

/// A name with no line break or other control character, cut to `max_bytes`.
pub(super) fn one_line(name: &str, max_bytes: usize) -> String {
    let is_control =
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}');
    (name.char_indices())
        .take_while(|(at, c)| at + c.len_utf8() <= max_bytes)
        .map(|(_, c)| if is_control(c) { ' ' } else { c })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reals_have_a_point_and_keep_every_bit() {
        assert_eq!(real(1e-7, 'D'), "1.0D-7");
        assert_eq!(real(-3.0, 'E'), "-3.0");
        for value in [0.1 + 0.2, 5e-324, f64::MAX, -0.0, 1.5e22] {
            assert_eq!(real(value, 'E').parse::<f64>().unwrap().to_bits(), value.to_bits());
        }
    }

    #[test]
    fn names_are_cut_between_characters() {
        assert_eq!(one_line("a\nñb", 3), "a ");
    }
}
