//! What a fit is asked to do.

mod channel_setters;
mod channels;
mod checks;
mod control;
mod published;
mod published_setters;

pub(crate) use channels::{Channels, MAX_SURFACES, MAX_WIDTH};
pub(crate) use checks::{bad_value, checked_tolerance};
pub(crate) use published::Settings;
pub use published::{Criterion, KnotPlacement, Parametrisation, Weighting};

use crate::geometry::vector::{padded, unit};
use crate::{Error, ErrorKind, Result};
use std::f64::consts::PI;

/// Radians. Below the exterior angle of a regular 16-gon, above the largest turn that a marching
/// tracer allows itself in one step.
const DEFAULT_CORNER_ANGLE: f64 = PI / 9.0;

/// Samples. About 10 GB when all are held, and a hundred times the longest real trace seen.
const DEFAULT_MAX_SAMPLES: usize = 100_000_000;

/// Control points. Far beyond what a CAD kernel will load.
const DEFAULT_MAX_CONTROL_POINTS: usize = 50_000_000;

/// The fitting method. All but the default are published methods, kept for comparison.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// tracefit's own engines, which keep the whole contract.
    #[default]
    Default,
    /// Chou's longest runs of G1 Bézier pieces.
    Chou,
    /// Franklin's Catmull-Rom spline with Douglas-Peucker knot selection.
    CatmullRom,
    /// Wever's C1 Hermite interpolation with point removal.
    Wever,
    /// Two-stage Lyche-Mørken knot removal, after Maas and Levermann.
    LycheMorken,
    /// Saux and Daniel's least squares with bisection on the number of control points.
    SauxDaniel,
    /// Eck-Hadenfeld knot removal.
    EckHadenfeld,
    /// Douglas-Peucker simplification, giving a curve of degree 1.
    DouglasPeucker,
    /// Arge and Dæhlen's intersecting cones, giving a curve of degree 1.
    ArgeDaehlen,
}

/// How much time to spend on a smaller curve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effort {
    /// For use while a user waits.
    #[default]
    Fast,
    /// Never more control points than [`Effort::Fast`], in tens of times the time.
    Compact,
}

/// The least smoothness of the curve away from corners.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Continuity {
    /// A cubic's interior knots are at most double.
    #[default]
    C1,
    /// A cubic's interior knots are simple, and neighbouring spans differ by at most 16 times.
    C2,
}

/// What lies between the samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Input {
    /// A smooth path through exact samples, as a tracer gives.
    #[default]
    Smooth,
    /// Straight segments, perhaps noisy: toolpaths, maps, scanned outlines.
    Polyline,
    /// Lines and curves, as in drawings and glyphs: a straight is given by its two ends, a curve by many points.
    Outline,
}

/// The settings of a [`Fitter`](crate::Fitter). A setter that fails changes nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    pub(crate) dimension: usize,
    pub(crate) tolerance: f64,
    pub(crate) method: Method,
    pub(crate) effort: Effort,
    pub(crate) continuity: Continuity,
    pub(crate) input: Input,
    pub(crate) degree: usize,
    pub(crate) channels: Channels,
    pub(crate) sample_tolerances: bool,
    pub(crate) strict: bool,
    pub(crate) closed: bool,
    /// Unit vectors, with z = 0 in the plane.
    pub(crate) end_tangents: [Option<[f64; 3]>; 2],
    pub(crate) corner_angle: f64,
    pub(crate) angle_tolerance: Option<f64>,
    pub(crate) keep_parameters: bool,
    pub(crate) given_parameters: bool,
    pub(crate) budget: Option<usize>,
    pub(crate) shared_knots: bool,
    pub(crate) keep_topology: bool,
    pub(crate) max_samples: usize,
    pub(crate) max_control_points: usize,
    pub(crate) classic: Settings,
}

impl Options {
    /// Default options for points of `dimension` 2 or 3, to be held within `tolerance`, a
    /// Euclidean distance in the points' units.
    pub fn new(dimension: usize, tolerance: f64) -> Result<Self> {
        if !(2..=3).contains(&dimension) {
            return Err(Error::new(
                ErrorKind::Dimension,
                format_args!("the dimension is {dimension}; it must be 2 or 3"),
            ));
        }
        Ok(Self {
            dimension,
            tolerance: checked_tolerance(tolerance)?,
            method: Method::default(),
            effort: Effort::default(),
            continuity: Continuity::default(),
            input: Input::default(),
            degree: 3,
            channels: Channels::after(dimension),
            sample_tolerances: false,
            strict: false,
            closed: false,
            end_tangents: [None; 2],
            corner_angle: DEFAULT_CORNER_ANGLE,
            angle_tolerance: None,
            keep_parameters: false,
            given_parameters: false,
            budget: None,
            shared_knots: false,
            keep_topology: false,
            max_samples: DEFAULT_MAX_SAMPLES,
            max_control_points: DEFAULT_MAX_CONTROL_POINTS,
            classic: Settings::default(),
        })
    }

    /// Coordinates in a point, and in a tangent.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The distance within which the curve follows the trace.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// Numbers in a sample: the point's coordinates, then every channel's values, then each
    /// [surface channel](Self::add_surface_channel)'s derivatives, then any
    /// [tolerances of its own](Self::set_sample_tolerances), then its
    /// [given parameter](Self::set_given_parameters).
    pub fn width(&self) -> usize {
        let tolerances = if self.sample_tolerances { 1 + self.channels.len() } else { 0 };
        self.channels.end()
            + 2 * self.dimension * self.channels.surfaces()
            + tolerances
            + usize::from(self.given_parameters)
    }

    /// Numbers in a tangent: the dimension, and with [channel tangents](Self::set_channel_tangents)
    /// one more for each value of a channel.
    pub fn tangent_width(&self) -> usize {
        if self.channels.have_tangents { self.channels.end() } else { self.dimension }
    }

    /// Changes the tolerance.
    pub fn set_tolerance(&mut self, tolerance: f64) -> Result<&mut Self> {
        self.tolerance = checked_tolerance(tolerance)?;
        Ok(self)
    }

    /// Chooses the method. One that cannot serve the other options refuses the first sample.
    pub fn set_method(&mut self, method: Method) -> &mut Self {
        self.method = method;
        self
    }

    /// Chooses between time and size.
    pub fn set_effort(&mut self, effort: Effort) -> &mut Self {
        self.effort = effort;
        self
    }

    /// Chooses the least smoothness away from corners.
    pub fn set_continuity(&mut self, continuity: Continuity) -> &mut Self {
        self.continuity = continuity;
        self
    }

    /// Says what lies between the samples.
    pub fn set_input(&mut self, input: Input) -> &mut Self {
        self.input = input;
        self
    }

    /// Chooses the curve's degree: 3, the default, or 5, which needs about half the control points
    /// at a tight tolerance.
    pub fn set_degree(&mut self, degree: usize) -> Result<&mut Self> {
        if degree != 3 && degree != 5 {
            return Err(bad_value("the degree", degree, "3 or 5"));
        }
        self.degree = degree;
        Ok(self)
    }

    /// Ends each sample with tolerances of its own: one for the point, then one for each channel.
    /// Each is 0 for the usual tolerance, or else no less than it. Between two samples the smaller holds.
    pub fn set_sample_tolerances(&mut self, given: bool) -> &mut Self {
        self.sample_tolerances = given;
        self
    }

    /// Fails the fit wherever the curve may be further than the tolerance from the true curve, or
    /// the samples cannot tell. By default such a fit succeeds, and its report says how far.
    pub fn set_strict(&mut self, strict: bool) -> &mut Self {
        self.strict = strict;
        self
    }

    /// Makes the trace a loop, as smooth at its first sample as anywhere else. The first sample
    /// may be repeated at the end or not.
    pub fn set_closed(&mut self, closed: bool) -> &mut Self {
        self.closed = closed;
        self
    }

    /// Makes an open curve leave its first sample along `start` and reach its last along `end`, whatever
    /// the samples suggest. Each is a direction of travel of any length, or `None` to leave that end free.
    pub fn set_end_tangents(&mut self, start: Option<&[f64]>, end: Option<&[f64]>) -> Result<&mut Self> {
        let checked = |which: &str, tangent: &[f64]| {
            let refuse = |kind, cause: std::fmt::Arguments| {
                Error::new(kind, format_args!("the {which} tangent {cause}"))
            };
            if tangent.len() != self.dimension {
                let cause = format_args!("has {} values; it needs {}", tangent.len(), self.dimension);
                return Err(refuse(ErrorKind::Dimension, cause));
            }
            if let Some(value) = tangent.iter().find(|value| !value.is_finite()) {
                return Err(refuse(ErrorKind::NotFinite, format_args!("holds {value}")));
            }
            (unit(padded::<3>(tangent)).map(Into::into))
                .ok_or_else(|| refuse(ErrorKind::OptionValue, format_args!("is zero; it needs a direction")))
        };
        self.end_tangents = [
            start.map(|tangent| checked("start", tangent)).transpose()?,
            end.map(|tangent| checked("end", tangent)).transpose()?,
        ];
        Ok(self)
    }

    /// Sets the least sudden turn, in radians, that counts as a corner: 20° by default. With π,
    /// only marked corners are sharp.
    pub fn set_corner_angle(&mut self, radians: f64) -> Result<&mut Self> {
        if !(radians > 0.0 && radians <= PI) {
            return Err(bad_value("the corner angle", radians, "above 0 and at most π radians"));
        }
        self.corner_angle = radians;
        Ok(self)
    }

    /// Holds the curve's direction within `radians` of the tangent at every sample. 0, the
    /// default, turns it off.
    pub fn set_angle_tolerance(&mut self, radians: f64) -> Result<&mut Self> {
        if !(0.0..=PI).contains(&radians) {
            return Err(bad_value("the angle tolerance", radians, "from 0 (off) to π radians"));
        }
        self.angle_tolerance = (radians > 0.0).then_some(radians);
        Ok(self)
    }

    /// Records each sample's parameter in the curve's report, at 8 bytes a sample.
    pub fn set_keep_parameters(&mut self, keep: bool) -> &mut Self {
        self.keep_parameters = keep;
        self
    }

    /// Limits the samples that the fitter holds at one time: 100 million by default, at least 2.
    /// A push is refused if its samples and those held are more than that together.
    pub fn set_max_samples(&mut self, count: usize) -> Result<&mut Self> {
        if count < 2 {
            return Err(bad_value("the sample limit", count, "at least 2"));
        }
        self.max_samples = count;
        Ok(self)
    }

    /// Limits a curve's control points: 50 million by default, at least 4.
    pub fn set_max_control_points(&mut self, count: usize) -> Result<&mut Self> {
        if count < 4 {
            return Err(bad_value("the control point limit", count, "at least 4"));
        }
        self.max_control_points = count;
        Ok(self)
    }
}
