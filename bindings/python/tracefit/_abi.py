"""The C ABI through ctypes, which releases the GIL for each call."""

import ctypes
import operator
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._signatures import SIGNATURES

Array = NDArray[np.float64]

# The name of each status, in the order of their values.
KINDS = """ok null_pointer dimension stride count_overflow option_value not_finite tolerance below_rounding
    too_few_points unsupported trace_in_progress cannot_fit cancelled callback sample_limit control_point_limit
    out_of_memory invalid_curve out_of_range busy internal poisoned""".split()

SIZE_MAX = ctypes.c_size_t(-1).value


def _load() -> SimpleNamespace:
    suffix = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
    path = Path(__file__).with_name(f"_native.lib{suffix}")
    if not path.exists():
        raise ImportError(f"{path} is missing; install the package with pip, which builds it")
    library, functions = ctypes.CDLL(str(path)), SimpleNamespace()
    for name, (result, parameters) in SIGNATURES.items():
        function = library[f"tracefit_{name}"]
        function.restype, function.argtypes = result, list(parameters.values())
        setattr(functions, name, function)
    return functions


# The library's functions, without "tracefit_".
c = _load()


class Error(ValueError):
    """A failure, with the library's message.

    `kind` is the C status in lower case, such as "not_finite". `sample` is the sample at fault, or None.
    """

    def __init__(self, message: str, kind: str = "internal", sample: int | None = None) -> None:
        super().__init__(message)
        self.kind = kind
        self.sample = sample


def failure(status: int, message: bytes = b"", sample: int = SIZE_MAX) -> Error:
    text = (message or c.status_message(status)).decode(errors="replace")
    return Error(text, KINDS[status] if status < len(KINDS) else "unknown", None if sample == SIZE_MAX else sample)


def check(status: int) -> None:
    if status:
        raise failure(status)


class Handle:
    """Owns what a C call puts in `out`, and passes for that pointer in later calls."""

    def __init__(self, free: Callable[[Any], None]) -> None:
        self._free = free
        self._as_parameter_ = ctypes.c_void_p()
        self.out = ctypes.byref(self._as_parameter_)

    def __bool__(self) -> bool:
        return bool(self._as_parameter_)

    def __del__(self) -> None:
        self._free(self._as_parameter_)

    def __reduce__(self) -> str:
        raise TypeError("a tracefit handle cannot be copied or pickled")


def size(value: int, name: str) -> int:
    """A count that ctypes will not wrap round."""
    if not 0 <= operator.index(value) <= SIZE_MAX:
        raise Error(f"{name} is {value}, which is out of range", "out_of_range")
    return operator.index(value)


def choice(value: object, names: Sequence[object], option: str) -> int:
    """The C constant for a name: its place among the names."""
    if value not in names:
        raise Error(f"{option} is {value!r}; it must be one of {', '.join(map(repr, names))}", "option_value")
    return names.index(value)


def doubles(values: ArrayLike, name: str, *shape: int | None) -> Array:
    """`values` as float64 of that shape, where None is any length. Such an array is not copied."""
    if isinstance(values, np.ma.MaskedArray):
        values = np.where(np.ma.getmaskarray(values), np.nan, values.data)
    if np.iscomplexobj(values):
        raise TypeError(f"{name} must be real")
    array = np.asarray(values, dtype=np.float64)
    if array.ndim != len(shape) or any(want not in (None, got) for want, got in zip(shape, array.shape, strict=True)):
        wanted = str(shape).replace("None", "n")
        raise Error(f"the shape of {name} is {array.shape}; it must be {wanted}", "dimension")
    return array


def packed(values: ArrayLike, name: str, *shape: int | None) -> Any:
    """A C argument that points to aligned, packed doubles and keeps them alive."""
    return np.require(doubles(values, name, *shape), requirements=["C", "A"]).ctypes


def copied(address: int, *shape: int) -> Array:
    """A read-only copy of doubles that the library owns."""
    array = np.empty(shape)
    ctypes.memmove(array.ctypes.data, address, array.nbytes)
    array.flags.writeable = False
    return array
