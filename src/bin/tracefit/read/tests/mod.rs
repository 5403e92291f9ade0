//! Small files as people save them, each with its right reading.

mod dxf;
mod gcode;
mod lists;
mod lookalikes;
mod support;
mod table;
