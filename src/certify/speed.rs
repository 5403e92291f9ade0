//! Keeps the parameter sane: rule 5.

/// The fastest speed over the slowest, at most: the contract's 10, less room for rounding.
pub(crate) const SPEED_RATIO: f64 = 9.9;

/// No speed is further than this factor from 1, so that the parameter stays near arc length.
const FURTHEST: f64 = 6.0;

/// The speeds that a curve has used so far.
#[derive(Clone, Copy)]
pub(crate) struct Speeds {
    pub low: f64,
    pub high: f64,
}

impl Speeds {
    /// The speeds within `factor` of `speed`.
    pub fn around(speed: f64, factor: f64) -> Self {
        Self { low: speed / factor, high: speed * factor }
    }

    /// From bounds on a span's speed in its own parameter, and its knot interval.
    pub fn of([low, high]: [f64; 2], interval: f64) -> Self {
        Self { low: low / interval, high: high / interval }
    }

    pub fn with(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn contains(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    /// The speeds any one of which could be added.
    pub fn room(self) -> Self {
        Self {
            low: (self.high / SPEED_RATIO).max(1.0 / FURTHEST),
            high: (self.low * SPEED_RATIO).min(FURTHEST),
        }
    }

    pub fn is_sane(self) -> bool {
        self.high <= self.low * SPEED_RATIO && Self::around(1.0, FURTHEST).contains(self)
    }

    /// The widest sane range that has these in its middle.
    pub fn widened(self) -> Self {
        let half = SPEED_RATIO.sqrt();
        Self::around((self.low * self.high).sqrt().clamp(half / FURTHEST, FURTHEST / half), half).with(self)
    }
}
