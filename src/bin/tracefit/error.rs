//! How the command fails.

/// Every error ends the run with its message.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
