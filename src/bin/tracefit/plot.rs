//! The picture of a fit: samples, curve, control polygon and curvature comb, over the error along the path.

use crate::error::Result;
use crate::read::Trace;
use std::collections::HashSet;
use std::fmt::Write;
use tracefit::Curve;

/// Pixels.
const WIDTH: f64 = 1000.0;
const MARGIN: f64 = 60.0;
const HEADING: f64 = 70.0;
const MAX_VIEW_HEIGHT: f64 = 640.0;
const CHART_HEIGHT: f64 = 130.0;

/// Pixels: the length of a tooth at the usual high curvature. The sharpest are cut at twice this.
const TOOTH: f64 = 28.0;

/// The share of the teeth that are no longer than that.
const USUAL_SHARE: f64 = 0.9;

/// Pixels between teeth along the curve, and a bound on their number for a path that fills the page.
const TOOTH_SPACING: f64 = 4.0;
const MAX_TEETH: f64 = 4000.0;

/// Pixels by which a chord may leave the curve that it draws.
const SAGITTA: f64 = 0.05;

const SAMPLES: &str = "#e08a00";
const CURVE: &str = "#1455c0";
const POLYGON: &str = "#707070";
const COMB: &str = "#35a070";
const LIMIT: &str = "#c02020";

/// Maps the two axes along which the curves extend furthest to pixels. Renderers work in single
/// precision, so the file cannot hold the model's own coordinates.
struct View {
    axes: [usize; 2],
    centre: [f64; 2],
    scale: f64,
    height: f64,
}

impl View {
    fn new(curves: &[Curve]) -> Self {
        let (mut low, mut high) = ([f64::MAX; 3], [f64::MIN; 3]);
        for point in curves.iter().flat_map(|curve| curve.control_points().chunks(curve.dimension())) {
            for axis in 0..3 {
                (low[axis], high[axis]) =
                    (low[axis].min(coordinate(point, axis)), high[axis].max(coordinate(point, axis)));
            }
        }
        let side = |axis: usize| high[axis] - low[axis];
        let axes = match [2, 1, 0].into_iter().min_by(|&a, &b| side(a).total_cmp(&side(b))) {
            Some(0) => [1, 2],
            Some(1) => [0, 2],
            _ => [0, 1],
        };
        let scale =
            ((WIDTH - 2.0 * MARGIN) / side(axes[0])).min((MAX_VIEW_HEIGHT - 2.0 * MARGIN) / side(axes[1]));
        let centre = axes.map(|axis| low[axis] + side(axis) / 2.0);
        Self { axes, centre, scale, height: (side(axes[1]) * scale).ceil() + 2.0 * MARGIN }
    }

    fn pixel(&self, point: &[f64]) -> [f64; 2] {
        let [right, up] =
            [0, 1].map(|index| (coordinate(point, self.axes[index]) - self.centre[index]) * self.scale);
        [WIDTH / 2.0 + right, HEADING + self.height / 2.0 - up]
    }
}

fn coordinate(point: &[f64], axis: usize) -> f64 {
    point.get(axis).copied().unwrap_or(0.0)
}

/// Each curve's report must hold its samples' parameters.
pub fn draw(curves: &[Curve], traces: &[Trace], tolerance: f64, summary: &str) -> Result<String> {
    let view = View::new(curves);
    let chart_top = HEADING + view.height + 30.0;
    let height = chart_top + CHART_HEIGHT + 40.0;
    let mut svg = String::new();
    write!(svg, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" "#)?;
    writeln!(svg, r#"viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13">"#)?;
    writeln!(svg, r#"<rect width="{WIDTH}" height="{height}" fill="white"/>"#)?;
    label(&mut svg, [MARGIN, 28.0], "start", "black", &summary.replace("->", "&#8594;"))?;
    let legend =
        [(SAMPLES, "samples"), (CURVE, "curve"), (POLYGON, "control polygon"), (COMB, "curvature comb")];
    for ((colour, name), left) in legend.into_iter().zip([0.0, 95.0, 170.0, 315.0]) {
        label(&mut svg, [MARGIN + left, 52.0], "start", colour, &format!("&#9632; {name}"))?;
    }
    let [right, up] = view.axes.map(|axis| ["x", "y", "z"][axis]);
    label(&mut svg, [WIDTH - MARGIN, 52.0], "end", POLYGON, &format!("{right} to the right, {up} upwards"))?;

    let (mut polygons, mut paths) = (String::new(), String::new());
    for curve in curves {
        let pixels = |curve: &Curve| {
            curve
                .control_points()
                .chunks(curve.dimension())
                .map(|point| view.pixel(point))
                .collect::<Vec<_>>()
        };
        polygons += &path_data(&pixels(curve), 1);
        // SVG has nothing above the cubic.
        let pieces =
            if curve.degree() > 3 { curve.points_by_chord(SAGITTA / view.scale) } else { curve.to_bezier() }?;
        paths += &path_data(&pixels(&pieces), pieces.degree());
    }
    let samples = traces.iter().flat_map(|trace| &trace.samples).map(|sample| view.pixel(&sample.point));
    let control_points = curves.iter().flat_map(|curve| curve.control_points().chunks(curve.dimension()));
    stroke(&mut svg, "comb", COMB, 0.5, &comb(curves, &view)?)?;
    stroke(&mut svg, "samples", SAMPLES, 5.5, &dots(samples))?;
    stroke(&mut svg, "control-polygon", POLYGON, 0.7, &polygons)?;
    stroke(&mut svg, "curve", CURVE, 1.5, &paths)?;
    let control_points = dots(control_points.map(|point| view.pixel(point)));
    stroke(&mut svg, "control-points", POLYGON, 6.5, &control_points)?;
    stroke(&mut svg, "control-point-centres", "white", 3.5, &control_points)?;
    error_chart(&mut svg, curves, traces, tolerance, chart_top)?;
    Ok(svg + "</svg>\n")
}

fn label(svg: &mut String, [x, y]: [f64; 2], anchor: &str, colour: &str, text: &str) -> Result<()> {
    Ok(writeln!(svg, r#"<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{colour}">{text}</text>"#)?)
}

fn stroke(svg: &mut String, id: &str, colour: &str, width: f64, data: &str) -> Result<()> {
    let style = r#"fill="none" stroke-linecap="round" stroke-linejoin="round""#;
    Ok(writeln!(svg, r#"<path id="{id}" {style} stroke="{colour}" stroke-width="{width}" d="{data}"/>"#)?)
}

/// Joined Bézier pieces of one degree.
fn path_data(pixels: &[[f64; 2]], degree: usize) -> String {
    let command = |index| ["M", ["L", "Q", "C"][degree - 1], " "][usize::min(index, 2)];
    pixels.iter().enumerate().map(|(index, [x, y])| format!("{}{x:.2},{y:.2}", command(index))).collect()
}

/// At most one a pixel, so that a million samples still make a small file.
fn dots(pixels: impl Iterator<Item = [f64; 2]>) -> String {
    let mut taken = HashSet::new();
    pixels
        .filter(|pixel| taken.insert(pixel.map(|value| value as i32)))
        .map(|[x, y]| format!("M{x:.2},{y:.2}h.01"))
        .collect()
}

/// Teeth that point away from the centre of curvature, and the line through their tips.
fn comb(curves: &[Curve], view: &View) -> Result<String> {
    let lengths: Vec<f64> = curves.iter().map(|curve| curve.length() * view.scale).collect();
    let spacing = TOOTH_SPACING.max(lengths.iter().sum::<f64>() / MAX_TEETH);
    let mut combs = Vec::new();
    for (curve, length) in curves.iter().zip(lengths) {
        let (count, (start, end)) = ((length / spacing) as usize + 1, curve.domain());
        let at =
            |index: usize| tooth(curve, (start + (end - start) * index as f64 / count as f64).min(end), view);
        combs.push((0..=count).map(at).collect::<Result<Vec<_>>>()?);
    }
    let size = |[x, y]: [f64; 2]| libm::hypot(x, y);
    let mut sizes: Vec<f64> = combs.iter().flatten().map(|&(_, bend)| size(bend)).collect();
    sizes.sort_by(f64::total_cmp);
    // A radius of a hundred pages is straight: its comb would only magnify rounding.
    let usual = sizes[(USUAL_SHARE * (sizes.len() - 1) as f64) as usize].max(0.01 / WIDTH);
    let mut data = String::new();
    for teeth in combs {
        let tip = |&(root, bend): &([f64; 2], [f64; 2])| {
            [0, 1].map(|axis| root[axis] - bend[axis] * TOOTH / usual.max(size(bend) / 2.0))
        };
        data.extend(teeth.iter().map(|tooth| path_data(&[tooth.0, tip(tooth)], 1)));
        data += &path_data(&teeth.iter().map(tip).collect::<Vec<_>>(), 1);
    }
    Ok(data)
}

/// The point at `t` and the curvature vector there, both in pixels.
fn tooth(curve: &Curve, t: f64, view: &View) -> Result<([f64; 2], [f64; 2])> {
    let dimension = curve.dimension();
    let mut values = vec![0.0; 3 * dimension];
    curve.evaluate(t, &mut values)?;
    let [velocity, acceleration] = [1, 2].map(|order| &values[order * dimension..][..dimension]);
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let speed_squared = dot(velocity, velocity);
    let along = dot(velocity, acceleration) / speed_squared;
    let [right, up] = view.axes.map(|axis| {
        (coordinate(acceleration, axis) - along * coordinate(velocity, axis)) / speed_squared / view.scale
    });
    Ok((view.pixel(&values[..dimension]), if (right + up).is_finite() { [right, -up] } else { [0.0; 2] }))
}

/// Each sample's distance from the curve at its parameter, against the distance along the samples.
fn error_chart(svg: &mut String, curves: &[Curve], traces: &[Trace], tolerance: f64, top: f64) -> Result<()> {
    let (mut errors, mut travelled) = (Vec::new(), 0.0);
    for (curve, trace) in curves.iter().zip(traces) {
        let parameters = curve.report().map_or(&[][..], |report| &report.parameters);
        for (index, (sample, &t)) in trace.samples.iter().zip(parameters).enumerate() {
            travelled += sample.distance(&trace.samples[index.saturating_sub(1)]);
            let offsets =
                curve.point(t)?.into_iter().zip(sample.point).map(|(on_curve, value)| on_curve - value);
            errors.push((travelled, offsets.fold(0.0, libm::hypot)));
        }
    }
    let (left, right, bottom) = (MARGIN, WIDTH - MARGIN, top + CHART_HEIGHT);
    let pixel = |&(along, error): &(f64, f64)| {
        [left + (right - left) * along / travelled, bottom - CHART_HEIGHT * error / tolerance]
    };
    stroke(svg, "axes", POLYGON, 0.7, &path_data(&[[left, top], [left, bottom], [right, bottom]], 1))?;
    stroke(svg, "tolerance", LIMIT, 1.0, &path_data(&[[left, top], [right, top]], 1))?;
    stroke(svg, "error", CURVE, 2.5, &dots(errors.iter().map(pixel)))?;
    label(svg, [left, top - 8.0], "start", "black", "distance from each sample to the curve")?;
    label(svg, [right, top - 8.0], "end", LIMIT, &format!("tolerance {tolerance:e}"))?;
    label(svg, [left, bottom + 18.0], "start", POLYGON, "0")?;
    label(svg, [WIDTH / 2.0, bottom + 18.0], "middle", POLYGON, "length along the path")?;
    label(svg, [right, bottom + 18.0], "end", POLYGON, &format!("{travelled:.3e}"))
}
