//! What the user has settled about a file.

use super::role::Role;
use encoding_rs::Encoding;

/// Points that a drawing's arcs, splines and blocks may grow to: about 3 GB. A few lines can ask for any number.
const MAX_DRAWN_POINTS: usize = 20_000_000;

/// The mark before a number's fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    Point,
    Comma,
}

#[derive(Clone, Debug)]
pub struct Hints {
    /// The fit's, which says how finely to follow an arc.
    pub tolerance: f64,
    pub max_drawn_points: usize,
    /// A drawing's arcs are to come as polylines, with no tangents or marked corners.
    pub wants_polylines: bool,
    pub columns: Option<Vec<Role>>,
    pub decimal: Option<Decimal>,
    pub encoding: Option<&'static Encoding>,
    pub ignore_blank_lines: bool,
}

impl Hints {
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            max_drawn_points: MAX_DRAWN_POINTS,
            wants_polylines: false,
            columns: None,
            decimal: None,
            encoding: None,
            ignore_blank_lines: false,
        }
    }
}
