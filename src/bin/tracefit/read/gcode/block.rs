//! One line of G-code as words. The `gcode` crate keeps single precision, too coarse for a tolerance.

use crate::read::message::{Result, quoted};

/// M codes from this one up take the rest of their line, as a printer's settings and messages do.
const FIRST_M_WITH_ARGUMENTS: u32 = 100;

/// Those below it that do likewise: files, motors and steps to the millimetre.
const M_WITH_ARGUMENTS: [u32; 9] = [17, 18, 23, 28, 32, 73, 84, 92, 93];

const UNROLL: &str = "post-process the toolpath to plain moves";

#[derive(Default)]
pub struct Block {
    /// In tenths: G90.1 is 901.
    pub g: Vec<u32>,
    /// The program ends after this block.
    pub is_last: bool,
    /// It is a firmware's own command, such as `PRINT_START` or `$H`.
    pub is_macro: bool,
    values: [Option<f64>; 26],
}

impl Block {
    /// The value of a word other than G and M, by its capital.
    pub fn get(&self, letter: u8) -> Option<f64> {
        self.values[usize::from(letter - b'A')]
    }

    pub fn has_any(&self, letters: &[u8]) -> bool {
        letters.iter().any(|&letter| self.get(letter).is_some())
    }

    pub fn parse(text: &str) -> Result<Self> {
        // A slash marks a block that the operator may skip; by default it runs.
        let mut rest = text.trim().trim_start_matches('/');
        let first = rest.split_whitespace().next().unwrap_or_default();
        let is_name =
            first.contains('_') && first.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_');
        let mut block = Self { is_macro: is_name || first.starts_with('$'), ..Self::default() };
        if block.is_macro || rest.starts_with('%') {
            return Ok(block);
        }
        let is_spaced = rest.split([';', '(']).next().is_some_and(|words| words.trim().contains(' '));
        while let Some(start) = past_comments(rest)? {
            let letter = start.as_bytes()[0].to_ascii_uppercase();
            let Some(after) = start.get(1..).filter(|_| letter.is_ascii_uppercase()) else {
                return Err(not_a_word(start));
            };
            let after = after.trim_start();
            let is_digit = |(index, c): &(usize, char)| {
                c.is_ascii_digit() || *c == '.' || (*index == 0 && "+-".contains(*c))
            };
            let number;
            (number, rest) = after.split_at(after.char_indices().take_while(is_digit).count());
            let value = match number.parse::<f64>() {
                Ok(value) if value.is_finite() => value,
                // Homing names its axes with bare letters.
                _ if number.is_empty() && block.g.contains(&280) => 0.0,
                _ if block.has_any(b"O") => {
                    return Err(format!("the line starts a subroutine or a loop; {UNROLL}"));
                }
                _ => return Err(not_a_word(start)),
            };
            if is_spaced && rest.starts_with(['e', 'E']) {
                return Err(format!(
                    "{} has an exponent, which G-code lacks; write the number in full",
                    word_at(start)
                ));
            }
            if block.add(letter, value)? {
                break;
            }
        }
        Ok(block)
    }

    /// Returns whether the rest of the line is this word's own.
    fn add(&mut self, letter: u8, value: f64) -> Result<bool> {
        let is_alone = self.g.is_empty() && !self.has_any(b"XYZ");
        match (letter, value as u32) {
            (b'G', _) if value < 0.0 => return Err(format!("G{value} is no code")),
            (b'G', _) => self.g.push((value * 10.0).round() as u32),
            (b'M', code @ (97 | 98)) => return Err(format!("M{code} calls a subprogram; {UNROLL}")),
            (b'M', 2 | 30 | 99) => self.is_last = true,
            (b'M', code) => {
                return Ok(is_alone && (code >= FIRST_M_WITH_ARGUMENTS || M_WITH_ARGUMENTS.contains(&code)));
            }
            _ if self.values[usize::from(letter - b'A')].replace(value).is_some() => {
                return Err(format!("the line has two {} words", char::from(letter)));
            }
            _ => {}
        }
        Ok(false)
    }
}

/// From the next word on, if there is one. A star starts a checksum.
fn past_comments(text: &str) -> Result<Option<&str>> {
    let mut rest = text.trim_start();
    while rest.starts_with('(') {
        let mut depth = 0;
        let closes = |c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        };
        rest = rest[rest.find(closes).ok_or("a comment's bracket is not closed")? + 1..].trim_start();
    }
    let is_checksum =
        rest.strip_prefix('*').is_some_and(|sum| sum.trim().bytes().all(|byte| byte.is_ascii_digit()));
    Ok((!rest.is_empty() && !rest.starts_with(';') && !is_checksum).then_some(rest))
}

fn word_at(text: &str) -> String {
    quoted(text.split_whitespace().next().unwrap_or(text))
}

fn not_a_word(text: &str) -> String {
    let start: String = text.chars().filter(|c| !c.is_whitespace()).take(2).collect();
    if start.contains(['#', '[', '<']) {
        return format!("{} uses a parameter, an expression or a subroutine; {UNROLL}", word_at(text));
    }
    format!("{} is not a G-code word, a letter and a number such as X-1.5", word_at(text))
}
