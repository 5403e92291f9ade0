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
HEADER = ["Measure", "Result", "Target", "Met"]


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


def verdict(met: bool) -> str:
    return "yes" if met else "**no**"


def times_row(measure: str, first: float, second: float, limit: float, at_most: bool = True) -> list[str]:
    ratio = first / second
    result = f"{figure(ratio)} times ({figure(1e3 * first)} ms against {figure(1e3 * second)} ms)"
    target = f"at {'most' if at_most else 'least'} {limit:g}"
    return [measure, result, target, verdict(ratio <= limit if at_most else ratio >= limit)]


def pushes(quick: bool) -> str:
    count = 50_000 if quick else 1_000_000
    summed, bulk, single = measure("pushes", knot(count), 1e-4, {})
    _, short_bulk, short_single = measure("pushes", knot(2000), 1e-4, {})
    rows = [
        times_row(f"{count:,} samples in bulk, against summing them", bulk, summed, 10),
        times_row(f"{count:,} samples one a call, against bulk", single, bulk, 2),
        times_row("2,000 samples one a call, against bulk", short_single, short_bulk, 2),
    ]
    return table(HEADER, rows)


def memory(quick: bool) -> str:
    count = 100_000 if quick else 10_000_000
    peak, control_points = numbers("stream", count)
    result = f"{figure(peak / 1e6)} MB, its {control_points:,.0f} control points included"
    return table(HEADER, [[f"Peak memory to stream {count:,} samples", result, "under 50 MB", verdict(peak < 50e6)]])


def batch(quick: bool) -> str:
    one, two = measure("threads", knot(200 if quick else 2000), 1e-2 if quick else 1e-6, {})
    return table(HEADER, [times_row("Time for 400 traces on one thread, against two", one, two, 1.8, at_most=False)])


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
        cells, worst = [], 0.0
        for shape, count in shapes.values():
            try:
                small, large = (np.array(measure("cost", shape(n), 1e-3, settings)) for n in (count, 10 * count))
            except Unmeasured as cause:
                cells.append(str(cause))
                worst = np.inf
                continue
            cells.append(" / ".join(f"{ratio:.1f}" for ratio in large / small))
            worst = max(worst, *(large / small))
        rows.append([name, *cells, verdict(worst <= 12)])
    return table(["Engine", *(f"{name}, from {count:,}" for name, (_, count) in shapes.items()), "At most 12"], rows)
