"""One fit, timed and measured."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable
from dataclasses import dataclass

from scipy.interpolate import BSpline

from . import library
from .cases import Case
from .distance import Error, measure

REPEAT_SECONDS = 0.2
MAX_REPEATS = 20


@dataclass(frozen=True)
class Trial:
    curve: BSpline
    seconds: float
    error: Error

    @property
    def size(self) -> int:
        return len(self.curve.c)


def timed(fit: Callable[[], library.Timed | None], case: Case, tolerance: float) -> Trial | None:
    """The best of several calls, or one that is slow."""
    times: list[float] = []
    while sum(times) < REPEAT_SECONDS and len(times) < MAX_REPEATS:
        if not (result := fit()):
            return None
        curve, seconds = result
        times.append(seconds)
    return Trial(curve, min(times), measure(case, curve, tolerance))


def ours(case: Case, tolerance: float, settings: library.Settings) -> Trial | None:
    try:
        return timed(functools.partial(library.fit, case, tolerance, settings), case, tolerance)
    except library.Refused as error:
        print(f"{case.name} at {tolerance:g} with {settings}: {error}", file=sys.stderr)
        return None
