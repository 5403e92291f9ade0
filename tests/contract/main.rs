//! The contract, held against an oracle that shares no code with the library.

mod features;
mod hard_input;
mod oracle;
mod properties;
mod random;
mod refusals;
mod shapes;
