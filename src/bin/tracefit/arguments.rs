//! The command's flags. Their comments are its help.

use crate::read::{Decimal, Hints, Role};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use encoding_rs::Encoding;
use std::f64::consts::PI;
use std::path::PathBuf;
use tracefit::{
    Continuity, Criterion, Effort, Format, Input, KnotPlacement, Method, Parametrisation, Unit, Weighting,
};

const EXAMPLES: &str = "Examples:
  tracefit fit edge.csv --tolerance 1e-4 -o edge.step --unit mm
  tracefit fit wing.dat --tolerance 1e-4 --effort compact --plot wing.svg -o wing.json
  tracefit fit scan.txt --tolerance 0.05 --input polyline --columns _,x,y -o scan.dxf
  tracefit fit outline.dxf --tolerance 0.01 -o outline.gcode --feed-rate 600
  tracefit convert wing.json -o wing.igs";

pub const INPUTS: [(&str, Input); 3] =
    [("smooth", Input::Smooth), ("polyline", Input::Polyline), ("outline", Input::Outline)];

/// Fits points with small B-splines, inside a checked tolerance
#[derive(Parser)]
#[command(name = "tracefit", version, after_help = EXAMPLES, max_term_width = 110)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Fit the curves in a point table, an airfoil file, JSON, GeoJSON, G-code, DXF or OBJ
    #[command(after_help = EXAMPLES, allow_negative_numbers = true)]
    Fit(Box<Fit>),
    /// Write saved JSON curves in another format
    #[command(allow_negative_numbers = true)]
    Convert(Convert),
}

#[derive(Args)]
pub struct Fit {
    /// The points, or - for standard input
    pub file: PathBuf,
    /// The furthest that the curve may be from a sample, in the file's units
    #[arg(short, long, value_name = "T", required_unless_present = "control_points")]
    pub tolerance: Option<f64>,
    /// Draw samples, curve, control polygon, curvature comb and error to this SVG file; with no file, as the output
    #[arg(long, value_name = "SVG")]
    pub plot: Option<Option<PathBuf>>,
    /// Curves to fit at once [default: one for each processor]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub fitting: Fitting,
    #[command(flatten)]
    pub control: Control,
    #[command(flatten)]
    pub classic: Classic,
}

#[derive(Args)]
pub struct Convert {
    /// JSON that tracefit wrote, or - for standard input
    pub file: PathBuf,
    /// Write this channel of each curve, counting from 0, instead of the curve
    #[arg(long, value_name = "N")]
    pub channel: Option<usize>,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// The file to write: .json, .step, .stp, .iges, .igs, .dxf, .svg, .gcode, .ngc or .nc [default: standard output]
    #[arg(short = 'o', long = "output", value_name = "OUT")]
    pub path: Option<PathBuf>,
    /// The format, whatever the extension [default on standard output: json]
    #[arg(long, ignore_case = true, value_parser = names(["json", "step", "iges", "dxf", "svg", "gcode"], Format::from_extension))]
    pub format: Option<Format>,
    /// The unit that the coordinates are in [default: the file's; else none, or mm where a format needs one]
    #[arg(long, ignore_case = true, value_parser = names(["mm", "cm", "m", "in", "ft", "um"], Unit::from_symbol))]
    pub unit: Option<Unit>,
    /// Write a curve with corners as several smooth ones
    #[arg(long)]
    pub split_at_corners: bool,
    /// G-code: the cutting speed, in units a minute [default: 100 mm a minute]
    #[arg(long, value_name = "RATE")]
    pub feed_rate: Option<f64>,
    /// G-code: rise to this z before each rapid move [default: do not rise]
    #[arg(long, value_name = "Z")]
    pub safe_height: Option<f64>,
    /// Print no summary, notes or progress
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// What each column holds, in order, such as _,x,y,z: x y z, tangent tx ty tz, outgoing tangent ox oy oz,
    /// channels u1 v1 w1 u2 ..., marks corner and pin, label curve, the curve's parameter t, or _ to skip [default: from the header]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', allow_hyphen_values = true)]
    columns: Option<Vec<Role>>,
    /// The decimal mark; the other mark may then group thousands [default: as the numbers show]
    #[arg(long, ignore_case = true, value_parser = choice([("point", Decimal::Point), ("comma", Decimal::Comma)]))]
    decimal: Option<Decimal>,
    /// The code page of a file with no byte-order mark, such as shift_jis [default: UTF-8, else windows-1252]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// Do not start a new curve at a blank line or a comment
    #[arg(long)]
    ignore_blank_lines: bool,
}

impl Reading {
    pub fn hints(&self, tolerance: f64) -> Hints {
        let Self { decimal, encoding, ignore_blank_lines, .. } = *self;
        Hints {
            columns: self.columns.clone(),
            decimal,
            encoding,
            ignore_blank_lines,
            ..Hints::new(tolerance)
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Fitting")]
pub struct Fitting {
    /// Compact takes tens of times longer, for fewer control points [default: fast]
    #[arg(long, ignore_case = true, value_parser = choice([("fast", Effort::Fast), ("compact", Effort::Compact)]))]
    pub effort: Option<Effort>,
    /// Continuous derivatives away from corners [default: 1]
    #[arg(long, value_parser = choice([("1", Continuity::C1), ("2", Continuity::C2)]))]
    pub continuity: Option<Continuity>,
    /// Degree 5 needs fewer control points at a fine tolerance; SVG and G-code cannot hold it [default: 3]
    #[arg(long, value_parser = choice([("3", 3_usize), ("5", 5)]))]
    pub degree: Option<usize>,
    /// Fail where the samples are too sparse to show that the curve is within the tolerance between them
    #[arg(long)]
    pub strict: bool,
    /// What lies between samples: a smooth path; straight and perhaps noisy segments; or a drawing's lines and curves [default: polyline where the format joins points by lines; smooth with tangents; else as the samples suggest]
    #[arg(long, ignore_case = true, value_parser = choice(INPUTS))]
    pub input: Option<Input>,
    /// Close each curve smoothly, whether or not its first point is repeated
    #[arg(long)]
    pub closed: bool,
    /// The least sudden turn that counts as a corner; with 180, only marked ones do [default: 20]
    #[arg(long, value_name = "DEGREES", value_parser = radians)]
    pub corner_angle: Option<f64>,
    /// Hold the curve's direction this close to each sample's tangent
    #[arg(long, value_name = "DEGREES", value_parser = radians)]
    pub angle_tolerance: Option<f64>,
    /// Make sharp corners at these samples, counting from 0
    #[arg(long, value_name = "SAMPLES", value_delimiter = ',')]
    pub corners: Vec<usize>,
    /// Pass through these samples, counting from 0
    #[arg(long, value_name = "SAMPLES", value_delimiter = ',')]
    pub pins: Vec<usize>,
    /// One tolerance for all channels, or one for each [default: the same number as --tolerance]
    #[arg(long, value_name = "T", value_delimiter = ',')]
    pub channel_tolerance: Vec<f64>,
    /// A channel's column that wraps round, such as u1=2pi or v2=360
    #[arg(long, value_name = "COLUMN=PERIOD", value_delimiter = ',', value_parser = period)]
    pub channel_period: Vec<(Role, f64)>,
    /// Record each sample's parameter in the JSON report
    #[arg(long)]
    pub keep_parameters: bool,
    /// Fail rather than hold more samples than this in a fitter [default: 100000000]
    #[arg(long, value_name = "N")]
    pub max_samples: Option<usize>,
    /// Fail rather than give a curve more control points than this [default: 50000000]
    #[arg(long, value_name = "N")]
    pub max_control_points: Option<usize>,
}

#[derive(Args)]
#[command(next_help_heading = "Control over the result")]
pub struct Control {
    /// Leave the first sample in this direction
    #[arg(long, value_name = "X,Y[,Z]", value_delimiter = ',', allow_hyphen_values = true)]
    pub start_tangent: Option<Vec<f64>>,
    /// Reach the last sample in this direction
    #[arg(long, value_name = "X,Y[,Z]", value_delimiter = ',', allow_hyphen_values = true)]
    pub end_tangent: Option<Vec<f64>>,
    /// Give the closest curve with at most N control points, or the first within --tolerance [default tolerance: a millionth of the size]
    #[arg(long, value_name = "N", conflicts_with = "keep_topology")]
    pub control_points: Option<usize>,
    /// Put all curves on one knot vector, ready to loft
    #[arg(long, conflicts_with = "keep_topology")]
    pub shared_knots: bool,
    /// Keep planar curves from meeting themselves or each other where their samples' polylines do not
    #[arg(long)]
    pub keep_topology: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Published methods")]
pub struct Classic {
    /// A published method, for comparison with the default
    #[arg(long, ignore_case = true, value_parser = choice([
        ("default", Method::Default),
        ("chou", Method::Chou),
        ("catmull-rom", Method::CatmullRom),
        ("wever", Method::Wever),
        ("lyche-morken", Method::LycheMorken),
        ("saux-daniel", Method::SauxDaniel),
        ("eck-hadenfeld", Method::EckHadenfeld),
        ("douglas-peucker", Method::DouglasPeucker),
        ("arge-daehlen", Method::ArgeDaehlen),
    ]))]
    pub method: Option<Method>,
    /// chou: how the arms are averaged [default: extremes]
    #[arg(long, ignore_case = true, value_parser = choice([
        ("extremes", Weighting::Extremes),
        ("even", Weighting::Even),
        ("bernstein", Weighting::Bernstein),
    ]))]
    pub weighting: Option<Weighting>,
    /// wever, lyche-morken, saux-daniel, eck-hadenfeld: the samples' parameters
    #[arg(long, ignore_case = true, value_parser = choice([
        ("default", Parametrisation::Default),
        ("uniform", Parametrisation::Uniform),
        ("chord", Parametrisation::Chord),
        ("centripetal", Parametrisation::Centripetal),
        ("foley-nielson", Parametrisation::FoleyNielson),
        ("variable-speed", Parametrisation::VariableSpeed),
    ]))]
    pub parametrisation: Option<Parametrisation>,
    /// lyche-morken: the part of the tolerance that the linear stage may use
    #[arg(long, value_name = "T")]
    pub linear_tolerance: Option<f64>,
    /// saux-daniel: where the knots go [default: uniform]
    #[arg(long, ignore_case = true, value_parser = choice([("uniform", KnotPlacement::Uniform), ("de-boor", KnotPlacement::DeBoor)]))]
    pub knot_placement: Option<KnotPlacement>,
    /// saux-daniel: the test that a curve must pass [default: local]
    #[arg(long, ignore_case = true, value_parser = choice([("local", Criterion::Local), ("band", Criterion::Band)]))]
    pub criterion: Option<Criterion>,
    /// saux-daniel: leave out Hoschek's parameter correction
    #[arg(long)]
    pub no_parameter_correction: bool,
}

/// One of `known`, as `lookup` reads it.
fn names<T: Clone + Send + Sync + 'static, const N: usize>(
    known: [&'static str; N],
    lookup: impl Fn(&str) -> Option<T> + Clone + Send + Sync + 'static,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(known)
        .try_map(move |name| lookup(&name.to_lowercase()).ok_or("not a known value"))
}

fn choice<T: Copy + Send + Sync + 'static, const N: usize>(
    table: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    let lookup = move |name: &str| table.iter().find(|(known, _)| *known == name).map(|(_, value)| *value);
    names(table.map(|(name, _)| name), lookup)
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("not an encoding's name, as windows-1251 or gbk is")
}

fn radians(degrees: &str) -> Result<f64, &'static str> {
    let degrees = degrees.parse().ok().filter(|degrees| (0.0..=180.0).contains(degrees));
    degrees.map(|degrees: f64| degrees / 180.0 * PI).ok_or("not an angle from 0 to 180 degrees")
}

fn period(text: &str) -> Result<(Role, f64), String> {
    let (column, period) = text.split_once('=').ok_or("write a column and its period, as in u1=2pi")?;
    let period = match period.strip_suffix("pi") {
        Some("") => Ok(PI),
        Some(multiple) => multiple.parse().map(|multiple: f64| multiple * PI),
        None => period.parse(),
    };
    Ok((column.parse()?, period.map_err(|_| "the period is not a number or a multiple of pi")?))
}
