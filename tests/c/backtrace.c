/* A crash reporter or a profiler can walk the stack from a callback, through the library, to the host's own frames. */
#include "check.h"

#if defined(__GLIBC__) || defined(_WIN32)
#ifdef _WIN32
#include <windows.h>
#define backtrace(frames, count) CaptureStackBackTrace(0, count, frames, NULL)
#else
#include <execinfo.h>
#endif

enum { MAX_FRAMES = 200 };
typedef struct { void *frames[MAX_FRAMES]; int count, walks; } stack;

/* The frames that called the test must end this stack too. */
static int32_t walk(stack *host) {
    void *frames[MAX_FRAMES];
    const int count = backtrace(frames, MAX_FRAMES), shared = host->count - 1;
    CHECK(shared > 0 && count > host->count && count < MAX_FRAMES);
    CHECK(!memcmp(frames + count - shared, host->frames + 1, (size_t)shared * sizeof *frames));
    return ++host->walks, 0;
}

static int32_t progress(void *host, size_t done, size_t total) { return (void)done, (void)total, walk(host); }

static int32_t parabola(void *host, double t, double *point, double *tangent) {
    (void)tangent;
    point[0] = t, point[1] = t * t, point[2] = 0;
    return walk(host);
}

static int32_t refiner(void *host, double *point, double *tangent) {
    (void)point, (void)tangent;
    return walk(host), TRACEFIT_REFINER_DECLINED;
}

static void every_callback_sees_the_hosts_frames(void) {
    const double *points[] = {helix()->point};
    const size_t counts[] = {HELIX_SAMPLES};
    tracefit_fitter *fitter = new_fitter(3, 1e-5);
    tracefit_curve *curve;
    tracefit_curve_list *list;
    stack host = {{NULL}, 0, 0};
    host.count = backtrace(host.frames, MAX_FRAMES);

    OK(tracefit_fitter_fit_function(fitter, 0, 1, parabola, &host, &curve));
    tracefit_curve_free(curve);
    CHECK(host.walks > 0);

    host.walks = 0;
    OK(tracefit_fitter_set_progress(fitter, progress, &host));
    tracefit_curve_free(fit_helix(fitter));
    CHECK(host.walks > 0);

    host.walks = 0;
    OK(tracefit_fitter_fit_batch(fitter, points, sizeof(sample), NULL, 0, counts, 1, 1, &list));
    tracefit_curve_list_free(list);
    CHECK(host.walks > 0);

    host.walks = 0;
    OK(tracefit_fitter_set_progress(fitter, NULL, NULL));
    OK(tracefit_fitter_set_refiner(fitter, refiner, &host));
    tracefit_curve_free(fit_helix(fitter));
    CHECK(host.walks > 0);
    tracefit_fitter_free(fitter);
}

int main(void) { RUN(every_callback_sees_the_hosts_frames); }

#else
int main(void) { puts("skipped: needs glibc's or Windows's way to walk the stack"); }
#endif
