"""The cell model: all that a rule may look at. One model holds every solution.

A sliver is a cell too thin to tell two solids apart; the others are roomy. A film is a wall or gap
made of slivers. A neck is a small opening in a wall that is otherwise drawn.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....geometry.arrays import Bools, Floats, Ints
from ....model.drawing import Drawing
from .arrangement import Arrangement
from .sampling.edge_samples import FaceSamples


class Face(NamedTuple):
    """A possible face. It is there if just one of its two cells is solid."""

    behind: int
    ahead: int
    surface: int


# Faces of slivers, each with the cells just beyond the sliver on its two sides
Films = tuple[tuple[Face, int, int], ...]


@dataclass(frozen=True, eq=False, slots=True)
class Edge:
    """The possible faces round an edge, and the pairs of them by the angle at which they meet."""

    faces: tuple[Face, ...]
    corners: tuple[tuple[Face, Face], ...]  # plainly sharp: always drawn
    creases: tuple[tuple[Face, Face], ...]  # sharp, however slightly: may be drawn
    seams: tuple[tuple[Face, Face], ...]  # tangent, on two surfaces


@dataclass(frozen=True, eq=False, slots=True)
class Event:
    """What a line of sight meets at one depth."""

    edge: Edge
    aligned: bool  # the edge projects along the line that is being looked at
    edge_on: tuple[Face, ...]  # the faces that the line of sight grazes
    grazed: tuple[Face, ...]  # the `edge_on` faces, and the curved ones that it nearly grazes


class Ray(NamedTuple):
    """A line of sight through a stroke, or through an undrawn edge."""

    view: int
    line: int  # the stroke's index in its view, or the undrawn edge's `line`
    events: tuple[Event, ...]  # nearest first
    blurred: bool  # it passes slivers that were merged away, so it need only touch a face


class UndrawnEdge(NamedTuple):
    """A place where an edge, or a face seen edge-on, would show but nothing is drawn."""

    view: int
    line: int  # undrawn edges that one stroke would fill share it
    pairs: tuple[tuple[Face, Face], ...]  # it shows if both faces of one pair are there
    point: tuple[float, float]  # in the view
    direction: tuple[float, float]
    length: float  # roughly


@dataclass(frozen=True, eq=False)
class CellFinder:
    """Looks up the merged cell at a point or a key; -1 for one that was never sampled."""

    arrangement: Arrangement
    keys: Ints  # (n,) ascending
    cells: Ints  # (n,)

    def of_keys(self, keys: Ints) -> Ints:
        """The cell of each key."""
        found = self._plain.take(np.minimum(keys, len(self._plain) - 1).astype(int))
        keys = keys[rest := np.flatnonzero(keys >= len(self._plain))]
        place = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        found[rest] = np.where(self.keys[place] == keys, self.cells[place], -1)
        return found.astype(int)

    @cached_property
    def _plain(self) -> Ints:
        """The cell of each key that is just a box's number, as most are."""
        found = np.full(self.arrangement.box_key.size, -1, np.int32)
        count = np.count_nonzero(self.keys < len(found))
        found[self.keys[:count].astype(int)] = self.cells[:count]
        return found

    def of_points(self, points: Floats) -> Ints:
        """The cell at each of (n, 3) points."""
        return self.of_keys(self.arrangement.keys_of(points))


@dataclass(frozen=True, eq=False)
class Cells:
    """Space cut into cells. Cell 0 is the outside; a solid is a choice among the others."""

    drawing: Drawing
    count: int
    faces: tuple[Face, ...]
    edges: tuple[Edge, ...]
    undrawn_edges: tuple[UndrawnEdge, ...]
    rays: tuple[Ray, ...]  # through strokes
    undrawn_rays: tuple[Ray, ...]  # only for a drawing without hidden lines
    witnesses: Floats  # (n, 3) points inside cells
    witness_cells: Ints  # (n,)
    roomy: Bools  # (count,) whether a cell is no sliver
    films: Films
    cusps: Films  # the tips of films, too narrow to be films themselves
    necks: tuple[Face, ...]  # undrawn faces that close necks, in place of a surface not found
    finder: CellFinder
    face_samples: FaceSamples  # samples of the faces
    face_points: Floats  # (face samples, 3)

    def cell_at(self, point: Floats) -> int:
        """The cell at a point, or -1 in a sliver that was never sampled."""
        return int(self.finder.of_points(np.array([point], float))[0])
