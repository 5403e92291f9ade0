"""What a fit measured and repaired."""

from ctypes import byref, c_double, c_size_t
from dataclasses import dataclass
from typing import NamedTuple

from ._abi import Array, c, check, copied


class SparseGap(NamedTuple):
    """A run of samples so far apart that their interpolant's estimated `error` is added to the tolerance there."""

    first_sample: int
    last_sample: int
    error: float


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


def _sparse_gap(report: int, index: int) -> SparseGap:
    first, last, error = c_size_t(), c_size_t(), c_double()
    check(c.report_sparse_gap(report, index, byref(first), byref(last), byref(error)))
    return SparseGap(first.value, last.value, error.value)


def read_report(report: int) -> Report:
    count, parameters = c.report_sample_count(report), c.report_parameters(report)
    ratio = c.report_acceptance_ratio(report)
    return Report(
        sample_count=count,
        max_distance=c.report_max_distance(report),
        max_distance_sample=c.report_max_distance_sample(report),
        max_angle=c.report_max_angle(report),
        sparse_gaps=tuple(_sparse_gap(report, index) for index in range(c.report_sparse_gap_count(report))),
        repeated_points=c.report_repeated_points(report),
        flipped_tangents=c.report_flipped_tangents(report),
        replaced_tangents=c.report_replaced_tangents(report),
        suggests_polyline=bool(c.report_suggests_polyline(report)),
        parameters=copied(parameters, count) if parameters else None,
        acceptance_ratio=ratio if ratio >= 0 else None,
    )
