"""The data: generated traces and polylines, or a folder of CSV files."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy import cos, pi, sin

Equation = Callable[[np.ndarray], list[np.ndarray]]

TRACE_TOLERANCES = (1e-2, 1e-4, 1e-6)  # on parts some 100 units across
TRACE_SHARES = (1e-4, 1e-6, 1e-8)  # of a box's diagonal, for a folder's traces
POLYLINE_STEPS = (0.5, 2.0)  # median steps, for a folder's polylines


@dataclass(eq=False)
class Case:
    """A trace if it has unit tangents, else a polyline."""

    name: str
    points: np.ndarray
    tangents: np.ndarray | None = None
    tolerances: tuple[float, ...] = ()
    between: Case | None = None  # the true path halfway between the samples


def norms(vectors: np.ndarray) -> np.ndarray:
    return np.linalg.norm(vectors, axis=1)


def sampled(name: str, equation: Equation, at: np.ndarray) -> Case:
    """Tangents come from a complex step, which is exact to rounding."""
    velocity = np.column_stack(equation(at + 1e-100j)).imag * 1e100
    return Case(name, np.column_stack(equation(at)), velocity / norms(velocity)[:, None])


def trace(name: str, equation: Equation, end: float, count: int = 2000) -> Case:
    at = np.linspace(0, end, count)
    case = sampled(name, equation, at)
    case.between, case.tolerances = sampled(name, equation, (at[:-1] + at[1:]) / 2), TRACE_TOLERANCES
    return case


def polar(radius: np.ndarray, angle: np.ndarray) -> list[np.ndarray]:
    return [radius * cos(angle), radius * sin(angle)]


def slot(t: np.ndarray) -> list[np.ndarray]:
    """A line, a half circle and a line, by arc length."""
    turned = np.where(t.real < 60, 0, np.where(t.real > 60 + 15 * pi, pi, (t - 60) / 15))
    straight = t - 60 - 15 * turned
    return [15 * sin(turned) + straight * cos(turned), straight * sin(turned) - 15 * cos(turned)]


def pipes(radius: float) -> Equation:
    """Where a pipe of this radius meets one of radius 40 at a right angle."""
    return lambda t: [radius * cos(t), radius * sin(t), np.sqrt(40**2 - (radius * sin(t)) ** 2)]


def torus_knot(t: np.ndarray) -> list[np.ndarray]:
    return [*polar(35 + 12 * cos(3 * t), 2 * t), 12 * sin(3 * t)]


def traces() -> list[Case]:
    return [
        trace("ellipse", lambda t: [50 * cos(t), 20 * sin(t)], 2 * pi),
        trace("torus-knot", torus_knot, 2 * pi),
        trace("cam", lambda t: polar(35 + 8 * cos(3 * t) + 2 * sin(7 * t), t), 2 * pi),
        trace("pipe-tee", pipes(25), 2 * pi),
        trace("spiral", lambda t: polar(50 * np.exp(-t / 7), t), 7 * pi),
        trace("slot", slot, 120 + 15 * pi),
        trace("helix", lambda t: [20 * cos(t), 20 * sin(t), 3 * t], 10 * pi),
        trace("near-tangent-pipes", pipes(39.9), 2 * pi),
        trace("short-arc", lambda t: [50 * sin(t), 30 * cos(t)], 1, 40),
    ]


def rough_ring(random: np.random.Generator, count: int, smoothness: float) -> np.ndarray:
    """Part of an island's outline, whose detail at wave number k has height k^-smoothness."""
    waves = np.arange(2, count // 3)[:, None]
    angle = np.linspace(0, 5, count)
    x, y = ((waves**-smoothness * cos(waves * angle + random.uniform(0, 2 * pi, waves.shape))).sum(0) for _ in "xy")
    return 50 * np.column_stack([cos(angle) + x / 2, sin(angle) + y / 2])


def toolpath() -> np.ndarray:
    """Passes back and forth over a bump, printed to three decimals."""
    x = np.concatenate([np.linspace(-50, 50, 150)[:: 1 - 2 * (row % 2)] for row in range(10)])
    y = np.repeat(np.linspace(-20, 20, 10), 150)
    return np.column_stack([x, y, np.maximum(15 * np.exp(-(x**2 + y**2) / 500) - 2, 0)]).round(3)


def polylines() -> list[Case]:
    random = np.random.default_rng(1)
    pixels = (2 * rough_ring(random, 6000, 2.2)).round()
    return [
        Case("depth-contour", rough_ring(random, 1000, 2.0), tolerances=(0.05, 0.5)),
        Case("coast", rough_ring(random, 1500, 1.5), tolerances=(0.2, 1)),
        Case("pixel-outline", without_repeats(pixels), tolerances=(0.75, 2)),
        Case("toolpath", toolpath(), tolerances=(0.005, 0.05)),
    ]


def without_repeats(rows: np.ndarray, columns: int | None = None) -> np.ndarray:
    """The rows that differ from the one before in their first columns."""
    return rows[np.append(True, np.diff(rows[:, :columns], axis=0).any(axis=1))]


def read(path: Path) -> Case:
    """A table under a header of x, y, z, tx, ty, tz; all but x and y are optional."""
    with path.open(encoding="utf-8-sig") as file:
        header = [name.strip(' "').lower() for name in file.readline().strip().split(",")]
        if not {"x", "y"} <= set(header):
            raise ValueError("its first line names no x and y columns")
        axes = [axis for axis in "xyz" if axis in header]
        names = axes + ([f"t{axis}" for axis in axes] if "tx" in header else [])
        rows = np.loadtxt(file, delimiter=",", usecols=[header.index(name) for name in names], ndmin=2)
    rows = without_repeats(rows, len(axes)) if len(rows) else rows
    points, tangents = (np.ascontiguousarray(part) for part in np.hsplit(rows, [len(axes)]))
    if len(rows) < 4 or not np.isfinite(rows).all() or (tangents.size and not norms(tangents).all()):
        raise ValueError("it needs four distinct points, finite values and no zero tangent")
    return Case(path.stem, points, tangents / norms(tangents)[:, None] if tangents.size else None)


def from_folder(folder: Path) -> list[Case]:
    found = []
    for path in sorted(path for path in folder.glob("*.csv") if not path.name.endswith(".between.csv")):
        try:
            case, middle = read(path), path.with_suffix(".between.csv")
            case.between = read(middle) if middle.exists() and case.tangents is not None else None
            if case.between and (case.between.tangents is None or len(case.between.points) != len(case.points) - 1):
                raise ValueError(f"{middle.name} needs a point and a tangent for each step")
        except ValueError as error:
            print(f"skipped {path}: {error}", file=sys.stderr)
            continue
        size, step = np.linalg.norm(np.ptp(case.points, axis=0)), np.median(norms(np.diff(case.points, axis=0)))
        unit, multiples = (step, POLYLINE_STEPS) if case.tangents is None else (size, TRACE_SHARES)
        case.tolerances = tuple(float(f"{unit * multiple:.2g}") for multiple in multiples)
        found.append(case)
    return found
