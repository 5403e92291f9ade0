//! The closest curve within a budget of control points: a search for the least tolerance at which it fits.
//!
//! The search comes from above, so no trial is much larger than the budget however fine the tolerance is.

use super::member::Member;
use crate::geometry::vector::length_of;
use crate::samples::Rows;
use crate::{Continuity, Curve, Error, ErrorKind, Options, Result};
use std::f64::consts::PI;

/// The ratio of one trial's tolerance to the next on the way down. It adds 41% to a cubic's spans.
const STEP: f64 = 4.0;

/// The first trial's tolerance, in ranges of the values. A least-squares curve on the fewest knots strays by about one,
/// and by several where tangents that bind throw it wide.
const WIDEST: f64 = 16.0;

/// Trials in a row that must fail on the way down, since a wider tolerance does not always give a smaller curve.
const MISSES: usize = 2;

/// Halvings of the last step: down to 2% of the tolerance.
const BISECTIONS: usize = 6;

/// Shares of the least tolerance so far that are tried last, for the same reason.
const LAST_TRIES: [f64; 3] = [0.93, 0.85, 0.75];

/// How many times closer a fit by length must come, to be worth the rules that it gives up.
const BY_LENGTH_GAIN: f64 = 2.0;

/// How one trial differs from the caller's options.
#[derive(Clone, Copy)]
pub(super) struct Widening {
    /// On every tolerance.
    factor: f64,
    /// Simple knots, or no corner but the marked ones, can each save control points.
    has_simple_knots: bool,
    pub rounds_corners: bool,
    /// Whether the parameter is the path's length, at whatever speed and end directions that gives. Such a curve can
    /// cut through turns that it cannot afford to follow.
    pub is_by_length: bool,
}

impl Widening {
    pub const NONE: Self =
        Self { factor: 1.0, has_simple_knots: false, rounds_corners: false, is_by_length: false };

    #[inline(never)]
    pub fn apply(self, options: &Options) -> Options {
        let mut options = options.clone();
        options.scale_tolerances(self.factor);
        options.max_control_points = options.max_control_points.min(options.budget.unwrap_or(usize::MAX));
        if self.has_simple_knots {
            options.continuity = Continuity::C2;
        }
        if self.rounds_corners {
            options.corner_angle = PI;
        }
        options
    }
}

type Results = Vec<Result<Curve>>;
type Attempt<'a> = dyn FnMut(Widening) -> Result<Results> + 'a;

struct Search<'a> {
    attempt: &'a mut Attempt<'a>,
    /// The least factor that fits, infinite at first, and its results; or else the latest failure with the caller's own options.
    factor: f64,
    results: Results,
}

/// The results of the least widening at which `attempt` keeps within the `budget`.
pub(super) fn closest<'a>(
    members: &[Member],
    budget: usize,
    attempt: &'a mut Attempt<'a>,
) -> Result<Results> {
    let options = &members[0].options;
    let widest = WIDEST * members.iter().map(widest_factor).fold(1.0, f64::max);
    let mut search = Search { attempt, factor: f64::INFINITY, results: Vec::new() };
    let may_simplify = options.continuity == Continuity::C1 && options.degree == 3;
    let may_round = options.corner_angle < PI;
    // A curve that cuts through turns cannot keep their directions.
    let may_go_by_length = !options.given_parameters && options.angle_tolerance.is_none();
    let as_asked = Widening { factor: widest, ..Widening::NONE };
    let by_length = Widening { is_by_length: true, ..as_asked };
    let kinds = [
        (true, as_asked),
        (may_simplify, Widening { has_simple_knots: true, ..as_asked }),
        (may_round, Widening { rounds_corners: true, ..as_asked }),
        (may_go_by_length, by_length),
        (may_go_by_length, Widening { rounds_corners: true, ..by_length }),
    ];
    for (_, kind) in kinds.into_iter().filter(|&(serves, _)| serves) {
        search.narrow(kind)?;
    }
    for error in search.results.iter_mut().filter_map(|result| result.as_mut().err()) {
        if error.kind() == ErrorKind::ControlPointLimit && budget <= options.max_control_points {
            let message =
                format_args!("no curve was found with at most {budget} control points, at any tolerance");
            *error = Error::new(ErrorKind::ControlPointLimit, message);
        }
    }
    Ok(search.results)
}

/// The factor at which each tolerance is as wide as its values' range. A surface channel's is a distance in space.
fn widest_factor(Member { options, samples }: &Member) -> f64 {
    let point = || 0..options.dimension;
    let channels = options.channels.iter();
    let groups = channels
        .map(|channel| (if channel.on_surface { point() } else { channel.axes() }, channel.tolerance))
        .chain([(point(), options.tolerance)]);
    let factors = groups.flat_map(|(axes, tolerance)| {
        (0..samples.count()).map(move |sample| {
            let offset = |axis: usize| {
                (samples.point(sample)[axis] - samples.point(0)[axis]) / options.channels.axis_factors[axis]
            };
            length_of(axes.clone().map(offset)) / tolerance
        })
    });
    factors.fold(1.0, f64::max)
}

impl Search<'_> {
    /// Lowers the factor as far as this kind of trial can, from its own factor or the best so far.
    fn narrow(&mut self, widest: Widening) -> Result<()> {
        let share = if widest.is_by_length { 1.0 / BY_LENGTH_GAIN } else { LAST_TRIES[0] };
        let (before, mut factor, mut misses) = (self.factor, widest.factor.min(self.factor * share), 0);
        // A factor is below 2^64, since a tolerance is above the rounding of its values.
        while self.factor > 1.0 && misses < MISSES {
            let fits = self.fits(widest, factor)?;
            misses = if fits || self.factor.is_infinite() { 0 } else { misses + 1 };
            if factor <= 1.0 {
                break;
            }
            factor /= STEP;
        }
        if self.factor == before {
            return Ok(());
        }
        let mut low = (self.factor / STEP).max(1.0);
        for _ in 0..BISECTIONS {
            let middle = (low * self.factor).sqrt();
            if !self.fits(widest, middle)? {
                low = middle;
            }
        }
        let settled = self.factor;
        LAST_TRIES.into_iter().try_for_each(|share| self.fits(widest, settled * share).map(drop))
    }

    /// Makes a trial if it could be the best, and keeps it if it is. A failure of the samples themselves,
    /// which no tolerance mends, does not count against it.
    #[inline(never)]
    fn fits(&mut self, kind: Widening, factor: f64) -> Result<bool> {
        let factor = factor.max(1.0);
        if factor >= self.factor {
            return Ok(false);
        }
        let results = (self.attempt)(Widening { factor, ..kind })?;
        let misses =
            |error: &Error| matches!(error.kind(), ErrorKind::ControlPointLimit | ErrorKind::CannotFit);
        let curves = |results: &Results| results.iter().flatten().count();
        let fits = !results.iter().any(|result| result.as_ref().is_err_and(misses))
            && curves(&results) >= curves(&self.results).max(1);
        let is_as_asked = !kind.has_simple_knots && !kind.rounds_corners && !kind.is_by_length;
        if fits || (self.factor.is_infinite() && is_as_asked) {
            self.results = results;
        }
        if fits {
            self.factor = factor;
        }
        Ok(fits)
    }
}
