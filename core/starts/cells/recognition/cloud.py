"""An index of many points, for repeated queries of those in a box."""

from __future__ import annotations

import numpy as np

from ....geometry.arrays import Floats, Ints
from ....geometry.boxes import in_box

_SORT_WAY = np.array([1.0, 0.013, 0.007])  # tilted, to separate coplanar points
_MANY_POINTS = 40_000  # it is quicker to look through fewer than to sort them


class Cloud:
    """Points, laid out so that those in a box are found quickly."""

    def __init__(self, points: Floats):
        self.points = points = np.ascontiguousarray(points)  # or each `take` would copy them all
        self._order: Ints | None = None
        if len(points) > _MANY_POINTS:
            self._order = np.argsort(keys := points @ _SORT_WAY)
            self._keys, points = keys[self._order], points.take(self._order, 0)
        self._columns = np.asfortranarray(points)

    def within(self, box: Floats) -> Ints:
        """The points inside a (2, 3) box."""
        if self._order is None:
            return in_box(self._columns, box).nonzero()[0]
        first, last = np.searchsorted(self._keys, box @ _SORT_WAY)
        return self._order[first:last][in_box(self._columns[first:last], box)]
