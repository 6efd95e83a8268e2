"""Which of many points lie in a box, and which of many boxes touch one."""

from __future__ import annotations

import numpy as np

from ..geometry.arrays import Bools, Floats, Ints

_SKEW = np.array([1.0, 0.013, 0.007])  # parts the points that share a plane of the part


def in_box(points: Floats, box: Floats) -> Bools:
    """Which of (n, d) points lie in a (2, d) box, or on it."""
    found = np.ones(len(points), bool)
    for column, low, high in zip(points.T, *box.tolist(), strict=True):  # faster than by rows
        found &= (column >= low) & (column <= high)
    return found


def overlapping(boxes: Floats, box: Floats, gap: float = 0.0) -> Bools:
    """Which of (n, 2, d) boxes come nearer than `gap` to a (2, d) box."""
    return ((boxes[:, 0] < box[1] + gap) & (boxes[:, 1] > box[0] - gap)).all(1)


def padded(box: Floats, margin: Floats | float) -> Floats:
    """A (2, d) box, grown on every side."""
    return np.array([box[0] - margin, box[1] + margin])


def bounds_of(points: Floats) -> Floats:
    """(2, d) the lowest and highest corner of (n, d) points."""
    return np.array([points.min(0), points.max(0)])


def area_of(box: Floats) -> float:
    """The area of a (2, 3) box's six walls."""
    size = box[1] - box[0]
    return float(2 * size @ np.roll(size, 1))


class Cloud:
    """Points, sorted so that those in a box are found quickly."""

    def __init__(self, points: Floats):
        self.points = points
        keys = points @ _SKEW
        self._order = np.argsort(keys)
        self._keys = keys[self._order]
        self._sorted = np.asfortranarray(points.take(self._order, 0))

    def within(self, box: Floats) -> Ints:
        """The points inside a (2, 3) box."""
        first, last = np.searchsorted(self._keys, box @ _SKEW)
        return self._order[first:last][in_box(self._sorted[first:last], box)]
