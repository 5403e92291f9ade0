/*
 * tracefit: fits traced points and tangents with a small non-rational B-spline, inside a checked
 * tolerance. SPDX-License-Identifier: MIT OR Apache-2.0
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
 *   4. Away from corners a cubic's inner knots are at most double (C1), and a quintic's at most triple (C2).
 *      On request a cubic is C2 too; neighbouring spans then differ by at most 16 times.
 *   5. The parameter is close to arc length: the fastest and slowest speeds differ by at most 10 times,
 *      except where the point stands still while a channel moves.
 *   6. The same samples and options give the same bits.
 * Given parameters, shared knots and a control point budget change some of this; docs/control.md says how.
 *
 * The path between samples is a guess. Give the fitter a refiner, and it is checked against the true curve.
 * Either way, tracefit_report_deviation says how far from that the curve may be.
 *
 * Rules for every function:
 *   Pointers   must not be NULL unless the comment allows it. A NULL is answered with
 *              TRACEFIT_ERROR_NULL_POINTER, or with 0 or NULL by a function that returns no status.
 *              Any other pointer must be aligned for its type and valid for the stated length, and an
 *              output must not overlap an input. No array that you pass is kept after the call.
 *   Ownership  A handle that arrives through a `type **` argument is yours: give it to tracefit_type_free.
 *              It is NULL after a failure. A returned `const` pointer belongs to the handle it came from.
 *   Failure    is a status, even when memory runs out; nothing unwinds, aborts or prints. The handle keeps
 *              the cause for tracefit_type_error. A refused option or sample changes nothing.
 *   Threads    A fitter or a writer serves one thread at a time, and every other handle any number. There is
 *              no hidden thread and no thread-local state. Outside the handles the library only notes, once,
 *              which vector instructions the processor has, and that its own Rust runtime must not print.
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

/** Chou's longest runs of G1 Bezier pieces. */
#define TRACEFIT_METHOD_CHOU 1

/** Franklin's Catmull-Rom spline with Douglas-Peucker knot selection. */
#define TRACEFIT_METHOD_CATMULL_ROM 2

/** Wever's C1 Hermite interpolation with point removal. */
#define TRACEFIT_METHOD_WEVER 3

/** Two-stage Lyche-Morken knot removal, after Maas and Levermann. */
#define TRACEFIT_METHOD_LYCHE_MORKEN 4

/** Saux and Daniel's least squares with bisection on the number of control points. */
#define TRACEFIT_METHOD_SAUX_DANIEL 5

/** Eck-Hadenfeld knot removal. */
#define TRACEFIT_METHOD_ECK_HADENFELD 6

/** Douglas-Peucker simplification, giving a curve of degree 1. */
#define TRACEFIT_METHOD_DOUGLAS_PEUCKER 7

/** Arge and Daehlen's intersecting cones, giving a curve of degree 1. */
#define TRACEFIT_METHOD_ARGE_DAEHLEN 8

/** For use while a user waits. */
#define TRACEFIT_EFFORT_FAST 0

/** Never more control points than fast effort, in tens of times the time. */
#define TRACEFIT_EFFORT_COMPACT 1

/** Between the samples lies a smooth path through them, as a tracer gives. */
#define TRACEFIT_INPUT_SMOOTH 0

/** Between the samples lie straight segments, perhaps noisy: toolpaths, maps, scanned outlines. */
#define TRACEFIT_INPUT_POLYLINE 1

/** Lines and curves, as in drawings and glyphs: a straight is given by its two ends, a curve by many points. */
#define TRACEFIT_INPUT_OUTLINE 2

/** The refiner has moved the guess onto the true curve. */
#define TRACEFIT_REFINER_MOVED 0

/** It cannot reach the true curve from this guess. The fit goes on, and its report says what that cost. */
#define TRACEFIT_REFINER_DECLINED 1

/** The trace is to fail with TRACEFIT_ERROR_CALLBACK. Any other value means the same. */
#define TRACEFIT_REFINER_FAILED -1

/** To the left of a planar curve, looking along it. */
#define TRACEFIT_SIDE_LEFT 1

/** On the curve, to within rounding. */
#define TRACEFIT_SIDE_ON 0

/** To the right of a planar curve, looking along it. */
#define TRACEFIT_SIDE_RIGHT -1

/** The curves cross at an angle. */
#define TRACEFIT_INTERSECTION_CROSSING 0

/** The curves touch with a common tangent. */
#define TRACEFIT_INTERSECTION_TANGENT 1

/** The curves run together for a stretch. */
#define TRACEFIT_INTERSECTION_OVERLAP 2

/** tracefit's own format: every bit of each curve. No other holds channels and reports. */
#define TRACEFIT_FORMAT_JSON 0

/** STEP (ISO 10303-21), an AP214 wireframe. */
#define TRACEFIT_FORMAT_STEP 1

/** IGES 5.3, entity 126. */
#define TRACEFIT_FORMAT_IGES 2

/** DXF 2007, SPLINE entities. */
#define TRACEFIT_FORMAT_DXF 3

/** An SVG path for each curve. A 3D curve is seen from above, without its z. */
#define TRACEFIT_FORMAT_SVG 4

/** LinuxCNC's G5 moves, for curves that lie in an XY plane. */
#define TRACEFIT_FORMAT_GCODE 5

/** No unit is recorded: the default. STEP, IGES and G-code must name one, and say millimetres. */
#define TRACEFIT_UNIT_UNSPECIFIED 0

/** A coordinate of 1 is a millimetre. */
#define TRACEFIT_UNIT_MILLIMETRE 1

/** A centimetre. */
#define TRACEFIT_UNIT_CENTIMETRE 2

/** A metre. */
#define TRACEFIT_UNIT_METRE 3

/** An inch. */
#define TRACEFIT_UNIT_INCH 4

/** A foot. */
#define TRACEFIT_UNIT_FOOT 5

/** A micrometre. */
#define TRACEFIT_UNIT_MICROMETRE 6

/** The shortest and the longest arm only: Chou's second method, and the default. */
#define TRACEFIT_WEIGHTING_EXTREMES 0

/** All arms alike: Chou's first method. */
#define TRACEFIT_WEIGHTING_EVEN 1

/** By each arm's influence at the sample: Chou's third method. */
#define TRACEFIT_WEIGHTING_BERNSTEIN 2

/** The paper's choice: variable speed for Wever and Lyche-Morken, else centripetal. */
#define TRACEFIT_PARAMETRISATION_DEFAULT 0

/** The parameter advances equally from each sample to the next. */
#define TRACEFIT_PARAMETRISATION_UNIFORM 1

/** It advances by the distance. */
#define TRACEFIT_PARAMETRISATION_CHORD 2

/** It advances by the square root of the distance. */
#define TRACEFIT_PARAMETRISATION_CENTRIPETAL 3

/** It advances by the distance, and further where the samples turn. */
#define TRACEFIT_PARAMETRISATION_FOLEY_NIELSON 4

/** It advances by the distance, and further where the outline turns at the scale of the tolerance. */
#define TRACEFIT_PARAMETRISATION_VARIABLE_SPEED 5

/** Knots lie evenly in the parameter: the default. */
#define TRACEFIT_KNOT_PLACEMENT_UNIFORM 0

/** Knots lie at averages of the samples' parameters, so that each span holds about as many samples. */
#define TRACEFIT_KNOT_PLACEMENT_DE_BOOR 1

/** Each arc between two samples stays near their segment: the default. */
#define TRACEFIT_CRITERION_LOCAL 0

/** Curve and polygon stay near each other at equal parameters, which is stricter. */
#define TRACEFIT_CRITERION_BAND 1

/** A clamped, non-rational B-spline. Any number of threads may use a `const` one at once. */
typedef struct tracefit_curve tracefit_curve;

/** Several curves in order. In the result of a batch, an entry may be a failure instead. */
typedef struct tracefit_curve_list tracefit_curve_list;

/**
 * Holds the options, takes a trace's samples in order and returns its curve. Reuse one for many
 * traces: it keeps its buffers. It serves one thread at a time, and may move between threads.
 */
typedef struct tracefit_fitter tracefit_fitter;

/** The places where two curves meet, in order along the first. */
typedef struct tracefit_intersections tracefit_intersections;

/** A loop in periodic form: an unclamped B-spline whose last control points repeat its first. */
typedef struct tracefit_periodic_curve tracefit_periodic_curve;

/** How a fit went. It belongs to its curve. Samples count from 0 in the order they were accepted. */
typedef struct tracefit_report tracefit_report;

/**
 * Collects curves and writes them as the text of one file. Numbers keep every digit, whatever the
 * locale; G-code keeps ten of the largest. It serves one thread at a time.
 */
typedef struct tracefit_writer tracefit_writer;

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
 * Moves a guess onto the true curve, best within the plane across `tangent`, and returns a TRACEFIT_REFINER_*.
 * It is your tracer's corrector: a few Newton steps.
 *
 * point    The guess, laid out as for tracefit_fitter_push. Overwrite all of it.
 * tangent  The guessed direction, likewise. Overwrite it with the true one, of any length and sign, or
 *          leave it if you do not know it.
 */
typedef int32_t (*tracefit_refiner)(void *context, double *point, double *tangent);

/**
 * Evaluates the caller's curve at `t`. Returns 0, or anything else to stop the fit with
 * TRACEFIT_ERROR_CALLBACK.
 *
 * point    To be filled with the coordinates, then the channels' values.
 * tangent  `dimension` zeros, to be replaced with the direction of travel if it is known.
 */
typedef int32_t (*tracefit_function)(void *context, double t, double *point, double *tangent);

/** Success. */
#define TRACEFIT_OK 0

/** A required pointer is NULL. */
#define TRACEFIT_ERROR_NULL_POINTER 1

/** A dimension is not supported, or does not suit the operation. */
#define TRACEFIT_ERROR_DIMENSION 2

/** A stride is shorter than the row it steps over. */
#define TRACEFIT_ERROR_STRIDE 3

/** A count describes more memory than can exist. */
#define TRACEFIT_ERROR_COUNT_OVERFLOW 4

/** An option's value is unknown or outside its range. */
#define TRACEFIT_ERROR_OPTION_VALUE 5

/** A value is NaN or infinite. */
#define TRACEFIT_ERROR_NOT_FINITE 6

/** A tolerance is not a positive, finite number. */
#define TRACEFIT_ERROR_TOLERANCE 7

/** The tolerance is smaller than the rounding of a sample's coordinates allows. */
#define TRACEFIT_ERROR_BELOW_ROUNDING 8

/** The trace has fewer than two distinct points. */
#define TRACEFIT_ERROR_TOO_FEW_POINTS 9

/** The method, operation or format cannot serve these options or this curve. */
#define TRACEFIT_ERROR_UNSUPPORTED 10

/** Options cannot change, and a whole fit cannot start, in the middle of a trace. */
#define TRACEFIT_ERROR_TRACE_IN_PROGRESS 11

/** No curve was found that keeps the contract. */
#define TRACEFIT_ERROR_CANNOT_FIT 12

/** The progress callback asked to stop. */
#define TRACEFIT_ERROR_CANCELLED 13

/** The caller's function reported a failure. */
#define TRACEFIT_ERROR_CALLBACK 14

/** The limit of tracefit_fitter_set_max_samples was reached. */
#define TRACEFIT_ERROR_SAMPLE_LIMIT 15

/** The limit of tracefit_fitter_set_max_control_points was reached. */
#define TRACEFIT_ERROR_CONTROL_POINT_LIMIT 16

/** An allocation failed. */
#define TRACEFIT_ERROR_OUT_OF_MEMORY 17

/** Knots and control points do not make a curve. */
#define TRACEFIT_ERROR_INVALID_CURVE 18

/** An index, parameter or other argument is outside its range. */
#define TRACEFIT_ERROR_OUT_OF_RANGE 19

/** A callback called the fitter that was calling it. */
#define TRACEFIT_ERROR_BUSY 20

/** A bug in tracefit was caught. The host is unharmed, but a fitter that returns this is poisoned. */
#define TRACEFIT_ERROR_INTERNAL 21

/** The fitter returned TRACEFIT_ERROR_INTERNAL earlier. Read its error and free it. */
#define TRACEFIT_ERROR_POISONED 22

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/** A short English phrase for any status, known or not. Never NULL; never freed. */
const char *tracefit_status_message(tracefit_status status);

/** The version of the library that is running, as "major.minor.patch". Never freed. */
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

/** The samples accepted so far in this trace; 0 from the fitter's own callback. */
size_t tracefit_fitter_sample_count(const tracefit_fitter *fitter);

/**
 * Calls `progress(context, ...)` now and then while this fitter works, on the calling thread. NULL
 * removes the callback. May be called in the middle of a trace.
 */
tracefit_status tracefit_fitter_set_progress(tracefit_fitter *fitter,
                                             tracefit_progress progress,
                                             void *context);

/** Changes the tolerance. Like every option it is set between traces, and stays for later ones. */
tracefit_status tracefit_fitter_set_tolerance(tracefit_fitter *fitter, double tolerance);

/**
 * Chooses a TRACEFIT_METHOD_*; TRACEFIT_METHOD_DEFAULT at first. A method that cannot serve the other
 * options refuses the first sample with TRACEFIT_ERROR_UNSUPPORTED.
 */
tracefit_status tracefit_fitter_set_method(tracefit_fitter *fitter, uint32_t method);

/** Chooses between time and size: TRACEFIT_EFFORT_FAST (the default) or TRACEFIT_EFFORT_COMPACT. */
tracefit_status tracefit_fitter_set_effort(tracefit_fitter *fitter, uint32_t effort);

/**
 * Chooses the least smoothness away from corners: 1 (the default) for C1, with interior knots at most
 * double, or 2 for C2, with simple knots.
 */
tracefit_status tracefit_fitter_set_continuity(tracefit_fitter *fitter, uint32_t continuity);

/**
 * Chooses the curve's degree: 3, the default, or 5, which needs about half the control points at a tight
 * tolerance. A quintic is at least C2 away from corners.
 */
tracefit_status tracefit_fitter_set_degree(tracefit_fitter *fitter, uint32_t degree);

/** Says what lies between the samples: a TRACEFIT_INPUT_*; TRACEFIT_INPUT_SMOOTH at first. */
tracefit_status tracefit_fitter_set_input(tracefit_fitter *fitter, uint32_t input);

/**
 * Adds values after each point's coordinates, such as (u, v) on a surface, a tool axis or a width. They
 * are fitted on the curve's knots, and hold at the same parameter as the point. Channels count from 0.
 *
 * dimension  Values in the channel, at least 1. A sample has at most 16, its coordinates included.
 * tolerance  A Euclidean distance in the channel's own units. For (u, v) on a surface,
 *            tracefit_fitter_add_surface_channel does better.
 */
tracefit_status tracefit_fitter_add_channel(tracefit_fitter *fitter, size_t dimension, double tolerance);

/**
 * Adds a channel of (u, v) on a surface that the trace lies on: a p-curve. A sample has at most two.
 *
 * tolerance  An edge's: the distance, in the points' units, between the curve and the surface's point at
 *            the fitted (u, v), at the same parameter.
 *
 * After all channels' values, each sample then gives this surface's derivatives by u and by v, of
 * `dimension` numbers each. They weigh errors in (u, v), at poles too, and give the channel its tangents.
 */
tracefit_status tracefit_fitter_add_surface_channel(tracefit_fitter *fitter, double tolerance);

/**
 * Gives value `axis` of `channel` a tolerance of its own. The channel's error then stays within the
 * ellipsoid that has its values' tolerances as half-axes. Not for a surface channel.
 */
tracefit_status tracefit_fitter_set_axis_tolerance(tracefit_fitter *fitter,
                                                   size_t channel,
                                                   size_t axis,
                                                   double tolerance);

/**
 * 1 makes each tangent go on with the rate of change of every channel's values, on the same scale as its
 * direction: the whole is the derivative of the sample by any parameter. 0 is the default.
 */
tracefit_status tracefit_fitter_set_channel_tangents(tracefit_fitter *fitter, uint32_t given);

/**
 * 1 ends each sample with tolerances of its own: one for the point, then one for each channel. Each is 0
 * for the usual tolerance, or else no less than it. Between two samples the smaller holds. 0 is the default.
 */
tracefit_status tracefit_fitter_set_sample_tolerances(tracefit_fitter *fitter,
                                                      uint32_t given);

/**
 * 1 fails the fit, with TRACEFIT_ERROR_CANNOT_FIT, wherever the curve may be further than the tolerance
 * from the true curve, or the samples cannot tell. With 0, the default, the report says how far.
 */
tracefit_status tracefit_fitter_set_strict(tracefit_fitter *fitter, uint32_t strict);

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

/** Limits the samples that the fitter holds at one time: at least 2, and 100 million by default. */
tracefit_status tracefit_fitter_set_max_samples(tracefit_fitter *fitter, size_t count);

/** Limits a curve's control points: at least 4, and 50 million by default. */
tracefit_status tracefit_fitter_set_max_control_points(tracefit_fitter *fitter, size_t count);

/**
 * Makes an open curve leave its first sample along `start` and reach its last along `end`, whatever the
 * samples suggest. Each is `dimension` values, a direction of travel of any length; or NULL, the default,
 * to leave that end free.
 */
tracefit_status tracefit_fitter_set_end_tangents(tracefit_fitter *fitter,
                                                 const double *start,
                                                 const double *end);

/**
 * 1 fits on your own parameter; 0 is the default. Each sample then ends with its parameter, which must rise,
 * and the curve and its channels hold their tolerances at exactly that parameter. A tangent is best the
 * derivative by it. A loop must end by repeating its first sample.
 *
 * tracefit_fitter_fit_function then keeps the function's parameter, and tracefit_fitter_refit the curve's.
 */
tracefit_status tracefit_fitter_set_given_parameters(tracefit_fitter *fitter,
                                                     uint32_t given);

/**
 * Gives the closest curve that is found with at most `count` control points: at least 4, or 0, the default,
 * for no budget. All tolerances of distance are widened by one factor until the curve fits, and never
 * narrowed. The report has the distances reached.
 *
 * A budget that is too small to follow the shape gives a curve that cuts through its turns. That one keeps its
 * pins and the end tangents that were set, but neither the samples' other tangents (rule 3) nor a sane speed (rule 5).
 */
tracefit_status tracefit_fitter_set_control_point_budget(tracefit_fitter *fitter,
                                                         size_t count);

/**
 * 1 gives all curves of a batch one knot vector, ready to loft; 0 is the default. It runs from 0 to 1 in step
 * with each curve's length, and corners that correspond share a knot; or it is on the given parameters, whose
 * first and last must then agree.
 */
tracefit_status tracefit_fitter_set_shared_knots(tracefit_fitter *fitter,
                                                 uint32_t shared);

/**
 * 1 keeps a planar curve from meeting itself, and the curves of a batch from meeting each other, except where
 * the polylines through their samples do. 0 is the default.
 */
tracefit_status tracefit_fitter_set_keep_topology(tracefit_fitter *fitter,
                                                  uint32_t keep);

/**
 * Holds the tolerance against the true curve, and not only against what the samples suggest. The fitter
 * calls `refiner(context, ...)` during pushes and the finish, on the calling thread, a few times for each
 * span of the curve. The samples then only show the way: two will do, if the curve turns by less than half
 * a turn between any two. Creases of any angle become corners. NULL removes the refiner.
 *
 * It needs smooth input and the default method. Batches, functions and refits do not use it.
 */
tracefit_status tracefit_fitter_set_refiner(tracefit_fitter *fitter,
                                            tracefit_refiner refiner,
                                            void *context);

/**
 * Adds the trace's next sample. A refused sample changes nothing, so you can drop it and go on.
 * Pieces are fitted as samples arrive, so the trace as a whole can also fail here (CANNOT_FIT, CANCELLED,
 * CONTROL_POINT_LIMIT, OUT_OF_MEMORY); it then fails the same way until it is finished or reset.
 *
 * point    `dimension` coordinates, then the values of each channel in turn; then each surface channel's
 *          derivatives; then the sample's own tolerances, and last its parameter, if those are turned on.
 * tangent  `dimension` values, the direction of travel; or NULL to have it estimated. Any length
 *          will do. A wrong sign or a zero is repaired, and counted in the report. The channels' rates
 *          follow, if channel tangents are turned on.
 */
tracefit_status tracefit_fitter_push(tracefit_fitter *fitter, const double *point, const double *tangent);

/** As tracefit_fitter_push, for a sample that the curve must pass through. */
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

/** Abandons the trace in progress, and keeps the options. */
tracefit_status tracefit_fitter_reset(tracefit_fitter *fitter);

/**
 * Fits `function(context, ...)` from parameter `start` to `end`, sampling it wherever the tolerance needs:
 * an offset, a projection, a procedural curve. `end` is the larger. The function is called in no particular
 * order, first at 257 uneven steps, so only a feature narrower than a 200th of the interval can go unseen.
 * Kinks and cusps are fine; a jump, or noise above an eighth of the tolerance, is TRACEFIT_ERROR_CANNOT_FIT.
 * The curve has a parameter of its own, unless tracefit_fitter_set_given_parameters keeps the function's.
 * Surface channels and samples' own tolerances are TRACEFIT_ERROR_UNSUPPORTED, here and in a refit.
 */
tracefit_status tracefit_fitter_fit_function(tracefit_fitter *fitter,
                                             double start,
                                             double end,
                                             tracefit_function function,
                                             void *context,
                                             tracefit_curve **out);

/**
 * Fits an existing curve again with this fitter's options, to get fewer control points within its
 * tolerance. The fitter needs a channel for each of the curve's, or none to drop them. Corners stay
 * sharp and a loop stays one. If no smaller curve is found, `*out` is a copy with no report.
 */
tracefit_status tracefit_fitter_refit(tracefit_fitter *fitter,
                                      const tracefit_curve *curve,
                                      tracefit_curve **out);

/**
 * Fits many traces with this fitter's options, on several threads. The curves do not depend on how many.
 * A trace that fails does not fail the call: its entry in the list has the status and the message. The
 * progress callback counts the samples of the whole batch, and can cancel in the middle of a trace.
 * With shared knots or kept topology the curves depend on each other, and the calling thread fits them all.
 *
 * points, tangents  `trace_count` pointers, each as for tracefit_fitter_push_many. `tangents`, or any
 *                   pointer in it, may be NULL.
 * point_stride, tangent_stride  In bytes, the same for every trace.
 * sample_counts     `trace_count` counts.
 * threads           The most to use, the calling one included; 0 for one a processor. The others are
 *                   started by this call and joined before it returns.
 * out               Receives a list with an entry for each trace, in order.
 */
tracefit_status tracefit_fitter_fit_batch(tracefit_fitter *fitter,
                                          const double *const *points,
                                          size_t point_stride,
                                          const double *const *tangents,
                                          size_t tangent_stride,
                                          const size_t *sample_counts,
                                          size_t trace_count,
                                          size_t threads,
                                          tracefit_curve_list **out);

/** Frees a curve, with its arrays and its report. NULL is fine. */
void tracefit_curve_free(tracefit_curve *curve);

/**
 * The cause of the calling thread's last failure on this curve, in UTF-8; "" before any, or if there was no
 * memory to keep it. Never NULL. Valid until this thread fails on the curve again, or the curve is freed.
 */
const char *tracefit_curve_error(const tracefit_curve *curve);

/** Copies a curve, with its channels and its report. */
tracefit_status tracefit_curve_copy(const tracefit_curve *curve, tracefit_curve **out);

/** The polynomial degree: 3, unless a method or the caller chose another. */
size_t tracefit_curve_degree(const tracefit_curve *curve);

/** The coordinates in a control point. */
size_t tracefit_curve_dimension(const tracefit_curve *curve);

/** The length of the knot vector: control points + degree + 1. */
size_t tracefit_curve_knot_count(const tracefit_curve *curve);

/** The flat knot vector, each end repeated degree + 1 times. Valid until the curve is freed. */
const double *tracefit_curve_knots(const tracefit_curve *curve);

/** The number of control points. */
size_t tracefit_curve_control_point_count(const tracefit_curve *curve);

/**
 * The control points, packed one after another with `dimension` coordinates each. Valid until the
 * curve is freed.
 */
const double *tracefit_curve_control_points(const tracefit_curve *curve);

/** The number of channels. */
size_t tracefit_curve_channel_count(const tracefit_curve *curve);

/** Copies channel `index` into a curve of its own, on the same knots, which you free. */
tracefit_status tracefit_curve_channel(const tracefit_curve *curve, size_t index, tracefit_curve **out);

/**
 * How many derivatives the knots keep continuous: the degree less the highest interior multiplicity, so
 * 0 if there is a corner. A loop's seam is not counted.
 */
size_t tracefit_curve_continuity(const tracefit_curve *curve);

/** For a loop, how many derivatives agree where its ends meet: 0 at a corner. -1 if the curve is open. */
int32_t tracefit_curve_seam(const tracefit_curve *curve);

/** The first and last parameter. Either output may be NULL. */
tracefit_status tracefit_curve_domain(const tracefit_curve *curve, double *start, double *end);

/** The report of a curve that a fitter returned, valid until the curve is freed; NULL for any other curve. */
const tracefit_report *tracefit_curve_report(const tracefit_curve *curve);

/** The samples accepted. */
size_t tracefit_report_sample_count(const tracefit_report *report);

/**
 * How far the curve may be from the true curve, anywhere: measured with a refiner, and estimated from the
 * samples without. It errs high, and is INFINITY where the samples cannot tell, or `report` is NULL.
 */
double tracefit_report_deviation(const tracefit_report *report);

/** The same for a channel, in the units of its tolerance; INFINITY too if there is no such channel. */
double tracefit_report_channel_deviation(const tracefit_report *report, size_t channel);

/** How often the refiner was called. */
size_t tracefit_report_refiner_calls(const tracefit_report *report);

/** The largest distance from a sample to the curve at that sample's parameter. */
double tracefit_report_max_distance(const tracefit_report *report);

/** The sample at that distance. */
size_t tracefit_report_max_distance_sample(const tracefit_report *report);

/** The largest angle, in radians, between the curve and the tangent at a sample. */
double tracefit_report_max_angle(const tracefit_report *report);

/** The runs of samples too far apart for their own interpolant to be as accurate as the tolerance. */
size_t tracefit_report_sparse_gap_count(const tracefit_report *report);

/**
 * One such run, `index` counting from 0 along the trace. Any of the outputs may be NULL.
 *
 * first_sample, last_sample  Receive the samples where it starts and ends.
 * error                      Receives the interpolant's largest estimated error there. Up to so much
 *                            is added to the tolerance between those samples.
 */
tracefit_status tracefit_report_sparse_gap(const tracefit_report *report,
                                           size_t index,
                                           size_t *first_sample,
                                           size_t *last_sample,
                                           double *error);

/** The runs of samples too far apart for a channel's tolerance; 0 if there is no such channel. */
size_t tracefit_report_channel_sparse_gap_count(const tracefit_report *report, size_t channel);

/** One such run, as tracefit_report_sparse_gap gives the point's. */
tracefit_status tracefit_report_channel_sparse_gap(const tracefit_report *report,
                                                   size_t channel,
                                                   size_t index,
                                                   size_t *first_sample,
                                                   size_t *last_sample,
                                                   double *error);

/** The samples that stepped back along the path, and were put in their place. */
size_t tracefit_report_reordered_samples(const tracefit_report *report);

/** The samples that the refiner showed to be off the true curve or beyond its ends, and that were left out. */
size_t tracefit_report_stray_samples(const tracefit_report *report);

/** The samples that repeat, or nearly repeat, the one before. */
size_t tracefit_report_repeated_points(const tracefit_report *report);

/** The tangents that pointed backwards and were turned round. */
size_t tracefit_report_flipped_tangents(const tracefit_report *report);

/** The tangents that were zero or contradicted their neighbours, and gave way to an estimate. */
size_t tracefit_report_replaced_tangents(const tracefit_report *report);

/** Those of them that were not zero. */
size_t tracefit_report_contradicted_tangents(const tracefit_report *report);

/** The samples that came with no tangent, or a zero one. */
size_t tracefit_report_missing_tangents(const tracefit_report *report);

/** The corners that were put between two samples, where the two sides meet. */
size_t tracefit_report_invented_corner_count(const tracefit_report *report);

/**
 * One such corner, `index` counting from 0 along the trace. Either output may be NULL.
 *
 * sample  Receives the sample before it.
 * point   Receives 3 coordinates, with z = 0 in the plane.
 */
tracefit_status tracefit_report_invented_corner(const tracefit_report *report,
                                                size_t index,
                                                size_t *sample,
                                                double *point);

/** The TRACEFIT_INPUT_* that suits the samples. */
uint32_t tracefit_report_suggested_input(const tracefit_report *report);

/**
 * 1 if the curve holds more numbers than went in: it has more control points than there were points and
 * tangents, and more than one span. Else 0.
 */
uint32_t tracefit_report_has_grown(const tracefit_report *report);

/** 1 if smooth input looks noisy, so that TRACEFIT_INPUT_POLYLINE would give a smaller curve; else 0. */
uint32_t tracefit_report_suggests_polyline(const tracefit_report *report);

/**
 * Each sample's parameter, which falls only at a reordered sample: tracefit_report_sample_count values.
 * NULL unless tracefit_fitter_set_keep_parameters asked for them.
 */
const double *tracefit_report_parameters(const tracefit_report *report);

/**
 * For TRACEFIT_METHOD_CHOU, the samples that passed its quick acceptance test for each one projected;
 * -1 where there is no such figure.
 */
double tracefit_report_acceptance_ratio(const tracefit_report *report);

/** The number of distinct knots. */
size_t tracefit_curve_distinct_knot_count(const tracefit_curve *curve);

/**
 * Each distinct knot and its multiplicity, in order, as Open CASCADE, Parasolid and STEP take them.
 * Both arrays receive tracefit_curve_distinct_knot_count values.
 */
tracefit_status tracefit_curve_distinct_knots(const tracefit_curve *curve,
                                              double *knots,
                                              int32_t *multiplicities);

/** The length of the short knot vector: control points + degree - 1. */
size_t tracefit_curve_short_knot_count(const tracefit_curve *curve);

/** The knots without the first and the last, as openNURBS takes them. Valid until the curve is freed. */
const double *tracefit_curve_short_knots(const tracefit_curve *curve);

/**
 * The same curve as Bezier pieces: piece i has control points degree * i to degree * (i + 1), and runs
 * from distinct knot i to distinct knot i + 1.
 */
tracefit_status tracefit_curve_to_bezier(const tracefit_curve *curve, tracefit_curve **out);

/**
 * A loop in periodic form, with the same degree, dimension and parameter. For a channel's periodic form,
 * call this on the result of tracefit_curve_channel. An open curve is TRACEFIT_ERROR_UNSUPPORTED.
 */
tracefit_status tracefit_curve_to_periodic(const tracefit_curve *curve, tracefit_periodic_curve **out);

/** Frees a periodic curve and its arrays. NULL is fine. */
void tracefit_periodic_curve_free(tracefit_periodic_curve *curve);

/** The length of the knot vector: control points + degree + 1. */
size_t tracefit_periodic_curve_knot_count(const tracefit_periodic_curve *curve);

/** The unclamped knots. The loop runs once from knot `degree` to knot `control_point_count`. */
const double *tracefit_periodic_curve_knots(const tracefit_periodic_curve *curve);

/** The number of control points, the repeated ones included. */
size_t tracefit_periodic_curve_control_point_count(const tracefit_periodic_curve *curve);

/** The control points, packed one after another. */
const double *tracefit_periodic_curve_control_points(const tracefit_periodic_curve *curve);

/**
 * How many of the last control points repeat the first ones. Open CASCADE takes the points without them.
 * In a channel that wraps, the repeats are whole periods away.
 */
size_t tracefit_periodic_curve_repeated_count(const tracefit_periodic_curve *curve);

/**
 * The point at parameter `t`, and its derivatives. At a knot they are those of the span that starts there.
 *
 * t            Within tracefit_curve_domain.
 * derivatives  0 to 3.
 * out          Receives (derivatives + 1) * dimension values: the point, then each derivative.
 */
tracefit_status tracefit_curve_evaluate(const tracefit_curve *curve,
                                        double t,
                                        size_t derivatives,
                                        double *out);

/**
 * The curvature at `t`, as 1 / radius. In the plane it has a sign, positive where the curve turns left.
 * Fails where the first derivative is zero.
 */
tracefit_status tracefit_curve_curvature(const tracefit_curve *curve, double t, double *out);

/** The arc length of the whole curve. */
tracefit_status tracefit_curve_length(const tracefit_curve *curve, double *out);

/** The arc length from parameter `start` to parameter `end`; negative if `end` comes first. */
tracefit_status tracefit_curve_length_between(const tracefit_curve *curve,
                                              double start,
                                              double end,
                                              double *out);

/** The parameter at arc length `length` from the start, which is from 0 to the curve's length. */
tracefit_status tracefit_curve_parameter_at_length(const tracefit_curve *curve, double length, double *out);

/**
 * The area enclosed by the curve and the chord between its ends. In the plane it has a sign, positive
 * counterclockwise; in space it is the length of the vector area.
 */
tracefit_status tracefit_curve_area(const tracefit_curve *curve, double *out);

/** The smallest axis-aligned box around the curve. `low` and `high` receive `dimension` values each. */
tracefit_status tracefit_curve_bounding_box(const tracefit_curve *curve, double *low, double *high);

/**
 * Finds the point of the curve nearest to `point`, which has `dimension` coordinates. `parameter` and
 * `distance` receive where and how far it is; either may be NULL.
 */
tracefit_status tracefit_curve_nearest(const tracefit_curve *curve,
                                       const double *point,
                                       double *parameter,
                                       double *distance);

/** On which side of a planar curve `point` lies, judged at the nearest point: a TRACEFIT_SIDE_* value. */
tracefit_status tracefit_curve_side(const tracefit_curve *curve, const double *point, int32_t *out);

/**
 * `count` points, at least 2, evenly spaced in the parameter from end to end. Like the next two
 * functions, this gives a curve of degree 1: its control points are the points, and its short knots
 * their parameters.
 */
tracefit_status tracefit_curve_points_by_parameter(const tracefit_curve *curve,
                                                   size_t count,
                                                   tracefit_curve **out);

/** `count` points, at least 2, evenly spaced in arc length from end to end. */
tracefit_status tracefit_curve_points_by_length(const tracefit_curve *curve,
                                                size_t count,
                                                tracefit_curve **out);

/** Enough points that their chords stay within the distance `tolerance` of the curve. */
tracefit_status tracefit_curve_points_by_chord(const tracefit_curve *curve,
                                               double tolerance,
                                               tracefit_curve **out);

/**
 * The curve under the affine map p -> matrix * p + translation. Like the other operations that make a
 * curve, this leaves the original alone, carries its channels along and drops its report.
 *
 * dimension    That of the result, which may differ from the curve's: a projection, say.
 * matrix       `dimension` rows, each as long as the curve's dimension, one row after another.
 * translation  `dimension` values.
 */
tracefit_status tracefit_curve_transform(const tracefit_curve *curve,
                                         size_t dimension,
                                         const double *matrix,
                                         const double *translation,
                                         tracefit_curve **out);

/** The same curve, run backwards over the same domain: t becomes start + end - t. */
tracefit_status tracefit_curve_reverse(const tracefit_curve *curve, tracefit_curve **out);

/**
 * The same curve with `t`, which is between its ends, added to the knots `times` times. No multiplicity
 * may pass the degree.
 */
tracefit_status tracefit_curve_insert_knot(const tracefit_curve *curve,
                                           double t,
                                           size_t times,
                                           tracefit_curve **out);

/** The part from parameter `start` to a later parameter `end`, on the same parameter. */
tracefit_status tracefit_curve_trim(const tracefit_curve *curve,
                                    double start,
                                    double end,
                                    tracefit_curve **out);

/** The parts before and after `t`, which is between the curve's ends, on the same parameter. */
tracefit_status tracefit_curve_split(const tracefit_curve *curve,
                                     double t,
                                     tracefit_curve **before,
                                     tracefit_curve **after);

/**
 * The smooth parts between the curve's corners, in order and on the same parameter: one more than it
 * has corners. A loop is not cut at a smooth seam: its last part runs on to the first corner.
 */
tracefit_status tracefit_curve_split_at_corners(const tracefit_curve *curve, tracefit_curve_list **out);

/**
 * Finds where two planar curves meet. `tolerance` is the distance that counts as touching; 0 allows for
 * rounding only.
 */
tracefit_status tracefit_curve_intersect(const tracefit_curve *curve,
                                         const tracefit_curve *other,
                                         double tolerance,
                                         tracefit_intersections **out);

/** Frees the intersections. NULL is fine. */
void tracefit_intersections_free(tracefit_intersections *intersections);

/** The number of intersections. */
size_t tracefit_intersections_count(const tracefit_intersections *intersections);

/**
 * The intersection at `index`. Any of the outputs may be NULL.
 *
 * kind            Receives a TRACEFIT_INTERSECTION_* value.
 * point           Receives 2 values: x and y, at the start if it is an overlap.
 * parameters      Receives 2 values: that point's parameter on the first curve and on the other.
 * end_parameters  Receives 2 values: the same for the end of an overlap, or else `parameters` again.
 */
tracefit_status tracefit_intersections_get(const tracefit_intersections *intersections,
                                           size_t index,
                                           uint32_t *kind,
                                           double *point,
                                           double *parameters,
                                           double *end_parameters);

/**
 * Makes a curve from copies of your own knots and control points, after checking them.
 *
 * degree          1 to 5.
 * dimension       Coordinates in a control point.
 * knots           `knot_count` values, which is control_point_count + degree + 1. They never fall, each
 *                 end is repeated degree + 1 times, and no other more than `degree` times.
 * control_points  `control_point_count` points, packed one after another.
 * message         Receives the cause of a failure in full, cut to `message_size` bytes with its NUL. May
 *                 be NULL; 256 bytes are enough.
 */
tracefit_status tracefit_curve_new(size_t degree,
                                   size_t dimension,
                                   const double *knots,
                                   size_t knot_count,
                                   const double *control_points,
                                   size_t control_point_count,
                                   tracefit_curve **out,
                                   char *message,
                                   size_t message_size);

/**
 * Adds a channel on the curve's knots: `control_points` has `dimension` values for each of the curve's
 * control points. No other thread may be using the curve. `message` is as for tracefit_curve_new.
 */
tracefit_status tracefit_curve_add_channel(tracefit_curve *curve,
                                           size_t dimension,
                                           const double *control_points,
                                           char *message,
                                           size_t message_size);

/**
 * Declares the curve a loop whose ends agree in `continuity` derivatives, which is checked; or open,
 * with -1. No other thread may be using the curve. `message` is as for tracefit_curve_new.
 */
tracefit_status tracefit_curve_set_seam(tracefit_curve *curve,
                                        int32_t continuity,
                                        char *message,
                                        size_t message_size);

/** Frees a list and the curves in it. NULL is fine. */
void tracefit_curve_list_free(tracefit_curve_list *list);

/** The number of entries. */
size_t tracefit_curve_list_count(const tracefit_curve_list *list);

/**
 * The curve at `index`, or NULL if there is none. It belongs to the list; tracefit_curve_copy makes one
 * that outlives it.
 */
const tracefit_curve *tracefit_curve_list_curve(const tracefit_curve_list *list, size_t index);

/** TRACEFIT_OK if there is a curve at `index`; otherwise why not. */
tracefit_status tracefit_curve_list_status(const tracefit_curve_list *list, size_t index);

/** The failure at `index` in full, as from tracefit_fitter_error; "" if there is a curve. Never NULL. */
const char *tracefit_curve_list_error(const tracefit_curve_list *list, size_t index);

/** Makes a writer with no curves, to be freed with tracefit_writer_free. */
tracefit_status tracefit_writer_new(tracefit_writer **out);

/** Frees a writer and its text. NULL is fine. */
void tracefit_writer_free(tracefit_writer *writer);

/**
 * The writer's last failure in full, in UTF-8; "" before any. Never NULL. Valid until the writer fails
 * again or is freed.
 */
const char *tracefit_writer_error(const tracefit_writer *writer);

/**
 * Adds a copy of a curve. `name` is UTF-8, or NULL for none; a character that a format cannot carry as
 * plain text is replaced.
 */
tracefit_status tracefit_writer_add_curve(tracefit_writer *writer,
                                          const tracefit_curve *curve,
                                          const char *name);

/** Says what the coordinates are in: a TRACEFIT_UNIT_* value. A unit labels the shape and never rescales it. */
tracefit_status tracefit_writer_set_unit(tracefit_writer *writer, uint32_t unit);

/** G-code only: the cutting speed, in the coordinates' unit a minute. 100 mm a minute by default. */
tracefit_status tracefit_writer_set_feed_rate(tracefit_writer *writer, double rate);

/**
 * G-code only: the z to which the tool rises before each rapid move, which must be above every curve (a
 * 2D curve is cut at z = 0). By default the tool does not rise, as on a laser cutter.
 */
tracefit_status tracefit_writer_set_safe_height(tracefit_writer *writer, double z);

/**
 * Writes the curves added so far. Every format but JSON needs at least one, of 2 or 3 dimensions.
 *
 * format  A TRACEFIT_FORMAT_* value.
 * out     Receives the file's text, in UTF-8 with a NUL at its end. It belongs to the writer, and is valid
 *         until the next tracefit_writer_write or tracefit_writer_free.
 * length  Receives its length in bytes, without the NUL. May be NULL.
 */
tracefit_status tracefit_writer_write(tracefit_writer *writer,
                                      uint32_t format,
                                      const char **out,
                                      size_t *length);

/**
 * The TRACEFIT_FORMAT_* value that a file name's extension stands for, given without its dot and in any
 * case: json, step, stp, iges, igs, dxf, svg, gcode, ngc or nc. Any other is TRACEFIT_ERROR_UNSUPPORTED.
 */
tracefit_status tracefit_format_from_extension(const char *extension, uint32_t *out);

/**
 * Chooses how Chou's method averages its arms: a TRACEFIT_WEIGHTING_* value. A method ignores the settings
 * of the others.
 */
tracefit_status tracefit_fitter_set_weighting(tracefit_fitter *fitter, uint32_t weighting);

/**
 * Chooses the samples' parameters in Wever's, Lyche-Morken, Saux-Daniel and Eck-Hadenfeld: a
 * TRACEFIT_PARAMETRISATION_* value.
 */
tracefit_status tracefit_fitter_set_parametrisation(tracefit_fitter *fitter, uint32_t parametrisation);

/** Chooses the knots of Saux and Daniel's method: a TRACEFIT_KNOT_PLACEMENT_* value. */
tracefit_status tracefit_fitter_set_knot_placement(tracefit_fitter *fitter, uint32_t placement);

/** Chooses the test that a curve must pass in Saux and Daniel's method: a TRACEFIT_CRITERION_* value. */
tracefit_status tracefit_fitter_set_criterion(tracefit_fitter *fitter, uint32_t criterion);

/** Turns Hoschek's parameter correction in Saux and Daniel's method on (1, the default) or off (0). */
tracefit_status tracefit_fitter_set_parameter_correction(tracefit_fitter *fitter, uint32_t correct);

/**
 * Sets the distance that the linear stage of Lyche-Morken removal may use, from 0 up to the tolerance;
 * the cubic stage gets the rest. By default the two are as the square root of 2 to 1.
 */
tracefit_status tracefit_fitter_set_linear_tolerance(tracefit_fitter *fitter, double distance);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* TRACEFIT_H */
