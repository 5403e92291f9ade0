"""Throughput, memory, scaling and threads, measured by load.c."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Callable

import numpy as np

from . import build
from .cases import Case, sampled, torus_knot
from .library import ENGINES, POLYLINE, Settings
from .report import figure, table

PATIENCE = 40  # seconds for one measurement
HEADER = ["Measure", "Result"]
STREAMS = {
    "line": "Straight line",
    "helix": "Helix",
    "refiner": "Helix, with a refiner",
    "c2": "Helix, C2",
    "quintic": "Helix, degree 5",
    "channel": "Helix, with a channel",
    "polyline": "Helix, as a polyline",
    "loop": "Loop, without tangents",
}


class Unmeasured(Exception):
    """A fit failed or took too long."""


def numbers(*arguments: object) -> list[float]:
    command = [str(word) for word in (build.load(), *arguments)]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, check=False)
    except subprocess.TimeoutExpired:
        raise Unmeasured(f"over {PATIENCE} s") from None
    if done.returncode:
        raise Unmeasured(done.stderr.strip() or f"exit status {done.returncode}")
    return [float(word) for word in done.stdout.split()]


def measure(mode: str, case: Case, tolerance: float, settings: Settings) -> list[float]:
    tangents = None if "input" in settings else case.tangents
    file = build.folder() / "samples.bin"
    np.vstack([case.points] if tangents is None else [case.points, tangents]).tofile(file)
    options = [settings.get(name, default) for name, default in (("effort", 0), ("continuity", 1), ("input", 0))]
    try:
        return numbers(mode, file, len(case.points), int(tangents is not None), tolerance, *options)
    finally:
        file.unlink()


def knot(count: int) -> Case:
    return sampled("torus knot", torus_knot, np.linspace(0, 2 * np.pi, count))


def coil(count: int) -> Case:
    """The torus knot drawn out along z, at 2,000 samples a turn."""
    at = np.arange(count) * 2 * np.pi / 2000
    return sampled("coil", lambda t: [*torus_knot(t)[:2], torus_knot(t)[2] + 10 * t], at)


def line(count: int) -> Case:
    return sampled("line", lambda t: [3 * t, 2 * t, t], np.linspace(0, 30, count))


def noise(count: int) -> Case:
    return Case("noise", np.random.default_rng(2).uniform(0, 1, (count, 3)))


def times_row(measure: str, first: float, second: float) -> list[str]:
    return [measure, f"{figure(first / second)} times ({figure(1e3 * first)} ms against {figure(1e3 * second)} ms)"]


def pushes(quick: bool) -> str:
    count = 50_000 if quick else 1_000_000
    summed, bulk, single = measure("pushes", knot(count), 1e-4, {})
    _, short_bulk, short_single = measure("pushes", knot(2000), 1e-4, {})
    rows = [
        times_row(f"{count:,} samples in bulk, against summing them", bulk, summed),
        times_row(f"{count:,} samples one a call, against bulk", single, bulk),
        times_row("2,000 samples one a call, against bulk", short_single, short_bulk),
    ]
    return table(HEADER, rows)


def memory(quick: bool) -> str:
    count, rows = 100_000 if quick else 5_000_000, []
    for kind, name in STREAMS.items():
        # The quickest of three runs: other programs only ever add time.
        short, whole = (min(numbers("stream", kind, n) for _ in range(1 if quick else 3)) for n in (count // 10, count))
        seconds, peak, control_points = whole
        rows.append([name, f"{control_points:,.0f}", figure(peak / 1e6), figure(seconds), f"{seconds / short[0]:.1f}"])
    return table([f"{count:,} samples", "Control points", "MB beside the curve", "Seconds", "÷ a tenth as many"], rows)


def batch(quick: bool) -> str:
    one, two = measure("threads", knot(200 if quick else 2000), 1e-2 if quick else 1e-6, {})
    return table(HEADER, [times_row("Time for 400 traces on one thread, against two", one, two)])


def scaling(quick: bool) -> str:
    shapes: dict[str, tuple[Callable[[int], Case], int]] = {
        "Denser samples": (knot, 10_000),
        "Longer path": (coil, 4000),
        "Straight line": (line, 10_000),
        "Pure noise": (noise, 1000),
    }
    engines = ENGINES | {f"{name}, polyline": settings | POLYLINE for name, settings in ENGINES.items()}
    rows = []
    for name, settings in list(engines.items())[: 1 if quick else None]:
        print(f"scaling {name}", file=sys.stderr)
        cells = []
        for shape, count in shapes.values():
            try:
                small, large = (np.array(measure("cost", shape(n), 1e-3, settings)) for n in (count, 10 * count))
            except Unmeasured as cause:
                cells.append(str(cause))
                continue
            cells.append(" / ".join(f"{ratio:.1f}" for ratio in large / small))
        rows.append([name, *cells])
    return table(["Engine", *(f"{name}, from {count:,}" for name, (_, count) in shapes.items())], rows)
