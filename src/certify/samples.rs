//! Rule 1 for the published methods: every sample is measured against the finished curve.

use crate::geometry::projection::project;
use crate::geometry::vector::{Vector, angle_between};
use crate::{Curve, Error, ErrorKind, Report, Result};

/// Fails unless each of `points` is within `tolerance` of `curve`, in order, and reports the largest
/// distance and angle. `parameters` are the method's own, which are first moved to the points' feet.
/// `tangent` gives a sample's unit tangent, or zero.
pub(crate) fn check(
    curve: &Curve,
    points: &[Vector<3>],
    tangent: impl Fn(usize) -> Vector<3>,
    parameters: &mut [f64],
    tolerance: f64,
) -> Result<Report> {
    let mut report = Report { sample_count: points.len(), deviation: f64::INFINITY, ..Report::default() };
    let (start, end) = curve.domain();
    let (mut high, mut failure) = (end, None);
    // Backwards, because some methods give the earliest parameter that would do.
    for (sample, &point) in points.iter().enumerate().rev() {
        let given = parameters[sample];
        let low = if sample == 0 || given == end { given } else { parameters[sample - 1] };
        let range = if sample == 0 { [start, start] } else { [low, high] };
        let (foot, distance) = project(&|t| curve.jet(t), point, given, range);
        (parameters[sample], high) = (foot, foot);
        if distance > tolerance {
            failure = Some((sample, distance));
        }
        if distance >= report.max_distance {
            (report.max_distance, report.max_distance_sample) = (distance, sample);
        }
        let tangent = tangent(sample);
        if tangent != Vector::<3>::zeros() {
            report.max_angle = report.max_angle.max(angle_between(tangent, curve.jet(foot)[1]));
        }
    }
    match failure {
        None => Ok(report),
        Some((sample, distance)) => {
            let cause = format_args!(
                "the method left it {distance:e} from the curve; the tolerance is {tolerance:e}"
            );
            Err(Error::at(ErrorKind::CannotFit, sample, cause))
        }
    }
}
