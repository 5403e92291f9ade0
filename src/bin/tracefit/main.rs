//! The `tracefit` command.
#![deny(unsafe_code)]

mod arguments;
mod error;
mod files;
mod fit;
mod idle;
mod memory;
mod options;
mod output;
mod plan;
mod plot;
mod progress;
mod read;
mod saved;
mod summary;

use arguments::{Arguments, Command, Convert, Fit};
use clap::Parser;
use error::Result;
use files::Destination;
use output::Printer;
use std::fmt::Display;
use std::io::{Write, stderr};
use std::path::Path;
use std::process::ExitCode;
use summary::counted;
use tracefit::{Curve, Format, Options, Unit};

/// A tolerance beyond any drawing's size, for a reading that only measures it.
const ROUGH_TOLERANCE: f64 = 1e100;

fn main() -> ExitCode {
    let (outcome, quiet) = match Arguments::parse().command {
        Command::Fit(flags) => (fit(&flags), flags.output.quiet),
        Command::Convert(flags) => (convert(&flags), flags.output.quiet),
    };
    // A closed standard error is no reason to fail.
    match outcome {
        Ok(_) if quiet => ExitCode::SUCCESS,
        Ok((notes, summary)) => {
            let notes: String = notes.iter().map(|note| format!("note: {note}\n")).collect();
            writeln!(stderr(), "{notes}{summary}").ok();
            ExitCode::SUCCESS
        }
        Err(error) => {
            writeln!(stderr(), "error: {error}").ok();
            ExitCode::FAILURE
        }
    }
}

/// Returns notes and a summary.
fn fit(flags: &Fit) -> Result<(Vec<String>, String)> {
    flags.tolerance.map(|tolerance| Options::new(2, tolerance)).transpose()?;
    let destination = Destination::new(flags.output.path.as_deref(), &flags.file)?;
    let mut printer = Printer::new(&flags.output)?;
    let (format, picture) = format_and_picture(flags, printer.format, &destination)?;
    if flags.fitting.degree == Some(5) && matches!(format, Some(Format::Svg | Format::Gcode)) {
        return Err(
            "SVG and G-code have no more than cubics; leave out --degree 5, or write STEP, IGES or DXF"
                .into(),
        );
    }
    let bytes = files::read(&flags.file).map_err(in_file(&flags.file))?;
    let whole = match flags.tolerance {
        Some(tolerance) => tolerance,
        None => {
            let rough =
                read::read(&bytes, &options::hints(flags, ROUGH_TOLERANCE)).map_err(in_file(&flags.file))?;
            options::finest_tolerance(&rough.traces)
        }
    };
    let tolerance = printer.share(whole);
    let mut contents = read::read(&bytes, &options::hints(flags, tolerance)).map_err(in_file(&flags.file))?;
    drop(bytes);
    options::mark(flags, &mut contents.traces)?;
    let traces = &contents.traces;
    let options = traces
        .iter()
        .map(|trace| options::for_trace(flags, [whole, tolerance], &contents, trace))
        .collect::<Result<Vec<_>>>()?;
    let (mut curves, inputs) = plan::run(flags, traces, options).map_err(in_file(&flags.file))?;

    let idle = idle::of_fit(flags, format, traces);
    let advice = summary::advice(flags, &curves, traces, &inputs);
    let mut notes = [contents.notes, idle, summary::notes(&curves, traces), advice].concat();
    let summary = summary::line(&curves, traces, whole, flags.control.control_points);
    let mut outputs = Vec::new();
    if let Some(picture) = picture {
        // A budget of control points may have widened the tolerance.
        let held =
            curves.iter().filter_map(Curve::report).map(|report| report.max_distance).fold(whole, f64::max);
        outputs.push((picture, plot::draw(&curves, traces, held, &summary)?));
        if !flags.fitting.keep_parameters {
            curves.iter_mut().for_each(forget_parameters);
        }
    }
    if format.is_some() {
        let named = curves.into_iter().zip(contents.traces.into_iter().map(|trace| trace.name)).collect();
        outputs.push((destination, printer.text(named, contents.unit, &mut notes)?));
    }
    files::write_all(&outputs)?;
    Ok((notes, summary))
}

fn convert(flags: &Convert) -> Result<(Vec<String>, String)> {
    let destination = Destination::new(flags.output.path.as_deref(), &flags.file)?;
    let printer = Printer::new(&flags.output)?;
    let (mut unit, mut named) =
        files::read(&flags.file).and_then(|bytes| saved::read(&bytes)).map_err(in_file(&flags.file))?;
    if let Some(channel) = flags.channel {
        unit = Unit::Unspecified;
        for (index, (curve, _)) in named.iter_mut().enumerate() {
            *curve = curve
                .channels()
                .get(channel)
                .ok_or_else(|| format!("curve {index} has no channel {channel}"))?
                .clone();
        }
    }
    let control_points = named.iter().map(|(curve, _)| curve.control_point_count()).sum();
    let summary = format!("{}, {}", counted(named.len(), "curve"), counted(control_points, "control point"));
    let mut notes = idle::of_output(&flags.output, Some(printer.format));
    files::write_all(&[(destination, printer.text(named, unit, &mut notes)?)])?;
    Ok((notes, summary))
}

fn in_file<E: Display>(path: &Path) -> impl Fn(E) -> String {
    move |error| format!("{}: {error}", files::label(path))
}

/// The output's format, unless the picture takes its place, and where the picture goes.
fn format_and_picture(
    flags: &Fit,
    format: Format,
    output: &Destination,
) -> Result<(Option<Format>, Option<Destination>)> {
    let Some(plot) = &flags.plot else {
        return Ok((Some(format), None));
    };
    let path = plot.as_deref().or(flags.output.path.as_deref());
    let is_svg = path.and_then(Path::extension).is_none_or(|extension| extension.eq_ignore_ascii_case("svg"));
    if !is_svg || (plot.is_none() && flags.output.format.is_some_and(|format| format != Format::Svg)) {
        return Err("the picture is an SVG file: write --plot NAME.svg".into());
    }
    let picture = Destination::new(path, &flags.file)?;
    if plot.is_some() && picture == *output && picture != Destination::Standard {
        return Err("--plot and --output name the same file".into());
    }
    Ok(((picture != *output).then_some(format), Some(picture)))
}

/// The picture needs the samples' parameters, but asking for it should not change the output.
fn forget_parameters(curve: &mut Curve) {
    if let Some(mut report) = curve.report().cloned() {
        report.parameters = Vec::new();
        curve.restore_report(report);
    }
}
