"""Programs that we did not write read what the command writes. SciPy, on the JSON, is the truth.

Needs `tracefit` and `occt-readback` (built from occt.cpp) on the PATH, as bindings/check arranges.
"""

import json
import re
import subprocess
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import svgelements
from scipy.interpolate import BSpline

MILLIMETRES = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "ft": 304.8, "um": 1e-3}
NAMES = [
    "plain name",
    "",
    "it's',#1); /* \\X2\\ */ 5H,;",
    'MSG,stop)\nG0 Z-99 (\r  0\nEOF ^J %!?~ "',
    "</title><script>&amp;]]>",
    "Paraná 翼 😀 " + "long " * 80,
]


def tracefit(*arguments, text=None):
    return subprocess.run(["tracefit", *map(str, arguments)], input=text, check=True, text=True, capture_output=True)


def spline(curve):
    points = np.array(curve["control_points"], float)
    return BSpline(curve["knots"], np.pad(points, [(0, 0), (0, 3 - points.shape[1])]), curve["degree"])


def made_curves(size, flat):
    """Degrees 1 to 3 in 2D and 3D, with every knot multiplicity, all 17 digits, and a loop."""
    random, curves = np.random.default_rng(1), []
    for index, name in enumerate(NAMES):
        degree, dimension = index % 3 + 1, index // 3 + 2
        inner = np.repeat(np.cumsum(random.uniform(1, 3, 6)), np.arange(6) % degree + 1)
        knots = np.r_[[0] * (degree + 1), inner, [20] * (degree + 1)]
        points = random.normal(size=(len(knots) - degree - 1, dimension)) * size
        if flat:
            points[:, 2:] = -size / 3
        if index == 2:
            points[-1] = points[0]
        curves.append({"name": name, "degree": degree, "knots": knots.tolist(), "control_points": points.tolist()})
    return curves


def fitted_curves(size, flat):
    t = np.linspace(0, 5, 400)
    rows = np.c_[np.cos(t) * (3 + np.cos(4 * t)), np.sin(t) * 3, t * (not flat) + 1] * size
    table = "\n".join(" ".join(map(repr, row)) for row in rows.tolist())
    return json.loads(tracefit("fit", "-", "--tolerance", 1e-5 * size, text=table).stdout)["curves"]


@pytest.fixture(params=[*MILLIMETRES])
def unit(request):
    return request.param


@pytest.fixture
def convert(tmp_path, unit):
    """Writes a part about 100 mm across, and returns the file and its curves."""

    def convert(extension, *flags, flat=False):
        size = 30 / MILLIMETRES[unit]
        curves, path = made_curves(size, flat) + fitted_curves(size, flat), tmp_path / f"part.{extension}"
        tracefit("convert", "-", "-o", path, *flags, text=json.dumps({"format": 1, "unit": unit, "curves": curves}))
        return path, curves

    return convert


def assert_same(points, expected):
    np.testing.assert_allclose(points, expected, rtol=0, atol=1e-13 * np.abs(expected).max())


def assert_pieces(pieces, curve):
    """Each piece, a function on [0, 1] in the plane, is the next knot span."""
    breaks, shares = np.unique(curve["knots"]), np.linspace(0, 1, 7)
    expected = spline(curve)(breaks[:-1, None] + np.diff(breaks)[:, None] * shares)[..., :2]
    assert_same(np.array([[piece(share) for share in shares] for piece in pieces]), expected)


def test_scipy_finds_every_sample_and_channel_in_tolerance():
    t = np.linspace(0, 6, 500)
    rows = np.c_[np.cos(t), np.sin(t), t / 5, np.sqrt(1 + t), t**2]
    table = "x,y,z,u1,v1\n" + "\n".join(",".join(map(repr, row)) for row in rows.tolist())
    flags = "--tolerance 1e-6 --channel-tolerance 1e-5 --keep-parameters".split()
    (curve,) = json.loads(tracefit("fit", "-", *flags, text=table).stdout)["curves"]
    report, channel = curve["report"], {**curve, **curve["channels"][0]}
    distances = np.linalg.norm(spline(curve)(report["parameters"]) - rows[:, :3], axis=1)
    assert distances.max() == pytest.approx(report["max_distance"], rel=1e-6) and distances.max() <= 1e-6
    assert np.linalg.norm(spline(channel)(report["parameters"])[:, :2] - rows[:, 3:], axis=1).max() <= 1e-5


def test_json_keeps_every_bit_and_character(convert, unit):
    path, curves = convert("json")
    saved = json.loads(path.read_bytes())
    assert saved["unit"] == unit
    for got, curve in zip(saved["curves"], curves, strict=True):
        assert {key: got[key] for key in curve} == curve


@pytest.mark.parametrize("extension", ["step", "iges"])
def test_open_cascade(convert, unit, extension):
    path, curves = convert(extension)
    edges = json.loads(subprocess.run(["occt-readback", path], check=True, stdout=subprocess.PIPE).stdout)
    for edge, curve in zip(edges, curves, strict=True):
        assert_same(edge["range"], [curve["knots"][0], curve["knots"][-1]])
        assert_same(edge["points"], spline(curve)(np.linspace(*edge["range"], 101)) * MILLIMETRES[unit])
    text = path.read_text("ascii")
    assert {"step": "('plain name',", "iges": "406,1,10Hplain name;"}[extension] in text
    assert extension == "step" or {len(line) for line in text.splitlines()} == {80}


def test_ezdxf(convert, unit):
    path, curves = convert("dxf")
    drawing = ezdxf.readfile(path)
    audit = drawing.audit()
    assert not audit.errors and not audit.fixes
    expected_unit = {"mm": "Millimeters", "cm": "Centimeters", "m": "Meters", "in": "Inches", "ft": "Feet"}
    assert ezdxf.enums.InsertUnits(drawing.units).name == expected_unit.get(unit, "Microns")
    entities = list(drawing.modelspace())
    for entity, curve in zip(entities, curves, strict=True):
        assert (entity.dxf.degree, list(entity.knots)) == (curve["degree"], curve["knots"])
        assert np.array_equal(np.array(entity.control_points), spline(curve).c)
        tool = entity.construction_tool()
        points = [tool.point(share * tool.max_t).xyz for share in np.linspace(0, 1, 40)]
        np.testing.assert_allclose(
            points, spline(curve)(np.linspace(0, curve["knots"][-1], 40)), atol=1e-9 * np.ptp(points)
        )
    assert entities[0].get_xdata("TRACEFIT")[0].value == NAMES[0]
    assert entities[5].get_xdata("TRACEFIT")[0].value.startswith("Paraná 翼 😀")


def test_svgelements(convert, unit):
    path, curves = convert("svg")
    drawing = svgelements.SVG.parse(str(path), reify=False, ppi=25.4)
    shapes = [element for element in drawing.elements() if isinstance(element, svgelements.Path)]
    for shape, curve in zip(shapes, curves, strict=True):
        drawn = [part for part in shape if not isinstance(part, svgelements.Move | svgelements.Close)]
        assert_pieces([lambda share, part=part: tuple(part.point(share)) for part in drawn], curve)
        # At 25.4 pixels an inch a pixel is a millimetre, and y is upwards.
        assert (shape.transform.a, -shape.transform.d) == pytest.approx([MILLIMETRES[unit]] * 2, rel=1e-5)
        left, top, right, bottom = shape.bbox()
        assert 0 < left <= right < drawing.width and 0 < top <= bottom < drawing.height
    elements = list(ElementTree.parse(path).iter())
    assert {element.tag.split("}")[1] for element in elements} == {"svg", "g", "path", "title"}
    assert NAMES[4] in [element.text for element in elements]


def run_gcode(text):
    """Each cut's z and Bézier pieces, in millimetres, as LinuxCNC's manual defines G0, G1 and G5."""
    cuts, at, scale, feed = [], {}, None, 0
    for line in text.splitlines():
        assert len(line) < 255
        if re.fullmatch(r"\(curve \d+[\w +./-]*\)", line, re.ASCII):
            continue
        assert re.fullmatch(r"([A-Z]-?\d+(\.\d+)? ?)+", line)
        codes = {word for word in line.split() if word[0] in "GM"}
        scale = 1 if "G21" in codes else 25.4 if "G20" in codes else scale
        words = {word[0]: float(word[1:]) * scale for word in line.split() if word not in codes}
        before, at, feed = at, at | {axis: words[axis] for axis in "XYZ" if axis in words}, words.get("F", feed)
        if "X" not in words:
            continue
        if codes == {"G0"}:
            cuts.append({"rapid_z": at["Z"], "pieces": []})
            continue
        assert feed > 0
        start, end = np.array([before["X"], before["Y"]]), np.array([at["X"], at["Y"]])
        inner = [start + (words["I"], words["J"]), end + (words["P"], words["Q"])] if codes == {"G5"} else []
        order = len(inner) + 2
        cuts[-1]["pieces"].append(BSpline([0] * order + [1] * order, [start, *inner, end], order - 1))
        cuts[-1]["z"] = at["Z"]
    assert line == "M2"
    return cuts


def test_gcode(convert, unit):
    path, curves = convert("ngc", "--safe-height", 50 / MILLIMETRES[unit], flat=True)
    for cut, curve in zip(run_gcode(path.read_text("ascii")), curves, strict=True):
        scaled = {**curve, "control_points": np.array(curve["control_points"]) * MILLIMETRES[unit]}
        assert_pieces(cut["pieces"], scaled)
        assert (cut["z"], cut["rapid_z"]) == pytest.approx((spline(scaled).c[0, 2], 50))


def test_the_picture_draws_the_curve_through_its_samples(tmp_path):
    t = np.linspace(0, 3, 30)
    np.savetxt(tmp_path / "arc.txt", np.c_[np.cos(t), np.sin(t)] + 1e6)
    tracefit("fit", tmp_path / "arc.txt", "--tolerance", 1e-4, "--plot", tmp_path / "arc.svg")
    drawing = svgelements.SVG.parse(str(tmp_path / "arc.svg"))

    def starts(name):
        return np.array(
            [tuple(part.end) for part in drawing.get_element_by_id(name) if isinstance(part, svgelements.Move)]
        )

    curve = np.array(
        [tuple(part.point(s)) for part in drawing.get_element_by_id("curve")[1:] for s in np.linspace(0, 1, 2000)]
    )
    assert len(starts("samples")) == len(starts("error")) == 30
    assert np.linalg.norm(starts("samples")[:, None] - curve, axis=2).min(axis=1).max() < 0.5
    assert starts("error")[:, 1].min() >= starts("tolerance")[0, 1]
    # On a circle every tooth is as long as the next.
    teeth = [part.length() for part in drawing.get_element_by_id("comb")[1:200:2]]
    assert np.ptp(teeth) < 0.1 * np.mean(teeth)
