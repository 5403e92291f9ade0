"""Fits traced points and tangents with a small cubic B-spline, inside a tolerance that always holds."""

from . import _abi
from ._abi import Error
from ._curve import Curve, Intersection, Nearest, PeriodicCurve
from ._fit import fit, fit_batch, fit_function, refit
from ._fitter import Fitter
from ._options import Channel, Options
from ._report import Report, SparseGap
from ._writer import save, write

__all__ = [
    "Channel",
    "Curve",
    "Error",
    "Fitter",
    "Intersection",
    "Nearest",
    "Options",
    "PeriodicCurve",
    "Report",
    "SparseGap",
    "fit",
    "fit_batch",
    "fit_function",
    "refit",
    "save",
    "write",
]
__version__: str = _abi.c.version().decode()
