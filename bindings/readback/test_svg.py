"""svgelements reads the SVG's geometry, and librsvg draws it."""

import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import svgelements
from PIL import Image
from support import MILLIMETRES, NAMES, Points, along, assert_same, convert, table, tracefit


@pytest.mark.parametrize("unit", MILLIMETRES)
def test_svgelements(tmp_path: Path, unit: str) -> None:
    curves = convert(path := tmp_path / "part.svg", unit)
    drawing = svgelements.SVG.parse(str(path), reify=False, ppi=25.4)
    shapes = [element for element in drawing.elements() if isinstance(element, svgelements.Path)]
    for shape, curve in zip(shapes, curves, strict=True):
        drawn = [part for part in shape if not isinstance(part, svgelements.Move | svgelements.Close)]
        points = [drawn[0].point(0)] + [part.point(step / 6) for part in drawn for step in range(1, 7)]
        assert_same([tuple(point) for point in points], along(curve, 6)[:, :2])
        # At 25.4 pixels an inch a pixel is a millimetre, and y is upwards.
        assert (shape.transform.a, -shape.transform.d) == pytest.approx([MILLIMETRES[unit]] * 2, rel=1e-5)
        left, top, right, bottom = shape.bbox()
        assert 0 < left <= right < drawing.width and 0 < top <= bottom < drawing.height
    elements = list(ElementTree.parse(path).iter())
    assert {element.tag.split("}")[1] for element in elements} == {"svg", "g", "path", "title"}
    assert NAMES[4] in [element.text for element in elements]


@pytest.mark.parametrize("unit", [[], ["--unit", "m"], ["--unit", "um"]])
@pytest.mark.parametrize(("radius", "centre"), [(1e-12, 0), (2e-3, 0), (0.07, 0), (3e3, 0), (1e9, 0), (0.1, 5e6)])
def test_librsvg_draws_a_circle_at_any_scale(tmp_path: Path, unit: list[str], radius: float, centre: float) -> None:
    t, path = np.linspace(0, 2 * np.pi, 60), tmp_path / "circle.svg"
    circle = table(np.c_[np.cos(t), np.sin(t)] * radius + centre)
    tracefit("fit", "-", "-t", radius / 1000, "-o", path, *unit, text=circle)
    subprocess.run(["rsvg-convert", path, "-o", tmp_path / "circle.png"], check=True)
    ink = np.array(Image.open(tmp_path / "circle.png").convert("RGBA"))[..., 3] > 64
    rows, columns = np.nonzero(ink)
    radii = np.hypot(rows - rows.mean(), columns - columns.mean())
    # The page has room for the control points too.
    assert len(radii) > 2 * len(ink) and radii.mean() > len(ink) / 3 and np.ptp(radii) < 2 + 0.02 * len(ink)
    millimetres = 2 * radius * MILLIMETRES[unit[1]] if unit else 0
    if 1 <= millimetres <= 5000:
        assert 2 * radii.mean() == pytest.approx(millimetres * 96 / 25.4, abs=1)


def test_the_picture_draws_the_curve_through_its_samples(tmp_path: Path) -> None:
    t = np.linspace(0, 3, 30)
    np.savetxt(tmp_path / "arc.txt", np.c_[np.cos(t), np.sin(t)] + 1e6)
    tracefit("fit", tmp_path / "arc.txt", "--tolerance", 1e-4, "--plot", tmp_path / "arc.svg")
    drawing = svgelements.SVG.parse(str(tmp_path / "arc.svg"))

    def starts(name: str) -> Points:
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
