//! The C ABI: handles and pointers, no mathematics.
