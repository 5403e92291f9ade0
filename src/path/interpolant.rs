//! The path across one gap, to high order, and how well it is known.
//!
//! Every value is taken as a graph over the arc that spans the gap, and interpolated with its slope
//! at the gap's ends and at up to three more vertices: a Hermite polynomial of degree up to 9, in
//! Newton's form. Each vertex comes from the side that changes the polynomial less, so a jump in
//! curvature nearby does no harm. A change is made only if it is smaller than the last, and the last
//! estimates the error. Where the path turns far from the arc, only the gap's own cubic is left.

use super::accuracy::NEGLIGIBLE;
use super::frame::Frame;
use super::vertex::Vertex;
use crate::geometry::vector::{Vector, norm, padded};

/// Vertices beyond the gap's own, at most.
const EXTENSIONS: usize = 3;
const TERMS: usize = 4 + 2 * EXTENSIONS;

/// The cosines between a tangent and the arc below which the path is no graph over it: 60° within
/// the gap, and 75° beyond.
const STEEPEST: [f64; 2] = [0.5, 0.25];

/// Radians of turn in a gap below which its chord serves as the arc, and saves the arctangents.
const FLAT: f64 = 0.05;

/// Gaps. A vertex nearer than this to the stencil amplifies rounding, and is used only if there is no other.
const LEAST_SPACING: f64 = 0.25;

/// The stencil stays centred unless the other side's change is this many times smaller.
const CENTRING: f64 = 4.0;

/// A change that is not this many times smaller than the last shows noise or a break, and is not made.
const CONVERGENCE: f64 = 2.0;

/// The bound on the error, in last changes. On a smooth path the error is a fraction of one.
const SAFETY: f64 = 2.0;

/// The further factor for slopes that were estimated from one side only.
const AT_AN_END: f64 = 6.0;

/// Values that are evaluated together: those of an edge.
const AT_ONCE: usize = 8;

pub(super) struct Interpolant<const N: usize> {
    origin: Vector<N>,
    arc: Arc,
    centres: [f64; TERMS],
    coefficients: [Vector<N>; TERMS],
    terms: usize,
    /// Whether shares are measured along the arc. If not, this is the cubic on arc length.
    pub is_graph: bool,
    /// Whether it is worth more than the gap's own cubic.
    pub is_extended: bool,
    /// For each group: the likely error, and a figure that errs high.
    pub errors: Vector<N>,
    pub bounds: Vector<N>,
    /// For each group, how far the gap's cubic is from its chord; infinite once a refiner has measured the error.
    pub bulges: Vector<N>,
    /// Whether the samples show enough to vouch for the bounds.
    pub is_known: bool,
}

/// A circular arc through a gap's ends that turns as the path does. Shares run from 0 to 1 along it.
struct Arc {
    along: Vector<3>,
    half_chord: f64,
    /// The direction of the centre from the chord's middle, its distance, and the arc's angle.
    centre: Option<(Vector<3>, f64, f64)>,
}

impl Arc {
    fn new(chord: Vector<3>, turn: Vector<3>) -> Self {
        let (along, half_chord) = (chord * (1.0 / norm(chord)), 0.5 * norm(chord));
        let inward = turn - along * turn.dot(&along);
        let sine = (0.5 * norm(inward)).min(1.0);
        let centre = (2.0 * sine > FLAT).then(|| {
            (
                inward * (1.0 / norm(inward)),
                half_chord * (1.0 - sine * sine).sqrt() / sine,
                2.0 * libm::asin(sine),
            )
        });
        Self { along, half_chord, centre }
    }

    /// The share of a point at this `offset` from the gap's start, and the share's gradient there.
    fn share(&self, offset: Vector<3>) -> (f64, Vector<3>) {
        let x = offset.dot(&self.along) - self.half_chord;
        let Some((inward, distance, angle)) = self.centre else {
            return (0.5 + x * (0.5 / self.half_chord), self.along * (0.5 / self.half_chord));
        };
        let y = distance - offset.dot(&inward);
        (0.5 + libm::atan2(x, y) / angle, (self.along * y + inward * x) * (1.0 / (angle * (x * x + y * y))))
    }
}

/// What one more vertex would add.
struct Extension<const N: usize> {
    share: f64,
    coefficients: [Vector<N>; 2],
    /// How much it moves each group within the gap.
    changes: Vector<N>,
    /// The vertices on its side that it uses up.
    used: usize,
    is_exact: [bool; 2],
}

impl<const N: usize> Interpolant<N> {
    /// The gap between two `ends`. `beyond(side, rank)` gives the vertices before (0) and after (1) it, nearest first.
    pub fn new<'a>(
        frame: &Frame,
        ends: [&Vertex<N>; 2],
        beyond: impl Fn(usize, usize) -> Option<&'a Vertex<N>>,
    ) -> Self {
        let mut this = Self::cubic(frame, ends);
        let ([leaving, arriving], middle) =
            ([2, 3].map(|term| this.coefficients[term]), ends[0].attributes());
        let bulges = frame.errors(&(leaving + arriving * -0.5), middle) * 0.25
            + frame.errors(&arriving, middle) * 0.05;
        (this.errors, this.bounds, this.bulges) = (bulges, bulges, bulges);
        let (mut used, mut edges, mut last, mut first) = ([0; 2], [0.0, 1.0], bulges, bulges);
        let (mut is_converging, negligible) = ([true; N], NEGLIGIBLE * frame.tolerance / SAFETY);
        let has_no_channels = frame.group_count::<N>() == 1;
        let mut is_exact = [0, 1].map(|kind| ends[0].is_exact[kind] && ends[1].is_exact[kind]);
        for round in 0..if this.is_graph { EXTENSIONS } else { 0 } {
            let candidate = |side: usize| {
                this.extension(frame, middle, edges[side], side, |rank| beyond(side, used[side] + rank))
            };
            let mut side = usize::from(edges[1] - 1.0 < -edges[0]);
            let mut best = candidate(side);
            let cost = best.as_ref().map_or(f64::INFINITY, |found| found.changes.max());
            if cost > negligible
                && let Some(other) = candidate(1 - side).filter(|other| CENTRING * other.changes.max() < cost)
            {
                (side, best) = (1 - side, Some(other));
            }
            let Some(extension) = &best else { break };
            let (mut coefficients, changes) = (extension.coefficients, extension.changes);
            first = if round == 0 { changes } else { first };
            let (now, before) = (frame.tied(changes), frame.tied(last));
            for group in 0..frame.group_count::<N>() {
                if is_converging[group] {
                    is_converging[group] = CONVERGENCE * now[group] <= before[group];
                    // A straight gap between two arcs has no bulge, and no error.
                    this.errors[group] = changes[group].min(bulges[group]).min(last[group]);
                    // A change that is not made says more of the distant vertex than of the gap.
                    let is_settled = is_converging[group] || round == 0;
                    let doubted = changes[group].max(last[group]).min(CONVERGENCE * last[group]);
                    this.bounds[group] = SAFETY * if is_settled { changes[group] } else { doubted };
                }
                for axis in frame.group::<N>(group).filter(|_| !is_converging[group]) {
                    coefficients.iter_mut().for_each(|coefficient| coefficient[axis] = 0.0);
                }
            }
            this.is_extended |= is_converging[..frame.group_count::<N>()].contains(&true);
            this.centres[this.terms..][..2].fill(extension.share);
            this.coefficients[this.terms..][..2].copy_from_slice(&coefficients);
            is_exact = [
                is_exact[0] && extension.is_exact[0],
                has_no_channels || (is_exact[1] && extension.is_exact[1]),
            ];
            (used[side], edges[side], last, this.terms) =
                (used[side] + extension.used, extension.share, changes, this.terms + 2);
            if round > 0 && is_exact == [true; 2] && this.bounds.max() <= SAFETY * negligible {
                break;
            }
        }
        // Slopes that were estimated from the same few points agree with each other, right or not.
        for group in (0..frame.group_count::<N>()).filter(|&group| !is_exact[group.min(1)]) {
            let is_at_end = beyond(0, 1).is_none() || beyond(1, 1).is_none();
            this.bounds[group] =
                this.bounds[group].max(first[group]) * if is_at_end { AT_AN_END } else { 1.0 };
        }

        this.is_known = this.terms >= if is_exact == [true; 2] { 6 } else { TERMS };
        this
    }

    fn cubic(frame: &Frame, ends: [&Vertex<N>; 2]) -> Self {
        let change = ends[1].values - ends[0].values;
        let (chord, tangents) = (frame.geometry(change), ends.map(|end| frame.geometry(end.slope)));
        let arc = Arc::new(chord, tangents[1] - tangents[0]);
        let gradients = [Vector::zeros(), chord].map(|offset| arc.share(offset).1);
        let paces = [0, 1].map(|end| tangents[end].dot(&gradients[end]));
        let is_graph = paces[0].min(paces[1]) > STEEPEST[0] * norm(gradients[0]);
        let lengths = if is_graph { paces.map(f64::recip) } else { [ends[0].length_to(frame, ends[1]); 2] };
        let [leaving, arriving] = [0, 1].map(|end| ends[end].slope * lengths[end]);
        let (mut centres, mut coefficients) = ([0.0; TERMS], [Vector::<N>::zeros(); TERMS]);
        centres[2..4].fill(1.0);
        coefficients[1..4].copy_from_slice(&[
            leaving,
            change - leaving,
            (arriving - change) - (change - leaving),
        ]);
        let [errors, bounds, bulges] = [Vector::zeros(); 3];
        let (origin, is_extended, is_known) = (ends[0].values, false, false);
        Self {
            origin,
            arc,
            centres,
            coefficients,
            terms: 4,
            is_graph,
            is_extended,
            errors,
            bounds,
            bulges,
            is_known,
        }
    }

    /// The best next vertex among those `beyond` the stencil's `edge` on one side.
    fn extension<'a>(
        &self,
        frame: &Frame,
        attributes: &[f64],
        edge: f64,
        side: usize,
        beyond: impl Fn(usize) -> Option<&'a Vertex<N>>,
    ) -> Option<Extension<N>> {
        let mut found = None;
        for (vertex, used) in (0..).map_while(beyond).zip(1..) {
            let (share, gradient) = self.arc.share(frame.geometry(vertex.values - self.origin));
            let pace = frame.geometry(vertex.slope).dot(&gradient);
            let spacing = if side == 0 { edge - share } else { share - edge };
            if !(pace > STEEPEST[1] * norm(gradient) && spacing > 0.0) {
                break;
            }
            found = Some((vertex, share, pace, used));
            if spacing >= LEAST_SPACING {
                break;
            }
        }
        let (vertex, share, pace, used) = found?;
        // The polynomial that vanishes at the centres: its value and derivative there, and its value mid-gap.
        let (mut product, mut rate, mut in_gap) = (1.0, 0.0, 1.0);
        for centre in &self.centres[..self.terms] {
            (product, rate, in_gap) =
                (product * (share - centre), rate * (share - centre) + product, in_gap * (0.5 - centre));
        }
        let ([values, derivative], inverse) = (self.evaluate(frame, share), 1.0 / product);
        let first = (vertex.values - self.origin - values) * inverse;
        let second = (vertex.slope * (1.0 / pace) - derivative - first * rate) * inverse;
        // A distant vertex averages out what happens in the gap, so its word counts for less.
        let weight = in_gap.abs() * ((share - 0.5).abs() / 2.0).max(1.0);
        let changes = frame.errors(&(first + second * (0.5 - share)), attributes)
            + frame.errors(&second, attributes) * 0.25;
        let changes = changes * weight;
        changes.sum().is_finite().then_some(Extension {
            share,
            coefficients: [first, second],
            changes,
            used,
            is_exact: vertex.is_exact,
        })
    }

    /// Takes the `errors` and `bounds` that a refiner has shown of this very polynomial.
    pub fn set_measured(&mut self, errors: Vector<N>, bounds: Vector<N>) {
        (self.errors, self.bounds, self.is_known, self.is_extended) = (errors, bounds, true, self.is_graph);
        self.bulges.fill(f64::INFINITY);
    }

    /// Whether any vertex beyond the gap's own had a say.
    pub fn has_context(&self) -> bool {
        self.terms > 4
    }

    /// How far along the arc a vertex lies.
    pub fn share_of(&self, frame: &Frame, vertex: &Vertex<N>) -> f64 {
        self.arc.share(frame.geometry(vertex.values - self.origin)).0
    }

    /// The values, measured from the origin, and their derivative by the share.
    fn evaluate(&self, frame: &Frame, share: f64) -> [Vector<N>; 2] {
        let (mut values, mut derivative) = (Vector::<N>::zeros(), Vector::<N>::zeros());
        // A few values at a time stay in registers, and those beyond the width are left out.
        for first in (0..frame.width::<N>()).step_by(AT_ONCE) {
            let part = |term: usize| padded::<AT_ONCE>(&self.coefficients[term].as_slice()[first..]);
            let (mut value, mut rate) = (part(self.terms - 1), Vector::<AT_ONCE>::zeros());
            for term in (0..self.terms - 1).rev() {
                let factor = share - self.centres[term];
                (value, rate) = (value * factor + part(term), rate * factor + value);
            }
            for axis in first..N.min(first + AT_ONCE) {
                (values[axis], derivative[axis]) = (value[axis - first], rate[axis - first]);
            }
        }
        [values, derivative]
    }

    /// The values, and their slope by arc length, at `share` of the gap.
    pub fn at(&self, frame: &Frame, share: f64) -> [Vector<N>; 2] {
        let [values, derivative] = self.evaluate(frame, share);
        [self.origin + values, derivative * (1.0 / norm(frame.geometry(derivative)))]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use crate::geometry::lanes::Level;
    use crate::path::table::Table;

    /// Tolerances in a unit of the graph: so many that no term is negligible.
    const SCALE: f64 = 1e12;

    /// The true error in the middle of the gap from x = 0 to 1 of a graph, and its bound.
    fn across(graph: impl Fn(f64) -> [f64; 2]) -> [f64; 2] {
        let (frame, mut table) = (Frame::new(&Options::new(2, 1.0).unwrap(), Level::new()), Table::default());
        table.reset(frame.path_columns());
        table.resize(1).unwrap();
        let vertices = [-3.0, -2.2, -1.0, 0.0, 1.0, 1.7, 3.0, 4.0].map(|x| {
            let [y, slope] = graph(x);
            let (values, slope) = (Vector::from([x, y]) * SCALE, Vector::from([1.0, slope]).normalize());
            Vertex::<2>::read(&table, &frame, 0).towards(
                &Vertex::read(&table, &frame, 0),
                0.0,
                [values, slope],
            )
        });
        let beyond = |side: usize, rank: usize| vertices.get([2_usize.wrapping_sub(rank), 5 + rank][side]);
        let interpolant = Interpolant::new(&frame, [&vertices[3], &vertices[4]], beyond);
        let middle = interpolant.at(&frame, 0.5)[0] / SCALE;
        assert!(interpolant.is_known);
        [(middle[1] - graph(middle[0])[0]).abs(), interpolant.bounds[0] / SCALE]
    }

    #[test]
    fn a_smooth_graph_is_followed_to_high_order_and_within_the_bound() {
        let [error, bound] = across(|x| [(0.2 * x + 1.0).sin(), 0.2 * (0.2 * x + 1.0).cos()]);
        assert!(error < 1e-11 && error < bound && bound < 1e-8, "{error:e}, {bound:e}");
    }

    #[test]
    fn the_stencil_keeps_off_a_jump_in_curvature() {
        let bend = |x: f64| (x - 1.2).max(0.0);
        let [error, _] = across(|x| {
            [(0.2 * x + 1.0).sin() + 0.1 * bend(x).powi(2), 0.2 * (0.2 * x + 1.0).cos() + 0.2 * bend(x)]
        });
        assert!(error < 1e-10, "{error:e}");
    }
}
