"""Many points, of which those in a box are asked for again and again."""

from __future__ import annotations

import numpy as np

from ..geometry.arrays import Floats, Ints
from .boxes import in_box

_SKEW = np.array([1.0, 0.013, 0.007])  # parts the points that share a plane of the part


class Cloud:
    """Points, sorted so that those in a box are found quickly."""

    def __init__(self, points: Floats):
        self.points = points = np.ascontiguousarray(points)  # or each `take` would copy them all
        keys = points @ _SKEW
        self._order = np.argsort(keys)
        self._keys = keys[self._order]
        self._sorted = np.asfortranarray(points.take(self._order, 0))

    def within(self, box: Floats) -> Ints:
        """The points inside a (2, 3) box."""
        first, last = np.searchsorted(self._keys, box @ _SKEW)
        return self._order[first:last][in_box(self._sorted[first:last], box)]
