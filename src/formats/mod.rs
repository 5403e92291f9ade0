//! Curves out, as files.

/// What the crate exports from here.
pub(crate) mod api {}
