"""The refiner, the channels' options and the reported deviations, against closed forms."""

import pickle
import signal
from typing import Any

import numpy as np
import pytest
import tracefit
from numpy.typing import NDArray

Array = NDArray[np.float64]
QUARTER = [[1.0, 0.0], [0.0, 1.0]]


def circle(t: Any) -> Array:
    return np.stack([np.cos(t), np.sin(t)], axis=-1)


def onto_circle(point: Array, _tangent: Array) -> Array:
    point /= np.linalg.norm(point)
    return point


def with_tangent(point: Array, _tangent: Array) -> tuple[Array, list[float]]:
    return point / np.linalg.norm(point), [-point[1], point[0]]


def dense(curve: tracefit.Curve) -> Array:
    return curve.to_scipy()(np.linspace(*curve.domain, 5001))


def off_circle(curve: tracefit.Curve) -> Array:
    return np.abs(np.linalg.norm(dense(curve), axis=1) - 1)


@pytest.mark.parametrize("refiner", [onto_circle, with_tangent])
@pytest.mark.parametrize("degree", [3, 5])
def test_two_samples_and_a_refiner_give_the_arc(refiner: Any, degree: Any) -> None:
    guesses = []

    def counted(point: Array, tangent: Array) -> Any:
        guesses.append(point)
        return refiner(point, tangent)

    curve = tracefit.fit(QUARTER, tolerance=1e-8, refiner=counted, degree=degree, strict=True)
    assert off_circle(curve).max() <= curve.report.deviation <= 1e-8
    assert curve.degree == degree and curve.length() == pytest.approx(np.pi / 2, abs=1e-7)
    assert curve.report.refiner_calls == len(guesses) > 0


def test_a_refiner_that_declines_shows_in_the_report() -> None:
    points = circle(np.linspace(0, 3, 7))
    curve = tracefit.fit(points, tolerance=1e-9, refiner=lambda point, tangent: None)
    assert 1e-9 < off_circle(curve).max() <= curve.report.deviation and curve.report.refiner_calls > 0
    with pytest.raises(tracefit.Error) as caught:
        tracefit.fit(points, tolerance=1e-9, refiner=lambda point, tangent: None, strict=True)
    assert caught.value.kind == "cannot_fit"


def test_a_refiners_exception_comes_out_and_the_fitter_goes_on() -> None:
    faults = [KeyError("mine")]

    def refiner(point: Array, tangent: Array) -> Array:
        if faults:
            raise faults.pop()
        return onto_circle(point, tangent)

    fitter = tracefit.Fitter(2, 1e-6, refiner=refiner)
    with pytest.raises(KeyError, match="mine"):
        fitter.push_many(QUARTER)
        fitter.finish()
    fitter.reset()
    fitter.push_many(QUARTER)
    assert off_circle(fitter.finish()).max() <= 1e-6


def test_ctrl_c_in_a_refiner_stops_the_fit(request: pytest.FixtureRequest) -> None:
    # A shell starts a background job with the signal ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, previous))
    with pytest.raises(KeyboardInterrupt):
        tracefit.fit(QUARTER, tolerance=1e-6, refiner=lambda point, tangent: signal.raise_signal(signal.SIGINT))


@pytest.mark.parametrize("result", [[1, 0, 0], ([1, 0], [1])])
def test_a_refiners_result_must_have_a_samples_shape(result: Any) -> None:
    with pytest.raises(tracefit.Error, match="the refiner's"):
        tracefit.fit(QUARTER, tolerance=1e-6, refiner=lambda point, tangent: result)


def test_samples_out_of_order_or_off_the_curve_are_counted() -> None:
    t = np.linspace(0, 3, 40)
    stepping_back = np.insert(t, 21, t[20] - 0.01)
    curve = tracefit.fit(circle(stepping_back), circle(stepping_back + np.pi / 2), tolerance=1e-5)
    assert curve.report.reordered_samples == 1 and curve.length() == pytest.approx(3, abs=1e-4)
    astray = circle(t)
    astray[20] *= 1.001
    curve = tracefit.fit(astray, tolerance=1e-7, refiner=with_tangent)
    assert curve.report.stray_samples == 1 and off_circle(curve).max() <= 1e-7


def test_a_surface_channel_holds_in_space_however_the_surface_is_scaled() -> None:
    def cylinder(u: Any, v: Any) -> Array:
        return np.stack([np.cos(u), np.sin(u), 1e6 * v], axis=-1)

    def cut(u: float) -> Array:
        """Where the plane z = x / 2 meets it."""
        v = np.cos(u) / 2e6
        return np.r_[cylinder(u, v), u % (2 * np.pi), v, -np.sin(u), np.cos(u), 0, 0, 0, 1e6]

    channel = tracefit.SurfaceChannel(1e-7, periods=[2 * np.pi, 0])
    samples = [cut(u) for u in (4.0, 5.0, 6.0, 7.0, 8.0)]
    curve = tracefit.fit(samples, tolerance=1e-7, channels=[channel], refiner=lambda guess, _: cut(guess[3]))
    points, uv = dense(curve), dense(curve.channels[0])
    assert np.linalg.norm(cylinder(*uv.T) - points, axis=1).max() <= curve.report.channels[0].deviation <= 1e-7
    assert np.abs(points[:, 2] - points[:, 0] / 2).max() <= 1e-7 * np.hypot(1, 0.5)
    assert uv[-1, 0] == pytest.approx(8)


def test_each_axis_holds_its_own_tolerance() -> None:
    x = np.linspace(0, 3, 2000)
    samples = np.c_[x, 0 * x, 1e4 * np.sin(5 * x), np.cos(x)]
    channel = tracefit.Channel(2, 1e-6, axis_tolerances=[1, 1e-6])
    curve = tracefit.fit(samples, tolerance=1e-9, channels=[channel], keep_parameters=True)
    errors = curve.channels[0].to_scipy()(curve.report.parameters) - samples[:, 2:]
    assert np.linalg.norm(errors / [1, 1e-6], axis=1).max() <= 1 and np.abs(errors[:, 0]).max() > 1e-4
    with pytest.raises(tracefit.Error, match="a tolerance for each"):
        tracefit.Fitter(2, 1, channels=[tracefit.Channel(2, 1, axis_tolerances=[1])])


def test_a_sample_may_loosen_the_tolerance() -> None:
    t = np.linspace(0, 3, 600)
    allowed = np.where(t < 1.5, 1e-8, 1e-3)
    curve = tracefit.fit(np.c_[circle(t), allowed], tolerance=1e-8, sample_tolerances=True, keep_parameters=True)
    errors = np.linalg.norm(curve.to_scipy()(curve.report.parameters) - circle(t), axis=1)
    assert (errors <= allowed).all() and errors.max() > 1e-6


def test_channel_tangents_shape_the_channel_between_samples() -> None:
    options: tracefit.Options = {"channels": [tracefit.Channel(1, 1e-6)], "channel_tangents": True}
    curve = tracefit.fit([[0, 0, 0], [1, 0, 1]], [[2, 0, 0], [2, 0, 4]], tolerance=1e-6, **options)
    assert dense(curve.channels[0])[:, 0] == pytest.approx(dense(curve)[:, 0] ** 2, abs=3e-6)


def test_a_channels_sparse_samples_are_reported() -> None:
    x = np.linspace(0, 3, 16)
    channels = [tracefit.Channel(1, 1e-7), tracefit.Channel(1, 1e-7)]
    curve = tracefit.fit(np.c_[x, 0 * x, 2 * x, np.sin(3 * x)], tolerance=1e-7, channels=channels)
    straight, wavy = pickle.loads(pickle.dumps(curve)).report.channels
    error = np.abs(dense(curve.channels[1])[:, 0] - np.sin(3 * dense(curve)[:, 0])).max()
    assert 1e-7 < error <= wavy.deviation < 0.1 and wavy.sparse_gaps[0].error > 1e-7
    assert straight.deviation <= 1e-7 and straight.sparse_gaps == curve.report.sparse_gaps == ()
