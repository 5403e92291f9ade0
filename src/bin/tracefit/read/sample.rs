//! Points as the fitter will get them.

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Mark {
    #[default]
    Plain,
    Pinned,
    /// With the outgoing tangent, if known.
    Corner(Option<Box<[f64; 3]>>),
}

/// Vectors have a z of 0 in the plane.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sample {
    /// Counting from 1; 0 in a file that has no rows.
    pub line: usize,
    pub point: [f64; 3],
    pub tangent: Option<[f64; 3]>,
    pub channels: Box<[f64]>,
    /// The curve's parameter here, if the user has chosen it.
    pub parameter: Option<f64>,
    pub mark: Mark,
}

impl Sample {
    pub fn distance(&self, other: &Self) -> f64 {
        (0..3).map(|axis| self.point[axis] - other.point[axis]).fold(0.0, libm::hypot)
    }

    /// Whether the coordinates are whole numbers, as counts and indices are.
    pub fn is_whole(&self) -> bool {
        self.point.iter().all(|value| value.fract() == 0.0)
    }
}

/// The samples of one curve.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trace {
    pub name: String,
    pub dimension: usize,
    /// The file says that it is a loop.
    pub closed: bool,
    /// The file joins its points by straight segments.
    pub polyline: bool,
    /// How far the path through the samples may be from what the file draws. The fit gets that much less.
    pub deviation: f64,
    pub samples: Vec<Sample>,
}

impl Trace {
    pub fn has_parameters(&self) -> bool {
        self.samples.first().is_some_and(|sample| sample.parameter.is_some())
    }

    pub fn has_tangents(&self) -> bool {
        self.samples.iter().any(|sample| sample.tangent.is_some())
    }
}
