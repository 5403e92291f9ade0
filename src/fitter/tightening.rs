//! A trace that is held ever more closely to its polyline, at the places where its curve meets another.

use super::member::{Member, fit_alone};
use super::polyline::Polyline;
use crate::geometry::segment::distance_to_segment;
use crate::held::Held;
use crate::memory::{try_collect, try_copy};
use crate::options::MAX_WIDTH;
use crate::path::Caller;
use crate::samples::{Mark, Rows};
use crate::{Curve, Input, Options, Result};

/// Numbers in a sample, at most: values, two surfaces' derivatives in the plane, tolerances and a parameter.
const MAX_ROW: usize = 2 * MAX_WIDTH + 9;

/// What each round leaves of a tolerance. Halving takes half the rounds, and gives a tenth more control points.
const SHARE: f64 = 0.7;

/// The share of the usual tolerance below which a smooth path may be what stands in the way, and by how many
/// of its own tolerances the curve must then be off the polyline to show it.
const TIGHT: f64 = 0.3;
const OFF_THE_POLYLINE: f64 = 2.0;

/// What is asked of one sample.
#[derive(Clone, Copy)]
struct Demand {
    tolerance: f64,
    /// Whether it is a corner with no tangents. Between two such, a smooth path is straight.
    is_sharp: bool,
}

#[derive(Default)]
pub(super) struct Tightening {
    /// Empty until the first round.
    demands: Vec<Demand>,
}

/// The last sample at or before `t`, of a curve that has kept its samples' parameters.
#[inline(never)]
pub(super) fn sample_at(curve: &Curve, t: f64) -> usize {
    curve.report().map_or(0, |report| report.parameters.partition_point(|&own| own <= t).saturating_sub(1))
}

/// The place in a sample of the point's own tolerance, if it has one or were to get one.
fn tolerance_place(options: &Options) -> usize {
    options.channels.end() + 2 * options.dimension * options.channels.surfaces()
}

impl Tightening {
    /// Asks more of the samples along so many `spans` of the `curve`, each way from each of these parameters.
    pub fn tighten(&mut self, member: &Member, curve: &Curve, places: &[f64], spans: usize) -> Result<()> {
        let (Member { options, samples }, count) = (member, member.samples.count());
        if self.demands.is_empty() {
            let own = |sample: usize| {
                if options.sample_tolerances { samples.point(sample)[tolerance_place(options)] } else { 0.0 }
            };
            let demand =
                |sample: usize| Demand { tolerance: own(sample).max(options.tolerance), is_sharp: false };
            self.demands = try_collect((0..count).map(demand))?;
        }
        let before = try_copy(&self.demands)?;
        for &t in places {
            let (span, gap) = (curve.span_at(t), sample_at(curve, t));
            let [start, end] = [(span + 1).saturating_sub(spans), (span + spans).min(curve.knots.len() - 1)]
                .map(|knot| curve.knots[knot]);
            // A gap has the smaller of its samples' tolerances, so those just outside the spans need not change.
            let (first, last) =
                ((sample_at(curve, start) + 1).min(gap), sample_at(curve, end.next_down()).max(gap + 1));
            for (demand, before) in self.demands.iter_mut().zip(&before).take(last + 1).skip(first) {
                demand.tolerance = SHARE * before.tolerance;
            }
            let (tolerance, point) = (before[gap].tolerance, curve.jet(t)[0].xy());
            let [from, to] = Polyline::of(member).segment(gap).map(|end| (end - point) / tolerance);
            let is_off = distance_to_segment([0.0; 2].into(), from, to) > OFF_THE_POLYLINE;
            if options.input != Input::Polyline && tolerance < TIGHT * options.tolerance && is_off {
                (self.demands[gap].is_sharp, self.demands[(gap + 1) % count].is_sharp) = (true, true);
            }
        }
        Ok(())
    }

    /// Fits the member as tightly as has been asked.
    pub fn fit(&self, member: &Member, caller: &mut Caller) -> Result<Curve> {
        let Member { options: given, samples: original } = member;
        // A sample's own tolerance can only be wider than the usual one.
        let tolerance = self.demands.iter().map(|demand| demand.tolerance).fold(given.tolerance, f64::min);
        let options = Options { tolerance, keep_parameters: true, sample_tolerances: true, ..given.clone() };
        let (place, mut samples, mut row) = (tolerance_place(given), Held::new(&options), [0.0; MAX_ROW]);
        for (sample, demand) in self.demands.iter().enumerate() {
            let values = original.point(sample);
            let kept = if given.sample_tolerances { values.len() } else { place };
            row[..kept].copy_from_slice(&values[..kept]);
            row[place] = demand.tolerance;
            if given.given_parameters {
                row[options.width() - 1] = original.parameter(sample);
            }
            samples
                .extend(&(&row[..options.width()], original.tangent(sample).filter(|_| !demand.is_sharp)))?;
            match original.marked(sample) {
                _ if demand.is_sharp => samples.mark(Mark::Corner([0.0; 3]), &[])?,
                Some(marked) => samples.mark(marked.mark, &marked.outgoing)?,
                None => {}
            }
        }
        fit_alone(&options, &samples, caller)
    }
}
