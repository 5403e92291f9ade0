//! Which of a table's columns holds what, and a row of cells as a sample.

use super::dialect::{Cells, Survey};
use super::header::{Header, names_x_and_y};
use super::number::{self, Number};
use super::prose;
use crate::read::hints::Decimal;
use crate::read::message::{Result, quoted};
use crate::read::name::Name;
use crate::read::role::{Role, Roles};
use crate::read::sample::Sample;

/// What says which column is which.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Flag,
    Names,
    Keywords,
    Position,
}

pub struct Layout {
    pub roles: Roles,
    pub source: Source,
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
        let names = header.map(|header| &header.names[..]);
        let (source, roles) = match (chosen, names, by_keyword(survey)) {
            (Some(roles), ..) => (Source::Flag, Ok(roles.to_vec())),
            (None, Some(names), _) if names_x_and_y(names) => (Source::Names, by_name(names, survey, notes)),
            (None, None, Some(roles)) => (Source::Keywords, Ok(roles)),
            _ => (Source::Position, by_position(names, survey, notes)),
        };
        let line = header.map_or(survey.first_row + 1, |header| header.line);
        let explain = |cause| match chosen {
            Some(_) => format!("--columns: {cause}"),
            None => format!(
                "line {line}: {cause}; say what each column holds with --columns, such as --columns _,x,y,z"
            ),
        };
        let listed = roles.map_err(explain)?;
        let roles = Roles::new(&listed).map_err(explain)?;

        let end_of_numbers = survey.numeric.last().map_or(0, |last| last + 1);
        let is_trusted = chosen.is_some() || header.is_some();
        let known = (0..listed.len().max(end_of_numbers))
            .map(|column| is_trusted || survey.numeric.contains(&column));
        let least_cells = if survey.splitter.is_delimited() || chosen.is_some() { 0 } else { end_of_numbers };
        Ok(Self { roles, source, least_cells, known: known.collect() })
    }

    /// The row as a sample, or why it is none. `numbers` gets each number with its role and column.
    pub fn sample(
        &self,
        cells: &Cells,
        decimal: Option<Decimal>,
        numbers: &mut Vec<(Role, usize, Number)>,
    ) -> Result<Sample> {
        numbers.clear();
        let sample =
            self.roles.sample(|role, column| match cells.get(column).map_or("", |cell| cell.as_ref()) {
                "" => Ok(None),
                text if [Role::Corner, Role::Pin].contains(&role) => {
                    is_set(role, text).map(|set| Some(set.into()))
                }
                text => {
                    let number =
                        number::parse(text, decimal).ok_or_else(|| not_a_number(role, column, text))?;
                    numbers.push((role, column, number));
                    Ok(Some(number.value))
                }
            })?;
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
    let is_grouped =
        [Decimal::Point, Decimal::Comma].iter().any(|&mark| number::parse(text, Some(mark)).is_some());
    let advice = if is_grouped { "; name the decimal mark with --decimal" } else { "" };
    format!("{place} is {}, which is not a finite number{advice}", quoted(text))
}

fn is_set(role: Role, text: &str) -> Result<bool> {
    match text.to_lowercase().as_str() {
        "1" | "1.0" | "true" | "yes" => Ok(true),
        "0" | "0.0" | "false" | "no" => Ok(false),
        _ => Err(format!("{role} is {}; it must be 1, 0 or empty", quoted(text))),
    }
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

/// As in `y 2.5 x 1.5`, where a word before each number names it.
fn by_keyword(survey: &Survey) -> Option<Vec<Role>> {
    let mut roles = vec![Role::Unused; survey.width];
    for &column in &survey.numeric {
        *roles.get_mut(column)? = Name::new(survey.first_cells.get(column.checked_sub(1)?)?).role()?;
    }
    roles.contains(&Role::Point(0)).then_some(roles)
}

fn by_position(names: Option<&[Name]>, survey: &Survey, notes: &mut Vec<String>) -> Result<Vec<Role>> {
    let mut columns = &survey.numeric[..];
    let is_index = names.is_some_and(|names| names[0].is_index());
    if columns.len() > 2 && columns[0] == 0 && survey.is_numbered && is_index {
        columns = &columns[1..];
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
