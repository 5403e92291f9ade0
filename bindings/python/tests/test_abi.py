"""The package's declarations agree with the C header."""

import re
from pathlib import Path
from typing import get_args

from tracefit import _abi, _curve, _options, _writer

HEADER = re.sub(r"/\*.*?\*/", "", (Path(__file__).parents[3] / "include/tracefit.h").read_text(), flags=re.DOTALL)
LETTERS = {"void": "v", "size_t": "z", "double": "d", "int32_t": "i", "tracefit_status": "i", "uint32_t": "u"}


def letter(declaration):
    if re.fullmatch(r"const char \*\w*", declaration):
        return "s"
    return "p" if "*" in declaration else LETTERS.get(declaration.split()[0], "p")


def constants(prefix):
    found = re.findall(rf"#define TRACEFIT_{prefix}_(\w+) (-?\d+)", HEADER)
    return {int(value): name.lower() for name, value in found}


def test_signatures():
    declared = {
        name: letter(result.strip()) + "".join(letter(part.strip()) for part in arguments.split(",") if part != "void")
        for result, name, arguments in re.findall(r"^([\w *]+?)tracefit_(\w+)\(([^()]*)\);", HEADER, re.MULTILINE)
    }
    for prefix, entries in _abi.SIGNATURES.items():
        for name, letters in (entry.split(":") for entry in entries.split()):
            assert declared[prefix + name] == letters, prefix + name


def test_every_option_is_offered():
    setters = set(re.findall(r"tracefit_fitter_set_(\w+)\(", HEADER))
    assert setters - {"tolerance", "channel_period"} == set(_options.TYPES) - {"channels"}


def test_constants():
    for option in "method", "effort", "input", "weighting", "parametrisation", "knot_placement", "criterion":
        names = [name.replace("-", "_") for name in get_args(_options.TYPES[option])]
        assert dict(enumerate(names)) == constants(option.upper())
    assert dict(enumerate(_abi.KINDS)) == {0: "ok"} | constants("ERROR")
    assert dict(enumerate(get_args(_writer.Format))) == constants("FORMAT")
    assert dict(enumerate(_curve.INTERSECTION_KINDS)) == constants("INTERSECTION")
    assert _curve.SIDES == constants("SIDE")
