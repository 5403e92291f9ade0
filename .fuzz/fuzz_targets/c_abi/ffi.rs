//! The part of `tracefit.h` that the target calls.

use std::ffi::{c_char, c_void};
use tracefit as _;

pub type Handle = *mut c_void;
pub type Progress = Option<extern "C" fn(*mut c_void, usize, usize) -> i32>;

pub const OK: i32 = 0;
pub const NULL_POINTER: i32 = 1;
pub const STRIDE: i32 = 3;
pub const COUNT_OVERFLOW: i32 = 4;
pub const NOT_FINITE: i32 = 6;
pub const BELOW_ROUNDING: i32 = 8;
pub const UNSUPPORTED: i32 = 10;
pub const CANNOT_FIT: i32 = 12;
pub const SAMPLE_LIMIT: i32 = 15;
pub const INTERNAL: i32 = 21;

unsafe extern "C" {
    pub fn tracefit_fitter_new(dimension: usize, tolerance: f64, out: &mut Handle) -> i32;
    pub fn tracefit_fitter_free(fitter: Handle);
    pub fn tracefit_fitter_error(fitter: Handle) -> *const c_char;
    pub fn tracefit_fitter_sample_count(fitter: Handle) -> usize;
    pub fn tracefit_fitter_set_progress(fitter: Handle, progress: Progress, context: *mut c_void) -> i32;
    pub fn tracefit_fitter_set_tolerance(fitter: Handle, value: f64) -> i32;
    pub fn tracefit_fitter_set_method(fitter: Handle, value: u32) -> i32;
    pub fn tracefit_fitter_set_effort(fitter: Handle, value: u32) -> i32;
    pub fn tracefit_fitter_set_continuity(fitter: Handle, value: u32) -> i32;
    pub fn tracefit_fitter_set_degree(fitter: Handle, value: u32) -> i32;
    pub fn tracefit_fitter_set_input(fitter: Handle, value: u32) -> i32;
    pub fn tracefit_fitter_set_closed(fitter: Handle, value: u32) -> i32;
    pub fn tracefit_fitter_set_keep_parameters(fitter: Handle, value: u32) -> i32;
    pub fn tracefit_fitter_set_corner_angle(fitter: Handle, value: f64) -> i32;
    pub fn tracefit_fitter_set_angle_tolerance(fitter: Handle, value: f64) -> i32;
    pub fn tracefit_fitter_set_max_samples(fitter: Handle, count: usize) -> i32;
    pub fn tracefit_fitter_set_max_control_points(fitter: Handle, count: usize) -> i32;
    pub fn tracefit_fitter_add_channel(fitter: Handle, dimension: usize, tolerance: f64) -> i32;
    pub fn tracefit_fitter_set_channel_period(
        fitter: Handle,
        channel: usize,
        axis: usize,
        period: f64,
    ) -> i32;
    pub fn tracefit_fitter_push(fitter: Handle, point: *const f64, tangent: *const f64) -> i32;
    pub fn tracefit_fitter_push_pinned(fitter: Handle, point: *const f64, tangent: *const f64) -> i32;
    pub fn tracefit_fitter_push_corner(
        fitter: Handle,
        point: *const f64,
        incoming: *const f64,
        outgoing: *const f64,
    ) -> i32;
    pub fn tracefit_fitter_push_many(
        fitter: Handle,
        points: *const f64,
        point_stride: usize,
        tangents: *const f64,
        tangent_stride: usize,
        count: usize,
    ) -> i32;
    pub fn tracefit_fitter_take_finished(fitter: Handle, out: &mut Handle) -> i32;
    pub fn tracefit_fitter_finish(fitter: Handle, out: &mut Handle) -> i32;
    pub fn tracefit_fitter_reset(fitter: Handle) -> i32;

    pub fn tracefit_curve_free(curve: Handle);
    pub fn tracefit_curve_degree(curve: Handle) -> usize;
    pub fn tracefit_curve_dimension(curve: Handle) -> usize;
    pub fn tracefit_curve_knot_count(curve: Handle) -> usize;
    pub fn tracefit_curve_knots(curve: Handle) -> *const f64;
    pub fn tracefit_curve_control_point_count(curve: Handle) -> usize;
    pub fn tracefit_curve_control_points(curve: Handle) -> *const f64;
    pub fn tracefit_curve_channel(curve: Handle, index: usize, out: &mut Handle) -> i32;
    pub fn tracefit_curve_evaluate(curve: Handle, t: f64, derivatives: usize, out: *mut f64) -> i32;
    pub fn tracefit_curve_curvature(curve: Handle, t: f64, out: &mut f64) -> i32;
    pub fn tracefit_curve_parameter_at_length(curve: Handle, length: f64, out: &mut f64) -> i32;
    pub fn tracefit_curve_nearest(
        curve: Handle,
        point: *const f64,
        parameter: &mut f64,
        distance: &mut f64,
    ) -> i32;
    pub fn tracefit_curve_trim(curve: Handle, start: f64, end: f64, out: &mut Handle) -> i32;
    pub fn tracefit_curve_insert_knot(curve: Handle, t: f64, times: usize, out: &mut Handle) -> i32;
    pub fn tracefit_curve_reverse(curve: Handle, out: &mut Handle) -> i32;
    pub fn tracefit_curve_to_periodic(curve: Handle, out: &mut Handle) -> i32;
    pub fn tracefit_periodic_curve_free(curve: Handle);
}
