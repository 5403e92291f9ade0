"""Whole fits in one call. The dimension is what the channels leave of a sample's values."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ._abi import Error, doubles
from ._curve import Curve
from ._fitter import Fitter, Function, point_and_tangent
from ._options import Options, sample_width

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _fitter(width: int, tolerance: float, options: Options) -> Fitter:
    planar, spatial = sample_width(2, options), sample_width(3, options)
    if width not in (planar, spatial):
        wanted = f"2 or 3 coordinates and what its channels need: {planar} or {spatial} in all"
        raise Error(f"a sample has {width} values; it must have {wanted}", "dimension")
    return Fitter(2 if width == planar else 3, tolerance, **options)


def fit(
    points: ArrayLike,
    tangents: ArrayLike | None = None,
    *,
    tolerance: float,
    corners: Iterable[int] = (),
    pins: Iterable[int] = (),
    parameters: ArrayLike | None = None,
    **options: Unpack[Options],
) -> Curve:
    """Fits a row of `points` for each sample: its coordinates, then its channels' values.

    The curve is sharp at the samples whose indices are in `corners`, and passes through those in `pins`.
    With `parameters`, one for each sample, it holds the tolerance at exactly those.
    """
    rows = doubles(points, "points", None, None)
    if parameters is not None:
        rows = np.column_stack([rows, doubles(parameters, "parameters", len(rows))])
        options["given_parameters"] = True
    fitter = _fitter(rows.shape[1], tolerance, options)
    directions = None if tangents is None else doubles(tangents, "tangents", len(rows), None)
    sharp, start = set(corners), 0
    for index in sorted(sharp.union(pins)):
        if not 0 <= index < len(rows):
            raise Error(f"there is no sample {index} to mark; they run from 0 to {len(rows) - 1}", "out_of_range")
        fitter.push_many(rows[start:index], None if directions is None else directions[start:index])
        if index in sharp:
            # One tangent alone could belong to either side.
            fitter.push_corner(rows[index])
        else:
            fitter.push_pinned(rows[index], None if directions is None else directions[index])
        start = index + 1
    fitter.push_many(rows[start:], None if directions is None else directions[start:])
    return fitter.finish()


def fit_batch(
    traces: Iterable[ArrayLike],
    tangents: Iterable[ArrayLike | None] | None = None,
    *,
    tolerance: float,
    threads: int = 0,
    **options: Unpack[Options],
) -> list[Curve]:
    """A curve for each trace, fitted on up to `threads` threads (0 for one a processor).

    The first trace that fails raises its error; `Fitter.fit_batch` returns errors beside the other curves.
    """
    arrays = [doubles(trace, f"trace {index}", None, None) for index, trace in enumerate(traces)]
    fitter = _fitter(arrays[0].shape[1] if arrays else sample_width(2, options), tolerance, options)
    curves = []
    for index, result in enumerate(fitter.fit_batch(arrays, tangents, threads=threads)):
        if isinstance(result, Error):
            raise Error(f"trace {index}: {result}", result.kind, result.sample)
        curves.append(result)
    return curves


def fit_function(
    function: Function, start: float, end: float, *, tolerance: float, **options: Unpack[Options]
) -> Curve:
    """Samples `function(t)`, which returns a point or `(point, tangent)`, as densely as the tolerance needs."""
    width = len(point_and_tangent(function(start))[0]) + bool(options.get("given_parameters"))
    return _fitter(width, tolerance, options).fit_function(function, start, end)


def refit(curve: Curve, *, tolerance: float, **options: Unpack[Options]) -> Curve:
    """Fits `curve` within the tolerance. Give one of `channels` for each of its own, or none to drop them."""
    return Fitter(curve.dimension, tolerance, **options).refit(curve)
