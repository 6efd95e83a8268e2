"""From sampled fans to the few distinct edges, blanks and sights that the rules read."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ..geometry.arrays import Bools, Floats, Ints, distinct_rows, dot, unit
from ..geometry.profiles import left_of
from ..ink import Ink
from .arrangement import Arrangement
from .fans import ROUGHLY_TANGENT, TANGENT, Fans
from .model import Blank, Edge, Event, Face, Sight
from .rays import Stations

_SMOOTH = 5e-4  # radians: what is left of an angle between surfaces that were made tangent
_ALIGNED = 0.3  # sine of the angle between a projected edge and the stroke that it explains


class Rings:
    """The distinct rings of faces among fans whose cells are merged and numbered."""

    def __init__(self, arrangement: Arrangement, fans: Fans) -> None:
        self.arrangement, self.fans = arrangement, fans
        self.leaves = leaves = fans.leaves[np.argsort(fans.leaves.fan, kind="stable")]
        first, self.face = distinct_rows(leaves.behind, leaves.ahead, leaves.surface)
        rows = np.c_[leaves.behind, leaves.ahead, leaves.surface][first]
        self.faces = tuple(Face(*row) for row in rows.tolist())
        self.marks = np.random.default_rng(1).integers(0, 2**60, len(first), np.uint64)[self.face]
        self.starts = np.searchsorted(leaves.fan, np.arange(len(fans.points) + 1))
        live = np.flatnonzero(np.diff(self.starts))
        # Two rings of the same faces differ if those are tangent in one and not in the other.
        turn = leaves.heading - leaves.heading[self.starts[leaves.fan]]
        steep = np.digitize(np.abs(np.sin(turn)), (_SMOOTH, ROUGHLY_TANGENT))
        first, same = distinct_rows(self.total(self.marks)[live], self.total(steep)[live])
        self.edge = np.full(len(fans.points), -1)
        self.edge[live] = same
        self.edges = tuple(self._edge_at(fan) for fan in live[first].tolist())

    def total(self, values: Ints) -> Ints:
        """For each fan, the sum of a value over its leaves."""
        sums = np.zeros(len(values) + 1, np.uint64)
        np.cumsum(values.astype(np.uint64), out=sums[1:])
        return np.diff(sums[self.starts])

    def _edge_at(self, fan: int) -> Edge:
        own = slice(self.starts[fan], self.starts[fan + 1])
        faces = [self.faces[f] for f in self.face[own].tolist()]
        corners, creases, seams = [], [], []
        ring = zip(faces, self.leaves.heading[own].tolist(), strict=True)
        for (a, one), (b, other) in itertools.combinations(ring, 2):
            bend = abs(abs(one - other) - math.pi)
            if bend > ROUGHLY_TANGENT:
                corners.append((a, b))
            if bend > _SMOOTH:
                creases.append((a, b))
            elif a.surface != b.surface:
                seams.append((a, b))
        return Edge(tuple(faces), tuple(corners), tuple(creases), tuple(seams))

    def _edge_on(self, axis: int, rough: float) -> Bools:
        """For each leaf, whether a view along the axis grazes it; a curved one, by `rough` radians."""
        limit = np.where(self.arrangement.curved[self.leaves.surface], rough, TANGENT / 5)
        return np.abs(self.leaves.normal[:, axis]) < limit

    def blanks(self, view: int, ink: Ink, undrawn: Bools) -> Iterator[Blank]:
        """What would show at the fans that are undrawn in a view."""
        across, leaves, points = ink.view.across, self.leaves, self.fans.points
        chosen = np.flatnonzero(self._edge_on(ink.view.axis, TANGENT / 5) & undrawn[leaves.fan])
        at, way = points[leaves.fan[chosen]][:, across], left_of(leaves.normal[chosen][:, across])
        carrier = leaves.surface[chosen]
        # A sharp edge needs no blank of its own where a face of it is edge-on and has one.
        grazed = self._edge_on(ink.view.axis, TANGENT / 5)
        projected = self.fans.directions[:, across]
        cornered = np.array([bool(edge.corners) for edge in self.edges] + [False])[self.edge]
        fans = np.flatnonzero(cornered & undrawn & (dot(projected, projected) > TANGENT**2))
        surfaces = np.random.default_rng(2).integers(2**32, 2**59, len(self.arrangement.slack))
        edge_on = np.full(len(points), -1)
        edge_on[leaves.fan[grazed]] = leaves.surface[grazed]
        highest, lowest = np.zeros(len(points), int), np.full(len(points), 2**60)
        np.maximum.at(highest, leaves.fan, surfaces[leaves.surface])
        np.minimum.at(lowest, leaves.fan, surfaces[leaves.surface])
        carrier = np.r_[carrier, np.where(edge_on < 0, highest + lowest, edge_on)[fans]]
        at, way = np.vstack([at, points[fans][:, across]]), unit(np.vstack([way, projected[fans]]))
        line = _lines(ink, at, way, carrier)
        what = np.r_[self.face[chosen], len(self.faces) + self.edge[fans]]
        things: tuple[Face | Edge, ...] = self.faces + self.edges
        for i in distinct_rows(line, what)[0].tolist():
            yield Blank(view, int(line[i]), things[what[i]], tuple(at[i]), tuple(way[i]))

    def sights(
        self, view: int, ink: Ink, stations: Stations, station: Ints, fan: Ints
    ) -> Iterator[Sight]:
        """The distinct lines of sight, from (station, fan) pairs that are sorted nearest first."""
        void = np.zeros(len(stations.stroke), bool)
        void[station[~self.fans.sound[fan]]] = True
        keep = (self.edge[fan] >= 0) & ~void[station]
        station, fan = station[keep], fan[keep]
        projected = self.fans.directions[fan][:, ink.view.across]
        length = np.sqrt(dot(projected, projected))
        askew = np.abs(dot(projected, left_of(stations.tangents[station])))
        aligned = (length > TANGENT) & (askew < _ALIGNED * length)
        grazed = self._edge_on(ink.view.axis, ROUGHLY_TANGENT)
        first, same = distinct_rows(self.edge[fan], aligned, self.total(self.marks * grazed)[fan])
        events = []
        for own, along in zip(fan[first].tolist(), aligned[first].tolist(), strict=True):
            leaves = slice(self.starts[own], self.starts[own + 1])
            edge_on = {self.faces[f] for f in self.face[leaves][grazed[leaves]].tolist()}
            events.append(Event(self.edges[self.edge[own]], along, tuple(edge_on)))
        ends, order = np.searchsorted(station, np.arange(len(void) + 1)).tolist(), same.tolist()
        seen = {
            (line, tuple(order[ends[s] : ends[s + 1]])): None
            for s, line in enumerate(stations.stroke.tolist())
            if not void[s]
        }
        for line, met in seen:
            yield Sight(view, line, tuple(events[e] for e in met))


def _lines(ink: Ink, points: Floats, directions: Floats, carriers: Ints) -> Ints:
    """Number the strokes that would fill blanks.

    A line along u or v runs from one drawn line to the next. Any other is known by its carrier.
    """
    carriers, gaps = carriers.copy(), np.zeros(len(points), int)
    for k, axis in enumerate(ink.view.across):
        level = np.abs(directions[:, k]) < TANGENT / 5
        drawn = ink.lines_across(axis)
        span = 2 * float(ink.bounds.max())
        row, own = (np.round(c / (2 * ink.reach) + 0.37) for c in (drawn[:, 0], points[level, k]))
        carriers[level] = -2 * own - k - 1
        gaps[level] = np.searchsorted(np.sort(row + drawn[:, 1] / span), own + points[level, 1 - k] / span)
    return distinct_rows(carriers, gaps)[1]
