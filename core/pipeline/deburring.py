"""Fill the dents and cut off the burrs that slivers among the cells have left on a solid."""

from __future__ import annotations

import numpy as np

from ..check.blemishes import Blemishes
from ..features.boxes import bounds_of, padded
from ..features.fallback.covers import cover_of
from ..geometry.arrays import Floats, cross, dot
from ..model.drawing import Drawing
from ..shapes import Primitive, Stack

_MOST = 8  # a solid with more is no likeness of the part
_LEFT = 0.5  # of the undrawn corners at its place: the most that a cover may leave


def deburring(stack: Stack, drawing: Drawing) -> list[Primitive]:
    """The covers that rid a solid of corners which are not drawn."""
    tolerances, mesh = drawing.tolerances, stack.mesh
    before = Blemishes(mesh, drawing)
    places = [mesh.vertices[mesh.triangles[cluster]] for cluster in before.clusters()]
    places = [own for own in places if _depth(own) > tolerances.chord]
    if not 0 < len(places) <= _MOST:
        return []
    places.sort(key=lambda own: not _is_dent(own))
    covers = [cover_of(own, _is_dent(own), tolerances) for own in places]
    after = Blemishes(stack.then(covers).mesh, drawing)
    boxes = (padded(bounds_of(own.reshape(-1, 3)), tolerances.stray) for own in places)
    return [
        cover
        for cover, box in zip(covers, boxes, strict=True)
        if after.length_in(box) < _LEFT * before.length_in(box)
    ]


def _depth(triangles: Floats) -> float:
    """How far (n, 3, 3) triangles are from being flat."""
    points = triangles.reshape(-1, 3) - triangles.mean((0, 1))
    return float(np.ptp(points @ np.linalg.eigh(points.T @ points)[1][:, 0]))


def _is_dent(triangles: Floats) -> bool:
    """Whether (n, 3, 3) triangles face their own middle."""
    a, b, c = (triangles - triangles.mean((0, 1))).transpose(1, 0, 2)
    return bool(dot(a, cross(b, c)).sum() < 0)
