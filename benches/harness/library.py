"""tracefit through its C ABI."""

from __future__ import annotations

import ctypes
import functools
import os
import re
import time
from ctypes import byref, c_double, c_size_t, c_uint32, c_void_p
from pathlib import Path

import numpy as np
from scipy.interpolate import BSpline

from .cases import Case

ROOT = Path(__file__).resolve().parents[2]
Timed = tuple[BSpline, float]  # a curve, and the seconds of the calls that fitted it
Settings = dict[str, int]  # NAME: a value for tracefit_fitter_set_NAME


class Refused(Exception):
    """The library returned an error."""


def library_path() -> Path:
    return Path(os.environ["TRACEFIT_LIBRARY"]).resolve()


@functools.cache
def constant(name: str) -> int:
    """TRACEFIT_`name`, from the header."""
    return int(re.findall(rf"#define TRACEFIT_{name} (-?\d+)", (ROOT / "include/tracefit.h").read_text())[0])


COMPACT = {"effort": constant("EFFORT_COMPACT")}
POLYLINE = {"input": constant("INPUT_POLYLINE")}
ENGINES: dict[str, Settings] = {
    "tracefit": {},
    "tracefit compact": COMPACT,
    "tracefit C2": {"continuity": 2},
    "tracefit C2 compact": {"continuity": 2, **COMPACT},
}


@functools.cache
def native() -> ctypes.CDLL:
    loaded = ctypes.CDLL(str(library_path()))
    for name in ("dimension", "knot_count", "control_point_count"):
        getattr(loaded, f"tracefit_curve_{name}").restype = c_size_t
    for kind in ("curve", "periodic_curve"):
        for name in ("knots", "control_points"):
            getattr(loaded, f"tracefit_{kind}_{name}").restype = ctypes.POINTER(c_double)
    loaded.tracefit_status_message.restype = ctypes.c_char_p
    return loaded


def call(name: str, *arguments: object) -> None:
    if status := getattr(native(), f"tracefit_{name}")(*arguments):
        raise Refused(f"{name}: {native().tracefit_status_message(status).decode()}")


def to_scipy(curve: c_void_p) -> BSpline:
    c = native()
    shape = c.tracefit_curve_control_point_count(curve), c.tracefit_curve_dimension(curve)
    knots = np.ctypeslib.as_array(c.tracefit_curve_knots(curve), (c.tracefit_curve_knot_count(curve),))
    control = np.ctypeslib.as_array(c.tracefit_curve_control_points(curve), shape)
    return BSpline.construct_fast(knots.copy(), control.copy(), len(knots) - len(control) - 1)


def fit(case: Case, tolerance: float, settings: Settings) -> Timed:
    """With a new fitter, as the peers have no buffers to keep."""
    fitter, curve, stride = c_void_p(), c_void_p(), c_size_t(case.points.strides[0])
    points, tangents = case.points.ctypes, None if case.tangents is None else case.tangents.ctypes
    start = time.perf_counter()
    call("fitter_new", c_size_t(case.points.shape[1]), c_double(tolerance), byref(fitter))
    try:
        for name, value in ((POLYLINE if case.tangents is None else {}) | settings).items():
            call(f"fitter_set_{name}", fitter, c_uint32(value))
        call("fitter_push_many", fitter, points, stride, tangents, stride, c_size_t(len(case.points)))
        call("fitter_finish", fitter, byref(curve))
        seconds = time.perf_counter() - start
        return to_scipy(curve), seconds
    finally:
        native().tracefit_curve_free(curve)
        native().tracefit_fitter_free(fitter)
