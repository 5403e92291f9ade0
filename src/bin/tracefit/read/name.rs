//! A column's name, and what it says of its role and unit.

use super::role::Role;
use super::unit::Measure;

/// Names of a column that numbers the rows, alone or two together as in "point id".
const INDEX_NAMES: [&str; 16] = [
    "", "i", "id", "idx", "index", "n", "no", "node", "nr", "num", "number", "point", "pt", "row", "seq",
    "vertex",
];

#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub text: String,
    /// Its letters and digits in lower case, without the unit.
    pub key: String,
    pub unit: Option<Measure>,
}

impl Name {
    pub fn new(text: &str) -> Self {
        let lower = text.to_lowercase();
        let (stem, unit) = match lower.find(['(', '[']).filter(|&at| at > 0) {
            Some(at) => (&lower[..at], Measure::named(lower[at..].trim_start_matches("(in "))),
            None => match lower.rsplit_once([' ', '_', '/']).map(|(stem, last)| (stem, Measure::named(last)))
            {
                Some((stem, Some(unit))) => (stem.trim_end_matches(" in"), Some(unit)),
                _ => (lower.as_str(), None),
            },
        };
        Self { text: text.to_owned(), key: stem.replace(|c: char| !c.is_alphanumeric(), ""), unit }
    }

    pub fn is_index(&self) -> bool {
        let mut rests = INDEX_NAMES.iter().filter_map(|first| self.key.strip_prefix(first));
        rests.any(|rest| INDEX_NAMES.contains(&rest))
    }

    pub fn role(&self) -> Option<Role> {
        let decorations = ["coordinate", "coord", "position", "pos", "point"];
        let bare =
            decorations.iter().find_map(|word| self.key.strip_prefix(word).or(self.key.strip_suffix(word)));
        let name = match (self.key.as_str(), bare) {
            // ParaView's, then the airfoil tables' fractions of the chord, then maps'.
            ("points0" | "xc" | "lon" | "lng" | "longitude" | "easting", _) => "x",
            ("points1" | "yc" | "lat" | "latitude" | "northing", _) => "y",
            ("points2" | "zc", _) => "z",
            ("tangentx", _) => "tx",
            ("tangenty", _) => "ty",
            ("tangentz", _) => "tz",
            ("curveid" | "stroke" | "strokeid", _) => "curve",
            (_, Some(axis @ ("x" | "y" | "z"))) => axis,
            (key, _) => key,
        };
        // A table's times need not be its curve's parameter: only --columns says so.
        name.parse().ok().filter(|role| ![Role::Unused, Role::Parameter].contains(role))
    }
}
