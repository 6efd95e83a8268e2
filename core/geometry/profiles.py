"""Implicit plane curves. Swept along a line or about an axis, they make every surface."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import Bools, Floats, Ints, dot, runs, unit

_QUARTER_TURN = np.array([-1.0, 1.0])  # with swapped coordinates, a quarter turn
_BATCH_PAIRS = 16_000  # point-segment pairs at a time, which fit the processor's cache


def left_of(directions: Floats) -> Floats:
    """Plane vectors turned a quarter anticlockwise."""
    return directions[..., ::-1] * _QUARTER_TURN


@dataclass(frozen=True, eq=False)
class Line:
    """The points p with normal . p = offset."""

    normal: Floats  # (2,) unit
    offset: float

    @staticmethod
    def through(a: Floats, b: Floats) -> Line:
        """The line through two points."""
        normal = unit(left_of(b - a))
        return Line(normal, float(normal @ a))

    def distance(self, points: Floats) -> Floats:
        """Signed distances of (n, 2) points."""
        return points @ self.normal - self.offset

    def shape(self, points: Floats) -> tuple[Floats, Floats]:
        """Unit normals (n, 2), and curvatures (n,), positive when bending away from the normal."""
        return self.normal[None].repeat(len(points), 0), np.zeros(len(points))

    def hits(self, origins: Floats, direction: Floats, graze: float) -> tuple[Ints, Floats]:
        """Where lines of one unit direction meet the curve, as (which line, how far along).

        A line that passes within `graze` of touching the curve meets it once, at that place.
        """
        slope = float(direction @ self.normal)
        if abs(slope) < 1e-7:
            return np.zeros(0, int), np.zeros(0)
        return np.arange(len(origins)), -self.distance(origins) / slope

    def cuts(self, middles: Floats, halves: Floats) -> Bools:
        """Whether the curve may pass through each rectangle, given as middles and half sizes."""
        return np.abs(self.distance(middles)) < halves @ np.abs(self.normal)


@dataclass(frozen=True, eq=False)
class Circle:
    """A whole circle, negative inside. Its methods are those of `Line`."""

    centre: Floats  # (2,)
    radius: float

    def distance(self, points: Floats) -> Floats:
        x, y = points[..., 0] - self.centre[0], points[..., 1] - self.centre[1]
        return np.sqrt(x * x + y * y) - self.radius

    def shape(self, points: Floats) -> tuple[Floats, Floats]:
        return unit(points - self.centre), np.full(len(points), 1 / self.radius)

    def hits(self, origins: Floats, direction: Floats, graze: float) -> tuple[Ints, Floats]:
        offsets = self.centre - origins
        which, half = chords(np.abs(offsets @ left_of(direction)), self.radius, graze)
        return which, (offsets @ direction)[which] + half

    def cuts(self, middles: Floats, halves: Floats) -> Bools:
        offsets = np.abs(middles - self.centre)
        near, far = np.maximum(offsets - halves, 0), offsets + halves
        return (dot(near, near) < self.radius**2) & (dot(far, far) > self.radius**2)


def chords(apart: Floats, radius: Floats | float, graze: float) -> tuple[Ints, Floats]:
    """Where lines `apart` from a centre meet its circle: (which, signed half chord)."""
    gap = radius - apart
    through, touching = np.flatnonzero(gap > graze), np.flatnonzero(np.abs(gap) <= graze)
    half = np.sqrt((gap * (radius + apart))[through])
    which = np.concatenate([through, through, touching])
    return which, np.concatenate([-half, half, np.zeros(len(touching))])


@dataclass(frozen=True, eq=False)
class Spline:
    """A smooth curve through close points: closed, or straight on past its ends.

    Methods as in `Line`.
    """

    points: Floats  # (n, 2), at least three

    @cached_property
    def closed(self) -> bool:
        """Whether it ends where it begins."""
        return bool(math.dist(*self.points[[0, -1]]) < self._segments[1].min() / 4)

    @cached_property
    def _segments(self) -> tuple[Floats, Floats]:
        steps = np.diff(self.points, axis=0)
        return unit(steps), np.linalg.norm(steps, axis=1)

    @cached_property
    def _normals(self) -> Floats:
        """(n, 2) at the points, from the parabola through each and its neighbours."""
        along = np.r_[0, np.cumsum(self._segments[1])]
        return unit(left_of(np.gradient(self.points, along, axis=0, edge_order=2)))

    @cached_property
    def _squares(self) -> Floats:
        """(3, n) maps (x, y, 1) to its squared distance from each corner, less a constant."""
        corners = self.points - self.points[0]
        return np.vstack([-2 * corners.T, dot(corners, corners)])

    @cached_property
    def _mitres(self) -> Floats:
        """(n, 2) the sum of the directions that meet at each corner."""
        directions = np.pad(
            self._segments[0], ((1, 1), (0, 0)), "wrap" if self.closed else "constant"
        )
        return directions[1:] + directions[:-1]

    def _nearest(self, points: Floats) -> tuple[Ints, Floats]:
        """The nearest segment of each point, and the fraction along it at which the foot lies."""
        directions, lengths = self._segments
        lifted, corner = np.ones((len(points), 3)), np.empty(len(points), int)
        lifted[:, :2], step = points - self.points[0], _BATCH_PAIRS // len(lengths) + 1
        for first in range(0, len(points), step):
            corner[first : first + step] = (lifted[first : first + step] @ self._squares).argmin(1)
        # Of the two segments at the nearest corner, that on the point's side of their bisector
        before = dot(points - self.points.take(corner, 0), self._mitres.take(corner, 0)) < 0
        index = corner - before
        index = index % len(lengths) if self.closed else np.clip(index, 0, len(lengths) - 1)
        along = dot(points - self.points.take(index, 0), directions.take(index, 0))
        return index, along / lengths[index]

    def distance(self, points: Floats) -> Floats:
        index, _ = self._nearest(points)
        return dot(points - self.points[index], left_of(self._segments[0][index]))

    def shape(self, points: Floats) -> tuple[Floats, Floats]:
        index, share = self._nearest(points)
        first, turn = self._normals[index], np.diff(self._normals, axis=0)[index]
        directions, lengths = self._segments
        normals = unit(first + np.clip(share, 0, 1)[:, None] * turn)
        return normals, dot(turn, directions[index]) / lengths[index]

    def hits(self, origins: Floats, direction: Floats, graze: float) -> tuple[Ints, Floats]:
        directions, lengths = self._segments
        ends = self.points[[0, -1]] + directions[[0, -1]] * [[-1], [1]] * lengths.sum()
        chain = self.points if self.closed else np.vstack([ends[0], self.points, ends[1]])
        level, along = chain @ left_of(direction), chain @ direction
        wanted = origins @ left_of(direction)
        order = np.argsort(wanted)
        rank = np.searchsorted(wanted[order], level)
        segment, place = runs(np.minimum(rank[:-1], rank[1:]), np.abs(np.diff(rank)))
        which = order[place]
        share = (wanted[which] - level[segment]) / np.diff(level)[segment]
        found = along[segment] + share * np.diff(along)[segment]
        rises = np.diff(level)
        tips = np.flatnonzero(rises * np.roll(rises, 1) <= 0)
        tips = tips[self.closed | (tips > 0)]
        touching, tip = np.nonzero(np.abs(wanted[:, None] - level[tips]) <= graze)
        which, found = np.r_[which, touching], np.r_[found, along[tips[tip]]]
        return which, found - (origins @ direction)[which]

    def cuts(self, middles: Floats, halves: Floats) -> Bools:
        return np.abs(self.distance(middles)) < np.sqrt(dot(halves, halves))


Profile = Line | Circle | Spline
