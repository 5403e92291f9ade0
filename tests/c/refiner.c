/* The refiner, the channels' options and the reported deviations, against closed forms. */
#include "check.h"

#include <fenv.h>

enum { PROBES = 2000 };

/* The curve's point at one of PROBES + 1 even steps, then the values of its channel if it has one. */
static void probe(const tracefit_curve *curve, int step, double *values) {
    double start, end;
    tracefit_curve *channel;
    OK(tracefit_curve_domain(curve, &start, &end));
    const double t = fmin(start + (end - start) * step / PROBES, end);
    OK(tracefit_curve_evaluate(curve, t, 0, values));
    if (!tracefit_curve_channel_count(curve)) return;
    OK(tracefit_curve_channel(curve, 0, &channel));
    OK(tracefit_curve_evaluate(channel, t, 0, values + tracefit_curve_dimension(curve)));
    tracefit_curve_free(channel);
}

static double largest(double error(const double *values), const tracefit_curve *curve) {
    double values[5], most = 0;
    for (int step = 0; step <= PROBES; ++step) {
        probe(curve, step, values);
        most = fmax(most, error(values));
    }
    return most;
}

static void release(tracefit_fitter *fitter, tracefit_curve *curve) {
    tracefit_curve_free(curve);
    tracefit_fitter_free(fitter);
}

static double off_circle(const double *p) { return fabs(hypot(p[0], p[1]) - 1); }

/* What the circle's refiner is to answer, and how often it has. */
typedef struct { int32_t answer; size_t calls; } script;

static int32_t onto_circle(void *context, double *point, double *tangent) {
    script *const state = context;
    const double radius = hypot(point[0], point[1]);
    point[0] /= radius, point[1] /= radius;
    tangent[0] = -point[1], tangent[1] = point[0];
    if (state->answer != TRACEFIT_REFINER_MOVED) point[0] = 7; /* Not to be believed. */
    return ++state->calls, state->answer;
}

/* Two radians of the unit circle, without tangents. */
static tracefit_status fit_arc(tracefit_fitter *fitter, int gaps, tracefit_curve **curve) {
    /* A failed push fails the finish too. */
    for (int i = 0; i <= gaps; ++i) tracefit_fitter_push(fitter, (double[]){cos(2.0 * i / gaps), sin(2.0 * i / gaps)}, NULL);
    return tracefit_fitter_finish(fitter, curve);
}

static void two_samples_give_the_arc(void) {
    size_t counts[2];
    for (uint32_t degree = 3; degree <= 5; degree += 2) {
        script state = {TRACEFIT_REFINER_MOVED, 0};
        tracefit_fitter *fitter = new_fitter(2, 1e-8);
        tracefit_curve *curve;
        double length;
        STATUS(tracefit_fitter_set_degree(fitter, 4), TRACEFIT_ERROR_OPTION_VALUE);
        OK(tracefit_fitter_set_degree(fitter, degree));
        OK(tracefit_fitter_set_strict(fitter, 1));
        OK(tracefit_fitter_set_refiner(fitter, onto_circle, &state));
        OK(fit_arc(fitter, 1, &curve));
        const tracefit_report *report = tracefit_curve_report(curve);
        CHECK(largest(off_circle, curve) <= tracefit_report_deviation(report) && tracefit_report_deviation(report) <= 1e-8);
        CHECK(tracefit_curve_degree(curve) == degree && state.calls > 0 && tracefit_report_refiner_calls(report) == state.calls);
        OK(tracefit_curve_length(curve, &length));
        NEAR(length, 2, 1e-7);
        counts[degree == 5] = tracefit_curve_control_point_count(curve);
        release(fitter, curve);
    }
    CHECK(counts[1] < counts[0]);
}

static void a_refiner_that_declines_shows_in_the_report(void) {
    script state = {TRACEFIT_REFINER_DECLINED, 0};
    tracefit_fitter *fitter = new_fitter(2, 1e-10);
    tracefit_curve *curve, *none;
    OK(tracefit_fitter_set_refiner(fitter, onto_circle, &state));
    OK(fit_arc(fitter, 6, &curve));
    const double error = largest(off_circle, curve);
    CHECK(state.calls > 0 && 1e-10 < error && error < 1e-2 && error <= tracefit_report_deviation(tracefit_curve_report(curve)));
    OK(tracefit_fitter_set_strict(fitter, 1));
    STATUS(fit_arc(fitter, 6, &none), TRACEFIT_ERROR_CANNOT_FIT);
    release(fitter, curve);
}

static void a_refiner_that_fails_ends_the_trace(void) {
    const int32_t answers[] = {TRACEFIT_REFINER_FAILED, 2, INT32_MIN};
    tracefit_fitter *fitter = new_fitter(2, 1e-6);
    tracefit_curve *curve;
    script state;
    OK(tracefit_fitter_set_refiner(fitter, onto_circle, &state));
    for (size_t i = 0; i < COUNT(answers); ++i) {
        state = (script){answers[i], 0};
        STATUS(fit_arc(fitter, 4, &curve), TRACEFIT_ERROR_CALLBACK);
        CHECK(!curve && state.calls == 1 && strstr(tracefit_fitter_error(fitter), "refiner"));
    }
    OK(tracefit_fitter_set_refiner(fitter, NULL, NULL));
    OK(fit_arc(fitter, 200, &curve));
    CHECK(state.calls == 1 && largest(off_circle, curve) <= 1e-6);
    release(fitter, curve);
}

/* By rounding, since fegetround may read only the x87's mode. */
static int rounds_up(void) {
    volatile double quarter = 0.25;
    return lrint(quarter) == 1;
}

static int32_t onto_circle_rounding_up(void *context, double *point, double *tangent) {
    CHECK(rounds_up());
    return onto_circle(context, point, tangent);
}

static void the_refiner_runs_in_the_hosts_floating_point_state(void) {
    script state = {TRACEFIT_REFINER_MOVED, 0};
    tracefit_fitter *fitter = new_fitter(2, 1e-8);
    tracefit_curve *curve;
    OK(tracefit_fitter_set_refiner(fitter, onto_circle_rounding_up, &state));
    CHECK(!rounds_up() && fesetround(FE_UPWARD) == 0);
    OK(fit_arc(fitter, 2, &curve));
    CHECK(rounds_up() && fesetround(FE_TONEAREST) == 0);
    CHECK(state.calls > 0 && largest(off_circle, curve) <= 1e-8);
    release(fitter, curve);
}

static void a_step_back_and_a_stray_are_counted(void) {
    script state = {TRACEFIT_REFINER_MOVED, 0};
    tracefit_fitter *fitter = new_fitter(2, 1e-7);
    double length;
    OK(tracefit_fitter_set_refiner(fitter, onto_circle, &state));
    for (int i = 0; i <= 40; ++i) {
        const double t = 0.05 * (i == 11 ? 9.7 : i), radius = i == 30 ? 1.001 : 1;
        OK(tracefit_fitter_push(fitter, (double[]){radius * cos(t), radius * sin(t)}, (double[]){-sin(t), cos(t)}));
    }
    tracefit_curve *curve = finish(fitter);
    const tracefit_report *report = tracefit_curve_report(curve);
    CHECK(tracefit_report_reordered_samples(report) == 1 && tracefit_report_stray_samples(report) == 1);
    CHECK(largest(off_circle, curve) <= 1e-7);
    OK(tracefit_curve_length(curve, &length));
    NEAR(length, 2, 1e-6);
    release(fitter, curve);
}

/* The plane z = x / 2 cuts the badly scaled cylinder (cos u, sin u, 1e6 v). */
static void cut(double u, double *row) {
    const double values[] = {cos(u), sin(u), cos(u) / 2, fmod(u, 2 * PI), cos(u) / 2e6, -sin(u), cos(u), 0, 0, 0, 1e6};
    memcpy(row, values, sizeof values);
}

static int32_t onto_cut(void *context, double *point, double *tangent) {
    (void)context, (void)tangent;
    return cut(point[3], point), TRACEFIT_REFINER_MOVED;
}

static double off_image(const double *p) { return hypot(hypot(p[0] - cos(p[3]), p[1] - sin(p[3])), p[2] - 1e6 * p[4]); }
static double off_plane(const double *p) { return fabs(p[2] - p[0] / 2) / hypot(1, 0.5); }

static void a_surface_channel_holds_in_space(void) {
    tracefit_fitter *fitter = new_fitter(3, 1e-7);
    double row[11];
    OK(tracefit_fitter_add_surface_channel(fitter, 1e-7));
    STATUS(tracefit_fitter_set_axis_tolerance(fitter, 0, 1, 1e-9), TRACEFIT_ERROR_UNSUPPORTED);
    OK(tracefit_fitter_set_channel_period(fitter, 0, 0, 2 * PI));
    OK(tracefit_fitter_set_refiner(fitter, onto_cut, NULL));
    for (int u = 4; u <= 8; ++u) cut(u, row), OK(tracefit_fitter_push(fitter, row, NULL));
    tracefit_curve *curve = finish(fitter);
    const double reported = tracefit_report_channel_deviation(tracefit_curve_report(curve), 0);
    CHECK(largest(off_image, curve) <= reported && reported <= 1e-7 && largest(off_plane, curve) <= 1e-7);
    probe(curve, PROBES, row);
    NEAR(row[3], 8, 1e-7);
    release(fitter, curve);
}

/* In units of each axis's tolerance. */
static double off_waves(const double *p) { return hypot(p[2] - 1e4 * sin(5 * p[0]), (p[3] - cos(p[0])) / 1e-6); }

static void each_axis_holds_its_own_tolerance(void) {
    tracefit_fitter *fitter = new_fitter(2, 1e-10);
    OK(tracefit_fitter_add_channel(fitter, 2, 1));
    OK(tracefit_fitter_set_axis_tolerance(fitter, 0, 1, 1e-6));
    STATUS(tracefit_fitter_set_axis_tolerance(fitter, 0, 2, 1), TRACEFIT_ERROR_OUT_OF_RANGE);
    for (double x = 0; x < 2; x += 0.005) OK(tracefit_fitter_push(fitter, (double[]){x, 0, 1e4 * sin(5 * x), cos(x)}, NULL));
    tracefit_curve *curve = finish(fitter);
    CHECK(largest(off_waves, curve) <= 1 && tracefit_curve_control_point_count(curve) < 100);
    release(fitter, curve);
}

static double off_right_half(const double *p) { return p[0] > 0 ? off_circle(p) : 0; }

static void a_sample_may_loosen_the_tolerance(void) {
    tracefit_fitter *fitter = new_fitter(2, 1e-8);
    OK(tracefit_fitter_set_sample_tolerances(fitter, 1));
    for (double t = 0; t < 3; t += 0.005) OK(tracefit_fitter_push(fitter, (double[]){cos(t), sin(t), cos(t) > 0 ? 0 : 1e-3}, NULL));
    tracefit_curve *curve = finish(fitter);
    const double error = largest(off_circle, curve);
    CHECK(largest(off_right_half, curve) <= 1e-8 && 1e-6 < error && error <= 1e-3);
    release(fitter, curve);
}

static double off_parabola(const double *p) { return fabs(p[2] - p[0] * p[0]); }

static void channel_tangents_shape_the_channel_between_samples(void) {
    tracefit_fitter *fitter = new_fitter(2, 1e-9);
    OK(tracefit_fitter_add_channel(fitter, 1, 1e-6));
    OK(tracefit_fitter_set_channel_tangents(fitter, 1));
    for (double x = 0; x <= 1; ++x) OK(tracefit_fitter_push(fitter, (double[]){x, 0, x * x}, (double[]){2, 0, 4 * x}));
    tracefit_curve *curve = finish(fitter);
    CHECK(largest(off_parabola, curve) <= 1e-6);
    release(fitter, curve);
}

static double off_exponential(const double *p) { return fabs(p[2] - exp(p[0])); }

static void a_channels_sparse_samples_are_reported(void) {
    tracefit_fitter *fitter = new_fitter(2, 1e-9);
    size_t first, last;
    double estimate;
    OK(tracefit_fitter_add_channel(fitter, 1, 1e-9));
    for (double x = 0; x <= 3; x += 0.25) OK(tracefit_fitter_push(fitter, (double[]){x, 0, exp(x)}, NULL));
    tracefit_curve *curve = finish(fitter);
    const tracefit_report *report = tracefit_curve_report(curve);
    const double error = largest(off_exponential, curve), reported = tracefit_report_channel_deviation(report, 0);
    const size_t gaps = tracefit_report_channel_sparse_gap_count(report, 0);
    CHECK(1e-9 < error && error <= reported && reported < 0.1 && gaps > 0 && tracefit_report_sparse_gap_count(report) == 0);
    OK(tracefit_report_channel_sparse_gap(report, 0, 0, &first, &last, &estimate));
    CHECK(first < last && last <= 12 && 1e-9 < estimate && estimate <= reported);
    STATUS(tracefit_report_channel_sparse_gap(report, 0, gaps, NULL, NULL, NULL), TRACEFIT_ERROR_OUT_OF_RANGE);
    CHECK(tracefit_report_channel_sparse_gap_count(report, 1) == 0 && tracefit_report_channel_deviation(report, 1) == INFINITY);
    CHECK(tracefit_report_deviation(NULL) == INFINITY);
    release(fitter, curve);
}

int main(void) {
    RUN(two_samples_give_the_arc);
    RUN(a_refiner_that_declines_shows_in_the_report);
    RUN(a_refiner_that_fails_ends_the_trace);
    RUN(the_refiner_runs_in_the_hosts_floating_point_state);
    RUN(a_step_back_and_a_stray_are_counted);
    RUN(a_surface_channel_holds_in_space);
    RUN(each_axis_holds_its_own_tolerance);
    RUN(a_sample_may_loosen_the_tolerance);
    RUN(channel_tangents_shape_the_channel_between_samples);
    RUN(a_channels_sparse_samples_are_reported);
}
