//! Chou's four data sets, rebuilt from his description with his point counts. He gives no dimensions,
//! so only the half circle's shape is his.

use std::array::from_fn;
use std::f64::consts::PI;

type Vector = [f64; 3];

/// Runge-Kutta steps between two samples, which leaves an error near 1e-13.
const SUBSTEPS: usize = 200;

pub struct DataSet {
    pub dimension: usize,
    pub points: Vec<f64>,
    pub tangents: Vec<f64>,
}

impl DataSet {
    fn new(dimension: usize, samples: &[(Vector, Vector)]) -> Self {
        Self {
            dimension,
            points: samples.iter().flat_map(|sample| &sample.0[..dimension]).copied().collect(),
            tangents: samples.iter().flat_map(|sample| &sample.1[..dimension]).copied().collect(),
        }
    }
}

/// 101 points on half of the unit circle.
pub fn half_circle() -> DataSet {
    let sample = |index: i32| {
        let (sin, cos) = libm::sincos(PI * f64::from(index) / 100.0);
        ([cos, sin, 0.0], [-sin, cos, 0.0])
    };
    DataSet::new(2, &Vec::from_iter((0..=100).map(sample)))
}

/// 361 points, evenly round a loop where z = 0.45x + 0.1 cuts the torus of radii 3 and 1.
pub fn torus_plane() -> DataSet {
    let heading = |[x, y, z]: Vector| {
        let outwards = 1.0 - 3.0 / (x * x + y * y).sqrt();
        let direction = [y * outwards, -x * outwards - 0.45 * z, 0.45 * y * outwards];
        let length = direction.iter().map(|part| part * part).sum::<f64>().sqrt();
        direction.map(|part| part / length)
    };
    let x: f64 = -0.0375069021823158;
    let z = 0.45 * x + 0.1;
    let radius = 3.0 + (1.0 - z * z).sqrt();
    let start = [x, (radius * radius - x * x).sqrt(), z];
    let (mut length, mut samples) = (12.5, Vec::new());
    // Each lap corrects the loop's length by the gap that it leaves.
    for _ in 0..4 {
        let mut point = start;
        samples.clear();
        for _ in 0..360 {
            samples.push((point, heading(point)));
            point = march(point, length / 360.0, heading);
        }
        length += (0..3).map(|axis| (start[axis] - point[axis]) * samples[0].1[axis]).sum::<f64>();
    }
    samples.push(samples[0]);
    DataSet::new(3, &samples)
}

/// 51 points: an arc, then a helix.
pub fn planar_spiral() -> DataSet {
    helices(50, &[[4.0, 0.6, 0.0], [13.0, 0.8, 0.25]])
}

/// 101 points: arcs and helices in turn.
pub fn mixed_spiral() -> DataSet {
    helices(100, &[[4.0, 0.5, 0.0], [12.0, 0.9, 0.3], [16.0, 0.7, 0.0], [25.0, 0.8, -0.2]])
}

/// Even steps along sections that are each given by the length at their end, curvature and torsion.
fn helices(steps: u32, sections: &[[f64; 3]]) -> DataSet {
    let total = sections[sections.len() - 1][0];
    // The point, then the tangent, normal and binormal.
    let mut state = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];
    let mut reached = 0.0;
    let sample = |index: u32| {
        let target = total * f64::from(index) / f64::from(steps);
        for &[end, curvature, torsion] in sections {
            let frenet = |now: [f64; 12]| {
                from_fn(|at| match at / 3 {
                    0 => now[at + 3],
                    1 => curvature * now[at + 3],
                    2 => torsion * now[at + 3] - curvature * now[at - 3],
                    _ => -torsion * now[at - 3],
                })
            };
            let distance = (target.min(end) - reached).max(0.0);
            (state, reached) = (march(state, distance, frenet), reached + distance);
        }
        (from_fn(|axis| state[axis]), from_fn(|axis| state[3 + axis]))
    };
    DataSet::new(3, &Vec::from_iter((0..=steps).map(sample)))
}

fn march<const N: usize>(start: [f64; N], distance: f64, rate: impl Fn([f64; N]) -> [f64; N]) -> [f64; N] {
    let step = distance / SUBSTEPS as f64;
    (0..SUBSTEPS).fold(start, |state, _| {
        let ahead = |by: [f64; N], share: f64| rate(from_fn(|at| state[at] + by[at] * step * share));
        let first = rate(state);
        let second = ahead(first, 0.5);
        let third = ahead(second, 0.5);
        let fourth = ahead(third, 1.0);
        from_fn(|at| state[at] + (first[at] + 2.0 * (second[at] + third[at]) + fourth[at]) * step / 6.0)
    })
}
