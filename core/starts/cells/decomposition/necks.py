"""Merge cells, but not through a neck: a small opening in a wall that is otherwise drawn.

Where a small surface was never proposed, the inside and the outside of the part meet in such an
opening, and plain merging would lose the whole part through it.
"""

from __future__ import annotations

import numpy as np

from ....geometry.arrays import Bools, Floats, Ints, components, distinct_rows, max_of
from .arrangement import OUTSIDE, Arrangement
from .sampling.edge_samples import FaceSamples

_MAX_NECK_AREA = 0.7  # of the drawn wall's area: a larger opening is no neck


def areas_of(arrangement: Arrangement, face_samples: FaceSamples, points: Floats) -> Floats:
    """Roughly the area of each face, given one face sample of it. Those in one box count alike."""
    inner = points + 3 * arrangement.tolerance * face_samples.outward
    place = np.clip(arrangement.place(inner, 1e-9), 1, np.array(arrangement.shape) - 2)
    boxes = arrangement.boxes_at(place)
    low, high = arrangement.corners_of(boxes)
    sides = high - low
    section = sides[:, 0] * sides[:, 1] * sides[:, 2] / max_of(sides * np.abs(face_samples.normal))
    sheet = distinct_rows(boxes, face_samples.surface)[1]
    return section / np.bincount(sheet)[sheet]


def roots_short_of_necks(
    count: int,
    face_samples: FaceSamples,
    is_open: Bools,
    firmly: Bools,
    areas: Floats,
    detail: float,
) -> Ints:
    """For each of `count` cells, the lowest that it merges with through the open faces.

    In each round, each cell joins the larger neighbour to which it is most open, so the bulk of
    each side has formed before a neck comes up. A neck in a wall narrower than `detail` is opened
    after all, if some face in it is `firmly` open.
    """
    a, b = face_samples.behind, face_samples.ahead
    firm: Floats = firmly * 1.0
    size = np.bincount(np.r_[a, b], np.tile(areas, 2), count).astype(float)
    size[OUTSIDE] = np.inf
    root: Ints = np.arange(count)
    opening: Floats = areas * is_open
    wall: Floats = areas * ~is_open
    while True:
        apart = a != b
        a, b = a[apart], b[apart]
        larger = (size[a] > size[b]) | ((size[a] == size[b]) & (a < b))
        a, b = np.where(larger, b, a), np.where(larger, a, b)
        first, pair = distinct_rows(a, b)
        a, b = a[first], b[first]
        opening, wall = np.bincount(pair, opening[apart]), np.bincount(pair, wall[apart])
        firm = np.bincount(pair, firm[apart])
        free = np.flatnonzero(opening > _MAX_NECK_AREA * wall)
        if not len(free):
            free = np.flatnonzero((firm > 0) & (wall < detail**2))
        if not len(free):
            return root
        free = free[np.argsort(wall[free] - opening[free], kind="stable")]
        free = free[distinct_rows(a[free])[0]]
        joined = components(count, a[free], b[free])
        size, root = np.bincount(joined, size, count), joined[root]
        a, b = joined[a], joined[b]
