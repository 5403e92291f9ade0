//! The one check that every result passes.
