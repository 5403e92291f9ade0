/* Fails each of the tour's allocations in turn: that one alone, and then all from it on. Every call must give its usual
 * result or TRACEFIT_ERROR_OUT_OF_MEMORY. Nothing may abort or leak, and the fitter must then work as before. */
#define _XOPEN_SOURCE 700
#include "check.h"

#ifdef __GLIBC__
#include "tour.h"

#include <errno.h>
#include <sys/wait.h>
#include <unistd.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t), *__libc_memalign(size_t, size_t);
void __libc_free(void *);

/* Allocations are numbered from 0. A batch's threads count too. */
static long made, first_failure = -1, last_failure = -1, alive;

static int may_allocate(void) {
    const long number = __atomic_fetch_add(&made, 1, __ATOMIC_RELAXED);
    return number < first_failure || number > last_failure;
}

static void *counted(void *block) {
    if (block) __atomic_fetch_add(&alive, 1, __ATOMIC_RELAXED);
    else errno = ENOMEM;
    return block;
}

void *malloc(size_t size) { return counted(may_allocate() ? __libc_malloc(size) : NULL); }
void *calloc(size_t count, size_t size) { return counted(may_allocate() ? __libc_calloc(count, size) : NULL); }
void *realloc(void *block, size_t size) { return !block ? malloc(size) : may_allocate() ? __libc_realloc(block, size) : NULL; }

int posix_memalign(void **block, size_t alignment, size_t size) {
    return (*block = counted(may_allocate() ? __libc_memalign(alignment, size) : NULL)) ? 0 : ENOMEM;
}

void free(void *block) {
    if (block) __atomic_fetch_sub(&alive, 1, __ATOMIC_RELAXED);
    __libc_free(block);
}

static int refusals;

static int succeeded(tracefit_status status, const char *call, const char *file, int line) {
    if (status != TRACEFIT_OK) check_status(status, first_failure < 0 ? TRACEFIT_OK : TRACEFIT_ERROR_OUT_OF_MEMORY, call, file, line);
    refusals += status != TRACEFIT_OK;
    return status == TRACEFIT_OK;
}

static uint64_t seen;

static void see(const void *bytes, size_t size) {
    for (size_t i = 0; i < size; ++i) seen = seen * 31 + ((const unsigned char *)bytes)[i];
}

/* A refusal keeps its own status and has some message, though there is no memory to word it. */
#define REFUSED(call, expected, message)                                                \
    do {                                                                                \
        const tracefit_status status = (call);                                          \
        CHECK((status == (expected) || !STEP(status)) && status && *(message) != '\0'); \
    } while (0)

static int32_t broken(void *context, double t, double *point, double *tangent) { return (void)context, (void)t, (void)point, (void)tangent, 7; }

static void visit_refusals(tracefit_fitter *fitter, fit_kind *kind) {
    const double origin[] = {0, 0}, far[] = {1e20, 0}, bad[] = {0, NAN}, falling[] = {0, 0, -1, -1};
    tracefit_curve *curve, *none;
    tracefit_writer *writer;
    char message[256];
    const char *text;
#define BY_FITTER(call, expected) REFUSED(tracefit_fitter_##call, TRACEFIT_ERROR_##expected, tracefit_fitter_error(fitter))
    BY_FITTER(set_tolerance(fitter, -1), TOLERANCE);
    BY_FITTER(set_method(fitter, 99), OPTION_VALUE);
    BY_FITTER(set_corner_angle(fitter, 9), OPTION_VALUE);
    BY_FITTER(add_channel(fitter, 99, 1), DIMENSION);
    BY_FITTER(push(fitter, NULL, NULL), NULL_POINTER);
    BY_FITTER(push(fitter, bad, NULL), NOT_FINITE);
    BY_FITTER(push(fitter, far, NULL), BELOW_ROUNDING);
    BY_FITTER(push_many(fitter, origin, 1, NULL, 0, 2), STRIDE);
    BY_FITTER(fit_function(fitter, 0, 1, broken, NULL, &none), CALLBACK);
    BY_FITTER(fit_function(fitter, 1, 0, broken, NULL, &none), OUT_OF_RANGE);
    STEP(tracefit_fitter_push(fitter, origin, NULL));
    BY_FITTER(finish(fitter, &none), TOO_FEW_POINTS);
    REFUSED(tracefit_curve_new(1, 1, falling, 4, origin, 2, &none, message, sizeof message), TRACEFIT_ERROR_INVALID_CURVE, message);
    if (STEP(tracefit_writer_new(&writer))) {
        REFUSED(tracefit_writer_write(writer, TRACEFIT_FORMAT_STEP, &text, NULL), TRACEFIT_ERROR_UNSUPPORTED, tracefit_writer_error(writer));
        REFUSED(tracefit_writer_set_feed_rate(writer, -1), TRACEFIT_ERROR_OPTION_VALUE, tracefit_writer_error(writer));
        tracefit_writer_free(writer);
    }
    if (!(curve = trace_ring(fitter, kind))) return;
    STATUS(tracefit_curve_trim(curve, 1, -1, &none), TRACEFIT_ERROR_OUT_OF_RANGE);
    STATUS(tracefit_curve_points_by_parameter(curve, 1, &none), TRACEFIT_ERROR_OUT_OF_RANGE);
    REFUSED(tracefit_curve_set_seam(curve, 1, message, sizeof message), TRACEFIT_ERROR_INVALID_CURVE, message);
    tracefit_fitter *spatial;
    if (STEP(tracefit_fitter_new(3, 1, &spatial))) {
        REFUSED(tracefit_fitter_refit(spatial, curve, &none), TRACEFIT_ERROR_DIMENSION, tracefit_fitter_error(spatial));
        tracefit_fitter_free(spatial);
    }
    see_curve(curve);
}

static void fail_each_allocation(stop at) {
    fit_kind kind = {at.method, at.choices, 28, 1e-2};
    tracefit_fitter *fitter;
    made = 0, seen = 0;
    at.visit(fitter = fitter_for(&kind), &kind);
    tracefit_fitter_free(fitter);
    const uint64_t expected = seen;
    const long count = made, alive_before = alive;
    int refused_rounds = 0;

    for (long round = 0; round < 2 * count; ++round) {
        made = 0, seen = 0, refusals = 0;
        first_failure = round / 2, last_failure = round % 2 ? 100 * count : first_failure;
        if ((fitter = fitter_for(&kind))) at.visit(fitter, &kind);
        first_failure = last_failure = -1;
        CHECK(refusals > 0 || seen == expected);
        refused_rounds += refusals > 0;
        if (fitter && round % 2) {
            seen = 0;
            OK(tracefit_fitter_reset(fitter));
            OK(tracefit_fitter_set_tolerance(fitter, kind.tolerance));
            at.visit(fitter, &kind);
            CHECK(seen == expected);
        }
        tracefit_fitter_free(fitter);
        CHECK(alive == alive_before);
    }
    CHECK(refused_rounds > 0);
    printf("ok %s, method %u, choices %#x: %ld allocations\n", at.name, (unsigned)at.method, at.choices, count);
}

/* A stop's work grows as the square of its allocations, so each gets a process and they share the processors. */
int main(void) {
    const stop of_refusals = {"refusals", visit_refusals, TRACEFIT_METHOD_DEFAULT, 0};
    for (size_t i = 0; i <= COUNT(STOPS); ++i) {
        const pid_t child = fork();
        CHECK(child >= 0);
        if (child == 0) return fail_each_allocation(i < COUNT(STOPS) ? STOPS[i] : of_refusals), 0;
    }
    for (size_t i = 0; i <= COUNT(STOPS); ++i) {
        int status;
        CHECK(wait(&status) > 0 && WIFEXITED(status) && WEXITSTATUS(status) == 0);
    }
}

#else
int main(void) { puts("skipped: needs glibc, to stand in for its allocator"); }
#endif
