"""Boxes along the axes, each as a (2, d) array of its lowest and highest corner."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from .arrays import Bools, Floats, all_of, preceding


def in_box(points: Floats, box: Floats) -> Bools:
    """Which of (n, d) points lie in a (2, d) box, or on it."""
    columns = np.ascontiguousarray(points.T)  # several times as fast as by rows
    within = (columns >= box[0][:, None]) & (columns <= box[1][:, None])
    return np.asarray(np.logical_and.reduce(within))


def overlapping(boxes: Floats, box: Floats, gap: float = 0.0) -> Bools:
    """Which of (n, 2, d) boxes come nearer than `gap` to a (2, d) box."""
    return all_of((boxes[:, 0] < box[1] + gap) & (boxes[:, 1] > box[0] - gap))


def padded(box: Floats, margin: Floats | float) -> Floats:
    """A (2, d) box, grown on every side."""
    return np.array([box[0] - margin, box[1] + margin])


def bounds_of(points: Floats) -> Floats:
    """(2, d) the lowest and highest corner of (n, d) points."""
    columns = np.ascontiguousarray(points.T)
    return np.array([columns.min(1), columns.max(1)])


def area_of(box: Floats) -> float:
    """The area of a (2, 3) box's six walls."""
    size = box[1] - box[0]
    return float(2 * size @ preceding(size))


def merged(boxes: Iterable[Floats], gap: float = 0.0, largest: float = np.inf) -> Floats:
    """(k, 2, 3) the bounds of each cluster of boxes that come within a gap of each other.

    Boxes stay apart where their bounds would have more than the `largest` diagonal.
    """
    found = np.zeros((0, 2, 3))
    for box in boxes:
        while (near := overlapping(found, box, gap)).any():
            whole = bounds_of(np.vstack([box, *found[near]]))
            if math.dist(*whole) > largest:
                break
            box, found = whole, found[~near]
        found = np.vstack([found, box[None]])
    return found
