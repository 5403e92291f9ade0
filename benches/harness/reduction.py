"""Saux and Daniel's table of compression and time, with every method and engine as a row."""

from __future__ import annotations

import sys

import numpy as np

from . import trial
from .cases import Case
from .library import ENGINES, Settings, constant
from .report import NONE, figure, mean_figure, table
from .trial import Trial


def method(name: str) -> Settings:
    return {"method": constant(f"METHOD_{name}")}


def saux_daniel(knots: str, correct: bool) -> Settings:
    choices = {"knot_placement": constant(f"KNOT_PLACEMENT_{knots}"), "parameter_correction": int(correct)}
    return method("SAUX_DANIEL") | choices


METHODS: dict[str, Settings] = {
    "Arge-Dæhlen": method("ARGE_DAEHLEN"),
    "Douglas-Peucker": method("DOUGLAS_PEUCKER"),
    "Lyche-Mørken": method("LYCHE_MORKEN"),
    "Eck-Hadenfeld": method("ECK_HADENFELD"),
    "Saux-Daniel, uniform knots": saux_daniel("UNIFORM", correct=False),
    "Saux-Daniel, uniform knots, Hoschek": saux_daniel("UNIFORM", correct=True),
    "Saux-Daniel, de Boor knots": saux_daniel("DE_BOOR", correct=False),
    "Catmull-Rom": method("CATMULL_ROM"),
    "Wever": method("WEVER"),
    "Chou": method("CHOU"),
    **ENGINES,
}
COMPACT = "tracefit compact"


def stored(result: Trial) -> int:
    """Coordinates and knots. A polyline needs no knots."""
    return result.curve.c.size + (len(result.curve.t) if result.curve.k > 1 else 0)


def run(cases: list[Case]) -> str:
    jobs = [(case, tolerance) for case in cases for tolerance in case.tolerances]
    results: list[dict[str, Trial]] = []
    for case, tolerance in jobs:
        print(f"reducing {case.name} at {tolerance:g}", file=sys.stderr)
        tried = {name: trial.ours(case, tolerance, settings) for name, settings in METHODS.items()}
        results.append({name: result for name, result in tried.items() if result})

    def method_row(name: str) -> list[str]:
        fits = [(case, found[name]) for (case, _), found in zip(jobs, results, strict=True) if name in found]
        if not fits:
            return [name, f"0 of {len(jobs)}", *[NONE] * 5]
        beside = [stored(found[name]) / stored(found[COMPACT]) for found in results if {name, COMPACT} <= set(found)]
        return [
            name,
            f"{len(fits)} of {len(jobs)}",
            f"{np.mean([1 - stored(result) / case.points.size for case, result in fits]):.0%}",
            mean_figure(beside),
            mean_figure([1e3 * result.seconds for _, result in fits]),
            f"{max(result.error.samples for _, result in fits):.2f}",
            figure(max(result.error.path for _, result in fits)),
        ]

    def case_row(case: Case, tolerance: float, found: dict[str, Trial]) -> list[object]:
        def smallest(degree: int) -> str:
            names = [name for name in found if name not in ENGINES and found[name].curve.k == degree]
            best = min(names, key=lambda name: stored(found[name]), default=None)
            return f"{stored(found[best])}, {best}" if best else NONE

        winner = min(found, key=lambda name: stored(found[name]), default=None)
        verdict = "a polyline" if winner and found[winner].curve.k == 1 else winner or NONE
        own = stored(found[COMPACT]) if COMPACT in found else NONE
        return [case.name, f"{tolerance:g}", case.points.size, smallest(1), smallest(3), own, verdict]

    by_method = ["Method", "Fitted", "Compression", "Stored ÷ compact's", "Milliseconds", "Worst vertex", "Worst path"]
    by_case = ["Case", "Tolerance", "Numbers in", "Best polyline", "Best published spline", COMPACT, "Smallest"]
    case_rows = [case_row(*job, found) for job, found in zip(jobs, results, strict=True)]
    return f"{table(by_method, map(method_row, METHODS))}\n\nStored numbers:\n\n{table(by_case, case_rows)}"
