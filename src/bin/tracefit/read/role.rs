//! What each column means, and a row of values as a sample.

use super::message::Result;
use super::sample::{Mark, Sample};
use std::fmt;
use std::str::FromStr;

const AXES: [char; 3] = ['x', 'y', 'z'];
const CHANNEL_AXES: [char; 3] = ['u', 'v', 'w'];

/// What a column holds. Ordered as a sample's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Point(usize),
    /// The channel's digit, and the axis.
    Channel(u32, usize),
    Parameter,
    Tangent(usize),
    /// The tangent after a corner.
    Outgoing(usize),
    Corner,
    Pin,
    /// A label that changes from one curve to the next.
    Curve,
    Unused,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Point(axis) => write!(f, "{}", AXES[axis]),
            Self::Channel(channel, axis) => write!(f, "{}{channel}", CHANNEL_AXES[axis]),
            Self::Tangent(axis) => write!(f, "t{}", AXES[axis]),
            Self::Outgoing(axis) => write!(f, "o{}", AXES[axis]),
            Self::Parameter => f.write_str("t"),
            Self::Corner => f.write_str("corner"),
            Self::Pin => f.write_str("pin"),
            Self::Curve => f.write_str("curve"),
            Self::Unused => f.write_str("_"),
        }
    }
}

impl FromStr for Role {
    type Err = String;

    fn from_str(name: &str) -> Result<Self> {
        let name = name.trim().to_lowercase();
        let axis = |letters: [char; 3], letter| letters.iter().position(|&known| known == letter);
        let role = match (name.as_str(), &name.chars().take(3).collect::<Vec<_>>()[..]) {
            ("_" | "-" | "", _) => Some(Self::Unused),
            ("t", _) => Some(Self::Parameter),
            ("corner", _) => Some(Self::Corner),
            ("pin", _) => Some(Self::Pin),
            ("curve", _) => Some(Self::Curve),
            (_, &[letter]) => axis(AXES, letter).map(Self::Point),
            (_, &['t', letter]) => axis(AXES, letter).map(Self::Tangent),
            (_, &['o', letter]) => axis(AXES, letter).map(Self::Outgoing),
            (_, &[letter, digit]) => {
                digit.to_digit(10).zip(axis(CHANNEL_AXES, letter)).map(|(n, axis)| Self::Channel(n, axis))
            }
            _ => None,
        };
        role.ok_or_else(|| {
            "a column is x, y, z, tx, ty, tz, ox, oy, oz, u1, v1, w1, u2, ..., t, corner, pin, curve or _"
                .to_owned()
        })
    }
}

/// The columns in use, which make whole vectors.
pub struct Roles {
    /// Each with its column, in the order of the roles.
    pub used: Vec<(Role, usize)>,
    pub dimension: usize,
}

impl Roles {
    pub fn new(roles: &[Role]) -> Result<Self> {
        let mut used: Vec<_> =
            roles.iter().copied().zip(0..).filter(|(role, _)| *role != Role::Unused).collect();
        used.sort_unstable();
        Ok(Self { dimension: check_roles(&used)?, used })
    }

    /// The columns of x, y and perhaps z.
    pub fn coordinates(&self) -> impl Iterator<Item = usize> {
        self.used[..self.dimension].iter().map(|(_, column)| *column)
    }

    /// Each channel's roles.
    pub fn channels(&self) -> Vec<Vec<Role>> {
        let roles: Vec<_> = self
            .used
            .iter()
            .map(|(role, _)| *role)
            .filter(|role| matches!(role, Role::Channel(..)))
            .collect();
        let same =
            |a: &Role, b: &Role| matches!((a, b), (Role::Channel(a, _), Role::Channel(b, _)) if a == b);
        roles.chunk_by(same).map(<[Role]>::to_vec).collect()
    }

    pub fn column(&self, wanted: Role) -> Option<usize> {
        self.used.iter().find(|(role, _)| *role == wanted).map(|(_, column)| *column)
    }

    /// `value` gives what a column holds, or `None` if it is empty. A mark is set by any value but 0.
    pub fn sample(&self, mut value: impl FnMut(Role, usize) -> Result<Option<f64>>) -> Result<Sample> {
        let (mut sample, mut channels) = (Sample::default(), Vec::new());
        let (mut tangent, mut outgoing, mut is_corner, mut is_pinned) = ([None; 3], [None; 3], false, false);
        for &(role, column) in self.used.iter().filter(|(role, _)| *role != Role::Curve) {
            let found = value(role, column)?;
            match role {
                Role::Point(axis) => sample.point[axis] = found.ok_or_else(|| self.missing(role))?,
                Role::Channel(..) => channels.push(found.ok_or_else(|| self.missing(role))?),
                Role::Parameter => sample.parameter = Some(found.ok_or_else(|| self.missing(role))?),
                Role::Tangent(axis) => tangent[axis] = found,
                Role::Outgoing(axis) => outgoing[axis] = found,
                Role::Corner => is_corner = found.is_some_and(|mark| mark != 0.0),
                Role::Pin => is_pinned = found.is_some_and(|mark| mark != 0.0),
                Role::Curve | Role::Unused => {}
            }
        }
        sample.tangent = self.vector(Role::Tangent, tangent)?;
        let outgoing = self.vector(Role::Outgoing, outgoing)?;
        // A tangent that differs on the two sides makes a corner, marked or not.
        if is_corner || (outgoing.is_some() && outgoing != sample.tangent) {
            sample.mark = Mark::Corner(outgoing.map(Box::new));
        } else if is_pinned {
            sample.mark = Mark::Pinned;
        }
        Ok(Sample { channels: channels.into(), ..sample })
    }

    /// A row may leave out all of a tangent, but not a part.
    fn vector(&self, kind: fn(usize) -> Role, values: [Option<f64>; 3]) -> Result<Option<[f64; 3]>> {
        match values[..self.dimension].iter().position(Option::is_none) {
            None => Ok(Some(values.map(Option::unwrap_or_default))),
            Some(_) if values == [None; 3] => Ok(None),
            Some(axis) => Err(self.missing(kind(axis))),
        }
    }

    fn missing(&self, role: Role) -> String {
        format!("{role} (column {}) is missing", self.column(role).unwrap_or(0) + 1)
    }
}

/// The dimension, if the roles make whole vectors.
fn check_roles(used: &[(Role, usize)]) -> Result<usize> {
    if let Some(pair) = used.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(format!("columns {} and {} are both {}", pair[0].1 + 1, pair[1].1 + 1, pair[0].0));
    }
    let has = |wanted| used.iter().any(|(role, _)| *role == wanted);
    let dimension = if has(Role::Point(2)) { 3 } else { 2 };
    for kind in [Role::Point, Role::Tangent, Role::Outgoing] {
        let is_needed = kind(0) == Role::Point(0) || (0..3).any(|axis| has(kind(axis)));
        if let Some(axis) = (0..3).find(|&axis| is_needed && has(kind(axis)) != (axis < dimension)) {
            return Err(format!(
                "no column is {}",
                if axis < dimension { kind(axis) } else { Role::Point(2) }
            ));
        }
    }
    Ok(dimension)
}
