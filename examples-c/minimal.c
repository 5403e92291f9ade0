#include <math.h>
#include <stdio.h>
#include <tracefit.h>

int main(void) {
    tracefit_fitter *fitter;
    tracefit_curve *curve;
    if (tracefit_fitter_new(3, 1e-6, &fitter) != TRACEFIT_OK) return 1;
    for (double t = 0; t < 6.28; t += 0.001) /* a helix: each point with its tangent */
        tracefit_fitter_push(fitter, (double[]){cos(t), sin(t), t}, (double[]){-sin(t), cos(t), 1});
    if (tracefit_fitter_finish(fitter, &curve) != TRACEFIT_OK) return puts(tracefit_fitter_error(fitter)), 1;
    printf("%zu control points\n", tracefit_curve_control_point_count(curve));
    tracefit_curve_free(curve);
    tracefit_fitter_free(fitter);
}
