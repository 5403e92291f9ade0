//! The settings that G codes change, and that last from block to block.

use super::block::Block;
use crate::read::message::Result;
use tracefit::Unit;

#[derive(Clone, Copy, PartialEq)]
pub enum Motion {
    Rapid,
    Line,
    Arc { is_clockwise: bool },
    Cubic,
    Quadratic,
    Drill,
}

/// What a block's axis words mean.
pub enum Action {
    Nothing,
    Move(Motion),
    /// They name the place where the tool is.
    SetPosition,
    /// There are none, and what G92 did is undone.
    ResetPosition,
    /// The tool goes where only the machine knows: home, or to a place in its own coordinates.
    Leave,
}

pub struct Modes {
    motion: Option<Motion>,
    /// The axes of the arcs' plane, then its normal, in right-handed order.
    pub axes: [usize; 3],
    pub unit: Unit,
    pub is_relative: bool,
    pub is_centre_absolute: bool,
    /// Its code.
    pub work_offset: u32,
}

impl Default for Modes {
    fn default() -> Self {
        Self {
            motion: None,
            axes: [0, 1, 2],
            unit: Unit::Unspecified,
            is_relative: false,
            is_centre_absolute: false,
            work_offset: 540,
        }
    }
}

impl Modes {
    pub fn update(&mut self, block: &Block, mut remark: impl FnMut(&str)) -> Result<Action> {
        if block.is_macro {
            remark("a firmware's own command is passed over");
        }
        let (mut action, mut motions) = (None, 0);
        for &code in &block.g {
            if let Some(motion) = motion(code) {
                (self.motion, motions) = (Some(motion), motions + 1);
                continue;
            }
            match code {
                170 => self.axes = [0, 1, 2],
                180 => self.axes = [2, 0, 1],
                190 => self.axes = [1, 2, 0],
                200 => self.unit = Unit::Inch,
                210 => self.unit = Unit::Millimetre,
                // With words of their own these are a lathe's cycles.
                700 if !block.has_any(b"PQRUW") => self.unit = Unit::Inch,
                710 if !block.has_any(b"PQRUW") => self.unit = Unit::Millimetre,
                900 | 910 => self.is_relative = code == 910,
                901 | 911 => self.is_centre_absolute = code == 901,
                540 | 550 | 560 | 570 | 580 | 590..=593 => self.work_offset = code,
                800 => self.motion = self.motion.filter(|&motion| motion != Motion::Drill),
                410 | 420 => remark("cutter compensation is not applied: the curve is the programmed path"),
                280 | 290 | 300 | 530 => action = Some(Action::Leave),
                920 => action = Some(Action::SetPosition),
                921 | 922 => action = Some(Action::ResetPosition),
                // A dwell, whose X is a time.
                40 => action = Some(Action::Nothing),
                // A printer's retraction, and Fanuc's end of scaling or limit on the spindle.
                100 | 110 | 500 if !block.has_any(b"LXYZ") => {}
                // Modes turned off, tool lengths, path blending, feed and spindle modes, and retract levels.
                80 | 90 | 150 | 400 | 430 | 490 | 610 | 611 | 640 | 690 | 1870 => {}
                930 | 940 | 950 | 960 | 970 | 980 | 990 => {}
                _ => {
                    let code = f64::from(code) / 10.0;
                    return Err(format!(
                        "G{code} is not read, and may change the path; post-process the toolpath without it"
                    ));
                }
            }
        }
        if motions > 1 {
            return Err("the line has two moves".to_owned());
        }
        let is_curved = matches!(self.motion, Some(Motion::Arc { .. } | Motion::Cubic | Motion::Quadratic));
        match action {
            Some(action) => Ok(action),
            None if block.has_any(b"UVW") => {
                Err("U, V and W, which are further axes or a lathe's relative moves, are not read".to_owned())
            }
            None if block.has_any(b"XYZ") || (is_curved && block.has_any(b"IJKR")) => {
                self.motion.map(Action::Move).ok_or_else(|| "a move comes before any G0 or G1".to_owned())
            }
            None => Ok(Action::Nothing),
        }
    }
}

fn motion(code: u32) -> Option<Motion> {
    Some(match code {
        0 => Motion::Rapid,
        10 => Motion::Line,
        20 | 30 => Motion::Arc { is_clockwise: code == 20 },
        50 => Motion::Cubic,
        51 => Motion::Quadratic,
        730 | 810 | 820 | 830 | 840 | 850 | 860 | 870 | 880 | 890 => Motion::Drill,
        _ => return None,
    })
}
