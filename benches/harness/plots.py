"""The manual's pictures of the comparison."""

from __future__ import annotations

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .compare import Heat, fitters, pairs
from .library import ENGINES
from .peers import SISL
from .report import geometric_mean

PANELS = 4
# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#009e73", "#56b4e9", "#000000", "#d55e00", "#e69f00", "#cc79a7", "#777777", "#777777")
MARKERS = "osD^vP*Xh"


def style(heats: list[Heat], name: str) -> dict:
    index = fitters(heats).index(name)
    return {"color": COLOURS[index], "marker": MARKERS[index], "zorder": 2 + 1 / (1 + index)}


def save(figure: Figure, path: Path) -> None:
    for axes in figure.axes:
        axes.grid(alpha=0.25)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.yaxis.set_minor_formatter(NullFormatter())
    entries = {line.get_label(): line for axes in figure.axes for line in axes.get_legend_handles_labels()[0]}
    figure.legend(list(entries.values()), [str(label) for label in entries], loc="outside right center", frameon=False)
    write(figure, path)


def write(figure: Figure, path: Path) -> None:
    """The same figure always gives the same file."""
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "tracefit"}):
        figure.savefig(path, metadata={"Date": None})


def size_against_tolerance(heats: list[Heat], path: Path) -> None:
    cases = list(dict.fromkeys(heat.case for heat in heats))[:PANELS]
    figure = Figure(figsize=(9, 6), layout="constrained")
    for index, case in enumerate(cases):
        axes = figure.add_subplot(2, 2, index + 1, title=case.name, xlabel="tolerance", ylabel="control points")
        for name in fitters(heats):
            held = [heat for heat in heats if heat.case is case and name in heat.held()]
            if held:
                sizes, line = [heat.held()[name].size for heat in held], "-" if name in ENGINES else "--"
                axes.loglog([heat.tolerance for heat in held], sizes, ls=line, label=name, **style(heats, name))
        axes.set_xticks(case.tolerances)
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.invert_xaxis()
    save(figure, path)


def time_against_size(heats: list[Heat], path: Path) -> None:
    figure = Figure(figsize=(9, 5), layout="constrained")
    title = "Each fit, and each fitter's geometric mean; lower left is better"
    axes = figure.add_subplot(title=title, xlabel="control points ÷ SISL's", ylabel="time ÷ SISL's")
    for name in fitters(heats):
        if both := pairs(heats, name, SISL):
            sizes = [own.size / sisl.size for own, sisl in both]
            times = [own.seconds / sisl.seconds for own, sisl in both]
            axes.loglog(sizes, times, ls="", ms=4, alpha=0.35, **style(heats, name))
            centre = geometric_mean(sizes), geometric_mean(times)
            axes.loglog(*centre, ls="", ms=12, mec="white", label=name, **style(heats, name) | {"zorder": 4})
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5, 7)))
    save(figure, path)
