"""Questions to a solid that stay clear of its surfaces, where chords would give other answers."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..geometry.arrays import Bools, Floats, Ints, cross, distinct_rows, dot, groups, unit
from ..geometry.profiles import Line
from ..geometry.surface_table import SurfaceTable
from ..model.clock import Clock, Work
from ..model.tolerances import sag
from .boxes import bounds_of, in_box, padded
from .candidates.catalogue import Catalogue
from .cloud import Cloud

_PAIRS_TRIED = 120  # places on each surface, at the least, where a pair of witnesses is tried
_SPACINGS = (1 / 40, 1 / 24)  # of the diagonal, between the pairs on a curved face and a flat one
_FEW_PAIRS = 6000  # of a point and a surface
_OPPOSED = -0.97  # the cosine between the normals of the two walls of a cusp


class Oracle:
    """A solid, with the margin of each surface within which no witness may lie."""

    def __init__(self, catalogue: Catalogue, clock: Clock, seed: int = 0):
        self.spend = clock.spend
        self.catalogue, self.solid, self.tolerances = (
            catalogue,
            catalogue.solid,
            catalogue.tolerances,
        )
        self._table = SurfaceTable(self.solid.surfaces)
        self.random = np.random.default_rng(seed)
        self.margins = np.full(len(self.solid.surfaces), self.tolerances.same)
        self._curved = [k for k in range(len(self.margins)) if k not in catalogue.planes]
        self._every = [*self._curved, *catalogue.planes]
        everywhere = np.array([[-1.0] * 3, [2.0] * 3]) * self.tolerances.diagonal
        self._reaches = np.tile(everywhere, (len(self.margins), 1, 1))
        for index, homes in catalogue.homes.items():
            if index in catalogue.planes:
                continue
            family, curve = homes[0]
            self.margins[index] += curve.error(self.tolerances)
            window = family.section.bounds
            if not isinstance(curve.profile, Line):
                chain = curve.chain(self.tolerances, window)
                window = bounds_of(chain)
            if family.axis:
                self.margins[index] += sag(family.axis.radius, family.axis.division.segments)
            box = family.box(window, family.levels[0], family.levels[-1])
            self._reaches[index] = padded(box, self.tolerances.stray)

    def classify(self, points: Floats) -> Ints:
        """For (n, 3) points: 1 inside, 0 outside, -1 unknown."""
        self.spend(Work.QUESTION)
        self.spend(Work.POINT, len(points))
        found = np.zeros(len(points), np.int8)
        near = self.in_box(points)
        if near.any():
            found[near] = self.solid.classify(points.compress(near, 0))
        return found

    def in_box(self, points: Floats) -> Bools:
        """Which points lie within the part's extent."""
        return in_box(points, padded(self.solid.box, self.tolerances.same))

    def cleared(self, points: Floats) -> tuple[Floats, Bools]:
        """The points, pushed out of the margins on their own side, and which are then clear."""
        points, clear = points.copy(), np.ones(len(points), bool)
        moving = np.arange(len(points))
        for _ in range(3):
            some, moved = points[moving], np.zeros(len(moving), bool)
            for index, near, distance in self._distances(some, self._every):
                close = np.abs(distance) < self.margins[index]
                if close.any():
                    near, distance = near[close], distance[close]
                    push = np.copysign(1.3 * self.margins[index], distance) - distance
                    normals = self.solid.surfaces[index].normals(some[near])
                    some[near] += push[:, None] * normals
                    moved[near] = True
            points[moving] = some
            moving = moving[moved]
            if not len(moving):
                break
        clear[moving] = False
        clear &= ~self._pinched(points)
        return points, clear

    def _distances(self, points: Floats, surfaces: list[int]) -> Iterator[tuple[int, Ints, Floats]]:
        """Each of some surfaces, the points near it, and their signed distances."""
        cloud = None
        self.spend(Work.QUESTION)
        self.spend(Work.PAIR, len(points) * self._table.weight(np.array(surfaces, int)))
        for index in self._among(points, surfaces):
            if (plane := self.catalogue.planes.get(index)) is not None:
                distance = points @ plane[:3] - plane[3]
                near = np.flatnonzero(np.abs(distance) < self.tolerances.stray)
                distance = distance[near]
            else:
                cloud = cloud or Cloud(points)
                if not len(near := cloud.within(self._reaches[index])):
                    continue
                distance = self.solid.surfaces[index].distance(cloud.points.take(near, 0))
                close = np.abs(distance) < self.tolerances.stray + self.margins[index]
                near, distance = near[close], distance[close]
            if len(near):
                yield index, near, distance

    def _among(self, points: Floats, surfaces: list[int]) -> list[int]:
        """The surfaces that any of the points may be near. For few points that is quickly told."""
        if not 0 < len(points) * len(surfaces) < _FEW_PAIRS:
            return surfaces if len(points) else []
        own = np.array(surfaces)
        distances = self._table.distances(own.repeat(len(points)), np.tile(points, (len(own), 1)))
        nearest = np.abs(distances).reshape(len(own), -1).min(1)
        return own[nearest < 3 * self.margins[own] + self.tolerances.stray / 2].tolist()

    def _pinched(self, points: Floats) -> Bools:
        """Which points lie deep in the cusp between a curved surface and a tangent one.

        No drawing shows whether such a sliver is solid, so the search may have set it either way.
        """
        narrow, found = 3 * self.tolerances.chord, np.zeros(len(points), bool)
        away = np.zeros((len(points), 3))  # from the nearest curved surface
        gaps = np.full(len(points), np.inf)
        for index, near, distance in self._distances(points, self._every if self._curved else []):
            curved = index not in self.catalogue.planes
            close = (np.abs(distance) < narrow) & (curved | (gaps[near] < narrow))
            if close.any():
                near, distance = near[close], distance[close]
                normals = (
                    self.solid.surfaces[index].normals(points[near]) * np.sign(distance)[:, None]
                )
                gap = np.abs(distance)
                found[near] |= (gap + gaps[near] < narrow) & (dot(normals, away[near]) < _OPPOSED)
                nearer = curved & (gap < gaps[near])
                away[near[nearer]], gaps[near[nearer]] = normals[nearer], gap[nearer]
        return found

    def is_clear(self, points: Floats) -> Bools:
        """Which points lie outside the margins of the curved surfaces."""
        clear = np.ones(len(points), bool)
        for index, near, distance in self._distances(points, self._curved):
            clear[near[np.abs(distance) < self.margins[index]]] = False
        return clear

    def on_face(self, points: Floats) -> Bools:
        """Which points are within a chord of a face, be it one of a wedge too thin to probe."""
        found = np.zeros(len(points), bool)
        for index, near, distance in self._distances(points, self._every):
            close = (np.abs(distance) < 2 * self.margins[index]) & ~found[near]
            if close.any():
                near, normals = near[close], self.solid.surfaces[index].normals(points[near[close]])
                feet, hair = (
                    points[near] - distance[close, None] * normals,
                    1e-3 * self.tolerances.grid,
                )
                ahead, behind = (self.classify(feet + side * normals) for side in (hair, -hair))
                found[near] = (ahead != behind) | (ahead < 0)
        return found

    def _straddle(self, pairs: Floats) -> Bools:
        """Which (n, 2, 3) pairs are clear of all surfaces, and parted by only one."""
        crossed, clear = np.zeros(len(pairs), int), np.ones(len(pairs), bool)
        for index, near, first in self._distances(pairs[:, 0], self._every):
            second = self.solid.surfaces[index].distance(pairs[near, 1])
            crossed[near] += first * second < 0
            clear[near] &= np.minimum(np.abs(first), np.abs(second)) > self.margins[index]
        clear &= crossed == 1
        clear[clear] = ~self._pinched(pairs[clear].reshape(-1, 3)).reshape(-1, 2).any(1)
        return clear

    def pairs(self) -> tuple[Floats, Ints]:
        """(n, 2, 3) points just outside and just inside the faces' surfaces, and (n,) their face.

        A face is numbered twice its surface, plus 1 if it looks along the surface's normal. The
        points are scattered round the solid's face points, so some miss the face.
        """
        solid, tolerances = self.solid, self.tolerances
        found, faces = [np.zeros((0, 2, 3))], [np.zeros(0, int)]
        for index, members in groups(solid.face_surfaces):
            surface, points = solid.surfaces[index], solid.face_points[members]
            extent = float(np.linalg.norm(np.ptp(points, axis=0)))
            widest = _SPACINGS[index in self.catalogue.planes] * tolerances.diagonal
            spacing = max(min(widest, extent / 12), tolerances.chord)
            members = members[distinct_rows(np.floor(points / spacing).astype(np.int64))[0]]
            members = np.resize(members, max(2 * len(members), _PAIRS_TRIED))
            points, normals = solid.face_points[members], solid.face_normals[members]
            signs = np.where(dot(surface.normals(points), normals) > 0, 1, -1)
            aside = unit(cross(normals, self.random.normal(size=points.shape)))
            lengths = spacing * np.exp(self.random.uniform(-3, 0.5, len(points)))
            points = points + aside * lengths[:, None]
            normals = surface.normals(points)
            points = points - surface.distance(points)[:, None] * normals
            outward = (1.3 * self.margins[index] * signs)[:, None] * normals
            found.append(np.stack([points + outward, points - outward], axis=1))
            faces.append(2 * index + (signs > 0))
        kept = self._straddle(pairs := np.vstack(found))
        return pairs[kept], np.concatenate(faces)[kept]
