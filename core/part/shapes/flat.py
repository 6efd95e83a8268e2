"""Shapes with flat ends: the box, the extruded profile and the convex polyhedron."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import manifold3d
import numpy as np

from ...geometry.arrays import Floats, cross, unit
from ...geometry.mesh import Mesh
from .base import Shape
from .outline import Outline, Ring

_SIZES = ("size_x", "size_y", "size_z")


@dataclass(frozen=True, eq=False)
class Extrusion(Shape):
    """An outline in a frame's (u, v), swept along its w from `low` to `high`."""

    outline: Outline
    frame: Floats  # (3, 3) rows u, v, w
    low: float
    high: float

    @property
    def anchor(self) -> Floats:
        return np.r_[self.outline.bounds.mean(0), (self.low + self.high) / 2] @ self.frame

    @property
    def dimensions(self) -> dict[str, float]:
        width, height = np.ptp(self.outline.bounds, axis=0).tolist()
        return {"width": width, "height": height, "depth": self.high - self.low}

    def _resized(self, dimensions: dict[str, float]) -> Shape:
        bounds, middle = self.outline.bounds, (self.low + self.high) / 2
        factors = np.array([dimensions["width"], dimensions["height"]]) / np.ptp(bounds, axis=0)
        outline, half = self.outline.scaled(factors, bounds.mean(0)), dimensions["depth"] / 2
        return replace(self, outline=outline, low=middle - half, high=middle + half)

    def _mesh(self) -> Mesh:
        flat, normals = self.outline.points @ self.frame[:2], self.outline.normals @ self.frame[:2]
        positions = np.array([flat + level * self.frame[2] for level in (self.low, self.high)])
        index = np.arange(2 * len(flat)).reshape(2, -1)
        return self.outline.sweep(positions, np.array([normals, normals]), index, closed=False)


@dataclass(frozen=True, eq=False)
class Box(Shape):
    """A box along the axes."""

    low: Floats  # (3,)
    high: Floats  # (3,)

    @property
    def anchor(self) -> Floats:
        return (self.low + self.high) / 2

    @property
    def dimensions(self) -> dict[str, float]:
        return dict(zip(_SIZES, (self.high - self.low).tolist(), strict=True))

    def _resized(self, dimensions: dict[str, float]) -> Shape:
        half = np.array([dimensions[name] for name in _SIZES]) / 2
        return Box(self.anchor - half, self.anchor + half)

    def extrusion(self) -> Extrusion:
        """Its rectangle in x and y, extruded along z."""
        (x0, y0, z0), (x1, y1, z1) = self.low, self.high
        ring = Ring.straight([(x0, y0), (x1, y0), (x1, y1), (x0, y1)])
        return Extrusion(Outline((ring,)), np.eye(3), z0, z1)

    def _mesh(self) -> Mesh:
        return self.extrusion()._mesh()


@dataclass(frozen=True, eq=False)
class Stretched(Shape):
    """A shape that is defined by its vertices. Resizing stretches it along the axes."""

    corners: Floats  # (n, 3)

    @property
    def _box(self) -> Box:
        return Box(self.corners.min(0), self.corners.max(0))

    @property
    def anchor(self) -> Floats:
        return self._box.anchor

    @property
    def dimensions(self) -> dict[str, float]:
        return self._box.dimensions

    def _resized(self, dimensions: dict[str, float]) -> Shape:
        sizes = np.array([dimensions[name] for name in _SIZES])
        return self._stretched(sizes / np.ptp(self.corners, axis=0))

    def _stretched(self, factors: Floats) -> Self:
        return replace(self, corners=self.anchor + (self.corners - self.anchor) * factors)


@dataclass(frozen=True, eq=False)
class Polyhedron(Stretched):
    """A convex polyhedron: the hull of its corners."""

    def _mesh(self) -> Mesh:
        hull = manifold3d.Manifold.hull_points(self.corners).to_mesh64()
        vertices, triangles = np.array(hull.vert_properties), np.array(hull.tri_verts, int)
        a, b, c = vertices[triangles].transpose(1, 0, 2)
        return Mesh(vertices, triangles, np.repeat(unit(cross(b - a, c - a))[:, None], 3, 1))
