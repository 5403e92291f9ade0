/* A small marching tracer for the examples: follows the loop on which two functions of space are zero. */
#ifndef MARCH_H
#define MARCH_H

#include <math.h>
#include <tracefit.h>

/* Newton's method settles in about five steps or not at all. SETTLED is a distance, far below any tolerance here. */
enum { NEWTON_STEPS = 20 };
static const double SETTLED = 1e-12;

/* Returns the function's value at p, and fills its gradient. */
typedef double surface(const double p[3], double gradient[3]);

typedef struct {
    surface *first, *second;
    double step, start[3], point[3], tangent[3];
    long steps;
} marcher;

static double dot(const double a[3], const double b[3]) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

/* Newton's method pulls a point onto both surfaces; the tangent is across both normals. It is the tracer's
 * corrector and, with the marcher as its context, the fitter's refiner. */
static int32_t march_correct(void *context, double *point, double *tangent) {
    const marcher *m = context;
    for (int iteration = 0; iteration < NEWTON_STEPS; ++iteration) {
        double a[3], b[3], move[3];
        const double f = m->first(point, a), g = m->second(point, b);
        const double aa = dot(a, a), ab = dot(a, b), bb = dot(b, b), determinant = aa * bb - ab * ab;
        for (int i = 0; i < 3; ++i) {
            move[i] = ((f * bb - g * ab) * a[i] + (g * aa - f * ab) * b[i]) / determinant;
            point[i] -= move[i];
            tangent[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
        }
        if (sqrt(dot(move, move)) <= SETTLED) return TRACEFIT_REFINER_MOVED;
    }
    return TRACEFIT_REFINER_DECLINED;
}

/* Starts on the loop near `seed`. */
static marcher march_start(surface *first, surface *second, const double seed[3], double step) {
    marcher m = {first, second, step, {0}, {seed[0], seed[1], seed[2]}, {0}, 0};
    march_correct(&m, m.point, m.tangent);
    for (int i = 0; i < 3; ++i) m.start[i] = m.point[i];
    return m;
}

/* Takes one step. Returns 0 instead once the start is within reach, if the loop is lost, or after a million steps. */
static int march_next(marcher *m) {
    const double home[3] = {m->start[0] - m->point[0], m->start[1] - m->point[1], m->start[2] - m->point[2]};
    const int back_home = dot(home, m->tangent) > 0 && sqrt(dot(home, home)) < 1.5 * m->step;
    const double scale = m->step / sqrt(dot(m->tangent, m->tangent));
    if (back_home || ++m->steps > 1000000) return 0;
    for (int i = 0; i < 3; ++i) m->point[i] += scale * m->tangent[i];
    return march_correct(m, m->point, m->tangent) == TRACEFIT_REFINER_MOVED;
}

#endif
