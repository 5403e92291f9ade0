"""What a fit is asked to do."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, TypedDict, get_args, get_type_hints

from numpy.typing import ArrayLike

from ._abi import Array, Error, c, choice, packed, size

Input = Literal["smooth", "polyline", "outline"]


@dataclass(frozen=True)
class Channel:
    """Values after each point's coordinates, such as (u, v), fitted on the curve's knots within their own tolerance.

    `periods` gives each value's period, as 2π for an angle, or 0 if it does not wrap. `axis_tolerances` gives each
    value a tolerance of its own: the half-axes of the ellipsoid that the error stays in.
    """

    dimension: int
    tolerance: float
    periods: Sequence[float] = ()
    axis_tolerances: Sequence[float] = ()


@dataclass(frozen=True)
class SurfaceChannel:
    """(u, v) on a surface that the trace lies on: a p-curve, whose image stays within `tolerance` of the curve.

    After all channels' values, each sample gives the surface's derivatives by u and by v.
    """

    dimension: ClassVar[int] = 2
    tolerance: float
    periods: Sequence[float] = ()


class Options(TypedDict, total=False):
    """The keyword arguments of `Fitter` and of each fitting function. Angles are in radians."""

    # Each option's names are in the order of the C constants.
    effort: Literal["fast", "compact"]
    continuity: Literal[1, 2]
    degree: Literal[3, 5]
    input: Input
    closed: bool
    end_tangents: tuple[ArrayLike | None, ArrayLike | None]
    given_parameters: bool
    control_point_budget: int
    shared_knots: bool
    keep_topology: bool
    corner_angle: float
    angle_tolerance: float
    channels: Sequence[Channel | SurfaceChannel]
    channel_tangents: bool
    sample_tolerances: bool
    refiner: Callable[[Array, Array], Any] | None
    strict: bool
    keep_parameters: bool
    max_samples: int
    max_control_points: int
    progress: Callable[[int, int], object] | None
    method: Literal[
        "default",
        "chou",
        "catmull-rom",
        "wever",
        "lyche-morken",
        "saux-daniel",
        "eck-hadenfeld",
        "douglas-peucker",
        "arge-daehlen",
    ]
    weighting: Literal["extremes", "even", "bernstein"]
    parametrisation: Literal["default", "uniform", "chord", "centripetal", "foley-nielson", "variable-speed"]
    linear_tolerance: float
    knot_placement: Literal["uniform", "de-boor"]
    criterion: Literal["local", "band"]
    parameter_correction: bool


TYPES = get_type_hints(Options)


def sample_width(dimension: int, options: Options) -> int:
    """The numbers in a sample: coordinates, channels' values, surfaces' derivatives, tolerances and parameter."""
    channels = options.get("channels", ())
    derivatives = 2 * dimension * sum(isinstance(channel, SurfaceChannel) for channel in channels)
    tolerances = 1 + len(channels) if options.get("sample_tolerances") else 0
    return dimension + _channel_width(options) + derivatives + tolerances + bool(options.get("given_parameters"))


def function_width(dimension: int, options: Options) -> int:
    """The numbers that a function returns: it needs no parameter among them."""
    return sample_width(dimension, options) - bool(options.get("given_parameters"))


def tangent_width(dimension: int, options: Options) -> int:
    return dimension + (_channel_width(options) if options.get("channel_tangents") else 0)


def _channel_width(options: Options) -> int:
    return sum(channel.dimension for channel in options.get("channels", ()))


def setter_calls(dimension: int, options: Options) -> Iterator[tuple[Any, ...]]:
    """Each C setter that the options need, with its arguments after the fitter."""
    for name, value in options.items():
        if name not in TYPES:
            raise TypeError(f"{name!r} is not an option; they are {', '.join(TYPES)}")
        if name not in ("channels", "end_tangents", "progress", "refiner"):
            yield getattr(c, f"fitter_set_{name}"), _c_value(name, value)
    if "end_tangents" in options:
        ends = options["end_tangents"]
        if len(ends) != 2:
            raise Error("end_tangents is a pair, for the start and the end; either may be None", "dimension")
        tangents = (None if end is None else packed(end, "an end tangent", dimension) for end in ends)
        yield c.fitter_set_end_tangents, *tangents
    for index, channel in enumerate(options.get("channels", ())):
        if isinstance(channel, SurfaceChannel):
            yield c.fitter_add_surface_channel, channel.tolerance
        else:
            yield c.fitter_add_channel, size(channel.dimension, "a channel's dimension"), channel.tolerance
            for axis, tolerance in _by_axis(channel.axis_tolerances, "a tolerance", index, channel.dimension):
                yield c.fitter_set_axis_tolerance, index, axis, tolerance
        for axis, period in _by_axis(channel.periods, "a period", index, channel.dimension):
            yield c.fitter_set_channel_period, index, axis, period


def _by_axis(values: Sequence[float], what: str, channel: int, dimension: int) -> Iterator[tuple[int, float]]:
    if len(values) not in (0, dimension):
        raise Error(f"channel {channel} needs {what} for each of its {dimension} values", "dimension")
    return enumerate(values)


def _c_value(name: str, value: Any) -> float:
    kind = TYPES[name]
    if kind is float:
        return float(value)
    if kind is int:
        return size(value, name)
    place = choice(value, (False, True) if kind is bool else get_args(kind), name)
    return get_args(kind)[place] if name in ("continuity", "degree") else place
