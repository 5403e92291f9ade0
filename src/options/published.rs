//! The choices that the papers leave to the user. A method ignores those of the others.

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
