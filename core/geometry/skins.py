"""Skins: faces of no thickness, which a Boolean can leave where two operands are flush."""

from __future__ import annotations

import numpy as np

from .arrays import dot, unit
from .mesh import Mesh

_MIN_LENGTH = 1e-3  # of the diagonal: a shorter skin is ignored
_MIN_WIDTH = 2e-5  # of the diagonal: a narrower triangle's normal is lost in rounding
_FOLD_TOLERANCE = 1e-5  # by which the cosine between two faces back to back may exceed -1


def skin_area(mesh: Mesh) -> float:
    """The area of a closed mesh's triangles that fold back on a neighbour, in a fin or a crack."""
    if not len(mesh.triangles):
        return 0.0
    diagonal = np.linalg.norm(np.ptp(mesh.vertices, axis=0))
    corners = mesh.vertices[mesh.triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    lengths = np.linalg.norm(np.ptp(corners, axis=1), axis=1)
    areas = np.linalg.norm(normals, axis=1) / 2
    broad = 2 * areas > _MIN_WIDTH * diagonal * lengths
    counts = broad & (lengths > _MIN_LENGTH * diagonal)
    ends = np.sort([mesh.triangles.ravel(), np.roll(mesh.triangles, -1, axis=1).ravel()], axis=0)
    one, other = np.lexsort(ends).reshape(-1, 2).T // 3
    normals = unit(normals)
    folded = dot(normals[one], normals[other]) < _FOLD_TOLERANCE - 1
    folded &= counts[one] & counts[other]
    return float(areas[np.union1d(one[folded], other[folded])].sum())
