"""The letters and digits of a font, flattened as a drawing program would, against the font's own curves."""

import math
import string
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import tracefit
from fontTools.pens.basePen import decomposeQuadraticSegment
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.ttLib import TTFont
from numpy.typing import NDArray
from scipy.interpolate import BSpline
from scipy.spatial import cKDTree

Array = NDArray[np.float64]
# A line's two ends, or a quadratic Bézier curve's three points.
Contour = list[Array]
Flattener = Callable[[Array], list[float]]

# Debian's fonts-dejavu-core. An em is 2048 units.
FONTS = Path("/usr/share/fonts/truetype/dejavu")


@cache
def contours(font: str) -> list[tuple[str, Contour]]:
    face, found = TTFont(FONTS / f"{font}.ttf"), []
    glyphs = face.getGlyphSet()
    for character in string.ascii_letters + string.digits:
        pen = DecomposingRecordingPen(glyphs)
        glyphs[face.getBestCmap()[ord(character)]].draw(pen)
        for verb, points in pen.value:
            if verb == "moveTo":
                start = here = points[0]
                contour: Contour = []
                found.append((character, contour))
                continue
            for rest in decomposeQuadraticSegment(points) if verb == "qCurveTo" else [points or (start,)]:
                if rest[-1] != here:
                    contour.append(np.array([here, *rest], dtype=float))
                here = rest[-1]
    return [(character, contour) for character, contour in found if contour]


def at(segment: Array, shares: list[float]) -> Array:
    t = np.array(shares)[:, None]
    points: Array = (1 - t) ** 2 * segment[0] + t * t * segment[-1] + 2 * t * (1 - t) * segment[1]
    return points


def quadratic(segment: Array) -> Array:
    return segment if len(segment) == 3 else np.array([segment[0], segment.mean(0), segment[1]])


def steps(count: int) -> Flattener:
    return lambda _: [step / count for step in range(count)]


def by_wang(flatness: float) -> Flattener:
    """As many even steps as Wang's bound asks for."""

    def flatten(segment: Array) -> list[float]:
        bend = math.hypot(*(segment[0] - 2 * segment[1] + segment[2]))
        return steps(max(1, math.ceil(math.sqrt(bend / 4 / flatness))))(segment)

    return flatten


def by_halving(flatness: float) -> Flattener:
    def halve(segment: Array, low: float = 0, high: float = 1) -> list[float]:
        start, middle, end = at(segment, [low, (low + high) / 2, high])
        if abs(np.linalg.det([end - start, middle - start])) <= flatness * math.dist(start, end):
            return [low]
        return halve(segment, low, (low + high) / 2) + halve(segment, (low + high) / 2, high)

    return halve


def flattened(contour: Contour, flatten: Flattener) -> Array:
    parts = [at(segment, flatten(segment)) if len(segment) == 3 else segment[:1] for segment in contour]
    return np.vstack([*parts, contour[0][:1]])


def corners(contour: Contour, degrees: float) -> Iterator[Array]:
    for before, after in zip(contour[-1:] + contour[:-1], contour, strict=True):
        arriving, leaving = before[-1] - before[-2], after[1] - after[0]
        if abs(math.degrees(math.atan2(np.linalg.det([arriving, leaving]), arriving @ leaving))) > degrees:
            yield after[0]


def distances(points: Array, starts: Array, chords: Array) -> Array:
    """From each point to the nearest of its row of segments."""
    offsets = points[:, None] - starts
    shares = np.clip((offsets * chords).sum(-1) / np.maximum((chords**2).sum(-1), 1e-300), 0, 1)
    nearest: Array = np.linalg.norm(offsets - shares[..., None] * chords, axis=2).min(1)
    return nearest


def is_within(limit: float, points: Array, polyline: Array) -> bool:
    """A few segments nearby settle most points, and brute force the rest."""
    starts, chords = polyline[:-1], np.diff(polyline, axis=0)
    near = cKDTree(starts + chords / 2).query(points, k=2)[1]
    doubtful = points[distances(points, starts[near], chords[near]) > limit]
    return bool((distances(doubtful, starts, chords) <= limit).all())


def fit_as_suggested(points: Array, tolerance: float) -> tracefit.Curve:
    """As the command fits a file with no tangents and no --input."""
    report = tracefit.fit(points, tolerance=tolerance, closed=True).report
    assert report is not None
    return tracefit.fit(points, tolerance=tolerance, closed=True, input=report.suggested_input)


@pytest.mark.parametrize("font", ["DejaVuSans", "DejaVuSerif"])
@pytest.mark.parametrize(
    ("flatten", "tolerance"),
    [(steps(4), 1), (steps(8), 0.25), (steps(16), 2), (by_halving(1), 1), (by_halving(0.1), 0.2), (by_wang(0.5), 0.5)],
    ids=["4 steps", "8 steps", "16 steps", "halved to 1", "halved to 0.1", "Wang's steps"],
)
def test_glyphs_keep_their_corners_and_their_curves(font: str, flatten: Flattener, tolerance: float) -> None:
    assert {character for character, _ in contours(font)} == set(string.ascii_letters + string.digits)
    for character, contour in contours(font):
        curve = fit_as_suggested(flattened(contour, flatten), tolerance)
        spline = BSpline(curve.knots, curve.control_points, 3)
        breaks, repeats = np.unique(curve.knots, return_counts=True)
        # A point every two units, so that the chords between them add nothing to a distance.
        points = spline(np.union1d(breaks, np.arange(0, breaks[-1], 2.0)))
        truth = np.vstack([at(quadratic(segment), [step / 64 for step in range(65)]) for segment in contour])
        assert is_within(2 * tolerance, points, truth) and is_within(2 * tolerance, truth, points), character
        # The corner angle is 20°, and a curve's direction at its end is only an estimate.
        found = {tuple(point) for point in spline(breaks[repeats == 3]).round(6)}
        found |= {tuple(contour[0][0])} if curve.seam == 0 else set()
        assert {tuple(point) for point in corners(contour, 22)} <= found, character
        assert found <= {tuple(point) for point in corners(contour, 15)}, character
