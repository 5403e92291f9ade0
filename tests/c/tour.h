/* A tour of the library: every kind of fit, curve operation and file. failed_allocations.c takes it with too little
 * memory, and tests/package/bits.c on each platform. The samples need only exactly rounded arithmetic.
 *
 * The program defines `succeeded`, which judges each call's status, and `see`, which is shown every result. A stop of
 * the tour ends early at a failure, and frees what it made. */
#ifndef TOUR_H
#define TOUR_H

#include "check.h"

static int succeeded(tracefit_status status, const char *call, const char *file, int line);
static void see(const void *bytes, size_t size);

#define STEP(call) succeeded(call, #call, __FILE__, __LINE__)

/* A fit is a method and any set of these. */
enum {
    SPACE = 1 << 0, TANGENTS = 1 << 1, C2 = 1 << 2, COMPACT = 1 << 3, POLYLINE = 1 << 4, LOOP = 1 << 5,
    CHANNEL = 1 << 6, MARKS = 1 << 7, ANGLE = 1 << 8, QUINTIC = 1 << 9, SURFACE = 1 << 10, REFINER = 1 << 11,
    EVERY_CHOICE = (1 << 12) - 1,
    /* These exclude some of those, and of each other. */
    GIVEN = 1 << 12, BUDGET = 1 << 13, SHARED = 1 << 14, TOPOLOGY = 1 << 15, ENDS = 1 << 16, OUTLINE = 1 << 17
};
/* Room for the widest sample. */
enum { WIDTH = 14 };
typedef struct { uint32_t method; unsigned choices; int samples; double tolerance; } fit_kind;

/* Once round a warped ring as t goes from 0 to 4, on rational quarter circles. With MARKS it has kinks where y = 0. */
static int32_t ring(void *kind, double t, double *point, double *tangent) {
    const unsigned choices = ((const fit_kind *)kind)->choices;
    const int quarter = (int)t % 4;
    const double s = t - (int)t, a = (1 - s * s) / (1 + s * s), b = 2 * s / (1 + s * s);
    const double x = (double[]){a, -b, -a, b}[quarter], y = (double[]){b, a, -b, -a}[quarter];
    const double kink = choices & MARKS ? (quarter < 2 ? 0.5 : -0.5) : 0;
    *point++ = 3 * x + x * y + kink * y, *point++ = 2 * y + x * x / 2;
    if (choices & SPACE) *point++ = x * y * y;
    if (choices & CHANNEL) *point++ = x / 2, *point++ = x * y;
    if (choices & SURFACE) {
        const double derivatives[2][3] = {{3 + y, x, y * y}, {x + kink, 2, 2 * x * y}};
        const size_t dimension = choices & SPACE ? 3 : 2;
        *point++ = x, *point++ = y;
        for (size_t by = 0; by < 2; ++by) memcpy(point + by * dimension, derivatives[by], dimension * sizeof *point);
    }
    if (!(choices & TANGENTS)) return 0;
    tangent[0] = -3 * y + x * x - y * y + kink * x, tangent[1] = 2 * x - x * y;
    if (choices & SPACE) tangent[2] = 2 * x * x * y - y * y * y;
    return 0;
}

/* Finds the ring's point nearest to the guess in x and y, by a scan and then ever smaller steps. */
static int32_t onto_ring(void *kind, double *point, double *tangent) {
    enum { SCAN = 16, HALVINGS = 24 };
    fit_kind flat = {0, ((const fit_kind *)kind)->choices & MARKS, 0, 0};
    double best = 0, least = INFINITY, step = 4.0 / SCAN, at[2];
    for (int trial = 0; trial < SCAN + 2 * HALVINGS; ++trial) {
        if (trial >= SCAN && trial % 2 == 0) step /= 2;
        const double t = fmod(trial < SCAN ? trial * step : 4 + best + (trial % 2 ? step : -step), 4);
        ring(&flat, t, at, NULL);
        const double square = (at[0] - point[0]) * (at[0] - point[0]) + (at[1] - point[1]) * (at[1] - point[1]);
        if (square < least) least = square, best = t;
    }
    ring(kind, best, point, tangent);
    return TRACEFIT_REFINER_MOVED;
}

/* The ring as a sample, which may end with its parameter. */
static void ring_sample(fit_kind *kind, double t, double *point, double *tangent) {
    for (int i = 0; i < WIDTH; ++i) point[i] = t;
    ring(kind, t, point, tangent);
}

static double ring_end(const fit_kind *kind) { return kind->choices & LOOP ? 4 : 3.5; }

static int32_t see_nothing(void *context, size_t done, size_t total) { return (void)context, done > total; }

static void see_doubles(const double *values, size_t count) { see(values, count * sizeof *values); }

static void see_arrays(const tracefit_curve *curve) {
    see_doubles(tracefit_curve_knots(curve), tracefit_curve_knot_count(curve));
    see_doubles(tracefit_curve_control_points(curve), tracefit_curve_control_point_count(curve) * tracefit_curve_dimension(curve));
}

/* Shows a curve with its channels and report, and frees it. */
static void see_curve(tracefit_curve *curve) {
    const tracefit_report *report = tracefit_curve_report(curve);
    tracefit_curve *channel;
    see_arrays(curve);
    for (size_t i = 0; i < tracefit_curve_channel_count(curve); ++i)
        if (STEP(tracefit_curve_channel(curve, i, &channel))) see_curve(channel);
    see_doubles((double[]){tracefit_report_max_distance(report), tracefit_report_max_angle(report), tracefit_report_deviation(report)}, 3);
    if (tracefit_report_parameters(report)) see_doubles(tracefit_report_parameters(report), tracefit_report_sample_count(report));
    tracefit_curve_free(curve);
}

static void see_list(tracefit_curve_list *list) {
    for (size_t i = 0; i < tracefit_curve_list_count(list); ++i)
        if (STEP(tracefit_curve_list_status(list, i))) see_arrays(tracefit_curve_list_curve(list, i));
    tracefit_curve_list_free(list);
}

/* NULL after a failure. */
static tracefit_fitter *fitter_for(fit_kind *kind) {
    const unsigned is = kind->choices;
    tracefit_fitter *fitter;
    if (STEP(tracefit_fitter_new(is & SPACE ? 3 : 2, kind->tolerance, &fitter)) &&
        (!(is & CHANNEL) || STEP(tracefit_fitter_add_channel(fitter, 2, kind->tolerance))) &&
        (!(is & SURFACE) || STEP(tracefit_fitter_add_surface_channel(fitter, kind->tolerance))) &&
        (!(is & REFINER) || STEP(tracefit_fitter_set_refiner(fitter, onto_ring, kind))) &&
        STEP(tracefit_fitter_set_degree(fitter, is & QUINTIC ? 5 : 3)) &&
        STEP(tracefit_fitter_set_method(fitter, kind->method)) &&
        STEP(tracefit_fitter_set_continuity(fitter, is & C2 ? 2 : 1)) &&
        STEP(tracefit_fitter_set_effort(fitter, is & COMPACT ? TRACEFIT_EFFORT_COMPACT : TRACEFIT_EFFORT_FAST)) &&
        STEP(tracefit_fitter_set_input(fitter, is & POLYLINE ? TRACEFIT_INPUT_POLYLINE : is & OUTLINE ? TRACEFIT_INPUT_OUTLINE : TRACEFIT_INPUT_SMOOTH)) &&
        STEP(tracefit_fitter_set_closed(fitter, is & LOOP ? 1 : 0)) &&
        STEP(tracefit_fitter_set_angle_tolerance(fitter, is & ANGLE ? 0.3 : 0)) &&
        STEP(tracefit_fitter_set_end_tangents(fitter, is & ENDS ? (double[]){1, 2, 0} : NULL, NULL)) &&
        STEP(tracefit_fitter_set_given_parameters(fitter, is & GIVEN ? 1 : 0)) &&
        STEP(tracefit_fitter_set_control_point_budget(fitter, is & BUDGET ? 8 : 0)) &&
        STEP(tracefit_fitter_set_shared_knots(fitter, is & SHARED ? 1 : 0)) &&
        STEP(tracefit_fitter_set_keep_topology(fitter, is & TOPOLOGY ? 1 : 0)) &&
        STEP(tracefit_fitter_set_keep_parameters(fitter, 1)) &&
        STEP(tracefit_fitter_set_progress(fitter, see_nothing, NULL)))
        return fitter;
    tracefit_fitter_free(fitter);
    return NULL;
}

/* NULL after a failure. */
static tracefit_curve *trace_ring(tracefit_fitter *fitter, fit_kind *kind) {
    const unsigned is = kind->choices;
    tracefit_curve *curve;
    for (int i = 0; i <= kind->samples; ++i) {
        double point[WIDTH], direction[3], *tangent = is & TANGENTS ? direction : NULL;
        const double t = ring_end(kind) * i / kind->samples;
        const int is_corner = is & MARKS && t == 2, is_pinned = is & MARKS && t == 1;
        ring_sample(kind, t, point, direction);
        if (is & POLYLINE && i % kind->samples) point[i % 2] += kind->tolerance * (i * i % 7 - 3) / 10;
        if (!STEP(is_corner ? tracefit_fitter_push_corner(fitter, point, NULL, tangent)
                  : is_pinned ? tracefit_fitter_push_pinned(fitter, point, tangent)
                              : tracefit_fitter_push(fitter, point, tangent)))
            return NULL;
    }
    if (!STEP(tracefit_fitter_take_finished(fitter, &curve))) return NULL;
    if (curve) see_curve(curve);
    return STEP(tracefit_fitter_finish(fitter, &curve)) ? curve : NULL;
}

static void visit_trace(tracefit_fitter *fitter, fit_kind *kind) {
    tracefit_curve *curve = trace_ring(fitter, kind);
    if (curve) see_curve(curve);
}

static void visit_function(tracefit_fitter *fitter, fit_kind *kind) {
    tracefit_curve *curve, *again;
    if (!STEP(tracefit_fitter_fit_function(fitter, 0, ring_end(kind), ring, kind, &curve))) return;
    if (STEP(tracefit_fitter_set_tolerance(fitter, 10 * kind->tolerance)) && STEP(tracefit_fitter_refit(fitter, curve, &again))) see_curve(again);
    STEP(tracefit_fitter_set_tolerance(fitter, kind->tolerance));
    see_curve(curve);
}

/* So fine that the function must serve as the refiner of its first samples. */
static void visit_refined_function(tracefit_fitter *fitter, fit_kind *kind) {
    tracefit_curve *curve;
    if (!STEP(tracefit_fitter_set_tolerance(fitter, 1e-5))) return;
    if (STEP(tracefit_fitter_fit_function(fitter, 0, ring_end(kind), ring, kind, &curve))) see_curve(curve);
}

static void visit_batch(tracefit_fitter *fitter, fit_kind *kind) {
    enum { SAMPLES = 30 };
    /* The second trace's rows are misaligned, and so are copied. */
    double rows[SAMPLES][WIDTH] = {{0}}, shifted[SAMPLES * WIDTH + 1], unused[3];
    const void *const misaligned = (char *)shifted + 1;
    const double *points[] = {rows[0], misaligned, rows[0]};
    const size_t counts[] = {SAMPLES, SAMPLES, SAMPLES / 2};
    tracefit_curve_list *list;
    for (int i = 0; i < SAMPLES; ++i) ring(kind, 3.5 * i / SAMPLES, rows[i], unused);
    memcpy((char *)shifted + 1, rows, sizeof rows);
    for (size_t threads = 0; threads < 3; ++threads)
        if (STEP(tracefit_fitter_fit_batch(fitter, points, sizeof *rows, NULL, 0, counts, 3, threads, &list))) see_list(list);
}

/* Two arcs of the ring, one shorter and just inside the other. */
static void visit_pair(tracefit_fitter *fitter, fit_kind *kind) {
    enum { SAMPLES = 12 };
    double rows[2][SAMPLES][WIDTH], unused[3];
    const double *points[] = {rows[0][0], rows[1][0]};
    const size_t counts[] = {SAMPLES, SAMPLES - 4};
    tracefit_curve_list *list;
    for (int i = 0; i < SAMPLES; ++i) ring_sample(kind, 2.4 * i / SAMPLES, rows[0][i], unused);
    memcpy(rows[1], rows[0][3], counts[1] * sizeof **rows);
    for (size_t i = 0; i < counts[1]; ++i) rows[1][i][0] *= 0.9995, rows[1][i][1] *= 0.9995;
    if (STEP(tracefit_fitter_fit_batch(fitter, points, sizeof **rows, NULL, 0, counts, 2, 0, &list))) see_list(list);
}

static void visit_measures(const tracefit_curve *curve, double t) {
    const size_t dimension = tracefit_curve_dimension(curve);
    const double point[] = {1, 0.5, 0};
    double values[12];
    int32_t side;
    if (STEP(tracefit_curve_evaluate(curve, t, 3, values))) see_doubles(values, 4 * dimension);
    if (STEP(tracefit_curve_curvature(curve, t, values))) see_doubles(values, 1);
    if (STEP(tracefit_curve_length(curve, values))) see_doubles(values, 1);
    if (STEP(tracefit_curve_length_between(curve, t, 2 * t, values))) see_doubles(values, 1);
    if (STEP(tracefit_curve_parameter_at_length(curve, 1, values))) see_doubles(values, 1);
    if (STEP(tracefit_curve_area(curve, values))) see_doubles(values, 1);
    if (STEP(tracefit_curve_bounding_box(curve, values, values + dimension))) see_doubles(values, 2 * dimension);
    if (STEP(tracefit_curve_nearest(curve, point, values, values + 1))) see_doubles(values, 2);
    if (dimension == 2 && STEP(tracefit_curve_side(curve, point, &side))) see(&side, sizeof side);
}

static void visit_edits(const tracefit_curve *curve, double t) {
    tracefit_curve *made, *rest;
    tracefit_curve_list *list;
    tracefit_periodic_curve *periodic;
    if (STEP(tracefit_curve_copy(curve, &made))) see_curve(made);
    if (STEP(tracefit_curve_reverse(curve, &made))) see_curve(made);
    if (STEP(tracefit_curve_to_bezier(curve, &made))) see_curve(made);
    if (STEP(tracefit_curve_insert_knot(curve, t, 1, &made))) see_curve(made);
    if (STEP(tracefit_curve_trim(curve, t, 2 * t, &made))) see_curve(made);
    if (STEP(tracefit_curve_split(curve, t, &made, &rest))) see_curve(made), see_curve(rest);
    if (STEP(tracefit_curve_split_at_corners(curve, &list))) see_list(list);
    if (STEP(tracefit_curve_points_by_parameter(curve, 5, &made))) see_curve(made);
    if (STEP(tracefit_curve_points_by_length(curve, 5, &made))) see_curve(made);
    if (STEP(tracefit_curve_points_by_chord(curve, 0.01, &made))) see_curve(made);
    if (tracefit_curve_seam(curve) >= 0 && STEP(tracefit_curve_to_periodic(curve, &periodic))) {
        see_doubles(tracefit_periodic_curve_knots(periodic), tracefit_periodic_curve_knot_count(periodic));
        tracefit_periodic_curve_free(periodic);
    }
    const size_t dimension = tracefit_curve_dimension(curve);
    const double *points = tracefit_curve_control_points(curve);
    if (!STEP(tracefit_curve_new(tracefit_curve_degree(curve), dimension, tracefit_curve_knots(curve), tracefit_curve_knot_count(curve),
                                 points, tracefit_curve_control_point_count(curve), &made, NULL, 0)))
        return;
    if (STEP(tracefit_curve_add_channel(made, dimension, points, NULL, 0))) STEP(tracefit_curve_set_seam(made, tracefit_curve_seam(curve), NULL, 0));
    see_curve(made);
}

/* With a turned copy, which crosses the curve, and with itself, which overlaps. */
static void visit_intersections(const tracefit_curve *curve) {
    tracefit_curve *turned;
    if (!STEP(tracefit_curve_transform(curve, 2, (double[]){0, -1, 1, 0}, (double[]){0.1, 0}, &turned))) return;
    for (int itself = 0; itself < 2; ++itself) {
        tracefit_intersections *found;
        double values[6];
        if (!STEP(tracefit_curve_intersect(curve, itself ? curve : turned, 0, &found))) continue;
        CHECK(tracefit_intersections_count(found) > 0);
        for (size_t i = 0; i < tracefit_intersections_count(found); ++i)
            if (STEP(tracefit_intersections_get(found, i, NULL, values, values + 2, values + 4))) see_doubles(values, 6);
        tracefit_intersections_free(found);
    }
    see_curve(turned);
}

static void visit_operations(tracefit_fitter *fitter, fit_kind *kind) {
    tracefit_curve *curve = trace_ring(fitter, kind);
    if (!curve) return;
    const double t = tracefit_curve_knots(curve)[tracefit_curve_knot_count(curve) - 1] * 0.37;
    visit_measures(curve, t);
    visit_edits(curve, t);
    if (!(kind->choices & SPACE)) visit_intersections(curve);
    tracefit_curve_free(curve);
}

static void visit_files(tracefit_fitter *fitter, fit_kind *kind) {
    /* Zeros of both signs, at the edge of the drawing. */
    const double knots[] = {0, 0, 1, 2, 2}, points[] = {0.0, -0.0, -0.0, 0.0, 1, 1};
    const uint32_t last = kind->choices & SPACE ? TRACEFIT_FORMAT_SVG : TRACEFIT_FORMAT_GCODE;
    for (int is_fitted = 0; is_fitted < 2; ++is_fitted) {
        tracefit_curve *curve = NULL;
        tracefit_writer *writer = NULL;
        const char *text;
        size_t length;
        if (is_fitted) curve = trace_ring(fitter, kind);
        else STEP(tracefit_curve_new(1, 2, knots, 5, points, 3, &curve, NULL, 0));
        if (curve && STEP(tracefit_writer_new(&writer)) && STEP(tracefit_writer_add_curve(writer, curve, "d\xc3\xa9j\xc3\xa0 <'vu'> \xff")) &&
            STEP(tracefit_writer_set_unit(writer, TRACEFIT_UNIT_INCH)) && STEP(tracefit_writer_set_safe_height(writer, 5)))
            for (uint32_t format = 0; format <= last; ++format)
                if (STEP(tracefit_writer_write(writer, format, &text, &length))) see(text, length);
        tracefit_writer_free(writer);
        tracefit_curve_free(curve);
    }
}

typedef struct { const char *name; void (*visit)(tracefit_fitter *, fit_kind *); uint32_t method; unsigned choices; } stop;

static const stop STOPS[] = {
    {"trace", visit_trace, 0, TANGENTS},
    {"trace", visit_trace, 0, SPACE | MARKS | ANGLE},
    {"trace", visit_trace, 0, SPACE | TANGENTS | C2 | LOOP},
    {"trace", visit_trace, 0, SPACE | TANGENTS | CHANNEL},
    {"trace", visit_trace, 0, TANGENTS | COMPACT | MARKS},
    {"trace", visit_trace, 0, POLYLINE | MARKS},
    {"trace", visit_trace, 0, POLYLINE | C2 | LOOP | CHANNEL},
    {"trace", visit_trace, 0, TANGENTS | QUINTIC | LOOP},
    {"trace", visit_trace, 0, SPACE | TANGENTS | REFINER},
    {"trace", visit_trace, 0, SPACE | SURFACE | REFINER | QUINTIC | MARKS},
    {"trace", visit_trace, 0, OUTLINE | ENDS},
    {"trace", visit_trace, 0, GIVEN | SPACE | TANGENTS | SURFACE | MARKS},
    {"trace", visit_trace, 0, GIVEN | C2 | LOOP | CHANNEL},
    {"trace", visit_trace, 0, BUDGET | TANGENTS},
    {"trace", visit_trace, TRACEFIT_METHOD_CHOU, SPACE | TANGENTS},
    {"trace", visit_trace, TRACEFIT_METHOD_CATMULL_ROM, 0},
    {"trace", visit_trace, TRACEFIT_METHOD_WEVER, 0},
    {"trace", visit_trace, TRACEFIT_METHOD_LYCHE_MORKEN, LOOP},
    {"trace", visit_trace, TRACEFIT_METHOD_SAUX_DANIEL, 0},
    {"trace", visit_trace, TRACEFIT_METHOD_ECK_HADENFELD, SPACE},
    {"trace", visit_trace, TRACEFIT_METHOD_DOUGLAS_PEUCKER, 0},
    {"trace", visit_trace, TRACEFIT_METHOD_ARGE_DAEHLEN, 0},
    {"function", visit_function, 0, SPACE | TANGENTS | CHANNEL},
    {"function", visit_function, 0, MARKS | LOOP},
    {"refined function", visit_refined_function, 0, TANGENTS},
    {"batch", visit_batch, 0, SPACE | CHANNEL},
    {"function", visit_function, 0, GIVEN | QUINTIC},
    {"pair", visit_pair, 0, SHARED | SPACE | MARKS},
    {"pair", visit_pair, 0, TOPOLOGY | POLYLINE},
    {"operations", visit_operations, 0, TANGENTS | LOOP | MARKS | CHANNEL},
    {"operations", visit_operations, 0, SPACE | TANGENTS | LOOP | QUINTIC},
    {"files", visit_files, 0, TANGENTS | LOOP},
    {"files", visit_files, 0, SPACE | TANGENTS | CHANNEL | MARKS},
};

#endif
