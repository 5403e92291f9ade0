"""The package's declarations agree with the C header."""

import re
import runpy
from ctypes import c_double, c_int32, c_void_p
from pathlib import Path
from typing import get_args

from tracefit import _abi, _curve, _fitter, _options, _signatures, _writer

HEADER = re.sub(r"/\*.*?\*/", "", (Path(__file__).parents[3] / "include/tracefit.h").read_text(), flags=re.DOTALL)


def constants(prefix):
    found = re.findall(rf"#define TRACEFIT_{prefix}_(\w+) (-?\d+)", HEADER)
    return {int(value): name.lower() for name, value in found}


def test_signatures_are_up_to_date() -> None:
    generate = runpy.run_path(str(Path(__file__).parents[1] / "generate_signatures.py"))["generate"]
    assert Path(_signatures.__file__).read_text() == generate(HEADER), "run `make header`"


def test_every_function_is_declared_with_all_its_parameters() -> None:
    found = re.findall(r"\btracefit_(\w+)\(([^()]*)\);", HEADER)
    counts = {name: 0 if listed == "void" else listed.count(",") + 1 for name, listed in found}
    assert {name: len(parameters) for name, (_, parameters) in _signatures.SIGNATURES.items()} == counts
    trim = _abi.c.curve_trim
    assert (trim.restype, trim.argtypes) == (c_int32, [c_void_p, c_double, c_double, c_void_p])


def test_every_option_is_offered():
    setters = set(re.findall(r"tracefit_fitter_set_(\w+)\(", HEADER))
    assert setters - {"tolerance", "channel_period", "axis_tolerance"} == set(_options.TYPES) - {"channels"}


def test_constants():
    for option in "method", "effort", "input", "weighting", "parametrisation", "knot_placement", "criterion":
        names = [name.replace("-", "_") for name in get_args(_options.TYPES[option])]
        assert dict(enumerate(names)) == constants(option.upper())
    assert dict(enumerate(_abi.KINDS)) == {0: "ok"} | constants("ERROR")
    assert dict(enumerate(get_args(_writer.Format))) == constants("FORMAT")
    assert dict(enumerate(_curve.INTERSECTION_KINDS)) == constants("INTERSECTION")
    assert _curve.SIDES == constants("SIDE")
    assert {_fitter.MOVED: "moved", _fitter.DECLINED: "declined", _fitter.FAILED: "failed"} == constants("REFINER")
