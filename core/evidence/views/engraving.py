"""Lettering that is engraved in a part. No view gives its depth, so it is left out."""

from __future__ import annotations

from itertools import compress

import numpy as np
import shapely

from ...geometry.arrays import components, groups
from ...strokes.islands import Island, find_islands
from ...strokes.measures import box_around, boxes_of, inside, shapes_of

LARGEST_LETTER = 0.25  # of the view's longer side
LETTER_GAP = 0.6  # of the smaller one's size, between two letters of a word
LEAST_WINDING = 1.15  # a letter's length over that of its convex hull; a hole or a slot has 1
LEAST_LETTERS = 3  # that wind, and differ in length
SAME_LETTER = 0.02  # the relative difference in length between two of one shape
LINE_HEIGHT = 1.8  # of its usual letter's size


def without_engraving(view: Island, reach: float) -> Island:
    """A view without each row of small winding shapes that differ, as the letters of a word do."""
    boxes = boxes_of(view.strokes)
    small = np.ptp(boxes, axis=1).max(1) < LARGEST_LETTER * view.size.max()
    small &= [not stroke.hidden for stroke in view.strokes]
    if small.sum() < LEAST_LETTERS:
        return view
    shapes = find_islands([*compress(view.strokes, small)], boxes[small], reach)
    sizes = np.array([shape.size.max() for shape in shapes])
    areas = shapely.box(*np.reshape([shape.box for shape in shapes], (-1, 4)).T)
    a, b = shapely.STRtree(areas).query(areas, "dwithin", LETTER_GAP * sizes)
    beside = (sizes[a] <= sizes[b]) & (sizes[b] < 3 * sizes[a])
    engraved = np.zeros(len(boxes), bool)
    for _, word in groups(components(len(shapes), a[beside], b[beside])):
        box = box_around(np.array([shapes[k].box for k in word]))
        in_row = np.ptp(box, axis=0).min() < LINE_HEIGHT * np.median(sizes[word])
        if len(word) >= LEAST_LETTERS and in_row and _are_letters([shapes[k] for k in word]):
            within = inside(boxes.reshape(-1, 2), box).reshape(-1, 2).all(1) & small
            others, area = shapes_of([*compress(view.strokes, ~within)]), shapely.box(*box.ravel())
            if len(others) and not shapely.dwithin(others, area, reach).any():
                engraved |= within
    return Island(tuple(compress(view.strokes, ~engraved)), view.box) if engraved.any() else view


def _are_letters(shapes: list[Island]) -> bool:
    hulls = [shapely.multilinestrings(shapes_of(shape.strokes)).convex_hull for shape in shapes]
    lengths = np.array([shape.length for shape in shapes])
    winding = np.sort(np.log(lengths[lengths > LEAST_WINDING * shapely.length(hulls)]))
    return bool((np.diff(winding, prepend=-np.inf) > SAME_LETTER).sum() >= LEAST_LETTERS)
