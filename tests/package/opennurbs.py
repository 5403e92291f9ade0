"""openNURBS, through rhino3dm, takes the short knots and evaluates the same curve. Usage: opennurbs.py LIBRARY"""

import math
import sys
from ctypes import CDLL, POINTER, byref, c_double, c_size_t, c_void_p

import rhino3dm

library = CDLL(sys.argv[1])
library.tracefit_curve_short_knots.restype = library.tracefit_curve_control_points.restype = POINTER(c_double)
Point = c_double * 3

fitter, curve = c_void_p(), c_void_p()
assert library.tracefit_fitter_new(c_size_t(3), c_double(1e-6), byref(fitter)) == 0
for t in (step / 100 for step in range(600)):
    assert library.tracefit_fitter_push(fitter, Point(math.cos(t), math.sin(t), t), None) == 0
assert library.tracefit_fitter_finish(fitter, byref(curve)) == 0

count = library.tracefit_curve_control_point_count(curve)
points, knots = library.tracefit_curve_control_points(curve), library.tracefit_curve_short_knots(curve)
theirs = rhino3dm.NurbsCurve(3, False, 4, count)
assert len(theirs.Knots) == library.tracefit_curve_short_knot_count(curve)
for index in range(count):
    theirs.Points[index] = rhino3dm.Point4d(*points[3 * index : 3 * index + 3], 1)
for index in range(count + 2):
    theirs.Knots[index] = knots[index]
assert theirs.IsValid

for step in range(1001):
    t, ours = knots[0] + (knots[count + 1] - knots[0]) * step / 1000, Point()
    assert library.tracefit_curve_evaluate(curve, c_double(t), c_size_t(0), ours) == 0
    point = theirs.PointAt(t)
    assert math.dist(ours, (point.X, point.Y, point.Z)) < 1e-13
print(f"openNURBS evaluates the same curve from {count} control points")
