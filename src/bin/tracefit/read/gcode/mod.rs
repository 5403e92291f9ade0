//! A G-code program's cutting moves, as LinuxCNC, Fanuc, GRBL and Marlin agree on them. A rapid move ends a
//! curve. A code that would move or reshape the path, and is not understood, stops the run.

mod arc;
mod block;
mod modes;

use super::contents::Contents;
use super::decode;
use super::drawing;
use super::hints::Hints;
use super::message::{Result, Tally, at};
use super::stroke::{Pen, Point, Stroke};
use block::Block;
use modes::{Action, Modes, Motion};
use tracefit::Unit;

const AXES: [u8; 3] = *b"XYZ";

struct Machine {
    modes: Modes,
    /// The curves', which is the program's at its first cut.
    unit: Unit,
    position: Point,
    /// From the program's origin to the curves', once G92 has parted them.
    shift: Point,
    /// The same with G92 undone. A G92 before the first cut sets the curves' own origin.
    bare_shift: Point,
    /// The axes whose place is not known. A cut cannot start from there.
    lost: [bool; 3],
    /// The program is a printer's, whose G1 moves draw only while they extrude.
    extrudes: bool,
    /// The second arm of the last move, if it was a G5.
    last_arm: Option<Point>,
    is_cutting: bool,
    strokes: Vec<Stroke>,
    pen: Pen,
    tally: Tally,
}

pub fn read(text: &str, hints: &Hints) -> Result<Contents> {
    let lines = decode::lines(text)?;
    let blocks = || (1..).zip(&lines).map(|(line, text)| (line, Block::parse(text).map_err(at(line))));
    let extrudes = |block: &Block| block.has_any(b"E") && block.has_any(b"XY") && block.g.contains(&10);
    let mut machine = Machine {
        modes: Modes::default(),
        unit: Unit::Unspecified,
        position: Point::zeros(),
        shift: Point::zeros(),
        bare_shift: Point::zeros(),
        lost: [true, true, false],
        extrudes: blocks().any(|(_, block)| block.as_ref().is_ok_and(extrudes)),
        last_arm: None,
        is_cutting: false,
        strokes: Vec::new(),
        pen: Pen::new(hints),
        tally: Tally::default(),
    };
    let mut blocks = blocks();
    for (line, block) in blocks.by_ref() {
        let block = block?;
        machine.run(line, &block).map_err(at(line))?;
        if block.is_last {
            break;
        }
    }
    if let Some((line, _)) = blocks.find(|(_, block)| block.as_ref().is_ok_and(|block| block.has_any(&AXES)))
    {
        machine.tally.add(line, "moves after the end of the program are not read");
    }
    let nothing = "the G-code has no cutting move (G1, G2, G3 or G5)";
    Ok(Contents {
        unit: machine.unit,
        ..drawing::into_contents(machine.strokes, machine.tally, hints, nothing)?
    })
}

/// A program that names no unit is taken to be metric only when it changes to inches.
fn millimetres(unit: Unit) -> f64 {
    if unit == Unit::Inch { 25.4 } else { 1.0 }
}

impl Machine {
    fn run(&mut self, line: usize, block: &Block) -> Result<()> {
        let work_offset = self.modes.work_offset;
        let action = self.modes.update(block, |remark| self.tally.add(line, remark))?;
        if self.strokes.is_empty() {
            let scale = self.scale();
            [self.position, self.shift, self.bare_shift] =
                [self.position, self.shift, self.bare_shift].map(|point| point / scale);
            self.unit = self.modes.unit;
        } else if self.modes.work_offset != work_offset {
            return Err("the work offset changes between cuts, by a distance that only the machine knows; give each part a file of its own".to_owned());
        }
        let named = AXES.map(|letter| block.has_any(&[letter]));
        match action {
            Action::Nothing => {}
            Action::SetPosition => self.set_position(block),
            Action::ResetPosition => self.shift = self.bare_shift,
            Action::Leave => {
                let leaves = if named == [false; 3] { [true; 3] } else { named };
                self.lost = [0, 1, 2].map(|axis| self.lost[axis] || leaves[axis]);
                self.is_cutting = false;
            }
            Action::Move(motion) => self.travel(line, block, motion, named)?,
        }
        Ok(())
    }

    /// From the program's numbers, in its present unit, to the curves'.
    fn scale(&self) -> f64 {
        millimetres(self.modes.unit) / millimetres(self.unit)
    }

    fn word(&self, block: &Block, letter: u8) -> Option<f64> {
        block.get(letter).map(|value| value * self.scale())
    }

    fn set_position(&mut self, block: &Block) {
        for (axis, letter) in AXES.into_iter().enumerate() {
            let Some(value) = self.word(block, letter) else { continue };
            if std::mem::take(&mut self.lost[axis]) || self.strokes.is_empty() {
                self.bare_shift[axis] += value + self.shift[axis] - self.position[axis];
                self.position[axis] = value + self.shift[axis];
            } else {
                self.shift[axis] = self.position[axis] - value;
            }
        }
    }

    fn travel(&mut self, line: usize, block: &Block, motion: Motion, named: [bool; 3]) -> Result<()> {
        let (start, is_relative) = (self.position, self.modes.is_relative);
        let origin = if is_relative { start } else { self.shift };
        self.position = Point::from_fn(|axis, _| {
            self.word(block, AXES[axis]).map_or(start[axis], |value| origin[axis] + value)
        });
        // A straight move to a given place, from one that is not known, only arrives.
        let (is_astray, is_aloft) = (self.lost[0] && self.lost[1], self.lost[2] && named[2]);
        let arrives = motion == Motion::Line && !is_relative && (is_astray || is_aloft);
        let is_idle = self.extrudes && !block.has_any(b"E");
        let lands = named[0] || named[1];
        self.lost = [self.lost[0] && !lands, self.lost[1] && !lands, self.lost[2] && !named[2]];
        let last_arm = self.last_arm.take();
        if matches!(motion, Motion::Rapid | Motion::Drill) || arrives || is_idle {
            match motion {
                Motion::Rapid => {}
                Motion::Drill => {
                    self.lost[2] = true;
                    self.tally.add(line, "a drilling cycle is passed over");
                }
                _ if is_idle => self.tally.add(line, "a move that does not extrude ends a curve"),
                _ => self.tally.add(line, "a cut from a place that the program has not given is left out"),
            }
            self.is_cutting = false;
            return Ok(());
        }
        if block.has_any(b"ABC") {
            self.tally.add(line, "rotary axes are not read: the curve is that of X, Y and Z alone");
        }
        let open = self.strokes.pop_if(|_| self.is_cutting);
        let mut stroke = open.unwrap_or_else(|| Stroke::starting(line, start));
        self.cut(&mut stroke, line, block, motion, last_arm)?;
        self.is_cutting = stroke.points.len() > 1;
        self.strokes.extend(self.is_cutting.then_some(stroke));
        Ok(())
    }

    fn cut(
        &mut self,
        stroke: &mut Stroke,
        line: usize,
        block: &Block,
        motion: Motion,
        last_arm: Option<Point>,
    ) -> Result<()> {
        let (start, end) = (stroke.end(), self.position);
        let arm = |[x, y]: [u8; 2]| {
            let value = |letter| self.word(block, letter).unwrap_or(0.0);
            block.has_any(&[x, y]).then(|| Point::new(value(x), value(y), 0.0))
        };
        let control_points = match motion {
            Motion::Arc { is_clockwise } => {
                let Modes { axes, is_centre_absolute, .. } = self.modes;
                let (scale, millimetre) = (self.scale(), 1.0 / millimetres(self.unit));
                // An absolute centre is in the program's own coordinates.
                let (from, to) = (start - self.shift, end - self.shift);
                let asked = arc::Move {
                    block,
                    start: from,
                    end: to,
                    is_clockwise,
                    axes,
                    is_centre_absolute,
                    scale,
                    millimetre,
                };
                return self.pen.arc(stroke, line, &asked.arc()?, end);
            }
            Motion::Cubic | Motion::Quadratic if self.modes.axes[2] != 2 || start.z != end.z => {
                return Err("a spline (G5) must lie in an XY plane".to_owned());
            }
            Motion::Cubic => {
                let first =
                    arm(*b"IJ").or(last_arm.map(|arm| -arm)).ok_or("the first G5 of a run needs I and J")?;
                let second = arm(*b"PQ").ok_or("G5 needs P and Q")?;
                self.last_arm = Some(second);
                vec![start, start + first, end + second, end]
            }
            Motion::Quadratic => vec![start, start + arm(*b"IJ").ok_or("G5.1 needs I or J")?, end],
            _ if block.has_any(b"IJKR") => {
                return Err(
                    "a straight move has I, J, K or R; is G2 or G3 missing? Rounded corners are not read"
                        .to_owned(),
                );
            }
            _ => {
                stroke.line_to(line, end);
                return Ok(());
            }
        };
        self.pen.bezier(stroke, line, control_points.iter().map(|point| point.push(1.0)).collect())
    }
}
