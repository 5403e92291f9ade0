/* Marches along the intersection of a torus and a tilted cylinder in long steps. The fitter takes each sample,
 * and asks the marcher's corrector for what lies between. Checks the result and draws it.
 * Usage: intersection [OUT.svg] */
#include "march.h"
#include "picture.h"

#include <stdio.h>
#include <string.h>
#include <tracefit.h>

/* Distances. A step need only be short enough to keep the marcher on its loop. */
static const double TOLERANCE = 1e-4, STEP = 0.5;

/* A tube of radius 1 around a circle of radius 3. */
static double torus(const double p[3], double gradient[3]) {
    const double radius = hypot(p[0], p[1]), out = radius - 3;
    gradient[0] = 2 * out * p[0] / radius;
    gradient[1] = 2 * out * p[1] / radius;
    gradient[2] = 2 * p[2];
    return out * out + p[2] * p[2] - 1;
}

/* A drill of radius 1.2 that bites into the outside of the tube. */
static double cylinder(const double p[3], double gradient[3]) {
    const double axis[3] = {0, 0.6, 0.8}, offset[3] = {p[0] - 3.4, p[1], p[2]}, along = dot(offset, axis);
    for (int i = 0; i < 3; ++i) gradient[i] = 2 * (offset[i] - along * axis[i]);
    return dot(offset, offset) - along * along - 1.2 * 1.2;
}

/* The fitter needs no copy of the samples; these are for the picture. */
enum { MAX_SAMPLES = 1000 };
static double samples[3 * MAX_SAMPLES];

static tracefit_status trace(tracefit_fitter *fitter, size_t *count, tracefit_curve **curve) {
    marcher m = march_start(torus, cylinder, (double[]){2.2, 0.5, 0.6}, STEP);
    tracefit_status status = tracefit_fitter_set_closed(fitter, 1);
    if (status == TRACEFIT_OK) status = tracefit_fitter_set_refiner(fitter, march_correct, &m);
    while (status == TRACEFIT_OK) {
        status = tracefit_fitter_push(fitter, m.point, m.tangent);
        memcpy(samples + 3 * (*count)++, m.point, sizeof m.point);
        if (*count == MAX_SAMPLES || !march_next(&m)) break;
    }
    return status == TRACEFIT_OK ? tracefit_fitter_finish(fitter, curve) : status;
}

/* The curve's largest distance from either surface, between the samples as well as at them. */
static double distance_from_surfaces(const tracefit_curve *curve) {
    double start, end, worst = 0, p[3], gradient[3];
    tracefit_curve_domain(curve, &start, &end);
    for (int i = 0; i <= 20000; ++i) {
        if (tracefit_curve_evaluate(curve, start + (end - start) * i / 20000, 0, p) != TRACEFIT_OK) return INFINITY;
        for (int which = 0; which < 2; ++which) {
            const double value = (which ? cylinder : torus)(p, gradient);
            worst = fmax(worst, fabs(value) / sqrt(dot(gradient, gradient)));
        }
    }
    return worst;
}

int main(int argc, char **argv) {
    const char *path = argc > 1 ? argv[1] : "intersection.svg";
    tracefit_fitter *fitter;
    tracefit_curve *curve;
    size_t count = 0;

    tracefit_status status = tracefit_fitter_new(3, TOLERANCE, &fitter);
    if (status == TRACEFIT_OK) status = trace(fitter, &count, &curve);
    if (status != TRACEFIT_OK) fprintf(stderr, "%s\n", fitter ? tracefit_fitter_error(fitter) : tracefit_status_message(status));
    tracefit_fitter_free(fitter);
    if (status != TRACEFIT_OK) return 1;

    const tracefit_report *report = tracefit_curve_report(curve);
    const size_t control_points = tracefit_curve_control_point_count(curve);
    const double off_surfaces = distance_from_surfaces(curve), deviation = tracefit_report_deviation(report);
    printf("A torus cut by a cylinder, at tolerance %g\n", TOLERANCE);
    printf("  %zu samples and %zu calls of the refiner -> %zu control points, C%zu\n", count,
           tracefit_report_refiner_calls(report), control_points, tracefit_curve_continuity(curve));
    printf("  reported deviation from the true curve: %.3g\n", deviation);
    printf("  largest distance from either surface:   %.3g\n", off_surfaces);

    const int written = write_picture(path, curve, samples, count);
    if (written) printf("  wrote %s\n", path);
    else perror(path);
    tracefit_curve_free(curve);
    return written && off_surfaces <= deviation && deviation <= TOLERANCE ? 0 : 1;
}
