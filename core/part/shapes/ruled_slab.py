"""The bodies that have a ruled face: a slab that stands on it, and the loft within a closed one."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...geometry.arrays import Floats, Ints, cross, unit
from ...geometry.mesh import Mesh
from ...geometry.ruled import RuledFace
from .base import Shape
from .outline import Outline, Ring

_CHORDS = 4  # along a ruling, since the face may be twisted


@dataclass(frozen=True, eq=False)
class RuledSlab(Shape):
    """A slab on a ruled face, on the side to which the face's normals point."""

    rulings: Floats  # (n, 2, 3) the ends of the face's straight lines
    closed: bool  # the first ruling follows the last
    rises: Floats  # (n, 2, 3) from those ends to the slab's far side, in depths
    depth: float

    @property
    def anchor(self) -> Floats:
        return self.rulings[len(self.rulings) // 2].mean(0)

    @property
    def dimensions(self) -> dict[str, float]:
        return {"depth": self.depth}

    def _resized(self, dimensions: dict[str, float]) -> Shape:
        return replace(self, depth=dimensions["depth"])

    @property
    def face(self) -> RuledFace:
        """The slab's side that is a face of the part."""
        return RuledFace(self.rulings, self.closed)

    def _far_side(self) -> tuple[Floats, Ints]:
        """The far side's (n, chords + 1, 3) points, and vertex numbers that equal points share."""
        tops = self.rulings + self.depth * self.rises
        points = np.linspace(tops[:, 1], tops[:, 0], _CHORDS + 1, axis=1)
        return points, np.arange(points.size // 3).reshape(len(points), -1)

    def _mesh(self) -> Mesh:
        tops, numbers = self._far_side()
        points, normals = self.face.grid(np.linspace(0, 1, _CHORDS + 1))
        rings = np.hstack([points, tops])
        walls = unit(cross(np.roll(rings, -1, axis=1) - rings, self.face.along[:, None]))
        corners = np.stack([walls, walls], axis=2)
        corners[:, :_CHORDS] = -np.stack([normals[:, :-1], normals[:, 1:]], axis=2)
        index = np.arange(rings.size // 3).reshape(len(rings), -1)
        index[:, _CHORDS + 1 :] = index[:, _CHORDS + 1 :].ravel()[numbers]
        return _section().sweep(rings, corners, index, self.closed)


@dataclass(frozen=True, eq=False)
class Loft(RuledSlab):
    """The body inside a closed ruled face. Each end tapers to a tip.

    A tip is the middle of that end's rail, moved by the depth times the first of the rises.
    """

    def _far_side(self) -> tuple[Floats, Ints]:
        tips = self.rulings.mean(0) + self.depth * self.rises[0]
        numbers = np.tile(np.arange(_CHORDS + 1), (len(self.rulings), 1))
        return np.linspace(tips[1], tips[0], _CHORDS + 1)[numbers], numbers


def _section() -> Outline:
    """A convex cross-section. Its triangulation serves every slab."""
    angles = np.linspace(0, math.tau, 2 * _CHORDS + 3)[:-1]
    return Outline((Ring.straight(np.c_[np.cos(angles), np.sin(angles)]),))
