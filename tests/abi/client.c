/* A program as it was written for the first release. It and the header beside it never change. */
#include "tracefit.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define REQUIRE(condition) if (!(condition)) return printf("line %d: %s\n", __LINE__, #condition), 1

static int32_t count_calls(void *context, size_t done, size_t total) {
    ++*(int *)context;
    return done > total;
}

static int32_t circle(void *context, double t, double *point, double *tangent) {
    point[0] = *(double *)context * cos(t), point[1] = *(double *)context * sin(t);
    tangent[0] = -sin(t), tangent[1] = cos(t);
    return 0;
}

int main(void) {
    static double rows[500][7];
    const double bad[4] = {0, NAN, 0, 0};
    double radius = 2, value;
    int calls = 0;
    tracefit_fitter *fitter;
    tracefit_curve *curve, *channel;
    tracefit_writer *writer;
    const char *text;

    for (int i = 0; i < 500; ++i) {
        const double t = i / 100.0, row[7] = {cos(t), sin(t), t, 2 * t, -sin(t), cos(t), 1};
        memcpy(rows[i], row, sizeof row);
    }
    REQUIRE(tracefit_fitter_new(3, -1, &fitter) == TRACEFIT_ERROR_TOLERANCE);
    REQUIRE(tracefit_fitter_new(3, 1e-6, &fitter) == TRACEFIT_OK);
    REQUIRE(tracefit_fitter_set_method(fitter, TRACEFIT_METHOD_DEFAULT) == TRACEFIT_OK);
    REQUIRE(tracefit_fitter_set_effort(fitter, TRACEFIT_EFFORT_COMPACT) == TRACEFIT_OK);
    REQUIRE(tracefit_fitter_set_input(fitter, TRACEFIT_INPUT_SMOOTH) == TRACEFIT_OK);
    REQUIRE(tracefit_fitter_set_continuity(fitter, 2) == TRACEFIT_OK);
    REQUIRE(tracefit_fitter_add_channel(fitter, 1, 1e-5) == TRACEFIT_OK);
    REQUIRE(tracefit_fitter_set_progress(fitter, count_calls, &calls) == TRACEFIT_OK);
    REQUIRE(tracefit_fitter_push(fitter, rows[0], rows[0] + 4) == TRACEFIT_OK);
    REQUIRE(tracefit_fitter_push(fitter, bad, NULL) == TRACEFIT_ERROR_NOT_FINITE && tracefit_fitter_error_sample(fitter) == 1);
    REQUIRE(tracefit_fitter_push_many(fitter, rows[1], sizeof rows[0], rows[1] + 4, sizeof rows[0], 499) == TRACEFIT_OK);
    REQUIRE(tracefit_fitter_finish(fitter, &curve) == TRACEFIT_OK && calls > 0);
    tracefit_fitter_free(fitter);

    const size_t count = tracefit_curve_control_point_count(curve);
    REQUIRE(tracefit_curve_knot_count(curve) == count + 4 && tracefit_curve_continuity(curve) >= 2);
    REQUIRE(!memcmp(tracefit_curve_control_points(curve) + 3 * (count - 1), rows[499], 3 * sizeof(double)));
    REQUIRE(tracefit_report_sample_count(tracefit_curve_report(curve)) == 500);
    for (int i = 0; i < 500; ++i) REQUIRE(tracefit_curve_nearest(curve, rows[i], NULL, &value) == TRACEFIT_OK && value <= 1e-6);
    REQUIRE(tracefit_curve_channel(curve, 0, &channel) == TRACEFIT_OK);
    REQUIRE(tracefit_curve_evaluate(channel, tracefit_curve_knots(curve)[count], 0, &value) == TRACEFIT_OK);
    REQUIRE(fabs(value - rows[499][3]) <= 1e-5);
    tracefit_curve_free(channel);
    tracefit_curve_free(curve);

    REQUIRE(tracefit_fitter_new(2, 1e-6, &fitter) == TRACEFIT_OK && tracefit_fitter_set_closed(fitter, 1) == TRACEFIT_OK);
    REQUIRE(tracefit_fitter_fit_function(fitter, 0, 2 * acos(-1), circle, &radius, &curve) == TRACEFIT_OK);
    REQUIRE(tracefit_curve_area(curve, &value) == TRACEFIT_OK && fabs(value - 4 * acos(-1)) < 2e-5);
    REQUIRE(tracefit_writer_new(&writer) == TRACEFIT_OK && tracefit_writer_add_curve(writer, curve, "hole") == TRACEFIT_OK);
    REQUIRE(tracefit_writer_write(writer, TRACEFIT_FORMAT_STEP, &text, NULL) == TRACEFIT_OK && !strncmp(text, "ISO-10303-21;", 13));
    tracefit_writer_free(writer);
    tracefit_curve_free(curve);
    tracefit_fitter_free(fitter);
    printf("the frozen client passes on tracefit %s\n", tracefit_version());
    return 0;
}
