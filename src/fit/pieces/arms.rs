//! Shapes one Bézier piece to a stretch of smooth path.
//!
//! The piece starts at a given point and direction. The unknowns below are chosen to minimise the largest
//! normal distance at fixed probes, by Gauss-Newton steps with Lawson's reweighting. The cost does not depend on
//! how many samples the piece covers. Probes can miss the worst place, so the result is only a candidate.
//!
//! | Unknown | Is |
//! | --- | --- |
//! | Tilt | The distance by which the third Bézier point alone moves along a normal of the path's end |
//! | In space, another tilt | The same along the other normal |
//! | In a plane, the offset | The distance by which the third and fourth point move together |
//! | Arm | The mean of the two arms, as a share of the stretch |
//! | Skew | Their difference over their sum |
//!
//! Each also has a preferred value, and a quadratic cost for leaving it. Offsets in space would save 1% of the pieces,
//! and make a round half as long again.
//!
//! Vectors are in each probe's own axes: 0 along the path, and the rest across. `leaving` and `arriving` are the
//! tangents at the piece's ends, and `strictness` is one over the distance allowed.

use super::probes::{Probes, QUINTIC};
use super::trial::{Shape, Trial};
use crate::geometry::lanes::*;
use crate::geometry::vector::{Vector, normals, padded};
use crate::path::Stretch;

/// The unknowns' places. Place 0 is a tilt, and place 1 the other tilt or the offset.
const OFFSET: usize = 1;
const ARM: usize = 2;
const SKEW: usize = 3;
const UNKNOWNS: usize = 4;

/// Entries in the upper triangle of their normal equations, with the right-hand side.
const ENTRIES: usize = UNKNOWNS * (UNKNOWNS + 3) / 2;

/// The best tilt for each unit of x⁵ in the error, with x from -1 to 1. A piece that ends on the path and along it
/// has an error x(1 - x²)², which peaks at 0.286. Tilting both ends alike lets it equioscillate as
/// (1 - x²)x(0.382 - x²), which peaks at 0.080. Its slope at the ends is 1.236. As x spans 2, an arm is 2/3 long,
/// and the tilt is their product.
/// Only the far end is free. The start has the last piece's tilt, which suits this one if their errors are alike.
const IDEAL_TILT: f64 = 0.824;

/// The share of that ideal to aim for, since the next piece is never quite like this one.
const IDEAL_SHARE: f64 = 0.36;

/// The tolerances of error that a tolerance of offset, or of tilt away from the ideal, is taken to cost
/// the next piece. Cheaper, and each piece hands on a larger error than it got.
const TILT_COST: f64 = 0.3;
const OFFSET_COST: f64 = 0.8;

/// Tolerances. A joint further off the path could leave the next piece no way back.
const LARGEST_OFFSET: f64 = 0.6;

/// Radians. A joint that is steeper to the path could leave no way back either.
const LARGEST_TILT: f64 = 0.08;

/// Squared tolerances for a squared unit of mean arm and of skew: enough to settle them on a
/// straight path, and to save the allowed range of speeds for where it pays.
const ARM_COST: f64 = 0.1;
const SKEW_COST: f64 = 1.0;

/// The largest change of skew in one round. It halves whenever the step turns round.
const SKEW_TRUST: f64 = 0.15;

/// The largest change of the mean arm in one round.
const ARM_TRUST: f64 = 0.1;

/// The share added to the diagonal, so that rounding cannot make a pivot vanish.
const LEAST_DAMPING: f64 = 1e-14;

/// Rounds of one solve: at least, so that Lawson's weights act, and at most. The last two hold the skew still.
const LEAST_ROUNDS: usize = 2;
const ROUNDS: usize = 8;

/// A solve ends when what its linear model leaves out is below this share of the ratio, or of `LEAST_RATIO` if
/// that is more: a smaller ratio holds anyway.
const CONVERGED: f64 = 0.08;
const LEAST_RATIO: f64 = 0.5;

/// It ends at once at ratios that show the piece to be too short or too long, since the search then needs only
/// their magnitude. Further rounds are taken to gain at most so many times what the model has left out.
const SURELY_SHORT: f64 = 0.78;
const SURELY_LONG: f64 = 3.0;
const MOST_GAIN: f64 = 10.0;

/// The cost of a tilt or offset that must not be.
const FORBIDDEN: f64 = 1e30;

/// A projection takes the piece's speed along the path to be at least this share of its mean.
const LEAST_PACE: f64 = 0.1;

/// What a squared unit of skew moves a piece across the path, per length and radian of turn: a rough, empirical figure.
const SAG: f64 = 0.03;

/// Tolerances added to a distance when it multiplies a weight, and the share of all weight that is
/// spread evenly. Both keep a probe in play whose distance is small only for now.
const WEIGHT_FLOOR: f64 = 0.2;
const EVEN_WEIGHT: f64 = 0.2;

#[derive(Clone, Copy)]
pub(super) struct Piece<const D: usize> {
    pub shape: Shape,
    pub first_arm: f64,
    /// From the third Bézier point to the fourth.
    pub last_arm: Vector<D>,
    pub end: Vector<D>,
    /// The worst ratio that the last linear step predicts at the probes, or that of the offset to its limit.
    pub ratio: f64,
}

/// The probes' state in one solve.
#[derive(Clone, Copy)]
struct Rows<S: Simd> {
    /// Their parameters on the piece.
    u: Lanes<S>,
    weights: Lanes<S>,
    /// Distances across the path in tolerances, and how each changes with the unknowns.
    residuals: [Lanes<S>; 2],
    jacobian: [[Lanes<S>; UNKNOWNS]; 2],
}

struct Problem<'a, S: Simd, const D: usize> {
    trial: &'a Trial<D>,
    probes: Probes<S, D>,
    length: f64,
    tolerance: f64,
    /// What a unit of each unknown, away from its preferred value, costs in squared tolerances.
    costs: [f64; UNKNOWNS],
}

/// The angle within which a joint's tilt must stay.
pub(super) fn steepest(path: &Stretch) -> f64 {
    path.frame.angle_tolerance.map_or(LARGEST_TILT, |angle| angle.min(LARGEST_TILT))
}

/// The best piece that can be reached from `seed`.
pub(super) fn solve<const D: usize>(path: &Stretch, trial: &Trial<D>, seed: Shape) -> Piece<D> {
    dispatch!(path.frame.level, simd => solve_lanes(simd, path, trial, seed), is_hot: true)
}

#[inline(always)]
fn solve_lanes<S: Simd, const D: usize>(simd: S, path: &Stretch, trial: &Trial<D>, seed: Shape) -> Piece<D> {
    let [end, arriving] = trial.end;
    let normals: [Vector<D>; 2] = match D {
        2 => [padded(&[-arriving[1], arriving[0]]); 2],
        _ => normals(padded(arriving.as_slice())).map(|normal| padded(normal.as_slice())),
    };
    let (length, tolerance) = (trial.to.along - trial.from.along, path.frame.tolerance);
    let directions = [end - trial.point, trial.direction, arriving, normals[0], normals[1]];
    let probes = Probes::new(simd, path, trial, &directions);
    // On a short piece the limit on the angle binds before the distance does, so the costs rise to match.
    // `by_angle` is the angle of one tolerance of tilt, on an arm of a third of the length, as a share of the steepest
    // allowed. The next piece must tilt twice as much to take back an offset.
    let by_angle = 3.0 * tolerance / (steepest(path) * length);
    let [tilt, offset] = if trial.ends_on_path {
        [FORBIDDEN; 2]
    } else {
        [TILT_COST.max(by_angle), OFFSET_COST.max(2.0 * by_angle)]
    };
    let costs = [
        (tilt / tolerance).powi(2),
        (if D == 2 { offset } else { tilt } / tolerance).powi(2),
        ARM_COST,
        SKEW_COST,
    ];
    let (best, weights, mut ratio) = Problem { trial, probes, length, tolerance, costs }.minimise(seed);
    let shape = Shape { arm: best[ARM], skew: best[SKEW], weights };
    let (mut last_arm, mut end) = (arriving * (shape.arm * (1.0 + shape.skew) * length), end);
    if !trial.ends_on_path {
        (0..D - 1).for_each(|tilt| last_arm -= normals[tilt] * best[tilt]);
        if D == 2 {
            end += normals[0] * best[OFFSET];
            ratio = ratio.max(best[OFFSET].abs() / (LARGEST_OFFSET * tolerance));
        }
    }
    Piece { shape, first_arm: shape.arm * (1.0 - shape.skew) * length, last_arm, end, ratio }
}

impl<S: Simd, const D: usize> Problem<'_, S, D> {
    /// The unknowns at the bottom of the valley that `seed` lies in, and the weights and the worst distance there.
    #[inline(always)]
    fn minimise(&self, seed: Shape) -> ([f64; UNKNOWNS], [f64; LANES], f64) {
        let (simd, [low, high]) = (self.probes.shares.simd, self.trial.skew_range);
        let mut values = [0.0; UNKNOWNS];
        (values[ARM], values[SKEW]) =
            (seed.arm.clamp(self.trial.arm_range[0], self.trial.arm_range[1]), seed.skew.max(low).min(high));
        let (zero, shares) = (splat(simd, 0.0), self.probes.shares);
        // A skew slows the piece's first half, which moves each foot by about u(1 - u) times the skew.
        let u = shares + shares * (1.0 - shares) * values[SKEW];
        let mut rows = Rows {
            u,
            weights: load(simd, &seed.weights, 0),
            residuals: [zero; 2],
            jacobian: [[zero; UNKNOWNS]; 2],
        };
        let (mut trust, mut last_step, mut ratio) = (SKEW_TRUST, 0.0, f64::INFINITY);
        let sag = self.sag();
        let mut preferred = [0.0; UNKNOWNS];
        (preferred[ARM], preferred[SKEW]) = (self.trial.preferred.arm, self.trial.preferred.skew);
        for round in 0..ROUNDS {
            self.linearise(&values, &mut rows);
            let reach = if round + 2 >= ROUNDS { 0.0 } else { trust };
            let skew = values[SKEW];
            let step =
                self.step(&rows, &values, &preferred, [(low - skew).max(-reach), (high - skew).min(reach)]);
            for unknown in 0..UNKNOWNS {
                values[unknown] += step[unknown];
            }
            ratio = self.reweigh(&mut rows, &step, &mut preferred);
            // The distance that the linear model leaves out grows with the square of the step. An arm is a third
            // of the stretch, so three times its step is the share by which it changes, as the skew's step is.
            let unseen = sag * (step[SKEW].powi(2) + (3.0 * step[ARM]).powi(2));
            let is_converged = round >= LEAST_ROUNDS - 1 && unseen < CONVERGED * ratio.max(LEAST_RATIO);
            if is_converged || ratio + unseen < SURELY_SHORT || ratio - MOST_GAIN * unseen > SURELY_LONG {
                break;
            }
            if round + 1 == ROUNDS {
                // It has not converged, so what the model left out counts.
                ratio += unseen;
            }
            if step[SKEW] * last_step < 0.0 {
                trust = 0.5 * trust.min(last_step.abs());
            }
            last_step = step[SKEW];
            rows.u += rows.u * (1.0 - rows.u) * last_step;
        }
        if ratio.is_finite() {
            (values, to_array(rows.weights), ratio)
        } else {
            (values, seed.weights, f64::INFINITY)
        }
    }

    /// About how far, in tolerances, the piece moves across the path for a squared unit of skew.
    #[inline(always)]
    fn sag(&self) -> f64 {
        let probes = &self.probes;
        let across = dot(&probes.leaving[1..], &probes.leaving[1..])
            + dot(&probes.arriving[1..], &probes.arriving[1..]);
        SAG * self.length * largest(across * probes.strictness * probes.strictness).sqrt()
    }

    /// Finds where the piece crosses each probe's normal plane, and the distances and slopes there.
    #[inline(always)]
    fn linearise(&self, values: &[f64; UNKNOWNS], rows: &mut Rows<S>) {
        let probes = &self.probes;
        let (arm, skew) = (values[ARM] * self.length, values[SKEW]);
        // The piece in each probe's axes, as the coefficients of u, u² and u³.
        let mut powers = [[rows.u; 3]; D];
        for (axis, powers) in powers.iter_mut().enumerate() {
            let (mut end, mut back) = (probes.chord[axis], probes.arriving[axis] * (arm * (1.0 + skew)));
            for (normal, &tilt) in probes.normals.iter().zip(&values[..D - 1]) {
                back -= normal[axis] * tilt;
            }
            if D == 2 {
                end += probes.normals[0][axis] * values[OFFSET];
            }
            let (first, last) = (probes.leaving[axis] * (3.0 * arm * (1.0 - skew)), back * 3.0);
            let third = (first - end) + (last - end);
            *powers = [first, (end - first) - third, third];
        }
        // Two Newton steps on the coordinate along the path, with Horner's rule for it and its derivative.
        let [c1, c2, c3] = powers[0];
        let mut u = rows.u;
        for _ in 0..2 {
            let (top, middle) = (u * c3, u * c3 + c2);
            let low = middle * u + c1;
            let derivative = larger((middle + top) * u + low, splat(u.simd, LEAST_PACE * self.length));
            u = within(u - (low * u - probes.target[0]) / derivative, 0.0, 1.0);
        }
        rows.u = u;
        // The Bernstein polynomials B₁, B₂ and B₂ + B₃, over the distance allowed.
        let bulge = u * (1.0 - u) * 3.0 * probes.strictness;
        let (second, third) = (bulge * (1.0 - u), bulge * u);
        let rising = third + u * u * u * probes.strictness;
        for across in 0..D - 1 {
            let [c1, c2, c3] = powers[across + 1];
            rows.residuals[across] =
                (((u * c3 + c2) * u + c1) * u - probes.target[across + 1]) * probes.strictness;
            let jacobian = &mut rows.jacobian[across];
            jacobian[0] = probes.normals[0][across + 1] * third;
            jacobian[1] = probes.normals[1][across + 1] * if D == 2 { rising } else { third };
            let (first, last) = (probes.leaving[across + 1] * second, probes.arriving[across + 1] * third);
            jacobian[ARM] = first * (self.length * (1.0 - skew)) - last * (self.length * (1.0 + skew));
            jacobian[SKEW] = (first + last) * -arm;
        }
    }

    /// The weighted least-squares step, with the skew's part of it kept within `skews`. The skew is
    /// eliminated last, so that the other unknowns follow its bounded step.
    #[inline(always)]
    fn step(
        &self,
        rows: &Rows<S>,
        values: &[f64; UNKNOWNS],
        preferred: &[f64; UNKNOWNS],
        skews: [f64; 2],
    ) -> [f64; UNKNOWNS] {
        let (count, zero) = (UNKNOWNS, splat(rows.u.simd, 0.0));
        // The normal equations' upper triangle, row by row, each row with its right-hand side at its end.
        let (mut products, mut next) = ([[zero; LANES]; ENTRIES.div_ceil(LANES)], 0);
        for row in 0..count {
            for across in 0..D - 1 {
                let weighted = rows.jacobian[across][row] * rows.weights;
                for (column, entry) in (row..=count).zip(&mut products.as_flattened_mut()[next..]) {
                    let term = weighted
                        * if column < count { rows.jacobian[across][column] } else { rows.residuals[across] };
                    *entry = if across == 0 { term } else { *entry + term };
                }
            }
            next += count + 1 - row;
        }
        let mut totals = [0.0; ENTRIES.next_multiple_of(LANES)];
        for (vector, products) in products[..next.div_ceil(LANES)].iter().enumerate() {
            store(sums(products), &mut totals, vector * LANES);
        }
        let (mut system, mut next) = ([[0.0; UNKNOWNS + 1]; UNKNOWNS], 0);
        for (row, entries) in system[..count].iter_mut().enumerate() {
            entries[row..=count].copy_from_slice(&totals[next..next + count + 1 - row]);
            entries[row] += entries[row] * LEAST_DAMPING + self.costs[row];
            entries[count] += self.costs[row] * (values[row] - preferred[row]);
            next += count + 1 - row;
        }
        // Gaussian elimination, so that the skew and then the arm can be bounded on the way back.
        let (mut inverses, mut step) = ([0.0; UNKNOWNS], [0.0; UNKNOWNS]);
        for pivot in 0..count {
            inverses[pivot] = 1.0 / system[pivot][pivot];
            let above = system[pivot];
            for row in pivot + 1..count {
                let factor = above[row] * inverses[pivot];
                for (entry, above) in system[row][row..=count].iter_mut().zip(&above[row..]) {
                    *entry -= factor * above;
                }
            }
        }
        let arms = self.trial.arm_range.map(|end| (end - values[ARM]).clamp(-ARM_TRUST, ARM_TRUST));
        for row in (0..count).rev() {
            let known = (row + 1..count)
                .rev()
                .fold(system[row][count], |sum, later| sum + system[row][later] * step[later]);
            step[row] = -known * inverses[row];
            if row >= ARM {
                let [low, high] = if row == ARM { arms } else { skews };
                step[row] = step[row].max(low).min(high);
            }
        }
        step
    }

    /// Shifts weight to the probes that `step` leaves furthest off, updates the `preferred` tilts
    /// from the shape of the error, and returns the worst distance.
    #[inline(always)]
    fn reweigh(&self, rows: &mut Rows<S>, step: &[f64; UNKNOWNS], preferred: &mut [f64; UNKNOWNS]) -> f64 {
        let (simd, mut residuals) = (rows.u.simd, rows.residuals);
        for (residual, jacobian) in residuals[..D - 1].iter_mut().zip(&rows.jacobian) {
            for unknown in 0..UNKNOWNS {
                *residual += jacobian[unknown] * step[unknown];
            }
        }
        let distance = if D == 2 { residuals[0].abs() } else { dot(&residuals, &residuals).sqrt() };
        let (weights, mut totals) = (rows.weights * (distance + WEIGHT_FLOOR), [splat(simd, 0.0); LANES]);
        // One call sums them all: each tilt's x⁵ in its own lane, and the weights in the last.
        totals[LANES - 1] = weights;
        for (total, normal) in totals[..D - 1].iter_mut().zip(&self.probes.normals) {
            *total = dot(&residuals[..D - 1], &normal[1..]) * load(simd, &QUINTIC, 0);
        }
        let totals = sums(&totals);
        for normal in 0..if self.trial.ends_on_path { 0 } else { D - 1 } {
            // With a residual of +x⁵ the end must slope up, and for that the third point goes down.
            preferred[normal] = -IDEAL_TILT * IDEAL_SHARE * self.tolerance * totals[normal];
        }
        rows.weights = weights * ((1.0 - EVEN_WEIGHT) / totals[LANES - 1]) + EVEN_WEIGHT / LANES as f64;
        largest(distance)
    }
}
