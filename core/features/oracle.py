"""Questions to a solid that stay clear of its surfaces, where chords would give other answers."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..geometry.arrays import Bools, Floats, Ints, distinct_rows, dot, groups, unit
from ..geometry.profiles import Line
from .bodies import Cloud
from .families import Catalogue
from .scale import sag

_PAIRS_TRIED = 120  # places on each surface, at the least, where a pair of witnesses is tried
_SPACING = 1 / 40  # of the diagonal, between the pairs on a large face


class Oracle:
    """A solid, with the margin of each surface within which no witness may lie."""

    def __init__(self, catalogue: Catalogue):
        self.catalogue, self.solid, self.scale = catalogue, catalogue.solid, catalogue.scale
        self.random = np.random.default_rng(0)
        self.margins = np.full(len(self.solid.surfaces), self.scale.same)
        everywhere = np.array([[-1.0] * 3, [2.0] * 3]) * self.scale.diagonal
        self._reaches = np.tile(everywhere, (len(self.margins), 1, 1))
        for index, homes in catalogue.homes.items():
            if index in catalogue.planes:
                continue
            family, curve = homes[0]
            self.margins[index] += curve.error(self.scale)
            window = family.section.bounds
            if not isinstance(curve.profile, Line):
                chain = curve.chain(self.scale, window)
                window = np.array([chain.min(0), chain.max(0)])
            if family.axis:
                self.margins[index] += sag(family.axis.radius, family.axis.division.segments)
            box = family.box(window, family.levels[0], family.levels[-1])
            self._reaches[index] = box + np.array([[-1], [1]]) * self.scale.stray

    def classify(self, points: Floats) -> Ints:
        """For (n, 3) points: 1 inside, 0 outside, -1 unknown."""
        found = np.zeros(len(points), np.int8)
        near = self.in_box(points)
        if near.any():
            found[near] = self.solid.classify(points[near])
        return found

    def in_box(self, points: Floats) -> Bools:
        """Which points lie within the part's extent."""
        return ((points > -self.scale.same) & (points < self.solid.size + self.scale.same)).all(1)

    def cleared(self, points: Floats) -> tuple[Floats, Bools]:
        """The points, pushed out of the margins on their own side, and which are then clear."""
        points, clear = points.copy(), np.ones(len(points), bool)
        moving = np.arange(len(points))
        for _ in range(3):
            cloud, moved = Cloud(points[moving]), np.zeros(len(moving), bool)
            for index, near, distance in self._distances(cloud):
                close = np.abs(distance) < self.margins[index]
                if close.any():
                    near, distance = near[close], distance[close]
                    push = np.copysign(1.3 * self.margins[index], distance) - distance
                    normals = self.solid.surfaces[index].normals(cloud.points[near])
                    cloud.points[near] += push[:, None] * normals
                    moved[near] = True
            points[moving] = cloud.points
            moving = moving[moved]
            if not len(moving):
                break
        clear[moving] = False
        return points, clear

    def _distances(self, cloud: Cloud) -> Iterator[tuple[int, Ints, Floats]]:
        """Each surface, the points that may be near it, and their signed distances."""
        every = np.arange(len(cloud.points))
        for index, surface in enumerate(self.solid.surfaces):
            if (plane := self.catalogue.planes.get(index)) is not None:
                yield index, every, cloud.points @ plane[:3] - plane[3]
            elif len(near := cloud.within(self._reaches[index])):
                yield index, near, surface.distance(cloud.points[near])

    def on_face(self, points: Floats) -> Bools:
        """Which points are within a chord of a face, be it one of a wedge too thin to probe."""
        found = np.zeros(len(points), bool)
        for index, near, distance in self._distances(Cloud(points)):
            close = (np.abs(distance) < 2 * self.margins[index]) & ~found[near]
            if close.any():
                near, normals = near[close], self.solid.surfaces[index].normals(points[near[close]])
                feet, hair = points[near] - distance[close, None] * normals, 1e-3 * self.scale.grid
                ahead, behind = (self.classify(feet + side * normals) for side in (hair, -hair))
                found[near] = (ahead != behind) | (ahead < 0)
        return found

    def _straddle(self, pairs: Floats) -> Bools:
        """Which (n, 2, 3) pairs are clear of all surfaces, and parted by only one."""
        crossed, clear = np.zeros(len(pairs), int), np.ones(len(pairs), bool)
        for index, near, first in self._distances(Cloud(pairs[:, 0])):
            close = np.abs(first) < 4 * self.scale.stray
            near, first = near[close], first[close]
            second = self.solid.surfaces[index].distance(pairs[near, 1])
            crossed[near] += first * second < 0
            clear[near] &= np.minimum(np.abs(first), np.abs(second)) > self.margins[index]
        return clear & (crossed == 1)

    def pairs(self) -> tuple[Floats, Ints]:
        """(n, 2, 3) points just outside and just inside the faces' surfaces, and (n,) their face.

        A face is numbered twice its surface, plus 1 if it looks along the surface's normal. The
        points are scattered round the solid's face points, so some miss the face.
        """
        solid, scale = self.solid, self.scale
        found, faces = [np.zeros((0, 2, 3))], [np.zeros(0, int)]
        for index, members in groups(solid.face_surfaces):
            surface, points = solid.surfaces[index], solid.face_points[members]
            extent = float(np.linalg.norm(np.ptp(points, axis=0)))
            spacing = max(min(_SPACING * scale.diagonal, extent / 12), scale.chord)
            members = members[distinct_rows(np.floor(points / spacing).astype(np.int64))[0]]
            members = np.resize(members, max(2 * len(members), _PAIRS_TRIED))
            points, normals = solid.face_points[members], solid.face_normals[members]
            signs = np.where(dot(surface.normals(points), normals) > 0, 1, -1)
            aside = unit(np.cross(normals, self.random.normal(size=points.shape)))
            lengths = spacing * np.exp(self.random.uniform(-3, 0.5, len(points)))
            points = points + aside * lengths[:, None]
            normals = surface.normals(points)
            points = points - surface.distance(points)[:, None] * normals
            outward = (1.3 * self.margins[index] * signs)[:, None] * normals
            found.append(np.stack([points + outward, points - outward], axis=1))
            faces.append(2 * index + (signs > 0))
        kept = self._straddle(pairs := np.vstack(found))
        return pairs[kept], np.concatenate(faces)[kept]
