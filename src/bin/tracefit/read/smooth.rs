//! A stroke of lines and arcs as smooth input: samples with the drawing's own tangents and corners. That gives
//! several times fewer control points than its polyline does, and far fewer at a fine tolerance.

use super::sample::{Mark, Sample};
use super::stroke::{MAX_TURN, Point, SAGITTA, Stroke, Vertex};

/// Share of the tolerance by which the cubic through two samples may leave their chord. An arc's own takes a
/// third of it; the rest closes the slight kinks that rounding leaves between tangent pieces.
const BULGE: f64 = 3.0 * SAGITTA;

/// Corners between lines that the tolerance could round off. With more, the lines are facets of a curve, which
/// polyline input smooths.
const MAX_FACETS: usize = 2;

/// The way from one point of the stroke to the next.
struct Gap {
    chord: Point,
    /// At its start and its end.
    tangents: [Point; 2],
    is_straight: bool,
}

impl Gap {
    /// A cubic that leaves its chord at an angle strays at most a quarter of that angle times its length.
    fn bulge(&self, tangent: Point) -> f64 {
        let angle = angle(self.chord, tangent);
        if angle <= MAX_TURN { self.chord.norm() * angle / 4.0 } else { f64::INFINITY }
    }
}

fn angle(a: Point, b: Point) -> f64 {
    libm::atan2(a.cross(&b).norm(), a.dot(&b))
}

/// The samples, and how far their interpolant may be from the stroke's polyline. `None` if the stroke is
/// better taken as a polyline.
pub fn samples(stroke: &Stroke, tolerance: f64) -> Option<(Vec<Sample>, f64)> {
    stroke.points.iter().find(|vertex| vertex.tangents.is_some())?;
    let (mut gaps, limit) = (gaps(stroke, BULGE * tolerance)?, BULGE * tolerance);
    let (count, is_loop, mut facets) = (gaps.len(), stroke.is_loop(), 0);
    // The gaps on the two sides of a point.
    let sides = |index: usize| match index {
        _ if is_loop => [(index + count - 1) % count, index % count].map(Some),
        _ => [index.checked_sub(1), Some(index).filter(|&index| index < count)],
    };
    for [before, after] in (0..count).filter_map(|index| sides(index)[0].map(|before| [before, index])) {
        // The shorter gap gives way, since it strays less for it.
        let (arriving, leaving) = (gaps[before].tangents[1], gaps[after].tangents[0]);
        let is_before_shorter = gaps[before].chord.norm() < gaps[after].chord.norm();
        let (shorter, shared) = if is_before_shorter { (before, leaving) } else { (after, arriving) };
        if gaps[shorter].bulge(shared) <= limit {
            (gaps[before].tangents[1], gaps[after].tangents[0]) = (shared, shared);
        } else if gaps[before].is_straight && gaps[after].is_straight {
            facets += usize::from(gaps[shorter].chord.norm() * angle(arriving, leaving) / 4.0 <= tolerance);
        }
    }
    if facets > MAX_FACETS {
        return None;
    }

    let mut samples = Vec::new();
    for (index, vertex) in stroke.points.iter().enumerate() {
        let [before, after] = sides(index).map(|side| side.map(|side| &gaps[side]));
        let arriving = before.map(|gap| gap.tangents[1]);
        let leaving = after.map(|gap| gap.tangents[0]);
        let corner = leaving.filter(|&leaving| arriving.is_some_and(|arriving| arriving != leaving));
        let mark = corner.map_or(Mark::Plain, |leaving| Mark::Corner(Some(Box::new(leaving.into()))));
        let (point, tangent) = (vertex.point.into(), arriving.or(leaving).map(Point::into));
        samples.push(Sample { line: vertex.line, point, tangent, mark, ..Sample::default() });
        if let Some(gap) = gaps.get(index).filter(|gap| gap.is_straight) {
            let beside = [before, sides(index + 1)[1].map(|side| &gaps[side])];
            let first_steps =
                beside.map(|other| other.map_or(1.0, |other| other.chord.norm() / gap.chord.norm()));
            let line = stroke.points[index + 1].line;
            samples.extend(graded(first_steps).map(|share| Sample {
                line,
                point: (vertex.point + gap.chord * share).into(),
                tangent: Some(gap.chord.into()),
                ..Sample::default()
            }));
        }
    }
    let bulges = gaps.iter().flat_map(|gap| gap.tangents.map(|tangent| gap.bulge(tangent)));
    Some((samples, bulges.fold(0.0, f64::max)))
}

/// `None` if a length overflows or underflows.
fn gaps(stroke: &Stroke, limit: f64) -> Option<Vec<Gap>> {
    let gap = |ends: &[Vertex]| {
        let chord = ends[1].point - ends[0].point;
        let direction = chord.norm().is_normal().then(|| chord.normalize())?;
        let mut gap = Gap { chord, tangents: [direction; 2], is_straight: ends[1].tangents.is_none() };
        // A tangent that turns within the chord's own error, as beside a spline's cusp, says nothing of the gap.
        let sound = |tangent: Point| {
            tangent.try_normalize(0.0).filter(|&unit| unit.norm() > 0.0 && gap.bulge(unit) <= limit)
        };
        gap.tangents = ends[1]
            .tangents
            .as_deref()
            .map_or(gap.tangents, |own| own.map(|own| sound(own).unwrap_or(direction)));
        Some(gap)
    };
    stroke.points.windows(2).map(gap).collect()
}

/// Shares of a line at which to sample it: doubling from each end, where they start as long as the gap beside.
/// A fitter takes one long gap among short ones for a place where it may stray.
fn graded(first_steps: [f64; 2]) -> impl Iterator<Item = f64> {
    let from_end = |first: f64| {
        let shares = std::iter::successors(Some(first.max(f64::EPSILON.sqrt())), |share| Some(2.0 * share));
        shares.take_while(|&share| share < 1.0 / 3.0).collect::<Vec<_>>()
    };
    let [near, far] = first_steps.map(from_end);
    near.into_iter().chain([0.5]).chain(far.into_iter().rev().map(|share| 1.0 - share))
}
