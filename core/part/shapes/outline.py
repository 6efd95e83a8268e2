"""Plane regions whose chords record their true curves, and the meshes swept from them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import manifold3d
import numpy as np
import shapely

from ...geometry.arrays import Floats, Ints, all_of, cross, following, norm, renumbered, unit
from ...geometry.mesh import Mesh
from ...geometry.profiles import left_of


@dataclass(frozen=True, eq=False)
class Ring:
    """A closed chain of edges with the region on its left."""

    points: Floats  # (n, 2) edge k runs from point k to the next
    bends: Floats  # (n, 2) radians from each edge to the true curve, at its start and its end

    @staticmethod
    def straight(points: Floats | list[tuple[float, float]]) -> Ring:
        """A polygon with straight edges."""
        return Ring(np.array(points, float), np.zeros((len(points), 2)))

    @staticmethod
    def with_arc(centre: Floats, radius: float, angles: Floats, rest: Floats) -> Ring:
        """An arc through ascending angles, closed by straight edges through the points `rest`."""
        arc = centre + radius * np.c_[np.cos(angles), np.sin(angles)]
        bends = np.outer(np.diff(angles), (-0.5, 0.5))
        if not len(rest) and math.isclose(angles[-1] - angles[0], math.tau):
            return Ring(arc[:-1], bends)
        return Ring(np.vstack([arc, rest]), np.vstack([bends, np.zeros((len(rest) + 1, 2))]))

    @property
    def normals(self) -> Floats:
        """The (n, 2, 2) true outward normals at each edge's start and end."""
        along = unit(following(self.points) - self.points)[:, None]
        bends = self.bends[..., None]
        return np.sin(bends) * along - np.cos(bends) * left_of(along)

    @property
    def circles(self) -> tuple[Floats, Floats]:
        """The (n, 2) centre and (n,) signed radius of each edge, where its true normals cross."""
        sines = np.sin(self.bends[:, 1] - self.bends[:, 0])
        lengths = norm(following(self.points) - self.points)
        radii = lengths * np.cos(self.bends[:, 1]) / np.where(np.abs(sines) > 1e-9, sines, 1e-9)
        return self.points - radii[:, None] * self.normals[:, 0], radii


@dataclass(frozen=True, eq=False)
class Outline:
    """One connected region: its outer ring, then its holes."""

    rings: tuple[Ring, ...]

    @staticmethod
    def of(polygon: shapely.Polygon) -> Outline:
        """A polygon's outline, with every edge straight."""
        rings = shapely.get_rings(shapely.orient_polygons(polygon))
        return Outline(tuple(Ring.straight(shapely.get_coordinates(r)[:-1]) for r in rings))

    @property
    def points(self) -> Floats:
        """The (n, 2) points of all the rings."""
        return np.vstack([ring.points for ring in self.rings])

    @property
    def bounds(self) -> Floats:
        """The (2, 2) lowest and highest corner of the bounding box."""
        return np.array([self.points.min(0), self.points.max(0)])

    def scaled(self, factors: Floats, about: Floats) -> Outline:
        """The outline stretched along its two axes."""
        return Outline(
            tuple(Ring(about + (ring.points - about) * factors, ring.bends) for ring in self.rings)
        )

    def sweep(self, positions: Floats, normals: Floats, index: Ints, closed: bool) -> Mesh:
        """The body that the outline sweeps through s stations.

        `positions` (s, n, 3) are its points at each station, and `normals` (s, n, 2, 3) those of
        its edges. `index` (s, n) numbers the vertices; a point that does not move keeps one number.
        """
        starts = np.cumsum([0, *(len(ring.points) for ring in self.rings)])
        after = np.arange(1, starts[-1] + 1)
        after[starts[1:] - 1] = starts[:-1]
        here = np.arange(len(index) if closed else len(index) - 1)
        ahead = (here + 1) % len(index)
        ends = np.stack([index, index[:, after]], axis=-1)
        halves = [0, 1, 3, 0, 3, 2]
        triangles = np.concatenate([ends[here], ends[ahead]], axis=2)[:, :, halves].reshape(-1, 3)
        corners = np.concatenate([normals[here], normals[ahead]], axis=2)[:, :, halves]
        corners, vertices = corners.reshape(-1, 3, 3), positions.reshape(-1, 3)
        if not closed:
            cap = np.array(manifold3d.triangulate([ring.points for ring in self.rings]), int)
            for lid in (index[0][cap[:, ::-1]], index[-1][cap]):
                a, b, c = vertices[lid].transpose(1, 0, 2)
                normal = unit(cross(b - a, c - a).sum(0))
                triangles = np.vstack([triangles, lid])
                corners = np.vstack([corners, np.broadcast_to(normal, (len(lid), 3, 3))])
        walls = len(here) * 2 * len(after)
        if Mesh(vertices - vertices[0], triangles).volume < 0:  # swept in a left-handed frame
            triangles, corners = triangles[:, ::-1], corners[:, ::-1]
            corners[walls:] *= -1
        proper = all_of(triangles != triangles[:, [2, 0, 1]])
        used, triangles = renumbered(triangles.compress(proper, 0))
        return Mesh(vertices.take(used, 0), triangles, corners.compress(proper, 0))

    @property
    def normals(self) -> Floats:
        """The (n, 2, 2) true outward normals at the ends of every ring's edges."""
        return np.vstack([ring.normals for ring in self.rings])
