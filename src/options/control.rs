//! Control over the result: its parameter, its size, its knots and its topology.

use super::{Input, Method, Options, bad_value};
use crate::{Error, ErrorKind, Result};

impl Options {
    /// Fits on the caller's own parameter. Each sample then ends with its parameter, which must rise, and
    /// the curve and its channels hold their tolerances at exactly that parameter. A tangent is best the
    /// derivative by it. A loop must end by repeating its first sample.
    ///
    /// [`fit_function`](crate::Fitter::fit_function) then keeps the function's parameter, and
    /// [`refit`](crate::Fitter::refit) the curve's.
    pub fn set_given_parameters(&mut self, given: bool) -> &mut Self {
        self.given_parameters = given;
        self
    }

    /// Gives the closest curve that is found with at most `count` control points: at least 4, or 0, the
    /// default, for no budget. All tolerances of distance are widened by one factor until the curve fits,
    /// and never narrowed. The report has the distances reached.
    ///
    /// A budget that is too small to follow the shape gives a curve that cuts through its turns. That one keeps its
    /// pins and the end tangents that were set, but neither the samples' other tangents nor a sane speed.
    pub fn set_control_point_budget(&mut self, count: usize) -> Result<&mut Self> {
        if (1..4).contains(&count) {
            return Err(bad_value("the control point budget", count, "at least 4, or 0 for none"));
        }
        self.budget = (count > 0).then_some(count);
        Ok(self)
    }

    /// Gives all curves of a [batch](crate::Fitter::fit_batch) one knot vector, ready to loft. It runs from
    /// 0 to 1 in step with each curve's length, and corners that correspond share a knot; or it is on
    /// the [given parameters](Self::set_given_parameters), whose first and last must then agree.
    pub fn set_shared_knots(&mut self, shared: bool) -> &mut Self {
        self.shared_knots = shared;
        self
    }

    /// Keeps a planar curve from meeting itself, and the curves of a [batch](crate::Fitter::fit_batch) from
    /// meeting each other, except where the polylines through their samples do.
    pub fn set_keep_topology(&mut self, keep: bool) -> &mut Self {
        self.keep_topology = keep;
        self
    }

    /// Whether a fit needs all of a trace's samples before it can start.
    pub(crate) fn holds_traces(&self) -> bool {
        self.given_parameters || self.budget.is_some() || self.binds_traces()
    }

    /// Whether the curves of a batch depend on each other.
    pub(crate) fn binds_traces(&self) -> bool {
        self.shared_knots || self.keep_topology
    }

    /// Refuses options that exclude each other.
    #[inline(never)]
    pub(crate) fn check_combination(&self, has_refiner: bool) -> Result<()> {
        let method = (self.method != Method::Default, "a published method");
        let refiner = (has_refiner, "a refiner");
        let angle = (self.angle_tolerance.is_some(), "an angle tolerance");
        let topology = (self.keep_topology, "kept topology");
        let own_tolerances = (self.sample_tolerances, "samples' own tolerances");
        let by_length = self.shared_knots && !self.given_parameters;
        let exclusions: [(_, &[_]); 6] = [
            ((self.end_tangents != [None; 2], "end tangents"), &[method, (self.closed, "a closed curve")]),
            (
                (self.given_parameters, "given parameters"),
                &[method, refiner, angle, (self.input == Input::Outline, "outline input")],
            ),
            ((self.budget.is_some(), "a control point budget"), &[method, own_tolerances, topology]),
            ((self.shared_knots, "shared knots"), &[method, refiner, angle, topology]),
            (
                (by_length, "shared knots without given parameters"),
                &[own_tolerances, (self.channels.surfaces() > 0, "surface channels")],
            ),
            (topology, &[method, refiner, (self.dimension != 2, "points in space")]),
        ];
        for ((_, option), others) in exclusions.into_iter().filter(|((is_set, _), _)| *is_set) {
            if let Some((_, other)) = others.iter().find(|(is_set, _)| *is_set) {
                let message = format_args!("{option} cannot be combined with {other}");
                return Err(Error::new(ErrorKind::Unsupported, message));
            }
        }
        Ok(())
    }

    /// These options for samples that come without their parameter.
    #[inline(never)]
    pub(crate) fn without_parameters(&self) -> Self {
        Self { given_parameters: false, ..self.clone() }
    }

    /// Multiplies the point's tolerance and every channel's.
    pub(crate) fn scale_tolerances(&mut self, factor: f64) {
        self.tolerance *= factor;
        self.channels.iter_mut().for_each(|channel| channel.tolerance *= factor);
    }
}
