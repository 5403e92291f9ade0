//! The command, run as a user runs it.
#![cfg(feature = "cli")]

mod control;
mod drawings;
mod flags;
mod outputs;
mod saved;
mod support;
