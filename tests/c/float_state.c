/* Whatever the host's floating-point state, calls give the same bits and leave it as it was, and
 * callbacks run in it. A trap that fires ends this program with SIGFPE. */
#include "check.h"

#if defined(__GNUC__) && (defined(__x86_64__) || defined(__aarch64__))

#ifdef __x86_64__
/* MXCSR. */
static uint64_t get_state(void) { return __builtin_ia32_stmxcsr(); }
static void set_state(uint64_t state) { __builtin_ia32_ldmxcsr((unsigned)state); }
static const uint64_t DEFAULT = 0x1f80;
static const uint64_t STATES[] = {
    0x1f80,                 /* the default, with no flag raised */
    0x1f85,                 /* invalid and divide-by-zero already raised */
    0x1900,                 /* traps on invalid, divide-by-zero and overflow, as CAD hosts set them */
    0x0000,                 /* every trap, even inexact */
    0x3f80, 0x5f80, 0x7f80, /* round down, up, to zero */
    0x9fc0,                 /* flush to zero */
};
#else
/* FPCR, with FPSR in the upper half. */
static uint64_t get_state(void) {
    uint64_t controls, flags;
    __asm__ volatile("mrs %0, fpcr\n\tmrs %1, fpsr" : "=r"(controls), "=r"(flags));
    return controls | flags << 32;
}
static void set_state(uint64_t state) {
    __asm__ volatile("msr fpcr, %0\n\tmsr fpsr, %1" : : "r"(state & 0xffffffff), "r"(state >> 32));
}
static const uint64_t DEFAULT = 0;
static const uint64_t STATES[] = {0, 3ull << 32, 0x0700, 0x9f00, 1 << 22, 2 << 22, 3 << 22, 1 << 24};
#endif

/* As the processor holds it: some ignore the trap bits. */
static uint64_t host_state;
static int callbacks;

#define KEPT(call, expected) (STATUS(call, expected), CHECK(get_state() == host_state))

static int32_t progress(void *context, size_t done, size_t total) {
    (void)context, (void)done, (void)total;
    CHECK(get_state() == host_state);
    return ++callbacks, 0;
}

/* A twisted cubic. Its own arithmetic runs in the default state, so that it is the same every time. */
static int32_t function(void *context, double t, double *point, double *tangent) {
    volatile double x = t, *out = point;
    (void)context, (void)tangent;
    CHECK(get_state() == host_state);
    set_state(DEFAULT);
    out[0] = x, out[1] = x * x, out[2] = x * x * x;
    set_state(host_state);
    return ++callbacks, 0;
}

enum { CURVES = 7 };
typedef struct { tracefit_curve *curves[CURVES]; double numbers[16]; } results;

static results work_in(uint64_t state) {
    static const double bad[3] = {0, NAN, 0}, tiny[3] = {4e-320, 1e-310, 0};
    const double *points[] = {helix()->point, helix()->point, helix()->point};
    const size_t counts[] = {HELIX_SAMPLES, HELIX_SAMPLES, HELIX_SAMPLES};
    results out = {{NULL}, {0}};
    tracefit_fitter *fitter;
    tracefit_curve_list *list;

    set_state(state);
    host_state = get_state();
    KEPT(tracefit_fitter_new(3, NAN, &fitter), TRACEFIT_ERROR_TOLERANCE);
    KEPT(tracefit_fitter_new(3, 4e-320, &fitter), TRACEFIT_OK);
    KEPT(tracefit_fitter_set_tolerance(fitter, 1e-5), TRACEFIT_OK);
    KEPT(tracefit_fitter_set_corner_angle(fitter, NAN), TRACEFIT_ERROR_OPTION_VALUE);
    KEPT(tracefit_fitter_set_progress(fitter, progress, NULL), TRACEFIT_OK);
    for (int i = 0; i < HELIX_SAMPLES; ++i) {
        KEPT(tracefit_fitter_push(fitter, helix()[i].point, i == 7 ? tiny : helix()[i].tangent), TRACEFIT_OK);
        KEPT(tracefit_fitter_push(fitter, bad, NULL), TRACEFIT_ERROR_NOT_FINITE);
    }
    KEPT(tracefit_fitter_finish(fitter, &out.curves[0]), TRACEFIT_OK);
    KEPT(tracefit_fitter_fit_function(fitter, -1, 2, function, NULL, &out.curves[1]), TRACEFIT_OK);
    KEPT(tracefit_fitter_refit(fitter, out.curves[0], &out.curves[2]), TRACEFIT_OK);
    KEPT(tracefit_fitter_fit_batch(fitter, points, sizeof(sample), NULL, 0, counts, 3, 3, &list), TRACEFIT_OK);
    for (size_t i = 0; i < 3; ++i) KEPT(tracefit_curve_copy(tracefit_curve_list_curve(list, i), &out.curves[3 + i]), TRACEFIT_OK);
    KEPT(tracefit_fitter_set_continuity(fitter, 2), TRACEFIT_OK);
    KEPT(push_helix(fitter, 0, HELIX_SAMPLES), TRACEFIT_OK);
    KEPT(tracefit_fitter_finish(fitter, &out.curves[6]), TRACEFIT_OK);

    KEPT(tracefit_curve_evaluate(out.curves[0], 0.3, 3, out.numbers), TRACEFIT_OK);
    KEPT(tracefit_curve_length(out.curves[0], out.numbers + 12), TRACEFIT_OK);
    KEPT(tracefit_curve_nearest(out.curves[0], tiny, out.numbers + 13, out.numbers + 14), TRACEFIT_OK);
    out.numbers[15] = tracefit_report_max_distance(tracefit_curve_report(out.curves[0]));
    tracefit_curve_list_free(list);
    tracefit_fitter_free(fitter);
    CHECK(get_state() == host_state);
    set_state(DEFAULT);
    return out;
}

static void every_state_is_kept_and_gives_the_same_bits(void) {
    results expected = work_in(DEFAULT);
    for (size_t i = 0; i < COUNT(STATES); ++i) {
        callbacks = 0;
        const results got = work_in(STATES[i]);
        CHECK(callbacks > 0 && !memcmp(got.numbers, expected.numbers, sizeof got.numbers));
        for (int curve = 0; curve < CURVES; ++curve) CHECK(matches(got.curves[curve], expected.curves[curve]));
    }
    for (int curve = 0; curve < CURVES; ++curve) tracefit_curve_free(expected.curves[curve]);
}

static int32_t change_state(void *context, size_t done, size_t total) {
    (void)context, (void)done, (void)total;
    set_state(STATES[5]);
    host_state = get_state();
    return 0;
}

static void a_callback_changes_the_hosts_state_and_not_the_librarys(void) {
    tracefit_fitter *fitter = new_fitter(3, 1e-5);
    tracefit_curve *expected = fit_helix(fitter);
    OK(tracefit_fitter_set_progress(fitter, change_state, NULL));
    CHECK(matches(fit_helix(fitter), expected));
    CHECK(get_state() == host_state && host_state != DEFAULT);
    set_state(DEFAULT);
    tracefit_curve_free(expected);
    tracefit_fitter_free(fitter);
}

int main(void) {
    RUN(every_state_is_kept_and_gives_the_same_bits);
    RUN(a_callback_changes_the_hosts_state_and_not_the_librarys);
}

#else
int main(void) { puts("skipped: no floating-point guard for this processor, or no way to test it with this compiler"); }
#endif
