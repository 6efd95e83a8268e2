"""Islands: groups of strokes that stand apart from the rest of the sheet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import shapely

from ..geometry.arrays import Floats, components, groups
from ..model.stroke import Stroke
from ..model.tolerances import EXACT
from .measures import box_around, diagonal_of, group_boxes, lengths_of, stations, thinned

MOST_CUTS = 4  # gaps along each direction at which the sheet may be divided, the widest first


@dataclass(frozen=True, eq=False)
class Island:
    """Strokes that may be one view."""

    strokes: tuple[Stroke, ...]
    box: Floats  # (2, 2) lowest and highest corner

    @cached_property
    def length(self) -> float:
        """The total length of the strokes."""
        return float(lengths_of(self.strokes).sum())

    @cached_property
    def stations(self) -> tuple[Floats, ...]:
        """Along x and along y, the coordinates that a neighbouring view would repeat."""
        gap = EXACT * diagonal_of(self.box) / 10
        return tuple(thinned(along, gap) for along in stations(self.strokes))

    @property
    def size(self) -> Floats:
        """(2,) width and height."""
        return self.box[1] - self.box[0]


def merged(islands: Sequence[Island]) -> Island:
    """One island of several."""
    if len(islands) == 1:
        return islands[0]
    strokes = tuple(stroke for island in islands for stroke in island.strokes)
    return Island(strokes, box_around(np.array([island.box for island in islands])))


def find_islands(strokes: Sequence[Stroke], boxes: Floats, reach: float) -> list[Island]:
    """Gather strokes whose boxes overlap, until no two groups' boxes do."""
    label, current = np.arange(len(strokes)), boxes
    while True:
        grown = shapely.box(*(current[:, 0] - reach).T, *(current[:, 1] + reach).T)
        a, b = shapely.STRtree(grown).query(grown)
        roots, place = np.unique(components(len(current), a, b), return_inverse=True)
        if len(roots) == len(current):
            break
        label, current = place[label], group_boxes(current, place)
    return [Island(tuple(strokes[i] for i in members), current[n]) for n, members in groups(label)]


def regroupings(islands: Sequence[Island]) -> Iterator[list[Island]]:
    """The islands merged by quadrant, for each likely way to divide the sheet in four.

    A view that has lost lines may have fallen apart, but no view straddles the gap between views.
    """
    boxes = np.array([island.box for island in islands])
    for x, y in product(_cuts(boxes[..., 0]), _cuts(boxes[..., 1])):
        quarters = groups((boxes[:, 0, 0] > x) + 2 * (boxes[:, 0, 1] > y))
        if 1 < len(quarters) < len(islands):
            yield [merged([islands[i] for i in members]) for _, members in quarters]


def _cuts(spans: Floats) -> list[float]:
    """The middles of the widest gaps between (n, 2) spans, and one place beyond them all."""
    spans = spans[np.argsort(spans[:, 0])]
    reached = np.maximum.accumulate(spans[:-1, 1])
    gaps = spans[1:, 0] - reached
    widest = [i for i in np.argsort(-gaps)[:MOST_CUTS] if gaps[i] > 0]
    return [*(float(reached[i] + gaps[i] / 2) for i in widest), np.inf]


def reading_order(islands: list[Island]) -> list[Island]:
    """Row by row from the top, and from the left within a row."""
    ordered: list[Island] = []
    while islands:
        floor = max(islands, key=lambda island: island.box[1, 1]).box[0, 1]
        ordered += sorted((i for i in islands if i.box[1, 1] >= floor), key=lambda i: i.box[0, 0])
        islands = [island for island in islands if island not in ordered]
    return ordered
