"""Running the command, and curves to give it."""

import json
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import BSpline
from scipy.spatial import KDTree

Curve = dict[str, Any]
Points = NDArray[np.float64]

MILLIMETRES = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "ft": 304.8, "um": 1e-3}
NAMES = [
    "plain name",
    "",
    "it's',#1); /* \\X2\\ */ 5H,;",
    'MSG,stop)\nG0 Z-99 (\r  0\nEOF ^J %!?~ "',
    "</title><script>&amp;]]>",
    "Paraná 翼 😀 " + "long " * 80,
]


def tracefit(*arguments: object, text: str | None = None) -> str:
    command = ["tracefit", *map(str, arguments)]
    return subprocess.run(command, input=text, check=True, text=True, stdout=subprocess.PIPE).stdout


def table(rows: ArrayLike) -> str:
    return "\n".join(",".join(map(repr, row)) for row in np.asarray(rows, float).tolist())


def fit(source: object, tolerance: float, *flags: object, text: str | None = None) -> list[Curve]:
    return list(json.loads(tracefit("fit", source, "--tolerance", tolerance, *flags, text=text))["curves"])


def spline(curve: Curve) -> BSpline:
    points = np.array(curve["control_points"], float)
    return BSpline(curve["knots"], np.pad(points, [(0, 0), (0, 3 - points.shape[1])]), curve["degree"])


def along(curve: Curve, steps: int) -> Points:
    """The curve's points at even steps within each knot span."""
    breaks = np.unique(curve["knots"])
    return np.array(
        spline(curve)(np.interp(np.arange((len(breaks) - 1) * steps + 1) / steps, range(len(breaks)), breaks))
    )


def made_curves(size: float, flat: bool, degrees: int) -> list[Curve]:
    """Each degree in 2D and 3D, with every knot multiplicity, all 17 digits, and a loop."""
    random, curves = np.random.default_rng(1), []
    for index in range(2 * degrees):
        degree, dimension = index % degrees + 1, index // degrees + 2
        inner = np.repeat(np.cumsum(random.uniform(1, 3, 6)), np.arange(6) % degree + 1)
        knots = np.r_[[0] * (degree + 1), inner, [20] * (degree + 1)]
        points = random.normal(size=(len(knots) - degree - 1, dimension)) * size
        if flat:
            points[:, 2:] = -size / 3
        if index == 2:
            points[-1] = points[0]
        name = NAMES[index % len(NAMES)]
        curves.append({"name": name, "degree": degree, "knots": knots.tolist(), "control_points": points.tolist()})
    return curves


def convert(path: Path, unit: str, *flags: object, flat: bool = False, degrees: int = 3) -> list[Curve]:
    """Writes a part about 100 mm across, and returns its curves."""
    size, t = 30 / MILLIMETRES[unit], np.linspace(0, 5, 400)
    rows = np.c_[np.cos(t) * (3 + np.cos(4 * t)), np.sin(t) * 3, t * (not flat) + 1] * size
    curves = made_curves(size, flat, degrees) + fit("-", 1e-5 * size, text=table(rows))
    tracefit("convert", "-", "-o", path, *flags, text=json.dumps({"format": 1, "unit": unit, "curves": curves}))
    return curves


def assert_same(points: ArrayLike, expected: ArrayLike) -> None:
    found, wanted = np.asarray(points, float), np.asarray(expected, float)
    np.testing.assert_allclose(found, wanted, rtol=0, atol=1e-13 * np.abs(wanted).max())


def distance(points: Points, polyline: Points) -> float:
    """An upper bound on the furthest that a point is from the polyline, which is close if its steps are short."""
    nearest = KDTree(polyline).query(points, k=8)[1]
    first = np.c_[nearest - 1, nearest].clip(0, len(polyline) - 2)
    chords, offsets = polyline[first + 1] - polyline[first], points[:, None] - polyline[first]
    shares = ((offsets * chords).sum(-1) / np.maximum((chords**2).sum(-1), 1e-300)).clip(0, 1)
    return float(np.linalg.norm(offsets - shares[..., None] * chords, axis=-1).min(axis=1).max())


def subdivided(polyline: Points) -> Points:
    lengths = np.r_[0, np.cumsum(np.linalg.norm(np.diff(polyline, axis=0), axis=1))]
    places = np.union1d(lengths, np.linspace(0, lengths[-1], 50_000))
    return np.array([np.interp(places, lengths, axis) for axis in polyline.T]).T


def assert_within(curve: Curve, truth: Points, tolerance: float) -> None:
    """The curve and a fine polyline are within the tolerance of each other."""
    found, truth = subdivided(along(curve, 400)), subdivided(truth)
    error = max(distance(found, truth), distance(truth, found))
    assert error <= tolerance, f"the curve from {found[0]} is {error} off"
