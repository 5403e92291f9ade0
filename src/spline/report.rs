//! What a fit measured and repaired.

/// A run of samples too far apart for their own interpolant to be as accurate as the tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SparseGap {
    /// The sample where the run starts.
    pub first_sample: usize,
    /// The sample where it ends.
    pub last_sample: usize,
    /// The interpolant's largest estimated error in the run, which is added to the tolerance
    /// between those samples.
    pub error: f64,
}

/// How a fit went. Samples count from 0 in the order they were accepted.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Samples accepted.
    pub sample_count: usize,
    /// The largest distance from a sample to the curve at that sample's parameter.
    pub max_distance: f64,
    /// The sample at that distance.
    pub max_distance_sample: usize,
    /// The largest angle, in radians, between the curve and the tangent at a sample.
    pub max_angle: f64,
    /// Where the samples are too sparse for the tolerance, in order.
    pub sparse_gaps: Vec<SparseGap>,
    /// Samples that repeat, or nearly repeat, the one before.
    pub repeated_points: usize,
    /// Tangents that pointed backwards and were turned round.
    pub flipped_tangents: usize,
    /// Tangents that were zero or contradicted their neighbours, and gave way to an estimate.
    pub replaced_tangents: usize,
    /// Whether smooth input looks noisy, so that polyline input would give a smaller curve.
    pub suggests_polyline: bool,
    /// Each sample's parameter, never falling; empty unless the options asked for it.
    pub parameters: Vec<f64>,
    /// Chou's method only: samples that passed its quick acceptance test for each one projected.
    pub acceptance_ratio: Option<f64>,
}
