"""Operations on y = x² from x = -1 to 1, whose parameter is x."""

import json
import pickle

import numpy as np
import pytest
import tracefit
from scipy.interpolate import BSpline, make_interp_spline

PARABOLA = tracefit.Curve(2, [-1, -1, -1, 1, 1, 1], [[-1, 1], [0, -1], [1, 1]], channels=[[[0], [1], [2]]])
LENGTH = np.sqrt(5) + np.arcsinh(2) / 2
SQUARE = tracefit.Curve(1, [0, 0, 1, 2, 3, 4, 4], [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]], seam=0)


def close(values, expected):
    np.testing.assert_allclose(values, expected, atol=1e-9)


def test_layouts():
    assert (PARABOLA.degree, PARABOLA.dimension, PARABOLA.domain, PARABOLA.seam) == (2, 2, (-1, 1), None)
    assert PARABOLA.report is None and not PARABOLA.knots.flags.writeable and "3 control points" in repr(PARABOLA)
    finer = PARABOLA.insert_knot(0.5)
    close(finer.distinct_knots(), [[-1, 0.5, 1], [3, 1, 3]])
    close(finer.short_knots, [-1, -1, 0.5, 1, 1])
    close(finer.to_bezier().control_points[2], [0.5, 0.25])
    form = SQUARE.to_periodic()
    close(BSpline(form.knots, form.control_points, form.degree)([0.5, 3.5]), [[0.5, 0], [0, 0.5]])
    close(form.control_points[-form.repeated_count :], form.control_points[: form.repeated_count])


def test_measures():
    close(PARABOLA.evaluate(0.5, 3), [[0.5, 0.25], [1, 1], [0, 2], [0, 0]])
    close(PARABOLA.point([[0, 0.5]]), [[[0, 0], [0.5, 0.25]]])
    close([PARABOLA.curvature(0), PARABOLA.area()], [2, 4 / 3])
    close([PARABOLA.length(), PARABOLA.length_between(1, 0)], [LENGTH, -LENGTH / 2])
    close(PARABOLA.parameter_at_length(LENGTH / 2), 0)
    close(PARABOLA.bounding_box(), [[-1, 0], [1, 1]])
    close(PARABOLA.nearest([0, -2]), [0, 2])
    assert [PARABOLA.side([0, y]) for y in (0.1, 0, -1)] == ["left", "on", "right"]


def test_points_along():
    close(PARABOLA.points_by_parameter(5).control_points[1], [-0.5, 0.25])
    close(PARABOLA.length_between(-1, PARABOLA.points_by_length(5).short_knots[1]), LENGTH / 4)
    # A chord of width w lies w² / 4 above the parabola, and its slope is at most 2.
    assert np.diff(PARABOLA.points_by_chord(1e-3).short_knots).max() ** 2 / 4 <= 1e-3 * np.sqrt(5)


def test_new_curves():
    close(PARABOLA.transform([[2, 0], [0, 0], [0, 1]], [0, 7, 0]).point(0.5), [1, 7, 0.25])
    close(PARABOLA.transform(2 * np.eye(2)).point(1), [2, 2])
    close(PARABOLA.reverse().channels[0].point(-1), [2])
    close(PARABOLA.trim(0, 0.5).control_points[[0, -1]], [[0, 0], [0.5, 0.25]])
    assert [part.domain for part in PARABOLA.split(0.25)] == [(-1, 0.25), (0.25, 1)]
    assert [part.domain for part in SQUARE.split_at_corners()] == [(0, 1), (1, 2), (2, 3), (3, 4)]


def test_intersections():
    def level(y):
        return tracefit.Curve(1, [-1, -1, 1, 1], [[-1, y], [1, y]])

    left, right = PARABOLA.intersect(level(0.25))
    assert (left.kind, right.kind) == ("crossing", "crossing")
    close([left.point, right.parameters], [[-0.5, 0.25], [0.5, 0.5]])
    assert [found.kind for found in PARABOLA.intersect(level(-1e-4), tolerance=1e-3)] == ["tangent"]
    (overlap,) = PARABOLA.intersect(PARABOLA.trim(0, 0.5))
    close([overlap.parameters, overlap.end_parameters], [[0, 0], [0.5, 0.5]])


def test_a_quintic_loop_agrees_with_scipy() -> None:
    angles = np.linspace(0, 2 * np.pi, 12)
    rows = np.c_[np.cos(angles), np.sin(2 * angles) + np.sin(angles)]
    rows[-1] = rows[0]
    spline = make_interp_spline(angles, rows, k=5, bc_type="periodic")
    whole = BSpline.construct_fast(spline.t, spline.c, 5)
    for end in [0.0] * 5 + [2 * np.pi] * 5:
        whole = whole.insert_knot(end)
    curve = pickle.loads(pickle.dumps(tracefit.Curve(5, whole.t[5:-5], whole.c[5:-5], seam=4)))
    t = np.linspace(0, 6, 25)
    close(curve.evaluate(t, 3), np.stack([spline(t, order) for order in range(4)], axis=1))
    close(curve.to_periodic().control_points, spline.c)


def test_refusals():
    with pytest.raises(tracefit.Error, match="no curve from parameter 0.5 to 0"):
        PARABOLA.trim(0.5, 0)
    with pytest.raises(tracefit.Error, match="knot"):
        tracefit.Curve(1, [0, 0, 2, 1, 3, 3], np.eye(4))
    with pytest.raises(tracefit.Error, match="domain"):
        PARABOLA.point([0, 2])
    with pytest.raises(tracefit.Error, match="shape of point"):
        PARABOLA.nearest([0])
    with pytest.raises(tracefit.Error):
        PARABOLA.points_by_length(-1)


def test_pickling_keeps_everything():
    angles = np.linspace(0, 2 * np.pi, 99)[:-1]
    rows = np.c_[np.cos(angles), np.sin(angles), np.cos(angles)]
    curve = tracefit.fit(rows, tolerance=1e-3, closed=True, channels=[tracefit.Channel(1, 1e-3)])
    copy = pickle.loads(pickle.dumps(curve))
    assert np.array_equal(copy.channels[0].control_points, curve.channels[0].control_points)
    assert (copy.seam, copy.report.max_distance) == (curve.seam, curve.report.max_distance)


def test_files(tmp_path):
    for unit in "mm", "cm", "m", "in", "ft", "um", None:
        saved = json.loads(tracefit.write([PARABOLA, SQUARE], names=["ü", "b"], unit=unit))
        assert (saved["unit"], [curve["name"] for curve in saved["curves"]]) == (unit, ["ü", "b"])
    path = tmp_path / "part.NGC"
    tracefit.save(SQUARE, path, feed_rate=7, safe_height=3)
    program = path.read_text()
    assert "F7\n" in program and "G0 Z3\n" in program and "G1 X1 Y1\n" in program
    with pytest.raises(tracefit.Error, match="XY plane"):
        tracefit.save(SQUARE.transform([[1, 0], [0, 0], [0, 1]]), path)
    with pytest.raises(tracefit.Error, match="extension"):
        tracefit.save(SQUARE, tmp_path / "part.dwg")
    assert path.read_text() == program and list(tmp_path.iterdir()) == [path]
