//! JSON with objects in it: points as `{"x": 1, "y": 2}`, columns as `{"x": [..], "y": [..]}`, and an object
//! round one list of points or curves.

use super::contents::Contents;
use super::hints::Hints;
use super::message::{Result, located, quoted};
use super::name::Name;
use super::numbering;
use super::role::Role;
use super::rows::{self, Rows};
use super::sample::Trace;
use super::unit::Measure;
use serde_json::{Map, Value};
use std::collections::BTreeSet;

type Object = Map<String, Value>;

#[derive(Default)]
struct Reader {
    curves: Vec<Rows>,
    unit: Option<Measure>,
    /// Members of points that are no coordinates.
    unused: BTreeSet<String>,
}

pub fn read(text: &str, hints: &Hints) -> Result<Contents> {
    let documents = serde_json::Deserializer::from_str(text).into_iter();
    let documents =
        documents.collect::<serde_json::Result<Vec<Value>>>().map_err(|error| located(&error, 1))?;
    let mut reader = Reader::default();
    reader.list(&documents, &Trace::default())?;
    let is_named = hints.columns.is_some() || reader.curves.iter().any(|rows| rows.roles.is_some());
    let mut contents = rows::into_contents(reader.curves, hints)?;
    if contents.traces.is_empty() {
        return Err("the JSON holds no list of points".to_owned());
    }
    if !is_named {
        numbering::check(&contents.traces, false, &mut contents.notes)?;
    }
    if !reader.unused.is_empty() {
        let unused: Vec<_> = reader.unused.iter().map(|key| quoted(key)).collect();
        contents.notes.push(format!("members not used: {}", unused.join(", ")));
    }
    contents.unit = reader.unit.map(|unit| unit.recorded(&mut contents.notes)).unwrap_or_default();
    Ok(contents)
}

/// The members that name columns, in the order of their roles, if x and y are among them.
fn columns(object: &Object) -> Option<Vec<(Role, &str)>> {
    let named = object.keys().filter_map(|key| Some((Name::new(key).role()?, key.as_str())));
    let mut columns: Vec<_> = named.collect();
    columns.sort_unstable();
    matches!(columns[..], [(Role::Point(0), _), (Role::Point(1), _), ..]).then_some(columns)
}

fn numbers<'a>(values: impl Iterator<Item = &'a Value>, index: usize) -> Result<Vec<f64>> {
    let number = |value: &Value| {
        (value.as_f64().or(value.as_bool().map(f64::from))).ok_or_else(|| {
            format!("point {index} has {} for a number", quoted(&value.to_string().replace('"', "'")))
        })
    };
    values.map(number).collect()
}

impl Reader {
    /// The recursion is as deep as the JSON, which its parser limits.
    fn value(&mut self, value: &Value, outer: &Trace) -> Result<()> {
        match value {
            Value::Array(items) => self.list(items, outer),
            Value::Object(object) => self.object(object, outer),
            _ => Err(format!("{} stands where a list of points should", quoted(&value.to_string()))),
        }
    }

    fn list(&mut self, items: &[Value], outer: &Trace) -> Result<()> {
        let mut rows = Rows::of(outer.clone());
        match items.first() {
            Some(Value::Array(first)) if first.first().is_some_and(Value::is_number) => {
                for (index, item) in items.iter().enumerate() {
                    let values = item.as_array().ok_or_else(|| format!("point {index} is not a list"))?;
                    rows.push(0, &numbers(values.iter(), index)?)?;
                }
            }
            Some(Value::Object(first))
                if columns(first).is_some_and(|found| !first[found[0].1].is_array()) =>
            {
                let columns = self.name_columns(first, &mut rows)?;
                for (index, item) in items.iter().enumerate() {
                    let others =
                        item.as_object().into_iter().flatten().filter(|(key, _)| !first.contains_key(*key));
                    self.unused.extend(others.map(|(key, _)| key.clone()));
                    rows.push(0, &numbers(columns.iter().map(|key| &item[key]), index)?)?;
                }
            }
            _ => return items.iter().try_for_each(|item| self.value(item, outer)),
        }
        self.curves.push(rows);
        Ok(())
    }

    fn object(&mut self, object: &Object, outer: &Trace) -> Result<()> {
        if object.contains_key("format") && object.contains_key("curves") || object.contains_key("knots") {
            return Err("these are fitted curves, which `tracefit convert` takes".to_owned());
        }
        let text = |key| object.get(key).and_then(Value::as_str);
        self.declare(text("unit").or(text("units")).and_then(Measure::named))?;
        let name = text("name").unwrap_or(&outer.name).to_owned();
        let closed = object.get("closed").and_then(Value::as_bool).unwrap_or(outer.closed);
        let trace = Trace { name, closed, ..Trace::default() };
        if columns(object).is_some() {
            return self.table(object, trace);
        }
        // A second list could be normals or faces as well as a curve.
        let lists: Vec<_> = object.iter().filter(|(_, value)| holds_lists(value)).collect();
        match lists[..] {
            [] => Err("a JSON object holds no list of points".to_owned()),
            [(_, only)] => self.value(only, &trace),
            [(first, _), (second, _), ..] => Err(format!(
                "the members {} and {} could both be the points; keep one, or put the curves in one list",
                quoted(first),
                quoted(second)
            )),
        }
    }

    /// An object whose members are columns.
    fn table(&mut self, object: &Object, trace: Trace) -> Result<()> {
        let mut rows = Rows::of(trace);
        let columns = self.name_columns(object, &mut rows)?;
        let length = |key: &str| object[key].as_array().map(Vec::len);
        let count = length(columns[0]).filter(|&count| columns.iter().all(|key| length(key) == Some(count)));
        for index in 0..count.ok_or("the members x, y and so on are not lists of one length")? {
            rows.push(0, &numbers(columns.iter().map(|&key| &object[key][index]), index)?)?;
        }
        self.curves.push(rows);
        Ok(())
    }

    /// Gives `rows` the roles of the object's members, and returns their keys.
    fn name_columns<'a>(&mut self, object: &'a Object, rows: &mut Rows) -> Result<Vec<&'a str>> {
        let (roles, keys): (Vec<_>, Vec<_>) = columns(object).unwrap_or_default().into_iter().unzip();
        for (_, key) in roles.iter().zip(&keys).filter(|(role, _)| matches!(role, Role::Point(_))) {
            self.declare(Name::new(key).unit)?;
        }
        self.unused.extend(object.keys().filter(|key| !keys.contains(&key.as_str())).cloned());
        rows.roles = Some(roles);
        Ok(keys)
    }

    fn declare(&mut self, unit: Option<Measure>) -> Result<()> {
        match unit.map(|unit| (unit, *self.unit.get_or_insert(unit))) {
            Some((unit, first)) if unit != first => {
                Err(format!("the units differ: {} and {}; convert to one", first.symbol(), unit.symbol()))
            }
            _ => Ok(()),
        }
    }
}

/// Whether there is a list of lists or objects in it, or a table of columns.
fn holds_lists(value: &Value) -> bool {
    match value {
        Value::Array(items) => items.first().is_some_and(|first| first.is_array() || first.is_object()),
        Value::Object(object) => {
            columns(object).is_some_and(|found| object[found[0].1].is_array())
                || object.values().any(holds_lists)
        }
        _ => false,
    }
}
