"""Chains of strokes that follow one another end to end.

Exporters break a curve into facets (short lines) or scraps (short arcs). These are linked again.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
import shapely

from ..geometry.arrays import Floats, Ints, dot, unit
from ..model.stroke import Stroke
from ..model.tolerances import EXACT, PARALLEL
from .fitting import CORNER
from .measures import ends_of

SCRAP_SWEEP = 0.3  # radians: an arc that turns less may be a scrap of a free curve
SCRAP_LENGTH = 0.025  # of the diagonal: the longest such scrap
SCRAP_RADII = (1e-4, 0.3)  # log ratio of two scraps' radii: not one circle, yet not unrelated

# An end is numbered 2 * stroke for its first point and 2 * stroke + 1 for its last.


def outward(strokes: Sequence[Stroke]) -> Floats:
    """(2n, 2) the direction in which each end points."""
    inner = np.array([(s.points[1], s.points[-2]) for s in strokes]).reshape(-1, 2, 2)
    return unit(ends_of(strokes) - inner).reshape(-1, 2)


def near_ends(points: Floats, reach: float | Floats) -> tuple[Ints, Ints]:
    """The pairs of ends of different strokes that lie within reach of each other."""
    shapes = shapely.points(points)
    a, b = shapely.STRtree(shapes).query(shapes, "dwithin", reach)
    return a[a // 2 < b // 2], b[a // 2 < b // 2]


def chains(a: Ints, b: Ints, cost: Floats) -> Iterator[tuple[list[int], bool]]:
    """Link each end to its cheapest free partner.

    Gives each chain as the end by which it enters each stroke, and whether it is closed.
    """
    partner: dict[int, int] = {}
    order = np.argsort(cost, kind="stable")
    for one, other in zip(a[order].tolist(), b[order].tolist(), strict=True):
        if one not in partner and other not in partner:
            partner[one], partner[other] = other, one
    seen: set[int] = set()
    for first in [end ^ 1 for end in partner if end ^ 1 not in partner] + list(partner):
        chain: list[int] = []
        end: int | None = first
        while end is not None and end // 2 not in seen:
            seen.add(end // 2)
            chain.append(end)
            end = partner.get(end ^ 1)
        if chain:
            yield chain, end is not None


def pieces_along(strokes: Sequence[Stroke], chain: Sequence[int]) -> list[Floats]:
    """The points of each stroke of a chain, in the chain's direction."""
    return [strokes[end // 2].points[:: -1 if end % 2 else 1] for end in chain]


def link_facets(strokes: Sequence[Stroke], reach: float, diagonal: float) -> list[Stroke]:
    """Turn each run of similar lines that bends gently into one polyline.

    If another line leaves each of its joints, those are true corners, and the lines stay.
    """
    lines = [stroke for stroke in strokes if stroke.kind == "line"]
    if len(lines) < 3:
        return list(strokes)
    ends, headings = ends_of(lines), outward(lines)
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    hidden = np.array([line.hidden for line in lines])
    a, b = near_ends(ends.reshape(-1, 2), np.minimum(reach, lengths / 3).repeat(2))
    turn = np.arccos(np.clip(-dot(headings[a], headings[b]), -1, 1))
    unlike = np.abs(np.log(lengths[a // 2] / lengths[b // 2]))
    bends = (turn > PARALLEL) | (lengths[a // 2] < SCRAP_LENGTH * diagonal / 3)
    follows = bends & (turn < CORNER) & (unlike < 1) & (hidden[a // 2] == hidden[b // 2])
    aside = (turn > CORNER) & (turn < np.pi - CORNER)
    forks = {*a[aside].tolist(), *b[aside].tolist()}
    linked: set[Stroke] = set()
    polylines = []
    for chain, _ in chains(a[follows], b[follows], (turn + unlike)[follows]):
        if len(chain) > 2 and not forks.issuperset(chain[1:]):
            linked.update(lines[end // 2] for end in chain)
            pieces = pieces_along(lines, chain)
            points = np.array([pieces[0][0], *(piece[1] for piece in pieces)])
            polylines.append(Stroke.curve(points, lines[chain[0] // 2].hidden))
    return [stroke for stroke in strokes if stroke not in linked] + polylines


def link_scraps(strokes: Sequence[Stroke], diagonal: float) -> list[Stroke]:
    """Turn each smooth run of tiny arcs on slightly different circles into one polyline.

    Hidden-line removal breaks a free curve into such scraps, and may flicker between styles on it.
    """
    if sum(s.kind == "arc" and s.sweep < SCRAP_SWEEP for s in strokes) < 2:
        return list(strokes)
    scraps = [s for s in strokes if s.sweep < SCRAP_SWEEP and s.length < SCRAP_LENGTH * diagonal]
    if len(scraps) < 3:
        return list(strokes)
    headings = outward(scraps)
    a, b = near_ends(ends_of(scraps).reshape(-1, 2), 3 * EXACT * diagonal)
    bend = 1 + dot(headings[a], headings[b])
    smooth = bend < 1 - np.cos(SCRAP_SWEEP / 2)
    linked: set[Stroke] = set()
    polylines = []
    for chain, _ in chains(a[smooth], b[smooth], bend[smooth]):
        members = [scraps[end // 2] for end in chain]
        ratios = np.diff(np.log(np.sort([s.radius for s in members if s.kind == "arc"])))
        if len(chain) > 2 and ((ratios > SCRAP_RADII[0]) & (ratios < SCRAP_RADII[1])).any():
            linked.update(members)
            styles = [stroke.hidden for stroke in members]
            if np.count_nonzero(np.diff(styles)) > 1:
                styles = [False] * len(styles)
            pieces = zip(styles, pieces_along(scraps, chain), strict=True)
            for hidden, run in groupby(pieces, key=lambda piece: piece[0]):
                first, *rest = (points for _, points in run)
                polylines.append(Stroke.curve(np.vstack([first, *(p[1:] for p in rest)]), hidden))
    return [stroke for stroke in strokes if stroke not in linked] + polylines
