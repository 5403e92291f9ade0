//! What a file holds.

use super::role::Role;
use super::sample::Trace;
use tracefit::Unit;

#[derive(Debug, Default)]
pub struct Contents {
    /// At least one.
    pub traces: Vec<Trace>,
    /// The names of each channel's columns.
    pub channels: Vec<Vec<Role>>,
    pub unit: Unit,
    /// What was passed over or decided, for the user to check.
    pub notes: Vec<String>,
}
