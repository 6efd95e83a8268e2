"""A closed triangle mesh."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Ints, cross, dot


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
