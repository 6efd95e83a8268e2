"""A solid's triangles, and the edges between them that a view might draw."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from manifold3d import Manifold

from ..geometry.arrays import Bools, Floats, cross, dot, unit
from ..model.tolerances import SAME_FACE


@dataclass(frozen=True, eq=False)
class Facets:
    """The triangles and edges. Edges between coplanar triangles are left out."""

    corners: Floats  # (m, 3, 3)
    normals: Floats  # (m, 3) true to the solid, however it is scaled
    edges: Floats  # (k, 2, 3)
    beside: Floats  # (k, 2, 3) the normals of their two triangles
    sharp: Bools  # (k,)
    tangent: Bools  # (k,) a curved face leaves a flat one there, which a drafter may draw

    @staticmethod
    def of(solid: Manifold) -> Facets:
        """The facets in mm."""
        mesh = solid.to_mesh64()
        vertices = np.asarray(mesh.vert_properties)[:, :3]
        triangles = np.asarray(mesh.tri_verts).astype(np.int64).reshape(-1, 3)
        a, b, c = (vertices[triangles[:, k]] for k in range(3))
        normals = unit(cross(b - a, c - a))
        tail, head = triangles.ravel(), triangles[:, [1, 2, 0]].ravel()
        order = np.argsort(np.minimum(tail, head) * len(vertices) + np.maximum(tail, head))
        left, right = order[::2], order[1::2]
        pairs, ends = np.c_[left, right] // 3, np.c_[tail[left], head[left]]
        cosines = dot(normals[pairs[:, 0]], normals[pairs[:, 1]])
        flat = np.abs(normals).max(1)
        one, other = flat[pairs[:, 0]], flat[pairs[:, 1]]
        bent = (cosines < 1 - 1e-7) & (one > 0) & (other > 0)
        return Facets(
            vertices[triangles],
            normals,
            vertices[ends[bent]],
            normals[pairs[bent]],
            cosines[bent] < SAME_FACE,
            np.maximum(one, other)[bent] > 1 - 1e-6,
        )

    def scaled(self, factors: Floats, shift: float) -> Facets:
        """The facets with their coordinates multiplied by (3,) factors, and shifted."""
        corners, edges = self.corners * factors + shift, self.edges * factors + shift
        return replace(self, corners=corners, edges=edges)

    def posed(self, pose: Floats) -> Facets:
        """The facets under a (3, 4) map that turns and shifts them, and hardly scales them."""
        turn, shift = pose[:, :3].T, pose[:, 3]
        moved = replace(self, corners=self.corners @ turn + shift, edges=self.edges @ turn + shift)
        return replace(moved, normals=self.normals @ turn, beside=self.beside @ turn)
