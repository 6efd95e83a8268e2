"""From sampled fans to the few distinct edges, blanks and sights that the rules read."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ..geometry.arrays import Bools, Ints, distinct_rows, dot, unit
from ..geometry.profiles import left_of
from ..ink import Ink
from .arrangement import Arrangement
from .blank_lines import number_lines, pieces_of
from .fans import ROUGHLY_TANGENT, TANGENT, Fans
from .model import Blank, Edge, Event, Face, Sight
from .rays import Look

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
        self.arrangement.clock.tick()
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
        """For each leaf, whether a view along the axis grazes it; if curved, within `rough`."""
        limit = np.where(self.arrangement.curved[self.leaves.surface], rough, TANGENT / 5)
        return np.abs(self.leaves.normal[:, axis]) < limit

    def blanks(self, view: int, ink: Ink, undrawn: Bools, blurred: Bools) -> Iterator[Blank]:
        """What would show at the fans that are undrawn in a view, but for the dents of slivers."""
        across, leaves, arrangement = ink.view.across, self.leaves, self.arrangement
        grazed = self._edge_on(ink.view.axis, TANGENT / 5)
        chosen = np.flatnonzero(grazed & undrawn[leaves.fan])
        points = self.fans.points[leaves.fan[chosen]][:, across]
        ways = unit(left_of(leaves.normal[chosen][:, across]))
        lines = number_lines(arrangement, ink, points, ways, leaves.surface[chosen, None])
        for i, length in pieces_of(
            arrangement, ink, points, ways, lines, self.face[chosen], blurred[leaves.fan[chosen]]
        ):
            pairs = ((self.faces[self.face[chosen[i]]],) * 2,)
            yield Blank(view, int(lines[i]), pairs, tuple(points[i]), tuple(ways[i]), length)

        # A corner needs no blank of its own where a face of it is edge-on, and so has one.
        projected = self.fans.directions[:, across]
        rest = self.total(~grazed & ~arrangement.separator[leaves.surface])
        fans = np.flatnonzero(undrawn & (rest > 1) & (dot(projected, projected) > TANGENT**2))
        highest, lowest = np.zeros(len(undrawn), int), np.full(len(undrawn), len(arrangement.slack))
        np.maximum.at(highest, leaves.fan[~grazed], leaves.surface[~grazed])
        np.minimum.at(lowest, leaves.fan[~grazed], leaves.surface[~grazed])
        points, ways = self.fans.points[fans][:, across], unit(projected[fans])
        lines = number_lines(arrangement, ink, points, ways, np.c_[lowest, highest][fans])
        for i, length in pieces_of(
            arrangement, ink, points, ways, lines, self.edge[fans], blurred[fans]
        ):
            own = slice(self.starts[fans[i]], self.starts[fans[i] + 1])
            edge_on = {self.faces[f] for f in self.face[own][grazed[own]].tolist()}
            corners = tuple(
                c for c in self.edges[self.edge[fans[i]]].corners if edge_on.isdisjoint(c)
            )
            if corners:
                yield Blank(view, int(lines[i]), corners, tuple(points[i]), tuple(ways[i]), length)

    def sights(self, view: int, ink: Ink, look: Look, blurred: Bools) -> Iterator[Sight]:
        """The distinct lines of sight. `blurred` marks the fans whose slivers were given away."""
        stations, station, fan = look
        void = np.zeros(len(stations.stroke), bool)
        void[station[~self.fans.sound[fan]]] = True
        passes_blur = (np.bincount(station, blurred[fan], len(void)) > 0).tolist()
        keep = (self.edge[fan] >= 0) & ~void[station]
        station, fan = station[keep], fan[keep]
        projected = self.fans.directions[fan][:, ink.view.across]
        length = np.sqrt(dot(projected, projected))
        askew = np.abs(dot(projected, left_of(stations.tangents[station])))
        aligned = (length > TANGENT) & (askew < _ALIGNED * length)
        grazed = self._edge_on(ink.view.axis, ROUGHLY_TANGENT)
        flush = self._edge_on(ink.view.axis, TANGENT / 5)
        marks = self.total(self.marks * (grazed.astype(np.uint64) + flush))
        first, same = distinct_rows(self.edge[fan], aligned, marks[fan])
        events = []
        for own, along in zip(fan[first].tolist(), aligned[first].tolist(), strict=True):
            leaves = slice(self.starts[own], self.starts[own + 1])
            edge_on, nearly = (
                tuple({self.faces[f] for f in self.face[leaves][which[leaves]].tolist()})
                for which in (flush, grazed)
            )
            events.append(Event(self.edges[self.edge[own]], along, edge_on, nearly))
        ends, order = np.searchsorted(station, np.arange(len(void) + 1)).tolist(), same.tolist()
        seen = {
            (line, tuple(order[ends[s] : ends[s + 1]]), passes_blur[s]): None
            for s, line in enumerate(stations.stroke.tolist())
            if not void[s]
        }
        for line, met, unsure in seen:
            yield Sight(view, line, tuple(events[e] for e in met), unsure)
