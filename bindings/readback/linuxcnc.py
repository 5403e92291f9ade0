"""Prints, as JSON, the moves that LinuxCNC's interpreter makes of a program: linuxcnc.py PROGRAM.

Its `gcode` module is the interpreter behind `rs274`, which prints only four decimals and no spline's points.
"""

import json
import sys
from collections.abc import Callable

import gcode

# The interpreter works in inches.
INCH = 25.4


class Canon:
    """What the interpreter calls. It cuts splines, and `arc_to_segments` arcs, into straight feeds."""

    parameter_file = ""
    plane = 1

    def __init__(self) -> None:
        self.lo: tuple[float, ...] = (0.0,) * 9
        self.moves: list[tuple[str, list[float]]] = []
        self.rotation_cos, self.rotation_sin = 1.0, 0.0
        for axis in "xyzabcuvw":
            setattr(self, f"g5x_offset_{axis}", 0.0)
            setattr(self, f"g92_offset_{axis}", 0.0)

    def move(self, kind: str, place: tuple[float, ...]) -> None:
        self.lo = tuple(place)
        self.moves.append((kind, [value * INCH for value in place[:3]]))

    def straight_traverse(self, *place: float) -> None:
        self.move("rapid", place)

    def straight_feed(self, *place: float) -> None:
        self.move("feed", place)

    def arc_feed(self, *arc: float) -> None:
        for place in gcode.arc_to_segments(self, *arc, 2000):
            self.move("feed", place)

    def set_plane(self, plane: int) -> None:
        self.plane = plane

    def get_axis_mask(self) -> int:
        return 0b111

    def get_tool(self, pocket: int) -> tuple[float, ...]:
        return (-1, *[0.0] * 12, 0)

    def get_external_length_units(self) -> float:
        return 1.0

    def get_external_angular_units(self) -> float:
        return 1.0

    def __getattr__(self, name: str) -> Callable[..., int]:
        return lambda *_: 0


canon = Canon()
status, line = gcode.parse(sys.argv[1], canon, "", "")
if status > gcode.MIN_ERROR:
    sys.exit(f"line {line}: {gcode.strerror(status)}")
print(json.dumps(canon.moves))
