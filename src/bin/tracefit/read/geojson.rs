//! The lines and polygon rings of GeoJSON (RFC 7946), one document or several in a row.

use super::{Contents, Result, Sample, Trace, quoted};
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
    /// The mark of tracefit's own JSON.
    curves: Option<serde::de::IgnoredAny>,
}

/// What an object holds. Converting while parsing gives each error its line.
#[derive(Default, Deserialize)]
#[serde(try_from = "Object")]
struct Lines {
    traces: Vec<Trace>,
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
                lines.traces.iter_mut().for_each(|trace| trace.name.clone_from(&name));
            }
            Some("Point" | "MultiPoint") => lines.passed_over = 1,
            Some("LineString") => lines.add(&object.coordinates, 0, false)?,
            Some("MultiLineString") => lines.add(&object.coordinates, 1, false)?,
            Some("Polygon") => lines.add(&object.coordinates, 1, true)?,
            Some("MultiPolygon") => lines.add(&object.coordinates, 2, true)?,
            Some(other) => return Err(format!("{} is not a GeoJSON type", quoted(other))),
            None if object.curves.is_some() => {
                return Err("these are fitted curves, which `tracefit convert` takes".to_owned());
            }
            None => return Err("a GeoJSON object has no \"type\"".to_owned()),
        }
        Ok(lines)
    }
}

impl Lines {
    fn append(&mut self, mut other: Self) {
        self.traces.append(&mut other.traces);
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
        let mut trace = Trace { closed, ..Trace::default() };
        for (index, item) in items.iter().enumerate() {
            let fault = |cause| {
                format!(
                    "position {index} of the geometry that ends here, {}, {cause}",
                    quoted(&item.to_string().replace('"', "'"))
                )
            };
            let values: Option<Vec<f64>> =
                item.as_array().and_then(|values| values.iter().map(Value::as_f64).collect());
            let values = values
                .filter(|values| values.len() >= 2)
                .ok_or_else(|| fault("is not two or three numbers"))?;
            if index > 0 && values.len().min(3) != trace.dimension {
                return Err(fault("differs in dimension from the first"));
            }
            trace.dimension = values.len().min(3);
            self.has_measures |= values.len() > 3;
            let point = std::array::from_fn(|axis| values.get(axis).copied().unwrap_or(0.0));
            trace.samples.push(Sample { point, ..Sample::default() });
        }
        self.traces.push(trace);
        Ok(())
    }
}

pub fn read(text: &str) -> Result<Contents> {
    let mut lines = Lines::default();
    let mut documents = serde_json::Deserializer::from_str(text).into_iter();
    while let Some(document) = documents.next() {
        // An error in the outermost object comes with no position.
        let start = || text.len() - text[documents.byte_offset()..].trim_start().len();
        lines.append(document.map_err(|error| located(&error, text[..start()].matches('\n').count() + 1))?);
    }
    if lines.traces.is_empty() {
        return Err("the GeoJSON holds no line or polygon".to_owned());
    }
    let mut notes = Vec::new();
    if lines.passed_over > 0 {
        notes.push(format!("geometries passed over as points or empty: {}", lines.passed_over));
    }
    if lines.has_measures {
        notes.push("values after a position's third are not used".to_owned());
    }
    Ok(Contents { traces: lines.traces, polyline: true, notes, ..Contents::default() })
}

/// A JSON error with its line first, like every other; `fallback` if it has none.
pub fn located(error: &serde_json::Error, fallback: usize) -> String {
    let message = error.to_string();
    match message.rsplit_once(" at line ").filter(|_| error.line() > 0) {
        Some((cause, _)) => format!("line {}, column {}: {cause}", error.line(), error.column()),
        None => format!("line {fallback}: {message}"),
    }
}
