import pickle
import signal
import subprocess
import sys
import threading
import tracemalloc
from importlib.metadata import version
from typing import get_args, get_type_hints

import numpy as np
import pytest
import tracefit


def helix(count=1000, turns=1.0):
    t = np.linspace(0, 2 * np.pi * turns, count)
    return np.c_[np.cos(t), np.sin(t), t / 10], np.c_[-np.sin(t), np.cos(t), np.full(count, 0.1)]


def distance(curve, points):
    """By SciPy, at the parameters in the report."""
    return np.linalg.norm(curve.to_scipy()(curve.report.parameters) - points, axis=1).max()


def same(a, b):
    return np.array_equal(a.knots, b.knots) and np.array_equal(a.control_points, b.control_points)


def test_the_main_job():
    points, tangents = helix()
    tangents[500] *= -1
    curve = tracefit.fit(points, tangents, tolerance=1e-6, keep_parameters=True)
    assert curve.control_point_count < 60 and np.array_equal(curve.control_points[[0, -1]], points[[0, -1]])
    assert curve.report.max_distance == pytest.approx(distance(curve, points)) and distance(curve, points) <= 1e-6
    assert (curve.report.sample_count, curve.report.flipped_tangents, curve.report.sparse_gaps) == (1000, 1, ())
    assert tracefit.__version__ == version("tracefit")


def test_sparse_samples_are_reported():
    (gap, *_) = tracefit.fit(*helix(8), tolerance=1e-9).report.sparse_gaps
    assert gap.first_sample < gap.last_sample and gap.error > 1e-9


@pytest.mark.parametrize("method", get_args(get_type_hints(tracefit.Options)["method"]))
def test_every_method_holds_the_tolerance(method):
    points, tangents = helix(150)
    curve = tracefit.fit(points, tangents, tolerance=1e-2, method=method, keep_parameters=True)
    assert distance(curve, points) <= 1e-2
    assert curve.degree == (1 if method in ("douglas-peucker", "arge-daehlen") else 3)
    assert (curve.report.acceptance_ratio is not None) == (method == "chou")


def test_options_take_effect():
    points, tangents = helix(400)
    plain = tracefit.fit(points, tangents, tolerance=1e-4)
    assert tracefit.fit(points, tolerance=1e-4, continuity=2).continuity == 2
    assert tracefit.fit(points, tangents, tolerance=1e-4, effort="compact").control_point_count <= len(
        plain.control_points
    )
    assert not same(tracefit.fit(points, tangents, tolerance=1e-4, input="polyline"), plain)
    assert tracefit.fit(points, tangents, tolerance=1e-2, angle_tolerance=1e-4).report.max_angle <= 1e-4
    assert tracefit.fit(points[:-1, :2], tolerance=1e-4, closed=True).seam >= 1
    marked = tracefit.fit(points, tangents, tolerance=1e-2, corners=[100], pins=[250])
    assert marked.continuity == 0 and marked.nearest(points[250]).distance < 1e-12


def test_a_channel_is_unwrapped():
    points, tangents = helix(turns=2)
    angles = points[:, 2:] * 10
    channel = tracefit.Channel(1, 1e-5, periods=[2 * np.pi])
    rows = np.c_[points, angles % (2 * np.pi)]
    curve = tracefit.fit(rows, tangents, tolerance=1e-5, channels=[channel], keep_parameters=True)
    assert np.abs(curve.channels[0].to_scipy()(curve.report.parameters) - angles).max() <= 1e-5


def test_any_layout_gives_the_same_bits():
    points, tangents = helix(200)
    table, expected = np.c_[points, tangents], tracefit.fit(points, tangents, tolerance=1e-4)
    layouts = [
        table[:, :3],
        np.asfortranarray(points),
        points[::-1].copy()[::-1],
        points.astype(">f8"),
        points.tolist(),
    ]
    for layout in layouts:
        assert same(tracefit.fit(layout, table[:, 3:], tolerance=1e-4), expected)
    batch = tracefit.fit_batch(layouts, [tangents, table[:, 3:]] * 2 + [None], tolerance=1e-4, threads=2)
    assert all(same(curve, expected) for curve in batch[:4]) and same(batch[4], tracefit.fit(points, tolerance=1e-4))
    assert tracefit.fit_batch([], tolerance=1) == []


def test_columns_of_a_table_are_not_copied():
    table = np.hstack(helix(100_000))
    tracemalloc.start()
    tracefit.fit(table[:, :3], table[:, 3:], tolerance=1e-3)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < table.nbytes / 20


def test_other_threads_run_during_a_fit():
    """With no forced switches, the main thread can only come between the two events if the fit lets go of the GIL."""
    fitter, (points, tangents), events = tracefit.Fitter(3, 1e-9), helix(200_000, 100), []

    def work():
        events.append("started")
        fitter.push_many(points, tangents)
        events.append("pushed")

    interval, thread = sys.getswitchinterval(), threading.Thread(target=work)
    sys.setswitchinterval(100)
    try:
        thread.start()
        events.append("main")
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert events == ["started", "main", "pushed"]


def test_streaming_gives_parts_early_and_the_same_whole():
    points, tangents = helix(6000, 8)
    fitter, parts = tracefit.Fitter(3, 1e-5), []
    for index, (point, tangent) in enumerate(zip(points, tangents, strict=True)):
        if index == 7:
            with pytest.raises(tracefit.Error):
                fitter.push([0, np.nan, 0])
        fitter.push(point, tangent)
        parts += filter(None, [fitter.take_finished()])
    assert fitter.sample_count == 6000
    whole = fitter.finish()
    assert same(whole, tracefit.fit(points, tangents, tolerance=1e-5)) and parts
    for part in parts:
        np.testing.assert_allclose(part.point(np.mean(part.domain)), whole.point(np.mean(part.domain)), atol=1e-12)
    fitter.push(points[0])
    fitter.reset()
    assert fitter.sample_count == 0


def test_a_function_and_a_refit():
    circle = tracefit.fit_function(lambda t: ([np.cos(t), np.sin(t)], [-np.sin(t), np.cos(t)]), 0, 3, tolerance=1e-8)
    bare = tracefit.fit_function(lambda t: (np.cos(t), np.sin(t)), 0, 3, tolerance=1e-5)
    coarse = tracefit.refit(circle, tolerance=1e-3)
    for curve, tolerance in (circle, 1e-8), (bare, 1e-5), (coarse, 1e-3 + 1e-8):
        radii = np.linalg.norm(curve.to_scipy()(np.linspace(*curve.domain, 999)), axis=1)
        assert np.abs(radii - 1).max() <= tolerance
    assert coarse.control_point_count < circle.control_point_count


def test_errors_carry_the_librarys_message():
    points, _ = helix(50)
    points[17, 1] = np.inf
    with pytest.raises(tracefit.Error, match="sample 17") as raised:
        tracefit.fit(points, tolerance=1e-3)
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.kind, copy.sample, str(copy)) == ("not_finite", 17, str(raised.value))
    with pytest.raises(tracefit.Error, match="trace 1: sample 17"):
        tracefit.fit_batch([points[:9], points], tolerance=1e-3)
    good, bad = tracefit.Fitter(3, 1e-3).fit_batch([points[:9], points])
    assert (good.report.sample_count, bad.kind) == (9, "not_finite")


@pytest.mark.parametrize(
    "arguments, kind",
    [
        ({"tolerance": 0}, "tolerance"),
        ({"points": np.zeros((5, 3))}, "too_few_points"),
        ({"points": np.zeros((0, 3))}, "too_few_points"),
        ({"points": np.zeros((5, 4))}, "dimension"),
        ({"points": np.zeros(6)}, "dimension"),
        ({"points": np.ma.masked_greater(helix()[0], 0.999)}, "not_finite"),
        ({"tangents": np.ones((999, 3))}, "dimension"),
        ({"tangents": np.ones((1000, 2))}, "dimension"),
        ({"effort": "slow"}, "option_value"),
        ({"continuity": 2**32 + 1}, "option_value"),
        ({"corner_angle": 4}, "option_value"),
        ({"max_samples": -1}, "out_of_range"),
        ({"max_control_points": 4}, "control_point_limit"),
        ({"pins": [1000]}, "out_of_range"),
    ],
)
def test_bad_arguments(arguments, kind):
    with pytest.raises(tracefit.Error) as raised:
        tracefit.fit(**{"points": helix()[0], "tolerance": 1e-6} | arguments)
    assert raised.value.kind == kind


def test_a_misspelt_option_is_not_ignored():
    with pytest.raises(TypeError, match="'close' is not an option"):
        tracefit.Fitter(2, 1.0, close=True)


def test_exceptions_pass_out_of_callbacks():
    with pytest.raises(ZeroDivisionError):
        tracefit.fit_function(lambda t: [t, 1 / (t < 0.5)], 0, 1, tolerance=1e-3)
    with pytest.raises(ZeroDivisionError):
        tracefit.fit(*helix(), tolerance=1e-6, progress=lambda done, total: 1 / 0)
    fitter = tracefit.Fitter(2, 1e-3)
    with pytest.raises(tracefit.Error, match="in use"):
        fitter.fit_function(lambda t: fitter.push([t, t]), 0, 1)
    assert fitter.fit_function(lambda t: [t, t], 0, 1).control_point_count == 4


def test_progress_rises_to_the_total():
    heard = []
    tracefit.fit(*helix(), tolerance=1e-6, progress=lambda *both: heard.append(both))
    assert heard == sorted(heard) and heard[-1] == (1000, 1000)


def test_ctrl_c_stops_a_fit():
    program = """
import signal, tracefit
signal.signal(signal.SIGINT, signal.default_int_handler)
calls = []
def function(t):
    calls.append(t)
    if len(calls) == 3:
        signal.raise_signal(signal.SIGINT)
    return t, t**5
try:
    tracefit.fit_function(function, 0, 1, tolerance=1e-9)
finally:
    print(len(calls), signal.getsignal(signal.SIGINT) is signal.default_int_handler)
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (-signal.SIGINT, "3 True\n")
