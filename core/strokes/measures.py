"""Measuring many strokes at once."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely

from ..geometry.arrays import Bools, Floats, Ints
from ..model.stroke import Stroke

UPRIGHT_SLOPE = 0.01  # about half a degree: a line within it was meant to run along x or y
_EXTREMES = np.array([[2, 3], [0, 1]]) * math.pi / 2  # the angles at which a circle meets its box


def boxes_of(strokes: Sequence[Stroke]) -> Floats:
    """(n, 2, 2) each stroke's lowest and highest corner."""
    boxes = np.sort(ends_of(strokes), axis=1)
    rows = []
    for index, stroke in enumerate(strokes):
        if stroke.kind == "curve":
            boxes[index] = stroke.bounds
        elif stroke.kind == "arc":
            rows.append((index, *stroke.centre, stroke.radius, stroke.start, stroke.sweep))
    if rows:
        table = np.array(rows)
        arcs, centres, (radii, starts, sweeps) = table[:, 0].astype(int), table[:, 1:3], table.T[3:]
        reached = (_EXTREMES - starts[:, None, None]) % math.tau <= sweeps[:, None, None]
        whole = centres[:, None] + radii[:, None, None] * np.array([[-1], [1]])
        boxes[arcs] = np.where(reached, whole, boxes[arcs])
    return boxes


def box_around(boxes: Floats) -> Floats:
    """(2, 2) the box around (n, 2, 2) boxes."""
    return np.array([boxes[:, 0].min(0), boxes[:, 1].max(0)])


def group_boxes(boxes: Floats, label: Ints) -> Floats:
    """(labels, 2, 2) the box around the boxes that carry each label."""
    low, high = np.full((2, label.max() + 1, 2), np.inf)
    np.minimum.at(low, label, boxes[:, 0])
    np.minimum.at(high, label, -boxes[:, 1])
    return np.stack([low, -high], axis=1)


def inside(points: Floats, box: Floats) -> Bools:
    """Which of the (n, 2) points lie in a (2, 2) box."""
    return ((points >= box[0]) & (points <= box[1])).all(1)


def diagonal_of(box: Floats) -> float:
    """The length of a (2, 2) box's diagonal."""
    return math.dist(box[0], box[1])


def ends_of(strokes: Sequence[Stroke]) -> Floats:
    """(n, 2, 2) each stroke's first and last point."""
    return np.array([(s.points[0], s.points[-1]) for s in strokes], float).reshape(-1, 2, 2)


def segments_of(strokes: Sequence[Stroke], reach: float = 0.0) -> Floats:
    """(n, 2, 2) the ends of all the strokes' segments. Those collinear within `reach` are one."""
    chains = [stroke.points for stroke in strokes]
    if reach:
        chains = list(map(shapely.get_coordinates, shapely.simplify(shapes_of(strokes), reach)))
    steps = [np.stack([chain[:-1], chain[1:]], axis=1) for chain in chains]
    return np.concatenate([np.empty((0, 2, 2)), *steps])


def lengths_of(strokes: Sequence[Stroke]) -> Floats:
    """(n,) each stroke's length."""
    return np.array([math.dist(*s.points) if s.kind == "line" else s.length for s in strokes])


def shapes_of(strokes: Sequence[Stroke]) -> Floats:
    """(n,) each stroke as a shapely line string."""
    if not strokes:
        return np.empty(0, object)
    owners = np.repeat(np.arange(len(strokes)), [len(s.points) for s in strokes])
    return np.asarray(shapely.linestrings(np.vstack([s.points for s in strokes]), indices=owners))


def stations(strokes: Sequence[Stroke]) -> tuple[Floats, Floats]:
    """Along x and along y, the sorted coordinates at which strokes end or turn back.

    These are what a neighbouring view repeats.
    """
    ends = ends_of([s for s in strokes if s.sweep < math.tau])
    boxes = boxes_of([s for s in strokes if s.kind != "line"])
    x, y = np.concatenate([ends, boxes]).reshape(-1, 2).T
    return np.unique(x), np.unique(y)


def offsets_to_nearest(values: Floats, targets: Floats) -> Floats:
    """From each value to the nearest of the sorted targets, with its sign."""
    if not len(targets):
        return np.full(np.shape(values), np.inf)
    after = np.searchsorted(targets, values).clip(0, len(targets) - 1)
    up, down = targets[after] - values, targets[np.maximum(after - 1, 0)] - values
    return np.where(np.abs(up) < np.abs(down), up, down)


def thinned(values: Floats, gap: float) -> Floats:
    """Sorted values without those that follow another within `gap`."""
    return values[np.diff(values, prepend=-np.inf) > gap]


def upright_share(strokes: Sequence[Stroke]) -> float:
    """The share of the strokes' length that runs along x or y."""
    steps = np.abs(np.vstack([np.diff(stroke.points, axis=0) for stroke in strokes]))
    lengths = np.hypot(*steps.T)
    return float(lengths[steps.min(1) < UPRIGHT_SLOPE * lengths].sum() / lengths.sum())
