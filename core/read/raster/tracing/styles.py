"""Styles that only the ends of a line tell: an edge, visible or hidden, ends on other edges."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from ....geometry.arrays import Floats, norm
from ..layers import CHAIN, EDGE, HIDDEN, THIN, Layers
from .arrowheads import Arrowhead
from .carriers import Carrier
from .junctions import Landing, landings
from .leftovers import nearest_to_ends
from .pens import Pens
from .runs import LONGEST_MARK, Run

CHAIN_ODDS = 3.0  # by the model, for a chain line that runs from edge to edge; tuned
MOST_COLOURED = 0.75  # of the dashed lines: with more, that is the colour of hidden lines
LOOSE_REACH = 6.0  # pen widths by which a hidden line may miss the edge that it ends on; tuned


def with_dashes_decided(runs: list[Run], layers: Layers, pens: Pens, pen: float) -> list[Run]:
    """The runs with hidden lines told from chain lines, whose dashes may look alike."""
    arcs = [run.carrier for run in runs if run.length > run.carrier.period / 5]
    circles = np.reshape([(*arc.origin, arc.radius) for arc in arcs], (-1, 3))
    dashed = [run for run in runs if run.style in (HIDDEN, CHAIN) and not run.closed]
    longest = LONGEST_MARK * pens.dash * pens.thin_dashes
    lone = (run for run in runs if run.style == THIN and run.carrier.upright)
    dashed += [run for run in lone if run.length < longest]
    edges = [run for run in runs if run.style == EDGE] + [r for r in dashed if r.style != CHAIN]
    edges += [run for run in runs if run.style == HIDDEN and run.closed]
    thin, hidden = _by_carrier(runs, (THIN, CHAIN)), _by_carrier(runs, (HIDDEN,))

    def decided(run: Run, own: list[Landing | None]) -> Run:
        loose = [end for end in (0, 1) if not (own[end] or _continuation(run, [end], hidden, pen))]
        central = _is_on_centre(run, circles, pen)
        if run.style == HIDDEN:
            if central and (
                loose or _continuation(run, [0, 1], thin, pen) or _ends_at_centre(run, circles, pen)
            ):
                return replace(run, style=CHAIN)
            further = _continuation(run, loose, thin, pen)
            moved = _to_edges(run, loose, edges, pen, further > 0)
            stray = further > run.length and (len(loose) > 1 or not moved)
            return replace(run, style=CHAIN) if stray else moved or run
        if run.style == THIN:  # a dash or two, whose gap is filled
            firm = any(each and edges[each.other].style != THIN for each in own)
            likely = firm and not layers.in_heads(run.samples(pen)).any()
        else:
            kinds = layers.kinds_at(run.samples(1.0)).sum(0)
            likely = kinds[CHAIN] < CHAIN_ODDS * kinds[HIDDEN]
        return replace(run, style=HIDDEN) if likely and not (loose or central) else run

    found = dict(zip(dashed, map(decided, dashed, landings(dashed, pen, targets=edges))))
    return [found.get(run, run) for run in runs]


def with_coloured_chains(runs: list[Run], layers: Layers, pen: float) -> list[Run]:
    """The runs, with coloured dashes as chain lines, unless hidden lines have a colour too."""
    dashed = [run for run in runs if run.style == HIDDEN]
    coloured = {run for run in dashed if layers.in_colour(run.samples(pen)).mean() > 0.5}
    if sum(run.length for run in coloured) > MOST_COLOURED * sum(run.length for run in dashed):
        return runs
    return [replace(run, style=CHAIN) if run in coloured else run for run in runs]


def with_scraps_thin(runs: list[Run], pen: float) -> list[Run]:
    """The runs, with an edge as thin if it ends loose and goes on as a longer thin line."""
    edges, thin = [run for run in runs if run.style == EDGE], _by_carrier(runs, (THIN, CHAIN))
    loose = nearest_to_ends(edges, pen)[2].reshape(-1, 2)
    scraps = {
        run
        for run, own in zip(edges, loose, strict=True)
        if _continuation(run, np.flatnonzero(own).tolist(), thin, pen) > run.length
    }
    return [replace(run, style=THIN) if run in scraps else run for run in runs]


def _by_carrier(runs: list[Run], styles: tuple[int, ...]) -> dict[Carrier, list[Run]]:
    found: dict[Carrier, list[Run]] = {run.carrier: [] for run in runs}
    for run in runs:
        found[run.carrier] += [run] * (run.style in styles)
    return found


def _continuation(run: Run, ends: list[int], others: dict[Carrier, list[Run]], pen: float) -> float:
    """The length of those of the `others` that go on from some ends of a run."""
    line, places = run.carrier, [run.ends[end] for end in ends]
    return sum(
        other.length
        for other in others[line]
        if other is not run
        and any(abs(line.wound(a, b) - b) < 2 * pen for a in other.ends for b in places)
    )


def _to_edges(run: Run, loose: list[int], edges: list[Run], pen: float, back: bool) -> Run | None:
    """A hidden line with its loose ends on the nearest edges across it; None if none is close.

    An end moves `back` only if it has run on into another line.
    """
    line, ends = run.carrier, list(run.ends)
    for end in () if line.radius else loose:
        steps = np.array([-min(2 * LOOSE_REACH * pen, run.length / 2) * back, LOOSE_REACH * pen])
        probe = shapely.LineString(line.at(ends[end] + (2 * end - 1) * steps))
        across = [each.shape for each in edges if each.carrier is not line]
        places = line.places(shapely.get_coordinates(shapely.intersection(probe, across)))
        ends[end] = float(min(places, key=lambda at: abs(at - ends[end]), default=ends[end]))
    low, high = ends
    sure = (max(low, run.sure[0]), min(high, run.sure[1]))
    return (
        replace(run, ends=(low, high), sure=sure)
        if (low, high) != run.ends and low < high
        else None
    )


def _ends_at_centre(run: Run, circles: Floats, pen: float) -> bool:
    """Whether a short run ends at the centre of one of the (n, 3) circles."""
    tips = run.carrier.at(np.array(run.ends))
    return bool(
        ((norm(circles[:, None, :2] - tips) < pen).any(1) & (run.length < 2 * circles[:, 2])).any()
    )


def _is_on_centre(run: Run, circles: Floats, pen: float) -> bool:
    """Whether a run lies along a diameter of one of the (n, 3) circles."""
    centres, radii = circles[:, :2], circles[:, 2]
    near = np.abs(run.carrier.places(centres) - sum(run.ends) / 2) < radii + run.length / 2
    return not run.carrier.radius and bool(
        (near & (np.abs(run.carrier.offsets(centres)) < pen / 3)).any()
    )


def with_extensions_cut(runs: list[Run], heads: list[Arrowhead], pen: float) -> list[Run]:
    """The runs, with an edge that goes on as an extension line cut at its last corner."""
    tips = np.reshape([head.tip for head in heads], (-1, 2))
    reach = np.array([head.length for head in heads])
    edges = [run for run in runs if run.style == EDGE and not run.closed and not all(run.free)]
    edges = [run for run in edges if run.length > 3 * pen]
    corners = np.reshape([run.carrier.at(np.array(run.ends)) for run in edges], (-1, 2))
    corners = corners[(norm(corners[:, None] - tips) > pen).all(1)]
    found = []
    for run in runs:
        line = run.carrier
        for end in (0, 1) if run.style == EDGE and not line.radius else ():
            stop, inward = run.ends[end], 1 - 2 * end
            on_line = np.abs(line.offsets(tips)) < pen / 2
            if (
                not run.free[end]
                or not (on_line & (np.abs(line.places(tips) - stop) < reach)).any()
            ):
                continue
            depths = inward * (line.places(corners[np.abs(line.offsets(corners)) < pen / 2]) - stop)
            depths = depths[(depths > pen) & (depths < run.length + pen)]
            if len(depths) and depths.min() < run.length - 2 * pen:
                place = stop + inward * float(depths.min())
                low, high = (run.ends[0], place), (place, run.ends[1])
                outer, inner = (high, low) if end else (low, high)
                found.append(Run(line, outer, outer, THIN))
                free = (run.free[0] and bool(end), run.free[1] and not end)
                run = replace(run, ends=inner, sure=inner, free=free)
        found.append(run)
    return found
