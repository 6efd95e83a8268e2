"""The cell model: all that a rule may look at. One model holds every solution."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..drawing import Drawing
from ..geometry.arrays import Bools, Floats, Ints
from .arrangement import Arrangement
from .fans import Leaves


class Face(NamedTuple):
    """A possible face. It is there if just one of its two cells is solid."""

    behind: int
    ahead: int
    surface: int


@dataclass(frozen=True, eq=False, slots=True)
class Edge:
    """A ring of possible faces. The pairs say what shows if both faces are there."""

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
    grazed: tuple[Face, ...]  # those, and the curved ones that it nearly grazes


class Sight(NamedTuple):
    """A line of sight through a stroke, or through a blank."""

    view: int
    line: int  # the stroke's index in its view, or the blank's `line`
    events: tuple[Event, ...]  # nearest first
    blurred: bool  # it passes slivers that were given away, so that only its touching counts


class Blank(NamedTuple):
    """A place where an edge, or a face seen edge-on, would show but nothing is drawn."""

    view: int
    line: int  # blanks that one stroke would fill share it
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
        place = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return np.where(self.keys[place] == keys, self.cells[place], -1)

    def of_points(self, points: Floats) -> Ints:
        """The cell at each of (n, 3) points."""
        return self.of_keys(self.arrangement.keys_of(points)[0])


@dataclass(frozen=True, eq=False)
class Cells:
    """Space cut into cells. Cell 0 is the outside; a solid is a choice among the others."""

    drawing: Drawing
    count: int
    faces: tuple[Face, ...]
    edges: tuple[Edge, ...]
    blanks: tuple[Blank, ...]
    sights: tuple[Sight, ...]  # through strokes
    blank_sights: tuple[Sight, ...]  # only for a drawing without hidden lines
    witnesses: Floats  # (n, 3) points inside cells
    witness_cells: Ints  # (n,)
    roomy: Bools  # (count,) whether a cell is large enough to tell two solids apart
    # faces of slivers, each with the cells a hair's breadth to its two sides
    films: tuple[tuple[Face, int, int], ...]
    necks: tuple[Face, ...]  # the drawing denies these, but they may stand in for a lost surface
    finder: CellFinder
    leaves: Leaves  # samples of the faces
    leaf_points: Floats  # (leaves, 3)

    def cell_at(self, point: Floats) -> int:
        """The cell at a point, or -1 in a sliver that was never sampled."""
        return int(self.finder.of_points(np.array([point], float))[0])
