//! The part of a draft that one descent works on.

use crate::certify::Speeds;
use crate::fit::draft::Draft;
use crate::path::Stretch;
use std::ops::Range;

pub(super) struct Region<'a, const N: usize> {
    pub path: &'a Stretch<'a>,
    pub speeds: Speeds,
    pub draft: &'a mut Draft<N>,
    /// The control points that move, and the spans that they shape.
    pub points: Range<usize>,
    pub spans: Range<usize>,
}
