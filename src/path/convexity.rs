//! Keeps an estimated tangent from making a bulge or an inflection that the samples do not show.
//!
//! A cubic is convex if its end tangents lie on opposite sides of its chord, and neither is over twice
//! as far from it as the other. The tangent at the far end is no further than the turn there, so that turn
//! bounds this one, much as in Hyman's filter for monotone interpolants.

use super::frame::Frame;
use super::nodes::Nodes;
use crate::geometry::vector::{Vector, norm, unit};

/// Tolerances times radians per gap's length by which a tangent may pass its bounds. The path then moves
/// by a seventh of this, and exact samples of a smooth curve keep their estimates.
pub(super) const LEEWAY: f64 = 1.0;

/// The unit tangent to take at `node` in place of an `estimate` that is out of bounds. The nodes from
/// `low` to `high` may be read.
pub(super) fn limit(
    nodes: &Nodes,
    frame: &Frame,
    [low, node, high]: [usize; 3],
    estimate: Vector<3>,
) -> Option<Vector<3>> {
    let bend = |node: usize| (low < node && node < high).then(|| nodes.bend(node));
    let mut sides = [(node.wrapping_sub(1), -1), (node, 1)];
    if low < node && node < high && nodes.chord(node - 1) > nodes.chord(node) {
        // The longer gap comes last, since it has more to lose.
        sides.reverse();
    }
    let mut tangent = estimate;
    for (gap, step) in sides.into_iter().filter(|(gap, _)| (low..high).contains(gap)) {
        let (chord, leeway) = (nodes.direction(gap), LEEWAY * frame.tolerance / nodes.chord(gap));
        // How the path turns between the tangent and the chord, in its own direction.
        let mut turn = (chord - tangent) * step as f64;
        if turn.norm_squared() <= leeway * leeway {
            continue;
        }
        let [far, beyond] = [1, 2].map(|count| bend(node.wrapping_add_signed(count * step)));
        let (before, near) = (turn, bend(node).or(beyond).unwrap_or_default());
        // Beside an inflection a node hardly turns, though the gap before it bends.
        let inflection = beyond.filter(|beyond| beyond.dot(&turn) < 0.0).map_or(0.0, norm);
        let most = 2.0 * far.map_or(f64::INFINITY, norm).max(inflection.min(norm(near))) + leeway;
        if let Some(inwards) =
            unit(near - chord * near.dot(&chord)).filter(|near| far.is_none_or(|far| near.dot(&far) >= 0.0))
        {
            turn -= inwards * (turn.dot(&inwards) + leeway).min(0.0);
        }
        if norm(turn) > most {
            turn *= most / norm(turn);
        }
        if turn != before {
            tangent = unit(chord - turn * step as f64)?;
        }
    }
    (tangent != estimate).then_some(tangent)
}
