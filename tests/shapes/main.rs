//! The shape that the samples show: straights, corners, tangents that bind, and the report's advice.

mod advice;
mod binding;
mod figures;
#[allow(dead_code)]
#[path = "../contract/oracle.rs"]
mod oracle;
mod outlines;
mod pixels;
#[allow(dead_code)]
#[path = "../contract/random.rs"]
mod random;
#[allow(dead_code)]
#[path = "../contract/shapes.rs"]
mod shapes;
mod smooth;
