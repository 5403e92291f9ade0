"""The curve as a value, and the operations on it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from ctypes import byref, c_double, c_int32, c_uint32, create_string_buffer
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._abi import Array, Error, Handle, c, check, choice, copied, doubles, failure, packed, size
from ._report import Report, read_report

if TYPE_CHECKING:
    from scipy.interpolate import BSpline

Side = Literal["on", "left", "right"]
IntersectionKind = Literal["crossing", "tangent", "overlap"]
SIDES: dict[int, Side] = {0: "on", 1: "left", -1: "right"}
INTERSECTION_KINDS: tuple[IntersectionKind, ...] = ("crossing", "tangent", "overlap")
MAX_DEGREE = 5


class Nearest(NamedTuple):
    """Where a curve is nearest to a point, and how far away."""

    parameter: float
    distance: float


class Intersection(NamedTuple):
    """A meeting of two curves. Parameters are on the first, then the other; the ends differ only in an overlap."""

    kind: IntersectionKind
    point: tuple[float, float]
    parameters: tuple[float, float]
    end_parameters: tuple[float, float]


@dataclass(frozen=True, eq=False, kw_only=True)
class PeriodicCurve:
    """A loop as an unclamped B-spline, whose last `repeated_count` control points repeat its first."""

    degree: int
    knots: Array
    control_points: Array
    repeated_count: int


class Curve:
    """A clamped, non-rational B-spline. It never changes, and any number of threads may use it.

    Operations that give a curve carry its channels along and drop its report.
    """

    _handle: Handle

    def __init__(
        self,
        degree: int,
        knots: ArrayLike,
        control_points: ArrayLike,
        *,
        channels: Iterable[ArrayLike] = (),
        seam: int | None = None,
    ) -> None:
        """Checks and copies your own curve. Each channel has a row for each control point."""
        message = create_string_buffer(512)

        def call(function: Callable[..., int], *arguments: object) -> None:
            if status := function(*arguments, message, len(message)):
                raise failure(status, message.value)

        points, knot_values = packed(control_points, "control_points", None, None), packed(knots, "knots", None)
        (count, dimension), handle = points.shape, Handle(c.curve_free)
        call(c.curve_new, size(degree, "degree"), dimension, knot_values, *knot_values.shape, points, count, handle.out)
        for channel in channels:
            values = packed(channel, "a channel", count, None)
            call(c.curve_add_channel, handle, values.shape[1], values)
        if seam is not None:
            call(c.curve_set_seam, handle, choice(seam, range(MAX_DEGREE), "seam"))
        self._handle = handle

    def __reduce__(self) -> tuple[Any, ...]:
        channels = [channel.control_points for channel in self.channels]
        return _restore, (self.degree, self.knots, self.control_points, channels, self.seam), {"report": self.report}

    def __repr__(self) -> str:
        return f"<tracefit.Curve of degree {self.degree}: {self.control_point_count} control points, {self.dimension}D>"

    @property
    def degree(self) -> int:
        """3, unless a method or the caller chose another."""
        return int(c.curve_degree(self._handle))

    @property
    def dimension(self) -> int:
        """Coordinates in a control point."""
        return int(c.curve_dimension(self._handle))

    @property
    def control_point_count(self) -> int:
        """The number of control points."""
        return int(c.curve_control_point_count(self._handle))

    @cached_property
    def control_points(self) -> Array:
        """A read-only row for each."""
        return copied(c.curve_control_points(self._handle), self.control_point_count, self.dimension)

    @cached_property
    def knots(self) -> Array:
        """The full knot vector, read-only, with each end repeated `degree + 1` times."""
        return copied(c.curve_knots(self._handle), c.curve_knot_count(self._handle))

    @property
    def short_knots(self) -> Array:
        """The knots without the first and the last, as openNURBS takes them."""
        return self.knots[1:-1]

    @property
    def domain(self) -> tuple[float, float]:
        """The first and last parameter."""
        return float(self.knots[0]), float(self.knots[-1])

    @property
    def continuity(self) -> int:
        """How many derivatives the knots keep continuous: 0 if there is a corner. The seam is not counted."""
        return int(c.curve_continuity(self._handle))

    @property
    def seam(self) -> int | None:
        """For a loop, how many derivatives agree where its ends meet. None if the curve is open."""
        seam = int(c.curve_seam(self._handle))
        return None if seam < 0 else seam

    @cached_property
    def channels(self) -> tuple[Curve, ...]:
        """The fitted channels, on this curve's knots."""
        return tuple(self._derive(c.curve_channel, index) for index in range(c.curve_channel_count(self._handle)))

    @cached_property
    def report(self) -> Report | None:
        """How the fit went, for a curve that a fit returned."""
        report = c.curve_report(self._handle)
        return read_report(report, c.curve_channel_count(self._handle)) if report else None

    def distinct_knots(self) -> tuple[Array, NDArray[np.int32]]:
        """The distinct knots, and their multiplicities."""
        count = c.curve_distinct_knot_count(self._handle)
        knots, multiplicities = np.empty(count), np.empty(count, np.int32)
        self._call(c.curve_distinct_knots, knots.ctypes, multiplicities.ctypes)
        return knots, multiplicities

    def to_scipy(self) -> BSpline:
        """The same curve as a `scipy.interpolate.BSpline`."""
        from scipy.interpolate import BSpline

        return BSpline(self.knots.copy(), self.control_points.copy(), self.degree)

    def to_bezier(self) -> Curve:
        """The same curve as Bézier pieces: piece i has control points `degree * i` to `degree * (i + 1)`."""
        return self._derive(c.curve_to_bezier)

    def to_periodic(self) -> PeriodicCurve:
        """A loop in periodic form."""
        form = Handle(c.periodic_curve_free)
        self._call(c.curve_to_periodic, form.out)
        count = c.periodic_curve_control_point_count(form)
        return PeriodicCurve(
            degree=self.degree,
            knots=copied(c.periodic_curve_knots(form), c.periodic_curve_knot_count(form)),
            control_points=copied(c.periodic_curve_control_points(form), count, self.dimension),
            repeated_count=c.periodic_curve_repeated_count(form),
        )

    def evaluate(self, t: ArrayLike, derivatives: int = 0) -> Array:
        """The point and up to three derivatives at each `t`, with shape `t.shape + (derivatives + 1, dimension)`."""
        parameters = np.asarray(t, dtype=np.float64)
        order = choice(derivatives, range(4), "derivatives")
        out = np.empty((parameters.size, order + 1, self.dimension))
        start, step = out.ctypes.data, out.strides[0]
        for index, parameter in enumerate(parameters.ravel().tolist()):
            if status := c.curve_evaluate(self._handle, parameter, order, start + index * step):
                raise Error(f"the parameter {parameter} is not in the domain {self.domain}", failure(status).kind)
        return out.reshape(parameters.shape + out.shape[1:])

    def point(self, t: ArrayLike) -> Array:
        """The point at each `t`, with shape `t.shape + (dimension,)`."""
        return self.evaluate(t)[..., 0, :]

    def curvature(self, t: float) -> float:
        """1 / radius. In the plane it has a sign, positive where the curve turns left."""
        return self._measure(c.curve_curvature, t)

    def length(self) -> float:
        """The arc length of the whole curve."""
        return self._measure(c.curve_length)

    def length_between(self, start: float, end: float) -> float:
        """The arc length between two parameters; negative if `end` comes first."""
        return self._measure(c.curve_length_between, start, end)

    def parameter_at_length(self, length: float) -> float:
        """The parameter at that arc length from the start."""
        return self._measure(c.curve_parameter_at_length, length)

    def area(self) -> float:
        """The area inside the curve and its chord. In the plane it has a sign, positive counterclockwise."""
        return self._measure(c.curve_area)

    def bounding_box(self) -> tuple[Array, Array]:
        """The low and high corner of the smallest axis-aligned box around the curve."""
        low, high = np.empty(self.dimension), np.empty(self.dimension)
        self._call(c.curve_bounding_box, low.ctypes, high.ctypes)
        return low, high

    def nearest(self, point: ArrayLike) -> Nearest:
        """The place on the curve nearest to `point`."""
        parameter, distance = c_double(), c_double()
        self._call(c.curve_nearest, packed(point, "point", self.dimension), byref(parameter), byref(distance))
        return Nearest(parameter.value, distance.value)

    def side(self, point: ArrayLike) -> Side:
        """On which side of a planar curve `point` lies, looking along the curve at the nearest place."""
        side = c_int32()
        self._call(c.curve_side, packed(point, "point", self.dimension), byref(side))
        return SIDES[side.value]

    def points_by_parameter(self, count: int) -> Curve:
        """Points evenly spaced in the parameter, as the control points of a curve of degree 1.

        Its `short_knots` are their parameters, here and in the next two.
        """
        return self._derive(c.curve_points_by_parameter, size(count, "count"))

    def points_by_length(self, count: int) -> Curve:
        """Points evenly spaced in arc length."""
        return self._derive(c.curve_points_by_length, size(count, "count"))

    def points_by_chord(self, tolerance: float) -> Curve:
        """Enough points that their chords stay within `tolerance` of the curve."""
        return self._derive(c.curve_points_by_chord, tolerance)

    def transform(self, matrix: ArrayLike, translation: ArrayLike | None = None) -> Curve:
        """The curve under p -> matrix @ p + translation. The matrix's rows give the new dimension."""
        rows = len(doubles(matrix, "matrix", None, self.dimension))
        shift = packed(np.zeros(rows) if translation is None else translation, "translation", rows)
        return self._derive(c.curve_transform, rows, packed(matrix, "matrix", rows, self.dimension), shift)

    def reverse(self) -> Curve:
        """The same curve, run backwards over the same domain."""
        return self._derive(c.curve_reverse)

    def insert_knot(self, t: float, times: int = 1) -> Curve:
        """The same curve with `t` added to its knots."""
        return self._derive(c.curve_insert_knot, t, size(times, "times"))

    def trim(self, start: float, end: float) -> Curve:
        """The part between two parameters, on the same parameter."""
        return self._derive(c.curve_trim, start, end)

    def split(self, t: float) -> tuple[Curve, Curve]:
        """The parts before and after `t`, on the same parameter."""
        before, after = Handle(c.curve_free), Handle(c.curve_free)
        self._call(c.curve_split, t, before.out, after.out)
        return adopt(before), adopt(after)

    def split_at_corners(self) -> list[Curve]:
        """The smooth parts between the corners, in order."""
        parts = Handle(c.curve_list_free)
        self._call(c.curve_split_at_corners, parts.out)
        return [from_list(parts, index) for index in range(c.curve_list_count(parts))]

    def intersect(self, other: Curve, tolerance: float = 0.0) -> list[Intersection]:
        """Where two planar curves meet. `tolerance` is the distance that counts as touching."""
        found = Handle(c.intersections_free)
        self._call(c.curve_intersect, other._handle, tolerance, found.out)
        meetings = []
        for index in range(c.intersections_count(found)):
            kind, pairs = c_uint32(), [(c_double * 2)() for _ in range(3)]
            check(c.intersections_get(found, index, byref(kind), *pairs))
            meetings.append(Intersection(INTERSECTION_KINDS[kind.value], *((pair[0], pair[1]) for pair in pairs)))
        return meetings

    def _call(self, function: Callable[..., int], *arguments: object) -> None:
        if status := function(self._handle, *arguments):
            raise failure(status, c.curve_error(self._handle))

    def _derive(self, function: Callable[..., int], *arguments: object) -> Curve:
        result = Handle(c.curve_free)
        self._call(function, *arguments, result.out)
        return adopt(result)

    def _measure(self, function: Callable[..., int], *arguments: object) -> float:
        result = c_double()
        self._call(function, *arguments, byref(result))
        return result.value


def adopt(handle: Handle) -> Curve:
    curve = Curve.__new__(Curve)
    curve._handle = handle
    return curve


def from_list(curves: Handle, index: int) -> Curve:
    if status := c.curve_list_status(curves, index):
        raise failure(status, c.curve_list_error(curves, index))
    copy = Handle(c.curve_free)
    check(c.curve_copy(c.curve_list_curve(curves, index), copy.out))
    return adopt(copy)


def _restore(degree: int, knots: Array, control_points: Array, channels: list[Array], seam: int | None) -> Curve:
    return Curve(degree, knots, control_points, channels=channels, seam=seam)
