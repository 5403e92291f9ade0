//! New curves from parts of one, or from moving it.

use super::curve::Curve;
use super::validate;
use crate::memory::{try_copy, try_push, try_with_capacity};
use crate::options::MAX_WIDTH;
use crate::{Error, ErrorKind, Result};
use std::iter::repeat_n;

impl Curve {
    /// The open curve from parameter `start` to the larger `end`, on the same parameter.
    pub fn trim(&self, start: f64, end: f64) -> Result<Curve> {
        let (start, end) = (self.checked_parameter(start)?, self.checked_parameter(end)?);
        if start >= end {
            let message = format_args!("there is no curve from parameter {start} to {end}");
            return Err(Error::new(ErrorKind::OutOfRange, message));
        }
        let (after_start, order) = (self.span_at(start) + 1, self.degree + 1);
        let inner = &self.knots[after_start..self.knots.partition_point(|&knot| knot < end)];
        let mut knots = try_with_capacity(inner.len() + 2 * order)?;
        knots.extend(repeat_n(start, order).chain(inner.iter().copied()).chain(repeat_n(end, order)));
        let mut part = self.on_knots(&knots)?;
        part.end_at(self, end);
        part.set_seam(None)?;
        Ok(part)
    }

    /// Puts the last control point where a part of `whole` that starts at `t` has its first, to the bit.
    fn end_at(&mut self, whole: &Curve, t: f64) {
        let last = self.control_points.len() - self.dimension;
        whole.evaluate_span(whole.span_at(t), t, &mut self.control_points[last..]);
        self.channels.iter_mut().zip(&whole.channels).for_each(|(part, whole)| part.end_at(whole, t));
    }

    /// The open curves before and after `t`, which is between the ends. They meet bit for bit.
    pub fn split(&self, t: f64) -> Result<(Curve, Curve)> {
        let (start, end) = self.domain();
        Ok((self.trim(start, t)?, self.trim(t, end)?))
    }

    /// The smooth curves between the corners, which are the knots of multiplicity `degree`, in
    /// order and on the same parameter.
    ///
    /// A loop is not cut at a smooth seam: its last part runs on past the domain's end to the
    /// first corner, and without corners it comes back whole.
    pub fn split_at_corners(&self) -> Result<Vec<Curve>> {
        let (mut start, end) = self.domain();
        let mut parts = Vec::new();
        for (corner, _) in self.interior_knots().filter(|&(_, times)| times == self.degree) {
            try_push(&mut parts, self.trim(start, corner)?)?;
            start = corner;
        }
        let last = match self.seam {
            Some(1..) if parts.is_empty() => self.bare_copy()?,
            Some(1..) => self.across_seam(start, parts.remove(0).domain().1)?,
            _ => self.trim(start, end)?,
        };
        try_push(&mut parts, last)?;
        Ok(parts)
    }

    /// The curve run backwards over the same domain: `t` becomes `start + end - t`.
    pub fn reverse(&self) -> Result<Curve> {
        let (start, end) = self.domain();
        let mut knots = try_with_capacity(self.knots.len())?;
        knots.extend(self.knots.iter().rev().map(|&knot| match knot {
            _ if knot == start => end,
            _ if knot == end => start,
            _ => (start + end) - knot,
        }));
        if knots.windows(2).filter(|pair| pair[0] < pair[1]).count() != self.spans().count()
            || !knots.is_sorted()
        {
            let message = "two knots are too close to stay apart at the other end of the domain";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        self.map(&|curve| {
            let mut control_points = try_with_capacity(curve.control_points.len())?;
            control_points.extend(curve.control_points.chunks_exact(curve.dimension).rev().flatten());
            Ok((try_copy(&knots)?, control_points))
        })
    }

    /// The curve with each point `p` moved to `matrix · p + translation`; channels are unchanged.
    ///
    /// `matrix` holds a row of `dimension` values for each value of `translation`. The result has
    /// that many coordinates, so a projection to a plane is a transform too.
    pub fn transform(&self, matrix: &[f64], translation: &[f64]) -> Result<Curve> {
        let rows = translation.len();
        if !(1..=MAX_WIDTH).contains(&rows) {
            let message = format_args!("the translation has {rows} values; it needs from 1 to {MAX_WIDTH}");
            return Err(Error::new(ErrorKind::Dimension, message));
        }
        validate::argument(translation, rows, "the translation")?;
        validate::argument(matrix, rows * self.dimension, "the matrix")?;
        let mut control_points = try_with_capacity(self.control_point_count() * rows)?;
        for point in self.control_points.chunks_exact(self.dimension) {
            control_points.extend(matrix.chunks_exact(self.dimension).zip(translation).map(
                |(row, shift)| {
                    row.iter().zip(point).map(|(factor, value)| factor * value).sum::<f64>() + shift
                },
            ));
        }
        validate::magnitudes(&control_points, rows, "transformed control point")?;
        let copy = self.bare_copy()?;
        let mut moved = Curve { dimension: rows, control_points, ..copy };
        moved.mend_seam()?;
        Ok(moved)
    }
}
