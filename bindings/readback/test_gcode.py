"""LinuxCNC reads the G-code that the command writes, and the G-code that it reads.

Needs the folder into which Debian's linuxcnc-uspace is unpacked in LINUXCNC, as bindings/check arranges.
"""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import MILLIMETRES, Points, along, assert_within, convert, fit, table, tracefit

# The points into which LinuxCNC cuts a G5 move.
STEPS = 60


def linuxcnc(path: Path) -> list[Points]:
    """Each cut in millimetres, from the end of its rapid move. `rs274` must accept the program."""
    root, folder = Path(os.environ["LINUXCNC"]), path.parent
    libraries, modules = root / "usr/lib", root / "usr/lib/python3/dist-packages"
    environment = os.environ | {"HOME": str(folder), "LD_LIBRARY_PATH": str(libraries), "PYTHONPATH": str(modules)}

    def run(*command: str | Path) -> str:
        return subprocess.run(
            command, cwd=folder, env=environment, check=True, text=True, stdout=subprocess.PIPE
        ).stdout

    (folder / "tools.tbl").write_text("T1 P1\n")
    calls = run(root / "usr/bin/rs274", "-t", "tools.tbl", "-g", path)
    assert "PROGRAM_END" in calls and "MESSAGE" not in calls
    assert calls.count("NURBS_FEED") == path.read_text().count("\nG5 ")
    cuts: list[list[list[float]]] = []
    for kind, place in json.loads(run(sys.executable, Path(__file__).with_name("linuxcnc.py"), path)):
        if kind == "rapid":
            cuts.append([place])
        elif place != cuts[-1][-1]:
            cuts[-1].append(place)
    return [np.array(cut) for cut in cuts if len(cut) > 1]


def assert_fits_marlin(path: Path) -> None:
    for line in path.read_text("ascii").splitlines():
        assert len(line) <= 95
        assert re.fullmatch(r"[GM]\d+( [FIJPQXYZ]-?\d+(\.\d+)?)*|\(curve \d+[\w +./-]*\)", line, re.ASCII)


@pytest.mark.parametrize("unit", MILLIMETRES)
def test_linuxcnc_cuts_the_curves(tmp_path: Path, unit: str) -> None:
    curves = convert(path := tmp_path / "part.ngc", unit, "--safe-height", 50 / MILLIMETRES[unit], flat=True)
    assert_fits_marlin(path)
    for cut, curve in zip(linuxcnc(path), curves, strict=True):
        expected = along(curve, 1 if curve["degree"] == 1 else STEPS) * MILLIMETRES[unit]
        np.testing.assert_allclose(cut[0], [*expected[0, :2], 50], rtol=0, atol=2e-7)
        np.testing.assert_allclose(cut[1:], expected, rtol=0, atol=2e-7)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4, 1e-7])
def test_the_rounding_is_inside_the_tolerance(tmp_path: Path, tolerance: float) -> None:
    x, path = np.linspace(0, 80, 2000), tmp_path / "wave.ngc"
    wave = "x,y,tx,ty\n" + table(np.c_[x, 8 * np.sin(x / 6), np.ones_like(x), 8 / 6 * np.cos(x / 6)])
    tracefit("fit", "-", "-t", tolerance, "-o", path, text=wave)
    assert_fits_marlin(path)
    ((x, y, _),) = (cut.T for cut in linuxcnc(path))
    assert (np.abs(y - 8 * np.sin(x / 6)) / np.hypot(1, 8 / 6 * np.cos(x / 6))).max() <= tolerance
    assert (x[0], x[-1]) == pytest.approx((0, 80))


def test_the_command_reads_what_linuxcnc_cuts(tmp_path: Path) -> None:
    program = """G21 F100
        G0 X6 Y2 Z1
        G1 Z0
        G3 X1 Y7 I-5
        G2 X-4 Y12 R-5
        G18 G2 X-10 Z0 I-3
        G19 G3 Y20 Z0 R7
        G17 G91 G1 X-3 Y4
        G90 G0 X50 Y0
        G2 I4 Z-6 P2
        G20 G1 X3 Y1
        G90.1 G3 X4 Y2 I3 J2
        M2
        """
    (path := tmp_path / "job.ngc").write_text(program)
    for curve, cut in zip(fit(path, 1e-3), linuxcnc(path), strict=True):
        assert_within(curve, cut, 1e-3)
