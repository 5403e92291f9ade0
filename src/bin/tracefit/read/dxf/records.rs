//! A DXF file as records of numbered groups. The `dxf` crate drops the entities that it does not know without
//! a word, and keeps no line numbers.

use crate::read::decode;
use crate::read::message::{Result, at, quoted};
use crate::read::stroke::Point;

/// A group code and its value.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    pub code: u16,
    pub text: &'a str,
    /// The value's.
    pub line: usize,
}

impl Group<'_> {
    pub fn number(&self) -> Result<f64> {
        let value = self.text.parse().ok().filter(|value: &f64| value.is_finite());
        value.ok_or_else(|| at(self.line)(format!("{} is not a finite number", quoted(self.text))))
    }
}

/// A group 0, which names it, and the groups up to the next.
pub struct Record<'a> {
    pub kind: &'a str,
    pub line: usize,
    pub groups: Vec<Group<'a>>,
}

impl<'a> Record<'a> {
    pub fn all(&self, code: u16) -> impl Iterator<Item = &Group<'a>> {
        self.groups.iter().filter(move |group| group.code == code)
    }

    pub fn text(&self, code: u16) -> Option<&'a str> {
        self.all(code).next().map(|group| group.text)
    }

    pub fn number_or(&self, code: u16, default: f64) -> Result<f64> {
        self.all(code).next().map_or(Ok(default), Group::number)
    }

    pub fn number(&self, code: u16) -> Result<f64> {
        self.all(code).next().ok_or_else(|| self.fault(&format!("has no group {code}")))?.number()
    }

    /// The point whose x has this code. Its z may be left out.
    pub fn point(&self, code: u16) -> Result<Point> {
        Ok(Point::new(self.number(code)?, self.number(code + 10)?, self.number_or(code + 20, 0.0)?))
    }

    /// Whether any of `bits` is set in group 70.
    pub fn has_flag(&self, bits: u32) -> Result<bool> {
        Ok(self.number_or(70, 0.0)? as u32 & bits != 0)
    }

    /// The groups from each group 10 to the next, as records: a list's vertices.
    pub fn vertices(&self) -> impl Iterator<Item = Self> {
        let runs = self.groups.chunk_by(|_, next| next.code != 10).filter(|run| run[0].code == 10);
        runs.map(|run| Self { kind: "VERTEX", line: run[0].line, groups: run.to_vec() })
    }

    pub fn fault(&self, cause: &str) -> String {
        at(self.line)(format!("the {} {cause}", self.kind))
    }
}

pub fn parse(text: &str) -> Result<Vec<Record<'_>>> {
    let lines = decode::lines(text)?;
    let end = lines.iter().rposition(|text| !text.trim().is_empty()).map_or(0, |last| last + 1);
    let mut lines =
        (1..).zip(lines[..end].iter().map(|text| text.trim())).skip_while(|(_, text)| text.is_empty());
    let mut records: Vec<Record> = Vec::new();
    while let Some((line, code)) = lines.next() {
        let code = code.parse().map_err(|_| at(line)(format!("{} is not a DXF group code", quoted(code))))?;
        let Some((line, text)) = lines.next() else { break };
        match records.last_mut() {
            _ if code == 0 => records.push(Record { kind: text, line, groups: Vec::new() }),
            Some(record) => record.groups.push(Group { code, text, line }),
            None => {}
        }
    }
    if !records.last().is_some_and(|last| ["EOF", "ENDSEC"].contains(&last.kind)) {
        return Err(at(end)("the DXF file stops inside a section; it has been cut short".to_owned()));
    }
    Ok(records)
}
