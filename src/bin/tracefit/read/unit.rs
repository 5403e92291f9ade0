//! Units as people write them.

use tracefit::Unit;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Length(Unit),
    /// A length that no output format records, by its symbol.
    OtherLength(&'static str),
    /// An angle, a time or a count, by its symbol.
    NoLength(&'static str),
}

/// Each measure's spellings, in the singular and with "meter" for "metre".
const SPELLINGS: [(Measure, &[&str]); 15] = [
    (Measure::Length(Unit::Millimetre), &["mm", "millimeter", "millimètre", "milímetro"]),
    (Measure::Length(Unit::Centimetre), &["cm", "centimeter", "zentimeter", "centimètre"]),
    (Measure::Length(Unit::Metre), &["m", "meter", "mètre", "metro"]),
    (Measure::Length(Unit::Inch), &["in", "inch", "inches", "zoll"]),
    (Measure::Length(Unit::Foot), &["ft", "foot", "feet"]),
    (Measure::Length(Unit::Micrometre), &["um", "µm", "μm", "micron", "micrometer", "mikrometer"]),
    (Measure::OtherLength("km"), &["km", "kilometer"]),
    (Measure::OtherLength("dm"), &["dm", "decimeter"]),
    (Measure::OtherLength("nm"), &["nm", "nanometer"]),
    (Measure::OtherLength("mil"), &["mil", "thou"]),
    (Measure::OtherLength("yd"), &["yd", "yard"]),
    (Measure::OtherLength("mi"), &["mi", "mile"]),
    (Measure::NoLength("deg"), &["deg", "degree"]),
    (Measure::NoLength("rad"), &["rad", "radian"]),
    (Measure::NoLength("px"), &["px", "pixel"]),
];

/// Letters in the shortest name that takes a plural. "ms" is no metre.
const SHORTEST_NAME: usize = 3;

impl Measure {
    /// What a cell such as `mm`, `[in]` or `(Metres)` names.
    pub fn named(cell: &str) -> Option<Self> {
        let word = cell.trim_matches(|c: char| !c.is_alphanumeric()).to_lowercase().replace("metre", "meter");
        let singular = word.strip_suffix('s').filter(|stem| stem.len() >= SHORTEST_NAME);
        let is_spelt = |spelling: &&str| *spelling == word || Some(*spelling) == singular;
        SPELLINGS.iter().find(|(_, spellings)| spellings.iter().any(is_spelt)).map(|(measure, _)| *measure)
    }

    /// The length that a remark such as "Units: inches", "all dimensions in mm" or "Rib (mm)" gives.
    pub fn declared(remark: &str) -> Option<Self> {
        let lower = remark.to_lowercase();
        let words: Vec<&str> =
            lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let subject =
            words.iter().position(|word| ["unit", "units", "dimensions", "coordinates"].contains(word));
        let stated = subject.map(|subject| &words[subject + 1..]).and_then(|rest| {
            // "in" is the inch only as the last word.
            rest.iter().find(|word| !["is", "are", "of", "in"].contains(word)).or(rest.last()).copied()
        });
        let word =
            stated.or_else(|| Some(lower.trim_end().strip_suffix([')', ']'])?.rsplit_once(['(', '['])?.1))?;
        Self::named(word).filter(|measure| !matches!(measure, Self::NoLength(_)))
    }

    pub fn symbol(self) -> &'static str {
        SPELLINGS.iter().find(|(measure, _)| *measure == self).map_or("", |(_, spellings)| spellings[0])
    }

    /// The unit to record, with a note if there is none for it.
    pub fn recorded(self, notes: &mut Vec<String>) -> Unit {
        match self {
            Self::Length(unit) => return unit,
            Self::OtherLength(symbol) => notes.push(format!(
                "the file's unit is {symbol}, which no output can record; the numbers are not rescaled"
            )),
            Self::NoLength(_) => {}
        }
        Unit::Unspecified
    }
}
