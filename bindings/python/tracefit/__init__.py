"""Fits traced points and tangents with a small B-spline, inside a checked tolerance."""

from . import _abi
from ._abi import Error
from ._curve import Curve, Intersection, Nearest, PeriodicCurve
from ._fit import fit, fit_batch, fit_function, refit
from ._fitter import Fitter
from ._options import Channel, Options, SurfaceChannel
from ._report import ChannelReport, InventedCorner, Report, SparseGap
from ._writer import save, write

__all__ = [
    "Channel",
    "ChannelReport",
    "Curve",
    "Error",
    "Fitter",
    "Intersection",
    "InventedCorner",
    "Nearest",
    "Options",
    "PeriodicCurve",
    "Report",
    "SparseGap",
    "SurfaceChannel",
    "fit",
    "fit_batch",
    "fit_function",
    "refit",
    "save",
    "write",
]
__version__: str = _abi.c.version().decode()
