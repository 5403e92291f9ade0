//! Where one curve ends and the next starts.

use super::{Hints, Result, Sample, Trace, airfoil};

/// How many times longer than the steps near it a step may be and still belong with them. Cosine
/// spacing, as on an airfoil, triples its first step.
const STEP_RATIO: f64 = 4.0;

/// Steps on each side of a gap that it is compared with.
const NEARBY: usize = 3;

/// The lines between two rows.
#[derive(Default)]
pub struct Gap {
    /// The first of them, or 0 if there is none.
    pub line: usize,
    blanks: usize,
    pub is_titled: bool,
    /// The first line of the last paragraph of text, or else of comments.
    name: String,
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

pub fn into_traces(
    blocks: Vec<Block>,
    dimension: usize,
    hints: &Hints,
    notes: &mut Vec<String>,
) -> Result<Vec<Trace>> {
    let mut blocks = without_spacing(blocks, hints, notes);
    for index in 1..blocks.len() {
        if runs_on(&blocks[index - 1].samples, &blocks[index].samples) {
            blocks[index].gap.doubt.take().map_or(Ok(()), Err)?;
        }
    }
    let mut sections: Vec<Vec<Block>> = Vec::new();
    for block in blocks {
        match sections.last_mut() {
            Some(section) if !block.gap.is_titled => section.push(block),
            _ => sections.push(vec![block]),
        }
    }
    let mut traces: Vec<Trace> = Vec::new();
    let mut parted = Vec::new();
    for mut section in sections {
        check_count(&mut section)?;
        if dimension == 2 {
            section = airfoil::arrange(section, notes)?;
        }
        for Block { gap, samples } in without_lone_rows(section, notes)? {
            let may_be_a_slip = gap.blanks + usize::from(gap.is_titled) == 1;
            if may_be_a_slip && traces.last().is_some_and(|last| runs_on(&last.samples, &samples)) {
                parted.push((gap.line, gap.is_titled));
            }
            traces.push(Trace { name: gap.name, dimension, closed: false, samples });
        }
    }
    if let Some(&(line, is_titled)) = parted.first() {
        let advice =
            if is_titled { "a # before it makes it a comment" } else { "--ignore-blank-lines joins them" };
        notes.push(format!("line {line} parts two curves whose points lie as close as in one; {advice}"));
    }
    Ok(traces)
}

/// Joins blocks that only comments or a file's line spacing keep apart.
fn without_spacing(blocks: Vec<Block>, hints: &Hints, notes: &mut Vec<String>) -> Vec<Block> {
    let is_double_spaced = blocks.iter().all(|block| block.samples.len() == 1);
    let spacing = match () {
        () if hints.ignore_blank_lines => usize::MAX,
        () if is_double_spaced => blocks.iter().skip(1).map(|block| block.gap.blanks).min().unwrap_or(0),
        () => 0,
    };
    let mut joined: Vec<Block> = Vec::new();
    let mut first_jump = None;
    for mut block in blocks {
        match joined.last_mut() {
            Some(last) if !block.gap.is_titled && block.gap.blanks <= spacing => {
                if block.gap.blanks == 0 && jumps(&last.samples, &block.samples) {
                    first_jump.get_or_insert(block.gap.line);
                }
                last.samples.append(&mut block.samples);
            }
            _ => joined.push(block),
        }
    }
    if let Some(line) = first_jump {
        notes.push(format!(
            "the points jump at the comment on line {line}; a blank line there would start a new curve"
        ));
    }
    joined
}

fn check_count(section: &mut [Block]) -> Result<()> {
    let rows: usize = section.iter().map(|block| block.samples.len()).sum();
    match section[0].gap.count.take() {
        Some((_, count, Some(fault))) if count != rows => {
            Err(format!("{fault}, and the line does not count the {rows} rows below it"))
        }
        _ => Ok(()),
    }
}

/// One row is no curve, so a blank line beside it is a slip, if the row lies near its neighbours.
fn without_lone_rows(section: Vec<Block>, notes: &mut Vec<String>) -> Result<Vec<Block>> {
    let mut kept: Vec<Block> = Vec::new();
    let mut first_slip = None;
    for mut block in section {
        match kept.last_mut() {
            Some(last)
                if (last.samples.len() == 1 || block.samples.len() == 1)
                    && !jumps(&last.samples, &block.samples) =>
            {
                first_slip.get_or_insert(block.gap.line);
                last.samples.append(&mut block.samples);
            }
            _ => kept.push(block),
        }
    }
    if let Some(lone) = kept.iter().find(|block| block.samples.len() == 1) {
        let advice = if kept.len() > 1 {
            "; remove it, or join it to the others with --ignore-blank-lines"
        } else {
            ""
        };
        return Err(format!(
            "line {}: this point stands alone, and a curve needs two{advice}",
            lone.samples[0].line
        ));
    }
    notes.extend(
        first_slip.map(|line| format!("blank line {line} is passed over, as it would leave one point alone")),
    );
    Ok(kept)
}

/// A first row of whole numbers, far from the rest, may be a title or counts. pandas writes 0,1,2 above
/// columns that have no names.
pub fn check_first_point(trace: &Trace, notes: &mut Vec<String>) -> Result<()> {
    let [first, rest @ ..] = &trace.samples[..] else { return Ok(()) };
    let longest = rest.windows(2).map(|pair| pair[0].distance(&pair[1])).reduce(f64::max);
    let is_far = longest.is_some_and(|longest| first.distance(&rest[0]) > STEP_RATIO * longest);
    if is_far && first.line == 1 && first.point[..trace.dimension] == [0.0, 1.0, 2.0][..trace.dimension] {
        return Err(
            "line 1: this may number the columns; remove it, or put the header x,y above it if it is a point"
                .to_owned(),
        );
    }
    if is_far && first.point.iter().all(|value| value.fract() == 0.0) {
        notes.push(format!("line {} is read as a point, though it lies far from the next", first.line));
    }
    Ok(())
}

/// Whether the step from one run of samples to the next is far longer than the steps near it.
fn jumps(before: &[Sample], after: &[Sample]) -> bool {
    let (tail, head) =
        (&before[before.len().saturating_sub(NEARBY + 1)..], &after[..after.len().min(NEARBY + 1)]);
    let longest =
        tail.windows(2).chain(head.windows(2)).map(|pair| pair[0].distance(&pair[1])).reduce(f64::max);
    longest.is_some_and(|longest| tail[tail.len() - 1].distance(&head[0]) > STEP_RATIO * longest)
}

/// Whether the second run takes the next step of the first, instead of starting afresh or at its end.
fn runs_on(before: &[Sample], after: &[Sample]) -> bool {
    let [.., previous, last] = before else { return !jumps(before, after) };
    let advance: f64 = (0..3)
        .map(|axis| (last.point[axis] - previous.point[axis]) * (after[0].point[axis] - last.point[axis]))
        .sum();
    advance > 0.0 && !jumps(before, after)
}
