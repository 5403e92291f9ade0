//! Drives the C ABI with call sequences and values, and holds every curve to the contract.
//!
//!     .fuzz/run c_abi -max_total_time=1200
//!
//! A broken rule prints the accepted options and samples. To print every call of a finding, run the
//! target on its file with RUST_LIBFUZZER_DEBUG_PATH=/dev/stdout. A valid trace that the default method
//! cannot fit is a finding too.
#![no_main]

mod ffi;
mod oracle;
mod pieces;
mod script;

use ffi::*;
use oracle::Trace;
use pieces::{Point, Spline};
use script::{Call, EXTRA, Mark, Sample, Script, Setting};
use std::cell::Cell;
use std::ffi::{CStr, c_void};
use std::ptr::{null, null_mut};
use std::slice;

/// Keeps a wild tolerance from asking for minutes of honest work.
const MAX_CONTROL_POINTS: usize = 20_000;

libfuzzer_sys::fuzz_target!(|script: Script| {
    let calls_left = Cell::new(0);
    if let Some(mut session) = Session::new(script.dimension, script.tolerance) {
        session.set(Setting::MaxControlPoints(MAX_CONTROL_POINTS));
        script.calls.iter().for_each(|call| session.call(call, &calls_left));
    }
});

extern "C" fn count_down(context: *mut c_void, done: usize, total: usize) -> i32 {
    let calls_left = unsafe { &*context.cast::<Cell<u32>>() };
    assert!(done <= total);
    i32::from(calls_left.replace(calls_left.get().wrapping_sub(1)) == 0)
}

/// A fitter, and what it should be holding.
struct Session {
    fitter: Handle,
    trace: Trace,
}

impl Drop for Session {
    fn drop(&mut self) {
        unsafe { tracefit_fitter_free(self.fitter) }
    }
}

impl Session {
    fn new(dimension: usize, tolerance: f64) -> Option<Self> {
        let mut fitter = null_mut();
        let made = unsafe { tracefit_fitter_new(dimension, tolerance, &mut fitter) } == OK;
        assert_eq!(made, tolerance > 0.0 && tolerance.is_finite());
        let trace = Trace { dimension, settings: vec![Setting::Tolerance(tolerance)], samples: Vec::new() };
        made.then(|| Self { fitter, trace })
    }

    fn call(&mut self, call: &Call, calls_left: &Cell<u32>) {
        let fitter = self.fitter;
        match call {
            Call::Set(setting) => self.set(*setting),
            Call::Push(sample) => self.push(sample),
            Call::PushMany { samples, padding } => self.push_many(samples, *padding),
            Call::PushBadLayout(kind) => {
                let row = [0.0; 3 + EXTRA];
                let (points, stride, count, expected) = match kind {
                    0 => (null(), size_of_val(&row), 1, NULL_POINTER),
                    1 => (row.as_ptr(), 8, 2, STRIDE),
                    _ => (row.as_ptr(), size_of_val(&row), usize::MAX / 8, COUNT_OVERFLOW),
                };
                assert_eq!(
                    unsafe { tracefit_fitter_push_many(fitter, points, stride, null(), 0, count) },
                    expected
                );
            }
            Call::CancelAfter(calls) => {
                calls_left.set(*calls);
                let context = std::ptr::from_ref(calls_left).cast_mut().cast();
                assert_eq!(unsafe { tracefit_fitter_set_progress(fitter, Some(count_down), context) }, OK);
            }
            Call::TakeFinished => {
                let mut part = null_mut();
                self.settle(unsafe { tracefit_fitter_take_finished(fitter, &mut part) });
                unsafe { tracefit_curve_free(part) };
            }
            Call::Reset => self.reset(),
            Call::Finish(share) => {
                if let Some(curve) = self.finish(*share) {
                    self.judge(&curve);
                }
                self.trace.samples.clear();
            }
        }
        assert_eq!(
            unsafe { tracefit_fitter_sample_count(fitter) },
            self.trace.samples.len(),
            "{}",
            self.trace
        );
    }

    fn set(&mut self, setting: Setting) {
        let (fitter, room) = (self.fitter, self.trace.dimension + EXTRA - self.trace.width());
        let status = unsafe {
            match setting {
                Setting::Tolerance(value) => tracefit_fitter_set_tolerance(fitter, value),
                Setting::Method(value) => tracefit_fitter_set_method(fitter, value),
                Setting::Effort(value) => tracefit_fitter_set_effort(fitter, value),
                Setting::Continuity(value) => tracefit_fitter_set_continuity(fitter, value),
                Setting::Degree(value) => tracefit_fitter_set_degree(fitter, value),
                Setting::Input(value) => tracefit_fitter_set_input(fitter, value),
                Setting::Closed(value) => tracefit_fitter_set_closed(fitter, value),
                Setting::KeepParameters(value) => tracefit_fitter_set_keep_parameters(fitter, value),
                Setting::CornerAngle(value) => tracefit_fitter_set_corner_angle(fitter, value),
                Setting::AngleTolerance(value) => tracefit_fitter_set_angle_tolerance(fitter, value),
                Setting::MaxSamples(count) => tracefit_fitter_set_max_samples(fitter, count),
                Setting::MaxControlPoints(count) => tracefit_fitter_set_max_control_points(fitter, count),
                Setting::Channel { dimension, .. } if dimension > room => return,
                Setting::Channel { dimension, tolerance } => {
                    tracefit_fitter_add_channel(fitter, dimension, tolerance)
                }
                Setting::Period { channel, axis, period } => {
                    tracefit_fitter_set_channel_period(fitter, channel, axis, period)
                }
            }
        };
        assert_ne!(status, INTERNAL);
        if status == OK {
            assert!(self.trace.samples.is_empty(), "an option changed in the middle of a trace");
            self.trace.settings.push(setting);
        }
    }

    fn push(&mut self, sample: &Sample) {
        let pointer = |tangent: &Option<[f64; 3]>| tangent.as_ref().map_or(null(), |values| values.as_ptr());
        let (point, tangent) = (sample.point.as_ptr(), pointer(&sample.tangent));
        let status = unsafe {
            match &sample.mark {
                Mark::Plain => tracefit_fitter_push(self.fitter, point, tangent),
                Mark::Pinned => tracefit_fitter_push_pinned(self.fitter, point, tangent),
                Mark::Corner { outgoing } => {
                    tracefit_fitter_push_corner(self.fitter, point, tangent, pointer(outgoing))
                }
            }
        };
        self.accept(status, slice::from_ref(sample));
    }

    fn push_many(&mut self, samples: &[Sample], padding: usize) {
        let mut bytes = Vec::new();
        for sample in samples {
            let values = sample.point.into_iter().chain(sample.tangent.unwrap_or_default());
            bytes.extend(values.flat_map(f64::to_ne_bytes).chain(std::iter::repeat_n(0xff, padding)));
        }
        let (points, stride) = (bytes.as_ptr().cast::<f64>(), bytes.len() / samples.len());
        let tangents = samples[0].tangent.map_or(null(), |_| points.wrapping_add(3 + EXTRA));
        let status = unsafe {
            tracefit_fitter_push_many(self.fitter, points, stride, tangents, stride, samples.len())
        };
        self.accept(status, samples);
    }

    fn accept(&mut self, status: i32, samples: &[Sample]) {
        if ![NOT_FINITE, BELOW_ROUNDING, UNSUPPORTED, SAMPLE_LIMIT].contains(&status) {
            self.trace.samples.extend(samples);
            self.settle(status);
        }
    }

    /// After a failure of the fit itself, starts a new trace.
    fn settle(&mut self, status: i32) {
        if status == OK {
            return;
        }
        let message = unsafe { CStr::from_ptr(tracefit_fitter_error(self.fitter)) };
        let unfitted = status == CANNOT_FIT && self.trace.is_valid();
        assert!(status != INTERNAL && !unfitted && !message.is_empty(), "{message:?}\n{}", self.trace);
        self.reset();
    }

    fn reset(&mut self) {
        assert_eq!(unsafe { tracefit_fitter_reset(self.fitter) }, OK);
        self.trace.samples.clear();
    }

    fn finish(&mut self, share: f64) -> Option<Spline> {
        let mut curve = null_mut();
        self.settle(unsafe { tracefit_fitter_finish(self.fitter, &mut curve) });
        (!curve.is_null()).then(|| unsafe {
            let knots = slice::from_raw_parts(tracefit_curve_knots(curve), tracefit_curve_knot_count(curve));
            let mut points = vec![Point::default(); tracefit_curve_control_point_count(curve)];
            let mut width = read(curve, &mut points, 0);
            for index in 0..self.trace.channels().count() {
                let mut channel = null_mut();
                assert_eq!(tracefit_curve_channel(curve, index, &mut channel), OK);
                width = read(channel, &mut points, width);
                tracefit_curve_free(channel);
            }
            let spline = Spline { degree: tracefit_curve_degree(curve), knots: knots.to_vec(), points };
            operate(curve, share * spline.knots[spline.knots.len() - 1]);
            tracefit_curve_free(curve);
            spline
        })
    }

    /// Rule 6 compares with a new fitter that gets only the accepted samples, one at a time.
    fn judge(&self, curve: &Spline) {
        if let Err(fault) = self.trace.check(curve) {
            panic!("{fault}\n{}", self.trace);
        }
        let mut fresh = Self::new(self.trace.dimension, 1.0).unwrap();
        // How many samples are held at once may depend on how they were pushed.
        let settings =
            self.trace.settings.iter().filter(|setting| !matches!(setting, Setting::MaxSamples(_)));
        settings.for_each(|setting| fresh.set(*setting));
        self.trace.samples.iter().for_each(|sample| fresh.push(sample));
        assert!(fresh.finish(0.0).as_ref() == Some(curve), "rule 6: a replay differs\n{}", self.trace);
    }
}

/// Copies the control points' values to axes from `first` on, and returns the axis after them.
unsafe fn read(curve: Handle, points: &mut [Point], first: usize) -> usize {
    let dimension = unsafe { tracefit_curve_dimension(curve) };
    assert_eq!(unsafe { tracefit_curve_control_point_count(curve) }, points.len());
    let values =
        unsafe { slice::from_raw_parts(tracefit_curve_control_points(curve), points.len() * dimension) };
    for (point, values) in points.iter_mut().zip(values.chunks(dimension)) {
        point[first..][..dimension].copy_from_slice(values);
    }
    first + dimension
}

/// Operations may refuse `t`, but not panic or hang.
unsafe fn operate(curve: Handle, t: f64) {
    let (mut values, mut value, mut other) = ([t; 12], 0.0, 0.0);
    let [mut trimmed, mut refined, mut reversed, mut periodic] = [null_mut(); 4];
    unsafe {
        let statuses = [
            tracefit_curve_nearest(curve, values.as_ptr(), &mut value, &mut other),
            tracefit_curve_evaluate(curve, t, 3, values.as_mut_ptr()),
            tracefit_curve_curvature(curve, t, &mut value),
            tracefit_curve_parameter_at_length(curve, t, &mut value),
            tracefit_curve_trim(curve, t / 2.0, t, &mut trimmed),
            tracefit_curve_insert_knot(curve, t, 2, &mut refined),
            tracefit_curve_reverse(curve, &mut reversed),
            tracefit_curve_to_periodic(curve, &mut periodic),
        ];
        assert!(!statuses.contains(&INTERNAL));
        [trimmed, refined, reversed].into_iter().for_each(|made| tracefit_curve_free(made));
        tracefit_periodic_curve_free(periodic);
    }
}
