/* When memory runs out a call fails, the process lives, and the fitter can be used again. */
#define _XOPEN_SOURCE 700
#include "check.h"

#ifdef __linux__
#include <sys/resource.h>

/* A loop and the published methods hold every sample; a zigzag's curve grows as fast as its trace. */
static void an_endless_trace_is_refused(void) {
    const struct rlimit limit = {64 << 20, 64 << 20};
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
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

int main(void) { RUN(an_endless_trace_is_refused); }

#else
int main(void) { puts("skipped: needs Linux's limit on the address space"); }
#endif
