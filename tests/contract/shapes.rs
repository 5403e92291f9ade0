//! Traces with a known true path.

use std::f64::consts::{PI, TAU};
use std::rc::Rc;
use tracefit::{Continuity, Curve, Effort, Fitter, Input, Options};

pub type Path = Rc<dyn Fn(f64) -> Vec<f64>>;

#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    Plain,
    Pinned,
    Corner(Option<Vec<f64>>),
}

#[derive(Clone, Debug)]
pub struct Sample {
    /// The true path's parameter.
    pub at: f64,
    pub values: Vec<f64>,
    pub tangent: Option<Vec<f64>>,
    pub mark: Mark,
}

#[derive(Clone)]
pub struct Case {
    pub dimension: usize,
    pub tolerance: f64,
    pub samples: Vec<Sample>,
    /// Given where the samples are dense enough to pin it down.
    pub truth: Option<Path>,
    /// Each channel's dimension and tolerance.
    pub channels: Vec<(usize, f64)>,
    pub polyline: bool,
    pub closed: bool,
    pub compact: bool,
    pub c2: bool,
    pub degree: usize,
    pub angle: Option<f64>,
    /// Whether the given tangents are right, so that the ends must leave along them.
    pub true_tangents: bool,
}

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn range(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    pub fn logarithmic(&mut self, low: f64, high: f64) -> f64 {
        self.range(low.ln(), high.ln()).exp()
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.unit() * count as f64) as usize
    }

    pub fn chance(&mut self, chance: f64) -> bool {
        self.unit() < chance
    }
}

pub fn even(count: usize) -> Vec<f64> {
    (0..count).map(|index| index as f64 / (count - 1) as f64).collect()
}

/// The derivative of a path by a five-point formula, good to about twelve digits.
pub fn derivative(path: &dyn Fn(f64) -> Vec<f64>, at: f64) -> Vec<f64> {
    let [a, b, c, d] = [-2.0, -1.0, 1.0, 2.0].map(|steps| path(at + steps * 5e-5));
    (0..a.len()).map(|axis| (a[axis] - d[axis] + 8.0 * (c[axis] - b[axis])) / 6e-4).collect()
}

/// A point of the plane as it is, or set into a tilted plane in space.
pub fn planar(dimension: usize, [x, y]: [f64; 2]) -> Vec<f64> {
    if dimension == 2 { vec![x, y] } else { vec![0.6 * x - 0.64 * y, 0.8 * x + 0.48 * y, 0.6 * y] }
}

impl Case {
    pub fn of_points(tolerance: f64, points: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let samples: Vec<Sample> = (points.into_iter().enumerate())
            .map(|(index, values)| Sample { at: index as f64, values, tangent: None, mark: Mark::Plain })
            .collect();
        Self {
            dimension: samples[0].values.len(),
            tolerance,
            samples,
            truth: None,
            channels: Vec::new(),
            polyline: false,
            closed: false,
            compact: false,
            c2: false,
            degree: 3,
            angle: None,
            true_tangents: true,
        }
    }

    /// Samples of a path with their tangents. Values beyond `dimension` are for channels.
    pub fn of_path(
        dimension: usize,
        tolerance: f64,
        at: &[f64],
        path: impl Fn(f64) -> Vec<f64> + 'static,
    ) -> Self {
        let mut case = Self::of_points(tolerance, at.iter().map(|&at| path(at)));
        for (sample, &at) in case.samples.iter_mut().zip(at) {
            (sample.at, sample.tangent) = (at, Some(derivative(&path, at)[..dimension].to_vec()));
        }
        Self { dimension, truth: Some(Rc::new(path)), ..case }
    }

    /// A closed curve with inflections and, in space, torsion.
    pub fn wavy(dimension: usize, tolerance: f64, at: &[f64]) -> Self {
        Self::of_path(dimension, tolerance, at, move |at| {
            let (angle, radius) = (TAU * at, 10.0 + 2.0 * (3.0 * TAU * at).cos());
            [radius * angle.cos(), radius * angle.sin(), 3.0 * (2.0 * angle).sin()][..dimension].to_vec()
        })
    }

    pub fn half_circle(tolerance: f64, count: usize) -> Self {
        Self::of_path(2, tolerance, &even(count), |at| vec![(PI * at).cos(), (PI * at).sin()])
    }

    pub fn without_tangents(mut self) -> Self {
        self.samples.iter_mut().for_each(|sample| sample.tangent = None);
        self
    }

    /// The same case for each effort and continuity.
    pub fn variants(&self) -> [Self; 4] {
        [(false, false), (true, false), (false, true), (true, true)].map(|(compact, c2)| Self {
            compact,
            c2,
            ..self.clone()
        })
    }

    pub fn continuity(&self) -> usize {
        if self.c2 || self.degree == 5 { 2 } else { 1 }
    }

    pub fn options(&self) -> Options {
        let mut options = Options::new(self.dimension, self.tolerance).unwrap();
        options.set_input(if self.polyline { Input::Polyline } else { Input::Smooth });
        options.set_effort(if self.compact { Effort::Compact } else { Effort::Fast });
        options.set_continuity(if self.c2 { Continuity::C2 } else { Continuity::C1 });
        options.set_degree(self.degree).unwrap().set_closed(self.closed).set_keep_parameters(true);
        options.set_angle_tolerance(self.angle.unwrap_or(0.0)).unwrap();
        for &(dimension, tolerance) in &self.channels {
            options.add_channel(dimension, tolerance).unwrap();
        }
        options
    }

    pub fn fit_with(&self, options: Options) -> tracefit::Result<Curve> {
        let mut fitter = Fitter::new(options);
        self.samples.iter().try_for_each(|sample| sample.push(&mut fitter))?;
        fitter.finish()
    }

    /// The fitted curve, once the oracle has passed it.
    #[track_caller]
    pub fn checked(&self) -> Curve {
        let curve = self.fit_with(self.options()).unwrap();
        crate::oracle::judge(self, &curve).unwrap();
        curve
    }

    #[track_caller]
    pub fn count(&self) -> usize {
        self.checked().control_point_count()
    }
}

impl Sample {
    pub fn push(&self, fitter: &mut Fitter) -> tracefit::Result<()> {
        match &self.mark {
            Mark::Plain => fitter.push(&self.values, self.tangent.as_deref()),
            Mark::Pinned => fitter.push_pinned(&self.values, self.tangent.as_deref()),
            Mark::Corner(outgoing) => {
                fitter.push_corner(&self.values, self.tangent.as_deref(), outgoing.as_deref())
            }
        }
    }
}
