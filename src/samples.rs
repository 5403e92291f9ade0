//! Samples as the caller gave them.

use crate::Result;
use crate::geometry::vector::{Vector, padded};

/// Samples in the caller's memory, wherever and however they are laid out.
pub(crate) trait Rows {
    fn count(&self) -> usize;
    /// Exactly `Options::width` values.
    fn point(&self, row: usize) -> &[f64];
    /// Exactly `Options::dimension` values.
    fn tangent(&self, row: usize) -> Option<&[f64]>;
}

/// One sample: its values and its tangent.
impl Rows for (&[f64], Option<&[f64]>) {
    #[inline(always)]
    fn count(&self) -> usize {
        1
    }

    #[inline(always)]
    fn point(&self, _: usize) -> &[f64] {
        self.0
    }

    #[inline(always)]
    fn tangent(&self, _: usize) -> Option<&[f64]> {
        self.1
    }
}

/// Samples one after another, with no gaps.
pub(crate) struct Packed<'a> {
    pub points: &'a [f64],
    pub tangents: Option<&'a [f64]>,
    pub width: usize,
    pub dimension: usize,
}

impl Rows for Packed<'_> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.points.len() / self.width
    }

    #[inline(always)]
    fn point(&self, row: usize) -> &[f64] {
        &self.points[row * self.width..][..self.width]
    }

    #[inline(always)]
    fn tangent(&self, row: usize) -> Option<&[f64]> {
        self.tangents.map(|all| &all[row * self.dimension..][..self.dimension])
    }
}

/// What the caller said of a sample.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Mark {
    #[default]
    Plain,
    /// The curve passes through it smoothly.
    Pinned,
    /// The curve passes through it and leaves in this direction, zero where not given.
    Corner([f64; 3]),
}

/// A whole trace, finite but otherwise untouched, for the methods that read it as their papers do.
#[derive(Default)]
pub(crate) struct Recording {
    /// A plane's points have z = 0.
    pub points: Vec<Vector<3>>,
    /// Of any length and sign; zero where not given. At a corner, the incoming one.
    pub tangents: Vec<Vector<3>>,
    /// The samples that are not plain, in order.
    pub marks: Vec<(usize, Mark)>,
}

impl Recording {
    /// Records samples, the first of which has this mark.
    #[inline(never)]
    pub fn extend(&mut self, rows: &impl Rows, dimension: usize, mark: Mark) -> Result<()> {
        self.points.try_reserve(rows.count())?;
        self.tangents.try_reserve(rows.count())?;
        if mark != Mark::Plain {
            self.marks.try_reserve(1)?;
            self.marks.push((self.points.len(), mark));
        }
        self.points.extend((0..rows.count()).map(|row| padded(&rows.point(row)[..dimension])));
        self.tangents.extend((0..rows.count()).map(|row| padded(rows.tangent(row).unwrap_or(&[]))));
        Ok(())
    }
}
