//! What each column means, and a row as a sample.

use super::dialect::{Cells, Survey};
use super::header::{Header, Name, names_x_and_y};
use super::number::{self, Decimal, Number};
use super::{Mark, Result, Sample, prose, quoted};
use std::fmt;
use std::str::FromStr;

/// Rows. So many that x would hardly run 0, 1, 2, ... through them by chance.
const SURELY_COUNTED: usize = 8;

const AXES: [char; 3] = ['x', 'y', 'z'];
const CHANNEL_AXES: [char; 3] = ['u', 'v', 'w'];

/// What a column holds. Ordered as a sample's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Point(usize),
    /// The channel's digit, and the axis.
    Channel(u32, usize),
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
            "a column is x, y, z, tx, ty, tz, ox, oy, oz, u1, v1, w1, u2, ..., corner, pin, curve or _"
                .to_owned()
        })
    }
}

pub struct Layout {
    /// The columns in use, in the order of their roles.
    pub used: Vec<(Role, usize)>,
    pub dimension: usize,
    /// Cells that a row must have, lest a missing one shift the others unseen.
    least_cells: usize,
    /// Whether each column may hold a number. None beyond these may.
    known: Vec<bool>,
}

impl Layout {
    /// From the user's list if there is one, else from the header, else by position.
    pub fn new(
        survey: &Survey,
        header: Option<&Header>,
        chosen: Option<&[Role]>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let roles = match (chosen, header) {
            (Some(roles), _) => Ok(roles.to_vec()),
            (None, Some(header)) if names_x_and_y(&header.names) => by_name(&header.names, survey, notes),
            _ => by_position(header.map(|header| &header.names[..]), survey, notes),
        };
        let line = header.map_or(survey.first_row + 1, |header| header.line);
        let explain = |cause| match chosen {
            Some(_) => format!("--columns: {cause}"),
            None => format!(
                "line {line}: {cause}; say what each column holds with --columns, such as --columns _,x,y,z"
            ),
        };
        let roles = roles.map_err(explain)?;
        let mut used: Vec<_> =
            roles.iter().copied().zip(0..).filter(|(role, _)| *role != Role::Unused).collect();
        used.sort_unstable();
        let dimension = check_roles(&used).map_err(explain)?;

        let end_of_numbers = survey.numeric.last().map_or(0, |last| last + 1);
        let is_trusted = chosen.is_some() || header.is_some();
        let known =
            (0..roles.len().max(end_of_numbers)).map(|column| is_trusted || survey.numeric.contains(&column));
        let least_cells = if survey.splitter.is_delimited() || chosen.is_some() { 0 } else { end_of_numbers };
        Ok(Self { used, dimension, least_cells, known: known.collect() })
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

    /// The row as a sample, or why it is none. `numbers` gets each number with its role and column.
    pub fn sample(
        &self,
        cells: &Cells,
        decimal: Option<Decimal>,
        numbers: &mut Vec<(Role, usize, Number)>,
    ) -> Result<Sample> {
        let cell = |column: usize| cells.get(column).map_or("", |cell| cell.as_ref());
        let all_empty = |kind: fn(usize) -> Role| {
            (0..3).filter_map(|axis| self.column(kind(axis))).all(|column| cell(column).is_empty())
        };
        let (no_tangent, no_outgoing) = (all_empty(Role::Tangent), all_empty(Role::Outgoing));
        let (mut sample, mut channels, mut outgoing) = (Sample::default(), Vec::new(), None);
        numbers.clear();
        for &(role, column) in &self.used {
            let text = cell(column);
            let mut value = || {
                let number = number::parse(text, decimal).ok_or_else(|| not_a_number(role, column, text))?;
                numbers.push((role, column, number));
                Ok::<_, String>(number.value)
            };
            match role {
                Role::Point(axis) => sample.point[axis] = value()?,
                Role::Channel(..) => channels.push(value()?),
                Role::Tangent(axis) if !no_tangent => sample.tangent.get_or_insert_default()[axis] = value()?,
                Role::Outgoing(axis) if !no_outgoing => {
                    outgoing.get_or_insert(Box::new([0.0; 3]))[axis] = value()?
                }
                Role::Corner if is_set(role, text)? => sample.mark = Mark::Corner(outgoing.take()),
                Role::Pin if is_set(role, text)? && sample.mark == Mark::Plain => sample.mark = Mark::Pinned,
                _ => {}
            }
        }
        // A tangent that differs on the two sides makes a corner, marked or not.
        if outgoing.as_deref().is_some_and(|after| Some(*after) != sample.tangent) {
            sample.mark = Mark::Corner(outgoing);
        }
        sample.channels = channels.into();
        self.check_width(cells).map(|()| sample)
    }

    fn check_width(&self, cells: &Cells) -> Result<()> {
        if cells.len() < self.least_cells {
            return Err(format!("{} values where other rows have {}", cells.len(), self.least_cells));
        }
        // A remark may follow the values, but not one more value.
        let inside =
            cells.iter().enumerate().take(self.known.len()).filter(|(column, _)| !self.known[*column]);
        let first_beyond = cells.iter().enumerate().skip(self.known.len()).find(|(_, cell)| !cell.is_empty());
        match inside.chain(first_beyond).find(|(_, cell)| prose::is_value(cell)) {
            Some((column, cell)) => {
                Err(format!("column {} holds {}, where other rows have no value", column + 1, quoted(cell)))
            }
            None => Ok(()),
        }
    }
}

fn not_a_number(role: Role, column: usize, text: &str) -> String {
    let place = format!("{role} (column {})", column + 1);
    if text.is_empty() {
        return format!("{place} is missing");
    }
    let is_grouped =
        [Decimal::Point, Decimal::Comma].iter().any(|&mark| number::parse(text, Some(mark)).is_some());
    let advice = if is_grouped { "; name the decimal mark with --decimal" } else { "" };
    format!("{place} is {}, which is not a finite number{advice}", quoted(text))
}

fn is_set(role: Role, text: &str) -> Result<bool> {
    match text.to_lowercase().as_str() {
        "1" | "1.0" | "true" | "yes" => Ok(true),
        "" | "0" | "0.0" | "false" | "no" => Ok(false),
        _ => Err(format!("{role} is {}; it must be 1, 0 or empty", quoted(text))),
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

fn by_name(names: &[Name], survey: &Survey, notes: &mut Vec<String>) -> Result<Vec<Role>> {
    let end_of_numbers = survey.numeric.last().map_or(0, |last| last + 1);
    if names.len() < end_of_numbers || (!survey.splitter.is_delimited() && names.len() != survey.width) {
        return Err(format!("the header names {} columns, but the rows have {}", names.len(), survey.width));
    }
    let roles: Vec<_> = names.iter().map(|name| name.role().unwrap_or(Role::Unused)).collect();
    let unused =
        names.iter().zip(&roles).filter(|(name, role)| **role == Role::Unused && !name.text.is_empty());
    let unused: Vec<_> = unused.map(|(name, _)| quoted(&name.text)).collect();
    if !unused.is_empty() {
        notes.push(format!("columns not used: {}", unused.join(", ")));
    }
    Ok(roles)
}

fn by_position(names: Option<&[Name]>, survey: &Survey, notes: &mut Vec<String>) -> Result<Vec<Role>> {
    let mut columns = &survey.numeric[..];
    let is_index = names.is_some_and(|names| names[0].is_index());
    if columns.len() > 2 && columns[0] == 0 && survey.counted_rows.is_some() && is_index {
        columns = &columns[1..];
    } else if columns.len() > 2
        && survey.has_fractions
        && survey.counted_rows >= Some(SURELY_COUNTED)
        && names.is_none_or(|names| names[0].role() != Some(Role::Point(0)))
    {
        return Err("the first column counts the rows, so it may not be x".to_owned());
    }
    if columns.len() > 3 {
        return Err(format!("there are {} columns of numbers, and no header names x and y", columns.len()));
    }
    if let Some(names) = names {
        let shown = columns.iter().map(|&column| quoted(&names[column].text)).collect::<Vec<_>>().join(", ");
        let keys: Vec<_> = columns.iter().map(|&column| names[column].key.as_str()).collect();
        // Such as "time, a, b", "s, x, r" or "x, y upper, y lower".
        if let [first, second, third] = keys[..]
            && (["t", "time", "s"].contains(&first)
                || is_index && columns[0] == 0
                || second == "x"
                || third == "x"
                || third.starts_with('y'))
        {
            return Err(format!("{shown} may not be x, y and z"));
        }
        notes
            .push(format!("columns {shown} are read as x, y{}", if columns.len() == 3 { ", z" } else { "" }));
    }
    let role = |column| columns.iter().position(|&known| known == column).map_or(Role::Unused, Role::Point);
    let roles: Vec<_> = (0..survey.width).map(role).collect();
    if survey.width > columns.len() {
        let read: Vec<_> = roles.iter().map(Role::to_string).collect();
        notes.push(format!("read as --columns {}", read.join(",")));
    }
    Ok(roles)
}
