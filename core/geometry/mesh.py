"""A closed triangle mesh."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Ints, cross, dot, unit


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles that run anticlockwise as seen from outside, in mm."""

    vertices: Floats  # (n, 3)
    triangles: Ints  # (m, 3)
    # (m, 3, 3) the true surface's outward normal at each corner; None where all faces are flat
    normals: Floats | None = None
    owners: Ints | None = None  # (m,) for a part's mesh, the primitive that made each triangle

    @property
    def volume(self) -> float:
        """The enclosed volume in cubic mm."""
        a, b, c = self.vertices.take(self.triangles.T, 0)
        return float(dot(a, cross(b, c)).sum() / 6)

    @property
    def area(self) -> float:
        """The surface area in square mm."""
        a, b, c = self.vertices[self.triangles].transpose(1, 0, 2)
        return float(np.linalg.norm(cross(b - a, c - a), axis=1).sum() / 2)


def is_near(point: Floats, triangles: Floats, reach: float) -> bool:
    """Whether a (3,) point lies within reach of any of (n, 3, 3) triangles."""
    corners = triangles - point
    corners = corners[((corners.min(1) < reach) & (corners.max(1) > -reach)).all(1)]
    sides = np.roll(corners, -1, axis=1) - corners
    shares = np.clip(-dot(corners, sides) / np.maximum(dot(sides, sides), 1e-300), 0, 1)
    feet, normals = corners + shares[..., None] * sides, unit(cross(sides[:, 0], sides[:, 1]))
    over = (dot(cross(corners, sides), normals[:, None]) > 0).all(1)
    heights = np.abs(dot(corners[:, 0], normals))
    return bool((dot(feet, feet) < reach**2).any() or (heights[over] < reach).any())
