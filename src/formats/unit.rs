//! Units of length.

/// What a coordinate of 1 means. A unit labels the numbers in a file; it never rescales the shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// None is recorded. STEP, IGES and G-code must name one, and say millimetres.
    #[default]
    Unspecified,
    /// `mm`
    Millimetre,
    /// `cm`
    Centimetre,
    /// `m`
    Metre,
    /// `in`
    Inch,
    /// `ft`
    Foot,
    /// `um`
    Micrometre,
}

const SYMBOLS: [(Unit, &str); 6] = [
    (Unit::Millimetre, "mm"),
    (Unit::Centimetre, "cm"),
    (Unit::Metre, "m"),
    (Unit::Inch, "in"),
    (Unit::Foot, "ft"),
    (Unit::Micrometre, "um"),
];

impl Unit {
    /// The unit whose symbol is `mm`, `cm`, `m`, `in`, `ft` or `um`, as JSON files record it.
    pub fn from_symbol(symbol: &str) -> Option<Self> {
        SYMBOLS.iter().find(|(_, known)| *known == symbol).map(|(unit, _)| *unit)
    }

    pub(super) fn symbol(self) -> Option<&'static str> {
        SYMBOLS.iter().find(|(unit, _)| *unit == self).map(|(_, symbol)| *symbol)
    }

    pub(super) fn millimetres(self) -> f64 {
        match self {
            Self::Unspecified | Self::Millimetre => 1.0,
            Self::Centimetre => 10.0,
            Self::Metre => 1000.0,
            Self::Inch => 25.4,
            Self::Foot => 304.8,
            Self::Micrometre => 0.001,
        }
    }
}
