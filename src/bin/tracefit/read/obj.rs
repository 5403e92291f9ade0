//! The lines of a Wavefront OBJ file, or its vertices in order if it has no elements.

use super::chain::chain;
use super::contents::Contents;
use super::decode;
use super::drawing;
use super::hints::Hints;
use super::message::{Result, Tally, at, quoted};
use super::stroke::{Point, Stroke, Vertex};

#[derive(Default)]
struct Model<'a> {
    vertices: Vec<Vertex>,
    /// The name of each object, and the index of its first vertex.
    objects: Vec<(&'a str, usize)>,
    lines: Vec<Stroke>,
    has_faces: bool,
    tally: Tally,
}

pub fn read(text: &str, hints: &Hints) -> Result<Contents> {
    let mut model = Model { objects: vec![("", 0)], ..Model::default() };
    for (line, text) in (1..).zip(decode::lines(text)?) {
        model.take(line, text.split('#').next().unwrap_or(text)).map_err(at(line))?;
    }
    let is_bare = model.lines.is_empty() && !model.has_faces;
    let strokes = if is_bare { model.bare_vertices() } else { chain(model.lines, hints.tolerance) };
    let nothing = "this OBJ file has no line (l) to fit; export the curve, or its points in order as CSV";
    let mut contents = drawing::into_contents(strokes, model.tally, hints, nothing)?;
    contents.traces.iter_mut().for_each(|trace| trace.polyline = !is_bare);
    Ok(contents)
}

impl<'a> Model<'a> {
    fn take(&mut self, line: usize, text: &'a str) -> Result<()> {
        let words: Vec<&str> = text.split_whitespace().collect();
        match words[..] {
            [] | ["vn" | "vt" | "vp" | "p" | "s" | "mtllib" | "usemtl", ..] => {}
            ["o" | "g", ..] => self.objects.push((text.trim()[1..].trim(), self.vertices.len())),
            // A weight or a colour may follow.
            ["v", ref values @ ..] => {
                let number = |axis: usize| {
                    let word = values.get(axis).ok_or("a vertex needs three numbers")?;
                    let value = word.parse().ok().filter(|value: &f64| value.is_finite());
                    value.ok_or_else(|| format!("{} is not a finite number", quoted(word)))
                };
                let point = Point::new(number(0)?, number(1)?, number(2)?);
                self.vertices.push(Vertex { line, point, tangents: None });
            }
            ["l", first, ref rest @ ..] => {
                let mut stroke = Stroke::starting(line, self.vertex(first)?);
                self.objects[self.objects.len() - 1].0.clone_into(&mut stroke.name);
                rest.iter()
                    .try_for_each(|word| self.vertex(word).map(|point| stroke.line_to(line, point)))?;
                self.lines.push(stroke);
            }
            ["f", ..] => {
                self.has_faces = true;
                self.tally.add(line, "a face is passed over");
            }
            [other, ..] => {
                return Err(format!(
                    "the OBJ statement {} is not read; export the curve as lines (l)",
                    quoted(other)
                ));
            }
        }
        Ok(())
    }

    /// Indices count from 1, or back from the latest vertex.
    fn vertex(&self, word: &str) -> Result<Point> {
        let index = word.split('/').next().and_then(|index| index.parse::<isize>().ok());
        let index = index.and_then(|index| match index {
            1.. => Some(index.unsigned_abs() - 1),
            _ => self.vertices.len().checked_add_signed(index),
        });
        let vertex = index.and_then(|index| self.vertices.get(index));
        vertex
            .map(|vertex| vertex.point)
            .ok_or_else(|| format!("{} is the index of no vertex above", quoted(word)))
    }

    /// A curve for each object.
    fn bare_vertices(&self) -> Vec<Stroke> {
        let ends = self.objects.iter().skip(1).map(|(_, start)| *start).chain([self.vertices.len()]);
        let stroke = |(&(name, start), end): (&(&str, usize), usize)| Stroke {
            name: name.to_owned(),
            points: self.vertices[start..end].to_vec(),
            deviation: 0.0,
        };
        self.objects.iter().zip(ends).map(stroke).filter(|stroke| !stroke.points.is_empty()).collect()
    }
}
