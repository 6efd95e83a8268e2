"""The cap that rounds the corner in which three equal fillets meet."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...geometry.arrays import Floats, cross, norm, unit
from ...geometry.mesh import Mesh
from .base import Shape
from .rolling_fillet import CHORDS

_INNER_RADIUS_FACTOR = 1.001  # of the ball's radius: the rim just clears the fillets' facets
_OUTER_RADIUS_FACTOR = 1.2  # of the distance from the ball's centre to the sharp corner


@dataclass(frozen=True, eq=False)
class BallCorner(Shape):
    """The material between a corner and the ball that touches its three faces from behind."""

    point: Floats  # (3,) the sharp corner
    inward: Floats  # (3,) from there to the ball's centre, in radii
    spokes: Floats  # (3, 3) unit, from the centre to where it touches the faces; right-handed
    radius: float

    @property
    def anchor(self) -> Floats:
        return self.point

    @property
    def dimensions(self) -> dict[str, float]:
        return {"radius": self.radius}

    def _resized(self, dimensions: dict[str, float]) -> Shape:
        return replace(self, radius=dimensions["radius"])

    @property
    def centre(self) -> Floats:
        """The (3,) centre of the ball."""
        return self.point + self.radius * self.inward

    def _mesh(self) -> Mesh:
        rows = np.array([(i, j) for i in range(CHORDS + 1) for j in range(CHORDS + 1 - i)])
        index = np.zeros((CHORDS + 1, CHORDS + 1), int)
        index[tuple(rows.T)] = np.arange(count := len(rows))
        directions = self._directions(np.c_[CHORDS - rows.sum(1), rows] / CHORDS)
        i, j = rows[rows.sum(1) < CHORDS].T
        k, m = rows[rows.sum(1) < CHORDS - 1].T
        cap = np.vstack(
            [
                np.c_[index[i, j], index[i + 1, j], index[i, j + 1]],
                np.c_[index[k + 1, m], index[k + 1, m + 1], index[k, m + 1]],
            ]
        )
        steps = np.arange(CHORDS)
        rim = np.r_[index[steps, 0], index[CHORDS - steps, steps], index[0, CHORDS - steps]]
        after = np.roll(rim, -1)
        walls = np.vstack(
            [np.c_[rim, after, after + count], np.c_[rim, after + count, rim + count]]
        )
        reach = self.radius * np.array(
            [_INNER_RADIUS_FACTOR, _OUTER_RADIUS_FACTOR * norm(self.inward)]
        )
        vertices = self.centre + (reach[:, None, None] * directions).reshape(-1, 3)
        triangles = np.vstack([cap[:, ::-1], cap + count, walls])
        a, b, c = vertices[triangles].swapaxes(0, 1)
        normals = unit(cross(b - a, c - a))[:, None].repeat(3, 1)
        normals[: len(cap)] = -directions[cap[:, ::-1]]
        return Mesh(vertices, triangles, normals)

    def _directions(self, shares: Floats) -> Floats:
        """The (n, 3) unit vectors between the spokes, at equal angles along each side."""
        angles = np.arccos(np.clip(self.spokes @ self.spokes.T, -1, 1))
        spans = shares @ angles / np.maximum(1 - shares, 1e-9)
        return unit(np.where(shares < 1, np.sin(shares * spans), 1) @ self.spokes)
