"""tracefit beside its peers."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable
from dataclasses import dataclass

from . import peers, trial
from .cases import Case
from .library import ENGINES
from .peers import KURBO, SISL
from .report import NONE, figure, mean_figure, table
from .trial import Trial

FAST, COMPACT = "tracefit", "tracefit compact"
UNITS = "control points, in so many milliseconds"


@dataclass
class Heat:
    """Every fitter on one case at one tolerance; None where it did not hold the tolerance."""

    case: Case
    tolerance: float
    trials: dict[str, Trial | None]

    def held(self) -> dict[str, Trial]:
        return {name: result for name, result in self.trials.items() if result}

    def held_by_peers(self) -> dict[str, Trial]:
        return {name: result for name, result in self.held().items() if name not in ENGINES}

    def cell(self, name: str) -> str:
        result = self.trials.get(name)
        return f"{result.size} in {figure(1e3 * result.seconds)}" if result else NONE if name in self.trials else ""


def run(cases: list[Case], patience: float) -> list[Heat]:
    heats = [Heat(case, tolerance, {}) for case in cases for tolerance in case.tolerances]
    jobs = [(peer, heat.case, heat.tolerance) for heat in heats for peer in peers.serving(heat.case).values()]
    print(f"searching for {len(jobs)} best settings", file=sys.stderr)
    settings = iter(peers.best_settings(jobs, patience))
    for heat in heats:
        case, tolerance = heat.case, heat.tolerance
        print(f"timing on {case.name} at {tolerance:g}", file=sys.stderr)
        trials = {name: trial.ours(case, tolerance, options) for name, options in ENGINES.items()}
        for name, peer in peers.serving(case).items():
            setting = next(settings)
            trials[name] = trial.timed(functools.partial(peer, case, setting), case, tolerance) if setting else None
        heat.trials = {name: result if result and result.error.holds else None for name, result in trials.items()}
    return heats


def fitters(heats: list[Heat]) -> list[str]:
    return list(dict.fromkeys(name for heat in heats for name in heat.trials))


def pairs(heats: list[Heat], name: str, other: str) -> list[tuple[Trial, Trial]]:
    """Both fitters' results, wherever both held the tolerance."""
    return [(held[name], held[other]) for held in map(Heat.held, heats) if name in held and other in held]


def summary(heats: list[Heat]) -> str:
    def row(name: str) -> list[str]:
        held = [(heat.held()[name], heat.held_by_peers().values()) for heat in heats if name in heat.held()]
        sizes = [own.size / min(peer.size for peer in others) for own, others in held if others]
        beside_sisl = pairs(heats, name, SISL)
        return [
            name,
            f"{len(held)} of {sum(name in heat.trials for heat in heats)}",
            mean_figure(sizes),
            mean_figure([own.size / sisl.size for own, sisl in beside_sisl]),
            mean_figure([sisl.seconds / own.seconds for own, sisl in beside_sisl]),
            f"{max(max(own.error.samples, own.error.path) for own, _ in held):.3f}" if held else NONE,
        ]

    header = ["Fitter", "Held", "Size ÷ best peer's", "Size ÷ SISL's", "Speed ÷ SISL's", "Worst error ÷ tolerance"]
    return table(header, map(row, fitters(heats)))


def against_kurbo(heats: list[Heat]) -> str:
    def row(name: str, other: str) -> list[str]:
        both = pairs(heats, name, other)
        speeds = [theirs.seconds / own.seconds for own, theirs in both]
        return [
            f"{name} against {other}",
            mean_figure([own.size / theirs.size for own, theirs in both]),
            f"{sum(own.size < theirs.size for own, theirs in both)} of {len(both)}",
            mean_figure(speeds),
            figure(min(speeds)) if speeds else NONE,
        ]

    rows = [row(FAST, KURBO), row(FAST, f"{KURBO} optimal"), row(COMPACT, f"{KURBO} optimal")]
    return table(["Planar traces", "Size ÷ kurbo's", "Smaller in", "Speed ÷ kurbo's", "Least speed ÷ kurbo's"], rows)


def losses(heats: list[Heat]) -> str:
    def wins(name: str, cost: Callable[[Trial], float]) -> str:
        """The fits in which a peer costs less than fast effort, by case."""
        won: dict[str, list[str]] = {}
        for heat in heats:
            own, peer = heat.trials[FAST], heat.held_by_peers().get(name)
            if peer and (not own or cost(peer) < cost(own)):
                share = cost(peer) / cost(own) if own else 0
                won.setdefault(heat.case.name, []).append(f"{heat.tolerance:g} ({share:.2f})")
        return "; ".join(f"{case} at {', '.join(fits)}" for case, fits in won.items())

    rows = [[name, wins(name, lambda fit: fit.size), wins(name, lambda fit: fit.seconds)] for name in fitters(heats)]
    rows = [row for row in rows if any(row[1:])]
    if not rows:
        return "No peer is smaller or quicker than fast effort in any of these fits."
    heading = "Where a peer beats fast effort, with its size or time over tracefit's:"
    return f"{heading}\n\n{table(['Peer', 'Smaller on', 'Quicker on'], rows)}"


def every_fit(heats: list[Heat]) -> str:
    names = fitters(heats)
    rows = ([heat.case.name, f"{heat.tolerance:g}", *map(heat.cell, names)] for heat in heats)
    return f"Every fit ({UNITS}):\n\n{table(['Case', 'Tolerance', *names], rows)}"


def tables(heats: list[Heat]) -> str:
    planar = [against_kurbo(heats)] if KURBO in fitters(heats) else []
    return "\n\n".join([summary(heats), *planar, losses(heats)])
