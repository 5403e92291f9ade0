/* When memory runs out a call fails, the process lives, and the fitter can be used again. */
#define _XOPEN_SOURCE 700
#include "check.h"

#ifdef __linux__
#include <sys/resource.h>

static void limit_memory(rlim_t megabytes) {
    struct rlimit limit;
    CHECK(getrlimit(RLIMIT_AS, &limit) == 0);
    limit.rlim_cur = megabytes << 20;
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
}

/* A loop and the published methods hold every sample; a zigzag's curve grows as fast as its trace. */
static void an_endless_trace_is_refused(void) {
    limit_memory(64);
    for (int kind = 0; kind < 3; ++kind) {
        tracefit_fitter *fitter = new_fitter(3, 1e-3);
        tracefit_status status = TRACEFIT_OK;
        OK(tracefit_fitter_set_closed(fitter, kind == 0));
        OK(tracefit_fitter_set_method(fitter, kind == 1 ? TRACEFIT_METHOD_DOUGLAS_PEUCKER : TRACEFIT_METHOD_DEFAULT));
        for (int i = 0; i < 20000000 && status == TRACEFIT_OK; ++i)
            status = tracefit_fitter_push_corner(fitter, (double[]){i, i % 2, 0}, NULL, NULL);
        STATUS(status, TRACEFIT_ERROR_OUT_OF_MEMORY);
        OK(tracefit_fitter_reset(fitter));
        tracefit_curve *curve = fit_helix(fitter);
        CHECK(tracefit_report_max_distance(tracefit_curve_report(curve)) <= 1e-3);
        tracefit_curve_free(curve);
        tracefit_fitter_free(fitter);
    }
}

/* The curves alone would need more than the limit, so the last of the memory goes in small pieces. */
static void a_batch_of_small_traces_is_refused(void) {
    enum { TRACES = 300000, SAMPLES = 12 };
    static const double *points[TRACES];
    static size_t counts[TRACES];
    for (size_t i = 0; i < TRACES; ++i) points[i] = helix()->point, counts[i] = SAMPLES;
    limit_memory(32 * sizeof(void *)); /* A curve's bookkeeping is mostly pointers and lengths. */
    tracefit_fitter *fitter = new_fitter(3, 1e-9);
    tracefit_curve_list *list;
    OK(tracefit_fitter_set_keep_parameters(fitter, 1));
    const tracefit_status status = tracefit_fitter_fit_batch(fitter, points, sizeof(sample), NULL, 0, counts, TRACES, 2, &list);
    size_t refused = status == TRACEFIT_ERROR_OUT_OF_MEMORY;
    for (size_t i = 0; i < tracefit_curve_list_count(list); ++i) {
        if (tracefit_curve_list_curve(list, i)) continue;
        STATUS(tracefit_curve_list_status(list, i), TRACEFIT_ERROR_OUT_OF_MEMORY);
        ++refused;
    }
    CHECK(refused > 0);
    tracefit_curve_list_free(list);
    OK(tracefit_fitter_set_tolerance(fitter, 1e-3));
    tracefit_curve_free(fit_helix(fitter));
    tracefit_fitter_free(fitter);
}

int main(void) {
    RUN(an_endless_trace_is_refused);
    RUN(a_batch_of_small_traces_is_refused);
}

#else
int main(void) { puts("skipped: needs Linux's limit on the address space"); }
#endif
