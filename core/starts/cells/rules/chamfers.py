"""Pair the two lines of a chamfer, for a solid that has one sharp edge in its place."""

from __future__ import annotations

from collections import Counter

from ....geometry.probes import THREE_PLACES
from ....geometry.profiles import left_of
from ....strokes.buckets import along
from ....strokes.index import indexes_of
from .problem import Problem, StrokeAt


def chamfer_partners(problem: Problem) -> dict[StrokeAt, list[StrokeAt]]:
    """For each stroke, those that run beside it at the width of the omitted chamfers."""
    width, partners = problem.conventions.chamfer, {}
    for view, lookup in enumerate(indexes_of(problem.cells.drawing) if width else ()):
        for index, stroke in enumerate(lookup.strokes):
            points, ways = along(stroke, THREE_PLACES)
            sides = (lookup.find(points + side * left_of(ways))[1] for side in (-width, width))
            met = (k for own in sides for k, times in Counter(own.tolist()).items() if times > 1)
            partners[StrokeAt(view, index)] = [StrokeAt(view, k) for k in met if k != index]
    return partners
