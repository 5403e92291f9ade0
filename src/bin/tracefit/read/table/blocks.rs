//! Runs of rows, and what stands between them.

use crate::read::sample::Sample;

/// How many times longer than the steps near it a step may be and still belong with them. Cosine
/// spacing, as on an airfoil, triples its first step.
pub const STEP_RATIO: f64 = 4.0;

/// Steps on each side of a gap that it is compared with.
pub const NEARBY: usize = 3;

/// The lines between two rows.
#[derive(Default)]
pub struct Gap {
    /// The first of them, or 0 if there is none.
    pub line: usize,
    pub blanks: usize,
    pub is_titled: bool,
    /// The first line of the last paragraph of text, or else of comments.
    pub name: String,
    /// A blank line has come since the name.
    name_is_stale: bool,
    /// The error to give if the rows on both sides belong together: the title was then a damaged row.
    pub doubt: Option<String>,
    /// A whole number alone: its line, its value, and the error to give if it does not count the rows.
    pub count: Option<(usize, usize, Option<String>)>,
}

impl Gap {
    fn add(&mut self, line: usize) {
        if self.line == 0 {
            self.line = line;
        }
    }

    fn offer_name(&mut self, name: &str, outranks: bool) {
        if !name.is_empty() && (self.name.is_empty() || outranks) {
            (self.name, self.name_is_stale) = (name.to_owned(), false);
        }
    }

    pub fn add_blank(&mut self, line: usize) {
        self.add(line);
        self.blanks += 1;
        self.name_is_stale = true;
    }

    pub fn add_comment(&mut self, line: usize, text: &str) {
        self.add(line);
        self.offer_name(text, false);
    }

    pub fn add_title(&mut self, line: usize, text: &str) {
        self.add(line);
        self.offer_name(text, self.name_is_stale || !self.is_titled);
        self.is_titled = true;
    }

    pub fn add_label(&mut self, line: usize, label: &str) {
        self.name_is_stale = true;
        self.add_title(line, label);
    }

    pub fn add_count(&mut self, line: usize, count: usize, fault: Option<String>) {
        self.add_title(line, "");
        self.count = Some((line, count, fault));
    }
}

/// Rows on consecutive lines, and what stands above them.
pub struct Block {
    pub gap: Gap,
    pub samples: Vec<Sample>,
}

/// Whether the step from one run of samples to the next is far longer than the steps near it.
pub fn jumps(before: &[Sample], after: &[Sample]) -> bool {
    let (tail, head) =
        (&before[before.len().saturating_sub(NEARBY + 1)..], &after[..after.len().min(NEARBY + 1)]);
    let longest =
        tail.windows(2).chain(head.windows(2)).map(|pair| pair[0].distance(&pair[1])).reduce(f64::max);
    longest.is_some_and(|longest| tail[tail.len() - 1].distance(&head[0]) > STEP_RATIO * longest)
}

/// Whether the second run takes the next step of the first, instead of starting afresh or at its end.
pub fn runs_on(before: &[Sample], after: &[Sample]) -> bool {
    let [.., previous, last] = before else { return !jumps(before, after) };
    let advance: f64 = (0..3)
        .map(|axis| (last.point[axis] - previous.point[axis]) * (after[0].point[axis] - last.point[axis]))
        .sum();
    advance > 0.0 && !jumps(before, after)
}
