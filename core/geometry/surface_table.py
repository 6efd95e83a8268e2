"""Many surfaces as one table, so that each of many points can be measured against its own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from .arrays import Floats, Ints, groups
from .profiles import Circle, Line, Spline
from .sweeps import Revolved, Surface

_BATCH = 4096  # points at a time, which keeps the columns in the processor's cache
_SPLINE = 8  # plain distances, that one from a spline takes as long as
_TINY = 1e-300


class SurfaceTable:
    """It answers as each surface's own methods do, without a call for each surface."""

    def __init__(self, surfaces: Sequence[Surface]) -> None:
        self.surfaces = surfaces
        self._columns = np.reshape([_row(surface) for surface in surfaces], (-1, 18)).T.copy()
        self._free = np.array([isinstance(each.profile, Spline) for each in surfaces], bool)

    def weight(self, which: Ints) -> int:
        """How many plain distances take as long as those from some surfaces."""
        splines = np.count_nonzero(self._free[which]) if self._free.any() else 0
        return len(which) + _SPLINE * splines

    def distances(self, which: Ints, points: Floats) -> Floats:
        """(n,) the signed distance of each of (n, 3) points from its surface."""
        found = np.empty(len(points))
        for part, local in self._batches(which, points):
            found[part] = local.distances()
        for surface, own in self._splines(which):
            found[own] = surface.distance(points[own])
        return found

    def measure(self, which: Ints, points: Floats) -> tuple[Floats, Floats]:
        """The distances, and the (n, 3) unit normals."""
        distances, normals = np.empty(len(points)), np.empty((len(points), 3))
        for part, local in self._batches(which, points):
            distances[part], normals[part] = local.distances(), local.normals().T
        for surface, own in self._splines(which):
            distances[own], normals[own] = (
                surface.distance(points[own]),
                surface.normals(points[own]),
            )
        return distances, normals

    def curvatures(self, which: Ints, points: Floats, tangents: Floats) -> Floats:
        """(n,) how fast each surface bends away from its normal along a unit tangent."""
        found = np.empty(len(points))
        for part, local in self._batches(which, points):
            found[part] = local.curvatures(tangents[part].T)
        for surface, own in self._splines(which):
            found[own] = surface.curvatures(points[own], tangents[own])
        return found

    def _batches(self, which: Ints, points: Floats) -> Iterator[tuple[slice, _Local]]:
        for start in range(0, len(which), _BATCH):
            part = slice(start, start + _BATCH)
            yield part, _Local(self._columns.take(which[part], 1), points[part].T)

    def _splines(self, which: Ints) -> Iterator[tuple[Surface, Ints]]:
        if self._free.any():
            free = np.flatnonzero(self._free[which])
            for index, own in groups(which[free]):
                yield self.surfaces[index], free[own]


def _row(surface: Surface) -> list[float]:
    """The frame, the axis and 1 if it is revolved; then a line's normal, a circle's centre and
    curvature, and the offset or radius.
    """
    profile, numbers = surface.profile, [0.0] * 6
    if isinstance(profile, Line):
        numbers = [*profile.normal, 0, 0, 0, profile.offset]
    elif isinstance(profile, Circle):
        numbers = [0, 0, *profile.centre, 1 / profile.radius, profile.radius]
    axis = [*surface.centre, 1] if isinstance(surface, Revolved) else [0, 0, 0]
    return [*surface.frame.ravel(), *axis, *numbers]


def _along(rows: Floats, vectors: Floats) -> Floats:
    """(3, n) vectors in (3, 3, n) frames."""
    return rows[:, 0] * vectors[0] + rows[:, 1] * vectors[1] + rows[:, 2] * vectors[2]


class _Local:
    """(3, n) points, each in the plane of its own surface's profile."""

    def __init__(self, columns: Floats, points: Floats) -> None:
        self.frame, self.turned = columns[:9].reshape(3, 3, -1), columns[11] > 0
        self.line, (self.curvature, self.offset) = columns[12:14], columns[16:]
        local = _along(self.frame, np.ascontiguousarray(points))
        self.u, self.v = local[:2] - columns[9:11]
        self.x = np.where(self.turned, np.sqrt(self.u * self.u + self.v * self.v), self.u)
        self.y = np.where(self.turned, local[2], self.v)
        self.spoke = self.x - columns[14], self.y - columns[15]
        self.radius = np.sqrt(self.spoke[0] ** 2 + self.spoke[1] ** 2)
        self.round = self.curvature > 0

    def distances(self) -> Floats:
        flat = self.line[0] * self.x + self.line[1] * self.y
        return np.where(self.round, self.radius, flat) - self.offset

    def _gradient(self) -> tuple[Floats, Floats]:
        scale = self.round / np.maximum(self.radius, _TINY)
        return self.line[0] + self.spoke[0] * scale, self.line[1] + self.spoke[1] * scale

    def normals(self) -> Floats:
        x, y = self._gradient()
        outward = x / np.maximum(np.abs(self.x), _TINY) * self.turned
        u, v = (np.where(self.turned, outward * a, b) for a, b in ((self.u, x), (self.v, y)))
        return self.frame[0] * u + self.frame[1] * v + self.frame[2] * (y * self.turned)

    def curvatures(self, tangents: Floats) -> Floats:
        u, v, w = _along(self.frame, tangents)
        radius = np.where(self.turned, np.maximum(self.x, 1e-9), 1)
        share = np.where(self.turned, (self.u * v - self.v * u) / radius, w) ** 2
        return self.curvature * (1 - share) + self.turned * self._gradient()[0] / radius * share
