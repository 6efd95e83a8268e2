"""A solid in the course of machining, with queries about where it has material."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from manifold3d import CrossSection, Manifold, ManifoldError, Mesh64, OpType

from ..evidence.axes import Axis
from ..geometry.arrays import Floats, cross, unit
from ..geometry.mesh import Mesh
from ..geometry.sweeps import frame_along
from ..model.tolerances import SPECK

_TURNS = np.arange(8) * np.pi / 4 + 0.1  # off the axes, along which edges tend to lie
_RING = np.c_[np.cos(_TURNS), np.sin(_TURNS)]
_SQUARE_COSINE = 0.999  # between an axis and the normal of a face that is square to it


def body_of(mesh: Mesh) -> Manifold:
    """A mesh as a solid, without the normals that only a finished part needs."""
    try:
        corners = np.ascontiguousarray(mesh.triangles, np.uint64)
        return Manifold(Mesh64(np.ascontiguousarray(mesh.vertices), corners))
    except ManifoldError:
        return Manifold()


@dataclass(frozen=True, eq=False)
class Workpiece:
    """A solid, and what a cutter needs to know of it."""

    solid: Manifold
    size: Floats  # (3,) of the part
    _slices: dict[tuple[int, float], CrossSection] = field(default_factory=dict)
    _around: dict[tuple[Axis, float], list[Floats]] = field(default_factory=dict)
    _turned: dict[int, Manifold] = field(default_factory=dict)

    @cached_property
    def volume(self) -> float:
        """The volume in cubic mm."""
        return self.solid.volume()

    @cached_property
    def bodies(self) -> int:
        """The number of pieces and cavities, without the slivers that Booleans leave."""
        return sum(abs(body.volume()) > SPECK * self.volume for body in self.solid.decompose())

    def material(self, axis: int, point: Floats) -> Floats:
        """(n, 2) the ascending stretches of material along an axis, at a (2,) point across it."""
        return self._material(frame_along(axis), point)

    def _material(self, frame: Floats, point: Floats) -> Floats:
        (u, v), far = point, 2 * self.size.sum()
        hits = self.solid.ray_cast(*np.array([(u, v, -far), (u, v, far)]) @ frame)
        levels = np.reshape([hit.position for hit in hits], (-1, 3)) @ frame[2]
        return levels[: len(levels) // 2 * 2].reshape(-1, 2)

    def material_around(self, axis: Axis, radius: float) -> list[Floats]:
        """The stretches of material along eight lines round an axis."""
        if (axis, radius) not in self._around:
            frame, points = axis.frame, axis.centre + radius * _RING
            self._around[axis, radius] = [self._material(frame, point) for point in points]
        return self._around[axis, radius]

    def face_beyond(self, axis: int, level: float, step: float) -> float | None:
        """The level of the farthest face that lies within `step` of a level, facing that way."""
        mesh = self.solid.to_mesh64()
        corners = np.asarray(mesh.vert_properties)[np.asarray(mesh.tri_verts), :3]
        normals = unit(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
        facing = normals[:, axis] * np.sign(step) > _SQUARE_COSINE
        shares = (corners[facing][..., axis] - level) / step
        shares = shares[(shares > 0) & (shares < 1)]
        return float(level + step * shares.max()) if len(shares) else None

    def section(self, axis: int, *levels: float) -> CrossSection:
        """The union of the cross-sections at some levels along an axis."""
        if axis not in self._turned:
            self._turned[axis] = self.solid.transform(np.c_[frame_along(axis), np.zeros(3)])
        for level in levels:
            if (axis, level) not in self._slices:
                self._slices[axis, level] = self._turned[axis].slice(level)
        return CrossSection.batch_boolean([self._slices[axis, k] for k in levels], OpType.Add)
