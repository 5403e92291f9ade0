//! What a fit measured and repaired.

use crate::Input;

/// A run of samples too far apart for their own interpolant to be as accurate as the tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SparseGap {
    /// The sample where the run starts.
    pub first_sample: usize,
    /// The sample where it ends.
    pub last_sample: usize,
    /// The interpolant's largest estimated error in the run. It errs high, and up to so much is added
    /// to the tolerance between those samples.
    pub error: f64,
}

/// A corner that is at no sample: the two sides, carried on, meet there.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct InventedCorner {
    /// The sample before it.
    pub sample: usize,
    /// Where it is, with z = 0 in the plane.
    pub point: [f64; 3],
}

/// How well one channel was fitted, in the units of its tolerance.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ChannelReport {
    /// As [`Report::deviation`], for the channel.
    pub deviation: f64,
    /// Where the samples are too sparse for the channel's tolerance, in order.
    pub sparse_gaps: Vec<SparseGap>,
}

/// How a fit went. Samples count from 0 in the order they were accepted.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Samples accepted.
    pub sample_count: usize,
    /// How far the curve may be from the true curve, anywhere: measured with a refiner, and estimated
    /// from the samples without. It errs high, and is infinite where the samples cannot tell.
    pub deviation: f64,
    /// The same for each channel, with its sparse gaps.
    pub channels: Vec<ChannelReport>,
    /// How often the refiner was called.
    pub refiner_calls: usize,
    /// Samples that the refiner showed to be off the true curve or beyond its ends, and that were left out.
    pub stray_samples: usize,
    /// Samples that stepped back along the path, and were put in their place.
    pub reordered_samples: usize,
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
    /// Those of them that were not zero.
    pub contradicted_tangents: usize,
    /// Samples that came with no tangent, or a zero one.
    pub missing_tangents: usize,
    /// Corners that were put between two samples, in order.
    pub invented_corners: Vec<InventedCorner>,
    /// The input kind that suits the samples.
    pub suggested_input: Input,
    /// Whether the curve holds more numbers than went in: it has more control points than there were
    /// points and tangents, and more than one span.
    pub has_grown: bool,
    /// Whether smooth input looks noisy, so that polyline input would give a smaller curve.
    pub suggests_polyline: bool,
    /// Each sample's parameter, which falls only at a reordered sample; empty unless the options asked for it.
    pub parameters: Vec<f64>,
    /// Chou's method only: samples that passed its quick acceptance test for each one projected.
    pub acceptance_ratio: Option<f64>,
}
