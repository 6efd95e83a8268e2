"""Many surfaces as one table, so that each of many points can be measured against its own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from .arrays import Floats, Ints, columns_at, groups
from .profiles import Circle, Line, Spline
from .sweeps import Revolved, Surface

_BATCH = 3072  # points at a time, which keeps the columns in the processor's cache
SPLINE_COST = 8  # the work of a distance from a spline, in distances from other surfaces
_TINY = 1e-300


class SurfaceTable:
    """Gives what each surface's own methods give, without a call for each surface."""

    def __init__(self, surfaces: Sequence[Surface]) -> None:
        self.surfaces = surfaces
        self._columns = np.reshape([_row(surface) for surface in surfaces], (-1, 15)).T.copy()
        self._free = np.array([isinstance(each.profile, Spline) for each in surfaces], bool)
        self._has_splines = bool(self._free.any())

    def weight(self, which: Ints) -> int:
        """The work of one distance from each of some surfaces, counted in distances from planes."""
        splines = np.count_nonzero(self._free[which]) if self._has_splines else 0
        return len(which) + SPLINE_COST * splines

    def distances(self, which: Ints, points: Floats) -> Floats:
        """(n,) the signed distance of each of (n, 3) points from its surface."""
        found = np.empty(len(points))
        for part, local in self._batches(which, points):
            found[part] = local.distances
        for surface, own in self._splines(which):
            found[own] = surface.distance(points[own])
        return found

    def measure(self, which: Ints, points: Floats) -> tuple[Floats, Floats]:
        """The distances, and the (n, 3) unit normals."""
        distances, normals = np.empty(len(points)), np.empty((len(points), 3))
        for part, local in self._batches(which, points):
            distances[part], normals[part] = local.distances, local.normals().T
        for surface, own in self._splines(which):
            distances[own] = surface.distance(points[own])
            normals[own] = surface.normals(points[own])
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
            yield part, _Local(columns_at(self._columns, which[part]), points[part].T)

    def _splines(self, which: Ints) -> Iterator[tuple[Surface, Ints]]:
        if self._has_splines:
            free = np.flatnonzero(self._free[which])
            for index, own in groups(which[free]):
                yield self.surfaces[index], free[own]


def _row(surface: Surface) -> list[float]:
    """Three affine maps u, v and w, a slope, and the two radii of a torus or a sphere.

    With r as the length of (u, v), the distance from any other surface is slope * r + w.
    """
    profile, (u, v, w) = surface.profile, surface.frame.tolist()
    if isinstance(profile, Spline):
        return [0.0] * 15
    if not isinstance(surface, Revolved):
        if isinstance(profile, Line):
            return [*[0.0] * 8, *profile.normal @ surface.frame[:2], -profile.offset, 0, 0, 0]
        return [*u, -profile.centre[0], *v, -profile.centre[1], 0, 0, 0, -profile.radius, 1, 0, 0]
    axis = [*u, -surface.centre[0], *v, -surface.centre[1]]
    if isinstance(profile, Circle):
        return [*axis, *w, -profile.centre[1], 0, profile.centre[0], profile.radius]
    slope, rise = profile.normal
    return [*axis, *rise * surface.frame[2], -profile.offset, slope, 0, 0]


class _Local:
    """(3, n) points, each about the axis of its own surface."""

    def __init__(self, columns: Floats, points: Floats) -> None:
        maps, self.slope, self.tube = columns[:12].reshape(3, 4, -1), columns[12], columns[14]
        self.frame = maps[:, :3]
        local = np.einsum("ijn,jn->in", self.frame, np.ascontiguousarray(points)) + maps[:, 3]
        self.u, self.v, height = local
        self.radius = np.sqrt(self.u * self.u + self.v * self.v)
        self.distances: Floats = self.slope * self.radius + height
        self.rise = np.ones(len(height))  # the gradient is (slope, rise) in (r, w)
        self.round = own = self.tube.nonzero()[0]
        if len(own):
            x, y = self.radius[own] - columns[13][own], height[own]
            spoke = np.maximum(np.sqrt(x * x + y * y), _TINY)
            self.distances[own] = spoke - self.tube[own]
            self.slope[own], self.rise[own] = x / spoke, y / spoke

    def normals(self) -> Floats:
        outward = self.slope / np.maximum(self.radius, _TINY)
        u, v, w = self.frame
        return u * (outward * self.u) + v * (outward * self.v) + w * self.rise

    def curvatures(self, tangents: Floats) -> Floats:
        u, v = np.einsum("ijn,jn->in", self.frame[:2], np.ascontiguousarray(tangents))
        radius = np.maximum(self.radius, 1e-9)
        share = ((self.u * v - self.v * u) / radius) ** 2
        found: Floats = self.slope / radius * share
        found[self.round] += (1 - share[self.round]) / self.tube[self.round]
        return found
