"""Tables, and their places in the manual."""

from __future__ import annotations

import os
import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from .library import ROOT

PAGE = ROOT / "docs/benchmarks.md"
NONE = "–"


def figure(value: float) -> str:
    """To three significant digits, with no exponent."""
    return f"{float(f'{value:.3g}'):,.12g}"


def geometric_mean(values: Sequence[float]) -> float:
    return float(np.exp(np.mean(np.log(values))))


def mean_figure(values: Sequence[float]) -> str:
    return figure(geometric_mean(values)) if values else NONE


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |" for line in lines)


def machine() -> str:
    description = Path("/proc/cpuinfo").read_text()
    name = next(iter(re.findall(r"model name\s*: (.*)", description)), platform.machine())
    vectors = [unit for flag, unit in (("avx512f", "AVX-512"), ("avx2", "AVX2")) if flag in description][:1]
    return ", ".join([name, f"{len(os.sched_getaffinity(0))} processors", *vectors, platform.system()])


def publish(name: str, text: str) -> None:
    """Replaces what stands between the page's two markers of this name."""
    start, end = f"<!-- {name} -->\n", f"<!-- /{name} -->\n"
    before, rest = PAGE.read_text(encoding="utf-8").split(start)
    _, after = rest.split(end)
    PAGE.write_text(f"{before}{start}{text}\n{end}{after}", encoding="utf-8")
