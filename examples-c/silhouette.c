/* Traces the silhouette of a rounded block as an eye sees it. The 3D curve and its image on the screen
 * are fitted together, the image as a channel, so that one parameter serves both: what a hidden-line
 * pass needs. Usage: silhouette [OUT.svg] */
#include "march.h"

#include <stdio.h>
#include <tracefit.h>

static const double EYE[3] = {4.8, 3.6, 4.5}, FOCAL_PIXELS = 1200;
static const double TOLERANCE = 1e-5, PIXEL_TOLERANCE = 0.01;
/* A distance: short enough to keep the marcher on the loop round the block's corners. */
static const double STEP = 0.2;

/* The screen's axes: right, up, and from the eye towards the origin. */
static const double SCREEN[3][3] = {{-0.6, 0.8, 0}, {-0.48, -0.36, 0.8}, {-0.64, -0.48, -0.6}};

/* The sum of x^4 + x^2 / 5 over the three axes is 1. */
static double block(const double p[3], double gradient[3]) {
    double value = -1;
    for (int i = 0; i < 3; ++i) {
        value += pow(p[i], 4) + 0.2 * p[i] * p[i];
        gradient[i] = 4 * pow(p[i], 3) + 0.4 * p[i];
    }
    return value;
}

/* Zero where the line of sight grazes the block. */
static double grazing(const double p[3], double gradient[3]) {
    const double sight[3] = {p[0] - EYE[0], p[1] - EYE[1], p[2] - EYE[2]};
    double normal[3];
    block(p, normal);
    for (int i = 0; i < 3; ++i) gradient[i] = (12 * p[i] * p[i] + 0.4) * sight[i] + normal[i];
    return dot(normal, sight);
}

static void project(const double p[3], double pixel[2]) {
    const double sight[3] = {p[0] - EYE[0], p[1] - EYE[1], p[2] - EYE[2]};
    for (int i = 0; i < 2; ++i) pixel[i] = FOCAL_PIXELS * dot(sight, SCREEN[i]) / dot(sight, SCREEN[2]);
}

/* A refiner gives the whole sample: the point, then its pixel. */
static int32_t refine(void *context, double *sample, double *tangent) {
    const int32_t outcome = march_correct(context, sample, tangent);
    project(sample, sample + 3);
    return outcome;
}

static tracefit_status trace(tracefit_fitter *fitter, tracefit_curve **curve) {
    marcher m = march_start(block, grazing, (double[]){-0.76, 0.84, 0}, STEP);
    tracefit_status status = tracefit_fitter_set_closed(fitter, 1);
    if (status == TRACEFIT_OK) status = tracefit_fitter_add_channel(fitter, 2, PIXEL_TOLERANCE);
    if (status == TRACEFIT_OK) status = tracefit_fitter_set_refiner(fitter, refine, &m);
    if (status == TRACEFIT_OK) status = tracefit_fitter_set_strict(fitter, 1);
    while (status == TRACEFIT_OK) {
        double sample[5] = {m.point[0], m.point[1], m.point[2]};
        project(m.point, sample + 3);
        status = tracefit_fitter_push(fitter, sample, m.tangent);
        if (!march_next(&m)) break;
    }
    return status == TRACEFIT_OK ? tracefit_fitter_finish(fitter, curve) : status;
}

static int save_svg(const char *path, const tracefit_curve *image) {
    tracefit_writer *writer;
    const char *text;
    int saved = 0;
    if (tracefit_writer_new(&writer) == TRACEFIT_OK && tracefit_writer_add_curve(writer, image, "silhouette") == TRACEFIT_OK &&
        tracefit_writer_write(writer, TRACEFIT_FORMAT_SVG, &text, NULL) == TRACEFIT_OK) {
        FILE *file = fopen(path, "w");
        saved = file && fputs(text, file) >= 0;
        if ((file && fclose(file) != 0) || !saved) saved = 0, perror(path);
    } else {
        fprintf(stderr, "%s\n", tracefit_writer_error(writer));
    }
    tracefit_writer_free(writer);
    return saved;
}

int main(int argc, char **argv) {
    const char *path = argc > 1 ? argv[1] : "silhouette.svg";
    tracefit_fitter *fitter;
    tracefit_curve *curve = NULL, *image = NULL;
    double area;
    int done = 0;

    if (tracefit_fitter_new(3, TOLERANCE, &fitter) != TRACEFIT_OK) return 1;
    if (trace(fitter, &curve) != TRACEFIT_OK) {
        fprintf(stderr, "%s\n", tracefit_fitter_error(fitter));
    } else if (tracefit_curve_channel(curve, 0, &image) == TRACEFIT_OK && tracefit_curve_area(image, &area) == TRACEFIT_OK) {
        const tracefit_report *report = tracefit_curve_report(curve);
        printf("The silhouette of a rounded block: %zu samples -> %zu control points, within %.3g\n",
               tracefit_report_sample_count(report), tracefit_curve_control_point_count(curve), tracefit_report_deviation(report));
        printf("  it covers %.0f pixels, and its image is within %.3g of a pixel\n", fabs(area), tracefit_report_channel_deviation(report, 0));
        done = save_svg(path, image);
        if (done) printf("  wrote %s\n", path);
    }
    tracefit_curve_free(image);
    tracefit_curve_free(curve);
    tracefit_fitter_free(fitter);
    return done ? 0 : 1;
}
