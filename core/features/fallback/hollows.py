"""The holes and pockets that the views plainly show: a loop in one, dashed walls in the others."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely

from ...geometry.arrays import Bools, Floats
from ...model.drawing import Drawing, Stroke, View

_GAP = 2e-4  # of the diagonal: half the widest gap in a loop
_REACH = 1e-3  # of the diagonal: how far a wall's line may lie from the loop's extreme
_SMALLEST = 5  # reaches across a loop


def blotted(strokes: Sequence[Stroke], gap: float) -> Floats:
    """The connected blots that strokes make when they are drawn twice `gap` wide."""
    lines = shapely.simplify([shapely.linestrings(stroke.points) for stroke in strokes], gap / 2)
    wide = shapely.buffer(lines, gap, cap_style="square", join_style="mitre")
    return shapely.get_parts(shapely.union_all(wide))


def hollows(
    view: View, drawing: Drawing, outlines: Mapping[int, shapely.Polygon]
) -> Iterator[tuple[shapely.Polygon, float, float]]:
    """Each hollow along a view: its loop and its two ends, which are infinite where it is open.

    `outlines` are the views' own, by axis.
    """
    reach = _REACH * drawing.diagonal + drawing.tolerance
    others = {other.axis: other for other in drawing.views if other.axis != view.axis}.values()
    sides = [_Side(other, view, reach, outlines.get(other.axis)) for other in others]
    stops = np.unique(np.concatenate([[0.0], *(side.spans.ravel() for side in sides)]))
    stops = stops[np.diff(stops, prepend=-np.inf) > reach]
    middles = (stops[1:] + stops[:-1]) / 2
    within = outlines[view.axis].buffer(-reach / 2)  # a loop on the outline may be any step
    for hidden in (False, True) if sides else ():
        strokes = [stroke for stroke in view.strokes if stroke.hidden == hidden]
        loops = _loops(strokes, _GAP * drawing.diagonal, _SMALLEST * reach)
        for loop in filter(within.contains, loops):
            walled = np.all([side.walled(loop, middles) for side in sides], axis=0)
            runs = stops[np.diff(walled, prepend=False, append=False)].reshape(-1, 2)
            for ends in runs:
                beyond = ends + (-2 * reach, 2 * reach)
                is_open = np.any([side.in_air(loop, beyond) for side in sides], axis=0)
                if not hidden:  # nothing lies between the viewer and what is seen
                    is_open |= ends == (runs.max() if view.side > 0 else runs.min())
                yield loop, *np.where(is_open, (-np.inf, np.inf), ends)


def _loops(strokes: Sequence[Stroke], gap: float, least: float) -> list[shapely.Polygon]:
    """What the strokes enclose, as a whole and piece by piece; the largest first."""
    grown = []
    for blot in blotted(strokes, gap):  # the pieces overlap, so that no skin is left between them
        grown += [(ring, 1.2 * gap) for ring in blot.interiors]
        grown += [(blot.exterior, -2 * gap)] * (len(blot.interiors) > 1)
    regions = [shapely.Polygon(ring).buffer(by, join_style="mitre") for ring, by in grown]
    found = [loop for loop in shapely.get_parts(regions) if 4 * loop.area > least * loop.length]
    return sorted(found, key=lambda loop: -loop.area)


class _Side:
    """A view from the side of some hollows, and those of its lines that run along them."""

    def __init__(self, view: View, along: View, reach: float, outline: shapely.Polygon | None):
        self._reach, self._outline = reach, outline
        self._depth = view.across.index(along.axis)  # which of its coordinates runs along them
        self._shared = along.across.index(view.across[1 - self._depth])  # a loop's coordinate
        lines = [stroke for stroke in view.strokes if stroke.kind == "line"]
        lines = [line for line in lines if np.ptp(line.points[:, 1 - self._depth]) < reach]
        ends = np.reshape([line.points for line in lines], (-1, 2, 2))
        self.spans: Floats = np.sort(ends[:, :, self._depth])  # (n, 2)
        self._places: Floats = ends[:, 0, 1 - self._depth]
        self._hidden: Bools = np.array([line.hidden for line in lines], bool)

    def _extremes(self, loop: shapely.Polygon) -> Floats:
        return np.array(loop.bounds[self._shared :: 2])

    def walled(self, loop: shapely.Polygon, depths: Floats) -> Bools:
        """At which depths there is a line at both extremes of a loop, and one of them dashed."""
        both, dashed = np.ones(len(depths), bool), np.zeros(len(depths), bool)
        for place in self._extremes(loop):
            near = np.abs(self._places - place) < self._reach
            drawn = (self.spans[near, :1] < depths) & (self.spans[near, 1:] > depths)
            both &= drawn.any(0)
            dashed |= drawn[self._hidden[near]].any(0)
        return both & dashed

    def in_air(self, loop: shapely.Polygon, depths: Floats) -> Bools:
        """At which depths an extreme of a loop lies outside the view's outline."""
        grid = np.meshgrid(depths, self._extremes(loop))[:: 1 - 2 * self._depth]
        return ~shapely.contains_xy(self._outline, *grid).all(0)
