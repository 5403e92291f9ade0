//! A whole trace of any width, kept to be fitted more than once or together with others.

use crate::memory::{try_push, try_resize};
use crate::options::MAX_WIDTH;
use crate::samples::{Mark, Rows};
use crate::{Options, Result};

/// A sample that is not plain.
#[derive(Clone, Copy)]
pub(crate) struct Marked {
    pub sample: usize,
    pub mark: Mark,
    /// A corner's whole outgoing tangent, zero if not given.
    pub outgoing: [f64; MAX_WIDTH],
}

/// Samples that have been admitted, as the caller gave them.
#[derive(Default)]
pub(crate) struct Held {
    width: usize,
    tangent_width: usize,
    rows: Vec<f64>,
    /// NaN where not given, and only as far as the last that is.
    tangents: Vec<f64>,
    /// In order.
    pub marks: Vec<Marked>,
}

impl Held {
    pub fn new(options: &Options) -> Self {
        Self { width: options.width(), tangent_width: options.tangent_width(), ..Self::default() }
    }

    #[inline(never)]
    pub fn extend(&mut self, rows: &dyn Rows) -> Result<()> {
        self.rows.try_reserve(rows.count() * self.width)?;
        for row in 0..rows.count() {
            if let Some(tangent) = rows.tangent(row) {
                let start = self.count() * self.tangent_width;
                try_resize(&mut self.tangents, start + self.tangent_width, f64::NAN)?;
                self.tangents[start..].copy_from_slice(tangent);
            }
            self.rows.extend_from_slice(rows.point(row));
        }
        Ok(())
    }

    /// Marks the last sample.
    #[inline(never)]
    pub fn mark(&mut self, mark: Mark, outgoing: &[f64]) -> Result<()> {
        let mut marked = Marked { sample: self.count() - 1, mark, outgoing: [0.0; MAX_WIDTH] };
        marked.outgoing[..outgoing.len()].copy_from_slice(outgoing);
        try_push(&mut self.marks, marked)
    }

    #[inline(never)]
    pub fn marked(&self, sample: usize) -> Option<&Marked> {
        self.marks.binary_search_by_key(&sample, |marked| marked.sample).ok().map(|index| &self.marks[index])
    }

    /// The marked samples at `t`, given every sample's parameter.
    pub fn marks_at<'a>(&'a self, parameters: &'a [f64], t: f64) -> impl Iterator<Item = &'a Marked> {
        let first = self.marks.partition_point(|marked| parameters[marked.sample] < t);
        self.marks[first..].iter().take_while(move |marked| parameters[marked.sample] == t)
    }

    /// A sample's tangents in and out, which differ only at a corner. A zero one counts as not given.
    #[inline(never)]
    pub fn tangents(&self, sample: usize) -> [Option<&[f64]>; 2] {
        let incoming = self.tangent(sample).and_then(given);
        match self.marked(sample) {
            Some(Marked { mark: Mark::Corner(_), outgoing, .. }) => {
                [incoming, given(&outgoing[..self.tangent_width])]
            }
            _ => [incoming; 2],
        }
    }

    /// A sample's given parameter: its last number.
    pub fn parameter(&self, sample: usize) -> f64 {
        self.rows[(sample + 1) * self.width - 1]
    }
}

fn given(tangent: &[f64]) -> Option<&[f64]> {
    tangent.iter().any(|&value| value != 0.0).then_some(tangent)
}

impl Rows for Held {
    fn count(&self) -> usize {
        self.rows.len() / self.width.max(1)
    }

    fn point(&self, row: usize) -> &[f64] {
        &self.rows[row * self.width..][..self.width]
    }

    fn tangent(&self, row: usize) -> Option<&[f64]> {
        self.tangents
            .get(row * self.tangent_width..(row + 1) * self.tangent_width)
            .filter(|tangent| !tangent[0].is_nan())
    }
}
