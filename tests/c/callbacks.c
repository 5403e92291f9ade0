/* Callbacks, whole fits and threads. */
#include "check.h"

#include <pthread.h>

typedef struct {
    tracefit_fitter *fitter;
    pthread_t thread;
    int32_t answer;
    size_t calls;
} listener;

static int32_t progress(void *context, size_t done, size_t total) {
    listener *self = context;
    CHECK(done <= total && pthread_equal(self->thread, pthread_self()));
    STATUS(tracefit_fitter_reset(self->fitter), TRACEFIT_ERROR_BUSY);
    tracefit_fitter_free(self->fitter);
    tracefit_fitter_free(new_fitter(2, 1));
    ++self->calls;
    return self->answer;
}

static void progress_can_cancel_but_not_reenter(void) {
    tracefit_fitter *fitter = new_fitter(3, 1e-6);
    tracefit_curve *expected = fit_helix(fitter), *curve;
    listener self = {fitter, pthread_self(), 0, 0};
    OK(tracefit_fitter_set_progress(fitter, progress, &self));
    CHECK(matches(fit_helix(fitter), expected) && self.calls > 0);

    self.answer = INT32_MIN;
    tracefit_status status = push_helix(fitter, 0, HELIX_SAMPLES);
    if (status == TRACEFIT_OK) status = tracefit_fitter_finish(fitter, &curve);
    STATUS(status, TRACEFIT_ERROR_CANCELLED);

    OK(tracefit_fitter_reset(fitter));
    OK(tracefit_fitter_set_progress(fitter, NULL, NULL));
    CHECK(matches(fit_helix(fitter), expected));
    tracefit_curve_free(expected);
    tracefit_fitter_free(fitter);
}

/* Fails beyond *context, and has a hole at negative parameters. */
static int32_t helix_function(void *context, double t, double *point, double *tangent) {
    point[0] = cos(t), point[1] = sin(t), point[2] = t < 0 ? NAN : t;
    tangent[0] = -sin(t), tangent[1] = cos(t), tangent[2] = 1;
    return t > *(double *)context ? 42 : 0;
}

static void a_function_is_fitted_and_refitted(void) {
    tracefit_fitter *fitter = new_fitter(3, 1e-7);
    tracefit_curve *fine, *coarse;
    double limit = 6;
    STATUS(tracefit_fitter_fit_function(fitter, 0, 7, helix_function, &limit, &fine), TRACEFIT_ERROR_CALLBACK);
    CHECK(fine == NULL && strstr(tracefit_fitter_error(fitter), "42"));
    STATUS(tracefit_fitter_fit_function(fitter, -1, 6, helix_function, &limit, &fine), TRACEFIT_ERROR_NOT_FINITE);
    OK(tracefit_fitter_fit_function(fitter, 0, 6, helix_function, &limit, &fine));
    CHECK(distance_from_helix(fine) <= 1e-7);

    OK(tracefit_fitter_set_tolerance(fitter, 1e-3));
    OK(tracefit_fitter_refit(fitter, fine, &coarse));
    CHECK(distance_from_helix(coarse) <= 1e-3 + 1e-7);
    CHECK(2 * tracefit_curve_control_point_count(coarse) < tracefit_curve_control_point_count(fine));
    tracefit_curve_free(fine);
    tracefit_curve_free(coarse);
    tracefit_fitter_free(fitter);
}

static void a_batch_has_a_result_for_each_trace(void) {
    const double *p = helix()->point, *t = helix()->tangent;
    const double *points[] = {p, NULL, p, p, NULL, p, p}, *tangents[] = {t, t, NULL, t, NULL, t, t};
    const size_t counts[] = {HELIX_SAMPLES, 5, HELIX_SAMPLES, 1, 0, SIZE_MAX, HELIX_SAMPLES};
    const tracefit_status statuses[] = {TRACEFIT_OK, TRACEFIT_ERROR_NULL_POINTER, TRACEFIT_OK, TRACEFIT_ERROR_TOO_FEW_POINTS,
                                        TRACEFIT_ERROR_TOO_FEW_POINTS, TRACEFIT_ERROR_COUNT_OVERFLOW, TRACEFIT_OK};
    tracefit_fitter *fitter = new_fitter(3, 1e-5);
    tracefit_curve *expected = fit_helix(fitter);
    tracefit_curve_list *list;
    listener self = {fitter, pthread_self(), 0, 0};
    OK(tracefit_fitter_set_progress(fitter, progress, &self));
    for (size_t threads = 0; threads < 4; ++threads) {
        OK(tracefit_fitter_fit_batch(fitter, points, sizeof(sample), tangents, sizeof(sample), counts, COUNT(counts), threads, &list));
        CHECK(tracefit_curve_list_count(list) == COUNT(counts));
        for (size_t i = 0; i < COUNT(counts); ++i) {
            STATUS(tracefit_curve_list_status(list, i), statuses[i]);
            CHECK(!tracefit_curve_list_curve(list, i) == (*tracefit_curve_list_error(list, i) != '\0'));
        }
        CHECK(same_bits(tracefit_curve_list_curve(list, 0), expected) && same_bits(tracefit_curve_list_curve(list, 6), expected));
        STATUS(tracefit_curve_list_status(list, COUNT(counts)), TRACEFIT_ERROR_OUT_OF_RANGE);
        tracefit_curve_list_free(list);
    }
    STATUS(tracefit_fitter_fit_batch(fitter, points, 24, NULL, 0, counts, SIZE_MAX, 1, &list), TRACEFIT_ERROR_COUNT_OVERFLOW);
    CHECK(list == NULL && self.calls > 0);
    tracefit_curve_free(expected);
    tracefit_fitter_free(fitter);
}

static void *fit_and_read(void *shared) {
    tracefit_fitter *fitter = new_fitter(3, 1e-5);
    for (int i = 0; i < 5; ++i) CHECK(matches(fit_helix(fitter), shared) && distance_from_helix(shared) <= 1e-5);
    return fitter;
}

static void threads_share_a_curve_and_hand_over_fitters(void) {
    tracefit_fitter *fitter = new_fitter(3, 1e-5);
    tracefit_curve *shared = fit_helix(fitter);
    pthread_t threads[4];
    tracefit_fitter_free(fitter);
    for (size_t i = 0; i < COUNT(threads); ++i) CHECK(!pthread_create(&threads[i], NULL, fit_and_read, shared));
    for (size_t i = 0; i < COUNT(threads); ++i) {
        void *theirs;
        CHECK(!pthread_join(threads[i], &theirs) && matches(fit_helix(theirs), shared));
        tracefit_fitter_free(theirs);
    }
    tracefit_curve_free(shared);
}

static void *fail_on(void *shared) {
    tracefit_curve *part;
    CHECK(!*tracefit_curve_error(shared));
    for (int i = 0; i < 100; ++i) {
        STATUS(tracefit_curve_channel(shared, 7, &part), TRACEFIT_ERROR_OUT_OF_RANGE);
        CHECK(strstr(tracefit_curve_error(shared), "no channel 7"));
    }
    return NULL;
}

static void each_thread_reads_the_cause_of_its_own_failure(void) {
    tracefit_fitter *fitter = new_fitter(3, 1e-5);
    tracefit_curve *shared = fit_helix(fitter);
    pthread_t other;
    double point[3];
    CHECK(!*tracefit_curve_error(shared) && *tracefit_curve_error(NULL));
    CHECK(!pthread_create(&other, NULL, fail_on, shared));
    for (int i = 0; i < 100; ++i) STATUS(tracefit_curve_evaluate(shared, -12.5, 0, point), TRACEFIT_ERROR_OUT_OF_RANGE);
    CHECK(!pthread_join(other, NULL) && strstr(tracefit_curve_error(shared), "-12.5"));
    tracefit_curve_free(shared);
    tracefit_fitter_free(fitter);
}

int main(void) {
    RUN(progress_can_cancel_but_not_reenter);
    RUN(a_function_is_fitted_and_refitted);
    RUN(a_batch_has_a_result_for_each_trace);
    RUN(threads_share_a_curve_and_hand_over_fitters);
    RUN(each_thread_reads_the_cause_of_its_own_failure);
}
