"""Ask a solid which points are inside it, clear of its surfaces, where a mesh would disagree.

A witness is a point whose state is known. A cusp is the thin wedge between tangent surfaces.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....geometry.arrays import (
    Bools,
    Floats,
    Ints,
    cross,
    distinct_rows,
    dot,
    norm,
    renumbered,
    runs,
    unit,
)
from ....geometry.boxes import bounds_of, in_box, overlapping, padded
from ....geometry.profiles import Line
from ....geometry.surface_table import SurfaceTable
from ....model.clock import BATCH, Clock, Work
from ....model.tolerances import sag
from .candidates.catalogue import Catalogue

_PAIRS_TRIED = 60  # places on each surface, at the least, where a pair of witnesses is tried
_SPACINGS = (1 / 40, 1 / 24)  # of the diagonal, between the pairs on a curved face and a flat one
_CUSP_COSINE = -0.97  # between the normals of the two walls of a cusp


class _Near(NamedTuple):
    """Pairs of a point and a surface that it is near."""

    point: Ints  # (n,)
    surface: Ints  # (n,)
    distance: Floats  # (n,) signed

    def where(self, chosen: Bools) -> _Near:
        rows = chosen.nonzero()[0]
        return _Near(self.point[rows], self.surface[rows], self.distance[rows])


class Oracle:
    """A solid, with the margin of each surface within which no witness may lie."""

    def __init__(self, catalogue: Catalogue, clock: Clock, seed: int = 0):
        self.spend = clock.spend
        self.catalogue = catalogue
        self.solid = catalogue.solid
        self.tolerances = catalogue.tolerances
        self._table = SurfaceTable(self.solid.surfaces)
        self._box = padded(self.solid.box, self.tolerances.same)
        self.random = np.random.default_rng(seed)
        self.margins = np.full(len(self.solid.surfaces), self.tolerances.same)
        self._flat = np.array(list(catalogue.planes), int)
        self._planes = np.reshape(list(catalogue.planes.values()), (-1, 4))
        self._is_curved = np.ones(len(self.margins), bool)
        self._is_curved[self._flat] = False
        self._curved = np.flatnonzero(self._is_curved)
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
        if len(near := self.in_box(points).nonzero()[0]):
            found[near] = self.solid.classify(points.take(near, 0))
        return found

    def in_box(self, points: Floats) -> Bools:
        """Which points lie within the part's extent."""
        return in_box(points, self._box)

    def cleared(self, points: Floats) -> tuple[Floats, Bools]:
        """The points, pushed out of the margins on their own side, and which are then clear."""
        points, clear = points.copy(), np.ones(len(points), bool)
        moving = np.arange(len(points))
        for _ in range(3):
            near = self._near(some := points.take(moving, 0))
            clear[moving] = ~self._in_cusp(some, near)
            near = near.where(np.abs(near.distance) < self.margins[near.surface])
            if not len(near.point):
                return points, clear
            push = np.copysign(1.3 * self.margins[near.surface], near.distance) - near.distance
            pushes = push[:, None] * self._normals(some, near)
            for k in range(3):
                some[:, k] += np.bincount(near.point, pushes[:, k], len(some))
            points[moving] = some
            moving = moving[renumbered(near.point)[0]]
        clear[moving] = False
        return points, clear

    def _near(self, points: Floats) -> _Near:
        """The surfaces that are within `Tolerances.stray` of each point."""
        self.spend(Work.QUESTION)
        self.spend(Work.PAIR, len(points) * (len(self._flat) + self._table.weight(self._curved)))
        found, stray = [], self.tolerances.stray
        for start in range(0, len(points) + 1, BATCH):
            some = points[start : start + BATCH]
            columns, count = np.ascontiguousarray(some.T), max(len(some), 1)
            distances = (self._planes[:, :3] @ columns - self._planes[:, 3:]).ravel()
            plane, point = np.divmod(close := (np.abs(distances) < stray).nonzero()[0], count)
            found.append((start + point, self._flat[plane], distances[close]))
            if len(some) and len(self._curved):
                own = self._curved[overlapping(self._reaches[self._curved], bounds_of(some))]
                low, high = self._reaches[own, 0, :, None], self._reaches[own, 1, :, None]
                within = np.logical_and.reduce((columns >= low) & (columns <= high), 1)
                which, point = np.divmod(np.flatnonzero(within), count)
                distances = self._table.distances(own[which], some.take(point, 0))
                near = _Near(start + point, own[which], distances)
                found.append(near.where(np.abs(distances) < stray + self.margins[near.surface]))
        return _Near(*map(np.concatenate, zip(*found, strict=True)))

    def _normals(self, points: Floats, near: _Near) -> Floats:
        return self._table.measure(near.surface, points.take(near.point, 0))[1]

    def _in_cusp(self, points: Floats, near: _Near) -> Bools:
        """Which points lie deep in the cusp between a curved surface and a tangent one.

        No drawing shows whether such a sliver is solid, so the search may have set it either way.
        """
        narrow, found = 3 * self.tolerances.chord, np.zeros(len(points), bool)
        near = near.where(np.abs(near.distance) < narrow)
        by_curve = np.bincount(near.point, self._is_curved[near.surface], len(points)) > 0
        near = near.where((by_curve & (np.bincount(near.point, None, len(points)) > 1))[near.point])
        if not len(near.point):
            return found
        away = self._normals(points, near) * np.sign(near.distance)[:, None]
        order = near.point.argsort(kind="stable")
        places, sorted_ = np.arange(len(order)) + 1, near.point[order]
        a, b = (order[k] for k in runs(places, sorted_.searchsorted(sorted_, "right") - places))
        cusp = np.abs(near.distance[a]) + np.abs(near.distance[b]) < narrow
        cusp &= self._is_curved[near.surface[a]] | self._is_curved[near.surface[b]]
        found[near.point[a[cusp & (dot(away.take(a, 0), away.take(b, 0)) < _CUSP_COSINE)]]] = True
        return found

    def is_clear(self, points: Floats) -> Bools:
        """Which points lie outside the margins of the curved surfaces."""
        clear, (point, surface, distance) = np.ones(len(points), bool), self._near(points)
        clear[point[self._is_curved[surface] & (np.abs(distance) < self.margins[surface])]] = False
        return clear

    def on_face(self, points: Floats) -> Bools:
        """Which points are within a chord's error of a face, even of a wedge too thin to probe."""
        if not len(points):
            return np.zeros(0, bool)
        near = self._near(points)
        near = near.where(np.abs(near.distance) < 2 * self.margins[near.surface])
        normals, hair = self._normals(points, near), 1e-3 * self.tolerances.grid
        feet = points[near.point] - near.distance[:, None] * normals
        ahead, behind = (self.classify(feet + side * normals) for side in (hair, -hair))
        return np.bincount(near.point, (ahead != behind) | (ahead < 0), len(points)) > 0

    def _straddle(self, outer: Floats, inner: Floats) -> Bools:
        """Which pairs of (n, 3) points are clear of all surfaces, and parted by only one."""
        first = self._near(outer)
        point, surface, distance = first
        second = first._replace(distance=self._table.distances(surface, inner.take(point, 0)))
        clear = np.bincount(point, distance * second.distance < 0, len(outer)) == 1
        nearest = np.minimum(np.abs(distance), np.abs(second.distance))
        clear[point[nearest <= self.margins[surface]]] = False
        for points, near in ((outer, first), (inner, second)):
            clear &= ~self._in_cusp(points, near.where(clear[point]))
        return clear

    def pairs(self, wanted: Bools, density: int) -> tuple[Floats, Ints]:
        """(n, 2, 3) points just outside and just inside the faces' surfaces, and (n,) their face.

        A face is numbered twice its surface, plus 1 if it looks along the surface's normal. The
        points are scattered round the face points of the (s,) wanted surfaces, so some miss.
        """
        solid, tolerances = self.solid, self.tolerances
        boxes, owners = self.catalogue.face_boxes, solid.face_surfaces
        widest = np.where(self._is_curved, *_SPACINGS) * tolerances.diagonal
        extents = norm(np.maximum(boxes[:, 1] - boxes[:, 0], 0))
        spacings = np.maximum(np.minimum(widest, extents / 8), tolerances.chord)
        places = (solid.face_points / spacings[owners, None]).astype(np.int64)
        spread = distinct_rows(owners, places)[0]
        spread = spread[wanted[owners[spread]]]
        spread = spread[owners[spread].argsort(kind="stable")]
        counts = np.bincount(owners[spread], minlength=len(boxes))
        owners, index = runs(0 * counts, np.maximum(counts, _PAIRS_TRIED) * (counts > 0) * density)
        members = spread[(counts.cumsum() - counts)[owners] + index % counts[owners]]
        points, normals = solid.face_points.take(members, 0), solid.face_normals.take(members, 0)
        aside = unit(cross(normals, self.random.normal(size=points.shape)))
        lengths = spacings[owners] * np.exp(self.random.uniform(-3, 0.5, len(points)))
        points = points + aside * lengths[:, None]
        distances, gradients = self._table.measure(owners, points)
        along = dot(gradients, normals) > 0
        points -= distances[:, None] * gradients
        outward = (1.3 * self.margins[owners] * (2 * along - 1))[:, None] * gradients
        kept = self._straddle(outer := points + outward, inner := points - outward)
        return np.stack([outer, inner], axis=1).compress(kept, 0), (2 * owners + along)[kept]
