/* Time and memory of the C ABI under load, free of Python's. Linux with glibc.
 *
 *   load stream line|helix|loop|c2|quintic|channel|polyline|refiner COUNT
 *   load MODE FILE COUNT TANGENTS TOLERANCE EFFORT CONTINUITY INPUT
 *
 * FILE holds COUNT points of three doubles and then, if TANGENTS is 1, as many tangents.
 * Each mode prints one line of numbers, which its function describes. */
#define _GNU_SOURCE
#include <errno.h>
#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <tracefit.h>

enum { BATCH_TRACES = 400, POINT_BYTES = 3 * sizeof(double) };

/* Seconds for which a measurement is repeated. */
static const double PATIENCE = 0.3;

/* These stand in for glibc's allocator in the whole process, to count the library's heap exactly. */
extern void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
extern void *__libc_memalign(size_t, size_t);
extern void __libc_free(void *);

static int counting;
static long heap, peak_heap;

static void *counted(void *block, long sign) {
    if (counting && (heap += sign * (long)malloc_usable_size(block)) > peak_heap) peak_heap = heap;
    return block;
}

void *malloc(size_t size) { return counted(__libc_malloc(size), 1); }
void *calloc(size_t count, size_t size) { return counted(__libc_calloc(count, size), 1); }
void *realloc(void *block, size_t size) { return counted(__libc_realloc(counted(block, -1), size), 1); }
void free(void *block) { __libc_free(counted(block, -1)); }
int posix_memalign(void **out, size_t alignment, size_t size) {
    return (*out = counted(__libc_memalign(alignment, size), 1)) ? 0 : ENOMEM;
}

static tracefit_fitter *fitter;
static double *points, *tangents;
static size_t count, control_points;
static volatile double sink;

static void fail(const char *message) {
    fprintf(stderr, "%s\n", message);
    exit(1);
}

static void check(tracefit_status status) {
    if (status != TRACEFIT_OK) fail(fitter ? tracefit_fitter_error(fitter) : tracefit_status_message(status));
}

/* Processor time, which other programs disturb less, unless threads are being timed. */
static clockid_t stopwatch = CLOCK_PROCESS_CPUTIME_ID;

static double now(void) {
    struct timespec time;
    clock_gettime(stopwatch, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Prints the best time of each task. They take turns, so that a busy moment falls on all alike. */
static void race(void (*const *tasks)(void), int task_count, int least_rounds) {
    double best[3] = {INFINITY, INFINITY, INFINITY};
    const double deadline = now() + PATIENCE * task_count;
    for (int round = 0; round < least_rounds || now() < deadline; round++) {
        for (int task = 0; task < task_count; task++) {
            const double start = now();
            tasks[task]();
            best[task] = fmin(best[task], now() - start);
        }
    }
    for (int task = 0; task < task_count; task++) printf("%.9f ", best[task]);
}

static void finish(void) {
    tracefit_curve *curve = NULL;
    check(tracefit_fitter_finish(fitter, &curve));
    control_points = tracefit_curve_control_point_count(curve);
    tracefit_curve_free(curve);
}

static void sum(void) {
    double x = 0, y = 0, z = 0, tx = 0, ty = 0, tz = 0;
    for (size_t at = 0; at < 3 * count; at += 3) {
        x += points[at], y += points[at + 1], z += points[at + 2];
        tx += tangents[at], ty += tangents[at + 1], tz += tangents[at + 2];
    }
    sink = x + y + z + tx + ty + tz;
}

static void bulk(void) {
    check(tracefit_fitter_push_many(fitter, points, POINT_BYTES, tangents, POINT_BYTES, count));
    finish();
}

static void single(void) {
    for (size_t at = 0; at < 3 * count; at += 3) check(tracefit_fitter_push(fitter, points + at, tangents + at));
    finish();
}

static void batch(size_t threads) {
    const double *each_points[BATCH_TRACES], *each_tangents[BATCH_TRACES];
    size_t counts[BATCH_TRACES];
    tracefit_curve_list *list = NULL;
    for (size_t trace = 0; trace < BATCH_TRACES; trace++) {
        const size_t skipped = trace * count / (2 * BATCH_TRACES);
        each_points[trace] = points + 3 * skipped, each_tangents[trace] = tangents + 3 * skipped;
        counts[trace] = count - skipped;
    }
    check(tracefit_fitter_fit_batch(fitter, each_points, POINT_BYTES, each_tangents, POINT_BYTES, counts,
                                    BATCH_TRACES, threads, &list));
    for (size_t trace = 0; trace < BATCH_TRACES; trace++) {
        if (tracefit_curve_list_status(list, trace) != TRACEFIT_OK) fail(tracefit_curve_list_error(list, trace));
    }
    tracefit_curve_list_free(list);
}

static void one_thread(void) { batch(1); }
static void two_threads(void) { batch(2); }

/* Seconds to sum the arrays, to fit them in bulk, and to fit them one sample a call. */
static void pushes(void) {
    void (*const tasks[])(void) = {sum, bulk, single};
    race(tasks, 3, 5);
}

/* Seconds for a batch of ever shorter traces on one thread and on two. */
static void threads(void) {
    void (*const tasks[])(void) = {one_thread, two_threads};
    stopwatch = CLOCK_MONOTONIC;
    race(tasks, 2, 7);
}

/* Seconds for a fit in bulk, and a new fitter's peak heap in bytes. */
static void cost(void) {
    void (*const tasks[])(void) = {bulk};
    const double start = now();
    counting = 1;
    bulk();
    counting = 0;
    const double first = now() - start;
    if (first < 5 * PATIENCE) race(tasks, 1, 2);
    else printf("%.9f ", first);
    printf("%ld", peak_heap);
}

static int32_t onto_helix(void *unused, double *point, double *tangent) {
    const double t = point[2], x = 10 * cos(t), y = 10 * sin(t);
    point[0] = x, point[1] = y, tangent[0] = -y, tangent[1] = x, tangent[2] = 1;
    return (void)unused, TRACEFIT_REFINER_MOVED;
}

/* Seconds, the peak heap in bytes beside the curve's own, and the control points, for samples made on the fly:
 * of a straight line, or of a helix at 6,283 a turn, which for a loop is bent into a ring. */
static void stream(const char *kind) {
#define IS(name) (strcmp(kind, name) == 0)
    const int is_line = IS("line"), is_loop = IS("loop"), has_tangents = !is_loop && !IS("polyline");
    const double turn = 2 * acos(-1), turns = round(1e-3 * (double)count / turn), step = turns * turn / (double)count;
    const double start = now();
    tracefit_curve *curve = NULL;
    counting = 1;
    check(tracefit_fitter_new(3, IS("polyline") ? 1e-3 : 1e-6, &fitter));
    check(tracefit_fitter_set_continuity(fitter, IS("c2") ? 2 : 1));
    check(tracefit_fitter_set_degree(fitter, IS("quintic") ? 5 : 3));
    check(tracefit_fitter_set_input(fitter, IS("polyline") ? TRACEFIT_INPUT_POLYLINE : TRACEFIT_INPUT_SMOOTH));
    check(tracefit_fitter_set_closed(fitter, (uint32_t)is_loop));
    if (IS("channel")) check(tracefit_fitter_add_channel(fitter, 1, 1e-6));
    if (IS("refiner")) check(tracefit_fitter_set_refiner(fitter, onto_helix, NULL));
    for (size_t sample = 0; sample < count; sample++) {
        const double t = step * (double)sample, x = is_line ? 3 * t : 10 * cos(t), y = is_line ? 2 * t : 10 * sin(t);
        double point[] = {x, y, t, x * y / 100};
        const double tangent[] = {is_line ? 3 : -y, is_line ? 2 : x, 1};
        if (is_loop) point[0] = (x + 20 + turns) * cos(t / turns), point[2] = (x + 20 + turns) * sin(t / turns);
        check(tracefit_fitter_push(fitter, point, has_tangents ? tangent : NULL));
    }
    check(tracefit_fitter_finish(fitter, &curve));
    const long with_curve = heap;
    control_points = tracefit_curve_control_point_count(curve);
    tracefit_curve_free(curve);
    printf("%.9f %ld %zu", now() - start, peak_heap - (with_curve - heap), control_points);
}

static double *read_vectors(FILE *file) {
    double *values = malloc(count * POINT_BYTES);
    if (!file || !values || fread(values, POINT_BYTES, count, file) != count) fail("cannot read the samples");
    return values;
}

int main(int argc, char **argv) {
    if (argc == 4 && !strcmp(argv[1], "stream")) {
        count = strtoul(argv[3], NULL, 10);
        stream(argv[2]);
        return 0;
    }
    if (argc != 9) fail("see the top of load.c for the arguments");
    FILE *file = fopen(argv[2], "rb");
    count = strtoul(argv[3], NULL, 10);
    points = read_vectors(file);
    tangents = atoi(argv[4]) ? read_vectors(file) : NULL;
    check(tracefit_fitter_new(3, atof(argv[5]), &fitter));
    check(tracefit_fitter_set_effort(fitter, (uint32_t)atoi(argv[6])));
    check(tracefit_fitter_set_continuity(fitter, (uint32_t)atoi(argv[7])));
    check(tracefit_fitter_set_input(fitter, (uint32_t)atoi(argv[8])));
    if (!strcmp(argv[1], "cost")) cost();
    else if (tangents && !strcmp(argv[1], "pushes")) pushes();
    else if (tangents && !strcmp(argv[1], "threads")) threads();
    else fail("unknown mode, or one that needs tangents");
    return 0;
}
