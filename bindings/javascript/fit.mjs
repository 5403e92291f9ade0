// Fits a helix through the C ABI. Usage: npm install && node fit.mjs PATH/TO/libtracefit.so
import assert from "node:assert/strict";
import koffi from "koffi";

const library = koffi.load(process.argv[2] ?? "libtracefit.so");
const declare = (prototype) => library.func(prototype);
const statusMessage = declare("const char *tracefit_status_message(int32_t)");
const fitterNew = declare("int32_t tracefit_fitter_new(size_t, double, _Out_ void **)");
const push = declare("int32_t tracefit_fitter_push(void *, const double *, const double *)");
const finish = declare("int32_t tracefit_fitter_finish(void *, _Out_ void **)");
const fitterError = declare("const char *tracefit_fitter_error(void *)");
const fitterFree = declare("void tracefit_fitter_free(void *)");
const controlPointCount = declare("size_t tracefit_curve_control_point_count(void *)");
const controlPoints = declare("const double *tracefit_curve_control_points(void *)");
const nearest = declare("int32_t tracefit_curve_nearest(void *, const double *, double *, _Out_ double *)");
const curveFree = declare("void tracefit_curve_free(void *)");

function check(status, fitter) {
  if (status !== 0) throw new Error(fitter ? fitterError(fitter) : statusMessage(status));
}

const tolerance = 1e-6;
const angles = Array.from({ length: 2000 }, (_, step) => step * 0.005);
const helix = (t) => [Math.cos(t), Math.sin(t), 0.1 * t];

const [fitter, curve] = [[null], [null]];
check(fitterNew(3, tolerance, fitter));
try {
  for (const t of angles) check(push(fitter[0], helix(t), [-Math.sin(t), Math.cos(t), 0.1]), fitter[0]);
  check(finish(fitter[0], curve), fitter[0]);

  const count = controlPointCount(curve[0]);
  const coordinates = koffi.decode(controlPoints(curve[0]), "double", 3 * count);
  assert.deepEqual(Array.from(coordinates.slice(-3)), helix(angles.at(-1)));
  for (const t of angles) {
    const distance = [0];
    check(nearest(curve[0], helix(t), null, distance));
    assert.ok(distance[0] <= tolerance);
  }
  console.log(`${angles.length} samples -> ${count} control points, all within ${tolerance}`);
} finally {
  curveFree(curve[0]);
  fitterFree(fitter[0]);
}
