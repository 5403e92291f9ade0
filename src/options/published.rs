//! The choices that the papers leave to the user. A method ignores those of the others.

use super::{Options, bad_value};
use crate::Result;

/// How [`Method::Chou`](crate::Method::Chou) averages the arms of its interpolation cubics.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Weighting {
    /// The shortest and the longest only: the paper's second method, which reproduces its tables.
    #[default]
    Extremes,
    /// All alike: the paper's first method.
    Even,
    /// By each arm's influence at the sample: the paper's third method.
    Bernstein,
}

/// How far the parameter advances from one sample to the next, in Wever's, Lyche and Mørken's,
/// Saux and Daniel's, and Eck and Hadenfeld's methods.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Parametrisation {
    /// The paper's choice: variable speed for Wever and Lyche-Mørken, else centripetal.
    #[default]
    Default,
    /// Equally.
    Uniform,
    /// By the distance.
    Chord,
    /// By the square root of the distance.
    Centripetal,
    /// By the distance, and further where the samples turn.
    FoleyNielson,
    /// By the distance, and further where the outline turns at the scale of the tolerance.
    VariableSpeed,
}

impl Parametrisation {
    pub(crate) fn or(self, papers_choice: Self) -> Self {
        if self == Self::Default { papers_choice } else { self }
    }
}

/// Where [`Method::SauxDaniel`](crate::Method::SauxDaniel) puts its knots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum KnotPlacement {
    /// Evenly in the parameter.
    #[default]
    Uniform,
    /// At averages of the samples' parameters, so that each span holds about as many samples.
    DeBoor,
}

/// How [`Method::SauxDaniel`](crate::Method::SauxDaniel) judges a curve against the samples' polygon.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Criterion {
    /// Each arc between two samples stays near their segment.
    #[default]
    Local,
    /// Curve and polygon stay near each other at equal parameters, which is stricter.
    Band,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Settings {
    pub weighting: Weighting,
    pub parametrisation: Parametrisation,
    pub linear_tolerance: Option<f64>,
    pub knot_placement: KnotPlacement,
    pub criterion: Criterion,
    pub parameter_correction: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            weighting: Weighting::default(),
            parametrisation: Parametrisation::default(),
            linear_tolerance: None,
            knot_placement: KnotPlacement::default(),
            criterion: Criterion::default(),
            parameter_correction: true,
        }
    }
}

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
