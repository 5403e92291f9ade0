//! What the readers tell the user.

/// An error is a sentence for the user, starting with the line at fault if there is one.
pub type Result<T> = std::result::Result<T, String>;

/// Puts `line` before an error, unless it is 0, which stands for none.
pub fn at(line: usize) -> impl Fn(String) -> String {
    move |cause| if line == 0 { cause } else { format!("line {line}: {cause}") }
}

/// A piece of the user's file, short and free of control characters, to show in a message.
pub fn quoted(text: &str) -> String {
    const MAX_SHOWN: usize = 40;
    let shown: String = text.chars().take(MAX_SHOWN).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(MAX_SHOWN).is_some() { "..." } else { "" })
}

/// A JSON error with its line first, like every other; `fallback` if it has none.
pub fn located(error: &serde_json::Error, fallback: usize) -> String {
    let message = error.to_string();
    match message.rsplit_once(" at line ").filter(|_| error.line() > 0) {
        Some((cause, _)) => format!("line {}, column {}: {cause}", error.line(), error.column()),
        None => format!("line {fallback}: {message}"),
    }
}

/// Remarks that may apply to thousands of lines. Each is told once, with its first line and its count.
#[derive(Default)]
pub struct Tally(Vec<(String, usize, usize)>);

impl Tally {
    /// Distinct remarks. More would bury the summary, and the last stands for the rest.
    const MAX: usize = 16;

    pub fn add(&mut self, line: usize, remark: &str) {
        let is_known = |remark: &str| self.0.iter().position(|(known, ..)| known == remark);
        let is_full = self.0.len() >= Self::MAX && is_known(remark).is_none();
        let remark = if is_full { "more is passed over" } else { remark };
        match is_known(remark) {
            Some(index) => self.0[index].2 += 1,
            None => self.0.push((remark.to_owned(), line, 1)),
        }
    }

    pub fn into_notes(self) -> Vec<String> {
        let note = |(remark, line, count)| match count {
            1 => format!("line {line}: {remark}"),
            _ => format!("line {line} and {} more: {remark}", count - 1),
        };
        self.0.into_iter().map(note).collect()
    }
}
