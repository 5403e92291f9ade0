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

Array = NDArray[np.float64]

# The name of each status, in the order of their values.
KINDS = """ok null_pointer dimension stride count_overflow option_value not_finite tolerance below_rounding
    too_few_points unsupported trace_in_progress cannot_fit cancelled callback sample_limit control_point_limit
    out_of_memory invalid_curve out_of_range busy internal poisoned""".split()

SIZE_MAX = ctypes.c_size_t(-1).value

TYPES: dict[str, Any] = {
    "v": None,
    "p": ctypes.c_void_p,
    "s": ctypes.c_char_p,
    "z": ctypes.c_size_t,
    "d": ctypes.c_double,
    "i": ctypes.c_int32,
    "u": ctypes.c_uint32,
}

# Under each prefix, "name:RESULT ARGUMENTS" in the letters above. A test compares them with the header.
SIGNATURES = {
    "": "status_message:si version:s format_from_extension:isp",
    "fitter_": """new:izdp free:vp error:sp error_sample:zp sample_count:zp set_progress:ippp add_channel:ipzd
        set_channel_period:ipzzd set_method:ipu set_effort:ipu set_continuity:ipu set_input:ipu set_closed:ipu
        set_corner_angle:ipd set_angle_tolerance:ipd set_keep_parameters:ipu set_max_samples:ipz
        set_max_control_points:ipz set_weighting:ipu set_parametrisation:ipu set_knot_placement:ipu set_criterion:ipu
        set_parameter_correction:ipu set_linear_tolerance:ipd push:ippp push_pinned:ippp push_corner:ipppp
        push_many:ippzpzz take_finished:ipp finish:ipp reset:ip fit_batch:ippzpzpzzp fit_function:ipddppp refit:ippp""",
    "curve_": """new:izzpzpzppz add_channel:ipzppz set_seam:ipipz free:vp copy:ipp degree:zp dimension:zp knot_count:zp
        knots:pp control_point_count:zp control_points:pp channel_count:zp channel:ipzp continuity:zp seam:ip report:pp
        distinct_knot_count:zp distinct_knots:ippp to_bezier:ipp to_periodic:ipp evaluate:ipdzp curvature:ipdp
        length:ipp length_between:ipddp parameter_at_length:ipdp area:ipp bounding_box:ippp nearest:ipppp side:ippp
        points_by_parameter:ipzp points_by_length:ipzp points_by_chord:ipdp transform:ipzppp reverse:ipp
        insert_knot:ipdzp trim:ipddp split:ipdpp split_at_corners:ipp intersect:ippdp""",
    "report_": """sample_count:zp max_distance:dp max_distance_sample:zp max_angle:dp sparse_gap_count:zp
        sparse_gap:ipzppp repeated_points:zp flipped_tangents:zp replaced_tangents:zp suggests_polyline:up
        parameters:pp acceptance_ratio:dp""",
    "periodic_curve_": "free:vp knot_count:zp knots:pp control_point_count:zp control_points:pp repeated_count:zp",
    "intersections_": "free:vp count:zp get:ipzpppp",
    "curve_list_": "free:vp count:zp curve:ppz status:ipz error:spz",
    "writer_": """new:ip free:vp error:sp add_curve:ipps set_unit:ipu set_feed_rate:ipd set_safe_height:ipd
        write:ipupp""",
}


def _load() -> SimpleNamespace:
    suffix = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
    path = Path(__file__).with_name(f"_native.lib{suffix}")
    if not path.exists():
        raise ImportError(f"{path} is missing; install the package with pip, which builds it")
    library, functions = ctypes.CDLL(str(path)), SimpleNamespace()
    for prefix, entries in SIGNATURES.items():
        for name, letters in (entry.split(":") for entry in entries.split()):
            function = library[f"tracefit_{prefix}{name}"]
            function.restype, *arguments = (TYPES[letter] for letter in letters)
            function.argtypes = arguments
            setattr(functions, prefix + name, function)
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
