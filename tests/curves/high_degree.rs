//! What only degrees 4 and 5 can do. The other files' random curves cover all degrees.

use crate::shapes::*;
use std::f64::consts::PI;
use tracefit::IntersectionKind::{Crossing, Overlap, Tangent};
use tracefit::{Curve, ErrorKind, Side};

/// (s^a, s^b) for s from -1 to 1. The blossom of s^k at -1s and 1s is the mean of their products, k at a time.
fn powers(a: u32, b: u32) -> Curve {
    let degree = a.max(b);
    let control = |power: u32, index: u32| {
        let subsets = (0..1_u32 << degree).filter(|subset| subset.count_ones() == power);
        let signs: Vec<f64> =
            subsets.map(|subset| (-1_f64).powi((subset >> index).count_ones() as i32)).collect();
        signs.iter().sum::<f64>() / signs.len() as f64
    };
    bezier(&(0..=degree).map(|index| [control(a, index), control(b, index)]).collect::<Vec<_>>())
}

/// x = s and y = 16s⁵ - 20s³ + 5s, Chebyshev's polynomial, which swings five times between -1 and 1.
fn wave() -> Curve {
    bezier(&[[-1.0, -1.0], [-0.6, 9.0], [-0.2, -21.0], [0.2, 21.0], [0.6, -9.0], [1.0, 1.0]])
}

#[test]
fn derivatives_and_curvature_match_closed_forms() {
    let (curve, mut values) =
        (powers(4, 5).insert_knot(0.2, 1).unwrap().insert_knot(0.7, 3).unwrap(), [0.0; 8]);
    assert_eq!((powers(4, 5).continuity(), curve.continuity()), (5, 2));
    for t in grid(&curve, 11) {
        let s = 2.0 * t - 1.0;
        curve.evaluate(t, &mut values).unwrap();
        let expected =
            [(1.0, 4), (1.0, 5), (8.0, 3), (10.0, 4), (48.0, 2), (80.0, 3), (192.0, 1), (480.0, 2)];
        assert_near(distance(&values, &expected.map(|(factor, power)| factor * s.powi(power))), 0.0, 1e-11);
        let curvature = 20.0 * s.powi(3) / (1.0 + 25.0 * s.powi(8)).powf(1.5);
        assert_near(powers(1, 5).curvature(t).unwrap(), curvature, 1e-13);
    }
}

#[test]
fn measures_match_closed_forms_through_a_flat_cusp() {
    // The speed of (s², s⁴) is that of a parabola run there and back.
    let half_parabola = 5_f64.sqrt() / 2.0 + 2_f64.asinh() / 4.0;
    // That of (s⁴, s⁵) is s³ √(16 + 25s²), which w = 16 + 25s² integrates.
    let primitive = |w: f64| (0.4 * w.powf(2.5) - 32.0 / 3.0 * w.powf(1.5)) / 1250.0;
    for (scale, shift) in PLACEMENTS {
        let (place, slack) = (|curve: Curve| moved(&curve, 0.7, scale, [shift; 2]), 1e-13 + 4e-15 * shift);
        assert_near(place(powers(2, 4)).length() / scale, 2.0 * half_parabola, slack);
        let spike = place(powers(4, 5).trim(0.1, 1.0).unwrap());
        assert_near(spike.length() / scale, primitive(32.0) + primitive(41.0) - 2.0 * primitive(16.0), slack);
        assert_near(place(powers(1, 4)).area().unwrap() / scale / scale, 1.6, slack);
        assert_near(place(powers(4, 5)).area().unwrap() / scale / scale, -8.0 / 9.0, slack);
    }
    let (low, high) = wave().trim(0.05, 0.95).unwrap().bounding_box();
    assert_near(distance(&[low, high].concat(), &[-0.9, -1.0, 0.9, 1.0]), 0.0, 1e-14);
}

#[test]
fn sides_hold_at_flat_cusps_and_halts() {
    let cases = [
        (powers(4, 5), [-1.0, 0.3], Side::Left),
        (powers(4, 5), [-1.0, -0.3], Side::Left),
        (powers(2, 5), [-1.0, 0.0], Side::Left),
        (powers(2, 5).reverse().unwrap(), [-1.0, 0.3], Side::Right),
        (powers(3, 5), [0.0, 0.1], Side::Left),
        (powers(3, 5), [0.0, -0.1], Side::Right),
        (powers(4, 5).trim(0.5, 1.0).unwrap(), [-1.0, 0.1], Side::Left),
    ];
    assert_sides(&cases);
}

#[test]
fn a_point_beside_a_flat_cusp_or_halt_is_found_on_the_curve() {
    for (a, b) in [(2, 5), (3, 4), (3, 5), (4, 5), (5, 5)] {
        for (start, end) in [(0.0, 1.0), (0.13, 0.9), (0.5, 1.0), (0.0, 0.5)] {
            let curve = moved(&powers(a, b).trim(start, end).unwrap(), 0.7, 1.0, [0.3; 2]);
            for step in (4..60).flat_map(|power| [1.0, -1.0].map(|side| side * 0.7_f64.powi(power))) {
                let point = curve.point((0.5 + step).clamp(start, end)).unwrap();
                assert_near(curve.nearest(&point).unwrap().distance, 0.0, 1e-14);
            }
        }
    }
}

#[test]
fn two_quintics_cross_twenty_five_times() {
    // With x = cos θ, the wave meets its mirror image where cos 25θ = cos θ.
    let angles = (0..=12).map(|k| f64::from(k) / 12.0).chain((1..13).map(|k| f64::from(k) / 13.0));
    let mut expected: Vec<_> =
        angles.map(|turns| 0.5 - 0.5 * (PI * turns).cos()).map(|t| (Crossing, t, t)).collect();
    expected.sort_by(|a, b| a.1.total_cmp(&b.1));
    assert_meet(&wave(), &wave().transform(&[0.0, 1.0, 1.0, 0.0], &[0.0; 2]).unwrap(), 0.0, &expected);
}

#[test]
fn tangents_and_overlaps_are_found_across_degrees() {
    let [first, second] = [3.0, 1.0].map(|fifths| 0.5 + 0.5 * (PI * fifths / 5.0).cos());
    let trough = polyline(&[[-0.9, -1.0], [0.9, -1.0]]);
    assert_meet(&wave(), &trough, 0.0, &[(Tangent, first, first), (Tangent, second, second)]);
    assert_meet(&parabola(), &powers(2, 4).trim(0.5, 1.0).unwrap(), 0.0, &[(Overlap, 0.5, 1.0)]);
    // A curve that starts from rest leaves along its first derivative that does not vanish.
    let ground = polyline(&[[-2.0, 0.0], [0.0, 0.0]]);
    for (a, b) in [(2, 5), (3, 4), (3, 5), (4, 5)] {
        assert_meet(&ground, &powers(a, b).trim(0.5, 1.0).unwrap(), 0.0, &[(Tangent, 1.0, 1.0)]);
    }
}

#[test]
fn a_seam_is_checked_to_the_fourth_derivative() {
    // The Bernoulli polynomial of degree 5 has ends that agree in three derivatives, and no more.
    let values = [0.0, -1.0 / 30.0, -1.0 / 15.0, 1.0 / 15.0, 1.0 / 30.0, 0.0];
    let mut curve = bezier(&values.map(|value| [value, 1.0]));
    assert_eq!(curve.set_seam(Some(3)).unwrap().seam(), Some(3));
    let error = curve.set_seam(Some(4)).unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidCurve && error.to_string().contains("fourth derivative"));
}
