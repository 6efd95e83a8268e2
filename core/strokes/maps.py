"""Affine maps of the plane, each a (2, 3) array that is applied to (u, v, 1)."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..geometry.arrays import Floats
from ..model.drawing import View
from ..model.facts import Facts
from ..model.stroke import Stroke


def placed(points: Floats, affine: Floats) -> Floats:
    """(..., 2) points under a map. It also serves for points in space, under a (3, 4) map."""
    return points @ affine[:, :-1].T + affine[:, -1]


def moved(stroke: Stroke, affine: Floats) -> Stroke:
    """The stroke under a similarity: a translation, rotation, reflection and uniform scale."""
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
    """The view under a map, with `to_file` adjusted to give the same places in the file."""
    strokes = tuple(moved(stroke, affine) for stroke in view.strokes)
    to_file = composed(view.to_file, inverse(affine))
    return View(
        view.name, strokes, view.frame, to_file, moved_facts(view.facts, affine), page=view.page
    )


def moved_facts(facts: Facts, affine: Floats) -> Facts:
    """A view's annotation under a similarity."""
    scale = math.hypot(*affine[:, 0])
    return Facts(
        tuple(replace(each, tip=placed(each.tip, affine)) for each in facts.leaders),
        tuple(
            replace(each, drawn=each.drawn * scale, ends=placed(each.ends, affine))
            for each in facts.dimensions
            if each.ends is not None
        ),
        tuple(
            replace(
                each,
                points=placed(each.points, affine),
                heading=affine[:, :2] @ each.heading / scale,
            )
            for each in facts.cutting_lines
        ),
        tuple(placed(ring, affine) for ring in facts.hatching),
        facts.letter,
        tuple(placed(centre, affine) for centre in facts.threads),
        tuple(placed(ends, affine) for ends in facts.centre_lines),
        tuple(replace(each, points=placed(each.points, affine)) for each in facts.statements),
        facts.shaded,
    )


def composed(outer: Floats, inner: Floats) -> Floats:
    """The map that applies `inner`, then `outer`."""
    return outer @ np.vstack([inner, (0, 0, 1)])


def inverse(affine: Floats) -> Floats:
    """The map that undoes this one, in the plane or in space."""
    linear = np.linalg.inv(affine[:, :-1])
    return np.c_[linear, -linear @ affine[:, -1]]
