//! Where one curve ends and the next starts.

use super::airfoil;
use super::blocks::{Block, jumps, runs_on};
use crate::read::hints::Hints;
use crate::read::message::Result;
use crate::read::sample::{Sample, Trace};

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
            traces.push(Trace { name: gap.name, dimension, samples, ..Trace::default() });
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
    let mut first_parting = None;
    for mut block in blocks {
        let is_spacing = !block.gap.is_titled && block.gap.blanks <= spacing;
        match joined.last_mut().filter(|_| is_spacing) {
            Some(last) if hints.ignore_blank_lines || !is_headed(last, &block) => {
                last.samples.append(&mut block.samples)
            }
            Some(_) => {
                first_parting.get_or_insert(block.gap.line);
                block.gap.add_title(block.gap.line, "");
                joined.push(block);
            }
            None => joined.push(block),
        }
    }
    notes.extend(first_parting.map(|line| {
        format!("comments such as that on line {line} start new curves; --ignore-blank-lines joins them")
    }));
    joined
}

/// Whether the comment above `next` heads a new curve, as `# Profile 2` does, and is no remark among the
/// rows. A row that is commented out has no words.
fn is_headed(last: &Block, next: &Block) -> bool {
    let words = |block: &Block| block.gap.name.replace(|c: char| !c.is_alphabetic(), "");
    let (before, after) = (&last.samples[..], &next.samples[..]);
    let is_loop =
        |samples: &[Sample]| samples.len() > 3 && samples[0].point == samples[samples.len() - 1].point;
    before.len() > 1
        && after.len() > 1
        && words(next).contains(|c| !"eE".contains(c))
        && (is_loop(before)
            || jumps(before, after)
            || (words(next) == words(last) && !runs_on(before, after)))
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
        let advice = match kept.len() {
            _ if lone.samples[0].is_whole() => "; if the line holds counts, put # before it",
            1 => "",
            _ => "; remove it, or join it to the others with --ignore-blank-lines",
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
