//! The contract, held against an oracle that shares no code with the library.

mod channels;
mod features;
mod hard_input;
mod oracle;
mod properties;
mod random;
mod refiner;
mod refusals;
mod sampling;
mod shapes;
mod streaming;
