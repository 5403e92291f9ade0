//! Samples as the caller gave them.

/// Samples in the caller's memory, wherever and however they are laid out.
pub(crate) trait Rows {
    fn count(&self) -> usize;
    /// Exactly `Options::width` values.
    fn point(&self, row: usize) -> &[f64];
    /// Exactly `Options::dimension` values.
    fn tangent(&self, row: usize) -> Option<&[f64]>;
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
    pub points: Vec<[f64; 3]>,
    /// Of any length and sign; zero where not given. At a corner, the incoming one.
    pub tangents: Vec<[f64; 3]>,
    /// The samples that are not plain, in order.
    pub marks: Vec<(usize, Mark)>,
}
