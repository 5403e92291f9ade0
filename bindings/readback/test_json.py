"""SciPy evaluates the JSON, and is then the truth for the other formats."""

import json
from pathlib import Path

import numpy as np
import pytest
from support import MILLIMETRES, convert, fit, spline, table


def test_scipy_finds_every_sample_and_channel_in_tolerance() -> None:
    t = np.linspace(0, 6, 500)
    rows = np.c_[np.cos(t), np.sin(t), t / 5, np.sqrt(1 + t), t**2]
    (curve,) = fit("-", 1e-6, "--channel-tolerance", 1e-5, "--keep-parameters", text="x,y,z,u1,v1\n" + table(rows))
    report, channel = curve["report"], {**curve, **curve["channels"][0]}
    distances = np.linalg.norm(spline(curve)(report["parameters"]) - rows[:, :3], axis=1)
    assert distances.max() == pytest.approx(report["max_distance"], rel=1e-6) and distances.max() <= 1e-6
    assert np.linalg.norm(spline(channel)(report["parameters"])[:, :2] - rows[:, 3:], axis=1).max() <= 1e-5


@pytest.mark.parametrize("unit", MILLIMETRES)
def test_json_keeps_every_bit_and_character(tmp_path: Path, unit: str) -> None:
    curves = convert(path := tmp_path / "part.json", unit, degrees=5)
    saved = json.loads(path.read_bytes())
    assert saved["unit"] == unit
    for got, curve in zip(saved["curves"], curves, strict=True):
        assert {key: got[key] for key in curve} == curve
