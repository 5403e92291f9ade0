//! The `tracefit` command.
#![forbid(unsafe_code)]

mod arguments;
mod files;
mod fit;
mod options;
mod plot;
mod progress;
mod read;
mod saved;
mod summary;

use arguments::{Arguments, Command, Convert, Fit, Output};
use clap::Parser;
use files::Destination;
use std::fmt::Display;
use std::io::{Write, stderr};
use std::path::Path;
use std::process::ExitCode;
use summary::counted;
use tracefit::{Curve, Format, Options, Unit, Writer};

/// Every error ends the run with its message.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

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
    Options::new(2, flags.tolerance)?;
    let destination = Destination::new(flags.output.path.as_deref(), &flags.file)?;
    let (format, picture) = format_and_picture(flags, &destination)?;
    let writer = writer(&flags.output)?;

    let bytes = files::read(&flags.file).map_err(in_file(&flags.file))?;
    let mut contents = read::read(&bytes, &flags.reading.hints()).map_err(in_file(&flags.file))?;
    drop(bytes);
    options::mark(flags, &mut contents.traces)?;
    let traces = &contents.traces;
    let options =
        traces.iter().map(|trace| options::for_trace(flags, &contents, trace)).collect::<Result<Vec<_>>>()?;
    let mut curves =
        fit::all(traces, &options, flags.threads, flags.output.quiet).map_err(in_file(&flags.file))?;

    let mut notes = [contents.notes, summary::notes(&curves, traces)].concat();
    let summary = summary::line(&curves, flags.tolerance);
    let mut outputs = Vec::new();
    if let Some(picture) = picture {
        outputs.push((picture, plot::draw(&curves, traces, flags.tolerance, &summary)?));
        if !flags.fitting.keep_parameters {
            curves.iter_mut().for_each(forget_parameters);
        }
    }
    if let Some(format) = format {
        let named = curves.into_iter().zip(contents.traces.into_iter().map(|trace| trace.name)).collect();
        outputs.push((destination, text(writer, named, contents.unit, format, &flags.output, &mut notes)?));
    }
    files::write_all(&outputs)?;
    Ok((notes, summary))
}

fn convert(flags: &Convert) -> Result<(Vec<String>, String)> {
    let destination = Destination::new(flags.output.path.as_deref(), &flags.file)?;
    let (format, writer) = (format(&flags.output)?, writer(&flags.output)?);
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
    let mut notes = Vec::new();
    files::write_all(&[(destination, text(writer, named, unit, format, &flags.output, &mut notes)?)])?;
    Ok((notes, summary))
}

fn in_file<E: Display>(path: &Path) -> impl Fn(E) -> String {
    move |error| format!("{}: {error}", files::label(path))
}

fn format(flags: &Output) -> Result<Format> {
    match (flags.format, flags.path.as_deref().and_then(Path::extension)) {
        (Some(format), _) => Ok(format),
        (None, None) => Ok(Format::Json),
        (None, Some(extension)) => extension.to_str().and_then(Format::from_extension).ok_or_else(|| {
            let known = ".json, .step, .iges, .dxf, .svg or .gcode";
            format!("no format has the extension .{}; use {known}, or give --format", extension.display())
                .into()
        }),
    }
}

/// The output's format, unless the picture takes its place, and where the picture goes.
fn format_and_picture(flags: &Fit, output: &Destination) -> Result<(Option<Format>, Option<Destination>)> {
    let format = format(&flags.output)?;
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
        let gaps = std::mem::take(&mut report.sparse_gaps);
        curve.restore_report(report, gaps.iter().map(|gap| (gap.first_sample, gap.last_sample, gap.error)));
    }
}

fn writer(flags: &Output) -> Result<Writer> {
    let mut writer = Writer::new();
    flags.feed_rate.map(|rate| writer.set_feed_rate(rate)).transpose()?;
    flags.safe_height.map(|z| writer.set_safe_height(z)).transpose()?;
    Ok(writer)
}

fn text(
    mut writer: Writer,
    named: Vec<(Curve, String)>,
    file_unit: Unit,
    format: Format,
    flags: &Output,
    notes: &mut Vec<String>,
) -> Result<String> {
    let unit = flags.unit.unwrap_or(file_unit);
    let has_depth = |curve: &Curve| {
        curve.dimension() == 3
            && curve.control_points().chunks(3).any(|point| point[2] != curve.control_points()[2])
    };
    let remarks = [
        (
            file_unit != Unit::Unspecified && unit != file_unit,
            "--unit overrides the file's own unit; the numbers are not rescaled",
        ),
        (
            unit == Unit::Unspecified && [Format::Step, Format::Iges, Format::Gcode].contains(&format),
            "the coordinates are taken to be millimetres; --unit says otherwise",
        ),
        (
            format == Format::Svg && named.iter().any(|(curve, _)| has_depth(curve)),
            "SVG is flat: it shows the curves from above, without z",
        ),
        (
            format == Format::Gcode && named.len() > 1 && flags.safe_height.is_none(),
            "the tool does not rise between curves; --safe-height lifts it",
        ),
        (
            format != Format::Json && named.iter().any(|(curve, _)| !curve.channels().is_empty()),
            "channels are left out; only JSON holds them",
        ),
    ];
    notes.extend(remarks.into_iter().filter(|(applies, _)| *applies).map(|(_, remark)| remark.to_owned()));
    for (curve, name) in named {
        let parts = if flags.split_at_corners { curve.split_at_corners()? } else { vec![curve] };
        for part in parts {
            writer.add_curve(part, &name);
        }
    }
    Ok(writer.set_unit(unit).write(format)?)
}
