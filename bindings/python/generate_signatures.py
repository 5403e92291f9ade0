"""Rewrites tracefit/_signatures.py from include/tracefit.h. `make header` runs this."""

import re
from pathlib import Path

HEADER = Path(__file__).parents[2] / "include/tracefit.h"
OUTPUT = Path(__file__).with_name("tracefit") / "_signatures.py"

# Characters, as ruff is told in pyproject.toml.
LINE_LENGTH = 120

# Any other pointer is an address: a handle, an array or a result's place.
TYPES = {
    "void": "None",
    "const char *": "c_char_p",
    "double": "c_double",
    "int32_t": "c_int32",
    "size_t": "c_size_t",
    "tracefit_status": "c_int32",
    "uint32_t": "c_uint32",
}

PREAMBLE = '''"""The C ABI in ctypes' terms. Do not edit: `make header` generates it from include/tracefit.h."""

from ctypes import CFUNCTYPE, POINTER, c_char_p, c_double, c_int32, c_size_t, c_uint32, c_void_p
from typing import Any
'''


def ctype(declared: str, types: dict[str, str]) -> str:
    declared = declared.strip()
    return types.get(declared, "c_void_p") if declared.endswith("*") else types[declared]


def parameters(listed: str, types: dict[str, str]) -> dict[str, str]:
    """Each parameter's type, by name."""
    found = re.findall(r"([\w\s*]+[\s*])(\w+)\s*(?:,|$)", listed)
    return {name: ctype(declared, types) for declared, name in found}


def entry(name: str, result: str, named: dict[str, str]) -> str:
    items = [f'"{parameter}": {kind}' for parameter, kind in named.items()]
    start, end = f'    "{name}": ({result}, {{', "}),"
    line = start + ", ".join(items) + end
    if len(line) <= LINE_LENGTH:
        return line
    return "\n".join([start, *(f"        {item}," for item in items), f"    {end}"])


def generate(header: str) -> str:
    """The text of the module, given the header's."""
    header = re.sub(r"/\*.*?\*/", "", header, flags=re.DOTALL)
    lines, types = [PREAMBLE], dict(TYPES)
    for result, name, listed in re.findall(r"^typedef (\w+) \(\*tracefit_(\w+)\)\(([^()]*)\);", header, re.MULTILINE):
        # Python's callbacks read and write their arrays. A function takes one as an address, so that None will do.
        named = parameters(listed, TYPES | {"double *": "POINTER(c_double)"})
        lines.append(f"# ({', '.join(named)})")
        lines.append(f"{name.upper()} = CFUNCTYPE({', '.join([ctype(result, TYPES), *named.values()])})\n")
        types[f"tracefit_{name}"] = "c_void_p"
    lines.append('# Each function, without "tracefit_": its result, then its parameters in order.')
    lines.append("SIGNATURES: dict[str, tuple[Any, dict[str, Any]]] = {")
    for result, name, listed in re.findall(r"^([\w *]+?)\btracefit_(\w+)\(([^()]*)\);", header, re.MULTILINE):
        lines.append(entry(name, ctype(result, types), parameters(listed, types)))
    return "\n".join([*lines, "}\n"])


if __name__ == "__main__":
    OUTPUT.write_text(generate(HEADER.read_text(encoding="utf-8")), encoding="utf-8")
