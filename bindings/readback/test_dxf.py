"""ezdxf reads the DXF that the command writes, and draws what the command reads."""

from pathlib import Path
from typing import Any

import ezdxf
import ezdxf.disassemble
import ezdxf.math
import numpy as np
import pytest
from support import MILLIMETRES, NAMES, assert_within, convert, fit, spline


@pytest.mark.parametrize("unit", MILLIMETRES)
def test_ezdxf_reads_the_splines(tmp_path: Path, unit: str) -> None:
    curves = convert(path := tmp_path / "part.dxf", unit, degrees=5)
    drawing = ezdxf.readfile(path)
    audit = drawing.audit()
    assert not audit.errors and not audit.fixes
    expected_unit = {"mm": "Millimeters", "cm": "Centimeters", "m": "Meters", "in": "Inches", "ft": "Feet"}
    assert ezdxf.enums.InsertUnits(drawing.units).name == expected_unit.get(unit, "Microns")
    entities: list[Any] = list(drawing.modelspace())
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


def test_the_command_reads_what_ezdxf_draws(tmp_path: Path) -> None:
    drawing, tilted = ezdxf.new(), {"extrusion": (1, -2, -2)}
    block = drawing.blocks.new("part", base_point=(1, 2, 3))
    for layout in block, drawing.modelspace():
        layout.add_line((0, 1, 2), (9, 8, 7))
        layout.add_arc((20, 1, 4), 6, 300, 100, dxfattribs=tilted)
        layout.add_circle((-20, 5), 3, dxfattribs={"extrusion": (0, 0, -1)})
        layout.add_ellipse((40, 0, 1), (6, 2, 1), 0.4, 5, 2, dxfattribs=tilted)
        layout.add_lwpolyline([(0, 30, 0.4), (9, 31, 0), (15, 38, -1.5), (22, 35, 0)], "xyb", dxfattribs=tilted)
        layout.add_polyline2d([(60, 0, 0.3), (70, 0, 0), (70, 9, -0.2)], "xyb", close=True)
        layout.add_polyline3d([(0, -20, 0), (5, -25, 3), (9, -20, -4)])
        points = [(0, 60, 0), (5, 70, 2), (12, 58, 0), (20, 66, -3), (26, 60, 0), (31, 70, 1), (38, 61, 0)]
        layout.add_rational_spline(points, [1, 2, 0.5, 1, 3, 1, 1], degree=4)
    drawing.modelspace().add_blockref("part", (200, 0, 5), {"rotation": 30, "xscale": -2, "yscale": 2, "zscale": 2})
    drawing.saveas(path := tmp_path / "drawn.dxf")

    def points_of(entity: Any) -> list[ezdxf.math.Vec3]:
        if entity.dxftype() == "LINE":
            return [entity.dxf.start, entity.dxf.end]
        if not entity.dxftype().endswith("POLYLINE"):
            return list(entity.flattening(1e-6))
        points: list[ezdxf.math.Vec3] = []
        for part in map(points_of, entity.virtual_entities()):
            # An arc always runs anticlockwise, so a clockwise one comes backwards.
            is_backwards = points and points[-1].distance(part[0]) > points[-1].distance(part[-1])
            points += part[::-1] if is_backwards else part
        return points

    entities = ezdxf.disassemble.recursive_decompose(drawing.modelspace())
    for curve, entity in zip(fit(path, 1e-3), entities, strict=True):
        assert_within(curve, np.array(points_of(entity)), 1e-3)
