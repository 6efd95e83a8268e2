"""From levelled, straightened ink to lines and arcs with their pens and dashes."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ....geometry.arrays import Ints
from ....model.clock import Clock
from ...limits import check_count
from .arrowheads import Arrowhead, find_arrowheads
from .bands import with_doubles
from .carriers import gather
from .fillets import with_fillets
from .gaps import with_gaps_filled
from .junctions import landed, landings, with_tangents
from .leftovers import bridges, distinct, stubs
from .paths import find_paths
from .pens import Pens, learn_pens
from .pieces import split
from .profiles import profile_of
from .runs import Run, find_runs
from .styles import with_styles_decided

LEAST_RUN_WIDTH = 0.5  # of the thin pen: a run with less ink is a stain or texture; tuned
MOST_PIECES = 40_000


@dataclass(frozen=True, eq=False)
class Tracing:
    """What was traced, in pixels with y downward."""

    runs: list[Run]
    heads: list[Arrowhead]
    pens: Pens


def trace(ink: Ints, mask: Ints, pen: float, clock: Clock, annotated: bool = True) -> Tracing:
    """Trace a picture without lettering, whose thicker lines are about `pen` pixels wide.

    If it is not `annotated`, it is taken to have one pen and no arrowheads.
    """
    pieces = []
    for path in find_paths(ink, mask, pen, clock):
        clock.tick()
        pieces += split(path, pen)
        check_count(len(pieces), MOST_PIECES, "pieces of lines")
    profiles = [profile_of(carrier, ink, pen) for carrier in gather(pieces, pen, clock)]
    if not profiles:
        return Tracing([], [], Pens(pen, pen))
    heads = find_arrowheads(profiles, pen) if annotated else []
    pens = learn_pens(profiles, heads, pen) if annotated else Pens(pen, pen)
    runs, pens = find_runs(profiles, heads, pens, pen)
    runs = [run for run in runs if run.width > LEAST_RUN_WIDTH * pens.thin]
    clock.tick()
    runs = distinct(
        with_doubles(runs, ink, pens, pen) if annotated else runs, heads, ink.shape, pen
    )
    runs = with_gaps_filled(runs, ink, pens, pen)
    runs = with_tangents(with_styles_decided(runs, pens, pen), pens, pen)
    runs = with_fillets(runs, ink, pens, pen)
    clock.tick()
    short = bridges(runs, landings(runs, pens, pen), ink, pen)
    whole = _with_ends_met(runs, runs + short, pens, pen) + short
    found = _with_ends_met(stubs(whole, heads, ink, mask, pens, pen), runs + short, pens, pen)
    found = [replace(stub, sure=stub.ends) for stub in found if not any(stub.free)]
    short += distinct([stub for stub in found if stub.length > pen], [], ink.shape, pen)
    whole = _with_ends_met(runs, runs + short, pens, pen)
    kept = [run for run in whole if run.length > (3 * pen if any(run.free) else 0.5 * pen)]
    return Tracing(kept + short, heads, pens)


def _with_ends_met(runs: list[Run], targets: list[Run], pens: Pens, pen: float) -> list[Run]:
    ends = landings(runs, pens, pen, targets=targets)
    return [landed(run, own, pen) for run, own in zip(runs, ends, strict=True)]
