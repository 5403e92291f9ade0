"""Runs the benchmark and prints its tables.

On its own data and at full size, it also writes them into docs/benchmarks.md and draws that page's plots.
"""

from __future__ import annotations

import argparse
import math
import sys
from pathlib import Path

from . import build, cases, compare, load, pictures, plots, reduction, report
from .cases import Case
from .library import ENGINES

UNDER_LOAD = {"pushes": load.pushes, "memory": load.memory, "batch": load.batch, "scaling": load.scaling}
ON_CASES = ["traces", "polylines", "reduction"]


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="benches/run", description=__doc__)
    parts = [*ON_CASES, *UNDER_LOAD, "pictures"]
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}; all by default")
    parser.add_argument("--folder", type=Path, action="append", help="fit this folder's CSV files instead")
    parser.add_argument("--tolerance", type=positive, action="append", help="use this tolerance; may be repeated")
    parser.add_argument("--patience", type=positive, default=6, help="seconds for a peer's search on one fit (6)")
    parser.add_argument("--quick", action="store_true", help="a little data only, to see that everything runs")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()!r}; choose from {', '.join(parts)}")
    for folder in given.folder or []:
        if not folder.is_dir():
            parser.error(f"{folder} is not a folder")
    given.parts = given.parts or (ON_CASES if given.folder else parts)
    return given


def chosen_cases(given: argparse.Namespace, traces: bool, everything: list[Case]) -> list[Case]:
    chosen = [case for case in everything if (case.tangents is not None) == traces][: 1 if given.quick else None]
    for case in chosen:
        case.tolerances = tuple(given.tolerance or case.tolerances[: 1 if given.quick else None])
    return chosen


def main() -> int:
    given = arguments()
    standard = not (given.folder or given.tolerance or given.quick)
    drawings = report.PAGE.parent if standard else build.folder()
    from_files = [case for folder in given.folder or [] for case in cases.from_folder(folder)]
    everything = from_files if given.folder else cases.traces() + cases.polylines()
    measured, all_held = False, True
    for part in given.parts:
        chosen = chosen_cases(given, part == "traces", everything)
        if part == "pictures":
            pictures.run(drawings)
            measured = True
            continue
        if part in UNDER_LOAD:
            text = UNDER_LOAD[part](given.quick)
        elif not chosen:
            continue
        elif part == "reduction":
            text = reduction.run(chosen)
        else:
            heats = compare.run(chosen, given.patience / (4 if given.quick else 1))
            text = compare.tables(heats)
            print(f"{compare.every_fit(heats)}\n", flush=True)
            all_held &= all(heat.trials[name] for heat in heats for name in ENGINES)
            if part == "traces":
                plots.size_against_tolerance(heats, drawings / "size-against-tolerance.svg")
                plots.time_against_size(heats, drawings / "time-against-size.svg")
                print(f"drew the plots in {drawings}", file=sys.stderr)
        text, measured = f"{text}\n\n`benches/run {part}` on {report.machine()}.", True
        print(f"## {part}\n\n{text}\n", flush=True)
        if standard:
            report.publish(part, text)
    if not measured:
        sys.exit("no CSV file suits these parts: a trace has tangents, and a polyline has none")
    if not all_held:
        sys.exit("tracefit failed or missed its tolerance in some fit")
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except load.Unmeasured as cause:
        sys.exit(f"could not measure: {cause}")
