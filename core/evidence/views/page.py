"""An annotated sheet, and the islands (connected groups of strokes) on it that may be views."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ...errors import LayoutError
from ...geometry.arrays import Floats, Ints, components, groups
from ...model.clock import Clock
from ...model.sheet import Sheet
from ...strokes.islands import Island, find_islands
from ...strokes.measures import box_around, boxes_of, diagonal_of, shapes_of
from ..roles import Annotated, annotate
from ..roles.frames import is_table
from .angle import stated_angle

PIECE_GAP = 0.01  # of an island's diagonal: strokes that are nearer belong to one figure
SMALLEST_FIGURE = 0.08  # of the largest island's diagonal: no annotation belongs to a smaller one


@dataclass(frozen=True, eq=False)
class Page:
    """An annotated sheet and the islands on it."""

    annotated: Annotated
    islands: list[Island]
    tables: int  # how many further islands were set aside as tables
    stated_angle: str | None

    @property
    def sheet(self) -> Sheet:
        """The sheet's strokes and their annotation."""
        return self.annotated.sheet

    @cached_property
    def figures(self) -> list[Island]:
        """The islands that are more than specks."""
        least = SMALLEST_FIGURE * max(diagonal_of(island.box) for island in self.islands)
        return [island for island in self.islands if diagonal_of(island.box) > least]

    def gaps(self, view: Island, points: Floats, but: Sequence[Island] = ()) -> Floats:
        """(n,) distances from points to a view's box; infinite where another figure is nearer."""
        own = {*view.strokes, *(other.strokes[0] for other in but)}
        boxes = [view.box, *(each.box for each in self.figures if each.strokes[0] not in own)]
        gaps = np.array([np.abs(points - points.clip(*box)).sum(1) for box in boxes])
        return np.where(gaps.argmin(0) == 0, gaps[0], np.inf)

    def nearest_to(self, view: Island, points: list[Floats], within: float = np.inf) -> Ints:
        """The indices of the points that belong to a view."""
        return np.flatnonzero(self.gaps(view, np.reshape(points, (-1, 2))) < within)


def _pieces(island: Island, reach: float) -> list[Island]:
    """An island in the pieces whose convex hulls stand apart, though their boxes overlap."""
    shapes, boxes = shapes_of(island.strokes), boxes_of(island.strokes)
    label, gap = np.arange(len(shapes)), max(reach, PIECE_GAP * diagonal_of(island.box))
    hulls = shapely.convex_hull(shapes)
    while True:
        pairs = shapely.STRtree(hulls).query(hulls, "dwithin", gap)
        roots, place = np.unique(components(len(hulls), *pairs), return_inverse=True)
        if len(roots) == 1:
            return [island]
        if len(roots) == len(hulls):
            return [
                Island(tuple(island.strokes[k] for k in own), box_around(boxes[own]))
                for _, own in groups(label)
            ]
        label = place[label]
        gathered = [shapely.GeometryCollection([*hulls[members]]) for _, members in groups(place)]
        hulls = shapely.convex_hull(gathered)


def page_of(sheet: Sheet, clock: Clock, may_be_framed: bool) -> Page:
    """Annotate a sheet. A frame around nothing is taken for the part's outline after all."""
    annotated = annotate(sheet, clock, may_be_framed)
    strokes = annotated.sheet.strokes
    islands = find_islands(strokes, boxes_of(strokes), annotated.reach) if strokes else []
    if annotated.dimensioned:
        islands = [piece for island in islands for piece in _pieces(island, annotated.reach)]
        islands = [each for each in islands if not all(stroke.hidden for stroke in each.strokes)]
    kept = [island for island in islands if not is_table(island, sheet.labels)]
    if not kept and annotated.framed:
        return page_of(sheet, clock, may_be_framed=False)
    if not kept:
        raise LayoutError("The sheet has a frame or notes, but no views. Export it with its views.")
    return Page(annotated, kept, len(islands) - len(kept), stated_angle(sheet))
