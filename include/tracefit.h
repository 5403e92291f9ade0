/*
 * tracefit: fits traced points and tangents with a small cubic B-spline, inside a tolerance that
 * always holds. SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Make a fitter, set its options, push the samples in order, and finish to get a curve:
 *
 *     tracefit_fitter_new(3, 1e-6, &fitter);
 *     while (trace_next(point, tangent)) tracefit_fitter_push(fitter, point, tangent);
 *     if (tracefit_fitter_finish(fitter, &curve) != TRACEFIT_OK) puts(tracefit_fitter_error(fitter));
 *
 * With the default method, success means all of this (docs/contract.md has the detail):
 *   1. Every sample is within the tolerance of the curve.
 *   2. Between the samples the curve follows their path, in order, with no loop, bump or short cut.
 *   3. The ends are the first and last samples, bit for bit, and leave along their tangents.
 *   4. Interior knots are at most double (C1), or simple (C2) on request; triple only at a corner.
 *   5. The parameter is close to arc length: the fastest and slowest speeds differ by at most 10 times.
 *   6. The same samples and options give the same bits.
 *
 * Rules for every function:
 *   Pointers   must not be NULL unless the comment allows it. A NULL is answered with
 *              TRACEFIT_ERROR_NULL_POINTER, or with 0 or NULL by a function that returns no status.
 *              Any other pointer must be aligned for its type and valid for the stated length, and an
 *              output must not overlap an input. No array that you pass is kept after the call.
 *   Ownership  A handle that arrives through a `type **` argument is yours: give it to tracefit_type_free.
 *              It is NULL after a failure. A returned `const` pointer belongs to the handle it came from.
 *   Failure    never aborts, unwinds or prints. A failed option or a refused sample changes nothing.
 *   Threads    There is no global state and no hidden thread. A fitter serves one thread at a time;
 *              every other handle serves any number.
 *   Floating   On x86-64 and AArch64, call with any traps, rounding mode or flush-to-zero setting: the
 *   point      results are the same, and your state is restored, exception flags included.
 *   Callbacks  run on the calling thread, in your floating-point state. They must return: no longjmp and
 *              no exception. They may call the library, but their own fitter answers TRACEFIT_ERROR_BUSY.
 *
 * Generated from src/capi by `make header`; edit the comments there.
 */

#ifndef TRACEFIT_H
#define TRACEFIT_H

#include <stddef.h>
#include <stdint.h>

/**
 * tracefit's own engines, which keep the whole contract. The other methods are published ones, kept
 * for comparison: each holds the tolerance at every sample, and docs/methods.md says what else.
 */
#define TRACEFIT_METHOD_DEFAULT 0

/**
 * Chou's longest runs of G1 Bezier pieces.
 */
#define TRACEFIT_METHOD_CHOU 1

/**
 * Franklin's Catmull-Rom spline with Douglas-Peucker knot selection.
 */
#define TRACEFIT_METHOD_CATMULL_ROM 2

/**
 * Wever's C1 Hermite interpolation with point removal.
 */
#define TRACEFIT_METHOD_WEVER 3

/**
 * Two-stage Lyche-Morken knot removal, after Maas and Levermann.
 */
#define TRACEFIT_METHOD_LYCHE_MORKEN 4

/**
 * Saux and Daniel's least squares with bisection on the number of control points.
 */
#define TRACEFIT_METHOD_SAUX_DANIEL 5

/**
 * Eck-Hadenfeld knot removal.
 */
#define TRACEFIT_METHOD_ECK_HADENFELD 6

/**
 * Douglas-Peucker simplification, giving a curve of degree 1.
 */
#define TRACEFIT_METHOD_DOUGLAS_PEUCKER 7

/**
 * Arge and Daehlen's intersecting cones, giving a curve of degree 1.
 */
#define TRACEFIT_METHOD_ARGE_DAEHLEN 8

/**
 * For use while a user waits.
 */
#define TRACEFIT_EFFORT_FAST 0

/**
 * Never more control points than fast effort, in tens of times the time.
 */
#define TRACEFIT_EFFORT_COMPACT 1

/**
 * Between the samples lies a smooth path through them, as a tracer gives.
 */
#define TRACEFIT_INPUT_SMOOTH 0

/**
 * Between the samples lie straight segments, perhaps noisy: toolpaths, maps, scanned outlines.
 */
#define TRACEFIT_INPUT_POLYLINE 1

/**
 * A clamped, non-rational B-spline. It never changes, so any number of threads may use it at once.
 */
typedef struct tracefit_curve tracefit_curve;

/**
 * Holds the options, takes a trace's samples in order and returns its curve. Reuse one for many
 * traces: it keeps its buffers. It serves one thread at a time, and may move between threads.
 */
typedef struct tracefit_fitter tracefit_fitter;

/**
 * How a fit went. It belongs to its curve. Samples count from 0 in the order they were accepted.
 */
typedef struct tracefit_report tracefit_report;

/**
 * The result of a call: TRACEFIT_OK or a TRACEFIT_ERROR_* value. A value is never reused; later
 * releases may add more.
 */
typedef int32_t tracefit_status;

/**
 * Hears of progress: `done` of the `total` samples accepted so far are fitted. Returns 0 to go on,
 * and anything else to cancel the trace with TRACEFIT_ERROR_CANCELLED.
 */
typedef int32_t (*tracefit_progress)(void *context, size_t done, size_t total);

/**
 * Success.
 */
#define TRACEFIT_OK 0

/**
 * A required pointer is NULL.
 */
#define TRACEFIT_ERROR_NULL_POINTER 1

/**
 * A dimension is not supported, or does not suit the operation.
 */
#define TRACEFIT_ERROR_DIMENSION 2

/**
 * A stride is shorter than the row it steps over.
 */
#define TRACEFIT_ERROR_STRIDE 3

/**
 * A count describes more memory than can exist.
 */
#define TRACEFIT_ERROR_COUNT_OVERFLOW 4

/**
 * An option's value is unknown or outside its range.
 */
#define TRACEFIT_ERROR_OPTION_VALUE 5

/**
 * A value is NaN or infinite.
 */
#define TRACEFIT_ERROR_NOT_FINITE 6

/**
 * A tolerance is not a positive, finite number.
 */
#define TRACEFIT_ERROR_TOLERANCE 7

/**
 * The tolerance is smaller than the rounding of a sample's coordinates allows.
 */
#define TRACEFIT_ERROR_BELOW_ROUNDING 8

/**
 * The trace has fewer than two distinct points.
 */
#define TRACEFIT_ERROR_TOO_FEW_POINTS 9

/**
 * The method, operation or format cannot serve these options or this curve.
 */
#define TRACEFIT_ERROR_UNSUPPORTED 10

/**
 * Options cannot change, and a whole fit cannot start, in the middle of a trace.
 */
#define TRACEFIT_ERROR_TRACE_IN_PROGRESS 11

/**
 * No curve was found that keeps the contract.
 */
#define TRACEFIT_ERROR_CANNOT_FIT 12

/**
 * The progress callback asked to stop.
 */
#define TRACEFIT_ERROR_CANCELLED 13

/**
 * The caller's function reported a failure.
 */
#define TRACEFIT_ERROR_CALLBACK 14

/**
 * The limit of tracefit_fitter_set_max_samples was reached.
 */
#define TRACEFIT_ERROR_SAMPLE_LIMIT 15

/**
 * The limit of tracefit_fitter_set_max_control_points was reached.
 */
#define TRACEFIT_ERROR_CONTROL_POINT_LIMIT 16

/**
 * An allocation failed.
 */
#define TRACEFIT_ERROR_OUT_OF_MEMORY 17

/**
 * Knots and control points do not make a curve.
 */
#define TRACEFIT_ERROR_INVALID_CURVE 18

/**
 * An index, parameter or other argument is outside its range.
 */
#define TRACEFIT_ERROR_OUT_OF_RANGE 19

/**
 * A callback called the fitter that was calling it.
 */
#define TRACEFIT_ERROR_BUSY 20

/**
 * A bug in tracefit was caught. The host is unharmed, but a fitter that returns this is poisoned.
 */
#define TRACEFIT_ERROR_INTERNAL 21

/**
 * The fitter returned TRACEFIT_ERROR_INTERNAL earlier. Read its error and free it.
 */
#define TRACEFIT_ERROR_POISONED 22

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * A short English phrase for any status, known or not. Never NULL; never freed.
 */
const char *tracefit_status_message(tracefit_status status);

/**
 * The version of the library that is running, as "major.minor.patch". Never freed.
 */
const char *tracefit_version(void);

/**
 * Makes a fitter with default options.
 *
 * dimension  2 or 3: the coordinates in a point, and in a tangent.
 * tolerance  The Euclidean distance, in the points' units, within which the curve follows the trace.
 *            A tenth of your kernel's linear tolerance is a good start.
 * out        Receives the fitter, to be freed with tracefit_fitter_free.
 */
tracefit_status tracefit_fitter_new(size_t dimension, double tolerance, tracefit_fitter **out);

/**
 * Frees a fitter and any trace in progress; its curves live on. NULL is fine. From the fitter's own
 * callback this does nothing.
 */
void tracefit_fitter_free(tracefit_fitter *fitter);

/**
 * The fitter's last failure in full, with the sample and the cause, in UTF-8; "" before any. Never
 * NULL. Valid until the fitter fails again or is freed.
 */
const char *tracefit_fitter_error(const tracefit_fitter *fitter);

/**
 * The sample that the last failure names, or SIZE_MAX if it names none. Samples count from 0 in the
 * order that the trace accepted them.
 */
size_t tracefit_fitter_error_sample(const tracefit_fitter *fitter);

/**
 * The samples accepted so far in this trace; 0 from the fitter's own callback.
 */
size_t tracefit_fitter_sample_count(const tracefit_fitter *fitter);

/**
 * Calls `progress(context, ...)` now and then while this fitter works, on the calling thread. NULL
 * removes the callback. May be called in the middle of a trace.
 */
tracefit_status tracefit_fitter_set_progress(tracefit_fitter *fitter,
                                             tracefit_progress progress,
                                             void *context);

/**
 * Changes the tolerance. Like every option it is set between traces, and stays for later ones.
 */
tracefit_status tracefit_fitter_set_tolerance(tracefit_fitter *fitter, double tolerance);

/**
 * Chooses a TRACEFIT_METHOD_*; TRACEFIT_METHOD_DEFAULT at first. A method that cannot serve the other
 * options refuses the first sample with TRACEFIT_ERROR_UNSUPPORTED.
 */
tracefit_status tracefit_fitter_set_method(tracefit_fitter *fitter, uint32_t method);

/**
 * Chooses between time and size: TRACEFIT_EFFORT_FAST (the default) or TRACEFIT_EFFORT_COMPACT.
 */
tracefit_status tracefit_fitter_set_effort(tracefit_fitter *fitter, uint32_t effort);

/**
 * Chooses the least smoothness away from corners: 1 (the default) for C1, with interior knots at most
 * double, or 2 for C2, with simple knots.
 */
tracefit_status tracefit_fitter_set_continuity(tracefit_fitter *fitter, uint32_t continuity);

/**
 * Says what lies between the samples: TRACEFIT_INPUT_SMOOTH (the default) or TRACEFIT_INPUT_POLYLINE.
 */
tracefit_status tracefit_fitter_set_input(tracefit_fitter *fitter, uint32_t input);

/**
 * Adds values after each point's coordinates, such as (u, v) on a surface, a tool axis or a width. They
 * are fitted on the curve's knots, and hold at the same parameter as the point. Channels count from 0.
 *
 * dimension  Values in the channel, at least 1. A sample has at most 16, its coordinates included.
 * tolerance  A Euclidean distance in the channel's own units. For (u, v), the point's tolerance over
 *            the surface's largest derivative is safe.
 */
tracefit_status tracefit_fitter_add_channel(tracefit_fitter *fitter, size_t dimension, double tolerance);

/**
 * Says that value `axis` of `channel` wraps with `period`, as an angle does at 2 pi. The fitted channel
 * starts at the first sample's value and runs on without a jump. 0, the default, turns it off.
 */
tracefit_status tracefit_fitter_set_channel_period(tracefit_fitter *fitter,
                                                   size_t channel,
                                                   size_t axis,
                                                   double period);

/**
 * 1 makes the trace a loop, as smooth at its first sample as anywhere else; 0 is the default. The first
 * sample may be repeated at the end or not.
 */
tracefit_status tracefit_fitter_set_closed(tracefit_fitter *fitter, uint32_t closed);

/**
 * Sets the least sudden turn that counts as a corner, above 0 and at most pi: pi / 9 (20 degrees) by
 * default. With pi, only marked corners are sharp.
 */
tracefit_status tracefit_fitter_set_corner_angle(tracefit_fitter *fitter, double radians);

/**
 * Holds the curve's direction within `radians` (at most pi) of the tangent at every sample. 0, the
 * default, turns it off.
 */
tracefit_status tracefit_fitter_set_angle_tolerance(tracefit_fitter *fitter, double radians);

/**
 * 1 records each sample's parameter for tracefit_report_parameters, at 8 bytes a sample; 0 is the
 * default.
 */
tracefit_status tracefit_fitter_set_keep_parameters(tracefit_fitter *fitter, uint32_t keep);

/**
 * Limits the samples that the fitter holds at one time: at least 2, and 100 million by default.
 */
tracefit_status tracefit_fitter_set_max_samples(tracefit_fitter *fitter, size_t count);

/**
 * Limits a curve's control points: at least 4, and 50 million by default.
 */
tracefit_status tracefit_fitter_set_max_control_points(tracefit_fitter *fitter, size_t count);

/**
 * Adds the trace's next sample. A refused sample changes nothing, so you can drop it and go on.
 *
 * point    `dimension` coordinates, then the values of each channel in turn.
 * tangent  `dimension` values, the direction of travel; or NULL to have it estimated. Any length
 *          will do. A wrong sign or a zero is repaired, and counted in the report.
 */
tracefit_status tracefit_fitter_push(tracefit_fitter *fitter, const double *point, const double *tangent);

/**
 * As tracefit_fitter_push, for a sample that the curve must pass through.
 */
tracefit_status tracefit_fitter_push_pinned(tracefit_fitter *fitter,
                                            const double *point,
                                            const double *tangent);

/**
 * As tracefit_fitter_push, for a sample where the curve has a sharp corner. `incoming` and `outgoing`
 * are the tangents on each side; either may be NULL.
 */
tracefit_status tracefit_fitter_push_corner(tracefit_fitter *fitter,
                                            const double *point,
                                            const double *incoming,
                                            const double *outgoing);

/**
 * Adds `count` samples: all of them, or none if one is refused. The curve is the same, bit for bit,
 * however a trace is cut into pushes.
 *
 * points          The first sample's point, as for tracefit_fitter_push. May be NULL if `count` is 0.
 * point_stride    Bytes from one point to the next, at least the point's own size. Rows need no
 *                 alignment, but are copied first if they lack it.
 * tangents        The first sample's tangent, or NULL to have all of them estimated.
 * tangent_stride  Bytes from one tangent to the next; ignored if `tangents` is NULL.
 */
tracefit_status tracefit_fitter_push_many(tracefit_fitter *fitter,
                                          const double *points,
                                          size_t point_stride,
                                          const double *tangents,
                                          size_t tangent_stride,
                                          size_t count);

/**
 * Takes the part of the curve that has become final since the last call, on the whole curve's
 * parameter. `*out` is NULL if there is none yet, and otherwise yours to free.
 * tracefit_fitter_finish still returns the whole curve.
 */
tracefit_status tracefit_fitter_take_finished(tracefit_fitter *fitter, tracefit_curve **out);

/**
 * Ends the trace. `*out` receives its curve, to be freed with tracefit_curve_free. Whether or not the
 * fit succeeds, the fitter is then ready for the next trace, with the same options.
 */
tracefit_status tracefit_fitter_finish(tracefit_fitter *fitter, tracefit_curve **out);

/**
 * Abandons the trace in progress, and keeps the options.
 */
tracefit_status tracefit_fitter_reset(tracefit_fitter *fitter);

/**
 * Frees a curve, with its arrays and its report. NULL is fine.
 */
void tracefit_curve_free(tracefit_curve *curve);

/**
 * The polynomial degree: 3, unless a method or the caller chose another.
 */
size_t tracefit_curve_degree(const tracefit_curve *curve);

/**
 * The coordinates in a control point.
 */
size_t tracefit_curve_dimension(const tracefit_curve *curve);

/**
 * The length of the knot vector: control points + degree + 1.
 */
size_t tracefit_curve_knot_count(const tracefit_curve *curve);

/**
 * The flat knot vector, each end repeated degree + 1 times. Valid until the curve is freed.
 */
const double *tracefit_curve_knots(const tracefit_curve *curve);

/**
 * The number of control points.
 */
size_t tracefit_curve_control_point_count(const tracefit_curve *curve);

/**
 * The control points, packed one after another with `dimension` coordinates each. Valid until the
 * curve is freed.
 */
const double *tracefit_curve_control_points(const tracefit_curve *curve);

/**
 * The number of channels.
 */
size_t tracefit_curve_channel_count(const tracefit_curve *curve);

/**
 * Copies channel `index` into a curve of its own, on the same knots, which you free.
 */
tracefit_status tracefit_curve_channel(const tracefit_curve *curve, size_t index, tracefit_curve **out);

/**
 * The report of a curve that a fitter returned, valid until the curve is freed; NULL for any other curve.
 */
const tracefit_report *tracefit_curve_report(const tracefit_curve *curve);

/**
 * The samples accepted.
 */
size_t tracefit_report_sample_count(const tracefit_report *report);

/**
 * The largest distance from a sample to the curve at that sample's parameter.
 */
double tracefit_report_max_distance(const tracefit_report *report);

/**
 * The sample at that distance.
 */
size_t tracefit_report_max_distance_sample(const tracefit_report *report);

/**
 * The largest angle, in radians, between the curve and the tangent at a sample.
 */
double tracefit_report_max_angle(const tracefit_report *report);

/**
 * The runs of samples too far apart for their own interpolant to be as accurate as the tolerance.
 */
size_t tracefit_report_sparse_gap_count(const tracefit_report *report);

/**
 * One such run, `index` counting from 0 along the trace. Any of the outputs may be NULL.
 *
 * first_sample, last_sample  Receive the samples where it starts and ends.
 * error                      Receives the interpolant's largest estimated error there, which is added
 *                            to the tolerance between those samples.
 */
tracefit_status tracefit_report_sparse_gap(const tracefit_report *report,
                                           size_t index,
                                           size_t *first_sample,
                                           size_t *last_sample,
                                           double *error);

/**
 * The samples that repeat, or nearly repeat, the one before.
 */
size_t tracefit_report_repeated_points(const tracefit_report *report);

/**
 * The tangents that pointed backwards and were turned round.
 */
size_t tracefit_report_flipped_tangents(const tracefit_report *report);

/**
 * The tangents that were zero or contradicted their neighbours, and gave way to an estimate.
 */
size_t tracefit_report_replaced_tangents(const tracefit_report *report);

/**
 * 1 if smooth input looks noisy, so that TRACEFIT_INPUT_POLYLINE would give a smaller curve; else 0.
 */
uint32_t tracefit_report_suggests_polyline(const tracefit_report *report);

/**
 * Each sample's parameter, never falling: tracefit_report_sample_count values. NULL unless
 * tracefit_fitter_set_keep_parameters asked for them.
 */
const double *tracefit_report_parameters(const tracefit_report *report);

/**
 * For TRACEFIT_METHOD_CHOU, the samples that passed its quick acceptance test for each one projected;
 * -1 where there is no such figure.
 */
double tracefit_report_acceptance_ratio(const tracefit_report *report);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* TRACEFIT_H */
