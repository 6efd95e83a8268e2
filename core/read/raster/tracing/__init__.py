"""From the lines that the model sees to lines and arcs with their styles."""

from __future__ import annotations

from dataclasses import dataclass, replace

import cv2
import numpy as np

from ....geometry.arrays import Ints
from ....model.clock import Clock
from ...limits import check_count
from ..layers import Layers
from .arrowheads import Arrowhead, find_arrowheads
from .carriers import gather
from .fillets import with_fillets
from .ghosts import without_ghosts
from .junctions import landed, landings, with_tangents
from .leftovers import bridges, distinct, links, off_heads, stubs, with_plates
from .paths import find_paths
from .pens import Pens, learn_pens, with_dashes
from .pieces import split
from .profiles import profile_of
from .rings import find_rings, off_rings
from .runs import Run, find_runs
from .styles import with_coloured_chains, with_dashes_decided, with_extensions_cut, with_scraps_thin

MOST_PIECES = 40_000


@dataclass(frozen=True, eq=False)
class Tracing:
    """What was traced, in pixels with y downward."""

    runs: list[Run]
    heads: list[Arrowhead]
    pens: Pens


def trace(ink: Ints, layers: Layers, pen: float, clock: Clock, annotated: bool = True) -> Tracing:
    """Trace the lines of some `layers`, in a copy of their ink where they are about `pen` wide.

    If it is not `annotated`, it is taken to have one pen and no arrowheads.
    """
    lines, pieces = _lines(layers, ink.shape), []
    for path in find_paths(lines, pen, clock):
        clock.tick()
        pieces += split(path, pen)
        check_count(len(pieces), MOST_PIECES, "pieces of lines")
    rings = find_rings(lines, layers, pen)
    carriers = rings + gather(off_rings(pieces, rings, pen), pen, clock)
    profiles = [profile_of(carrier, lines, ink, layers, pen) for carrier in carriers]
    if not profiles:
        return Tracing([], [], Pens(pen, pen))
    heads = find_arrowheads(layers, profiles, ink, pen) if annotated else []
    pens = learn_pens(profiles, heads, pen) if annotated else Pens(pen, pen)
    pens = with_dashes(pens, profiles, pen)
    runs = [run for profile in profiles for run in find_runs(profile, pens, pen)]
    runs = off_heads(runs, heads, pen)
    clock.tick()
    runs = with_tangents(
        with_dashes_decided(distinct(runs, ink.shape, pen), layers, pens, pen), pen
    )
    runs = with_plates(with_fillets(runs, lines, pen), ink, pens, pen)
    clock.tick()
    short = bridges(runs, landings(runs, pen), lines, pen)
    whole = _with_ends_met(runs, runs + short, pen) + short
    found = _with_ends_met(
        off_heads(stubs(whole, lines, layers, pens, pen), heads, pen), runs + short, pen
    )
    found = [replace(stub, sure=stub.ends) for stub in found if not any(stub.free)]
    short += distinct([stub for stub in found if stub.length > pen], ink.shape, pen)
    whole = _with_ends_met(runs, runs + short, pen)
    kept = [run for run in whole if run.length > (3 * pen if any(run.free) else 0.5 * pen)] + short
    kept = with_extensions_cut(kept + links(kept, lines, pen), heads, pen)
    kept = without_ghosts(with_coloured_chains(kept, layers, pen), ink, pen)
    return Tracing(with_scraps_thin(kept, pen), heads, pens)


def _lines(layers: Layers, shape: tuple[int, ...]) -> Ints:
    """The likelihood of a line of any kind, at each pixel of the copy that is traced."""
    lines = cv2.GaussianBlur(cv2.transform(layers.lines, np.ones((1, 4))), (0, 0), 0.45)
    larger = cv2.resize(lines, None, fx=layers.zoom, fy=layers.zoom, interpolation=cv2.INTER_CUBIC)
    return np.pad(larger, (0, 2))[: shape[0], : shape[1]].copy()


def _with_ends_met(runs: list[Run], targets: list[Run], pen: float) -> list[Run]:
    ends = landings(runs, pen, targets=targets)
    return [landed(run, own, pen) for run, own in zip(runs, ends, strict=True)]
