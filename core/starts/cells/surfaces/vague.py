"""Tell the short strokes that are the trace of a face from those that are pieces of a curve.

A vague stroke is a fitted or a short, flat one; the others are firm. A stroke's slack is how far it
may lie from the true edge.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from ....geometry.arrays import Floats
from ....model.drawing import Drawing
from ....model.tolerances import SMOOTH
from ....strokes.index import SHALLOW, StrokeIndex

_MAX_KINK = 0.7  # radians: the most that the chords of a curve turn at a joint


def with_chord_slack(drawing: Drawing, lookups: Sequence[StrokeIndex]) -> Drawing:
    """The drawing with slack on the short lines that an exporter wrote for a curve.

    No solid has a corner of just two strokes, unless the other views draw an edge behind it.
    """
    views = list(drawing.views)
    for v, lookup in enumerate(lookups):
        strokes = list(lookup.strokes)
        short = (lookup.runs_along < 0) & (lookup.lengths < drawing.tolerances.detail)
        for index in np.flatnonzero(short).tolist():
            if strokes[index].kind == "line" and (turn := _kink(lookups, lookup, index)):
                sag = max(strokes[index].slack, strokes[index].length * turn / 5)
                strokes[index] = replace(strokes[index], slack=sag)
                views[v] = replace(lookup.view, strokes=tuple(strokes))
    changed = any(new is not old for new, old in zip(views, drawing.views, strict=True))
    return replace(drawing, views=tuple(views)) if changed else drawing


def _kink(lookups: Sequence[StrokeIndex], lookup: StrokeIndex, index: int) -> float:
    """The angle at which a stroke runs into just one slanted other with no edge behind, or 0."""
    points, leaving = lookup.ends
    for end in (2 * index, 2 * index + 1):
        joined = np.flatnonzero(np.abs(points - points[end]).max(1) <= lookup.reach)
        joined = joined[joined // 2 != index]
        if len(joined) == 1 and lookup.runs_along[joined[0] // 2] < 0:
            turn = math.acos(np.clip(-leaving[end] @ leaving[joined[0]], -1, 1))
            alone = len(set(lookup.find(points[end, None])[1].tolist())) == 2
            kinked = alone and SMOOTH < turn < _MAX_KINK
            if kinked and not _has_edge_behind(lookups, lookup, points[end], lookup.reach):
                return turn
    return 0.0


def vague_strokes(lookups: Sequence[StrokeIndex]) -> frozenset[tuple[int, int]]:
    """(view, stroke) of the vague strokes, but for arcs that round a corner of two firm ones."""
    return frozenset(
        (view, index)
        for view, lookup in enumerate(lookups)
        for index in np.flatnonzero(lookup.vague).tolist()
        if not (lookup.strokes[index].kind == "arc" and _joins_firm_strokes(lookup, index))
    )


def _joins_firm_strokes(lookup: StrokeIndex, index: int) -> bool:
    points, leaving = lookup.ends
    own, firm = slice(2 * index, 2 * index + 2), np.repeat(~lookup.vague, 2)
    meets = np.abs(points[own, None] - points[firm]).max(2) <= lookup.reach
    return bool((meets & (leaving[own] @ leaving[firm].T < -math.cos(SMOOTH))).any(1).all())


def shows_a_face(lookups: Sequence[StrokeIndex], view: int, index: int) -> bool:
    """Whether a stroke is a deep arc, ends as an edge-on face does, or runs from rim to rim."""
    lookup, stroke = lookups[view], lookups[view].strokes[index]
    if stroke.kind == "curve":
        return is_curved_wall(lookups, view, index)
    if stroke.sweep >= SHALLOW:
        return True
    ends, smooth = stroke.points[[0, -1]], lookup.smooth[2 * index :][:2]
    # Without this limit, one vertex would confirm both ends of a tiny stroke.
    reach = min(lookup.reach + stroke.slack, stroke.length / 3)
    ruled = np.array([_has_edge_behind(lookups, lookup, end, reach) for end in ends])
    return bool(ruled.any() and (ruled | smooth).all()) or any(
        np.ptp(ends[:, k]) > 2 * reach and all(_on_rim(lookup, k, end, reach) for end in ends)
        for k in (0, 1)
    )


def is_curved_wall(lookups: Sequence[StrokeIndex], view: int, index: int) -> bool:
    """Whether a free curve turns back more than once, and always where another view has a line."""
    lookup, stroke, found = lookups[view], lookups[view].strokes[index], []
    reach = lookup.reach + stroke.slack
    for k, sign in product((0, 1), (1, -1)) if stroke.kind == "curve" else ():
        if (levels := sign * stroke.points[:, k]).max() > levels[[0, -1]].max() + reach:
            turn = stroke.points[levels.argmax()]
            found.append(_has_edge_behind(lookups, lookup, turn, reach, [k]))
    return len(found) > 1 and all(found)


def _has_edge_behind(
    lookups: Sequence[StrokeIndex],
    lookup: StrokeIndex,
    point: Floats,
    reach: float,
    coordinates: Sequence[int] = (0, 1),
) -> bool:
    """Whether the other views draw a line that this one sees end-on, at a point's u and v."""
    return all(
        (np.abs(other.lines_across(lookup.view.across[k])[:, 0] - point[k]) <= reach).any()
        for k, other in product(coordinates, lookups)
        if other.view.axis == lookup.view.across[1 - k]
    )


def _on_rim(lookup: StrokeIndex, k: int, point: Floats, reach: float) -> bool:
    """Whether a line at one value of the view's coordinate `k` passes through a point."""
    level, first, last = lookup.lines_across(lookup.view.across[k]).T
    beside = (first - reach <= point[1 - k]) & (point[1 - k] <= last + reach)
    return bool((beside & (np.abs(level - point[k]) <= reach)).any())
