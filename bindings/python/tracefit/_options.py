"""What a fit is asked to do."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict, get_args, get_type_hints

from ._abi import Error, c, choice, size


@dataclass(frozen=True)
class Channel:
    """Values after each point's coordinates, such as (u, v), fitted on the curve's knots within their own tolerance.

    `periods` gives each value's period, as 2π for an angle, or 0 if it does not wrap.
    """

    dimension: int
    tolerance: float
    periods: Sequence[float] = ()


class Options(TypedDict, total=False):
    """The keyword arguments of `Fitter` and of each fitting function. Angles are in radians."""

    # Each option's names are in the order of the C constants.
    effort: Literal["fast", "compact"]
    continuity: Literal[1, 2]
    input: Literal["smooth", "polyline"]
    closed: bool
    corner_angle: float
    angle_tolerance: float
    channels: Sequence[Channel]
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


def channel_width(options: Options) -> int:
    return sum(channel.dimension for channel in options.get("channels", ()))


def setter_calls(options: Options) -> Iterator[tuple[Any, ...]]:
    """Each C setter that the options need, with its arguments after the fitter."""
    for name, value in options.items():
        if name not in TYPES:
            raise TypeError(f"{name!r} is not an option; they are {', '.join(TYPES)}")
        if name not in ("channels", "progress"):
            yield getattr(c, f"fitter_set_{name}"), _c_value(name, value)
    for index, channel in enumerate(options.get("channels", ())):
        if len(channel.periods) not in (0, channel.dimension):
            raise Error(f"channel {index} needs a period for each of its {channel.dimension} values", "dimension")
        yield c.fitter_add_channel, size(channel.dimension, "a channel's dimension"), channel.tolerance
        for axis, period in enumerate(channel.periods):
            yield c.fitter_set_channel_period, index, axis, period


def _c_value(name: str, value: Any) -> float:
    kind = TYPES[name]
    if kind is float:
        return float(value)
    if kind is int:
        return size(value, name)
    place = choice(value, (False, True) if kind is bool else get_args(kind), name)
    return place + 1 if name == "continuity" else place
