/* Each kind of bad input gets its own status and a message, and harms nothing. */
#include "check.h"

static const size_t ROW = 3 * sizeof(double);

static int names_sample(const tracefit_fitter *fitter, size_t index) {
    char prefix[40];
    sprintf(prefix, "sample %zu:", index);
    return tracefit_fitter_error_sample(fitter) == index && strstr(tracefit_fitter_error(fitter), prefix);
}

static void every_status_has_its_own_message(void) {
    for (tracefit_status a = -1; a <= TRACEFIT_ERROR_POISONED; ++a)
        for (tracefit_status b = -1; b < a; ++b) CHECK(strcmp(tracefit_status_message(a), tracefit_status_message(b)));
    CHECK(!strcmp(tracefit_status_message(INT32_MAX), "unknown status"));
    unsigned major, minor, patch;
    CHECK(sscanf(tracefit_version(), "%u.%u.%u", &major, &minor, &patch) == 3);
}

static void a_fitter_needs_a_dimension_and_a_tolerance(void) {
    const size_t dimensions[] = {0, 1, 4, SIZE_MAX};
    const double tolerances[] = {0, -0.0, -1, NAN, INFINITY};
    tracefit_fitter *good = new_fitter(2, 1), *fitter = good;
    for (size_t i = 0; i < COUNT(dimensions); ++i) STATUS(tracefit_fitter_new(dimensions[i], 1, &fitter), TRACEFIT_ERROR_DIMENSION);
    CHECK(fitter == NULL);
    for (size_t i = 0; i < COUNT(tolerances); ++i) {
        STATUS(tracefit_fitter_new(3, tolerances[i], &fitter), TRACEFIT_ERROR_TOLERANCE);
        STATUS(tracefit_fitter_set_tolerance(good, tolerances[i]), TRACEFIT_ERROR_TOLERANCE);
        STATUS(tracefit_fitter_add_channel(good, 2, tolerances[i]), TRACEFIT_ERROR_TOLERANCE);
    }
    tracefit_fitter_free(good);
}

static void null_is_refused(void) {
    tracefit_fitter *fitter = new_fitter(3, 1e-4);
    tracefit_curve *curve;
    double value;
    CHECK(!strcmp(tracefit_fitter_error(fitter), "") && tracefit_fitter_error_sample(fitter) == SIZE_MAX);
    OK(tracefit_fitter_push_many(fitter, NULL, 0, NULL, 0, 0));
    OK(push_helix(fitter, 0, 10));
    const tracefit_status statuses[] = {
        tracefit_fitter_new(3, 1, NULL),
        tracefit_fitter_set_effort(NULL, 0),
        tracefit_fitter_push(NULL, helix()->point, NULL),
        tracefit_fitter_push(fitter, NULL, NULL),
        tracefit_fitter_push_pinned(fitter, NULL, NULL),
        tracefit_fitter_push_corner(fitter, NULL, NULL, NULL),
        tracefit_fitter_push_many(fitter, NULL, ROW, NULL, 0, 1),
        tracefit_fitter_take_finished(fitter, NULL),
        tracefit_fitter_finish(fitter, NULL),
        tracefit_fitter_finish(NULL, &curve),
        tracefit_fitter_fit_function(fitter, 0, 1, NULL, NULL, &curve),
        tracefit_fitter_refit(fitter, NULL, &curve),
        tracefit_curve_channel(NULL, 0, &curve),
        tracefit_curve_evaluate(NULL, 0, 0, &value),
        tracefit_curve_set_seam(NULL, 0, NULL, 0),
        tracefit_curve_list_status(NULL, 0),
        tracefit_report_sparse_gap(NULL, 0, NULL, NULL, NULL),
        tracefit_intersections_get(NULL, 0, NULL, NULL, NULL, NULL),
        tracefit_writer_set_unit(NULL, 0),
    };
    for (size_t i = 0; i < COUNT(statuses); ++i) STATUS(statuses[i], TRACEFIT_ERROR_NULL_POINTER);
    STATUS(tracefit_fitter_push(fitter, NULL, NULL), TRACEFIT_ERROR_NULL_POINTER);
    CHECK(names_sample(fitter, 10) && tracefit_fitter_sample_count(fitter) == 10);

    CHECK(!tracefit_curve_knots(NULL) && !tracefit_curve_knot_count(NULL) && !tracefit_curve_continuity(NULL));
    CHECK(!tracefit_curve_report(NULL) && !tracefit_report_sample_count(NULL) && !tracefit_curve_list_curve(NULL, 0));
    CHECK(tracefit_fitter_error(NULL) && tracefit_writer_error(NULL) && tracefit_curve_list_error(NULL, 0));
    tracefit_fitter_free(NULL);
    tracefit_curve_free(NULL);
    tracefit_curve_list_free(NULL);
    tracefit_periodic_curve_free(NULL);
    tracefit_intersections_free(NULL);
    tracefit_writer_free(NULL);
    tracefit_fitter_free(fitter);
}

static void a_refused_option_changes_nothing(void) {
    const struct { tracefit_status (*set)(tracefit_fitter *, uint32_t); uint32_t first_unknown; } choices[] = {
        {tracefit_fitter_set_method, 9},          {tracefit_fitter_set_effort, 2},    {tracefit_fitter_set_continuity, 0},
        {tracefit_fitter_set_continuity, 3},      {tracefit_fitter_set_input, 3},     {tracefit_fitter_set_closed, 2},
        {tracefit_fitter_set_keep_parameters, 2}, {tracefit_fitter_set_weighting, 3}, {tracefit_fitter_set_parametrisation, 6},
        {tracefit_fitter_set_knot_placement, 2},  {tracefit_fitter_set_criterion, 2}, {tracefit_fitter_set_parameter_correction, 2},
    };
    tracefit_fitter *fitter = new_fitter(3, 1e-4);
    tracefit_curve *expected = fit_helix(fitter);
    for (size_t i = 0; i < COUNT(choices); ++i) {
        STATUS(choices[i].set(fitter, choices[i].first_unknown), TRACEFIT_ERROR_OPTION_VALUE);
        STATUS(choices[i].set(fitter, UINT32_MAX), TRACEFIT_ERROR_OPTION_VALUE);
        CHECK(strstr(tracefit_fitter_error(fitter), "4294967295"));
    }
    STATUS(tracefit_fitter_set_corner_angle(fitter, 20), TRACEFIT_ERROR_OPTION_VALUE);
    STATUS(tracefit_fitter_set_angle_tolerance(fitter, NAN), TRACEFIT_ERROR_OPTION_VALUE);
    STATUS(tracefit_fitter_set_linear_tolerance(fitter, -1), TRACEFIT_ERROR_OPTION_VALUE);
    STATUS(tracefit_fitter_set_max_samples(fitter, 1), TRACEFIT_ERROR_OPTION_VALUE);
    STATUS(tracefit_fitter_set_max_control_points(fitter, 3), TRACEFIT_ERROR_OPTION_VALUE);
    STATUS(tracefit_fitter_add_channel(fitter, 0, 1), TRACEFIT_ERROR_DIMENSION);
    STATUS(tracefit_fitter_add_channel(fitter, SIZE_MAX, 1), TRACEFIT_ERROR_DIMENSION);
    STATUS(tracefit_fitter_set_channel_period(fitter, 0, 0, 1), TRACEFIT_ERROR_OUT_OF_RANGE);

    OK(push_helix(fitter, 0, HELIX_SAMPLES));
    STATUS(tracefit_fitter_set_tolerance(fitter, 1), TRACEFIT_ERROR_TRACE_IN_PROGRESS);
    CHECK(matches(finish(fitter), expected));
    tracefit_curve_free(expected);
    tracefit_fitter_free(fitter);
}

static void a_refused_push_changes_nothing(void) {
    const double not_finite[] = {NAN, INFINITY, -INFINITY}, far_away[3] = {1e18, 0, 0};
    const sample *next = helix() + 100;
    tracefit_fitter *fitter = new_fitter(3, 1e-6);
    tracefit_curve *expected = fit_helix(fitter);
    OK(push_helix(fitter, 0, 100));

    for (size_t i = 0; i < COUNT(not_finite); ++i) {
        sample rows[200];
        memcpy(rows, next, sizeof rows);
        rows[150].point[i] = not_finite[i];
        STATUS(tracefit_fitter_push(fitter, rows[150].point, NULL), TRACEFIT_ERROR_NOT_FINITE);
        STATUS(tracefit_fitter_push(fitter, next->point, rows[150].point), TRACEFIT_ERROR_NOT_FINITE);
        STATUS(tracefit_fitter_push_corner(fitter, next->point, NULL, rows[150].point), TRACEFIT_ERROR_NOT_FINITE);
        CHECK(names_sample(fitter, 100));
        STATUS(tracefit_fitter_push_many(fitter, rows->point, sizeof *rows, NULL, 0, 200), TRACEFIT_ERROR_NOT_FINITE);
        CHECK(names_sample(fitter, 250));
    }
    STATUS(tracefit_fitter_push_many(fitter, next->point, 0, NULL, 0, 2), TRACEFIT_ERROR_STRIDE);
    STATUS(tracefit_fitter_push_many(fitter, next->point, ROW, next->tangent, ROW - 1, 2), TRACEFIT_ERROR_STRIDE);
    STATUS(tracefit_fitter_push_many(fitter, next->point, ROW, NULL, 0, SIZE_MAX), TRACEFIT_ERROR_COUNT_OVERFLOW);
    STATUS(tracefit_fitter_push_many(fitter, next->point, ROW, NULL, 0, SIZE_MAX / ROW), TRACEFIT_ERROR_COUNT_OVERFLOW);
    STATUS(tracefit_fitter_push_many(fitter, next->point, (size_t)-ROW, NULL, 0, 2), TRACEFIT_ERROR_COUNT_OVERFLOW);
    CHECK(names_sample(fitter, 100));
    STATUS(tracefit_fitter_push(fitter, far_away, NULL), TRACEFIT_ERROR_BELOW_ROUNDING);
    CHECK(names_sample(fitter, 100));

    OK(push_helix(fitter, 100, HELIX_SAMPLES - 100));
    CHECK(matches(finish(fitter), expected));
    tracefit_curve_free(expected);
    tracefit_fitter_free(fitter);
}

static void a_trace_needs_two_distinct_points(void) {
    tracefit_fitter *fitter = new_fitter(3, 1e-4);
    for (int repeats = 0; repeats < 4; ++repeats) {
        tracefit_curve *curve;
        for (int i = 0; i < repeats; ++i) OK(push_helix(fitter, 0, 1));
        STATUS(tracefit_fitter_finish(fitter, &curve), TRACEFIT_ERROR_TOO_FEW_POINTS);
        CHECK(curve == NULL && tracefit_fitter_sample_count(fitter) == 0);
    }
    tracefit_fitter_free(fitter);
}

/* The first failure in fitting the helix, which a push or the finish may meet. */
static tracefit_status first_failure(tracefit_fitter *fitter) {
    tracefit_curve *curve = NULL;
    tracefit_status status = push_helix(fitter, 0, HELIX_SAMPLES);
    if (status == TRACEFIT_OK) status = tracefit_fitter_finish(fitter, &curve);
    tracefit_curve_free(curve);
    tracefit_fitter_free(fitter);
    return status;
}

static void limits_and_methods_refuse(void) {
    tracefit_fitter *fitter = new_fitter(3, 1e-6);
    OK(tracefit_fitter_set_max_control_points(fitter, 6));
    STATUS(first_failure(fitter), TRACEFIT_ERROR_CONTROL_POINT_LIMIT);

    fitter = new_fitter(3, 1e-2);
    OK(tracefit_fitter_set_max_samples(fitter, 10));
    STATUS(first_failure(fitter), TRACEFIT_ERROR_SAMPLE_LIMIT);

    fitter = new_fitter(3, 1e-2);
    OK(tracefit_fitter_set_method(fitter, TRACEFIT_METHOD_CHOU));
    OK(tracefit_fitter_set_continuity(fitter, 2));
    STATUS(first_failure(fitter), TRACEFIT_ERROR_UNSUPPORTED);
}

int main(void) {
    RUN(every_status_has_its_own_message);
    RUN(a_fitter_needs_a_dimension_and_a_tolerance);
    RUN(null_is_refused);
    RUN(a_refused_option_changes_nothing);
    RUN(a_refused_push_changes_nothing);
    RUN(a_trace_needs_two_distinct_points);
    RUN(limits_and_methods_refuse);
}
