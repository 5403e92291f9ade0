"""The pictures for docs/choosing.md: fitted curves with their curvature combs."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.interpolate import BSpline

from . import cases, library
from .cases import Case, norms
from .plots import write

TEETH = 400  # in a comb, evenly along the curve
COMB_SHARE = 0.12  # of the picture's size, for the tooth of the ninth decile of curvature


def draw(axes: Axes, title: str, case: Case, curve: BSpline, comb: bool) -> None:
    dense = np.linspace(curve.t[0], curve.t[-1], 20 * TEETH)
    axes.plot(*case.points.T, ".", ms=1.5, color="#999999", markevery=1 if len(case.points) < 1000 else 10)
    axes.plot(*curve.c.T, "o-", ms=2.5, lw=0.4, color="#d55e00")
    axes.plot(*curve(dense[::5]).T, lw=1, color="#000000")
    if comb:
        lengths = np.cumsum(norms(curve(dense, 1)))
        at = np.interp(np.linspace(lengths[0], lengths[-1], TEETH), lengths, dense)
        rate, bend = curve(at, 1), curve(at, 2)
        curvature = (rate[:, 0] * bend[:, 1] - rate[:, 1] * bend[:, 0]) / norms(rate) ** 3
        scale = COMB_SHARE * np.ptp(case.points, axis=0).max() / np.quantile(abs(curvature), 0.9)
        tips = curve(at) + (scale * curvature / norms(rate))[:, None] * rate[:, ::-1] * [1, -1]
        teeth = np.stack([curve(at), tips, np.full_like(tips, np.nan)], axis=1)[::3]
        axes.plot(*teeth.reshape(-1, 2).T, lw=0.3, color="#0072b2")
        axes.plot(*tips.T, lw=0.7, color="#0072b2")
    axes.set_title(f"{title}: {len(curve.c)} control points", fontsize=10)
    axes.set_aspect("equal")
    axes.set_axis_off()


def engines(path: Path) -> None:
    """A cam's outline at 1e-3, by each effort and continuity."""
    cam = cases.trace("cam", lambda t: cases.polar(30 + 8 * np.cos(t) + 4 * np.cos(2 * t + 1), t), 5.5)
    figure = Figure(figsize=(9, 8), layout="constrained")
    titles = "fast C1", "compact C1", "fast C2", "compact C2"
    for index, (title, settings) in enumerate(zip(titles, library.ENGINES.values(), strict=True)):
        draw(figure.add_subplot(2, 2, index + 1), title, cam, library.fit(cam, 1e-3, settings)[0], comb=True)
    write(figure, path)


def inputs(path: Path) -> None:
    """An outline in whole pixels at 0.9 pixels, by each kind of input."""
    angles = np.linspace(0, 5.5, 4000)
    outline = np.column_stack(cases.polar(40 + 12 * np.cos(3 * angles), angles))
    pixels = Case("pixels", cases.without_repeats(outline.round()))
    kinds = {"smooth input": {"input": 0}, "polyline input": {}, "polyline input, compact": library.COMPACT}
    figure = Figure(figsize=(9, 3.3), layout="constrained")
    for index, (title, settings) in enumerate(kinds.items()):
        draw(figure.add_subplot(1, 3, index + 1), title, pixels, library.fit(pixels, 0.9, settings)[0], comb=False)
    write(figure, path)


def run(folder: Path) -> None:
    engines(folder / "engines.svg")
    inputs(folder / "inputs.svg")
