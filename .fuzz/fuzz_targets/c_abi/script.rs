//! Turns the fuzzer's bytes into calls. Random doubles are nearly always refused, so most samples come
//! from a turtle that draws arcs, and the bytes choose the arcs and what is wrong with them.

use libfuzzer_sys::arbitrary::{Arbitrary, Result, Unstructured};
use std::f64::consts::PI;
use std::fmt;

/// Values after the coordinates in every sample; a fitter reads as many as it has channels for.
pub const EXTRA: usize = 4;
/// Keeps a run to milliseconds.
const MAX_CALLS: usize = 600;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setting {
    Tolerance(f64),
    Method(u32),
    Effort(u32),
    Continuity(u32),
    Degree(u32),
    Input(u32),
    Closed(u32),
    KeepParameters(u32),
    CornerAngle(f64),
    AngleTolerance(f64),
    MaxSamples(usize),
    MaxControlPoints(usize),
    Channel { dimension: usize, tolerance: f64 },
    Period { channel: usize, axis: usize, period: f64 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Plain,
    Pinned,
    Corner { outgoing: Option<[f64; 3]> },
}

#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// The coordinates, 2 or 3, and then the channels' values.
    pub point: [f64; 3 + EXTRA],
    pub tangent: Option<[f64; 3]>,
    pub mark: Mark,
}

#[derive(Debug)]
pub enum Call {
    Set(Setting),
    Push(Sample),
    /// Plain samples, all with tangents or all without, laid out with `padding` bytes between rows.
    PushMany {
        samples: Vec<Sample>,
        padding: usize,
    },
    /// A layout that must be refused.
    PushBadLayout(u8),
    CancelAfter(u32),
    TakeFinished,
    Reset,
    /// Then operations on the curve, at this share of its domain.
    Finish(f64),
}

pub struct Script {
    pub dimension: usize,
    pub tolerance: f64,
    pub calls: Vec<Call>,
}

impl fmt::Debug for Script {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "New {{ dimension: {}, tolerance: {:?} }}", self.dimension, self.tolerance)?;
        self.calls.iter().try_for_each(|call| writeln!(out, "{call:?}"))
    }
}

/// From -1 to 1, and 0 for a zero byte.
fn signed(bytes: &mut Unstructured) -> Result<f64> {
    Ok(f64::from(bytes.arbitrary::<i8>()?) / 128.0)
}

/// From 1 down to 10^-decades.
fn small(bytes: &mut Unstructured, decades: f64) -> Result<f64> {
    Ok(10f64.powf(-decades * f64::from(bytes.arbitrary::<u8>()?) / 255.0))
}

/// `usual`, or now and then any double at all.
fn or_wild(bytes: &mut Unstructured, usual: f64) -> Result<f64> {
    Ok(match bytes.arbitrary::<u8>()? {
        255 => bytes.arbitrary()?,
        254 => *bytes.choose(&[
            0.0,
            -0.0,
            f64::NAN,
            f64::INFINITY,
            f64::MAX,
            f64::MIN,
            f64::MIN_POSITIVE,
            5e-324,
        ])?,
        _ => usual,
    })
}

struct Turtle {
    dimension: usize,
    scale: f64,
    origin: f64,
    position: [f64; 3],
    heading: f64,
    pitch: f64,
    travelled: f64,
}

impl Turtle {
    fn direction(&self) -> [f64; 3] {
        let ((sin, cos), (rise, run)) = (self.heading.sin_cos(), self.pitch.sin_cos());
        if self.dimension == 2 { [cos, sin, 0.0] } else { [cos * run, sin * run, rise] }
    }

    fn sample(&self, tangent_length: Option<f64>) -> Sample {
        let mut point = [0.0; 3 + EXTRA];
        point[..3].copy_from_slice(&self.position.map(|value| self.origin + self.scale * value));
        let extra = [self.travelled, self.position[0].sin(), self.travelled % 1.0, self.heading];
        point[self.dimension..][..EXTRA].copy_from_slice(&extra);
        let tangent = tangent_length.map(|length| self.direction().map(|value| value * length));
        Sample { point, tangent, mark: Mark::Plain }
    }

    /// Simpson's rule keeps the points and the tangents on one smooth path.
    fn advance(&mut self, step: f64, turn: f64, climb: f64) {
        for weight in [1.0, 4.0, 1.0].into_iter().enumerate() {
            if weight.0 > 0 {
                (self.heading, self.pitch) = (self.heading + turn / 2.0, self.pitch + climb / 2.0);
            }
            let direction = self.direction();
            (0..3).for_each(|axis| self.position[axis] += direction[axis] * step * weight.1 / 6.0);
        }
        self.travelled += step;
    }

    fn arc(&mut self, bytes: &mut Unstructured) -> Result<Vec<Sample>> {
        let count = bytes.int_in_range(1..=60)?;
        let (step, turn, climb) =
            (small(bytes, 3.0)?.powi(2), signed(bytes)?.powi(3), signed(bytes)?.powi(3));
        let tangent_length = *bytes.choose(&[Some(1.0), None, Some(-3.0), Some(1e-200)])?;
        let noise = if bytes.ratio(1, 4)? { 0.0 } else { *bytes.choose(&[0.0, 0.0, 1e-9, 1e-3, 0.5])? };
        let sample = |index: u32| {
            self.advance(step, turn, climb);
            let mut sample = self.sample(tangent_length);
            sample.point[1] += noise * step * self.scale * f64::from(index * index).sin();
            sample
        };
        Ok((0..count).map(sample).collect())
    }

    /// One sample after a sudden turn, or with a mark, or with something wrong.
    fn oddity(&mut self, bytes: &mut Unstructured) -> Result<Sample> {
        let mut sample = self.sample(*bytes.choose(&[None, Some(1.0), Some(0.0), Some(-1.0)])?);
        self.heading += PI * signed(bytes)?;
        match bytes.int_in_range(0..=6)? {
            0 => {}
            1 => sample.mark = Mark::Pinned,
            2 => {
                sample.mark = Mark::Corner { outgoing: bytes.arbitrary::<bool>()?.then(|| self.direction()) }
            }
            3 => sample.tangent = Some([or_wild(bytes, 1.0)?, signed(bytes)?, signed(bytes)?]),
            4 => sample.point[bytes.choose_index(3 + EXTRA)?] = or_wild(bytes, self.origin)?,
            5 => sample.point[0] = sample.point[0].next_up(),
            _ => {
                self.position = [signed(bytes)?, signed(bytes)?, 0.0];
                sample = self.sample(None);
            }
        }
        Ok(sample)
    }
}

fn setting(bytes: &mut Unstructured, scale: f64) -> Result<Setting> {
    let choice = u32::from(bytes.arbitrary::<u8>()?);
    let flag = if choice == 255 { u32::MAX } else { 1 - choice % 2 };
    let size = small(bytes, 8.0)?;
    Ok(match bytes.int_in_range(0..=13)? {
        0 => Setting::Effort(flag),
        1 => Setting::Continuity(flag.wrapping_add(1)),
        2 => Setting::Input(choice % 4),
        3 => Setting::Closed(flag),
        4 => Setting::KeepParameters(flag),
        5 => Setting::Method(choice % 10),
        6 => Setting::Tolerance(or_wild(bytes, scale * size)?),
        7 => Setting::CornerAngle(or_wild(bytes, PI * size.powf(0.25))?),
        8 => Setting::AngleTolerance(or_wild(bytes, size.sqrt())?),
        9 => Setting::MaxSamples(choice as usize),
        10 => Setting::MaxControlPoints(choice as usize),
        11 => Setting::Channel { dimension: choice as usize % 3, tolerance: or_wild(bytes, size)? },
        12 => Setting::Degree(5 - choice % 3),
        _ => Setting::Period {
            channel: choice as usize % 3,
            axis: choice as usize / 3 % 2,
            period: or_wild(bytes, 1.0)?,
        },
    })
}

impl<'a> Arbitrary<'a> for Script {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
        let dimension = bytes.int_in_range(2..=3)?;
        let scale = *bytes.choose(&[1.0, 1.0, 1.0, 1e-9, 1e9, 1e-290, 1e290])?;
        let origin = scale * *bytes.choose(&[0.0, 0.0, 1e3, -1e7])?;
        let tolerance = scale * small(bytes, 10.0)?;
        let tolerance = or_wild(bytes, tolerance)?;
        let mut turtle =
            Turtle { dimension, scale, origin, position: [0.0; 3], heading: 0.0, pitch: 0.0, travelled: 0.0 };
        let mut calls = Vec::new();
        for _ in 0..bytes.int_in_range(0..=6)? {
            calls.push(Call::Set(setting(bytes, scale)?));
        }
        while !bytes.is_empty() && calls.len() < MAX_CALLS {
            match bytes.int_in_range(0..=19)? {
                0..=3 => calls.extend(turtle.arc(bytes)?.into_iter().map(Call::Push)),
                4..=6 => {
                    let mut samples = turtle.arc(bytes)?;
                    let victim = bytes.choose_index(samples.len())?;
                    samples[victim].point[0] = or_wild(bytes, samples[victim].point[0])?;
                    calls.push(Call::PushMany { samples, padding: *bytes.choose(&[0, 8, 3])? });
                }
                7..=13 => calls.push(Call::Push(turtle.oddity(bytes)?)),
                14 => calls.push(Call::Set(setting(bytes, scale)?)),
                15 => calls.push(Call::PushBadLayout(bytes.int_in_range(0..=2)?)),
                16 => calls.push(Call::CancelAfter(bytes.arbitrary::<u8>()?.into())),
                17 => calls.push(Call::TakeFinished),
                18 => calls.push(Call::Reset),
                _ => {
                    let share = signed(bytes)?;
                    calls.push(Call::Finish(or_wild(bytes, share)?));
                }
            }
        }
        calls.push(Call::Finish(0.5));
        Ok(Self { dimension, tolerance, calls })
    }
}
