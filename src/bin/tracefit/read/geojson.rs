//! The lines and polygon rings of GeoJSON (RFC 7946), one document or several in a row.

use super::contents::Contents;
use super::hints::Hints;
use super::message::{Result, located, quoted};
use super::rows::{self, Rows};
use super::sample::Trace;
use serde::Deserialize;
use serde_json::Value;

/// Any GeoJSON object.
#[derive(Deserialize)]
struct Object {
    #[serde(rename = "type")]
    kind: Option<String>,
    #[serde(default, alias = "geometries")]
    features: Vec<Lines>,
    geometry: Option<Lines>,
    #[serde(default)]
    coordinates: Value,
    #[serde(default)]
    properties: Value,
    #[serde(default)]
    id: Value,
}

/// What an object holds. Converting while parsing gives each error its line.
#[derive(Default, Deserialize)]
#[serde(try_from = "Object")]
struct Lines {
    lists: Vec<Rows>,
    /// Points, and features with no geometry.
    passed_over: usize,
    has_measures: bool,
}

impl TryFrom<Object> for Lines {
    type Error = String;

    fn try_from(object: Object) -> Result<Self> {
        let mut lines = Self::default();
        match object.kind.as_deref() {
            Some("FeatureCollection" | "GeometryCollection") => {
                object.features.into_iter().for_each(|part| lines.append(part))
            }
            Some("Feature") => {
                lines = object.geometry.unwrap_or(Self { passed_over: 1, ..lines });
                let properties = object.properties.as_object().into_iter().flatten();
                let named =
                    properties.filter(|(key, value)| key.eq_ignore_ascii_case("name") && !value.is_null());
                let name = match named.map(|(_, value)| value).next().unwrap_or(&object.id) {
                    Value::String(name) => name.clone(),
                    Value::Number(number) => number.to_string(),
                    _ => String::new(),
                };
                lines.lists.iter_mut().for_each(|rows| rows.trace.name.clone_from(&name));
            }
            Some("Point" | "MultiPoint") => lines.passed_over = 1,
            Some("LineString") => lines.add(&object.coordinates, 0, false)?,
            Some("MultiLineString") => lines.add(&object.coordinates, 1, false)?,
            Some("Polygon") => lines.add(&object.coordinates, 1, true)?,
            Some("MultiPolygon") => lines.add(&object.coordinates, 2, true)?,
            Some(other) => return Err(format!("{} is not a GeoJSON type", quoted(other))),
            None => return Err("a GeoJSON object has no \"type\"".to_owned()),
        }
        Ok(lines)
    }
}

impl Lines {
    fn append(&mut self, mut other: Self) {
        self.lists.append(&mut other.lists);
        self.passed_over += other.passed_over;
        self.has_measures |= other.has_measures;
    }

    /// Adds the lists of positions that lie `depth` arrays down.
    fn add(&mut self, coordinates: &Value, depth: usize, closed: bool) -> Result<()> {
        let items =
            coordinates.as_array().ok_or("the geometry that ends here lacks an array of coordinates")?;
        if items.is_empty() {
            self.passed_over += 1;
            return Ok(());
        }
        if depth > 0 {
            return items.iter().try_for_each(|item| self.add(item, depth - 1, closed));
        }
        let width = items.iter().filter_map(Value::as_array).map(Vec::len).min().unwrap_or(0);
        let mut rows = Rows::of(Trace { closed, polyline: true, ..Trace::default() });
        for (index, item) in items.iter().enumerate() {
            let fault = |cause| {
                format!(
                    "position {index} of the geometry that ends here, {}, {cause}",
                    quoted(&item.to_string().replace('"', "'"))
                )
            };
            let values: Option<Vec<f64>> =
                item.as_array().and_then(|values| values.iter().map(Value::as_f64).collect());
            let mut values = values
                .filter(|values| values.len() >= 2)
                .ok_or_else(|| fault("is not two or three numbers"))?;
            if index > 0 && values.len().min(3) != rows.width.min(3) {
                return Err(fault("differs in dimension from the first"));
            }
            self.has_measures |= values.len() > 3;
            // A measure that not every position has is not kept.
            values.truncate(width.max(3));
            rows.push(0, &values)?;
        }
        rows.set_dimension(rows.width.min(3));
        self.lists.push(rows);
        Ok(())
    }
}

pub fn read(text: &str, hints: &Hints) -> Result<Contents> {
    let mut lines = Lines::default();
    let mut documents = serde_json::Deserializer::from_str(text).into_iter();
    while let Some(document) = documents.next() {
        // An error in the outermost object comes with no position.
        let start = || text.len() - text[documents.byte_offset()..].trim_start().len();
        lines.append(document.map_err(|error| located(&error, text[..start()].matches('\n').count() + 1))?);
    }
    if lines.lists.is_empty() {
        return Err("the GeoJSON holds no line or polygon".to_owned());
    }
    let mut notes = Vec::new();
    if lines.passed_over > 0 {
        notes.push(format!("geometries passed over as points or empty: {}", lines.passed_over));
    }
    if lines.has_measures && hints.columns.is_none() {
        notes.push("values after a position's third are not used".to_owned());
    }
    let contents = rows::into_contents(lines.lists, hints)?;
    if contents.traces.iter().any(has_elevation) {
        notes.push("elevations are held to the same number as degrees, which takes many control points; --columns x,y leaves them out".to_owned());
    }
    Ok(Contents { notes, ..contents })
}

/// Whether z varies over what can be longitudes and latitudes.
fn has_elevation(trace: &Trace) -> bool {
    let points = || trace.samples.iter().map(|sample| sample.point);
    points().all(|[x, y, _]| x.abs() <= 360.0 && y.abs() <= 90.0)
        && points().any(|point| point[2] != trace.samples[0].point[2])
}
