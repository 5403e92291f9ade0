//! Strided samples in the caller's memory.

use super::failure::{Failure, Outcome};
use super::pointers::check_extent;
use super::status::TRACEFIT_ERROR_STRIDE;
use crate::Options;
use crate::samples::Rows;

/// Rows of doubles, `stride` bytes apart.
#[derive(Clone, Copy)]
pub(super) struct Strided {
    first: *const f64,
    stride: usize,
}

impl Strided {
    pub fn new(first: *const f64, stride: usize) -> Self {
        Self { first, stride }
    }

    /// Checks the layout. Misaligned rows are copied, and the result then points into `copy`.
    unsafe fn checked(self, name: &str, width: usize, count: usize, copy: &mut Vec<f64>) -> Outcome<Self> {
        let size = width * size_of::<f64>();
        if self.stride < size {
            let message =
                format_args!("the stride of `{name}` is {} bytes, but a row takes {size}", self.stride);
            return Err(Failure::new(TRACEFIT_ERROR_STRIDE, message));
        }
        check_extent(self.first.addr(), count, self.stride, size, name)?;
        if self.first.is_aligned() && self.stride.is_multiple_of(align_of::<f64>()) {
            return Ok(self);
        }
        copy.try_reserve_exact(count * width)?;
        for row in 0..count {
            let values = unsafe { self.first.byte_add(row * self.stride) };
            copy.extend((0..width).map(|axis| unsafe { values.add(axis).read_unaligned() }));
        }
        Ok(Self::new(copy.as_ptr(), size))
    }
}

/// Points and tangents whose layout has been checked.
pub(super) struct Samples {
    points: Strided,
    tangents: Strided,
    width: usize,
    dimension: usize,
    count: usize,
    _copies: [Vec<f64>; 2],
}

// SAFETY: the rows are only read, and the caller leaves them alone during the call.
unsafe impl Sync for Samples {}

impl Samples {
    /// The rows must stay readable while the result lives.
    pub unsafe fn new(
        options: &Options,
        mut points: Strided,
        mut tangents: Strided,
        count: usize,
    ) -> Outcome<Self> {
        let (width, dimension) = (options.width(), options.tangent_width());
        let mut copies = [Vec::new(), Vec::new()];
        if count > 0 {
            if points.first.is_null() {
                return Err(Failure::null("points"));
            }
            points = unsafe { points.checked("points", width, count, &mut copies[0]) }?;
            if !tangents.first.is_null() {
                tangents = unsafe { tangents.checked("tangents", dimension, count, &mut copies[1]) }?;
            }
        }
        Ok(Self { points, tangents, width, dimension, count, _copies: copies })
    }

    #[inline(always)]
    fn row(&self, rows: Strided, row: usize, width: usize) -> &[f64] {
        assert!(row < self.count);
        // SAFETY: `new` checked the alignment and the extent of `count` rows.
        unsafe { std::slice::from_raw_parts(rows.first.byte_add(row * rows.stride), width) }
    }
}

impl Rows for Samples {
    #[inline(always)]
    fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    fn point(&self, row: usize) -> &[f64] {
        self.row(self.points, row, self.width)
    }

    #[inline(always)]
    fn tangent(&self, row: usize) -> Option<&[f64]> {
        (!self.tangents.first.is_null()).then(|| self.row(self.tangents, row, self.dimension))
    }
}
