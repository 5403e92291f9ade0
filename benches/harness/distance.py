"""A curve's error, measured with SciPy alone: no fitter's own figure is trusted."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.interpolate import BSpline, CubicHermiteSpline, make_interp_spline
from scipy.ndimage import maximum_filter1d
from scipy.spatial import cKDTree

from .cases import Case, norms

ROUNDING = 1 + 1e-6  # relative slack for this file's own arithmetic
UNSEEN = 1.1  # tolerances allowed to a trace's path, which a fitter saw only at the samples
AMBIGUITY = 3  # plus this many times the local error of the samples' own interpolant

Spline: TypeAlias = BSpline | CubicHermiteSpline


@dataclass(frozen=True)
class Error:
    """In tolerances."""

    samples: float  # from the worst sample to the curve
    path: float  # between the curve and the path, both ways
    holds: bool


def hermite(points: np.ndarray, tangents: np.ndarray) -> CubicHermiteSpline:
    arcs = norms(np.diff(points, axis=0)) * (1 + norms(np.diff(tangents, axis=0)) ** 2 / 16)
    return CubicHermiteSpline(np.append(0, np.cumsum(arcs)), points, tangents)


def subdivide(breaks: np.ndarray, per_span: int | np.ndarray) -> np.ndarray:
    counts = np.broadcast_to(per_span, len(breaks) - 1)
    return np.interp(np.arange(counts.sum() + 1), np.append(0, np.cumsum(counts)), breaks)


@functools.cache
def path_of(case: Case) -> tuple[Spline, np.ndarray, np.ndarray]:
    """The best known path, a grid of its parameter, and the slack at each point of the grid."""
    if case.tangents is None:
        at = np.append(0, np.cumsum(norms(np.diff(case.points, axis=0))))
        grid = subdivide(at, np.clip(np.ceil(3 * np.diff(at) / np.median(np.diff(at))), 1, 2000).astype(int))
        return make_interp_spline(at, case.points, k=1), grid, np.zeros(len(grid))
    coarse = hermite(case.points, case.tangents)
    if case.between is None or case.between.tangents is None:
        grid = subdivide(coarse.x, 4)
        return coarse, grid, np.zeros(len(grid))
    slots = np.arange(1, len(case.points))
    points = np.insert(case.points, slots, case.between.points, axis=0)
    fine = hermite(points, np.insert(case.tangents, slots, case.between.tangents, axis=0))
    grid = subdivide(fine.x, 2)
    unknown, _ = distances(coarse, subdivide(coarse.x, 4), fine(grid))
    return fine, grid, AMBIGUITY * maximum_filter1d(unknown, 13)


def descend(curve: Spline, low: np.ndarray, high: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Gauss-Newton for the nearest point within each interval: its distance and parameter."""
    t, inset = (low + high) / 2, 1e-9 * (high - low)
    for _ in range(5):
        velocity = curve(np.clip(t, low + inset, high - inset), 1)
        t = np.clip(t - ((curve(t) - targets) * velocity).sum(1) / (norms(velocity) ** 2 + 1e-300), low, high)
    return norms(curve(t) - targets), t


def distances(curve: Spline, grid: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """An upper bound on each target's distance to the curve, tight for the worst ones, and its parameter."""
    tree = cKDTree(curve((grid[:-1] + grid[1:]) / 2))
    best, where = np.zeros(len(targets)), np.zeros(len(targets))

    def search(rows: np.ndarray, breadth: int) -> None:
        cells = tree.query(targets[rows], k=range(1, min(breadth, tree.n) + 1))[1]
        repeated = np.repeat(targets[rows], cells.shape[1], axis=0)
        size, t = descend(curve, grid[cells.ravel()], grid[cells.ravel() + 1], repeated)
        pick = size.reshape(cells.shape).argmin(1) + cells.shape[1] * np.arange(len(rows))
        best[rows], where[rows] = size[pick], t[pick]

    search(np.arange(len(targets)), 2)
    checked = np.zeros(len(targets), bool)
    while not checked[best.argmax()]:  # a nearer cell may hide behind another branch's midpoints
        worst = np.argsort(np.where(checked, -1, best))[-256:]
        search(worst, 64)
        checked[worst] = True
    return best, where


def measure(case: Case, curve: BSpline, tolerance: float) -> Error:
    if not np.isfinite(curve.c).all():
        return Error(np.inf, np.inf, holds=False)
    breaks = np.unique(curve.t[curve.k : len(curve.t) - curve.k])
    path, path_grid, slack = path_of(case)
    step = np.median(norms(np.diff(case.points, axis=0)))
    grid = subdivide(breaks, np.clip(2 * norms(np.diff(curve(breaks), axis=0)) / step, 24, 20000).astype(int))
    at_samples = distances(curve, grid, case.points)[0].max() / tolerance
    stray, foot = distances(path, path_grid, curve(grid))
    missed, _ = distances(curve, grid, path(path_grid[::2]))
    between = max((stray - np.interp(foot, path_grid, slack)).max(), (missed - slack[::2]).max(), 0) / tolerance
    allowed = ROUNDING if case.tangents is None else UNSEEN
    return Error(at_samples, between, holds=bool(at_samples <= ROUNDING and between <= allowed))
