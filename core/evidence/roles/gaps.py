"""Close the gaps that tracing has left in a contour, where the picture has ink across them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
import shapely

from ...geometry.arrays import Floats, Ints, norm, unit
from ...geometry.profiles import left_of
from ...model.sheet import Picture, Sheet
from ...model.stroke import Stroke
from ...strokes.chains import near_ends, outward
from ...strokes.fitting import CORNER, arc_over
from ...strokes.measures import box_around, boxes_of, diagonal_of, ends_of, shapes_of

WIDEST_GAP = 0.08  # of the diagonal of all that is drawn
SHORTEST_SOLID = 20  # times the reach: a shorter hidden stroke may be one dash
MOST_PAIRS = 2000  # of loose ends, the nearest first


def with_gaps_closed(sheet: Sheet, reach: float) -> Sheet:
    """The sheet with a line or an arc between loose ends of its edges, where that is all ink.

    Strokes within `reach` touch. Each end is joined to the nearest one that it can be.
    """
    if not (picture := sheet.picture) or all(stroke.hidden for stroke in sheet.strokes):
        return sheet
    sheet = _with_solid_dashes_visible(sheet, picture, reach)
    visible = [not stroke.hidden for stroke in sheet.strokes]
    strokes = list(compress(sheet.strokes, visible))
    points, ways = ends_of(strokes).reshape(-1, 2), outward(strokes)
    loose = _loose_ends(strokes, reach)
    a, b = near_ends(points[loose], WIDEST_GAP * diagonal_of(box_around(boxes_of(strokes))))
    pairs = np.c_[loose[a], loose[b]][np.argsort(norm(points[loose[a]] - points[loose[b]]))]
    joined, found = set[int](), list[Stroke]()
    for pair in pairs[:MOST_PAIRS]:
        if joined.isdisjoint(pair) and math.dist(*points[pair]) > reach:
            for bridge in _bridges(points[pair], ways[pair]):
                if _is_ink(bridge, picture):
                    joined.update(pair)
                    found.append(bridge)
                    break
    pen = np.full(len(found), np.median(sheet.widths[visible]))
    return replace(sheet, strokes=(*sheet.strokes, *found), widths=np.r_[sheet.widths, pen])


def _loose_ends(strokes: Sequence[Stroke], reach: float) -> Ints:
    """The ends that touch no other stroke, numbered two to a stroke."""
    points = shapely.points(ends_of(strokes).reshape(-1, 2))
    end, touched = shapely.STRtree(shapes_of(strokes)).query(points, "dwithin", reach)
    is_open = np.repeat([stroke.sweep < math.tau for stroke in strokes], 2)
    return np.setdiff1d(np.flatnonzero(is_open), end[touched != end // 2])


def _with_solid_dashes_visible(sheet: Sheet, picture: Picture, reach: float) -> Sheet:
    """The sheet with each hidden stroke as an edge, if it has no gap and a contour runs into it."""
    visible = [stroke for stroke in sheet.strokes if not stroke.hidden]
    tips = shapely.multipoints(ends_of(visible).reshape(-1, 2)[_loose_ends(visible, reach)])

    def styled(stroke: Stroke) -> Stroke:
        if not stroke.hidden or stroke.length < SHORTEST_SOLID * reach:
            return stroke
        onward = shapely.dwithin(tips, shapely.points(stroke.points[[0, -1]]), reach).any()
        return replace(stroke, hidden=False) if onward and _is_ink(stroke, picture) else stroke

    return replace(sheet, strokes=tuple(map(styled, sheet.strokes)))


def _bridges(ends: Floats, ways: Floats) -> Iterator[Stroke]:
    """The line between (2, 2) ends, and an arc that runs on smoothly from both, if there is one."""
    chord = unit(ends[1] - ends[0])
    ahead, aside = (ways * [[1], [-1]]) @ chord, ways @ left_of(chord)
    if ahead.min() > -math.cos(CORNER):  # it does not run back along either stroke
        yield Stroke.line(ends[0], ends[1])
    turns = np.arctan2(aside, ahead)
    if np.ptp(turns) < CORNER < abs(turn := float(turns.mean())) < math.pi - CORNER:
        half = math.dist(*ends) / 2
        centre = ends.mean(0) - half / math.tan(turn) * left_of(chord)
        middle = ends.mean(0) + half * math.tan(turn / 2) * left_of(chord)
        radius = half / abs(math.sin(turn))
        yield arc_over(np.array([ends[0], middle, ends[1]]), centre, radius, False, 0.0)


def _is_ink(stroke: Stroke, picture: Picture) -> bool:
    probes = shapely.segmentize(shapely.linestrings(stroke.points), 1.0)  # a pixel apart
    return bool(picture.is_dark(shapely.get_coordinates(probes)).all())
