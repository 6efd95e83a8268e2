"""The faces on which features start and end, and how they are found on a finished solid."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..geometry.arrays import Floats, Ints, cross, groups, norm
from ..geometry.mesh import Mesh
from ..model.drawing import Drawing
from .shapes import Primitive, Shape


class Face(NamedTuple):
    """Where a feature starts or ends. It moves with the feature that makes that face."""

    level: float  # along the normal
    normal: Floats  # (3,) it points away from the feature that refers to the face
    overshoot: float = 0.0  # how far that feature's primitive passes the face
    maker: int | None = None  # the id, or one of the `sources`, of the feature that makes it
    shape: Shape | None = None  # the maker's shape when `level` was measured


class Survey:
    """Some primitives, and measurements of the solid that they make."""

    def __init__(
        self, primitives: Sequence[Primitive], drawing: Drawing, mesh: Mesh, threads: Sequence[str]
    ) -> None:
        assert mesh.owners is not None
        self.threads = threads  # of each primitive, if they are known
        self.primitives, self.drawing, self._mesh = primitives, drawing, mesh
        self.tolerance = drawing.tolerances.chord  # sizes and levels this close are equal
        self._owners, self._triangles = mesh.owners, dict(groups(mesh.owners))
        self._corners = corners = mesh.vertices[mesh.triangles]
        self._areas = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2

    def points(self, index: int) -> Floats:
        """The (n, 3) vertices of the faces that a primitive leaves on the solid."""
        return self._corners[self._triangles_of([index])].reshape(-1, 3)

    def end(self, indices: Sequence[int], normal: Floats, level: float) -> tuple[Face, float]:
        """The end of some primitives that reach as far as `level` along `normal`.

        Returns the face there, and the area of their own end that shows on the solid, such as a
        hole's floor. If none shows, the face is the one in which their walls end.
        """
        own = self._triangles_of(indices)
        if not len(own):
            return Face(level, normal), 0.0
        sign = 1 if self.primitives[indices[0]].operation == "union" else -1
        at_end = own[(self._corners[own] @ normal).max(1) > level - self.tolerance]
        area = float((sign * self._areas[at_end] @ normal).clip(0).sum())
        if area > (2 * self.tolerance) ** 2:
            return Face(level, normal), area
        reached, maker = self._rim(own, indices, normal)
        if maker is not None and self.primitives[maker].role in ("chamfer", "fillet"):
            beyond, next_maker = self._rim(self._triangles[maker], [maker, *indices], normal)
            if beyond < level + self.tolerance:  # the face lies beyond the rim's chamfer
                reached, maker = beyond, next_maker
        shape = None if maker is None else self.primitives[maker].shape
        return Face(reached, normal, level - reached, maker, shape), 0.0

    def _triangles_of(self, indices: Sequence[int]) -> Ints:
        return np.concatenate([self._triangles.get(k, np.zeros(0, int)) for k in indices])

    def _rim(self, own: Ints, indices: Sequence[int], normal: Floats) -> tuple[float, int | None]:
        """How far some triangles reach along a normal, and whose face is squarest to it there."""
        levels = (self._corners[own] @ normal).ravel()
        vertex = self._mesh.triangles[own].ravel()[levels.argmax()]
        triangles, starts = self._around
        near = triangles[starts[vertex] : starts[vertex + 1]]
        squareness = np.abs(self._areas[near] @ normal) / (norm(self._areas[near]) + 1e-300)
        owners = self._owners[near[np.argsort(-squareness)]].tolist()
        return float(levels.max()), next((k for k in owners if k not in indices), None)

    @cached_property
    def _around(self) -> tuple[Ints, Ints]:
        """The triangles at each vertex in turn, and where each vertex's triangles start."""
        vertices = self._mesh.triangles.ravel()
        return vertices.argsort(kind="stable") // 3, np.r_[0, np.bincount(vertices).cumsum()]
