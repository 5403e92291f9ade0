"""Control over the result, and the report's advice."""

import json

import numpy as np
import pytest
import tracefit
from numpy.typing import NDArray
from scipy.interpolate import BSpline

Array = NDArray[np.float64]


def ellipse(t: Array, width: float = 2) -> Array:
    return np.stack([width * np.cos(t), np.sin(t)], axis=-1)


def largest_miss(curve: tracefit.Curve, t: Array, points: Array) -> float:
    return float(np.linalg.norm(BSpline(curve.knots, curve.control_points, curve.degree)(t) - points, axis=1).max())


def test_samples_and_functions_keep_their_parameter() -> None:
    t, between = np.linspace(1, 2, 200) ** 2, np.linspace(1, 4, 3001)
    sampled = tracefit.fit(ellipse(t), parameters=t, tolerance=1e-6)
    function = tracefit.fit_function(lambda t: ellipse(np.array(t)), 1, 4, tolerance=1e-6, given_parameters=True)
    assert max(largest_miss(curve, between, ellipse(between)) for curve in (sampled, function)) <= 1e-6
    with pytest.raises(tracefit.Error, match="sample 1: .* must rise"):
        tracefit.fit(ellipse(t), parameters=-t, tolerance=1e-6)


def test_a_budget_gives_the_error_reached() -> None:
    points = ellipse(np.linspace(0, 3, 200))
    curve = tracefit.fit(points, tolerance=1e-9, control_point_budget=8)
    assert curve.report is not None and len(curve.control_points) <= 8
    assert max(curve.nearest(point).distance for point in points) <= curve.report.max_distance * 1.001 < 1e-3


def test_sections_share_their_knots() -> None:
    sections = [ellipse(np.linspace(0, 3, 100 * width), width) for width in (1, 2, 3)]
    curves = tracefit.fit_batch(sections, tolerance=1e-4, shared_knots=True)
    for curve, points in zip(curves, sections, strict=True):
        assert np.array_equal(curve.knots, curves[0].knots)
        assert max(curve.nearest(point).distance for point in points) <= 1e-4


def test_a_line_stays_out_of_a_zigzag() -> None:
    traces = [[(0, 0), (4, 0), (4.5, 0.3), (5, -0.4), (5.5, 0.3), (6, 0), (10, 0)], [(5, 5), (5, -0.3)]]
    for keep in False, True:
        zigzag, line = tracefit.fit_batch(traces, tolerance=1, input="polyline", keep_topology=keep)
        assert len(zigzag.intersect(line)) == (not keep)


def test_an_end_tangent_binds() -> None:
    curve = tracefit.fit([(0, 0), (1, 0.5), (2, 0)], tolerance=0.01, end_tangents=((0, 3), None))
    assert abs(curve.control_points[1, 0]) < 1e-12 * curve.control_points[1, 1]


def test_the_report_lists_an_invented_corner_and_is_saved_whole() -> None:
    steps = np.arange(-9.5, 10)
    curve = tracefit.fit(np.stack([steps.clip(max=0), steps.clip(min=0)], axis=1), tolerance=1e-3)
    report = curve.report
    assert report is not None and (report.missing_tangents, report.contradicted_tangents) == (20, 0)
    ((sample, point),) = report.invented_corners
    assert sample == 9 and np.allclose(point, 0) and not report.has_grown
    saved = json.loads(tracefit.write(curve, "json"))["curves"][0]["report"]
    assert saved["invented_corners"] == [{"sample": 9, "point": list(point)}]
    assert (saved["suggested_input"], saved["missing_tangents"]) == (report.suggested_input, 20)
