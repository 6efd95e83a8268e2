"""Candidate primitives, in a form that can be asked quickly which points they contain."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
import shapely

from ...geometry.arrays import Bools, Floats, Ints, dot
from ...geometry.profiles import Line, left_of
from ...model.tolerances import Tolerances
from ..boxes import bounds_of, in_box
from ..cloud import Cloud
from .families import Family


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

    def contains(self, points: Floats) -> Bools:
        """Which of (n, 3) points are inside."""
        found = np.ones(len(points), bool)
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
            for index in np.unique(labels[labels >= 0]):
                curve = section.curves[index]
                if (k := curve.square) is not None and isinstance(curve.profile, Line):
                    ends = (labels == index) | np.roll(labels == index, 1)
                    points[ends, k] = curve.profile.offset * np.sign(curve.profile.normal[k])
            found.append((points, labels))
        return found


def _tidied(ring: shapely.LinearRing, tolerances: Tolerances) -> Floats:
    """(n, 2) a ring's corners, without the spikes that slivers at a tangent point leave."""
    while True:
        points = shapely.get_coordinates(shapely.simplify(ring, 2 * tolerances.grid))[:-1]
        ahead, behind = np.roll(points, -1, axis=0) - points, np.roll(points, 1, axis=0) - points
        lengths = np.sqrt([dot(ahead, ahead), dot(behind, behind)])
        widths = np.abs(dot(left_of(ahead), behind)) / lengths.max(0)
        spikes = (
            (dot(ahead, behind) > 0)
            & (widths < tolerances.same)
            & (lengths.min(0) < tolerances.stray)
        )
        if not spikes.any() or len(points) < 5:
            return points
        ring = shapely.linearrings(np.delete(points, spikes.argmax(), axis=0))


@dataclass(frozen=True, eq=False)
class Hull:
    """The points p with normal . p < offset for each of some planes, which enclose them."""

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
        return (
            1.05 + 1.2 * len(self.clips)
            if isinstance(self.body, Hull)
            else 1 + 0.6 * len(self.clips)
        )

    def contains(self, points: Floats) -> Bools:
        """Which of (n, 3) points are inside."""
        found = np.zeros(len(points), bool)
        found[self._among(points, np.flatnonzero(in_box(points, self.bounds)))] = True
        return found

    def holds(self, cloud: Cloud) -> Ints:
        """The points of a cloud that are inside."""
        return self._among(cloud.points, cloud.within(self.bounds))

    def _among(self, points: Floats, near: Ints) -> Ints:
        for body, kept in ((self.body, True), *self.clips):
            if len(near):
                near = near[body.contains(points.take(near, 0)) == kept]
        return near
