//! The published methods, through the public interface.

#[path = "../../examples/chou_tables/data.rs"]
mod data;
#[path = "../../examples/chou_tables/tables.rs"]
mod tables;

mod any_input;
mod options;
mod papers;
mod support;
