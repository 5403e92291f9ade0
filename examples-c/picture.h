/* Draws a 3D curve, its control polygon and its samples as an SVG picture, for the examples. */
#ifndef PICTURE_H
#define PICTURE_H

#include <math.h>
#include <stdio.h>
#include <tracefit.h>

/* A parallel projection from above and to one side, with y down as SVG has it. */
static const double VIEW[2][3] = {{0.5, 0.866, 0}, {0.557, -0.321, -0.766}};
enum { PICTURE_WIDTH = 800, PICTURE_MARGIN = 40 };

static void draw_path(FILE *file, const tracefit_curve *curve, char command, const char *style) {
    const double *p = tracefit_curve_control_points(curve);
    fprintf(file, "<path fill='none' %s d='M%.2f,%.2f %c", style, p[0], p[1], command);
    for (size_t i = 1; i < tracefit_curve_control_point_count(curve); ++i) fprintf(file, " %.2f,%.2f", p[2 * i], p[2 * i + 1]);
    fputs("'/>\n", file);
}

/* `flat` is the curve in pixels, and `bezier` the same as Bezier pieces. */
static void draw_curve(FILE *file, const tracefit_curve *flat, const tracefit_curve *bezier) {
    const double *p = tracefit_curve_control_points(flat);
    draw_path(file, bezier, 'C', "stroke='#1558b0' stroke-width='1.5'");
    draw_path(file, flat, 'L', "stroke='#d9480f' stroke-width='0.8'");
    for (size_t i = 0; i < tracefit_curve_control_point_count(flat); ++i)
        fprintf(file, "<circle cx='%.2f' cy='%.2f' r='3' fill='white' stroke='#d9480f' stroke-width='1.5'/>\n", p[2 * i], p[2 * i + 1]);
}

/* Returns 1 if the file was written. `samples` holds `count` points, one after another. */
static int write_picture(const char *path, const tracefit_curve *curve, const double *samples, size_t count) {
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY}, matrix[6], shift[2], scale;
    tracefit_curve *flat = NULL, *bezier = NULL;
    FILE *file = NULL;
    for (size_t i = 0; i < 2 * count; ++i) {
        const double *p = samples + 3 * (i / 2), *row = VIEW[i % 2], x = row[0] * p[0] + row[1] * p[1] + row[2] * p[2];
        low[i % 2] = fmin(low[i % 2], x);
        high[i % 2] = fmax(high[i % 2], x);
    }
    scale = (PICTURE_WIDTH - 2 * PICTURE_MARGIN) / (high[0] - low[0]);
    for (int i = 0; i < 6; ++i) matrix[i] = scale * VIEW[i / 3][i % 3];
    for (int i = 0; i < 2; ++i) shift[i] = PICTURE_MARGIN - scale * low[i];

    if (tracefit_curve_transform(curve, 2, matrix, shift, &flat) == TRACEFIT_OK &&
        tracefit_curve_to_bezier(flat, &bezier) == TRACEFIT_OK && (file = fopen(path, "w")) != NULL) {
        const double height = scale * (high[1] - low[1]) + 2.5 * PICTURE_MARGIN;
        fprintf(file, "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%.0f'>\n", PICTURE_WIDTH, height);
        fputs("<rect width='100%' height='100%' fill='white'/>\n<path stroke='#aab3bf' stroke-width='12' stroke-linecap='round' d='", file);
        for (const double *p = samples; p < samples + 3 * count; p += 3)
            fprintf(file, "M%.1f,%.1fh0", matrix[0] * p[0] + matrix[1] * p[1] + matrix[2] * p[2] + shift[0],
                    matrix[3] * p[0] + matrix[4] * p[1] + matrix[5] * p[2] + shift[1]);
        fputs("'/>\n", file);
        draw_curve(file, flat, bezier);
        fprintf(file, "<text x='50%%' y='%.0f' text-anchor='middle' font-family='sans-serif' font-size='16' fill='#5c6670'>%zu samples, "
                "<tspan fill='#1558b0'>the curve</tspan> and <tspan fill='#d9480f'>its %zu control points</tspan></text>\n</svg>\n",
                height - 16, count, tracefit_curve_control_point_count(curve));
    }
    tracefit_curve_free(flat);
    tracefit_curve_free(bezier);
    if (!file) return 0;
    const int failed = ferror(file);
    return fclose(file) == 0 && !failed;
}

#endif
