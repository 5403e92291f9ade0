"""Compares the operations on a curve, through the C ABI, with SciPy on seeded random curves."""

from __future__ import annotations

from ctypes import byref, c_double, c_size_t, c_void_p

import numpy as np
from harness.library import call, native, to_scipy
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.interpolate import BSpline, PPoly, make_interp_spline
from scipy.optimize import minimize_scalar

CURVES = 60


def from_scipy(spline: BSpline) -> c_void_p:
    curve, control = c_void_p(), np.ascontiguousarray(spline.c)
    shape = c_size_t(spline.k), c_size_t(control.shape[1])
    parts = spline.t.ctypes, c_size_t(len(spline.t)), control.ctypes, c_size_t(len(control))
    call("curve_new", *shape, *parts, byref(curve), None, c_size_t(0))
    return curve


def number(name: str, curve: c_void_p, *arguments: float) -> float:
    out = c_double()
    call(f"curve_{name}", curve, *map(c_double, arguments), byref(out))
    return out.value


def made(name: str, curve: c_void_p, *arguments: object) -> BSpline:
    out = c_void_p()
    call(f"curve_{name}", curve, *arguments, byref(out))
    spline = to_scipy(out)
    native().tracefit_curve_free(out)
    return spline


def random_spline(random: np.random.Generator) -> BSpline:
    degree = int(random.integers(1, 4))
    breaks = np.cumsum(random.uniform(0.1, 1, random.integers(2, 8)))
    knots = np.repeat(breaks, [degree + 1, *random.integers(1, degree + 1, len(breaks) - 2), degree + 1])
    return BSpline(knots, random.uniform(-1, 1, (len(knots) - degree - 1, 2)), degree)


def polynomial(spline: BSpline, axis: int) -> PPoly:
    return PPoly.from_spline((spline.t, spline.c[:, axis], spline.k), extrapolate=False)


def check_evaluation(spline: BSpline, curve: c_void_p, t: float) -> None:
    values = np.empty((4, 2))
    call("curve_evaluate", curve, c_double(t), c_size_t(3), values.ctypes)
    assert_allclose(values, [spline(t, order) for order in range(4)], rtol=1e-11, atol=1e-11)
    (dx, dy), (ddx, ddy) = spline(t, 1), spline(t, 2)
    assert_allclose(number("curvature", curve, t), (dx * ddy - dy * ddx) / np.hypot(dx, dy) ** 3, 1e-10, 1e-10)
    even = np.linspace(spline.t[0], spline.t[-1], 500)
    assert_allclose(made("points_by_parameter", curve, c_size_t(500)).c, spline(even), 0, 1e-12)


def check_edits(spline: BSpline, curve: c_void_p, t: float) -> None:
    start, end = spline.t[[0, -1]]
    grid = np.linspace(t, end, 50)
    assert_allclose(made("insert_knot", curve, c_double(t), c_size_t(1)).c, spline.insert_knot(t).c, 0, 1e-14)
    assert_allclose(made("trim", curve, c_double(t), c_double(end))(grid), spline(grid), 0, 1e-13)
    assert_allclose(made("to_bezier", curve)(grid), spline(grid), 0, 1e-13)
    assert_allclose(made("reverse", curve)(start + end - grid), spline(grid), 0, 1e-12)


def check_measures(spline: BSpline, curve: c_void_p, t: float) -> None:
    start, end = spline.t[[0, -1]]
    exact = {"points": np.unique(spline.t), "epsabs": 1e-12, "epsrel": 1e-12, "limit": 500}
    lengths = [quad(lambda u: np.hypot(*spline(u, 1)), start, stop, **exact)[0] for stop in (t, end)]
    assert_allclose([number("length_between", curve, start, t), number("length", curve)], lengths, 1e-10)
    assert_allclose(number("parameter_at_length", curve, lengths[0]), t, 1e-9)
    swept = quad(lambda u: np.linalg.det([spline(u) - spline(start), spline(u, 1)]) / 2, start, end, **exact)[0]
    assert_allclose(number("area", curve), swept, 0, 1e-11)
    box = np.empty((2, 2))
    call("curve_bounding_box", curve, box[0].ctypes, box[1].ctypes)
    for axis in range(2):
        turns = polynomial(spline, axis).derivative().roots(discontinuity=False)
        values = spline(np.append(spline.t, turns[np.isfinite(turns)]))[:, axis]
        assert_allclose(box[:, axis], [values.min(), values.max()], 0, 1e-13)


def check_nearest(spline: BSpline, curve: c_void_p, point: np.ndarray) -> None:
    def gap(t: float) -> float:
        return float(np.hypot(*(spline(t) - point)))

    parameter, distance = c_double(), c_double()
    call("curve_nearest", curve, point.ctypes, byref(parameter), byref(distance))
    grid = np.union1d(spline.t, np.linspace(spline.t[0], spline.t[-1], 20_001))
    best = int(np.linalg.norm(spline(grid) - point, axis=1).argmin())
    around = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    polished = minimize_scalar(gap, bounds=around, method="bounded", options={"xatol": 1e-12}).fun
    assert_allclose([distance.value, gap(parameter.value)], min(polished, gap(grid[best])), 0, 1e-9)


def check_crossings(spline: BSpline, curve: c_void_p, height: float) -> None:
    level, found = from_scipy(make_interp_spline([0, 1], [[-2, height], [2, height]], k=1)), c_void_p()
    call("curve_intersect", curve, level, c_double(0), byref(found))
    parameters = np.empty((native().tracefit_intersections_count(found), 2))
    for index, row in enumerate(parameters):
        call("intersections_get", found, c_size_t(index), None, None, row.ctypes, None)
    assert_allclose(parameters[:, 0], np.sort(polynomial(spline, 1).solve(height, discontinuity=False)), 0, 1e-10)
    native().tracefit_intersections_free(found)
    native().tracefit_curve_free(level)


def check_periodic(random: np.random.Generator) -> None:
    at, points = np.cumsum(random.uniform(0.2, 1, 9)), random.uniform(-1, 1, (8, 2))
    loop = make_interp_spline(at, np.vstack([points, points[0]]), bc_type="periodic")
    ends = [[(1, loop(at[0], 1))]] * 2
    curve, periodic = from_scipy(make_interp_spline(at, loop(at), bc_type=ends)), c_void_p()
    call("curve_set_seam", curve, 2, None, c_size_t(0))
    call("curve_to_periodic", curve, byref(periodic))
    for name, expected in (("knots", loop.t), ("control_points", loop.c)):
        values = getattr(native(), f"tracefit_periodic_curve_{name}")(periodic)
        assert_allclose(np.ctypeslib.as_array(values, expected.shape), expected, 0, 1e-11)
    native().tracefit_periodic_curve_free(periodic)
    native().tracefit_curve_free(curve)


def main() -> None:
    random = np.random.default_rng(3)
    for _ in range(CURVES):
        spline = random_spline(random)
        curve, t = from_scipy(spline), random.uniform(spline.t[0], spline.t[-1])
        for check in (check_evaluation, check_edits, check_measures):
            check(spline, curve, t)
        check_nearest(spline, curve, random.uniform(-1, 1, 2))
        check_crossings(spline, curve, random.uniform(-0.5, 0.5))
        check_periodic(random)
        native().tracefit_curve_free(curve)
    print(f"{CURVES} curves agree with SciPy")


if __name__ == "__main__":
    main()
