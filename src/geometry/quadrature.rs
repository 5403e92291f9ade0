//! Integrals of smooth functions, by adaptive Gauss-Legendre quadrature.

/// Gauss-Legendre nodes and weights on -1 to 1: the positive half of eight.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_47),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_26),
];

/// Halvings of an interval. Only beside a near kink does it take more than three, and there the
/// error falls fourfold with each.
const MAX_DEPTH: usize = 24;

/// The integral from `from` to `to`. An interval is halved until that changes its part by no more
/// than `accuracy`, which must be above the rounding of the sums.
pub(crate) fn integrate(function: &dyn Fn(f64) -> f64, from: f64, to: f64, accuracy: f64) -> f64 {
    refine(function, [from, to], gauss(function, from, to), accuracy, MAX_DEPTH)
}

fn refine(
    function: &dyn Fn(f64) -> f64,
    [from, to]: [f64; 2],
    whole: f64,
    accuracy: f64,
    depth: usize,
) -> f64 {
    let middle = 0.5 * (from + to);
    let (first, second) = (gauss(function, from, middle), gauss(function, middle, to));
    if depth == 0 || (first + second - whole).abs() <= accuracy {
        return first + second;
    }
    refine(function, [from, middle], first, accuracy, depth - 1)
        + refine(function, [middle, to], second, accuracy, depth - 1)
}

#[inline(never)]
fn gauss(function: &dyn Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
    let pair = |&(node, weight): &(f64, f64)| {
        weight * (function(middle - half * node) + function(middle + half * node))
    };
    half * GAUSS.iter().map(pair).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_rule_is_exact_to_degree_fifteen() {
        for power in 0..=15 {
            assert!((gauss(&|x| x.powi(power), 0.0, 1.0) - 1.0 / f64::from(power + 1)).abs() < 1e-15);
        }
    }

    #[test]
    fn halving_resolves_a_sharp_peak() {
        let integral = integrate(&|x| 1e-3 / (1e-6 + x * x), 0.0, 1.0, 1e-14);
        assert!((integral - 1e3_f64.atan()).abs() < 1e-13);
    }
}
