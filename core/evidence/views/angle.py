"""Decide between first and third angle, from the layout, the notes and the lines."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Sequence
from itertools import pairwise, product

import numpy as np

from ...geometry.arrays import Floats
from ...model.drawing import Drawing, View
from ...model.sheet import Sheet
from ...model.stroke import Stroke
from ...strokes.fitting import FEW_POINTS, fit_circle
from ...strokes.measures import (
    box_around,
    boxes_of,
    diagonal_of,
    ends_of,
    offsets_to_nearest,
    stations,
    thinned,
)
from ..roles.frames import LEAST_ENTRIES
from .unfolding import Slot, front_of

MOST_RAYS = 64  # faces of one view that are looked for in another
MOST_MARKS = 3000  # small strokes that are searched for the projection symbol
LARGEST_SYMBOL = 0.035  # of the sheet's diagonal, for each stroke of that symbol
SYMBOL_CIRCLE_ERROR = 0.03  # of the radius: its circles are small, so a file rounds them coarsely
SYMBOL_TAPER = (0.1, 0.5)  # the slope of its frustum's sides
_WORDS = {
    "first": re.compile(r"(?i)(first|1st)[ -]angle|第一角|projektionsmethode 1"),
    "third": re.compile(r"(?i)(third|3rd)[ -]angle|第三角|projektionsmethode 3"),
}


def stated_angle(sheet: Sheet) -> str | None:
    """The projection that the sheet's notes name, or else that its symbol shows."""
    text = " ".join(label.text for label in sheet.labels)
    named = [angle for angle, words in _WORDS.items() if words.search(text)]
    if len(named) == 1:
        return named[0]
    return _symbol(sheet.strokes) if len(sheet.labels) >= LEAST_ENTRIES else None


def _symbol(strokes: Sequence[Stroke]) -> str | None:
    """The angle that the projection symbol shows: third if the narrow end faces the circles."""
    boxes = boxes_of(strokes)
    largest = LARGEST_SYMBOL * diagonal_of(box_around(boxes))
    sizes = np.ptp(boxes, axis=1).max(1)
    small = [s for s, size in zip(strokes, sizes, strict=True) if size < largest][:MOST_MARKS]
    fits = [fit_circle(stroke.points) for stroke in small if len(stroke.points) > FEW_POINTS]
    rows = [
        (*centre, radius) for centre, radius, error in fits if error < SYMBOL_CIRCLE_ERROR * radius
    ]
    circles = np.reshape(rows, (-1, 3))
    sides = [side for s in small if len(s.points) <= FEW_POINTS for side in pairwise(s.points)]
    for a, b in sides if len(circles) else ():
        length, rise = np.abs(b - a)
        if not SYMBOL_TAPER[0] * length < rise < SYMBOL_TAPER[1] * length:
            continue
        near = circles[np.abs(circles[:, 0] - (a[0] + b[0]) / 2) < 3 * length]
        on_a, on_b = (np.abs(np.abs(near[:, 1] - p[1]) - near[:, 2]) < rise / 5 for p in (a, b))
        for one, other in product(near[on_a], near[on_b]):
            if math.dist(one[:2], other[:2]) < rise / 5 and abs(one[2] - other[2]) > rise / 2:
                narrow, wide = (a, b) if one[2] < other[2] else (b, a)
                return "third" if abs(narrow[0] - one[0]) < abs(wide[0] - one[0]) else "first"
    return None


def usual_angle(slots: Collection[Slot]) -> str:
    """The projection in which a side view stands beside the front, and not beside the top."""
    column, row = front_of(slots, "first")
    beside = (column - 1, row) in slots or (column + 1, row) in slots
    below_only = (column, row - 1) in slots and (column, row + 1) not in slots
    return "first" if beside and below_only else "third"


def contradictions(drawing: Drawing) -> tuple[int, int]:
    """How many lines contradict this angle of projection, and how many the other.

    A face that one view shows edge-on, running out to the outline, can be seen from that side. So
    the view from there must have something visible in line with it.
    """
    against = np.zeros(2, int)
    reach = max(drawing.tolerance, drawing.tolerances.rough)
    views = [view for view in drawing.views if not view.cuts]
    for view in views:
        visible = stations([stroke for stroke in view.strokes if not stroke.hidden])
        for witness in views:
            if view.axis != witness.axis:
                against += _unseen(view, visible, witness, reach)
    return int(against[0]), int(against[1])


def _unseen(view: View, visible: Sequence[Floats], witness: View, reach: float) -> tuple[int, int]:
    """How many faces reach the near, and the far, outline with nothing visible in line."""
    depth = witness.across.index(view.axis)
    side = 1 - depth
    seen = visible[view.across.index(witness.across[side])]
    lines = ends_of([stroke for stroke in witness.strokes if stroke.kind == "line"])
    spans = np.abs(lines[:, 1] - lines[:, 0])
    lines = lines[(spans[:, side] < reach / 10) & (spans[:, depth] > reach)]
    lines = lines[np.abs(offsets_to_nearest(lines[:, 0, side], seen)) > reach]
    places = thinned(np.sort(lines[:, 0, side]), reach)
    if not len(places):
        return 0, 0
    a = np.vstack([stroke.points[:-1] for stroke in witness.strokes])
    b = np.vstack([stroke.points[1:] for stroke in witness.strokes])
    low, high = np.minimum(a[:, side], b[:, side]), np.maximum(a[:, side], b[:, side])
    counts = np.zeros(2, int)
    for place in places[:: 1 + len(places) // MOST_RAYS]:
        met = (low < place + reach) & (high > place - reach)
        start, step = a[met], b[met] - a[met]
        t = ((place - start[:, side]) / (step[:, side] + 1e-30)).clip(0, 1)
        outline = (start[:, depth] + t * step[:, depth]) * view.side
        own = lines[np.abs(lines[:, 0, side] - place) <= reach][..., depth] * view.side
        counts += own.max() > outline.max() - reach, own.min() < outline.min() + reach
    return int(counts[0]), int(counts[1])
