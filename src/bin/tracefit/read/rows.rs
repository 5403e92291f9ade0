//! Lists of numbers as traces: the last step of every format but the table, where `--columns` applies.

use super::contents::Contents;
use super::hints::Hints;
use super::message::{Result, at};
use super::role::{Role, Roles};
use super::sample::{Sample, Trace};

const XYZ: [Role; 3] = [Role::Point(0), Role::Point(1), Role::Point(2)];

/// One curve's rows, all of one width.
#[derive(Default)]
pub struct Rows {
    /// All but its dimension and samples.
    pub trace: Trace,
    /// What the columns hold, if the file says. Else they are x, y and perhaps z.
    pub roles: Option<Vec<Role>>,
    pub width: usize,
    values: Vec<f64>,
    lines: Vec<usize>,
}

impl Rows {
    pub fn of(trace: Trace) -> Self {
        Self { trace, ..Self::default() }
    }

    /// Takes the first two or three columns for the point, whatever follows them.
    pub fn set_dimension(&mut self, dimension: usize) {
        self.roles = Some(XYZ[..dimension].to_vec());
    }

    pub fn push(&mut self, line: usize, row: &[f64]) -> Result<()> {
        if !self.lines.is_empty() && row.len() != self.width {
            let (index, count, width) = (self.lines.len(), row.len(), self.width);
            return Err(at(line)(format!("point {index} has {count} values where the first has {width}")));
        }
        self.width = row.len();
        self.values.extend(row);
        self.lines.push(line);
        Ok(())
    }

    fn roles(&self, hints: &Hints) -> Result<Roles> {
        let width = self.width;
        match (&hints.columns, &self.roles) {
            (Some(chosen), _) => Roles::new(chosen).map_err(|cause| format!("--columns: {cause}")),
            (None, Some(roles)) => Roles::new(roles),
            (None, None) if (2..=3).contains(&width) => Roles::new(&XYZ[..width]),
            (None, None) => Err(at(self.lines.first().copied().unwrap_or(0))(format!(
                "a point has {width} values, not 2 or 3; write one list for each point, and say what it holds with --columns, such as --columns _,x,y,z"
            ))),
        }
    }

    pub fn add_to(self, contents: &mut Contents, hints: &Hints) -> Result<()> {
        let roles = self.roles(hints)?;
        if !contents.traces.is_empty() && contents.channels != roles.channels() {
            return Err("the curves do not all have the same channels".to_owned());
        }
        contents.channels = roles.channels();
        let mut last_label = None;
        for (index, &line) in self.lines.iter().enumerate() {
            let row = &self.values[index * self.width..][..self.width];
            let sample = roles.sample(|_, column| Ok(row.get(column).copied())).map_err(at(line))?;
            let label = roles.column(Role::Curve).and_then(|column| row.get(column).copied());
            if last_label.replace(label) != Some(label) {
                let name = label.map_or_else(|| self.trace.name.clone(), |label| label.to_string());
                contents.traces.push(Trace { name, dimension: roles.dimension, ..self.trace.clone() });
            }
            let last = contents.traces.len() - 1;
            contents.traces[last].samples.push(Sample { line, ..sample });
        }
        Ok(())
    }
}

pub fn into_contents(lists: Vec<Rows>, hints: &Hints) -> Result<Contents> {
    let mut contents = Contents::default();
    lists.into_iter().try_for_each(|rows| rows.add_to(&mut contents, hints))?;
    Ok(contents)
}
