"""What a fit measured and repaired."""

import math
from collections.abc import Callable
from ctypes import byref, c_double, c_size_t
from dataclasses import dataclass
from typing import NamedTuple, get_args

from ._abi import Array, c, check, copied
from ._options import Input


class SparseGap(NamedTuple):
    """A run of samples so far apart that their interpolant's estimated `error` may add to the tolerance there."""

    first_sample: int
    last_sample: int
    error: float


class InventedCorner(NamedTuple):
    """A corner that was put after `sample`, where the two sides meet. In the plane its `point` has z = 0."""

    sample: int
    point: tuple[float, float, float]


@dataclass(frozen=True, kw_only=True)
class ChannelReport:
    """How well one channel was fitted, in the units of its tolerance."""

    deviation: float
    sparse_gaps: tuple[SparseGap, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Report:
    """How a fit went. Samples count from 0 in the order they were accepted."""

    sample_count: int
    max_distance: float
    """The largest distance from a sample to the curve at that sample's parameter."""
    max_distance_sample: int
    max_angle: float
    """The largest angle, in radians, between the curve and the tangent at a sample."""
    sparse_gaps: tuple[SparseGap, ...]
    repeated_points: int
    """Samples that repeat, or nearly repeat, the one before."""
    flipped_tangents: int
    """Tangents that pointed backwards and were turned round."""
    replaced_tangents: int
    """Tangents that were zero or contradicted their neighbours, and gave way to an estimate."""
    suggests_polyline: bool
    """Smooth input looks noisy, so `input="polyline"` would give a smaller curve."""
    parameters: Array | None
    """Each sample's parameter, if `keep_parameters` asked for them."""
    acceptance_ratio: float | None
    """Chou's method only: samples that passed its quick acceptance test for each one projected."""
    deviation: float = math.inf
    """How far the curve may be from the true curve. It errs high, and is infinite where the samples cannot tell."""
    channels: tuple[ChannelReport, ...] = ()
    refiner_calls: int = 0
    reordered_samples: int = 0
    """Samples that stepped back along the path, and were put in their place."""
    stray_samples: int = 0
    """Samples that the refiner showed to be off the true curve or beyond its ends, and that were left out."""
    contradicted_tangents: int = 0
    """Those of the replaced tangents that were not zero."""
    missing_tangents: int = 0
    """Samples that came with no tangent, or a zero one."""
    invented_corners: tuple[InventedCorner, ...] = ()
    suggested_input: Input = "smooth"
    """The input kind that suits the samples."""
    has_grown: bool = False
    """The curve has more control points than there were points and tangents, and more than one span."""


def _sparse_gaps(count: Callable[..., int], read: Callable[..., int], *owner: int) -> tuple[SparseGap, ...]:
    first, last, error = c_size_t(), c_size_t(), c_double()
    gaps = []
    for index in range(count(*owner)):
        check(read(*owner, index, byref(first), byref(last), byref(error)))
        gaps.append(SparseGap(first.value, last.value, error.value))
    return tuple(gaps)


def _channel_report(report: int, channel: int) -> ChannelReport:
    gaps = _sparse_gaps(c.report_channel_sparse_gap_count, c.report_channel_sparse_gap, report, channel)
    return ChannelReport(deviation=c.report_channel_deviation(report, channel), sparse_gaps=gaps)


def _invented_corner(report: int, index: int) -> InventedCorner:
    sample, point = c_size_t(), (c_double * 3)()
    check(c.report_invented_corner(report, index, byref(sample), point))
    return InventedCorner(sample.value, (point[0], point[1], point[2]))


def read_report(report: int, channel_count: int) -> Report:
    count, parameters = c.report_sample_count(report), c.report_parameters(report)
    ratio = c.report_acceptance_ratio(report)
    corners = range(c.report_invented_corner_count(report))
    return Report(
        sample_count=count,
        max_distance=c.report_max_distance(report),
        max_distance_sample=c.report_max_distance_sample(report),
        max_angle=c.report_max_angle(report),
        sparse_gaps=_sparse_gaps(c.report_sparse_gap_count, c.report_sparse_gap, report),
        repeated_points=c.report_repeated_points(report),
        flipped_tangents=c.report_flipped_tangents(report),
        replaced_tangents=c.report_replaced_tangents(report),
        suggests_polyline=bool(c.report_suggests_polyline(report)),
        parameters=copied(parameters, count) if parameters else None,
        acceptance_ratio=ratio if ratio >= 0 else None,
        deviation=c.report_deviation(report),
        channels=tuple(_channel_report(report, channel) for channel in range(channel_count)),
        refiner_calls=c.report_refiner_calls(report),
        reordered_samples=c.report_reordered_samples(report),
        stray_samples=c.report_stray_samples(report),
        contradicted_tangents=c.report_contradicted_tangents(report),
        missing_tangents=c.report_missing_tangents(report),
        invented_corners=tuple(_invented_corner(report, index) for index in corners),
        suggested_input=get_args(Input)[c.report_suggested_input(report)],
        has_grown=bool(c.report_has_grown(report)),
    )
