"""The other fitters, and the search for each one's best setting."""

from __future__ import annotations

import ctypes
import functools
import multiprocessing
import os
import time
import warnings
from collections.abc import Callable
from ctypes import c_double, c_size_t
from multiprocessing.connection import wait
from multiprocessing.queues import SimpleQueue
from typing import Any

import numpy as np
from scipy.interpolate import BSpline, splprep

from . import build
from .cases import Case
from .distance import measure, path_of
from .library import Timed

Peer = Callable[[Case, float], "Timed | None"]

SEARCH_STEPS = 6
SEARCH_RANGE = 8  # times the tolerance, each way
SISL, KURBO = "SISL", "kurbo"


def native(library: ctypes.CDLL, symbol: str, option: int | None, case: Case, setting: float) -> Timed | None:
    """`option` takes the dimension's place in the call, for a peer that has only one."""
    count, dimension = case.points.shape
    room = 3 * count + 1000
    knots, control = np.empty(room + 4), np.empty((room, dimension))
    function = getattr(library, symbol)
    function.restype = c_size_t
    arrays = case.points.ctypes, None if case.tangents is None else case.tangents.ctypes
    sizes = c_size_t(count), c_size_t(dimension if option is None else option)
    arguments = *arrays, *sizes, c_double(setting), c_size_t(room), knots.ctypes, control.ctypes
    start = time.perf_counter()
    found = function(*arguments)
    seconds = time.perf_counter() - start
    return (BSpline.construct_fast(knots[: found + 4], control[:found], 3), seconds) if found else None


def fitpack(case: Case, setting: float) -> Timed:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        start = time.perf_counter()
        (knots, control, _), _ = splprep(case.points.T, s=len(case.points) * (setting / 3) ** 2)
        seconds = time.perf_counter() - start
    return BSpline.construct_fast(knots, np.column_stack(control), 3), seconds


def serving(case: Case) -> dict[str, Peer]:
    """The peers that can fit this case."""
    found: dict[str, Peer] = {
        SISL: functools.partial(native, build.peers(), "sisl_fit", None),
        "FITPACK": fitpack,
        "Open CASCADE": functools.partial(native, build.peers(), "occt_fit", None),
    }
    if case.tangents is not None and case.points.shape[1] == 2:
        found[KURBO] = functools.partial(native, build.kurbo(), "kurbo_fit", 0)
        found[f"{KURBO} optimal"] = functools.partial(native, build.kurbo(), "kurbo_fit", 1)
    return found


def search(peer: Peer, case: Case, tolerance: float, found: SimpleQueue[float]) -> None:
    low, high, fewest = tolerance / SEARCH_RANGE, tolerance * SEARCH_RANGE, np.inf
    for _ in range(SEARCH_STEPS):
        setting = (low * high) ** 0.5
        curve, _ = peer(case, setting) or (None, 0)
        if curve is None or not measure(case, curve, tolerance).holds:
            high = setting
            continue
        low = setting
        if len(curve.c) < fewest:
            fewest = len(curve.c)
            found.put(setting)


def best_settings(jobs: list[tuple[Peer, Case, float]], patience: float) -> list[float | None]:
    """For each job, the setting with the fewest control points that hold, if `patience` seconds find one.

    Each search has its own process, because a peer may crash or never return, and its own processor.
    """
    context = multiprocessing.get_context("fork")
    best: list[float | None] = [None] * len(jobs)
    waiting, processors = list(enumerate(jobs)), len(os.sched_getaffinity(0))
    running: list[tuple[float, int, Any, SimpleQueue]] = []
    while waiting or running:
        while waiting and len(running) < processors:
            index, job = waiting.pop(0)
            path_of(job[1])  # cached before the fork
            found: SimpleQueue = context.SimpleQueue()
            worker = context.Process(target=search, args=(*job, found))
            worker.start()
            running.append((time.monotonic() + patience, index, worker, found))
        wait([worker.sentinel for _, _, worker, _ in running], max(running[0][0] - time.monotonic(), 0))
        for entry in [entry for entry in running if time.monotonic() >= entry[0] or not entry[2].is_alive()]:
            _, index, worker, found = entry
            running.remove(entry)
            worker.kill()
            worker.join()
            while not found.empty():
                best[index] = found.get()
    return best
