/* What the C tests share: assertions, and a helix whose distance from any point is known. */
#ifndef CHECK_H
#define CHECK_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tracefit.h>

#define PI 3.14159265358979323846
#define COUNT(array) (sizeof(array) / sizeof *(array))

#define CHECK(condition) check((condition) != 0, #condition, __FILE__, __LINE__)
#define NEAR(value, expected, slack) CHECK(fabs((value) - (expected)) <= (slack))
#define STATUS(call, expected) check_status((call), (expected), #call, __FILE__, __LINE__)
#define OK(call) STATUS(call, TRACEFIT_OK)
#define RUN(test) (test(), printf("ok %s\n", #test))

static inline void check(int holds, const char *what, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
    exit(1);
}

static inline void check_status(tracefit_status got, tracefit_status expected, const char *call, const char *file, int line) {
    if (got != expected) fprintf(stderr, "got \"%s\", not \"%s\"\n", tracefit_status_message(got), tracefit_status_message(expected));
    check(got == expected, call, file, line);
}

/* One turn of (cos t, sin t, t), interleaved as a tracer might keep it, with t as a channel. */
enum { HELIX_SAMPLES = 400 };
typedef struct { double point[3], angle, tangent[3]; } sample;

static inline const sample *helix(void) {
    static sample samples[HELIX_SAMPLES];
    static int made;
    for (; made < HELIX_SAMPLES; ++made) {
        const double t = 2 * PI * made / (HELIX_SAMPLES - 1);
        const sample next = {{cos(t), sin(t), t}, t, {-sin(t), cos(t), 1}};
        samples[made] = next;
    }
    return samples;
}

static inline tracefit_fitter *new_fitter(size_t dimension, double tolerance) {
    tracefit_fitter *fitter;
    OK(tracefit_fitter_new(dimension, tolerance, &fitter));
    return fitter;
}

static inline tracefit_status push_helix(tracefit_fitter *fitter, size_t first, size_t count) {
    return tracefit_fitter_push_many(fitter, helix()[first].point, sizeof(sample), helix()[first].tangent, sizeof(sample), count);
}

static inline tracefit_curve *finish(tracefit_fitter *fitter) {
    tracefit_curve *curve;
    const tracefit_status status = tracefit_fitter_finish(fitter, &curve);
    check(status == TRACEFIT_OK, tracefit_fitter_error(fitter), __FILE__, __LINE__);
    return curve;
}

static inline tracefit_curve *fit_helix(tracefit_fitter *fitter) {
    OK(push_helix(fitter, 0, HELIX_SAMPLES));
    return finish(fitter);
}

/* The curve's largest distance from the helix, at a thousand points. */
static inline double distance_from_helix(const tracefit_curve *curve) {
    double start, end, p[3], worst = 0;
    OK(tracefit_curve_domain(curve, &start, &end));
    for (int i = 0; i <= 1000; ++i) {
        OK(tracefit_curve_evaluate(curve, start + (end - start) * i / 1000, 0, p));
        double t = p[2];
        for (int step = 0; step < 3; ++step) t += (p[1] * cos(t) - p[0] * sin(t) + p[2] - t) / 2;
        worst = fmax(worst, hypot(hypot(p[0] - cos(t), p[1] - sin(t)), p[2] - t));
    }
    return worst;
}

static inline int same_bits(const tracefit_curve *a, const tracefit_curve *b) {
    const size_t knots = tracefit_curve_knot_count(a), values = tracefit_curve_control_point_count(a) * tracefit_curve_dimension(a);
    return knots > 0 && knots == tracefit_curve_knot_count(b) &&
           memcmp(tracefit_curve_knots(a), tracefit_curve_knots(b), knots * sizeof(double)) == 0 &&
           memcmp(tracefit_curve_control_points(a), tracefit_curve_control_points(b), values * sizeof(double)) == 0;
}

/* Compares, then frees `curve`. */
static inline int matches(tracefit_curve *curve, const tracefit_curve *expected) {
    const int same = same_bits(curve, expected);
    tracefit_curve_free(curve);
    return same;
}

#endif
