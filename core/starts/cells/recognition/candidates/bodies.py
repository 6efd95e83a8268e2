"""Candidate primitives, in a form that can be asked quickly which points they contain.

A family is the surfaces that share a direction of extrusion or an axis, and its section is the
plane of their profiles. A clip is a body that trims another.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product

import numpy as np
import shapely

from .....geometry.arrays import Bools, Floats, Ints, dot, following, preceding
from .....geometry.boxes import bounds_of, in_box
from .....geometry.profiles import left_of
from .....model.tolerances import Tolerances
from ..cloud import Cloud
from .families import Family

# A tag names a wall. A sweep's side is (curve, +1 if the body is behind the curve's normal, else
# -1), its ends are (-1, -1) and (-1, 1), and the sides of its window (-2 - coordinate, -1 or 1). A
# hull's wall is (plane, 0).
Tag = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Sweep:
    """A polygon of a family's section, swept between two levels."""

    family: Family
    polygon: shapely.Polygon
    low: float
    high: float  # an angle may exceed tau

    @property
    def whole_turn(self) -> bool:
        """Whether it goes all the way round an axis."""
        return self.family.axis is not None and self.high - self.low > math.tau - 1e-9

    @cached_property
    def window(self) -> Floats:
        """(2, 2) lowest and highest corner of the polygon."""
        return np.reshape(self.polygon.bounds, (2, 2))

    @cached_property
    def bounds(self) -> Floats:
        """(2, 3) lowest and highest corner."""
        return self.family.box(self.window, self.low, self.high)

    @cached_property
    def _is_rectangle(self) -> bool:
        return math.isclose(self.polygon.area, (self.window[1] - self.window[0]).prod())

    @cached_property
    def _fills_bounds(self) -> bool:
        return self._is_rectangle and not self.family.axis and self.family.is_square

    def contains(self, points: Floats) -> Bools:
        """Which of (n, 3) points are inside."""
        found = np.ones(len(points), bool)
        if self._fills_bounds:
            return in_box(points, self.bounds)
        if not self.whole_turn:
            along = self.family.level(points) - self.low
            along = along % math.tau if self.family.axis else along
            found = (along >= 0) & (along <= self.high - self.low)
        flat = self.family.flatten(points.compress(found, 0))
        if self._is_rectangle:
            found[found] = in_box(flat, self.window)
        else:
            shapely.prepare(self.polygon)
            found[found] = shapely.contains_xy(self.polygon, *flat.T)
        return found

    @cached_property
    def rings(self) -> list[tuple[Floats, Ints]]:
        """The polygon's rings without needless points, and the curve of each edge or -1."""
        section, found = self.family.section, []
        for ring in shapely.get_rings(shapely.orient_polygons(self.polygon)):
            points = _tidied(ring, section.tolerances)
            labels = section.label(points)
            for own in (labels, preceding(labels)):
                ends = np.flatnonzero(section.squares[own] >= 0)
                points[ends, section.squares[own[ends]]] = section.profiles[own[ends], 5]
            found.append((points, labels))
        return found

    @cached_property
    def tags(self) -> list[list[Tag]]:
        """For each ring, the wall of each edge; (-1, 0) for an edge on no curve."""
        section, found = self.family.section, []
        for points, labels in self.rings:
            steps = following(points) - points
            inward = dot(section.gradients(labels, points + steps / 2), left_of(steps))
            labels, sides = labels.copy(), np.where(inward < 0, 1, -1) * (labels >= 0)
            for end, k in product((0, 1), (0, 1)) if (labels < 0).any() else ():
                on_side = np.abs(points[:, k] - self.window[end, k]) < section.tolerances.grid
                edges = (labels == -1) & on_side & following(on_side)
                labels[edges], sides[edges] = -2 - k, 2 * end - 1
            found.append(list(zip(labels.tolist(), sides.tolist(), strict=True)))
        return found


def _tidied(ring: shapely.LinearRing, tolerances: Tolerances) -> Floats:
    """(n, 2) a ring's corners, without the spikes that slivers at a tangent point leave."""
    while True:
        points = shapely.get_coordinates(shapely.simplify(ring, 2 * tolerances.grid))[:-1]
        ahead, behind = following(points) - points, preceding(points) - points
        lengths = np.sqrt([dot(ahead, ahead), dot(behind, behind)])
        widths = np.abs(dot(left_of(ahead), behind)) / lengths.max(0)
        narrow = (dot(ahead, behind) > 0) & (widths < tolerances.same)
        spikes = narrow & (lengths.min(0) < tolerances.stray)
        if not spikes.any() or len(points) < 5:
            return points
        ring = shapely.linearrings(np.delete(points, spikes.argmax(), axis=0))


@dataclass(frozen=True, eq=False)
class Hull:
    """A convex polyhedron: the points p with normal . p < offset for each of some planes."""

    planes: Floats  # (k, 4) unit normal and offset

    @staticmethod
    def of_box(box: Floats) -> Hull:
        """The hull of a (2, 3) box."""
        return Hull(np.c_[np.vstack([-np.eye(3), np.eye(3)]), np.r_[-box[0], box[1]]])

    def cut(self, planes: Floats) -> Hull:
        """The hull within further planes."""
        return Hull(np.vstack([self.planes, planes]))

    @cached_property
    def corners(self) -> Floats:
        """(n, 3) where three planes meet, none of the others cutting that point off."""
        triples = self.planes[list(combinations(range(len(self.planes)), 3)), :]
        triples = triples[np.abs(np.linalg.det(triples[:, :, :3])) > 1e-7]
        points = np.linalg.solve(triples[:, :, :3], triples[:, :, 3:])[:, :, 0]
        slack = 1e-9 * np.abs(self.planes[:, 3]).max()
        return points[(points @ self.planes[:, :3].T < self.planes[:, 3] + slack).all(1)]

    @cached_property
    def bounds(self) -> Floats:
        """(2, 3) lowest and highest corner."""
        return bounds_of(self.corners)

    def contains(self, points: Floats) -> Bools:
        """Which of (n, 3) points are inside."""
        return (self.planes[:, :3] @ points.T < self.planes[:, 3:]).all(0)


Body = Sweep | Hull


@dataclass(frozen=True, eq=False)
class Step:
    """A body that is added to the part or cut from it."""

    adds: bool
    body: Body
    # each with True if the body is kept inside it, False if it is taken from the body
    clips: tuple[tuple[Body, bool], ...] = ()

    @cached_property
    def bounds(self) -> Floats:
        """(2, 3) lowest and highest corner."""
        if not self.clips:
            return self.body.bounds
        boxes = np.array([self.body.bounds, *(clip.bounds for clip, kept in self.clips if kept)])
        return np.array([boxes[:, 0].max(0), boxes[:, 1].min(0)])

    @property
    def is_cut(self) -> bool:
        """Whether its only clip is one plane."""
        clips = [clip for clip, _ in self.clips]
        return len(clips) == 1 and isinstance(clips[0], Hull) and len(clips[0].planes) == 7

    @property
    def cost(self) -> float:
        """About the number of objects that it takes. A curved face belongs on the body itself."""
        base, per_clip = (1.05, 1.2) if isinstance(self.body, Hull) else (1, 0.6)
        return base + per_clip * len(self.clips)

    def contains(self, points: Floats) -> Bools:
        """Which of (n, 3) points are inside."""
        found = np.zeros(len(points), bool)
        found[self._among(points, in_box(points, self.bounds).nonzero()[0])] = True
        return found

    def holds(self, cloud: Cloud) -> Ints:
        """The points of a cloud that are inside."""
        return self._among(cloud.points, cloud.within(self.bounds))

    def _among(self, points: Floats, near: Ints) -> Ints:
        for body, kept in ((self.body, True), *self.clips):
            if len(near):
                near = near[body.contains(points.take(near, 0)) == kept]
        return near
