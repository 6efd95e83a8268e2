"""Affine maps of the plane, each a (2, 3) array that is applied to (u, v, 1)."""

from __future__ import annotations

import math

import numpy as np

from ...model.drawing import Stroke, View
from ..arrays import Floats


def placed(points: Floats, affine: Floats) -> Floats:
    """(..., 2) points under a map."""
    return points @ affine[:, :2].T + affine[:, 2]


def moved(stroke: Stroke, affine: Floats) -> Stroke:
    """The stroke under a map that keeps shapes: a shift, turn, mirror and scale."""
    points = placed(stroke.points, affine)
    (a, b, x), (c, d, y) = affine.tolist()
    scale = math.hypot(a, c)
    slack = stroke.slack * scale
    if stroke.kind != "arc":
        return Stroke(stroke.kind, points, stroke.hidden, slack=slack)
    turn, (u, v) = math.atan2(c, a), stroke.centre
    if a * d < b * c:
        points, start = points[::-1], turn - stroke.start - stroke.sweep
    else:
        start = turn + stroke.start
    centre, radius = (a * u + b * v + x, c * u + d * v + y), stroke.radius * scale
    return Stroke(
        "arc", points, stroke.hidden, centre, radius, start % math.tau, stroke.sweep, slack
    )


def moved_view(view: View, affine: Floats) -> View:
    """The view under a map, still leading back to the same place in the file."""
    strokes = tuple(moved(stroke, affine) for stroke in view.strokes)
    return View(view.name, strokes, composed(view.to_file, inverse(affine)))


def composed(outer: Floats, inner: Floats) -> Floats:
    """The map that applies `inner`, then `outer`."""
    return outer @ np.vstack([inner, (0, 0, 1)])


def inverse(affine: Floats) -> Floats:
    """The map that undoes this one."""
    linear = np.linalg.inv(affine[:, :2])
    return np.c_[linear, -linear @ affine[:, 2]]
