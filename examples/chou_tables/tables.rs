//! Tables 1 and 2 of Chou's paper, beside what tracefit measures.

use super::data::{self, DataSet};
use std::fmt::Write;
use tracefit::{Curve, Fitter, Method, Options, Weighting};

/// The tolerance, then the paper's control points, stored numbers, tangent deviation and acceptance ratio.
type Published = (f64, usize, usize, f64, f64);

pub fn fit(set: &DataSet, tolerance: f64, method: Method, weighting: Weighting) -> tracefit::Result<Curve> {
    let mut options = Options::new(set.dimension, tolerance)?;
    options.set_method(method).set_weighting(weighting);
    let mut fitter = Fitter::new(options);
    fitter.push_many(&set.points, Some(&set.tangents))?;
    fitter.finish()
}

/// Both tables, in Markdown.
pub fn markdown() -> Result<String, Box<dyn std::error::Error>> {
    let sets: [(&str, DataSet, &[Published]); 4] = [
        ("Half circle", data::half_circle(), &[(1e-3, 10, 34, 1e-3, 0.14), (1e-6, 22, 70, 1e-6, 0.01)]),
        ("Torus-plane", data::torus_plane(), &[(1e-2, 34, 140, 1e-2, 0.66), (1e-4, 61, 248, 1e-3, 0.03)]),
        (
            "Planar spiral",
            data::planar_spiral(),
            &[(2e-1, 13, 56, 1e-1, 1.27), (1e-3, 34, 140, 1e-3, 1.67), (1e-5, 40, 164, 1e-6, 0.45)],
        ),
        ("Mixed spiral", data::mixed_spiral(), &[(1e-3, 64, 260, 1e-3, 0.95), (1e-5, 85, 344, 1e-6, 2.42)]),
    ];
    let mut sizes = String::from(
        "| Data | Tolerance | Paper | Chou | Chou, even | Chou, Bernstein | Default |\n\
         | --- | --- | --- | --- | --- | --- | --- |\n",
    );
    let mut angles = String::from(
        "| Data | Tolerance | Deviation: paper | Chou | Default | Acceptance ratio: paper | Chou |\n\
         | --- | --- | --- | --- | --- | --- | --- |\n",
    );
    for (name, set, rows) in &sets {
        for &(tolerance, points, numbers, deviation, ratio) in *rows {
            let chou = |weighting| fit(set, tolerance, Method::Chou, weighting);
            let default = fit(set, tolerance, Method::Default, Weighting::default())?;
            let curves =
                [chou(Weighting::Extremes)?, chou(Weighting::Even)?, chou(Weighting::Bernstein)?, default];
            write!(sizes, "| {name} | {tolerance:e} | {points} ({numbers}) |")?;
            for curve in &curves {
                let numbers = curve.control_points().len() + curve.knots().len();
                write!(sizes, " {} ({numbers}) |", curve.control_point_count())?;
            }
            sizes.push('\n');
            let (chou, default) = curves[0].report().zip(curves[3].report()).ok_or("a fit has no report")?;
            writeln!(
                angles,
                "| {name} | {tolerance:e} | {deviation:e} | {:.1e} | {:.1e} | {ratio:.2} | {:.2} |",
                chou.max_angle,
                default.max_angle,
                chou.acceptance_ratio.ok_or("Chou's report has no acceptance ratio")?
            )?;
        }
    }
    Ok(format!("{sizes}\n{angles}"))
}
