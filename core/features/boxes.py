"""Boxes along the axes, each as a (2, d) array of its lowest and highest corner."""

from __future__ import annotations

import numpy as np

from ..geometry.arrays import Bools, Floats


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
