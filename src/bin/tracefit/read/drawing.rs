//! A drawing's strokes as traces.

use super::contents::Contents;
use super::hints::Hints;
use super::message::{Result, Tally, at};
use super::rows::Rows;
use super::sample::Trace;
use super::smooth;
use super::stroke::Stroke;

/// The curves are 2D if the whole drawing has z = 0. `nothing` is the error if there are none.
pub fn into_contents(
    strokes: Vec<Stroke>,
    mut tally: Tally,
    hints: &Hints,
    nothing: &str,
) -> Result<Contents> {
    let is_flat = strokes.iter().flat_map(|stroke| &stroke.points).all(|vertex| vertex.point.z == 0.0);
    let dimension = if is_flat { 2 } else { 3 };
    let mut contents = Contents::default();
    for stroke in strokes {
        if let Some(vertex) =
            stroke.points.iter().find(|vertex| !vertex.point.iter().all(|value| value.is_finite()))
        {
            return Err(at(vertex.line)("the numbers are too large".to_owned()));
        }
        let may_smooth = hints.columns.is_none() && !hints.wants_polylines;
        let smooth = may_smooth.then(|| smooth::samples(&stroke, hints.tolerance)).flatten();
        let (closed, deviation) = (stroke.is_loop(), stroke.deviation);
        let trace = Trace { name: stroke.name, dimension, closed, deviation, ..Trace::default() };
        if let Some((samples, bulge)) = smooth {
            contents.traces.push(Trace { samples, deviation: deviation + bulge, ..trace });
            continue;
        }
        let mut rows = Rows::of(Trace { polyline: true, ..trace });
        rows.set_dimension(dimension);
        stroke.points.iter().try_for_each(|vertex| rows.push(vertex.line, vertex.point.as_slice()))?;
        rows.add_to(&mut contents, hints)?;
    }
    // Such as a plunge, once --columns has dropped z.
    contents.traces.retain(|trace| {
        let has_length = trace.samples.iter().any(|sample| sample.point != trace.samples[0].point);
        if !has_length {
            tally.add(trace.samples[0].line, "a curve of no length is passed over");
        }
        has_length
    });
    let notes = tally.into_notes();
    if contents.traces.is_empty() {
        return Err([&[nothing.to_owned()], &notes[..]].concat().join("; "));
    }
    Ok(Contents { notes, ..contents })
}
