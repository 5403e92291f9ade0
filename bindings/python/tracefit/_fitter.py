"""The streaming fitter."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from ctypes import addressof, c_size_t, c_void_p, memmove
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._abi import Array, Error, Handle, c, check, copied, doubles, failure, packed, size
from ._curve import Curve, adopt, from_list
from ._options import Options, function_width, sample_width, setter_calls, tangent_width
from ._signatures import FUNCTION, PROGRESS, REFINER

if TYPE_CHECKING:
    from typing_extensions import Unpack

Function = Callable[[float], Any]

# What a callback returns to C. To any but a refiner, each of the last two means stop.
MOVED, DECLINED, FAILED = 0, 1, -1


def point_and_tangent(result: Any) -> tuple[Any, Any]:
    """What a function returns: a point, or a pair of a point and a tangent."""
    return (result[0], result[1]) if len(result) == 2 and np.ndim(result[0]) == 1 else (result, None)


def _store(result: Any, source: str, point_out: Any, tangent_out: Any, widths: tuple[int, int]) -> None:
    """Hands C the point that a callback returned, and the tangent if there is one."""
    point, tangent = point_and_tangent(result)
    memmove(point_out, packed(point, f"the {source}'s point", widths[0]), 8 * widths[0])
    if tangent is not None:
        memmove(tangent_out, packed(tangent, f"the {source}'s tangent", widths[1]), 8 * widths[1])


def _refining(refiner: Callable[[Array, Array], Any], widths: tuple[int, int]) -> Callable[[Any, Any], int]:
    def refine(point: Any, tangent: Any) -> int:
        # The refiner may change or keep its arguments, and C's arrays last only for this call.
        guess = (copied(addressof(row.contents), n).copy() for row, n in zip((point, tangent), widths, strict=True))
        result = refiner(*guess)
        if result is None:
            return DECLINED
        _store(result, "refiner", point, tangent, widths)
        return MOVED

    return refine


def _rows(values: ArrayLike, name: str, count: int | None, width: int) -> Array:
    """Rows that C can step through, which a slice of a wider table's columns still is."""
    array = doubles(values, name, count, width)
    row_stride, value_stride = array.strides
    return array if value_stride == 8 and row_stride >= 8 * width else array.copy(order="C")


def _stride(rows: Array) -> int:
    return max(rows.strides[0], 8 * rows.shape[1])


class Fitter:
    """Takes a trace's samples in order and returns its curve; then it is ready for the next trace.

    A refused sample changes nothing. A fitter serves one thread at a time.
    """

    def __init__(self, dimension: int, tolerance: float, **options: Unpack[Options]) -> None:
        self._handle = Handle(c.fitter_free)
        self._lock = threading.Lock()
        # An exception cannot pass through C, so a callback leaves it here and cancels.
        self._raised: list[BaseException] = []
        self._progress = progress = options.get("progress")

        def report_progress(done: int, total: int) -> None:
            if progress:
                progress(done, total)

        self._progress_callback = self._callback(PROGRESS, report_progress)
        self._refiner_callback = None
        check(c.fitter_new(size(dimension, "dimension"), tolerance, self._handle.out))
        for setter, *arguments in setter_calls(dimension, options):
            self._call(setter, *arguments)
        self._width, self._tangent_width = sample_width(dimension, options), tangent_width(dimension, options)
        self._function_widths = function_width(dimension, options), dimension
        if (refiner := options.get("refiner")) is not None:
            self._refiner_callback = self._callback(REFINER, _refining(refiner, (self._width, self._tangent_width)))
            self._call(c.fitter_set_refiner, self._refiner_callback, None)
        self._call(c.fitter_set_progress, self._progress_callback if self._progress else None, None)

    @property
    def sample_count(self) -> int:
        """Samples accepted in this trace."""
        with self._exclusive():
            return int(c.fitter_sample_count(self._handle))

    def push(self, point: ArrayLike, tangent: ArrayLike | None = None) -> None:
        """Adds a sample: its coordinates and then its channels' values, with the direction of travel if known."""
        self._push(c.fitter_push, point, tangent)

    def push_pinned(self, point: ArrayLike, tangent: ArrayLike | None = None) -> None:
        """Adds a sample that the curve must pass through."""
        self._push(c.fitter_push_pinned, point, tangent)

    def push_corner(
        self, point: ArrayLike, incoming: ArrayLike | None = None, outgoing: ArrayLike | None = None
    ) -> None:
        """Adds a sample where the curve has a sharp corner, with the tangent on each side if known."""
        self._push(c.fitter_push_corner, point, incoming, outgoing)

    def push_many(self, points: ArrayLike, tangents: ArrayLike | None = None) -> None:
        """Adds a sample for each row: all of them, or none if one is refused."""
        rows = _rows(points, "points", None, self._width)
        directions = None if tangents is None else _rows(tangents, "tangents", len(rows), self._tangent_width)
        strided = (None, 0) if directions is None else (directions.ctypes, _stride(directions))
        self._call(c.fitter_push_many, rows.ctypes, _stride(rows), *strided, len(rows), long=True)

    def take_finished(self) -> Curve | None:
        """The part of the curve that has become final since the last call, if any. `finish` still gives the whole."""
        part = Handle(c.curve_free)
        self._call(c.fitter_take_finished, part.out)
        return adopt(part) if part else None

    def finish(self) -> Curve:
        """Ends the trace and returns its curve."""
        return self._make(c.fitter_finish)

    def reset(self) -> None:
        """Abandons the trace in progress."""
        self._call(c.fitter_reset)

    def refit(self, curve: Curve) -> Curve:
        """Fits another curve within the tolerance, usually with fewer control points."""
        return self._make(c.fitter_refit, curve._handle)

    def fit_function(self, function: Function, start: float, end: float) -> Curve:
        """Samples `function(t)`, which returns a point or `(point, tangent)`, as densely as the tolerance needs."""

        def sample(t: float, point_out: Any, tangent_out: Any) -> None:
            _store(function(t), "function", point_out, tangent_out, self._function_widths)

        return self._make(c.fitter_fit_function, start, end, self._callback(FUNCTION, sample), None)

    def fit_batch(
        self, traces: Iterable[ArrayLike], tangents: Iterable[ArrayLike | None] | None = None, *, threads: int = 0
    ) -> list[Curve | Error]:
        """For each trace its curve, or else its error; fitted on up to `threads` threads (0 for one a processor)."""
        points = [_rows(trace, f"trace {index}", None, self._width) for index, trace in enumerate(traces)]
        directions = [
            None if given is None else _rows(given, "a trace's tangents", len(rows), self._tangent_width)
            for rows, given in zip(points, [None] * len(points) if tangents is None else tangents, strict=True)
        ]
        counts, curves = (c_size_t * len(points))(*map(len, points)), Handle(c.curve_list_free)
        arguments = (*_table(points), *_table(directions), counts, len(points), size(threads, "threads"), curves.out)
        self._call(c.fitter_fit_batch, *arguments, long=True)
        results: list[Curve | Error] = []
        for index in range(len(points)):
            try:
                results.append(from_list(curves, index))
            except Error as error:
                results.append(error)
        return results

    def _push(self, function: Callable[..., int], point: ArrayLike, *tangents: ArrayLike | None) -> None:
        directions = (None if given is None else packed(given, "a tangent", self._tangent_width) for given in tangents)
        self._call(function, packed(point, "point", self._width), *directions, long=bool(self._refiner_callback))

    def _make(self, function: Callable[..., int], *arguments: object) -> Curve:
        curve = Handle(c.curve_free)
        self._call(function, *arguments, curve.out, long=True)
        return adopt(curve)

    def _callback(self, signature: Any, function: Callable[..., int | None]) -> Any:
        raised = self._raised

        def guarded(_context: object, *arguments: object) -> int:
            status = None
            try:
                if not raised:
                    status = function(*arguments)
            except BaseException as error:
                raised.append(error)
            return FAILED if raised else status or 0

        return signature(guarded)

    def _call(self, function: Callable[..., int], *arguments: object, long: bool = False) -> None:
        with self._exclusive():
            # Watching for Ctrl-C takes the GIL at each piece, which beside a busy thread costs milliseconds.
            calls_back = self._progress or self._refiner_callback
            if long and _handles_interrupts() and (calls_back or threading.active_count() == 1):
                status = self._call_interruptibly(function, arguments)
            else:
                status = function(self._handle, *arguments)
            if self._raised:
                error = self._raised[0]
                self._raised.clear()
                raise error
            if status:
                raise failure(status, c.fitter_error(self._handle), c.fitter_error_sample(self._handle))

    def _call_interruptibly(self, function: Callable[..., int], arguments: tuple[object, ...]) -> int:
        """Python handles Ctrl-C on entry to a callback, too early to catch an exception: so it is only recorded."""
        previous = signal.signal(signal.SIGINT, lambda *_: self._raised.append(KeyboardInterrupt()))
        try:
            c.fitter_set_progress(self._handle, self._progress_callback, None)
            return function(self._handle, *arguments)
        finally:
            c.fitter_set_progress(self._handle, self._progress_callback if self._progress else None, None)
            signal.signal(signal.SIGINT, previous)

    @contextmanager
    def _exclusive(self) -> Iterator[None]:
        if not self._lock.acquire(blocking=False):
            raise Error("the fitter is in use, by another thread or by the call that led here", "busy")
        try:
            yield
        finally:
            self._lock.release()


def _handles_interrupts() -> bool:
    is_main = threading.current_thread() is threading.main_thread()
    return is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler


def _table(arrays: list[Any]) -> tuple[Any, int]:
    """The arrays' addresses and their one stride. If their strides differ, packed copies replace them in the list."""
    if len({_stride(array) for array in arrays if array is not None}) > 1:
        arrays[:] = [None if array is None else np.ascontiguousarray(array) for array in arrays]
    addresses = (c_void_p * len(arrays))(*(None if array is None else array.ctypes.data for array in arrays))
    return addresses, max((_stride(array) for array in arrays if array is not None), default=0)
