//! The setters of the published methods' settings.

use super::published::{Criterion, KnotPlacement, Parametrisation, Weighting};
use super::{Options, bad_value};
use crate::Result;

impl Options {
    /// Chooses how Chou's method averages its arms.
    pub fn set_weighting(&mut self, weighting: Weighting) -> &mut Self {
        self.classic.weighting = weighting;
        self
    }

    /// Chooses the samples' parameters, for the published methods that start from some.
    pub fn set_parametrisation(&mut self, parametrisation: Parametrisation) -> &mut Self {
        self.classic.parametrisation = parametrisation;
        self
    }

    /// Sets the distance that the linear stage of Lyche-Mørken removal may use, from 0 up to the
    /// tolerance; the cubic stage gets the rest. By default the two are as √2 to 1, as in the paper.
    pub fn set_linear_tolerance(&mut self, distance: f64) -> Result<&mut Self> {
        if !(distance >= 0.0 && distance.is_finite()) {
            return Err(bad_value("the linear tolerance", distance, "from 0 up to the tolerance"));
        }
        self.classic.linear_tolerance = Some(distance);
        Ok(self)
    }

    /// Chooses the knots of Saux and Daniel's method.
    pub fn set_knot_placement(&mut self, placement: KnotPlacement) -> &mut Self {
        self.classic.knot_placement = placement;
        self
    }

    /// Chooses the test that a curve must pass in Saux and Daniel's method.
    pub fn set_criterion(&mut self, criterion: Criterion) -> &mut Self {
        self.classic.criterion = criterion;
        self
    }

    /// Turns Hoschek's parameter correction in Saux and Daniel's method on, the default, or off.
    pub fn set_parameter_correction(&mut self, correct: bool) -> &mut Self {
        self.classic.parameter_correction = correct;
        self
    }
}
