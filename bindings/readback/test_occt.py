"""Open CASCADE reads and uses the STEP and IGES. Needs `occt-readback`, built from occt.cpp, on the PATH."""

import json
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import MILLIMETRES, assert_same, convert, spline, table, tracefit

pytestmark = pytest.mark.parametrize("extension", ["step", "iges"])


def occt(task: str, path: Path) -> Any:
    return json.loads(subprocess.run(["occt-readback", task, path], check=True, stdout=subprocess.PIPE).stdout)


@pytest.mark.parametrize("unit", MILLIMETRES)
def test_each_smooth_part_is_an_edge(tmp_path: Path, unit: str, extension: str) -> None:
    curves = convert(path := tmp_path / f"part.{extension}", unit, degrees=5)
    edges = iter(occt("edges", path))
    for curve in curves:
        knots, multiplicities = np.unique(curve["knots"], return_counts=True)
        corners = knots[multiplicities >= curve["degree"]]
        for start, end in zip(corners, corners[1:], strict=False):
            edge = next(edges)
            assert_same(edge["range"], [start, end])
            assert_same(edge["points"], spline(curve)(np.linspace(start, end, 101)) * MILLIMETRES[unit])
    assert next(edges, None) is None
    text = path.read_text("ascii")
    assert {"step": "('plain name',", "iges": "406,1,10Hplain name;"}[extension] in text
    assert extension == "step" or {len(line) for line in text.splitlines()} == {80}


@pytest.mark.parametrize("flags", [[], ["--closed"]])
def test_a_square_extrudes_and_offsets(tmp_path: Path, extension: str, flags: list[str]) -> None:
    steps = np.arange(41)
    rows = np.c_[np.interp(steps, steps[::10], [0, 10, 10, 0, 0]), np.interp(steps, steps[::10], [0, 0, 10, 10, 0])]
    tracefit("fit", "-", "-t", 1e-3, "-o", path := tmp_path / f"square.{extension}", *flags, text=table(rows))
    expected = {"shown_volume": 500, "volume": 500, "outside": 40 + 2 * np.pi, "inside": 32}
    assert occt("use", path) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("flags", [[], ["--continuity", "2"], ["--degree", "5"]])
@pytest.mark.parametrize(("skew", "start"), [(2, 0), (0, 1)])
def test_a_smooth_loop_extrudes_and_offsets(
    tmp_path: Path, extension: str, flags: list[str], skew: float, start: float
) -> None:
    # Convex, with a curvature that varies: each offset is a whole turn longer or shorter.
    def oval(count: int) -> Any:
        t = np.linspace(0, 2 * np.pi, count + 1)[:-1] + start
        return np.c_[50 * np.cos(t), 30 * np.sin(t) + skew * np.sin(2 * t)]

    path, fine = tmp_path / f"oval.{extension}", oval(100_000)
    tracefit("fit", "-", "-t", 1e-4, "--closed", "-o", path, *flags, text=table(oval(400)))
    steps = np.roll(fine, -1, axis=0) - fine
    length, area = np.linalg.norm(steps, axis=1).sum(), (fine[:, 0] * steps[:, 1] - fine[:, 1] * steps[:, 0]).sum() / 2
    expected = {"volume": 5 * area, "outside": length + 2 * np.pi, "inside": length - 2 * np.pi}
    found = occt("use", path)
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("continuity", [1, 2])
def test_a_loop_with_flat_sides_offsets(tmp_path: Path, extension: str, continuity: int) -> None:
    source, path = Path(__file__).parents[2] / "tests/data/pill.csv", tmp_path / f"pill.{extension}"
    tracefit("fit", source, "-t", 1e-4, "--closed", "--continuity", continuity, "-o", path)
    length = np.linalg.norm(np.diff(np.loadtxt(source, delimiter=",", skiprows=1), axis=0), axis=1).sum()
    found = occt("use", path)
    assert (found["outside"], found["inside"]) == pytest.approx((length + 2 * np.pi, length - 2 * np.pi), abs=0.01)
