//! A growing file, and the ways to spell what goes in it. Only the file itself allocates.

use crate::{Error, ErrorKind, Result};
use std::fmt::{self, Display, Formatter, Write};
use std::ops::Deref;

/// A string that fails instead of aborting when memory runs out. `write!` works on it.
#[derive(Default)]
pub(super) struct Text(pub String);

impl Write for Text {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.try_reserve(text.len()).map_err(|_| fmt::Error)?;
        self.0.push_str(text);
        Ok(())
    }
}

impl Text {
    #[inline(never)]
    pub fn write_fmt(&mut self, arguments: fmt::Arguments) -> Result<()> {
        fmt::write(self, arguments).map_err(|_| Error::new(ErrorKind::OutOfMemory, "out of memory"))
    }
}

/// Bytes: more than a line of IGES or G-code.
const SHORT: usize = 128;

/// Text on the stack, to be measured before it is written. What does not fit is cut off.
#[derive(Clone, Copy)]
pub(super) struct Short {
    bytes: [u8; SHORT],
    length: usize,
}

impl Short {
    #[inline(never)]
    pub fn of(value: impl Display) -> Self {
        let mut text = Self { bytes: [0; SHORT], length: 0 };
        text.push(value);
        text
    }

    #[inline(never)]
    pub fn push(&mut self, value: impl Display) {
        write!(self, "{value}").ok();
    }
}

impl Write for Short {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let count = text.len().min(SHORT - self.length);
        self.bytes[self.length..][..count].copy_from_slice(&text.as_bytes()[..count]);
        self.length += count;
        Ok(())
    }
}

impl Deref for Short {
    type Target = str;

    #[inline(never)]
    fn deref(&self) -> &str {
        self.bytes[..self.length].utf8_chunks().next().map_or("", |chunk| chunk.valid())
    }
}

impl Display for Short {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.pad(self)
    }
}

/// `format!` for a [`Short`].
macro_rules! short {
    ($($arguments:tt)*) => { $crate::formats::text::Short::of(format_args!($($arguments)*)) };
}
pub(super) use short;

/// The shortest spelling that reads back to the same value. Zero has no sign, since which one a
/// computed zero gets differs between platforms.
pub(super) fn shortest(value: f64) -> Short {
    short!("{:?}", value + 0.0)
}

/// The same, always with a decimal point.
pub(super) fn real(value: f64, exponent_letter: char) -> Short {
    let text = shortest(value);
    match text.split_once('e') {
        None => text,
        Some((digits, exponent)) => {
            let point = if digits.contains('.') { "" } else { ".0" };
            short!("{digits}{point}{exponent_letter}{exponent}")
        }
    }
}

/// A name with no line break or other control character, cut to `max_bytes` and then spelt with `escape`.
pub(super) struct Name<'a> {
    pub text: &'a str,
    pub max_bytes: usize,
    pub escape: fn(char) -> Short,
}

impl Display for Name<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let is_control =
            |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}');
        (self.text.char_indices())
            .take_while(|(at, c)| at + c.len_utf8() <= self.max_bytes)
            .try_for_each(|(_, c)| f.write_str(&(self.escape)(if is_control(c) { ' ' } else { c })))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reals_have_a_point_and_keep_every_bit() {
        assert_eq!(&*real(1e-7, 'D'), "1.0D-7");
        assert_eq!(&*real(-3.0, 'E'), "-3.0");
        for value in [0.1 + 0.2, 5e-324, f64::MAX, 1.5e22] {
            assert_eq!(real(value, 'E').parse::<f64>().unwrap().to_bits(), value.to_bits());
        }
    }

    #[test]
    fn names_are_cut_between_characters() {
        assert_eq!(Name { text: "a\nñb", max_bytes: 3, escape: Short::of }.to_string(), "a ");
    }
}
