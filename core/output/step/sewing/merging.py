"""Merging the tiny faces that Booleans leave, where surfaces touch, into their neighbours."""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict

import numpy as np

from ....geometry.arrays import Floats, Ints, components, groups
from ..facets import Facets

_PROBES = 60  # points of a face that are measured against its neighbour's surface


class Merging:
    """The surface of each triangle, as it changes.

    A triangle may lie off a surface by `reach`, and by `slack` times what the facets round it do.
    """

    def __init__(
        self, facets: Facets, neighbours: Ints, areas: Floats, reach: float, slack: float
    ) -> None:
        """`neighbours` are the (m, 3) triangles across each one's sides."""
        self.labels = facets.labels.copy()
        self._facets, self._neighbours, self._areas = facets, neighbours, areas
        self._reach, self._slack = reach, slack
        self._corners = facets.mesh.vertices[facets.mesh.triangles]
        self._sides = np.linalg.norm(np.roll(self._corners, -1, axis=1) - self._corners, axis=2)

    def faces(self) -> Ints:
        """(m,) each triangle's face, which goes by the number of its first triangle."""
        own, side = np.nonzero(self.labels[self._neighbours] == self.labels[:, None])
        return components(len(self.labels), own, self._neighbours[own, side])

    def join_faces(self) -> None:
        """Merge each face that lies on a neighbour's surface into it, the smallest first."""
        face = self.faces()
        members, borders = dict(groups(face)), self._borders(face)
        waiting = set(members)
        while waiting:
            for index in sorted(waiting, key=lambda k: (self._areas[members[k]].sum(), k)):
                waiting.discard(index)
                own, room = members[index], self._room(index, borders[index])
                hosts = (host for host, _ in borders[index].most_common())
                host = next((h for h in hosts if self._lies_on(own, self.labels[h], room)), None)
                if host is not None:
                    self.labels[own] = self.labels[host]
                    members[host] = np.r_[members[host], members.pop(index)]
                    for neighbour, length in borders.pop(index).items():
                        del borders[neighbour][index]
                        if neighbour != host:
                            borders[neighbour][host] += length
                            borders[host][neighbour] += length
                        waiting.add(neighbour)

    def share_out_slivers(self) -> None:
        """Give each thin triangle to the surface across its longest side, if it lies on that.

        The same goes for all triangles of a thin face, which may run along several others.
        """
        face, rooms = self.faces(), np.full(len(self.labels), self._reach)
        loose = 2 * self._areas < self._reach * self._sides.max(1)
        borders = self._borders(face)
        for index, own in groups(face):
            room = self._room(index, borders[index])
            if 2 * self._areas[own].sum() < room * borders[index].total():
                loose[own], rooms[own] = True, 2 * room
        beside = np.nonzero(loose[:, None] & ~loose[self._neighbours])
        queue = sorted(zip(-self._sides[beside], beside[0], self._neighbours[beside]))
        while queue:
            _, triangle, host = heapq.heappop(queue)
            label = self.labels[host]
            if loose[triangle] and (
                label == self.labels[triangle]
                or self._lies_on(np.array([triangle]), label, rooms[triangle])
            ):
                self.labels[triangle], loose[triangle] = label, False
                for length, other in zip(self._sides[triangle], self._neighbours[triangle]):
                    heapq.heappush(queue, (-length, other, triangle))

    def _borders(self, face: Ints) -> dict[int, Counter[int]]:
        """The length that each face has in common with each of its neighbours."""
        found: dict[int, Counter[int]] = defaultdict(Counter)
        for own, side in zip(*np.nonzero(face[self._neighbours] != face[:, None])):
            found[face[own]][face[self._neighbours[own, side]]] += self._sides[own, side]
        return found

    def _room(self, face: int, neighbours: Counter[int]) -> float:
        return self._reach + self._slack * self._facets.sags[self.labels[[face, *neighbours]]].max()

    def _lies_on(self, triangles: Ints, label: int, room: float) -> bool:
        surface, largest = self._facets.surfaces[label], triangles[self._areas[triangles].argmax()]
        first = np.vstack([self._corners[largest], self._corners[largest].mean(0)])
        if surface.distances(first).max() > room:
            return False
        points = self._corners[triangles].reshape(-1, 3)
        points = points if surface.implicit else points[:: len(points) // _PROBES + 1]
        return bool(surface.distances(points).max() < room)
